//! The facts of a variable in the schema JSON of 0.1.0 and 0.1.1, which had them only in words.
//!
//! Those words are fixed now, so nothing here follows a change to today's.

use super::catalog::Condition;
use super::facts::{Facts, Grammar};
use crate::common::list::CollectVec;
use crate::data::{Kind, Shape, Variable};

/// Fills in what 0.1.0 had no key for.
pub(super) fn complete(variable: &mut Variable) {
    let expected = &variable.expected;
    let between = |start: &str, end: &str| Some(expected.split_once(start)?.1.split(end).next()?.to_owned());
    let encoding = ["base64", "hex"].into_iter().find(|name| expected.ends_with(&format!(", in {name}")));
    let separator = || between(" separated by \"", "\"").unwrap_or_else(|| ",".to_owned());
    variable.separator = variable.separator.take().or_else(|| (variable.shape != Shape::One).then(separator));
    variable.unit = variable.unit.take().or_else(|| between("(a bare number is in ", ")"));
    variable.radix = variable.radix.or_else(|| between(", written in base ", ",")?.parse().ok());
    variable.encoding = variable.encoding.take().or(encoding.map(str::to_owned));
    variable.format = variable.format.take().or_else(|| between(" in the form ", ", in "));
}

pub(super) fn facts(variable: &Variable) -> Facts {
    let expected = variable.expected.trim_start_matches("the path of a file that holds ");
    let item =
        expected.rsplit(", each ").next().unwrap_or(expected).trim_start_matches("holding values that are ");
    let range = item.split_once(" from ").and_then(|(_, range)| range.split(',').next()?.split_once(" to "));
    let schemes = item.split_once(" with the scheme ").and_then(|(_, schemes)| schemes.split(',').next());
    let noun = item.split(" (").next().and_then(|noun| noun.split(", in ").next()).unwrap_or(item);
    Facts {
        grammar: grammar(variable.kind, item),
        type_name: Some(noun.trim_start_matches("a valid ").to_owned()),
        type_range: range
            .filter(|_| variable.kind == Kind::Integer)
            .map(|(min, max)| [min.to_owned(), max.to_owned()]),
        is_nonzero: item.contains("but not 0"),
        fixed_len: expected
            .trim_start_matches("a list of ")
            .split(' ')
            .next()
            .and_then(|len| len.parse().ok()),
        schemes: schemes.iter().flat_map(|schemes| schemes.split(" or ")).map(str::to_owned).collect_vec(),
        when: variable.conditions.iter().map(|words| condition(words)).collect_vec(),
        attributes: None,
    }
}

fn grammar(kind: Kind, item: &str) -> Grammar {
    let by_family = |[any, v4, v6]: [Grammar; 3]| {
        if item.contains("IPv4") {
            v4
        } else if item.contains("IPv6") {
            v6
        } else {
            any
        }
    };
    match kind {
        Kind::Text if item.starts_with("one character") => Grammar::Char,
        Kind::Text => Grammar::Text,
        Kind::Path => Grammar::Path,
        Kind::Bytes => Grammar::Bytes,
        Kind::Boolean => Grammar::Boolean,
        Kind::Integer => Grammar::Integer,
        // The narrower one, so that no change is made up.
        Kind::Number => Grammar::Float32,
        Kind::Duration if item.starts_with("a signed") => Grammar::SignedDuration,
        Kind::Duration => Grammar::Duration,
        Kind::Size => Grammar::Size,
        Kind::Address if item.contains(" and port") => {
            by_family([Grammar::Socket, Grammar::SocketV4, Grammar::SocketV6])
        }
        Kind::Address => by_family([Grammar::Ip, Grammar::Ipv4, Grammar::Ipv6]),
        Kind::Choice => Grammar::Choice,
        Kind::Url => Grammar::Url,
        Kind::Json => Grammar::Json,
        Kind::Other if item.starts_with("a host and port,") => Grammar::HostPort,
        Kind::Other if item.starts_with("a valid ") => Grammar::Foreign,
        Kind::Time | Kind::Other => Grammar::BuiltIn,
    }
}

fn condition(words: &str) -> Condition {
    if let Some(member) = words.strip_prefix("for each ") {
        let (member, is_required) =
            member.strip_suffix(" (at least one)").map_or((member, false), |member| (member, true));
        return Condition::Each {
            member: member.to_owned(),
            is_required,
            min_len: is_required.into(),
            max_len: None,
        };
    }
    let (subject, state) = words.trim_start_matches("if ").split_once(" is ").unwrap_or_default();
    match (subject.strip_prefix("any "), state) {
        (Some(group), _) => Condition::Group {
            prefix: group.strip_suffix('*').unwrap_or_default().to_owned(),
            names: Vec::new(),
        },
        (None, "true" | "set") => Condition::Sibling { name: subject.to_owned(), is_bool: state == "true" },
        (None, value) => Condition::Variant { tag: subject.to_owned(), value: value.to_owned() },
    }
}
