//! serde's errors, with the part that each is about and what could mend it.

use std::fmt::{self, Display};

use serde_core::de::{self, Expected, Unexpected};

use super::part::is_alike;
use crate::common::secret::Buffer;
use crate::value::Place;

#[derive(thiserror::Error)]
#[error("{}", .0.words.as_str())]
pub(super) struct Error(pub(super) Box<Details>);

pub(super) struct Details {
    /// They may quote the value.
    pub(super) words: Buffer,
    pub(super) cause: Cause,
    /// The keys that lead to the bad part, innermost first.
    pub(super) path: Vec<String>,
    pub(super) place: Option<Place>,
}

pub(super) enum Cause {
    /// A scalar of this text is not of the type that was wanted.
    Type {
        found: Buffer,
        wants_parts: bool,
    },
    /// It is of the type, but out of range.
    Value {
        found: Buffer,
    },
    /// A word that is a variant's but for its letter case.
    Variant {
        found: Buffer,
        meant: &'static str,
    },
    /// Two keys are names of one field.
    Duplicate,
    /// A variable stands for a whole struct in a map, though its name goes on with a field: `OKTA_ISSUER`.
    Unsplit {
        place: Place,
        key: String,
        key_len: usize,
    },
    Other,
}

impl Error {
    pub(super) fn because(mut self, cause: Cause) -> Self {
        self.0.cause = cause;
        self
    }

    /// The same error, seen from the table or list around its part.
    pub(super) fn within(mut self, key: &str, place: Option<Place>) -> Self {
        self.0.path.push(key.to_owned());
        self.0.place = self.0.place.or(place);
        self
    }

    /// The text of the scalar that it is about.
    pub(super) fn found(&self) -> Option<&[u8]> {
        match &self.0.cause {
            Cause::Type { found, .. } | Cause::Value { found } | Cause::Variant { found, .. } => Some(found),
            _ => None,
        }
    }
}

fn text_of(found: Unexpected<'_>) -> Option<Buffer> {
    Some(match found {
        Unexpected::Str(text) => Buffer::copy_of(text.as_bytes()),
        Unexpected::Bool(switch) => Buffer::display(&switch),
        Unexpected::Unsigned(number) => Buffer::display(&number),
        Unexpected::Signed(number) => Buffer::display(&number),
        Unexpected::Float(number) => Buffer::display(&number),
        _ => return None,
    })
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Error")
    }
}

impl de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self(Box::new(Details {
            words: Buffer::display(&message),
            cause: Cause::Other,
            path: Vec::new(),
            place: None,
        }))
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = if found == Unexpected::Unit { Unexpected::Other("null") } else { found };
        let expected = expected.to_string();
        let wants_parts =
            ["sequence", "tuple", "array", "map", "struct "].iter().any(|word| expected.contains(word));
        let cause = text_of(found).map_or(Cause::Other, |found| Cause::Type { found, wants_parts });
        Self::custom(format_args!("invalid type: {found}, expected {expected}")).because(cause)
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let cause = text_of(found).map_or(Cause::Other, |found| Cause::Value { found });
        Self::custom(format_args!("invalid value: {found}, expected {expected}")).because(cause)
    }

    fn unknown_variant(word: &str, variants: &'static [&'static str]) -> Self {
        let found = Buffer::copy_of(word.as_bytes());
        let cause = match variants.iter().find(|variant| is_alike(variant, word.trim())) {
            Some(meant) => Cause::Variant { found, meant },
            None => Cause::Value { found },
        };
        let expected: Vec<_> = variants.iter().map(|variant| format!("`{variant}`")).collect();
        Self::custom(format_args!("unknown variant `{word}`, expected one of {}", expected.join(", ")))
            .because(cause)
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::custom(format_args!("duplicate field `{field}`")).because(Cause::Duplicate)
    }
}
