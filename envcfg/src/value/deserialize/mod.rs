//! The `serde` attribute, and the part of `json` that is not JSON text.

mod members;
mod node;
mod probe;

use std::fmt::Display;

use node::{Literals, Node, Reading, Value};
use serde_core::de::{self, DeserializeOwned, Unexpected};

use super::input::Content;
use super::ty::SerdeType;
use super::{Input, Leaf, ParseErrors, Type};
use crate::common::secret::{Buffer, serde_reason};

/// How keys and words must be spelled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    /// As the type has them, for `json`.
    #[cfg_attr(not(feature = "json"), expect(dead_code))]
    Exact,
    /// In any of the ways that a field's name may be.
    Loose,
}

pub const fn serde_type<T: DeserializeOwned>() -> Type {
    Type::of(Leaf::Serde(
        &const { SerdeType { name: std::any::type_name::<T>, has_part: probe::has_part::<T> } },
    ))
}

pub fn read_serde<T: DeserializeOwned>(input: Input<'_>) -> Result<T, ParseErrors> {
    #[cfg(feature = "json")]
    if let Some(value) = input
        .bytes()
        .ok()
        .filter(|text| matches!(crate::common::text::trim_start(text), [b'{' | b'[', ..]))
        .and_then(|text| serde_json::from_slice(&text).ok())
    {
        return Ok(value);
    }
    deserialize(&input, Spelling::Loose)
}

pub(super) fn deserialize<T: DeserializeOwned>(
    input: &Input<'_>,
    spelling: Spelling,
) -> Result<T, ParseErrors> {
    let bytes = if input.content.text().is_ok() { Some(input.bytes()?) } else { None };
    let attempt = |&(guesses, literals): &(bool, Literals)| {
        let value = match (&input.content, &bytes) {
            (Content::Literal(text), _) => Value::Literal(text),
            (_, Some(text)) => Value::Text(text),
            (Content::List(items), _) => Value::List(items),
            (Content::Table(items), _) => Value::Table(members::of(items)),
            _ => Value::Null,
        };
        input.doubts.inspect(|doubts| doubts.clear());
        T::deserialize(Node {
            value,
            member: None,
            reading: Reading { spelling, guesses, literals, doubts: input.doubts },
        })
    };
    // An untagged enum or a flattened field does not say what it wants, so each way is tried in turn.
    let (first, others): (_, &[_]) = match spelling {
        Spelling::Exact => ((false, Literals::Finite), &[(false, Literals::All), (false, Literals::OfJson)]),
        // A lone `4` is tried as a number first, and within a table as text.
        Spelling::Loose if bytes.is_some() => ((true, Literals::All), &[(false, Literals::All)]),
        Spelling::Loose => ((false, Literals::All), &[(true, Literals::All), (false, Literals::OfJson)]),
    };
    attempt(&first)
        .or_else(|error| others.iter().find_map(|way| attempt(way).ok()).ok_or_else(|| explain(&error)))
}

pub(super) fn explain(error: &dyn Display) -> ParseErrors {
    ParseErrors::saying(error).or_safely(serde_reason(error))
}

/// Its words may quote the value.
#[derive(thiserror::Error)]
#[error("{}", .0.as_str())]
struct Error(Buffer);

impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Error")
    }
}

impl de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self(Buffer::display(&message))
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn de::Expected) -> Self {
        let found = if found == Unexpected::Unit { Unexpected::Other("null") } else { found };
        Self::custom(format_args!("invalid type: {found}, expected {expected}"))
    }
}
