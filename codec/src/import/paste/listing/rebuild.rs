//! From a list of fields to the PDU's bytes, and to what is unknown of them.

use super::value::{Form, Value};
use super::{Listing, Style, USER_DATA, message, names, numbers, recipients, times};
use crate::import::paste::collect::Collector;
use crate::import::rules;
use crate::import::unknown::{TLVS, Unknown};
use crate::pdu::values::{ESM_RECEIPT, ESM_TYPE, ESM_UDHI};
use crate::pdu::{Command, FieldSpec, Header, Kind, Pdu, PduBuf, command, key, mandatory, tlv};
use crate::receipt::Receipt;
use crate::text::udh::Udh;

/// Without a sequence number, fewer fields than this are a sentence about a PDU.
const FEWEST_FIELDS: usize = 3;

/// With no header at all, fewer fields than this are a call's arguments or a configuration.
const FEWEST_HEADLESS_FIELDS: usize = 9;

/// A library that was given no value for these picks one as it sends.
const PICKED_LATER: [&str; 2] = [key::DATA_CODING.name(), key::INTERFACE_VERSION.name()];

/// Stands in for a status whose name is not known. It is no code of SMPP's, and it is not success.
const UNREAD_STATUS: u32 = u32::MAX;

/// Lines count from 1, so no PDU can claim this one.
const NO_LINE: usize = 0;

pub(super) fn finish<'a>(listing: &Listing<'a>, collector: &mut Collector<'a, '_>) {
    let line = listing.lines.first().copied().unwrap_or_default();
    // Camel gives a receipt as headers, and not its PDU.
    if let (Some(id), Some(state)) = (listing.get(names::ID), listing.get(names::RECEIPT_STATE)) {
        let error = listing.get(names::RECEIPT_ERROR).map(|error| [b" err:", &error.bytes[..]].concat());
        let text = [b"id:", &id.bytes[..], b" stat:", &state.bytes, &error.unwrap_or_default()].concat();
        collector.receipts.take_rebuilt(&text, line, listing.offset);
        return;
    }
    let Some(mut rebuilt) = Rebuilt::start(listing) else {
        let message = listing.get(key::SHORT_MESSAGE.name()).filter(|message| message.form == Form::Octets);
        if let Some(message) = message {
            collector.import.add_loose_octets(
                &message.bytes,
                listing.offset,
                key::SHORT_MESSAGE.name().into(),
            );
        }
        return;
    };
    // A response has no text, so a receipt that was printed below it is not its own.
    if rebuilt.command.is_response()
        && let Some(text) = listing.get(names::MESSAGE).or(listing.get(key::SHORT_MESSAGE.name()))
    {
        collector.receipts.take_rebuilt(&text.bytes, NO_LINE, listing.offset);
    }
    rebuilt.fill();
    let mut unknown = Unknown::default();
    for name in rebuilt.unread.iter().chain(&rebuilt.masked).chain(&rebuilt.unlisted) {
        unknown.insert(rebuilt.command, name);
    }
    if listing.may_lack_tlvs || rebuilt.lacks_octets || !listing.left_out.is_empty() {
        unknown.insert(rebuilt.command, TLVS);
    }
    collector.take_rebuilt(rebuilt.pdu.as_bytes(), unknown, listing.offset, listing.context, &listing.lines);
    let (name, place) = (rebuilt.command.name, listing.offset..listing.offset + 1);
    rebuilt.masked.retain(|field| *field != key::PASSWORD.name());
    collector.import.report_masked(name, &rebuilt.masked, listing.offset);
    if !rebuilt.doubts.is_empty() {
        let message =
            format!("The {name} rebuilt from line {line} is not exact: {}.", rebuilt.doubts.join("; "));
        collector.import.report(rules::REBUILT_DIFFERS.at(place, message));
    }
}

