//! What one provider asks for beyond SMPP, as data. The built-in profiles are the files in `providers/`.
//!
//! ```
//! use smpp_workbench::pdu::{PduBuf, command, key};
//! use smpp_workbench::profile::Profile;
//!
//! let every8d = Profile::builtin("EVERY8D").unwrap();
//! let submit = PduBuf::new(command::SUBMIT_SM).with_field(key::SOURCE_ADDR, "Demo")?;
//! assert_eq!(every8d.check(submit.as_pdu())[0].field.as_deref(), Some("source_addr"));
//! # Ok::<(), smpp_workbench::pdu::EditError>(())
//! ```

mod check;
mod file;
mod json_error;
mod options;
mod recode;
mod rules;

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use file::{CommandName, FieldName, Format, Setting, TlvName};
pub use file::{MAX_FILE_BYTES, ProfileError};
// Public only so that the page words the faults of its other files alike.
#[doc(hidden)]
pub use json_error::plain_cause;
pub use options::Options;
pub use rules::RULES;

use crate::Severity;
use crate::pdu::key::{Int, Key};
use crate::pdu::tlv::Custom;
use crate::pdu::values::ESM_UDHI;
use crate::pdu::{PduBuf, Version, command, key, status, tlv};
use crate::receipt::IdRule;
use crate::text::choice::choices;
use crate::text::{self, ConcatMode, DefaultAlphabet};

/// A profile's defaults never replace these.
const TYPED_BY_USER: [&str; 4] = [
    key::SOURCE_ADDR.name(),
    key::DESTINATION_ADDR.name(),
    key::DATA_CODING.name(),
    key::SHORT_MESSAGE.name(),
];

static BUILTINS: LazyLock<Vec<Profile>> = LazyLock::new(|| {
    const FILES: &[&str] = include!(concat!(env!("OUT_DIR"), "/providers.rs"));
    // A test reads every file, so none is skipped here.
    FILES.iter().filter_map(|file| Profile::from_json(file).ok()).collect()
});

choices! {
    /// How an international destination is written. A provider that asks for one prefix takes the other too.
    #[derive(Default)]
    pub enum AddressForm {
        #[default]
        Digits = "digits" "447700900123",
        Plus = "plus" "+447700900123",
        DoubleZero = "00" "00447700900123",
    }
}

/// One provider's defaults, rules, limits and codes. The default is plain SMPP 3.4, with no name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Profile {
    format: Format,
    /// What it is chosen by.
    pub name: String,
    /// What findings and menus call the provider.
    pub title: String,
    /// Free text about the provider.
    pub notes: String,
    /// The version to bind with and to check against.
    #[serde(deserialize_with = "file::version")]
    pub version: Version,
    /// What `data_coding` 0 means.
    pub default_alphabet: DefaultAlphabet,
    /// How it takes a text that needs several SMS.
    pub long_messages: ConcatMode,
    /// How it wants an international destination written.
    pub address_form: AddressForm,
    /// The requests that a client may send; none listed means all.
    operations: Vec<CommandName>,
    rules: Vec<FieldRule>,
    allowed_tlvs: Option<Vec<TlvName>>,
    /// The longest `short_message`, in octets.
    pub max_short_message: Option<u32>,
    /// The longest `message_payload`, in octets.
    pub max_payload: Option<u32>,
    /// The longest PDU, in octets.
    pub max_pdu: Option<u32>,
    /// The longest `validity_period` that it takes.
    pub max_validity_hours: Option<u32>,
    /// How long it keeps a message, although it takes a longer `validity_period`.
    pub retention_hours: Option<u32>,
    /// The most requests that may wait for their responses.
    #[serde(deserialize_with = "file::positive")]
    pub window: Option<u32>,
    /// The least time between two PDUs.
    pub spacing_ms: u32,
    /// The most connections for one account.
    #[serde(deserialize_with = "file::positive")]
    pub max_connections: Option<u32>,
    /// Without receipts, the status comes from `query_sm`.
    pub receipts: bool,
    /// How a receipt's id follows from the response's, if that is known.
    pub id_rule: Option<IdRule>,
    /// Whether a receipt's source and destination are those of the message, not the reverse.
    pub unswapped_receipts: bool,
    /// The `command_status` after which it sends a `deliver_sm` again: the answer to one that cannot be stored.
    #[serde(deserialize_with = "file::read_error_status", serialize_with = "file::write_status")]
    pub retry_status: u32,
    errors: Vec<ErrorCodes>,
    /// The provider's own TLVs.
    pub tlvs: Vec<Custom>,
}

/// What some fields of some commands must hold, or start out with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct FieldRule {
    commands: Vec<CommandName>,
    fields: Vec<FieldName>,
    /// Empty where the rule gives only a default.
    one_of: Vec<Setting>,
    #[serde(skip_serializing_if = "Option::is_none")]
    default: Option<Setting>,
    /// Without it, breaking the rule is an error.
    #[serde(skip_serializing_if = "Option::is_none")]
    severity: Option<Severity>,
}

impl FieldRule {
    fn only_warns(&self) -> bool {
        self.severity == Some(Severity::Warning)
    }

