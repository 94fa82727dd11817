use smpp_workbench::pdu::{Pdu, key, status};
use workbench::diagnosis::{Cause, Certainty, Party, Ticket};

use super::*;

fn causes(conversation: &Conversation) -> Vec<Cause> {
    conversation.summary().into_iter().filter_map(|statement| statement.cause).collect()
}

fn saying(conversation: &Conversation, words: &str) -> Option<Cause> {
    causes(conversation).into_iter().find(|cause| cause.finding.message.contains(words))
}

fn asking(sequence_number: u32) -> PduBuf {
    submit(sequence_number).with_field(key::REGISTERED_DELIVERY, 1u8).unwrap()
}

fn bind_with(command_id: u32, password: &str) -> PduBuf {
    PduBuf::new(command_id).with("system_id", "demo").unwrap().with("password", password).unwrap()
}

fn bound(command_id: u32) -> Vec<PduBuf> {
    answered(bind_with(command_id, "secret"), 0)
}

/// A log with the second at which each group of PDUs was sent. `true` marks a group that the SMSC starts.
fn timed(groups: &[(u32, bool, Vec<PduBuf>)]) -> Conversation {
    let line = |second: u32, is_received: bool, pdu: &PduBuf| {
        let word = if is_received != pdu.as_pdu().is_response() { "received" } else { "sent" };
        format!(
            "2026-12-21 10:{:02}:{:02}.000 {word} {}\n",
            second / 60,
            second % 60,
            hex::encode(pdu.as_bytes())
        )
    };
    let lines = groups
        .iter()
        .flat_map(|(second, is_received, pdus)| pdus.iter().map(|pdu| line(*second, *is_received, pdu)));
    of_text(&lines.collect::<String>())
}

fn ticket(text: &str) -> Conversation {
    let import = import::read_text(text);
    let ticket = Ticket::read(text.as_bytes(), &import);
    Conversation::new(import, Options::default()).with_ticket(ticket)
}

#[test]
fn healthy_traffic_has_no_cause() {
    let delivery = answered(receipt("a1", "stat:DELIVRD err:000"), 0);
    assert_eq!(causes(&of(&[bound(command::BIND_TRANSCEIVER), accepted(asking(2), "a1"), delivery])), []);
}

#[test]
fn no_receipt_was_asked_for() {
    let cause = saying(&of(&[accepted(submit(1), "a1")]), "asked for none").unwrap();
    assert_eq!(cause.certainty, Certainty::Certain);
    assert_eq!(Pdu::new(&cause.corrected.unwrap()).get(key::REGISTERED_DELIVERY), Some(1));

    let on_failure = submit(1).with_field(key::REGISTERED_DELIVERY, 2u8).unwrap();
    assert!(saying(&of(&[accepted(on_failure, "a1")]), "only to hear of a failure").is_some());
    // Some providers send one anyway.
    assert_eq!(causes(&of(&[accepted(submit(1), "a1"), answered(receipt("a1", "stat:DELIVRD"), 0)])), []);
    assert_eq!(saying(&of(&[answered(submit(1), status::ESME_RSYSERR)]), "receipt"), None);
}

#[test]
fn a_field_that_the_log_leaves_out_is_not_blamed() {
    let listed = "command: submit_sm\nsequence_number: 7\nsource_addr: 447700900999\ndestination_addr: 447700900123\nshort_message: Hi\n";
    let conversation = of_text(listed);
    assert!(conversation.unknown_fields(0).contains(&"registered_delivery"));
    assert_eq!(causes(&conversation), []);
}

#[test]
fn a_transmitter_gets_no_receipts() {
    let [transmitter, receiver] = [command::BIND_TRANSMITTER, command::BIND_RECEIVER].map(bound);
    let cause = saying(&of(&[transmitter.clone(), accepted(asking(2), "a1")]), "transmitter").unwrap();
    assert!(cause.doubt().unwrap().contains("elsewhere"));
    assert_eq!(causes(&of(&[transmitter, receiver, accepted(asking(2), "a1")])), []);
}

