//! The user data header (3GPP TS 23.040, section 9.2.3.24): a length octet, and then elements that
//! each have an identifier, a length and data. Offsets count from the length octet.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Language;
use super::gsm::Tables;

/// The [`Element::id`] of a part's place in a long message, with an 8-bit reference.
pub const CONCAT_8: u8 = 0x00;
/// The [`Element::id`] of a part's place in a long message, with a 16-bit reference.
pub const CONCAT_16: u8 = 0x08;
/// The [`Element::id`] of a national table in place of the extension table.
pub const SINGLE_SHIFT: u8 = 0x24;
/// The [`Element::id`] of a national table in place of the GSM alphabet.
pub const LOCKING_SHIFT: u8 = 0x25;

const SPECIAL_INDICATION: u8 = 0x01;
const PORTS_8: u8 = 0x04;
const PORTS_16: u8 = 0x05;

// Whole elements, with their identifier and length.
pub(crate) const CONCAT_8_OCTETS: usize = 5;
pub(crate) const PORTS_16_OCTETS: usize = 6;

/// A part's place in a long message. `index` counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Concat {
    /// The number that all parts of the message share.
    pub reference: u16,
    /// How many parts there are.
    pub total: u8,
    /// Which one this is.
    pub index: u8,
}

impl Concat {
    /// Whether `index` lies between 1 and `total`. A phone ignores the element otherwise.
    pub fn is_valid(self) -> bool {
        (1..=self.total).contains(&self.index)
    }
}

/// What is wrong with a header. Each one displays as a sentence for the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The user data has no octets.
    #[error("The message is empty, so it has no UDH.")]
    Empty,
    /// The header is longer than the user data.
    #[error("The UDH claims {claimed} octets after its length, and only {present} follow.")]
    Overrun {
        /// What its length octet says.
        claimed: u8,
        /// The octets that follow the length octet.
        present: usize,
    },
    /// An element is longer than the rest of the header.
    #[error("UDH element 0x{id:02X} runs past the end of the UDH. Check its length and the UDH's.")]
    ElementOverrun {
        /// The element's identifier.
        id: u8,
    },
    /// An element of a fixed length has another.
    #[error("UDH element 0x{id:02X} must hold {expected} octets, and holds {found}.")]
    ElementLength {
        /// The element's identifier.
        id: u8,
        /// The octets that it must hold.
        expected: usize,
        /// The octets that it holds.
        found: usize,
    },
    /// The part's number is 0, or above the total.
    #[error(
        "The UDH says part {index} of {total}. Parts count from 1 to the total, so phones will not join it."
    )]
    PartNumber {
        /// The part's number.
        index: u8,
        /// How many parts there are said to be.
        total: u8,
    },
    /// A shift element names a table that does not exist.
    #[error("The UDH asks for national table {id}, which does not exist. Phones use the default table.")]
    UnknownLanguage {
        /// The language's identifier.
        id: u8,
    },
}

/// One information element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Element<'a> {
    /// Its identifier, such as [`CONCAT_8`].
    pub id: u8,
    /// From the header's length octet.
    pub offset: usize,
    /// All of its octets, the identifier and the length included.
    pub raw: &'a [u8],
    /// The octets after its identifier and its length.
    pub data: &'a [u8],
}

