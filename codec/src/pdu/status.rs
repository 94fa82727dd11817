//! The values of `command_status`, each with its meaning and what to try.

use super::Version;

/// One row of the status table.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The value of `command_status`.
    pub code: u32,
    /// The specification's name, such as `ESME_RINVPASWD`.
    pub name: &'static str,
    /// A clause, in plain words.
    pub meaning: &'static str,
    /// Whole sentences: the likely cause, and what to try.
    pub advice: &'static str,
    /// The first version that has it.
    pub since: Version,
}

macro_rules! statuses {
    ($($code:literal $name:ident $since:ident $meaning:literal $advice:literal;)+) => {
        $(#[doc = $meaning] pub const $name: u32 = $code;)+

        /// Every standard status, in the order of their codes.
        pub static ALL: &[Status] = &[$(Status {
            code: $code, name: stringify!($name), meaning: $meaning, advice: $advice, since: Version::$since,
        }),+];
    };
}

statuses! {
    0x000 ESME_ROK V34 "no error" "";
    0x001 ESME_RINVMSGLEN V34 "the message's length was refused" "Send it in parts, and use short_message or message_payload, not both.";
    0x002 ESME_RINVCMDLEN V34 "the PDU's length was refused" "Check that command_length counts the whole PDU, header included.";
    0x003 ESME_RINVCMDID V34 "the command is not supported" "Ask the provider which operations the account may use.";
    0x004 ESME_RINVBNDSTS V34 "the command is not allowed in this bind state" "Wait for the bind's response. To send, bind as a transmitter or transceiver.";
    0x005 ESME_RALYBND V34 "the account is already bound" "Another program or tab may hold its only connection, or a dropped one has not timed out yet. Close it, or wait a minute or two.";
    0x006 ESME_RINVPRTFLG V34 "priority_flag was refused" "Set it to 0.";
    0x007 ESME_RINVREGDLVFLG V34 "registered_delivery was refused" "Set it to 1 for a receipt, or to 0 if the provider sends none.";
    0x008 ESME_RSYSERR V34 "the other end had an internal error" "Try again later. If it lasts, give the provider the time and the PDU.";
    0x00A ESME_RINVSRCADR V34 "the sender was refused" "Use a sender that is registered with the provider, and check its TON and NPI.";
    0x00B ESME_RINVDSTADR V34 "the recipient's number was refused" "Write it with its country code, and check that the account may send to that country.";
    0x00C ESME_RINVMSGID V34 "the message id is not known" "Use the id from submit_sm_resp. The SMSC may have forgotten an old message.";
    0x00D ESME_RBINDFAIL V34 "the bind was refused" "Check the system ID, the password and the kind of bind, and that the provider allows this IP address.";
    0x00E ESME_RINVPASWD V34 "the password was refused" "Check it for typing mistakes and spaces. The SMPP password is often not that of the provider's website.";
    0x00F ESME_RINVSYSID V34 "the system ID was refused" "Check its spelling and case, and that this is the account's host and port.";
    0x011 ESME_RCANCELFAIL V34 "the message could not be cancelled" "It may be delivered already. The id and the sender must match the original.";
    0x013 ESME_RREPLACEFAIL V34 "the message could not be replaced" "It may be delivered already. The id and the sender must match the original.";
    0x014 ESME_RMSGQFUL V34 "the SMSC's queue is full" "Wait, then send it again.";
    0x015 ESME_RINVSERTYP V34 "service_type was refused" "Leave it empty unless the provider names one.";
    0x033 ESME_RINVNUMDESTS V34 "the number of recipients was refused" "Send to fewer recipients at once.";
    0x034 ESME_RINVDLNAME V34 "the distribution list is not known" "Check its name with the provider.";
    0x040 ESME_RINVDESTFLAG V34 "dest_flag was refused" "Use 1 for an address and 2 for a list.";
    0x042 ESME_RINVSUBREP V34 "submit with replace was refused" "Set replace_if_present_flag to 0.";
    0x043 ESME_RINVESMCLASS V34 "esm_class was refused" "Set it to 0, or to 0x40 with a UDH. If the provider takes no UDH, use message_payload.";
    0x044 ESME_RCNTSUBDL V34 "the distribution list cannot be used" "Name each recipient instead.";
    0x045 ESME_RSUBMITFAIL V34 "the message was refused, with no reason given" "Check the account's credit, and that it may use this sender and destination.";
    0x048 ESME_RINVSRCTON V34 "the sender's TON was refused" "Use 1 for an international number and 5 for a name.";
    0x049 ESME_RINVSRCNPI V34 "the sender's NPI was refused" "Use 1 for a number and 0 for a name.";
    0x050 ESME_RINVDSTTON V34 "the recipient's TON was refused" "Use 1, and write the number with its country code.";
    0x051 ESME_RINVDSTNPI V34 "the recipient's NPI was refused" "Use 1.";
    0x053 ESME_RINVSYSTYP V34 "system_type was refused" "Leave it empty unless the provider names one.";
    0x054 ESME_RINVREPFLAG V34 "replace_if_present_flag was refused" "Set it to 0.";
    0x055 ESME_RINVNUMMSGS V34 "number_of_messages was refused" "Keep it from 0 to 99, or leave it out.";
    0x058 ESME_RTHROTTLED V34 "messages are being sent too fast" "Wait, then send it again. Ask the provider how many a second the account allows.";
    0x061 ESME_RINVSCHED V34 "the delivery time was refused" "Check its format and that it lies ahead, or leave it empty.";
    0x062 ESME_RINVEXPIRY V34 "the validity period was refused" "Check its format and the provider's limit, or leave it empty.";
    0x063 ESME_RINVDFTMSGID V34 "the predefined message is not known" "Set sm_default_msg_id to 0.";
    0x064 ESME_RX_T_APPN V34 "the receiver cannot take it now" "Most SMSCs then try again.";
    0x065 ESME_RX_P_APPN V34 "the receiver has a lasting fault" "The SMSC will not try again. Read the receiving application's log.";
    0x066 ESME_RX_R_APPN V34 "the receiver rejected the message" "The SMSC will not try again. Read the receiving application's log.";
    0x067 ESME_RQUERYFAIL V34 "the query failed" "The id and the sender must match the original. The SMSC may have forgotten an old message.";
    0x0C0 ESME_RINVOPTPARSTREAM V34 "the TLVs could not be read" "Check sm_length and each TLV's length, and look for spare octets at the end.";
    0x0C1 ESME_ROPTPARNOTALLWD V34 "a TLV is not allowed here" "Remove the TLVs that the provider does not list.";
    0x0C2 ESME_RINVPARLEN V34 "a TLV has the wrong length" "Check each TLV's size against its definition.";
    0x0C3 ESME_RMISSINGOPTPARAM V34 "a required TLV is missing" "Ask the provider which TLVs it demands. The three SAR TLVs go together.";
    0x0C4 ESME_RINVOPTPARAMVAL V34 "a TLV's value was refused" "Check each TLV's value against the provider's list.";
    0x0FE ESME_RDELIVERYFAILURE V34 "delivery failed in transaction mode" "The response's TLVs may give the reason.";
    0x0FF ESME_RUNKNOWNERR V34 "an error with no reason given" "Give the provider the time and the PDU.";
    0x100 ESME_RSERTYPUNAUTH V50 "the account may not use this service_type" "Leave it empty, or ask the provider for access.";
    0x101 ESME_RPROHIBITED V50 "the account may not use this operation" "Ask the provider for access.";
    0x102 ESME_RSERTYPUNAVAIL V50 "this service_type is unavailable" "Try again later.";
    0x103 ESME_RSERTYPDENIED V50 "this service_type was denied for this message" "Check that the content suits the service.";
    0x104 ESME_RINVDCS V50 "data_coding was refused" "Use 0 for GSM or 8 for UCS-2.";
    0x105 ESME_RINVSRCADDRSUBUNIT V50 "source_addr_subunit was refused" "Leave it out.";
    0x106 ESME_RINVDSTADDRSUBUNIT V50 "dest_addr_subunit was refused" "Leave it out.";
    0x107 ESME_RINVBCASTFREQINT V50 "the broadcast's interval was refused" "Check broadcast_frequency_interval.";
    0x108 ESME_RINVBCASTALIAS_NAME V50 "the broadcast area's name is not known" "Check its name with the provider.";
    0x109 ESME_RINVBCASTAREAFMT V50 "the broadcast area's format was refused" "Check broadcast_area_identifier.";
    0x10A ESME_RINVNUMBCAST_AREAS V50 "the number of broadcast areas was refused" "Name fewer areas.";
    0x10B ESME_RINVBCASTCNTTYPE V50 "the broadcast's content type was refused" "Check broadcast_content_type.";
    0x10C ESME_RINVBCASTMSGCLASS V50 "the broadcast's class was refused" "Check broadcast_message_class.";
    0x10D ESME_RBCASTFAIL V50 "the broadcast failed" "The response's TLVs may give the reason.";
    0x10E ESME_RBCASTQUERYFAIL V50 "the broadcast's query failed" "The id and the sender must match the original.";
    0x10F ESME_RBCASTCANCELFAIL V50 "the broadcast could not be cancelled" "The id and the sender must match the original.";
    0x110 ESME_RINVBCAST_REP V50 "the number of repeats was refused" "Check broadcast_rep_num.";
    0x111 ESME_RINVBCASTSRVGRP V50 "the broadcast's service group was refused" "Check broadcast_service_group.";
    0x112 ESME_RINVBCASTCHANIND V50 "the broadcast's channel was refused" "Check broadcast_channel_indicator.";
}

/// The standard status with this code.
pub fn by_code(code: u32) -> Option<&'static Status> {
    ALL.iter().find(|status| status.code == code)
}

