//! What holds for every valid PDU, and for any octets at all.

use smpp_workbench::check::{Options, check};
use smpp_workbench::pdu::{Field, FrameError, Framer, Kind, Pdu, Value, Version, command, encode, masked};
use smpp_workbench::{Severity, hex, message};

use crate::generate::{binds_with_moved_nuls, damaged, samples};

#[test]
fn a_valid_pdu_decodes_to_its_values_and_gets_no_error_or_warning() {
    for sample in samples(1, 60) {
        let pdu = Pdu::new(&sample.bytes);
        assert_eq!(pdu.header(), sample.header);
        let decoded: Vec<_> = pdu.fields().skip(4).map(|field| (field.spec.name, field.value)).collect();
        let chosen: Vec<_> =
            sample.values.iter().map(|(spec, value)| (spec.name, value.as_value())).collect();
        assert_eq!(decoded, chosen);
        assert!(pdu.is_well_formed());
        let findings = check(pdu, &Options::for_version(Version::V50));
        // The generator puts ASCII letters under any data_coding. Texts have their own tests.
        let others = findings.iter().filter(|finding| finding.code != "text-misread");
        let flagged: Vec<_> = others.filter(|finding| finding.severity != Severity::Note).collect();
        assert!(flagged.is_empty(), "{} {flagged:?}", hex::encode(&sample.bytes));
    }
}

#[test]
fn fields_cover_any_octets_exactly_once() {
    for bytes in damaged() {
        let (pdu, options) = (Pdu::new(&bytes), Options::default());
        let end = pdu.fields().try_fold(0, |end, field| (field.offset == end).then_some(field.range().end));
        assert_eq!(end, Some(bytes.len()), "{}", hex::encode(&bytes));
        assert_eq!(message::readings(pdu, &options).is_empty(), pdu.user_data().is_none());
    }
}

#[test]
fn a_field_looked_up_by_name_is_the_first_that_the_decoder_gives() {
    for bytes in damaged().into_iter().step_by(5).chain(samples(5, 3).into_iter().map(|sample| sample.bytes))
    {
        let pdu = Pdu::new(&bytes);
        let fields: Vec<_> = pdu.fields().collect();
        for name in fields.iter().map(|field| field.spec.name).chain(["short_message", "message_payload"]) {
            let first = fields.iter().find(|field| field.spec.name == name);
            let place = |field: &Field| (field.range(), field.fault);
            assert_eq!(
                pdu.field(name).as_ref().map(place),
                first.map(place),
                "{name} in {}",
                hex::encode(&bytes)
            );
        }
    }
}

#[test]
fn a_malformed_pdu_is_always_flagged_within_its_octets_by_a_listed_rule() {
    let listed: Vec<&str> = smpp_workbench::check::RULES
        .iter()
        .chain(smpp_workbench::receipt::RULES)
        .map(|(rule, _)| rule.code)
        .collect();
    for bytes in damaged() {
        let pdu = Pdu::new(&bytes);
        let findings = check(pdu, &Options::default());
        let flagged = findings.iter().any(|finding| finding.severity != Severity::Note);
        assert!(flagged || pdu.is_well_formed(), "{}", hex::encode(&bytes));
        for finding in findings {
            assert!(finding.offset + finding.length <= bytes.len(), "{finding:?} in {}", hex::encode(&bytes));
            assert!(listed.contains(&&*finding.code), "{finding:?}");
        }
    }
}

#[test]
fn decoding_then_encoding_gives_the_same_octets() {
    let (mut by_encoder, mut by_fields) = (0, 0);
    for bytes in damaged().into_iter().chain(samples(4, 10).into_iter().map(|sample| sample.bytes)) {
        let pdu = Pdu::new(&bytes);
        let mut again = Vec::new();
        if pdu.is_well_formed() && !pdu.is_bare_refusal() {
            let (tlvs, body): (Vec<_>, Vec<_>) = pdu.fields().skip(4).partition(|field| field.tag.is_some());
            let body: Vec<Value> = body
                .iter()
                .filter(|field| field.spec.kind != Kind::MessageLength)
                .map(|field| field.value)
                .collect();
            let tlvs: Vec<(u16, &[u8])> =
                tlvs.iter().map(|field| (field.tag.unwrap(), &field.raw[4..])).collect();
            encode(&mut again, pdu.header(), &body, &tlvs).unwrap();
            by_encoder += 1;
        } else {
            // The encoder writes no faults, so a broken PDU goes back together from its fields' octets.
            pdu.fields().for_each(|field| again.extend(field.raw));
            by_fields += 1;
        }
        assert_eq!(hex::encode(&again), hex::encode(&bytes));
    }
    assert!(by_encoder > 400 && by_fields > 400, "{by_encoder} and {by_fields}");
}

#[test]
fn a_password_stays_hidden_whichever_nul_is_lost_or_added() {
    for bytes in binds_with_moved_nuls() {
        let pdu = Pdu::new(&bytes);
        assert!(!masked(pdu).iter().any(|octet| b"QXZJ".contains(octet)), "{}", hex::encode(&bytes));
        let said = format!("{:?} {pdu:?} {:?}", check(pdu, &Options::default()), pdu.field("password"));
        assert!(!said.contains("QX") && !said.contains("ZJ"), "{said}");
    }
}

#[test]
fn a_sound_pdu_with_no_password_is_not_masked() {
    for sample in samples(3, 60) {
        let pdu = Pdu::new(&sample.bytes);
        assert!(
            pdu.field("password").is_some() || masked(pdu) == sample.bytes,
            "{}",
            hex::encode(&sample.bytes)
        );
    }
}

#[test]
fn the_framer_finds_the_same_pdus_in_any_chunking() {
    let pdus: Vec<Vec<u8>> = samples(5, 2).into_iter().map(|sample| sample.bytes).collect();
    let stream = pdus.concat();
    for size in [1, 2, 3, 15, 16, 17, 100, 1460, stream.len()] {
        let (mut framer, mut found) = (Framer::new(), Vec::new());
        for chunk in stream.chunks(size) {
            framer.push(chunk);
            found.extend(std::iter::from_fn(|| framer.next_pdu().unwrap()));
        }
        assert_eq!(found, pdus);
        assert!(framer.pending().is_empty());
    }
}

#[test]
fn the_framer_names_what_is_not_smpp() {
    let starts: [(&[u8], _); 4] = [
        (b"HTTP/1.1 400", FrameError::Http),
        (b"\x15\x03\x03\x00\x02", FrameError::Tls),
        (b"\xff\xff\xff\xff", FrameError::BadLength(u32::MAX)),
        (b"\0\0\0\x0f", FrameError::BadLength(15)),
    ];
    for (start, error) in starts {
        let mut framer = Framer::new();
        framer.push(start);
        assert_eq!(framer.next_pdu(), Err(error));
    }
}

#[test]
fn the_tables_hold_each_command_and_finding_code_once() {
    assert_eq!(command::ALL.iter().filter(|command| command.since == Version::V34).count(), 27);
    let mut codes: Vec<&str> = smpp_workbench::check::RULES
        .iter()
        .chain(smpp_workbench::receipt::RULES)
        .map(|(rule, _)| rule.code)
        .collect();
    codes.sort_unstable();
    assert_eq!(codes.windows(2).find(|pair| pair[0] == pair[1]), None);
}
