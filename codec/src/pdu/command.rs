//! Every command: its layout, the TLVs it may carry, and who may send it when.

use super::mandatory::*;
use super::{FieldSpec, Version, tlv};

/// Where a connection stands. `Open` is connected and not yet bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BindState {
    /// Connected, and not bound.
    Open,
    /// Bound to send.
    Transmitter,
    /// Bound to receive messages and receipts.
    Receiver,
    /// Bound to do both.
    Transceiver,
}

impl BindState {
    /// In the order of the specification's state table.
    pub const ALL: [Self; 4] = [Self::Open, Self::Transmitter, Self::Receiver, Self::Transceiver];

    /// `"open"`, `"transmitter"`, `"receiver"` or `"transceiver"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Transmitter => "transmitter",
            Self::Receiver => "receiver",
            Self::Transceiver => "transceiver",
        }
    }

    /// The state that a bind, or its response, leads to.
    pub fn after(command_id: u32) -> Option<Self> {
        match command_id & !RESPONSE_BIT {
            BIND_TRANSMITTER => Some(Self::Transmitter),
            BIND_RECEIVER => Some(Self::Receiver),
            BIND_TRANSCEIVER => Some(Self::Transceiver),
            _ => None,
        }
    }
}

/// One end of a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sender {
    /// The application.
    Esme,
    /// The provider.
    Smsc,
}

/// One row of the command table.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Command {
    /// Its `command_id`.
    pub id: u32,
    /// The specification's name, such as `submit_sm`.
    pub name: &'static str,
    /// One line, in plain words.
    pub meaning: &'static str,
    /// The first version that has it.
    pub since: Version,
    /// The mandatory fields after the header. A list's items follow its count and are not listed.
    pub body: &'static [&'static FieldSpec],
    /// The TLVs that either version allows in it.
    pub tlvs: &'static [u16],
    /// The states in which the ESME and the SMSC may send it, a bit for each.
    states: (u8, u8),
}

impl Command {
    /// The state table. Like most peers it allows `replace_sm` on a transceiver, and `enquire_link` and
    /// `generic_nack` before a bind.
    pub fn allowed(&self, state: BindState, sender: Sender) -> bool {
        let states = if sender == Sender::Esme { self.states.0 } else { self.states.1 };
        states & (1 << state as u8) != 0
    }

    /// [`allowed`](Self::allowed) in one version. In SMPP 5.0 `data_sm` goes only where `submit_sm` or `deliver_sm`
    /// would, and 3.4 allows it either way on any bind.
    pub fn allowed_in(&self, version: Version, state: BindState, sender: Sender) -> bool {
        let is_narrowed = version >= Version::V50 && self.id & !RESPONSE_BIT == DATA_SM;
        let states = if (sender == Sender::Esme) != self.is_response() { SENDING } else { RECEIVING };
        self.allowed(state, sender) && (!is_narrowed || states & (1 << state as u8) != 0)
    }

    /// Who sends it, unless both ends may.
    pub fn sender(&self) -> Option<Sender> {
        match self.states {
            (_, NEVER) => Some(Sender::Esme),
            (NEVER, _) => Some(Sender::Smsc),
            _ => None,
        }
    }

    /// Whether it answers a request.
    pub fn is_response(&self) -> bool {
        is_response(self.id)
    }

    /// Whether either version allows this TLV in it.
    pub fn carries(&self, tag: u16) -> bool {
        self.tlvs.contains(&tag) || (tag == tlv::CONGESTION_STATE && self.is_response())
    }

    /// The TLVs that must be there. An immediate broadcast leaves out `broadcast_rep_num`.
    pub fn required_tlvs(&self) -> &'static [u16] {
        match self.id {
            BROADCAST_SM => &BROADCAST_TLVS[..4],
            QUERY_BROADCAST_SM_RESP => &BROADCAST_STATE_TLVS[..3],
            _ => &[],
        }
    }
}

pub(crate) const RESPONSE_BIT: u32 = 0x8000_0000;

const NEVER: u8 = 0;
const OPEN: u8 = 0b0001;
const SENDING: u8 = 0b1010;
const RECEIVING: u8 = 0b1100;
const BOUND: u8 = 0b1110;
const ALWAYS: u8 = 0b1111;

