//! A type and its rules in plain words.

use std::fmt::{self, Display, Formatter};

use super::{Form, Leaf, Rules, Type};
use crate::value::grammar::address::Family;

/// Completes "expected …", as in "a duration from 1s to 5m".
pub(crate) struct Expected<'a>(pub(crate) &'a Type, pub(crate) Rules<'a>);

impl Leaf {
    /// What the value is, before any bounds.
    pub(crate) const fn noun(self) -> &'static str {
        match self {
            Self::Text | Self::OsText => "text",
            Self::Path => "a path",
            Self::Char => "one character",
            Self::Bool => "true or false",
            Self::Byte | Self::Integer(_) => "a whole number",
            Self::Port => "a port number",
            Self::Float { .. } => "a number",
            Self::Duration => "a duration",
            Self::SignedDuration => "a signed duration",
            Self::ByteSize => "a size",
            Self::Ip(Family::Any) => "an IP address",
            Self::Ip(Family::V4) => "an IPv4 address",
            Self::Ip(Family::V6) => "an IPv6 address",
            Self::Socket(Family::Any) => "an IP address and port, such as 127.0.0.1:8080",
            Self::Socket(Family::V4) => "an IPv4 address and port, such as 127.0.0.1:8080",
            Self::Socket(Family::V6) => "an IPv6 address and port, such as [::1]:8080",
            Self::Bytes { .. } => "bytes",
            Self::Choice(_) => "one of ",
            Self::Url => "a URL",
            Self::Time(words) => words.noun,
            Self::Json => "JSON",
            Self::Described(words) => words,
            Self::Named(_) | Self::Serde(_) => "a valid ",
        }
    }
}

impl Display for Expected<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(ty, rules) = self;
        let (noun, len, nested) = match ty.form {
            Form::One => return self.leaf(f),
            Form::List { len, nested } => ("a list", len, nested),
            Form::Map { nested } => ("key=value pairs", None, nested),
        };
        f.write_str(noun)?;
        match len {
            Some(len) => write!(f, " of {len} items")?,
            None => self.length(f, "items")?,
        }
        match rules.separator() {
            "," => f.write_str(" separated by commas")?,
            separator => write!(f, " separated by \"{separator}\"")?,
        }
        if matches!(ty.leaf, Leaf::Text) && rules.one_of.is_empty() && rules.encoding.is_none() && !nested {
            return Ok(());
        }
        f.write_str(if nested { ", each holding values that are " } else { ", each " })?;
        self.leaf(f)
    }
}

impl Expected<'_> {
    fn leaf(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(ty, rules) = self;
        if !rules.one_of.is_empty() {
            f.write_str("one of ")?;
            return join(f, &mut rules.one_of.iter().copied(), ", ");
        }
        if let Leaf::Bytes { len: Some(len) } = ty.leaf {
            write!(f, "{len} ")?;
        }
        f.write_str(ty.leaf.noun())?;
        self.bounds(f)?;
        match (ty.leaf, rules.format) {
            (Leaf::Choice(choices), _) => join(f, &mut choices.iter().map(|choice| choice.name), ", ")?,
            (Leaf::Named(name), _) => type_name(f, name())?,
            (Leaf::Serde(serde), _) => {
                let name = (serde.name)();
                type_name(
                    f,
                    name.strip_prefix("core::option::Option<")
                        .and_then(|inner| inner.strip_suffix('>'))
                        .unwrap_or(name),
                )?;
            }
            (Leaf::Time(_), Some(format)) => write!(f, " in the form {format}")?,
            (Leaf::Time(words), None) => write!(f, " such as {}", words.example)?,
            (Leaf::Bytes { .. }, _) if ty.is_one() => self.length(f, "bytes")?,
            _ if ty.is_one() => self.length(f, "characters")?,
            _ => {}
        }
        if !rules.schemes.is_empty() {
            f.write_str(" with the scheme ")?;
            join(f, &mut rules.schemes.iter().copied(), " or ")?;
        }
        if let Some(radix) = rules.radix {
            write!(f, ", written in base {radix}")?;
        }
        if let Some(unit) = rules.unit {
            write!(f, " (a bare number is in {unit})")?;
        }
        rules.encoding.map_or(Ok(()), |encoding| write!(f, ", in {}", encoding.name))
    }

    fn bounds(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(ty, rules) = self;
        let mut min = rules.min.as_ref().map(|text| text as &dyn Display);
        let mut max = rules.max.as_ref().map(|text| text as &dyn Display);
        let integer = ty.leaf.integer_type();
        let limits = integer.map(|integer| (integer.min(), integer.max()));
        if let Some((lowest, highest)) = &limits {
            (min, max) = (min.or(Some(lowest)), max.or(Some(highest)));
        }
        match (min, max, ty.leaf) {
            (Some(min), Some(max), _) => write!(f, " from {min} to {max}")?,
            (Some(min), None, _) => write!(f, " of at least {min}")?,
            (None, Some(max), _) => write!(f, " of at most {max}")?,
            (None, None, Leaf::Duration | Leaf::SignedDuration) => f.write_str(" such as 30s or 1h30m")?,
            (None, None, Leaf::ByteSize) => f.write_str(" such as 10MB or 512KiB")?,
            (None, None, _) => {}
        }
        f.write_str(if integer.is_some_and(|integer| integer.signed && integer.nonzero) {
            ", but not 0"
        } else {
            ""
        })
    }

    fn length(&self, f: &mut Formatter<'_>, units: &str) -> fmt::Result {
        let units = |count| if count == 1 { &units[..units.len() - 1] } else { units };
        match (self.1.min_len, self.1.max_len) {
            (Some(min), Some(max)) if min == max => write!(f, " ({min} {})", units(min)),
            (Some(min), Some(max)) => write!(f, " ({min} to {max} {})", units(max)),
            (Some(min), None) => write!(f, " (at least {min} {})", units(min)),
            (None, Some(max)) => write!(f, " (at most {max} {})", units(max)),
            (None, None) => Ok(()),
        }
    }
}

fn join(f: &mut Formatter<'_>, words: &mut dyn Iterator<Item = &str>, between: &str) -> fmt::Result {
    words
        .enumerate()
        .try_for_each(|(index, word)| write!(f, "{}{word}", if index > 0 { between } else { "" }))
}

/// `Vec<Level>` for `alloc::vec::Vec<app::Level>`.
fn type_name(f: &mut Formatter<'_>, full: &str) -> fmt::Result {
    let mut start = 0;
    for (at, byte) in full.bytes().enumerate() {
        if matches!(byte, b'<' | b'>' | b',' | b' ' | b'(' | b'[') {
            f.write_str(&full[start..=at])?;
        } else if byte != b':' {
            continue;
        }
        start = at + 1;
    }
    f.write_str(&full[start..])
}

/// The name of a type that is known by that alone, as the words for it have it.
pub(crate) fn short_type_name(leaf: Leaf) -> String {
    Expected(&Type::of(leaf), Rules::NONE).to_string().split_off(leaf.noun().len())
}
