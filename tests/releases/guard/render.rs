//! Writing a layer in its format, as a person would. What the format cannot say is left out.

use crate::corpus::Subject;
use crate::input::{Format, Layer, Style};
use crate::value::Value;

pub enum Rendered {
    /// Variables, or the files of a secrets folder.
    Pairs(Vec<(String, String)>),
    File(String),
}

type Members = [(String, Value)];

pub fn layer(layer: &Layer, subject: &Subject) -> Rendered {
    let comment = if layer.style == Style::Comments { " # a comment" } else { "" };
    Rendered::File(match layer.format {
        Format::Vars => return Rendered::Pairs(variables(layer, subject)),
        Format::SecretsDir => {
            let as_file = |(name, value): (String, String)| {
                let short = name.strip_prefix(subject.prefix).unwrap_or(&name).to_lowercase();
                (if layer.style == Style::Plain { short } else { name }, value + "\n")
            };
            return Rendered::Pairs(variables(layer, subject).into_iter().map(as_file).collect());
        }
        Format::Dotenv => {
            let line = |(name, value): (String, String)| match value.contains('\n') || value != value.trim() {
                true => format!("{name}=\"{value}\"{comment}\n"),
                false => format!("{name}={value}{comment}\n"),
            };
            variables(layer, subject).into_iter().map(line).collect()
        }
        Format::Yaml => yaml(&tree(layer, subject), "", comment),
        Format::Json => json(&Value::Table(tree(layer, subject))),
        Format::Toml => toml(&tree(layer, subject), "", comment),
        Format::Ini => ini(&tree(layer, subject), "", layer.style, comment),
    })
}

fn variables(layer: &Layer, subject: &Subject) -> Vec<(String, String)> {
    let mut pairs = Vec::new();
    for setting in &layer.settings {
        // A key with a capital in it, such as `Acme`, stays as typed.
        let part =
            |key: &str| if key.contains(char::is_uppercase) { key.to_owned() } else { key.to_uppercase() };
        let own = setting.path.split('.').map(part).collect::<Vec<_>>().join(subject.nesting);
        let name = own.strip_prefix('^').map_or_else(|| format!("{}{own}", subject.prefix), str::to_owned);
        add_variables(name, &setting.value, layer.style, subject.nesting, &mut pairs);
    }
    if layer.style == Style::OtherName {
        pairs.iter_mut().for_each(|(name, _)| name.make_ascii_lowercase());
    }
    pairs
}

fn add_variables(
    name: String,
    value: &Value,
    style: Style,
    nesting: &str,
    pairs: &mut Vec<(String, String)>,
) {
    let members = match value {
        Value::Bare(text) | Value::Quoted(text) => return pairs.push((name, text.clone())),
        Value::Null | Value::Omitted => return pairs.push((name, String::new())),
        _ if style == Style::JsonText => return pairs.push((name, json(value))),
        Value::List(items) => match texts(items).filter(|_| style != Style::ItemsApart) {
            Some(texts) => return pairs.push((name, texts.join(","))),
            None => by_index(items),
        },
        Value::Table(members) => members.clone(),
    };
    for (key, member) in members {
        add_variables([&name, nesting, &key.to_uppercase()].concat(), &member, style, nesting, pairs);
    }
}

fn texts(items: &[Value]) -> Option<Vec<&str>> {
    items.iter().map(Value::text).collect()
}

fn by_index(items: &[Value]) -> Vec<(String, Value)> {
    items.iter().enumerate().map(|(index, item)| (index.to_string(), item.clone())).collect()
}

/// The settings as the top table of a structured file.
fn tree(layer: &Layer, subject: &Subject) -> Vec<(String, Value)> {
    let mut top = Vec::new();
    for setting in &layer.settings {
        let path = match setting.path.strip_prefix('^') {
            Some(full) => full.to_owned(),
            None if layer.style == Style::OtherName => subject.prefix.to_lowercase() + setting.path,
            None => setting.path.to_owned(),
        };
        let path = match layer.style {
            Style::KebabCase => path.replace('_', "-"),
            Style::CamelCase => camel_case(&path),
            _ => path,
        };
        let keys: Vec<_> =
            if layer.style == Style::DottedKeys { vec![&*path] } else { path.split('.').collect() };
        insert(&mut top, &keys, setting.value.clone());
    }
    top
}

fn camel_case(path: &str) -> String {
    let mut words = path.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |joined, word| joined + &word[..1].to_uppercase() + &word[1..])
}

fn insert(table: &mut Vec<(String, Value)>, keys: &[&str], value: Value) {
    let [first, rest @ ..] = keys else { return };
    if rest.is_empty() {
        return table.push((first.to_string(), value));
    }
    if !table.iter().any(|(key, _)| key == first) {
        table.push((first.to_string(), Value::Table(Vec::new())));
    }
    if let Some((_, Value::Table(inner))) = table.iter_mut().find(|(key, _)| key == first) {
        insert(inner, rest, value);
    }
}

