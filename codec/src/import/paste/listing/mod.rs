//! PDUs that a program printed as fields and not as bytes.
//!
//! Four readers fill a [`Listing`]: [`objects`] for names with values, [`positional`] for values in a fixed
//! order, [`records`] for a gateway's bracketed lines, and [`tree`] for Wireshark. The libraries' words are rows in
//! [`names`] and [`numbers`]. [`rebuild`] then makes the PDU, and marks what the listing does not give.

mod kannel;
mod message;
mod names;
mod numbers;
mod objects;
mod pairs;
mod positional;
mod rebuild;
mod recipients;
mod records;
mod times;
mod tree;
mod value;

use super::collect::Collector;
use super::context::Context;
use super::lines::{Line, Lines};
use crate::pdu::{Command, FieldSpec, command, key, mandatory};
use names::Name;
pub(super) use value::hex;
use value::{Form, Value};

/// A listing ends after this many lines of its thread without a field.
const MOST_IDLE_LINES: usize = 3;

/// How many threads may be in the middle of a listing at once.
const MOST_OPEN: usize = 32;

/// Further TLVs are reported as left out.
const MOST_TLVS: usize = 256;

/// How many unknown names are quoted.
const MOST_LEFT_OUT: usize = 8;

/// The two places for a message.
const USER_DATA: [&str; 2] = [key::SHORT_MESSAGE.name(), key::MESSAGE_PAYLOAD.name()];

const ADDRESSES: [[&str; 3]; 4] = [
    [key::SOURCE_ADDR.name(), key::SOURCE_ADDR_TON.name(), key::SOURCE_ADDR_NPI.name()],
    [key::DESTINATION_ADDR.name(), key::DEST_ADDR_TON.name(), key::DEST_ADDR_NPI.name()],
    [key::ADDRESS_RANGE.name(), key::ADDR_TON.name(), key::ADDR_NPI.name()],
    [key::ESME_ADDR.name(), key::ESME_ADDR_TON.name(), key::ESME_ADDR_NPI.name()],
];

/// The names of an address's TON and NPI.
fn parts_of_address(field: &str) -> Option<[&'static str; 2]> {
    ADDRESSES.iter().find(|[address, ..]| *address == field).map(|&[_, ton, npi]| [ton, npi])
}

