//! The number that a printed value stands for: in any base, or in a library's words.

use super::names::{self, fold, folds_to, is_in_word};
use super::value::{Form, Value};
use crate::pdu::{FieldSpec, Values, key, status};

/// The end of a field's name, then each value in hex with its words. The values of several words add up.
/// The specification's own words, such as `international` and `DELIVERED`, come from the codec's tables.
const WORDS: &str = "\
_ton 3 network 4 subscriber 5 alpha
_npi 1 isdn e164 e163 isdne163e164 telephone 3 x121 6 e212 e internet ip 12 wap wapclient
esm_class 0 mode normal 1 datagram datagrammode 2 forward transaction 3 storeandforward storeforward \
 4 smscdeliveryreceipt smscdelreceipt deliveryreceipt mcdeliveryreceipt shortmessagecontainsmcdeliveryreceipt \
 8 deliveryacknowledgement deliveryacknoledgement smedelack esmedelack \
 10 manualacknowledgment manualacknowledgement smemanack esmemanack 18 conversationabort convabort \
 20 intermediatedeliverynotification interdelnotif 40 udhi udhiindicator udhiindicatorset \
 80 replypath setreplypath c0 udhireplypath
registered_delivery 0 nosmscdeliveryreceiptrequested nomcdeliveryreceiptrequested noreceiptsmeacknowledgementrequested \
 1 smscdeliveryreceiptrequested successfailure successorfailure deliveryreceipt \
 2 smscdeliveryreceiptrequestedforfailure failure deliveryreceiptfailure 3 success \
 4 smedeliveryackrequested deliveryacknoledgement 8 smemanualackrequested manualacknoledgement
data_coding 0 raw smscdefault smscdefaultalphabet defaultalphabet mcspecific nomessageclass gsm7 gsm7bit \
 1 ia5 ia5ascii ascii class1 2 octetunspecified unspecified2 octet1 class2 3 latin1 iso88591 class3 \
 4 octetunspecifiedcommon 8bit data8bit octet2 binary 5 jis 6 cyrillic 7 iso88598 latinhebrew 8 ucs2 \
 f0 gsmmessageclass
priority_flag 0 level0 lowest 1 level1 2 level2 3 level3 highest
_present_flag 0 donotreplace dontreplace 1 replace
_version 33 v33 smpp33 34 v34 smpp34 50 v50 smpp50
_to_send 0 nomoremessages 1 moremessages
_state 2 delivrd 5 undeliv 6 acceptd 8 rejectd
_status 0 ok success noerror";

/// Words for 0 in any field.
const NOTHING: &[&str] = &["default", "none", "false", "no", "notselected"];

/// Words of Python's around a value.
const FILLERS: &[&str] = &["object", "at", "enum"];

/// What the libraries put before the words of their constants.
const PREFIXES: &[&str] = &["", "ton", "npi", "alpha", "smpp"];

/// A number by itself. Eight digits with a leading zero are a word of the header in hex.
pub(super) fn plain(word: &[u8]) -> Option<u32> {
    let word = str::from_utf8(word).ok()?;
    let hex = |digits| u32::from_str_radix(digits, 16).ok();
    match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => hex(digits),
        None if word.starts_with('0') && word.len() == 8 => hex(word),
        // Java has no unsigned integers, so it prints a response's command_id as negative.
        None => (word.parse().ok().or_else(|| word.parse().ok().map(i32::cast_unsigned)))
            .or_else(|| hex(word).filter(|_| word.starts_with(['0', '8']))),
    }
}

/// The number in the brackets at the end: `International (0x01)`, `int(1)`.
pub(super) fn in_brackets(text: &[u8]) -> Option<&[u8]> {
    let inner = text.strip_suffix(b")")?;
    Some(&inner[memchr::memrchr(b'(', inner)? + 1..]).filter(|inner| plain(inner).is_some())
}

