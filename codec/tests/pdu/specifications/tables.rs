//! The facts of SMPP 3.4 (issue 1.2) and SMPP 5.0, from the specifications and not from the codec.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    V34,
    V50,
}

use Version::{V34, V50};

pub struct Command {
    pub name: &'static str,
    pub id: u32,
    /// The mandatory fields. `source`, `dest` and `esme` each stand for a TON, an NPI and an address.
    pub body: &'static str,
    pub tlvs: &'static str,
}

const BIND: &str = "system_id password system_type interface_version addr_ton addr_npi address_range";
const MESSAGE: &str = "service_type source dest esm_class protocol_id priority_flag schedule_delivery_time \
    validity_period registered_delivery replace_if_present_flag data_coding sm_default_msg_id short_message";
const MULTI: &str = "service_type source dest_addresses esm_class protocol_id priority_flag schedule_delivery_time \
    validity_period registered_delivery replace_if_present_flag data_coding sm_default_msg_id short_message";
const DATA: &str = "service_type source dest esm_class registered_delivery data_coding";
const REPLACE: &str = "message_id source schedule_delivery_time validity_period registered_delivery sm_default_msg_id short_message";
const BROADCAST: &str = "service_type source message_id priority_flag schedule_delivery_time validity_period \
    replace_if_present_flag data_coding sm_default_msg_id";

// SMPP 3.4, sections 4.4.1, 4.5.1, 4.6.1 and 4.7.1.
const SUBMIT_34: &str = "user_message_reference source_port source_addr_subunit destination_port dest_addr_subunit \
    sar_msg_ref_num sar_total_segments sar_segment_seqnum more_messages_to_send payload_type message_payload \
    privacy_indicator callback_num callback_num_pres_ind callback_num_atag source_subaddress dest_subaddress \
    user_response_code display_time sms_signal ms_validity ms_msg_wait_facilities number_of_messages \
    alert_on_msg_delivery language_indicator its_reply_type its_session_info ussd_service_op";
const MULTI_34: &str = "user_message_reference source_port source_addr_subunit destination_port dest_addr_subunit \
    sar_msg_ref_num sar_total_segments sar_segment_seqnum payload_type message_payload privacy_indicator \
    callback_num callback_num_pres_ind callback_num_atag source_subaddress dest_subaddress display_time sms_signal \
    ms_validity ms_msg_wait_facilities alert_on_msg_delivery language_indicator";
const DELIVER_34: &str = "user_message_reference source_port destination_port sar_msg_ref_num sar_total_segments \
    sar_segment_seqnum user_response_code privacy_indicator payload_type message_payload callback_num \
    source_subaddress dest_subaddress language_indicator its_session_info network_error_code message_state \
    receipted_message_id";
const DATA_34: &str = "source_port source_addr_subunit source_network_type source_bearer_type source_telematics_id \
    destination_port dest_addr_subunit dest_network_type dest_bearer_type dest_telematics_id sar_msg_ref_num \
    sar_total_segments sar_segment_seqnum more_messages_to_send qos_time_to_live payload_type message_payload set_dpf \
    receipted_message_id message_state network_error_code user_message_reference privacy_indicator callback_num \
    callback_num_pres_ind callback_num_atag source_subaddress dest_subaddress user_response_code display_time \
    sms_signal ms_validity ms_msg_wait_facilities number_of_messages alert_on_msg_delivery language_indicator \
    its_reply_type its_session_info";

// SMPP 5.0, sections 4.2.4, 4.2.5, 4.3.3, 4.3.4, 4.4 and 4.6.1.
const SUBMIT_50: &str = "alert_on_msg_delivery billing_identification callback_num callback_num_atag \
    callback_num_pres_ind dest_addr_np_country dest_addr_np_information dest_addr_np_resolution dest_addr_subunit \
    dest_bearer_type dest_network_id dest_network_type dest_node_id dest_subaddress dest_telematics_id dest_port \
    display_time its_reply_type its_session_info language_indicator message_payload more_messages_to_send \
    ms_msg_wait_facilities ms_validity number_of_messages payload_type privacy_indicator qos_time_to_live \
    sar_msg_ref_num sar_segment_seqnum sar_total_segments set_dpf sms_signal source_addr_subunit source_bearer_type \
    source_network_id source_network_type source_node_id source_port source_subaddress source_telematics_id \
    user_message_reference user_response_code ussd_service_op";
