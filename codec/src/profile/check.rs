//! Checks a PDU against a profile.

use super::file::Setting;
use super::recode::{self, into_payload};
use super::{AddressForm, FieldRule, Profile, rules};
use crate::finding::{Edit, Finding, Rule, Severity};
use crate::pdu::time::{Period, Time};
use crate::pdu::values::{
    ESM_UDHI, MAX_SHORT_CODE_DIGITS, MIN_INTERNATIONAL_DIGITS, TON_INTERNATIONAL, TON_UNKNOWN,
};
use crate::pdu::{BindState, Field, HEADER_LENGTH, Pdu, Sender, Value, command, key, tlv};
use crate::text::coding::Coding;
use crate::text::{self, Charset};

const HOUR_MS: u64 = 3_600_000;

impl Profile {
    /// What this provider would refuse in a client's request, and as warnings what it advises against. Other PDUs get no findings.
    pub fn check(&self, pdu: Pdu) -> Vec<Finding> {
        self.check_at(pdu, None)
    }

    /// [`check`](Self::check), with the time, which is needed to judge a validity given as a date.
    pub fn check_at(&self, pdu: Pdu, now_ms: Option<u64>) -> Vec<Finding> {
        let is_from_smsc = pdu.command().is_none_or(|command| command.sender() == Some(Sender::Smsc));
        if pdu.is_response() || is_from_smsc {
            return Vec::new();
        }
        if !self.allows(pdu.command_id()) {
            return vec![self.refused_operation(pdu)];
        }
        let mut findings = Vec::new();
        findings.extend(self.rules_for(pdu.command_id()).filter_map(|(name, rule)| {
            let finding = self.check_field(pdu, name, rule)?;
            Some(Finding { severity: rule.severity.unwrap_or(finding.severity), ..finding })
        }));
        findings.extend(self.check_address(pdu));
        findings.extend(self.check_validity(pdu, now_ms));
        findings.extend(self.check_message_length(pdu));
        if self.allowed_tlvs.is_some() {
            findings.extend(pdu.fields().filter_map(|field| self.check_tlv(&field)));
        }
        findings.extend(self.check_pdu_length(pdu));
        findings
    }

    fn refused_operation(&self, pdu: Pdu) -> Finding {
        let allowed: Vec<&str> = self.operations.iter().map(|operation| command::name(operation.0)).collect();
        let refused = command::name(pdu.command_id());
        let message = format!("{} does not take {refused}. It takes {}.", self.title, allowed.join(", "));
        let finding = rules::OPERATION.at(4..8, message).on(key::COMMAND_ID);
        let bind = self.preferred_bind();
        match BindState::after(pdu.command_id()) {
            Some(_) if self.allows(bind) => finding.with_fix(
                format!("Use {}", command::name(bind)),
                vec![Edit::SetInt(key::COMMAND_ID.into(), bind)],
            ),
            _ => finding,
        }
    }

    fn check_field(&self, pdu: Pdu, name: &str, rule: &FieldRule) -> Option<Finding> {
        let preferred = rule.preferred().filter(|_| !rule.one_of.is_empty())?;
        let field = pdu.field(name);
        let found = match field.map(|field| field.value) {
            Some(value) if rule.one_of.iter().any(|setting| setting.is(value)) => return None,
            Some(Value::Int(number)) => number.to_string(),
            Some(value) => format!("\"{}\"", value.string().unwrap_or_default()),
            None if tlv::tag_of(name).is_none() || rule.one_of.contains(&Setting::Null) => return None,
            None => "missing".to_owned(),
        };
        let wanted: Vec<String> = rule.one_of.iter().map(Setting::to_string).collect();
        let verb = if rule.only_warns() { "advises" } else { "needs" };
        let mut message =
            format!("{} {verb} {name} to be {}, and it is {found}.", self.title, wanted.join(" or "));
        if name == key::SOURCE_ADDR.name() && preferred.is_null() && !rule.only_warns() {
            message += " It takes no sender, so leave From empty.";
        }
        let mut edits = vec![preferred.edit(name)];
        let mut label =
            if preferred.is_null() { format!("Clear {name}") } else { format!("Set {name} to {preferred}") };
        let range = field.map_or(0..HEADER_LENGTH, |field| field.range());
        if name == key::DATA_CODING.name() && pdu.user_data().is_some() {
            let finding = rules::FIELD.at(range, message).on(name.to_owned());
            return Some(self.with_other_coding(finding, pdu));
        } else if name == key::DEST_ADDR_TON.name()
            && *preferred == Setting::Int(TON_INTERNATIONAL)
            && is_local_destination(pdu)
        {
            // As an international number, the same digits are another country's.
            return Some(rules::FIELD.at(range, message).on(name.to_owned()));
        } else if name == key::ESM_CLASS.name()
            && pdu.int(name)? & ESM_UDHI != 0
            && self.esm_class_with_udh(pdu.command_id()).is_none()
        {
            message += " That rules out a UDH, so send a long text whole, in message_payload.";
            let data = pdu.user_data()?;
            let octets = data.value.octets()?;
            let body = octets.get(text::read_as(octets, None, true).body_start..)?;
            edits.push(Edit::SetBytes(data.name(), body.to_vec()));
            label = "Remove the UDH".to_owned();
        } else if name == key::ESM_CLASS.name() && pdu.int(name)? & ESM_UDHI != 0 {
            // Without its bit, the UDH would show as text.
            let value = self.esm_class_with_udh(pdu.command_id())?;
            (label, edits) =
                (format!("Set {name} to {value}"), vec![Edit::SetInt(key::ESM_CLASS.into(), value)]);
        }
        Some(rules::FIELD.at(range, message).on(name.to_owned()).with_fix(label, edits))
    }

