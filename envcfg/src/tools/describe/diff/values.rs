//! How the values that one variable takes, and its default, have changed.

use std::cmp::Ordering;

use super::{Effect, SchemaDiff};
use crate::common::secret::{Gate, mask_value};
use crate::data::Shape;
use crate::tools::describe::catalog::Entry;
use crate::tools::describe::facts::Grammar;
use crate::tools::describe::json::Record;
use crate::tools::describe::markdown::code;
use crate::value::Leaf;
use crate::value::grammar::number::{IntegerType, Number};
use crate::value::grammar::{duration, size, word};

pub(super) fn compare(old: &Record, new: &Record, entry: &Entry, diff: &mut SchemaDiff) {
    let mut tell = |effect, words: String| diff.add(effect, &new.name, words);
    // Earlier documents tell less, so their words decide whether anything has changed.
    let is_known_apart = old.facts.attributes.is_some()
        && (old.facts.grammar, &old.facts.type_name) != (new.facts.grammar, &new.facts.type_name);
    if (old.kind, old.shape, &old.expected) != (new.kind, new.shape, &new.expected) || is_known_apart {
        let words = format!("now takes {}, where it took {}", code(&new.expected), code(&old.expected));
        tell(Effect::breaks_if(!takes_all_values(old, new, entry)), words);
    }
    let old_aliases = old.facts.attributes.iter().flat_map(|attributes| &attributes.choice_aliases);
    for alias in old_aliases.filter(|alias| !is_chosen(alias, new, entry)) {
        tell(Effect::Break, format!("no longer takes {}", code(alias)));
    }
    if old.has_file_name && !new.has_file_name {
        tell(Effect::Break, format!("can no longer be given as {}", code(&format!("{}_FILE", new.name))));
    }
    let defaults = [
        ("default", (old.has_default, &old.default), (new.has_default, &new.default)),
        (
            "default in development",
            (old.has_dev_default, &old.dev_default),
            (new.has_dev_default, &new.dev_default),
        ),
    ];
    for (noun, before, now) in defaults {
        // One that is hidden on either side may well be the same.
        let is_masked = |text: &String| *mask_value(text.as_bytes()) != *text.as_bytes();
        let is_newly_hidden = old.secret != new.secret || before.1.as_ref().is_some_and(is_masked);
        let is_unknown = before.0 && now.0 && (before.1.is_none() || now.1.is_none()) && is_newly_hidden;
        let words = |(has, text): (bool, &Option<String>)| match (has, text) {
            (false, _) => "none".to_owned(),
            (true, Some(text)) if entry.gate == Gate::Open && !is_masked(text) => code(text),
            (true, _) => "one that is not shown".to_owned(),
        };
        if before != now && !is_unknown && (now.0 || !new.required) {
            tell(Effect::Change, format!("has a new {noun}: {} in place of {}", words(now), words(before)));
        }
    }
    if old.secret != new.secret {
        tell(Effect::Change, format!("is {} secret", if new.secret { "now" } else { "no longer" }));
    }
}

/// Whether each value that loaded still does, and means the same.
fn takes_all_values(old: &Record, new: &Record, entry: &Entry) -> bool {
    let reads_alike = (old.file, old.radix, &old.encoding, &old.format)
        == (new.file, new.radix, &new.encoding, &new.format)
        && (old.unit.is_none() || unit(old) == unit(new))
        && (old.shape, &old.separator) == (new.shape, &new.separator);
    // Only text must be typed exactly as its choice is.
    let is_stricter = old.facts.grammar != Grammar::Text && new.facts.grammar == Grammar::Text;
    let keeps_choices = new.choices.is_empty()
        || !old.choices.is_empty()
            && !is_stricter
            && old.choices.iter().all(|choice| is_chosen(choice, new, entry));
    let old_schemes = &old.facts.schemes;
    let schemes = &new.facts.schemes;
    let keeps_schemes = schemes.is_empty()
        || !old_schemes.is_empty() && old_schemes.iter().all(|scheme| schemes.contains(scheme));
    let is_counted_alike = old.facts.grammar == new.facts.grammar
        || new.shape != Shape::One
        || new.min_len.or(new.max_len).is_none();
    let keeps_lengths = new.min_len.unwrap_or(0) <= old.min_len.unwrap_or(0)
        && new.max_len.unwrap_or(usize::MAX) >= old.max_len.unwrap_or(usize::MAX)
        && (new.facts.fixed_len.is_none() || old.facts.fixed_len == new.facts.fixed_len)
        && is_counted_alike;
    reads_alike
        && is_wider_grammar(old, new)
        && keeps_choices
        && keeps_schemes
        && keeps_lengths
        && keeps_bounds(old, new)
}

