//! The libraries' words for fields and commands. Case, spaces and punctuation do not count, so `sourceAddr`,
//! `SOURCE_ADDR` and `Source addr.` are one word.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::pdu::{Command, command, mandatory, tlv};

// What a listing can hold beside fields.
pub(super) const COMMAND: &str = "command";
/// The parts of an address, of a TLV or of a string that is printed as an object.
pub(super) const TON: &str = "ton";
pub(super) const NPI: &str = "npi";
pub(super) const VALUE: &str = "value";
pub(super) const TAG: &str = "tag";
/// A tag, a command or a receipt's id, by where it stands.
pub(super) const ID: &str = "id";
pub(super) const MESSAGE: &str = "message";
pub(super) const UDH: &str = "udh";
/// All the octets after the header.
pub(super) const BODY: &str = "body";
pub(super) const TLVS: &str = "tlvs";
pub(super) const RECEIPT_STATE: &str = "stat";
pub(super) const RECEIPT_ERROR: &str = "err";
/// A library's own bookkeeping.
pub(super) const IGNORED: &str = "ignored";

/// A field, then other words for it. One after `?` is common outside SMPP too.
const WORDS: &str = "\
command command typename commandname pdutype ?operation ?messagetype ?type
command_length cmdlen cmdlength pdulength ?length ?len
command_id cmdid ?cmd
command_status cmdstatus ?status ?result ?istatus
sequence_number seqnumber seqnum seqno sequenceno sequencenum ?sequence ?seq
password ?password
interface_version versionif ?version
addr_ton ?typeofnumber
addr_npi ?numberingplanindicator
source_addr originatoraddress ?source ?src ?from ?sender ?originator
source_addr_ton typeofnumberoriginator
source_addr_npi numberingplanindicatororiginator
destination_addr recipientaddress ?destination ?dest ?dst ?to ?recipient
dest_addr_ton typeofnumberrecipient
dest_addr_npi numberingplanindicatorrecipient
esm_class esmcls camelsmppclass messagingmode gsmfeatures ?esm
protocol_id protocolidentifier ?pid
priority_flag prioritylevel ?priority ?prio
schedule_delivery_time scheduleddeliverytime ?schedtime
validity_period ?validtime ?validity
registered_delivery regdlvry regdelivery registereddeliveryflag registerdelivery intermediatenotif ?deliveryreceipt ?dlr
replace_if_present_flag replaceifpresent ?replace
data_coding dcs datacodingscheme camelsmppalphabet ?coding
sm_default_msg_id defaultmsgid smdefaultmessageid predefinedmessage
sm_length shortmessagelength ?messagelength
short_message messagedata messagebytes
message_id smppmsgid ?msgid ?fid
dl_name distrlistname
receipted_message_id smscidentifier
sc_interface_version smscsupportedversion
sar_msg_ref_num sarreferencenumber
sar_total_segments sarsize
sar_segment_seqnum sarsequencenumber
message_payload ?payload
ton ?ton
npi ?npi
value ?value ?address ?addr ?string ?bytes
tag ?tag
id ?id camelsmppid
message ?message ?msg ?content ?text ?messagetext
udh ?udh udheader
body ?body ?data
tlvs optionalparameters optionalparams ?tlvs ?tags ?optional
stat camelsmppstatus finalstatus
err camelsmpperror ?err
ignored enc knownpdu allowunknownoptparams msgreference destflag destaddresses unsuccesssme needsequence";

/// Each part of a field's name may be written in these ways too.
const SPELLINGS: &[(&str, &str)] = &[
    ("destination", "dest"),
    ("dest", "dst"),
    ("dest", "destination"),
    ("source", "src"),
    ("addr", "address"),
    ("addrton", "ton"),
    ("addrnpi", "npi"),
];

/// Names of classes that are not the command's own.
const CLASSES: &[(&str, u32)] = &[
    ("smppsms", command::DELIVER_SM),
    ("smppdeliveryreceipt", command::DELIVER_SM),
    ("submitmultism", command::SUBMIT_MULTI),
    ("submitmultismresp", command::SUBMIT_MULTI_RESP),
    ("bindtransciever", command::BIND_TRANSCEIVER),
    ("bindtranscieverresp", command::BIND_TRANSCEIVER_RESP),
];