macro_rules! commands {
    ($($id:literal $constant:ident $name:literal $since:ident $states:tt $body:ident $tlvs:expr, $meaning:literal;)+) => {
        $(#[doc = $meaning] pub const $constant: u32 = $id;)+

        /// Every command of SMPP 3.4 and 5.0, each response after its request.
        pub static ALL: &[Command] = &[$(Command {
            id: $id, name: $name, meaning: $meaning, since: Version::$since, body: $body, tlvs: $tlvs, states: $states,
        }),+];

        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Row { $($constant),+ }

        /// The command with this `command_id`, if it is a standard one.
        #[inline]
        pub fn by_id(id: u32) -> Option<&'static Command> {
            ALL.get(match id { $($id => Row::$constant as usize,)+ _ => return None })
        }
    };
}

commands! {
    0x0000_0002 BIND_TRANSMITTER "bind_transmitter" V34 (OPEN, NEVER) BIND &[], "logs in to send";
    0x8000_0002 BIND_TRANSMITTER_RESP "bind_transmitter_resp" V34 (NEVER, OPEN) BIND_RESP BIND_RESP_TLVS, "accepts or refuses the login";
    0x0000_0001 BIND_RECEIVER "bind_receiver" V34 (OPEN, NEVER) BIND &[], "logs in to receive messages and receipts";
    0x8000_0001 BIND_RECEIVER_RESP "bind_receiver_resp" V34 (NEVER, OPEN) BIND_RESP BIND_RESP_TLVS, "accepts or refuses the login";
    0x0000_0009 BIND_TRANSCEIVER "bind_transceiver" V34 (OPEN, NEVER) BIND &[], "logs in to send and receive";
    0x8000_0009 BIND_TRANSCEIVER_RESP "bind_transceiver_resp" V34 (NEVER, OPEN) BIND_RESP BIND_RESP_TLVS, "accepts or refuses the login";
    0x0000_000B OUTBIND "outbind" V34 (NEVER, OPEN) CREDENTIALS &[], "the SMSC calls, and asks the client to bind as a receiver";
    0x0000_0006 UNBIND "unbind" V34 (BOUND, BOUND) EMPTY &[], "logs out";
    0x8000_0006 UNBIND_RESP "unbind_resp" V34 (BOUND, BOUND) EMPTY &[], "confirms the logout";
    0x0000_0004 SUBMIT_SM "submit_sm" V34 (SENDING, NEVER) MESSAGE SUBMIT_TLVS, "hands a message to the SMSC";
    0x8000_0004 SUBMIT_SM_RESP "submit_sm_resp" V34 (NEVER, SENDING) ID RESULT_TLVS, "accepts the message and gives its id, or refuses it";
    0x0000_0021 SUBMIT_MULTI "submit_multi" V34 (SENDING, NEVER) MULTI SUBMIT_TLVS, "hands over one message for several recipients";
    0x8000_0021 SUBMIT_MULTI_RESP "submit_multi_resp" V34 (NEVER, SENDING) MULTI_RESP RESULT_TLVS, "gives the id, and lists the recipients that were refused";
    0x0000_0005 DELIVER_SM "deliver_sm" V34 (NEVER, RECEIVING) MESSAGE DELIVER_TLVS, "brings an incoming message or a receipt";
    0x8000_0005 DELIVER_SM_RESP "deliver_sm_resp" V34 (RECEIVING, NEVER) UNUSED_ID RESULT_TLVS, "confirms that the message or receipt was taken";
    0x0000_0103 DATA_SM "data_sm" V34 (BOUND, BOUND) DATA DATA_TLVS, "carries a message either way, with its text in a TLV";
    0x8000_0103 DATA_SM_RESP "data_sm_resp" V34 (BOUND, BOUND) ID RESULT_TLVS, "accepts or refuses the message";
    0x0000_0003 QUERY_SM "query_sm" V34 (SENDING, NEVER) QUERY &[], "asks where a message stands";
    0x8000_0003 QUERY_SM_RESP "query_sm_resp" V34 (NEVER, SENDING) QUERY_RESP &[], "gives the message's state";
    0x0000_0008 CANCEL_SM "cancel_sm" V34 (SENDING, NEVER) CANCEL &[], "withdraws a message that still waits";
    0x8000_0008 CANCEL_SM_RESP "cancel_sm_resp" V34 (NEVER, SENDING) EMPTY &[], "says whether it was withdrawn";
    0x0000_0007 REPLACE_SM "replace_sm" V34 (SENDING, NEVER) REPLACE &[tlv::MESSAGE_PAYLOAD], "changes a message that still waits";
    0x8000_0007 REPLACE_SM_RESP "replace_sm_resp" V34 (NEVER, SENDING) EMPTY &[], "says whether it was changed";
    0x0000_0015 ENQUIRE_LINK "enquire_link" V34 (ALWAYS, ALWAYS) EMPTY &[], "asks whether the other end is still there";
    0x8000_0015 ENQUIRE_LINK_RESP "enquire_link_resp" V34 (ALWAYS, ALWAYS) EMPTY &[], "says that this end is still there";
    0x0000_0102 ALERT_NOTIFICATION "alert_notification" V34 (NEVER, RECEIVING) ALERT &[tlv::MS_AVAILABILITY_STATUS], "says that a phone can be reached again";
    0x8000_0000 GENERIC_NACK "generic_nack" V34 (ALWAYS, ALWAYS) EMPTY &[], "refuses a PDU that could not be understood";
    0x0000_0111 BROADCAST_SM "broadcast_sm" V50 (SENDING, NEVER) BROADCAST BROADCAST_TLVS, "hands over a message for every phone in an area";
    0x8000_0111 BROADCAST_SM_RESP "broadcast_sm_resp" V50 (NEVER, SENDING) ID &[tlv::BROADCAST_ERROR_STATUS, tlv::BROADCAST_AREA_IDENTIFIER], "gives the id, and lists the areas that were refused";
    0x0000_0112 QUERY_BROADCAST_SM "query_broadcast_sm" V50 (SENDING, NEVER) QUERY &[tlv::USER_MESSAGE_REFERENCE], "asks where a broadcast stands";
    0x8000_0112 QUERY_BROADCAST_SM_RESP "query_broadcast_sm_resp" V50 (NEVER, SENDING) ID BROADCAST_STATE_TLVS, "gives the broadcast's state, area by area";
    0x0000_0113 CANCEL_BROADCAST_SM "cancel_broadcast_sm" V50 (SENDING, NEVER) CANCEL_BROADCAST &[tlv::BROADCAST_CONTENT_TYPE, tlv::USER_MESSAGE_REFERENCE], "stops a broadcast";
    0x8000_0113 CANCEL_BROADCAST_SM_RESP "cancel_broadcast_sm_resp" V50 (NEVER, SENDING) EMPTY &[], "says whether it was stopped";
}