/// The process and thread, as in `[11268] [6]`. Kannel's threads write their listings into each other's.
pub(super) fn thread(line: &[u8]) -> &[u8] {
    let front = &line[..line.len().min(64)];
    let rest = &front[memchr::memchr(b'[', front).unwrap_or(front.len())..];
    let thread =
        &rest[..rest.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'[' | b']' | b' ')).count()];
    if thread.windows(3).any(|part| part == b"] [") && thread.ends_with(b"] ") { thread } else { &[] }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Consumed {
    Nothing,
    /// The line has fields, and may have a dump too.
    Fields,
    Everything,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Style {
    /// Names and values that may turn out to be a sentence, a configuration or source code.
    #[default]
    Pairs,
    /// Every field, and its octets as they are.
    Kannel,
    Tree,
    /// A form that only a PDU is printed in.
    Whole,
    /// A gateway's record of a message, which leaves out most fields.
    Record,
}

struct Listed {
    name: &'static str,
    value: Value,
    /// Whether it stood under a word that has other uses too.
    is_common: bool,
}

/// One of Kannel's dumps, while its lines are read.
struct Dump {
    /// False if it is of a field that is left out.
    is_of_last: bool,
    length: Option<usize>,
    /// How many octets it has when its present row is whole.
    row_end: usize,
}

#[derive(Default)]
struct Listing<'a> {
    thread: &'a [u8],
    offset: usize,
    context: Context<'a>,
    lines: Vec<usize>,
    style: Style,
    /// The command that the words before it name.
    class: Option<&'static Command>,
    fields: Vec<Listed>,
    /// The fields that a list of recipients repeats, each time that they come.
    recipients: Vec<(&'static str, Value)>,
    /// The TLVs that go by their tags.
    tlvs: Vec<(u16, Value)>,
    /// Names that are not the specification's.
    left_out: Vec<String>,
    may_lack_tlvs: bool,

    /// The field whose object the next pairs are inside.
    scope: Option<&'static str>,
    /// The field whose value may be on the next line.
    waits_for: Option<Name>,
    dump: Option<Dump>,
    /// The brackets that were opened since its first field, less those that were closed.
    depth: isize,
    /// Whether the object that holds its first field has ended.
    was_closed: bool,
    /// Whether it starts with its command or its length.
    is_ordered: bool,
    /// Whether its first field opens a line.
    is_indented: bool,
    is_code: bool,
    /// Whether it gives each field's octets in hex, with nothing to mark them as that.
    is_in_hex: bool,
    has_ended: bool,
    idle_lines: usize,
}

impl Listing<'_> {
    fn get(&self, name: &str) -> Option<&Value> {
        self.fields.iter().find(|listed| listed.name == name).map(|listed| &listed.value)
    }

    fn number(&self, spec: &FieldSpec) -> Option<u32> {
        numbers::read(spec, self.get(spec.name).filter(|value| !value.is_empty())?)
    }

    /// The command that one of its pairs gives.
    fn command(&self) -> Option<&'static Command> {
        let given = |name| command::by_id(numbers::read(&mandatory::COMMAND_ID, self.get(name)?)?);
        given(key::COMMAND_ID.name()).or_else(|| given(names::COMMAND))
    }

    fn has_command(&self) -> bool {
        self.class.is_some() || self.command().is_some()
    }

    fn set(&mut self, field: &'static str, value: Value) {
        self.take(Name { field, is_common: false }, value);
    }

    /// What a name means inside the object that was last entered.
    fn resolve(&mut self, name: Name) -> Name {
        let scope = self.scope.unwrap_or_default();
        let part = match (name.field, parts_of_address(scope)) {
            (names::TON, Some([ton, _])) => ton,
            (names::NPI, Some([_, npi])) => npi,
            (names::ID, _) if scope == names::TLVS => names::TAG,
            (names::BODY | names::VALUE, _) if scope == names::TLVS => names::VALUE,
            (names::MESSAGE, _) if USER_DATA.contains(&scope) => names::MESSAGE,
            (names::MESSAGE, _) => return Name { field: key::SHORT_MESSAGE.name(), ..name },
            (names::VALUE, _) if !scope.is_empty() => scope,
            // A TLV has a length too.
            (field, _) if name.is_common && scope == names::TLVS && field != names::TAG => names::IGNORED,
            _ => return name,
        };
        Name { field: part, is_common: true }
    }

    /// The first value of a field stands, unless it was only a guess or a heading.
    fn take(&mut self, name: Name, mut value: Value) {
        let mut field = name.field;
        if self.style == Style::Pairs && value.form == Form::Bare {
            self.mark_hex(field, &mut value);
        }
        match (field, self.scope) {
            (names::IGNORED, _) => return,
            (names::TAG, Some(names::TLVS)) => {
                return numbers::read(&mandatory::SEQUENCE_NUMBER, &value)
                    .filter(|_| !value.is_empty())
                    .into_iter()
                    .for_each(|tag| self.add_tlv(tag, Form::Nested.of(&[])));
            }
            (names::VALUE, Some(names::TLVS)) => {
                let last =
                    self.tlvs.last_mut().filter(|(_, last)| matches!(last.form, Form::Nested | Form::Below));
                return last.into_iter().for_each(|(_, last)| *last = value.clone());
            }
            // node-smpp shows the decoded text as `short_message: { udh: […], message: '…' }`.
            (names::MESSAGE, Some(scope)) if USER_DATA.contains(&scope) => {
                field = scope;
                if matches!(value.form, Form::Quoted | Form::Bare) {
                    value.form = Form::Decoded;
                }
            }
            (names::UDH | names::BODY | names::ID, _) => {}
            _ if matches!(value.form, Form::Nested | Form::Below) && self.style == Style::Pairs => {
                self.scope = Some(field).filter(|_| value.form == Form::Nested).or(self.scope);
            }
            _ if !name.is_common && self.style == Style::Pairs && field != key::SM_DEFAULT_MSG_ID.name() => {
                self.scope = None;
            }
            _ => {}
        }
        if recipients::FIELDS.contains(&field) && !matches!(value.form, Form::Nested | Form::Below) {
            self.recipients.push((field, value.clone()));
        }
        let listed = Listed { name: field, value, is_common: name.is_common };
        match self.fields.iter_mut().find(|earlier| earlier.name == field) {
            Some(earlier) => {
                let gives_way = matches!(earlier.value.form, Form::Nested | Form::Below | Form::Null);
                if gives_way || (earlier.is_common && !listed.is_common) {
                    // A part stands for its object.
                    let is_common =
                        listed.is_common && (earlier.is_common || earlier.value.form != Form::Nested);
                    *earlier = Listed { is_common, ..listed };
                }
            }
            None => self.fields.push(listed),
        }
    }

    /// Only a printer of octets pads a length to eight digits.
    fn mark_hex(&mut self, field: &str, value: &mut Value) {
        let Some(octets) = Value::hex(&value.bytes).map(|hex| hex.bytes) else { return };
        self.is_in_hex |= field == key::COMMAND_LENGTH.name() && matches!(octets[..], [0, 0, _, _]);
        let text = octets.strip_suffix(&[0]).unwrap_or(&octets);
        let is_address = parts_of_address(field).is_some();
        match octets[..] {
            _ if !self.is_in_hex || value.bytes.contains(&b'x') => {}
            _ if is_address && text.iter().all(u8::is_ascii_graphic) => *value = Form::Quoted.of(text),
            _ if is_address => {}
            _ if USER_DATA.contains(&field) => *value = Form::Octets.of(&octets),
            [number] if number > 9 => *value = Value::number(number.into()),
            [a @ (0 | 0x80), b, c, d] if field != key::MESSAGE_ID.name() => {
                *value = Value::number(u32::from_be_bytes([a, b, c, d]));
            }
            _ => {}
        }
    }

    fn add_tlv(&mut self, tag: u32, value: Value) {
        match u16::try_from(tag).or_else(|_| i16::try_from(tag.cast_signed()).map(i16::cast_unsigned)) {
            Ok(tag) if self.tlvs.len() < MOST_TLVS => self.tlvs.push((tag, value)),
            _ => self.leave_out(&tag.to_string()),
        }
    }

    fn leave_out(&mut self, name: &str) {
        if self.left_out.len() < MOST_LEFT_OUT {
            self.left_out.push(name.chars().take(40).collect());
        }
    }

    /// Counts the brackets in text that is no value.
    fn pass_over(&mut self, text: &[u8]) {
        for byte in text {
            self.depth += isize::from(matches!(byte, b'{' | b'(')) - isize::from(matches!(byte, b'}' | b')'));
            self.was_closed |= self.depth < 0;
        }
    }
}

