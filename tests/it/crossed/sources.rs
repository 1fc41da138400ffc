//! Writing settings to each kind of source, in any of the spellings that it takes.

use std::collections::BTreeMap;

use envcfg::{Format, Loader};
use fastrand::Rng;
use serde_json::{Value, json};

use super::model::{Setting, Shape, Step};
use super::shapes::Root;
use crate::support::Folder;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Vars,
    /// Variables, of which some hold a group as JSON or as an inline table.
    JsonGroups,
    Dotenv,
    Json,
    Yaml,
    Toml,
    Ini,
    SecretsDir,
    Lookup,
    Flags,
}

pub const KINDS: [Kind; 10] = {
    use Kind::*;
    [Vars, JsonGroups, Dotenv, Json, Yaml, Toml, Ini, SecretsDir, Lookup, Flags]
};

impl Kind {
    pub fn can_hold<R: Root>(self, setting: &Setting) -> bool {
        match self {
            // The names of its files lose their letter case.
            Self::SecretsDir => {
                R::CONVENTION.lowercases_keys || setting.keys().all(|key| key == key.to_uppercase())
            }
            Self::Lookup => setting.is_fixed(),
            Self::Flags => setting.is_fixed() && !setting.is_secret(),
            _ => true,
        }
    }
}

pub type Pairs = Vec<(String, String)>;

/// One source, as it was written.
#[derive(Debug, Clone)]
pub enum Written {
    Vars(Pairs),
    Text(Format, String),
    SecretsDir(Pairs),
    Lookup(Pairs),
    Flags(Vec<String>),
}

pub fn loader<R: Root>(sources: &[Written], folder: &Folder) -> Loader {
    sources.iter().cloned().enumerate().fold(Loader::new(), |loader, (position, source)| match source {
        Written::Vars(pairs) => loader.vars(pairs),
        Written::Text(format, text) => loader.text(format, &text),
        Written::SecretsDir(files) => {
            for (name, content) in files {
                folder.write(&format!("{position}/{name}"), content);
            }
            loader.optional_secrets_dir(folder.join(&position.to_string()))
        }
        Written::Lookup(pairs) => loader.lookup("store", move |name| {
            pairs.iter().find(|(known, _)| known == name).map(|pair| pair.1.clone())
        }),
        Written::Flags(flags) => {
            let command = clap::Command::new("app").no_binary_name(true).args(R::schema().to_flags());
            loader.flags(&command.get_matches_from(flags))
        }
    })
}

/// The variable's own name.
pub fn name<R: Root>(path: &[Step]) -> String {
    let part = |step: &Step| match step {
        Step::Field(field) => field.declared.map_or(field.key.to_uppercase(), str::to_owned),
        Step::Index(index) => index.to_string(),
        Step::Key(key) if R::CONVENTION.lowercases_keys => key.to_uppercase(),
        Step::Key(key) => (*key).to_owned(),
    };
    let is_numbered = matches!(path[0], Step::Field(field) if matches!(field.shape, Shape::Numbered));
    let joiner = if is_numbered { "" } else { R::CONVENTION.joiner };
    R::CONVENTION.prefix.to_owned() + &path.iter().map(part).collect::<Vec<_>>().join(joiner)
}

pub fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}

pub struct Writer<'a> {
    pub rng: &'a mut Rng,
    /// For the files that `NAME_FILE` names.
    pub folder: &'a Folder,
}

