//! What an upgrade does to a running deployment.

mod values;

use std::fmt;

use super::catalog::{Condition, Entry};
use super::json::Record;
use super::markdown::code;
use crate::common::list::CollectVec;
use crate::data::Variable;

/// How a [`Schema`](crate::Schema) differs from that of an earlier release. It displays as Markdown, for release notes.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SchemaDiff {
    breaks: Vec<String>,
    changes: Vec<String>,
}

impl SchemaDiff {
    /// What could stop a deployment that runs today, or make it ignore or misread a setting. Each is a sentence.
    pub fn breaks(&self) -> &[String] {
        &self.breaks
    }

    /// What differs, but needs no action.
    pub fn changes(&self) -> &[String] {
        &self.changes
    }

    fn add(&mut self, effect: Effect, name: &str, words: impl fmt::Display) {
        let (list, line) = (
            if effect == Effect::Break { &mut self.breaks } else { &mut self.changes },
            format!("{} {words}.", code(name)),
        );
        // Several variants may read one name.
        if !list.contains(&line) {
            list.push(line);
        }
    }
}

impl fmt::Display for SchemaDiff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lists = [
            ("Breaking configuration changes", &self.breaks),
            ("Other configuration changes", &self.changes),
        ];
        let mut gap = "";
        for (title, lines) in lists.into_iter().filter(|(_, lines)| !lines.is_empty()) {
            writeln!(f, "{gap}### {title}\n")?;
            lines.iter().try_for_each(|line| writeln!(f, "- {line}"))?;
            gap = "\n";
        }
        f.write_str(if gap.is_empty() { "The configuration has not changed.\n" } else { "" })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Break,
    Change,
}

impl Effect {
    pub(super) fn breaks_if(holds: bool) -> Self {
        if holds { Self::Break } else { Self::Change }
    }

    /// What using a name now gives, if a warning has this effect.
    fn of_warning(self) -> &'static str {
        match self {
            Self::Break => "an error, since the program loads strictly",
            Self::Change => "a warning",
        }
    }
}

fn names(variable: &Variable) -> impl Iterator<Item = &String> {
    [&variable.name].into_iter().chain(&variable.aliases).chain(&variable.fallbacks)
}

/// `warning` is the effect of a name that starts to warn.
pub(super) fn compare(old: &[Record], entries: &[&Entry], warning: Effect) -> SchemaDiff {
    let (new, mut diff) =
        (entries.iter().map(|entry| Record::of(entry)).collect_vec(), SchemaDiff::default());
    for (now, entry) in new.iter().zip(entries) {
        let same = || old.iter().filter(|before| names(now).any(|name| *name == before.name));
        // A name may have a type for each variant, and a new variant is no change to another.
        let is_shared = new.iter().filter(|other| other.name == now.name).count() > 1;
        let before =
            same().find(|before| before.conditions == now.conditions).or_else(|| same().find(|_| !is_shared));
        let is_needed =
            now.required && entry.conditions.iter().all(|condition| may_hold(condition, old, &new));
        let when =
            now.conditions.iter().map(|condition| format!(" {}", code(condition))).collect_vec().join(" and");
        let Some(before) = before else {
            let need = if now.required { format!("required{when}") } else { "optional".to_owned() };
            diff.add(Effect::breaks_if(is_needed), &now.name, format_args!("is new, and {need}"));
            continue;
        };
        if before.name != now.name {
            let (effect, fate) = match now.aliases.contains(&before.name) {
                true => (warning, format!("gives {}", warning.of_warning())),
                false => (Effect::Change, "still works".to_owned()),
            };
            diff.add(
                effect,
                &before.name,
                format_args!("is now {}, and the old name {fate}", code(&now.name)),
            );
        }
        if before.deprecated.is_none() && now.deprecated.is_some() {
            diff.add(warning, &now.name, format_args!("is deprecated, and gives {}", warning.of_warning()));
        }
        let was_needed =
            before.required && before.conditions.iter().all(|condition| now.conditions.contains(condition));
        let is_renamed_along =
            before.required && before.name != now.name && before.conditions.len() == now.conditions.len();
        if now.required && !was_needed && !is_renamed_along {
            diff.add(Effect::breaks_if(is_needed), &now.name, format_args!("is now required{when}"));
        } else if before.required && !now.required {
            diff.add(Effect::Change, &now.name, "is no longer required");
        }
        values::compare(before, now, entry, &mut |effect, words| diff.add(effect, &now.name, words));
    }
    for before in old {
        let is_gone = |name: &&String| !new.iter().any(|now| names(now).any(|own| own == *name));
        match names(before).filter(is_gone).collect_vec()[..] {
            [name, ..] if *name == before.name => diff.add(Effect::Break, name, "is no longer read"),
            ref gone => gone.iter().for_each(|name| {
                diff.add(Effect::Break, name, format_args!("is no longer read; use {}", code(&before.name)))
            }),
        }
    }
    diff
}

/// Whether a condition can hold in a deployment that was set up for the `old` variables.
fn may_hold(condition: &Condition, old: &[Record], new: &[Record]) -> bool {
    let find = |all: &[Record], name: &str| {
        all.iter().find(|record| record.name == name).map(|record| record.variable.clone())
    };
    let has_prefix = |prefix: &str| old.iter().any(|variable| variable.name.starts_with(prefix));
    match condition {
        Condition::Group { prefix, .. } => {
            let words = condition.to_string();
            let mut members = new.iter().filter(|now| now.conditions.contains(&words));
            members.any(|now| names(now).any(|name| find(old, name).is_some()))
                || !prefix.is_empty() && old.iter().any(|before| before.conditions.contains(&words))
        }
        Condition::NotOff { .. } => true,
        Condition::Each { member, is_required } => *is_required || has_prefix(member),
        Condition::Variant { tag, value } => {
            find(old, tag).is_some_and(|tag| tag.choices.contains(value) || tag.choices.is_empty())
                || find(new, tag).is_some_and(|tag| tag.default.as_ref() == Some(value))
        }
        Condition::Sibling { name, is_bool } => {
            let is_off = |default: &String| {
                *is_bool && crate::value::grammar::word::boolean(default.as_bytes()) == Ok(false)
            };
            has_prefix(name)
                || find(new, name).is_some_and(|now| now.default.is_some_and(|default| !is_off(&default)))
        }
    }
}
