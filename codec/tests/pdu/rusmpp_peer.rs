//! `rusmpp` reads what we encode, field by field, under its own names.

use bytes::BytesMut;
use rusmpp::decode::DecodeWithLength;
use rusmpp::encode::Encode;
use rusmpp::tlvs::Tlv;
use rusmpp::{Command, Pdu};
use smpp_workbench::hex;
use smpp_workbench::pdu::{Kind, tlv};

use crate::generate::{Sample, samples};

type Read = Vec<(String, String)>;

fn octets(value: &impl Encode) -> String {
    let mut out = vec![0; value.length()];
    value.encode(&mut out);
    hex::encode(&out)
}

fn simplified(name: &str) -> String {
    name.to_lowercase().replace('_', "").replace("destinationport", "destport")
}

fn list<T: Encode>(name: &str, items: &[T]) -> (String, String) {
    (simplified(name), items.iter().map(octets).collect())
}

fn tlvs<'a>(tlvs: impl IntoIterator<Item = &'a Tlv>) -> Read {
    tlvs.into_iter()
        .map(|tlv| (simplified(&format!("{:?}", tlv.tag())), tlv.value().map(octets).unwrap_or_default()))
        .collect()
}

/// Reads public fields, and getters where a name is followed by `()`.
macro_rules! read {
    ($pdu:ident: $($name:ident $(($($none:tt)*))?),* $(; $($more:expr),+)?) => {
        [vec![$((simplified(stringify!($name)), octets(&$pdu.$name $(($($none)*).clone())?))),*], $($($more),+)?].concat()
    };
}

fn as_rusmpp_reads(pdu: &Pdu) -> Read {
    macro_rules! bind {
        ($p:ident) => { read!($p: system_id, password, system_type, interface_version, addr_ton, addr_npi, address_range) };
    }
    macro_rules! message {
        ($p:ident) => {
            read!($p: service_type, source_addr_ton, source_addr_npi, source_addr, dest_addr_ton, dest_addr_npi,
                destination_addr, esm_class, protocol_id, priority_flag, schedule_delivery_time, validity_period,
                registered_delivery, replace_if_present_flag, data_coding, sm_default_msg_id, sm_length(),
                short_message(); tlvs($p.tlvs()))
        };
    }
    match pdu {
        Pdu::BindTransmitter(p) => bind!(p),
        Pdu::BindReceiver(p) => bind!(p),
        Pdu::BindTransceiver(p) => bind!(p),
        Pdu::BindTransmitterResp(p) => read!(p: system_id; tlvs(p.sc_interface_version_tlv())),
        Pdu::BindReceiverResp(p) => read!(p: system_id; tlvs(p.sc_interface_version_tlv())),
        Pdu::BindTransceiverResp(p) => read!(p: system_id; tlvs(p.sc_interface_version_tlv())),
        Pdu::Outbind(p) => read!(p: system_id, password),
        Pdu::SubmitSm(p) => message!(p),
        Pdu::DeliverSm(p) => message!(p),
        Pdu::SubmitSmResp(p) => read!(p: message_id(); tlvs(p.tlvs())),
        Pdu::DeliverSmResp(p) => read!(p: message_id(); tlvs(p.tlvs())),
        Pdu::DataSmResp(p) => read!(p: message_id(); tlvs(p.tlvs())),
        Pdu::SubmitMulti(p) => {
            read!(p: service_type, source_addr_ton, source_addr_npi, source_addr, number_of_dests();
            vec![list("items", p.dest_address())],
            read!(p: esm_class, protocol_id, priority_flag, schedule_delivery_time, validity_period, registered_delivery,
                replace_if_present_flag, data_coding, sm_default_msg_id, sm_length(), short_message()),
            tlvs(p.tlvs()))
        }
        Pdu::SubmitMultiResp(p) => {
            read!(p: message_id, no_unsuccess(); vec![list("items", p.unsuccess_sme())], tlvs(p.tlvs()))
        }
        Pdu::DataSm(p) => {
            read!(p: service_type, source_addr_ton, source_addr_npi, source_addr, dest_addr_ton, dest_addr_npi,
            destination_addr, esm_class, registered_delivery, data_coding; tlvs(p.tlvs()))
        }
        Pdu::QuerySm(p) => read!(p: message_id, source_addr_ton, source_addr_npi, source_addr),
        Pdu::QuerySmResp(p) => read!(p: message_id, final_date, message_state, error_code),
        Pdu::CancelSm(p) => {
            read!(p: service_type, message_id, source_addr_ton, source_addr_npi, source_addr, dest_addr_ton,
            dest_addr_npi, destination_addr)
        }
        Pdu::ReplaceSm(p) => {
            read!(p: message_id, source_addr_ton, source_addr_npi, source_addr, schedule_delivery_time,
            validity_period, registered_delivery, sm_default_msg_id, sm_length(), short_message(); tlvs(p.message_payload_tlv()))
        }
        Pdu::AlertNotification(p) => {
            read!(p: source_addr_ton, source_addr_npi, source_addr, esme_addr_ton, esme_addr_npi,
            esme_addr; tlvs(p.ms_availability_status_tlv()))
        }
        Pdu::BroadcastSm(p) => {
            read!(p: service_type, source_addr_ton, source_addr_npi, source_addr, message_id, priority_flag,
            schedule_delivery_time, validity_period, replace_if_present_flag, data_coding, sm_default_msg_id; tlvs(p.tlvs()))
        }
        Pdu::BroadcastSmResp(p) => read!(p: message_id; tlvs(p.tlvs())),
        Pdu::QueryBroadcastSm(p) => {
            read!(p: message_id, source_addr_ton, source_addr_npi, source_addr; tlvs(p.user_message_reference_tlv()))
        }
        Pdu::QueryBroadcastSmResp(p) => read!(p: message_id; tlvs(p.tlvs())),
        Pdu::CancelBroadcastSm(p) => {
            read!(p: service_type, message_id, source_addr_ton, source_addr_npi, source_addr; tlvs(p.tlvs()))
        }
        _ => Vec::new(),
    }
}