impl Writer<'_> {
    pub fn write<R: Root>(&mut self, kind: Kind, settings: &[Setting]) -> Written {
        let own_pair = |setting: &Setting| (name::<R>(&setting.path), text(&setting.value));
        match kind {
            Kind::Vars => Written::Vars(self.variables::<R>(settings)),
            Kind::JsonGroups => Written::Vars(self.json_groups::<R>(settings)),
            Kind::Dotenv => {
                let line = |(name, value)| format!("{name}='{value}'\n");
                Written::Text(Format::Dotenv, self.variables::<R>(settings).into_iter().map(line).collect())
            }
            Kind::Json => Written::Text(Format::Json, self.tree(settings, 0).to_string()),
            Kind::Yaml => Written::Text(Format::Yaml, format!("{:#}", self.tree(settings, 0))),
            Kind::Toml => Written::Text(Format::Toml, sections(&self.tree(settings, 0), "", Format::Toml)),
            Kind::Ini => Written::Text(Format::Ini, sections(&self.tree(settings, 0), "", Format::Ini)),
            Kind::SecretsDir => {
                let is_short = self.rng.bool();
                let short = |name: &str| name[R::CONVENTION.prefix.len()..].to_lowercase();
                let file =
                    |(name, value): (String, String)| (if is_short { short(&name) } else { name }, value);
                Written::SecretsDir(settings.iter().map(own_pair).map(file).collect())
            }
            Kind::Lookup => Written::Lookup(settings.iter().map(own_pair).collect()),
            Kind::Flags => {
                let flag = |setting: &Setting| {
                    let words: Vec<_> =
                        setting.fields().map(|field| field.declared.unwrap_or(field.key)).collect();
                    format!("--{}={}", words.join("-").replace('_', "-").to_lowercase(), text(&setting.value))
                };
                Written::Flags(settings.iter().map(flag).collect())
            }
        }
    }

    fn variables<R: Root>(&mut self, settings: &[Setting]) -> Pairs {
        settings.iter().flat_map(|setting| self.variable::<R>(setting)).collect()
    }

    fn variable<R: Root>(&mut self, setting: &Setting) -> Pairs {
        let (mut full, mut value) = (name::<R>(&setting.path), text(&setting.value));
        let first = setting.fields().next().unwrap();
        match (first.alias, first.fallback) {
            _ if self.rng.bool() => {}
            (Some(alias), _) => full = full.replacen(&first.key.to_uppercase(), &alias.to_uppercase(), 1),
            (_, Some(fallback)) => fallback.clone_into(&mut full),
            _ => {}
        }
        if let Some(fallback) = R::CONVENTION.fallback_prefix.filter(|_| self.rng.bool()) {
            full = full.replacen(R::CONVENTION.prefix, fallback, 1);
        }
        if setting.is_secret() && self.rng.bool() {
            full += "_FILE";
            value = self.folder.write(&value, &value).to_str().unwrap().to_owned();
        }
        if R::CONVENTION.ignores_case && setting.keys().next().is_none() && self.rng.bool() {
            full.make_ascii_lowercase();
        }
        match &setting.value {
            Value::Array(items) if self.rng.bool() => {
                let item = |(index, item)| (format!("{full}{}{index}", R::CONVENTION.joiner), text(item));
                items.iter().enumerate().map(item).collect()
            }
            _ => vec![(full, value)],
        }
    }

    /// Each setting goes into the JSON of one of the groups around it.
    fn json_groups<R: Root>(&mut self, settings: &[Setting]) -> Pairs {
        let (mut groups, mut pairs) = (BTreeMap::<_, (usize, Vec<_>)>::new(), Vec::new());
        for setting in settings {
            // An array would replace the items of the other sources, so a list is cut at its items.
            let is_group = |&depth: &usize| match setting.path[depth - 1] {
                Step::Field(field) => matches!(
                    field.shape,
                    Shape::Group(_)
                        | Shape::Optional(_)
                        | Shape::Switched(_)
                        | Shape::Entries(_)
                        | Shape::Enum(_)
                ),
                Step::Index(_) | Step::Key(_) => true,
            };
            match self.rng.choice((1..setting.path.len()).filter(is_group).collect::<Vec<_>>()) {
                Some(depth) => {
                    let group =
                        groups.entry(name::<R>(&setting.path[..depth])).or_insert((depth, Vec::new()));
                    group.1.push(setting.clone());
                }
                None => pairs.extend(self.variable::<R>(setting)),
            }
        }
        for (name, (depth, within)) in groups {
            let json = self.tree(&within, depth).to_string();
            pairs.push((name, if self.rng.bool() { json } else { json.replace("\":", "\"=") }));
        }
        pairs
    }

    /// The tables of a structured file, from `depth` steps down. An index is a key too.
    pub fn tree(&mut self, settings: &[Setting], depth: usize) -> Value {
        let is_kebab = self.rng.bool();
        let key = |step: &Step| match step {
            Step::Field(field) if is_kebab => field.declared.unwrap_or(field.key).replace('_', "-"),
            Step::Field(field) => field.key.to_owned(),
            Step::Index(index) => index.to_string(),
            Step::Key(key) => (*key).to_owned(),
        };
        let mut tree = json!({});
        for setting in settings {
            *setting.path[depth..].iter().fold(&mut tree, |table, step| &mut table[key(step)]) =
                setting.value.clone();
        }
        tree
    }
}

/// TOML, or INI.
fn sections(table: &Value, header: &str, format: Format) -> String {
    let (mut lines, mut inner) = (String::new(), String::new());
    for (key, value) in table.as_object().unwrap() {
        match value {
            Value::Object(_) => {
                inner += &format!("[{header}{key}]\n{}", sections(value, &format!("{header}{key}."), format))
            }
            _ if format == Format::Ini => lines += &format!("{key} = {}\n", text(value)),
            _ => lines += &format!("{key} = {value}\n"),
        }
    }
    lines + &inner
}
