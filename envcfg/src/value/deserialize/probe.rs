//! Asking a type which shape it wants, by letting it start to deserialize.

use std::cell::Cell;

use serde_core::de::value::Error;
use serde_core::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor,
};

use super::part::{after, is_alike};

/// Whether the variable `NAME_<key>` could be a part of a `T` called `NAME`.
pub(super) fn has_part<T: DeserializeOwned>(key: &str) -> bool {
    let answer = Cell::new(false);
    drop(T::deserialize(Probe { key, answer: &answer }));
    answer.get()
}

struct Probe<'a> {
    key: &'a str,
    answer: &'a Cell<bool>,
}

impl Probe<'_> {
    fn answer<T>(&self, has_part: bool) -> Result<T, Error> {
        self.answer.set(has_part);
        Err(Error::custom(""))
    }
}

impl<'de> MapAccess<'de> for Probe<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<Option<S::Value>, Error> {
        self.answer(true)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value, Error> {
        self.answer(true)
    }
}

impl<'de> SeqAccess<'de> for Probe<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<Option<S::Value>, Error> {
        self.answer(true)
    }
}

macro_rules! answers {
    ($($($method:ident($($argument:ty),*))+ => |$key:pat_param| $answer:expr;)+) => {$($(
        fn $method<V: Visitor<'de>>(self, $(_: $argument,)* _: V) -> Result<V::Value, Error> {
            let $key = self.key;
            self.answer($answer)
        }
    )+)+};
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Error;

    answers! {
        deserialize_map() deserialize_struct(&str, &[&str]) => |_| true;
        deserialize_seq() deserialize_tuple(usize) deserialize_tuple_struct(&str, usize)
            => |key| key.starts_with(|c: char| c.is_ascii_digit());
        deserialize_bool() deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128() deserialize_f32()
        deserialize_f64() deserialize_char() deserialize_str() deserialize_string() deserialize_bytes()
        deserialize_byte_buf() deserialize_unit() deserialize_unit_struct(&str) deserialize_identifier()
        deserialize_ignored_any() => |_| false;
    }

    /// A size or a decimal takes anything but a table, and refuses one without asking for a key.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.key.starts_with(|c: char| c.is_ascii_digit()) {
            visitor.visit_seq(self)
        } else {
            visitor.visit_map(self)
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, variants: &[&str], _: V) -> Result<V::Value, Error> {
        let is_of = |variant: &&str| is_alike(self.key, variant) || after(self.key, variant).is_some();
        let has_part = variants.iter().any(is_of);
        self.answer(has_part)
    }
}
