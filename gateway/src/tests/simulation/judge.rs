//! Compares what the clients were told with the provider's truth.

use std::collections::BTreeMap;

use smpp_workbench::pdu::{MessageState, Version};
use smpp_workbench::receipt::Receipt;

use super::provider::{Ids, SubmitCopy};
use super::world::{REFUSAL, RESPONSE_TIME_MS, Report, World};
use crate::store::Stage;

pub type Tally = BTreeMap<&'static str, usize>;

const REUSED_ID: &str = "own receipt, though another message had its id";
const RESENT: &str = "own receipt, after being sent again";
const EARLY: &str = "own receipt, which came before the response";
const SHARED_ID: &str = "own receipt, with one id for all parts";
const POLLED: &str = "own receipt, from a poll";
/// What a sample of runs must reach to prove anything.
pub const CASES: [&str; 5] = [REUSED_ID, RESENT, EARLY, SHARED_ID, POLLED];

/// The gateway gives a message up after this many sendings without a response.
const MAX_SENDINGS: u32 = 5;

pub fn judge(world: &World) -> Tally {
    let mut told: Vec<Vec<Receipt>> = vec![Vec::new(); world.submits.len()];
    for (client, pdu) in &world.rig.deliveries {
        let receipt = Receipt::read(pdu.as_pdu(), Version::V34).unwrap();
        let id = receipt.id.as_ref().unwrap().parse().ok();
        let number = world.submits.iter().position(|submit| submit.id == id).unwrap();
        assert_eq!(world.submits[number].client, *client, "submit {number}'s id went to another client");
        told[number].push(receipt);
    }
    let mut tally = Tally::new();
    for (number, receipts) in told.iter().enumerate() {
        for case in judge_submit(world, number, receipts) {
            *tally.entry(case).or_default() += 1;
        }
    }
    tally
}

/// Checks one submit, and names the cases that it falls under.
fn judge_submit(world: &World, number: usize, receipts: &[Receipt]) -> Vec<&'static str> {
    let (submit, copies) = (&world.submits[number], &world.provider.copies);
    let message = world.rig.message(submit.id.unwrap());
    assert!(matches!(message.stage, Stage::Accepted | Stage::Done), "submit {number} was never forwarded");
    let answered = copies.iter().find(|copy| copy.submits.contains(&number) && copy.answered_at.is_some());

    // Of parts with one id, the last takes a receipt that differs from the first: it may be another part's.
    let shares_id = answered
        .is_some_and(|copy| copies.iter().any(|other| is_sibling(world, copy, other) && other.id == copy.id));

    let stored = message.outcome.zip(message.err.clone());
    let told = receipts.iter().map(|receipt| (receipt.state.unwrap(), receipt.err.clone().unwrap()));
    let mut cases = vec!["submits"];
    for (state, err) in told.chain(stored) {
        let context = format!("submit {number} has {state:?}, err {err}");
        match world.provider.copy_with_code(&err) {
            Some(source) if is_own(world, number, source) => {
                // REJECTD only ever follows the true state. It may stand if that could not be matched.
                let may_be_contradiction = state == MessageState::Rejected
                    && (shares_id || answered.is_none_or(|copy| !is_decidable(world, copy)));
                assert!(
                    state == source.fate || state == MessageState::Enroute || may_be_contradiction,
                    "{context}"
                );
            }
            Some(source) => {
                let mut reports = world.reports.iter().filter(|it| std::ptr::eq(&copies[it.copy], source));
                let limit = reports.find_map(|report| stated_limit(world, report, answered?));
                cases.push(limit.unwrap_or_else(|| panic!("{context}, which is about {source:?}")));
                return cases;
            }
            None if state == MessageState::Rejected => {
                assert!(submit.was_refused && err.parse() == Ok(REFUSAL), "{context}");
            }
            None => assert!(matches!(state, MessageState::Unknown | MessageState::Enroute), "{context}"),
        }
    }

    let finals: Vec<_> = receipts.iter().filter(|it| it.is_final()).filter_map(|it| it.state).collect();
    let known: Vec<_> = finals.iter().filter(|&&state| state != MessageState::Unknown).collect();
    assert!(known.len() <= 1 + usize::from(shares_id), "submit {number} was told {finals:?}");
    assert!(submit.wants_receipt || receipts.is_empty(), "submit {number} asked for no receipt");
    if !submit.wants_receipt {
        return cases;
    }
    assert_eq!(finals.last().copied(), message.outcome.filter(|it| it.is_final()), "submit {number}");

    let Some(copy) = answered else {
        assert!(submit.was_refused || submit.times_sent >= MAX_SENDINGS, "submit {number} was dropped");
        assert!(!finals.is_empty(), "submit {number} failed in silence");
        return cases;
    };
    if known.is_empty() {
        // One receipt for all parts is owed only if it came after this part, for a sending that was answered.
        let has_report = world.reports.iter().any(|it| {
            let source = &copies[it.copy];
            let is_first_final = it.is_final && !it.follows_final;
            is_first_final
                && source.group == copy.group
                && source.answered_at.is_some()
                && it.at > copy.taken_at
        });
        let has_own_report = world.reports.iter().any(|it| std::ptr::eq(&copies[it.copy], copy));
        // The other parts may have taken their common receipt while this one's response counted as lost.
        let has_missed_it = shares_id && copy.answered_at >= Some(copy.taken_at + 2 * RESPONSE_TIME_MS);
        let is_owed = (has_report || has_own_report || world.provider.habits.is_polled) && !has_missed_it;
        assert!(!is_owed || !is_decidable(world, copy), "submit {number} got no receipt");
        cases.push(if is_owed {
            "no receipt, for it was unclear whose it is"
        } else {
            "no receipt was sent"
        });
        return cases;
    }
    let others = || copies.iter().filter(|other| !std::ptr::eq(*other, copy));
    let is_early = !world.provider.habits.is_polled && Some(copy.done_at) < copy.answered_at;
    let met = [
        ("own receipt", true),
        (REUSED_ID, others().any(|other| other.id == copy.id && other.group != copy.group)),
        (RESENT, others().any(|other| other.submits.contains(&number))),
        (EARLY, is_early),
        (SHARED_ID, others().any(|other| other.group == copy.group)),
        (POLLED, world.provider.habits.is_polled),
    ];
    cases.extend(met.into_iter().filter(|&(_, is_met)| is_met).map(|(case, _)| case));
    cases
}

