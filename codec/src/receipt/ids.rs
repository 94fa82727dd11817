//! Which `submit_sm_resp` a receipt's id stands for.

use std::collections::BTreeMap;

/// How a provider writes, in its receipts, the id that it gave in the response.
///
/// Every rule forgives case, hyphens and leading zeros.
///
/// ```
/// use smpp_workbench::receipt::IdRule;
///
/// assert!(IdRule::Exact.matches("00AB-12", "ab12"));
/// assert!(IdRule::HexToDecimal.matches("10", "16"));
/// assert!(IdRule::DecimalToHex.matches("22", "16"));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IdRule {
    #[default]
    Exact,
    /// The response is hexadecimal and the receipt decimal.
    HexToDecimal,
    /// The response is decimal and the receipt hexadecimal.
    DecimalToHex,
}

impl IdRule {
    /// In order of preference.
    pub const ALL: [Self; 3] = [Self::Exact, Self::HexToDecimal, Self::DecimalToHex];

    /// The name used in profiles and in the gateway's configuration.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::HexToDecimal => "hex to decimal",
            Self::DecimalToHex => "decimal to hex",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|rule| rule.name().eq_ignore_ascii_case(name))
    }

    /// The key to file a response's id under; `None` for an empty id.
    ///
    /// It is the same under every rule, so an index stays good when the rule is corrected.
    pub fn response_key(self, id: &str) -> Option<String> {
        canonical(id)
    }

    /// The key of the response that a receipt's id stands for; `None` if it is no number in the rule's base.
    pub fn receipt_key(self, id: &str) -> Option<String> {
        let id = canonical(id)?;
        match self {
            Self::Exact => Some(id),
            Self::HexToDecimal => rebase(&id, 10, 16),
            Self::DecimalToHex => rebase(&id, 16, 10),
        }
    }

    pub fn matches(self, response_id: &str, receipt_id: &str) -> bool {
        self.receipt_key(receipt_id).is_some_and(|key| Some(key) == self.response_key(response_id))
    }
}

fn canonical(id: &str) -> Option<String> {
    let plain: String = id.trim().chars().filter(|&c| c != '-').map(|c| c.to_ascii_lowercase()).collect();
    match plain.trim_start_matches('0') {
        _ if plain.is_empty() => None,
        "" => Some("0".to_owned()),
        significant => Some(significant.to_owned()),
    }
}

/// A change of base takes quadratic time, so a longer id matches only as it is written. SMPP allows 64 digits.
const MAX_DIGITS: usize = 1024;
/// Digits handled at a time: 16^7 squared fits in a `u64`.
const GROUP: u32 = 7;

fn rebase(digits: &str, from: u32, to: u32) -> Option<String> {
    if digits.len() > MAX_DIGITS {
        return None;
    }
    let limb_base = u64::from(to).pow(GROUP);
    let mut limbs: Vec<u64> = Vec::new();
    for group in digits.as_bytes().chunks(GROUP as usize) {
        let (mut carry, mut scale) = (0, 1);
        for &digit in group {
            carry = carry * u64::from(from) + u64::from(char::from(digit).to_digit(from)?);
            scale *= u64::from(from);
        }
        for limb in &mut limbs {
            carry += *limb * scale;
            *limb = carry % limb_base;
            carry /= limb_base;
        }
        while carry > 0 {
            limbs.push(carry % limb_base);
            carry /= limb_base;
        }
    }
    let mut written = String::from("0");
    for limb in limbs.iter().rev() {
        for place in (0..GROUP).rev() {
            let digit = limb / u64::from(to).pow(place) % u64::from(to);
            written.push(char::from_digit(digit as u32, to)?);
        }
    }
    canonical(&written)
}

/// The responses that a receipt may belong to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Match<T> {
    None,
    One(T),
    /// The id was given out twice, or both changes of base fit equally well.
    Ambiguous(Vec<T>),
}

/// Ties one connection's receipts to its responses, and finds the [`IdRule`] if none is known.
///
/// Responses and receipts may be added in any order. `T` is the caller's handle for a response.
#[derive(Clone, Debug)]
pub struct IdMatcher<T> {
    fixed: Option<IdRule>,
    by_key: BTreeMap<String, Entry<T>>,
    /// How many receipts find a response, for each rule.
    fits: PerRule,
}

type PerRule = [usize; IdRule::ALL.len()];

#[derive(Clone, Debug)]
struct Entry<T> {
    responses: Vec<T>,
    receipts: PerRule,
}

impl<T> Default for Entry<T> {
    fn default() -> Self {
        Self { responses: Vec::new(), receipts: PerRule::default() }
    }
}

impl<T: Clone> IdMatcher<T> {
    /// With `None`, the rule is inferred from the receipts.
    pub fn new(rule: Option<IdRule>) -> Self {
        Self { fixed: rule, by_key: BTreeMap::new(), fits: PerRule::default() }
    }

    pub fn add_response(&mut self, id: &str, handle: T) {
        let Some(key) = canonical(id) else { return };
        let entry = self.by_key.entry(key).or_default();
        if entry.responses.is_empty() {
            self.fits.iter_mut().zip(entry.receipts).for_each(|(fits, waiting)| *fits += waiting);
        }
        entry.responses.push(handle);
    }

    /// Counts a receipt as evidence for the rule.
    pub fn add_receipt(&mut self, id: &str) {
        for rule in IdRule::ALL {
            let Some(key) = rule.receipt_key(id) else { continue };
            let entry = self.by_key.entry(key).or_default();
            entry.receipts[rule as usize] += 1;
            self.fits[rule as usize] += usize::from(!entry.responses.is_empty());
        }
    }

    /// The given rule, or else the one that fits the most receipts, exact first.
    pub fn rule(&self) -> IdRule {
        let better = |best: IdRule, rule: IdRule| {
            if self.fits[rule as usize] > self.fits[best as usize] { rule } else { best }
        };
        self.fixed.unwrap_or_else(|| IdRule::ALL.into_iter().fold(IdRule::Exact, better))
    }

    /// The rules that the receipts cannot tell from [`rule`](Self::rule). A given or exact rule has none.
    pub fn rivals(&self) -> Vec<IdRule> {
        let chosen = self.rule();
        if self.fixed.is_some() || chosen == IdRule::Exact {
            return Vec::new();
        }
        let ties = |&rule: &IdRule| rule != chosen && self.fits[rule as usize] == self.fits[chosen as usize];
        IdRule::ALL.into_iter().filter(ties).collect()
    }

    pub fn find(&self, receipt_id: &str) -> Match<T> {
        let mut keys: Vec<String> = [self.rule()]
            .into_iter()
            .chain(self.rivals())
            .filter_map(|rule| rule.receipt_key(receipt_id))
            .collect();
        keys.dedup();
        let entries = keys.iter().filter_map(|key| self.by_key.get(key));
        let found: Vec<T> = entries.flat_map(|entry| entry.responses.iter().cloned()).collect();
        match found.as_slice() {
            [] => Match::None,
            [only] => Match::One(only.clone()),
            _ => Match::Ambiguous(found),
        }
    }
}
