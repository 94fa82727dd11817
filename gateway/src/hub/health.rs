//! Judges a provider by what it does with messages. Each kind of failure is counted until the provider does better.

use std::mem::discriminant;

use smpp_workbench::pdu::status;

/// Refusals in a row that show the fault to be the provider's: for so many phones, or so many in all.
const REFUSED_PHONES: usize = 5;
const REFUSED_MESSAGES: usize = 20;
/// Throttling is normal under load. It is a fault once nothing has been accepted for this long.
const THROTTLED_MS: u64 = 3000;
/// One message that is ignored, or that ends the connection, may be at fault itself.
const LOST_MESSAGES: usize = 2;
const FIRST_PROBE_MS: u64 = 2000;
const LONGEST_PROBE_GAP_MS: u64 = 60_000;
/// A silent provider may yet answer, and a probe may be a duplicate, so probes are this many `response_time`s apart.
const SILENT_PROBE_GAP: u64 = 3;
/// A message that a silent provider leaves unanswered is stuck with it, so one with another route is risked seldom.
const RISKY_PROBE_GAP: u64 = 30;
/// One that is in flight when the connection ends takes its other route, and may arrive twice. It is not stuck, so it
/// is risked sooner: at gaps that double between these two.
const FIRST_DROP_RISK_GAP_MS: u64 = 60_000;
const LONGEST_DROP_RISK_GAP_MS: u64 = 5 * 60_000;
/// A provider that accepted a message this lately counts as working.
const WORKING_MS: u64 = 60_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ailment {
    /// With the latest status.
    Refusing(u32),
    Throttling(u32),
    Silent,
    Dropping,
}

impl Ailment {
    pub fn name(self) -> &'static str {
        match self {
            Self::Refusing(_) => "refusing",
            Self::Throttling(_) => "throttling",
            Self::Silent => "silent",
            Self::Dropping => "dropping",
        }
    }

    /// What follows the provider's name in a sentence.
    pub fn describe(self) -> String {
        match self {
            Self::Refusing(code) => format!("refuses every message, with {}", status::describe(code)),
            Self::Throttling(code) => format!("puts off every message, with {}", status::describe(code)),
            Self::Silent => "answers no message".to_owned(),
            Self::Dropping => "ends the connection when it is sent a message".to_owned(),
        }
    }

    /// Whether a message that is sent to it may be left in doubt.
    pub fn loses_responses(self) -> bool {
        matches!(self, Self::Silent | Self::Dropping)
    }
}

pub struct Sickness {
    pub ailment: Ailment,
    pub since: u64,
    pub probe_at: u64,
    probe_gap: u64,
    /// From when a probe may be a message that has another route.
    risky_probe_at: u64,
    risky_probe_gap: u64,
}

/// Failures since the provider last did better.
#[derive(Default)]
struct Streak {
    count: usize,
    /// The phones or messages that met them, as far as it takes to judge.
    distinct: Vec<u64>,
}

impl Streak {
    fn add(&mut self, which: u64) {
        self.count += 1;
        if self.distinct.len() < REFUSED_PHONES && !self.distinct.contains(&which) {
            self.distinct.push(which);
        }
    }

    fn clear(&mut self) {
        self.count = 0;
        self.distinct.clear();
    }
}

#[derive(Default)]
pub struct Health {
    response_time: u64,
    pub sickness: Option<Sickness>,
    refused: Streak,
    unanswered: Streak,
    dropped: Streak,
    /// `ESME_RMSGQFUL`s that may each be about one phone.
    full_queues: usize,
    /// The first and the latest time that it put a message off.
    throttled: Option<(u64, u64)>,
    last_refusal: u32,
    last_throttle: u32,
    answered_at: u64,
    accepted_at: Option<u64>,
}

impl Health {
    pub fn new(response_time: u64) -> Self {
        Self { response_time, ..Self::default() }
    }

    pub fn ailment(&self) -> Option<Ailment> {
        self.sickness.as_ref().map(|sickness| sickness.ailment)
    }

    /// Notes any response to a message.
    pub fn answered(&mut self, now: u64) {
        self.answered_at = now;
        self.unanswered.clear();
        self.dropped.clear();
    }

    pub fn accepted(&mut self, now: u64) {
        self.accepted_at = Some(now);
        self.refused.clear();
        (self.throttled, self.full_queues) = (None, 0);
    }

