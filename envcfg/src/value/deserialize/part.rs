//! A value as a tree, in which variables such as `POOL_TLS_CERT` are still to be put in their places.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::common::secret::{Buffer, Bytes};
use crate::common::text::flatten_key;
use crate::value::{Input, Item, ItemKey, Place, Raw, Rules, collections};

/// The whole value, a member of a table, or an item of a list.
pub(super) struct Part<'a> {
    pub(super) key: Cow<'a, str>,
    /// `key` is the end of a variable's name. It may spell several levels, in another letter case.
    pub(super) is_of_name: bool,
    /// `None` for the whole value, and within text that was split.
    pub(super) place: Option<Place>,
    pub(super) value: Value<'a>,
}

pub(super) enum Value<'a> {
    Null,
    Text(Bytes<'a>),
    /// What a file's format calls a number or a boolean.
    Literal(Bytes<'a>),
    List(Vec<Part<'a>>),
    Table(Vec<Part<'a>>),
}

impl<'a> Value<'a> {
    fn of(raw: &'a Raw<'a>) -> Self {
        match raw {
            Raw::Unset => Self::Null,
            Raw::Text(text) => Self::Text(Bytes::Borrowed(text)),
            Raw::Literal(text) => Self::Literal(Bytes::Borrowed(text)),
            Raw::List(items) => Self::list(items),
            Raw::Table(items) => Self::table(items),
        }
    }

    pub(super) fn list(items: &'a [Item<'a>]) -> Self {
        Self::List(
            items
                .iter()
                .enumerate()
                .map(|(index, item)| Part { key: index.to_string().into(), ..Part::of(item) })
                .collect(),
        )
    }

    pub(super) fn table(items: &'a [Item<'a>]) -> Self {
        let mut members = Vec::new();
        for item in items {
            match item.key {
                ItemKey::Patched => {
                    members.extend(Self::of(&item.raw).into_members(Some(item.place)).unwrap_or_default())
                }
                _ => members.push(Part::of(item)),
            }
        }
        Self::Table(members)
    }

    pub(super) fn text(&self) -> Option<&[u8]> {
        if let Self::Text(text) | Self::Literal(text) = self { Some(text) } else { None }
    }

    /// What a variable can patch: a table's members, or a list's items by their indexes.
    fn into_members(self, place: Option<Place>) -> Option<Vec<Part<'a>>> {
        let placed = |part: Part<'a>| Part { place: part.place.or(place), ..part };
        match self.text().and_then(Self::of_json).unwrap_or(self) {
            Self::Table(members) => Some(members.into_iter().map(placed).collect()),
            Self::List(items) => {
                Some(items.into_iter().map(|item| Part { is_of_name: true, ..placed(item) }).collect())
            }
            _ => None,
        }
    }

    /// `a,b` as a list.
    pub(super) fn of_items(text: &[u8]) -> Option<Self> {
        let items = collections::split(&Input::of_text(text, &Rules::NONE)).ok()?;
        Some(Self::List(
            items
                .into_iter()
                .enumerate()
                .map(|(index, item)| Part::piece(index.to_string(), Self::Text(Bytes::Owned(item))))
                .collect(),
        ))
    }

    /// `a=1,b=2` as a table.
    pub(super) fn of_pairs(text: &[u8]) -> Option<Self> {
        let pairs = collections::pairs(&Input::of_text(text, &Rules::NONE)).ok()?;
        let member = |(key, value): (Buffer, Buffer)| {
            Part::piece(key.as_str().to_owned(), Self::Text(Bytes::Owned(value)))
        };
        Some(Self::Table(pairs.into_iter().map(member).collect()))
    }

    /// A JSON object or array, or an inline table.
    #[cfg(feature = "json")]
    pub(super) fn of_json(text: &[u8]) -> Option<Self> {
        use serde_json::Value as Json;

        fn convert<'a>(json: Json) -> Value<'a> {
            let part = |(key, json)| Part::piece(key, convert(json));
            match json {
                Json::Null => Value::Null,
                Json::String(text) => Value::Text(Bytes::Owned(text.into())),
                Json::Array(items) => {
                    Value::List((0..).map(|index: usize| index.to_string()).zip(items).map(part).collect())
                }
                Json::Object(members) => Value::Table(members.into_iter().map(part).collect()),
                literal => Value::Literal(Bytes::Owned(Buffer::display(&literal))),
            }
        }
        let inline = crate::value::inline::to_json(text);
        let text = inline.as_deref().unwrap_or(text);
        matches!(text.trim_ascii_start(), [b'{' | b'[', ..])
            .then(|| serde_json::from_slice(text).ok().map(convert))
            .flatten()
    }

    #[cfg(not(feature = "json"))]
    pub(super) fn of_json(_: &[u8]) -> Option<Self> {
        None
    }
}

impl<'a> Part<'a> {
    fn of(item: &'a Item<'a>) -> Self {
        Self {
            key: String::from_utf8_lossy(&item.key),
            is_of_name: matches!(item.key, ItemKey::OfName(_)),
            place: Some(item.place),
            value: Value::of(&item.raw),
        }
    }

    pub(super) fn piece(key: impl Into<Cow<'a, str>>, value: Value<'a>) -> Self {
        Self { key: key.into(), is_of_name: false, place: None, value }
    }

    pub(super) fn layer(&self) -> Option<u32> {
        self.place.map(|place| place.layer)
    }

