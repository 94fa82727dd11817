//! The ways to write a status: by name, in words, or as a number.

use std::ops::Range;

use smpp_workbench::pdu::command;
use smpp_workbench::pdu::status::{self, *};

use super::number::Number;
use super::phrase::{self, has};
use super::place::{Place, Tie};
use super::scan::{Index, Meaning, Weight, Wording};
use super::status::{fits, of_status};
use super::{rules, voice};
use crate::diagnosis::{Cause, Certainty, Party};

/// Descriptions, other than "invalid FIELD".
const DESCRIPTIONS: &[(u32, &str)] = &[
    (ESME_RINVBNDSTS, "!bind status for given command"),
    (ESME_RALYBND, "!already in bound state|already bound~address/port|!duplicate smpp bind"),
    (ESME_RSYSERR, "?system error"),
    (
        ESME_RBINDFAIL,
        "?bind failed|?bind failure|?failed to bind|?bind rejected|?bind refused|?bind was rejected|\
         ?negative bind response|?smpp bind exception|?unable to bind|?could not bind|?rejected login",
    ),
    (ESME_RCANCELFAIL, "!cancel sm failed"),
    (ESME_RREPLACEFAIL, "!replace sm failed"),
    (ESME_RMSGQFUL, "message queue full|message queue is full"),
    (ESME_RINVSUBREP, "!submit with replace|!submit w replace"),
    (ESME_RCNTSUBDL, "!submit to distribution list"),
    (ESME_RSUBMITFAIL, "!or submit multi failed|?submit sm failed|?submit failed"),
    (
        ESME_RTHROTTLED,
        "throttling error|throttle error|!exceeded allowed message limit-|throttling exception|\
         ?exceeded throughput|?throughput exceeded|?rate limit exceeded|?tps exceeded|?tps limit exceeded",
    ),
    (ESME_RINVDFTMSGID, "!predefined message+invalid"),
    (ESME_RX_T_APPN, "!temporary app error"),
    (ESME_RX_P_APPN, "!permanent app error"),
    (ESME_RX_R_APPN, "!reject message error|!reject app error"),
    (ESME_RQUERYFAIL, "!query sm request failed|!query sm failed"),
    (ESME_RINVOPTPARSTREAM, "!optional part of the pdu"),
    (ESME_ROPTPARNOTALLWD, "optional parameter not allowed|tlv not allowed"),
    (ESME_RMISSINGOPTPARAM, "optional parameter missing|expected tlv missing|missing optional parameter"),
    (ESME_RDELIVERYFAILURE, "!transaction delivery failure|delivery failure+data sm resp"),
    (ESME_RUNKNOWNERR, "?unknown error~for an unknown error"),
    (ESME_RSERTYPUNAUTH, "!to use specified service type"),
    (ESME_RPROHIBITED, "!prohibited from using specified"),
    (ESME_RSERTYPUNAVAIL, "!service type is unavailable"),
    (ESME_RSERTYPDENIED, "!service type is denied"),
];

const VERDICTS: &str = "invalid|incorrect|wrong|illegal|not valid";

/// What a verdict may stand before or after. A longer name comes before one that it starts with.
const FIELDS: &[(u32, &str)] = &[
    (ESME_RINVMSGLEN, "message length|msg length|msg len"),
    (ESME_RINVCMDLEN, "command length"),
    (ESME_RINVCMDID, "command id"),
    (ESME_RINVBNDSTS, "bind status|bind state"),
    (ESME_RINVPRTFLG, "priority flag"),
    (ESME_RINVREGDLVFLG, "registered delivery flag|registered delivery"),
    (ESME_RINVSRCTON, "source address ton|source addr ton|source ton"),
    (ESME_RINVSRCNPI, "source address npi|source addr npi|source npi"),
    (ESME_RINVDSTTON, "destination address ton|dest address ton|dest addr ton|destination ton|dest ton"),
    (ESME_RINVDSTNPI, "destination address npi|dest address npi|dest addr npi|destination npi|dest npi"),
    (ESME_RINVSRCADDRSUBUNIT, "source address sub unit"),
    (ESME_RINVDSTADDRSUBUNIT, "destination address sub unit"),
    (ESME_RINVSRCADR, "source address|source addr|src addr|sender id|sender address|originator"),
    (
        ESME_RINVDSTADR,
        "destination address|destination addr|dest address|dest addr|dst addr|destination number",
    ),
    (ESME_RINVMSGID, "message id"),
    (ESME_RINVPASWD, "password|passwd"),
    (ESME_RINVSYSID, "system id"),
    (ESME_RINVSERTYP, "service type"),
    (ESME_RINVNUMDESTS, "number of destinations"),
    (ESME_RINVDLNAME, "distribution list name"),
    (ESME_RINVDESTFLAG, "destination flag|dest flag"),
    (ESME_RINVESMCLASS, "esm class|esm submit"),
    (ESME_RINVSYSTYP, "system type"),
    (ESME_RINVREPFLAG, "replace if present"),
    (ESME_RINVNUMMSGS, "number of messages"),
    (ESME_RINVSCHED, "scheduled delivery time|schedule delivery time"),
    (ESME_RINVEXPIRY, "message validity period|validity period|message expiry time|expiry time"),
    (ESME_RINVPARLEN, "parameter length|tlv length"),
    (ESME_RINVOPTPARAMVAL, "optional parameter value|tlv value"),
    (ESME_RINVDCS, "data coding scheme|data coding|dcs"),
];

