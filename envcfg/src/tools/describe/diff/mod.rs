//! What an upgrade does to a running deployment.

mod attributes;
mod need;
mod values;

use std::fmt;

use super::catalog::Entry;
use super::json::Record;
use super::markdown::code;
use crate::common::list::CollectVec;
use crate::data::Variable;

/// How a [`Schema`](crate::Schema) differs from that of an earlier release. It displays as Markdown, for release notes.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SchemaDiff {
    breaks: Vec<String>,
    accepted: Vec<String>,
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

    /// Lists the breaks of the variable `name` apart, and says whether it has any.
    pub(crate) fn accept(&mut self, name: &str) -> bool {
        let start = code(name) + " ";
        let is_its = |line: &String| line.starts_with(&start);
        self.accepted.extend(self.breaks.iter().filter(|line| is_its(line)).cloned());
        self.breaks.retain(|line| !is_its(line));
        self.accepted.iter().any(is_its)
    }

    fn add(&mut self, effect: Effect, name: &str, words: impl fmt::Display) {
        let list = if effect == Effect::Break { &mut self.breaks } else { &mut self.changes };
        let line = format!("{} {words}.", code(name));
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
            ("Accepted breaking configuration changes", &self.accepted),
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

/// The variables of both releases.
#[derive(Clone, Copy)]
struct Releases<'r> {
    old: &'r [Record],
    new: &'r [Record],
}

/// `warning` is the effect of a name that starts to warn.
pub(super) fn compare(old: &[Record], entries: &[&Entry], warning: Effect) -> SchemaDiff {
    let new = &entries.iter().map(|entry| Record::of(entry)).collect_vec();
    let releases = Releases { old, new };
    let mut diff = SchemaDiff::default();
    for (now, entry) in new.iter().zip(entries) {
        let mut before = releases.predecessors(now);
        if before.is_empty() {
            releases.tell_of_new(now, &mut diff);
        }
        for before in before.drain(..) {
            compare_names(before, now, warning, &mut diff);
            releases.compare_need(before, now, &mut diff);
            values::compare(before, now, entry, &mut diff);
            attributes::compare(before, now, &mut diff);
        }
    }
    for before in old {
        // An old name that another variable has taken is gone for this one.
        let successors = || new.iter().filter(|now| names(now).any(|own| *own == before.name));
        let is_gone = |name: &&String| !successors().any(|now| names(now).any(|own| own == *name));
        match names(before).filter(is_gone).collect_vec()[..] {
            [name, ..] if *name == before.name => diff.add(Effect::Break, name, "is no longer read"),
            ref gone => gone.iter().for_each(|name| {
                diff.add(Effect::Break, name, format_args!("is no longer read; use {}", code(&before.name)))
            }),
        }
    }
    diff
}

impl<'r> Releases<'r> {
    /// The old variables whose values `now` reads.
    fn predecessors(self, now: &Record) -> Vec<&'r Record> {
        let mut same =
            self.old.iter().filter(|before| names(now).any(|name| *name == before.name)).collect_vec();
        // A name may have a type for each variant, and a new variant is no change to another.
        let is_shared = self.new.iter().filter(|other| other.name == now.name).count() > 1;
        if is_shared || same.iter().any(|before| before.conditions == now.conditions) {
            same.retain(|before| before.conditions == now.conditions);
        }
        same
    }
}

fn compare_names(before: &Record, now: &Record, warning: Effect, diff: &mut SchemaDiff) {
    if before.name != now.name {
        let (effect, fate) = match now.aliases.contains(&before.name) {
            true => (warning, format!("gives {}", warning.of_warning())),
            false => (Effect::Change, "still works".to_owned()),
        };
        diff.add(effect, &before.name, format_args!("is now {}, and the old name {fate}", code(&now.name)));
    }
    for name in before.fallbacks.iter().filter(|name| now.aliases.contains(name)) {
        diff.add(
            warning,
            name,
            format_args!("is now an old name of {}, and gives {}", code(&now.name), warning.of_warning()),
        );
    }
    if before.deprecated.is_none() && now.deprecated.is_some() {
        diff.add(warning, &now.name, format_args!("is deprecated, and gives {}", warning.of_warning()));
    }
}
