//! What the refused requests share that the accepted ones lack.

use smpp_workbench::pdu::{Field, Group, HEADER_LENGTH, Pdu, Value, key, status};

use crate::conversation::Conversation;
use crate::conversation::findings::listed;
use crate::conversation::tally::Requests;

/// Recipients and lengths differ from message to message anyway, so it takes this many on each side to blame one.
const FEWEST_FOR_CHANCE: usize = 3;
/// Enough for a country, or for an area in North America, and too few to tell whose number it is.
const PREFIX_DIGITS: usize = 4;
const MOST_NAMED: usize = 2;
/// A PDU can hold thousands of TLVs.
const MOST_COMPARED: usize = 48;

/// These differ between any two requests, or are compared in another way.
const PASSED_OVER: &[&str] =
    &[key::DESTINATION_ADDR.name(), key::SM_LENGTH.name(), key::PASSWORD.name(), key::MESSAGE_ID.name()];

/// Where a status names its subject, only the fields with this in their name can explain it.
const SUBJECTS: &[(&[u32], &str)] = &[
    (&[status::ESME_RINVSRCADR, status::ESME_RINVSRCTON, status::ESME_RINVSRCNPI], "source"),
    (&[status::ESME_RINVDSTADR, status::ESME_RINVDSTTON, status::ESME_RINVDSTNPI], "dest"),
    (&[status::ESME_RINVMSGLEN], "message"),
    (&[status::ESME_RINVSERTYP], "service_type"),
    (&[status::ESME_RINVESMCLASS], "esm_class"),
    (&[status::ESME_RINVEXPIRY], "validity"),
    (&[status::ESME_RINVSCHED], "schedule"),
    (&[status::ESME_RINVSYSID], "system_id"),
    (&[status::ESME_RINVSYSTYP], "system_type"),
    (
        &[status::ESME_RINVPASWD, status::ESME_RALYBND, status::ESME_RINVBNDSTS, status::ESME_RINVMSGID],
        "password",
    ),
];

/// The word in the names of the fields that a status is about; empty where it could be about any.
pub(super) fn subject_of(code: u32) -> &'static str {
    SUBJECTS.iter().find(|(codes, _)| codes.contains(&code)).map_or("", |(_, word)| word)
}

/// A TLV or a time counts by being there, and any other field by its value.
fn trait_of<'a>(field: &Field<'a>) -> &'a [u8] {
    let is_time = field.is(key::VALIDITY_PERIOD) || field.is(key::SCHEDULE_DELIVERY_TIME);
    match field.tag {
        Some(_) => &[],
        None if is_time && field.raw.len() > 1 => b"set",
        None => field.raw,
    }
}

fn has(pdu: Pdu, wanted: &Field) -> bool {
    let field = match wanted.tag {
        Some(tag) => pdu.tlv(tag),
        None => pdu.field(wanted.spec.name),
    };
    field.is_some_and(|field| trait_of(&field) == trait_of(wanted))
}

/// A string may be private, so the sentence points to the PDU with this index.
fn described(field: &Field, index: usize) -> String {
    let name = field.name();
    match field.value {
        _ if field.tag.is_some() => format!("has the TLV {name}"),
        Value::Int(value) if value > 9 => format!("has {name} 0x{value:02X}"),
        Value::Int(value) => format!("has {name} {value}"),
        Value::Text([]) => format!("has an empty {name}"),
        _ if trait_of(field) == b"set" => format!("has a {name}"),
        _ if field.is(key::SOURCE_ADDR) => format!("has the sender (source_addr) of PDU {}", index + 1),
        _ => format!("has the {name} of PDU {}", index + 1),
    }
}