#[test]
fn a_receipt_comes_again_until_it_is_acknowledged() {
    let copy = |number| numbered(receipt("a1", "stat:DELIVRD"), number);
    let sent = accepted(asking(1), "a1");
    let ignored =
        saying(&of(&[sent.clone(), vec![copy(7), copy(8), copy(9)]]), "never acknowledged").unwrap();
    assert!(ignored.finding.message.contains("2 repeats") && ignored.doubt().is_some());

    let refused = of(&[sent.clone(), answered(copy(7), status::ESME_RX_T_APPN), answered(copy(8), 0)]);
    assert!(saying(&refused, "never acknowledged").unwrap().evidence.contains("ESME_RX_T_APPN"));
    let acknowledged = causes(&of(&[sent, answered(copy(7), 0), answered(copy(8), 0)]));
    assert!(
        acknowledged.len() == 1 && acknowledged[0].finding.message.contains("although it was acknowledged")
    );
}

#[test]
fn each_failure_code_has_its_own_line() {
    let failed = |id: &str, rest| answered(receipt(id, rest), 0);
    let receipts = [
        failed("a", "stat:UNDELIV err:001"),
        failed("b", "stat:UNDELIV err:034"),
        failed("c", "stat:UNDELIV err:034"),
    ];
    let lines: Vec<String> = causes(&of(&receipts)).into_iter().map(|cause| cause.finding.message).collect();
    assert!(
        lines[0].starts_with("2 of 3 receipts say UNDELIVERABLE") && lines[0].contains("034"),
        "{lines:?}"
    );
    assert!(lines[1].starts_with("1 of 3 receipts says") && lines[1].contains("001"), "{lines:?}");
}

#[test]
fn a_session_is_dropped_for_lack_of_keep_alives() {
    let bind = |second| (second, false, bound(command::BIND_TRANSCEIVER));
    let link = |number| numbered(PduBuf::new(command::ENQUIRE_LINK), number);
    let unbind = |is_received| (65, is_received, answered(numbered(PduBuf::new(command::UNBIND), 9), 0));
    let dropped = |groups: &[_]| saying(&timed(groups), "dropped").map(|cause| cause.evidence);

    assert!(dropped(&[bind(0), unbind(true)]).unwrap().contains("idle for 65 seconds"));
    assert!(dropped(&[bind(0), (120, false, vec![asking(2)]), bind(121)]).unwrap().contains("binds again"));
    assert!(
        dropped(&[bind(0), (20, true, vec![link(1)]), unbind(true)])
            .unwrap()
            .contains("PDU 3 has no response")
    );

    assert_eq!(dropped(&[bind(0), unbind(false), bind(200)]), None);
    assert_eq!(dropped(&[bind(0), bind(5)]), None);
    assert_eq!(dropped(&[bind(0), (30, false, answered(link(2), 0)), unbind(true)]), None);
}

#[test]
fn an_unbind_by_the_smsc_and_an_overdue_receipt_are_stated() {
    let (bind, sent) = ((0, false, bound(command::BIND_TRANSCEIVER)), (1, false, accepted(asking(2), "a1")));
    let until = |second, is_received, command_id| {
        timed(&[
            bind.clone(),
            sent.clone(),
            (second, is_received, answered(numbered(PduBuf::new(command_id), 9), 0)),
        ])
    };
    assert!(saying(&until(5, true, command::UNBIND), "SMSC ended the session").is_some());
    assert!(
        saying(&until(601, false, command::ENQUIRE_LINK), "none has come")
            .unwrap()
            .evidence
            .contains("10 minutes")
    );
    assert_eq!(causes(&until(5, false, command::UNBIND)), []);
}

#[test]
fn a_reason_agrees_with_its_status() {
    let lead = |request: PduBuf, status| causes(&of(&[answered(request, status)])).remove(0).paragraph();
    let to = |number: &str| asking(1).with("destination_addr", number).unwrap();
    assert!(!lead(to("07700900123"), status::ESME_RINVSRCADR).contains("destination_addr"));
    assert!(lead(to("00447700900123"), status::ESME_RINVDSTADR).contains("starts with + or 00"));
    assert!(lead(message(command::SUBMIT_SM, &[b'a'; 200]), status::ESME_RINVMSGLEN).contains("it has 200"));
    assert!(!lead(bind_with(command::BIND_TRANSCEIVER, "tulip7 "), status::ESME_RALYBND).contains("space"));

    let other_sender = asking(2).with("source_addr", "447700900998").unwrap();
    let one_each = of(&[accepted(asking(1), "a"), answered(other_sender, status::ESME_RSYSERR)]);
    assert_eq!(causes(&one_each)[0].party, Party::Provider);
}

