//! Each TLV's size and place, and the ones that go together.

use super::report::octets;
use super::{Report, rules};
use crate::finding::Edit;
use crate::pdu::{Command, Fault, Field, Kind, Version, key, tlv};

pub(super) fn check(report: &mut Report) {
    let Some(command) = report.pdu.command() else { return };
    // Standard tags only, so the list stays short.
    let mut seen = Vec::new();
    for field in report.fields.clone().iter() {
        let Some(tag) = field.tag else { continue };
        check_size(report, field);
        if field.is_unknown_tlv() {
            check_unknown(report, field, tag);
        } else if !seen.contains(&tag) {
            seen.push(tag);
            check_place(report, command, field, tag);
        } else if !field.spec.repeats {
            let message = format!(
                "{} may stand once, and here it is again. Peers differ on which one counts, so keep one.",
                field.spec.name
            );
            report.on(rules::TLV_REPEATED, field, message);
        }
    }
    if report.pdu.command_status() == 0 {
        for &tag in command.required_tlvs().iter().filter(|tag| !seen.contains(tag)) {
            report_missing(report, command, tag);
        }
    }
    if !seen.is_empty() {
        check_sar(report);
    }
}

fn report_missing(report: &mut Report, command: &Command, tag: u16) {
    const IMMEDIATE_BROADCAST: u32 = 1;
    let is_immediate = matches!(report.int(key::PRIORITY_FLAG), Some((_, IMMEDIATE_BROADCAST)));
    // An immediate broadcast is not repeated (SMPP 5.0, section 4.8.4.13).
    if let Some(spec) = tlv::by_tag(tag).filter(|_| !(is_immediate && tag == tlv::BROADCAST_REP_NUM)) {
        let message = format!("{} must have the TLV {}. Add it.", command.name, spec.name);
        report.at(rules::TLV_MISSING, 4..8, message);
    }
}

#[inline(never)]
fn check_size(report: &mut Report, field: &Field) {
    let (name, present) = (field.name(), field.raw.len().saturating_sub(4));
    let is_long_form = present == 4 && field.spec.long_form().is_some();
    match (field.fault, field.raw) {
        (Some(Fault::CutShort), &[_, _, high, low, ..]) => {
            let claimed = usize::from(u16::from_be_bytes([high, low]));
            let cause = match claimed {
                _ if usize::from(u16::from_le_bytes([high, low])) == present => {
                    "It is little-endian: write the high octet first."
                }
                _ if claimed == present + 4 => "It must not count the tag and the length.",
                _ => "Correct its length, or command_length.",
            };
            let message =
                format!("{name} claims {}, and the PDU ends after {present}. {cause}", octets(claimed));
            report.on(rules::TLV_OVERRUN, field, message);
        }
        (Some(Fault::Unterminated), _) => {
            let message = format!(
                "{name} is a C string and has no NUL at its end. Some peers drop its last character, so add the NUL."
            );
            report.on(rules::TLV_MISSING_NUL, field, message);
        }
        (None, _) if is_long_form && report.options.version >= Version::V50 => {}
        (None, _) if is_long_form => {
            let message = format!("{name} has 4 octets only in SMPP 5.0. A 3.4 peer expects one.");
            report.on(rules::NEEDS_VERSION_5, field, message);
        }
        (Some(_), _) if matches!(field.spec.kind, Kind::Text | Kind::Time) => {
            report.on(
                rules::TLV_SIZE,
                field,
                format!("{name} goes on after its NUL. Its length must count the text and one NUL."),
            );
        }
        (fault, _)
            if fault.is_some()
                || !(usize::from(field.spec.min)..=usize::from(field.spec.max)).contains(&present) =>
        {
            let message = format!(
                "{name} has {}, and its type is: {}. A strict peer refuses the PDU.",
                octets(present),
                field.spec.type_name()
            );
            report.on(rules::TLV_SIZE, field, message);
        }
        _ => {}
    }
}

#[inline(never)]
fn check_unknown(report: &mut Report, field: &Field, tag: u16) {
    if report.options.custom_tlv(tag).is_some() {
        return;
    }
    if tlv::is_vendor(tag) {
        let message = format!(
            "TLV 0x{tag:04X} is a provider's own. Its meaning is in that provider's documents; others ignore it."
        );
        report.on(rules::TLV_VENDOR, field, message);
    } else {
        let message = format!(
            "SMPP reserves the tag 0x{tag:04X}; a provider's own tags run from 0x1400 to 0x3FFF. Check the lengths before it."
        );
        report.on(rules::TLV_RESERVED, field, message);
    }
}

#[inline(never)]
fn check_place(report: &mut Report, command: &Command, field: &Field, tag: u16) {
    let name = field.spec.name;
    let (rule, message) = if !command.carries(tag) {
        (
            rules::TLV_MISPLACED,
            format!(
                "{name} does not belong in {}. Most peers ignore it, and some refuse the PDU.",
                command.name
            ),
        )
    } else if field.spec.since > report.options.version.max(command.since) {
        (rules::NEEDS_VERSION_5, format!("{name} exists only in SMPP 5.0. A 3.4 peer ignores or refuses it."))
    } else {
        return;
    };
    report.on(rule, field, message).fix(format!("Remove {name}"), vec![Edit::RemoveTlv(tag)]);
}

#[inline(never)]
fn check_sar(report: &mut Report) {
    let keys = [key::SAR_MSG_REF_NUM, key::SAR_TOTAL_SEGMENTS, key::SAR_SEGMENT_SEQNUM];
    let found = keys.map(|key| report.int(key));
    match found {
        [Some(_), Some((_, total)), Some((field, index))] if index > total => {
            report.on(
                rules::BAD_SAR,
                &field,
                format!("This is part {index} of {total}. Parts count from 1 to the total."),
            );
        }
        _ => {
            let missing =
                keys.map(|key| key.name()).into_iter().zip(&found).find(|(_, found)| found.is_none());
            if let (Some((field, _)), Some((missing, _))) = (found.iter().flatten().next(), missing) {
                let message = format!(
                    "The three SAR TLVs go together, and {missing} is missing, so the parts will not be joined. Add it."
                );
                report.on(rules::BAD_SAR, field, message);
            }
        }
    }
}
