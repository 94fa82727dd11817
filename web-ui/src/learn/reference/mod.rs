//! The reference: every row of the codec's tables as an entry that can be searched and linked to.

mod entries;

use std::sync::LazyLock;

use crate::kit::browser::lowercase;
use crate::learn::route::Route;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Status,
    Command,
    Field,
    Tlv,
    Coding,
    Address,
    MessageState,
    Alphabet,
    StateTable,
    Finding,
    Practice,
}

impl Section {
    /// Each with its name in a link, and its title.
    const TABLE: [(Self, &str, &str); 11] = [
        (Self::Status, "status", "Statuses"),
        (Self::Command, "command", "Commands"),
        (Self::Field, "field", "Fields"),
        (Self::Tlv, "tlv", "TLVs"),
        (Self::Coding, "coding", "data_coding"),
        (Self::Address, "address", "TON and NPI"),
        (Self::MessageState, "state", "Receipt states"),
        (Self::Alphabet, "gsm", "GSM alphabet"),
        (Self::StateTable, "states", "State table"),
        (Self::Finding, "finding", "Findings"),
        (Self::Practice, "practice", "Practice numbers"),
    ];

    pub fn all() -> impl Iterator<Item = Self> {
        Self::TABLE.into_iter().map(|(section, ..)| section)
    }

    pub fn by_id(id: &str) -> Option<Self> {
        Self::all().find(|section| section.id() == id)
    }

    pub fn id(self) -> &'static str {
        Self::TABLE[self as usize].1
    }

    pub fn title(self) -> &'static str {
        Self::TABLE[self as usize].2
    }
}

#[derive(Clone, PartialEq)]
pub struct Entry {
    pub section: Section,
    pub name: String,
    /// Its number on the wire, and how many hex digits that has.
    pub code: Option<(u32, usize)>,
    pub summary: String,
    /// Causes, advice, type and limit.
    pub detail: String,
    /// The values that it takes, and their meanings.
    pub values: Vec<(String, String)>,
    /// Each with a heading.
    pub links: Vec<(&'static str, Vec<(String, Route)>)>,
}

impl Entry {
    pub fn route(&self) -> Route {
        Route::Entry(self.section, self.name.clone())
    }

    fn has_code(&self, number: Option<u32>) -> bool {
        self.code.is_some_and(|(code, _)| Some(code) == number)
    }
}

pub static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(entries::all);

/// The entries that a link names. A PDU's view does not tell a TLV from a mandatory field.
pub fn find(section: Section, key: &str) -> Vec<&'static Entry> {
    let key = if key.starts_with("tlv_0x") { "tlv" } else { key };
    let in_section = |entry: &Entry| {
        entry.section == section || (section, entry.section) == (Section::Field, Section::Tlv)
    };
    let number = parse_number(key);
    ENTRIES
        .iter()
        .filter(|entry| in_section(entry) && (entry.name == key || entry.has_code(number)))
        .collect()
}

/// The entry that a word in a lesson stands for.
pub fn named(name: &str) -> Option<&'static Entry> {
    ENTRIES.iter().find(|entry| entry.name == name && entry.section != Section::Alphabet)
}

/// The best match comes first: a name or number, then part of a name, then words of the description.
pub fn search(query: &str) -> Vec<&'static Entry> {
    let (exact, query) = (query.trim(), lowercase(query.trim()));
    let words: Vec<_> = query
        .split(|c: char| c.is_whitespace() || "():,\"".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    let rank = |entry: &Entry| {
        let name = lowercase(&entry.name);
        let has = |text: &str, word: &str| match parse_number(word) {
            Some(number) => entry.has_code(Some(number)) || (word.len() > 4 && text.contains(word)),
            None => text.contains(word),
        };
        let all_in = |text: &str| !words.is_empty() && words.iter().all(|word| has(text, word));
        if entry.has_code(parse_number(&query)) || entry.name == exact {
            Some(0)
        } else if entry.section == Section::Alphabet {
            None
        } else if all_in(&name) {
            Some(1)
        } else if all_in(&lowercase(&format!("{name} {}", entry.summary))) {
            Some(2)
        } else {
            all_in(&lowercase(&format!(
                "{name} {} {} {}",
                entry.summary,
                entry.detail,
                entry.section.title()
            )))
            .then_some(3)
        }
    };
    let mut ranked: Vec<_> = ENTRIES.iter().filter_map(|entry| Some((rank(entry)?, entry))).collect();
    ranked.sort_by_cached_key(|&(rank, _): &(u64, _)| rank);
    ranked.into_iter().map(|(_, entry)| entry).collect()
}

/// Reads `88`, `0x58`, and `00000058` as logs write it.
pub fn parse_number(text: &str) -> Option<u32> {
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None if text.len() == 8 && (text.starts_with("00") || text.starts_with("8000")) => {
            u32::from_str_radix(text, 16).ok()
        }
        // Java prints a response's command_id as a negative number.
        None => text.parse().ok().or_else(|| text.parse::<i32>().ok().map(i32::cast_unsigned)),
    }
}

#[cfg(test)]
mod tests {
    use smpp_workbench::check::Options;
    use smpp_workbench::pdu::{Pdu, command};
    use workbench::explain;

    use super::*;
    use crate::learn::sample::{Change, Sample};
    use smpp_workbench::pdu::key;

    #[test]
    fn a_status_is_found_however_it_is_written() {
        for query in [
            "88",
            "0x58",
            "0X00000058",
            "00000058",
            " throttled ",
            "ESME_RTHROTTLED",
            "ESME_RTHROTTLED (0x58)",
        ] {
            assert_eq!(search(query)[0].name, "ESME_RTHROTTLED", "{query}");
        }
    }

    #[test]
    fn other_tables_are_searched_too() {
        let cases = [
            ("0x0424", "message_payload"),
            ("80000004", "submit_sm_resp"),
            ("-2147483644", "submit_sm_resp"),
            ("€", "€"),
            ("undeliv", "UNDELIVERABLE"),
        ];
        for (query, name) in cases {
            assert!(search(query).iter().take(3).any(|entry| entry.name == name), "{query}");
        }
        assert!(search("zzzz").is_empty() && search("").is_empty());
    }

    #[test]
    fn every_link_from_a_field_or_a_finding_lands() {
        let odd = Sample(
            command::SUBMIT_SM,
            &[
                Change::Int(key::ESM_CLASS, 0x40),
                Change::Octets(key::SHORT_MESSAGE, b"\x05\0\x03\x01\x02\x01a"),
            ],
        );
        let mut odd = odd.build().unwrap();
        odd.push_tlv(0x1454, b"x").unwrap();
        for sample in
            command::ALL.iter().map(|command| Sample(command.id, &[]).bytes()).chain([odd.into_bytes()])
        {
            let bytes = [sample, vec![1]].concat();
            for row in explain::rows(Pdu::new(&bytes), &Options::default()) {
                assert!(!find(Section::Field, &row.name).is_empty(), "{}", row.name);
            }
        }
        for (rule, _) in workbench::catalogue::CATALOGUE.iter().flat_map(|(_, rules)| *rules) {
            assert!(!find(Section::Finding, rule.code).is_empty(), "{}", rule.code);
        }
        assert!(Section::all().enumerate().all(|(index, section)| section as usize == index));
    }
}
