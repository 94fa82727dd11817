rules! {
    TOO_LARGE = Error "input-too-large" "The input is past the limit on size or on the number of PDUs.";
    NO_PDU = Error "no-pdu" "Nothing in the input is an SMPP PDU.";
    ODD_DIGIT = Error "odd-hex-digit" "A hex digit is missing or spare.";
    NOT_HEX = Error "not-a-hex-digit" "A dump is interrupted by characters that are not hex digits.";
    CUT_OFF = Error "input-cut-off" "The input ends before the PDU does.";
    TLS = Error "tls-traffic" "The traffic is encrypted with TLS.";
    MODEM_PDU = Error "modem-pdu" "The bytes are a GSM modem's PDU, as in AT+CMGS, and not SMPP.";
    OTHER_FORMAT = Error "other-format" "The input is an archive, a picture, a document or another protocol.";
    DAMAGED_CAPTURE = Warning "capture-damaged" "A capture file is cut off or damaged.";
    CAPTURE_GAP = Warning "capture-gap" "Packets of a TCP connection are missing from the capture.";
    CAPTURE_CONFLICT = Warning "capture-conflict" "Two TCP segments hold different bytes for the same place.";
    UNREAD_PACKETS = Warning "capture-unread" "A capture has IP fragments, or a kind of tunnel, that cannot be read.";
    SKIPPED = Warning "bytes-skipped" "Bytes before, between or after PDUs belong to none.";
    ONE_FIELD = Note "field-dump" "A dump holds one field and not a whole PDU.";
    REBUILT = Note "rebuilt" "The PDU was rebuilt from a log's list of fields.";
    REBUILT_DIFFERS = Warning "rebuilt-incomplete" "A listed field could not be read, or some of a listed PDU's bytes are missing.";
    UNKNOWN_FIELDS = Note "unknown-fields" "The input does not give some of a PDU's fields.";
    MASKED = Note "masked-fields" "Some of a PDU's fields were hidden before it was pasted.";
    NO_HEADER = Note "body-without-header" "The bytes are a PDU's body, without its header.";
    MORE_FINDINGS = Note "more-findings" "Further findings of one kind are counted and not listed.";
}