pub(super) fn read(spec: &FieldSpec, value: &Value) -> Option<u32> {
    let text = value.whole()?.trim_ascii();
    let first = text.split(|byte| b" \t(,".contains(byte)).next().unwrap_or_default();
    let bracketed = in_brackets(text);
    let number = match (text, bracketed) {
        _ if value.form == Form::Octets
            && value.bytes.len() == usize::from(spec.max)
            && plain(text).is_none() =>
        {
            value.bytes.iter().fold(0, |number, &byte| number << 8 | u32::from(byte))
        }
        ([], _) => 0,
        (_, Some(hex @ [b'0', b'x', ..])) => plain(hex)?,
        (&[major @ b'3'..=b'5', b'.', minor @ b'0'..=b'9'] | &[b'I', b'F', b'_', major, minor], _) => {
            u32::from(major << 4 | minor & 15)
        }
        _ => plain(first)
            .or_else(|| word(spec, text))
            .or_else(|| words(spec, text))
            // Words of the log's own may follow a status.
            .or_else(|| {
                word(spec, first).filter(|_| spec.values == Values::Status && first.starts_with(b"ESME_"))
            })
            .or_else(|| plain(bracketed?))?,
    };
    Some(match spec.values {
        Values::Command if crate::pdu::command::by_id(number).is_none() => plain(&[b"0x", first].concat())
            .filter(|&id| crate::pdu::command::by_id(id).is_some())
            .unwrap_or(number),
        // A byte or a short of Java's.
        _ if text.starts_with(b"-") && spec.max < 4 => number & ((1 << (8 * spec.max)) - 1),
        _ => number,
    })
}

/// The sum of the words in an enum, a set of flags or an object. `None` if one of them is not known.
fn words(spec: &FieldSpec, text: &[u8]) -> Option<u32> {
    let (mut sum, mut end, mut is_raw) = (None, 0, false);
    let mut last_key: &[u8] = &[];
    for token in text.chunk_by(|a, b| is_in_word(*a) == is_in_word(*b)) {
        let before = text[..end].last();
        end += token.len();
        let number = match text[end..].trim_ascii_start().first() {
            _ if !is_in_word(token[0]) || FILLERS.iter().any(|filler| folds_to(filler, &fold(token))) => {
                continue;
            }
            Some(b'.' | b'[' | b'(' | b'{') => continue,
            Some(b':' | b'=') if before != Some(&b'.') => {
                last_key = token;
                continue;
            }
            // Python prints an enum's ordinal beside its name, and that is not its value.
            _ if token[0].is_ascii_digit()
                && !is_raw
                && (token.starts_with(b"0x") || plain(token).is_some()) =>
            {
                continue;
            }
            _ if token.eq_ignore_ascii_case(b"true") && last_key.starts_with(b"intermediate") => 0x10,
            _ => plain(token).or_else(|| word(spec, token))?,
        };
        is_raw |= token == b"RAW";
        sum = Some(sum.unwrap_or(0) | number);
    }
    sum
}

fn word(spec: &FieldSpec, written: &[u8]) -> Option<u32> {
    let folded = fold(written);
    PREFIXES.iter().filter_map(|prefix| folded.strip_prefix(prefix.as_bytes())).find_map(|word| {
        let standard = match spec.values {
            Values::Command => return Some(names::command(written)?.id),
            Values::Status => {
                return status_by_name(word).or_else(|| in_table(key::COMMAND_STATUS.name(), word));
            }
            Values::Codes(codes) | Values::Known(codes) => codes
                .iter()
                .find(|code| folds_to(code.name.split([':', '(']).next().unwrap_or_default(), word))
                .map(|code| code.value),
            _ => None,
        };
        let is_nothing = || NOTHING.iter().any(|nothing| nothing.as_bytes() == word);
        let is_yes = spec.name == key::REPLACE_IF_PRESENT_FLAG.name() && word == b"true";
        standard
            .or_else(|| in_table(spec.name, word))
            .or(is_yes.then_some(1))
            .or_else(|| is_nothing().then_some(0))
    })
}

fn status_by_name(folded: &[u8]) -> Option<u32> {
    let name = str::from_utf8(folded).ok()?;
    let name =
        name.strip_prefix("stat").unwrap_or(name).strip_prefix("esme").unwrap_or(name).to_ascii_uppercase();
    let known = status::by_name(&["ESME_", &name].concat());
    known
        .or_else(|| status::ALL.iter().find(|status| folds_to(status.name, folded)))
        .map(|status| status.code)
}

fn in_table(field: &str, word: &[u8]) -> Option<u32> {
    let mut row = WORDS
        .lines()
        .map(|row| row.split(' '))
        .find_map(|mut row| field.ends_with(row.next()?).then_some(row))?;
    let mut value = 0;
    row.find_map(|entry| {
        let number = u32::from_str_radix(entry, 16).ok().filter(|_| entry.len() <= 2);
        value = number.unwrap_or(value);
        (number.is_none() && entry.as_bytes() == word).then_some(value)
    })
}
