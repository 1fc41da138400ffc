//! A commented YAML or TOML file with every setting.

use super::catalog::{Condition, DefaultParts, Entry, Section, entries};
use super::template::{facts, is_needed};
use super::wrap::wrap;
use crate::common::list::CollectVec;
use crate::common::secret::Buffer;
use crate::common::text::{is_json_literal, write_json_string};
use crate::layer::Translators;
use crate::schema::{INDEX, KEY};
use crate::value::Leaf;

/// The settings under one key.
#[derive(Default)]
struct Table<'e> {
    key: String,
    values: Vec<Value<'e>>,
    tables: Vec<Table<'e>>,
}

struct Value<'e> {
    key: String,
    entry: &'e Entry,
    /// It must be filled in, so it is not commented out.
    is_live: bool,
}

impl<'e> Table<'e> {
    fn of(sections: &'e [Section]) -> Self {
        let mut root = Self::default();
        for entry in entries(sections) {
            let mut path = entry.path.clone();
            // The roots of a tuple may have keys in common, which their prefixes then tell apart.
            if entries(sections).any(|other| other.path == entry.path && other.name != entry.name) {
                path[0].insert_str(0, &entry.root.to_ascii_lowercase());
            }
            // A key cannot be both a value and a table, so such a group's keys are written flat.
            let is_value = |at: &usize| entries(sections).any(|other| other.path == entry.path[..*at]);
            for at in (1..path.len()).rev().filter(is_value) {
                let inner = path.remove(at);
                path[at - 1] =
                    format!("{}_{}", path[at - 1], inner.replace(INDEX, "0").replace(KEY, "example"));
            }
            let Some(key) = path.pop() else { continue };
            let key = if entry.is_numbered && entry.default.text().is_none() { "1".to_owned() } else { key };
            let table = path.into_iter().fold(&mut root, Self::table);
            let is_live = is_needed(entry, sections)
                && table.values.iter().all(|other| other.key != key || !other.is_live);
            table.values.push(Value { key, entry, is_live });
        }
        root
    }

    fn table(&mut self, key: String) -> &mut Self {
        let at = self.tables.iter().position(|table| table.key == key).unwrap_or_else(|| {
            self.tables.push(Self { key, ..Self::default() });
            self.tables.len() - 1
        });
        &mut self.tables[at]
    }

    fn any(&self, holds: &dyn Fn(&Value<'_>) -> bool) -> bool {
        self.values.iter().any(holds) || self.tables.iter().any(|table| table.any(holds))
    }

    /// Whether it could be written with nothing in it, and still switch nothing on.
    fn is_always_there(&self) -> bool {
        let is_optional = |condition: &Condition| !matches!(condition, Condition::Variant { .. });
        self.any(&|value| value.is_live || !value.entry.conditions.iter().any(is_optional))
    }
}

/// How a format writes a key with its value, and a key with none.
struct Syntax {
    sign: &'static str,
    blank: &'static str,
}

const YAML: Syntax = Syntax { sign: ": ", blank: ":" };
const TOML: Syntax = Syntax { sign: " = ", blank: " = \"\"" };

pub(super) fn yaml(sections: &[Section]) -> String {
    fn write(table: &Table<'_>, indent: &str, in_sample: bool, out: &mut String) {
        for value in &table.values {
            setting(value, indent, value.is_live, &YAML, out);
        }
        for inner in &table.tables {
            // A key with nothing after it says nothing, but an item or an entry is one even when empty.
            let in_sample = (in_sample || inner.key.starts_with('<')) && !inner.any(&|value| value.is_live);
            let line = if inner.key == INDEX { "-".to_owned() } else { format!("{}:", key(&inner.key)) };
            out.extend(["\n", indent, if in_sample { "# " } else { "" }, &line, "\n"]);
            write(inner, &format!("{indent}  "), in_sample, out);
        }
    }
    let mut out = String::new();
    write(&Table::of(sections), "", false, &mut out);
    out.replace(":\n\n ", ":\n ").replace("-\n\n ", "-\n ").trim_start().to_owned()
}

pub(super) fn toml(sections: &[Section]) -> String {
    fn write(table: &Table<'_>, header: &str, out: &mut String) {
        for value in &table.values {
            // Empty text is no value yet, unless the field allows it.
            setting(value, "", value.is_live && !value.entry.allow_empty, &TOML, out);
        }
        for inner in &table.tables {
            let is_item = inner.key == INDEX;
            let header = if is_item {
                header.to_owned()
            } else {
                [header, if header.is_empty() { "" } else { "." }, &key(&inner.key)].concat()
            };
            if is_item || !inner.values.is_empty() {
                let (open, close) = if is_item { ("[[", "]]") } else { ("[", "]") };
                out.extend([
                    "\n",
                    if inner.is_always_there() { "" } else { "# " },
                    open,
                    &header,
                    close,
                    "\n",
                ]);
            }
            write(inner, &header, out);
        }
    }
    let mut out = String::new();
    write(&Table::of(sections), "", &mut out);
    out.trim_start().to_owned()
}

fn setting(value: &Value<'_>, indent: &str, is_live: bool, syntax: &Syntax, out: &mut String) {
    let lines = default_lines(value, syntax);
    out.push('\n');
    let variable = format!("Variable: {}", crate::common::text::Escaped(&value.entry.name));
    for paragraph in facts(value.entry, lines.is_some()).iter().chain([&variable]) {
        wrap(out, &format!("{indent}# "), paragraph);
    }
    for line in lines.unwrap_or_else(|| vec![key(&value.key) + syntax.blank]) {
        out.extend([indent, if is_live { "" } else { "# " }, &line, "\n"]);
    }
}

/// The lines that set the default, if it can be shown.
fn default_lines(value: &Value<'_>, syntax: &Syntax) -> Option<Vec<String>> {
    let entry = value.entry;
    // A loader would translate it.
    let whole = entry.default.text().filter(|text| !text.starts_with(Translators::BASE64_MARK))?;
    let pair = |(name, text): &(String, String)| [&key(name), syntax.sign, &scalar(entry, text)].concat();
    let text = match &entry.default_parts {
        DefaultParts::Pairs(pairs) if value.key == KEY => return Some(pairs.iter().map(pair).collect_vec()),
        DefaultParts::One if value.key == KEY => return None,
        DefaultParts::Pairs(pairs) => format!("{{{}}}", pairs.iter().map(pair).collect_vec().join(", ")),
        DefaultParts::Items(items) => {
            format!("[{}]", items.iter().map(|item| scalar(entry, item)).collect_vec().join(", "))
        }
        DefaultParts::One if entry.ty.is_one() => scalar(entry, whole),
        DefaultParts::One => quoted(whole),
    };
    Some(vec![[&key(&value.key), syntax.sign, &text].concat()])
}

fn key(key: &str) -> String {
    match key {
        KEY => "example".to_owned(),
        _ if key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte)) => key.to_owned(),
        _ => quoted(key),
    }
}

/// A number or a switch has no quotes.
fn scalar(entry: &Entry, text: &str) -> String {
    let leaf = entry.ty.leaf;
    let is_small_integer = leaf.integer_type().is_some() && text.parse::<i64>().is_ok();
    let is_literal = is_small_integer || matches!(leaf, Leaf::Bool | Leaf::Float { .. });
    if is_literal && is_json_literal(text.as_bytes()) { text.to_owned() } else { quoted(text) }
}

/// YAML and TOML read JSON's strings.
fn quoted(text: &str) -> String {
    let mut quoted = Buffer::default();
    write_json_string(&mut quoted, text);
    quoted.as_str().to_owned()
}
