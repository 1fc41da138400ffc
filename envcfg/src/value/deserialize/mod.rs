//! The `serde` attribute, and the part of `json` that is not JSON text.

mod access;
mod error;
mod node;
mod part;
mod plan;
mod probe;

use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt::Display;

use error::Error;
use node::Node;
use part::{Part, Value};
use plan::{Offered, Plan, Search};
use serde_core::de::DeserializeOwned;

use super::input::Content;
use super::ty::SerdeType;
use super::{Doubt, Doubts, Input, Leaf, ParseErrors, Place, Type};
use crate::common::secret::{Bytes, serde_reason, shown_name};

/// How keys and words must be spelled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    /// As the type has them, for `json`.
    Exact,
    /// In any of the ways that a field's name may be.
    Loose,
}

pub const fn serde_type<T: DeserializeOwned>() -> Type {
    Type::of(Leaf::Serde(
        &const { SerdeType { name: std::any::type_name::<T>, has_part: probe::has_part::<T> } },
    ))
}

/// One way to offer all scalars to a type that takes anything.
#[derive(Clone, Copy)]
struct Way {
    /// Text that is plainly a number or a boolean is given as one.
    guesses: bool,
    literals: Literals,
    /// Text is trimmed, and a key with no value is left out, as for our own types.
    is_tidy: bool,
}

/// Which of a file's numbers and booleans are given as such. The rest are text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Literals {
    All,
    /// Not `inf`, `nan` or `1e999`.
    Finite,
    /// Not `+4912345`, `0x1F` or `True` either.
    OfJson,
}

/// One call of a type's `Deserialize`.
struct Attempt<'a> {
    spelling: Spelling,
    way: Way,
    plan: &'a Plan,
    offered: RefCell<Offered>,
    /// The variables whose keys have been guessed.
    settled: RefCell<HashSet<Place>>,
    doubts: Option<&'a Doubts>,
}

pub fn read_serde<T: DeserializeOwned>(input: Input<'_>) -> Result<T, ParseErrors> {
    #[cfg(feature = "json")]
    if let Ok(text) = input.bytes() {
        let text = super::inline::to_json(&text).map_or(text, Bytes::Owned);
        let is_json = matches!(text.trim_ascii_start(), [b'{' | b'[', ..]);
        if let Some(value) = is_json.then(|| serde_json::from_slice(&text).ok()).flatten() {
            // serde_json does not tell which keys it passed over.
            input.doubts.inspect(|_| drop(deserialize::<T>(&input, Spelling::Loose)));
            return Ok(value);
        }
    }
    deserialize(&input, Spelling::Loose)
}

pub(super) fn deserialize<T: DeserializeOwned>(
    input: &Input<'_>,
    spelling: Spelling,
) -> Result<T, ParseErrors> {
    let mut value = None;
    try_ways(input, spelling, &mut |node| T::deserialize(node).map(|read| value = Some(read)))?;
    Ok(value.expect("the last attempt succeeded"))
}

/// Calls `read` until it succeeds. The error is that of the first way.
fn try_ways(
    input: &Input<'_>,
    spelling: Spelling,
    read: &mut dyn FnMut(Node<'_>) -> Result<(), Error>,
) -> Result<(), ParseErrors> {
    let text = if input.content.text().is_ok() { Some(input.bytes()?) } else { None };
    let whole = || match (&input.content, &text) {
        (Content::Literal(text), _) => Value::Literal(Bytes::Borrowed(text)),
        (_, Some(text)) => Value::Text(Bytes::Borrowed(text)),
        (Content::List(items), _) => Value::list(items),
        (Content::Table(items), _) => Value::table(items),
        _ => Value::Null,
    };
    // A lone `4` in a variable is tried as a number first, and in a table or in a file's quotes as text.
    let first = Way {
        guesses: spelling == Spelling::Loose && text.is_some() && !input.is_quoted,
        literals: if spelling == Spelling::Exact { Literals::Finite } else { Literals::All },
        is_tidy: false,
    };
    let others = [
        Way { literals: Literals::All, guesses: spelling == Spelling::Loose && !first.guesses, ..first },
        Way { literals: Literals::OfJson, ..first },
        Way { is_tidy: true, ..first },
    ];
    let mut try_way = |way| {
        let attempt = &mut |plan: &Plan| {
            input.doubts.inspect(|doubts| doubts.clear());
            let attempt = Attempt {
                spelling,
                way,
                plan,
                offered: RefCell::default(),
                settled: RefCell::default(),
                doubts: input.doubts,
            };
            (
                read(Node { part: Part::piece("", whole()), is_key: false, attempt: &attempt }),
                attempt.offered.take(),
            )
        };
        Search { attempt, attempts_left: most_attempts(&whole()) }.run()
    };
    let unseen =
        try_way(first).or_else(|error| others.into_iter().find_map(|way| try_way(way).ok()).ok_or(error));
    let unseen = unseen.map_err(|error| {
        let path = error.0.path.iter().rev().map(|key| shown_name(key)).collect::<Vec<_>>().join(".");
        explain(&error).in_part(path, error.0.place)
    })?;
    for (place, key) in unseen {
        if let Some(doubts) = input.doubts {
            doubts.add(Doubt::UnseenKey { key, place });
        }
    }
    Ok(())
}

/// Each attempt goes through the whole value, so a large one gets fewer.
fn most_attempts(value: &Value<'_>) -> usize {
    fn size(value: &Value<'_>) -> usize {
        let (Value::List(parts) | Value::Table(parts)) = value else { return 1 };
        parts.iter().map(|part| 1 + size(&part.value)).sum()
    }
    500_000 / (100 + size(value))
}

pub(super) fn explain(error: &dyn Display) -> ParseErrors {
    ParseErrors::saying(error).or_safely(serde_reason(error))
}
