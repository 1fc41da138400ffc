//! Names and values, and their forms as files.

use std::fmt;
use std::ops::Range;

use crate::common::list::CollectVec;
use crate::common::secret::Buffer;
use crate::common::text::write_json_string;
use crate::layer::Translators;
use crate::layer::format::dotenv;
use crate::schema::{Reading, Readings};
use crate::value::encoding::BASE64;

/// What [`ToEnv`](crate::ToEnv) gives: names and values in field order, with map keys sorted.
///
/// A reference to it goes straight into `Command::envs` or `from_vars`. The values are wiped when it
/// is dropped, and `Debug` shows only names. The strings that it makes are yours to protect.
#[derive(Clone, Default)]
pub struct Variables {
    pub(super) pairs: Vec<Pair>,
    pub(super) omitted: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Pair {
    pub(super) name: String,
    /// The name as a structured file spells it.
    pub(super) flat: String,
    /// Where the keys of maps stand in that.
    pub(super) keys: Vec<Range<usize>>,
    pub(super) value: Buffer,
}

impl Pair {
    /// The reading of its name that has its own map keys, unless a load could also cut a key elsewhere.
    pub(super) fn only_reading<'r, 's>(&self, readings: &'r Readings<'s>) -> Option<&'r Reading<'s>> {
        let keys_of = |reading: &Reading<'_>| {
            reading.members.iter().filter(|member| member.is_key).map(|key| key.span.clone()).collect_vec()
        };
        let of_variables = || readings.iter().filter(|reading| reading.variable().is_some());
        let own = of_variables().find(|reading| {
            let keys = keys_of(reading).into_iter().map(|key| &reading.name[key]);
            keys.eq(self.keys.iter().map(|key| &self.flat[key.clone()]))
        })?;
        let own_keys = keys_of(own);
        let cuts_otherwise = |other: &Reading<'_>| {
            keys_of(other)
                .iter()
                .zip(&own_keys)
                .any(|(other, own)| other.start == own.start && other.end != own.end)
        };
        (!of_variables().any(cuts_otherwise)).then_some(own)
    }

    /// A loader would translate a value that starts with `!base64:`, so such a value is wrapped in one.
    fn value_for_file(&self) -> Buffer {
        if !self.value.starts_with(Translators::BASE64_MARK.as_bytes()) {
            return self.value.clone();
        }
        let mut wrapped = Buffer::copy_of(Translators::BASE64_MARK.as_bytes());
        wrapped.extend(&(BASE64.encode)(&self.value));
        wrapped
    }

    /// The name cut around its map keys. As keys of tables, those keep their spelling.
    fn path(&self) -> Vec<String> {
        let mut path = Vec::new();
        let mut at = 0;
        for key in &self.keys {
            path.extend(
                Some(self.flat[at..key.start].trim_end_matches('_').to_ascii_uppercase())
                    .filter(|part| !part.is_empty()),
            );
            path.push(self.flat[key.clone()].to_owned());
            at = key.end + 1;
        }
        path.extend(self.flat.get(at..).map(str::to_ascii_uppercase));
        path
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Syntax {
    Json,
    Yaml,
}

impl Variables {
    /// The names and values.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.into_iter()
    }

    /// The names that were left out because they are secret or hold a password.
    pub fn omitted(&self) -> &[String] {
        &self.omitted
    }

    /// A `.env` file, with quotes only where they are needed.
    pub fn to_dotenv(&self) -> String {
        let mut out = Buffer::default();
        for pair in &self.pairs {
            out.extend(pair.name.as_bytes());
            out.push(b'=');
            dotenv::write_value(&mut out, pair.value_for_file().as_str());
            out.push(b'\n');
        }
        out.as_str().to_owned()
    }

    /// A JSON object of strings, nested only at the keys of maps.
    pub fn to_json(&self) -> String {
        self.to_tables(Syntax::Json)
    }

    /// A YAML mapping of quoted strings, nested only at the keys of maps.
    pub fn to_yaml(&self) -> String {
        self.to_tables(Syntax::Yaml)
    }

    /// The pairs under one key are adjacent, so each line follows from its path and the one before.
    fn to_tables(&self, syntax: Syntax) -> String {
        let mut out = Buffer::default();
        let mut open = Vec::new();
        let is_json = syntax == Syntax::Json;
        let new_line = |out: &mut Buffer, depth: usize| {
            out.extend(if out.is_empty() { b"" } else { b"\n" });
            out.extend("  ".repeat(depth + usize::from(is_json)).as_bytes());
        };
        let close_to = |out: &mut Buffer, from: usize, to: usize| {
            for depth in (to..from).rev().filter(|_| is_json) {
                new_line(out, depth);
                out.push(b'}');
            }
        };
        out.extend(if is_json || self.pairs.is_empty() { b"{" } else { b"" });
        for (index, pair) in self.pairs.iter().enumerate() {
            let mut path = pair.path();
            let shared = open.iter().zip(&path[..path.len() - 1]).take_while(|(a, b)| a == b).count();
            close_to(&mut out, open.len(), shared);
            out.extend(if is_json && index > 0 { b"," } else { b"" });
            for (depth, key) in path.iter().enumerate().skip(shared) {
                new_line(&mut out, depth);
                write_json_string(&mut out, key);
                out.extend(if depth + 1 == path.len() {
                    b": "
                } else if is_json {
                    b": {"
                } else {
                    b":"
                });
            }
            write_json_string(&mut out, pair.value_for_file().as_str());
            path.pop();
            open = path;
        }
        close_to(&mut out, open.len(), 0);
        out.extend(if self.pairs.is_empty() {
            b"}\n"
        } else if is_json {
            b"\n}\n"
        } else {
            b"\n"
        });
        out.as_str().to_owned()
    }
}

impl<'a> IntoIterator for &'a Variables {
    type Item = (&'a str, &'a str);
    type IntoIter = Box<dyn Iterator<Item = Self::Item> + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.pairs.iter().map(|pair| (pair.name.as_str(), pair.value.as_str())))
    }
}

impl fmt::Debug for Variables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|(name, _)| name)).finish()
    }
}
