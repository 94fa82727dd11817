//! What the specifications allow is read as it was written, gets no warning, and can be composed.

mod deck;
mod generate;
mod tables;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use smpp_workbench::check::{Options, check};
use smpp_workbench::compose::{Draft, Override, compose};
use smpp_workbench::pdu::{Pdu, Value, Version, command, mandatory, status, tlv};
use smpp_workbench::{Finding, Severity, hex};

use self::generate::Sample;
use crate::tshark_peer;

/// `SMPP_SEED` tries other combinations of the same values.
static SAMPLES: LazyLock<Vec<Sample>> =
    LazyLock::new(|| generate::samples(std::env::var("SMPP_SEED").map_or(1, |seed| seed.parse().unwrap())));

fn options(sample: &Sample) -> Options {
    Options::for_version(sample.version.either(Version::V34, Version::V50))
}

/// One example of each kind of failure, so that a single run shows them all.
#[derive(Default)]
struct Failures(BTreeMap<String, String>);

impl Failures {
    fn add(&mut self, kind: String, detail: &str, sample: &Sample) {
        self.0.entry(kind).or_insert_with(|| {
            format!("{detail} {:?} {}: {:.300}", sample.version, sample.command, hex::encode(&sample.bytes))
        });
    }

    fn add_findings(&mut self, findings: Vec<Finding>, sample: &Sample) {
        for finding in findings.into_iter().filter(|finding| finding.severity != Severity::Note) {
            self.add(format!("{} on {:?}", finding.code, finding.field), &finding.message, sample);
        }
    }

    fn assert_none(self) {
        assert!(self.0.is_empty(), "{:#?}", self.0);
    }
}

#[test]
fn the_samples_hold_every_command_tlv_and_status_that_the_codec_knows() {
    let pdus = || SAMPLES.iter().map(|sample| Pdu::new(&sample.bytes));
    for command in command::ALL {
        assert!(pdus().any(|pdu| pdu.command_id() == command.id), "{}", command.name);
    }
    for status in status::ALL {
        assert!(pdus().any(|pdu| pdu.command_status() == status.code), "{}", status.name);
    }
    for spec in tlv::ALL {
        assert!(
            SAMPLES.iter().flat_map(|sample| &sample.tlvs).any(|tlv| Some(tlv.tag) == spec.tag),
            "{}",
            spec.name
        );
    }
}

#[test]
fn a_valid_pdu_is_read_as_it_was_written() {
    for sample in &*SAMPLES {
        let pdu = Pdu::new(&sample.bytes);
        assert!(pdu.is_well_formed(), "{}", hex::encode(&sample.bytes));
        assert!(sample.command.starts_with(command::name(pdu.command_id())));
        let mut read = pdu.fields().skip(mandatory::HEADER.len());
        for (name, octets) in &sample.fields {
            assert_eq!(read.next().map(|field| (field.spec.name, field.raw)), Some((&name[..], &octets[..])));
        }
        for written in &sample.tlvs {
            let field = read.next().unwrap();
            assert_eq!(field.raw, written.to_bytes());
            assert_eq!(field.spec.tag, tlv::tag_of(written.name), "{}", written.name);
        }
    }
}

#[test]
fn a_valid_pdu_gets_no_error_or_warning() {
    let mut failures = Failures::default();
    for sample in &*SAMPLES {
        failures.add_findings(check(Pdu::new(&sample.bytes), &options(sample)), sample);
    }
    failures.assert_none();
}

/// Each field and TLV is set by its name, to the value that decoding gives.
#[test]
fn every_valid_submit_can_be_composed() {
    let mut failures = Failures::default();
    for sample in SAMPLES.iter().filter(|sample| sample.command == "submit_sm") {
        let pdu = Pdu::new(&sample.bytes);
        let mut draft =
            Draft::new(pdu.string("source_addr").unwrap(), pdu.string("destination_addr").unwrap(), "");
        for field in pdu.fields().skip(3).filter(|field| !field.spec.kind.is_derived()) {
            let name = field.name().into_owned();
            draft.overrides.push(match (field.tag, field.value) {
                (Some(tag), _) if field.spec.repeats => Override::Tlv(tag, field.raw[4..].to_vec()),
                (Some(tlv::SOURCE_TELEMATICS_ID), _) => Override::Bytes(name, field.raw[4..].to_vec()),
                (_, Value::Int(number)) => Override::Int(name, number),
                (_, value) => Override::Bytes(name, value.octets().unwrap().to_vec()),
            });
        }
        let composed = compose(&draft, 0, &options(sample));
        failures.add_findings(composed.all_findings(), sample);
        if !composed.parts.iter().map(|part| part.pdu.as_bytes()).eq([&sample.bytes[..]]) {
            failures.add("other octets".to_owned(), "", sample);
        }
    }
    failures.assert_none();
}

/// This shows that the generator's reading of the specifications is not ours alone.
#[test]
fn tshark_finds_the_same_tlvs_in_a_sample() {
    // Wireshark does not read the body of a refusal, nor congestion_state in every response.
    let is_read = |sample: &&Sample| {
        let has_congestion_alone = matches!(&sample.tlvs[..], [only] if only.name == "congestion_state");
        sample.bytes.len() < 1400 && Pdu::new(&sample.bytes).command_status() == 0 && !has_congestion_alone
    };
    let samples: Vec<&Sample> = SAMPLES.iter().filter(is_read).step_by(40).collect();
    let pdus: Vec<Vec<u8>> = samples.iter().map(|sample| sample.bytes.clone()).collect();
    let dissected = tshark_peer::dissect(&pdus);
    assert_eq!(dissected.len(), samples.len());
    let (mut failures, mut compared) = (Failures::default(), 0);
    for (sample, theirs) in samples.into_iter().zip(dissected) {
        let mut offset = 16 + sample.fields.iter().map(|(_, octets)| octets.len()).sum::<usize>();
        let mut previous = "the mandatory fields";
        for tlv in &sample.tlvs {
            if !theirs.iter().any(|field| field.name == "opt_param_tag" && field.start == offset) {
                failures.add(format!("lost after {previous}"), "", sample);
                break;
            }
            compared += 1;
            // Wireshark reads one octet of these two, whatever their length, and loses its place.
            if matches!(tlv.name, "broadcast_rep_num" | "ms_validity") && tlv.value.len() > 1 {
                break;
            }
            (offset, previous) = (offset + 4 + tlv.value.len(), tlv.name);
        }
    }
    failures.assert_none();
    assert!(compared > 1000, "{compared}");
}