#[derive(Clone, Copy)]
pub(super) struct Name {
    pub field: &'static str,
    /// Whether the word also has other uses, so that it counts only among a PDU's fields.
    pub is_common: bool,
}

static FIELDS: LazyLock<HashMap<Vec<u8>, Name>> = LazyLock::new(|| {
    let mut names = HashMap::new();
    let layouts = [mandatory::HEADER, mandatory::DESTINATION_LIST, mandatory::FAILURE];
    let fields = layouts.into_iter().chain(command::ALL.iter().map(|command| command.body)).flatten();
    for field in fields.map(|spec| spec.name).chain(tlv::ALL.iter().map(|spec| spec.name)) {
        let mut words = vec![field.replace('_', "")];
        for (usual, other) in SPELLINGS {
            for index in 0..words.len() {
                if words[index].contains(usual) {
                    words.push(words[index].replacen(usual, other, 1));
                }
            }
        }
        // Camel's headers have a prefix.
        for word in words {
            for prefix in ["", "camelsmpp"] {
                names.insert([prefix, &word].concat().into_bytes(), Name { field, is_common: false });
            }
        }
    }
    for row in WORDS.lines() {
        let mut words = row.split(' ');
        let field = words.next().unwrap_or_default();
        for word in words {
            names.insert(fold(word.as_bytes()), Name { field, is_common: word.starts_with('?') });
        }
    }
    names
});

/// A word's letters and digits, in lower case.
pub(super) fn fold(word: &[u8]) -> Vec<u8> {
    word.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase).collect()
}

/// Whether `name` folds to `folded`.
pub(super) fn folds_to(name: &str, folded: &[u8]) -> bool {
    let letters = name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase());
    letters.eq(folded.iter().copied())
}

/// The field that a folded word stands for.
pub(super) fn field(folded: &[u8]) -> Option<Name> {
    FIELDS.get(folded).copied()
}

/// `submit_sm_resp`, `SubmitSMResp`, `SmppSubmitSmResponse` and `Submit_sm - resp` are one command.
pub(super) fn command(written: &[u8]) -> Option<&'static Command> {
    let folded = fold(written);
    let word = folded.strip_suffix(b"pdu").unwrap_or(&folded);
    let word = word.strip_suffix(b"onse").unwrap_or(word);
    let class = CLASSES.iter().find(|(class, _)| class.as_bytes() == word);
    let word = word.strip_prefix(b"smpp").unwrap_or(word);
    match class {
        Some(&(_, id)) => command::by_id(id),
        None => command::ALL
            .iter()
            .find(|command| folds_to(command.name, word))
            .or_else(|| command::by_name(str::from_utf8(written).ok()?)),
    }
}

/// The last command that a text names, and where.
pub(super) fn last_command(text: &[u8]) -> Option<(&'static Command, usize)> {
    let (mut end, mut is_response) = (text.len(), false);
    for word in text.rsplit(|&byte| !is_in_word(byte)) {
        end = end.saturating_sub(word.len());
        if let Some(named) = Some(word).filter(|word| may_be_command(word)).and_then(command) {
            let response = command::response_to(named.id).filter(|_| is_response).and_then(command::by_id);
            return Some((response.unwrap_or(named), end));
        }
        if !word.is_empty() {
            is_response = word.get(..4).is_some_and(|start| start.eq_ignore_ascii_case(b"resp"));
        }
        end = end.saturating_sub(1);
    }
    None
}

/// A quick test, which spares most words of a log the full one.
fn may_be_command(word: &[u8]) -> bool {
    let mut names = command::ALL.iter().map(|command| command.name).chain(["smpp"]);
    (6..32).contains(&word.len()) && names.any(|name| name.as_bytes()[..3].eq_ignore_ascii_case(&word[..3]))
}

pub(super) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}