    /// Whether the part at `place` is this one, or lies within it.
    pub(super) fn holds(&self, place: Place) -> bool {
        self.place == Some(place)
            || matches!(&self.value, Value::List(parts) | Value::Table(parts) if parts.iter().any(|part| part.holds(place)))
    }

    /// This part with the key `inner`, within a new table that has the key `outer`: `TLS_CERT` becomes `tls: {CERT}`.
    pub(super) fn nested(self, outer: impl Into<Cow<'a, str>>, inner: &str) -> Self {
        let place = self.place;
        let is_of_name = self.is_of_name;
        let inner = Self { key: inner.to_owned().into(), ..self };
        Self { key: outer.into(), is_of_name, place, value: Value::Table(vec![inner]) }
    }

    /// Two parts for one key. A variable's table patches what is there, and otherwise the higher one wins.
    fn merge(&mut self, new: Self) {
        let is_patch = |part: &Self| part.is_of_name && matches!(part.value, Value::Table(_));
        let old = std::mem::replace(self, Self::piece("", Value::Null));
        let (lower, higher) = if new.layer() > old.layer() || new.layer() == old.layer() && is_patch(&new) {
            (old, new)
        } else {
            (new, old)
        };
        let key = if lower.is_of_name { higher.key.clone() } else { lower.key.clone() };
        let can_merge = is_patch(&higher) || is_patch(&lower);
        let is_of_name = lower.is_of_name && higher.is_of_name;
        let value = match higher.value {
            Value::Table(patch) if can_merge => Value::Table(
                lower.value.into_members(lower.place).into_iter().flatten().chain(patch).collect(),
            ),
            whole => whole,
        };
        *self = Self { key, is_of_name, place: higher.place, value };
    }
}

/// Joins the members for which `identity` is the same, if one is a variable's or is higher. Twins in one file stay two.
pub(super) fn merged<'a>(
    members: impl Iterator<Item = Part<'a>>,
    identity: fn(&str) -> String,
) -> Vec<Part<'a>> {
    let mut all = Vec::<Part<'a>>::new();
    let mut positions = HashMap::new();
    for member in members {
        let position = *positions.entry(identity(&member.key)).or_insert(all.len());
        match all.get_mut(position) {
            Some(old)
                if old.is_of_name
                    || member.is_of_name
                    || old.key == member.key && old.layer() != member.layer() =>
            {
                let are_two_keys = old.is_of_name && member.is_of_name && old.key != member.key;
                if are_two_keys { all.push(member) } else { old.merge(member) }
            }
            _ => all.push(member),
        }
    }
    all
}

/// Whether two words are the same but for letter case and separators.
pub(super) fn is_alike(a: &str, b: &str) -> bool {
    let letters = |word| str::chars(word).filter(|c| !matches!(c, '_' | '-')).flat_map(char::to_lowercase);
    letters(a).eq(letters(b))
}

/// What follows `name` and a joiner in the end of a variable's name: `CERT` for `TLS_CERT` and `tls`.
pub(super) fn after<'k>(key: &'k str, name: &str) -> Option<&'k str> {
    let name = flatten_key(name);
    let (_, rest) =
        key.split_at_checked(name.len()).filter(|(start, _)| start.eq_ignore_ascii_case(&name))?;
    Some(rest.trim_start_matches(['_', '.', '-'])).filter(|part| part.len() < rest.len())
}

/// Gives each member the one of a type's `names` that it means. One that means none keeps its key.
pub(super) fn by_names<'a>(members: Vec<Part<'a>>, names: &[&'static str]) -> Vec<Part<'a>> {
    let exact: Vec<_> = members
        .iter()
        .filter(|member| names.contains(&&*member.key))
        .map(|member| (member.key.to_string(), member.layer()))
        .collect();
    let renamed = members.into_iter().map(|member| {
        let own = names.iter().find(|name| **name == member.key).or_else(|| {
            // Beside the key itself, a similar one in the same file is someone else's.
            let is_free = |name: &str| {
                member.is_of_name || !exact.iter().any(|(key, layer)| key == name && *layer == member.layer())
            };
            names.iter().find(|name| is_alike(name, &member.key) && is_free(name))
        });
        let outer = names.iter().filter_map(|name| Some((*name, after(&member.key, name)?.to_owned())));
        match (own, outer.min_by_key(|(_, rest)| rest.len()).filter(|_| member.is_of_name)) {
            (Some(name), _) => Part { key: (*name).into(), ..member },
            (None, Some((name, rest))) => member.nested(name, &rest),
            (None, None) => member,
        }
    });
    merged(renamed, str::to_owned)
}

/// `0_HOST` and `1` as the items of a list, or `None` if there is a gap.
pub(super) fn by_indexes(members: Vec<Part<'_>>) -> Option<Vec<Part<'_>>> {
    let indexed = members.into_iter().map(|member| {
        let key = member.key.clone();
        let index = &key[..key.find(|c: char| !c.is_ascii_digit()).unwrap_or(key.len())];
        match after(&key, index) {
            Some(rest) => member.nested(index.to_owned(), rest),
            None => member,
        }
    });
    let mut items = merged(indexed, str::to_owned);
    items.sort_by_key(|item| item.key.parse::<usize>().ok());
    items.iter().enumerate().all(|(index, item)| item.key == index.to_string()).then_some(items)
}
