//! Where the schema puts a field or a group.

use std::borrow::Cow;
use std::ops::Range;

use super::{Case, Convention, Field, Group, Options};
use crate::common::list::CollectVec;
use crate::common::text::{Name, concat, find_any, flatten_key, replace};

/// The way from the root to one field or group. Variables are looked up by its name, and a
/// structured file's tree is walked along its keys.
pub struct Path<'a> {
    /// A variable's full name, or a group's full prefix.
    name: Name<'a>,
    /// The same as a structured file's flattened keys would spell it, if that differs.
    keys: Option<Cow<'a, str>>,
    /// The prefix that structured files and secret folders may leave out.
    pub(crate) root: &'a str,
    /// The innermost map key on the way.
    map_key: Option<MapKey<'a>>,
    /// The layers that have a say here.
    pub(crate) layers: Layers,
    /// The kinds of source that have one.
    pub(crate) sources: Sources,
    pub(crate) convention: Convention,
    pub(crate) ini_comments: IniComments,
}

/// Where a `;` or `#` starts a comment in an INI value that has no quotes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IniComments {
    AfterSpace,
    /// As for git: `5432;default` is `5432`.
    Anywhere,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sources {
    All,
    /// For a name that someone else chose, such as `HOME`. A file's key `home` does not stand for it.
    Variables,
    Trees,
}

/// A key of a map within a path.
#[derive(Clone, Copy)]
pub(crate) struct MapKey<'a> {
    /// Where it stands in the path's keys.
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// Where it stands in the path's name.
    in_name: (usize, usize),
    pub(crate) spelling: KeySpelling<'a>,
    outer: Option<&'a MapKey<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) enum KeySpelling<'a> {
    /// As it stands in the path's name.
    Same,
    /// A table spells it so, and a variable may too: `big-corp` for `BIG_CORP`.
    Also(&'a str),
    /// Another key of the map flattens to the same, so only this spelling is this key.
    Only(&'a str),
}

impl MapKey<'_> {
    /// Where it ends in a name of the given kind.
    pub(crate) fn end_in(&self, case: Case) -> usize {
        if case == Case::Keys { self.end } else { self.in_name.1 }
    }
}

/// A range of layers, by position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layers {
    pub(crate) lowest: u32,
    pub(crate) end: u32,
}

impl Layers {
    pub(crate) const ALL: Self = Self { lowest: 0, end: u32::MAX };

    pub(crate) fn only(position: u32) -> Self {
        Self { lowest: position, end: position + 1 }
    }

    pub(crate) fn from(self, lowest: u32) -> Self {
        Self { lowest, ..self }
    }

    pub(crate) fn below(self, end: u32) -> Self {
        Self { end, ..self }
    }

    pub(crate) fn range(self) -> Range<u32> {
        self.lowest..self.end
    }
}

impl<'a> Path<'a> {
    #[inline]
    pub(crate) fn new(name: &'a str, root: &'a str) -> Self {
        Self {
            name: Name::Whole(name),
            keys: None,
            root,
            map_key: None,
            layers: Layers::ALL,
            sources: Sources::All,
            convention: Convention::NONE,
            ini_comments: IniComments::AfterSpace,
        }
    }

    #[inline]
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The name of the group at this prefix: `APP_DB` for `APP_DB_`.
    pub(crate) fn label(&self) -> &str {
        let name = self.name();
        name.strip_suffix(self.convention.joiner()).or_else(|| name.strip_suffix('_')).unwrap_or(name)
    }