impl Element<'_> {
    /// Its octets' place in the header.
    pub fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.raw.len()
    }

    /// What kind of element it is, in words.
    pub fn name(&self) -> &'static str {
        match self.id {
            CONCAT_8 => "concatenation, 8-bit reference",
            SPECIAL_INDICATION => "message waiting indication",
            PORTS_8 => "application ports, 8-bit",
            PORTS_16 => "application ports, 16-bit",
            0x06 => "SMSC control parameters",
            0x07 => "UDH source indicator",
            CONCAT_16 => "concatenation, 16-bit reference",
            0x09 => "wireless control message protocol",
            0x0A => "EMS text formatting",
            0x0B..=0x1A => "EMS sound, picture or object",
            0x20 => "e-mail header",
            0x21 => "hyperlink",
            0x22 => "reply address",
            0x23 => "enhanced voicemail information",
            SINGLE_SHIFT => "national language single shift",
            LOCKING_SHIFT => "national language locking shift",
            0x70..=0x7F => "SIM toolkit security header",
            0x80..=0x9F => "application-specific element",
            0xC0..=0xDF => "SMSC-specific element",
            _ => "reserved element",
        }
    }

    /// What it says: "part 1 of 2, reference 42". Its name, if there is no more to say.
    pub fn describe(&self) -> String {
        if let Some(Concat { reference, total, index }) = self.concat() {
            format!("part {index} of {total}, reference {reference}")
        } else if let Some((destination, source)) = self.ports() {
            format!("to port {destination}{}, from port {source}", port_use(destination))
        } else if let Some(language) = self.language() {
            let kind = if self.id == SINGLE_SHIFT { "single" } else { "locking" };
            format!("{} {kind} shift table", language.label())
        } else if let (SPECIAL_INDICATION, &[kind, count]) = (self.id, self.data) {
            format!(
                "{} messages waiting: {count}",
                ["voice", "fax", "e-mail", "other"][usize::from(kind & 3)]
            )
        } else {
            self.name().into()
        }
    }

    /// The part's place in a long message, if this element gives it.
    pub fn concat(&self) -> Option<Concat> {
        match (self.id, self.data) {
            (CONCAT_8, &[reference, total, index]) => {
                Some(Concat { reference: reference.into(), total, index })
            }
            (CONCAT_16, &[high, low, total, index]) => {
                Some(Concat { reference: u16::from_be_bytes([high, low]), total, index })
            }
            _ => None,
        }
    }

    /// The destination port and the source port.
    pub fn ports(&self) -> Option<(u16, u16)> {
        match (self.id, self.data) {
            (PORTS_8, &[destination, source]) => Some((destination.into(), source.into())),
            (PORTS_16, &[a, b, c, d]) => Some((u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]))),
            _ => None,
        }
    }

    /// The language, if this is a shift element that names an existing table.
    pub fn language(&self) -> Option<Language> {
        match (self.id, self.data) {
            (SINGLE_SHIFT, &[id]) => Language::from_id(id),
            (LOCKING_SHIFT, &[id]) => Language::from_id(id).filter(|language| language.has_locking_table()),
            _ => None,
        }
    }

    /// What is wrong with it.
    pub fn fault(&self) -> Option<Fault> {
        let (id, found) = (self.id, self.data.len());
        if self.is_cut_short() {
            return Some(Fault::ElementOverrun { id });
        }
        match (fixed_length(id), self.concat(), self.data) {
            (Some(expected), ..) if expected != found => Some(Fault::ElementLength { id, expected, found }),
            (_, Some(concat @ Concat { total, index, .. }), _) if !concat.is_valid() => {
                Some(Fault::PartNumber { index, total })
            }
            (.., &[table @ 1..=u8::MAX]) if matches!(id, SINGLE_SHIFT | LOCKING_SHIFT) => {
                self.language().is_none().then_some(Fault::UnknownLanguage { id: table })
            }
            _ => None,
        }
    }

    fn is_cut_short(&self) -> bool {
        self.raw.get(1).is_none_or(|&length| usize::from(length) != self.data.len())
    }
}

fn fixed_length(id: u8) -> Option<usize> {
    match id {
        SINGLE_SHIFT | LOCKING_SHIFT => Some(1),
        SPECIAL_INDICATION | PORTS_8 => Some(2),
        CONCAT_8 => Some(3),
        PORTS_16 | CONCAT_16 => Some(4),
        _ => None,
    }
}

fn port_use(port: u16) -> &'static str {
    match port {
        2948 => " (WAP push)",
        9204 => " (vCard)",
        9205 => " (vCalendar)",
        _ => "",
    }
}

/// A view of the header at the start of some user data.
///
/// ```
/// use smpp_workbench::text::udh::{Concat, Udh};
///
/// let udh = Udh::parse(b"\x05\x00\x03\x2a\x02\x01Hi");
/// assert_eq!(udh.concat(), Some(Concat { reference: 42, total: 2, index: 1 }));
/// assert_eq!(udh.describe(), "part 1 of 2, reference 42");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Udh<'a> {
    bytes: &'a [u8],
}

impl<'a> Udh<'a> {
    /// Takes as much of the header as is there. Ask [`faults`](Self::faults) what is wrong with it.
    pub fn parse(user_data: &'a [u8]) -> Self {
        let claimed = user_data.first().map_or(0, |&length| usize::from(length) + 1);
        Self { bytes: user_data.get(..claimed).unwrap_or(user_data) }
    }

