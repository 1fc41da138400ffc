//! The second opinion. It draws a value, and lists the settings that give it. It knows no source.

use fastrand::Rng;
use serde_json::{Map, Value, json};

pub struct Field {
    pub key: &'static str,
    pub shape: Shape,
    /// Its `name`.
    pub declared: Option<&'static str>,
    pub alias: Option<&'static str>,
    pub fallback: Option<&'static str>,
}

pub enum Shape {
    Required,
    /// With its default, or else optional.
    Text(Option<&'static str>),
    Secret,
    List,
    Json,
    /// A `nested` map of text.
    Values,
    /// The same with integer keys, which follow its name directly.
    Numbered,
    Serde(&'static [Field]),
    Group(&'static [Field]),
    Optional(&'static [Field]),
    /// The same with `enabled_by`.
    Switched(&'static [Field]),
    Items(&'static [Field]),
    OptionalItems(&'static [Field]),
    Entries(&'static [Field]),
    /// The first variant is the default.
    Enum(&'static [(&'static str, &'static [Field])]),
}

#[derive(Clone, Copy)]
pub enum Step {
    Field(&'static Field),
    Index(usize),
    Key(&'static str),
}

/// One value, and the way to it.
#[derive(Clone)]
pub struct Setting {
    pub path: Vec<Step>,
    pub value: Value,
}

impl Setting {
    pub fn fields(&self) -> impl Iterator<Item = &'static Field> {
        self.path.iter().filter_map(|step| if let Step::Field(field) = step { Some(*field) } else { None })
    }

    pub fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.path.iter().filter_map(|step| if let Step::Key(key) = step { Some(*key) } else { None })
    }

    /// Whether it is a variable of its own, and not a part of one.
    pub fn is_whole(&self) -> bool {
        !self.fields().any(|field| matches!(field.shape, Shape::Values | Shape::Numbered | Shape::Serde(_)))
    }

    /// Whether the schema alone gives its name.
    pub fn is_fixed(&self) -> bool {
        self.is_whole() && self.path.iter().all(|step| matches!(step, Step::Field(_)))
    }

    pub fn is_secret(&self) -> bool {
        self.fields().any(|field| matches!(field.shape, Shape::Secret))
    }
}

const KEYS: &[&str] = &["ACME", "BIG_CORP", "beta", "North-East"];
const LOWER_CASE_KEYS: &[&str] = &["acme", "big_corp", "beta"];
const TAG: Field = Field { key: "kind", shape: Shape::Required, declared: None, alias: None, fallback: None };
const SWITCH: Field = Field { key: "enabled", ..TAG };

/// A value of a group, and the settings that give it.
pub fn draw(fields: &'static [Field], lowercases_keys: bool, rng: &mut Rng) -> (Value, Vec<Setting>) {
    let keys = if lowercases_keys { LOWER_CASE_KEYS } else { KEYS };
    let mut drawing = Drawing { rng, keys, settings: Vec::new() };
    (drawing.group(fields, &[]), drawing.settings)
}

struct Drawing<'r> {
    rng: &'r mut Rng,
    keys: &'static [&'static str],
    settings: Vec<Setting>,
}

fn join(path: &[Step], step: Step) -> Vec<Step> {
    [path, &[step]].concat()
}

impl Drawing<'_> {
    fn set(&mut self, path: &[Step], value: Value) -> Value {
        self.settings.push(Setting { path: path.to_vec(), value: value.clone() });
        value
    }

    fn text(&mut self, path: &[Step]) -> Value {
        self.set(path, json!(format!("v{}", self.settings.len())))
    }

    fn keys(&mut self) -> Vec<&'static str> {
        self.keys.iter().copied().filter(|_| self.rng.u8(..3) == 0).collect()
    }

    fn group(&mut self, fields: &'static [Field], path: &[Step]) -> Value {
        let member = |field: &'static Field| {
            (field.key.to_owned(), self.field(field, &join(path, Step::Field(field))))
        };
        fields.iter().map(member).collect::<Map<_, _>>().into()
    }

    /// A group that is there only if one of its variables is set.
    fn present(&mut self, fields: &'static [Field], path: &[Step]) -> Value {
        let before = self.settings.len();
        loop {
            let group = self.group(fields, path);
            if self.settings.len() > before {
                return group;
            }
        }
    }

    fn field(&mut self, field: &'static Field, path: &[Step]) -> Value {
        let is_set = self.rng.u8(..3) == 0;
        match field.shape {
            Shape::Required => self.text(path),
            Shape::Text(_) | Shape::Secret if is_set => self.text(path),
            Shape::Text(default) => json!(default),
            Shape::List if is_set => self.set(path, json!(["a", "b"])),
            Shape::Json if is_set => self.set(path, json!({"foo": "a"})),
            Shape::Group(fields) => self.group(fields, path),
            Shape::Optional(fields) | Shape::Serde(fields) if is_set => self.present(fields, path),
            Shape::Switched(fields) if is_set => {
                let (group, switch) =
                    (self.present(fields, path), self.rng.choice([None, Some(true), Some(false)]).flatten());
                switch
                    .into_iter()
                    .for_each(|is_on| _ = self.set(&join(path, Step::Field(&SWITCH)), json!(is_on)));
                if switch == Some(false) { Value::Null } else { group }
            }
            Shape::Items(fields) | Shape::OptionalItems(fields) if is_set => (0..self.rng.usize(1..3))
                .map(|index| self.present(fields, &join(path, Step::Index(index))))
                .collect(),
            Shape::Entries(fields) if is_set => self
                .keys()
                .into_iter()
                .map(|key| (key, self.present(fields, &join(path, Step::Key(key)))))
                .collect(),
            Shape::Values if is_set => {
                self.keys().into_iter().map(|key| (key, self.text(&join(path, Step::Key(key))))).collect()
            }
            Shape::Numbered if is_set => {
                ["1", "12"].into_iter().map(|key| (key, self.text(&join(path, Step::Key(key))))).collect()
            }
            Shape::Enum(variants) => {
                let (name, fields) = variants[if is_set { self.rng.usize(..variants.len()) } else { 0 }];
                let mut variant = self.group(fields, path);
                variant["kind"] =
                    if is_set { self.set(&join(path, Step::Field(&TAG)), json!(name)) } else { json!(name) };
                variant
            }
            Shape::List | Shape::Items(_) => json!([]),
            Shape::Entries(_) | Shape::Values | Shape::Numbered => json!({}),
            Shape::Secret
            | Shape::Json
            | Shape::Switched(_)
            | Shape::Optional(_)
            | Shape::OptionalItems(_)
            | Shape::Serde(_) => Value::Null,
        }
    }
}
