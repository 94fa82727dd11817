//! The kinds of mistake that garble a text, and what to do about each.

/// What went wrong between the sender and the phone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mistake {
    /// UTF-8 was read as anything else.
    Utf8,
    /// Another coding was read as UCS-2, which mostly gives Chinese characters.
    LabelledUcs2,
    /// UCS-2 was read as anything else.
    Ucs2NotLabelled,
    /// UCS-2 has the octets of each character swapped.
    ByteOrder,
    /// GSM was read as ASCII or Latin-1, or the reverse.
    Alphabet,
    /// The text is in a computer's code page, which SMS does not have.
    CodePage,
    /// Packed GSM was read as unpacked, or the reverse.
    Packing,
    /// Packed GSM was read from the wrong bit on.
    FillBits,
    /// A UDH was read as text.
    Udh,
    /// The hex digits of the octets were sent in their place.
    HexDigits,
    /// The escape before a character of GSM's extension table was lost.
    LostEscape,
    /// Characters became question marks or boxes, or were dropped.
    LostCharacters,
    /// Characters were replaced by plain ones that look like them.
    LookAlikes,
    /// The text ends at an "@", which is a zero octet in GSM.
    CutAtZero,
    /// Zero bits after the text were read as "@".
    Padding,
}

impl Mistake {
    /// What to do about it, in a sentence or two.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::Utf8 | Self::CodePage => {
                "Write the text as UCS-2 with data_coding 8, or as Latin-1 with data_coding 3 if that has its letters."
            }
            Self::LabelledUcs2 => {
                "data_coding 8 only labels the octets. Write the text as UCS-2 (UTF-16BE) too, or send GSM text with data_coding 0."
            }
            Self::Ucs2NotLabelled => {
                "Send the text as UCS-2 (UTF-16BE) with data_coding 8, and read it as such."
            }
            Self::ByteOrder => "Write the text as UTF-16BE, with no byte order mark.",
            Self::Alphabet => {
                "Ask the provider which alphabet data_coding 0 stands for, GSM or Latin-1, and write the text in that one."
            }
            Self::Packing => {
                "Ask the provider whether it wants GSM text packed. Most want it unpacked, one character in each octet."
            }
            Self::FillBits => {
                "Start packed text on a septet boundary: one fill bit after a UDH of 6 octets, and none without a UDH."
            }
            Self::Udh => {
                "Set the UDHI bit (0x40) of esm_class on each part. If it is set, ask the provider whether it wants SAR TLVs or message_payload instead."
            }
            Self::HexDigits => "Put the octets themselves in short_message, not their hex digits.",
            Self::LostEscape => {
                "Write € [ ] { } \\ ^ | ~ as two GSM octets, the first 0x1B. If the route still drops that, send UCS-2 with data_coding 8."
            }
            Self::LostCharacters | Self::LookAlikes => {
                "Send the text as UCS-2 with data_coding 8, and keep it in Unicode on its way there."
            }
            Self::CutAtZero => {
                "Copy short_message by its length, not as a C string. If the provider cuts it at an @, send Latin-1 with data_coding 3."
            }
            Self::Padding => {
                "Leave out any NUL after the text. In packed text, fill seven spare bits with a CR."
            }
        }
    }

    /// What happened, for a mistake that the names of two codings do not tell.
    pub(super) fn sentence(self) -> Option<&'static str> {
        Some(match self {
            Self::FillBits => {
                "The text is packed GSM, and its writer and its reader disagree on the fill bits after the UDH."
            }
            Self::Udh => {
                "The text starts with its UDH, read as characters: the UDHI bit was not set, or not honoured."
            }
            Self::LostEscape => "The escape that GSM puts before € [ ] { } \\ ^ | ~ was lost.",
            Self::LostCharacters => {
                "Characters became question marks or boxes, because the text was put in an alphabet that lacks them: it needs UCS-2."
            }
            Self::LookAlikes => "Characters were replaced by plain ones, to fit the GSM alphabet or ASCII.",
            Self::CutAtZero => {
                "The text was cut at \"@\", which is a zero octet in GSM and was taken for its end."
            }
            Self::Padding => {
                "Zero bits after the text, a NUL or the padding of packed GSM, were read as \"@\"."
            }
            _ => return None,
        })
    }
}
