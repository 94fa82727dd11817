//! `submit_sm`, `submit_multi` and `data_sm`: how a message is refused or taken in.

use super::store::{Message, MessageId, Step};
use super::{Answer, Reach, Receipts, Request, Smsc, Status, Switches, int, octets};
use smpp_workbench::message::DeliveryTimes;
use smpp_workbench::pdu::values::ESM_MODE;
use smpp_workbench::pdu::{Destination, Group, MessageState, Pdu, PduBuf, command, key, status, tlv};

/// From the response to the phone.
pub(super) const TRANSIT_MS: u64 = 600;
/// The most that any command has room for.
const MAX_ADDRESS: usize = 64;
const DELAY_MS: u64 = 5_000;
const REVERSE_MS: u64 = 1_000;
const OUT_OF_REACH_MS: u64 = 10_000;

/// Bits 1 and 0 of `esm_class`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Stored,
    Datagram,
    Transaction,
}

impl Mode {
    pub fn of(pdu: Pdu) -> Self {
        match int(pdu, key::ESM_CLASS) & ESM_MODE {
            1 => Self::Datagram,
            2 => Self::Transaction,
            _ => Self::Stored,
        }
    }
}

pub(super) fn times(pdu: Pdu, now: u64) -> Result<DeliveryTimes, Status> {
    DeliveryTimes::of(pdu, now).map_err(|error| error.status())
}

fn is_phone_number(address: &[u8]) -> bool {
    let digits = address.strip_prefix(b"+").unwrap_or(address);
    (3..=MAX_ADDRESS).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit)
}

/// What a `submit_multi` means for one of its destinations. This SMSC keeps no distribution lists.
fn single(multi: Pdu, destination: &Destination) -> Result<PduBuf, Status> {
    let Destination::Address { ton, npi, address } = destination else { return Err(status::ESME_RINVDLNAME) };
    // Of the TLVs only those that the phone reads are copied, so that the work per destination is bounded.
    let carried =
        [tlv::MESSAGE_PAYLOAD, tlv::SAR_MSG_REF_NUM, tlv::SAR_TOTAL_SEGMENTS, tlv::SAR_SEGMENT_SEQNUM];
    let mandatory = multi.fields().take_while(|field| field.tag.is_none());
    let mut fields = mandatory.chain(carried.into_iter().filter_map(|tag| multi.tlv(tag)));
    let copy = fields.try_fold(PduBuf::new(command::SUBMIT_SM), |submit, field| match field.spec.group {
        Group::Header | Group::Destination | Group::Unparsed => Ok(submit),
        _ if field.spec.kind.is_derived() => Ok(submit),
        _ => submit.with(field.spec.name, field.value),
    });
    (copy.and_then(|submit| submit.with_field(key::DEST_ADDR_TON, *ton)))
        .and_then(|submit| submit.with_field(key::DEST_ADDR_NPI, *npi))
        .and_then(|submit| submit.with_field(key::DESTINATION_ADDR, address))
        .map_err(|_| status::ESME_RSUBMITFAIL)
}

