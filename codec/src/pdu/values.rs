//! The values that fields take, by name.

/// What a field's value stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Values {
    /// Nothing but itself.
    Any,
    /// One of these; the rest are reserved.
    Codes(&'static [Code]),
    /// These, or one that a network or provider defines.
    Known(&'static [Code]),
    /// Several values, each in bits of its own.
    Bits(&'static [BitField]),
    /// From the first to the second, inclusive.
    Range(u32, u32),
    /// Octets that hold several values in a row.
    Subfields(&'static [Subfield]),
    /// A length of time.
    Seconds,
    /// See [`command`](super::command).
    Command,
    /// See [`status`](super::status).
    Status,
    /// See [`coding`](crate::text::coding).
    DataCoding,
    /// Two hex digits: 0x34 is version 3.4.
    InterfaceVersion,
}

/// A value that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Code {
    /// As on the wire.
    pub value: u32,
    /// In plain words.
    pub name: &'static str,
}

/// Neighbouring bits that hold one value. Its codes are not shifted down: compare them with `octet & mask`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BitField {
    /// The bits that it takes.
    pub mask: u32,
    /// Such as "message mode".
    pub name: &'static str,
    /// The values that are defined.
    pub codes: &'static [Code],
}

/// One of several values in an octet string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subfield {
    /// Such as "network".
    pub name: &'static str,
    /// In octets; 0 takes the rest.
    pub width: u8,
    /// Empty for a plain number.
    pub codes: &'static [Code],
}

