//! Which entries of a structured file a schema reads. It walks the tree as a load would, but through
//! every variant, and as if no other source had a say.

use super::Env;
use super::reach::omissions;
use crate::lookup::{Base, Lookup, Map, Query, Shape, Spelling, Wanted};
use crate::schema::{Arity, Blank, Field, Group, Layers, Nested, Path, Role, Root, Variable, split_index};
use crate::text::Name;

struct Claims<'a> {
    env: &'a Env,
    lookup: Lookup<'a>,
    position: u32,
    /// For each entry. A claim covers all that is within it.
    is_claimed: Vec<bool>,
}

impl Env {
    /// For each entry of the layer at `position`, whether a field reads it.
    pub(super) fn claims(&self, position: u32, root: &Root<'_>) -> Vec<bool> {
        let is_claimed = vec![false; self.layer(position).entries.len()];
        let mut claims = Claims { env: self, lookup: Lookup { store: self, root }, position, is_claimed };
        root.group.any_root(&mut |group| {
            let prefix = Name::join(root.inherited, group.prefix);
            claims.group(group, &Path::new(root.inherited, &prefix).within(Layers::only(position)));
            root.any_mode_var(&mut |name| {
                claims.claim(&Path::new(name, &prefix), Wanted::text(Blank::Never));
                false
            })
        });
        claims.is_claimed
    }
}

impl Claims<'_> {
    /// Says whether anything was there.
    fn claim(&mut self, path: &Path<'_>, wanted: Wanted) -> bool {
        let (layer, keys) = (self.env.layer(self.position), path.keys());
        let reached = self.env.reach(layer, &Query { path, root: self.lookup.root, wanted }).entry;
        let takes_table = reached.is_some_and(|entry| layer.entry(entry).is_table());
        // Also the keys that clash, and those that files may not set: each has a message of its own.
        for skipped in omissions(path) {
            layer.at(path, &keys, skipped, &mut |entry| {
                self.is_claimed[entry as usize] |= takes_table || !layer.entry(entry).is_table();
            });
        }
        reached.is_some()
    }

    fn group(&mut self, group: &Group<'_>, path: &Path<'_>) {
        let path = &path.enter(group);
        for siblings in group.field_lists() {
            for field in siblings {
                match field {
                    Field::Value(variable) => self.variable(&variable.under(path.convention.allow), path),
                    Field::Nested(nested) => self.nested(nested, &path.field(field), siblings, path),
                }
            }
        }
    }

    fn variable(&mut self, variable: &Variable<'_>, group: &Path<'_>) {
        let lookup = self.lookup;
        let is_key = |spelling: &Spelling<'_>| {
            !matches!(spelling.base, Base::Fallback(_)) && !lookup.is_taken(variable, group, *spelling)
        };
        for spelling in Spelling::all(variable, group).filter(is_key) {
            spelling.with_path(variable, group, |path| match (spelling.role, spelling.wanted(variable)) {
                (Role::Item, _) => lookup.list_indexed(path, Blank::Never, &mut |listed| {
                    self.is_claimed[listed.place.entry as usize] = true;
                }),
                (Role::Entry(_), _) => self.env.list_entries(variable, path, lookup.root, &mut |listed| {
                    self.is_claimed[listed.place.entry as usize] = true;
                }),
                (_, wanted) => {
                    if !self.claim(path, wanted) && wanted.shape == Shape::Table {
                        self.overrides(&path.open());
                    }
                }
            });
        }
    }

    /// `labels_team` overrides the key `team` of a lower file's table.
    fn overrides(&mut self, prefix: &Path<'_>) {
        self.env.list_layer(self.position, prefix, Blank::Never, &mut |listed| {
            if self.env.overrides_member(self.position, &prefix.listed(listed.rest, listed.case)) {
                self.is_claimed[listed.place.entry as usize] = true;
            }
        });
    }

    fn nested(&mut self, field: &Nested<'_>, path: &Path<'_>, siblings: &[Field<'_>], group: &Path<'_>) {
        let layer = self.env.layer(self.position);
        self.env.reach_group(layer, path, &mut |entry| {
            self.is_claimed[entry as usize] |= layer.fault(entry).is_some()
        });
        let mut segments = std::collections::HashSet::new();
        let map = Map { field, path, siblings, group };
        match field.arity {
            Arity::One | Arity::Optional => return self.group(field.group, path),
            Arity::List => self.env.list_layer(self.position, path, Blank::Never, &mut |listed| {
                segments.extend(split_index(listed.rest, "_").map(|(index, _)| index.to_owned()));
            }),
            Arity::Map => self.env.list_layer(self.position, path, Blank::Never, &mut |listed| {
                segments.extend(self.lookup.readings(map, &listed).into_iter().map(str::to_owned));
            }),
        }
        for segment in &segments {
            let member =
                if field.arity == Arity::Map { path.entry(segment, None) } else { path.join(segment) };
            self.group(field.group, &member.open());
        }
    }
}
