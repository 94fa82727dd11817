//! What the hub knows of one provider: its pace, its health, and the refusals that it has yet to judge.

use std::collections::BTreeMap;

use smpp_workbench::pdu::{PduBuf, status};
use smpp_workbench::session::{Outcome, Token};

use super::channel::{ConnectionId, Job, Purpose, Sending, Verdict};
use super::health::{Ailment, Health};
use super::pace::Pace;
use super::refusals::{self, Blame};
use crate::config::Provider;
use crate::report::{Condition, RefusalCount, SetAside};

/// How long an unclear refusal waits for the responses to other messages.
const EVIDENCE_MS: u64 = 2000;
/// `status` lists no more statuses than this for one provider.
const MAX_STATUSES: usize = 32;

/// A refusal that may send its message to the next route. The message stays `sending` in the database meanwhile.
struct OpenRefusal {
    token: Token,
    sending: Sending,
    status: u32,
    blame: Blame,
    at: u64,
}

pub struct ProviderState {
    pub provider: &'static Provider,
    pub pace: Pace,
    pub health: Health,
    /// The connection that messages go out on.
    pub transmitter: Option<ConnectionId>,
    pub problem: Option<String>,
    open_refusals: Vec<OpenRefusal>,
    /// The latest submit to have been accepted.
    furthest_accepted: Token,
    accepted: u64,
    /// By status: how many, and when the latest came.
    refusals: BTreeMap<u32, (u64, u64)>,
}

impl ProviderState {
    pub fn new(provider: &'static Provider) -> Self {
        Self {
            provider,
            pace: Pace::new(provider.window, provider.largest_window(), provider.response_time),
            health: Health::new(provider.response_time),
            transmitter: None,
            problem: None,
            open_refusals: Vec::new(),
            furthest_accepted: 0,
            accepted: 0,
            refusals: BTreeMap::new(),
        }
    }

    /// How long the provider may go without a response before an overdue submit counts as lost.
    pub fn patience(&self) -> u64 {
        2 * self.provider.response_time.max(self.pace.unloaded_latency())
    }

    pub fn slow_down(&mut self, now: u64) {
        if let Some(pause_ms) = self.pace.pushed_back(now) {
            let provider = &self.provider.name;
            tracing::warn!(provider, pause_ms, "provider is throttling or not answering");
        }
    }

    /// Learns from the response to a submit, be it late. Gives its refusal, if it is one.
    pub fn note_response(
        &mut self,
        token: Token,
        sending: &Sending,
        response: &PduBuf,
        now: u64,
    ) -> Option<(u32, Blame)> {
        self.health.answered(now);
        let Some((code, blame)) = refusals::read(self.provider, response.as_pdu()) else {
            self.accepted += 1;
            self.furthest_accepted = self.furthest_accepted.max(token);
            self.health.accepted(now);
            self.pace.measured(now.saturating_sub(sending.sent_at), sending.place_in_window);
            self.pace.answered(now);
            return None;
        };
        if self.refusals.len() < MAX_STATUSES || self.refusals.contains_key(&code) {
            let (count, last_at) = self.refusals.entry(code).or_default();
            (*count, *last_at) = (*count + 1, now);
        }
        match blame {
            Blame::Load => {
                let holds_for_all_phones = code != status::ESME_RMSGQFUL
                    || sending.first_try_to.as_ref().is_some_and(|phone| self.pace.is_full_for_all(phone));
                self.health.put_off(code, holds_for_all_phones, now);
                if holds_for_all_phones {
                    self.slow_down(now);
                }
            }
            Blame::Provider | Blame::Unclear => self.health.refused(code, sending.phone),
            Blame::Message => {}
        }
        Some((code, blame))
    }

    /// The job for a submit's response, unless it is a refusal that [`judge`](Self::judge) must look at first.
    pub fn take_response(
        &mut self,
        token: Token,
        sending: Sending,
        response: PduBuf,
        now: u64,
    ) -> Option<Job> {
        match self.note_response(token, &sending, &response, now) {
            Some((status, blame @ (Blame::Provider | Blame::Unclear))) if sending.may_fail_over => {
                self.open_refusals.push(OpenRefusal { token, sending, status, blame, at: now });
                None
            }
            _ => Some(Job::Finished(Purpose::Submit(sending), Outcome::Answered(response))),
        }
    }

