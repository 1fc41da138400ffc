//! The process environment, read directly.

use std::cell::Cell;
use std::env;

use super::store::{Found, GroupState, Listed, ListedKind, Policy, Query, Store, Unread, UnreadKind};
use crate::common::error::Fault;
use crate::common::file::{FileError, read_file};
use crate::common::limits::LimitKind;
use crate::common::secret::{Buffer, Bytes, shown_name};
use crate::common::text::is_meant_as_json;
use crate::schema::{Arity, Blank, Case, Notation, Path, Root, Sources, WholeGroup};
use crate::value::{Place, Raw};
use crate::{Limits, Origin};

#[derive(Default)]
pub(crate) struct Process {
    /// A group's own name holds JSON, of which only an `Env` can make a tree.
    pub(crate) has_json_group: Cell<bool>,
}

impl Process {
    pub(crate) fn found(value: Buffer, blank: Blank) -> Found<'static> {
        let raw = if blank.covers(&value) { Raw::Unset } else { Raw::Text(Bytes::Owned(value)) };
        Found::new(raw, Place::default())
    }

    /// Visits every variable whose name is UTF-8, and wipes each copy afterwards.
    #[cold]
    pub(crate) fn for_each(visit: &mut dyn FnMut(&str, &[u8])) {
        for (name, value) in env::vars_os() {
            let value = Buffer::from(value);
            if let Some(name) = name.to_str() {
                visit(name, &value);
            }
        }
    }

    #[cold]
    fn refuse_json(&self, name: &str, root: &Root<'_>) -> Option<Fault> {
        let readings = root.resolve(name, Notation::Variable);
        let (reading, whole) = readings.whole_group()?;
        self.has_json_group.set(true);
        Some(reading.refusal(whole, WholeGroup::NEEDS_JSON).at(Origin::environment()).into())
    }
}

impl Store for Process {
    fn policy(&self) -> Policy {
        Policy { dev_defaults: true, is_process: true }
    }

    #[inline]
    fn find(&self, query: &Query<'_>) -> Option<Found<'_>> {
        // It is the one layer, so a look below it finds nothing.
        let has_say = query.path.layers.end > 0 && query.path.sources != Sources::Trees;
        let value = has_say.then(|| env::var_os(query.path.name())).flatten().map(Buffer::from)?;
        Some(Self::found(value, query.wanted.blank))
    }

    fn group_state(&self, prefix: &Path<'_>, _: Arity, root: &Root<'_>) -> GroupState {
        let name = prefix.label();
        let value = (name.len() < prefix.name().len()).then(|| env::var_os(name)).flatten();
        let has_json = value.is_some_and(|text| is_meant_as_json(&Buffer::from(text)));
        GroupState {
            fault: has_json.then(|| self.refuse_json(name, root)).flatten(),
            ..GroupState::untouched(prefix.layers)
        }
    }

    #[cold]
    fn list(&self, prefix: &Path<'_>, blank: Blank, visit: &mut dyn FnMut(Listed<'_>)) {
        let case = Case::OF_PLATFORM;
        Self::for_each(&mut |name, value| {
            let is_listed = prefix.layers.end > 0 && !blank.covers(value);
            if let Some(rest) = case.strip(name, prefix.name()).filter(|_| is_listed) {
                let kind = if value.is_empty() { ListedKind::Empty } else { ListedKind::Text };
                visit(Listed { rest, key: "", is_direct: false, kind, place: Place::default(), case });
            }
        });
    }

    #[cold]
    fn unread(&self, root: &Root<'_>, visit: &mut dyn FnMut(Unread)) {
        Self::for_each(&mut |name, value| {
            if !value.is_empty() && !root.resolve(name, Notation::Variable).is_read() {
                visit(Unread {
                    name: name.to_owned(),
                    shown_name: shown_name(name).into_owned(),
                    place: Place::default(),
                    kind: UnreadKind::Shared,
                });
            }
        });
    }

    #[cold]
    fn origin(&self, _: Place) -> Origin {
        Origin::environment()
    }

    #[cold]
    fn read_file(&self, path: &std::path::Path) -> Result<Buffer, FileError> {
        read_file(path, Limits::DEFAULT.get(LimitKind::ValueSize))
    }
}
