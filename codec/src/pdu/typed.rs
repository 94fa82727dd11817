//! Reading and writing fields by their typed [keys](super::key).

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use super::{EditError, Field, Pdu, PduBuf, Value};

/// Names a field or TLV whose value is a `T`: [`Int`], [`Text`] or [`Octets`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key<T> {
    name: &'static str,
    value_type: PhantomData<T>,
}

impl<T> Key<T> {
    pub(super) const fn new(name: &'static str) -> Self {
        Self { name, value_type: PhantomData }
    }

    /// The specification's name, such as `esm_class`.
    pub const fn name(self) -> &'static str {
        self.name
    }
}

impl<T> From<Key<T>> for Cow<'static, str> {
    fn from(key: Key<T>) -> Self {
        Cow::Borrowed(key.name)
    }
}

impl<T> fmt::Debug for Key<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// An integer of one, two or four octets. It is read as a `u32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Int {}

/// A C-octet string. It is read as UTF-8 where it is that, and as Latin-1 otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Text {}

/// An octet string. It is read as a slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Octets {}

mod sealed {
    #[allow(unreachable_pub, reason = "Being out of reach is its purpose.")]
    pub trait Sealed {}
    impl Sealed for super::Int {}
    impl Sealed for super::Text {}
    impl Sealed for super::Octets {}
}

/// [`Int`], [`Text`] or [`Octets`].
pub trait ValueType: sealed::Sealed + Copy {
    /// What [`Pdu::get`] gives.
    type Read<'a>;

    /// `None` if the value has another type, as a TLV of the wrong size may.
    fn read(value: Value<'_>) -> Option<Self::Read<'_>>;
}

impl ValueType for Int {
    type Read<'a> = u32;

    fn read(value: Value<'_>) -> Option<u32> {
        value.int()
    }
}

impl ValueType for Text {
    type Read<'a> = Cow<'a, str>;

    fn read(value: Value<'_>) -> Option<Cow<'_, str>> {
        value.string()
    }
}

impl ValueType for Octets {
    type Read<'a> = &'a [u8];

    fn read(value: Value<'_>) -> Option<&[u8]> {
        value.octets()
    }
}

/// A Rust value that can be written to a field of type `T`.
pub trait Fits<'v, T>: Into<Value<'v>> {}

impl Fits<'_, Int> for u8 {}
impl Fits<'_, Int> for u16 {}
impl Fits<'_, Int> for u32 {}
impl<'v> Fits<'v, Text> for &'v str {}
impl<'v> Fits<'v, Text> for &'v String {}
impl<'v> Fits<'v, Text> for &'v [u8] {}
impl<'v> Fits<'v, Octets> for &'v str {}
impl<'v> Fits<'v, Octets> for &'v [u8] {}
impl<'v> Fits<'v, Octets> for &'v Vec<u8> {}

impl Field<'_> {
    /// Whether this is the field or TLV with this key.
    pub fn is<T>(&self, key: Key<T>) -> bool {
        self.spec.is_named(key.name)
    }
}

impl<'a> Pdu<'a> {
    /// The value of the first field or TLV with this key.
    pub fn get<T: ValueType>(self, key: Key<T>) -> Option<T::Read<'a>> {
        T::read(self.find(key)?.value)
    }

    /// A text's octets as they were sent, without the NUL.
    pub fn get_octets(self, key: Key<Text>) -> Option<&'a [u8]> {
        self.find(key)?.value.octets()
    }

    /// The first field or TLV with this key, with its place in the PDU.
    pub fn find<T>(self, key: Key<T>) -> Option<Field<'a>> {
        self.field_by_table_name(key.name)
    }
}

impl PduBuf {
    /// Sets the first field or TLV with this key. A TLV that is not there yet is added.
    pub fn set_field<'v, T>(&mut self, key: Key<T>, value: impl Fits<'v, T>) -> Result<(), EditError> {
        self.set(key.name, value)
    }

    /// [`set_field`](Self::set_field), for building a PDU in one expression.
    pub fn with_field<'v, T>(self, key: Key<T>, value: impl Fits<'v, T>) -> Result<Self, EditError> {
        self.with(key.name, value)
    }
}
