//! The attributes that say how a variable is found and checked.

use super::{Effect, SchemaDiff};
use crate::data::Shape;
use crate::tools::describe::facts::Grammar;
use crate::tools::describe::json::Record;
use crate::tools::describe::markdown::code;

pub(super) fn compare(old: &Record, new: &Record, diff: &mut SchemaDiff) {
    let (Some(before), Some(now)) = (&old.facts.attributes, &new.facts.attributes) else { return };
    let is_text = matches!(new.facts.grammar, Grammar::Text | Grammar::Bytes) && new.shape == Shape::One;
    let takes_empty = now.is_optional && !is_text
        || (is_text || new.shape != Shape::One)
            && new.min_len.unwrap_or(0) == 0
            && new.facts.fixed_len.is_none()
            && (new.choices.is_empty() || !is_text);
    let was_unset_if_empty = !old.required || old.has_dev_default || !old.conditions.is_empty();
    let switches = [
        (
            [before.allow_empty, now.allow_empty],
            (Effect::breaks_if(!takes_empty && was_unset_if_empty), "now takes an empty value as set"),
            (Effect::Break, "now takes an empty value as not set"),
        ),
        (
            [before.trim, now.trim],
            (
                Effect::breaks_if(new.min_len.is_some() || new.required && is_text),
                "now loses the white space around it",
            ),
            (Effect::breaks_if(is_text), "now keeps the white space around it"),
        ),
        (
            [before.ignore_case, now.ignore_case],
            (Effect::Change, "is now read in any letter case"),
            (Effect::Break, "is now read only in this letter case"),
        ),
        (
            [before.lowercase_keys, now.lowercase_keys],
            (Effect::Break, "now has the keys in its name read in lower case"),
            (Effect::Break, "now has the keys in its name read as typed"),
        ),
        (
            [before.needs_restart, now.needs_restart],
            (Effect::Change, "now needs a restart to change"),
            (Effect::Change, "no longer needs a restart to change"),
        ),
    ];
    for (states, turned_on, turned_off) in switches {
        match states {
            [false, true] => diff.add(turned_on.0, &new.name, turned_on.1),
            [true, false] => diff.add(turned_off.0, &new.name, turned_off.1),
            _ => {}
        }
    }
    if now.validators > before.validators {
        diff.add(Effect::Change, &new.name, "is checked by a new validator");
    }
    match (&before.deny_unknown, &now.deny_unknown) {
        (Some(old), Some(new)) if new.starts_with(old) => {}
        (_, Some(prefix)) => {
            diff.add(Effect::Break, &format!("{prefix}*"), "now fails on a name that nothing reads")
        }
        (Some(prefix), None) => {
            diff.add(Effect::Change, &format!("{prefix}*"), "no longer fails on a name that nothing reads")
        }
        (None, None) => {}
    }
    if before.mode_var != now.mode_var {
        diff.add(
            Effect::Break,
            &before.mode_var,
            format_args!("no longer holds the mode; {} does", code(&now.mode_var)),
        );
    }
}
