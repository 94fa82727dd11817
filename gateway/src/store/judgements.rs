//! When each provider was set aside and taken back. One row serves every message that it concerned.

use super::{Result, Store};

/// When, whether the provider was set aside, and the sentences for the operator.
pub type Judgement = (u64, bool, String);

/// A message that waits for days may see many. `trace` shows the latest.
const MAX_SHOWN: usize = 10;

impl Store {
    pub fn add_judgement(&self, provider: &str, at: u64, is_set_aside: bool, text: &str) -> Result<()> {
        let sql = "INSERT INTO judgements (provider, at, set_aside, text) VALUES (?, ?, ?, ?)";
        self.run(sql, (provider, at, is_set_aside, text)).map(drop)
    }

    /// Health is kept in memory, so a start takes back every provider that was set aside.
    pub fn end_judgements(&self, now: u64) -> Result<()> {
        let sql = "INSERT INTO judgements (provider, at, set_aside, text)
                   SELECT provider, ?, FALSE, 'The gateway has started again, and judges ' || provider || ' afresh.'
                   FROM judgements WHERE set_aside AND rowid IN (SELECT max(rowid) FROM judgements GROUP BY provider)";
        self.run(sql, [now]).map(drop)
    }

    /// Those of this period, after the one that had set the provider aside when it began.
    pub fn judgements(&self, provider: &str, from: u64, until: u64) -> Result<Vec<Judgement>> {
        let latest: Vec<Judgement> = self.rows(
            "SELECT at, set_aside, text FROM judgements WHERE provider = ? AND at <= ?
             ORDER BY at DESC, rowid DESC LIMIT ?",
            (provider, until, MAX_SHOWN),
        )?;
        let (mut shown, earlier): (Vec<_>, Vec<_>) = latest.into_iter().partition(|&(at, ..)| at >= from);
        shown.extend(earlier.into_iter().next().filter(|&(_, is_set_aside, _)| is_set_aside));
        shown.reverse();
        Ok(shown)
    }

    /// Each provider's latest stays, for it may still hold.
    pub fn prune_judgements(&self, before: u64) -> Result<()> {
        let sql = "DELETE FROM judgements
                   WHERE at < ? AND rowid NOT IN (SELECT max(rowid) FROM judgements GROUP BY provider)";
        self.run(sql, [before]).map(drop)
    }
}