struct Rebuilt<'l, 'a> {
    listing: &'l Listing<'a>,
    command: &'static Command,
    pdu: PduBuf,
    /// Whether it is a header alone.
    is_bare: bool,
    listed_length: Option<usize>,
    unread: Vec<&'static str>,
    masked: Vec<&'static str>,
    unlisted: Vec<&'static str>,
    /// Whether the listed length counts octets that no field accounts for.
    lacks_octets: bool,
    doubts: Vec<String>,
}

impl<'l, 'a> Rebuilt<'l, 'a> {
    /// `None` for lines that only mention a PDU.
    fn start(listing: &'l Listing<'a>) -> Option<Self> {
        let has = |name| listing.get(name).is_some();
        let has_status = has(key::COMMAND_STATUS.name());
        let has_sequence = listing.number(&mandatory::SEQUENCE_NUMBER).is_some();
        // PHP's objects call it id.
        let by_id = || command::by_id(numbers::read(&mandatory::COMMAND_ID, listing.get(names::ID)?)?);
        let given = listing
            .command()
            .or_else(|| by_id().filter(|_| has_status && has_sequence && listing.class.is_none()));
        let named = given.or(listing.class);
        let command = named.or_else(|| guess_command(listing))?;

        let listed_length = listing.number(&mandatory::COMMAND_LENGTH).filter(|&length| length >= 16);
        let values = || command.body.iter().filter_map(|spec| listing.get(spec.name));
        let body = listing.get(names::BODY).filter(|body| body.form == Form::Octets);
        let is_refusal = command.is_response()
            && has_status
            && listing.number(&mandatory::COMMAND_STATUS) != Some(0)
            && values().chain(body).all(Value::is_empty);
        let is_bare = listed_length.map_or(is_refusal || command.body.is_empty(), |length| length == 16);

        let fewest = match (given, has_sequence) {
            (Some(_), true) => 1,
            (Some(_), false) => command.body.len().clamp(1, FEWEST_FIELDS),
            (None, true) if named.is_some() => command.body.len().clamp(1, FEWEST_FIELDS),
            (None, _) => command.body.len().clamp(2, FEWEST_HEADLESS_FIELDS),
        };
        let lists_header = has_sequence && (listed_length.is_some() || has_status);
        let needs_no_body = is_bare
            || command.id == command::DELIVER_SM_RESP
            || (given.is_some() && (body.is_some() || (listed_length.is_some() && has_status)));
        // In source code, values are variables.
        let is_unread = |spec: &&&FieldSpec| {
            spec.kind.is_integer()
                && listing.get(spec.name).is_some_and(|value| numbers::read(spec, value).is_none())
        };
        let is_code = listing.is_code || (!has_sequence && command.body.iter().filter(is_unread).count() > 2);
        let is_pdu = values().count() >= fewest || (lists_header && needs_no_body);
        let is_certain = matches!(listing.style, Style::Whole | Style::Record)
            || (listing.style == Style::Tree && given.is_some());
        if !is_certain && (!is_pdu || is_code) {
            return None;
        }
        let header = Header { command_length: 16, command_id: command.id, ..Header::default() };
        Some(Self {
            listing,
            command,
            pdu: if is_bare {
                PduBuf::from_bytes(header.to_bytes().to_vec())
            } else {
                PduBuf::new(command.id)
            },
            is_bare,
            listed_length: listed_length.map(|length| length as usize),
            unread: Vec::new(),
            masked: Vec::new(),
            unlisted: named.is_none().then_some(key::COMMAND_ID.name()).into_iter().collect(),
            lacks_octets: false,
            doubts: Vec::new(),
        })
    }

    fn fill(&mut self) {
        if !self.is_bare && !self.take_body() {
            self.fill_fields();
            self.fill_recipients();
            self.fill_tlvs();
            self.compare_lengths();
        }
        self.fill_header();
        if !self.unread.is_empty() {
            let message = format!(
                "{} could not be read in full, so nothing is concluded from it",
                self.unread.join(", ")
            );
            self.doubts.insert(0, message);
        }
    }

