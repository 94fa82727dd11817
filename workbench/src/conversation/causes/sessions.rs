//! Why a session was dropped or never began, and whom it was with.

use std::collections::HashMap;

use smpp_workbench::Severity;
use smpp_workbench::pdu::{BindState, Sender, command, key};

use super::refusals::RETYPE;
use super::sentence;
use crate::conversation::tally::BIND;
use crate::conversation::{Conversation, Statement, was_accepted};
use crate::diagnosis::{Cause, Party};

/// Providers ask for an enquire_link every 30 to 60 seconds, so none drops a session sooner, in microseconds.
const SHORTEST_IDLE_LIMIT: u64 = 29_000_000;

/// What simulators put in the system_id of their bind response, in lower case.
const SIMULATORS: &[&str] = &["smppsim", "smscsim", "simulator", "melroselabssmsc"];

/// One connection since its last bind. The numbers are indexes of PDUs.
#[derive(Clone, Copy, Default)]
struct Session {
    is_bound: bool,
    /// The last request that was answered.
    last_exchange: Option<usize>,
    /// The wait from that to the next request, which got no response or ended the session.
    silence: Option<u64>,
    sends_keep_alives: bool,
    ignored_keep_alive: Option<usize>,
}

impl Conversation {
    pub(super) fn sessions(&self, statements: &mut Vec<Statement>) {
        statements.extend(self.dropped_when_idle().or_else(|| self.unbound_by_smsc()));
        statements.extend(self.unanswered_bind_with_stray());
        statements.extend(self.simulator());
    }

    fn simulator(&self) -> Option<Statement> {
        self.requests(BIND)?.accepted.iter().find_map(|&response| {
            let name = self.pdu(response as usize).get(key::SYSTEM_ID)?;
            let lower = name.to_ascii_lowercase();
            let is_known = lower == crate::practice::SYSTEM_ID || SIMULATORS.iter().any(|word| lower.contains(word));
            let mut cause = is_known.then(|| {
                Cause::certain(
                    sentence(Severity::Note, "The peer is a simulator, so no message will reach a phone, whatever its receipts say."),
                    format!("it calls itself {} in its bind response", name.escape_debug()),
                    Party::Sender,
                    "To send real messages, use a provider's host and account.",
                )
            })?;
            cause.pdu = Some(response as usize);
            Some(Statement::cause(cause, "bind"))
        })
    }

    fn unbound_by_smsc(&self) -> Option<Statement> {
        let unbinds = self.requests("unbind")?;
        let mut all = self.requests_of(&unbinds.accepted).chain(self.requests_of(&unbinds.unanswered));
        let unbind = all.find(|&unbind| self.sender(unbind) == Some(Sender::Smsc))?;
        let mut cause = Cause::certain(
            sentence(Severity::Note, "The SMSC ended the session, and SMPP has no way for it to say why."),
            format!("it sent the unbind in PDU {}", unbind + 1),
            Party::Provider,
            "Only the provider's log has the reason, such as maintenance. A client should wait and bind again.",
        );
        cause.pdu = Some(unbind);
        Some(Statement::cause(cause, "unbind"))
    }

    /// Some SMSCs answer a wrong password by closing the connection.
    fn unanswered_bind_with_stray(&self) -> Option<Statement> {
        self.requests(BIND)?.unanswered.iter().find_map(|&bind| {
            let finding = sentence(Severity::Warning, self.stray_in_credentials(bind as usize)?);
            let mut cause = Cause::certain(finding, "the bind's octets show it", Party::Sender, RETYPE);
            cause.pdu = Some(bind as usize);
            Some(Statement::cause(cause.settled_by("Binding without it would settle it."), "bind"))
        })
    }

    /// A drop shows as the SMSC's unbind, or as a new bind of the same account where no unbind was.
    #[inline(never)]
    fn dropped_when_idle(&self) -> Option<Statement> {
        let mut sessions = vec![Session::default(); self.import.connections().len()];
        let mut last_use = vec![0; sessions.len()];
        self.import
            .entries()
            .iter()
            .enumerate()
            .for_each(|(index, entry)| last_use[entry.connection] = index);
        let mut connection_of_bind = HashMap::new();
        for (index, entry) in self.import.entries().iter().enumerate() {
            let (pdu, sender) = (self.import.pdu(entry), self.sender(index));
            if pdu.is_response() {
                continue;
            }
            let is_bind = BindState::after(pdu.command_id()).is_some();
            let ended = match pdu.command_id() {
                _ if is_bind => connection_of_bind
                    .insert((pdu.command_id(), pdu.get_octets(key::SYSTEM_ID)), entry.connection)
                    .filter(|&earlier| earlier == entry.connection || last_use[earlier] < index),
                command::UNBIND if sender == Some(Sender::Smsc) => Some(entry.connection),
                _ => None,
            };
            if let Some(statement) = ended.and_then(|ended| self.lack_of_keep_alives(sessions[ended], index))
            {
                return Some(statement);
            }

            let session = &mut sessions[entry.connection];
            if is_bind || pdu.command_id() == command::UNBIND {
                *session = Session {
                    is_bound: is_bind && was_accepted(&self.import, &self.facts, index),
                    ..Session::default()
                };
            }
            let is_keep_alive = pdu.command_id() == command::ENQUIRE_LINK;
            if self.partner(index).is_some() {
                (session.last_exchange, session.silence, session.ignored_keep_alive) =
                    (Some(index), None, None);
                session.sends_keep_alives |= is_keep_alive;
            } else if is_keep_alive && sender == Some(Sender::Smsc) {
                session.ignored_keep_alive = Some(index);
            } else {
                session.sends_keep_alives |= is_keep_alive;
                session.silence = session.silence.or(self.silence_until(*session, index));
            }
        }
        None
    }

    fn silence_until(&self, session: Session, index: usize) -> Option<u64> {
        self.entry(index)?.time?.micros.checked_sub(self.entry(session.last_exchange?)?.time?.micros)
    }

    fn lack_of_keep_alives(&self, session: Session, end: usize) -> Option<Statement> {
        let ending = if self.pdu(end).command_id() == command::UNBIND {
            "the SMSC unbinds"
        } else {
            "the client binds again"
        };
        let silence = session.silence.or(self.silence_until(session, end));
        let (text, evidence, remedy) = match (session.ignored_keep_alive, silence) {
            _ if !session.is_bound => return None,
            (Some(ignored), _) => (
                "The session was probably dropped because the client did not answer the SMSC's keep-alive.",
                format!("the enquire_link in PDU {} has no response, and then {ending}", ignored + 1),
                "Keep reading the connection, and answer each enquire_link at once.",
            ),
            (None, Some(silence @ SHORTEST_IDLE_LIMIT..)) if !session.sends_keep_alives => (
                "The session was probably dropped for lack of keep-alives.",
                format!(
                    "it is idle for {} seconds with no enquire_link, and then {ending}",
                    silence / 1_000_000
                ),
                "Send an enquire_link every 30 seconds, or as often as the provider asks.",
            ),
            _ => return None,
        };
        let mut cause = Cause::certain(sentence(Severity::Warning, text), evidence, Party::Sender, remedy)
            .settled_by("The provider's log would say why the session ended.");
        cause.pdu = Some(end);
        Some(Statement::cause(cause, ""))
    }
}
