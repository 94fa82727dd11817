rules! {
    DESTINATION_IS_NAME = Error "destination-is-name" "A composed message is addressed to a name.";
    NO_COUNTRY_CODE = Note "no-country-code" "A composed message is addressed to a number without a country code.";
    ADDRESS_CHARACTER = Error "address-character" "A typed address has a character that SMPP cannot carry.";
    MISSING_CHARACTER = Error "character-not-in-alphabet" "The chosen alphabet lacks a character of the text.";
    BAD_HEX = Error "binary-not-hex" "Binary data is not typed as pairs of hex digits.";
    TOO_LONG = Error "text-too-long" "The text needs more than 255 parts, or more than message_payload holds.";
    BAD_OPTIONS = Error "text-options" "The segment size or the national tables cannot be used as set.";
    UNWRITABLE = Error "value-not-writable" "A value does not fit the field that it was given for.";
    MISLABELLED = Error "text-mislabelled" "data_coding was set to another alphabet than the text is written in.";
    TWO_HEADERS = Error "udh-twice" "Data with a UDH of its own is split with another UDH.";
    MOVED_TO_UDH = Note "moved-to-udh" "Ports or part numbers are written in the UDH, because their TLVs cannot go with one.";
    LATIN_9 = Note "latin-9-as-latin-1" "ISO 8859-15 has no data_coding, and is sent as Latin-1.";
}