/// Whether `source` is a sending of this submit, or has one id with it as a part of the same long message.
fn is_own(world: &World, number: usize, source: &SubmitCopy) -> bool {
    world.provider.copies.iter().any(|copy| copy.group == source.group && copy.submits.contains(&number))
}

/// Whether the two are different parts of one long message.
fn is_sibling(world: &World, a: &SubmitCopy, b: &SubmitCopy) -> bool {
    let first_part = |copy: &SubmitCopy| copy.submits.first().map(|&number| world.submits[number].first_part);
    a.submits != b.submits && first_part(a) == first_part(b)
}

/// Whether the gateway must find this copy's receipt. It always must if the provider never reuses an id.
fn is_decidable(world: &World, copy: &SubmitCopy) -> bool {
    let habits = world.provider.habits;
    let is_told_apart = |other: &SubmitCopy| habits.names_phones() && other.phone != copy.phone;
    let mut others = world.provider.copies.iter().filter(|other| other.group != copy.group);
    habits.ids == Ids::Unique
        || (others.all(|other| other.id != copy.id || is_told_apart(other)) && !has_lost_rival(world, copy))
}

/// Whether another client's submit, which a receipt for `copy` would also fit, was sent more than once.
fn has_lost_rival(world: &World, copy: &SubmitCopy) -> bool {
    let client = world.submits[copy.submits[0]].client;
    let mut rivals = world.submits.iter().filter(|it| it.times_sent > 1 && it.client != client);
    rivals.any(|rival| !world.provider.habits.names_phones() || rival.phone == copy.phone)
}

/// The limit in docs/gateway.md by which `report` may be taken for one about `victim`, if there is one.
fn stated_limit<'a>(world: &'a World, report: &Report, victim: &'a SubmitCopy) -> Option<&'static str> {
    let (habits, source) = (world.provider.habits, &world.provider.copies[report.copy]);
    if std::ptr::eq(source, victim) || source.id != victim.id || victim.taken_at > report.at {
        return None;
    }
    if is_sibling(world, source, victim) {
        return Some("limit: two parts of a long message that got one id by chance");
    }
    let is_other_systems = source.submits.is_empty();
    if habits.is_polled {
        let was_unknown = source.answered_at.is_none_or(|at| at >= report.at);
        return was_unknown.then_some("limit: a poll, after the id was reused unseen");
    }
    let same_addresses = !habits.names_phones() || source.phone == victim.phone;
    if is_other_systems && !same_addresses && !report.follows_a_match {
        return Some("limit: another system's receipt, before addresses were known to count");
    }
    if is_other_systems {
        return same_addresses.then_some("limit: another system's receipt for the same id and phone");
    }
    // A receipt for one of a long message's parts counts for all that have its id.
    let with_same_id = |copy: &'a SubmitCopy| {
        let is_part = move |it: &&SubmitCopy| {
            std::ptr::eq(*it, copy) || (it.id == copy.id && is_sibling(world, it, copy))
        };
        world.provider.copies.iter().filter(is_part)
    };
    let same_sender = !habits.names_phones() || source.sender == victim.sender;
    let same_text = !habits.quotes_text || with_same_id(victim).any(|it| it.text_start == source.text_start);
    if !(same_addresses && same_sender && same_text) {
        return None;
    }
    // By one of these limits, an earlier report may have ended the message that this one is about.
    let mut earlier = world.reports.iter().take_while(|it| !std::ptr::eq(*it, report));
    if report.follows_final || earlier.any(|it| it.is_final && stated_limit(world, it, source).is_some()) {
        return Some("limit: a second report that fits the id's new owner equally");
    }
    let [source_client, victim_client] = [source, victim].map(|it| world.submits[it.submits[0]].client);
    let since = source.taken_at.min(victim.taken_at);
    (source.answered_at.is_none() && (source_client == victim_client || !saw_reuse(world, since, report.at)))
        .then_some("limit: a lost response, and a receipt that fits both equally")
}

/// Whether, between these times, a response gave the gateway an id that an earlier one had given.
fn saw_reuse(world: &World, since: u64, until: u64) -> bool {
    let answered = || world.provider.copies.iter().filter_map(|copy| Some((copy, copy.answered_at?)));
    let long_message = |copy: &SubmitCopy| world.submits[copy.submits[0]].first_part;
    answered().filter(|&(_, at)| since < at && at < until).any(|(later, at)| {
        answered()
            .any(|(it, before)| before <= at && it.id == later.id && long_message(it) != long_message(later))
    })
}