const DELIVER_50: &str = "callback_num callback_num_atag callback_num_pres_ind dest_addr_np_country \
    dest_addr_np_information dest_addr_np_resolution dest_addr_subunit dest_network_id dest_node_id dest_subaddress \
    dest_port dpf_result its_reply_type its_session_info language_indicator message_payload message_state \
    network_error_code payload_type privacy_indicator receipted_message_id sar_msg_ref_num sar_segment_seqnum \
    sar_total_segments source_addr_subunit source_network_id source_node_id source_port source_subaddress \
    user_message_reference user_response_code ussd_service_op";
const SUBMIT_RESP: &str = "additional_status_info_text delivery_failure_reason dpf_result network_error_code";
const DELIVER_RESP_50: &str = "additional_status_info_text delivery_failure_reason network_error_code";
const BROADCAST_50: &str = "broadcast_area_identifier broadcast_content_type broadcast_rep_num \
    broadcast_frequency_interval alert_on_msg_delivery broadcast_channel_indicator broadcast_content_type_info \
    broadcast_message_class broadcast_service_group callback_num callback_num_atag callback_num_pres_ind \
    dest_addr_subunit dest_subaddress dest_port display_time language_indicator message_payload ms_validity \
    payload_type privacy_indicator sms_signal source_addr_subunit source_port source_subaddress user_message_reference";
const BROADCAST_STATE_50: &str = "message_state broadcast_area_identifier broadcast_area_success broadcast_end_time user_message_reference";

/// The `data_sm` that an SMSC sends, which has TLVs and message types of its own.
pub const DELIVERING_DATA_SM: &str = "data_sm from the SMSC";

/// The name, the id, the body, and the TLVs in 3.4 and in 5.0.
#[rustfmt::skip]
const COMMANDS: &[(&str, u32, &str, &str, &str)] = &[
    ("generic_nack", 0x8000_0000, "", "", ""),
    ("bind_receiver", 0x01, BIND, "", ""),
    ("bind_receiver_resp", 0x8000_0001, "system_id", "sc_interface_version", "sc_interface_version"),
    ("bind_transmitter", 0x02, BIND, "", ""),
    ("bind_transmitter_resp", 0x8000_0002, "system_id", "sc_interface_version", "sc_interface_version"),
    ("query_sm", 0x03, "message_id source", "", ""),
    ("query_sm_resp", 0x8000_0003, "message_id final_date message_state error_code", "", ""),
    ("submit_sm", 0x04, MESSAGE, SUBMIT_34, SUBMIT_50),
    ("submit_sm_resp", 0x8000_0004, "message_id", "", SUBMIT_RESP),
    ("deliver_sm", 0x05, MESSAGE, DELIVER_34, DELIVER_50),
    ("deliver_sm_resp", 0x8000_0005, "message_id", "", DELIVER_RESP_50),
    ("unbind", 0x06, "", "", ""),
    ("unbind_resp", 0x8000_0006, "", "", ""),
    ("replace_sm", 0x07, REPLACE, "", "message_payload"),
    ("replace_sm_resp", 0x8000_0007, "", "", ""),
    ("cancel_sm", 0x08, "service_type message_id source dest", "", ""),
    ("cancel_sm_resp", 0x8000_0008, "", "", ""),
    ("bind_transceiver", 0x09, BIND, "", ""),
    ("bind_transceiver_resp", 0x8000_0009, "system_id", "sc_interface_version", "sc_interface_version"),
    ("outbind", 0x0B, "system_id password", "", ""),
    ("enquire_link", 0x15, "", "", ""),
    ("enquire_link_resp", 0x8000_0015, "", "", ""),
    ("submit_multi", 0x21, MULTI, MULTI_34, SUBMIT_50),
    ("submit_multi_resp", 0x8000_0021, "message_id unsuccess_smes", "", SUBMIT_RESP),
    ("alert_notification", 0x102, "source esme", "ms_availability_status", "ms_availability_status"),
    ("data_sm", 0x103, DATA, DATA_34, SUBMIT_50),
    (DELIVERING_DATA_SM, 0x103, DATA, DATA_34, DELIVER_50),
    ("data_sm_resp", 0x8000_0103, "message_id", SUBMIT_RESP, SUBMIT_RESP),
    ("broadcast_sm", 0x111, BROADCAST, "", BROADCAST_50),
    ("broadcast_sm_resp", 0x8000_0111, "message_id", "", "broadcast_error_status failed_broadcast_area_identifier"),
    ("query_broadcast_sm", 0x112, "message_id source", "", "user_message_reference"),
    ("query_broadcast_sm_resp", 0x8000_0112, "message_id", "", BROADCAST_STATE_50),
    ("cancel_broadcast_sm", 0x113, "service_type message_id source", "", "broadcast_content_type user_message_reference"),
    ("cancel_broadcast_sm_resp", 0x8000_0113, "", "", ""),
];