/// Words that a status follows as a number.
const CUES: &str = "!negative response|!command status|!cmd status|!pdu status|!smpp status|!smpp error|\
    !smpp processing error|!binding status|!bind status|!submit sm response|!pdu error|!pdu header|\
    !key error+consts descriptions/bind transmitter/bind receiver/bind transceiver~optional|nack|\
    unknown status|error code|err code|status|error|code|result|returned|returns|response|resp|reason|failed|\
    failed with|rejected with|refused with|value of+error code/command status|error sending message|error sending sms";

/// The cues whose number is hexadecimal though nothing marks it: jSMPP's.
const BARE_HEX_CUES: &str = "negative response|pdu header";
/// The cues whose number is decimal unless it is marked: smpplib's, node-smpp's, Kannel's, Go's, PHP's and Ruby's.
const DECIMAL_CUES: &str =
    "key error|command status|pdu error|unknown status|binding status|submit sm response|nack";

/// What else has a status or an error code.
const OTHER_OWNERS: &str = "http|exit|os|socket|sql|ssl|dlr|delivery|message|msg|receipt|network|gsm|map|cms|cme|\
    command|final|system|win|errno|ton|npi|source|country|short|area|otp|your|verification";

pub(super) const IF_A_STATUS: &str =
    "That holds if it is a response's command_status, and not a receipt's err: code.";

pub(super) fn add_to(index: &mut Index) {
    for known in &status::ALL[1..] {
        // smppex drops "ESME_", and Cloudhopper drops the R too.
        let stem = &known.name["ESME_R".len()..];
        index.add(&known.name["ESME_".len()..], Weight::Own, Meaning::Status(known.code));
        let is_english = matches!(known.code, ESME_RPROHIBITED | ESME_RDELIVERYFAILURE);
        if !is_english {
            let weight = if stem.starts_with("INV") { Weight::Own } else { Weight::Vague };
            index.add(stem, weight, Meaning::Status(known.code));
        }
    }
    for &(code, wordings) in DESCRIPTIONS {
        index.add_all(wordings, Meaning::Status(code));
    }
    index.add_all(VERDICTS, Meaning::Verdict);
    index.add_all("!esme r-", Meaning::NamePrefix);
    index.add_all(CUES, Meaning::StatusNumber);
}

/// The status for "invalid FIELD" or "FIELD is invalid".
pub(super) fn field_beside(text: &[u8], verdict: Range<usize>) -> Option<(Range<usize>, u32)> {
    let subject_end = phrase::previous(text, verdict.start, "is|was").unwrap_or(verdict.start);
    let after =
        |&(code, names): &(u32, &str)| Some((verdict.start..phrase::next(text, verdict.end, names)?, code));
    let before =
        |&(code, names): &(u32, &str)| Some((phrase::previous(text, subject_end, names)?..verdict.end, code));
    FIELDS.iter().find_map(after).or_else(|| FIELDS.iter().find_map(before))
}

/// Whether the field of this status is seldom called invalid outside SMPP, as a password or an id is.
pub(super) fn is_distinctive(code: u32) -> bool {
    matches!(
        code,
        ESME_RINVSRCADR | ESME_RINVDSTADR | ESME_RINVSYSID | ESME_RINVESMCLASS | ESME_RINVREGDLVFLG
    ) || (ESME_RINVSRCTON..=ESME_RINVDSTNPI).contains(&code)
}

/// Stands for a name that SMPP does not have.
const PROVIDERS_NAME: u32 = u32::MAX;

