//! The ways in which an innermost value can be parsed.

use std::fmt::Display;
use std::str::FromStr;

use super::{EnvValue, Fault, Input, Type};
use crate::grammar::Flaw;
use crate::secret::Bytes;

/// One way to parse a `T`. The ways are types, so that the choice among them costs nothing at run time.
pub trait Parser<T> {
    const TYPE: Type = Type::named::<T>();

    fn parse(&self, input: Input<'_>) -> Result<T, Fault>;

    /// See [`EnvValue::read_plain`].
    fn parse_plain(_: &mut Bytes<'_>) -> Option<T> {
        None
    }
}

/// By [`EnvValue`].
#[derive(Default)]
pub struct Own;

impl<T: EnvValue> Parser<T> for Own {
    const TYPE: Type = T::TYPE;

    #[inline]
    fn parse(&self, input: Input<'_>) -> Result<T, Fault> {
        T::read(input)
    }

    #[inline]
    fn parse_plain(text: &mut Bytes<'_>) -> Option<T> {
        T::read_plain(text)
    }
}

/// By `FromStr`, keeping its message.
#[derive(Default)]
pub struct Standard;

impl<T: FromStr<Err: Display>> Parser<T> for Standard {
    fn parse(&self, input: Input<'_>) -> Result<T, Fault> {
        input.word(|text| text.parse().map_err(|error| Fault::saying(&error)))
    }
}

/// By a `FromStr` whose error may have no message, such as `()`.
#[derive(Default)]
pub struct Silent;

impl<T: FromStr> Parser<T> for Silent {
    fn parse(&self, input: Input<'_>) -> Result<T, Fault> {
        input.word(|text| text.parse().map_err(|_| Flaw::Malformed.into()))
    }
}

/// Fits every type and parses none. It serves to find the wrappers around a type with no parser.
#[derive(Default)]
pub struct Never;

impl<T> Parser<T> for Never {
    fn parse(&self, _: Input<'_>) -> Result<T, Fault> {
        Err(Flaw::Malformed.into())
    }
}

/// By a function that the field names.
pub struct With<T>(pub(super) fn(Input<'_>) -> Result<T, Fault>);

impl<T> Parser<T> for With<T> {
    fn parse(&self, input: Input<'_>) -> Result<T, Fault> {
        self.0(input)
    }
}

/// Calls a parser of the user's own. Like the built-in one, a parser of `String` gets white space too.
pub fn call<T: 'static>(input: Input<'_>, parse: impl FnOnce(&str) -> Result<T, Fault>) -> Result<T, Fault> {
    if std::any::TypeId::of::<T>() == std::any::TypeId::of::<String>() {
        let bytes = input.bytes()?;
        input.rules.check_one_of(&|choice| choice == &*bytes)?;
        return parse(super::input::utf8(&bytes)?);
    }
    input.word(parse)
}