macro_rules! layouts {
    ($($name:ident: $($field:ident)*;)+) => { $(pub(super) static $name: &[&FieldSpec] = &[$(&$field),*];)+ };
}

layouts! {
    EMPTY: ;
    CREDENTIALS: SYSTEM_ID PASSWORD;
    BIND: SYSTEM_ID PASSWORD SYSTEM_TYPE INTERFACE_VERSION ADDR_TON ADDR_NPI ADDRESS_RANGE;
    BIND_RESP: SYSTEM_ID;
    MESSAGE: SERVICE_TYPE SOURCE_ADDR_TON SOURCE_ADDR_NPI SOURCE_ADDR DEST_ADDR_TON DEST_ADDR_NPI
        DESTINATION_ADDR ESM_CLASS PROTOCOL_ID PRIORITY_FLAG SCHEDULE_DELIVERY_TIME VALIDITY_PERIOD
        REGISTERED_DELIVERY REPLACE_IF_PRESENT_FLAG DATA_CODING SM_DEFAULT_MSG_ID SM_LENGTH SHORT_MESSAGE;
    ID: MESSAGE_ID;
    UNUSED_ID: UNUSED_MESSAGE_ID;
    MULTI: SERVICE_TYPE SOURCE_ADDR_TON SOURCE_ADDR_NPI SOURCE_ADDR NUMBER_OF_DESTS ESM_CLASS PROTOCOL_ID
        PRIORITY_FLAG SCHEDULE_DELIVERY_TIME VALIDITY_PERIOD REGISTERED_DELIVERY REPLACE_IF_PRESENT_FLAG
        DATA_CODING SM_DEFAULT_MSG_ID SM_LENGTH SHORT_MESSAGE;
    MULTI_RESP: MESSAGE_ID NO_UNSUCCESS;
    DATA: SERVICE_TYPE SOURCE_ADDR_TON SOURCE_ADDR_NPI LONG_SOURCE_ADDR DEST_ADDR_TON DEST_ADDR_NPI
        LONG_DESTINATION_ADDR ESM_CLASS REGISTERED_DELIVERY DATA_CODING;
    QUERY: MESSAGE_ID SOURCE_ADDR_TON SOURCE_ADDR_NPI SOURCE_ADDR;
    QUERY_RESP: MESSAGE_ID FINAL_DATE MESSAGE_STATE ERROR_CODE;
    CANCEL: SERVICE_TYPE MESSAGE_ID SOURCE_ADDR_TON SOURCE_ADDR_NPI SOURCE_ADDR DEST_ADDR_TON DEST_ADDR_NPI
        DESTINATION_ADDR;
    REPLACE: MESSAGE_ID SOURCE_ADDR_TON SOURCE_ADDR_NPI SOURCE_ADDR SCHEDULE_DELIVERY_TIME VALIDITY_PERIOD
        REGISTERED_DELIVERY SM_DEFAULT_MSG_ID SM_LENGTH SHORT_MESSAGE;
    ALERT: SOURCE_ADDR_TON SOURCE_ADDR_NPI LONG_SOURCE_ADDR ESME_ADDR_TON ESME_ADDR_NPI ESME_ADDR;
    BROADCAST: SERVICE_TYPE SOURCE_ADDR_TON SOURCE_ADDR_NPI SOURCE_ADDR MESSAGE_ID PRIORITY_FLAG
        SCHEDULE_DELIVERY_TIME VALIDITY_PERIOD REPLACE_IF_PRESENT_FLAG DATA_CODING SM_DEFAULT_MSG_ID;
    CANCEL_BROADCAST: SERVICE_TYPE MESSAGE_ID SOURCE_ADDR_TON SOURCE_ADDR_NPI SOURCE_ADDR;
}

