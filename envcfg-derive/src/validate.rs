//! Stage 3: mistakes that span attributes or fields.

use std::collections::HashMap;

use proc_macro2::Span;

use crate::diagnostics::Diagnostics;
use crate::model::{Body, Choice, Field, Group, Role, Value, ValueShape, loaded};
use crate::parse::{self, Attributes, Keyword, LiteralKind};

/// Pairs that cannot stand on one field, and why.
const CONFLICTS: &[(Keyword, Keyword, &str)] = &[
    (Keyword::Required, Keyword::Default, "a field with a default is never missing"),
    (Keyword::Required, Keyword::DefaultWith, "a field with a default is never missing"),
    (Keyword::Default, Keyword::DefaultWith, "a field has one default"),
    (Keyword::Required, Keyword::RequiredIf, "the field is needed always or sometimes"),
    (Keyword::RequiredIf, Keyword::Default, "a field with a default is never missing"),
    (Keyword::RequiredIf, Keyword::DefaultWith, "a field with a default is never missing"),
    (Keyword::Json, Keyword::ParseWith, "a field has one parser"),
    (Keyword::Serde, Keyword::ParseWith, "a field has one parser"),
    (Keyword::Json, Keyword::Serde, "a field has one parser"),
];

/// What applies to a field that is not read from one variable.
fn allowed(role: Role) -> Option<(&'static str, &'static [Keyword])> {
    match role {
        Role::Variable => None,
        Role::Skipped => Some(("skip", &[Keyword::Skip, Keyword::Default, Keyword::DefaultWith])),
        Role::Flattened => Some((
            "flatten",
            &[
                Keyword::Flatten,
                Keyword::NoPrefix,
                Keyword::NeedsRestart,
                Keyword::EnabledBy,
                Keyword::RequiredIf,
                Keyword::Default,
                Keyword::DefaultWith,
            ],
        )),
        Role::Nested => Some((
            "nested",
            &[
                Keyword::Nested,
                Keyword::Prefix,
                Keyword::EnabledBy,
                Keyword::NoPrefix,
                Keyword::NeedsRestart,
                Keyword::Default,
                Keyword::DefaultWith,
                Keyword::Required,
                Keyword::RequiredIf,
                Keyword::MinLen,
                Keyword::MaxLen,
            ],
        )),
    }
}

pub(crate) fn group(group: &Group<'_>, diagnostics: &mut Diagnostics) {
    names(&group.attributes, diagnostics);
    let is_joiner = |text: &str| !text.is_empty() && text.chars().all(|c| matches!(c, '_' | '.' | '-'));
    if let Some(nesting) =
        group.attributes.literal(Keyword::Nesting).filter(|nesting| !is_joiner(&nesting.text))
    {
        diagnostics.error(nesting.span, "names can be joined by `_`, `.` and `-`; write `nesting = \"__\"`");
    }
    let tag = group.attributes.get(Keyword::Tag);
    match (&group.body, tag) {
        (Body::Struct(_), Some(tag)) => diagnostics.error(tag.span, "`tag` picks a variant of an enum; remove it"),
        (Body::Enum(_), None) => diagnostics.error(
            group.input.ident.span(),
            "name the variable that picks the variant with `#[env(tag = \"KIND\")]`, or derive `EnvValue` to read a plain word",
        ),
        _ => {}
    }
    match (&group.body, group.attributes.get(Keyword::Default)) {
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
        let defaults = variants.iter().filter_map(|variant| variant.choice.attributes.get(Keyword::Default));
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
        if let Some(validate) = value.attributes.get(Keyword::Validate) {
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
    if let (Role::Skipped, Some(text)) = (field.role, attributes.literal(Keyword::Default)) {
        diagnostics
            .error(text.span, "a skipped field has no parser to read this; write `default_with = || value`");
    }
    let Some((role, keys)) = allowed(field.role) else { return variable(attributes, diagnostics) };
    for stray in attributes.iter().filter(|attribute| !keys.contains(&attribute.key)) {
        let fix = match (stray.key, field.role) {
            (Keyword::Name, Role::Nested) => "use `prefix = \"NAME_\"`",
            (Keyword::Prefix, Role::Flattened) => "use `nested` with the prefix",
            (Keyword::Nested | Keyword::Flatten, _) | (_, Role::Skipped) => "remove one",
            (Keyword::AllowEmpty | Keyword::AllowFile | Keyword::Validate, _) => "put it on the inner type",
            _ => "put it on the fields of the inner type",
        };
        diagnostics.error(stray.span, format_args!("`{}` does not go with `{role}`; {fix}", stray.key));
    }
}

/// The parameters of `default_with` must have values by the time that it runs.
fn earlier_siblings(field: &Field<'_>, siblings: &[Field<'_>], diagnostics: &mut Diagnostics) {
    let parameters =
        field.attributes.code(Keyword::DefaultWith).and_then(parse::Code::closure).unwrap_or_default().0;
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
    let radix = attributes.count(Keyword::Radix);
    for attribute in attributes.iter() {
        let message = match (attribute.key, &attribute.value) {
            (Keyword::Prefix, _) => "`prefix` applies to a `nested` field; add `nested`, or use `name`",
            (Keyword::EnabledBy, _) => {
                "`enabled_by` applies to an optional group; add `nested`, or remove it"
            }
            (Keyword::Radix, parse::Value::Count(0 | 1 | 37.., _)) => "a radix is from 2 to 36",
            (Keyword::Separator, parse::Value::Literal(separator))
                if separator.text.is_empty() || separator.text.contains('\\') =>
            {
                "a separator needs at least one character, and no backslash; write `separator = \";\"`"
            }
            (Keyword::Encoding, parse::Value::Literal(name)) if !matches!(&*name.text, "base64" | "hex") => {
                "unknown encoding; write \"base64\" or \"hex\""
            }
            (Keyword::Default | Keyword::DevDefault | Keyword::Example, parse::Value::Literal(literal))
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
        Keyword::Prefix,
        Keyword::FallbackPrefix,
        Keyword::Tag,
        Keyword::ModeVar,
        Keyword::Name,
        Keyword::Alias,
        Keyword::Synonym,
        Keyword::Fallback,
        Keyword::EnabledBy,
    ] {
        for name in attributes.literals(key) {
            let illegal =
                name.text.chars().find(|c| !c.is_ascii_alphanumeric() && !matches!(c, '_' | '.' | '-'));
            match illegal {
                Some(c) => diagnostics.error(
                    name.span,
                    format_args!("a variable's name cannot hold {c:?}; use ASCII letters, digits and `_`"),
                ),
                None if name.text.is_empty() && !matches!(key, Keyword::Prefix | Keyword::FallbackPrefix) => {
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
        if !field.attributes.has(Keyword::Name) && !field.ident().is_ascii() {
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
            choice.attributes.literal(Keyword::Name).map_or_else(|| choice.ident.span(), |name| name.span);
        let aliases = choice.attributes.literals(Keyword::Alias).map(|alias| (&alias.text, alias.span));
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
