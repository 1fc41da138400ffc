//! The declared names that an unread one may be a slip for.

use super::{Base, Notation, Role, Spelling};
use crate::common::secret::shown_name;
use crate::common::text::{is_within, typo_distance};
use crate::schema::{Arity, Field, Group, Path, Root, Variable};

pub(crate) struct Near {
    /// What to type.
    pub(crate) spelling: String,
    /// The name of the variable that it sets.
    pub(crate) variable: String,
    /// Letter case and the kind of separator cost none.
    pub(crate) slips: usize,
}

impl Root<'_> {
    /// The variables near `typed`, nearest first: `APP_PORT` for `APP_PROT`.
    #[cold]
    pub(crate) fn near(&self, typed: &str, notation: Notation<'_>) -> Vec<Near> {
        let mut found = self.search(typed, notation).variables;
        crate::common::list::sort_by(&mut found, |a, b| a.slips.cmp(&b.slips));
        found
    }

    /// The group whose name a file's key is one slip from: `DATABASE` for `DATABSE`.
    #[cold]
    pub(crate) fn near_group(&self, key: &str) -> Option<String> {
        self.search(key, Notation::KEYS).group
    }

    fn search<'t>(&self, typed: &'t str, notation: Notation<'t>) -> Search<'t> {
        let mut search =
            Search { as_typed: typed, notation, typed: String::new(), variables: Vec::new(), group: None };
        self.any_full_name(typed, notation, &mut |name| {
            search.typed = plain_separators(name);
            search.group(self.group, &Path::new(self.inherited, ""));
            false
        });
        search
    }
}

/// `A_B` for `A__B`, `A-B` and `A.B`.
fn plain_separators(name: &str) -> String {
    let mut plain = String::with_capacity(name.len());
    for c in name.chars().map(|c| if matches!(c, '-' | '.') { '_' } else { c }) {
        plain.extend(Some(c).filter(|&c| c != '_' || !plain.ends_with('_')));
    }
    plain
}

/// `12` for `HOSTS_12`.
fn last_number(name: &str) -> Option<&str> {
    name.rsplit(|c: char| !c.is_ascii_digit()).next().filter(|digits| !digits.is_empty())
}

struct Search<'t> {
    as_typed: &'t str,
    /// The same with its root prefix, and with `_` for each separator.
    typed: String,
    notation: Notation<'t>,
    variables: Vec<Near>,
    group: Option<String>,
}

impl Search<'_> {
    /// Compares the typed name with each name within a group. Indexes and keys are taken from the typed name
    /// itself, so `PEERS_3_ULR` is compared with `PEERS_3_URL`.
    fn group(&mut self, group: &Group<'_>, path: &Path<'_>) {
        let path = path.enter(group);
        for field in group.field_lists().flatten() {
            let nested = match field {
                Field::Value(variable) => {
                    self.variable(&variable.under(path.convention.allow), &path);
                    continue;
                }
                Field::Nested(nested) => nested,
            };
            let own = path.field(field);
            let is_near = nested.prefix.len() > 3
                && is_within(self.typed.as_bytes(), plain_separators(own.label()).as_bytes(), 1);
            self.group = self.group.take().or_else(|| is_near.then(|| own.label().to_owned()));
            if !nested.arity.has_members() {
                nested.with_extra_switch(&own, |switch, group| self.variable(switch.variable(), group));
                self.group(nested.group, &own);
                continue;
            }
            for member in self.members(&plain_separators(own.name()), nested.arity) {
                self.group(nested.group, &own.join(&member).open());
            }
        }
    }

    fn variable(&mut self, variable: &Variable<'_>, group: &Path<'_>) {
        let own = Base::Own.path(variable, group);
        for spelling in Spelling::all(variable, group.name()) {
            let index = match (spelling.base, spelling.role) {
                (Base::RustName(_), _) => continue,
                (_, Role::Entry) => {
                    spelling.with_path(variable, group, |prefix| self.entry(variable, prefix.name()));
                    continue;
                }
                // Of `USER1` and `USER2`, no variable is called `USER`.
                _ if variable.is_numbered && self.notation == Notation::Variable => continue,
                (_, Role::Item) => last_number(&self.typed).unwrap_or("0").to_owned(),
                (_, Role::Name | Role::File) => String::new(),
            };
            spelling.with_path(variable, group, |path| self.compare(path.join(&index).name(), own.name()));
        }
    }

    /// Finds `KAFKA_ACKS` for `KAFAK_ACKS`. Any key would do, so the slip is in the `prefix`.
    fn entry(&mut self, variable: &Variable<'_>, prefix: &str) {
        // Many names are one slip from `DB_`. And the hint would repeat a key that is a piece of a value.
        if prefix.len() < 6 && !variable.is_numbered || shown_name(self.as_typed) != self.as_typed {
            return;
        }
        let plain_prefix = plain_separators(prefix);
        let key = self.splits_near(&plain_prefix).map(|(_, key)| key).find(|key| variable.has_entry(key));
        if let Some(name) =
            key.map(|key| [prefix, key].concat()).filter(|name| !name.ends_with(self.as_typed))
        {
            self.compare(&name, &name);
        }
    }

    /// The typed name, split after what is at most one slip from `prefix`: `KAFK_` and `ACKS` for `KAFKA_`.
    fn splits_near<'s>(&'s self, prefix: &'s str) -> impl Iterator<Item = (&'s str, &'s str)> {
        let len = prefix.len();
        let splits = [len, len.saturating_sub(1), len + 1].map(|at| self.typed.split_at_checked(at));
        splits.into_iter().flatten().filter(|(head, _)| is_within(head.as_bytes(), prefix.as_bytes(), 1))
    }

    fn compare(&mut self, spelling: &str, variable: &str) {
        const MOST: usize = 16;
        if spelling.len() > self.typed.len() * 2 + 2 {
            return;
        }
        let has_only_underscores = !spelling.contains(['-', '.']) && !spelling.contains("__");
        let slips = match has_only_underscores {
            true => typo_distance(&self.typed, spelling),
            false => typo_distance(&self.typed, &plain_separators(spelling)),
        };
        if let Some(slips) = slips.filter(|&slips| slips < 2 || self.variables.len() < MOST) {
            self.variables.push(Near { spelling: spelling.to_owned(), variable: variable.to_owned(), slips });
        }
    }

    /// The indexes or keys that the typed name may have after `prefix`: `3` for `PEERS_3_ULR` after `PEERS_`.
    fn members(&self, prefix: &str, arity: Arity) -> Vec<String> {
        const LONGEST_KEY: usize = 64;
        let mut members = Vec::new();
        for (head, rest) in self.splits_near(prefix) {
            if arity == Arity::List {
                let index =
                    rest.split(|c: char| !c.is_ascii_digit()).next().filter(|index| !index.is_empty());
                members.push(index.unwrap_or("0").to_owned());
                continue;
            }
            let words = rest.match_indices('_').map(|(at, _)| at).take(8);
            // The slip may be in the separator after the key.
            let others = (1..rest.len().min(LONGEST_KEY)).filter(|_| head.eq_ignore_ascii_case(prefix));
            members.extend(words.chain(others).filter_map(|end| Some(rest.get(..end)?.to_owned())));
        }
        members
    }
}
