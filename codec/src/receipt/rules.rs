rules! {
    NO_ID = Warning "receipt-no-id" "A receipt does not say which message it is about.";
    NO_STATE = Warning "receipt-no-state" "A receipt gives no state, or one that is not known.";
    BAD_DATE = Warning "receipt-bad-date" "A date in a receipt's text cannot be read.";
    IDS_DISAGREE = Warning "receipt-ids-disagree" "A receipt's TLV and text name different messages.";
    ID_BASES = Note "receipt-id-bases" "A receipt's TLV and text give the same id, one in hex and one in decimal.";
    STATES_DISAGREE = Warning "receipt-states-disagree" "A receipt's TLV and text give different states.";
    ERRORS_DISAGREE = Note "receipt-errors-disagree" "A receipt's TLV and text give different error codes.";
    STATE_UNDEFINED = Warning "receipt-state-undefined" "A receipt's message_state has no meaning in this version of SMPP.";
    NOT_UCS2 = Warning "receipt-not-ucs2" "A receipt is labelled UCS-2, and its text is ASCII.";
    UNMARKED = Note "receipt-unmarked" "A message reads like a receipt, and esm_class does not mark it as one.";
}