/// The name of a value, if it is among `codes`.
pub fn name_of(codes: &'static [Code], value: u32) -> Option<&'static str> {
    codes.iter().find(|code| code.value == value).map(|code| code.name)
}

macro_rules! codes {
    ($($value:literal $name:literal),* $(,)?) => { &[$(Code { value: $value, name: $name }),*] };
}
pub(super) use codes;

const fn bits(mask: u32, name: &'static str, codes: &'static [Code]) -> BitField {
    BitField { mask, name, codes }
}

const fn subfield(name: &'static str, width: u8, codes: &'static [Code]) -> Subfield {
    Subfield { name, width, codes }
}

/// The type of number that leaves the reading to the SMSC.
pub const TON_UNKNOWN: u32 = 0;
/// The type of a number with its country code.
pub const TON_INTERNATIONAL: u32 = 1;
/// The type of a number without its country code.
pub const TON_NATIONAL: u32 = 2;
/// The type of a number that only one network knows, such as a short code.
pub const TON_NETWORK: u32 = 3;
/// The type of a sender's name.
pub const TON_ALPHANUMERIC: u32 = 5;
/// What fits in the sender's field of an SMS (3GPP TS 23.040, section 9.1.2.5).
pub const MAX_NAME_CHARACTERS: usize = 11;
/// Up to here, digits with no prefix are a short code.
pub const MAX_SHORT_CODE_DIGITS: usize = 8;
/// With the country code. Niue's numbers are as short as any.
pub const MIN_INTERNATIONAL_DIGITS: usize = 7;

/// The types of number.
pub static TON: &[Code] = codes![
    0 "unknown", 1 "international", 2 "national", 3 "network specific", 4 "subscriber number",
    5 "alphanumeric", 6 "abbreviated",
];

/// The numbering plans.
pub static NPI: &[Code] = codes![
    0 "unknown", 1 "telephone (E.164)", 3 "data (X.121)", 4 "telex (F.69)", 6 "land mobile (E.212)",
    8 "national", 9 "private", 10 "ERMES pager", 14 "internet (IP)", 18 "WAP client id",
];

/// The bits of `esm_class` that hold the message mode.
pub const ESM_MODE: u32 = 0x03;
/// The bits of `esm_class` that hold the message type.
pub const ESM_TYPE: u32 = 0x3C;
/// The message type of a delivery receipt.
pub const ESM_RECEIPT: u32 = 0x04;
/// The message type of an intermediate notification.
pub const ESM_INTERMEDIATE: u32 = 0x20;
/// The bit of `esm_class` that says that the message starts with a UDH.
pub const ESM_UDHI: u32 = 0x40;

/// The bit fields of `esm_class`.
pub static ESM_CLASS: &[BitField] = &[
    bits(
        ESM_MODE,
        "message mode",
        codes![
            0 "the SMSC's default mode", 1 "datagram mode", 2 "transaction mode", 3 "store and forward mode",
        ],
    ),
    bits(
        ESM_TYPE,
        "message type",
        codes![
            0 "an ordinary message", 0x04 "a delivery receipt", 0x08 "a delivery acknowledgement",
            0x10 "a user's acknowledgement", 0x18 "a conversation abort", 0x20 "an intermediate notification",
        ],
    ),
    bits(ESM_UDHI, "UDHI", codes![0 "no UDH", 0x40 "the message starts with a UDH"]),
    bits(0x80, "reply path", codes![0 "no reply path", 0x80 "reply path set"]),
];

/// The bits of `registered_delivery` that ask for a receipt.
pub const RECEIPT_REQUEST: u32 = 0x03;
/// The bit of `registered_delivery` that asks for intermediate notifications.
pub const INTERMEDIATE_REQUEST: u32 = 0x10;

/// The bit fields of `registered_delivery`.
pub static REGISTERED_DELIVERY: &[BitField] = &[
    bits(
        RECEIPT_REQUEST,
        "receipt",
        codes![
            0 "no receipt", 1 "receipt on success or failure", 2 "receipt on failure",
            3 "receipt on success (SMPP 5.0)",
        ],
    ),
    bits(
        0x0C,
        "acknowledgement",
        codes![
            0 "no acknowledgement", 0x04 "delivery acknowledgement", 0x08 "user's acknowledgement",
            0x0C "both acknowledgements",
        ],
    ),
    bits(
        INTERMEDIATE_REQUEST,
        "intermediate",
        codes![0 "no intermediate notifications", 0x10 "intermediate notifications"],
    ),
];

/// The values of `message_state`.
pub static MESSAGE_STATE: &[Code] = codes![
    0 "SCHEDULED: waits for its time (SMPP 5.0)", 1 "ENROUTE: on its way", 2 "DELIVERED: reached the phone",
    3 "EXPIRED: its validity ended first", 4 "DELETED: cancelled or removed",
    5 "UNDELIVERABLE: could not be delivered", 6 "ACCEPTED: taken on the subscriber's behalf",
    7 "UNKNOWN: the SMSC cannot tell", 8 "REJECTED: refused on the way", 9 "SKIPPED: never sent (SMPP 5.0)",
];

pub(super) static SUBUNIT: &[Code] =
    codes![0 "unknown", 1 "display", 2 "mobile equipment", 3 "smart card", 4 "external unit"];

pub(super) static NETWORK: &[Code] = codes![
    0 "unknown", 1 "GSM", 2 "ANSI-136 (TDMA)", 3 "IS-95 (CDMA)", 4 "PDC", 5 "PHS", 6 "iDEN", 7 "AMPS", 8 "paging",
];

pub(super) static BEARER: &[Code] = codes![
    0 "unknown", 1 "SMS", 2 "circuit-switched data", 3 "packet data", 4 "USSD", 5 "CDPD", 6 "DataTAC",
    7 "FLEX or ReFLEX", 8 "cell broadcast",
];

pub(super) static NO_YES: &[Code] = codes![0 "no", 1 "yes"];

pub(super) static MESSAGE_WAITING: &[BitField] = &[
    bits(0x80, "indicator", codes![0 "indicator off", 0x80 "indicator on"]),
    bits(0x03, "kind", codes![0 "voicemail", 1 "fax", 2 "e-mail", 3 "other"]),
];

pub(super) static PRESENTATION: &[BitField] = &[
    bits(0x0C, "presentation", codes![0 "may be shown", 0x04 "withheld", 0x08 "not available"]),
    bits(
        0x03,
        "screening",
        codes![
            0 "not screened", 1 "screened and passed", 2 "screened and failed", 3 "set by the network",
        ],
    ),
];

pub(super) static PHONE_VALIDITY: &[Code] = codes![
    0 "until deleted", 1 "until switched off", 2 "until it changes area", 3 "display only",
    4 "for a stated time (SMPP 5.0)",
];

pub(super) static TIMED_PHONE_VALIDITY: &[Subfield] = &[
    subfield("kept", 1, PHONE_VALIDITY),
    subfield(
        "unit",
        1,
        codes![0 "seconds", 1 "minutes", 2 "hours", 3 "days", 4 "weeks", 5 "months", 6 "years"],
    ),
    subfield("count", 2, &[]),
];

pub(super) static SUBADDRESS: &[Subfield] = &[
    subfield("form", 1, codes![0x80 "NSAP, even", 0x88 "NSAP, odd", 0xA0 "user's own"]),
    subfield("subaddress", 0, &[]),
];

pub(super) static CALLBACK_NUMBER: &[Subfield] = &[
    subfield("digits in", 1, codes![0 "TBCD", 1 "ASCII"]),
    subfield("TON", 1, TON),
    subfield("NPI", 1, NPI),
    subfield("number", 0, &[]),
];

pub(super) static CALLBACK_LABEL: &[Subfield] = &[subfield("data_coding", 1, &[]), subfield("label", 0, &[])];

pub(super) static NETWORK_ERROR: &[Subfield] = &[
    subfield(
        "source",
        1,
        codes![
            1 "ANSI-136 access denied", 2 "IS-95 access denied", 3 "GSM", 4 "ANSI-136 cause", 5 "IS-95 cause",
            6 "ANSI-41", 7 "SMPP", 8 "the SMSC's own",
        ],
    ),
    subfield("error", 2, &[]),
];

pub(super) static ITS_SESSION: &[Subfield] =
    &[subfield("session", 1, &[]), subfield("sequence and end bit", 1, &[])];

pub(super) static BROADCAST_CONTENT: &[Subfield] = &[
    subfield("network", 1, codes![0 "generic", 1 "GSM", 2 "TDMA", 3 "CDMA"]),
    subfield("content type", 2, &[]),
];

pub(super) static BROADCAST_INTERVAL: &[Subfield] = &[
    subfield(
        "unit",
        1,
        codes![
            0 "as often as possible", 8 "seconds", 9 "minutes", 10 "hours", 11 "days", 12 "weeks", 13 "months",
            14 "years",
        ],
    ),
    subfield("count", 2, &[]),
];

pub(super) static BROADCAST_AREA: &[Subfield] =
    &[subfield("form", 1, codes![0 "name", 1 "ellipsoid arc", 2 "polygon"]), subfield("area", 0, &[])];

pub(super) static BILLING: &[Subfield] = &[subfield("format", 1, &[]), subfield("data", 0, &[])];
