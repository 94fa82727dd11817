//! A ticket that tells of a garbled text without showing it.

use smpp_workbench::text::Mistake;

use super::causes::{self, ASK_FOR_THE_PDU, GARBLED_SYMPTOM};
use super::ticket::{DESCRIPTION_BYTES, Ticket};
use super::words::{self, JUNK, MESSAGE, OTHER_MEDIUM, PHONE, SEEN};
use crate::diagnosis::{Cause, Party};

/// The most bytes from the end of one word of a phrase to the end of the next.
const GAP: usize = 48;

const MARKS: &str = "question mark|questionmark|question-mark|boxes|squares|rectangles|square box|empty box|tofu |diamonds|\
    interrogaci|interrogaç|interrogation|fragezeichen|kästchen|punti interrogativi|soru işaret|tanda tanya|cuadr|carrés|\
    знаки вопрос|знаков вопрос|знаками вопрос|вопросительн|вопросик|квадрат|问号|問號|方框|علامات استفهام|\
    as ??|like ??|as \"?|as '?|as ? |into ??|with ? |by ? |\"?\"|'?'|\"???";
const CHINESE: &str = "chinese|chineese|japanese|korean|asian|cjk|chino|chinês|chineses|chinois|chinesisch|cinesi|китайск|çince";
const OTHER_SCRIPT: &str = "arabic|persian|farsi|urdu|hebrew|russian|cyrillic|ukrainian|greek|hindi|tamil|bengali|bangla|nepali|\
    sinhala|thai|chinese|japanese|korean|vietnamese|amharic|georgian|armenian|turkish|polish|emoji|emoticon|unicode|non-english|\
    non english|non-latin|non-ascii|árabe|arabe|русск|кирилл|中文";
const ACCENTS: &str =
    "accent|umlaut|diacritic|special char|tilde|cedilla|acento|sonderzeichen|french|spanish|german|swedish";
const LONG: &str = "long |longer |concat|multipart|multi-part|multi part|each part|every part|parts |segment|160|split|largo|lange |длинн|长短信";
const START: &str = "start|head of|begin|front|prefix|prepend|leading|first few|before the|inicio|principio|início|début|anfang|начал|开头";
const WRONG: &str = "replaced|missing|lost |dropped|disappear|removed|stripped|wrong|incorrect|converted|changed|turn|becom|\
    not show|not display|not appear|n't show|n't display|n't appear|shows as|show as|shown as|shows up as|displayed as|\
    appears as|appear as|arrives as|arrive as|received as|comes as|come out|comes out|sent as|translated|treated as|not encoded|not render";
const AT_SIGN: &str = "@ |at sign|at symbol|at-sign|arroba";
const DIFFERING: &str = "@ |at sign|at symbol|at-sign|arroba|underscore|dollar|$ sign|$ symbol|pound sign|pound symbol|£ |section sign";
const EXTENDED: &str =
    "euro |€ |square bracket|curly|braces|brackets|backslash|pipe |caret|extended char|extension table";

