//! What a type settles for all the fields within it.

use super::{Group, Nested};

/// How names are compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Case {
    Exact,
    Ignored,
    /// Ignored, in the flattened keys of a file. Those are joined by `_`, whatever joins variables' names.
    Keys,
}

impl Case {
    /// How the process environment compares names.
    pub(crate) const OF_PLATFORM: Self = if cfg!(windows) { Self::Ignored } else { Self::Exact };

    #[inline]
    pub(crate) fn equal(self, a: &[u8], b: &[u8]) -> bool {
        a == b || (self != Self::Exact && a.eq_ignore_ascii_case(b))
    }

    /// What follows `prefix` in `name`: `port` for `app_port` after `APP_`, unless the case is exact.
    pub(crate) fn strip<'n>(self, name: &'n str, prefix: &str) -> Option<&'n str> {
        let (head, rest) = name.split_at_checked(prefix.len())?;
        self.equal(head.as_bytes(), prefix.as_bytes()).then_some(rest)
    }
}

/// What a type allows for every field within it, at any depth.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Allow {
    pub empty: bool,
    pub file: bool,
}

impl Allow {
    pub const NONE: Self = Self { empty: false, file: false };
}

/// What the types on the way from the root have settled.
#[derive(Clone, Copy, Default)]
pub(crate) struct Convention {
    pub(crate) allow: Allow,
    /// The root's `nesting`. `None` above the root, which a tuple is.
    joiner: Option<&'static str>,
    /// The root's `ignore_case`.
    ignores_case: bool,
    /// The root's `lowercase_keys`.
    pub(crate) lowercases_keys: bool,
    /// The root's `hide_values`.
    pub(crate) hides_values: bool,
}

impl Convention {
    pub(crate) const NONE: Self = Self {
        allow: Allow::NONE,
        joiner: None,
        ignores_case: false,
        lowercases_keys: false,
        hides_values: false,
    };

    #[inline]
    pub(crate) fn within(self, group: &Group<'_>) -> Self {
        let allow =
            Allow { empty: self.allow.empty || group.allow.empty, file: self.allow.file || group.allow.file };
        if self.is_above_root() && !group.is_tuple() {
            return Self {
                allow,
                joiner: Some(group.nesting),
                ignores_case: group.ignore_case,
                lowercases_keys: group.lowercase_keys,
                hides_values: group.hide_values,
            };
        }
        Self { allow, ..self }
    }

    #[inline]
    pub(crate) fn is_above_root(self) -> bool {
        self.joiner.is_none()
    }

    /// How to compare the names of a source that would compare them by `own`.
    #[inline]
    pub(crate) fn case(self, own: Case) -> Case {
        if self.ignores_case && own == Case::Exact { Case::Ignored } else { own }
    }

    /// A map's key from the part of a name that spells it: `ACME`, or `acme` under `lowercase_keys`.
    pub(crate) fn key_from_name(self, part: &str) -> String {
        if self.lowercases_keys { part.to_ascii_lowercase() } else { part.to_owned() }
    }

    /// What joins a group's name, an index or a key to the rest of a variable's name.
    #[inline]
    pub(crate) fn joiner(self) -> &'static str {
        self.joiner.unwrap_or("_")
    }

    /// The same in names of the given kind.
    pub(crate) fn joiner_in(self, case: Case) -> &'static str {
        if case == Case::Keys { "_" } else { self.joiner() }
    }

    /// A nested field's prefix without its `_`, if another joiner takes the place of that: `DB` for `DB_`
    /// under `nesting = "__"`.
    #[inline]
    pub(crate) fn stem<'n>(self, field: &Nested<'n>) -> Option<&'n str> {
        let joiner = self.joiner.filter(|joiner| *joiner != "_" && !field.options.flatten)?;
        field.prefix.strip_suffix(joiner).or_else(|| field.prefix.strip_suffix('_'))
    }
}