impl Conversation {
    /// As the rest of a sentence: `has data_coding 8`.
    #[inline(never)]
    pub(super) fn contrast(&self, refused: &[usize], accepted: &[usize], code: u32) -> Option<String> {
        let (one_refused, one_accepted) = (self.pdu(*refused.first()?), self.pdu(*accepted.first()?));
        let subject = subject_of(code);
        if subject.is_empty() && refused.len() < 2 {
            return None;
        }
        let is_setting = |field: &Field| {
            field.offset >= HEADER_LENGTH
                && !field.is_unparsed()
                && (field.spec.group != Group::Message || field.tag.is_some() || field.is(key::DATA_CODING))
                && !PASSED_OVER.contains(&field.spec.name)
                && field.spec.name.contains(subject)
        };
        let separates = |field: &Field, with: &[usize], without: &[usize]| {
            let name = if field.tag.is_some() { "TLVs" } else { field.spec.name };
            let holds = |index: usize| self.pdu_with(index, name).map(|pdu| has(pdu, field));
            with.iter().all(|&index| holds(index) == Some(true))
                && without.iter().all(|&index| holds(index) == Some(false))
        };
        let settings = one_refused.fields().filter(is_setting).take(MOST_COMPARED);
        let mut shared: Vec<Field> = settings.filter(|field| separates(field, refused, accepted)).collect();
        // A sender's TON and NPI follow from the sender.
        if shared.iter().any(|field| field.is(key::SOURCE_ADDR)) {
            shared.retain(|field| field.spec.group != Group::Source || field.is(key::SOURCE_ADDR));
        }
        let mut traits: Vec<String> = shared.iter().map(|field| described(field, refused[0])).collect();
        let lacking = one_accepted.fields().filter(|field| field.tag.is_some() && is_setting(field));
        let lacking = lacking.take(MOST_COMPARED).filter(|field| separates(field, accepted, refused));
        traits.extend(lacking.map(|field| format!("lacks the TLV {}", field.name())).take(MOST_NAMED));

        let is_beyond_chance = refused.len().min(accepted.len()) >= FEWEST_FOR_CHANCE;
        if traits.is_empty() && (subject == "dest" || subject.is_empty()) && is_beyond_chance {
            traits.extend(self.recipients_apart(refused, accepted));
        }
        if traits.is_empty() && (subject == "message" || (subject.is_empty() && is_beyond_chance)) {
            traits.extend(self.lengths_apart(refused, accepted));
        }
        // Requests that differ in many ways point to none of them.
        (1..=MOST_NAMED).contains(&traits.len()).then(|| listed(traits.iter()))
    }

    fn recipients_apart(&self, refused: &[usize], accepted: &[usize]) -> Option<String> {
        let number = |&index: &usize| {
            self.pdu_with(index, key::DESTINATION_ADDR.name())?.get_octets(key::DESTINATION_ADDR)
        };
        let first = number(refused.first()?)?;
        let separates = |test: &dyn Fn(&[u8]) -> bool| {
            refused.iter().all(|index| number(index).is_some_and(test))
                && accepted.iter().all(|index| number(index).is_some_and(|number| !test(number)))
        };
        let mut prefixes = (1..=PREFIX_DIGITS).rev().filter_map(|length| first.get(..length));
        if let Some(prefix) =
            prefixes.find(|prefix| prefix.is_ascii() && separates(&|number| number.starts_with(prefix)))
        {
            return Some(format!("goes to a number that starts with {}", prefix.escape_ascii()));
        }
        if separates(&|number| number == first) {
            return Some("goes to one and the same recipient".to_owned());
        }
        separates(&|number| number.len() == first.len())
            .then(|| format!("goes to a number of {} digits", first.len()))
    }

    fn lengths_apart(&self, refused: &[usize], accepted: &[usize]) -> Option<String> {
        let length = |&index: &usize| {
            let message = self.pdu_with(index, key::SHORT_MESSAGE.name())?.user_data()?;
            Some(message.value.octets()?.len())
        };
        let (shortest, longest) =
            (refused.iter().map(length).min()??, accepted.iter().filter_map(length).max()?);
        (shortest > longest).then(|| format!("has a message of more than {longest} octets"))
    }

    /// The number of submits in flight from which on the SMSC refused, if that tells the refused from the accepted.
    #[inline(never)]
    pub(super) fn window_overrun(&self, refused: &[usize], submits: &Requests) -> Option<usize> {
        // A refused submit never took a place in the SMSC's window, so only the accepted ones count.
        let mut in_flight = vec![0usize; self.import.connections().len()];
        let mut is_accepted = vec![false; self.import.len()];
        self.requests_of(&submits.accepted).for_each(|submit| is_accepted[submit] = true);
        let mut is_refused = vec![false; self.import.len()];
        refused.iter().for_each(|&submit| is_refused[submit] = true);
        let (mut least_refused, mut most_accepted) = (usize::MAX, 0);
        for (index, entry) in self.import.entries().iter().enumerate() {
            let waiting = &mut in_flight[entry.connection];
            if is_refused[index] {
                least_refused = least_refused.min(*waiting);
            } else if is_accepted[index] && self.partner(index) > Some(index) {
                *waiting += 1;
                most_accepted = most_accepted.max(*waiting);
            } else if self.partner(index).is_some_and(|submit| submit < index && is_accepted[submit]) {
                *waiting = waiting.saturating_sub(1);
            }
        }
        (least_refused == most_accepted && most_accepted > 0).then_some(most_accepted)
    }
}