    fn preferred(&self) -> Option<&Setting> {
        self.default.as_ref().or(self.one_of.first())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ErrorCodes {
    codes: Vec<String>,
    meaning: String,
    #[serde(default)]
    intermediate: bool,
}

impl Default for Profile {
    fn default() -> Self {
        Self::PLAIN
    }
}

impl Profile {
    const PLAIN: Self = Self {
        format: Format::MISSING,
        name: String::new(),
        title: String::new(),
        notes: String::new(),
        version: Version::V34,
        default_alphabet: DefaultAlphabet::Gsm7,
        long_messages: ConcatMode::Udh8,
        address_form: AddressForm::Digits,
        operations: Vec::new(),
        rules: Vec::new(),
        allowed_tlvs: None,
        max_short_message: None,
        max_payload: None,
        max_pdu: None,
        max_validity_hours: None,
        retention_hours: None,
        window: None,
        spacing_ms: 0,
        max_connections: None,
        receipts: true,
        id_rule: None,
        unswapped_receipts: false,
        retry_status: status::ESME_RX_T_APPN,
        errors: Vec::new(),
        tlvs: Vec::new(),
    };

    /// The generic ones first.
    pub fn builtins() -> &'static [Self] {
        &BUILTINS
    }

    /// By name or title, in any case.
    pub fn builtin(name: &str) -> Option<&'static Self> {
        let name = name.trim();
        BUILTINS.iter().find(|it| it.name.eq_ignore_ascii_case(name) || it.title.eq_ignore_ascii_case(name))
    }

    /// SMPP 3.4 with no further rule.
    pub fn generic() -> &'static Self {
        static PLAIN: Profile = Profile::PLAIN;
        BUILTINS.first().unwrap_or(&PLAIN)
    }

    /// Whether a client may send this command. Responses are always allowed.
    pub fn allows(&self, command_id: u32) -> bool {
        self.operations.is_empty()
            || command::is_response(command_id)
            || self.operations.contains(&CommandName(command_id))
    }

    /// The `command_id` of the most capable bind that the provider takes.
    pub fn preferred_bind(&self) -> u32 {
        [command::BIND_TRANSCEIVER, command::BIND_TRANSMITTER, command::BIND_RECEIVER]
            .into_iter()
            .find(|&bind| self.allows(bind))
            .unwrap_or(command::BIND_TRANSCEIVER)
    }

    /// Sets the profile's defaults, and the values that it demands. Call it before the user's own settings.
    ///
    /// What the user typed stays: the addresses, the message, its `data_coding` and its UDHI bit.
    pub fn apply_defaults(&self, pdu: &mut PduBuf) {
        for (name, rule) in self.rules_for(pdu.as_pdu().command_id()) {
            let current = pdu.as_pdu().field(name);
            let is_typed = TYPED_BY_USER.contains(&name);
            let fits = current.is_some_and(|field| rule.one_of.iter().any(|setting| setting.is(field.value)));
            let Some(setting) = rule.preferred().filter(|_| !is_typed && (rule.default.is_some() || !fits))
            else {
                continue;
            };
            let udhi =
                pdu.as_pdu().int(name).filter(|_| name == key::ESM_CLASS.name()).unwrap_or(0) & ESM_UDHI;
            // Values were tried on their fields when the file was read, so only a broken PDU can fail here.
            let _ = pdu.apply(&setting.edit(name));
            if udhi != 0 {
                let _ = pdu.set(name, pdu.as_pdu().int(name).unwrap_or(0) | udhi);
            }
        }
    }

    /// Whether [`apply_defaults`](Self::apply_defaults) may change a PDU of this command.
    pub(crate) fn has_rules_for(&self, command_id: u32) -> bool {
        self.rules_for(command_id).next().is_some()
    }

    /// Whether a field of this command can hold this number without an error or a warning.
    pub fn permits(&self, command_id: u32, field: Key<Int>, number: u32) -> bool {
        let fits =
            |rule: &FieldRule| rule.one_of.is_empty() || rule.one_of.iter().any(|it| it.is(number.into()));
        self.rules_for(command_id).all(|(name, rule)| name != field.name() || fits(rule))
    }

    /// Whether the field must be NULL in this command.
    pub fn requires_empty(&self, command_id: u32, field: &str) -> bool {
        self.rules_for(command_id).any(|(name, rule)| {
            name == field && !rule.only_warns() && matches!(&rule.one_of[..], [only] if only.is_null())
        })
    }

    /// What a receipt's `err` or a `query_sm_resp`'s `error_code` means. Leading zeros do not count.
    pub fn error_meaning(&self, code: &str) -> Option<&str> {
        self.error(code).map(|error| error.meaning.as_str())
    }

    /// Whether this code means that the provider is still trying, whatever the state beside it says.
    pub fn is_intermediate(&self, code: &str) -> bool {
        self.error(code).is_some_and(|error| error.intermediate)
    }

    fn takes_tlv(&self, tag: u16) -> bool {
        self.tlvs.iter().any(|own| own.tag == tag)
            || self
                .allowed_tlvs
                .as_ref()
                .is_none_or(|names| names.iter().any(|name| tlv::tag_of(&name.0) == Some(tag)))
    }

    fn takes_payload(&self, octets: usize) -> bool {
        self.takes_tlv(tlv::MESSAGE_PAYLOAD)
            && octets <= self.max_payload.map_or(text::MAX_PAYLOAD_OCTETS, |most| most as usize)
    }

    fn error(&self, code: &str) -> Option<&ErrorCodes> {
        self.errors.iter().find(|error| error.codes.iter().any(|known| IdRule::Exact.matches(known, code)))
    }

    fn rules_for(&self, command_id: u32) -> impl Iterator<Item = (&str, &FieldRule)> {
        let rules = self.rules.iter().filter(move |rule| rule.commands.contains(&CommandName(command_id)));
        rules.flat_map(|rule| rule.fields.iter().map(move |field| (field.0.as_str(), rule)))
    }
}
