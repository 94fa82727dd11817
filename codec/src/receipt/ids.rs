//! Which `submit_sm_resp` a receipt's id stands for.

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
    /// The receipt has the id as the response gave it.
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

    /// The rule with this [name](Self::name), in any case.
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

    /// Whether the two ids stand for one message under this rule.
    pub fn matches(self, response_id: &str, receipt_id: &str) -> bool {
        self.receipt_key(receipt_id).is_some_and(|key| Some(key) == self.response_key(response_id))
    }
}

fn canonical(id: &str) -> Option<String> {
    let id = id.trim();
    let significant = id.trim_start_matches(['0', '-']);
    if significant.is_empty() {
        return id.contains('0').then(|| "0".to_owned());
    }
    let mut plain = significant.to_ascii_lowercase();
    plain.retain(|c| c != '-');
    Some(plain)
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
    let mut lowest_first = Vec::with_capacity(limbs.len() * GROUP as usize);
    for mut limb in limbs {
        for _ in 0..GROUP {
            lowest_first.push(char::from_digit((limb % u64::from(to)) as u32, to)?);
            limb /= u64::from(to);
        }
    }
    let written: String = lowest_first.into_iter().rev().skip_while(|&digit| digit == '0').collect();
    Some(if written.is_empty() { "0".to_owned() } else { written })
}
