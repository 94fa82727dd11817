use smpp_workbench::pdu::PduBuf;

use super::*;

const PASTES: &[&str] = &[
    "base64.txt",
    "c-array.txt",
    "hexdump-c.txt",
    "java-signed.txt",
    "node-json.txt",
    "plain-hex.txt",
    "python-bytes.txt",
    "xxd.txt",
];

fn each_paste(change: impl Fn(&str) -> String) {
    for name in PASTES {
        assert_reads(change(&paste(name)), &pair());
    }
}

fn broken(text: &str, width: usize, ending: &str) -> String {
    let parts = |line: &str| {
        line.as_bytes()
            .chunks(width)
            .map(|part| str::from_utf8(part).unwrap())
            .collect::<Vec<_>>()
            .join(ending)
    };
    text.lines().map(|line| parts(line) + "\n").collect()
}

fn as_html(text: &str) -> String {
    let escaped =
        text.replace('&', "&amp;").replace('<', "&lt;").replace('\'', "&#39;").replace("  ", " &nbsp;");
    format!("<div class=\"log\">{}</div>", escaped.replace('\n', "<br>"))
}

#[test]
fn a_saved_email() {
    each_paste(|text| {
        format!(
            "Content-Transfer-Encoding: quoted-printable\n\n{}",
            broken(&text.replace('=', "=3D"), 73, "=\r\n")
        )
    });
    each_paste(as_html);
}

#[test]
fn a_word_processor() {
    each_paste(|text| text.replace(' ', "\u{a0}"));
    each_paste(|text| text.replace('\'', "’").replace('"', "”").replace('-', "–"));
    each_paste(|text| broken(text, 25, "\u{ad}"));
    each_paste(|text| broken(text, 25, "\u{200b}"));
}

#[test]
fn a_log_collector() {
    each_paste(|text| serde_json::json!({ "level": "debug", "msg": text }).to_string());
    each_paste(|text| {
        let record =
            |line| serde_json::json!({ "log": format!("{line}\n"), "stream": "stderr" }).to_string() + "\n";
        text.lines().map(record).collect()
    });
    each_paste(|text| format!("Dec 21 10:00:00 gw app[12]: {}", text.replace('\n', "#012")));
    each_paste(|text| text.lines().map(|line| format!("smpp-1  | {line}\n")).collect());
}

#[test]
fn an_array_may_be_broken_within_a_number() {
    let signed: Vec<i8> = pair().concat().into_iter().map(u8::cast_signed).collect();
    for array in [
        format!("{signed:?}"),
        format!("{signed:?}").replace(' ', ""),
        format!("{:#04x?}", pair().concat()).replace(['\n', ' '], ""),
    ] {
        for width in 60..=80 {
            assert_reads(broken(&array, width, "\n"), &pair());
        }
    }
    let response = hex::decode("00000010 80000015 00000000 000000ba").unwrap();
    assert_reads("[0, 0, 0, 16, -128, 0, 0, 21, 0, 0, 0, 0, 0, 0, 0, -\n70]", &[response]);
}

#[test]
fn a_literal_may_be_broken_in_the_place_of_a_space() {
    assert_reads(paste("python-bytes.txt").replace("Your ", "Your\n"), &pair());
}

#[test]
fn a_message_keeps_what_looks_like_an_envelope() {
    let text = "a<br>b &amp; c#012 %2B =3D : quoted-printable \\n";
    let submit = PduBuf::new(4).with("short_message", text).unwrap().into_bytes();
    let import = assert_reads(format!("b\"{}\"", submit.escape_ascii()), &[submit]);
    assert_eq!(import.forms(), ["string literal"]);
}

#[test]
fn the_envelope_is_named_and_offsets_are_the_inputs() {
    let html = as_html(&paste("hexdump-c.txt"));
    let import = assert_reads(&html, &pair());
    assert_eq!(import.forms()[0], "HTML");
    assert!(html[import.entries()[1].offset..].starts_with("00 00 00 19"));
}

#[test]
fn a_long_file_is_opened_to_its_end() {
    let html = as_html(&paste("xxd.txt")).repeat(200);
    assert!(html.len() > 64 * 1024);
    assert_eq!(import::read_text(&html).len(), 400);
}
