//! Files each receipt with its part. One that cannot be placed yet is a message of its own, until a response or more
//! evidence for the id rule settles it. A receipt that has been filed never moves.

use super::sent::response_key;
use super::unmatched::why_unmatched;
use super::{Place, Tracker};
use crate::client::{ClientEvent, MessageId, MessageKind, Part, Report, Status};
use crate::message::{Candidate, Claim, Known, Match, PhoneFit, StateReport, Submit, Unanswered};
use crate::pdu::{Pdu, command};
use crate::receipt::Receipt;

/// Among how many unmatched receipts with its id a repeat is looked for.
const REPEAT_LOOKBACK: usize = 256;

/// What the matcher says of a receipt, in the tracker's terms.
struct Verdict {
    choice: Match,
    /// Where each candidate is.
    places: Vec<Place>,
    /// When the latest submit went out that it may be about.
    latest_sent_at: u64,
}

impl Tracker {
    /// Returns the message that now holds the receipt.
    pub(super) fn receive_receipt(&mut self, pdu: Vec<u8>, receipt: Receipt, now: u64) -> MessageId {
        let profile = &self.config.profile;
        let mut report =
            Report::new(pdu, StateReport::of_receipt(&receipt, profile), receipt.err.clone(), profile, now);
        report.receipt_id.clone_from(&receipt.id);
        let claim = Claim::new(Pdu::new(&report.pdu), &receipt, report.meaning(), now);
        self.learn(&claim, now);
        // Earlier receipts go first, for the first final state stands.
        self.review_receipts();
        let verdict = self.judge(&claim, now);
        if let Some(holder) =
            self.file(&report, &verdict).or_else(|| self.find_repeat(&claim, &report, &verdict))
        {
            return holder;
        }
        let mut part = Part::new(report.pdu.clone(), Status::Unmatched);
        part.reports.push(report.clone());
        let id = self.create(MessageKind::Receipt, vec![part], now);
        self.keep_unmatched(id, &claim, &report, &verdict);
        id
    }

    /// Looks again at the unmatched receipts for which something has changed.
    pub(in crate::client) fn review_receipts(&mut self) {
        while let Some(id) = self.unmatched.next_due() {
            let stored = self.message(id).and_then(|message| message.parts.first()?.reports.first());
            let Some((report, receipt)) =
                stored.and_then(|report| Some((report.clone(), self.receipt_in(report)?)))
            else {
                continue;
            };
            let claim = Claim::new(Pdu::new(&report.pdu), &receipt, report.meaning(), report.at);
            self.learn(&claim, report.at);
            let verdict = self.judge(&claim, report.at);
            match self.file(&report, &verdict) {
                Some(holder) => self.remove_matched(id, holder),
                None => self.keep_unmatched(id, &claim, &report, &verdict),
            }
        }
    }

    /// Takes note of a part's progress.
    pub(super) fn index_part(&mut self, place: Place) {
        let Some(part) = self.entries.get(&place.0).and_then(|entry| entry.message.parts.get(place.1)) else {
            return;
        };
        if self.sent.update(place, part) {
            self.unmatched.review_unclear();
        }
        if part.progress != Status::Sent {
            self.unmatched.review_waiting();
        }
        let Some(key) = response_key(part) else { return };
        self.unmatched.review_with_key(&key, part.sent_at);

        // A receipt for an id that all parts share may have overtaken this part's response.
        let siblings =
            self.sent.with_id(&key, u64::MAX).filter(|(.., other)| other.0 == place.0 && *other != place);
        let siblings = siblings
            .filter_map(|&(.., other)| self.part(other))
            .filter(|it| it.connection == part.connection);
        let shared = siblings.filter_map(Part::standing_report).find(|report| report.at >= part.sent_at);
        if let Some(report) = shared.filter(|_| part.reports.is_empty()).cloned() {
            self.add_report(place, report);
        }
    }

    /// Indexes a stored part, and learns again what its receipts showed of the id rule.
    pub(super) fn restore_part(&mut self, place: Place) {
        self.index_part(place);
        let Some(part) = self.entries.get(&place.0).and_then(|entry| entry.message.parts.get(place.1)) else {
            return;
        };
        let Some((key, report)) =
            response_key(part).zip(part.reports.iter().find(|report| report.is_receipt()))
        else {
            return;
        };
        let Some(receipt) = self.receipt_in(report) else { return };
        let claim = Claim::new(Pdu::new(&report.pdu), &receipt, report.meaning(), report.at);
        if self.matcher.learn(&claim, &[candidate(place, part, &key)]) {
            self.unmatched.review_unclear();
        }
    }

    fn part(&self, (id, index): Place) -> Option<&Part> {
        self.message(id)?.parts.get(index)
    }

    fn receipt_in(&self, report: &Report) -> Option<Receipt> {
        Receipt::read(Pdu::new(&report.pdu), self.config.session.version)
    }

    /// The parts that have the receipt's id under any rule, oldest first.
    fn candidates(&self, claim: &Claim, at: u64) -> (Vec<Place>, Vec<Candidate<'_>>) {
        let mut found: Vec<_> = claim.response_keys().flat_map(|key| self.sent.with_id(key, at)).collect();
        // By time, then message, then part. Keys of one type share one copy of the sort in WebAssembly.
        found.sort_by_cached_key(|&&(_, _, (_, part))| part as u64);
        found.sort_by_cached_key(|&&(_, _, (message, _))| message);
        found.sort_by_cached_key(|&&(_, sent_at, _)| sent_at);
        found
            .into_iter()
            .filter_map(|(key, _, place)| Some((*place, candidate(*place, self.part(*place)?, key))))
            .unzip()
    }

