rules! {
    HEADER_CUT_SHORT = Error "header-cut-short" "There are fewer than the 16 octets of a header.";
    WRONG_LENGTH = Error "wrong-command-length" "command_length differs from the number of octets.";
    PDU_TOO_LONG = Error "pdu-too-long" "The PDU is longer than 128 KiB.";
    UNKNOWN_COMMAND = Error "unknown-command" "command_id is not one that SMPP defines.";
    NEEDS_VERSION_5 = Warning "needs-version-5" "A command, TLV or value exists only in SMPP 5.0.";
    STATUS_IN_REQUEST = Warning "status-in-request" "A request has a command_status other than 0.";
    REFUSAL = Note "refusal" "A response reports an error.";
    RESERVED_STATUS = Warning "reserved-status" "command_status is a code that SMPP reserves.";
    SEQUENCE_RANGE = Warning "sequence-out-of-range" "sequence_number is 0 or has its top bit set.";

    MISSING_FIELD = Error "missing-field" "The PDU ends before its mandatory fields do.";
    MISSING_BODY = Warning "missing-body" "A successful response lacks a body that peers rarely need.";
    BODY_IN_REFUSAL = Note "body-in-refusal" "A response that reports an error has a body, which SMPP 3.4 leaves out.";
    MISSING_NUL = Error "missing-nul" "A mandatory C string has no NUL at its end.";
    FIELD_CUT_SHORT = Error "field-cut-short" "The PDU ends inside an integer.";
    WRONG_SM_LENGTH = Error "wrong-sm-length" "sm_length differs from the length of the message.";
    SPARE_NUL = Warning "spare-nul" "A NUL stands where no field does.";
    STRAY_OCTETS = Error "stray-octets" "Octets belong to no field.";
    WIDE_INTEGERS = Error "wide-integers" "One-octet integers are written as two or four octets.";

    FIELD_TOO_LONG = Warning "field-too-long" "A string is longer than its field allows.";
    NOT_ASCII = Warning "not-ascii" "A C string holds an octet that is not printable ASCII.";
    RESERVED_VALUE = Warning "reserved-value" "A field has a value, or sets a bit, that SMPP reserves.";
    VERSION_IN_DECIMAL = Warning "version-in-decimal" "interface_version is decimal 34 or 50, not 0x34 or 0x50.";
    OLD_VERSION = Note "old-version" "interface_version announces SMPP 3.3 or older.";
    BAD_TIME = Error "bad-time" "A time is not in the form YYMMDDhhmmsstnnp.";
    FAR_ZONE = Note "zone-beyond-utc-12" "A time is in a zone that exists, and that SMPP does not list.";
    EXPIRES_BEFORE_SCHEDULE = Warning "expires-before-schedule" "The message expires before it is due.";
    VALIDITY_PAST = Error "validity-in-the-past" "validity_period has ended by the time of sending.";
    VALIDITY_ZERO = Note "validity-zero" "validity_period is a period of nothing, which SMSCs read differently.";
    MUST_BE_EMPTY = Warning "must-be-empty" "A field that this command does not use has a value.";
    WRONG_MESSAGE_TYPE = Warning "wrong-message-type" "esm_class marks a submitted message as a receipt.";
    MODE_CONFLICT = Warning "mode-conflict" "The message mode does not go with the command or with a receipt.";

    NO_DESTINATION = Error "no-destination" "The message has no recipient.";
    ADDRESS_TOO_LONG = Error "address-too-long" "An address is longer than its field allows.";
    NAME_TOO_LONG = Warning "name-too-long" "A sender's name has more than 11 characters.";
    TON_MISMATCH = Warning "ton-mismatch" "An address contradicts its type of number.";
    NUMBER_TOO_LONG = Warning "number-too-long" "An international number has more than 15 digits.";
    NUMBER_PREFIX = Note "number-prefix" "An international number starts with + or 00.";

    TLV_OVERRUN = Error "tlv-overrun" "A TLV's length runs past the end of the PDU.";
    TLV_SIZE = Warning "tlv-wrong-size" "A TLV's value has a length that its type does not allow.";
    TLV_MISSING_NUL = Warning "tlv-missing-nul" "A TLV's C string has no NUL at its end.";
    TLV_REPEATED = Warning "tlv-repeated" "A TLV stands more than once.";
    TLV_MISPLACED = Warning "tlv-misplaced" "A TLV does not belong in this command.";
    TLV_VENDOR = Note "tlv-vendor" "A TLV is a provider's own.";
    TLV_RESERVED = Warning "tlv-reserved" "A TLV has a tag that SMPP reserves.";
    TLV_MISSING = Error "tlv-missing" "A TLV that the command requires is missing.";
    BAD_SAR = Error "bad-sar" "The SAR TLVs are incomplete, or name a part beyond the total.";

    TWO_MESSAGES = Error "short-message-and-payload" "short_message and message_payload are both used.";
    EMPTY_MESSAGE = Note "empty-message" "The message is empty.";
    NEEDS_SPLITTING = Note "needs-splitting" "short_message holds more than one SMS does, beside the UDH that its TLVs become.";
    PART_TOO_LONG = Warning "part-too-long" "A part of a long message does not fit in one SMS.";
    BAD_UDH = Error "bad-udh" "The user data header is malformed.";
    UDH_WITHOUT_UDHI = Warning "udh-without-udhi" "The message starts with a UDH, and esm_class does not say so.";
    UDHI_WITHOUT_UDH = Error "udhi-without-udh" "esm_class announces a UDH, and the message has none.";
    UDH_AND_SAR = Warning "udh-and-sar" "A message has both a UDH and SAR TLVs.";
    UDH_AND_PORTS = Warning "udh-and-ports" "A message has both a UDH and port TLVs.";
    CODING_FROM_3GPP = Note "coding-from-3gpp" "data_coding is reserved by SMPP and defined by 3GPP TS 23.038.";
    AMBIGUOUS_ALPHABET = Note "ambiguous-alphabet" "data_coding 0 is read as something other than unpacked GSM.";
    UCS2_ODD = Error "ucs2-odd-length" "UCS-2 text has an odd number of octets.";
    UCS2_LITTLE_ENDIAN = Warning "ucs2-little-endian" "UCS-2 text has the octets of each character swapped.";
    UTF8_MISLABELLED = Warning "utf8-mislabelled" "The text is UTF-8, and data_coding names another alphabet.";
    TEXT_MISREAD = Warning "text-misread" "The text is written in another coding than data_coding has it read in.";
    GARBLED_TEXT = Warning "garbled-text" "The text was garbled before it was put in the message.";
    HEX_AS_TEXT = Warning "hex-as-text" "The text is the hex digits of another text.";
    LOST_CHARACTERS = Warning "lost-characters" "The text has question marks or boxes in place of characters.";
    INVALID_TEXT = Warning "invalid-text" "An octet stands for no character in the message's alphabet.";

    MORE_FINDINGS = Note "more-pdu-findings" "One PDU has more findings than are listed.";
}
