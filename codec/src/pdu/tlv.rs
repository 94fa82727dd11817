//! The standard TLVs. To add one, add its row here and its tag to the commands that carry it.

use serde::{Deserialize, Serialize};

use super::spec::{int, octets, text, time};
use super::values::{self, Code, codes};
use super::{FieldSpec, Group, Values};

use Values::{Bits, Codes, Known, Range, Subfields};

macro_rules! tlvs {
    ($($tag:literal $constant:ident $name:literal $shape:expr, $meaning:literal;)+) => {
        $(#[doc = $meaning] pub const $constant: u16 = $tag;)+

        /// Every standard TLV, in the order of their tags.
        pub static ALL: &[FieldSpec] =
            &[$(FieldSpec { name: $name, meaning: $meaning, tag: Some($tag), ..$shape }),+];

        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Row { $($constant),+ }

        /// The standard TLV with this tag.
        #[inline]
        pub fn by_tag(tag: u16) -> Option<&'static FieldSpec> {
            ALL.get(match tag { $($tag => Row::$constant as usize,)+ _ => return None })
        }
    };
}

tlvs! {
    0x0005 DEST_ADDR_SUBUNIT "dest_addr_subunit" int(1).of(Codes(values::SUBUNIT)), "the part of the phone that gets the message";
    0x0006 DEST_NETWORK_TYPE "dest_network_type" int(1).of(Codes(values::NETWORK)), "the recipient's kind of network";
    0x0007 DEST_BEARER_TYPE "dest_bearer_type" int(1).of(Codes(values::BEARER)), "the bearer to deliver over";
    0x0008 DEST_TELEMATICS_ID "dest_telematics_id" int(2), "the recipient's telematic service";
    0x000D SOURCE_ADDR_SUBUNIT "source_addr_subunit" int(1).of(Codes(values::SUBUNIT)), "the part of the phone that sent the message";
    0x000E SOURCE_NETWORK_TYPE "source_network_type" int(1).of(Codes(values::NETWORK)), "the sender's kind of network";
    0x000F SOURCE_BEARER_TYPE "source_bearer_type" int(1).of(Codes(values::BEARER)), "the bearer that the message came over";
    // Implementations write one octet or two.
    0x0010 SOURCE_TELEMATICS_ID "source_telematics_id" int(2).at_least(1), "the sender's telematic service";
    0x0017 QOS_TIME_TO_LIVE "qos_time_to_live" int(4).of(Values::Seconds), "how long to keep trying";
    0x0019 PAYLOAD_TYPE "payload_type" int(1).of(Codes(codes![0 "default", 1 "WCMP"])), "the protocol inside the message";
    0x001D ADDITIONAL_STATUS_INFO_TEXT "additional_status_info_text" text(256), "the status, in the peer's own words";
    0x001E RECEIPTED_MESSAGE_ID "receipted_message_id" text(65), "the message that this receipt is for";
    0x0030 MS_MSG_WAIT_FACILITIES "ms_msg_wait_facilities" int(1).of(Bits(values::MESSAGE_WAITING)), "the phone's message-waiting sign";
    0x0201 PRIVACY_INDICATOR "privacy_indicator" int(1).of(Codes(codes![0 "not restricted", 1 "restricted", 2 "confidential", 3 "secret"])), "how private the message is";
    0x0202 SOURCE_SUBADDRESS "source_subaddress" octets(2, 23).of(Subfields(values::SUBADDRESS)), "the sender's subaddress";
    0x0203 DEST_SUBADDRESS "dest_subaddress" octets(2, 23).of(Subfields(values::SUBADDRESS)), "the recipient's subaddress";
    0x0204 USER_MESSAGE_REFERENCE "user_message_reference" int(2), "the sender's own number for the message";
    0x0205 USER_RESPONSE_CODE "user_response_code" int(1), "the answer that the user chose";
    0x020A SOURCE_PORT "source_port" int(2), "the sending application's port";
    0x020B DESTINATION_PORT "destination_port" int(2), "the receiving application's port";
    0x020C SAR_MSG_REF_NUM "sar_msg_ref_num" int(2), "the reference that a long message's parts share";
    0x020D LANGUAGE_INDICATOR "language_indicator" int(1).of(Known(codes![0 "unspecified", 1 "English", 2 "French", 3 "Spanish", 4 "German", 5 "Portuguese"])), "the message's language";
    0x020E SAR_TOTAL_SEGMENTS "sar_total_segments" int(1).of(Range(1, 255)), "how many parts the long message has";
    0x020F SAR_SEGMENT_SEQNUM "sar_segment_seqnum" int(1).of(Range(1, 255)), "which part this is, from 1";
    0x0210 SC_INTERFACE_VERSION "sc_interface_version" int(1).of(Values::InterfaceVersion), "the SMPP version that the SMSC speaks";
    0x0302 CALLBACK_NUM_PRES_IND "callback_num_pres_ind" int(1).of(Bits(values::PRESENTATION)).repeating(), "whether the call-back number is shown";
    0x0303 CALLBACK_NUM_ATAG "callback_num_atag" octets(0, 65).of(Subfields(values::CALLBACK_LABEL)).repeating(), "a label for the call-back number";
    0x0304 NUMBER_OF_MESSAGES "number_of_messages" int(1).of(Range(0, 99)), "how many messages wait in the mailbox";
    0x0381 CALLBACK_NUM "callback_num" octets(4, 19).of(Subfields(values::CALLBACK_NUMBER)).repeating(), "a number to call back";
    0x0420 DPF_RESULT "dpf_result" int(1).of(Codes(values::NO_YES)), "whether the SMSC will say when the phone is back";
    0x0421 SET_DPF "set_dpf" int(1).of(Codes(values::NO_YES)), "asks to be told when the phone is back";
    0x0422 MS_AVAILABILITY_STATUS "ms_availability_status" int(1).of(Codes(codes![0 "available", 1 "barred", 2 "unavailable"])), "whether the phone can be reached";
    0x0423 NETWORK_ERROR_CODE "network_error_code" octets(3, 3).of(Subfields(values::NETWORK_ERROR)), "the network's reason for a failure";
    0x0424 MESSAGE_PAYLOAD "message_payload" octets(0, u16::MAX).group(Group::Message), "the message, in place of short_message";
    0x0425 DELIVERY_FAILURE_REASON "delivery_failure_reason" int(1).of(Codes(codes![0 "recipient unavailable", 1 "invalid address", 2 "permanent network error", 3 "temporary network error"])), "why delivery failed";
    0x0426 MORE_MESSAGES_TO_SEND "more_messages_to_send" int(1).of(Codes(values::NO_YES)), "whether more follows for this recipient";
    0x0427 MESSAGE_STATE "message_state" int(1).of(Codes(values::MESSAGE_STATE)), "where the message stands";
    0x0428 CONGESTION_STATE "congestion_state" int(1).of(Range(0, 100)).v5(), "the peer's load, from 0 (idle) to 100 (congested)";
    0x0501 USSD_SERVICE_OP "ussd_service_op" int(1).of(Known(codes![0 "PSSD indication", 1 "PSSR indication", 2 "USSR request", 3 "USSN request", 16 "PSSD response", 17 "PSSR response", 18 "USSR confirm", 19 "USSN confirm"])), "the USSD operation";
    0x0600 BROADCAST_CHANNEL_INDICATOR "broadcast_channel_indicator" int(1).of(Codes(codes![0 "basic", 1 "extended"])).v5(), "the broadcast channel";
    0x0601 BROADCAST_CONTENT_TYPE "broadcast_content_type" octets(3, 3).of(Subfields(values::BROADCAST_CONTENT)).v5(), "what the broadcast is about";
    0x0602 BROADCAST_CONTENT_TYPE_INFO "broadcast_content_type_info" octets(0, 255).v5(), "more on the content type";
    0x0603 BROADCAST_MESSAGE_CLASS "broadcast_message_class" int(1).of(Codes(codes![0 "no class", 1 "class 1", 2 "class 2", 3 "class 3"])).v5(), "where the phone puts the broadcast";
    // Implementations write one octet or two.
    0x0604 BROADCAST_REP_NUM "broadcast_rep_num" int(2).at_least(1).v5(), "how many times to broadcast";
    0x0605 BROADCAST_FREQUENCY_INTERVAL "broadcast_frequency_interval" octets(3, 3).of(Subfields(values::BROADCAST_INTERVAL)).v5(), "the time between broadcasts";
    0x0606 BROADCAST_AREA_IDENTIFIER "broadcast_area_identifier" octets(1, 101).of(Subfields(values::BROADCAST_AREA)).repeating().v5(), "an area to broadcast in";
    0x0607 BROADCAST_ERROR_STATUS "broadcast_error_status" int(4).of(Values::Status).repeating().v5(), "why an area was refused";
    0x0608 BROADCAST_AREA_SUCCESS "broadcast_area_success" int(1).repeating().v5(), "the percentage of an area's stations that took it; 255 if unknown";
    0x0609 BROADCAST_END_TIME "broadcast_end_time" time().v5(), "when the broadcast ended";
    0x060A BROADCAST_SERVICE_GROUP "broadcast_service_group" octets(1, 255).v5(), "the group that the broadcast is for";
    0x060B BILLING_IDENTIFICATION "billing_identification" octets(1, 1024).of(Subfields(values::BILLING)).v5(), "billing data for the SMSC";
    0x060D SOURCE_NETWORK_ID "source_network_id" text(66).at_least(7).v5(), "the sender's network or operator";
    0x060E DEST_NETWORK_ID "dest_network_id" text(66).at_least(7).v5(), "the recipient's network or operator";
    0x060F SOURCE_NODE_ID "source_node_id" octets(6, 6).v5(), "the node that the message came from";
    0x0610 DEST_NODE_ID "dest_node_id" octets(6, 6).v5(), "the node that the message goes to";
    0x0611 DEST_ADDR_NP_RESOLUTION "dest_addr_np_resolution" int(1).of(Codes(codes![0 "not looked up", 1 "not ported", 2 "ported"])).v5(), "whether the number has moved to another network";
    0x0612 DEST_ADDR_NP_INFORMATION "dest_addr_np_information" octets(0, 10).v5(), "where a ported number is routed";
    0x0613 DEST_ADDR_NP_COUNTRY "dest_addr_np_country" octets(1, 5).v5(), "the country code of a ported number";
    0x1201 DISPLAY_TIME "display_time" int(1).of(Codes(codes![0 "briefly", 1 "default", 2 "when the user asks"])), "when the phone shows the message";
    0x1203 SMS_SIGNAL "sms_signal" int(2), "the alert tone on a TDMA phone";
    0x1204 MS_VALIDITY "ms_validity" int(1).of(Codes(values::PHONE_VALIDITY)).or_long_form(), "how long the phone keeps the message";
    0x130C ALERT_ON_MESSAGE_DELIVERY "alert_on_message_delivery" int(1).at_least(0).of(Codes(codes![0 "default alert", 1 "low priority", 2 "medium priority", 3 "high priority"])), "asks the phone to alert its user";
    0x1380 ITS_REPLY_TYPE "its_reply_type" int(1).of(Codes(codes![0 "digit", 1 "number", 2 "telephone number", 3 "password", 4 "line of text", 5 "menu", 6 "date", 7 "time", 8 "continue"])), "the answer that an interactive service expects";
    0x1383 ITS_SESSION_INFO "its_session_info" octets(2, 2).of(Subfields(values::ITS_SESSION)), "the step of an interactive session";
}

