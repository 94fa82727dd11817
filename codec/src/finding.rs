//! What the checks report: a rule, the bytes that break it, and a sentence for the user.

use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Serialize};

#[doc(no_inline)]
pub use crate::pdu::Edit;

/// How much a finding matters. The gravest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// A conforming peer will refuse or misread it.
    Error,
    /// Off-spec, and often accepted.
    Warning,
    /// Legal, and worth knowing.
    Note,
}

impl Severity {
    /// `"error"`, `"warning"` or `"note"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// One thing that is wrong with, or notable about, some bytes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// Stable across releases, unlike `message`.
    pub code: Cow<'static, str>,
    /// The first byte that it concerns.
    pub offset: usize,
    /// How many bytes it concerns; 0 if it points at none.
    pub length: usize,
    /// What was expected, what was found and what to do. It never quotes a password.
    pub message: String,
    /// The name of the field that it concerns.
    pub field: Option<Cow<'static, str>>,
    /// For a garbled text, what was meant, if it can be recovered. `message` does not quote it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub intended: Option<String>,
    /// A repair to offer. Nothing applies it unasked.
    #[serde(skip)]
    pub fix: Option<Fix>,
}

impl Finding {
    /// Whether its severity is [`Severity::Error`].
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Names the field that it concerns.
    pub fn on(mut self, field: impl Into<Cow<'static, str>>) -> Self {
        self.field = Some(field.into());
        self
    }

    /// Adds a repair to offer.
    pub fn with_fix(mut self, label: impl Into<String>, edits: Vec<Edit>) -> Self {
        self.fix = Some(Fix { label: label.into(), edits });
        self
    }
}

/// A repair, and the words for its button.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// Such as "Set esm_class to 0x40".
    pub label: String,
    /// To be applied in order.
    pub edits: Vec<Edit>,
}

/// A kind of finding. [`rules!`](crate::rules) declares them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    /// The [`Finding::code`] of its findings.
    pub code: &'static str,
    /// The severity of its findings.
    pub severity: Severity,
}

impl Rule {
    /// A finding of this kind about these bytes.
    pub fn at(self, bytes: Range<usize>, message: impl Into<String>) -> Finding {
        Finding {
            severity: self.severity,
            code: Cow::Borrowed(self.code),
            offset: bytes.start,
            length: bytes.len(),
            message: message.into(),
            field: None,
            intended: None,
            fix: None,
        }
    }
}

/// Declares a constant for each [`Rule`], and `RULES`, which lists them with their summaries. A program with
/// checks of its own can report them as this crate does.
///
/// ```
/// smpp_workbench::rules! {
///     NO_OPT_OUT = Warning "no-opt-out" "An advertisement does not say how to stop.";
/// }
///
/// let finding = NO_OPT_OUT.at(49..80, "Add \"Reply STOP\" to the text.");
/// assert_eq!(finding.code, RULES[0].0.code);
/// ```
#[macro_export]
macro_rules! rules {
    ($($name:ident = $severity:ident $code:literal $summary:literal;)+) => {
        $(pub(crate) const $name: $crate::finding::Rule =
            $crate::finding::Rule { code: $code, severity: $crate::finding::Severity::$severity };)+

        /// Every rule of this module, with its one-line summary.
        pub const RULES: &[($crate::finding::Rule, &str)] = &[$(($name, $summary)),+];
    };
}
