//! Holds a run with several providers against the promises of docs/gateway.md.

use smpp_workbench::pdu::{MessageState, status};

use super::fleet::{BAD_PHONE, Fault, Fleet, Provider, RESPONSE_TIME_MS, Sending};
use super::judge::Tally;

const AFTER_REFUSAL: &str = "delivered by the next route after a refusal";
const AFTER_THROTTLING: &str = "delivered by the next route after throttling";
const LONG_MOVED: &str = "part of a long message that changed its route";
const LATE: &str = "sent once, though answered late";
const AFTER_SILENCE: &str = "delivered by the provider that had been silent";
const BESIDE_POISON: &str = "delivered, after sharing a window with the poison message";
const OUTWAITED: &str = "delivered once its only provider stopped flapping";
const REFUSED_BY_ALL: &str = "rejected: each of several routes has refused it";
pub const CASES: [&str; 8] = [
    AFTER_REFUSAL,
    AFTER_THROTTLING,
    LONG_MOVED,
    LATE,
    AFTER_SILENCE,
    BESIDE_POISON,
    OUTWAITED,
    REFUSED_BY_ALL,
];

const MAX_SENDINGS: usize = 5;
const LARGEST_WINDOW: usize = 100;
/// With a working route, a message waits no longer than it takes to set the others aside.
const LONGEST_WAIT_MS: u64 = 40_000;
/// An unclear refusal stands if the provider has accepted a message this lately.
const WORKING_MS: u64 = 60_000;

pub fn judge(fleet: &Fleet) -> Tally {
    (0..fleet.providers.len()).for_each(|provider| judge_provider(fleet, provider));
    let mut tally = Tally::new();
    for case in (0..fleet.submits.len()).flat_map(|number| judge_submit(fleet, number)) {
        *tally.entry(case).or_default() += 1;
    }
    tally
}

fn is_accepted(sending: &Sending) -> bool {
    matches!(sending.answer, Some((status::ESME_ROK, _)))
}

/// A fault may leave one window unanswered, and after that only single messages.
fn judge_provider(fleet: &Fleet, number: usize) {
    let provider = &fleet.providers[number];
    let lost = fleet.sendings.iter().filter(|it| it.provider == number && it.answer.is_none()).count();
    let window = provider.window.unwrap_or(LARGEST_WINDOW);
    let probes = (provider.period.end / (3 * RESPONSE_TIME_MS)) as usize;
    let most = match provider.fault {
        // Until two messages have gone unanswered, it may be the message that is at fault.
        Fault::Silent => window + 2 * MAX_SENDINGS + probes,
        Fault::Flapping => 2 * window + provider.drops.len(),
        Fault::Poisoned => window + provider.drops.len(),
        _ => 0,
    };
    assert!(lost <= most, "provider {number} left {lost} unanswered, and the bound is {most}");
}

