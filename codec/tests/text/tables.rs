//! The alphabets against encoding_rs. tests/node/alphabets.test.js has the GSM tables against gsmcodecs.

use encoding_rs::{ISO_8859_5, ISO_8859_8, ISO_8859_15};
use smpp_workbench::text::gsm::Tables;
use smpp_workbench::text::*;

#[test]
fn the_iso_8859_sets_agree_with_encoding_rs() {
    for (encoding, charset, theirs) in [
        (Encoding::Latin9, Charset::Latin9, ISO_8859_15),
        (Encoding::Cyrillic, Charset::Cyrillic, ISO_8859_5),
        (Encoding::Hebrew, Charset::Hebrew, ISO_8859_8),
    ] {
        for octet in 0..=u8::MAX {
            let ours = charset.decode(&[octet]).unwrap();
            assert_eq!(ours.text, theirs.decode_without_bom_handling(&[octet]).0, "{charset:?} {octet:#x}");
            if ours.invalid_at.is_none() {
                let split = split(&ours.text, &Options::default().with_encoding(encoding), 0).unwrap();
                assert_eq!(split.parts[0].user_data, [octet]);
            }
        }
    }
}

#[test]
fn every_gsm_character_encodes_to_itself() {
    let languages = || Language::ALL.iter().copied().map(Some).chain([None]);
    for tables in languages().flat_map(|locking| languages().map(move |single| Tables { locking, single })) {
        for character in (0..128).flat_map(|septet| [tables.basic(septet), tables.extended(septet)]).flatten()
        {
            let back = match tables.code(character).unwrap() {
                gsm::Code::Basic(septet) => tables.basic(septet),
                gsm::Code::Extended(septet) => tables.extended(septet),
            };
            assert_eq!(back, Some(character), "{tables:?}");
        }
    }
}
