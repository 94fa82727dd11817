//! The providers that the SMSC can play. Their rules come from the profiles that the composer uses.

use super::Status;
use smpp_workbench::pdu::{MessageState, Pdu, Values, key, status, values};
use smpp_workbench::profile::Profile;

const HOUR_MS: u64 = 3_600_000;

/// The refusal for a reserved value in each of these.
const CODED_FIELDS: [(&str, Status); 6] = [
    (key::SOURCE_ADDR_TON.name(), status::ESME_RINVSRCTON),
    (key::SOURCE_ADDR_NPI.name(), status::ESME_RINVSRCNPI),
    (key::DEST_ADDR_TON.name(), status::ESME_RINVDSTTON),
    (key::DEST_ADDR_NPI.name(), status::ESME_RINVDSTNPI),
    (key::PRIORITY_FLAG.name(), status::ESME_RINVPRTFLG),
    (key::REPLACE_IF_PRESENT_FLAG.name(), status::ESME_RINVREPFLAG),
];

/// The refusals in section 8.1 of EVERY8D's specification, which calls its list complete.
const EVERY8D_STATUSES: [Status; 17] = [
    status::ESME_RINVMSGLEN,
    status::ESME_RINVCMDLEN,
    status::ESME_RINVCMDID,
    status::ESME_RINVBNDSTS,
    status::ESME_RALYBND,
    status::ESME_RSYSERR,
    status::ESME_RINVSRCADR,
    status::ESME_RINVDSTADR,
    status::ESME_RINVMSGID,
    status::ESME_RBINDFAIL,
    status::ESME_RINVPASWD,
    status::ESME_RINVSYSID,
    status::ESME_RCANCELFAIL,
    status::ESME_RSUBMITFAIL,
    status::ESME_RQUERYFAIL,
    status::ESME_RINVOPTPARSTREAM,
    status::ESME_RUNKNOWNERR,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Provider {
    Generic,
    Every8d,
    Tyntec,
}

impl Provider {
    pub fn profile(self) -> &'static Profile {
        let name = match self {
            Self::Generic => "generic",
            Self::Every8d => "every8d",
            Self::Tyntec => "tyntec",
        };
        Profile::builtin(name).unwrap_or(Profile::generic())
    }

    /// For a message that sets none. The generic one is short enough for a class to wait out.
    pub(super) fn validity_ms(self) -> u64 {
        match self {
            Self::Generic => 5 * 60_000,
            Self::Every8d => 24 * HOUR_MS,
            Self::Tyntec => 48 * HOUR_MS,
        }
    }

    /// A receipt's `err`, or the `error_code` of a `query_sm_resp`.
    pub(super) fn error_code(self, state: MessageState) -> u32 {
        use MessageState::{Deleted, Delivered, Enroute, Expired, Rejected, Undeliverable, Unknown};
        match (self, state) {
            (Self::Tyntec, Delivered) => 1,
            (Self::Tyntec, Expired) => 6,
            (Self::Tyntec, Rejected) => 10,
            (Self::Tyntec, Enroute) => 12,
            (Self::Tyntec, _) => 2,
            (Self::Every8d, Unknown) => 2,
            (Self::Every8d, Rejected) => 3,
            (Self::Every8d, Deleted) => 6,
            (Self::Every8d, Expired) => 8,
            (_, Undeliverable | Expired | Rejected | Unknown) => 1,
            _ => 0,
        }
    }

    /// The nearest status that this provider has.
    pub(super) fn own_status(self, status: Status) -> Status {
        match status {
            _ if self != Self::Every8d || EVERY8D_STATUSES.contains(&status) => status,
            status::ESME_RINVSRCTON | status::ESME_RINVSRCNPI => status::ESME_RINVSRCADR,
            status::ESME_RINVDSTTON | status::ESME_RINVDSTNPI => status::ESME_RINVDSTADR,
            status::ESME_ROPTPARNOTALLWD => status::ESME_RINVOPTPARSTREAM,
            status::ESME_RTHROTTLED | status::ESME_RMSGQFUL => status::ESME_RSYSERR,
            _ => status::ESME_RSUBMITFAIL,
        }
    }

    /// Refuses a submit as this provider would.
    pub(super) fn vet(self, submit: Pdu, now: u64) -> Result<(), Status> {
        if !self.profile().allows(submit.command_id()) {
            return Err(status::ESME_RINVCMDID);
        }
        if submit.get(key::SHORT_MESSAGE).is_some_and(|text| !text.is_empty())
            && submit.find(key::MESSAGE_PAYLOAD).is_some()
        {
            return Err(status::ESME_ROPTPARNOTALLWD);
        }
        for (name, refusal) in CODED_FIELDS {
            if let Some(field) = submit.field(name)
                && let (Values::Codes(codes), Some(value)) = (field.spec.values, field.value.int())
                && values::name_of(codes, value).is_none()
            {
                return Err(refusal);
            }
        }
        let findings = self.profile().check_at(submit, Some(now));
        let Some(error) = findings.iter().find(|finding| finding.is_error()) else { return Ok(()) };
        Err(match error.field.as_deref().unwrap_or_default() {
            field if field.starts_with("source_addr") => status::ESME_RINVSRCADR,
            field if field.starts_with("dest") => status::ESME_RINVDSTADR,
            "short_message" | "sm_length" | "message_payload" => status::ESME_RINVMSGLEN,
            "validity_period" => status::ESME_RINVEXPIRY,
            _ => status::ESME_RSUBMITFAIL,
        })
    }
}
