//! What a receipt says about which message it is for.

use super::phone::ReceiptAddresses;
use super::{Content, PhoneFit, StateReport};
use crate::pdu::values::{INTERMEDIATE_REQUEST, RECEIPT_REQUEST};
use crate::pdu::{Pdu, key};
use crate::profile::Options;
use crate::receipt::{IdRule, Receipt};

/// SMPP allows 64. A change of base takes quadratic time, so an id far beyond that is taken only as it is.
const MAX_REBASED_LENGTH: usize = 256;
/// From this many digits on, an id does not fit under the wrong rule by chance.
const LONG_ID_DIGITS: usize = 7;
/// An id of this many digits is no counter that a restart sets back.
const UNIQUE_ID_DIGITS: usize = 16;

/// A quotation is of another text if this many of its first letters and digits differ anywhere.
const COMPARED_LETTERS: usize = 8;

/// A receipt, read for matching.
#[derive(Clone, Debug)]
pub struct Claim<'a> {
    /// The [response key](IdRule::response_key) that its id stands for, under each of [`IdRule::ALL`].
    keys: [Option<String>; IdRule::ALL.len()],
    pub(super) addresses: ReceiptAddresses<'a>,
    quotation: Option<&'a str>,
    pub(super) report: StateReport,
    pub(super) at: u64,
}

/// What a receipt and a submit have in common, the most telling first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Likeness {
    pub(super) phone: PhoneFit,
    has_sender: bool,
    has_text: bool,
    asked_for_receipt: bool,
}

impl<'a> Claim<'a> {
    /// `pdu` carried the receipt; it is empty for one known only from a log. `at` is its arrival, on the scale of
    /// [`Submit::sent_at`](super::Submit::sent_at).
    pub fn new(pdu: Pdu<'a>, receipt: &'a Receipt, report: StateReport, at: u64) -> Self {
        let key = |rule: IdRule| {
            let id =
                receipt.id.as_deref().filter(|id| rule == IdRule::Exact || id.len() <= MAX_REBASED_LENGTH)?;
            rule.receipt_key(id)
        };
        let quotation = receipt.text.as_deref().map(str::trim_end).filter(|text| !text.is_empty());
        Self { keys: IdRule::ALL.map(key), addresses: ReceiptAddresses::of(pdu), quotation, report, at }
    }

    /// Whether it names the phone of this submit.
    pub fn phone_fit(&self, submit: Pdu) -> PhoneFit {
        self.addresses.fit(submit)
    }

    /// The [`phone_key`](super::phone_key) of each number that it names.
    pub fn phone_keys(&self) -> impl Iterator<Item = u32> {
        self.addresses.phone_keys()
    }

    /// The [response keys](IdRule::response_key) to look messages up by: one for each rule, without repeats.
    pub fn response_keys(&self) -> impl Iterator<Item = &str> {
        let is_first = |(index, key): &(usize, &Option<String>)| !self.keys[..*index].contains(key);
        self.keys.iter().enumerate().filter(is_first).filter_map(|(_, key)| key.as_deref())
    }

    /// The response key that its id stands for under one rule.
    pub fn response_key(&self, rule: IdRule) -> Option<&str> {
        self.keys[rule as usize].as_deref()
    }

    pub(super) fn has_long_id(&self) -> bool {
        self.response_key(IdRule::Exact).is_some_and(|id| id.len() >= LONG_ID_DIGITS)
    }

    pub(super) fn has_unique_id(&self) -> bool {
        self.response_key(IdRule::Exact).is_some_and(|id| id.len() >= UNIQUE_ID_DIGITS)
    }

    /// [`phone_fit`](Self::phone_fit), corrected by the sender and the quoted text where the two agree.
    pub(super) fn fit(&self, submit: Pdu) -> PhoneFit {
        match self.phone_fit(submit) {
            // The one number that it has may be the sender that the provider put in place of ours.
            PhoneFit::Contradicts if self.addresses.lacks_source() && self.quotes(submit) == Some(true) => {
                PhoneFit::Silent
            }
            // Providers rewrite senders, and some quote nonsense, but seldom both.
            _ if self.addresses.names_another_sender(submit) && self.quotes(submit) == Some(false) => {
                PhoneFit::Contradicts
            }
            fit => fit,
        }
    }

    /// Whether it quotes the start of this submit's text. `None` where the two cannot be compared.
    pub(super) fn quotes(&self, submit: Pdu) -> Option<bool> {
        let quotation = self.quotation?;
        let content = Content::of(submit, &Options::default())?;
        let text = content.text?;
        if text.trim_start().starts_with(quotation) {
            return Some(true);
        }
        // Providers drop or garble signs and accents, and for a long message they may quote any of its parts.
        let letters = |text: &str| {
            text.bytes()
                .filter(u8::is_ascii_alphanumeric)
                .map(|it| it.to_ascii_lowercase())
                .take(COMPARED_LETTERS)
                .collect::<Vec<_>>()
        };
        let (quoted, written) = (letters(quotation), letters(&text));
        let is_comparable = quotation.is_ascii()
            && text.chars().take(2 * COMPARED_LETTERS).all(|character| character.is_ascii())
            && quoted.len() == COMPARED_LETTERS
            && content.concat.is_none();
        (is_comparable && quoted != written).then_some(false)
    }

    /// It reads the submit's text, so ask only when the phone does not decide.
    pub(super) fn likeness(&self, submit: Pdu) -> Likeness {
        Likeness {
            phone: self.fit(submit),
            has_sender: self.addresses.names_sender_of(submit),
            has_text: self.quotes(submit) == Some(true),
            asked_for_receipt: asked_for_receipt(submit),
        }
    }
}

/// True also where the submit is not known.
pub(super) fn asked_for_receipt(submit: Pdu) -> bool {
    submit
        .get(key::REGISTERED_DELIVERY)
        .is_none_or(|asked| asked & (RECEIPT_REQUEST | INTERMEDIATE_REQUEST) != 0)
}
