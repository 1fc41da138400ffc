//! A JSON Schema for structured files.
//!
//! It describes the plain spelling: nested, in snake case, without the root prefix. It requires no
//! key and forbids none, since the environment may supply any and other spellings load too.

use super::catalog::{Entry, Section, entries};
use super::wrap::sentence;
use crate::common::text::{Json, is_json_literal};
use crate::schema::{INDEX, KEY};
use crate::value::grammar::{float, word};
use crate::value::{Form, Leaf};

pub(super) fn render(sections: &[Section]) -> String {
    let mut root =
        Json::object().with("$schema", "https://json-schema.org/draft/2020-12/schema").with("type", "object");
    for entry in entries(sections) {
        let node = entry.path.iter().fold(&mut root, |node, key| {
            let node = group_in(node);
            let (ty, keyword) = match key.as_str() {
                INDEX => ("array", "items"),
                KEY => ("object", "additionalProperties"),
                _ => ("object", "properties"),
            };
            *node.member("type") = types(&[ty]);
            if keyword == "properties" { node.member(keyword).member(key) } else { node.member(keyword) }
        });
        *node = match std::mem::replace(node, Json::object()) {
            vacant if vacant == Json::object() => field(entry),
            // Variants of an enum may give one key different types.
            taken => Json::object().with("anyOf", Json::list([taken, field(entry)])),
        };
    }
    root.to_document()
}

/// The part of a key's schema that describes a group. A value may have the same key.
fn group_in(node: &mut Json) -> &mut Json {
    if !has_group(node) {
        *node = Json::object().with("anyOf", Json::list([node.clone(), Json::object()]));
    }
    if node.get("anyOf").is_none() {
        return node;
    }
    let Json::List(options) = node.member("anyOf") else { unreachable!("`anyOf` is made as a list") };
    let at = options.iter().position(has_group).unwrap_or_default();
    group_in(&mut options[at])
}

fn has_group(node: &Json) -> bool {
    match node.get("anyOf") {
        Some(Json::List(options)) => options.iter().any(has_group),
        _ => node.get("description").is_none(),
    }
}

/// `null` is unset, which is always allowed.
fn types(names: &[&str]) -> Json {
    Json::list(names.iter().copied().chain(["null"]))
}

fn field(entry: &Entry) -> Json {
    let expected = format!("{} {}", entry.expected_sentence, sentence(&entry.requirement()));
    let description = format!("{}\n\n{expected}\n\nVariable: {}", entry.doc, entry.name);
    let item = |nested: bool| if nested { Json::object() } else { scalar(entry) };
    let shape = match entry.ty.form {
        _ if entry.file => Json::object().with("type", types(&["string"])),
        Form::One if matches!(entry.ty.leaf, Leaf::Text) && !entry.is_respelled => {
            scalar(entry).with_some("minLength", entry.min_len).with_some("maxLength", entry.max_len)
        }
        Form::One => scalar(entry),
        Form::List { len, nested } => {
            let len = len.map(|len| len as usize);
            // One item may stand for a list of one.
            let list = Json::object()
                .with("type", types(&["array", "string", "number", "boolean"]))
                .with("items", item(nested));
            list.with_some("minItems", len.or(entry.min_len)).with_some("maxItems", len.or(entry.max_len))
        }
        Form::Map { nested } => Json::object()
            .with("type", types(&["object", "string"]))
            .with("additionalProperties", item(nested)),
    };

    let value = |text: &String| match entry.ty.is_one() {
        true if text.is_empty() && entry.ty.optional && !entry.ty.leaf.is_text() => {
            Json::Literal("null".to_owned())
        }
        true => typed(entry, text),
        false => text.into(),
    };
    shape
        .with("description", description.trim_start())
        .with_some("default", entry.default.text().map(value))
        .with_some("examples", entry.example.as_ref().map(|example| Json::list([value(example)])))
        .with_some("deprecated", entry.deprecated.as_ref().map(|_| true))
        .with_some("writeOnly", entry.secret.then_some(true))
}

fn scalar(entry: &Entry) -> Json {
    let leaf = entry.ty.leaf;
    let names: &[&str] = match leaf {
        Leaf::Json | Leaf::Serde(_) | Leaf::Named(_) | Leaf::Described(_) => return Json::object(),
        Leaf::Bool if !entry.is_respelled => &["boolean"],
        Leaf::Byte | Leaf::Integer(_) | Leaf::Port if !entry.is_respelled => &["integer"],
        Leaf::Float { .. } if !entry.is_respelled => &["number"],
        Leaf::Bytes { .. } if !entry.is_respelled => &["string", "number", "boolean", "array"],
        // An editor takes `1.10` for a number, but it reaches a text field as typed.
        _ => &["string", "number", "boolean"],
    };
    let integer = leaf.integer_type().filter(|_| !entry.is_respelled);
    let bound = |declared: &Option<String>, of_type: Option<String>| {
        declared
            .clone()
            .or(of_type)
            .map(|text| typed(entry, &text))
            .filter(|bound| matches!(bound, Json::Literal(_)))
    };
    let choices = entry.choices.iter().flat_map(|choice| match typed(entry, choice) {
        // Without quotes, `1.3` is a number to an editor.
        text @ Json::Text(_) if is_json_literal(choice.as_bytes()) => {
            vec![text, Json::Literal(choice.clone())]
        }
        typed => vec![typed],
    });
    let choices = choices.chain([Json::Literal("null".to_owned())]);
    Json::object()
        .with("type", types(names))
        .with_some("minimum", bound(&entry.min, integer.map(|integer| integer.min().to_string())))
        .with_some("maximum", bound(&entry.max, integer.map(|integer| integer.max().to_string())))
        .with_some(
            "enum",
            Some(Json::list(choices)).filter(|_| !entry.choices.is_empty() && !entry.is_respelled),
        )
}

/// A literal of the schema as the JSON value that a file would hold.
fn typed(entry: &Entry, text: &str) -> Json {
    let literal = match (entry.ty.leaf, entry.ty.leaf.integer_type()) {
        _ if entry.is_respelled => None,
        (_, Some(integer)) => integer.parse(text.as_bytes(), None).ok().map(|number| number.to_string()),
        (Leaf::Bool, _) => word::boolean(text.as_bytes()).ok().map(|value| value.to_string()),
        (Leaf::Float { .. }, _) if float::scan(text.as_bytes()).is_ok() => {
            text.replace('_', "").parse::<f64>().ok().map(|value| format!("{value:?}"))
        }
        (Leaf::Choice(choices), _) => {
            return word::choose(choices, text.as_bytes()).map_or(text, |index| choices[index].name).into();
        }
        _ => None,
    };
    literal.map_or_else(|| text.into(), Json::Literal)
}
