//! Generated options, and texts that they can mostly send.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use smpp_workbench::text::gsm::Tables;
use smpp_workbench::text::*;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(23_038), failure_persistence: None, ..Config::default() }
}

fn options() -> impl Strategy<Value = Options> {
    let languages = || proptest::option::weighted(0.3, select(Language::ALL));
    let encodings = prop_oneof![Just(Encoding::Auto), Just(Encoding::Gsm7), select(Encoding::ALL)];
    let choices = (encodings, select(ConcatMode::ALL), select(DefaultAlphabet::ALL), select(LineEnding::ALL));
    (choices, languages(), languages(), proptest::option::weighted(0.2, select(Class::ALL))).prop_map(
        |((encoding, concat, default, line_ending), locking, single, class)| {
            let mut options = Options::default().with_encoding(encoding).with_concat(concat);
            (options.default_alphabet, options.line_ending, options.class) = (default, line_ending, class);
            if locking.or(single).is_some() {
                options.locking_shift = locking.filter(|language| language.has_locking_table());
                options.single_shift = single;
                if default != DefaultAlphabet::Gsm7 {
                    options.default_alphabet = DefaultAlphabet::Gsm7Packed;
                }
            }
            options
        },
    )
}

/// Characters that these options can send, with more of those that make splitting hard.
fn repertoire(options: &Options, beyond_gsm: bool) -> Vec<char> {
    let tables = Tables { locking: options.locking_shift, single: options.single_shift };
    let mut characters: Vec<char> =
        (0..128).flat_map(|s| [tables.basic(s), tables.extended(s)]).flatten().collect();
    characters.extend("\r\r\r\n\n@€[]".repeat(3).chars());
    if beyond_gsm {
        characters.extend("\0çŠœЖё№שם驗\u{301}\u{200D}\u{FEFF}😀👍🏽🇬🇧".repeat(4).chars());
    }
    let strict = match options.encoding {
        Encoding::Auto if !beyond_gsm => options.with_encoding(Encoding::Gsm7),
        _ => *options,
    };
    characters.retain(|character| count(&character.to_string(), &strict).is_ok());
    characters
}

pub fn text_and_options() -> impl Strategy<Value = (String, Options)> {
    (options(), any::<bool>(), any::<u64>(), prop_oneof![0..20usize, 60..170usize, 0..700usize]).prop_map(
        |(options, beyond_gsm, seed, length)| {
            let mut random = fastrand::Rng::with_seed(seed);
            let text = if options.encoding == Encoding::Binary {
                (0..length)
                    .map(|_| format!("{:02x}{}", random.u8(..), ["", " "][random.usize(..2)]))
                    .collect()
            } else {
                let characters = repertoire(&options, beyond_gsm);
                (0..length).map(|_| characters[random.usize(..characters.len())]).collect()
            };
            (text, options)
        },
    )
}

/// The text as it should arrive.
pub fn with_line_endings(text: &str, ending: LineEnding) -> String {
    let sent = match ending {
        LineEnding::Lf => "\n",
        LineEnding::CrLf => "\r\n",
        LineEnding::Cr => "\r",
        _ => return text.into(),
    };
    text.replace("\r\n", "\n").replace('\r', "\n").replace('\n', sent)
}