impl Smsc {
    pub(super) fn submit(&mut self, request: Request) -> Result<(), Status> {
        let Request { id, pdu, now, .. } = request;
        let multi = pdu.command_id() == command::SUBMIT_MULTI;
        let switches = if multi { self.switches } else { self.steering(pdu) };
        let connection = self.connection(id).ok_or(status::ESME_RSYSERR)?;
        let dialect = connection.dialect;
        let mut respond_at = match switches.answer {
            Answer::Refuse(status) => return Err(status),
            Answer::Throttle if connection.is_throttled(now) => return Err(status::ESME_RTHROTTLED),
            Answer::Drop => {
                self.hang_up(id, now);
                return Ok(());
            }
            _ if switches.answer == Answer::FallSilent || connection.silent => {
                self.flush(id);
                self.connection(id).into_iter().for_each(|connection| connection.silent = true);
                return Err(status::ESME_RSYSERR);
            }
            Answer::Delay => now.saturating_add(DELAY_MS),
            Answer::Reverse => {
                if connection.reverse_at <= now {
                    connection.reverse_at = now.saturating_add(REVERSE_MS);
                }
                connection.reverse_at
            }
            _ => now,
        };

        switches.provider.vet(pdu, now)?;
        let copies = if multi { int(pdu, key::NUMBER_OF_DESTS) as usize } else { 1 };
        if copies == 0 {
            return Err(status::ESME_RINVNUMDESTS);
        } else if !self.store.has_room(copies, pdu.bytes().len()) {
            return Err(status::ESME_RMSGQFUL);
        } else if Mode::of(pdu) == Mode::Transaction && pdu.command_id() != command::DATA_SM {
            return Err(status::ESME_RINVESMCLASS);
        }
        times(pdu, now)?;

        let message_id = self.store.new_id(switches.ids, dialect, now);
        let mut due = respond_at.saturating_add(TRANSIT_MS);
        if switches.receipts == Receipts::BeforeResponse {
            (due, respond_at) = (respond_at, due);
        }
        let accepted =
            request.response(status::ESME_ROK).with_field(key::MESSAGE_ID, message_id.in_response().as_str());
        let mut response = accepted.map_err(|_| status::ESME_RSYSERR)?;
        if multi {
            response
                .set_failures(&self.admit_each(request, message_id, due))
                .map_err(|_| status::ESME_RSYSERR)?;
        } else {
            let message = self.admit(request, PduBuf::from_bytes(pdu.bytes().to_vec()), message_id, due)?;
            if Mode::of(pdu) == Mode::Transaction {
                respond_at = respond_at.max(due);
                response = self.transact(message, response);
            } else {
                self.store.insert(message);
            }
        }

        if switches.answer != Answer::Never {
            self.respond(request, response, respond_at);
        }
        if (switches.answer == Answer::Unbind || switches.receipts == Receipts::ByOutbind)
            && let Some(connection) = self.connection(id)
        {
            connection.session.unbind(now);
        }
        Ok(())
    }

    pub(super) fn steering(&self, submit: Pdu) -> Switches {
        self.switches.steered_by(octets(submit, key::DESTINATION_ADDR))
    }

    /// Stores what it can of a `submit_multi`, and returns the rest.
    fn admit_each(&mut self, request: Request, id: MessageId, due: u64) -> Vec<(Destination, Status)> {
        let mut failures = Vec::new();
        for destination in request.pdu.destinations() {
            match single(request.pdu, &destination).and_then(|submit| self.admit(request, submit, id, due)) {
                Ok(message) => self.store.insert(message),
                Err(status) => failures.push((destination, status)),
            }
        }
        failures
    }

    fn admit(
        &mut self,
        request: Request,
        submit: PduBuf,
        id: MessageId,
        due: u64,
    ) -> Result<Message, Status> {
        let (pdu, now) = (submit.as_pdu(), request.now);
        let switches = self.steering(pdu);
        if let Answer::Refuse(status) = switches.answer {
            return Err(status);
        } else if !is_phone_number(octets(pdu, key::DESTINATION_ADDR)) {
            return Err(status::ESME_RINVDSTADR);
        } else if octets(pdu, key::SOURCE_ADDR).len() > MAX_ADDRESS {
            return Err(status::ESME_RINVSRCADR);
        }
        let route = self.route_to(request.id).ok_or(status::ESME_RSYSERR)?;
        if int(pdu, key::REPLACE_IF_PRESENT_FLAG) == 1 {
            self.supersede(pdu, &route.account, now);
        }
        let times = times(pdu, now)?;
        let due = due.max(times.schedule.unwrap_or(0));
        let kept_ms = switches
            .provider
            .profile()
            .retention_hours
            .map_or(u64::MAX, |hours| u64::from(hours) * 3_600_000);
        let expires_at =
            times.expiry_or(due, switches.provider.validity_ms()).min(due.saturating_add(kept_ms));
        let phone_back_at = match switches.reach {
            Reach::BackSoon => now.saturating_add(OUT_OF_REACH_MS),
            // The switch is read again at each attempt; a number's phone stays off.
            Reach::Off if self.switches.reach != Reach::Off => u64::MAX,
            _ => 0,
        };
        let step =
            if switches.outcome == MessageState::Enroute { Step::ReportEnroute } else { Step::Deliver };
        let due = due.min(expires_at);
        Ok(Message {
            id,
            pdu: submit,
            route,
            switches,
            step,
            submitted_at: now,
            due,
            expires_at,
            phone_back_at,
        })
    }
}
