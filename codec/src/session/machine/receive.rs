//! The way in: framing, the state table, and the requests that a session answers by itself.

use super::{Machine, Phase};
use crate::pdu::{BindState, PduBuf, Sender, command, key, status};
use crate::session::{BindKind, CloseReason, Credentials, Direction, Event, Notice, State, Ticket, Timer};

impl Machine {
    pub(crate) fn receive(&mut self, bytes: &[u8]) {
        if self.state() == State::Closed {
            return;
        }
        self.framer.push(bytes);
        // PDUs that follow a bind stay in the framer until the bind is answered.
        while !matches!(self.phase, Phase::Closed | Phase::BindReceived(..)) {
            match self.framer.next_pdu() {
                Ok(Some(pdu)) => self.receive_pdu(PduBuf::from_bytes(pdu)),
                Ok(None) => break,
                Err(error) => {
                    // The next PDU's start cannot be found, so the connection is beyond saving.
                    self.send_empty_response(command::GENERIC_NACK, 0, status::ESME_RINVCMDLEN);
                    self.close(CloseReason::NotSmpp(error));
                }
            }
        }
    }

    fn receive_pdu(&mut self, pdu: PduBuf) {
        self.record(Direction::Received, pdu.as_bytes());
        self.last_heard_at = self.clock.now();
        self.unanswered_gaps = 0;
        if self.kind.is_some() {
            self.timers.set(Timer::Inactivity, self.clock.after(self.config.longest_silence_ms()));
        }

        let (command_id, sequence_number) = (pdu.as_pdu().command_id(), pdu.as_pdu().sequence_number());
        if !command::is_response(command_id) {
            return self.receive_request(pdu);
        }
        match self.match_response(pdu) {
            None => {}
            Some(nack) if command_id == command::GENERIC_NACK => self.match_unnumbered_nack(nack),
            Some(_) if command::by_id(command_id).is_some() => {
                self.notice(Notice::StrayResponse { command_id, sequence_number });
            }
            Some(unknown) => self.reject(&unknown, command::GENERIC_NACK, status::ESME_RINVCMDID),
        }
    }

    fn receive_request(&mut self, request: PduBuf) {
        let pdu = request.as_pdu();
        let (command_id, sequence_number) = (pdu.command_id(), pdu.sequence_number());
        if let Some((response_id, status)) = self.reason_to_reject(&request) {
            return self.reject(&request, response_id, status);
        }
        if let Some(kind) = BindKind::from_command_id(command_id) {
            let credentials = Credentials::read(pdu);
            self.events.push_back(Event::BindRequested { kind, credentials, pdu: request.clone() });
            self.phase = Phase::BindReceived(kind, request);
            return;
        }
        match command_id {
            command::ENQUIRE_LINK => self.send_empty_response(command::ENQUIRE_LINK_RESP, sequence_number, 0),
            command::UNBIND => self.receive_unbind(sequence_number),
            command::OUTBIND => self.receive_outbind(&request),
            command::ALERT_NOTIFICATION => self.events.push_back(Event::Alert(request)),
            _ => {
                let ticket =
                    Ticket { serial: self.tickets_issued, at: self.clock.now(), command_id, sequence_number };
                self.tickets_issued += 1;
                self.tickets.push_back(ticket);
                self.events.push_back(Event::Request { ticket, pdu: request });
            }
        }
    }

    /// The response and status with which a request must be turned down, if it must.
    fn reason_to_reject(&self, request: &PduBuf) -> Option<(u32, u32)> {
        let pdu = request.as_pdu();
        let (peer, busy) = match self.side {
            Sender::Esme => (Sender::Smsc, self.config.retry_status),
            Sender::Smsc => (Sender::Esme, status::ESME_RTHROTTLED),
        };
        let peer_may_ever_send = |command: &&command::Command| {
            command.allowed(BindState::Open, peer) || command.allowed(BindState::Transceiver, peer)
        };
        let Some(command) = pdu.command().filter(peer_may_ever_send) else {
            return Some((command::GENERIC_NACK, status::ESME_RINVCMDID));
        };
        if !pdu.has_mandatory_fields() {
            return Some((command::GENERIC_NACK, status::ESME_RINVCMDLEN));
        }
        let status =
            if !command.allowed_in(self.version, self.kind.map_or(BindState::Open, BindKind::state), peer) {
                match BindKind::from_command_id(command.id) {
                    Some(_) => status::ESME_RALYBND,
                    None => status::ESME_RINVBNDSTS,
                }
            } else if [command::ENQUIRE_LINK, command::UNBIND, command::ALERT_NOTIFICATION]
                .contains(&command.id)
            {
                return None;
            } else if matches!(self.phase, Phase::Draining { peers_unbind: Some(_), .. }) {
                status::ESME_RINVBNDSTS
            } else if self.tickets.len() >= self.config.max_unanswered.max(1) {
                busy
            } else {
                return None;
            };
        Some((command::response_to(command.id).unwrap_or(command::GENERIC_NACK), status))
    }

    fn reject(&mut self, request: &PduBuf, response_id: u32, status: u32) {
        let request = request.as_pdu();
        self.send_empty_response(response_id, request.sequence_number(), status);
        self.notice(Notice::Rejected { command_id: request.command_id(), status });
    }

    fn receive_unbind(&mut self, sequence_number: u32) {
        match self.phase {
            Phase::Bound => self.start_drain(Some(sequence_number)),
            Phase::Draining { peers_unbind: Some(_), .. } => {}
            // Both ends chose to unbind at once.
            _ => {
                self.send_empty_response(command::UNBIND_RESP, sequence_number, 0);
                self.close(CloseReason::Unbound);
            }
        }
    }

    /// An outbind that crosses our own bind asks for what is happening anyway.
    fn receive_outbind(&mut self, outbind: &PduBuf) {
        let Phase::AwaitingOutbind { expected, bind } = &self.phase else { return };
        let offered = Credentials::read(outbind.as_pdu());
        if offered.same_account(expected) {
            self.start_bind(BindKind::Receiver, bind.clone());
        } else {
            self.close(CloseReason::OutbindRefused { system_id: offered.system_id });
        }
    }

    /// Answers the bind that awaits a verdict, and reads on.
    pub(crate) fn answer_bind(&mut self, system_id: &str, status: u32) {
        let Phase::BindReceived(kind, bind) = &self.phase else { return };
        let (kind, bind) = (*kind, bind.as_pdu());
        let (peer, sequence_number) = (Credentials::read(bind).system_id, bind.sequence_number());
        let mut response = PduBuf::response(bind, status);
        if status != status::ESME_ROK {
            self.send_response(response, sequence_number);
            return self.close(CloseReason::BindRefused(status));
        }
        // A name that cannot be written leaves the field empty, which every client accepts.
        let _ = response.set_field(key::SYSTEM_ID, system_id);
        let peers_version = bind.get(key::INTERFACE_VERSION);
        // Clients older than 3.4 know no TLVs.
        if peers_version >= Some(0x34) {
            let _ = response.set_field(key::SC_INTERFACE_VERSION, self.config.version.interface_version());
        }
        self.send_response(response, sequence_number);
        self.become_bound(kind, peer, peers_version);
        self.receive(&[]);
    }
}
