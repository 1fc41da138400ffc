//! What a look-up needs from the place where variables are kept.
//!
//! A load sees only this trait, so a program that calls only `from_env()` links no `Loader`.

use crate::Origin;
use crate::common::error::Fault;
use crate::common::file::{FileError, as_text};
use crate::common::secret::Buffer;
use crate::schema::{Arity, Blank, Case, Layers, Notation, Path, Role, Root, Spelling, Variable};
use crate::value::{Place, Raw};

pub(crate) trait Store {
    fn policy(&self) -> Policy;

    /// The value that wins or, failing that, the highest place that holds a blank.
    fn find(&self, query: &Query<'_>) -> Option<Found<'_>>;

    /// Readies the value that won: reports its fault, gathers its items, runs its translator.
    fn complete<'s>(&'s self, _found: &mut Found<'s>, _query: &Query<'_>) -> Result<(), Fault> {
        Ok(())
    }

    /// What the sources say of the group at `prefix` as a whole.
    fn group_state(&self, prefix: &Path<'_>, arity: Arity, root: &Root<'_>) -> GroupState;

    /// Visits what is set directly under `prefix`, highest layer first.
    fn list(&self, prefix: &Path<'_>, blank: Blank, visit: &mut dyn FnMut(Listed<'_>));

    /// Where the highest variable under the name of a map of values is. Only an `Env` loads a type that has one.
    fn highest_entry(&self, _: &Variable<'_>, _prefix: &Path<'_>, _: &Root<'_>) -> Option<Place> {
        None
    }

    /// Merges those variables into the table that was found for a variable of the group at `group`.
    fn add_entries<'s>(
        &'s self,
        _: &mut Found<'s>,
        _: &Variable<'_>,
        _group: &Path<'_>,
        _: &Root<'_>,
    ) -> Result<(), Fault> {
        Ok(())
    }

    fn unread(&self, root: &Root<'_>, visit: &mut dyn FnMut(Unread));

    fn origin(&self, place: Place) -> Origin;

    /// Whether the value is secret by its source, or was built from a variable that is secret.
    fn is_tainted(&self, _place: Place, _root: &Root<'_>) -> bool {
        false
    }

    /// The keys that lead to `place` as typed, if it lies in a structured file.
    fn typed_keys(&self, _place: Place) -> Option<Vec<&str>> {
        None
    }

    /// The name of the variable at `place`, if it has a `fallback_prefix`.
    fn fallback_name(&self, _place: Place) -> Option<String> {
        None
    }

    /// Whether a structured file has the value as text, where it could have written a number.
    fn is_typed_text(&self, _place: Place) -> bool {
        false
    }

    /// Whether the value is one of an INI file that git would cut at a `;` or `#`.
    fn may_have_comment(&self, _place: Place) -> bool {
        false
    }

    /// The sources as they were at the start, for the field with `needs_restart` that is called `name`.
    #[cfg(feature = "watch")]
    fn as_started(&self, _name: &str) -> Option<(&dyn Store, Layers)> {
        None
    }

    fn read_file(&self, path: &std::path::Path) -> Result<Buffer, FileError>;
}

#[derive(Clone, Copy)]
pub(crate) struct Policy {
    pub(crate) dev_defaults: bool,
    /// There are no layers, and listing names copies every variable.
    pub(crate) is_process: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) path: &'a Path<'a>,
    /// It settles which field a key with two readings belongs to.
    pub(crate) root: &'a Root<'a>,
    pub(crate) wanted: Wanted,
}

/// What a merge must know of a field's type.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub(crate) blank: Blank,
    pub(crate) shape: Shape,
    /// It is an `Option`, a list or a map, so `null` clears it.
    pub(crate) is_clearable: bool,
    pub(crate) is_required: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    One,
    List,
    /// A map, or a type that reads a whole subtree.
    Table,
}

impl Wanted {
    #[inline]
    pub(crate) fn of(variable: &Variable<'_>) -> Self {
        let shape = match (variable.is_list(), variable.takes_table()) {
            (true, _) => Shape::List,
            (false, true) => Shape::Table,
            (false, false) => Shape::One,
        };
        Self {
            blank: variable.blank,
            shape,
            is_clearable: variable.ty().may_be_unset,
            is_required: variable.is_required(),
        }
    }

    /// Under one of its names. `NAME_FILE` holds a path, whatever the type.
    pub(crate) fn spelled(variable: &Variable<'_>, spelling: Spelling<'_>) -> Self {
        let own = Self::of(variable);
        match spelling.role {
            Role::File => Self { is_clearable: own.is_clearable, ..Self::text(Blank::WhiteSpace) },
            _ => own,
        }
    }

