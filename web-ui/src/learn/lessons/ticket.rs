use smpp_workbench::pdu::status::ESME_RTHROTTLED;

use super::prelude::*;

const CODE: &[u8] = b"Your code is 4821.";

pub static LESSON: Lesson = Lesson {
    id: "ticket",
    title: "Reading a ticket",
    steps: &[
        Step {
            heading: "Find the status",
            paragraphs: &[
                "Most tickets hold no bytes. \"Negative response 00000058\", \"error 88\" and \"Throttling error\" all mean this one `command_status`.",
                "Libraries print it in hex or in decimal, often without saying which. Paste the ticket into Decode as it was written.",
            ],
            exhibit: Exhibit::Pdu(
                Sample(SUBMIT_SM_RESP, &[Int(key::COMMAND_STATUS, ESME_RTHROTTLED), Raw(key::MESSAGE_ID.name(), b"")]),
                key::COMMAND_STATUS.name(),
            ),
        },
        Step {
            heading: "Garbled text names its own cause",
            paragraphs: &[
                "A text is written in one coding, and read in the one that `data_coding` names. Here both are Latin-1. Change the label, and see that each wrong pair leaves its own mark.",
                "Ã© for é is UTF-8 read as Latin-1. Chinese for English is 8-bit text read as UCS-2. Question marks are letters that were lost before sending.",
            ],
            exhibit: Exhibit::Pdu(
                Sample(SUBMIT_SM, &[Int(key::DATA_CODING, 3), Octets(key::SHORT_MESSAGE, b"Votre cl\xE9 est pr\xEAte")]),
                key::SHORT_MESSAGE.name(),
            ),
        },
        Step {
            heading: "Say how sure you are",
            paragraphs: &[
                "A cause is certain only if nothing else fits. Otherwise call it likely, and ask for what would settle it: the hex of the PDU and of its response.",
                "\"We get no receipts\" has several causes. This PDU shows which: it asks for none.",
            ],
            exhibit: Exhibit::Pdu(Sample(SUBMIT_SM, &[Int(key::REGISTERED_DELIVERY, 0)]), key::REGISTERED_DELIVERY.name()),
        },
    ],
    task: Task {
        question: "The ticket says: \"We send English, and the phone shows Chinese.\" This is their PDU. Change one field so that it arrives as written.",
        exhibit: Exhibit::Pdu(
            Sample(SUBMIT_SM, &[Int(key::DATA_CODING, 8), Octets(key::SHORT_MESSAGE, CODE)]),
            key::SHORT_MESSAGE.name(),
        ),
        check: Check::Pdu { check, may_change: &[key::DATA_CODING.name()], solution: &[Int(key::DATA_CODING, 0)] },
        hint: "Count the octets for each letter, and then see what the label promises.",
        moral: "`data_coding` converts nothing. It only says how the octets were written.",
    },
};

fn check(pdu: Pdu) -> Verdict {
    let coding = pdu.get(key::DATA_CODING);
    require(coding != Some(8), "The phone still reads two octets as one character.")?;
    require(matches!(coding, Some(0 | 1 | 3)), "That does not label it as plain text with one octet for each letter.")
}
