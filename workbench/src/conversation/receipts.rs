//! Finds the submits that each receipt may be about, and asks the codec's matcher which one it is.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::net::IpAddr;

use smpp_workbench::import::{Direction, Import};
use smpp_workbench::message::{
    Candidate, Claim, Known, Match, Matcher, PhoneFit, Policy, StateReport, Submit, Unanswered, phone_key,
};
use smpp_workbench::pdu::{BindState, Pdu, Sender, command, key};
use smpp_workbench::profile::{Options, Profile};
use smpp_workbench::receipt::{IdRule, Receipt};

use super::Facts;
use super::ties::{Subject, Tie, Ties};

/// A simulator may give every message the same id, so only the latest with it are weighed, and the other parts of
/// the oldest of those.
const MOST_CANDIDATES: usize = 32;
/// How many of the latest submits to a receipt's phone are weighed against it.
const MOST_RIVALS: usize = 8;

/// A submit, or its response where the input lacks it.
#[derive(Clone, Copy)]
struct Sent {
    index: u32,
    /// How many binds its provider had accepted by then.
    binds: u32,
}

/// What one SMSC was sent. A transmitter's receipts come on a receiver's connection, so connections are pooled.
#[derive(Default)]
struct Provider {
    matcher: Matcher,
    binds: u32,
    /// In the order of the input, as are the other lists.
    by_response_key: HashMap<String, Vec<Sent>>,
    unanswered: Vec<Sent>,
    unanswered_by_phone: HashMap<u32, Vec<Sent>>,
    /// Few inputs need it, so it is made when first asked for.
    accepted_by_phone: OnceCell<HashMap<u32, Vec<Sent>>>,
}

struct Arrival {
    pdu: Option<usize>,
    receipt: Receipt,
    provider: usize,
}

pub struct Collector<'a> {
    import: &'a Import,
    profile: &'a Profile,
    provider_of_connection: Vec<usize>,
    providers: Vec<Provider>,
    arrivals: Vec<Arrival>,
}

impl<'a> Collector<'a> {
    #[inline(never)]
    pub fn new(import: &'a Import, esme_directions: &[Option<Direction>], options: &'a Options) -> Self {
        let mut known: HashMap<Result<IpAddr, &str>, usize> = HashMap::new();
        let providers = import.connections().iter().zip(esme_directions).map(|(connection, esme)| {
            let smsc = connection.ends.map(|ends| ends[usize::from(*esme != Some(Direction::Back))].ip());
            let count = known.len();
            *known.entry(smsc.ok_or(&connection.name)).or_insert(count)
        });
        let provider_of_connection = providers.collect();
        let profile = options.profile.as_deref().unwrap_or(Profile::generic());
        let policy = Policy { rule: profile.id_rule, ..Policy::default() };
        let provider = |_| Provider { matcher: Matcher::new(policy), ..Provider::default() };
        let providers = (0..known.len().max(1)).map(provider).collect();
        Self { import, profile, provider_of_connection, providers, arrivals: Vec::new() }
    }

    /// Takes the PDUs in their order.
    #[inline(never)]
    pub fn add(&mut self, index: usize, facts: &Facts, receipt: Option<Receipt>) {
        let entry = &self.import.entries()[index];
        let (pdu, provider) = (self.import.pdu(entry), self.provider_of_connection[entry.connection]);
        if let Some(receipt) = receipt {
            return self.arrivals.push(Arrival { pdu: Some(index), receipt, provider });
        }
        let provider = &mut self.providers[provider];
        let sent = Sent { index: index as u32, binds: provider.binds };
        let request_id = command::request_of(pdu.command_id()).unwrap_or(pdu.command_id());
        let is_submit = matches!(request_id, command::SUBMIT_SM | command::SUBMIT_MULTI | command::DATA_SM);
        let response = match (pdu.is_response(), facts.partner) {
            (true, _) if BindState::after(request_id).is_some() => {
                provider.binds += u32::from(pdu.command_status() == 0);
                return;
            }
            (true, None) if is_submit => pdu,
            (false, Some(response)) if is_submit => {
                self.import.pdu(&self.import.entries()[response as usize])
            }
            (false, None) if is_submit && facts.sender != Some(Sender::Smsc) => {
                provider.unanswered.push(sent);
                return add_by_phone(&mut provider.unanswered_by_phone, pdu, sent);
            }
            _ => return,
        };
        if let Some(key) = response.get(key::MESSAGE_ID).and_then(|id| IdRule::Exact.response_key(&id)) {
            provider.by_response_key.entry(key).or_default().push(sent);
        }
    }

