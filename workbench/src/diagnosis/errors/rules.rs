smpp_workbench::rules! {
    STATUS = Error "error-status" "A request was refused with a command_status.";
    UNREACHABLE = Error "error-unreachable" "An error says that no connection could be opened.";
    TLS = Error "error-tls" "An error says that the TLS handshake failed.";
    OTHER_PROTOCOL = Error "error-other-protocol" "An error shows that the other end does not speak SMPP.";
    OUT_OF_STEP = Error "error-out-of-step" "An error shows that the reader lost track of where PDUs start.";
    NO_RESPONSE = Error "error-no-response" "An error says that a request got no response in time.";
    CLOSED = Error "error-closed" "An error says that the connection ended.";
    NOT_BOUND = Error "error-not-bound" "An error says that the session's state did not allow a request.";
    OVERLOAD = Error "error-overload" "An error says that a window or a queue is full.";
    VALUE = Error "error-value" "A library refused a value that the application gave it.";
    UNREADABLE = Error "error-unreadable-pdu" "A library could not read a PDU that it received.";
    TLV = Error "error-tlv" "A library does not know a TLV, or could not read it.";
    TLV_SKIPPED = Note "error-tlv-skipped" "A library warns of a TLV that it skipped, which does no harm.";
    SEQUENCE = Warning "error-sequence" "An error says that a response fits no request.";
    RECEIPT_LAYOUT = Error "error-receipt-layout" "A library could not read a receipt's text.";
    RECEIPT_ID = Error "error-receipt-id" "A receipt's id was not matched to a message.";
    RECEIPT_NOT_ASKED = Error "error-receipt-not-asked" "A ticket misses receipts, and shows that none was asked for.";
    GATEWAY = Error "error-gateway" "The sender's own gateway did not pass a message on.";
    HANDLER = Error "error-handler" "The application has no handler for an incoming PDU, or its handler failed.";
    AFTERMATH = Note "error-aftermath" "An error follows from an earlier one.";
    ACCEPTED = Note "accepted-not-arrived" "A ticket misses a message that the SMSC accepted.";
    EXPLAINED = Note "value-explained" "A value that was pasted by itself is put in words.";
}