/// Declares lists of tags, each of which starts with the tags in the first braces.
macro_rules! tag_lists {
    ($shared:tt $($name:ident: $($own:ident)*;)+) => { $(tag_lists!(@one $name $shared $($own)*);)+ };
    (@one $name:ident { $($shared:ident)* } $($own:ident)*) => {
        static $name: &[u16] = &[$(tlv::$shared,)* $(tlv::$own),*];
    };
}

tag_lists! {
    {
        USER_MESSAGE_REFERENCE MESSAGE_PAYLOAD PAYLOAD_TYPE SAR_MSG_REF_NUM SAR_TOTAL_SEGMENTS SAR_SEGMENT_SEQNUM
        SOURCE_PORT DESTINATION_PORT SOURCE_ADDR_SUBUNIT DEST_ADDR_SUBUNIT SOURCE_SUBADDRESS DEST_SUBADDRESS
        PRIVACY_INDICATOR CALLBACK_NUM CALLBACK_NUM_PRES_IND CALLBACK_NUM_ATAG USER_RESPONSE_CODE
        LANGUAGE_INDICATOR ITS_REPLY_TYPE ITS_SESSION_INFO USSD_SERVICE_OP SOURCE_NETWORK_ID DEST_NETWORK_ID
        SOURCE_NODE_ID DEST_NODE_ID DEST_ADDR_NP_RESOLUTION DEST_ADDR_NP_INFORMATION DEST_ADDR_NP_COUNTRY
    }
    DELIVER_TLVS: RECEIPTED_MESSAGE_ID MESSAGE_STATE NETWORK_ERROR_CODE DPF_RESULT;
    SUBMIT_TLVS: MORE_MESSAGES_TO_SEND DISPLAY_TIME SMS_SIGNAL MS_VALIDITY MS_MSG_WAIT_FACILITIES
        NUMBER_OF_MESSAGES ALERT_ON_MESSAGE_DELIVERY QOS_TIME_TO_LIVE SET_DPF BILLING_IDENTIFICATION
        SOURCE_NETWORK_TYPE SOURCE_BEARER_TYPE SOURCE_TELEMATICS_ID DEST_NETWORK_TYPE DEST_BEARER_TYPE
        DEST_TELEMATICS_ID;
    DATA_TLVS: RECEIPTED_MESSAGE_ID MESSAGE_STATE NETWORK_ERROR_CODE DPF_RESULT MORE_MESSAGES_TO_SEND
        DISPLAY_TIME SMS_SIGNAL MS_VALIDITY MS_MSG_WAIT_FACILITIES NUMBER_OF_MESSAGES ALERT_ON_MESSAGE_DELIVERY
        QOS_TIME_TO_LIVE SET_DPF BILLING_IDENTIFICATION SOURCE_NETWORK_TYPE SOURCE_BEARER_TYPE
        SOURCE_TELEMATICS_ID DEST_NETWORK_TYPE DEST_BEARER_TYPE DEST_TELEMATICS_ID;
}