pub fn commands(version: Version) -> impl Iterator<Item = Command> {
    let known = COMMANDS.iter().filter(move |(name, ..)| version == V50 || !name.contains("broadcast"));
    known.map(move |&(name, id, body, in_34, in_50)| Command {
        name,
        id,
        body,
        tlvs: version.either(in_34, in_50),
    })
}

impl Version {
    pub fn either<T>(self, in_34: T, in_50: T) -> T {
        if self == V34 { in_34 } else { in_50 }
    }
}

/// Every value, as on the wire.
pub type Choices = Vec<Vec<u8>>;

fn each(values: impl IntoIterator<Item = u8>) -> Choices {
    values.into_iter().map(|value| vec![value]).collect()
}

/// The edges of an integer that may have any value.
fn any_integer(width: usize) -> Choices {
    let ending = |fill, last| [vec![fill; width - 1], vec![last]].concat();
    vec![ending(0, 0), ending(0, 1), ending(0, 0xFF), ending(0x7F, 0xFF), ending(0x80, 0), ending(0xFF, 0xFF)]
}

/// Printable ASCII of each size, which counts the NUL.
fn c_strings(sizes: RangeInclusive<usize>) -> Choices {
    sizes.map(|size| (b' '..=b'~').cycle().skip(size * 7).take(size - 1).chain([0]).collect()).collect()
}

fn digits(sizes: RangeInclusive<usize>) -> Choices {
    sizes.map(|size| b"447700900".iter().copied().cycle().take(size).collect()).collect()
}

fn any_octets(sizes: impl IntoIterator<Item = usize>) -> Choices {
    sizes.into_iter().map(|size| (0..size).map(|at| (at * 37 + size - 1) as u8).collect()).collect()
}

/// Each of `heads` before each of `tails`.
fn joined(heads: Choices, tails: Choices) -> Choices {
    heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat())).collect()
}

pub fn with_nul(texts: &[&str]) -> Choices {
    texts.iter().map(|text| [text.as_bytes(), &[0]].concat()).collect()
}

pub const TONS: [u8; 7] = [0, 1, 2, 3, 4, 5, 6];
pub const NPIS: [u8; 10] = [0, 1, 3, 4, 6, 8, 9, 10, 14, 18];

