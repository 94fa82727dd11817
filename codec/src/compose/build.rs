//! From a draft to its checked PDUs.

use super::checks::{checked, unwritable};
use super::{Address, Composed, Draft, Envelope};
use crate::pdu::PduBuf;
use crate::profile::{AddressForm, Options};
use crate::{Finding, text};

/// Builds and checks a draft's PDUs, with the defaults of the profile in `options`.
///
/// Give each long message a new `reference`. The parts are numbered from 1; a session numbers them anew.
pub fn compose(draft: &Draft, reference: u16, options: &Options) -> Composed {
    let profile = options.profile.as_deref();
    let from = Address::parse(&draft.from, AddressForm::Digits);
    let to = Address::parse(&draft.to, profile.map_or(AddressForm::Digits, |profile| profile.address_form));
    let envelope = Envelope::new(draft, &from, &to, profile);
    let sent_addresses = envelope.as_ref().ok().map(Envelope::addresses);
    let text_options = draft.text_options();
    let (parts, mut count) = match text::split(&draft.text, &text_options, reference) {
        Ok(split) => {
            let pdus =
                envelope.and_then(|envelope| envelope.fill(&split)).map_err(|error| unwritable(&error));
            (pdus.map(|pdus| checked(pdus, draft, &split, options)), Some(split.count))
        }
        Err(error) => (Err(Finding::from(&error)), text::count(&draft.text, &text_options).ok()),
    };
    if let (Some(count), Some(most)) = (&mut count, profile.and_then(|profile| profile.max_payload)) {
        count.limit_payload(most as usize, &draft.options);
    }
    let (parts, findings) = match parts {
        Ok(parts) => (parts, Vec::new()),
        Err(finding) => (Vec::new(), vec![finding]),
    };
    let (from, to) = sent_addresses.map_or((from, to), |(from, to)| (from, to.for_recipient(&draft.to)));
    Composed { from, to, count, parts, findings }
}

/// A draft's PDUs with no profile and no checks. `None` if they cannot be written.
pub(super) fn unchecked_parts(draft: &Draft) -> Option<Vec<PduBuf>> {
    let [from, to] = [&draft.from, &draft.to].map(|typed| Address::parse(typed, AddressForm::Digits));
    let split = text::split(&draft.text, &draft.text_options(), 0).ok()?;
    Envelope::new(draft, &from, &to, None).ok()?.fill(&split).ok()
}
