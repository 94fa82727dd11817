//! Tickets about garbled text, as people write them.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use smpp_workbench::check::Options;
use smpp_workbench::import;
use smpp_workbench::pdu::{PduBuf, command, key};
use workbench::diagnosis::{Cause, Certainty, Party, garbled, read_ticket};

fn cause(ticket: &str) -> Option<Cause> {
    let mut causes = read_ticket(ticket, &import::read_text(ticket)).into_iter();
    causes.find(|cause| garbled::RULES.iter().any(|(rule, _)| rule.code == cause.finding.code))
}

/// Each row is a ticket, words of its cause, and the intended text or "".
fn assert_causes(rows: &[(&str, &str, &str)]) {
    let wrong = rows.iter().filter_map(|&(ticket, words, intended)| {
        let found =
            cause(ticket).map(|cause| (cause.finding.message, cause.finding.intended.unwrap_or_default()));
        let is_right = found.as_ref().is_some_and(|found| found.0.contains(words) && found.1 == intended);
        (!is_right).then(|| format!("{ticket}\n  gave {found:?}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

macro_rules! report {
    ($name:literal) => {
        include_str!(concat!("../../codec/tests/cases/reports/", $name, ".txt"))
    };
}

#[test]
fn the_reports_get_their_cause() {
    assert_causes(&[
        (
            report!("garbled-gsm-and-ascii"),
            "ASCII, and read as GSM",
            "Mail help@example.org, ref AB_42, fee $5",
        ),
        (report!("garbled-question-marks"), "UCS-2", "Ваш код 4821"),
        (report!("garbled-udh-shown"), "UDH", "Your boiler service is booked for Friday between"),
        (report!("garbled-utf8"), "UTF-8, and read as Latin-1", "Votre clé est prête, passez en février"),
        (report!("packed-message-alone"), "packed GSM", "Gate 4 opens at nine, bring your pass"),
    ]);
}

#[test]
fn a_garbled_text_is_found_wherever_it_stands() {
    assert_causes(&[
        ("Customer says the phone shows\nVotre clÃ© est prÃªte", "UTF-8", "Votre clé est prête"),
        ("Le client a reçu « Votre clÃ© est prÃªte » hier, désolé.", "UTF-8", "Votre clé est prête"),
        ("Merhaba, müşteri telefonunda Åžifreniz görüyor, neden?", "UTF-8", "Şifreniz"),
        ("客户说短信是SchlÃ¼ssel，请检查", "UTF-8", "Schlüssel"),
        (
            "Ihre Bestellung Nr: 4821 ist unterwegs, viele GrÃ¼ÃŸe",
            "UTF-8",
            "Ihre Bestellung Nr: 4821 ist unterwegs, viele Grüße",
        ),
        (
            "Your cafÃ© order was sent and arrives today",
            "UTF-8",
            "Your café order was sent and arrives today",
        ),
        (
            "Hi team, since Monday we get 奯畲⁣潤攠楳‴㠲ㄮ on every handset. Any idea?",
            "ASCII, and read as UCS-2",
            "Your code is 4821.",
        ),
        ("12:00:01 INFO mo from=447700900123 text=\"\\u00d0\\u0094\\u00d0\\u00b0\" smsc=main", "UTF-8", "Да"),
        (
            "The second part of the SMS shows:\n戀爀椀渀最\u{2000}礀漀甀爀\u{2000}瀀愀猀猀",
            "one octet off",
            "bring your pass",
        ),
        ("The SMS arrives as @H@e@l@l@o", "UCS-2, and read as GSM", "Hello"),
        ("my phone shows:\n```\n00480065006C006C006F\n```", "hex digits", "Hello"),
        ("Each SMS starts with é¥ò@$$ and the parts are not joined", "UDH", ""),
        ("Клиент получает: РџСЂРёРІРµС‚", "Windows-1251", "Привет"),
        ("??? ????? 4821", "question marks", ""),
        ("The customer got \"H e l l o\" on the phone", "UCS-2", "Hello"),
        ("SMS shows: □H□e□l□l□o", "UCS-2", "Hello"),
        ("Phone shows: Your code is 4821@", "padding", "Your code is 4821"),
        ("the phone shows 050003A10201Your order", "UDH", "Your order"),
        ("Handset shows: Tom &amp; Ann&#39;s", "escaped for HTML", "Tom & Ann's"),
        ("Received on the phone: Code%3A%204821", "escaped for a URL", "Code: 4821"),
    ]);
}

#[test]
fn the_intended_text_is_found_beside_it() {
    assert_causes(&[
        (
            "SMS sent: Pay £9 {now}\nSMS delivered: Pay B#9 {now}",
            "UTF-8, and read as 7-bit ASCII",
            "Pay £9 {now}",
        ),
        ("Our SMS is unreadable:\nваш код - 20H :>4", "UCS-2", "ваш код"),
        ("If we send \"Ä\" by SMS, a \"[\" arrives", "GSM, and read as ASCII", "Ä"),
        ("If I reply 'ù' by SMS, the log shows:\n[content:'\\x06']", "GSM, and read as ASCII", "ù"),
        ("An SMS that we send with € always shows ??? there", "UTF-8", "€"),
        ("SMS sent: \"Hasta el sábado\"\nReceived: Hasta el s**a**bado", "plain ones", "Hasta el sábado"),
        ("In the SMS, M??NCHEN should be MÜNCHEN", "UTF-8", "MÜNCHEN"),
        (
            "SMS test:\nżółty kot śpi w domu (original)\nzolty kot spi w domu (result)",
            "plain ones",
            "żółty kot śpi w domu",
        ),
        ("@ shows as ¡", "ASCII, and read as GSM", "@"),
        (
            "I send \"Good_Morning\" but the phone gets \"Good§Morning\".",
            "ASCII, and read as GSM",
            "Good_Morning",
        ),
        ("SMS shows 'Total 5e' instead of 'Total 5€'", "escape", "Total 5€"),
        ("\"سلام\" => \"X3YèX'Yé\"", "UTF-8, and read as GSM", "سلام"),
        ("Expected:\nمرحبا بك\n\nActual:\n????? ??", "question marks", "مرحبا بك"),
        ("Lähetetty: Hyvää päivää\nPuhelimessa: Hyv{{ p{iv{{", "GSM, and read as ASCII", "Hyvää päivää"),
        ("we sent Café ouvert and they received Cafi ouvert", "Latin-1, and read as GSM", "Café ouvert"),
        ("On the mobile:\nкод becomes ??????", "UTF-8", "код"),
        ("I send '@home' by SMS and it reaches the mobile as\n'ihome'", "GSM", "@home"),
        ("Text we submit\nréservé à 18h\n\nText on the device\nriservi ¿ 18h", "Latin-1", "réservé à 18h"),
        ("sent: write to help@example.org\nreceived: write to help", "cut at", "write to help@example.org"),
    ]);
}

#[test]
fn octets_alone_are_read_in_any_notation() {
    assert_causes(&[
        ("c8 32 9b fd 06 dd df 72 36 19", "packed GSM", "Hello world"),
        ("short_message = b'H\\x00e\\x00l\\x00l\\x00o\\x00'", "little-endian", "Hello"),
        (
            "data_coding: 8\nshort_message: [72, 101, 108, 108, 111, 32, 121, 111, 117, 33]",
            "read as UCS-2",
            "Hello you!",
        ),
        (
            "The SMS is logged like this:\n\\x00G\\x00a\\x00t\\x00e\\x00 \\x00o\\x00p\\x00e\\x00n\\x00s",
            "UCS-2",
            "Gate opens",
        ),
        ("041F04400438043204350442", "hex digits", "Привет"),
    ]);
}

#[test]
fn a_symptom_in_words_gets_a_likely_cause() {
    let rows = [
        ("Arabic arrives as question marks", "data_coding 8", ""),
        ("the message turns into Chinese", "labelled UCS-2", ""),
        ("long messages start with junk", "UDH", ""),
        ("Our SMS have a space between each letter on the handset.", "zero octet", ""),
        ("Over SMPP the underscore is replaced by another sign", "GSM alphabet", ""),
        ("Every SMS is cut off after the @ sign", "cut at", ""),
        ("The euro sign is missing from our SMS", "escape", ""),
        ("Los SMS llegan con signos de interrogación", "lacks its letters", ""),
        ("A long SMS arrives as three separate ones", "not joined", ""),
        ("With coding=8 the SMS is gibberish", "still UTF-8", ""),
        ("The SMPP library converts each @ to a NUL", "GSM alphabet", ""),
        ("Our SMS arrive without the accents", "plain ones", ""),
        ("With SMPP I get a message with Chinese symbols", "labelled UCS-2", ""),
        ("The SMS holds only the text before the @ sign", "cut at", ""),
        ("Dans le SMS, la lettre est remplacée par un point d'interrogation", "lacks its letters", ""),
        ("WARNING: Could not convert GSM (0xe9) to Unicode.", "GSM alphabet", ""),
        ("Hindi SMS are unreadable on the phone", "UCS-2", ""),
    ];
    assert_causes(&rows);
    assert!(rows.iter().all(|(ticket, ..)| cause(ticket).unwrap().certainty != Certainty::Certain));
}

#[test]
fn prose_code_and_other_logs_get_none() {
    let tickets = [
        "Why was my SMS not delivered??? I sent it twice ???",
        "How do I send and receive Chinese SMS over SMPP?",
        "const text = sms.body ?? fallback ?? \"\";\nif (a|b) { send(parts[i]); }",
        "The MySQL column shows question marks for Arabic text",
        "ls: cannot access 'x'\nd????????? ? ? ? ? ? x",
        "12:00:01|smpp|submit|ok|queued|done\n12:00:02|smpp|submit|ok|queued|done",
        "SMS sent: Your code is 4821\nSMS received: STOP",
        "submit_sm_resp received, message_id: 3438323141424344",
        "data_coding: 8\nshort_message: 00 48 00 65 00 6c 00 6c 00 6f",
        "Bonjour, nos SMS « Fermé à 18 h » ne sont pas reçus. Merci d'avance !",
        "Expected: [1, 2]\nReceived: (1, 2)",
        "The SMPP client gets a corrupt PDU after an hour",
        "SMPP bind failed, got: bind('shop', '********')",
        "To test SMS we use \"èéùìòÇØøÅåÆæßÉÄÖÑÜ§¿äöñüà\" and other weird characters",
        "walk(node, _seen=_seen)",
        "2× as fast, 3× as small, 7× the rate, 9× the reach and 4× the price",
    ];
    let found: Vec<_> = tickets.iter().filter_map(|ticket| Some((ticket, cause(ticket)?.finding))).collect();
    assert_eq!(found, []);
}

#[test]
fn the_logs_of_other_faults_get_none() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = [
        "tests/errors/logs",
        "../codec/tests/cases/reports",
        "../codec/tests/cases/printed",
        "../codec/tests/cases/pastes",
    ];
    let files = folders.iter().flat_map(|folder| std::fs::read_dir(root.join(folder)).unwrap());
    let (mut read, mut found) = (0, Vec::new());
    for path in files.map(|file| file.unwrap().path()) {
        let name = path.file_name().unwrap().to_string_lossy();
        let is_garbled = ["garbled-", "packed-", "node-object-broken-text", "expected.json"]
            .iter()
            .any(|start| name.starts_with(start));
        if let (false, Ok(text)) = (is_garbled, std::fs::read_to_string(&path)) {
            read += 1;
            found.extend(cause(&text).map(|cause| format!("{name}: {}", cause.finding.message)));
        }
    }
    assert!(read > 100);
    assert_eq!(found, Vec::<String>::new());
}

#[test]
fn arabic_in_utf8_under_data_coding_8_is_not_taken_for_another_mistake() {
    assert_causes(&[
        (
            "The SMS was \"شكرا\" and it is received as \u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}",
            "UTF-8, and read as UCS-2",
            "شكرا",
        ),
        (
            "The SMS shows \"\u{FFFD}\u{FFFD}\u{20D8}\u{A7D9}\u{84D8}\u{A8D8}\u{A7D8}\u{FFFD}\"",
            "UTF-8, and read as UCS-2",
            "\u{FFFD}\u{FFFD} البا\u{FFFD}",
        ),
    ]);
}

#[test]
fn only_the_start_of_a_huge_log_is_searched() {
    let (filler, complaint) = ("smpp: link is up\n".repeat(4000), "phone shows: Votre clÃ© est prÃªte\n");
    assert!(cause(&[complaint, &filler].concat()).is_some());
    assert_eq!(cause(&[&filler, complaint].concat()), None);
}

#[test]
fn a_pdu_gives_what_was_seen_and_what_was_meant() {
    let submit =
        PduBuf::new(command::SUBMIT_SM).with_field(key::SHORT_MESSAGE, &b"Your code is 4821."[..]).unwrap();
    assert_eq!(garbled::of_pdu(submit.as_pdu(), &Options::default()), None);
    let submit = submit.with_field(key::DATA_CODING, 8u8).unwrap();
    let cause = garbled::of_pdu(submit.as_pdu(), &Options::default()).unwrap();
    assert_eq!(cause.finding.message, "The text was sent as ASCII, and read as UCS-2.");
    assert_eq!(cause.finding.intended.as_deref(), Some("Your code is 4821."));
    assert_eq!(cause.seen.as_deref(), Some("奯畲⁣潤攠楳‴㠲ㄮ"));
    assert_eq!((cause.certainty, cause.party), (Certainty::Certain, Party::Sender));
}

#[test]
fn any_mix_of_pieces_is_read_without_a_panic() {
    let pieces = [
        "sms ",
        "sent",
        " shows ",
        " as ",
        ":",
        "：",
        "=",
        "\"",
        "'",
        "«",
        "»",
        "\n",
        "\n\n",
        " ",
        "Ã",
        "é@¥",
        "\\u00",
        "\\ud83d",
        "??",
        "\u{FFFD}",
        "奯",
        "收到",
        "ПОЛУЧ",
        "😀",
        "\0",
        "=>",
        "00",
        "48",
        "@",
        "[",
        "]",
        ".",
    ];
    let mut random = fastrand::Rng::with_seed(11);
    for _ in 0..400 {
        let ticket: String = (0..random.usize(..14)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        if let Some(Cause { finding, .. }) = cause(&ticket) {
            assert!(finding.offset + finding.length <= ticket.len(), "{ticket:?}");
        }
    }
}

#[test]
fn packed_octets_need_no_word_about_sms() {
    assert_causes(&[
        (
            "payload = C730BD0CA281DEF0B27B0E0AD341EEB4BBCC0289E569F719947FD7E52078783E07",
            "packed GSM",
            "Gate 4 opens at nine, bring your pass",
        ),
        ("I send hello and the other side logs E8 32 9B FD 06", "packed GSM", "hello"),
        ("Why is hello 0C050003010201D06536FB0D in a long one?", "fill bits", "hello"),
    ]);
    assert!(cause("I send howdy and the other side logs E8 32 9B FD 06").is_none());
    assert!(cause("sha is 6270864c385dc16ea7189989, why?").is_none());
    assert!(cause("digest = 9fceb02d0ae598e95dc970b74767f19372d61af8").is_none());
}

#[test]
fn the_nearer_of_two_mistakes_is_named() {
    assert_causes(&[
        (
            r#"message: "\u0005\u0000\u0003*\u0002\u0001Dear customer, your bill""#,
            "UDH",
            "Dear customer, your bill",
        ),
        (
            "The handset displays 06450631062D0628062700200628064306450020 instead of Arabic",
            "written as UCS-2",
            "مرحبا بكم ",
        ),
        ("inbound sms: Gr\u{FFFD}\u{FFFD}e aus M\u{FFFD}nchen", "read as UTF-8", ""),
        ("In the SMS, each letter has a space before it", "UCS-2", ""),
    ]);
}

#[test]
fn ucs2_in_code_or_json_is_not_taken_for_digits_on_a_phone() {
    assert_causes(&[
        (
            "send({ data_coding: 8, short_message: Buffer.from(\"004f00700065006e0020006c006100740065\", \"hex\") });",
            "sound UCS-2",
            "Open late",
        ),
        (
            "The SMS is received as\n{\"part\":1,\"body\":\"004f00700065006e0020006c006100740065\"}",
            "octets are text in UCS-2",
            "Open late",
        ),
    ]);
}
