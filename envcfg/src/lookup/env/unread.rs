//! Entries that a load does not use: those that nothing reads, and those that files may not set.

use std::collections::HashSet;

use super::Env;
use super::reach::is_value;
use crate::common::list::CollectVec;
use crate::common::text::flatten_key;
use crate::layer::{EntryKind, Layer, LayerKind, TOP};
use crate::lookup::{Unread, UnreadKind, Wanted};
use crate::schema::{Blank, Layers, Notation, Reading, Readings, Role, Root, Target};
use crate::value::Place;
use crate::{Problem, ProblemKind};

impl Env {
    pub(super) fn for_each_unread(&self, root: &Root<'_>, visit: &mut dyn FnMut(Unread)) {
        // A variable that a file refers to, or that carries one, is read without a field.
        let referents = self.all_layers().flat_map(|layer| &layer.references);
        let mut used: HashSet<_> =
            referents.map(|(_, place)| self.layer(place.layer).name(place.entry)).collect();
        used.extend(self.snapshot.carriers.iter().map(Into::into));
        for (position, layer) in self.layers(Layers::ALL).filter(|(_, layer)| layer.fallback_prefix.is_none())
        {
            let mut report = |entry: u32, kind| {
                let name = layer.name(entry);
                if !self.is_removed(&name) && !used.contains(&name) {
                    visit(Unread {
                        name: name.into_owned(),
                        shown_name: layer.shown_name(entry),
                        place: Place { layer: position, entry },
                        kind,
                    });
                }
            };
            // A preset and a later `env()` both hold the environment.
            let is_process =
                |layer: &Layer| layer.kind == LayerKind::Process && layer.fallback_prefix.is_none();
            if is_process(layer)
                && self.layers(Layers::ALL.from(position + 1)).any(|(_, above)| is_process(above))
            {
                continue;
            }
            let is_read = |entry| self.is_read(Place { layer: position, entry }, root);
            let kind = match layer.kind {
                LayerKind::Process | LayerKind::Memory => UnreadKind::Shared,
                LayerKind::Dotenv => UnreadKind::Dotenv,
                LayerKind::SecretsDir => UnreadKind::SecretFile,
                LayerKind::Tree(_) => {
                    unread_keys(layer, &is_read, &mut report);
                    continue;
                }
            };
            for entry in layer.range() {
                if layer.is_set(entry, Blank::Empty) && layer.is_current(entry) && !is_read(entry) {
                    report(entry, kind);
                }
            }
        }
    }

