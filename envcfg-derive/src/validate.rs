//! Stage 3: mistakes that span attributes or fields.

use std::collections::HashMap;

use proc_macro2::Span;

use crate::diagnostics::Diagnostics;
use crate::model::{Body, Choice, Field, Group, Role, Value, ValueShape, loaded};
use crate::parse::{self, Attributes, Key, LiteralKind};

/// Pairs that cannot stand on one field, and why.
const CONFLICTS: &[(Key, Key, &str)] = &[
    (Key::Required, Key::Default, "a field with a default is never missing"),
    (Key::Required, Key::DefaultWith, "a field with a default is never missing"),
    (Key::Default, Key::DefaultWith, "a field has one default"),
    (Key::Required, Key::RequiredIf, "the field is needed always or sometimes"),
    (Key::RequiredIf, Key::Default, "a field with a default is never missing"),
    (Key::RequiredIf, Key::DefaultWith, "a field with a default is never missing"),
    (Key::Json, Key::ParseWith, "a field has one parser"),
    (Key::Serde, Key::ParseWith, "a field has one parser"),
    (Key::Json, Key::Serde, "a field has one parser"),
];

/// What applies to a field that is not read from one variable.
fn allowed(role: Role) -> Option<(&'static str, &'static [Key])> {
    match role {
        Role::Variable => None,
        Role::Skipped => Some(("skip", &[Key::Skip, Key::Default, Key::DefaultWith])),
        Role::Flattened => Some((
            "flatten",
            &[
                Key::Flatten,
                Key::NoPrefix,
                Key::NeedsRestart,
                Key::EnabledBy,
                Key::RequiredIf,
                Key::Default,
                Key::DefaultWith,
            ],
        )),
        Role::Nested => Some((
            "nested",
            &[
                Key::Nested,
                Key::Prefix,
                Key::EnabledBy,
                Key::NoPrefix,
                Key::NeedsRestart,
                Key::Default,
                Key::DefaultWith,
                Key::Required,
                Key::RequiredIf,
                Key::MinLen,
                Key::MaxLen,
            ],
        )),
    }
}

pub(crate) fn group(group: &Group<'_>, diagnostics: &mut Diagnostics) {
    names(&group.attributes, diagnostics);
    let is_joiner = |text: &str| !text.is_empty() && text.chars().all(|c| matches!(c, '_' | '.' | '-'));
    if let Some(nesting) = group.attributes.literal(Key::Nesting).filter(|nesting| !is_joiner(&nesting.text))
    {
        diagnostics.error(nesting.span, "names can be joined by `_`, `.` and `-`; write `nesting = \"__\"`");
    }
    let tag = group.attributes.get(Key::Tag);
    match (&group.body, tag) {
        (Body::Struct(_), Some(tag)) => diagnostics.error(tag.span, "`tag` picks a variant of an enum; remove it"),
        (Body::Enum(_), None) => diagnostics.error(
            group.input.ident.span(),
            "name the variable that picks the variant with `#[env(tag = \"KIND\")]`, or derive `EnvValue` to read a plain word",
        ),
        _ => {}
    }
    match (&group.body, group.attributes.get(Key::Default)) {
        (Body::Enum(_), Some(default)) => {
            diagnostics.error(default.span, "on an enum, put `default` on one of its variants")
        }
        (_, Some(default)) if !matches!(default.value, parse::Value::Flag) => {
            diagnostics
                .error(default.value_span(), "on a type, write this as `default`, and implement `Default`");
        }
        _ => {}
    }
    if let Body::Enum(variants) = &group.body {
        choices(group.input, variants.iter().map(|variant| &variant.choice), diagnostics);
        let defaults = variants.iter().filter_map(|variant| variant.choice.attributes.get(Key::Default));
        for (index, default) in defaults.enumerate() {
            match (index, &default.value) {
                (0, parse::Value::Flag) => {}
                (0, _) => diagnostics.error(default.value_span(), "on a variant, write this as `default`"),
                _ => diagnostics.error(default.span, "another variant is the default already; remove one"),
            }
        }
    }
    for fields in group.field_lists() {
        for one in fields {
            field(one, fields, diagnostics);
        }
        clashes(group.tag().map(|tag| tag.to_string()), fields, diagnostics);
    }
}

