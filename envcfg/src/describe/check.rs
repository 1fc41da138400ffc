//! `Schema::check`.

use std::collections::HashMap;

use super::catalog::{Condition, Entry, INDEX, KEY, Section, fits, is_secret};
use crate::defaults::{Defaults, Held};
use crate::list::CollectVec;
use crate::load::explain;
use crate::schema::{Arity, Field, Group, Path, Variable};
use crate::value::{Input, Raw};
use crate::{Problem, ProblemKind};

/// Runs every default and example through its field's own parser and checks.
pub(super) fn literals(group: &Group<'_>) -> Vec<Problem> {
    let mut problems = Vec::new();
    group_under(group, &Path::new("", ""), None, &mut problems);
    problems
}

fn group_under(group: &Group<'_>, path: &Path<'_>, held: Option<Held>, problems: &mut Vec<Problem>) {
    let (path, defaults) = (path.enter(group), Defaults::of(group, held));
    fields_under(group.fields, &path, defaults.as_deref(), problems);
    for (index, variant) in group.variants.iter().enumerate() {
        let defaults = defaults.as_ref().and_then(|defaults| defaults.of_variant(index));
        fields_under(variant.fields, &path, defaults.as_deref(), problems);
    }
}

fn fields_under(
    fields: &[Field<'_>],
    group: &Path<'_>,
    defaults: Option<&Defaults>,
    problems: &mut Vec<Problem>,
) {
    for (index, field) in fields.iter().enumerate() {
        let (path, held) = (group.field(field), Held::of_field(field, index, defaults));
        match field {
            Field::Value(variable) => check_variable(variable, path.name(), held, problems),
            Field::Nested(nested) => match nested.arity {
                Arity::One | Arity::Optional => group_under(nested.group, &path, held, problems),
                Arity::List => group_under(nested.group, &path.join(INDEX).open(), None, problems),
                Arity::Map => group_under(nested.group, &path.join(KEY).open(), None, problems),
            },
        }
    }
}

fn check_variable(variable: &Variable<'_>, name: &str, default: Option<Held>, problems: &mut Vec<Problem>) {
    let (rules, options) = (variable.rules, variable.options);
    let literals = [
        ("the default", default),
        ("the dev_default", Held::declared(options.dev_default, variable)),
        ("the example", Held::declared(options.example, variable)),
    ];
    // Those of a `file` field are paths, and a schema reads no files.
    for (role, held) in literals.iter().filter(|_| !variable.options.file) {
        let Some(text) = held.as_ref().and_then(Held::text).map(str::as_bytes) else { continue };
        let raw = if variable.reads_as_nothing(text) { Raw::Unset } else { Raw::borrowed(text) };
        let Err(fault) = variable.codec.read(Input::new(&raw, rules, None), &mut ()) else { continue };
        for error in &fault.0 {
            let problem = explain::invalid(variable, text, is_secret(variable, name), error);
            problems.push(
                problem.reworded(ProblemKind::Schema, &format_args!("{role} is not valid; ")).named(name),
            );
        }
    }
}

/// Names that two fields read, across all structs.
pub(super) fn clashes(sections: &[Section]) -> Vec<Problem> {
    let mut spellings = Vec::new();
    for section in sections {
        for entry in &section.entries {
            for name in entry.spellings() {
                spellings.push((name, section, entry));
            }
        }
    }
    let patterns =
        spellings.iter().filter(|(name, _, entry)| name.contains('<') && !entry.has_entries).collect_vec();
    let (mut earlier, mut problems) = (HashMap::<&str, Vec<_>>::new(), Vec::<Problem>::new());
    for spelling @ (name, section, entry) in &spellings {
        let same = earlier.entry(name).or_default();
        let fitting =
            patterns.iter().copied().filter(|(pattern, ..)| !name.contains('<') && fits(pattern, name));
        let mut rivals = same.iter().copied().chain(fitting);
        let rival =
            rivals.find(|(_, _, other)| !std::ptr::eq(*other, *entry) && !are_exclusive(entry, other));
        // Two lists or secrets with one name clash in all their spellings. Once is enough.
        if let Some((_, other_section, other)) =
            rival.filter(|(_, _, other)| *name == entry.name || other.name != entry.name)
        {
            let (first, second) = (&other_section.title, &section.title);
            let message = format!(
                "two fields read this name: {} in {first}, and {} in {second}; rename one",
                other.name, entry.name
            );
            problems.push(Problem::new(ProblemKind::Schema, message).named(name));
        }
        same.push(spelling);
    }
    problems
}

/// Whether they lie in different variants of one enum.
fn are_exclusive(a: &Entry, b: &Entry) -> bool {
    a.conditions.iter().zip(&b.conditions).any(|pair| {
        matches!(pair, (Condition::Variant { tag, value }, Condition::Variant { tag: other_tag, value: other }) if tag == other_tag && value != other)
    })
}
