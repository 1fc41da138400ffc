//! A value, or a structured file's subtree, as serde's data model.
//!
//! A scalar stays text until the type asks for something else, so `1.10` reaches a `String` as typed.

use std::borrow::Cow;

use serde_core::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde_core::de::{self, Deserializer, IntoDeserializer, Visitor};
use serde_core::forward_to_deserialize_any;

use super::members::{self, Member, Slot};
use super::{Error, Spelling};
use crate::EnvValue;
use crate::common::text::is_json_literal;
use crate::value::{Doubt, Doubts, Input, Item, Raw, Rules, collections};

pub(super) struct Node<'a> {
    pub(super) value: Value<'a>,
    /// What it is of its table.
    pub(super) member: Option<Member<'a>>,
    pub(super) reading: Reading<'a>,
}

pub(super) enum Value<'a> {
    Null,
    Text(&'a [u8]),
    Literal(&'a [u8]),
    Key(Cow<'a, str>),
    List(&'a [Item<'a>]),
    Table(Vec<Member<'a>>),
}

#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub(super) spelling: Spelling,
    /// Text that is plainly a number or a boolean is given as one to a type that takes anything.
    pub(super) guesses: bool,
    pub(super) literals: Literals,
    pub(super) doubts: Option<&'a Doubts>,
}

/// Which of a file's numbers and booleans are given as such to a type that takes anything. The rest are text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Literals {
    All,
    /// Not `inf`, `nan` or `1e999`.
    Finite,
    /// Not `+4912345`, `0x1F` or `True` either.
    OfJson,
}

impl<'a> Reading<'a> {
    fn node(self, value: Value<'a>) -> Node<'a> {
        Node { value, member: None, reading: self }
    }

    fn item(self, item: &'a Item<'a>) -> Node<'a> {
        self.node(match &item.raw {
            Raw::Unset => Value::Null,
            Raw::Text(text) => Value::Text(text),
            Raw::Literal(text) => Value::Literal(text),
            Raw::List(items) => Value::List(items),
            Raw::Table(items) => Value::Table(members::of(items)),
        })
    }

    fn slot(self, slot: &Slot<'a>) -> Node<'a> {
        match (slot.merged(), slot.whole) {
            (None, Some(whole)) => Node { member: slot.whole, ..self.item(whole.item) },
            (merged, _) => self.node(Value::Table(merged.unwrap_or_default())),
        }
    }

    fn slots(self, members: &[Member<'a>], names: &[&'a str]) -> Vec<Slot<'a>> {
        members::slots(members, if self.spelling == Spelling::Loose { names } else { &[] })
    }

    fn map<'de>(
        self,
        slots: Vec<Slot<'a>>,
        key: fn(&Slot<'a>) -> Cow<'a, str>,
    ) -> MapDeserializer<'de, impl Iterator<Item = (Node<'a>, Node<'a>)>, Error> {
        MapDeserializer::new(
            slots.into_iter().map(move |slot| (self.node(Value::Key(key(&slot))), self.slot(&slot))),
        )
    }
}

fn as_typed<'a>(slot: &Slot<'a>) -> Cow<'a, str> {
    slot.name.into()
}

/// For a type that does not tell its fields' names: those of Rust are in lower case.
fn as_field<'a>(slot: &Slot<'a>) -> Cow<'a, str> {
    if slot.whole.is_some_and(|whole| whole.is_of_name()) {
        slot.name.to_lowercase().into()
    } else {
        slot.name.into()
    }
}

impl Node<'_> {
    fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) | Value::Literal(text) => std::str::from_utf8(text).ok(),
            Value::Key(key) => Some(key),
            _ => None,
        }
    }

    /// The scalar as a field of type `T` would read it.
    fn parse<T: EnvValue>(&self) -> Option<T> {
        T::parse(self.text()?).ok()
    }

    /// A number with `_` anywhere, as TOML allows it, and its `inf` and `nan`.
    fn float(&self) -> Option<f64> {
        self.parse().or_else(|| self.text()?.replace('_', "").parse().ok())
    }

    /// Gives it as a number or a boolean. What none of those can hold, such as `0x10000000000000000`, is text.
    fn visit_literal<'de, V: Visitor<'de>>(&self, visitor: V) -> Result<V::Value, Error> {
        let (text, literals) = (self.text().unwrap_or_default(), self.reading.literals);
        // serde_json's `Value` would turn an infinity into null.
        let takes_infinity = || {
            literals == Literals::All && (&visitor as &dyn de::Expected).to_string() != "any valid JSON value"
        };
        if literals == Literals::OfJson && !is_json_literal(text.as_bytes()) {
            visitor.visit_str(text)
        } else if let Some(unsigned) = self.parse() {
            visitor.visit_u64(unsigned)
        } else if let Some(signed) = self.parse() {
            visitor.visit_i64(signed)
        } else if let Some(float) = self.float().filter(|float| float.is_finite() || takes_infinity()) {
            visitor.visit_f64(float)
        } else if let Some(switch) = self.parse() {
            visitor.visit_bool(switch)
        } else {
            visitor.visit_str(text)
        }
    }

    /// Whether a number or a boolean would keep all of the text.
    fn is_plain_literal(&self) -> bool {
        let is_same = |text: &str| {
            text.parse::<i64>().is_ok_and(|number| number.to_string() == text)
                || text.parse::<f64>().is_ok_and(|number| number.is_finite() && format!("{number:?}") == text)
        };
        self.text().is_some_and(|text| matches!(text, "true" | "false") || is_same(text))
    }
}