    /// The name as the flattened keys of a file spell it: `APP_DB_URL` for `APP_DB__URL`, and `A_B` for
    /// `A.B`.
    pub(crate) fn keys(&self) -> Cow<'_, str> {
        let keys = self.keys.as_deref().unwrap_or(self.name());
        match find_any(keys.as_bytes(), 0, [b'.', b'-']) < keys.len() {
            true => keys.replace(['.', '-'], "_").into(),
            false => keys.into(),
        }
    }

    /// Innermost first.
    pub(crate) fn map_keys(&self) -> impl Iterator<Item = &MapKey<'a>> {
        std::iter::successors(self.map_key.as_ref(), |key| key.outer)
    }

    /// The same path, to be changed. It copies no name.
    #[inline]
    pub(crate) fn reborrow(&self) -> Path<'_> {
        Path { name: Name::Whole(self.name()), keys: self.keys.as_deref().map(Cow::Borrowed), ..*self }
    }

    /// Appends `more` as it is: `APP_DB_` and `URL` give `APP_DB_URL`.
    #[inline]
    pub(crate) fn join<'p>(&'p self, more: &'p str) -> Path<'p> {
        let keys = self.keys.as_deref().map(|keys| concat(&[keys, more]).into());
        Path { name: Name::join(self.name(), more), keys, ..*self }
    }

    pub(crate) fn within(self, layers: Layers) -> Self {
        Self { layers, ..self }
    }

    /// Into `group`, which lies at this prefix.
    #[inline]
    pub(crate) fn enter(&self, group: &Group<'_>) -> Path<'_> {
        self.enter_under(group, self.root)
    }

    /// The same with another root prefix, as each member of a tuple has its own.
    #[inline]
    pub(crate) fn enter_under<'p>(&'p self, group: &Group<'_>, root: &'p str) -> Path<'p> {
        Path { root, convention: self.convention.within(group), ..self.reborrow() }
    }

    /// Appends the joiner: `DB` becomes `DB_`.
    pub(crate) fn open(&self) -> Path<'a> {
        let joiner = self.convention.joiner();
        let keys = self.keys.as_deref().or((joiner != "_").then(|| self.name()));
        Path {
            name: Name::of(&[self.name(), joiner]),
            keys: keys.map(|keys| concat(&[keys, "_"]).into()),
            ..*self
        }
    }

    /// Appends the joiner in files only: `SITE` stays so in variables, and is the table `site` there.
    pub(crate) fn open_keys(&self) -> Path<'_> {
        Path { keys: Some(concat(&[&self.keys(), "_"]).into()), ..self.reborrow() }
    }

    /// A name that takes no prefix.
    pub(crate) fn full<'p>(&'p self, name: &'p str) -> Path<'p> {
        Path { name: Name::Whole(name), keys: None, map_key: None, ..*self }
    }

    /// The path of a variable's full name. Under `nesting = "__"`, `APP_DB__URL` has the keys `APP_DB_URL`.
    pub(crate) fn declared<'p>(&'p self, name: &'p str) -> Path<'p> {
        let rest = name.strip_prefix(self.root).filter(|_| self.convention.joiner() != "_");
        let keys =
            rest.map(|rest| concat(&[self.root, &replace(rest, self.convention.joiner(), "_")]).into());
        Path { keys, ..self.full(name) }
    }

    pub(crate) fn under(self, convention: Convention) -> Self {
        Self { convention, ..self }
    }

    pub(crate) fn with_comments(self, ini_comments: IniComments) -> Self {
        Self { ini_comments, ..self }
    }

    pub(crate) fn only_in(self, sources: Sources) -> Self {
        Self { sources, ..self }
    }

    /// This prefix, as a source of the given kind spells it, and then `rest`: `DB__URL` in variables, and
    /// `DB_URL` in keys.
    pub(crate) fn listed(&self, rest: &str, case: Case) -> Name<'static> {
        Name::of(&[self.keys.as_deref().filter(|_| case == Case::Keys).unwrap_or(self.name()), rest])
    }

    /// Appends a field's name, alias or prefix: `APP_` and `PORT` give `APP_PORT`, or `PORT` under
    /// `no_prefix`.
    pub(crate) fn spelled<'p>(&'p self, options: &Options<'_>, own: &'p str) -> Path<'p> {
        if options.no_prefix { self.full(own) } else { self.join(own) }
    }

    /// The path of a field of the group at this prefix: `APP_PORT` for a variable, and `APP_DB_` for a group.
    pub(crate) fn field<'p>(&'p self, field: &'p Field<'_>) -> Path<'p> {
        match field {
            Field::Nested(nested) => match self.convention.stem(nested) {
                Some(stem) => self.spelled(nested.options, stem).open(),
                None => self.spelled(nested.options, nested.prefix),
            },
            Field::Value(variable) => self.spelled(variable.options, variable.name),
        }
    }

    /// Appends a key of the map at this prefix: `T_` and `BIG_CORP` give `T_BIG_CORP`. `segment` is the key
    /// as it stands in names.
    pub(crate) fn entry<'p>(&'p self, segment: &'p str, spelling: KeySpelling<'p>) -> Path<'p> {
        let start = self.keys.as_deref().unwrap_or(self.name()).len();
        let mut entry = self.join(segment);
        if let KeySpelling::Only(typed) = spelling {
            entry.keys = Some(concat(&[&self.keys(), &flatten_key(typed)]).into());
        }
        let end = entry.keys.as_deref().unwrap_or(entry.name()).len();
        let in_name = (self.name().len(), entry.name().len());
        Path {
            map_key: Some(MapKey { start, end, in_name, spelling, outer: self.map_key.as_ref() }),
            ..entry
        }
    }

    /// The names that a variable may have for it besides [`name`](Self::name): `T_acme_URL` for `T_ACME_URL`.
    #[inline]
    pub(crate) fn other_names(&self) -> Vec<String> {
        /// Each key doubles them.
        const MOST: usize = 16;
        let mut names = Vec::<String>::new();
        // The innermost comes first, so that the places of the others stay right.
        for key in self.map_keys() {
            if let (KeySpelling::Also(typed), true) = (key.spelling, names.len() < MOST) {
                let respell = |name: &str| concat(&[&name[..key.in_name.0], typed, &name[key.in_name.1..]]);
                let respelled = names.iter().map(|name| respell(name)).collect_vec();
                names.push(respell(self.name()));
                names.extend(respelled);
            }
        }
        names
    }
}
