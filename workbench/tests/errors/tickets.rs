//! Whole tickets, whose prose or other lines change the answer. All are made up.

use workbench::diagnosis::errors::{of_status, what_to_ask};
use workbench::diagnosis::{Certainty, request_for_details};

use crate::{assert_answers, causes};

const SENT: &str = "2026-01-02 10:00:00 INFO 7 SMS-MT [cid:a] [queue-msgid:q] [smpp-msgid:7a41bc09] [status:ESME_ROK] \
    [prio:0] [dlr:SMSC_DELIVERY_RECEIPT_REQUESTED] [validity:none] [from:Shop] [to:447700900123] [content:'Hi']\n";
const RECEIPT: &str =
    "id:77 sub:001 dlvrd:001 submit date:260102100000 done date:260102100005 stat:DELIVRD err:000 text:";

#[test]
fn a_status_is_read_in_looser_words() {
    assert_answers(&[
        ("JamaaSMPP gives ErrorCode - 1030", "0x406"),
        ("The SmppException's error code has a value of 1025.", "0x401"),
        ("Our SMS log only has: error sending message 88", "ESME_RTHROTTLED"),
        ("reply: NACK/0x00000401/Unknown", "0x401"),
        ("smpplib's bind_receiver stops with KeyError: 18", "refused the bind with 0x12"),
        ("The connector's log has SMPPTransactionError and no more", "leaves out the status"),
        ("10:00:00 ERROR: SMPP[a] rate limit exceeded", "ESME_RTHROTTLED"),
        ("when I send from my SMPP client the answer is Invalid Source Address", "ESME_RINVSRCADR"),
    ]);
    assert_ne!(causes("SMPP: error sending message 88")[0].certainty, Certainty::Certain);
    assert!(of_status(0x0D, Some(0x21)).remedy.contains("meant for a bind"));
    assert!(!of_status(0x0D, None).remedy.contains("meant for a bind"));
}

#[test]
fn a_gateways_own_troubles_are_told_from_the_smscs() {
    assert_answers(&[
        (
            "10:00:00 ERROR 7 Throwing SMPP/DLR [msgid:1] to (shop): SystemIdNotBound('shop').",
            "not bound to receive",
        ),
        ("10:00:00 ERROR 7 Found no deliverer on system_id shop", "not bound to receive"),
        (
            "10:00:00 ERROR 7 Throwing HTTP/DLR [msgid:1] to (http://a.example): Timeout.",
            "did not acknowledge",
        ),
        ("10:00:00 ERROR 7 SMPPs mapping is not done, RC is not connected.", "one of its own parts"),
        ("Jasmin answers Error \"Mandatory argument [content] is not found.\"", "lacks an argument"),
        ("10:00:00 ERROR: SMPP: Configuration file doesn't specify host", "smsc group"),
        ("10:00:00 WARNING 7 SMPP System shop has exceeded maximum number of 2 bindings", "as many binds"),
        ("Incoming texts vanish.\njcli : morouter -l\nTotal MO Routes: 0", "nowhere to pass"),
        ("#Connector id  Service Session\n#shop  started NONE  1  0\nTotal connectors: 1", "not bound"),
    ]);
}

#[test]
fn a_librarys_error_is_read_by_what_stands_with_it() {
    assert_answers(&[
        ("SocketTransportException: Address family not supported by protocol", "IPv6"),
        ("smpp: unexpected PDU ID: DeliverSM", "took a request of the SMSC"),
        ("smpp: unexpected PDU ID: GenericNACK", "generic_nack"),
        (
            "TypeError: value is out of bounds\n  at Buffer.writeUInt32BE (a.js:1)\n  at PDU.toBuffer (b.js:1)",
            "header",
        ),
        ("ESME stopped: {:timers, :session_init_timer}", "did not answer the bind"),
        ("ESME stopped: {:timers, :inactivity_timer}", "inactivity timer"),
        ("SMPP: failed to bind, timeout", "did not answer the bind"),
        (
            "Rejecting SubmitSmPDU for an unknown error (ValueError): tenths of second must be one digit",
            "SMPP time",
        ),
        ("A DLR with binary data: 'utf-8' codec can't decode byte 0x90", "text and bytes"),
        ("PDU length was too large (50331667)", "Remote Desktop"),
        ("10:00:00 smpp server.disconnected", "closed by the other end"),
    ]);
}