    /// The header of user data that has one beyond doubt, although the UDHI bit does not say so.
    pub fn detect(user_data: &'a [u8]) -> Option<Self> {
        let udh = Self::parse(user_data);
        let well_known = udh.elements().any(|element| fixed_length(element.id).is_some());
        (well_known && udh.bytes.len() < 0x20 && udh.faults().next().is_none()).then_some(udh)
    }

    /// Its octets, the length octet included.
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// Whether the octets are more likely the start of a text, with the UDHI bit set by mistake.
    pub(crate) fn is_absent(self) -> bool {
        let printable_length = self.bytes.first().is_some_and(|&length| length >= 0x20);
        let cut_short = self.elements().any(|element| element.is_cut_short());
        let well_known = self.elements().any(|element| fixed_length(element.id) == Some(element.data.len()));
        !well_known && (self.overrun().is_some() || (printable_length && cut_short))
    }

    /// Its elements in order. The last may be cut short.
    pub fn elements(self) -> impl Iterator<Item = Element<'a>> {
        let mut offset = 1;
        std::iter::from_fn(move || {
            let rest = self.bytes.get(offset..)?;
            let id = *rest.first()?;
            let raw = rest.get(1).and_then(|&length| rest.get(..usize::from(length) + 2)).unwrap_or(rest);
            let element = Element { id, offset, raw, data: raw.get(2..).unwrap_or_default() };
            offset += raw.len();
            Some(element)
        })
    }

    /// Each fault, and the octets that have it.
    pub fn faults(self) -> impl Iterator<Item = (Range<usize>, Fault)> {
        let overrun = self.overrun().map(|fault| (0..self.bytes.len().min(1), fault));
        let elements = self.elements().filter_map(|element| Some((element.range(), element.fault()?)));
        let is_whole = overrun.is_none();
        overrun.into_iter().chain(elements.filter(move |_| is_whole))
    }

    /// Of repeated elements the last one counts, here and in the two methods below.
    pub fn concat(self) -> Option<Concat> {
        self.elements().filter_map(|element| element.concat()).last()
    }

    /// The destination port and the source port.
    pub fn ports(self) -> Option<(u16, u16)> {
        self.elements().filter_map(|element| element.ports()).last()
    }

    /// The national tables that it names.
    pub fn tables(self) -> Tables {
        let language = |id| self.elements().filter(|element| element.id == id).last()?.language();
        Tables { locking: language(LOCKING_SHIFT), single: language(SINGLE_SHIFT) }
    }

    /// What its elements say, in one line.
    pub fn describe(self) -> String {
        self.elements().map(|element| element.describe()).collect::<Vec<_>>().join("; ")
    }

    fn overrun(self) -> Option<Fault> {
        match self.bytes.split_first() {
            None => Some(Fault::Empty),
            Some((&claimed, rest)) if rest.len() < usize::from(claimed) => {
                Some(Fault::Overrun { claimed, present: rest.len() })
            }
            Some(_) => None,
        }
    }
}

/// The header that a part needs. It has no octets when there is nothing to say.
///
/// Without `wide_reference`, only the low eight bits of the reference are written.
pub(super) fn build(
    concat: Option<Concat>,
    wide_reference: bool,
    tables: Tables,
    ports: Option<[u16; 2]>,
) -> Vec<u8> {
    let mut bytes = vec![0];
    if let Some(Concat { reference, total, index }) = concat {
        let [high, low] = reference.to_be_bytes();
        if wide_reference {
            bytes.extend_from_slice(&[CONCAT_16, 4, high, low, total, index]);
        } else {
            bytes.extend_from_slice(&[CONCAT_8, 3, low, total, index]);
        }
    }
    if let Some([[a, b], [c, d]]) = ports.map(|ports| ports.map(u16::to_be_bytes)) {
        bytes.extend_from_slice(&[PORTS_16, 4, a, b, c, d]);
    }
    for (id, language) in [(SINGLE_SHIFT, tables.single), (LOCKING_SHIFT, tables.locking)] {
        if let Some(language) = language {
            bytes.extend_from_slice(&[id, 1, language.id()]);
        }
    }
    match bytes.len() - 1 {
        0 => bytes.clear(),
        length => bytes[0] = length as u8,
    }
    bytes
}
