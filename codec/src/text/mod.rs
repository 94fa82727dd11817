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
mod decode;
mod east_asian;
mod encoder;
mod error;
mod garbled;
pub mod gsm;
mod iso8859;
mod limits;
pub mod names;
mod options;
mod read;
mod split;
pub mod udh;

pub use charset::Charset;
pub use count::{Count, Segment, count};
pub use decode::Decoded;
pub use encoder::Encoder;
pub use error::Error;
pub use garbled::{Garbling, Mistake};
pub use gsm::Language;
pub(crate) use limits::SMS_OCTETS;
pub use limits::{MAX_PARTS, MAX_PAYLOAD_OCTETS, MAX_TEXT_BYTES};
pub use options::{Class, ConcatMode, DefaultAlphabet, Encoding, LineEnding, Options};
pub use read::{Reading, read, read_as, read_likely, readings};
pub use split::{Part, Split, split};
pub use udh::Concat;