/// A list's items count as one value, as `rusmpp` holds them.
fn as_we_chose(sample: &Sample) -> Read {
    let mut chosen = Read::new();
    for (spec, value) in &sample.values {
        let wire = hex::encode(&value.wire(spec));
        let is_item =
            spec.tag.is_none() && !sample.command.body.iter().any(|listed| std::ptr::eq(*listed, *spec));
        match chosen.last_mut() {
            Some((_, items)) if is_item => *items += &wire,
            _ => chosen.push((simplified(spec.name), wire)),
        }
        if matches!(spec.kind, Kind::DestinationCount | Kind::FailureCount) {
            chosen.push(("items".to_owned(), String::new()));
        }
    }
    chosen
}

#[test]
fn rusmpp_reads_every_command_and_tlv_to_the_same_values() {
    let mut unseen: Vec<_> = tlv::ALL.iter().map(|spec| spec.name).collect();
    for sample in samples(6, 40) {
        // rusmpp reads one octet of this 5.0 TLV, where we and npm's `smpp` write two.
        let sample = sample.without(tlv::BROADCAST_REP_NUM);
        let context = format!("{} {}", sample.command.name, hex::encode(&sample.bytes));
        let (command, used) =
            Command::decode(&mut BytesMut::from(&sample.bytes[4..]), sample.bytes.len() - 4).expect(&context);
        assert_eq!(used + 4, sample.bytes.len(), "{context}");
        assert_eq!(simplified(&format!("{:?}", command.id())), simplified(sample.command.name));
        assert_eq!(u32::from(command.status()), sample.header.command_status);
        assert_eq!(command.sequence_number(), sample.header.sequence_number);
        assert_eq!(command.pdu().map(as_rusmpp_reads).unwrap_or_default(), as_we_chose(&sample), "{context}");
        unseen.retain(|name| sample.values.iter().all(|(spec, _)| spec.name != *name));
    }
    // Any response may carry congestion_state, so no command lists it.
    assert_eq!(unseen, ["congestion_state", "broadcast_rep_num"]);
}

#[test]
fn rusmpp_has_the_same_names_for_the_statuses() {
    // SMPP 5.0 renamed these five, and rusmpp has the new names.
    let renamed = 0xC0..=0xC4;
    for status in smpp_workbench::pdu::status::ALL.iter().filter(|status| !renamed.contains(&status.code)) {
        assert_eq!(
            simplified(&format!("{:?}", rusmpp::CommandStatus::from(status.code))),
            simplified(status.name)
        );
    }
}
