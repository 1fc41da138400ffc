//! Entries that a load does not use: those that nothing reads, and those that files may not set.

use super::Env;
use crate::layer::{EntryKind, Layer, LayerKind};
use crate::load::{Known, Request, Stray, StrayKind};
use crate::schema::{Blank, Role};
use crate::value::Place;
use crate::{Problem, ProblemKind};

impl Env {
    pub(super) fn for_each_stray(&self, known: &Known<'_>, visit: &mut dyn FnMut(Stray)) {
        for (position, layer) in self.layers() {
            let kind = match layer.kind {
                LayerKind::Process | LayerKind::Memory => StrayKind::Shared,
                LayerKind::Dotenv => StrayKind::Dotenv,
                LayerKind::Document => StrayKind::Key,
                LayerKind::SecretsDir => StrayKind::SecretFile,
            };
            let role = |entry| known(layer.name(entry), kind.may_omit_root(), &layer.tails(entry));
            let is_map = |name: &str| known(&(name.to_owned() + "_"), true, &[]) == Some(Role::Member);
            walk(layer, &mut |index| {
                let (entry, name) = (layer.entry(index), layer.name(index));
                let is_read = match role(index) {
                    Some(Role::Member) => self.overrides_member(position, name),
                    // A table is read whole, unless it only groups the keys of other fields.
                    Some(_) => {
                        !entry.is_table()
                            || is_map(name)
                            || !layer
                                .children(index)
                                .any(|child| role(child).is_some_and(|role| role != Role::Member))
                    }
                    None => self.snapshot.carriers.iter().any(|carrier| carrier == name),
                };
                // Notes for editors and other tools, and anchors that exist to be copied.
                let is_for_others = layer.kind == LayerKind::Document
                    && (["$", ".", "x-", "//"].iter().any(|mark| layer.str(entry.key).starts_with(mark))
                        || entry.is_anchor
                            && (index..layer.end_of(index)).all(|inner| role(inner).is_none()));
                if is_read || is_for_others {
                    return Descend::No;
                }
                let blank = if kind == StrayKind::Key { Blank::Never } else { Blank::Empty };
                let is_value =
                    !entry.is_table() && !layer.children(index).any(|item| layer.entry(item).is_table());
                if is_value
                    && !is_empty_list(layer, index)
                    && layer.is_set(index, blank)
                    && layer.is_current(index)
                    && !self.is_removed(name)
                {
                    visit(Stray {
                        name: name.to_owned(),
                        place: Place { layer: position, entry: index },
                        kind,
                    });
                }
                if is_value { Descend::No } else { Descend::Yes }
            });
        }
    }

    /// Whether a lower file's table has a member that `name` overrides, with or without a root prefix.
    fn overrides_member(&self, position: u32, name: &str) -> bool {
        let endings = || [name].into_iter().chain(name.match_indices('_').map(|(at, _)| &name[at + 1..]));
        let mut documents =
            self.layers().filter(|(lower, layer)| *lower < position && layer.kind == LayerKind::Document);
        documents.any(|(_, layer)| {
            endings().any(|ending| ending.contains('_') && layer.get(ending.as_bytes()).is_some())
        })
    }

    /// A warning for each name that a file sets against the allow and deny lists.
    pub(super) fn refused(&self, request: &Request<'_>) -> Vec<Problem> {
        let (filter, mut refused) = (&self.snapshot.settings.filter, Vec::new());
        for layer in self.snapshot.layers.iter().filter(|layer| layer.kind.is_file() && !filter.is_open()) {
            walk(layer, &mut |entry| {
                let (name, may_omit_root) = (layer.name(entry), layer.kind.may_omit_root());
                let is_declared = request.role_of(name, may_omit_root, &[]).is_some();
                let is_permitted = request.any_reading(name, may_omit_root, &mut |full, case| {
                    filter.permits(name, full)
                        && (!is_declared
                            || request.role_in(full, case).is_some()
                            || full == crate::schema::MODE_VAR)
                });
                if layer.entry(entry).is_table() && !is_declared {
                    return Descend::Yes;
                }
                if !is_permitted {
                    refused.push(
                        Problem::new(ProblemKind::Refused, "files may not set this name, so it is ignored")
                            .named(name)
                            .at(layer.origin(entry)),
                    );
                }
                Descend::No
            });
        }
        refused
    }
}

fn is_empty_list(layer: &Layer, index: u32) -> bool {
    layer.entry(index).kind == EntryKind::List { end: index + 1 }
}

enum Descend {
    Yes,
    No,
}

/// Visits entries in order. The visitor says whether to go into a list or table.
fn walk(layer: &Layer, visit: &mut dyn FnMut(u32) -> Descend) {
    let mut index = 0;
    while (index as usize) < layer.entries.len() {
        index = match visit(index) {
            Descend::Yes => index + 1,
            Descend::No => layer.end_of(index),
        };
    }
}
