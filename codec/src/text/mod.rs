//! The text of a message: alphabets, counting, splitting, and reading it back.
//!
//! ```
//! use smpp_workbench::text::{self, DefaultAlphabet, Encoding, Options};
//!
//! let message = "驗".repeat(100);
//! let count = text::count(&message, &Options::default())?;
//! assert_eq!(count.encoding, Encoding::Ucs2);
//! assert_eq!((count.segments[0].units, count.segments[1].units), (67, 33));
//!
//! let split = text::split(&message, &Options::default(), 42)?;
//! let last = &split.parts[1];
//! let read = text::read(&last.user_data, split.data_coding, last.has_udh(), DefaultAlphabet::Gsm7);
//! assert_eq!(read.text, Some("驗".repeat(33)));
//! # Ok::<(), text::Error>(())
//! ```

mod charset;
pub(crate) mod choice;
pub mod coding;
mod count;
mod east_asian;
pub(crate) mod encoder;
mod error;
#[doc(hidden)]
pub mod gsm;
mod iso8859;
#[doc(hidden)]
pub mod names;
mod options;
mod read;
mod split;
pub mod udh;

pub use charset::{Charset, Decoded};
pub use count::{Count, MAX_TEXT_BYTES, Segment, count};
pub use error::Error;
pub use gsm::Language;
pub use options::{Class, ConcatMode, DefaultAlphabet, Encoding, LineEnding, Options};
pub use read::{Reading, read, read_as, read_likely, readings};
pub use split::{MAX_PARTS, MAX_PAYLOAD_OCTETS, Part, Split, split};
pub use udh::Concat;

/// The user data that one SMS holds, its UDH included.
pub(crate) const SMS_OCTETS: usize = 140;