/// A name that is not spelt as in the specification: a standard one with its letters doubled or its end changed, such
/// as ESME_RINVPASSWD and ESME_RTHROTTLE, or else a provider's own.
pub(super) fn other_name(text: &[u8], prefix: Range<usize>) -> Option<(Range<usize>, u32)> {
    let rest = &text[prefix.end..];
    let length = rest.iter().take(32).take_while(|&&byte| byte.is_ascii_uppercase() || byte == b'_').count();
    if length < 5 || text[prefix.clone()] != *b"ESME_R" {
        return None;
    }
    let undoubled = |name: &[u8]| {
        let mut letters: Vec<u8> = name.iter().copied().filter(|&byte| byte != b'_').collect();
        letters.dedup();
        letters
    };
    let name = undoubled(&rest[..length]);
    let whole = prefix.start..prefix.end + length;
    if let Some(known) = str::from_utf8(&text[whole.clone()]).ok().and_then(status::by_name) {
        return Some((whole, known.code));
    }
    let mut alike = status::ALL[1..].iter().filter(|known| {
        let known = undoubled(&known.name.as_bytes()["ESME_R".len()..]);
        name.starts_with(&known) || name.len() + 2 >= known.len() && known.starts_with(&name)
    });
    Some((whole, alike.next().map_or(PROVIDERS_NAME, |known| known.code)))
}

/// The number after a cue, unless it is 0 or plainly no status. Its base is settled later, by [`of_number`].
pub(super) fn number_after(text: &[u8], cue: Range<usize>, wording: &Wording) -> Option<(Range<usize>, u32)> {
    let mut number = Number::given(text, cue.end)?;
    if wording.phrase == "pdu header" {
        // PDUHeader(length, command_id, command_status, sequence_number)
        for _ in 0..2 {
            number = Number::at(text, number.range.end + 2)?;
        }
    }
    let value = number.value();
    let could_be = |code: Option<u32>| {
        code.is_some_and(|code| status::by_code(code).is_some() || status::is_vendor(code))
    };
    let is_plausible = match wording.weight {
        Weight::Own => true,
        _ if number.looks_hex() => value <= 0xFFFF,
        _ => {
            wording.phrase == "unknown status"
                || could_be(number.decimal)
                || value < 100 && could_be(number.hex)
        }
    };
    (value != 0 && is_plausible).then_some((cue.start..number.range.end, value))
}

/// A sentence may name other requests than the refused one, and a response names only its own.
fn refused_request(place: &Place, code: Option<u32>) -> Option<u32> {
    let could_be =
        |request| request != command::DELIVER_SM && code.is_none_or(|code| fits(code, Some(request)));
    place.request().filter(|&request| could_be(request) || has(place.line(), "resp|response"))
}

/// A status in words or by name.
pub(super) fn of_words(code: u32, place: &Place) -> Cause {
    let mut cause = of_status(code, refused_request(place, Some(code)));
    if code == PROVIDERS_NAME {
        let name = String::from_utf8_lossy(place.words());
        cause.finding.message =
            format!("A request was refused with {name}, which is a provider's own status and not SMPP's.");
        cause.status = None;
    }
    cause.evidence = place.evidence();
    cause
}

/// Whether the line bears out that a number after an everyday word such as "error" is a `command_status`.
fn is_status_number(place: &Place, number: &Number, tie: Tie) -> bool {
    let line = place.line();
    let is_level = place.words().starts_with(b"ERROR ") && !number.looks_hex();
    let is_constant = phrase::has_exactly(place.words(), " = ") && place.after().starts_with(b",");
    // "error code" and "status code" are weighed as cues of their own.
    let is_cue_end = phrase::from(place.text, place.range.start, "code").is_some()
        && phrase::previous(place.text, place.range.start, "error|err|status").is_some();
    let has_unit = phrase::next(
        place.text,
        number.range.end,
        "ms|s|sec-|milli-|min-|byte-|octet-|time-|message-|of|sms",
    );
    if is_level
        || has_unit.is_some()
        || is_constant
        || is_cue_end
        || phrase::previous(place.text, place.range.start, OTHER_OWNERS).is_some()
    {
        return false;
    }
    // A receipt has a status and an error code of its own, and the system's errors have numbers too.
    if has(line, "dlr|receipt|stat|dlvrd|message state|delivered|undeliv-|errno|http|exited|process")
        && !has(line, "nack|submit sm resp|rejected by|submit failed")
    {
        return false;
    }
    let names_status = has(place.words(), "status|error|code|nack|rejected|refused|value");
    let names_request = place.request().is_some();
    let tells_of_failure =
        has(line, "error|fail-|reject-|refus-|unable|exception|nack|negative|getting|got|mean-");
    let is_ticket = place.text.len() <= voice::TICKET_BYTES;
    match tie {
        _ if number.looks_hex() && number.value() > 4 => names_status || names_request && number.padded,
        Tie::Alone => names_status,
        Tie::Direct if number.value() > 2 => names_status && (names_request || tells_of_failure),
        Tie::Direct => names_status && names_request && tells_of_failure && has(line, "resp|response|bind"),
        Tie::Nearby => names_status && number.value() > 2 && (names_request || is_ticket && tells_of_failure),
    }
}