    /// Learns each provider's id rule from all its receipts, and then ties them in their order.
    #[inline(never)]
    pub fn finish(mut self, facts: &mut [Facts]) -> Ties {
        let loose = self.import.receipts().iter();
        self.arrivals.extend(loose.map(|loose| Arrival {
            pdu: None,
            receipt: loose.receipt.clone(),
            provider: 0,
        }));
        let mut arrivals = std::mem::take(&mut self.arrivals);
        // A provider may take messages on one host and send receipts from another.
        let mut with_ids =
            (0..self.providers.len()).filter(|&at| !self.providers[at].by_response_key.is_empty());
        if let (Some(only), None) = (with_ids.next(), with_ids.next()) {
            arrivals.iter_mut().for_each(|arrival| arrival.provider = only);
        }

        let mut ties = Ties::default();
        for arrival in arrivals.iter().filter(|_| self.profile.id_rule.is_none()) {
            let mut matcher = std::mem::take(&mut self.providers[arrival.provider].matcher);
            let (claim, _, found) = self.look_up(arrival, facts);
            matcher.learn(&claim, &self.candidates(&found, facts, &ties));
            self.providers[arrival.provider].matcher = matcher;
        }
        for arrival in arrivals {
            let (subject, rule) = self.choose(&arrival, facts, &ties);
            let report = StateReport::of_receipt(&arrival.receipt, self.profile);
            ties.add(
                Tie {
                    pdu: arrival.pdu,
                    id: arrival.receipt.id,
                    err: arrival.receipt.err,
                    report,
                    subject,
                    rule,
                },
                facts,
            );
        }
        ties.sort();
        ties
    }

