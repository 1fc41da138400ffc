//! `Schema::check`.

use std::collections::HashMap;

use super::Schema;
use super::catalog::{Condition, Entry, Section, is_secret};
use crate::common::list::CollectVec;
use crate::common::secret::Gate;
use crate::common::text::{flatten_key, replace};
use crate::load::explain;
use crate::schema::defaults::{DefaultContent, Defaults};
use crate::schema::{Arity, Field, FieldDefault, Group, INDEX, KEY, Path, Variable};
use crate::value::{Input, Raw};
use crate::{Problem, ProblemKind};

/// Runs every default and example through its field's own parser and checks.
pub(super) fn literals(group: &Group<'_>) -> Vec<Problem> {
    let mut problems = Vec::new();
    group_under(group, &Path::new("", ""), None, Giver::Declared, &mut problems);
    problems
}

fn group_under(
    group: &Group<'_>,
    path: &Path<'_>,
    content: Option<DefaultContent>,
    giver: Giver,
    problems: &mut Vec<Problem>,
) {
    let path = path.enter(group);
    let defaults = Defaults::of(group, content);
    fields_under(group.fields, &path, defaults.as_deref(), giver, problems);
    for (index, variant) in group.variants.iter().enumerate() {
        let defaults = defaults.as_ref().and_then(|defaults| defaults.of_variant(index));
        fields_under(variant.fields, &path, defaults.as_deref(), giver, problems);
    }
}

fn fields_under(
    fields: &[Field<'_>],
    group: &Path<'_>,
    defaults: Option<&Defaults>,
    giver: Giver,
    problems: &mut Vec<Problem>,
) {
    for (index, field) in fields.iter().enumerate() {
        let path = group.field(field);
        let content = DefaultContent::of_field(field, index, defaults);
        match field {
            Field::Value(variable) => {
                problems.extend(
                    lost_default(variable, content.as_ref(), giver).map(|problem| problem.named(path.name())),
                );
                check_variable(variable, &path, content, problems);
            }
            Field::Nested(nested) => match nested.arity {
                Arity::One | Arity::Optional => {
                    let giver = match nested.default {
                        FieldDefault::OfType => Giver::OuterType,
                        FieldDefault::None => giver,
                        _ => Giver::Declared,
                    };
                    group_under(nested.group, &path, content, giver, problems);
                }
                Arity::List => {
                    group_under(nested.group, &path.join(INDEX).open(), None, Giver::Declared, problems)
                }
                Arity::Map => {
                    group_under(nested.group, &path.join(KEY).open(), None, Giver::Declared, problems)
                }
            },
        }
    }
}

/// Who gave a group its default instance.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Giver {
    /// Nobody, or an attribute of its field.
    Declared,
    /// The `Default` of a type around it, which may be derived.
    OuterType,
}

/// A derived `Default` holds zeros, and outranks the `default = 8080` of a field within it.
fn lost_default(variable: &Variable<'_>, content: Option<&DefaultContent>, giver: Giver) -> Option<Problem> {
    let is_zero = |content: &DefaultContent| {
        matches!(content, DefaultContent::Nothing)
            || matches!(content.text(), Some("" | "0" | "0.0" | "0s" | "0B" | "false"))
    };
    let own = DefaultContent::declared(variable.default, variable).filter(|own| own.text().is_some())?;
    (giver == Giver::OuterType && is_zero(content?) && !is_zero(&own)).then(|| {
        let message = "two defaults disagree: the `Default` of a type around it gives zero or nothing, and wins over its `default`";
        Problem::new(ProblemKind::Schema, message).hinting("write that `Default` by hand, or remove one of the two")
    })
}

fn check_variable(
    variable: &Variable<'_>,
    path: &Path<'_>,
    default: Option<DefaultContent>,
    problems: &mut Vec<Problem>,
) {
    let name = path.name();
    let gate = Gate::shut_if(
        is_secret(variable, name) || variable.is_hidden_as(name) || path.convention.hides_values,
    );
    let rules = variable.rules;
    let options = variable.options;
    let literals = [
        ("the default", default),
        ("the dev_default", DefaultContent::declared(options.dev_default, variable)),
        ("the example", DefaultContent::declared(options.example, variable)),
    ];
    // Those of a `file` field are paths, and a schema reads no files.
    for (role, content) in literals.iter().filter(|_| !variable.options.file) {
        let Some(text) = content.as_ref().and_then(DefaultContent::text).map(str::as_bytes) else { continue };
        let raw = if variable.reads_as_nothing(text) { Raw::Unset } else { Raw::borrowed(text) };
        let Err(fault) = variable.codec.read(Input::new(&raw, rules, None), &mut ()) else { continue };
        for error in &fault.0 {
            let problem = explain::invalid(variable, &raw, gate, error);
            problems.push(
                problem.reworded(ProblemKind::Schema, &format_args!("{role} is not valid; ")).named(name),
            );
        }
    }
}

/// Names that two fields read, across all structs. In a structured file, `DB_URL` and `DB__URL` are one name.
pub(super) fn clashes(schema: &Schema) -> Vec<Problem> {
    let mut by_keys = HashMap::<String, Vec<(&String, &Section, &Entry)>>::new();
    let all =
        schema.sections.iter().flat_map(|section| section.entries.iter().map(move |entry| (section, entry)));
    let all = all
        .flat_map(|(section, entry)| entry.spellings.iter().map(move |name| (name, section, entry)))
        .collect_vec();
    let mut problems = Vec::new();
    for &(name, section, entry) in &all {
        let words = replace(name, entry.joiner, "_");
        let keys = [flatten_key(&words), flatten_key(&words.to_ascii_uppercase())];
        let mut others = keys.iter().filter_map(|keys| by_keys.get(keys)).flatten().copied().collect_vec();
        // `DB_MAIN_URL` is also a name of the map `DB_<KEY>_URL`.
        for pattern in
            schema.patterns_of(name).into_iter().filter(|pattern| pattern != name && !name.contains('<'))
        {
            others.extend(all.iter().filter(|(other, _, entry)| **other == pattern && !entry.has_entries));
        }
        let other = others
            .into_iter()
            .find(|(_, _, other)| !std::ptr::eq(*other, entry) && !are_exclusive(entry, other));
        // Two lists or secrets with one name clash in all their spellings. Once is enough.
        let is_told = problems.last().is_some_and(|(told, _)| std::ptr::eq(*told, entry));
        if let Some((other_name, other_section, other)) = other.filter(|_| !is_told) {
            let what = if other_name == name || other_name.contains('<') {
                "name"
            } else {
                "key of a structured file"
            };
            let first = &other_section.title;
            let second = &section.title;
            let message = format!(
                "two fields read this {what}: {} in {first}, and {} in {second}; rename one",
                other.name, entry.name
            );
            problems.push((entry, Problem::new(ProblemKind::Schema, message).named(name)));
        }
        keys.into_iter().for_each(|keys| by_keys.entry(keys).or_default().push((name, section, entry)));
    }
    problems.into_iter().map(|(_, problem)| problem).collect_vec()
}

/// Whether they lie in different variants of one enum.
fn are_exclusive(a: &Entry, b: &Entry) -> bool {
    a.conditions.iter().zip(&b.conditions).any(|pair| {
        matches!(pair, (Condition::Variant { tag, value }, Condition::Variant { tag: other_tag, value: other }) if tag == other_tag && value != other)
    })
}
