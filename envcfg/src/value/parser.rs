//! The ways in which an innermost value can be parsed.

use std::fmt::Display;
use std::str::FromStr;

use super::{EnvValue, Input, ParseErrors, Plain, Type};
use crate::value::grammar::Reason;

/// One way to parse a `T`. The ways are types, so that the choice among them costs nothing at run time.
pub trait Parser<T> {
    const TYPE: Type = Type::named::<T>();

    fn parse(&self, input: Input<'_>) -> Result<T, ParseErrors>;

    /// See [`EnvValue::read_plain`].
    fn parse_plain(_: Plain<'_>) -> Option<T> {
        None
    }
}

/// By [`EnvValue`].
#[derive(Default)]
pub struct ByEnvValue;

impl<T: EnvValue> Parser<T> for ByEnvValue {
    const TYPE: Type = T::TYPE;

    #[inline]
    fn parse(&self, input: Input<'_>) -> Result<T, ParseErrors> {
        T::read(input)
    }

    #[inline(always)]
    fn parse_plain(text: Plain<'_>) -> Option<T> {
        T::read_plain(text)
    }
}

/// By `FromStr`, keeping its message.
#[derive(Default)]
pub struct ByFromStr;

impl<T: FromStr<Err: Display>> Parser<T> for ByFromStr {
    fn parse(&self, input: Input<'_>) -> Result<T, ParseErrors> {
        input.word(|text| text.parse().map_err(|error| ParseErrors::saying(&error)))
    }
}

/// By a `FromStr` whose error may have no message, such as `()`.
#[derive(Default)]
pub struct ByMuteFromStr;

impl<T: FromStr> Parser<T> for ByMuteFromStr {
    fn parse(&self, input: Input<'_>) -> Result<T, ParseErrors> {
        input.word(|text| text.parse().map_err(|_| Reason::Malformed.into()))
    }
}

/// Fits every type and parses none. It serves to find the wrappers around a type with no parser.
#[derive(Default)]
pub struct NoParsing;

impl<T> Parser<T> for NoParsing {
    fn parse(&self, _: Input<'_>) -> Result<T, ParseErrors> {
        Err(Reason::Malformed.into())
    }
}

/// By a function that the field names.
pub struct ByFunction<T>(pub(super) fn(Input<'_>) -> Result<T, ParseErrors>);

impl<T> Parser<T> for ByFunction<T> {
    fn parse(&self, input: Input<'_>) -> Result<T, ParseErrors> {
        self.0(input)
    }
}

/// Calls a parser of the user's own. Like the built-in one, a parser of `String` gets white space too.
pub fn call<T: 'static>(
    input: Input<'_>,
    parse: impl FnOnce(&str) -> Result<T, ParseErrors>,
) -> Result<T, ParseErrors> {
    if std::any::TypeId::of::<T>() == std::any::TypeId::of::<String>() {
        let bytes = input.bytes()?;
        input.rules.check_one_of(&|choice| choice == &*bytes)?;
        return parse(super::input::utf8(&bytes)?);
    }
    input.word(parse)
}