    fn pdu(&self, index: usize) -> Pdu<'a> {
        self.import.pdu(&self.import.entries()[index])
    }

    /// The receipt's claim, its place in the input, and the submits with its id, oldest first.
    fn look_up<'s>(
        &'s self,
        arrival: &'s Arrival,
        facts: &[Facts],
    ) -> (Claim<'s>, usize, Vec<(&'s str, Sent)>) {
        let pdu = arrival.pdu.map_or(Pdu::new(&[]), |index| self.pdu(index));
        let report = StateReport::of_receipt(&arrival.receipt, self.profile);
        let claim_at = |at: usize| Claim::new(pdu, &arrival.receipt, report, at as u64);
        let find = |claim: &Claim, at: usize| {
            let by_key = &self.providers[arrival.provider].by_response_key;
            let mut found = Vec::new();
            for (key, all) in claim.response_keys().filter_map(|key| by_key.get_key_value(key)) {
                // A response whose submit came before the input starts may follow its receipt.
                let overtaken = |sent: &&Sent| self.pdu(sent.index as usize).is_response();
                let earlier = before(all, at);
                let all = if earlier.is_empty() && all.first().filter(overtaken).is_some() {
                    &all[..1]
                } else {
                    earlier
                };
                found.extend(latest_messages(all, facts).iter().map(|&sent| (key.as_str(), sent)));
            }
            found.sort_by_cached_key(|(_, sent)| u64::from(sent.index));
            found
        };
        let at = arrival.pdu.unwrap_or(usize::MAX);
        let claim = claim_at(at);
        let found = find(&claim, at);
        // People paste PDUs in any order. Only a capture proves that a submit came after the receipt.
        let is_captured =
            |index: usize| self.import.connections()[self.import.entries()[index].connection].captured;
        if found.is_empty() && arrival.pdu.is_some_and(|index| !is_captured(index)) {
            return (claim_at(usize::MAX), usize::MAX, find(&claim, usize::MAX));
        }
        (claim, at, found)
    }

    fn submit(&self, sent: Sent, facts: &[Facts]) -> Submit<'a> {
        let (index, connection) = (sent.index as usize, sent.binds.into());
        let message = facts[index].long_message.map_or(sent.index.into(), |long| 1 << 32 | u64::from(long));
        match self.pdu(index) {
            response if response.is_response() => {
                Submit { pdu: Pdu::new(&[]), message, sent_at: 0, connection }
            }
            pdu => Submit { pdu, message, sent_at: sent.index.into(), connection },
        }
    }

    fn candidates<'s>(
        &'s self,
        found: &[(&'s str, Sent)],
        facts: &[Facts],
        ties: &Ties,
    ) -> Vec<Candidate<'s>> {
        let candidate = |&(response_key, sent): &(&'s str, Sent)| Candidate {
            submit: self.submit(sent, facts),
            response_key,
            standing: ties.standing(&facts[sent.index as usize]),
        };
        found.iter().map(candidate).collect()
    }

    #[inline(never)]
    fn choose(&self, arrival: &Arrival, facts: &[Facts], ties: &Ties) -> (Subject, Option<IdRule>) {
        let provider = &self.providers[arrival.provider];
        if arrival.receipt.id.is_none() || provider.by_response_key.is_empty() {
            return (Subject::Unmatched, None);
        }
        let (claim, at, found) = self.look_up(arrival, facts);
        let mut rivals = to_its_phones(&provider.unanswered_by_phone, &claim, at);
        if rivals.is_empty() {
            rivals.extend(before(&provider.unanswered, at).last());
        }
        let rival =
            |sent| Unanswered { submit: self.submit(sent, facts), is_in_flight: false, may_share_id: false };
        let names_a_pending_message = &|| {
            let by_phone = provider.accepted_by_phone.get_or_init(|| self.accepted_by_phone(provider));
            to_its_phones(by_phone, &claim, at).into_iter().map(|sent| sent.index as usize).any(|index| {
                !ties.standing(&facts[index]).is_some_and(StateReport::is_final)
                    && claim.phone_fit(self.pdu(index)) == PhoneFit::Confirms
            })
        };
        let known = Known {
            candidates: &self.candidates(&found, facts, ties),
            unanswered: &rivals.into_iter().map(rival).collect::<Vec<_>>(),
            names_a_pending_message,
        };
        let submits =
            |parts: Vec<usize>| parts.into_iter().map(|part| found[part].1.index as usize).collect();
        let subject = match provider.matcher.choose(&claim, known) {
            Match::Parts(parts, rule) => return (Subject::Parts(submits(parts)), Some(rule)),
            Match::OnePart(part, rule) => return (Subject::OnePart(submits(vec![part])), Some(rule)),
            Match::Ambiguous(parts, cause) => Subject::Ambiguous(submits(parts), cause),
            Match::OtherPhone(parts) => Subject::OtherPhone(submits(parts)),
            Match::Wait | Match::Unmatched => Subject::Unmatched,
        };
        (subject, Some(provider.matcher.rule().unwrap_or_default()))
    }

    fn accepted_by_phone(&self, provider: &Provider) -> HashMap<u32, Vec<Sent>> {
        let mut accepted: Vec<Sent> = provider.by_response_key.values().flatten().copied().collect();
        accepted.sort_by_cached_key(|sent| u64::from(sent.index));
        let mut by_phone = HashMap::new();
        accepted
            .into_iter()
            .for_each(|sent| add_by_phone(&mut by_phone, self.pdu(sent.index as usize), sent));
        by_phone
    }
}

fn add_by_phone(by_phone: &mut HashMap<u32, Vec<Sent>>, submit: Pdu, sent: Sent) {
    if let Some(phone) = submit.get_octets(key::DESTINATION_ADDR).and_then(phone_key) {
        by_phone.entry(phone).or_default().push(sent);
    }
}

fn to_its_phones(by_phone: &HashMap<u32, Vec<Sent>>, claim: &Claim, at: usize) -> Vec<Sent> {
    let lists = claim.phone_keys().filter_map(|phone| by_phone.get(&phone));
    lists.flat_map(|all| before(all, at).iter().rev().take(MOST_RIVALS)).copied().collect()
}

fn before(all: &[Sent], at: usize) -> &[Sent] {
    &all[..all.partition_point(|sent| (sent.index as usize) < at)]
}

fn latest_messages<'a>(all: &'a [Sent], facts: &[Facts]) -> &'a [Sent] {
    let (older, latest) = all.split_at(all.len().saturating_sub(MOST_CANDIDATES));
    let long_message = |sent: &Sent| facts[sent.index as usize].long_message;
    let cut = latest.first().and_then(long_message);
    let is_its_part = |sent: &&Sent| cut.is_some() && long_message(sent) == cut;
    &all[older.len() - older.iter().rev().take(u8::MAX.into()).take_while(is_its_part).count()..]
}