    fn fill_header(&mut self) {
        let listing = self.listing;
        let status = listing.get(key::COMMAND_STATUS.name()).filter(|value| !value.is_empty());
        match (status, listing.number(&mandatory::COMMAND_STATUS)) {
            // A request's status is 0, and a log's own may stand among its fields.
            _ if !self.command.is_response()
                && listing.fields.iter().any(|it| it.is_common && it.name == key::COMMAND_STATUS.name()) => {}
            (_, Some(code)) => self.pdu.set_command_status(code),
            (Some(status), None) => {
                let word: String = String::from_utf8_lossy(&status.bytes).chars().take(40).collect();
                self.doubts.push(format!(
                    "its status, \"{word}\", is not a known name, and is not taken for success"
                ));
                self.unlisted.push(key::COMMAND_STATUS.name());
                self.pdu.set_command_status(if self.command.is_response() { UNREAD_STATUS } else { 0 });
            }
            // Only success comes with an id.
            _ if !self.command.is_response() || self.pdu.as_bytes().len() > 17 => {}
            _ => self.unlisted.push(key::COMMAND_STATUS.name()),
        }
        // Libraries number a PDU as they send it, so one that is printed before has 0.
        let is_unsent = self.listed_length.is_none() && listing.style != Style::Kannel;
        let sequence_number =
            listing.number(&mandatory::SEQUENCE_NUMBER).filter(|&number| number > 0 || !is_unsent);
        self.unlisted.extend(sequence_number.is_none().then_some(key::SEQUENCE_NUMBER.name()));
        // A record's line pairs its request with its response.
        let line = listing.lines.first().filter(|_| listing.style == Style::Record);
        self.pdu.set_sequence_number(sequence_number.unwrap_or(line.map_or(0, |&line| line as u32)));
    }

    /// Takes the octets of the body, if the listing has them beside its fields or in their place.
    fn take_body(&mut self) -> bool {
        let Some(body) = self.listing.get(names::BODY).and_then(Value::whole) else { return false };
        let header = Header {
            command_length: 16 + body.len() as u32,
            command_id: self.command.id,
            ..Header::default()
        };
        let bytes = [&header.to_bytes()[..], body].concat();
        let is_whole = Pdu::new(&bytes).is_well_formed();
        if is_whole {
            self.pdu = PduBuf::from_bytes(bytes);
        }
        is_whole
    }

    fn fill_fields(&mut self) {
        let listing = self.listing;
        for spec in self.command.body.iter().filter(|spec| !spec.kind.is_derived()) {
            match listing.get(spec.name) {
                Some(value) if value.form != Form::Null || !PICKED_LATER.contains(&spec.name) => {
                    self.set(spec, value)
                }
                _ if self.command.id == command::DELIVER_SM_RESP => {}
                _ => self.unlisted.push(spec.name),
            }
        }
    }

    fn fill_tlvs(&mut self) {
        let listing = self.listing;
        for listed in listing
            .fields
            .iter()
            .filter(|listed| listed.value.form != Form::Null && listed.value.form != Form::Below)
        {
            let is_mandatory = self.command.body.iter().any(|spec| spec.name == listed.name);
            let Some(spec) = tlv::by_name(listed.name).filter(|_| !is_mandatory) else { continue };
            let is_twin = listing.tlvs.iter().any(|(tag, _)| Some(*tag) == spec.tag);
            if !is_twin && (!listed.is_common || listing.style == Style::Tree) {
                self.set(spec, &listed.value);
            }
        }
        for (tag, value) in &listing.tlvs {
            let is_raw =
                value.form == Form::Octets || (value.form == Form::Quoted && listing.style == Style::Pairs);
            match tlv::by_tag(*tag) {
                Some(spec)
                    if !is_raw
                        || (spec.kind == Kind::Text
                            && !value.bytes.ends_with(&[0])
                            && value.form != Form::Octets) =>
                {
                    self.set(spec, value)
                }
                // A paste loses the controls of a number that was printed raw.
                Some(spec) if value.form == Form::Quoted && value.bytes.len() < usize::from(spec.min) => {
                    self.unread.push(spec.name)
                }
                _ if is_raw && self.pdu.push_tlv(*tag, &value.bytes).is_ok() => {}
                _ => self.unread.push("a TLV"),
            }
        }
    }

