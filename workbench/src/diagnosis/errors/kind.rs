//! A kind of trouble: the wordings that show it, and what to say about it.

use smpp_workbench::finding::Rule;

use super::place::Place;
use super::rules;
use crate::diagnosis::{Cause, Party};

pub(super) const HEX: &str = "The hex of that PDU would settle it.";

/// How near a trouble is to the root. Of several in one log, the earliest stage is the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    /// The library refused to send something, or the other end is no SMSC.
    Setup,
    Bind,
    /// A PDU arrived and could not be read.
    Reading,
    Refusal,
    Connecting,
    Waiting,
    /// It need not end the session, and often follows from something else.
    Aside,
    Closing,
    /// The session is down, for a reason that stands elsewhere.
    Down,
    Harmless,
}

pub(super) struct Kind {
    pub rule: Rule,
    pub stage: Stage,
    pub party: Party,
    /// See [`Wording`](super::scan::Wording) and [`Weight`](super::scan::Weight).
    pub wordings: &'static str,
    pub cause: &'static str,
    pub remedy: &'static str,
    /// What would settle it. Empty if the wording leaves no doubt.
    pub settle: &'static str,
    /// Sharpens the cause with what the line gives. `None` from it withdraws the cause.
    pub detail: fn(&Place, &mut Cause) -> Option<()>,
}

impl Kind {
    /// The fields that most kinds share.
    pub const PLAIN: Self = Self {
        rule: rules::VALUE,
        stage: Stage::Setup,
        party: Party::Sender,
        wordings: "",
        cause: "",
        remedy: "",
        settle: "",
        detail: |_, _| Some(()),
    };

    pub fn is_about_network(&self) -> bool {
        [rules::UNREACHABLE.code, rules::CLOSED.code, rules::TLS.code].contains(&self.rule.code)
    }

    #[inline(never)]
    pub fn cause_at(&self, place: &Place) -> Option<Cause> {
        let finding = self.rule.at(place.range.clone(), self.cause);
        let mut cause = Cause::certain(finding, place.evidence(), self.party, self.remedy);
        if !self.settle.is_empty() {
            cause = cause.settled_by(self.settle);
        }
        (self.detail)(place, &mut cause).map(|()| cause)
    }
}

/// Replaces a cause's sentence and its remedy.
#[inline(never)]
pub(super) fn say(cause: &mut Cause, message: &str, remedy: &str) {
    message.clone_into(&mut cause.finding.message);
    remedy.clone_into(&mut cause.remedy);
}