#[test]
fn an_unmatched_receipt_is_compared_with_its_response() {
    let unknown = |id: &str| format!("10:00:05 ERROR 7 Got a DLR for an unknown message id: {id}");
    let unasked = SENT.replace("[dlr:", "[dlr:NO_");
    assert_answers(&[
        (&(SENT.to_owned() + &unknown("7a41bc09")), "did not keep it"),
        (&(unasked + &unknown("7a41bc09")), "without asking"),
        (&(SENT.to_owned() + &unknown("7A41BC09")), "another case"),
        (&(SENT.to_owned() + &unknown(&0x7a41_bc09.to_string())), "in decimal"),
        ("It happens with long messages only.\ngot DLR but could not find message id<1>", "another part"),
    ]);
}

#[test]
fn a_symptom_gets_the_cause_that_the_ticket_shows() {
    assert_answers(&[
        (&format!("Our code cannot parse these receipts:\n{RECEIPT}"), "dates with seconds"),
        (&format!("10:00:00 INFO 7 SMS-MO [cid:a] [content:'{RECEIPT}']"), "took a receipt"),
        ("We do not get any DLR at all.\nThe log has registered_delivery: 0", "asks for none"),
        ("We do not get any DLR at all.\nThe log has registered_delivery: 0x01", "receipt on success"),
        ("The client shows our DLR as an MO", "esm_class"),
        (&format!("{SENT}The text has not arrived on the phone."), "accepted the message"),
    ]);
}

#[test]
fn a_ticket_that_shows_no_reason_gets_no_cause() {
    let texts = [
        format!("We parse receipts like this one:\n{RECEIPT}"),
        format!("{SENT}The text was not received.\n{RECEIPT}"),
        SENT.to_owned(),
        "#shop  started BOUND_TRX  1  0\nTotal connectors: 1\nTotal MO Routes: 0".to_owned(),
        "Thanks, we no longer get ESME_RMSGQFUL on this account.".to_owned(),
        "In May the bind gave ESME_RINVSYSID, and that was fixed.".to_owned(),
        "I get an error from my database, connection refused. Why?".to_owned(),
        "I think that the message length is wrong in this SMPP log".to_owned(),
        "WARNING:smpplib.client:Command unbind failed: Incorrect BIND Status for given command. Ignored"
            .to_owned(),
        "Traceback (most recent call last):\n  File \"shop.py\", line 1, in total\nKeyError: 14".to_owned(),
        "10:00:00 ERROR txamqp.client.Closed: channel 1".to_owned(),
        "10:00:00 sshd[1]: authentication failed; disconnected by user".to_owned(),
    ];
    for text in texts {
        assert_eq!(causes(&text), [], "{text}");
    }
}

#[test]
fn a_short_question_needs_no_word_of_smpp() {
    assert_answers(&[
        (
            "Good morning, I am getting this error since Monday:\nError: read ECONNRESET",
            "closed by the other end",
        ),
        ("Can anyone explain the error broken pipe to us?", "closed by the other end"),
        ("We do not get receipts, only ESME_RTHROTTLED", "ESME_RTHROTTLED"),
        ("We can't get past ESME_RINVPASWD", "ESME_RINVPASWD"),
        ("The text is not sent: ESME_RSUBMITFAIL", "ESME_RSUBMITFAIL"),
        ("The SMSC says ESME_RTHROTTLED and then error: EOF", "ESME_RTHROTTLED"),
        (
            "GenericNackResponseException: Receive generic_nack with command_status 00000002",
            "ESME_RINVCMDLEN",
        ),
        ("What is this udh: [ <Buffer 00 03 2a 03 02> ]", "part 2 of 3"),
    ]);
}

#[test]
fn a_status_that_no_pasted_response_has_is_only_likely() {
    let words = "We keep getting ESME_RINVDSTADR from you\n";
    assert_eq!(causes(words)[0].certainty, Certainty::Certain);
    let doubted = causes(&format!("{words}00000013800000040000000000000002616200")).remove(0);
    assert!(doubted.certainty != Certainty::Certain && !doubted.finding.is_error());
}

#[test]
fn evidence_quotes_no_torn_bracket() {
    let cause = causes("smpplib.exceptions.PDUError: ('(88) submit_sm_resp: Throttled', 88)").remove(0);
    assert_eq!(cause.evidence, "the text gives the status as 88");
}

#[test]
fn php_smpps_trap_fits_the_step_that_failed() {
    let remedy = causes("SocketTransportException: Could not connect to any host").remove(0).remedy;
    assert!(remedy.contains("setSendTimeout") && !remedy.contains("WWW"));
}

#[test]
fn the_reply_speaks_to_the_customer() {
    let question = what_to_ask("No receipts come.");
    let reply = request_for_details(&question);
    assert!(question.starts_with("Ask for") && reply.contains("Please send us the exact error"));
    assert!(!reply.contains("Ask ") && !reply.contains("they"));
}
