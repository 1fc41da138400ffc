//! A value, or a structured file's subtree, as serde's data model.
//!
//! A scalar stays text until the type asks for something else, so `1.10` reaches a `String` as typed.

use serde_core::de::value::MapAccessDeserializer;
use serde_core::de::{self, Deserializer, Expected, IntoDeserializer, Visitor};
use serde_core::forward_to_deserialize_any;

use super::access::{Items, Members};
use super::error::{Cause, Error};
use super::part::{Part, Value, after, by_indexes, by_names, is_alike, merged};
use super::plan::Form;
use super::{Attempt, Literals, Spelling};
use crate::EnvValue;
use crate::common::secret::Buffer;
use crate::common::text::{flatten_key, is_json_literal};
use crate::value::Doubt;

pub(super) struct Node<'a> {
    pub(super) part: Part<'a>,
    /// It is the key of a table, which is text unless the type asks for a number.
    pub(super) is_key: bool,
    pub(super) attempt: &'a Attempt<'a>,
}

/// serde_json's `Value`, which reads every key, and would turn an infinity into null.
fn takes_any_json(visitor: &dyn Expected) -> bool {
    visitor.to_string() == "any valid JSON value"
}

impl<'a> Node<'a> {
    fn text(&self) -> Option<&str> {
        let text = std::str::from_utf8(self.part.value.text()?).ok()?;
        Some(if self.attempt.way.is_tidy { text.trim() } else { text })
    }

    fn form(&self) -> Option<Form> {
        self.attempt.plan.forms.get(&self.part.place?).copied().filter(|_| self.part.value.text().is_some())
    }

    /// The scalar as a field of type `T` would read it.
    fn parse<T: EnvValue>(&self) -> Option<T> {
        T::parse(self.text().filter(|_| self.form() != Some(Form::Poison))?).ok()
    }

    /// Also with `_` anywhere, as TOML allows it, and its `inf` and `nan`.
    fn float(&self) -> Option<f64> {
        self.parse().or_else(|| self.text()?.replace('_', "").parse().ok())
    }

    /// Whether a number or a boolean would keep all of the text.
    fn is_plain_literal(&self) -> bool {
        let is_same = |text: &str| {
            text.parse::<i64>().is_ok_and(|number| number.to_string() == text)
                || text.parse::<f64>().is_ok_and(|number| number.is_finite() && format!("{number:?}") == text)
        };
        self.text().is_some_and(|text| matches!(text, "true" | "false") || is_same(text))
    }

