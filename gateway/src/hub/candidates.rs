//! Finds in the database what a receipt could be about, and asks the codec's [`Matcher`] which of it fits.

use smpp_workbench::message::{
    Addresses, Candidate, Claim, Known, Match, Matcher, PhoneFit, Policy, Submit, Unanswered,
};
use smpp_workbench::pdu::Pdu;

use super::batch::Batch;
use crate::config::Provider;
use crate::store::{Message, ProviderHabits, Result, phone_key, select_messages};

/// How many messages with one id, and how many lost submits, are looked at. They are the latest.
const MAX_ROWS: usize = 1000;
/// For this long, a lost submit holds back the receipts that fit it as well as they fit another message. If the
/// provider never took it, those receipts are withheld in vain, so the time is short.
const LOST_SUBMIT_COUNTS_MS: u64 = 60 * 60_000;
/// The matcher takes each new connection for a possible restart of the provider. That would cost receipts after every
/// reconnect, so the gateway goes by the reuse that it has seen, and gives fixed numbers: all parts of a long message
/// may have one id, and a rival counts where it fits better or has `may_share_id`.
const CANDIDATE_CONNECTION: u64 = 1;
const RIVAL_CONNECTION: u64 = 0;

/// Whose a receipt is.
pub enum Owner {
    /// One message, or the parts of a long one that have the same id.
    Messages(Vec<Message>),
    /// Parts with one id were all given the first final receipt. This one differs, and replaces it for one part.
    OnePart(Vec<Message>),
    /// It may be about a submit whose response is still due.
    NotYetKnown,
    Ambiguous,
    Nobody,
}

/// A `submit_sm` whose id is not known.
struct Rival {
    message: i64,
    long_id: Option<i64>,
    client: String,
    pdu: Vec<u8>,
    sent_at: u64,
    is_in_flight: bool,
}

impl TryFrom<&rusqlite::Row<'_>> for Rival {
    type Error = rusqlite::Error;

    fn try_from(row: &rusqlite::Row<'_>) -> Result<Self> {
        let (message, long_id, client, pdu, sent_at, is_in_flight) = row.try_into()?;
        Ok(Self { message, long_id, client, pdu, sent_at, is_in_flight })
    }
}

