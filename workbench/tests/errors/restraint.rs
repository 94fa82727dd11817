//! What reports no SMPP error gets no cause.

use std::path::Path;

use crate::causes;

#[test]
fn prose_code_and_other_logs_get_no_cause() {
    let texts = [
        "The meeting is at 10. The status of the 13 open orders is unchanged, and the error was ours.",
        "Our SMPP integration went live last week and sends 88 messages a second.",
        "ESME_RTHROTTLED = 0x58",
        "    ESME_RINVPASWD: 0x000E,\n    ESME_RINVSYSID: 0x000F,",
        "} catch (NegativeResponseException | ResponseTimeoutException e) {",
        "if (pdu.command_status === 14) {\n  console.log('Invalid Password');\n}",
        "raise PDUParseError(\"Field must be null\", CommandStatus.ESME_RUNKNOWNERR)",
        "group = smsc\nsmsc = smpp\nconnection-timeout = 300\nresponse_timeout: 5000",
        "10:00:00 INFO smpp submit_sm_resp command_status: 0 (ESME_ROK) status=0",
        "10:00:00 INFO smpp submit_sm short_message: 'Invalid password, try again. Error code 88'",
        "10:00:00 INFO smpp DLR status=8 for message 13",
        "10:00:00 ERROR 13 SMPP cache is cold",
        "10:00:00 INFO smpp receipt id:1 stat:UNDELIV err:011 error code 11",
        "2026/01/02 10:00:00 [error] 7#7: *1 connect() failed (111: Connection refused) while connecting to upstream",
        "2026-01-02 10:00:00 UTC [88] LOG:  could not receive data from client: Connection reset by peer",
        "Jan  2 10:00:00 box sshd[13]: Invalid password for user admin",
        "java.net.ConnectException: Connection refused\n\tat java.net.Socket.connect(Socket.java:1)\n\tat org.postgresql.core.PGStream.<init>(PGStream.java:1)\n\tat uk.example.smpp.Store.save(Store.java:1)",
        "The SMS API answered with HTTP status 500",
        "Process exited with status 13",
        "InvalidReceiveException: Invalid receive (size = 1213486160) from kafka",
        "447700900123",
        "404",
        "Form submit failed",
    ];
    let alarms: Vec<_> =
        texts.iter().filter_map(|text| Some((text, causes(text).pop()?.finding.message))).collect();
    assert!(alarms.is_empty(), "{alarms:#?}");
}

/// This source speaks of every status and timer, and reports none.
#[test]
fn the_codecs_source_gets_no_cause() {
    let mut folders = ["pdu", "session"]
        .map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join("../codec/src").join(name))
        .to_vec();
    let mut files = 0;
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                files += 1;
                let found = causes(&std::fs::read_to_string(&path).unwrap());
                assert!(found.is_empty(), "{path:?}: {found:#?}");
            }
        }
    }
    assert!(files > 20);
}

#[test]
fn errors_cut_and_joined_anywhere_give_offsets_inside_the_text() {
    let source: Vec<char> =
        [include_str!("wordings.rs"), include_str!("statuses.rs"), "é€😀\n\r\n\0"].concat().chars().collect();
    let mut random = fastrand::Rng::with_seed(15);
    for _ in 0..1500 {
        let mut text = String::new();
        for _ in 0..random.usize(1..4) {
            text.extend(source.iter().cycle().skip(random.usize(..source.len())).take(random.usize(..90)));
            text.extend(random.choice(["", "\n", "é", " "]));
        }
        for cause in causes(&text) {
            assert!(
                text.get(cause.finding.offset..cause.finding.offset + cause.finding.length).is_some(),
                "{text:?}"
            );
        }
    }
}