    /// Notes a refusal that may be about the provider.
    pub fn refused(&mut self, status: u32, phone: Option<u32>) {
        self.last_refusal = status;
        self.refused.add(phone.unwrap_or(0).into());
        (self.throttled, self.full_queues) = (None, 0);
    }

    pub fn put_off(&mut self, status: u32, holds_for_all_phones: bool, now: u64) {
        self.last_throttle = status;
        self.full_queues += usize::from(!holds_for_all_phones);
        if holds_for_all_phones || self.throttled.is_some() || self.full_queues >= REFUSED_MESSAGES {
            self.throttled = Some((self.throttled.map_or(now, |(first, _)| first), now));
        }
    }

    /// `message` is one number for all parts of a long message.
    pub fn left_unanswered(&mut self, message: u64) {
        self.unanswered.add(message);
    }

    /// The connection has ended, and this was the oldest message in flight.
    pub fn dropped(&mut self, message: u64) {
        self.dropped.add(message);
    }

    /// A new session may work where the last one hung.
    pub fn bound(&mut self, now: u64) {
        if let Some(sickness) = self.sickness.as_mut().filter(|it| it.ailment == Ailment::Silent) {
            (sickness.probe_at, sickness.risky_probe_at) = (now, now);
        }
    }

    pub fn has_accepted_lately(&self, now: u64) -> bool {
        self.accepted_at.is_some_and(|at| now < at + WORKING_MS)
    }

    fn refuses_all(&self) -> bool {
        self.refused.distinct.len() >= REFUSED_PHONES || self.refused.count >= REFUSED_MESSAGES
    }

    /// It has refused many messages in a row, and the responses still due will show whether that was chance.
    pub fn is_suspect(&self) -> bool {
        self.sickness.is_none() && self.refuses_all()
    }

    /// Brings the judgement up to date, and says whether it has changed.
    pub fn review(&mut self, now: u64, awaits_responses: impl FnOnce() -> bool) -> bool {
        let ailment = if self.dropped.distinct.len() >= LOST_MESSAGES {
            Some(Ailment::Dropping)
        } else if self.unanswered.distinct.len() >= LOST_MESSAGES
            && now >= self.answered_at + self.response_time
        {
            Some(Ailment::Silent)
        } else if self.refuses_all() && (self.sickness.is_some() || !awaits_responses()) {
            Some(Ailment::Refusing(self.last_refusal))
        } else {
            let is_lasting = self.throttled.is_some_and(|(first, latest)| latest >= first + THROTTLED_MS);
            is_lasting.then_some(Ailment::Throttling(self.last_throttle))
        };
        if ailment.as_ref().map(discriminant) == self.ailment().as_ref().map(discriminant) {
            return false;
        }
        self.sickness = ailment.map(|ailment| {
            let is_silent = ailment == Ailment::Silent;
            let probe_gap = if is_silent { SILENT_PROBE_GAP * self.response_time } else { FIRST_PROBE_MS };
            let risky_probe_gap = match ailment {
                Ailment::Silent => RISKY_PROBE_GAP * self.response_time,
                Ailment::Dropping => FIRST_DROP_RISK_GAP_MS,
                Ailment::Refusing(_) | Ailment::Throttling(_) => 0,
            };
            let (probe_at, risky_probe_at) = (now + probe_gap, now + risky_probe_gap);
            Sickness { ailment, since: now, probe_at, probe_gap, risky_probe_at, risky_probe_gap }
        });
        true
    }

    pub fn is_probe_due(&self, now: u64) -> bool {
        self.sickness.as_ref().is_some_and(|sickness| sickness.probe_at <= now)
    }

    pub fn may_risk_probe(&self, now: u64) -> bool {
        self.sickness.as_ref().is_some_and(|sickness| sickness.risky_probe_at <= now)
    }

    pub fn probe_sent(&mut self, now: u64) {
        if let Some(sickness) = &mut self.sickness {
            sickness.probe_gap = (sickness.probe_gap * 2).min(LONGEST_PROBE_GAP_MS).max(sickness.probe_gap);
            sickness.probe_at = now + sickness.probe_gap;
            if sickness.ailment == Ailment::Dropping {
                sickness.risky_probe_gap = (sickness.risky_probe_gap * 2).min(LONGEST_DROP_RISK_GAP_MS);
            }
            sickness.risky_probe_at = now + sickness.risky_probe_gap;
        }
    }
}