/// What the specifications also call some TLVs.
static OTHER_NAMES: [(&str, u16); 4] = [
    ("dest_port", DESTINATION_PORT),
    ("alert_on_msg_delivery", ALERT_ON_MESSAGE_DELIVERY),
    ("failed_broadcast_area_identifier", BROADCAST_AREA_IDENTIFIER),
    ("SC_interface_version", SC_INTERFACE_VERSION),
];

pub(super) fn tag_of_other_name(name: &str) -> Option<u16> {
    Some(OTHER_NAMES.iter().find(|(other, _)| *other == name)?.1)
}

/// The standard TLV with this name, in either version's spelling.
pub fn by_name(name: &str) -> Option<&'static FieldSpec> {
    ALL.iter().find(|spec| spec.name == name).or_else(|| by_tag(tag_of_other_name(name)?))
}

/// The tag of a standard TLV's name, or of `tlv_0x1454`.
pub fn tag_of(name: &str) -> Option<u16> {
    match name.strip_prefix("tlv_0x") {
        Some(digits) => u16::from_str_radix(digits, 16).ok(),
        None => by_name(name)?.tag,
    }
}

/// Whether the specification leaves this tag to providers.
pub fn is_vendor(tag: u16) -> bool {
    (0x1400..=0x3FFF).contains(&tag)
}

/// A provider's own TLV, as a user has named and typed it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Custom {
    /// Usually from 0x1400 to 0x3FFF.
    pub tag: u16,
    /// What to call it in place of `tlv_0x1454`.
    pub name: String,
    /// How to show its value.
    pub kind: CustomKind,
}

/// The type of a provider's own TLV.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CustomKind {
    /// Unsigned and big-endian.
    Integer,
    /// Characters.
    Text,
    /// Anything else, shown as hex.
    #[default]
    Octets,
}