impl Batch<'_> {
    pub fn owner_of(&self, provider: &Provider, claim: &Claim, arrived_at: u64) -> Result<Owner> {
        let Some(key) = claim.response_key(provider.id_rule) else { return Ok(Owner::Nobody) };
        let mut with_id: Vec<Message> = self.store.rows(
            select_messages!(
                "WHERE provider_key = ? AND provider = ? AND sent_at <= ? ORDER BY id DESC LIMIT ?"
            ),
            (key, &provider.name, arrived_at, MAX_ROWS),
        )?;
        if with_id.is_empty() {
            return Ok(Owner::Nobody);
        }
        // Parts that were joined went out as one submit, which asked for a receipt if any of them did.
        with_id.sort_by_cached_key(|it| (it.accepted_at, it.sent_in, !it.wants_receipts(), it.id));
        let submits: Vec<&Message> =
            with_id.chunk_by(|a, b| a.sent_in == b.sent_in).map(|joined| &joined[0]).collect();
        let confirmed: Vec<&Message> =
            submits.iter().copied().filter(|it| claim.phone_fit(it.submit()) == PhoneFit::Confirms).collect();

        let habits = self.store.habits(&provider.name)?;
        if !habits.names_phones && !confirmed.is_empty() {
            self.store.set_names_phones(&provider.name)?;
        }
        let mut rivals = self.submits_in_flight(provider, &confirmed, habits, arrived_at)?;
        rivals.extend(self.lost_submits(provider, claim, !confirmed.is_empty(), arrived_at)?);
        let names_another =
            confirmed.is_empty() && self.names_a_pending_message(provider, claim, arrived_at)?;

        let candidates: Vec<_> = submits.iter().map(|message| candidate(message, key)).collect();
        let contenders = if confirmed.is_empty() { &submits } else { &confirmed };
        // A lost attempt at the same message, or at another of its parts, is no rival to it.
        rivals.retain(|rival| {
            let own = whole_message(rival.message, rival.long_id);
            rival.is_in_flight || contenders.iter().any(|it| whole_message(it.id, it.long_id) != own)
        });
        let unanswered: Vec<_> = rivals.iter().map(|rival| rival.against(contenders, habits)).collect();
        let addresses = if habits.names_phones { Addresses::Decisive } else { Addresses::Advisory };
        let matcher =
            Matcher::new(Policy { rule: Some(provider.id_rule), addresses, waits_for_responses: true });
        let known = Known {
            candidates: &candidates,
            unanswered: &unanswered,
            names_a_pending_message: &|| names_another,
        };
        let (parts, is_one_part) = match matcher.choose(claim, known) {
            Match::Parts(parts, _) => (parts, false),
            Match::OnePart(part, _) => (vec![part], true),
            Match::Wait => return Ok(Owner::NotYetKnown),
            Match::Ambiguous(..) => return Ok(Owner::Ambiguous),
            Match::OtherPhone(_) | Match::Unmatched => return Ok(Owner::Nobody),
        };
        if self.follows_waiting_receipt(provider, key, arrived_at)? {
            return Ok(Owner::NotYetKnown);
        }
        let chosen: Vec<_> = parts.iter().map(|&part| submits[part].sent_in).collect();
        with_id.retain(|message| chosen.contains(&message.sent_in));
        Ok(if is_one_part { Owner::OnePart(with_id) } else { Owner::Messages(with_id) })
    }

    /// The submits in flight that might get the receipt's id. `confirmed` have that id, and the phone that it names.
    fn submits_in_flight(
        &self,
        provider: &Provider,
        confirmed: &[&Message],
        habits: ProviderHabits,
        arrived_at: u64,
    ) -> Result<Vec<Rival>> {
        // Under load a whole window is in flight, and reading it for each receipt would be slow. So in the usual
        // case only the submits sent after the message's response are read.
        let is_usual = |message: &Message| {
            let phone = phone_key(message.submit());
            let is_other_clients =
                |&(to, client): &(u32, &str)| Some(to) == phone && client != message.client;
            message.wants_receipts()
                && message.long_id.is_none()
                && habits.reused_id_at < message.sent_at
                && !self.phones_in_flight.iter().any(is_other_clients)
        };
        let since = match confirmed {
            [only] if is_usual(only) => {
                if self.accepted_in_batch.contains(&only.id) {
                    return Ok(Vec::new());
                }
                only.accepted_at
            }
            _ => None,
        };
        self.store.rows(
            "SELECT id, long_id, client, pdu, sent_at, TRUE FROM messages INDEXED BY in_flight
             WHERE state = 'sending' AND provider = ? AND sent_at BETWEEN ? AND ?",
            (&provider.name, since.unwrap_or(0), arrived_at),
        )
    }

    /// The recent submits that got no response. With `by_phone`, only those to a number that the receipt names.
    fn lost_submits(
        &self,
        provider: &Provider,
        claim: &Claim,
        by_phone: bool,
        arrived_at: u64,
    ) -> Result<Vec<Rival>> {
        let since = arrived_at.saturating_sub(LOST_SUBMIT_COUNTS_MS);
        let phones: Vec<u32> = claim.phone_keys().collect();
        if by_phone && !phones.is_empty() {
            return self.store.rows(
                "SELECT id, long_id, client, pdu, lost.sent_at, FALSE FROM lost_submits lost JOIN messages ON id = message
                 WHERE lost.phone IN (?, ?) AND lost.provider = ? AND lost_at >= ? LIMIT ?",
                (phones.first(), phones.last(), &provider.name, since, MAX_ROWS),
            );
        }
        self.store.rows(
            "SELECT id, long_id, client, pdu, lost.sent_at, FALSE FROM lost_submits lost JOIN messages ON id = message
             WHERE lost.provider = ? AND lost_at >= ? ORDER BY lost_at DESC LIMIT ?",
            (&provider.name, since, MAX_ROWS),
        )
    }

    /// Whether the receipt names the phone of a message that awaits its outcome, or of a lost submit of any age.
    fn names_a_pending_message(&self, provider: &Provider, claim: &Claim, arrived_at: u64) -> Result<bool> {
        for phone in claim.phone_keys() {
            let submits: Vec<(Vec<u8>,)> = self.store.rows(
                "SELECT pdu FROM messages INDEXED BY pending_phones
                 WHERE state = 'accepted' AND phone = ?1 AND provider = ?2 AND sent_at <= ?3
                 UNION ALL SELECT pdu FROM lost_submits lost JOIN messages ON id = message
                 WHERE lost.phone = ?1 AND lost.provider = ?2 AND lost.sent_at <= ?3 LIMIT ?4",
                (phone, &provider.name, arrived_at, MAX_ROWS),
            )?;
            if submits.iter().any(|(pdu,)| claim.phone_fit(Pdu::new(pdu)) == PhoneFit::Confirms) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether an earlier receipt with this id still waits. This one must then wait too, to keep their order.
    fn follows_waiting_receipt(&self, provider: &Provider, key: &str, arrived_at: u64) -> Result<bool> {
        let sql = "SELECT count(*) FROM strays INDEXED BY strays_by_key
                   WHERE provider_key = ? AND provider = ? AND kind = 'waiting' AND stored_at < ?";
        Ok(self.store.count(sql, (key, &provider.name, arrived_at))? > 0)
    }
}

fn candidate<'a>(message: &'a Message, response_key: &'a str) -> Candidate<'a> {
    let submit = Submit {
        pdu: message.submit(),
        message: whole_message(message.id, message.long_id),
        sent_at: message.sent_at.unwrap_or(0),
        connection: CANDIDATE_CONNECTION,
    };
    Candidate { submit, response_key, standing: message.standing_report() }
}

impl Rival {
    fn against(&self, contenders: &[&Message], habits: ProviderHabits) -> Unanswered<'_> {
        // A lost submit counts if the provider has reused an id since, and only against other clients. Otherwise a
        // client that tests with a single phone would get no receipts for an hour after the provider restarts.
        let may_share_id_with = |other: &&Message| {
            other.client != self.client && habits.reused_id_at >= other.sent_at.min(Some(self.sent_at))
        };
        let may_share_id = self.is_in_flight || contenders.iter().any(may_share_id_with);
        let submit = Submit {
            pdu: Pdu::new(&self.pdu),
            message: whole_message(self.message, self.long_id),
            sent_at: self.sent_at,
            connection: RIVAL_CONNECTION,
        };
        Unanswered { submit, is_in_flight: self.is_in_flight, may_share_id }
    }
}

/// A number that the parts of one long message share: even for a message of its own, and odd for a long one.
pub fn whole_message(id: i64, long_id: Option<i64>) -> u64 {
    long_id.map_or(id.unsigned_abs() * 2, |long_id| long_id.unsigned_abs() * 2 + 1)
}
