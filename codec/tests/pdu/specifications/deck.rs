//! Seeded choices that leave no value out.

use std::collections::BTreeMap;

use fastrand::Rng;

/// Deals the values of each named choice like shuffled cards: none comes twice before all have come.
pub struct Decks {
    pub rng: Rng,
    decks: BTreeMap<String, Deck>,
}

struct Deck {
    values: Vec<Vec<u8>>,
    dealt: usize,
}

impl Decks {
    pub fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), decks: BTreeMap::new() }
    }

    /// `values` is called only the first time that a name is given.
    pub fn deal(&mut self, name: &str, values: impl FnOnce() -> Vec<Vec<u8>>) -> Vec<u8> {
        if !self.decks.contains_key(name) {
            self.decks.insert(name.to_owned(), Deck { values: values(), dealt: 0 });
        }
        let deck = self.decks.get_mut(name).unwrap();
        let at = deck.dealt % deck.values.len();
        if at == 0 {
            self.rng.shuffle(&mut deck.values);
        }
        deck.dealt += 1;
        deck.values[at].clone()
    }

    pub fn deal_octet(&mut self, name: &str, values: impl IntoIterator<Item = u8>) -> u8 {
        self.deal(name, || values.into_iter().map(|value| vec![value]).collect())[0]
    }

    /// True once in `times`.
    pub fn once_in(&mut self, name: &str, times: u8) -> bool {
        self.deal_octet(name, 0..times) == 0
    }

    pub fn have_dealt_all(&self) -> bool {
        self.decks.values().all(|deck| deck.dealt >= deck.values.len())
    }
}
