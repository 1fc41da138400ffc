//! One generated input: a struct, and the layers that it is loaded from.

use std::collections::BTreeSet;
use std::fmt;

use crate::corpus::Subject;
use crate::render::{self, Rendered};
use crate::value::{Value, smaller_lists};

#[derive(Clone)]
pub struct Input {
    pub subject: &'static Subject,
    pub entry_point: EntryPoint,
    /// Lowest first.
    pub layers: Vec<Layer>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum EntryPoint {
    Loader,
    StrictLoader,
    /// These two have one layer, of variables.
    FromVars,
    FromEnv,
}

#[derive(Clone)]
pub struct Layer {
    pub format: Format,
    pub style: Style,
    pub settings: Vec<Setting>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    Vars,
    Dotenv,
    SecretsDir,
    Yaml,
    Json,
    Toml,
    Ini,
}

/// One habit of the layer's author. A format that has no such habit is written plainly.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    CamelCase,
    KebabCase,
    /// `db.url`, in place of a table.
    DottedKeys,
    /// A file spells out the root prefix, and variables are in lower case.
    OtherName,
    /// A variable holds a list or table as JSON.
    JsonText,
    /// A list's items have names of their own, or lines of their own.
    ItemsApart,
    /// All keys but the first are indented by one space, as by a slip of the hand.
    Indented,
    /// ` # a comment` follows each value.
    Comments,
}

#[derive(Clone)]
pub struct Setting {
    /// Such as `db.url` or `peers.0.url`.
    pub path: &'static str,
    pub value: Value,
}

impl Input {
    /// Each input that is one step simpler.
    pub fn smaller(&self) -> Vec<Self> {
        let with_layers = |layers| Self { layers, ..self.clone() };
        let mut inputs: Vec<_> =
            smaller_lists(&self.layers, &Layer::smaller).into_iter().map(with_layers).collect();
        if self.entry_point != EntryPoint::Loader {
            inputs.push(Self { entry_point: EntryPoint::Loader, ..self.clone() });
        }
        inputs
    }

    /// The same input with only the settings that `keeps` holds for.
    pub fn filtered(&self, keeps: &dyn Fn(&Layer, &Setting) -> bool) -> Self {
        let filtered = |layer: &Layer| {
            let settings = layer.settings.iter().filter(|setting| keeps(layer, setting)).cloned().collect();
            Layer { settings, ..*layer }
        };
        Self { layers: self.layers.iter().map(filtered).collect(), ..self.clone() }
    }

    pub fn fields(&self) -> BTreeSet<&'static str> {
        self.settings().map(|(_, setting)| setting.field()).collect()
    }

    pub fn settings(&self) -> impl Iterator<Item = (&Layer, &Setting)> {
        self.layers.iter().flat_map(|layer| layer.settings.iter().map(move |setting| (layer, setting)))
    }
}

impl Layer {
    fn smaller(&self) -> Vec<Self> {
        let smaller_setting = |setting: &Setting| {
            setting.value.smaller().into_iter().map(|value| Setting { value, ..*setting }).collect()
        };
        let with_settings = |settings| Self { settings, ..*self };
        let mut layers: Vec<_> =
            smaller_lists(&self.settings, &smaller_setting).into_iter().map(with_settings).collect();
        if self.style != Style::Plain {
            layers.push(Self { style: Style::Plain, ..self.clone() });
        }
        layers
    }
}

impl Format {
    pub fn is_structured(self) -> bool {
        matches!(self, Self::Yaml | Self::Json | Self::Toml | Self::Ini)
    }
}

impl Setting {
    /// The first key of its path.
    pub fn field(&self) -> &'static str {
        self.path.split('.').next().unwrap()
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} by {:?}, lowest layer first:", self.subject.name, self.entry_point)?;
        for layer in &self.layers {
            match render::layer(layer, self.subject) {
                Rendered::Pairs(pairs) => writeln!(f, "  {:?} {pairs:?}", layer.format)?,
                Rendered::File(text) => writeln!(f, "  {:?} {text:?}", layer.format)?,
            }
        }
        Ok(())
    }
}
