//! A setting's value, before it is written in any format.

use serde_json::Value as Json;

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    /// Written with no quotes wherever the format allows that.
    Bare(String),
    Quoted(String),
    Null,
    /// A key with nothing after it.
    Omitted,
    List(Vec<Value>),
    Table(Vec<(String, Value)>),
}

impl Value {
    /// The corpus writes values as JSON. `"'007"` is text in quotes, and `"_"` is a key with no value.
    pub fn of(json: &Json) -> Self {
        match json {
            Json::Null => Self::Null,
            Json::String(text) if text == "_" => Self::Omitted,
            Json::String(text) => match text.strip_prefix('\'') {
                Some(quoted) => Self::Quoted(quoted.to_owned()),
                None => Self::Bare(text.clone()),
            },
            Json::Array(items) => Self::List(items.iter().map(Self::of).collect()),
            Json::Object(members) => {
                Self::Table(members.iter().map(|(key, value)| (key.clone(), Self::of(value))).collect())
            }
            literal => Self::Bare(literal.to_string()),
        }
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Bare(text) | Self::Quoted(text) = self { Some(text) } else { None }
    }

    /// Whether `holds` for this value, or for any within it.
    pub fn any(&self, holds: &dyn Fn(&Self) -> bool) -> bool {
        holds(self)
            || match self {
                Self::List(items) => items.iter().any(|item| item.any(holds)),
                Self::Table(members) => members.iter().any(|(_, member)| member.any(holds)),
                _ => false,
            }
    }

    /// Each value that has one item or member fewer, at any depth. None is left empty.
    pub fn smaller(&self) -> Vec<Self> {
        match self {
            Self::List(items) => smaller_lists(items, &Self::smaller).into_iter().map(Self::List).collect(),
            Self::Table(members) => {
                let smaller_member = |(key, value): &(String, Self)| {
                    value.smaller().into_iter().map(|value| (key.clone(), value)).collect()
                };
                smaller_lists(members, &smaller_member).into_iter().map(Self::Table).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Each list that lacks one of several items, then each that has one item made smaller.
pub fn smaller_lists<T: Clone>(items: &[T], smaller: &dyn Fn(&T) -> Vec<T>) -> Vec<Vec<T>> {
    let replaced = |at: usize, new: &[T]| [&items[..at], new, &items[at + 1..]].concat();
    let mut lists = Vec::new();
    if items.len() > 1 {
        lists.extend((0..items.len()).map(|at| replaced(at, &[])));
    }
    for (at, item) in items.iter().enumerate() {
        lists.extend(smaller(item).into_iter().map(|item| replaced(at, &[item])));
    }
    lists
}