/// The statuses that SMPP 5.0 renamed.
static OTHER_NAMES: [(&str, u32); 5] = [
    ("ESME_RINVTLVSTREAM", ESME_RINVOPTPARSTREAM),
    ("ESME_RTLVNOTALLWD", ESME_ROPTPARNOTALLWD),
    ("ESME_RINVTLVLEN", ESME_RINVPARLEN),
    ("ESME_RMISSINGTLV", ESME_RMISSINGOPTPARAM),
    ("ESME_RINVTLVVAL", ESME_RINVOPTPARAMVAL),
];

/// The standard status with this name, in either version's spelling.
pub fn by_name(name: &str) -> Option<&'static Status> {
    let by_other_name = || by_code(OTHER_NAMES.iter().find(|(other, _)| *other == name)?.1);
    ALL.iter().find(|status| status.name == name).or_else(by_other_name)
}

/// Whether the specification leaves this code to providers.
pub fn is_vendor(code: u32) -> bool {
    (0x400..=0x4FF).contains(&code)
}

/// The name and meaning without the number: `ESME_RINVPASWD: the password was refused`.
pub fn explain(code: u32) -> String {
    match by_code(code) {
        Some(status) => format!("{}: {}", status.name, status.meaning),
        None if is_vendor(code) => format!("({code}): the provider's own code"),
        None => format!("({code}): a code that SMPP does not define"),
    }
}

/// `0x0000000E ESME_RINVPASWD: the password was refused`.
pub fn describe(code: u32) -> String {
    format!("0x{code:08X} {}", explain(code))
}

/// What to try, for any code.
pub fn advice(code: u32) -> &'static str {
    by_code(code).map_or("Look it up in the provider's list of error codes.", |status| status.advice)
}