/// A status after a cue.
pub(super) fn of_cue(place: &Place, wording: &Wording, tie: Tie) -> Option<Cause> {
    let words = place.words();
    let length = words.iter().rev().take_while(|byte| byte.is_ascii_alphanumeric()).count();
    let start = place.range.end - length;
    // A negative number is no status.
    let number = Number::at(place.text, start).filter(|_| !place.text[..start].ends_with(b"-"))?;
    let cue = wording.phrase.as_bytes();
    if wording.weight != Weight::Own
        && wording.phrase != "unknown status"
        && !is_status_number(place, &number, tie)
    {
        return None;
    }
    let fixed = if has(cue, BARE_HEX_CUES) {
        number.hex
    } else {
        // People write "command status 58" for either base, and programs put no space in the name.
        let is_printed = words.get("command".len()) != Some(&b' ') || !has(cue, "command");
        number.decimal.filter(|_| !number.padded && is_printed && has(cue, DECIMAL_CUES))
    };
    let mut cause = match fixed {
        Some(code) => of_status(code, refused_request(place, None)),
        None => of_number(&number, refused_request(place, None)),
    };
    // Between a cue and its number there may be brackets that are never closed.
    cause.evidence = if phrase::has_exactly(words, "(|[|{|'|\"") {
        format!("the text gives the status as {}", String::from_utf8_lossy(&words[words.len() - length..]))
    } else {
        place.evidence()
    };
    // "Error sending message 20" may count the messages.
    let has_no_request = place.request().is_none() || has(cue, "sending");
    let is_plain = wording.weight != Weight::Own && !number.looks_hex() && has_no_request;
    if is_plain && cause.certainty == Certainty::Certain {
        cause = cause.settled_by(IF_A_STATUS);
    }
    Some(cause)
}

/// A status in a base that only its spelling and its request can tell.
pub(super) fn of_number(number: &Number, request: Option<u32>) -> Cause {
    let spelt = number.value();
    let other = if number.looks_hex() { number.decimal } else { number.hex }.filter(|&other| other != spelt);
    let score = |code: u32| match status::by_code(code) {
        Some(_) => 2 + u8::from(fits(code, request)),
        None => u8::from(status::is_vendor(code)),
    };
    let Some(other) = other.filter(|&other| score(other) > 0) else { return of_status(spelt, request) };
    let (code, rival) = if score(other) > score(spelt) { (other, spelt) } else { (spelt, other) };
    let cause = of_status(code, request);
    // Eight digits are a header's field, and a request that fits only one reading settles it too.
    if code == spelt && (number.padded || score(rival) < score(code) && request.is_some()) {
        return cause;
    }
    let base = |code| if Some(code) == number.hex { "hex" } else { "decimal" };
    let doubt = format!(
        "The number is taken as {}. If it is {}, it means {}. The PDU's hex would settle it.",
        base(code),
        base(rival),
        status::explain(rival)
    );
    cause.settled_by(doubt)
}

/// Whether the words are the specification's "Bind Failed", and not a program's own "bind failed".
pub(super) fn is_description(place: &Place) -> bool {
    phrase::has_exactly(place.words(), "Bind Failed|Submit Failed|Submit SM failed|FAIL|dFail|tFail")
}

/// For a failed bind in any words but those of ESME_RBINDFAIL.
pub(super) fn unexplained_bind(place: &Place) -> Cause {
    let finding = rules::STATUS
        .at(place.range.clone(), "The bind failed, and the text does not give the SMSC's reason.");
    let remedy = status::advice(ESME_RBINDFAIL);
    Cause::certain(finding, place.evidence(), Party::Either, remedy)
        .settled_by("The command_status of the bind's response would settle it.")
}