/// What the readers work with, for one line.
struct Reader<'a, 'r, 'i> {
    text: &'a [u8],
    thread: &'a [u8],
    /// What the log says before a position in the line.
    context: &'r dyn Fn(usize) -> Context<'a>,
    collector: &'r mut Collector<'a, 'i>,
    /// The listing that the line's thread is in the middle of.
    open: Option<Listing<'a>>,
    /// How far the text has been read.
    resume: usize,
}

impl<'a> Reader<'a, '_, '_> {
    fn start(&self, offset: usize, style: Style) -> Listing<'a> {
        Listing { thread: self.thread, offset, context: (self.context)(offset), style, ..Listing::default() }
    }

    fn finish(&mut self, listing: &Listing<'a>) {
        rebuild::finish(listing, self.collector);
    }

    fn close(&mut self) {
        if let Some(listing) = self.open.take() {
            self.finish(&listing);
        }
    }

    fn read(&mut self, line: Line, below: &Lines) -> Consumed {
        let text = self.text;
        if self.resume <= line.start {
            let in_dump = self.open.as_mut().is_some_and(|listing| kannel::read_dump(listing, text, line));
            if in_dump || tree::read(self, line) {
                return Consumed::Everything;
            }
            if self.open.as_ref().is_some_and(|listing| listing.style == Style::Tree) {
                return Consumed::Nothing;
            }
            if records::read(self, line, below) {
                self.close();
                return Consumed::Everything;
            }
            if let Some(consumed) = positional::read(self, line, below) {
                self.close();
                return consumed;
            }
        } else if self.resume >= line.end {
            return Consumed::Everything;
        }
        if objects::read(self, line, self.resume.max(line.start)) {
            return Consumed::Fields;
        }
        match &mut self.open {
            Some(listing) if line.of(text).ends_with(b"PDU dump ends.") => {
                listing.has_ended = true;
                Consumed::Everything
            }
            _ => Consumed::Nothing,
        }
    }
}

#[derive(Default)]
pub(super) struct Listings<'a> {
    open: Vec<Listing<'a>>,
    /// Where a value ends that runs over several lines.
    resume: usize,
}

impl<'a> Listings<'a> {
    /// `context` gives what the log says before a position in the line.
    pub(super) fn read(
        &mut self,
        text: &'a [u8],
        line: Line,
        below: &Lines,
        context: &dyn Fn(usize) -> Context<'a>,
        collector: &mut Collector<'a, '_>,
    ) -> Consumed {
        let thread = thread(line.of(text));
        let open = self.open.iter().position(|listing| listing.thread == thread);
        // A mail program breaks Kannel's lines, and their ends then name no thread.
        let goes_on = |&last: &usize| thread.is_empty() && self.open[last].style == Style::Kannel;
        let open = open.or(self.open.len().checked_sub(1).filter(goes_on)).map(|at| self.open.remove(at));
        let mut reader = Reader { text, thread, context, collector, open, resume: self.resume };
        let mut consumed = reader.read(line, below);
        self.resume = reader.resume;
        if let Some(listing) = &mut reader.open {
            listing.lines.extend((consumed != Consumed::Nothing).then_some(line.number));
            // One pair does not make a line a PDU's, and the rest of it may be a dump or a heading.
            if consumed == Consumed::Fields
                && listing.style == Style::Pairs
                && !listing.is_ordered
                && listing.fields.len() < 3
            {
                consumed = Consumed::Nothing;
            }
            if listing.has_ended || listing.idle_lines > MOST_IDLE_LINES {
                reader.close();
            }
        }
        self.open.extend(reader.open.take());
        if self.open.len() > MOST_OPEN {
            reader.finish(&self.open.remove(0));
        }
        consumed
    }

    /// Whether no listing or value reaches into this line.
    pub(super) fn is_idle(&self, line: Line) -> bool {
        self.open.is_empty() && self.resume <= line.start
    }

    pub(super) fn close_all(&mut self, collector: &mut Collector<'a, '_>) {
        self.open.drain(..).for_each(|listing| rebuild::finish(&listing, collector));
    }
}