    fn set(&mut self, spec: &'static FieldSpec, value: &Value) {
        let is_set = match spec.kind {
            _ if value.is_masked() && (spec.kind != Kind::Int || numbers::read(spec, value).is_none()) => {
                if !spec.kind.is_integer() {
                    let _ = self.pdu.set(spec.name, &value.bytes);
                }
                return self.masked.push(spec.name);
            }
            // Kannel writes NULL for an empty value.
            _ if value.form == Form::Below && self.listing.style == Style::Kannel => false,
            _ if USER_DATA.contains(&spec.name) => self.set_message(spec, value),
            Kind::Int => {
                numbers::read(spec, value).is_some_and(|number| self.pdu.set(spec.name, number).is_ok())
            }
            Kind::Time => times::wire_time(value).is_some_and(|time| self.pdu.set(spec.name, &time).is_ok()),
            Kind::Text => {
                let text = value.bytes.strip_suffix(&[0]).unwrap_or(&value.bytes);
                // Words of the log's own may follow an id or a number.
                let first = text.split(|&byte| byte == b' ').next().unwrap_or_default();
                let is_number =
                    first.len() > 6 && first.iter().all(|&byte| byte.is_ascii_digit() || byte == b'+');
                let ends_early = value.form == Form::Bare && (is_number || spec.name.ends_with("message_id"));
                let is_set = self.pdu.set(spec.name, if ends_early { first } else { text }).is_ok();
                is_set && value.whole().is_some()
            }
            _ => {
                let octets =
                    if value.form == Form::Bare { Value::hex(&value.bytes) } else { Some(value.clone()) };
                octets.is_some_and(|octets| {
                    octets.whole().is_some_and(|whole| self.pdu.set(spec.name, whole).is_ok())
                })
            }
        };
        self.unread.extend((!is_set).then_some(spec.name));
    }

    /// Where `data_coding` or `esm_class` is unknown, its stand-in is the value that shows the message best.
    fn set_message(&mut self, spec: &'static FieldSpec, value: &Value) -> bool {
        let message = message::read(self.listing, value);
        let is_receipt = self.command.id == command::DELIVER_SM && Receipt::find(&message.octets).is_some();
        let esm_class =
            if is_receipt { ESM_RECEIPT } else { Udh::detect(&message.octets).map_or(0, |_| ESM_UDHI) };
        for (spec, stand_in) in
            [(&mandatory::DATA_CODING, message.data_coding), (&mandatory::ESM_CLASS, esm_class)]
        {
            if self
                .listing
                .get(spec.name)
                .is_none_or(|value| value.is_empty() && spec.name == key::DATA_CODING.name())
            {
                let _ = self.pdu.set(spec.name, stand_in);
            }
        }
        // A gateway logs a long message whole.
        let place = if message.octets.len() > 255 { key::MESSAGE_PAYLOAD.name() } else { spec.name };
        self.pdu.set(place, &message.octets).is_ok() && message.is_exact
    }

    fn fill_recipients(&mut self) {
        let count = match self.command.id {
            command::SUBMIT_MULTI => &mandatory::NUMBER_OF_DESTS,
            command::SUBMIT_MULTI_RESP => &mandatory::NO_UNSUCCESS,
            _ => return,
        };
        let found = recipients::set(&mut self.pdu, &self.listing.recipients);
        let is_complete = |found| match self.listing.number(count) {
            Some(listed) => listed as usize == found,
            None => found > 0 || self.command.is_response(),
        };
        if !found.is_some_and(is_complete) {
            self.unlisted.push(count.name);
            self.doubts.push("the recipients could not all be read".to_owned());
        }
    }

