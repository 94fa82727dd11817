//! A row of `messages`, as far as the hub needs it. The columns are explained in the migrations.

use rusqlite::Row;
use rusqlite::types::{FromSql, FromSqlError, FromSqlResult, ValueRef};
use smpp_workbench::message::{self, ReportSource, StateReport};
use smpp_workbench::pdu::{MessageState, Pdu, key};

use super::{Result, Store};
use crate::routing;

/// A query for [`Message`]s, given what follows `FROM messages`.
macro_rules! select_messages {
    ($rest:literal) => {
        concat!(
            "SELECT id, client, link, pdu, received_at, expires_at, state, lane, long_id, part, throttles, doubts,
                    carrier, provider, provider_id, outcome, err, done_at, accepted_at, turn, sent_at,
                    cancelled, has_short_id, drops, tied, refused_by, told_of_part FROM messages ",
            $rest
        )
    };
}
pub(crate) use select_messages;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Queued,
    Held,
    Sending,
    Accepted,
    Done,
}

impl FromSql for Stage {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        match value.as_str()? {
            "queued" => Ok(Self::Queued),
            "held" => Ok(Self::Held),
            "sending" => Ok(Self::Sending),
            "accepted" => Ok(Self::Accepted),
            "done" => Ok(Self::Done),
            _ => Err(FromSqlError::InvalidType),
        }
    }
}

pub struct Message {
    pub id: i64,
    pub client: String,
    pub connection: u64,
    pub pdu: Vec<u8>,
    pub received_at: u64,
    pub expires_at: u64,
    pub stage: Stage,
    /// The providers that may take it. See [`crate::routing::lane`].
    pub lane: String,
    pub long_id: Option<i64>,
    pub part: Option<u8>,
    pub throttles: u32,
    pub lost_responses: u32,
    /// The message whose `submit_sm` carried it: itself, or the first of the parts that were joined.
    pub sent_in: Option<i64>,
    pub provider: Option<String>,
    pub provider_id: Option<String>,
    pub outcome: Option<MessageState>,
    pub err: Option<String>,
    pub done_at: Option<u64>,
    pub accepted_at: Option<u64>,
    /// Its place in the queue. For a message that was delayed, also the earliest time to send it.
    pub turn: u64,
    pub sent_at: Option<u64>,
    /// Its outcome rests on a cancel alone.
    cancelled: bool,
    pub(super) has_short_id: bool,
    /// How many of its lost responses went with the end of a connection.
    pub drops: u32,
    /// `provider` has left a copy unanswered, so the message takes no other route.
    pub is_tied: bool,
    /// The providers that have refused it for reasons of their own, written like a lane.
    pub refused_by: Option<String>,
    /// Its receipt has reported the failure of another part, and no other receipt may follow.
    pub has_told_of_part: bool,
}

impl TryFrom<&Row<'_>> for Message {
    type Error = rusqlite::Error;

    fn try_from(row: &Row<'_>) -> Result<Self> {
        Ok(Self {
            id: row.get(0)?,
            client: row.get(1)?,
            connection: row.get(2)?,
            pdu: row.get(3)?,
            received_at: row.get(4)?,
            expires_at: row.get(5)?,
            stage: row.get(6)?,
            lane: row.get(7)?,
            long_id: row.get(8)?,
            part: row.get(9)?,
            throttles: row.get(10)?,
            lost_responses: row.get(11)?,
            sent_in: row.get(12)?,
            provider: row.get(13)?,
            provider_id: row.get(14)?,
            outcome: row.get::<_, Option<u8>>(15)?.and_then(MessageState::from_code),
            err: row.get(16)?,
            done_at: row.get(17)?,
            accepted_at: row.get(18)?,
            turn: row.get(19)?,
            sent_at: row.get(20)?,
            cancelled: row.get(21)?,
            has_short_id: row.get(22)?,
            drops: row.get(23)?,
            is_tied: row.get(24)?,
            refused_by: row.get(25)?,
            has_told_of_part: row.get(26)?,
        })
    }
}

impl Message {
    pub fn submit(&self) -> Pdu<'_> {
        Pdu::new(&self.pdu)
    }

    pub fn registered_delivery(&self) -> u32 {
        self.submit().get(key::REGISTERED_DELIVERY).unwrap_or(0)
    }

    pub fn wants_receipts(&self) -> bool {
        wants_receipts(self.submit())
    }

    /// The report that its stored state stands for.
    pub fn standing_report(&self) -> Option<StateReport> {
        let source = if self.cancelled { ReportSource::Cancel } else { ReportSource::Receipt };
        Some(StateReport { source, state: Some(self.outcome?), intermediate: self.stage != Stage::Done })
    }

    /// Its final state, unless that is a success.
    pub fn failure(&self) -> Option<MessageState> {
        let is_success = |state| matches!(state, MessageState::Delivered | MessageState::Accepted);
        self.outcome.filter(|&state| self.stage == Stage::Done && !is_success(state))
    }

    pub fn was_refused_by(&self, provider: &str) -> bool {
        self.refused_by.as_deref().is_some_and(|names| routing::providers_of(names).any(|it| it == provider))
    }

    /// Whether it counts towards its client's `max_queued`.
    pub fn is_waiting(&self) -> bool {
        matches!(self.stage, Stage::Queued | Stage::Held | Stage::Sending)
    }
}

pub fn wants_receipts(submit: Pdu) -> bool {
    let asked = submit.get(key::REGISTERED_DELIVERY).unwrap_or(0);
    MessageState::ALL.into_iter().any(|state| smpp_workbench::receipt::is_wanted(asked, state))
}

/// The value of the `phone` columns for this submit.
pub fn phone_key(submit: Pdu) -> Option<u32> {
    message::phone_key(submit.get_octets(key::DESTINATION_ADDR)?)
}

impl Store {
    pub fn message(&self, id: i64) -> Result<Option<Message>> {
        self.first(select_messages!("WHERE id = ?"), [id])
    }

    pub fn parts(&self, long_id: i64) -> Result<Vec<Message>> {
        self.rows(select_messages!("WHERE long_id = ? ORDER BY part, id"), [long_id])
    }

    /// Whether the provider has since given this message's id to another. If both were in flight together, either
    /// may have been the later, for responses come in any order.
    pub fn is_id_reused(&self, id: i64) -> Result<bool> {
        let sql = "SELECT EXISTS (
            SELECT 1 FROM messages own JOIN messages later USING (provider_key, provider, provider_id)
            WHERE own.id = ? AND later.carrier != own.carrier
            AND (later.accepted_at > own.sent_at OR later.sent_at >= own.sent_at))";
        Ok(self.count(sql, [id])? > 0)
    }

    /// The message, and any that were joined with it.
    pub fn sent_with(&self, message: Message) -> Result<Vec<Message>> {
        let (Some(long_id), Some(_)) = (message.long_id, message.sent_in) else { return Ok(vec![message]) };
        self.rows(
            select_messages!("WHERE long_id = ? AND carrier = ? ORDER BY part, id"),
            (long_id, message.sent_in),
        )
    }
}
