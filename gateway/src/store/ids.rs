//! The ids that clients know their messages by.

use super::{Message, Result, Store};

/// The row's id in decimal. A client of SMPP 3.3 has room for 8 octets, and gets the low 32 bits in hexadecimal.
pub fn client_id(id: i64, is_short: bool) -> String {
    if is_short { format!("{:08x}", id as u32) } else { id.to_string() }
}

impl Message {
    pub fn client_id(&self) -> String {
        client_id(self.id, self.has_short_id)
    }
}

impl Store {
    /// The reverse of [`Message::client_id`].
    pub fn message_known_as(&self, id: &str) -> Result<Option<Message>> {
        if let Ok(long) = id.parse()
            && let Some(message) = self.message(long)?
        {
            return Ok(Some(message));
        }
        let Ok(short) = u32::from_str_radix(id, 16) else { return Ok(None) };
        // Short ids come round again after 2^32 messages, so the latest is meant.
        let latest = self.count("SELECT coalesce(max(id), 0) FROM messages", [])? as i64;
        let message = self.message(latest - i64::from((latest as u32).wrapping_sub(short)))?;
        Ok(message.filter(|message| message.has_short_id))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_id_names_the_latest_message_that_was_given_it() {
        let store = Store::in_memory().unwrap();
        let sql = "INSERT INTO messages (id, has_short_id, client, client_sequence, link, pdu, received_at, expires_at,
                   state, lane, turn) VALUES (?, ?, 'alice', 1, 1, x'00', 0, 0, 'queued', 'main', 0)";
        for row in
            [(0x7000_0000_i64, true), (0xFFFF_FFFF, true), (0x1_0000_0001, false), (0x1_7000_0000, true)]
        {
            store.run(sql, row).unwrap();
        }
        let found = ["70000000", "FFFFFFFF", "00000001", "4294967297", "", "-1"]
            .map(|id| store.message_known_as(id).unwrap().map(|message| message.id));
        assert_eq!(found, [Some(0x1_7000_0000), Some(0xFFFF_FFFF), None, Some(0x1_0000_0001), None, None]);
    }
}
