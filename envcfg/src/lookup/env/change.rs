//! `set` and `remove`.

use std::ffi::OsStr;
use std::sync::Arc;

use super::Env;
use crate::common::audit::{Event, EventKind, Outcome};
use crate::common::limits::LimitKind;
use crate::common::text::flatten_key;
use crate::layer::{Entry, EntryKind, Layer, LayerKind};
use crate::{Origin, OriginKind, Problem};

impl Env {
    /// Sets a variable in this `Env` alone, above all its sources. `db.host` sets `DB_HOST`.
    ///
    /// An empty value falls through to the sources, as anywhere else; [`remove`](Self::remove) does not.
    pub fn set(&mut self, name: &str, value: impl AsRef<OsStr>) {
        let name = if name.contains('.') { flatten_key(name) } else { name.to_owned() };
        self.change(EventKind::Set, &name, EntryKind::Text, value.as_ref().as_encoded_bytes());
    }

    /// Makes a variable unset in this `Env` alone, whichever sources set it.
    pub fn remove(&mut self, name: &str) {
        self.change(EventKind::Remove, name, EntryKind::Removed, b"");
        if name.contains('.') || self.spelling_of(name) != name {
            self.change(EventKind::Remove, &flatten_key(name), EntryKind::Removed, b"");
        }
    }

    fn change(&mut self, event: EventKind, name: &str, kind: EntryKind, value: &[u8]) {
        let name = self.prefix.clone() + name;
        let within_limit = self.snapshot.settings.limits.check(LimitKind::ValueSize, value.len());
        let changes = Arc::make_mut(self.changes.get_or_insert_with(|| Arc::new(new_layer())));
        let (kind, value) = if within_limit.is_ok() { (kind, value) } else { (EntryKind::Fault, &[][..]) };
        let entry = Entry::new(changes.store(name.as_bytes()), kind, changes.store(value), 0);
        let index = changes.push(entry);
        changes.faults.extend(within_limit.err().map(|limit| (index, Problem::from(limit).into())));
        if let Some(earlier) = changes.entries[index as usize].earlier.take() {
            changes.wipe(earlier);
            if changes.entries.len() > 2 * changes.names() {
                *changes = without_replaced(changes);
            }
        }
        self.snapshot.trail.record(|| {
            Event::about(event, if within_limit.is_ok() { Outcome::Ok } else { Outcome::Refused }, &name)
        });
    }
}

fn new_layer() -> Layer {
    Layer::new(Origin::new(OriginKind::Vars, "set by the program"), LayerKind::Memory)
}

/// Keeps a program that sets one name over and over from growing.
fn without_replaced(old: &Layer) -> Layer {
    let mut new = new_layer();
    for index in (0..old.entries.len() as u32).filter(|&index| old.is_current(index)) {
        let entry = *old.entry(index);
        let entry = Entry {
            name: new.store(old.bytes(entry.name)),
            value: new.store(old.bytes(entry.value)),
            ..entry
        };
        let copy = new.push(entry);
        new.faults.extend(old.fault(index).map(|fault| (copy, fault.clone())));
    }
    new
}