    /// What to say if the listed length leaves more `room` for the message than sm_length can count.
    fn overflow(&self, room: usize) -> Option<String> {
        let has_field = self.command.body.iter().any(|spec| spec.name == key::SM_LENGTH.name());
        let verdict = match self.listing.number(&mandatory::SM_LENGTH) {
            _ if room < 256
                || !has_field
                || self.listing.get(key::MESSAGE_PAYLOAD.name()).is_some()
                || !self.listing.tlvs.is_empty() =>
            {
                return None;
            }
            Some(listed) if listed > 0 && listed as usize == room % 256 => "has overflowed",
            None if self.unlisted.contains(&key::SHORT_MESSAGE.name()) => {
                "has overflowed unless they are in a TLV"
            }
            _ => return None,
        };
        Some(format!(
            "that leaves {room} octets for the message, so sm_length, which counts to 255, {verdict}: split the message, or use message_payload"
        ))
    }

    fn compare_lengths(&mut self) {
        let (listing, length) = (self.listing, self.pdu.as_bytes().len());
        let short_message = key::SHORT_MESSAGE.name();
        let shown = self.pdu.as_pdu().get(key::SM_LENGTH).unwrap_or(0);
        let is_open = |rebuilt: &Self, name| {
            [&rebuilt.unread, &rebuilt.masked].iter().any(|names| names.contains(&name))
        };
        // Kannel lists an sm_length of 0 for what it sends, since it fills that in later.
        if let Some(listed) =
            listing.number(&mandatory::SM_LENGTH).filter(|&listed| listed > 0 && listed != shown)
            && !is_open(self, short_message)
        {
            self.doubts.push(format!(
                "the log gives {listed} as sm_length, and shows {shown} octets of short_message"
            ));
            self.unlisted.push(short_message);
        }
        let is_string =
            |name: &str| self.command.body.iter().any(|spec| spec.name == name && !spec.kind.is_integer());
        match self.listed_length {
            // The length leaves no room for the strings that are not listed, so they are empty.
            Some(listed) if listed == length && self.masked.is_empty() => {
                self.unlisted.retain(|name| !is_string(name))
            }
            Some(listed) if self.masked.is_empty() => {
                self.lacks_octets = true;
                self.doubts.push(format!(
                    "the log gives {listed} as its length, and the listed fields make {length}"
                ));
                self.doubts.extend(self.overflow(listed.saturating_sub(length) + shown as usize));
                // The missing octets may well be the message's.
                let is_shown = listing.get(short_message).is_some_and(|value| value.form != Form::Octets);
                if is_shown
                    && !self.unlisted.iter().any(|name| is_string(name))
                    && listing.left_out.is_empty()
                {
                    self.unlisted
                        .extend(listing.number(&mandatory::SM_LENGTH).is_none().then_some(short_message));
                }
            }
            None if self.unlisted.contains(&short_message) => {
                self.lacks_octets = true;
                self.doubts
                    .extend(self.doubts.is_empty().then(|| "the log does not list short_message".to_owned()));
            }
            _ => {}
        }
        if !listing.left_out.is_empty() && self.listed_length != Some(length) {
            self.doubts.push(format!(
                "{} is no standard field or TLV, and was left out",
                listing.left_out.join(", ")
            ));
        }
    }
}

/// The fields of a message, under no command. Only a receipt tells which way it went.
fn guess_command(listing: &Listing) -> Option<&'static Command> {
    let has = |name| listing.get(name).is_some();
    let is_printed =
        has(key::SM_LENGTH.name()) || has(key::SEQUENCE_NUMBER.name()) || has(key::SM_DEFAULT_MSG_ID.name());
    let is_message =
        has(key::DESTINATION_ADDR.name()) && (has(key::SHORT_MESSAGE.name()) || has(key::SM_LENGTH.name()));
    let is_receipt = listing.number(&mandatory::ESM_CLASS).is_some_and(|class| class & ESM_TYPE != 0);
    command::by_id(if is_receipt { command::DELIVER_SM } else { command::SUBMIT_SM })
        .filter(|_| is_printed && is_message)
}
