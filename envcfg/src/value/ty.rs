//! What the schema knows about a field's type.

use crate::value::grammar::address::Family;
use crate::value::grammar::number::IntegerType;
use crate::value::grammar::word::Choice;

/// A type as a constant: its innermost value, and what is wrapped around that.
#[derive(Clone, Copy)]
pub struct Type {
    pub(crate) leaf: Leaf,
    pub(crate) form: Form,
    pub(crate) optional: bool,
    pub(crate) secret: bool,
    /// Unset is a value of this type: `None`, or an empty collection.
    pub(crate) may_be_unset: bool,
    /// The library knows the whole grammar, so it can check a default at compile time.
    pub(crate) built_in: bool,
    pub(crate) has_integer_keys: bool,
}

/// The innermost value of a type.
#[derive(Clone, Copy)]
pub(crate) enum Leaf {
    Text,
    Path,
    OsText,
    Char,
    Bool,
    /// `u8` itself, whose lists are [`Leaf::Bytes`].
    Byte,
    Integer(IntegerType),
    Port,
    Float {
        single: bool,
    },
    Duration,
    #[cfg_attr(not(feature = "jiff"), expect(dead_code))]
    SignedDuration,
    ByteSize,
    Ip(Family),
    Socket(Family),
    Bytes {
        len: Option<u32>,
    },
    Choice(&'static [Choice]),
    #[cfg_attr(not(feature = "url"), expect(dead_code))]
    Url,
    /// A date or time that `format` applies to.
    #[cfg_attr(not(feature = "jiff"), expect(dead_code))]
    Time(&'static TimeWords),
    Json,
    #[cfg_attr(not(feature = "serde"), expect(dead_code))]
    Serde(&'static SerdeType),
    /// Known by a description only.
    Described(&'static str),
    /// Known by its Rust name only.
    Named(fn() -> &'static str),
}

pub(crate) struct SerdeType {
    pub(crate) name: fn() -> &'static str,
    /// Whether a variable whose name goes on with this, after the field's, could be a part of it.
    pub(crate) has_part: fn(&str) -> bool,
}

pub(crate) struct TimeWords {
    pub(crate) noun: &'static str,
    pub(crate) example: &'static str,
}

/// The outermost collection of a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    One,
    List { len: Option<u32>, nested: bool },
    Map { nested: bool },
}

impl Type {
    pub(crate) const fn of(leaf: Leaf) -> Self {
        let built_in = !matches!(leaf, Leaf::Choice(_) | Leaf::Named(_));
        Self {
            leaf,
            form: Form::One,
            optional: false,
            secret: false,
            may_be_unset: false,
            built_in,
            has_integer_keys: false,
        }
    }

    pub(crate) const fn named<T>() -> Self {
        Self::of(Leaf::Named(std::any::type_name::<T>))
    }

    pub const fn choice(choices: &'static [Choice]) -> Self {
        Self::of(Leaf::Choice(choices))
    }

    /// A user's type that is read as this one. A list of those is never a string of bytes.
    pub const fn derived(self, secret: bool) -> Self {
        let leaf = if let Leaf::Byte = self.leaf { Leaf::Integer(IntegerType::BYTE) } else { self.leaf };
        Self { leaf, built_in: false, ..self.secret_if(secret) }
    }

    pub const fn is_secret(self) -> bool {
        self.secret
    }

    pub(crate) const fn secret_if(self, secret: bool) -> Self {
        Self { secret: self.secret || secret, ..self }
    }

    /// In an `Arc`. A list of those is never a string of bytes.
    pub(crate) const fn shared(self) -> Self {
        if self.is_byte() { Self { leaf: Leaf::Integer(IntegerType::BYTE), ..self } } else { self }
    }

    pub(crate) const fn optional(self) -> Self {
        Self { optional: true, may_be_unset: true, ..self }
    }

    pub(crate) const fn is_one(self) -> bool {
        matches!(self.form, Form::One)
    }

    pub(crate) const fn is_byte(self) -> bool {
        matches!(self.leaf, Leaf::Byte) && self.is_one() && !self.optional && !self.secret
    }

    /// A `Vec` of this type, or an array if `len` is given.
    pub(crate) const fn sequence(self, len: Option<u32>) -> Self {
        if self.is_byte() { Self::of(Leaf::Bytes { len }) } else { self.list(len) }
    }

    pub(crate) const fn list(self, len: Option<u32>) -> Self {
        let form = Form::List { len, nested: !self.is_one() };
        Self { form, optional: false, may_be_unset: len.is_none(), ..self }
    }

    pub(crate) const fn map(self, key: Self) -> Self {
        let form = Form::Map { nested: !self.is_one() };
        let has_integer_keys = key.leaf.integer_type().is_some();
        Self { form, optional: false, may_be_unset: true, has_integer_keys, ..self.secret_if(key.secret) }
    }

    /// The type of a field that has a `separator`, which makes bytes a list of small numbers.
    pub(crate) const fn separated(self) -> Self {
        match (self.leaf, self.form) {
            (Leaf::Bytes { len }, Form::One) => {
                let list = Self { leaf: Leaf::Byte, ..self }.list(len);
                if self.optional { list.optional() } else { list }
            }
            _ => self,
        }
    }
}

impl Leaf {
    pub(crate) const fn integer_type(self) -> Option<IntegerType> {
        match self {
            Self::Byte => Some(IntegerType::BYTE),
            Self::Integer(integer) => Some(integer),
            Self::Port => Some(IntegerType { bits: 16, signed: false, nonzero: true }),
            _ => None,
        }
    }

    /// Whether white space around the value is part of it.
    pub(crate) const fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::Path | Self::OsText | Self::Bytes { .. })
    }

    /// Whether `min` and `max` apply.
    pub(crate) const fn is_ordered(self) -> bool {
        self.integer_type().is_some()
            || matches!(self, Self::Float { .. } | Self::Duration | Self::SignedDuration | Self::ByteSize)
    }
}
