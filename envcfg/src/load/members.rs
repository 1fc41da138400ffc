//! Finding the indexes of a list and the keys of a map among the names that are set.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::{Listed, Scope};
use crate::schema::{Blank, Case, Field, Group, Role, split_index};
use crate::value::Place;
use crate::{Problem, ProblemKind};

pub(super) struct Indexes {
    /// Items `0..count` are there.
    pub(super) count: usize,
    /// Some item lies beyond them.
    pub(super) gap: Option<Problem>,
}

/// An entry of a map of groups.
pub(super) struct Key {
    /// As it stands in names.
    pub(super) segment: String,
    /// As its author typed it.
    pub(super) typed: String,
    pub(super) place: Place,
}

impl Scope<'_, '_> {
    pub(super) fn names_under(&self, prefix: &str, blank: Blank, visit: &mut dyn FnMut(Listed<'_>)) {
        self.query(prefix, blank, |query| self.run.store.names_under(query, visit));
    }

    /// Where the highest `PREFIX<index>` is.
    pub(super) fn highest_index(&self, prefix: &str, blank: Blank) -> Option<Place> {
        // Two look-ups spare a scan of the environment. The second catches counting from 1.
        let starts = |index| self.find(&crate::text::Name::join(prefix, index), blank).is_some();
        if self.run.policy.is_process && !starts("0") && !starts("1") {
            return None;
        }
        let mut highest: Option<Place> = None;
        self.names_under(prefix, blank, &mut |listed| {
            if !listed.is_array_item
                && matches!(split_index(listed.rest), Some((_, "")))
                && highest.is_none_or(|place| place.layer < listed.place.layer)
            {
                highest = Some(listed.place);
            }
        });
        highest
    }

    /// The indexes of a list of groups, or of a list of values in `only_layer`.
    pub(super) fn indexes(&self, prefix: &str, blank: Blank, only_layer: Option<u32>) -> Indexes {
        let mut seen = Vec::new();
        self.names_under(prefix, blank, &mut |listed| match (split_index(listed.rest), only_layer) {
            (Some((_, after)), Some(layer)) if layer != listed.place.layer || !after.is_empty() => {}
            (Some((digits, _)), _) => {
                let is_canonical = digits == "0" || !digits.starts_with('0');
                let index = digits.parse().ok().filter(|_| is_canonical).unwrap_or(usize::MAX);
                seen.push((index, listed.rest.to_owned(), listed.place));
            }
            (None, _) => {}
        });
        // Sized by how many names there are, never by an index.
        let mut present = vec![false; seen.len()];
        for (index, ..) in &seen {
            if let Some(present) = present.get_mut(*index) {
                *present = true;
            }
        }
        let count = present.iter().take_while(|present| **present).count();
        let gap = seen.iter().filter(|(index, ..)| *index > count).min_by_key(|(index, ..)| *index).map(
            |(_, rest, place)| {
                let message =
                    format_args!("there is a gap: {prefix}{rest} is set, but {prefix}{count} is not");
                Problem::new(ProblemKind::Invalid, message)
                    .named(&(prefix.to_owned() + rest))
                    .at(self.run.store.origin(*place))
                    .hinting("indexes count up from 0, with no leading zeros")
            },
        );
        Indexes { count, gap }
    }

    /// The keys of a map of groups, in order. A key is what stands before the name of a field.
    pub(super) fn keys(&mut self, prefix: &str, group: &Group<'_>) -> Vec<Key> {
        let mut keys = BTreeMap::new();
        let mut ambiguous = BTreeMap::new();
        self.names_under(prefix, Blank::Empty, &mut |Listed {
                                                         rest,
                                                         place,
                                                         case,
                                                         table_key,
                                                         is_table,
                                                         ..
                                                     }| {
            if let Some(typed) = table_key {
                // A table outranks a flat name, which has lost the key's spelling.
                keys.insert(rest.to_owned(), (typed.to_owned(), place, true));
            }
            if is_table {
                return;
            }
            let name = prefix.to_owned() + rest;
            let splits = rest.match_indices('_').map(|(at, _)| (&rest[..at], &rest[at + 1..]));
            let is_field =
                |field: &str| group.reads(&name, Some(field), case, &mut |_, role| role != Role::Member);
            let readings: Vec<_> = splits
                .filter(|(key, field)| !key.is_empty() && is_field(field))
                .map(|(key, _)| key)
                .collect();
            match readings[..] {
                [] => {}
                [key, ..]
                    if readings.len() == 1 || enters_collection(group, &rest[key.len() + 1..], case) =>
                {
                    _ = keys.entry(key.to_owned()).or_insert_with(|| (key.to_owned(), place, false))
                }
                _ => {
                    _ = ambiguous
                        .insert(name, (readings.into_iter().map(str::to_owned).collect::<Vec<_>>(), place))
                }
            }
        });
        for (name, (readings, place)) in ambiguous {
            let is_table = |key: &&String| keys.get(*key).is_some_and(|(_, _, is_table)| *is_table);
            if readings.iter().filter(is_table).count() != 1 {
                let message =
                    format_args!("the name is ambiguous: the key could be {}", readings.join(" or "));
                let hint = "rename the key, or write the map as a table in a structured file";
                let origin = self.run.store.origin(place);
                self.run
                    .fail(Problem::new(ProblemKind::Conflict, message).named(&name).at(origin).hinting(hint));
            }
        }
        keys.into_iter().map(|(segment, (typed, place, _))| Key { segment, typed, place }).collect()
    }
}

/// Whether `field` starts with the name of a list or map in `group`. In `ACME_UPSTREAMS_0_URL`, the
/// key is then `ACME`, though `URL` may be a field too: nobody means the key `ACME_UPSTREAMS_0`.
fn enters_collection(group: &Group<'_>, field: &str, case: Case) -> bool {
    let found = group.walk("", &mut |candidate, inherited| match candidate {
        Field::Nested(_) if case.strip(field, &candidate.name_under(inherited)).is_some() => {
            ControlFlow::Break(())
        }
        _ => ControlFlow::Continue(()),
    });
    found.is_break()
}
