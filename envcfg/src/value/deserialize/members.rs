//! The members of a table, some of which may come from variables such as `POOL_TLS_CERT`.

use crate::common::text::flatten_key;
use crate::value::{Item, Key, Raw};

#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    /// What is left of the item's key at this level.
    pub(super) key: &'a str,
    pub(super) item: &'a Item<'a>,
}

impl Member<'_> {
    pub(super) fn is_of_name(&self) -> bool {
        matches!(self.item.key, Key::OfName(_))
    }
}

pub(super) fn of<'a>(items: &'a [Item<'a>]) -> Vec<Member<'a>> {
    items
        .iter()
        .map(|item| Member { key: std::str::from_utf8(&item.key).unwrap_or_default(), item })
        .collect()
}

/// All that a table says of one field or variant.
pub(super) struct Slot<'a> {
    pub(super) name: &'a str,
    /// The highest member that has just that name.
    pub(super) whole: Option<Member<'a>>,
    /// Those whose names go on from it.
    parts: Vec<Member<'a>>,
}

impl<'a> Slot<'a> {
    pub(super) fn of(member: Member<'a>) -> Self {
        Self { name: member.key, whole: Some(member), parts: Vec::new() }
    }

    pub(super) fn layer(&self) -> Option<u32> {
        self.parts.iter().chain(&self.whole).map(|member| member.item.place.layer).max()
    }

    /// Its members, if variables add any and no higher value replaces them.
    pub(super) fn merged(&self) -> Option<Vec<Member<'a>>> {
        let highest = self.parts.iter().map(|part| part.item.place.layer).max()?;
        match self.whole.map(|whole| whole.item) {
            Some(Item { raw: Raw::Table(items), .. }) => Some([of(items), self.parts.clone()].concat()),
            Some(item) if item.place.layer >= highest => None,
            _ => Some(self.parts.clone()),
        }
    }
}

/// Whether two words are the same but for letter case and separators.
pub(super) fn is_alike(a: &str, b: &str) -> bool {
    let letters = |word: &str| {
        word.chars().filter(|c| !matches!(c, '_' | '-')).flat_map(char::to_lowercase).collect::<String>()
    };
    letters(a) == letters(b)
}

/// What follows `name` and a joiner in the end of a variable's name.
pub(super) fn after<'k>(key: &'k str, name: &str) -> Option<&'k str> {
    let name = flatten_key(name);
    let (_, rest) =
        key.split_at_checked(name.len()).filter(|(start, _)| start.eq_ignore_ascii_case(&name))?;
    Some(rest.trim_start_matches(['_', '.', '-'])).filter(|part| part.len() < rest.len())
}

/// Sorts members by the `names` that a type knows. One that has none of them keeps its own key.
pub(super) fn slots<'a>(members: &[Member<'a>], names: &[&'a str]) -> Vec<Slot<'a>> {
    let mut slots = Vec::<Slot<'a>>::new();
    for &member in members {
        let is_named = |same: &dyn Fn(&str) -> bool| names.iter().copied().find(|name| same(name));
        let own =
            is_named(&|name| name == member.key).or_else(|| is_named(&|name| is_alike(name, member.key)));
        let outer = names.iter().filter_map(|name| Some((*name, after(member.key, name)?)));
        let outer = outer.min_by_key(|(_, rest)| rest.len()).filter(|_| own.is_none() && member.is_of_name());
        let Some(name) = own.or(outer.map(|(name, _)| name)) else {
            slots.push(Slot::of(member));
            continue;
        };
        let at = slots.iter().position(|slot| slot.name == name).unwrap_or_else(|| {
            slots.push(Slot { name, whole: None, parts: Vec::new() });
            slots.len() - 1
        });
        match (outer, slots[at].whole.map(|whole| whole.item.place.layer.cmp(&member.item.place.layer))) {
            (Some((_, key)), _) => slots[at].parts.push(Member { key, ..member }),
            // The type refuses a field that is there twice.
            (None, Some(std::cmp::Ordering::Equal)) => slots.push(Slot { name, ..Slot::of(member) }),
            (None, Some(std::cmp::Ordering::Greater)) => {}
            (None, _) => slots[at].whole = Some(member),
        }
    }
    slots
}