pub(crate) fn value(value: &Value<'_>, diagnostics: &mut Diagnostics) {
    if let ValueShape::Choices(list) = &value.shape {
        choices(value.input, list.iter(), diagnostics);
        if let Some(validate) = value.attributes.get(Key::Validate) {
            diagnostics.error(
                validate.span,
                "`validate` applies to a newtype; to allow only some variants, use `one_of` on the field",
            );
        }
    }
}

fn field(field: &Field<'_>, siblings: &[Field<'_>], diagnostics: &mut Diagnostics) {
    let attributes = &field.attributes;
    names(attributes, diagnostics);
    if let Some(condition) = field.condition() {
        let is_sibling = |other: &Field<'_>| {
            other.role != Role::Skipped
                && other.member != field.member
                && syn::ext::IdentExt::unraw(condition) == other.ident()
        };
        if !siblings.iter().any(is_sibling) {
            diagnostics.error(
                condition.span(),
                format_args!(
                    "no other loaded field is called `{condition}`; name a `bool` or `Option` beside this one"
                ),
            );
        }
    }
    conflicts(attributes, diagnostics);
    earlier_siblings(field, siblings, diagnostics);
    if let (Role::Skipped, Some(text)) = (field.role, attributes.literal(Key::Default)) {
        diagnostics
            .error(text.span, "a skipped field has no parser to read this; write `default_with = || value`");
    }
    let Some((role, keys)) = allowed(field.role) else { return variable(attributes, diagnostics) };
    for stray in attributes.iter().filter(|attribute| !keys.contains(&attribute.key)) {
        let fix = match (stray.key, field.role) {
            (Key::Name, Role::Nested) => "use `prefix = \"NAME_\"`",
            (Key::Prefix, Role::Flattened) => "use `nested` with the prefix",
            (Key::Nested | Key::Flatten, _) | (_, Role::Skipped) => "remove one",
            (Key::AllowEmpty | Key::AllowFile | Key::Validate, _) => "put it on the inner type",
            _ => "put it on the fields of the inner type",
        };
        diagnostics.error(stray.span, format_args!("`{}` does not go with `{role}`; {fix}", stray.key));
    }
}

/// The parameters of `default_with` must have values by the time that it runs.
fn earlier_siblings(field: &Field<'_>, siblings: &[Field<'_>], diagnostics: &mut Diagnostics) {
    let parameters =
        field.attributes.code(Key::DefaultWith).and_then(parse::Code::closure).unwrap_or_default().0;
    let earlier = || {
        siblings
            .iter()
            .take_while(|other| other.member != field.member || field.role == Role::Skipped)
            .filter(|other| other.role != Role::Skipped)
    };
    for parameter in parameters {
        let name = parameter.name.as_ref().map(syn::ext::IdentExt::unraw);
        if !earlier().any(|other| name.as_ref().is_some_and(|name| *name == other.ident())) {
            let fix = "rename it, or move that field above this one";
            diagnostics.error(parameter.span, format_args!("a parameter of `default_with` must have the name of an earlier field that is loaded; {fix}"));
        }
    }
}

fn conflicts(attributes: &Attributes, diagnostics: &mut Diagnostics) {
    for (first, second, reason) in CONFLICTS {
        if let (true, Some(attribute)) = (attributes.has(*first), attributes.get(*second)) {
            diagnostics.error(
                attribute.span,
                format_args!("`{second}` conflicts with `{first}`, as {reason}; remove one"),
            );
        }
    }
}