#[test]
fn a_window_is_overrun() {
    let burst = |first: u32| {
        let exchanges: Vec<_> = (first..first + 6)
            .map(|number| match number - first {
                ..4 => accepted(asking(number), &format!("id{number}")),
                _ => answered(asking(number), status::ESME_RTHROTTLED),
            })
            .collect();
        [0, 1].iter().flat_map(|&side| exchanges.iter().map(move |pair| pair[side].clone())).collect()
    };
    let cause = saying(&of(&[burst(1), burst(11)]), "window was overrun").unwrap();
    assert!(cause.remedy.starts_with("Keep at most 4 submits") && cause.doubt().is_some(), "{cause:?}");

    let one_by_one = of(&[accepted(asking(1), "a"), answered(asking(2), status::ESME_RTHROTTLED)]);
    assert_eq!(saying(&one_by_one, "window"), None);
}

#[test]
fn a_simulator_is_named() {
    let named = |name: &str| {
        let bind = bind_with(command::BIND_TRANSCEIVER, "secret");
        let response = PduBuf::response(bind.as_pdu(), 0).with("system_id", name).unwrap();
        saying(&of(&[vec![bind, response]]), "simulator").is_some()
    };
    assert_eq!(
        ["SMPPSim", "Smsc Simulator", "MelroseLabsSMSC", "practice", "SimbaSMS"].map(named),
        [true, true, true, true, false]
    );
}

#[test]
fn a_stray_character_in_a_password_is_named_and_the_password_is_not() {
    for (password, stray) in [
        ("tulip7 ", "a space at its end"),
        (" tulip7", "at its start"),
        ("tulip7\r", "line break"),
        ("'tulip7'", "quotation"),
    ] {
        let bind = bind_with(command::BIND_TRANSCEIVER, password);
        for pdus in [answered(bind.clone(), status::ESME_RINVPASWD), vec![bind.clone()]] {
            let conversation = of(&[pdus]);
            let cause = saying(&conversation, stray).unwrap();
            assert!(!(summary(&conversation) + &cause.reply()).contains("tulip"));
        }
    }
    assert_eq!(causes(&of(&[answered(bind_with(command::BIND_TRANSCEIVER, "tulip7 "), 0)])), []);
}

#[test]
fn a_national_number_is_marked_international() {
    let to =
        |number: &str| answered(asking(1).with("destination_addr", number).unwrap(), status::ESME_RINVDSTADR);
    for number in ["07700900123", "7700900123"] {
        let cause = causes(&of(&[to(number)])).remove(0);
        assert!(cause.paragraph().contains("country code") && cause.doubt().is_some(), "{cause:?}");
        assert!(!cause.reply().contains("900123"));
    }
    assert_eq!(saying(&of(&[to(NUMBER)]), "national number"), None);
}

#[test]
fn the_refused_share_what_the_accepted_lack() {
    type Change = fn(PduBuf) -> PduBuf;
    let explained = |of_refused: Change, of_accepted: Change| {
        let exchange = |number: u32| {
            let pdu = asking(number).with("destination_addr", &*format!("4477009001{number:02}")).unwrap();
            match number % 2 {
                0 => answered(of_refused(pdu), status::ESME_RSUBMITFAIL),
                _ => accepted(of_accepted(pdu), &format!("id{number}")),
            }
        };
        causes(&of(&(1..=8).map(exchange).collect::<Vec<_>>())).remove(0).finding.message
    };
    let same: Change = |pdu| pdu;
    let cases: [(Change, Change, &str); 5] = [
        (|pdu| pdu.with("data_coding", 3u8).unwrap(), same, "each has data_coding 3."),
        (
            |pdu| {
                let pdu = pdu.with("source_addr_ton", 5u8).unwrap().with("source_addr_npi", 0u8).unwrap();
                pdu.with("source_addr", "Bakery").unwrap()
            },
            same,
            "each has the sender (source_addr) of PDU 3.",
        ),
        (|pdu| pdu.with("short_message", &[b'a'; 90][..]).unwrap(), same, "more than 5 octets."),
        (|pdu| pdu.with("destination_addr", "12025550123").unwrap(), same, "starts with 1202."),
        (
            same,
            |pdu| pdu.with("user_message_reference", 1u16).unwrap(),
            "lacks the TLV user_message_reference.",
        ),
    ];
    for (of_refused, of_accepted, ending) in cases {
        let sentence = explained(of_refused, of_accepted);
        assert!(sentence.ends_with(ending), "{sentence}");
    }
    assert!(!explained(same, same).contains("Unlike"));
}

