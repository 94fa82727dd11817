//! Errors other than a status. The texts are made up around each library's own phrase.

use workbench::diagnosis::errors::what_to_ask;

use crate::{assert_answers, causes};

macro_rules! report {
    ($name:literal) => {
        include_str!(concat!("../../../codec/tests/cases/reports/", $name, ".txt"))
    };
}

#[test]
fn each_kind_of_help_request_gets_its_cause() {
    assert_answers(&[
        (report!("status-number-in-error"), "submit_sm with ESME_RTHROTTLED"),
        (report!("status-words-in-error"), "the bind with ESME_RALYBND"),
        (report!("no-response-error"), "did not answer the submit_sm within 1500 ms"),
        (report!("length-spells-other-protocol"), "web server"),
        (report!("unknown-tlv-error"), "0x1490 is not a command but the tag of a provider's own TLV"),
        (report!("string-too-long-error"), "service_type"),
        (
            report!("receipt-not-matched-error"),
            "gives in decimal the id that the submit's response gave in hex",
        ),
        (report!("receipt-breaks-strict-parser"), "no sub: or dlvrd: key"),
    ]);
}

#[test]
fn the_network_fails_in_each_runtimes_words() {
    assert_answers(&[
        ("java.net.UnknownHostException: smsc.example.com", "DNS"),
        ("Error: getaddrinfo ENOTFOUND smpp.example.com", "DNS"),
        ("smpp: dial tcp: lookup a.example.com: no such host", "DNS"),
        ("Connection refused", "nothing listens"),
        (
            "No connection could be made because the target machine actively refused it 192.0.2.1:2775",
            "nothing listens",
        ),
        ("SMPPEX.ESME failed to start: {:error, :econnrefused}", "nothing listens"),
        (
            "SmppChannelConnectException: Unable to connect to host [a] and port [1]: Connection refused",
            "nothing listens",
        ),
        (
            "SmppChannelConnectTimeoutException: Unable to connect to host [a] and port [1] within 10000 ms",
            "timed out",
        ),
        ("dial tcp 192.0.2.1:2775: i/o timeout", "attempt timed out"),
        (
            "IOException: Connection timed out\n\tat a.Dispatcher.read0(Native)\n\tat org.jsmpp.A.b(A.java:1)",
            "fell silent",
        ),
        ("10:00:00 WARN o.j.s.SMPPSession - IOException while reading: null", "error-closed"),
        ("Error: read ETIMEDOUT", "fell silent"),
        ("java.net.NoRouteToHostException: No route to host\n\tat org.jsmpp.A.b(A.java:1)", "no route"),
        (
            "Error: read ECONNRESET\n    at TCP.onStreamRead (node:internal/stream_base_commons:217:20)",
            "error-closed",
        ),
        (
            "SmppChannelException: Channel was closed after sending request, but before receiving response",
            "error-closed",
        ),
        ("SMPP bind failed: Address already in use", "another program holds it"),
        ("smpp: x509: certificate signed by unknown authority", "does not trust"),
        ("smpp: tls: first record does not look like a TLS handshake", "answers without it"),
        ("smpp error: ERR_TLS_CERT_ALTNAME_INVALID", "another name"),
        (
            "SSLHandshakeException: Received fatal alert: handshake_failure\n\tat org.jsmpp.A.b(A.java:1)",
            "handshake failed",
        ),
    ]);
}

#[test]
fn timers_windows_and_states() {
    assert_answers(&[
        ("SmppException: Failed to read reply to command: 0x2", "did not answer the bind"),
        (
            "SmppTimeoutException: Unable to get response within [10000 ms]\n\tat a.DefaultSmppSession.enquireLink(A.java:1)",
            "enquire_link within 10 seconds",
        ),
        ("SMPP[a]: Not ACKED message found, will retransmit.", "may still have been accepted"),
        ("Submit gave SMPPCLIENT_RCVTIMEOUT", "did not answer"),
        ("SmppTimeoutException: Unable to accept offer within [60000 ms] (window full)", "window is full"),
        ("QueueMaxException: Receiving queue capacity 100 exceeded", "queue is full"),
        ("java.io.IOException: Cannot submitShortMessage while session 1a2b in state CLOSED", "not bound"),
        ("SMPPC [cid:a] is not bound: Requeuing (#1)", "not bound"),
        ("No request with sequence_number 12 found", "error-sequence"),
    ]);
}

#[test]
fn a_length_is_the_start_of_something_else() {
    assert_answers(&[
        ("UnrecoverablePduException: Invalid PDU length [0x48545450] parsed", "web server"),
        ("SMPP: PDU length was too large (1397966893, maximum is 7424).", "SSH"),
        ("PDU too large: 352518912 > 4096", "needs TLS"),
        ("Invalid command_length 369295617", "speaks TLS"),
        ("PDU length was too large (842149920, maximum is 16384).", "SMTP"),
        ("PDU length was too large (1195725856, maximum is 16384).", "HTTP client"),
        (
            "Allowed memory size of 134217728 bytes exhausted (tried to allocate 1213486184 bytes) in smppclient.class.php",
            "web server",
        ),
        ("InvalidCommandLengthException: Command length -2147483643 is too short", "deliver_sm_resp"),
        ("SMPP: PDU length was too small (0, minimum is 16).", "error-out-of-step"),
        ("1213486160", "web server"),
    ]);
}

