//! Names that stand for a group as a whole, such as `APP_TLS` or `APP_PEERS_0`.

use std::ops::ControlFlow;

use super::{Arity, Field, Nested, Path, Root, Trace, is_index};
use crate::text::{leading, trim, trim_start};
use crate::{Problem, ProblemKind};

pub(crate) struct WholeGroup {
    name: String,
    /// Where a structured file would have it.
    pub(crate) keys: Vec<String>,
    #[cfg_attr(not(feature = "json"), expect(dead_code))]
    pub(crate) arity: Arity,
    /// The first of the variables within it.
    samples: Vec<String>,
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

impl Root<'_> {
    /// The group that a source's variable is named after, unless a field reads that variable.
    #[cold]
    pub(crate) fn whole_group(&self, name: &str, may_omit_root: bool) -> Option<WholeGroup> {
        let mut group = None;
        let is_read = self.any_full_name(name, may_omit_root, &mut |name, case| {
            self.trace(name, case).any_field(self.group, &mut |field, trace| {
                let (Field::Nested(nested), Some(rest)) = (field, trace.rest_for(field)) else {
                    return false;
                };
                let (convention, own_prefix) = (trace.convention, nested.group.prefix);
                let (member, own_prefix) = match (nested.arity, convention.strip(rest, nested, case)) {
                    _ if convention.names(rest, nested, case) => (None, own_prefix),
                    (_, Some("") | None) => return false,
                    (Arity::List, Some(index)) if is_index(index) => (Some(index), own_prefix),
                    (Arity::Map, Some(key)) => (Some(key), own_prefix),
                    (Arity::One | Arity::Optional, Some(rest))
                        if case.strip(own_prefix, rest) == Some("_") =>
                    {
                        (None, "")
                    }
                    _ => return false,
                };
                // The innermost comes last.
                group = Some(self.whole(trace, nested, member, own_prefix));
                false
            });
            self.declares(name, case)
        });
        group.filter(|_| !is_read)
    }

    /// `member` is the index or key that the name ends with. `own_prefix` is the part of the group's
    /// prefix that comes after the name.
    fn whole(
        &self,
        trace: &Trace<'_>,
        field: &Nested<'_>,
        member: Option<&str>,
        own_prefix: &str,
    ) -> WholeGroup {
        let (name, joiner) = (trace.name, trace.convention.joiner());
        let keys_of = |name: &str| self.keys_of(name).trim_end_matches('_').to_ascii_uppercase();
        let (keys, arity) = match member {
            Some(member) => {
                (vec![keys_of(&name[..name.len() - member.len()]), member.to_owned()], Arity::One)
            }
            None => (vec![keys_of(name)], field.arity),
        };
        let prefix = match arity {
            _ if own_prefix != field.group.prefix => format!("{name}_"),
            Arity::List => format!("{name}{joiner}0{joiner}"),
            Arity::Map => format!("{name}{joiner}<KEY>{joiner}"),
            Arity::One | Arity::Optional => format!("{name}{joiner}"),
        };
        let mut samples = Vec::new();
        let _ = field.group.walk(&Path::new("", "").under(trace.convention), &mut |inner, group| {
            if let (Field::Value(_), Some(own)) =
                (inner, group.field(inner).name().strip_prefix(field.group.prefix))
            {
                samples.push(format!("{prefix}{own_prefix}{own}"));
            }
            if samples.len() < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        WholeGroup { name: name.to_owned(), keys, arity, samples }
    }
}

impl WholeGroup {
    pub(crate) const NEEDS_JSON: &str = "is read as JSON only with envcfg's `json` feature";

    pub(crate) fn advice(&self) -> String {
        match self.samples.is_empty() {
            true => format!("set the variables that start with {}_", self.name),
            false => format!("set its variables one by one, such as {}", self.samples.join(", ")),
        }
    }

    pub(crate) fn refusal(&self, reason: &str) -> Problem {
        let message = format!("{} stands for a group of variables, and its value {reason}", self.name);
        Problem::new(ProblemKind::Invalid, message).hinting(self.advice())
    }
}