    /// Offers a scalar to a type that takes anything.
    fn visit_scalar<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let way = self.attempt.way;
        let (Some(text), form) = (self.text(), self.form()) else {
            return visitor.visit_bytes(self.part.value.text().unwrap_or_default());
        };
        let is_literal = match self.part.value {
            Value::Literal(_) => way.literals != Literals::OfJson || is_json_literal(text.as_bytes()),
            _ => way.guesses && !self.is_key && self.is_plain_literal(),
        };
        match form {
            Some(Form::Poison) => return visitor.visit_bytes(b"\xFF"),
            Some(Form::Word(word)) => return visitor.visit_str(word),
            Some(Form::Split) => return self.split(Value::of_items).visit_parts_or_text(visitor),
            _ if is_literal == (form == Some(Form::Flipped)) => return visitor.visit_str(self.offer(text)),
            _ => {}
        }
        // What none of these can hold, such as `0x10000000000000000`, is text.
        let takes_infinity = || way.literals == Literals::All && !takes_any_json(&visitor);
        if let Some(unsigned) = self.parse() {
            visitor.visit_u64(self.offer(unsigned))
        } else if let Some(signed) = self.parse() {
            visitor.visit_i64(self.offer(signed))
        } else if let Some(float) = self.float().filter(|float| float.is_finite() || takes_infinity()) {
            visitor.visit_f64(self.offer(float))
        } else if let Some(switch) = self.parse() {
            visitor.visit_bool(self.offer(switch))
        } else {
            visitor.visit_str(self.offer(text))
        }
    }

    /// Records a scalar that an error may come to quote.
    fn offer<T: std::fmt::Display>(&self, scalar: T) -> T {
        let record =
            self.part.place.map(|place| (place, self.part.key.to_string(), Buffer::display(&scalar)));
        self.attempt.offered.borrow_mut().scalars.extend(record);
        scalar
    }

    fn visit_parts_or_text<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.text().is_some() { self.deserialize_str(visitor) } else { self.deserialize_any(visitor) }
    }

    /// Text as the JSON that it is, or else as `by` splits it.
    fn split(mut self, by: fn(&[u8]) -> Option<Value<'a>>) -> Self {
        let text = self
            .part
            .value
            .text()
            .filter(|_| self.attempt.spelling == Spelling::Loose && self.form() != Some(Form::Poison));
        if let Some(parts) = text.and_then(|text| Value::of_json(text).or_else(|| by(text))) {
            self.part.value = parts;
        }
        self
    }

    /// A table's members, less those that this attempt leaves out.
    fn members(&mut self) -> Option<Vec<Part<'a>>> {
        let Value::Table(members) = &mut self.part.value else { return None };
        let mut members = std::mem::take(members);
        let attempt = self.attempt;
        members.retain(|member| {
            let is_omitted =
                member.place.is_some_and(|place| attempt.plan.forms.get(&place) == Some(&Form::Omitted));
            !(is_omitted || attempt.way.is_tidy && matches!(member.value, Value::Null))
        });
        Some(members)
    }

    /// For a type that does not tell its keys: those of Rust are in lower case, unless the plan knows better.
    fn guess_keys(&self, members: Vec<Part<'a>>, is_recorded: bool) -> Vec<Part<'a>> {
        let respell = |member: Part<'a>| {
            let Some(name) = member
                .place
                .filter(|_| member.is_of_name && member.key.parse::<usize>().is_err())
                .map(|place| (place, member.key.to_string()))
            else {
                return member;
            };
            if self.attempt.settled.borrow().contains(&name.0) {
                return member;
            }
            let keys =
                self.attempt.plan.keys.get(&name).cloned().unwrap_or_else(|| vec![name.1.to_lowercase()]);
            self.attempt.settled.borrow_mut().insert(name.0);
            self.attempt.offered.borrow_mut().names.extend(is_recorded.then_some(name));
            let innermost = Part { key: keys[keys.len() - 1].clone().into(), ..member };
            keys.windows(2).rev().fold(innermost, |part, pair| part.nested(pair[0].clone(), &pair[1]))
        };
        merged(members.into_iter().map(respell), str::to_owned)
    }

    fn visit_struct<'de, V: Visitor<'de>>(
        &self,
        members: Vec<Part<'a>>,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.attempt.offered.borrow_mut().members.extend(members.iter().filter_map(|member| member.place));
        visitor.visit_map(Members::new(members, self.attempt))
    }

    /// For a map's entry that wants parts, and is one variable whose name could go on after `key_len`.
    fn unsplit(&self, key_len: impl FnOnce(&str) -> Option<usize>) -> Option<Error> {
        let key = Some(&self.part.key).filter(|_| {
            self.part.is_of_name && self.part.value.text().is_some_and(|text| Value::of_json(text).is_none())
        })?;
        let cause = Cause::Unsplit { place: self.part.place?, key: key.to_string(), key_len: key_len(key)? };
        Some(<Error as de::Error>::custom("expected a table").because(cause))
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

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Error> {
        if let Some(members) = self.members() {
            let has_names = members.iter().any(|member| member.is_of_name);
            let members = self.guess_keys(members, has_names && !takes_any_json(&visitor));
            let is_index = |member: &Part<'_>| member.is_of_name && member.key.parse::<usize>().is_ok();
            if has_names && members.iter().all(is_index) && !takes_any_json(&visitor) {
                self.part.value = Value::Table(members);
                return self.deserialize_seq(visitor);
            }
            return self.visit_struct(members, visitor);
        }
        match self.part.value {
            Value::Null => visitor.visit_unit(),
            Value::List(items) => Items::visit(items, self.attempt, visitor),
            _ => self.visit_scalar(visitor),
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
        deserialize_char visit_char char;
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.parse::<f64>().filter(|&float| (float as f32).is_infinite()) {
            Some(float) => Err(de::Error::invalid_value(de::Unexpected::Float(float), &visitor)),
            None => self.deserialize_f64(visitor),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.parse().or_else(|| self.float().filter(|_| matches!(self.part.value, Value::Literal(_)))) {
            Some(float) => visitor.visit_f64(float),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match (self.text(), self.form()) {
            (Some(_), Some(Form::Word(word))) => visitor.visit_str(word),
            (Some(text), form) if form != Some(Form::Poison) => visitor.visit_str(self.offer(text)),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if let Value::Null = self.part.value { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let mut node = self.split(Value::of_items);
        let is_of_names = matches!(&node.part.value, Value::Table(members) if members.iter().all(|member| member.is_of_name));
        match is_of_names.then(|| node.members()).flatten() {
            Some(members) => {
                let items = by_indexes(members)
                    .ok_or_else(|| de::Error::custom("indexes count up from 0, with no gap"))?;
                Items::visit(items, node.attempt, visitor)
            }
            None => node.deserialize_any(visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if let Some(error) = self.unsplit(|key| key.find("__")) {
            return Err(error);
        }
        let mut node = self.split(Value::of_pairs);
        let Some(members) = node.members() else { return node.deserialize_any(visitor) };
        // A struct with a flattened field asks for a map too.
        if (&visitor as &dyn Expected).to_string().starts_with("struct ") {
            return node.visit_struct(node.guess_keys(members, true), visitor);
        }
        let split = members.into_iter().map(|member| {
            let keys = member
                .place
                .filter(|_| member.is_of_name)
                .and_then(|place| node.attempt.plan.keys.get(&(place, member.key.to_string())));
            match keys.map(Vec::as_slice) {
                Some([key, rest]) => member.nested(key.clone(), rest),
                _ => member,
            }
        });
        let mut entries = merged(split, flatten_key);
        // An entry is whole only once all its variables are split, so those that are not yet go first.
        if entries.iter().any(|entry| entry.is_of_name && entry.value.text().is_none()) {
            entries.sort_by_key(|entry| !(entry.is_of_name && entry.value.text().is_some()));
        }
        visitor.visit_map(Members::new(entries, node.attempt))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let ends_key = |key: &str, at: usize| {
            let rest = key[at..].trim_start_matches(['_', '.', '-']);
            fields.iter().any(|field| is_alike(field, rest) || after(rest, field).is_some())
        };
        let key_len = |key: &str| {
            key.match_indices(['_', '.'])
                .map(|(at, _)| at)
                .find(|&at| at > 0 && ends_key(key, at))
                .or(key.find("__"))
        };
        if let Some(error) = self.unsplit(key_len) {
            return Err(error);
        }
        let mut node = self.split(|_| None);
        let Some(mut members) = node.members() else { return node.deserialize_any(visitor) };
        if node.attempt.spelling == Spelling::Loose {
            members = by_names(members, fields);
            // A tag that comes before its content lets the content say what it wants.
            members.sort_by_key(|member| {
                fields.iter().position(|field| *field == member.key).unwrap_or(usize::MAX)
            });
        }
        node.visit_struct(members, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let is_loose = self.attempt.spelling == Spelling::Loose;
        let mut node = self.split(|_| None);
        if let Some(word) = node.text().filter(|_| node.form() != Some(Form::Poison)) {
            let alike = variants
                .iter()
                .find(|variant| is_loose && !variants.contains(&word) && is_alike(variant, word.trim()));
            return visitor.visit_enum(alike.copied().unwrap_or(word).into_deserializer());
        }
        let Some(members) = node.members() else { return node.deserialize_any(visitor) };
        // Tables merge, but a higher file's variant replaces a lower one's.
        let mut members = if is_loose { by_names(members, variants) } else { members };
        let highest = members.iter().map(Part::layer).max().flatten();
        members.retain(|member| member.layer() == highest);
        match members.len() {
            1 => visitor.visit_enum(MapAccessDeserializer::new(Members::new(members, node.attempt))),
            _ => Err(de::Error::custom("expected a table with one key, which names the variant")),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if let Some(doubts) = self.attempt.doubts {
            doubts.add(Doubt::UnreadKey { key: self.part.key.into_owned(), place: self.part.place });
        }
        visitor.visit_unit()
    }

    forward_to_deserialize_any! { bytes byte_buf unit unit_struct }
}