fn quoted(text: &str) -> String {
    serde_json::to_string(text).unwrap()
}

fn joined(open: char, parts: impl Iterator<Item = String>, close: char) -> String {
    format!("{open}{}{close}", parts.collect::<Vec<_>>().join(", "))
}

fn is_json_literal(text: &str) -> bool {
    matches!(text, "true" | "false" | "1e999") || text.parse::<serde_json::Number>().is_ok()
}

fn json(value: &Value) -> String {
    match value {
        Value::Bare(text) if is_json_literal(text) => text.clone(),
        Value::Bare(text) | Value::Quoted(text) => quoted(text),
        Value::Null => "null".to_owned(),
        Value::Omitted => quoted(""),
        Value::List(items) => joined('[', items.iter().map(json), ']'),
        Value::Table(members) => {
            joined('{', members.iter().map(|(key, value)| format!("{}: {}", quoted(key), json(value))), '}')
        }
    }
}

fn yaml(members: &Members, indent: &str, comment: &str) -> String {
    let deeper = format!("{indent}  ");
    let member = |(key, value): &(String, Value)| match value {
        Value::Table(inner) if !inner.is_empty() => {
            format!("{indent}{key}:\n{}", yaml(inner, &deeper, comment))
        }
        Value::Bare(text) if text.contains('\n') => {
            let lines: String = text.lines().map(|line| format!("{deeper}{line}\n")).collect();
            format!("{indent}{key}: |\n{lines}")
        }
        _ => format!("{indent}{key}: {}{comment}\n", yaml_flow(value)),
    };
    members.iter().map(member).collect()
}

fn yaml_flow(value: &Value) -> String {
    match value {
        Value::Bare(text) => text.clone(),
        Value::Omitted => String::new(),
        Value::List(items) => joined('[', items.iter().map(yaml_flow), ']'),
        Value::Table(members) => {
            joined('{', members.iter().map(|(key, value)| format!("{key}: {}", yaml_flow(value))), '}')
        }
        Value::Quoted(_) | Value::Null => json(value),
    }
}

fn toml(members: &Members, section: &str, comment: &str) -> String {
    let (mut lines, mut sections) = (String::new(), String::new());
    for (key, value) in members {
        match value {
            Value::Table(inner) => {
                let name = format!("{section}{key}");
                sections += &format!("[{name}]\n{}", toml(inner, &format!("{name}."), comment));
            }
            Value::Null | Value::Omitted => lines += &format!("# {key} = \"\"\n"),
            _ => lines += &format!("{key} = {}{comment}\n", toml_inline(value)),
        }
    }
    lines + &sections
}

fn toml_inline(value: &Value) -> String {
    const LITERALS: &[&str] =
        &["inf", "-inf", "nan", "0x1F", "0o17", "1_000", "+1", "+4912345", "2024-12-31", "23:59:00"];
    match value {
        Value::Bare(text) if LITERALS.contains(&text.as_str()) => text.clone(),
        Value::List(items) => joined('[', items.iter().map(toml_inline), ']'),
        Value::Table(members) => {
            let set = members.iter().filter(|(_, value)| *value != Value::Null);
            joined('{', set.map(|(key, value)| format!("{key} = {}", toml_inline(value))), '}')
        }
        Value::Null => quoted(""),
        _ => json(value),
    }
}

fn ini(members: &Members, section: &str, style: Style, comment: &str) -> String {
    let (mut lines, mut sections) = (Vec::new(), String::new());
    let mut add_section = |key: &str, inner: &Members| {
        let name = format!("{section}{key}");
        sections += &format!("[{name}]\n{}", ini(inner, &format!("{name}."), style, comment));
    };
    let line = |key: &str, value: &Value| match value {
        Value::Bare(text) => format!("{key} = {}{comment}\n", text.replace('\n', "\n    ")),
        Value::Quoted(text) => format!("{key} = {}{comment}\n", quoted(text)),
        _ => format!("{key} =\n"),
    };
    for (key, value) in members {
        match value {
            Value::Table(inner) => add_section(key, inner),
            Value::List(items) => match texts(items) {
                None => add_section(key, &by_index(items)),
                Some(texts) if style == Style::ItemsApart => {
                    lines.push(line(key, &Value::Bare(format!("\n{}", texts.join("\n")))));
                }
                Some(_) => lines.extend(items.iter().map(|item| line(key, item))),
            },
            _ => lines.push(line(key, value)),
        }
    }
    lines.join(if style == Style::Indented { " " } else { "" }) + &sections
}