    pub fn has_open_refusals(&self) -> bool {
        !self.open_refusals.is_empty()
    }

    /// Adds jobs for a change of its health, and for each refusal whose cause is now clear. `awaits` says whether a
    /// submit that passes a test is still to be answered.
    pub fn judge(
        &mut self,
        awaits: impl Fn(&dyn Fn(&Sending) -> bool) -> bool,
        now: u64,
        jobs: &mut Vec<Job>,
    ) {
        if self.health.review(now, || awaits(&|_| true)) {
            if self.health.sickness.is_none() {
                self.pace.start_over();
            }
            jobs.push(self.announcement());
        }
        let mut verdicts: Vec<_> = self.open_refusals.iter().map(|it| self.verdict(it, now)).collect();
        // The parts of a long message move only together, so each waits for the others.
        let undecided = self.open_refusals.iter().zip(&verdicts).filter(|(_, verdict)| verdict.is_none());
        let undecided: Vec<i64> = undecided.filter_map(|(it, _)| it.sending.long_id).collect();
        for (refusal, verdict) in self.open_refusals.iter().zip(&mut verdicts) {
            let waits = |id| undecided.contains(&id) || awaits(&|other| other.long_id == Some(id));
            verdict.take_if(|_| refusal.sending.long_id.is_some_and(waits));
        }
        for (refusal, verdict) in std::mem::take(&mut self.open_refusals).into_iter().zip(verdicts) {
            match verdict {
                Some(verdict) => jobs.push(Job::Refused(refusal.sending, refusal.status, verdict)),
                None => self.open_refusals.push(refusal),
            }
        }
    }

    fn verdict(&self, refusal: &OpenRefusal, now: u64) -> Option<Verdict> {
        if refusal.blame == Blame::Unclear && self.furthest_accepted > refusal.token {
            Some(Verdict::AboutMessage)
        } else if matches!(self.health.ailment(), Some(Ailment::Refusing(_))) {
            Some(Verdict::RefusesAll)
        } else if refusal.blame == Blame::Provider {
            Some(Verdict::AboutProvider)
        } else if now < refusal.at + EVIDENCE_MS || self.health.is_suspect() {
            None
        } else if self.health.has_accepted_lately(now) {
            Some(Verdict::AboutMessage)
        } else {
            Some(Verdict::AcceptsNothing)
        }
    }

    fn announcement(&self) -> Job {
        let (provider, name) = (self.provider, &self.provider.name);
        let text = match self.health.ailment() {
            None => {
                tracing::info!(provider = name, "provider takes messages again");
                format!("{name} is working again, and gets its messages back.")
            }
            Some(ailment) => {
                let cause = ailment.describe();
                tracing::warn!(provider = name, cause, "provider set aside");
                let result = match (provider.failover, ailment.loses_responses()) {
                    (true, true) => "Its messages take their next route, or wait, until it answers a probe.",
                    (true, false) => "Messages that have another route take it, until it accepts a probe.",
                    (false, true) => "Its failover is off, so its messages wait until it answers a probe.",
                    (false, false) => "Its failover is off, so it keeps its messages.",
                };
                format!("{name} {cause}.\n{result}")
            }
        };
        Job::Judged { provider, is_set_aside: self.health.sickness.is_some(), text }
    }

    pub fn condition(&self) -> Condition {
        let count = |(&status, &(count, last_at))| RefusalCount { status, count, last_at };
        Condition {
            set_aside: self.health.sickness.as_ref().map(|sickness| SetAside {
                kind: sickness.ailment.name().to_owned(),
                cause: sickness.ailment.describe(),
                since: sickness.since,
                next_probe_at: sickness.probe_at,
            }),
            window: self.pace.width(),
            is_slow: self.pace.is_held_by_latency(),
            latency_ms: self.pace.latency(),
            accepted: self.accepted,
            refusals: self.refusals.iter().map(count).collect(),
        }
    }
}