fn is_wider_grammar(old: &Record, new: &Record) -> bool {
    use Grammar::*;
    let is_unsigned =
        || bounds(old)[0].is_some_and(|min| min.compare(Amount::Float(0.0)) != Some(Ordering::Less));
    // `Level` may be another's new name. `Vec<u8>` and `u8` are not.
    let is_own_name = |record: &Record| {
        record
            .facts
            .type_name
            .as_ref()
            .is_some_and(|name| name.starts_with(char::is_uppercase) && !name.contains('<'))
    };
    let is_same_name = old.facts.type_name == new.facts.type_name || old.expected == new.expected;
    match (old.facts.grammar, new.facts.grammar) {
        (Text, Path) => true,
        (_, Text) => new.shape == Shape::One || !matches!(old.facts.grammar, Foreign | Json),
        (_, Choice) => !old.choices.is_empty(),
        (Integer, Float32 | Float64) | (Float32, Float64) | (Duration, SignedDuration) => true,
        (Integer, Duration) => new.unit.is_some() && is_unsigned(),
        (Integer, SignedDuration) => new.unit.is_some(),
        (Integer, Size) => is_unsigned(),
        (Ipv4 | Ipv6, Ip) | (SocketV4 | SocketV6, Socket) | (Socket | SocketV4 | SocketV6, HostPort) => true,
        (Foreign, Foreign) => {
            is_same_name || is_own_name(old) && is_own_name(new) || is_described(old) && is_described(new)
        }
        (Foreign | BuiltIn, Foreign | BuiltIn) => is_same_name,
        (old, new) => old == new,
    }
}

/// Whether its type has words of its own in place of its name.
fn is_described(record: &Record) -> bool {
    record.facts.type_name.as_ref().is_some_and(|name| name.contains(' ') && !name.contains(['<', '(', '[']))
}

fn is_chosen(word: &str, new: &Record, entry: &Entry) -> bool {
    let Leaf::Choice(all) = entry.ty.leaf else {
        return new.choices.is_empty() || new.choices.iter().any(|choice| choice == word);
    };
    word::choose(all, word.as_bytes())
        .is_ok_and(|at| new.choices.iter().any(|kept| word::choose(all, kept.as_bytes()) == Ok(at)))
}

fn unit(record: &Record) -> Option<Amount> {
    duration::signed(b"1", record.unit.as_deref()).ok().map(Amount::Exact)
}

#[derive(Clone, Copy, PartialEq)]
enum Amount {
    Exact(Number),
    Float(f64),
}

impl Amount {
    fn compare(self, other: Self) -> Option<Ordering> {
        let float = |amount| match amount {
            Self::Exact(Number { negative, magnitude }) => {
                magnitude as f64 * if negative { -1.0 } else { 1.0 }
            }
            Self::Float(float) => float,
        };
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => Some(b.is_below(a).cmp(&a.is_below(b))),
            _ => float(self).partial_cmp(&float(other)),
        }
    }
}

/// The least and the greatest value, as written. An integer's type has some even where its field has none.
fn written_bounds(record: &Record) -> [Option<&str>; 2] {
    let of_type = |end: usize| record.facts.type_range.as_ref().map(|range| range[end].as_str());
    [record.min.as_deref().or(of_type(0)), record.max.as_deref().or(of_type(1))]
}

/// What `text` stands for as a value of `record`.
fn amount(text: &str, record: &Record) -> Option<Amount> {
    let integer = |signed| IntegerType { bits: 128, signed, nonzero: false }.parse(text.as_bytes(), None);
    Some(Amount::Exact(match record.facts.grammar {
        Grammar::Integer => integer(true).or_else(|_| integer(false)).ok()?,
        Grammar::Duration | Grammar::SignedDuration => {
            duration::signed(text.as_bytes(), record.unit.as_deref()).ok()?
        }
        Grammar::Size => size::parse(text.as_bytes()).ok()?,
        _ => return text.replace('_', "").parse().ok().map(Amount::Float),
    }))
}

fn bounds(record: &Record) -> [Option<Amount>; 2] {
    written_bounds(record).map(|bound| amount(bound?, record))
}

fn keeps_bounds(old: &Record, new: &Record) -> bool {
    // What was the number 5 is five of the unit now.
    let as_now = if old.facts.grammar == Grammar::Integer && new.unit.is_some() { new } else { old };
    let [old_min, old_max] = written_bounds(old).map(|bound| amount(bound?, as_now));
    let [new_min, new_max] = bounds(new);
    let keeps = |before: Option<Amount>, now: Option<Amount>, narrower| {
        now.is_none_or(|now| before.is_some_and(|before| now.compare(before) != Some(narrower)))
    };
    let zero = Amount::Float(0.0);
    let had_zero =
        !old.facts.is_nonzero && old_min.is_none_or(|min| min.compare(zero) != Some(Ordering::Greater));
    keeps(old_min, new_min, Ordering::Greater)
        && keeps(old_max, new_max, Ordering::Less)
        && !(had_zero && new.facts.is_nonzero)
}
