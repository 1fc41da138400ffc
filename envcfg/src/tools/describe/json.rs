//! The schema for tools. Users store this, so keys are only ever added.

use super::catalog::{DefaultValue, Entry, Section};
use super::facts::Facts;
use crate::common::list::CollectVec;
use crate::common::text::Json;
use crate::data::{Kind, Shape, Variable};
use crate::layer::format::{Node, parse_json};
use crate::value::{Form, Leaf};
use crate::{Limits, Problem, ProblemKind};

const FORMAT_VERSION: usize = 1;

/// One variable of the document.
pub(super) struct Record {
    pub(super) variable: Variable,
    pub(super) facts: Facts,
}

impl Record {
    pub(super) fn of(entry: &Entry) -> Self {
        Self { variable: variable(entry), facts: Facts::of(entry) }
    }
}

impl std::ops::Deref for Record {
    type Target = Variable;

    fn deref(&self) -> &Variable {
        &self.variable
    }
}

pub(super) fn render(sections: &[Section]) -> String {
    let groups = sections.iter().map(|section| {
        Json::object()
            .with("title", &section.title)
            .with("description", &section.doc)
            .with("variables", Json::list(section.entries.iter().map(|entry| write(&Record::of(entry)))))
    });
    Json::object().with("version", FORMAT_VERSION).with("groups", Json::list(groups)).to_document()
}

pub(super) fn variable(entry: &Entry) -> Variable {
    let entry = entry.clone();
    Variable {
        kind: kind(entry.ty.leaf),
        shape: match entry.ty.form {
            Form::One => Shape::One,
            Form::List { .. } => Shape::List,
            Form::Map { .. } => Shape::Map,
        },
        conditions: entry.conditions.iter().map(ToString::to_string).collect_vec(),
        has_default: entry.default != DefaultValue::None,
        default: entry.default.text().cloned(),
        has_dev_default: entry.dev_default != DefaultValue::None,
        dev_default: entry.dev_default.text().cloned(),
        encoding: entry.encoding.map(str::to_owned),
        name: entry.name,
        description: entry.doc,
        expected: entry.expected,
        required: entry.required,
        secret: entry.secret,
        file: entry.file,
        has_file_name: entry.has_file_name,
        separator: entry.separator,
        unit: entry.unit,
        radix: entry.radix,
        format: entry.format,
        min: entry.min,
        max: entry.max,
        min_len: entry.min_len,
        max_len: entry.max_len,
        choices: entry.choices,
        aliases: entry.aliases,
        fallbacks: entry.fallbacks,
        deprecated: entry.deprecated,
        example: entry.example,
    }
}

fn write(variable: &Record) -> Json {
    let list = |items: &[String]| Some(Json::list(items)).filter(|_| !items.is_empty());
    let json = Json::object()
        .with("name", &variable.name)
        .with("description", &variable.description)
        .with("type", variable.kind.word())
        .with("shape", variable.shape.word())
        .with("expected", &variable.expected)
        .with("required", variable.required && variable.conditions.is_empty())
        .with_some("required_if", list(&variable.conditions).filter(|_| variable.required))
        .with_some("read_if", list(&variable.conditions).filter(|_| !variable.required))
        .with("secret", variable.secret)
        .with("file", variable.file)
        .with_some("has_file_name", Some(variable.has_file_name).filter(|has| *has != variable.secret))
        .with("has_default", variable.has_default)
        .with_some("default", variable.default.as_ref())
        .with("has_dev_default", variable.has_dev_default)
        .with_some("dev_default", variable.dev_default.as_ref())
        .with_some("separator", variable.separator.as_ref())
        .with_some("unit", variable.unit.as_ref())
        .with_some("radix", variable.radix.map(|radix| radix as usize))
        .with_some("encoding", variable.encoding.as_ref())
        .with_some("format", variable.format.as_ref())
        .with_some("min", variable.min.as_ref())
        .with_some("max", variable.max.as_ref())
        .with_some("min_len", variable.min_len)
        .with_some("max_len", variable.max_len)
        .with_some("choices", list(&variable.choices))
        .with_some("aliases", list(&variable.aliases))
        .with_some("fallbacks", list(&variable.fallbacks))
        .with_some("deprecated", variable.deprecated.as_ref())
        .with_some("example", variable.example.as_ref());
    variable.facts.write(json)
}