    /// Offers a `data_coding` that the provider takes, and says what the message loses by it.
    fn with_other_coding(&self, finding: Finding, pdu: Pdu) -> Finding {
        let old = Coding::of(pdu.get(key::DATA_CODING).unwrap_or(0) as u8);
        let means_the_same = |&value: &u8| {
            Coding { defined_by: old.defined_by, ..Coding::of(value) } == old
                && self.permits(pdu.command_id(), key::DATA_CODING, value.into())
        };
        if let Some(value) = (0..=u8::MAX).find(means_the_same) {
            let edit = Edit::SetInt(key::DATA_CODING.into(), value.into());
            return finding.with_fix(format!("Set data_coding to {value}"), vec![edit]);
        }
        // Another label on the same octets would only garble them.
        let Some((value, edits)) = self.recode(pdu, self.default_alphabet) else { return finding };
        let lost = match old {
            Coding { class: Some(class), .. } => format!(", and drop the {} class", class.name()),
            Coding { waiting: Some(waiting), .. } => format!(", and drop the {} sign", waiting.kind),
            Coding { delete_after_reading: true, .. } => ", and drop its deletion once read".to_owned(),
            _ => String::new(),
        };
        finding.with_fix(format!("Rewrite the text in data_coding {value}{lost}"), edits)
    }

    fn esm_class_with_udh(&self, command_id: u32) -> Option<u32> {
        (0..4).map(|mode| ESM_UDHI | mode).find(|&value| self.permits(command_id, key::ESM_CLASS, value))
    }

    fn check_address(&self, pdu: Pdu) -> Option<Finding> {
        let prefix = match self.address_form {
            AddressForm::Digits => return None,
            AddressForm::Plus => "+",
            AddressForm::DoubleZero => "00",
        };
        let field = pdu.find(key::DESTINATION_ADDR)?;
        let address = field.value.string()?;
        if address.is_empty() || address.starts_with('+') || address.starts_with("00") {
            return None;
        }
        let message = format!(
            "{} needs the destination to begin with + or 00 and its country code, and it is {address}.",
            self.title
        );
        let finding = rules::ADDRESS.at(field.range(), message).on(field.name());
        // No country code begins with 0, and none is guessed for a national number or a short code.
        let fewest_digits = match pdu.get(key::DEST_ADDR_TON) {
            Some(TON_INTERNATIONAL) => MIN_INTERNATIONAL_DIGITS,
            Some(TON_UNKNOWN) => MAX_SHORT_CODE_DIGITS + 1,
            _ => return Some(finding),
        };
        let is_international = !address.starts_with('0')
            && address.len() >= fewest_digits
            && address.bytes().all(|byte| byte.is_ascii_digit());
        let edit = Edit::SetBytes(field.name(), format!("{prefix}{address}").into_bytes());
        Some(if is_international {
            finding.with_fix(format!("Put {prefix} in front"), vec![edit])
        } else {
            finding
        })
    }

    fn check_validity(&self, pdu: Pdu, now_ms: Option<u64>) -> Option<Finding> {
        self.max_validity_hours.or(self.retention_hours)?;
        let field = pdu.find(key::VALIDITY_PERIOD)?;
        let validity = Time::parse(field.value.octets()?).ok()?;
        let start = if matches!(validity, Time::Relative(_)) { 0 } else { now_ms? };
        let length_ms = validity.resolve(start).saturating_sub(start);
        let exceeded = |limit: Option<u32>| limit.filter(|&hours| length_ms > u64::from(hours) * HOUR_MS);
        let (hours, severity) = match exceeded(self.max_validity_hours) {
            Some(hours) => (hours, Severity::Error),
            None => (exceeded(self.retention_hours)?, Severity::Warning),
        };
        let message = format!(
            "{} keeps a message for at most {hours} hours, and this one is to expire {}{}.",
            self.title,
            if start == 0 { "" } else { "at " },
            validity.describe()
        );
        let edit = Edit::SetBytes(
            field.name(),
            Time::Relative(Period::from_seconds(u64::from(hours) * 3600)).to_string().into(),
        );
        Some(
            Rule { severity, ..rules::VALIDITY }
                .at(field.range(), message)
                .on(field.name())
                .with_fix(format!("Set it to {hours} hours"), vec![edit]),
        )
    }

