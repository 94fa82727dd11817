//! The values that fields take, by name.

/// What a field's value stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Values {
    Any,
    /// One of these; the rest are reserved.
    Codes(&'static [Code]),
    /// These, or one that a network or provider defines.
    Known(&'static [Code]),
    Bits(&'static [BitField]),
    /// From the first to the second, inclusive.
    Range(u32, u32),
    /// Octets that hold several values in a row.
    Parts(&'static [Part]),
    Seconds,
    /// See `pdu::command`.
    Command,
    /// See `pdu::status`.
    Status,
    /// See `text::coding`.
    DataCoding,
    /// Two hex digits: 0x34 is version 3.4.
    InterfaceVersion,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code {
    pub value: u32,
    pub name: &'static str,
}

/// Neighbouring bits that hold one value. Its codes are not shifted down: compare them with `octet & mask`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitField {
    pub mask: u32,
    pub name: &'static str,
    pub codes: &'static [Code],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    pub name: &'static str,
    /// In octets; 0 takes the rest.
    pub width: u8,
    /// Empty for a plain number.
    pub codes: &'static [Code],
}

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

const fn part(name: &'static str, width: u8, codes: &'static [Code]) -> Part {
    Part { name, width, codes }
}

pub const TON_UNKNOWN: u32 = 0;
pub const TON_INTERNATIONAL: u32 = 1;
pub const TON_NATIONAL: u32 = 2;
pub const TON_NETWORK: u32 = 3;
pub const TON_ALPHANUMERIC: u32 = 5;
/// What fits in the sender's field of an SMS (3GPP TS 23.040, section 9.1.2.5).
pub const MAX_NAME_CHARACTERS: usize = 11;

pub static TON: &[Code] = codes![
    0 "unknown", 1 "international", 2 "national", 3 "network specific", 4 "subscriber number",
    5 "alphanumeric", 6 "abbreviated",
];

pub static NPI: &[Code] = codes![
    0 "unknown", 1 "telephone (E.164)", 3 "data (X.121)", 4 "telex (F.69)", 6 "land mobile (E.212)",
    8 "national", 9 "private", 10 "ERMES pager", 14 "internet (IP)", 18 "WAP client id",
];

pub const ESM_MODE: u32 = 0x03;
pub const ESM_TYPE: u32 = 0x3C;
pub const ESM_RECEIPT: u32 = 0x04;
pub const ESM_INTERMEDIATE: u32 = 0x20;
pub const ESM_UDHI: u32 = 0x40;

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

pub const RECEIPT_REQUEST: u32 = 0x03;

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
    bits(0x10, "intermediate", codes![0 "no intermediate notifications", 0x10 "intermediate notifications"]),
];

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

pub(super) static SUBADDRESS: &[Part] = &[
    part("form", 1, codes![0x80 "NSAP, even", 0x88 "NSAP, odd", 0xA0 "user's own"]),
    part("subaddress", 0, &[]),
];

pub(super) static CALLBACK_NUMBER: &[Part] = &[
    part("digits in", 1, codes![0 "TBCD", 1 "ASCII"]),
    part("TON", 1, TON),
    part("NPI", 1, NPI),
    part("number", 0, &[]),
];

pub(super) static CALLBACK_LABEL: &[Part] = &[part("data_coding", 1, &[]), part("label", 0, &[])];

pub(super) static NETWORK_ERROR: &[Part] = &[
    part(
        "source",
        1,
        codes![
            1 "ANSI-136 access denied", 2 "IS-95 access denied", 3 "GSM", 4 "ANSI-136 cause", 5 "IS-95 cause",
            6 "ANSI-41", 7 "SMPP", 8 "the SMSC's own",
        ],
    ),
    part("error", 2, &[]),
];

pub(super) static ITS_SESSION: &[Part] = &[part("session", 1, &[]), part("sequence and end bit", 1, &[])];

pub(super) static BROADCAST_CONTENT: &[Part] =
    &[part("network", 1, codes![0 "generic", 1 "GSM", 2 "TDMA", 3 "CDMA"]), part("content type", 2, &[])];

pub(super) static BROADCAST_INTERVAL: &[Part] = &[
    part(
        "unit",
        1,
        codes![
            0 "as often as possible", 8 "seconds", 9 "minutes", 10 "hours", 11 "days", 12 "weeks", 13 "months",
            14 "years",
        ],
    ),
    part("count", 2, &[]),
];

pub(super) static BROADCAST_AREA: &[Part] =
    &[part("form", 1, codes![0 "name", 1 "ellipsoid arc", 2 "polygon"]), part("area", 0, &[])];

pub(super) static BILLING: &[Part] = &[part("format", 1, &[]), part("data", 0, &[])];
