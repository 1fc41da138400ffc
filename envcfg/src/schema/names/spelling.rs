//! The names that a variable goes by.

use super::{INDEX, KEY};
use crate::common::text::concat;
use crate::schema::{FILE_SUFFIX, Options, Path, Sources, Variable};

/// One of a variable's names. `OLD_FILE` is the base `Alias("OLD")` in the role `File`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Spelling<'v> {
    pub(crate) base: Base<'v>,
    pub(crate) role: Role,
}

/// A name before any `_FILE`, index or key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Base<'v> {
    Own,
    Alias(&'v str),
    /// The Rust name of a field that has `name`. Only structured files may use it.
    RustName(&'v str),
    Fallback(&'v str),
}

/// What follows the base.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Nothing.
    Name,
    /// `TOKEN_FILE`.
    File,
    /// `HOSTS_0`.
    Item,
    /// `KAFKA_ACKS`, for a `nested` map of values or a `serde` field.
    Entry,
}

impl<'v> Spelling<'v> {
    pub(crate) const OWN_NAME: Self = Self { base: Base::Own, role: Role::Name };

    /// All of a variable's spellings, best first. `inherited` is the prefix of the group that holds it.
    ///
    /// A secret list `keys` with `alias = "OLD"` has `KEYS`, `KEYS_FILE`, `KEYS_<N>`, `OLD`, `OLD_FILE` and
    /// `OLD_<N>`.
    pub(crate) fn all(variable: &Variable<'v>, inherited: &str) -> impl Iterator<Item = Self> + use<'v> {
        let options = variable.options;
        let has_file_name = variable.has_file_name(&options.qualify(inherited, variable.name));
        let is_list = variable.is_list();
        let bases_with_entries = if variable.has_entries { 1 + options.aliases.len() } else { 0 };
        // Each base has its name, then `_FILE`, then indexes. Then the own name and the aliases have entries.
        let mut base_index = 0;
        std::iter::successors(Some(Self::OWN_NAME), move |&Self { base, role }| match role {
            Role::Name if has_file_name => Some(Self { base, role: Role::File }),
            Role::Name | Role::File if is_list => Some(Self { base, role: Role::Item }),
            Role::Name | Role::File | Role::Item => {
                base_index += 1;
                let next = Base::nth(options, base_index).map(|base| Self { base, role: Role::Name });
                next.or_else(|| {
                    base_index = 0;
                    (bases_with_entries > 0).then_some(Self { base: Base::Own, role: Role::Entry })
                })
            }
            Role::Entry => {
                base_index += 1;
                Base::nth(options, base_index)
                    .filter(|_| base_index < bases_with_entries)
                    .map(|base| Self { base, role })
            }
        })
    }

    pub(crate) fn is_own_name(self) -> bool {
        self.base == Base::Own && self.role == Role::Name
    }

    /// Calls `use_path` with the path of this name. For an item or an entry, that is `HOSTS_` or `KAFKA_`.
    pub(crate) fn with_path<T>(
        self,
        variable: &Variable<'_>,
        group: &Path<'_>,
        use_path: impl FnOnce(&Path<'_>) -> T,
    ) -> T {
        let base = self.base.path(variable, group);
        match self.role {
            Role::Name => use_path(&base),
            Role::File => use_path(&base.join(FILE_SUFFIX)),
            Role::Item | Role::Entry => use_path(&before_parts(base, variable)),
        }
    }

    /// What the names of its entries start with: `KAFKA_`, or `USER` for `USER1`.
    pub(crate) fn entry_prefix<'p>(variable: &Variable<'p>, group: &'p Path<'_>) -> Path<'p> {
        before_parts(Base::Own.path(variable, group), variable)
    }

    /// The name for a message, such as `APP_HOSTS_<index>`.
    #[cold]
    pub(crate) fn name(self, variable: &Variable<'_>, group: &Path<'_>) -> String {
        self.with_path(variable, group, |path| concat(&[path.name(), self.role.placeholder_in_messages()]))
    }
}

/// `HOSTS` becomes `HOSTS_`. A numbered `USER` stays so, since its entries are `USER1` and `USER2`.
fn before_parts<'p>(base: Path<'p>, variable: &Variable<'_>) -> Path<'p> {
    if variable.is_numbered { base.only_in(Sources::All) } else { base.open() }
}

impl Role {
    pub(crate) fn placeholder(self) -> &'static str {
        match self {
            Self::Item => INDEX,
            Self::Entry => KEY,
            Self::Name | Self::File => "",
        }
    }

    pub(crate) fn placeholder_in_messages(self) -> &'static str {
        match self {
            Self::Item => "<index>",
            Self::Entry => "<key>",
            Self::Name | Self::File => "",
        }
    }
}

impl<'v> Base<'v> {
    /// In order: its own, the aliases, the Rust name, the fallbacks.
    pub(super) fn nth(options: &Options<'v>, base_index: usize) -> Option<Self> {
        let Some(base_index) = base_index.checked_sub(1) else { return Some(Self::Own) };
        match (base_index.checked_sub(options.aliases.len()), options.key) {
            (None, _) => Some(Self::Alias(options.aliases[base_index])),
            (Some(0), Some(name)) => Some(Self::RustName(name)),
            (Some(base_index), key) => {
                options.fallbacks.get(base_index - usize::from(key.is_some())).copied().map(Self::Fallback)
            }
        }
    }

    /// Its text, and whether the group's prefix goes before that.
    pub(super) fn text(self, variable: &Variable<'v>) -> (&'v str, bool) {
        match self {
            Self::Own => (variable.name, !variable.options.no_prefix),
            Self::Alias(alias) => (alias, !variable.options.no_prefix),
            Self::RustName(name) => (name, true),
            Self::Fallback(name) => (name, false),
        }
    }

    /// The kinds of source that may use it.
    pub(crate) fn sources(self, variable: &Variable<'_>) -> Sources {
        match self {
            Self::Own if variable.is_numbered => Sources::Trees,
            Self::Own | Self::Alias(_) => Sources::All,
            Self::RustName(_) => Sources::Trees,
            Self::Fallback(_) => Sources::Variables,
        }
    }

    /// In the group `APP_DB_`, the alias `OLD` is `APP_DB_OLD`, and the fallback `PGHOST` is `PGHOST`.
    pub(crate) fn path<'p>(self, variable: &Variable<'p>, group: &'p Path<'_>) -> Path<'p>
    where
        'v: 'p,
    {
        let (text, is_prefixed) = Base::text(self, variable);
        let path = if is_prefixed { group.join(text) } else { group.full(text) };
        path.only_in(self.sources(variable))
    }
}
