//! Writing JSON, which the default features must do without serde.

use super::{leading, trim, trim_start, write_json_string};
use crate::common::list::CollectVec;

#[derive(Clone, PartialEq)]
pub(crate) enum Json {
    /// A number, `true`, `false` or `null`.
    Literal(String),
    Text(String),
    List(Vec<Json>),
    /// In the order of insertion.
    Object(Vec<(String, Json)>),
}

impl Json {
    pub(crate) fn object() -> Self {
        Self::Object(Vec::new())
    }

    pub(crate) fn list<T: Into<Self>>(items: impl IntoIterator<Item = T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect_vec())
    }

    pub(crate) fn with(mut self, key: &str, value: impl Into<Self>) -> Self {
        *self.member(key) = value.into();
        self
    }

    pub(crate) fn with_some(self, key: &str, value: Option<impl Into<Self>>) -> Self {
        match value {
            Some(value) => self.with(key, value),
            None => self,
        }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        let Self::Object(members) = self else { return None };
        members.iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// The member `key` of this object, which starts as an empty object.
    pub(crate) fn member(&mut self, key: &str) -> &mut Self {
        if !matches!(self, Self::Object(_)) {
            *self = Self::object();
        }
        let Self::Object(members) = self else { unreachable!("it was made an object above") };
        let at = members.iter().position(|(name, _)| name == key).unwrap_or_else(|| {
            members.push((key.to_owned(), Self::object()));
            members.len() - 1
        });
        &mut members[at].1
    }

    /// On one line, with a line end.
    pub(crate) fn to_line(&self) -> String {
        let mut out = String::new();
        self.write(&mut out, None);
        out + "\n"
    }

    /// Indented, with a line end.
    pub(crate) fn to_document(&self) -> String {
        let mut out = String::new();
        self.write(&mut out, Some(0));
        out + "\n"
    }

    fn write(&self, out: &mut String, depth: Option<usize>) {
        let (members, [open, close]) = match self {
            Self::Literal(literal) => return out.push_str(literal),
            Self::Text(text) => return write_json_string(out, text),
            Self::List(items) => (items.iter().map(|item| (None, item)).collect_vec(), ['[', ']']),
            Self::Object(members) => {
                (members.iter().map(|(key, value)| (Some(key), value)).collect_vec(), ['{', '}'])
            }
        };
        // A list of plain values reads best on one line.
        let is_short = members
            .iter()
            .all(|(key, value)| key.is_none() && matches!(value, Self::Literal(_) | Self::Text(_)));
        let space = if depth.is_some() { " " } else { "" };
        let new_line = |extra: usize| {
            depth.filter(|_| !is_short).map(|depth| "\n".to_owned() + &"  ".repeat(depth + extra))
        };
        out.push(open);
        for (index, (key, value)) in members.iter().enumerate() {
            out.push_str(if index > 0 { "," } else { "" });
            out.push_str(new_line(1).as_deref().unwrap_or(if index > 0 { space } else { "" }));
            if let Some(key) = key {
                write_json_string(out, key);
                out.extend([":", space]);
            }
            value.write(out, depth.map(|depth| depth + 1));
        }
        out.extend(new_line(0));
        out.push(close);
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<&String> for Json {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

impl From<bool> for Json {
    fn from(value: bool) -> Self {
        Self::Literal(value.to_string())
    }
}

impl From<usize> for Json {
    fn from(value: usize) -> Self {
        Self::Literal(value.to_string())
    }
}

/// Whether `word` is a number or a boolean as JSON spells them.
pub(crate) fn is_json_literal(word: &[u8]) -> bool {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = leading(text, |byte| byte.is_ascii_digit());
        (count > 0).then(|| &text[count..])
    }
    let after_whole = match word.strip_prefix(b"-").unwrap_or(word) {
        [b'0', rest @ ..] => Some(rest),
        digits => after_digits(digits),
    };
    let after_fraction = match after_whole {
        Some([b'.', digits @ ..]) => after_digits(digits),
        other => other,
    };
    let after_exponent = match after_fraction {
        Some([b'e' | b'E', b'+' | b'-', digits @ ..] | [b'e' | b'E', digits @ ..]) => after_digits(digits),
        other => other,
    };
    matches!(word, b"true" | b"false") || after_exponent == Some(&[])
}

/// Whether text is meant as JSON, well formed or not. `root`, `[span]=debug`, `[::1]:80`, `{time} {level}`
/// and `{{ x }}` are not.
#[inline]
pub(crate) fn is_meant_as_json(text: &[u8]) -> bool {
    match trim_start(text) {
        [b'[', rest @ ..] => match trim(rest) {
            [] | [b'{' | b'[' | b']' | b'"' | b'\'' | b'/', ..] => true,
            [b'0'..=b'9', .., b']'] => !rest.contains(&b':'),
            _ => false,
        },
        [b'{', rest @ ..] => {
            let rest = trim_start(rest);
            let word = leading(rest, |byte| byte.is_ascii_alphanumeric() || b"_-. ".contains(&byte));
            !rest.starts_with(b"{") && (word == 0 || rest.get(word) != Some(&b'}'))
        }
        _ => false,
    }
}
