//! Handing a type the members of a table or the items of a list, and noting which one fails.

use std::vec::IntoIter;

use serde_core::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::Attempt;
use super::error::Error;
use super::node::Node;
use super::part::{Part, Value};
use crate::common::secret::{Buffer, Bytes};

fn read<'de, 'a, S: DeserializeSeed<'de>>(
    part: Part<'a>,
    attempt: &'a Attempt<'a>,
    seed: S,
) -> Result<S::Value, Error> {
    let key = part.key.clone();
    let place = part.place;
    seed.deserialize(Node { part, is_key: false, attempt }).map_err(|error| error.within(&key, place))
}

pub(super) struct Members<'a> {
    rest: IntoIter<Part<'a>>,
    /// The one whose key was handed over last.
    current: Option<Part<'a>>,
    attempt: &'a Attempt<'a>,
}

impl<'a> Members<'a> {
    pub(super) fn new(mut members: Vec<Part<'a>>, attempt: &'a Attempt<'a>) -> Self {
        if let Some(first) = attempt.plan.first {
            members.sort_by_cached_key(|member| !member.holds(first));
        }
        Self { rest: members.into_iter(), current: None, attempt }
    }
}

impl<'de> MapAccess<'de> for Members<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        self.current = self.rest.next();
        let Some(member) = &self.current else { return Ok(None) };
        let part = Part::piece("", Value::Text(Bytes::Owned(Buffer::copy_of(member.key.as_bytes()))));
        let key = seed.deserialize(Node { part, is_key: true, attempt: self.attempt });
        key.map(Some).map_err(|error| error.within(&member.key, member.place))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        read(
            self.current.take().ok_or_else(|| de::Error::custom("a value was asked for before its key"))?,
            self.attempt,
            seed,
        )
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.rest.len())
    }
}

pub(super) struct Items<'a> {
    rest: IntoIter<Part<'a>>,
    attempt: &'a Attempt<'a>,
}

impl<'a> Items<'a> {
    /// Fails if the type leaves any items over, as a tuple may.
    pub(super) fn visit<'de, V: Visitor<'de>>(
        items: Vec<Part<'a>>,
        attempt: &'a Attempt<'a>,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let len = items.len();
        let mut items = Self { rest: items.into_iter(), attempt };
        let value = visitor.visit_seq(&mut items)?;
        match items.rest.len() {
            0 => Ok(value),
            over => Err(de::Error::invalid_length(len, &format!("{} items", len - over).as_str())),
        }
    }
}

impl<'de> SeqAccess<'de> for Items<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        self.rest.next().map(|item| read(item, self.attempt, seed)).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.rest.len())
    }
}
