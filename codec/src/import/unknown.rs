//! The fields of a rebuilt PDU that its source does not give. A stand-in keeps each one's place, and nothing
//! may be concluded from it.

use crate::pdu::{Command, Pdu, mandatory};

/// A bit for each field of the header and of the command's layout, and one for TLVs that were left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Unknown(u32);

/// Stands for the TLVs among the names of fields.
pub(super) const TLVS: &str = "TLVs";

fn names(command: Option<&'static Command>) -> impl Iterator<Item = &'static str> {
    let body = command.map_or(&[][..], |command| command.body);
    mandatory::HEADER.iter().chain(body).map(|spec| spec.name).chain([TLVS])
}

impl Unknown {
    /// A name that is not in the command's layout is a TLV's.
    pub(super) fn insert(&mut self, command: &'static Command, name: &str) {
        let tlvs = mandatory::HEADER.len() + command.body.len();
        self.0 |= 1 << names(Some(command)).position(|known| known == name).unwrap_or(tlvs);
    }

    /// Where a mask is not as long as what it hides, the fields after it are out of step.
    pub(super) fn insert_from_fault(&mut self, pdu: Pdu) {
        if let Some(command) = pdu.command().filter(|_| !pdu.is_well_formed()) {
            let first =
                (self.0 >> mandatory::HEADER.len()).trailing_zeros() as usize + mandatory::HEADER.len();
            names(Some(command)).skip(first).for_each(|name| self.insert(command, name));
        }
    }

    pub(super) fn lacks_sequence_number(self) -> bool {
        self.0 >> 3 & 1 == 1
    }

    pub(super) fn names(self, command: Option<&'static Command>) -> impl Iterator<Item = &'static str> {
        names(command).enumerate().filter(move |(bit, _)| self.0 >> bit & 1 == 1).map(|(_, name)| name)
    }
}
