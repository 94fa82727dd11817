//! What libraries and gateways say of a value that they will not send, or of a PDU that they cannot read.

use super::kind::{HEX, Kind, Stage};
use super::{length, limits, receipts, rules, tags};
use crate::diagnosis::Party;

pub(super) static KINDS: &[Kind] = &[
    Kind {
        wordings: "!length must be less than+octet|!longer than allowed maximum size|!pdu element+too long|\
            !string is shorter or longer than required|!wrong length of string exception|!address len exceed limit|\
            !service type must be|!pdu null terminated string+longer|password is too long|password too long|\
            system id is too long|system id too long|invalid parameter length+max|\
            ?invalid c octet string",
        cause: "A value is longer than its SMPP field allows.",
        remedy: "A password holds 8 characters, a system_id 15, a system_type 12, a service_type 5 and an address 20.",
        detail: limits::string_too_long,
        ..Kind::PLAIN
    },
    Kind {
        wordings: "!can only be a max of 255 bytes|!short message data exceeds size|message too long|\
            message is too long|\
            message length cannot be greater|value is out of range+255|value argument is out of bounds|\
            value is out of bounds|format requires 0+255|exceeds max 255|must be in range 0+256",
        cause: limits::MESSAGE_TOO_LONG,
        remedy: limits::SPLIT,
        settle: "The message's length in octets would settle it: any field of one octet overflows at 256.",
        detail: limits::number_too_large,
        ..Kind::PLAIN
    },
    Kind {
        wordings: "!can not be used with short message",
        cause: "The submit has both short_message and message_payload, and SMPP allows one.",
        remedy: "Leave short_message out when message_payload holds the text.",
        ..Kind::PLAIN
    },
    Kind {
        wordings: "!alphanumeric address may only contain|!alphanumeric length greater|!address may only contain 15|\
            !malformed addr|!malformed destination addr",
        cause: "An address does not fit its type of number: a name holds 11 characters, and an international number \
            7 to \
            15 digits and nothing else.",
        remedy: "Correct the address or its TON: 5 for a name, 1 for a number with its country code, 0 or 3 for a \
            short \
            code.",
        party: Party::Either,
        ..Kind::PLAIN
    },
    Kind {
        wordings: "!length should be 1 or 16|wrong date format|!date must be either null|invalid time length|\
            invalid offset indicator|!time difference must be|!tenths of second value is|!tenths of second must be|\
            !requested relative time|!unable to parse relative validity",
        cause: "schedule_delivery_time or validity_period is not a valid SMPP time.",
        remedy: "Leave it empty, or write all 16 characters: 261224103000000+ for a moment in UTC, or 000001000000000R \
            for one day from now.",
        ..Kind::PLAIN
    },
    Kind {
        wordings: "codec can t encode|unicode encode error|!invalid gsm7 character|unmappable character|\
            !failed to convert msgdata|!unsupported data coding",
        cause: "The text has characters that the chosen alphabet lacks.",
        remedy: "Encode it as UCS-2 (UTF-16BE) and set data_coding to 8.",
        settle: "The text and its data_coding would settle it.",
        ..Kind::PLAIN
    },
    Kind {
        wordings: "codec can t decode|unicode decode error|can t concat str to bytes|can t concat bytes to str|\
            bytes like object is required|str object has no attribute decode|bytes object has no attribute encode|\
            can only concatenate str+bytes|must be str+bytes|incompatible character encodings|\
            !invalid gsm7 byte",
        cause: "The program mixes text and bytes: a message's octets are in the alphabet of its data_coding, and are \
            not ASCII or UTF-8 text.",
        remedy: "Give short_message as bytes and the other fields as plain strings. Decode a received one by its \
            data_coding (8 is UTF-16BE), after taking off any UDH.",
        settle: "The line of the program that builds or reads the message would settle it.",
        ..Kind::PLAIN
    },
    Kind {
        wordings: "required argument is not an integer|object cannot be interpreted as an integer|\
            int object has no attribute|object of type int has no len|err invalid arg type|\
            argument must be of type string|argument must be a string|read property length of undefined|\
            undefined reading length|nan is invalid for option|size is out of range+nan|argument size is invalid",
        cause: "A field was given a value of the wrong type, so the library could not build the PDU.",
        remedy: "Give addresses, system_id and password as strings, and TON, NPI and flags as numbers or the library's \
            own constants.",
        settle: "The call that builds the PDU would settle it.",
        ..Kind::PLAIN
    },
    Kind {
        wordings: "undefined constant+msg dontwait",
        cause: "php-smpp uses the socket flag MSG_DONTWAIT, which PHP lacks on Windows, so it cannot read a response.",
        remedy: "Run it on Linux, or use a fork that does without that flag.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::TLV,
        stage: Stage::Reading,
        wordings: "!unknown smpp command code|unknown tlv~for pdu type/don t send|unknown tag~offset|unsupported tag|\
            unknown optional param-~skipping|\
            !optional param+unknown|invalid option~length|!optional parameter wasn t expected|\
            !unexpected optional parameter|!vendor specific bypass|\
            key error+optional params/optional name",
        cause: "The PDU has a TLV that the library does not know or expect. SMPP says to skip such a TLV.",
        remedy: "Update the library or tell it to ignore unknown TLVs, or define the tag as the provider documents it.",
        detail: tags::unknown_tlv,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::TLV_SKIPPED,
        stage: Stage::Harmless,
        party: Party::Nobody,
        wordings: "!unknown tlv+for pdu type|!unknown optional parameter type+skipping|\
            !handle optional parameter tag|!unknown tag offset",
        cause: "The library skipped a TLV that it does not know, as SMPP asks. It is most often the provider's own.",
        remedy: "Nothing is lost but that TLV. To read it, define its tag as the provider documents it.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::TLV,
        stage: Stage::Aside,
        wordings: "!unknown tlv+don t send",
        cause: "Kannel was asked to send a TLV whose name it does not know, and sent the PDU without it.",
        remedy: "If the TLV is needed, define that name in an smpp-tlv group.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::TLV,
        stage: Stage::Reading,
        party: Party::Either,
        wordings: "!optional field+invalid length|!parsing tlv|!tlv is shorter or longer|!invalid option length|\
            !not enough data for tag|!unable to cast tlv|!cannot parse optional parameters|tlv exception|\
            !tlv required at least",
        cause: "A TLV's length does not fit its value, or spare octets after the message were read as a TLV.",
        remedy: "Whoever sent the PDU must correct the TLV's length or sm_length. A NUL after short_message is a \
            common \
            spare octet.",
        settle: HEX,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::UNREADABLE,
        stage: Stage::Reading,
        party: Party::Either,
        wordings: "unknown command id~status|!unknown pdu type|!unsupported or unknown pdu|!unknown smpp pdu type|\
            !pdu not implemented|!unhandled smpp command|!invalid pdu command exception|unknown pdu~unexpected end|\
            !unknown command error+not supported",
        cause: "A PDU has a command_id that the library does not know: a provider's own command, or the stream is \
            out of \
            step.",
        remedy: "Answer it with generic_nack, and check the length of the PDU before it.",
        settle: HEX,
        detail: tags::unknown_command,
    },
    Kind {
        rule: rules::UNREADABLE,
        stage: Stage::Reading,
        party: Party::Either,
        wordings: "!unexpected pdu id|!unexpected response for bind|!unexpected response pdu|!smppclient unexpresp|\
            !generic nack exception|!received generic nack|!recevied generic nack|!smppclient generic nack|\
            !generic nack response exception",
        cause: "The other end answered with generic_nack or another PDU than the response: it could not read the \
            request, \
            or does not offer it.",
        remedy: "Check the request's lengths and interface_version. An SMSC of SMPP 3.3 has no transceiver bind and no \
            TLVs.",
        settle: "The hex of the request and of its answer would settle it.",
        detail: tags::not_the_response,
    },
    Kind {
        rule: rules::UNREADABLE,
        stage: Stage::Reading,
        party: Party::Either,
        wordings: "!invalid command length expected|unexpected end of data+status|\
            !parsed size of the message is not equal|\
            !too many bytes exception",
        cause: "A PDU is longer or shorter than the library expects. Most often it is a refusal that has a body, which \
            strict libraries fail on.",
        remedy: "Update the library, or have the provider leave the body out of refusals. Then mend what the refusal's \
            own status names.",
        settle: HEX,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::UNREADABLE,
        stage: Stage::Reading,
        party: Party::Either,
        wordings: "!field must be null",
        cause: "A field that SMPP leaves empty has a value: message_id in a deliver_sm_resp, or a time in a \
            deliver_sm.",
        remedy: "Whoever sent the PDU must leave that field empty, or the library must be made to ignore it.",
        settle: HEX,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::UNREADABLE,
        stage: Stage::Reading,
        party: Party::Either,
        wordings: "no enum const-~receipt|!unknown esm class|!unknown data coding|!unknown addr ton|!unknown addr npi|\
            !unknown registered delivery|!unknown message state|unknown priority flag|!unknown network type",
        cause: "A field has a reserved value or one of the provider's own, and the library knows only the standard \
            ones.",
        remedy: "Update the library, or have the other end use a standard value. The error names the field.",
        settle: HEX,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::UNREADABLE,
        stage: Stage::Reading,
        party: Party::Either,
        wordings: "!malformed udh|!udhl length is 0|!udh underflow|!invalid udh|!udh parse error|\
            !unsupported udh field|\
            !lesser than udh length|!invalid header len+short message|!conjuction with udhi",
        cause: "esm_class says that the message starts with a UDH, and its first octets are not a valid one.",
        remedy: "Whoever sent it must set the UDHI bit (0x40) only with a UDH, and not beside the SAR TLVs.",
        settle: HEX,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::UNREADABLE,
        stage: Stage::Aside,
        party: Party::Either,
        wordings: "terminating null byte not found|terminating zero not found|null terminator not found|\
            !terminated string+has no null|terminating charactor is missing|not enough data in byte buffer|\
            not enough data in buffer|not enough bytes exception|not enough byte to read|!short read for smlength|\
            !pdu unpacking failed|!pdu was too short|!unparsable pdu|!corrupt pdu|!pdu payload is invalid|\
            !not able to parse pdu|!failed decomposing|unpack requires a|unexpected end of data|\
            outside buffer bounds|beyond buffer length|offset is out of range|\
            index out of bounds+decomposer/sequential bytes reader|!message incomplete exception|\
            !exceeds available data in pdu",
        cause: "A PDU ended before its fields did: a NUL or a field is missing, a length is wrong, or only a part \
            of it \
            was read from the connection.",
        remedy: "Whoever sent it must correct its lengths. A reader must wait for all command_length octets, since TCP \
            may deliver them in pieces.",
        settle: HEX,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::OUT_OF_STEP,
        stage: Stage::Aside,
        party: Party::Either,
        wordings: "!pdu length was too|!pdu too large|!pdu too small|!invalid pdu length|!invalid pdu command length|\
            !invalid command length exception|!command length+is too short|!broken pdu|!server sent garbage|\
            negative array size|invalid command length+corrupt/received~expected|\
            !could not read pdu body|!pdu read timed out|!rest of pdu not received",
        cause: "What arrived does not start with a PDU's length: the stream is out of step, or the port is not \
            plain SMPP.",
        remedy: length::RESYNCHRONISE,
        settle: length::FIRST_BYTES,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::SEQUENCE,
        stage: Stage::Aside,
        party: Party::Either,
        wordings: "!no request with sequence|!no request found for|wrong sequence number|unknown sequence number|\
            !unknown outbound transaction sequence|!discard unexpected response pdu|unexpected pdu response received",
        cause: "A response came for a request that the client no longer waits for: it came after the timeout, \
            twice, or \
            with another sequence_number.",
        remedy: "Allow 30 seconds or more for a response. If the numbers really differ, show the provider both PDUs.",
        settle: "The PDU log of the request and its response would settle it.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::SEQUENCE,
        stage: Stage::Refusal,
        wordings: "!invalid sequence number exception|sequence number+not in range|already in progess|\
            duplicate sequence|\
            duplicate key exception+window|key already exists in the window",
        cause: "A sequence_number is out of range, or is used again while its first request still waits.",
        remedy: "Give each request of a session its own number, from 1 to 0x7FFFFFFF, from one counter that all \
            threads \
            share.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::RECEIPT_LAYOUT,
        stage: Stage::Reading,
        wordings: "!delivery receipt exception|!parsing delivery receipt|!parse delivery receipt|\
            !in delivery receipt message|!field with value+unable to convert|!delivery receipt state+no enum|\
            !could not parse dlr|!got dlr with unknown|!is not a delivery receipt|unparseable date|\
            number format exception+receipt",
        cause: "The receipt's text departs from the layout that the library's parser demands. SMPP leaves that \
            layout to \
            each provider.",
        remedy: receipts::READ_BY_KEY,
        settle: "The receipt's text would show what differs.",
        detail: receipts::layout,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::RECEIPT_LAYOUT,
        stage: Stage::Reading,
        party: Party::Either,
        wordings: "!sms mo+done date",
        cause: "The gateway took a receipt for an incoming message.",
        remedy: "Update the gateway, or have the provider mark its receipts in esm_class and add the \
            receipted_message_id and message_state TLVs.",
        settle: HEX,
        detail: receipts::taken_for_a_message,
    },
    Kind {
        rule: rules::STATUS,
        stage: Stage::Refusal,
        party: Party::Either,
        wordings: "?smpp transaction error|?negative response exception",
        cause: "The SMSC refused a request, and the text leaves out the status that says why.",
        remedy: "Look in the same log line for a name that starts with ESME_R, or a number. At a bind, check the \
            system_id, the password and that this IP address is allowed.",
        settle: "The response's command_status would settle it.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::RECEIPT_ID,
        stage: Stage::Refusal,
        wordings: "!got dlr but could not find message|!dlr from smsc+not found|!dlr for an unknown message id|\
            !dlr map not found|!no dlr map for|receipt for unknown|unknown message id+receipt/dlr",
        cause: "A receipt's id matches no message that the gateway remembers: the provider may write it in hex in one \
            place and in decimal in the other.",
        remedy: "Compare it with the id in submit_sm_resp, and set the bases (msg-id-type in Kannel, dlr_msgid in \
            Jasmin). \
            If they are equal, keep pending receipts in lasting storage that all binds of the account share.",
        settle: "The submit_sm_resp of that message would settle it.",
        detail: receipts::unmatched_id,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::HANDLER,
        stage: Stage::Refusal,
        wordings: "!failed running interception script",
        cause: "The gateway's interception script failed on the message.",
        remedy: "Read the script's exception in Jasmin's interceptor.log.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::HANDLER,
        stage: Stage::Aside,
        wordings: "!runtime exception thrown when processing|!exception raised handling inbound pdu",
        cause: "The application's own handler threw an exception on an incoming PDU, so the PDU was refused.",
        remedy: "Catch and log the exception in the handler. It is often a receipt or a field that it does not expect.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::HANDLER,
        stage: Stage::Refusal,
        wordings: "!message receiver listener is null|!listener hasn t been set yet|\
            !no message receiver listener registered|!discard unexpected request pdu|\
            !message received handler override me",
        cause: "A receipt or a message arrived, and the application has no handler for it.",
        remedy: "Set the handler of incoming PDUs before binding, and answer each deliver_sm.",
        ..Kind::PLAIN
    },
];