fn variable(attributes: &Attributes, diagnostics: &mut Diagnostics) {
    let radix = attributes.count(Key::Radix);
    for attribute in attributes.iter() {
        let message = match (attribute.key, &attribute.value) {
            (Key::Prefix, _) => "`prefix` applies to a `nested` field; add `nested`, or use `name`",
            (Key::EnabledBy, _) => "`enabled_by` applies to an optional group; add `nested`, or remove it",
            (Key::Radix, parse::Value::Count(0 | 1 | 37.., _)) => "a radix is from 2 to 36",
            (Key::Separator, parse::Value::Literal(separator))
                if separator.text.is_empty() || separator.text.contains('\\') =>
            {
                "a separator needs at least one character, and no backslash; write `separator = \";\"`"
            }
            (Key::Encoding, parse::Value::Literal(name)) if !matches!(&*name.text, "base64" | "hex") => {
                "unknown encoding; write \"base64\" or \"hex\""
            }
            (Key::Default | Key::DevDefault | Key::Example, parse::Value::Literal(literal))
                if literal.kind == LiteralKind::Number
                    && radix.is_some_and(|radix| radix != 10)
                    && literal.text.parse::<i128>().is_ok_and(|number| number.abs() > 9) =>
            {
                "this number could be decimal or in the field's radix; put it in quotes, or write it as in `0xFF` or `0o644`"
            }
            _ => continue,
        };
        diagnostics.error(attribute.value_span(), message);
    }
}

/// Names must be ones that a `.env` file can hold.
fn names(attributes: &Attributes, diagnostics: &mut Diagnostics) {
    for key in [
        Key::Prefix,
        Key::FallbackPrefix,
        Key::Tag,
        Key::ModeVar,
        Key::Name,
        Key::Alias,
        Key::Synonym,
        Key::Fallback,
        Key::EnabledBy,
    ] {
        for name in attributes.literals(key) {
            let illegal =
                name.text.chars().find(|c| !c.is_ascii_alphanumeric() && !matches!(c, '_' | '.' | '-'));
            match illegal {
                Some(c) => diagnostics.error(
                    name.span,
                    format_args!("a variable's name cannot hold {c:?}; use ASCII letters, digits and `_`"),
                ),
                None if name.text.is_empty() && !matches!(key, Key::Prefix | Key::FallbackPrefix) => {
                    diagnostics.error(name.span, format_args!("`{key}` is empty; give a name, or remove it"))
                }
                None => {}
            }
        }
    }
}

fn clashes(tag: Option<String>, fields: &[Field<'_>], diagnostics: &mut Diagnostics) {
    let mut owners: HashMap<String, String> =
        tag.into_iter().map(|tag| (tag, "the tag".to_owned())).collect();
    for (_, field) in loaded(fields).filter(|(_, field)| field.role == Role::Variable) {
        if !field.attributes.has(Key::Name) && !field.ident().is_ascii() {
            diagnostics
                .error(field.name_span(), "a variable's name must be ASCII; add `#[env(name = \"NAME\")]`");
        }
        for (name, span) in field.placed_names() {
            if let Some(owner) = owners.insert(name.clone(), format!("field `{}`", field.ident())) {
                diagnostics.error(
                    span,
                    format_args!("{name} is read by {owner} already; give one of them another `name`"),
                );
            }
        }
    }
}

/// Words are matched in any letter case and with or without `-` and `_`, so they must differ beyond that.
fn choices<'c>(
    input: &syn::DeriveInput,
    choices: impl Iterator<Item = &'c Choice<'c>>,
    diagnostics: &mut Diagnostics,
) {
    if matches!(&input.data, syn::Data::Enum(data) if data.variants.is_empty()) {
        diagnostics.error(input.ident.span(), "an enum with no variants can never be loaded; add one");
    }
    let mut owners = HashMap::new();
    for choice in choices {
        let name_span =
            choice.attributes.literal(Key::Name).map_or_else(|| choice.ident.span(), |name| name.span);
        let aliases = choice.attributes.literals(Key::Alias).map(|alias| (&alias.text, alias.span));
        for (word, span) in [(&choice.name, name_span)].into_iter().chain(aliases) {
            check_word(word, span, diagnostics);
            let folded: String = word
                .char_indices()
                .filter(|&(at, c)| at == 0 || !matches!(c, '-' | '_'))
                .map(|(_, c)| c.to_ascii_lowercase())
                .collect();
            if let Some(owner) = owners.insert(folded, choice.ident).filter(|owner| *owner != choice.ident) {
                diagnostics.error(
                    span,
                    format_args!("\"{word}\" picks `{owner}` already; give one of them another `name`"),
                );
            }
        }
    }
}

fn check_word(word: &str, span: Span, diagnostics: &mut Diagnostics) {
    if word.is_empty() || word.trim() != word {
        diagnostics
            .error(span, "a word that is empty or has outer spaces would never match; give a plain word");
    }
}
