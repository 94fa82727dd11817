//! Two PDUs side by side.

use std::collections::HashMap;

use crate::explain::{self, Row};
use smpp_workbench::check::Options;
use smpp_workbench::pdu::Pdu;

/// One field of either PDU or of both.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    pub name: String,
    /// Its value and meaning in each; `None` where that PDU lacks it. A password reads `(masked)`.
    pub sides: [Option<(String, String)>; 2],
    /// By its octets, so two passwords or two texts that look alike may still differ.
    pub differs: bool,
}

/// Fields are matched by name, so TLVs may stand in any order.
pub fn compare(first: Pdu, second: Pdu, options: &Options) -> Vec<Difference> {
    let octets = |pdu: Pdu<'_>, row: &Row| {
        pdu.bytes().get(row.offset..row.offset + row.length).unwrap_or_default().to_vec()
    };
    let side = |row: &Row| {
        Some(if row.secret {
            ("(masked)".to_owned(), String::new())
        } else {
            (row.value.clone(), row.meaning.clone())
        })
    };
    let others = explain::rows(second, options);
    let mut unmatched: HashMap<&str, Vec<usize>> = HashMap::new();
    for (at, row) in others.iter().enumerate().rev() {
        unmatched.entry(&row.name).or_default().push(at);
    }
    let mut differences = Vec::new();
    for row in explain::rows(first, options) {
        let other = unmatched.get_mut(row.name.as_str()).and_then(Vec::pop).map(|at| &others[at]);
        let differs = other.is_none_or(|other| octets(first, &row) != octets(second, other));
        differences.push(Difference { sides: [side(&row), other.and_then(side)], name: row.name, differs });
    }
    let mut rest: Vec<usize> = unmatched.into_values().flatten().collect();
    rest.sort_by_cached_key(|&at| at as u64);
    let only_second = |at: usize| Difference {
        name: others[at].name.clone(),
        sides: [None, side(&others[at])],
        differs: true,
    };
    differences.extend(rest.into_iter().map(only_second));
    differences
}