/// Every error, and the edges of the providers' range.
pub fn errors(version: Version) -> Choices {
    #[rustfmt::skip]
    let in_both = [
        1..=8, 0x0A..=0x0F, 0x11..=0x11, 0x13..=0x15, 0x33..=0x34, 0x40..=0x40, 0x42..=0x45, 0x48..=0x49, 0x50..=0x51,
        0x53..=0x55, 0x58..=0x58, 0x61..=0x67, 0xC0..=0xC4, 0xFE..=0xFF, 0x400..=0x400, 0x4FF..=0x4FF,
    ];
    let codes = in_both.into_iter().chain((version == V50).then_some(0x100..=0x112)).flatten();
    codes.map(|code: u32| code.to_be_bytes().to_vec()).collect()
}

/// Every zone, and the edges of the calendar, the clock and the two-digit year.
pub fn absolute_times() -> Choices {
    let zones = (0..=48).flat_map(|zone| ['+', '-'].map(|sign| format!("2612211031005{zone:02}{sign}\0")));
    let edges =
        ["000101000000000+", "280229235959900-", "371231235959948-", "380101000000048+", "991231235959900+"];
    zones.map(String::into_bytes).chain(with_nul(&edges)).collect()
}

/// From the shortest to the longest.
pub const RELATIVE_TIMES: [&str; 5] =
    ["000000000000000R", "000000000001000R", "000031235959000R", "020610233429000R", "991231235959000R"];

/// The values of a mandatory field, where no other field narrows them.
pub fn field_values(name: &str, version: Version) -> Choices {
    match name {
        "system_id" => c_strings(1..=16),
        "password" => c_strings(1..=9),
        "system_type" => c_strings(1..=13),
        // Decimal 33, 34 and 50 are legal, and so surely a slip that they get a warning.
        "interface_version" => each(
            (0..=0x34).filter(|value| ![33, 34, 50].contains(value)).chain((version == V50).then_some(0x50)),
        ),
        "addr_ton" => each(TONS),
        "addr_npi" => each(NPIS),
        "address_range" => c_strings(1..=41),
        "service_type" => {
            [c_strings(1..=6), with_nul(&["CMT", "CPT", "VMN", "VMA", "WAP", "USSD", "CBS", "GUTS"])].concat()
        }
        "protocol_id" | "error_code" => each(0..=255),
        "priority_flag" => each(0..=version.either(3, 4)),
        "registered_delivery" => each((0..0x20).filter(|value| version == V50 || value & 3 != 3)),
        "replace_if_present_flag" => each(0..=1),
        "data_coding" => each((0..=0x0A).chain(0x0D..=0x0E).chain(0xC0..=0xDF).chain(0xF0..=0xFF)),
        "sm_default_msg_id" => each(0..=version.either(254, 255)),
        "message_id" => c_strings(1..=65),
        "dl_name" => c_strings(2..=21),
        "message_state" => each(version.either(1..=8, 0..=9)),
        "final_date" => {
            let local_times = version.either(&["000101000000", "261221103100", "991231235959"][..], &[]);
            [absolute_times(), with_nul(&[""]), with_nul(local_times)].concat()
        }
        _ => panic!("no values for {name}"),
    }
}

/// Addresses of this type and plan, without their NUL. A name keeps to GSM's 11 characters.
pub fn addresses(ton: u8, npi: u8, longest: usize) -> Vec<String> {
    let long = |text: &str| text.chars().cycle().take(longest).collect::<String>();
    let listed = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect::<Vec<_>>();
    match (ton, npi) {
        (_, 14) => listed(&["192.0.2.1", "203.000.113.255"]),
        (_, 18) => vec!["1".into(), long("0447700900"), long("wap-client")],
        (5, _) => listed(&["A", "Voicemail", "Parcels2You", "12345"]),
        (0 | 3 | 6, _) => {
            [listed(&["1", "60123", "07700900123", "*123#", "#100*1#"]), vec![long("447700900")]].concat()
        }
        (1, 0 | 1 | 8) => listed(&["447700900123", "447700900123456"]),
        _ => vec!["1".into(), "7700900123".into(), long("0447700900")],
    }
}

