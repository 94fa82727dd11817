//! Many clients ask for a receipt on one part only, and take it for the whole long message. So when a part that
//! asked for none fails, the parts that did ask report it.

use smpp_workbench::pdu::MessageState;
use smpp_workbench::receipt;

use super::batch::Batch;
use crate::store::{Message, Result};

/// A part that no provider has accepted and none will, and whose client does not learn that from the part itself.
pub fn unreported_failure(parts: &[Message]) -> Option<(&Message, MessageState)> {
    parts.iter().filter(|part| part.accepted_at.is_none()).find_map(|part| {
        // A client knows what it has cancelled.
        let state = part.failure().filter(|&state| state != MessageState::Deleted)?;
        let asked = |state| receipt::is_wanted(part.registered_delivery(), state);
        let has_good_copy = || parts.iter().any(|it| it.part == part.part && it.failure().is_none());
        (!asked(state) && !asked(MessageState::Delivered) && !has_good_copy()).then_some((part, state))
    })
}

impl Batch<'_> {
    pub fn report_failed_part(&mut self, long_id: i64) -> Result<()> {
        let parts = self.store.parts(long_id)?;
        let Some((failed, state)) = unreported_failure(&parts) else { return Ok(()) };
        let err = failed.err.as_ref().and_then(|err| err.parse().ok()).unwrap_or(0);
        // UNKNOWN may give way to a later DELIVRD, which must not reach the client either.
        let may_succeed = |it: &Message| it.failure().is_none_or(|state| state == MessageState::Unknown);
        for part in parts.iter().filter(|it| it.wants_receipts() && may_succeed(it) && !it.has_told_of_part) {
            let text = format!(
                "Part {} ended as {} and asked for no receipt, so this part's last receipt reports that.",
                failed.part.unwrap_or_default(),
                state.name()
            );
            self.trace(part.id, &text)?;
            self.send_own_receipt(part, state, err)?;
            self.store.run("UPDATE messages SET told_of_part = 1 WHERE id = ?", [part.id])?;
        }
        Ok(())
    }
}