/// The variables of a document that this or an earlier release wrote, in the groups whose titles are `wanted`.
pub(super) fn parse(text: &str, wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Record>, Problem> {
    let refusal = |reason: &dyn std::fmt::Display| {
        Problem::new(ProblemKind::Syntax, format_args!("this is not the output of `env json`: {reason}"))
    };
    let root = parse_json(text.trim_start_matches('\u{FEFF}'), &Limits::DEFAULT.variables(usize::MAX))
        .map_err(|error| refusal(&format_args!("{error}, on line {}", error.line)))?;
    match (root.text_at("version").map(str::parse), root.get("groups").and_then(Node::items)) {
        (Some(Ok(FORMAT_VERSION)), Some(groups)) => {
            let mut variables = Vec::new();
            for group in groups.iter().filter(|group| wanted(group.text_at("title").unwrap_or_default())) {
                let list = group.get("variables").and_then(Node::items);
                for node in list.ok_or_else(|| refusal(&"a group has no list of variables"))? {
                    let malformed =
                        || refusal(&format_args!("the variable on line {} is malformed", node.line()));
                    variables.push(read(node).ok_or_else(malformed)?);
                }
            }
            Ok(variables)
        }
        (Some(Ok(newer @ 2..)), _) => Err(Problem::new(
            ProblemKind::Syntax,
            format_args!("the schema has format version {newer}, which only a later release reads"),
        )),
        _ => Err(refusal(&"it lacks `version` or `groups`")),
    }
}

fn read(node: &Node<'_>) -> Option<Record> {
    let text = |key| node.text_at(key).map(str::to_owned);
    let flag = |key| node.text_at(key)?.parse::<bool>().ok();
    let list = |key| node.items_at(key).iter().filter_map(Node::as_text).map(str::to_owned).collect_vec();
    let expected = text("expected")?;
    let shape = Shape::of_word(node.text_at("shape")?)?;
    let secret = flag("secret")?;
    let mut variable = Variable {
        name: text("name")?,
        description: text("description").unwrap_or_default(),
        kind: Kind::of_word(node.text_at("type")?).unwrap_or_default(),
        shape,
        required: flag("required")? || node.get("required_if").is_some(),
        conditions: [list("required_if"), list("read_if")].concat(),
        secret,
        file: flag("file")?,
        has_file_name: flag("has_file_name").unwrap_or(secret),
        has_default: flag("has_default")?,
        default: text("default"),
        has_dev_default: flag("has_dev_default").unwrap_or(false),
        dev_default: text("dev_default"),
        separator: text("separator"),
        unit: text("unit"),
        radix: text("radix").and_then(|radix| radix.parse().ok()),
        encoding: text("encoding"),
        format: text("format"),
        min: text("min"),
        max: text("max"),
        min_len: text("min_len").and_then(|len| len.parse().ok()),
        max_len: text("max_len").and_then(|len| len.parse().ok()),
        choices: list("choices"),
        aliases: list("aliases"),
        fallbacks: list("fallbacks"),
        deprecated: text("deprecated"),
        example: text("example"),
        expected,
    };
    if node.get("grammar").is_none() {
        super::earlier::complete(&mut variable);
    }
    Some(Record { facts: Facts::read(node, &variable)?, variable })
}

fn kind(leaf: Leaf) -> Kind {
    match leaf {
        Leaf::Text | Leaf::OsText | Leaf::Char => Kind::Text,
        Leaf::Path => Kind::Path,
        Leaf::Bool => Kind::Boolean,
        Leaf::Byte | Leaf::Integer(_) | Leaf::Port => Kind::Integer,
        Leaf::Float { .. } => Kind::Number,
        Leaf::Duration | Leaf::SignedDuration => Kind::Duration,
        Leaf::ByteSize => Kind::Size,
        Leaf::Ip(_) | Leaf::Socket(_) => Kind::Address,
        Leaf::Bytes { .. } => Kind::Bytes,
        Leaf::Choice(_) => Kind::Choice,
        Leaf::Url => Kind::Url,
        Leaf::Time(_) => Kind::Time,
        Leaf::Json => Kind::Json,
        Leaf::Serde(_) | Leaf::Described(_) | Leaf::Named(_) => Kind::Other,
    }
}
