//! Who sent each PDU, and whether the state table let them.

use super::{Facts, was_accepted};
use smpp_workbench::import::{Direction, Import};
use smpp_workbench::pdu::values::ESM_RECEIPT;
use smpp_workbench::pdu::{BindState, Command, Pdu, Sender, Version, command, key, status};

#[derive(Clone, Copy)]
pub enum StateViolation {
    WrongState(BindState),
    WrongSender,
}

fn other(sender: Sender) -> Sender {
    if sender == Sender::Esme { Sender::Smsc } else { Sender::Esme }
}

/// Returns, for each connection, the direction in which its ESME sends.
#[inline(never)]
pub fn assign_senders(import: &Import, facts: &mut [Facts]) -> Vec<Option<Direction>> {
    let mut votes = vec![0i64; import.connections().len()];
    for entry in import.entries() {
        let pdu = import.pdu(entry);
        let (Some(sender), Some(direction)) = (pdu.command().and_then(Command::sender), entry.direction)
        else {
            continue;
        };
        // A bind says who is who, whatever else is sent the wrong way.
        let weight = if BindState::after(pdu.command_id()).is_some() { 1 << 32 } else { 1 };
        votes[entry.connection] +=
            if (sender == Sender::Esme) == (direction == Direction::Forward) { weight } else { -weight };
    }
    let direction =
        |vote: i64| (vote != 0).then_some(if vote > 0 { Direction::Forward } else { Direction::Back });
    let esme_directions: Vec<_> = votes.into_iter().map(direction).collect();

    for (index, entry) in import.entries().iter().enumerate() {
        let pdu = import.pdu(entry);
        let by_command = pdu.command().and_then(Command::sender);
        let by_direction = entry.direction.zip(esme_directions[entry.connection]);
        let by_direction =
            by_direction.map(|(own, esme)| if own == esme { Sender::Esme } else { Sender::Smsc });
        let by_request =
            || facts[facts[index].partner.filter(|_| pdu.is_response())? as usize].sender.map(other);
        let as_receipt =
            || pdu.get(key::ESM_CLASS).filter(|class| class & ESM_RECEIPT != 0).map(|_| Sender::Smsc);
        facts[index].sender = match import.connections()[entry.connection].captured {
            true => by_direction.or(by_command),
            false => by_command.or(by_direction).or_else(by_request).or_else(as_receipt),
        };
    }
    esme_directions
}

/// One connection, or the sessions that a log mixes under one name.
#[derive(Clone, Default)]
struct SessionState {
    /// `None` where the input does not show it.
    state: Option<BindState>,
    /// Whether a session is under way whose bind the input does not show.
    has_unseen_session: bool,
    sessions: u32,
    /// What the SMSC announced in answer to a bind.
    smsc_version: Option<Version>,
    was_unbound: bool,
    /// Requests that went unaccepted before the first bind.
    early: Vec<usize>,
}

#[inline(never)]
pub fn follow(import: &Import, version: Version, esme_directions: &[Option<Direction>], facts: &mut [Facts]) {
    let opening = |from_start: bool| SessionState {
        state: from_start.then_some(BindState::Open),
        ..SessionState::default()
    };
    let mut states: Vec<SessionState> =
        import.connections().iter().map(|connection| opening(connection.from_start)).collect();
    for (index, entry) in import.entries().iter().enumerate() {
        let (pdu, known) = (import.pdu(entry), &mut states[entry.connection]);
        let captured = import.connections()[entry.connection].captured;
        let Some(command) = pdu.command() else { continue };
        let is_bind = BindState::after(command.id).is_some();
        if !command.is_response() {
            if is_bind && known.state.is_none() && !known.has_unseen_session {
                known.early.drain(..).for_each(|early| {
                    facts[early].state_violation = Some(StateViolation::WrongState(BindState::Open))
                });
                known.state = Some(BindState::Open);
            }
            let sender = facts[index].sender.unwrap_or(Sender::Esme);
            let knows_ends = captured && esme_directions[entry.connection].is_some();
            // Only SMPP 5.0 asks who sent a data_sm, and a paste may not tell.
            let version = facts[index]
                .sender
                .map_or(Version::V34, |_| known.smsc_version.unwrap_or(version).min(version));
            // Only a bound session gets as far as being throttled.
            let shows_session = || {
                let response =
                    facts[index].partner.map(|response| import.pdu(&import.entries()[response as usize]));
                !command.allowed(BindState::Open, sender)
                    && (was_accepted(import, facts, index)
                        || response
                            .is_some_and(|response| response.command_status() == status::ESME_RTHROTTLED))
            };
            match known.state {
                _ if knows_ends && command.sender().is_some_and(|only| only != sender) => {
                    facts[index].state_violation = Some(StateViolation::WrongSender)
                }
                // In a log, a second bind is a second connection.
                _ if !captured && (is_bind || command.id == command::OUTBIND) => {}
                // A log may hold a session that was bound before it starts, beside a bind that is refused.
                Some(BindState::Open)
                    if !captured && known.sessions == 0 && !known.was_unbound && shows_session() =>
                {
                    (known.state, known.has_unseen_session) = (None, true)
                }
                Some(state) if !command.allowed_in(version, state, sender) => {
                    facts[index].state_violation = Some(StateViolation::WrongState(state))
                }
                None if !command.allowed(BindState::Open, sender) => match shows_session() {
                    true => known.has_unseen_session = true,
                    false => known.early.push(index),
                },
                _ => {}
            }
        }
        advance(known, pdu, facts[index].partner.is_some(), captured);
    }
}

fn advance(known: &mut SessionState, pdu: Pdu, is_paired: bool, captured: bool) {
    // Where only one side was logged, a request has to stand for its response.
    let takes_effect = if pdu.is_response() { pdu.command_status() == 0 } else { !is_paired };
    if !takes_effect {
        return;
    }
    if let Some(bound) = BindState::after(pdu.command_id()) {
        known.sessions += 1;
        known.smsc_version = pdu.get(key::SC_INTERFACE_VERSION).map(Version::from_interface_version);
        known.state = match known.state {
            _ if captured => Some(bound),
            _ if known.has_unseen_session => None,
            Some(earlier) if earlier != BindState::Open && earlier != bound => Some(BindState::Transceiver),
            _ => Some(bound),
        };
    } else if matches!(pdu.command_id(), command::UNBIND | command::UNBIND_RESP) {
        known.was_unbound = true;
        known.sessions = known.sessions.saturating_sub(1);
        if captured || (known.sessions == 0 && !known.has_unseen_session) {
            known.state = Some(BindState::Open);
        }
    }
}
