//! Whether an address names a phone anywhere in the world, or only within one country or network.

use smpp_workbench::pdu::Pdu;
use smpp_workbench::pdu::key::{self, Int, Key, Text};
use smpp_workbench::pdu::values::{
    MAX_SHORT_CODE_DIGITS, MIN_INTERNATIONAL_DIGITS, TON_INTERNATIONAL, TON_NATIONAL, TON_UNKNOWN,
};

/// Few national numbers are this long without a leading 0.
const BEYOND_NATIONAL_DIGITS: usize = 11;

/// An address without a leading + or 00.
pub fn bare_number(address: &str) -> &str {
    address.strip_prefix('+').or_else(|| address.strip_prefix("00")).unwrap_or(address)
}

/// A source or a destination, with its type of number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    pub ton: u32,
    pub written: String,
}

impl Address {
    pub fn source(pdu: Pdu) -> Self {
        Self::read(pdu, key::SOURCE_ADDR_TON, key::SOURCE_ADDR)
    }

    pub fn destination(pdu: Pdu) -> Self {
        Self::read(pdu, key::DEST_ADDR_TON, key::DESTINATION_ADDR)
    }

    fn read(pdu: Pdu, ton: Key<Int>, address: Key<Text>) -> Self {
        Self { ton: pdu.get(ton).unwrap_or(0), written: pdu.get(address).unwrap_or_default().into_owned() }
    }

    /// The number from its country code on. `None` for a national number, a short code or a name.
    pub fn international(&self) -> Option<&str> {
        let number = bare_number(&self.written);
        let fewest_digits = match self.ton {
            _ if number.len() < self.written.len() => MIN_INTERNATIONAL_DIGITS,
            TON_INTERNATIONAL => MIN_INTERNATIONAL_DIGITS,
            TON_UNKNOWN => MAX_SHORT_CODE_DIGITS + 1,
            _ => return None,
        };
        // No country code begins with 0.
        let has_country_code = number.starts_with(|first| matches!(first, '1'..='9'));
        (has_country_code && number.len() >= fewest_digits).then_some(number)
    }

    /// Kannel marks every number without + as national. That is evidence enough to choose a route by, and too little
    /// to rewrite the number.
    pub fn seems_international(&self) -> bool {
        self.international().is_some()
            || (self.ton == TON_NATIONAL && self.written.len() >= BEYOND_NATIONAL_DIGITS)
    }

    /// What it is if it is not [international](Self::international), to follow "is".
    pub fn local_kind(&self) -> String {
        match self.ton {
            TON_NATIONAL => "marked as national (TON 2)".to_owned(),
            TON_UNKNOWN | TON_INTERNATIONAL
                if !bare_number(&self.written).starts_with(|c: char| c.is_ascii_digit()) =>
            {
                "no number".to_owned()
            }
            TON_UNKNOWN | TON_INTERNATIONAL if bare_number(&self.written).starts_with('0') => {
                "a national number, since it begins with 0".to_owned()
            }
            TON_UNKNOWN | TON_INTERNATIONAL => "as short as a short code".to_owned(),
            ton => format!("not marked as international (TON {ton})"),
        }
    }
}