    pub(super) fn readings_at<'s>(&self, place: Place, root: &Root<'s>) -> Readings<'s> {
        let layer = self.layer(place.layer);
        let table_ends = &if layer.kind.is_tree() { layer.table_ends(place.entry) } else { Vec::new() };
        let notation =
            if layer.kind.is_tree() { Notation::Keys { table_ends } } else { layer.kind.notation() };
        root.resolve(&layer.name(place.entry), notation)
    }

    /// Whether a field would read the entry and all within it, were there no other source. That holds for
    /// `hosts: [a]`, but not for the table of a group, whose keys are judged one by one.
    fn is_read(&self, place: Place, root: &Root<'_>) -> bool {
        let layer = self.layer(place.layer);
        let is_table = layer.entry(place.entry).is_table();
        self.readings_at(place, root).iter().any(|reading| match &reading.target {
            Target::Variable(variable, spelling) if is_table && spelling.role == Role::Name => {
                is_value(layer, place.entry, Wanted::of(variable).shape, &format!("{}_", reading.name), root)
            }
            Target::Variable(..) => true,
            Target::Override(_) => self.overrides_member(place, reading),
            Target::Group(_) => layer.kind.is_tree() && layer.fault(place.entry).is_some(),
            Target::Mode => !is_table,
            Target::Start | Target::Stray { .. } => false,
        })
    }

    /// Whether a lower file's table has the member that a name such as `LABELS_TEAM` overrides.
    fn overrides_member(&self, place: Place, reading: &Reading<'_>) -> bool {
        let keys = reading.keys();
        let name = keys.iter().map(|key| flatten_key(key)).collect_vec().join("_");
        let typed = reading.members.last().map_or("", |key| &reading.name[key.span.clone()]);
        let is_respelled = !reading.ignores_case && typed != flatten_key(typed);
        let has_member = |lower: &Layer| {
            let found =
                [0, reading.root_len].iter().find_map(|&skipped| lower.get(name.get(skipped..)?.as_bytes()));
            let Some(member) = found.map(|member| lower.entry(member)) else { return false };
            // `LABELS_team` is a name only where the table has `TEAM` too.
            let has_twin = || lower.called(member.parent, lower.str(member.name)).count() > 1;
            member.parent != TOP && (!is_respelled || has_twin())
        };
        self.layers(Layers::ALL.below(place.layer))
            .any(|(_, lower)| lower.kind.is_tree() && has_member(lower))
    }

    /// A warning for each name that a file sets against the allow and deny lists.
    pub(crate) fn refused(&self, root: &Root<'_>) -> Vec<Problem> {
        let filter = &self.snapshot.settings.filter;
        let mut refused = Vec::new();
        let files =
            self.snapshot.layers.iter().filter(|layer| layer.is_file() && layer.fallback_prefix.is_none());
        for layer in files.filter(|_| !filter.is_open()) {
            let most = refused.len() + crate::common::limits::MOST_PER_FILE;
            walk(layer, &mut |entry| {
                let name = layer.name(entry);
                let notation = layer.kind.notation();
                let readings = root.resolve(&name, notation);
                let is_declared = readings.is_read() || readings.is_override();
                if layer.entry(entry).is_table() && !is_declared {
                    return Descend::Yes;
                }
                let is_permitted = match readings.whole_group() {
                    Some((group, _)) if layer.entry(entry).kind == EntryKind::Null => {
                        filter.permits_all_under(&format!("{name}_"), &format!("{}_", group.name))
                    }
                    _ if is_declared => readings.iter().any(|reading| filter.permits(&name, &reading.name)),
                    _ => root.any_full_name(&name, notation, &mut |full| filter.permits(&name, full)),
                };
                if !is_permitted && refused.len() < most {
                    let problem =
                        Problem::new(ProblemKind::Refused, "files may not set this name, so it is ignored");
                    refused.push(problem.named(&layer.shown_name(entry)).at(layer.origin(entry)));
                }
                Descend::No
            });
        }
        refused
    }
}

/// Visits the values of a tree that no field reads. A list of plain values counts as one.
fn unread_keys(layer: &Layer, is_read: &dyn Fn(u32) -> bool, visit: &mut dyn FnMut(u32, UnreadKind)) {
    walk(layer, &mut |index| {
        let entry = layer.entry(index);
        let end = layer.end_of(index);
        // An anchor may exist only to be copied.
        let is_template = || entry.is_anchor && !(index + 1..end).any(is_read);
        if layer.is_for_other_tools(index) || is_read(index) || is_template() {
            return Descend::No;
        }
        let is_read_within = |item: u32| layer.entry(item).is_table() || is_read(item);
        match entry.kind {
            EntryKind::Null => visit(index, UnreadKind::EmptyKey),
            EntryKind::List { .. } | EntryKind::Table { .. } if end == index + 1 => {
                visit(index, UnreadKind::EmptyKey)
            }
            _ if entry.is_table() || layer.children(index).any(is_read_within) => return Descend::Yes,
            _ if layer.is_set(index, Blank::Never) => visit(index, UnreadKind::Key),
            _ => {}
        }
        Descend::No
    });
}

enum Descend {
    Yes,
    No,
}

/// Visits entries in order. The visitor says whether to go into a list or table.
fn walk(layer: &Layer, visit: &mut dyn FnMut(u32) -> Descend) {
    let mut range = layer.range();
    while !range.is_empty() {
        range.start = match visit(range.start) {
            Descend::Yes => range.start + 1,
            Descend::No => layer.end_of(range.start),
        };
    }
}