    pub(crate) fn text(blank: Blank) -> Self {
        Self { blank, shape: Shape::One, is_clearable: false, is_required: false }
    }
}

pub(crate) struct Found<'a> {
    pub(crate) raw: Raw<'a>,
    pub(crate) place: Place,
    /// Why `raw` is unset, if it is.
    pub(crate) absence: Absence,
    /// The text is the whole of a file, with its mark and final line end.
    pub(crate) is_file_content: bool,
    /// Another key of its file gives the same name, as `max_size` and `maxSize` do.
    pub(crate) has_duplicate: bool,
    /// A translator's result, which no place records.
    pub(crate) secret: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Absence {
    Empty,
    /// A key with nothing after it.
    Omitted,
    /// `null`, for a type that it cannot clear.
    Null,
    /// `null`, which hides the lower sources and the default.
    Cleared,
}

impl<'a> Found<'a> {
    #[inline]
    pub(crate) fn new(raw: Raw<'a>, place: Place) -> Self {
        Self {
            raw,
            place,
            absence: Absence::Empty,
            is_file_content: false,
            has_duplicate: false,
            secret: false,
        }
    }

    #[inline]
    pub(crate) fn is_set(&self) -> bool {
        !matches!(self.raw, Raw::Unset)
    }

    /// Whether lower sources have no say.
    #[inline]
    pub(crate) fn is_final(&self) -> bool {
        self.is_set() || self.absence == Absence::Cleared
    }
}

/// Takes the mark and the final line end off text that is the whole of a file.
pub(crate) fn without_file_framing(raw: Raw<'_>, is_framed: bool) -> Raw<'_> {
    match raw {
        Raw::Text(content) if is_framed => Raw::Text(as_text(content)),
        raw => raw,
    }
}

/// What the sources say of a group, a list or a map as a whole, and not of the names within it.
pub(crate) struct GroupState {
    /// The layers that count for what is within it: all of them, or those from its `reset` up.
    pub(crate) layers: Layers,
    pub(crate) reset: Option<Reset>,
    pub(crate) empty_table: Option<EmptyTable>,
    pub(crate) fault: Option<Fault>,
}

/// A value in a file that hides what lower layers hold for a group, a list or a map.
#[derive(Clone, Copy)]
pub(crate) enum Reset {
    /// `peers: null`.
    Cleared(Place),
    /// `peers: []`.
    Emptied(Place),
    /// `peers: [{url: a}]`.
    Replaced(Place),
}

/// A table that sets none of its group's fields: `tls: {}`, or `tls: {cert: null}`.
#[derive(Clone, Copy)]
pub(crate) struct EmptyTable {
    pub(crate) place: Place,
    pub(crate) has_nulls: bool,
}

impl GroupState {
    /// No source says anything of the group as a whole.
    pub(crate) fn untouched(layers: Layers) -> Self {
        Self { layers, reset: None, empty_table: None, fault: None }
    }
}

/// Something that is set under a prefix.
pub(crate) struct Listed<'a> {
    /// Its name without the prefix.
    pub(crate) rest: &'a str,
    /// A structured file's key as typed. It may be dotted, and may spell some of the prefix too.
    pub(crate) key: &'a str,
    /// `key` spells `rest` and no more.
    pub(crate) is_direct: bool,
    pub(crate) kind: ListedKind,
    pub(crate) place: Place,
    pub(crate) case: Case,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ListedKind {
    Text,
    Empty,
    /// A `null`. Only a map of values asks for these.
    Null,
    Fault,
    Array,
    Table,
    /// An item of the array at the prefix.
    Item,
}

pub(crate) struct Unread {
    /// It may be a piece of a value, so it is printed only if it is near a declared name.
    pub(crate) name: String,
    pub(crate) shown_name: String,
    pub(crate) place: Place,
    pub(crate) kind: UnreadKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum UnreadKind {
    /// In the environment, which every program shares.
    Shared,
    /// In a `.env` file, which other tools may read too.
    Dotenv,
    /// A key of a structured file, which is meant for this program.
    Key,
    /// A key that is `null`, `[]` or `{}`. It sets nothing, but may be meant to clear or switch on.
    EmptyKey,
    SecretFile,
}

impl UnreadKind {
    pub(crate) fn notation(self) -> Notation<'static> {
        match self {
            Self::Shared | Self::Dotenv => Notation::Variable,
            Self::Key | Self::EmptyKey => Notation::KEYS,
            Self::SecretFile => Notation::SecretFile,
        }
    }
}