    fn learn(&mut self, claim: &Claim, at: u64) {
        let mut matcher = std::mem::take(&mut self.matcher);
        let rule = matcher.rule();
        if matcher.learn(claim, &self.candidates(claim, at).1) {
            self.unmatched.review_unclear();
        }
        self.events.extend((matcher.rule() != rule).then_some(ClientEvent::Status));
        self.matcher = matcher;
    }

    fn judge(&self, claim: &Claim, at: u64) -> Verdict {
        let (places, candidates) = self.candidates(claim, at);
        let attempts = self.sent.without_id(at).filter(|attempt| !places.contains(&attempt.place));
        let unanswered: Vec<_> = attempts
            .filter_map(|attempt| {
                let (pdu, message) = (self.part(attempt.place)?.view(), attempt.place.0);
                let submit =
                    Submit { pdu, message, sent_at: attempt.sent_at, connection: attempt.connection };
                Some(Unanswered { submit, is_in_flight: attempt.is_in_flight, may_share_id: false })
            })
            .collect();
        let names_a_pending_message = &|| {
            let to_its_phones = claim.phone_keys().flat_map(|phone| self.sent.to_phone(phone, at));
            let mut parts = to_its_phones.filter_map(|place| self.part(place));
            parts.any(|part| part.is_pending() && claim.phone_fit(part.view()) == PhoneFit::Confirms)
        };
        let known = Known { candidates: &candidates, unanswered: &unanswered, names_a_pending_message };
        let choice = self.matcher.choose(claim, known);

        let submits = candidates.iter().map(|it| it.submit).chain(unanswered.iter().map(|it| it.submit));
        let latest_sent_at = match choice {
            Match::Parts(..) | Match::OnePart(..) => None,
            _ => submits
                .filter(|it| claim.phone_fit(it.pdu) != PhoneFit::Contradicts)
                .map(|it| it.sent_at)
                .max(),
        };
        Verdict { choice, places, latest_sent_at: latest_sent_at.unwrap_or(0) }
    }

    /// Returns the message that took it, if one did.
    fn file(&mut self, report: &Report, verdict: &Verdict) -> Option<MessageId> {
        let (places, rule): (Vec<Place>, _) = match verdict.choice {
            Match::Parts(ref parts, rule) => (parts.iter().map(|&part| verdict.places[part]).collect(), rule),
            Match::OnePart(part, rule) => {
                let place = verdict.places[part];
                let message = self.change(place.0)?;
                message.parts.get_mut(place.1)?.reports.clear();
                message.note(
                    "All parts have one id and their receipts differ, so which part had which is not known."
                        .into(),
                );
                (vec![place], rule)
            }
            _ => return None,
        };
        let parts = || places.iter().filter_map(|&place| self.part(place));
        // Where parts with one id have ended differently, a repeat for one of them says nothing about the others.
        let is_repeat = !parts().any(Part::is_pending) && parts().any(|part| part.has_report(report));
        for &place in places.iter().filter(|_| !is_repeat) {
            self.add_report(place, Report { rule: Some(rule.name().into()), ..report.clone() });
        }
        places.first().map(|place| place.0)
    }

    fn add_report(&mut self, (id, index): Place, report: Report) {
        let part = self.entry(id).and_then(|entry| entry.message.parts.get_mut(index));
        if part.is_some_and(|part| part.add_report(report)) {
            self.change(id);
        }
    }

    /// The unmatched receipt that this one repeats. After a new submit, the same words may be about that one.
    fn find_repeat(&self, claim: &Claim, report: &Report, verdict: &Verdict) -> Option<MessageId> {
        let quotation = |report| self.receipt_in(report).and_then(|receipt| receipt.text);
        let is_it = |known| report.repeats(known) && quotation(known) == quotation(report);
        let earlier = self.unmatched.with_key(claim.response_keys().next()?, verdict.latest_sent_at);
        let mut latest = earlier.rev().take(REPEAT_LOOKBACK).map(|(_, id)| id);
        latest.find(|&id| self.part((id, 0)).is_some_and(|part| part.reports.iter().any(is_it)))
    }

    fn keep_unmatched(&mut self, id: MessageId, claim: &Claim, report: &Report, verdict: &Verdict) {
        self.unmatched.insert(id, claim, report.at, &verdict.choice, !verdict.places.is_empty());
        let describe = |part: usize| {
            let place = verdict.places[part];
            Some((self.message(place.0)?.to.as_str(), self.part(place)?.message_id.as_deref()?))
        };
        let reason = why_unmatched(report, &verdict.choice, describe);
        let detail = format!("{} {reason}", report.explanation());
        if self.part((id, 0)).is_some_and(|part| part.detail != detail)
            && let Some(part) = self.change(id).and_then(|message| message.parts.first_mut())
        {
            part.detail = detail;
        }
    }

    fn remove_matched(&mut self, receipt: MessageId, holder: MessageId) {
        self.remove(receipt);
        for event in &mut self.events {
            if let ClientEvent::Store { message, .. } = event
                && *message == receipt
            {
                *message = holder;
            }
        }
        self.events.push_back(ClientEvent::Removed(receipt));
    }
}

fn candidate<'a>((message, _): Place, part: &'a Part, response_key: &'a str) -> Candidate<'a> {
    // A submit_multi has not ended until each of its recipients has.
    let has_open_recipients = part.view().command_id() == command::SUBMIT_MULTI && part.is_pending();
    Candidate {
        submit: Submit { pdu: part.view(), message, sent_at: part.sent_at, connection: part.connection },
        response_key,
        standing: part.standing_report().filter(|_| !has_open_recipients).map(Report::meaning),
    }
}