#[test]
fn complaints_about_a_value_or_a_pdu() {
    assert_answers(&[
        (
            "PDUStringException: C-Octet String value 'a1 22' length must be less than 16. Actual length is 20",
            "system_id",
        ),
        ("SMPP: PDU element <system_type> too long (length is 14, should be 12)", "system_type"),
        (
            "WrongLengthOfStringException: The string is shorter or longer than required:  min=0 max=8 actual=9.",
            "password",
        ),
        (
            "WARNING: SMPP: Unknown TLV(0x1403,0x0002,0001) for PDU type (deliver_sm) received!",
            "error-tlv-skipped",
        ),
        ("Address len exceed limit. (25 > 21)", "destination_addr"),
        (
            "A short message in a PDU can only be a max of 255 bytes [actual=300]",
            "too long for short_message",
        ),
        (
            "PDUParseError: Error in the optional part of the PDU Body: Unknown tag value 0x1403",
            "provider's own TLV",
        ),
        (
            "PDUParseError: Optional Parameter not allowed: Invalid option source_network_type",
            "TLV source_network_type",
        ),
        (
            "PDUCorruptError: Command Length is invalid: Invalid command length: expected 25, parsed 16",
            "refusal that has a body",
        ),
        ("PDUParseError: Unknown Error: Field must be null", "leaves empty"),
        ("UnknownCommandError: Unknown SMPP command code \"0x2f312e31\"", "out of step"),
        ("Unsupported or unknown PDU request commandId [0x00000102]", "alert_notification"),
        (
            "DeliveryReceiptException: Unable to convert [done date] field with value [x] into a datetime object",
            "done date",
        ),
        (
            "Could not parse delivery receipt: id:7 sub:001 dlvrd:001 submit date:2601011200 done date:2601011201 stat:DELIVERED err:000 text:",
            "after stat:",
        ),
        (
            "The submit_sm_resp has message id 2C4E91AB, and the receipt has id 743346603. Why?",
            "gives in decimal",
        ),
    ]);
}

#[test]
fn a_bare_value_is_explained() {
    assert_answers(&[
        ("05 00 03 2A 02 01", "part 1 of 2, reference 42"),
        ("What is udh=%05%00%03%2A%02%01 ?", "part 1 of 2"),
        ("0x0B05040B8423F00003210201", "part 1 of 2"),
        ("000001000000000R", "1 day"),
        ("validity_period: 2612241030", "10 characters, not 16"),
        ("data_coding = 8", "UCS-2"),
        ("what does esm_class 0x44 mean?", "a delivery receipt, the message starts with a UDH"),
        ("registeredDelivery: 2", "receipt on failure"),
        ("network_error_code: <Buffer 03 00 1b>", "if it is GSM's own code, means absent subscriber"),
        ("network_error_code: 03 00 01", "unknown subscriber"),
        ("2147483652", "submit_sm_resp, not an error"),
    ]);
}

#[test]
fn the_root_cause_comes_first_and_each_kind_once() {
    let round = "10:00:00 ERROR: SMPP[a]: I/O error or other error. Re-connecting.\n\
        10:00:10 ERROR: SMPP[a]: SMSC rejected login to transmit, code 0x0000000e (Invalid Password).\n";
    let found = causes(&round.repeat(500));
    let codes: Vec<&str> = found.iter().map(|cause| &*cause.finding.code).collect();
    assert_eq!(codes, ["error-status", "error-aftermath"]);
}

#[test]
fn one_error_is_found_at_the_end_of_a_long_log() {
    let noise =
        "10:00:00 INFO submit_sm_resp command_status: 0 ESME_ROK\n10:00:00 ERROR redis: Connection refused\n";
    let log = noise.repeat(5000) + "10:00:01 ERROR smpp: Connection refused\n";
    let found = causes(&log);
    assert_eq!(found.len(), 1);
    assert!(found[0].finding.offset > noise.len() * 5000);
}

#[test]
fn no_cause_quotes_a_password() {
    let text = "PDUStringException: C-Octet String value 'tr0ub4dor99' length must be less than 9. Actual length is 11";
    let cause = causes(text).remove(0);
    assert!(cause.finding.message.contains("password") && !format!("{cause:?}").contains("tr0ub"));
}

#[test]
fn the_question_names_the_customers_library_or_the_commonest() {
    let known = what_to_ask("We use Cloudhopper, and no receipts come.");
    assert!(
        known.contains("setLogBytes") && known.contains("registered_delivery") && !known.contains("Kannel")
    );
    let unknown = what_to_ask("It does not work.");
    assert!(["jSMPP", "Kannel", "smpplib", "node-smpp"].iter().all(|name| unknown.contains(name)));
}
