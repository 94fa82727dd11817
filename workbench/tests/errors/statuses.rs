//! A status by number, by name and in words.

use smpp_workbench::pdu::{command, status};
use workbench::diagnosis::errors::of_status;
use workbench::diagnosis::{Certainty, Party};

use crate::{assert_answers, causes};

#[test]
fn every_standard_status_is_read_in_every_spelling() {
    for known in &status::ALL[1..] {
        let (code, name) = (known.code, known.name);
        for text in [
            name.to_owned(),
            name.to_lowercase(),
            format!("0x{code:X}"),
            format!("{code:08x}"),
            format!("{{:error, :{}}}", &name[5..]),
            format!("Negative response {code:08x} found"),
            format!("command_status: {code}"),
            format!("{{\"commandStatus\":{code}}}"),
            format!("command_status: {code} = 0x{code:08x}"),
            format!("SMPP[a]: SMSC returned error code 0x{code:08x} in response to submit_sm."),
        ] {
            let read: Vec<_> = causes(&text).iter().map(|cause| cause.status).collect();
            assert_eq!(read, [Some(code)], "{text}");
        }
    }
}

#[test]
fn libraries_and_people_have_their_own_words() {
    assert_answers(&[
        (
            "SmppBindException: Unable to bind [error: 0x0000000E \"Password invalid\"]",
            "the bind with ESME_RINVPASWD",
        ),
        (
            "smpplib.exceptions.PDUError: ('(1025) submit_sm_resp: Unknown status', 1025)",
            "submit_sm with 0x401",
        ),
        ("smpp submit failed: unknown status: 1078", "0x436"),
        ("PDUParseError: Unknown Error: Unknown command_status 34", "0x22"),
        ("Uncaught SmppException: Invalid Dest Addr in /srv/smppclient.class.php:622", "RINVDSTADR"),
        ("SMPP error: source address TON is invalid", "RINVSRCTON"),
        ("Invalid Source Address", "RINVSRCADR"),
        ("resp.Header.Status is EsmeRinvdstadr", "RINVDSTADR"),
        ("The server said STATUS_INVSYSID", "RINVSYSID"),
        ("ESME_RINVPASSWD", "ESME_RINVPASWD"),
        ("We keep getting ESME_RTHROTTLE at peak times.", "ESME_RTHROTTLED"),
        ("ESME_RINVTLVSTREAM", "0xC0"),
        ("submit_sm_resp: ESME_RINVBALANCE", "provider's own status"),
        (
            "2026-01-02 10:00:00 FAILED Send SMS [SMSC:a] NACK/0x0000000b/Invalid Destination Address",
            "RINVDSTADR",
        ),
        ("No request found for PDUHeader(16, 80000002, 00000450, 1)", "0x450"),
        ("Hello, our SMPP bind fails with status 13. What is wrong?", "RBINDFAIL"),
        ("I am getting error code 69 when I send an SMS", "RSUBMITFAIL"),
        ("The SMSC returns 0x00000045, what does it mean?", "RSUBMITFAIL"),
        ("Error status in SubmitSmResponse: 88", "RTHROTTLED"),
        (
            "PDU {\n  command_length: 17,\n  command_status: 20,\n  command: 'submit_sm_resp'\n}",
            "submit_sm with ESME_RMSGQFUL",
        ),
        ("deliver_sm_resp status=0x00000064", "The application refused"),
        ("Since this morning every text comes back with Invalid Source Address.", "RINVSRCADR"),
        ("java.io.IOException: Receive negative bind response", "does not give the SMSC's reason"),
        ("Our app shows:\nSubmit failed, error=0x0000040B\nPlease check.", "0x40B"),
        (
            "Messages are rejected with SMPP error 0x45, and a deliver_sm comes too.",
            "The SMSC refused a request",
        ),
        ("88", "RTHROTTLED"),
    ]);
}

#[test]
fn a_base_in_doubt_is_said_and_a_request_settles_it() {
    let doubt = |text: &str| match causes(text).remove(0) {
        cause if cause.certainty == Certainty::Certain => (cause.status, String::new()),
        cause => (cause.status, format!("{:?}", cause.certainty)),
    };
    let (code, words) = doubt("SMPP error 14");
    assert!(code == Some(status::ESME_RINVPASWD) && words.contains("ESME_RMSGQFUL"), "{words}");
    assert_eq!(doubt("bind failed, SMPP error 14"), (Some(status::ESME_RINVPASWD), String::new()));
    let (code, words) = doubt("submit_sm failed, SMPP error 14");
    assert!(code == Some(status::ESME_RMSGQFUL) && words.contains("taken as hex"), "{words}");
    assert_eq!(doubt("SMPP error 58").0, Some(status::ESME_RTHROTTLED));
    // These two print one base always.
    assert_eq!(doubt("Negative response 00000088 found"), (Some(0x88), String::new()));
    assert_eq!(doubt("command_status: 58"), (Some(58), String::new()));
}

#[test]
fn who_must_act_depends_on_the_status_and_the_request() {
    let party = |code, request| of_status(code, Some(request)).party;
    assert_eq!(party(status::ESME_RINVDSTADR, command::SUBMIT_SM), Party::Sender);
    assert_eq!(party(status::ESME_RSYSERR, command::SUBMIT_SM), Party::Provider);
    assert_eq!(party(status::ESME_RSYSERR, command::DELIVER_SM), Party::Sender);
    assert_eq!(party(0x401, command::SUBMIT_SM), Party::Either);
    assert!(
        of_status(status::ESME_RINVCMDID, Some(command::BIND_TRANSCEIVER)).remedy.contains("kind of bind")
    );
}
