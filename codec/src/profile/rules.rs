rules! {
    OPERATION = Error "profile-operation" "The provider does not take this operation or kind of bind.";
    FIELD = Error "profile-field" "A field holds a value that the provider does not take. It is a warning where the provider only advises against it.";
    TLV = Error "profile-tlv" "The provider does not take this TLV.";
    ADDRESS = Error "profile-address" "The destination is not written as the provider asks.";
    MESSAGE_LENGTH = Error "profile-message-length" "The message is longer than the provider allows in its field.";
    TWO_MESSAGES = Error "profile-two-messages" "The provider takes short_message or message_payload, and both are filled.";
    PDU_LENGTH = Error "profile-pdu-length" "The PDU is longer than the provider allows.";
    VALIDITY = Error "profile-validity" "The validity period is longer than the provider allows. It is a warning where the message only expires sooner.";
}