#[test]
fn a_fault_that_accepted_submits_share_is_not_blamed() {
    let named = |number| asking(number).with("source_addr", "Parcels").unwrap();
    let refused = answered(named(2), status::ESME_RSUBMITFAIL);
    let alone = causes(&of(std::slice::from_ref(&refused))).remove(0);
    assert!(alone.evidence.contains("ton-mismatch") && alone.party == Party::Sender);
    assert_eq!(Pdu::new(&alone.corrected.unwrap()).get(key::SOURCE_ADDR_TON), Some(5));
    assert!(!causes(&of(&[accepted(named(1), "a"), refused])).remove(0).paragraph().contains("ton"));
}

#[test]
fn a_garbling_comes_before_the_odd_length_that_it_causes() {
    let english = message(command::SUBMIT_SM, b"Out for delivery!").with("data_coding", 8u8).unwrap();
    for pdus in
        [vec![english.clone()], answered(english.clone(), status::ESME_RSUBMITFAIL), accepted(english, "a")]
    {
        let first = of(&[pdus]).summary().remove(0).cause.unwrap();
        assert!(first.finding.message.contains("ASCII"), "{first:?}");
        assert_eq!(first.finding.intended.as_deref(), Some("Out for delivery!"));
        assert!(first.corrected.is_some());
    }
}

#[test]
fn a_refusal_quotes_its_reason_without_the_number() {
    let response = PduBuf::response(asking(1).as_pdu(), status::ESME_RSUBMITFAIL);
    let reason = "No credit for +447700900123 or 07700900124";
    let response =
        response.with("message_id", "").unwrap().with("additional_status_info_text", reason).unwrap();
    let text = summary(&of(&[vec![asking(1), response]]));
    assert!(
        text.contains("No credit for") && !text.contains("no reason") && !text.contains("9001"),
        "{text}"
    );
}

#[test]
fn a_refused_bind_beside_a_live_session_makes_no_submit_wrong() {
    let second_bind = answered(bind_with(command::BIND_TRANSCEIVER, "secret"), status::ESME_RALYBND);
    let throttled = answered(asking(7), status::ESME_RTHROTTLED);
    assert_eq!(problems(&of(&[second_bind.clone(), accepted(asking(8), "a")])), []);
    assert_eq!(problems(&of(&[throttled, second_bind, accepted(asking(8), "a")])), []);
}

#[test]
fn a_dump_that_was_cut_off_is_not_its_senders_fault() {
    let digits = hex::encode(asking(1).as_bytes());
    assert_eq!(causes(&of_text(&digits[..digits.len() - 6])), []);
}

#[test]
fn a_refusal_in_both_the_bytes_and_an_error_line_is_explained_once() {
    let line = "org.jsmpp.extra.NegativeResponseException: Negative response 00000058 found\n";
    let pdus: String = answered(asking(1), status::ESME_RTHROTTLED)
        .iter()
        .map(|pdu| hex::encode(pdu.as_bytes()) + "\n")
        .collect();
    for text in [line.to_owned(), pdus + line] {
        let found = causes(&ticket(&text));
        assert!(found.len() == 1 && found[0].paragraph().contains("ESME_RTHROTTLED"), "{found:?}");
    }
}

#[test]
fn the_tickets_complaint_comes_before_a_warning_on_a_pdu() {
    let named = asking(1).with("source_addr", "Parcels").unwrap();
    let text = format!("The phone shows: Votre clÃ© est prÃªte\n{}", hex::encode(named.as_bytes()));
    let found = causes(&ticket(&text));
    assert!(
        found[0].finding.message.contains("UTF-8") && found[1].evidence.contains("ton-mismatch"),
        "{found:?}"
    );
}

#[test]
fn with_nothing_to_go_on_it_says_what_to_ask_for() {
    let conversation = ticket("Good morning, it does not work.");
    assert_eq!(causes(&conversation), []);
    assert!(conversation.ticket().question.as_ref().unwrap().contains("log"));
}
