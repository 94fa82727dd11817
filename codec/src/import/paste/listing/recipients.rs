//! The lists in a `submit_multi` and in its response, whose fields repeat.

use super::numbers;
use super::value::Value;
use crate::pdu::{Destination, FieldSpec, PduBuf, command, key, mandatory};

pub(super) const FIELDS: &[&str] = &[
    key::DEST_ADDR_TON.name(),
    key::DEST_ADDR_NPI.name(),
    key::DESTINATION_ADDR.name(),
    key::DL_NAME.name(),
    key::ERROR_STATUS_CODE.name(),
];

type Item = (&'static str, Value);

/// Sets the list, and returns its length. `None` if a value cannot be read.
pub(super) fn set(pdu: &mut PduBuf, items: &[Item]) -> Option<usize> {
    let groups = groups(items);
    let destinations = groups.iter().map(|group| destination(group));
    if pdu.as_pdu().command_id() == command::SUBMIT_MULTI {
        pdu.set_destinations(&destinations.collect::<Option<Vec<_>>>()?).ok()?;
    } else {
        let statuses = groups.iter().map(|group| number(group, &mandatory::ERROR_STATUS_CODE));
        let failures = destinations.zip(statuses).map(|(destination, status)| destination.zip(status));
        pdu.set_failures(&failures.collect::<Option<Vec<_>>>()?).ok()?;
    }
    Some(groups.len())
}

/// A recipient's fields may come in any order, so the next recipient starts where one repeats.
fn groups(mut items: &[Item]) -> Vec<&[Item]> {
    let mut groups = Vec::new();
    while let Some((first, _)) = items.first() {
        let is_next = |&index: &usize| {
            let name = items[index].0;
            *first == key::DL_NAME.name()
                || name == key::DL_NAME.name()
                || get(&items[..index], name).is_some()
        };
        let (group, rest) = items.split_at((1..items.len()).find(is_next).unwrap_or(items.len()));
        groups.push(group);
        items = rest;
    }
    groups
}

fn get<'a>(group: &'a [Item], name: &str) -> Option<&'a Value> {
    group.iter().find(|(field, _)| *field == name).map(|(_, value)| value)
}

fn destination(group: &[Item]) -> Option<Destination> {
    let text = |name| String::from_utf8(get(group, name)?.whole()?.to_vec()).ok();
    let octet = |spec| u8::try_from(number(group, spec)?).ok();
    text(key::DL_NAME.name()).map(Destination::List).or_else(|| {
        let (ton, npi) = (octet(&mandatory::DEST_ADDR_TON)?, octet(&mandatory::DEST_ADDR_NPI)?);
        Some(Destination::Address { ton, npi, address: text(key::DESTINATION_ADDR.name())? })
    })
}

fn number(group: &[Item], spec: &FieldSpec) -> Option<u32> {
    numbers::read(spec, get(group, spec.name)?)
}