/// A few characters in this `data_coding`, which can be repeated.
pub fn texts(data_coding: u8) -> &'static [&'static [u8]] {
    match data_coding {
        0x00 | 0x0F | 0xC0..=0xDF | 0xF0..=0xF3 | 0xF8..=0xFB => &[b"Hello ", b"5 \x1b\x65 \x00 caf\x05\n"],
        0x01 => &[b"Hello ", b"{a@b} ~\r\n"],
        0x03 => &[b"Hello ", b"caf\xe9 \xa3 "],
        0x05 => &[b"\x24\x33\x24\x73"],
        0x06 => &[b"\xbf\xe0\xd8\xd2\xd5\xe2 "],
        0x07 => &[b"\xf9\xec\xe5\xed "],
        0x08 | 0x48 => &[b"\0H\0i\0 ", b"\x04\x14\x04\x30", b"\x4f\x60\x59\x7d", b"\xd8\x3d\xde\x00"],
        0x0A => &[b"\x1b$B\x24\x33\x24\x73\x1b(B "],
        0x0D => &[b"\x30\x21"],
        0x0E => &[b"\xbe\xc8\xb3\xe7"],
        _ => &[b"\0", b"\xff\xfe\x80\x1b"],
    }
}

/// A TLV's tag, and every length and value that it may have. Wide integers and free octets give their edges.
pub fn tlv(name: &str, version: Version) -> (u16, Choices) {
    let subaddresses = || joined(each([0x80, 0x88, 0xA0]), any_octets(1..=22));
    match name {
        "dest_addr_subunit" => (0x0005, each(0..=4)),
        "dest_network_type" => (0x0006, each(0..=8)),
        "dest_bearer_type" => (0x0007, each(0..=8)),
        "dest_telematics_id" => (0x0008, any_integer(2)),
        "source_addr_subunit" => (0x000D, each(0..=4)),
        "source_network_type" => (0x000E, each(0..=8)),
        "source_bearer_type" => (0x000F, each(0..=8)),
        "source_telematics_id" => (0x0010, each(0..=255)),
        "qos_time_to_live" => (0x0017, any_integer(4)),
        "payload_type" => (0x0019, each(0..=1)),
        "additional_status_info_text" => {
            (0x001D, [c_strings(1..=256), with_nul(&["No route.\r\n\tTry later."])].concat())
        }
        "receipted_message_id" => (0x001E, c_strings(2..=65)),
        "ms_msg_wait_facilities" => (0x0030, each((0..=3).chain(0x80..=0x83))),
        "privacy_indicator" => (0x0201, each(0..=3)),
        "source_subaddress" => (0x0202, subaddresses()),
        "dest_subaddress" => (0x0203, subaddresses()),
        "user_message_reference" => (0x0204, any_integer(2)),
        "user_response_code" => (0x0205, each(0..=255)),
        "source_port" => (0x020A, any_integer(2)),
        "destination_port" | "dest_port" => (0x020B, any_integer(2)),
        "sar_msg_ref_num" => (0x020C, any_integer(2)),
        "language_indicator" => (0x020D, each(0..=255)),
        "sar_total_segments" => (0x020E, each(1..=255)),
        "sar_segment_seqnum" => (0x020F, each(1..=255)),
        "sc_interface_version" => (0x0210, field_values("interface_version", version)),
        "callback_num_pres_ind" => (0x0302, each(0..=0x0B)),
        "callback_num_atag" => (0x0303, joined(each([0, 3, 8]), digits(0..=64))),
        "number_of_messages" => (0x0304, each(0..=99)),
        "callback_num" => {
            let plans = joined(each(0..=1), joined(each(TONS), each(NPIS)));
            (0x0381, [joined(plans, digits(7..=7)), joined(vec![vec![1, 1, 1]], digits(1..=16))].concat())
        }
        "dpf_result" => (0x0420, each(0..=1)),
        "set_dpf" => (0x0421, each(0..=1)),
        "ms_availability_status" => (0x0422, each(0..=2)),
        "network_error_code" => (0x0423, joined(each(1..=version.either(3, 8)), any_integer(2))),
        // Its value depends on data_coding.
        "message_payload" => (0x0424, Vec::new()),
        "delivery_failure_reason" => (0x0425, each(0..=3)),
        "more_messages_to_send" => (0x0426, each(0..=1)),
        "message_state" => (0x0427, field_values(name, version)),
        "congestion_state" => (0x0428, each(0..=100)),
        "ussd_service_op" => (0x0501, each((0..=3).chain(16..=19).chain(32..=255))),
        "broadcast_channel_indicator" => (0x0600, each(0..=1)),
        "broadcast_content_type" => {
            (0x0601, joined(each(0..=3), vec![vec![0, 0], vec![0, 0x85], vec![1, 0]]))
        }
        "broadcast_content_type_info" => (0x0602, any_octets(1..=255)),
        "broadcast_message_class" => (0x0603, each(0..=3)),
        "broadcast_rep_num" => (0x0604, any_integer(2)),
        "broadcast_frequency_interval" => {
            (0x0605, joined(each([0].into_iter().chain(8..=14)), any_integer(2)))
        }
        "broadcast_area_identifier" | "failed_broadcast_area_identifier" => {
            (0x0606, joined(each(0..=2), any_octets(0..=100)))
        }
        "broadcast_error_status" => (0x0607, errors(version)),
        "broadcast_area_success" => (0x0608, each((0..=100).chain([255]))),
        "broadcast_end_time" => (0x0609, absolute_times()),
        "broadcast_service_group" => (0x060A, any_octets(1..=255)),
        "billing_identification" => {
            (0x060B, joined(each([0x80, 0xFF]), any_octets([0, 1, 254, 255, 256, 1023])))
        }
        "source_network_id" => (0x060D, joined(digits(6..=64), each([0]))),
        "dest_network_id" => (0x060E, joined(digits(6..=64), each([0]))),
        "source_node_id" => (0x060F, digits(6..=6)),
        "dest_node_id" => (0x0610, digits(6..=6)),
        "dest_addr_np_resolution" => (0x0611, each(0..=2)),
        "dest_addr_np_information" => (0x0612, digits(10..=10)),
        "dest_addr_np_country" => (0x0613, (1..=5).flat_map(any_integer).collect()),
        "display_time" => (0x1201, each(0..=2)),
        "sms_signal" => (0x1203, any_integer(2)),
        "ms_validity" => {
            let timed = joined(each(0..=4), joined(each(0..=6), any_integer(2)));
            (0x1204, version.either(each(0..=3), [each(0..=4), timed].concat()))
        }
        "alert_on_msg_delivery" => {
            (0x130C, [vec![Vec::new()], version.either(Vec::new(), each(0..=3))].concat())
        }
        "its_reply_type" => (0x1380, each(0..=8)),
        "its_session_info" => (0x1383, any_integer(2)),
        "first_vendor_tlv" => (0x1400, any_octets([0, 1, 4, 300])),
        "last_vendor_tlv" => (0x3FFF, any_octets([0, 1, 4, 300])),
        _ => panic!("no TLV {name}"),
    }
}

/// TLVs that stand together or not at all, and as often as each other.
pub const COMPANIONS: [&[&str]; 7] = [
    &["sar_msg_ref_num", "sar_total_segments", "sar_segment_seqnum"],
    &["callback_num", "callback_num_pres_ind", "callback_num_atag"],
    &["source_network_id", "source_node_id"],
    &["dest_network_id", "dest_node_id"],
    &["dest_addr_np_resolution", "dest_addr_np_information", "dest_addr_np_country"],
    &["broadcast_area_identifier", "broadcast_area_success"],
    &["failed_broadcast_area_identifier", "broadcast_error_status"],
];
