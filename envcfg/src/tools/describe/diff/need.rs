//! Whether a variable is needed in a deployment that could do without it.

use super::{Effect, Releases, SchemaDiff, names};
use crate::common::list::CollectVec;
use crate::tools::describe::catalog::Condition;
use crate::tools::describe::json::Record;
use crate::tools::describe::markdown::code;
use crate::value::grammar::word::boolean;

fn find<'r>(all: &'r [Record], name: &str) -> Option<&'r Record> {
    all.iter().find(|record| record.name == name)
}

/// ` if … and if …`.
fn when(record: &Record) -> String {
    record.conditions.iter().map(|condition| format!(" {}", code(condition))).collect_vec().join(" and")
}

/// Whether a condition holds while the variable that it is about is not set.
fn holds_by_default(condition: &Condition, all: &[Record]) -> bool {
    let (name, wanted) = match condition {
        Condition::Variant { tag, value } => (tag, Some(value)),
        Condition::Sibling { name, .. } => (name, None),
        _ => return false,
    };
    let is_bool = matches!(condition, Condition::Sibling { is_bool: true, .. });
    // A default that is not shown may be any.
    let holds = |default: &String| {
        wanted.map_or(!is_bool || boolean(default.as_bytes()) != Ok(false), |wanted| wanted == default)
    };
    find(all, name).is_some_and(|subject| subject.has_default && subject.default.as_ref().is_none_or(holds))
}

impl Releases<'_> {
    pub(super) fn tell_of_new(self, now: &Record, diff: &mut SchemaDiff) {
        let need = if now.required { format!("required{}", when(now)) } else { "optional".to_owned() };
        diff.add(Effect::breaks_if(self.may_be_needed(now)), &now.name, format_args!("is new, and {need}"));
    }

    pub(super) fn compare_need(self, before: &Record, now: &Record, diff: &mut SchemaDiff) {
        let was_needed =
            before.required && before.conditions.iter().all(|condition| now.conditions.contains(condition));
        let is_renamed_along =
            before.required && before.name != now.name && before.conditions.len() == now.conditions.len();
        let has_flipped = |condition: &Condition| {
            let was_chosen = condition
                .subject()
                .and_then(|name| find(self.old, name))
                .is_none_or(|subject| subject.required && subject.conditions.is_empty());
            let is_same_default = condition.subject().is_some_and(|name| {
                let default = |all| find(all, name).map(|subject| (subject.has_default, &subject.default));
                default(self.old) == default(self.new)
            });
            let was_plainly_held = holds_by_default(condition, self.old)
                && condition
                    .subject()
                    .and_then(|name| find(self.old, name))
                    .is_some_and(|subject| subject.default.is_some());
            holds_by_default(condition, self.new) && !(was_chosen || is_same_default || was_plainly_held)
        };
        let mut tell = |effect, words: &str| diff.add(effect, &now.name, words);
        if now.required && !was_needed && !is_renamed_along {
            tell(Effect::breaks_if(self.may_be_needed(now)), &format!("is now required{}", when(now)));
        } else if now.required && now.facts.when.iter().any(has_flipped) {
            tell(Effect::Break, &format!("is required{}, which now holds by default", when(now)));
        } else if before.required && !now.required {
            tell(Effect::Change, "is no longer required");
        } else if before.conditions != now.conditions && before.name == now.name {
            let when = if now.conditions.is_empty() { " always".to_owned() } else { when(now) };
            tell(Effect::Change, &format!("is now read{when}"));
        }
        if now.required && before.has_dev_default && !now.has_dev_default {
            tell(Effect::Break, "is now required in development too");
        }
        // Only a list or map that stays can be held to its lengths.
        for (old, new) in before.facts.when.iter().zip(&now.facts.when) {
            let (
                Condition::Each { min_len: old_min, max_len: old_max, is_required: was_required, .. },
                Condition::Each { member, min_len, max_len, is_required },
            ) = (old, new)
            else {
                continue;
            };
            let are_known = before.facts.attributes.is_some();
            if *is_required && !was_required && !now.required {
                diff.add(Effect::Break, member, "now needs at least one entry");
            } else if are_known && (old_min, old_max) != (min_len, max_len) && is_required == was_required {
                let is_narrower =
                    min_len > old_min || max_len.unwrap_or(usize::MAX) < old_max.unwrap_or(usize::MAX);
                let most = max_len.map_or("or more".to_owned(), |most| format!("to {most}"));
                diff.add(
                    Effect::breaks_if(is_narrower),
                    member,
                    format_args!("now takes {min_len} {most} entries"),
                );
            }
        }
    }

    /// Whether it is required in some deployment that was set up for the old release.
    fn may_be_needed(self, now: &Record) -> bool {
        now.required && now.facts.when.iter().all(|condition| self.may_hold(condition))
    }

    fn may_hold(self, condition: &Condition) -> bool {
        let Self { old, new } = self;
        let has_prefix = |prefix: &str| old.iter().any(|variable| variable.name.starts_with(prefix));
        match condition {
            Condition::Group { prefix, .. } => {
                let words = condition.to_string();
                let mut members = new.iter().filter(|now| now.conditions.contains(&words));
                members.any(|now| names(now).any(|name| find(old, name).is_some()))
                    || !prefix.is_empty() && old.iter().any(|before| before.conditions.contains(&words))
            }
            Condition::NotOff { .. } => true,
            Condition::Each { member, is_required, .. } => *is_required || has_prefix(member),
            Condition::Variant { tag, value } => {
                find(old, tag).is_some_and(|tag| tag.choices.contains(value) || tag.choices.is_empty())
                    || holds_by_default(condition, new)
            }
            Condition::Sibling { name, .. } => has_prefix(name) || holds_by_default(condition, new),
        }
    }
}