// The required TLVs come first in the two broadcast lists.
tag_lists! {
    {}
    BIND_RESP_TLVS: SC_INTERFACE_VERSION;
    RESULT_TLVS: ADDITIONAL_STATUS_INFO_TEXT DELIVERY_FAILURE_REASON NETWORK_ERROR_CODE DPF_RESULT;
    BROADCAST_TLVS: BROADCAST_AREA_IDENTIFIER BROADCAST_CONTENT_TYPE BROADCAST_REP_NUM
        BROADCAST_FREQUENCY_INTERVAL ALERT_ON_MESSAGE_DELIVERY BROADCAST_CHANNEL_INDICATOR
        BROADCAST_CONTENT_TYPE_INFO BROADCAST_MESSAGE_CLASS BROADCAST_SERVICE_GROUP CALLBACK_NUM
        CALLBACK_NUM_ATAG CALLBACK_NUM_PRES_IND DEST_ADDR_SUBUNIT DEST_SUBADDRESS DESTINATION_PORT DISPLAY_TIME
        LANGUAGE_INDICATOR MESSAGE_PAYLOAD MS_VALIDITY PAYLOAD_TYPE PRIVACY_INDICATOR SMS_SIGNAL
        SOURCE_ADDR_SUBUNIT SOURCE_PORT SOURCE_SUBADDRESS USER_MESSAGE_REFERENCE;
    BROADCAST_STATE_TLVS: MESSAGE_STATE BROADCAST_AREA_IDENTIFIER BROADCAST_AREA_SUCCESS BROADCAST_END_TIME
        USER_MESSAGE_REFERENCE;
}

/// The command that the specification calls by this name.
pub fn by_name(name: &str) -> Option<&'static Command> {
    match name {
        // As the state table of SMPP 3.4 writes them.
        "submit_sm_multi" => by_id(SUBMIT_MULTI),
        "submit_sm_multi_resp" => by_id(SUBMIT_MULTI_RESP),
        _ => ALL.iter().find(|command| command.name == name),
    }
}

/// The specification's name, or `"unknown"`.
pub fn name(id: u32) -> &'static str {
    by_id(id).map_or("unknown", |command| command.name)
}

/// Whether a `command_id`, known or not, has the response bit.
pub fn is_response(id: u32) -> bool {
    id & RESPONSE_BIT != 0
}

/// The id of the response to this request, if it has one.
pub fn response_to(request_id: u32) -> Option<u32> {
    by_id(request_id).filter(|request| !request.is_response())?;
    by_id(request_id | RESPONSE_BIT).map(|response| response.id)
}

/// The id of the request that this response answers. `generic_nack` answers any, so it has none.
pub fn request_of(response_id: u32) -> Option<u32> {
    by_id(response_id).filter(|response| response.is_response())?;
    by_id(response_id & !RESPONSE_BIT).map(|request| request.id)
}