struct Symptom {
    /// Any of these phrases shows it. A phrase is words from each list in turn, close together.
    phrases: &'static [&'static [&'static str]],
    /// The ticket must also have one of these words, anywhere.
    beside: Option<&'static str>,
    mistake: Mistake,
    cause: &'static str,
}

/// The most telling first.
const SYMPTOMS: &[Symptom] = &[
    Symptom {
        phrases: &[
            &["first char|first letter|first octet|first byte|first septet", "shift"],
            &["without|missing|forg", "fill bit|padding bit|pad bit"],
        ],
        beside: Some("7-bit|7 bit|7bit|packed|septet"),
        mistake: Mistake::FillBits,
        cause: "After a UDH, packed GSM starts at the next septet, and one side leaves out the fill bits before it.",
    },
    Symptom {
        phrases: &[
            &[JUNK, START],
            &[START, JUNK],
            &[START, MARKS],
            &["udh|header", "as text|in the body|in the text|visible"],
        ],
        beside: Some(LONG),
        mistake: Mistake::Udh,
        cause: "The UDH of each part is shown as text: the UDHI bit of esm_class was not set, or not honoured.",
    },
    Symptom {
        phrases: &[
            &[SEEN, "separate|out of order|wrong order|different order|following order|reverse order"],
            &["not |n't ", "concatenated|joined|merged|combined|reassembled"],
        ],
        beside: Some(
            "long sms|long message|long text|longer than|concat|multipart|multi-part|multi part|160",
        ),
        mistake: Mistake::Udh,
        cause: "The parts of a long message are not joined: each needs a UDH with the same reference, and whoever receives them must join them by it.",
    },
    Symptom {
        phrases: &[
            &[
                "@ |space|blank|box|square|null|nul ",
                "between|after|before",
                "each letter|every letter|each char|every char|the letters|letters",
            ],
            &[
                "each letter|every letter|each char|every char",
                "has |gets |is preceded|is followed",
                "@ |space|box|square|null|nul ",
            ],
        ],
        beside: None,
        mistake: Mistake::Ucs2NotLabelled,
        cause: "The text was sent as UCS-2 without data_coding 8, so the zero octet of each letter is shown too.",
    },
    Symptom {
        phrases: &[
            &["cut |truncat|stops|ends |chopped", "at |after|before|from ", AT_SIGN],
            &[AT_SIGN, "cut off|is cut|truncat"],
            &["after", AT_SIGN, "missing|lost "],
            &["only", "before|up to", AT_SIGN],
            &[AT_SIGN, "nothing after|everything after|anything after"],
        ],
        beside: None,
        mistake: Mistake::CutAtZero,
        cause: "The text is cut at \"@\", which is a zero octet in GSM and is taken for its end.",
    },
    Symptom {
        phrases: &[
            &[AT_SIGN, "at the end|to the end|appended"],
            &["trailing|ends with|end with|ends in", AT_SIGN],
        ],
        beside: None,
        mistake: Mistake::Padding,
        cause: "Zero bits after the text, a NUL or the padding of packed GSM, are read as \"@\".",
    },
    Symptom {
        phrases: &[&[EXTENDED, WRONG], &[EXTENDED, SEEN, MARKS]],
        beside: None,
        mistake: Mistake::LostEscape,
        cause: "These characters take an escape in the GSM alphabet, which is lost or was never written.",
    },
    Symptom {
        phrases: &[
            &[DIFFERING, WRONG],
            &["replaces|converts|turns |changes |drops |removes|strips", DIFFERING],
            &[DIFFERING, SEEN, MARKS],
            // Kannel, of an octet above 0x7F under data_coding 0.
            &["could not convert gsm (0x"],
            &["inverted exclamation|upside down exclamation|upside-down exclamation"],
        ],
        beside: None,
        mistake: Mistake::Alphabet,
        cause: "One side uses the GSM alphabet and the other ASCII or Latin-1, which have @, $, _ and £ at other codes.",
    },
    Symptom {
        phrases: &[
            &[SEEN, MARKS],
            &[OTHER_SCRIPT, MARKS],
            &[ACCENTS, MARKS],
            &[MARKS, "instead|in place|вместо|en lugar|au lieu|statt"],
        ],
        beside: None,
        mistake: Mistake::LostCharacters,
        cause: "The text was put in an alphabet that lacks its letters, or its UCS-2 was not sent with data_coding 8.",
    },
    Symptom {
        phrases: &[
            &[SEEN, "as |into |like |sort of|kind of|some |random|en |em |als |как ", CHINESE],
            &["shows|displays|becom|became|sees |appear|arriv|turn|comes |приход|llega", CHINESE],
            &[CHINESE, "instead"],
            &[SEEN, "chinese symbol|chinese sign|chinese like|chinese-like|chinese looking|chinese-looking"],
            &["english|latin|plain", SEEN, CHINESE],
            &["иероглиф"],
        ],
        beside: None,
        mistake: Mistake::LabelledUcs2,
        cause: "The text is labelled UCS-2 (data_coding 8) but is ASCII, UTF-8 or little-endian, so each two octets show as a Chinese character.",
    },
    Symptom {
        phrases: &[
            &["phone|handset|mobile|recipient|customer", SEEN, "hex |hexadecimal"],
            &["arriv|display|appear", "as hex|in hex"],
        ],
        beside: None,
        mistake: Mistake::HexDigits,
        cause: "The hex digits of the text's octets were sent as the text.",
    },
    Symptom {
        phrases: &[&[SEEN, "blank|empty"], &["blank sms|empty sms|blank message|empty message"]],
        beside: Some("ucs|unicode|utf-16|utf16|data_coding 8|data_coding=8"),
        mistake: Mistake::CutAtZero,
        cause: "UCS-2 has a zero octet before each Latin letter, and something on the way takes the first for the end of the text.",
    },
    Symptom {
        phrases: &[
            &[ACCENTS, "two char|2 char|two sym|two strange|two weird|two odd"],
            &["utf-8|utf8", JUNK],
            &[JUNK, "utf-8|utf8"],
        ],
        beside: None,
        mistake: Mistake::Utf8,
        cause: "The text was sent as UTF-8, which no data_coding stands for, so each letter beyond ASCII becomes several characters.",
    },
    Symptom {
        phrases: &[&[JUNK]],
        beside: Some("coding=8|coding 8|coding: 8|coding = 8"),
        mistake: Mistake::LabelledUcs2,
        cause: "The text is labelled UCS-2 (data_coding 8), and its octets are still UTF-8: the label converts nothing.",
    },
    Symptom {
        phrases: &[&[JUNK], &[OTHER_SCRIPT, WRONG]],
        beside: Some(OTHER_SCRIPT),
        mistake: Mistake::Ucs2NotLabelled,
        cause: "The text needs UCS-2 with data_coding 8, and its octets or its label are something else, often UTF-8 or 0.",
    },
    Symptom {
        phrases: &[&[
            "without|n't come with|not come with|lose|loses|losing|strip",
            "accent|diacritic|umlaut",
        ]],
        beside: None,
        mistake: Mistake::LookAlikes,
        cause: "Letters that the GSM alphabet lacks, such as á and ô, are replaced by plain ones.",
    },
    Symptom {
        phrases: &[
            &["symbols", "not show|not display|not appear"],
            &[ACCENTS, WRONG],
            &[ACCENTS, JUNK],
            &[JUNK, ACCENTS],
        ],
        beside: None,
        mistake: Mistake::Alphabet,
        cause: "The two sides disagree on the alphabet of data_coding 0: GSM, Latin-1 and UTF-8 each write these characters differently.",
    },
    Symptom {
        phrases: &[&[LONG, JUNK], &[JUNK, LONG]],
        beside: None,
        mistake: Mistake::FillBits,
        cause: "The text after the UDH is packed GSM where the SMSC expects it unpacked, or the reverse, or it lacks its fill bit.",
    },
    Symptom {
        phrases: &[
            &[
                "packed|packing|7-bit|7 bit|7bit|english|plain text|whole |entire |every message|all messages",
                JUNK,
            ],
            &[JUNK, "packed|packing|7-bit|7 bit|7bit"],
        ],
        beside: None,
        mistake: Mistake::Packing,
        cause: "One side packs GSM text into 7 bits a character, and the other expects it unpacked.",
    },
];

pub(super) fn read(ticket: &Ticket) -> Option<Cause> {
    let text = &ticket.lower[..ticket.lower.floor_char_boundary(DESCRIPTION_BYTES)];
    let has = |list| words::has(text, list);
    // A line or two that was pasted here need not name SMS, if it names nothing else.
    let is_sms_by_default = ticket.is_bare_text
        && text.len() < 300
        && !has(OTHER_MEDIUM)
        && (has(MESSAGE) || has(PHONE) || has("submit ") || (has("arriv|receiv") && has(OTHER_SCRIPT)));
    if !ticket.is_about_sms && !is_sms_by_default {
        return None;
    }
    let fits = |symptom: &&Symptom| {
        symptom.beside.is_none_or(has) && symptom.phrases.iter().any(|phrase| has_phrase(text, phrase))
    };
    let (cause, party, remedy) = match SYMPTOMS.iter().find(fits) {
        Some(symptom) => (symptom.cause, causes::party(symptom.mistake), symptom.mistake.remedy()),
        None if has_phrase(text, &[SEEN, JUNK])
            && has_phrase(text, &["phone|handset|mobile|sms |text |texts |messages "]) =>
        {
            (
                "The text is written in another coding than its data_coding has the SMSC read it in.",
                Party::Either,
                "Send unpacked GSM with data_coding 0, or UCS-2 (UTF-16BE) with data_coding 8.",
            )
        }
        None => return None,
    };
    let evidence = "it is the usual cause of what the ticket describes";
    Some(Cause::certain(GARBLED_SYMPTOM.at(0..0, cause), evidence, party, remedy).settled_by(ASK_FOR_THE_PDU))
}

fn has_phrase(text: &str, phrase: &[&str]) -> bool {
    let mut reached: Option<Vec<usize>> = None;
    for list in phrase {
        let follows = |&end: &usize| {
            reached.as_ref().is_none_or(|ends| {
                let before = ends[..ends.partition_point(|&earlier| earlier < end)].last();
                before.is_some_and(|&earlier| end - earlier <= GAP && !text[earlier..end].contains(". "))
            })
        };
        let mut ends: Vec<usize> = words::ends(text, list).filter(follows).collect();
        if ends.is_empty() {
            return false;
        }
        ends.sort_unstable();
        reached = Some(ends);
    }
    true
}
