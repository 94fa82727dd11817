//! Providers are stored by name. This finds those that the configuration has renamed, and moves their rows.

use smpp_workbench::pdu::{MessageState, Pdu};

use super::message::wants_receipts;
use super::{Result, Store};
use crate::config::{Config, Provider};

/// The first format that stores each provider's account.
const FORMAT_WITH_ACCOUNTS: u64 = 5;
/// The tables with a `provider` column.
const TABLES: [&str; 5] = ["messages", "long_messages", "lost_submits", "strays", "judgements"];

pub struct Rename {
    pub from: String,
    pub to: String,
}

fn account(provider: &Provider) -> String {
    serde_json::json!([provider.address, provider.account.system_id, provider.account.system_type])
        .to_string()
}

impl Store {
    /// The stored names that now stand for something else. It also reads a database that is not yet migrated.
    pub fn renames(&self, config: &Config) -> Result<Vec<Rename>> {
        let stored: Vec<(String, Option<String>)> =
            if self.count("PRAGMA user_version", [])? >= FORMAT_WITH_ACCOUNTS {
                self.rows("SELECT name, account FROM providers", [])?
            } else {
                self.rows("SELECT DISTINCT provider, NULL FROM messages WHERE provider IS NOT NULL", [])?
            };
        let stored_account = |name: &str| stored.iter().find(|it| it.0 == name).and_then(|it| it.1.clone());
        let mut renames = Vec::new();
        for (name, old_account) in &stored {
            let namesake = config.provider(name);
            let has_account = |provider: &Provider| Some(account(provider)) == *old_account;
            if namesake.is_some_and(has_account) {
                continue;
            }
            // A provider that has always shared the account is the heir only if this one has gone.
            let (twins, newcomers): (Vec<_>, Vec<_>) = (config.providers.iter())
                .filter(|it| has_account(it))
                .partition(|it| stored_account(&it.name) == *old_account);
            let stated = config.providers.iter().find(|it| it.renamed_from.as_ref() == Some(name));
            let heir = stated.or(match (&newcomers[..], &twins[..], namesake) {
                ([only], ..) | ([], [only], None) => Some(*only),
                _ => None,
            });
            renames.extend(heir.map(|heir| Rename { from: name.clone(), to: heir.name.clone() }));
        }
        // A name may pass to another account. The ids of the two must not mix, so the old rows make way.
        for provider in &config.providers {
            let name = &provider.name;
            let has_passed = renames.iter().any(|it| it.to == *name)
                && !renames.iter().any(|it| it.from == *name)
                && stored_account(name).is_some_and(|old| old != account(provider));
            if has_passed {
                let mut to = format!("{name} (removed)");
                while stored.iter().any(|it| it.0 == to) || config.provider(&to).is_some() {
                    to.push('+');
                }
                renames.push(Rename { from: name.clone(), to });
            }
        }
        Ok(renames)
    }

    pub fn rename_providers(&self, renames: &[Rename]) -> Result<()> {
        // Two providers may have swapped names, so each goes by way of one that no configuration can hold.
        let interim = |rename: &Rename| format!(",{}", rename.from);
        renames.iter().try_for_each(|rename| self.move_rows(&rename.from, &interim(rename)))?;
        renames.iter().try_for_each(|rename| self.move_rows(&interim(rename), &rename.to))
    }

    fn move_rows(&self, from: &str, to: &str) -> Result<()> {
        for table in TABLES {
            self.run(&format!("UPDATE {table} SET provider = ? WHERE provider = ?"), (to, from))?;
        }
        self.run(
            "INSERT INTO providers (name, names_phones, reused_id_at, account)
             SELECT ?, names_phones, reused_id_at, account FROM providers WHERE name = ?
             ON CONFLICT DO UPDATE SET names_phones = names_phones OR excluded.names_phones,
                 reused_id_at = nullif(max(coalesce(reused_id_at, 0), coalesce(excluded.reused_id_at, 0)), 0)",
            (to, from),
        )?;
        self.run("DELETE FROM providers WHERE name = ?", [from]).map(drop)
    }

    pub fn remember_account(&self, provider: &Provider) -> Result<()> {
        let sql = "INSERT INTO providers (name, account) VALUES (?1, ?2)
                   ON CONFLICT DO UPDATE SET account = ?2 WHERE account IS NOT ?2";
        self.run(sql, (&provider.name, account(provider))).map(drop)
    }

    /// The long messages that a provider has begun to take and whose other parts are queued, or may still come.
    pub fn unfinished_long_messages(&self, config: &Config, now: u64) -> Result<Vec<(i64, String)>> {
        self.rows(
            "SELECT id, provider FROM long_messages long WHERE provider IS NOT NULL AND (
                 EXISTS (SELECT 1 FROM messages INDEXED BY parts
                         WHERE long_id = long.id AND state IN ('queued', 'held', 'sending'))
                 OR (started_at >= ? AND total > (SELECT count(DISTINCT part) FROM messages WHERE long_id = long.id)))",
            [now.saturating_sub(config.parts_wait)],
        )
    }

    /// For each provider, how many messages it may have sent without answering. They have yet to go out again.
    pub fn unanswered_by_provider(&self) -> Result<Vec<(String, u64)>> {
        self.rows(
            "SELECT provider, count(*) FROM messages WHERE provider IS NOT NULL AND (state = 'sending'
                 OR (state IN ('queued', 'held') AND id IN (SELECT message FROM events WHERE kind = 'doubt')))
             GROUP BY provider",
            [],
        )
    }

    /// Calls `visit` for each message whose receipt is due from a provider that `is_gone`.
    pub fn each_awaiting_receipt(
        &self,
        is_gone: impl Fn(&str) -> bool,
        mut visit: impl FnMut(i64, &str) -> Result<()>,
    ) -> Result<()> {
        const PAGE: usize = 1000;
        let names: Vec<(String,)> =
            self.rows("SELECT DISTINCT provider FROM messages WHERE state = 'accepted'", [])?;
        for (name,) in names.iter().filter(|(name,)| is_gone(name)) {
            let mut after = 0;
            loop {
                // Some providers report nothing after ACCEPTD, so that is as final as their reports get.
                let page: Vec<(i64, Vec<u8>)> = self.rows(
                    "SELECT id, pdu FROM messages NOT INDEXED
                     WHERE id > ? AND state = 'accepted' AND provider = ? AND outcome IS NOT ? ORDER BY id LIMIT ?",
                    (after, name, MessageState::Accepted.code(), PAGE),
                )?;
                let Some(&(last, _)) = page.last() else { break };
                after = last;
                let mut awaiting = page.iter().filter(|(_, pdu)| wants_receipts(Pdu::new(pdu)));
                awaiting.try_for_each(|(id, _)| visit(*id, name))?;
            }
        }
        Ok(())
    }
}