impl<'de> IntoDeserializer<'de, Error> for Node<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// For a scalar that does not parse, the visitor says what it expected.
macro_rules! scalars {
    ($($method:ident $visit:ident $ty:ty;)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            match self.parse::<$ty>() {
                Some(value) => visitor.$visit(value),
                None => self.deserialize_any(visitor),
            }
        }
    )+};
}

impl<'de> Deserializer<'de> for Node<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let reading = self.reading;
        match &self.value {
            Value::Null => visitor.visit_unit(),
            Value::List(items) => {
                SeqDeserializer::new(items.iter().map(|item| reading.item(item))).deserialize_any(visitor)
            }
            Value::Table(members) => {
                reading.map(reading.slots(members, &[]), as_field).deserialize_any(visitor)
            }
            Value::Key(_) => self.deserialize_str(visitor),
            Value::Text(_) if !(reading.guesses && self.is_plain_literal()) => self.deserialize_str(visitor),
            Value::Text(_) | Value::Literal(_) => self.visit_literal(visitor),
        }
    }

    scalars! {
        deserialize_bool visit_bool bool;
        deserialize_u8 visit_u64 u64;
        deserialize_u16 visit_u64 u64;
        deserialize_u32 visit_u64 u64;
        deserialize_u64 visit_u64 u64;
        deserialize_u128 visit_u128 u128;
        deserialize_i8 visit_i64 i64;
        deserialize_i16 visit_i64 i64;
        deserialize_i32 visit_i64 i64;
        deserialize_i64 visit_i64 i64;
        deserialize_i128 visit_i128 i128;
        deserialize_f32 visit_f64 f64;
        deserialize_f64 visit_f64 f64;
        deserialize_char visit_char char;
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match (self.text(), &self.value) {
            (Some(text), _) => visitor.visit_str(text),
            (None, Value::Text(bytes)) => visitor.visit_bytes(bytes),
            (None, _) => self.deserialize_any(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if let Value::Null = self.value { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let reading = self.reading;
        match &self.value {
            Value::Text(text) | Value::Literal(text) if reading.spelling == Spelling::Loose => {
                let items = collections::split(&Input::of_text(text, &Rules::NONE));
                let items = items.map_err(|_| de::Error::custom("expected a list separated by commas"))?;
                SeqDeserializer::new(items.iter().map(|item| reading.node(Value::Text(item))))
                    .deserialize_any(visitor)
            }
            Value::Table(members) if members.iter().all(Member::is_of_name) => {
                let indexes: Vec<_> = (0..members.len()).map(|index| index.to_string()).collect();
                let slots = reading.slots(members, &indexes.iter().map(String::as_str).collect::<Vec<_>>());
                let in_order =
                    indexes[..slots.len()].iter().map(|index| slots.iter().find(|slot| slot.name == index));
                let items = in_order.map(|slot| Some(reading.slot(slot?))).collect::<Option<Vec<_>>>();
                let items = items.ok_or_else(|| de::Error::custom("indexes count up from 0, with no gap"))?;
                SeqDeserializer::new(items.into_iter()).deserialize_any(visitor)
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let Value::Table(members) = &self.value else { return self.deserialize_any(visitor) };
        // A struct with a flattened field asks for a map too.
        let is_struct = (&visitor as &dyn de::Expected).to_string().starts_with("struct ");
        self.reading
            .map(self.reading.slots(members, &[]), if is_struct { as_field } else { as_typed })
            .deserialize_any(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let Value::Table(members) = &self.value else { return self.deserialize_any(visitor) };
        self.reading.map(self.reading.slots(members, fields), as_typed).deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match (self.text(), &self.value) {
            (Some(word), _) => {
                let is_loose = self.reading.spelling == Spelling::Loose && !variants.contains(&word);
                let alike =
                    variants.iter().find(|variant| is_loose && members::is_alike(variant, word.trim()));
                visitor.visit_enum(alike.copied().unwrap_or(word).into_deserializer())
            }
            (None, Value::Table(members)) => {
                // Tables merge, but a higher file's variant replaces a lower one's.
                let mut slots = self.reading.slots(members, variants);
                let highest = slots.iter().filter_map(Slot::layer).max();
                slots.retain(|slot| slot.layer() == highest);
                match slots.len() {
                    1 => visitor.visit_enum(MapAccessDeserializer::new(self.reading.map(slots, as_typed))),
                    _ => Err(de::Error::custom("expected a table with one key, which names the variant")),
                }
            }
            (None, _) => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if let (Some(doubts), Some(member)) = (self.reading.doubts, self.member) {
            doubts.add(Doubt::UnreadKey { key: member.key.to_owned(), place: member.item.place });
        }
        visitor.visit_unit()
    }

    forward_to_deserialize_any! { bytes byte_buf unit unit_struct tuple_struct }
}