fn judge_submit(fleet: &Fleet, number: usize) -> Vec<&'static str> {
    let submit = &fleet.submits[number];
    let own: Vec<&Sending> = fleet.sendings.iter().filter(|it| it.submit == number).collect();
    let is_sibling = |it: &&Sending| fleet.submits[it.submit].first_part == submit.first_part;
    let whole: Vec<&Sending> = fleet.sendings.iter().filter(is_sibling).collect();
    let fault = |sending: &Sending| fleet.providers[sending.provider].fault;
    let lost: Vec<&Sending> = own.iter().copied().filter(|it| it.answer.is_none()).collect();
    let last = *own.last().unwrap_or_else(|| panic!("submit {number} was never sent"));

    // Only a response that never comes may cost a duplicate, and each is on record.
    let copies = own.iter().filter(|it| it.is_delivered).count();
    let sql = "SELECT count(*) FROM events WHERE message = ? AND kind = 'doubt'";
    let recorded = fleet.rig.store().count(sql, [submit.id]).unwrap() as usize;
    assert!(copies <= 1 + lost.len() && lost.len() <= MAX_SENDINGS, "submit {number} has {copies} copies");
    assert!(own.iter().filter(|it| is_accepted(it)).count() <= 1, "submit {number} was accepted twice");
    assert_eq!(recorded, lost.len().min(MAX_SENDINGS - 1), "submit {number}'s possible duplicates");

    for pair in own.windows(2) {
        let (first, next) = (pair[0], pair[1]);
        let provider = &fleet.providers[first.provider];
        let has_dropped = provider.drops.iter().any(|&at| at >= first.at && at <= next.at);
        let may_move = match first.answer {
            Some((status::ESME_RINVDSTADR, _)) => panic!("submit {number} was sent again to a bad number"),
            Some(_) => provider.failover,
            None => has_dropped,
        };
        // A cheaper provider may have come back meanwhile.
        let is_return = next.provider < first.provider && first.answer.is_some();
        assert!(next.provider == first.provider || may_move || is_return, "submit {number} moved: {pair:?}");
    }
    let mut routes = whole.iter().filter(|it| is_accepted(it)).map(|it| (it.provider, it.reference));
    let route = routes.next();
    assert!(routes.all(|other| Some(other) == route), "submit {number}'s long message was split");

    let receipts = fleet.rig.receipts(submit.client);
    let told: Vec<_> = receipts.iter().filter(|(id, _)| *id == submit.id).map(|&(_, state)| state).collect();
    let wanted = match last.answer {
        Some((status::ESME_ROK, _)) => MessageState::Delivered,
        Some(_) => MessageState::Rejected,
        None => MessageState::Unknown,
    };
    assert_eq!(told, [wanted], "submit {number}");
    match last.answer {
        None => {
            assert_eq!(lost.len(), MAX_SENDINGS, "submit {number} was given up early");
            let is_victim = !submit.is_poison && lost.iter().all(|it| fault(it) == Fault::Poisoned);
            assert!(!is_victim, "submit {number} sank with the poison message");
            return vec![if submit.is_poison { "given up: poison" } else { "given up: never answered" }];
        }
        Some((status::ESME_ROK, _)) => {}
        Some(_) if submit.phone == BAD_PHONE => return vec!["rejected: bad number"],
        Some((code, at)) => {
            let excuse = excuse_for_rejecting(fleet, last, &whole, code, at);
            return vec![excuse.unwrap_or_else(|| panic!("submit {number} was rejected, and had a route"))];
        }
    }

    // A slow provider keeps its messages, and so does one that has, or may have, a part of this one.
    let keeps_messages =
        |it: &Provider| !it.failover || matches!(it.fault, Fault::Slow(_) | Fault::Distant(_));
    let has_route = fleet.providers.last().is_some_and(|it| it.fault == Fault::None);
    let is_bound = whole.iter().any(|it| {
        it.answer.is_none() || (it.submit != number && is_accepted(it) && fault(it) != Fault::None)
    });
    if has_route && !is_bound && !fleet.providers.iter().any(keeps_messages) {
        let is_one_phones_queue = own.iter().any(|it| matches!(it.answer, Some((status::ESME_RMSGQFUL, _))));
        assert!(last.at - submit.at < LONGEST_WAIT_MS || is_one_phones_queue, "submit {number} waited");
    }

    let has_left =
        |is_it: fn(Fault) -> bool| own.iter().any(|it| it.provider != last.provider && is_it(fault(it)));
    let has_lost_to = |wanted: Fault| lost.iter().any(|it| fault(it) == wanted);
    let met = [
        ("delivered", true),
        ("delivered more than once", copies > 1),
        (AFTER_REFUSAL, has_left(|it| matches!(it, Fault::NoCredit(_)))),
        (AFTER_THROTTLING, has_left(|it| matches!(it, Fault::Throttling(_)))),
        (LONG_MOVED, last.reference.is_some() && has_left(|_| true)),
        (LATE, own.len() == 1 && last.answer.is_some_and(|(_, at)| at > last.at + RESPONSE_TIME_MS)),
        (AFTER_SILENCE, has_lost_to(Fault::Silent)),
        (BESIDE_POISON, !submit.is_poison && has_lost_to(Fault::Poisoned)),
        (
            OUTWAITED,
            fleet.providers.len() == 1 && fault(last) == Fault::Flapping && last.at > submit.at + 5000,
        ),
    ];
    met.into_iter().filter(|&(_, is_met)| is_met).map(|(case, _)| case).collect()
}

/// The limit in docs/gateway.md by which a refusal for want of credit may stand, if there is one.
fn excuse_for_rejecting(
    fleet: &Fleet,
    last: &Sending,
    whole: &[&Sending],
    code: u32,
    at: u64,
) -> Option<&'static str> {
    let has_refused = |provider: usize| {
        let Fault::NoCredit(refusal) = fleet.providers[provider].fault else { return false };
        whole.iter().any(|it| it.provider == provider && it.answer.is_some_and(|(code, _)| code == refusal))
    };
    let is_here = |it: &&Sending| it.provider == last.provider;
    let has_worked = fleet.sendings.iter().filter(is_here).filter(|it| is_accepted(it)).any(|it| {
        it.answer.is_some_and(|(_, accepted_at)| accepted_at + WORKING_MS > at && accepted_at < at + 3000)
    });
    let excuses = [
        ("rejected: failover is off", !fleet.providers[last.provider].failover),
        ("rejected: its only route has refused it", fleet.providers.len() == 1 && has_refused(0)),
        (REFUSED_BY_ALL, (0..fleet.providers.len()).all(has_refused)),
        ("rejected: the credit ran out within its long message", whole.iter().any(|it| is_accepted(it))),
        (
            "rejected: an unclear status from a provider that had just worked",
            code != status::ESME_RSYSERR && has_worked,
        ),
    ];
    excuses.into_iter().find(|&(_, holds)| holds).map(|(excuse, _)| excuse)
}
