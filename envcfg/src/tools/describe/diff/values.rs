//! How the values that one variable takes, and its default, have changed.

use std::cmp::Ordering;

use super::Effect;
use crate::common::list::CollectVec;
use crate::common::secret::{Gate, mask_value};
use crate::data::{Kind, Shape, Variable};
use crate::tools::describe::catalog::Entry;
use crate::tools::describe::json::Record;
use crate::tools::describe::markdown::code;
use crate::value::Leaf;
use crate::value::grammar::number::{IntegerType, Number};
use crate::value::grammar::{duration, size, word};

type Tell<'a> = dyn FnMut(Effect, String) + 'a;

pub(super) fn compare(old: &Record, new: &Record, entry: &Entry, tell: &mut Tell<'_>) {
    if let Some(effect) = effect_on_values(old, new, entry) {
        tell(effect, format!("now takes {}, where it took {}", code(&new.expected), code(&old.expected)));
    }
    if old.has_file_name && !new.has_file_name {
        tell(Effect::Break, format!("can no longer be given as {}", code(&format!("{}_FILE", new.name))));
    }
    if old.lowercase_keys != new.lowercase_keys {
        let case = if new.lowercase_keys { "in lower case" } else { "as typed" };
        tell(Effect::Break, format!("now has the keys in its name read {case}"));
    }
    if old.needs_restart != new.needs_restart {
        let needs = if new.needs_restart { "now needs" } else { "no longer needs" };
        tell(Effect::Change, format!("{needs} a restart to change"));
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
        if before != now && !is_unknown && !(new.required && noun == "default") {
            tell(Effect::Change, format!("has a new {noun}: {} in place of {}", words(now), words(before)));
        }
    }
    if old.secret != new.secret {
        tell(Effect::Change, format!("is {} secret", if new.secret { "now" } else { "no longer" }));
    }
}

/// `None` if it takes the same values.
fn effect_on_values(old: &Variable, new: &Variable, entry: &Entry) -> Option<Effect> {
    if (old.kind, old.shape, &old.expected) == (new.kind, new.shape, &new.expected) {
        return None;
    }
    let reads_alike = (old.file, old.radix, &old.encoding, &old.format)
        == (new.file, new.radix, &new.encoding, &new.format)
        && (old.unit.is_none() || unit(old) == unit(new))
        && (old.shape, &old.separator) == (new.shape, &new.separator);
    let is_any_text =
        new.kind == Kind::Text && new.shape == Shape::One && !new.expected.contains("one character");
    let is_wider_type = match (old.kind, new.kind) {
        (Kind::Integer, Kind::Number) => true,
        // These have several types under one word.
        (Kind::Address | Kind::Time | Kind::Other, _) => is_any_text || noun(old) == noun(new),
        (Kind::Text, Kind::Text) => {
            !new.expected.contains("one character") || old.expected.contains("one character")
        }
        (Kind::Duration, Kind::Duration) => {
            new.expected.contains("signed") || !old.expected.contains("signed")
        }
        (before, now) => before == now || is_any_text,
    };
    let is_chosen = |choice: &String| match entry.ty.leaf {
        Leaf::Choice(all) => word::choose(all, choice.as_bytes())
            .is_ok_and(|at| new.choices.iter().any(|kept| word::choose(all, kept.as_bytes()) == Ok(at))),
        _ => new.choices.contains(choice),
    };
    let keeps_choices =
        new.choices.is_empty() || !old.choices.is_empty() && old.choices.iter().all(is_chosen);
    let keeps_schemes = schemes(new).is_none_or(|now| {
        schemes(old).is_some_and(|before| before.iter().all(|scheme| now.contains(scheme)))
    });
    let keeps_lengths = new.min_len.unwrap_or(0) <= old.min_len.unwrap_or(0)
        && new.max_len.unwrap_or(usize::MAX) >= old.max_len.unwrap_or(usize::MAX)
        && fixed_length(old) == fixed_length(new);
    let is_wider_type = is_wider_type || new.kind == Kind::Choice && !old.choices.is_empty();
    Some(Effect::breaks_if(
        !(reads_alike
            && is_wider_type
            && keeps_choices
            && keeps_schemes
            && keeps_lengths
            && keeps_bounds(old, new)),
    ))
}

fn unit(variable: &Variable) -> Option<Amount> {
    duration::signed(b"1", variable.unit.as_deref()).ok().map(Amount::Exact)
}

/// The words for its type, without the lengths in brackets.
fn noun(variable: &Variable) -> &str {
    variable.expected.rsplit(", each ").next().and_then(|item| item.split(" (").next()).unwrap_or_default()
}

fn schemes(variable: &Variable) -> Option<Vec<&str>> {
    Some(variable.expected.split_once(" with the scheme ")?.1.split(',').next()?.split(" or ").collect_vec())
}

/// Of an array: `32 bytes`, or `a list of 3 items`.
fn fixed_length(variable: &Variable) -> Option<usize> {
    variable.expected.trim_start_matches("a list of ").split(' ').next()?.parse().ok()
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

/// The least and the greatest value. An integer's type has some even where its field has none.
fn bounds(variable: &Variable) -> [Option<Amount>; 2] {
    let of_type = variable
        .expected
        .rsplit_once(" from ")
        .and_then(|(_, range)| range.split(',').next()?.split_once(" to "));
    let read = |text: &str| {
        let integer = |signed| IntegerType { bits: 128, signed, nonzero: false }.parse(text.as_bytes(), None);
        Some(Amount::Exact(match variable.kind {
            Kind::Integer => integer(true).or_else(|_| integer(false)).ok()?,
            Kind::Duration => duration::signed(text.as_bytes(), variable.unit.as_deref()).ok()?,
            Kind::Size => size::parse(text.as_bytes()).ok()?,
            _ => return text.replace('_', "").parse().ok().map(Amount::Float),
        }))
    };
    let (min, max) = of_type.filter(|_| variable.kind == Kind::Integer).unzip();
    [variable.min.as_deref().or(min).and_then(read), variable.max.as_deref().or(max).and_then(read)]
}

fn keeps_bounds(old: &Variable, new: &Variable) -> bool {
    let ([old_min, old_max], [new_min, new_max]) = (bounds(old), bounds(new));
    let keeps = |before: Option<Amount>, now: Option<Amount>, narrower| {
        now.is_none_or(|now| before.is_some_and(|before| now.compare(before) != Some(narrower)))
    };
    let loses_zero = new.expected.contains("but not 0") && !old.expected.contains("but not 0");
    keeps(old_min, new_min, Ordering::Greater) && keeps(old_max, new_max, Ordering::Less) && !loses_zero
}
