//! The declared names that an unread one may be a slip for.

use super::{Arity, FILE_SUFFIX, Field, Group, Path, Root};
use crate::text::{Name, is_within, typo_distance};

pub(crate) struct Near {
    /// What to type.
    pub(crate) spelling: String,
    /// The name of the variable that it sets.
    pub(crate) variable: String,
    /// Letter case and the kind of separator cost none.
    pub(crate) slips: usize,
}

impl Root<'_> {
    /// Nearest first.
    #[cold]
    pub(crate) fn near(&self, typed: &str, may_omit_root: bool) -> Vec<Near> {
        let mut search = Search { typed: String::new(), found: Vec::new() };
        self.any_full_name(typed, may_omit_root, &mut |name, _| {
            search.typed = plain_separators(name);
            search.group(self.group, &Path::new(self.inherited, ""));
            false
        });
        let mut nearest_first = Vec::new();
        for slips in 0..=2 {
            search
                .found
                .iter_mut()
                .for_each(|near| nearest_first.extend(near.take_if(|near| near.slips == slips)));
        }
        nearest_first
    }

    /// The group whose name a file's key is one slip from.
    #[cold]
    pub(crate) fn near_group(&self, key: &str) -> Option<String> {
        let mut near = None;
        self.any_full_name(key, true, &mut |name, case| {
            self.trace(name, case).any_field(self.group, &mut |field, trace| {
                let Some(rest) = trace.rest_for(field) else { return false };
                let own = field.own_name().trim_end_matches('_');
                if matches!(field, Field::Nested(_))
                    && own.len() > 2
                    && is_within(rest.as_bytes(), own.as_bytes(), 1)
                {
                    near = Some([&name[..name.len() - rest.len()], own].concat());
                }
                near.is_some()
            })
        });
        near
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

struct Search {
    typed: String,
    found: Vec<Option<Near>>,
}

impl Search {
    /// Indexes and keys are borrowed from the typed name itself.
    fn group(&mut self, group: &Group<'_>, path: &Path<'_>) {
        let path = path.enter(group);
        for field in group.field_lists().flatten() {
            let own = path.field(field);
            match field {
                Field::Value(variable) => {
                    let index = self
                        .typed
                        .rsplit(|c: char| !c.is_ascii_digit())
                        .next()
                        .filter(|index| !index.is_empty());
                    let item = variable
                        .is_list()
                        .then(|| Name::of(&[path.convention.joiner(), index.unwrap_or("0")]));
                    let file = variable
                        .under(path.convention.allow)
                        .has_file_name(own.name())
                        .then_some(FILE_SUFFIX);
                    for name in [variable.name].iter().chain(variable.options.aliases) {
                        for suffix in [Some(""), file, item.as_deref()].into_iter().flatten() {
                            self.compare(
                                path.spelled(variable.options, name).join(suffix).name(),
                                own.name(),
                            );
                        }
                    }
                    variable.options.fallbacks.iter().for_each(|fallback| self.compare(fallback, own.name()));
                }
                Field::Nested(nested) if matches!(nested.arity, Arity::One | Arity::Optional) => {
                    self.group(nested.group, &own)
                }
                Field::Nested(nested) => {
                    for member in self.members(&plain_separators(own.name()), nested.arity) {
                        self.group(nested.group, &own.join(&member).open());
                    }
                }
            }
        }
    }

    fn compare(&mut self, spelling: &str, variable: &str) {
        const MOST: usize = 16;
        if spelling.len() > self.typed.len() * 2 + 2 {
            return;
        }
        let is_plain = !spelling.contains(['-', '.']) && !spelling.contains("__");
        let slips = match is_plain {
            true => typo_distance(&self.typed, spelling),
            false => typo_distance(&self.typed, &plain_separators(spelling)),
        };
        if let Some(slips) = slips.filter(|&slips| slips < 2 || self.found.len() < MOST) {
            self.found.push(Some(Near {
                spelling: spelling.to_owned(),
                variable: variable.to_owned(),
                slips,
            }));
        }
    }

    /// The indexes or keys that the typed name may have after `prefix`.
    fn members(&self, prefix: &str, arity: Arity) -> Vec<String> {
        const LONGEST_KEY: usize = 64;
        let (mut members, len) = (Vec::new(), prefix.len());
        for start in [len, len.saturating_sub(1), len + 1] {
            let Some((head, rest)) = self.typed.split_at_checked(start) else { continue };
            if !is_within(head.as_bytes(), prefix.as_bytes(), 1) {
                continue;
            }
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