    fn check_message_length(&self, pdu: Pdu) -> Option<Finding> {
        self.max_short_message.or(self.max_payload)?;
        let field = pdu.user_data()?;
        let octets = field.value.octets()?;
        if let Some(payload) = pdu.tlv(tlv::MESSAGE_PAYLOAD).filter(|_| field.tag.is_none()) {
            let message = format!("{} takes short_message or message_payload, never both.", self.title);
            let both = [octets, payload.value.octets()?].concat();
            let edits = vec![Edit::SetBytes(field.name(), Vec::new()), Edit::SetBytes(payload.name(), both)];
            let finding = rules::TWO_MESSAGES.at(field.range(), message).on(field.name());
            return Some(finding.with_fix("Join them in message_payload", edits));
        }
        let most = if field.tag.is_some() { self.max_payload } else { self.max_short_message }? as usize;
        if octets.len() <= most {
            return None;
        }
        let message = format!(
            "{} takes at most {most} octets in {}, and there are {}.",
            self.title,
            field.name(),
            octets.len()
        );
        let finding = rules::MESSAGE_LENGTH.at(field.range(), message).on(field.name());
        Some(if field.tag.is_none() && self.takes_payload(octets.len()) {
            finding.with_fix("Move it to message_payload", into_payload(octets.to_vec()))
        } else {
            self.with_cut(finding, pdu, most)
        })
    }

    fn check_pdu_length(&self, pdu: Pdu) -> Option<Finding> {
        let (most, length) = (self.max_pdu? as usize, pdu.bytes().len());
        let excess = length.checked_sub(most).filter(|&excess| excess > 0)?;
        let message =
            format!("{} takes PDUs of at most {most} octets, and this one has {length}.", self.title);
        let finding = rules::PDU_LENGTH.at(0..4, message).on(key::COMMAND_LENGTH);
        match pdu.user_data().and_then(|field| field.value.octets()?.len().checked_sub(excess)) {
            Some(room) => Some(self.with_cut(finding, pdu, room)),
            None => Some(finding),
        }
    }

    /// Offers to cut the message to `most` octets, or to the last whole character before that.
    fn with_cut(&self, finding: Finding, pdu: Pdu, most: usize) -> Finding {
        let Some(field) = pdu.user_data() else { return finding };
        let octets = field.value.octets().unwrap_or_default();
        let reading = recode::read(pdu, self.default_alphabet);
        let kept = octets.get(..most).unwrap_or(octets);
        let spare = match (reading.as_ref().and_then(|reading| reading.charset), kept) {
            (Some(Charset::Gsm7), [.., text::gsm::ESCAPE]) => 1,
            (Some(Charset::Ucs2), _) => {
                let odd = kept.len().saturating_sub(reading.map_or(0, |reading| reading.body_start)) % 2;
                let splits_pair = matches!(kept.get(..kept.len() - odd), Some([.., 0xD8..=0xDB, _]));
                odd + 2 * usize::from(splits_pair)
            }
            _ => 0,
        };
        let kept = kept.get(..kept.len() - spare).unwrap_or_default();
        finding.with_fix(
            format!("Cut the text to {} octets", kept.len()),
            vec![Edit::SetBytes(field.name(), kept.to_vec())],
        )
    }

    fn check_tlv(&self, field: &Field) -> Option<Finding> {
        let tag = field.tag.filter(|&tag| !self.takes_tlv(tag))?;
        let message = format!("{} does not take the TLV {}.", self.title, field.name());
        let finding = rules::TLV.at(field.range(), message).on(field.name());
        Some(finding.with_fix(format!("Remove {}", field.name()), vec![Edit::RemoveTlv(tag)]))
    }
}

/// Whether the destination's type says that it has no country code, and its digits do not say otherwise.
fn is_local_destination(pdu: Pdu) -> bool {
    pdu.get(key::DEST_ADDR_TON) > Some(TON_INTERNATIONAL)
        && !matches!(pdu.get_octets(key::DESTINATION_ADDR), Some([b'+', ..] | [b'0', b'0', ..]))
}
