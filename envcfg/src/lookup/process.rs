//! The process environment, read directly.

use std::env;

use super::store::{Extent, Found, Listed, ListedKind, Policy, Query, Store, Unread, UnreadKind};
use crate::file::{FileError, read_file};
use crate::limits::LimitKind;
use crate::schema::{Arity, Blank, Case, Path, Role, Root, Sources, is_meant_as_json};
use crate::secret::{Buffer, Bytes};
use crate::value::{Place, Raw};
use crate::{Limits, Origin};

pub(crate) struct Process;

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

    fn extent(&self, prefix: &Path<'_>, _: Arity) -> Extent {
        let own_name = Some(prefix.label()).filter(|name| name.len() < prefix.name().len());
        let has_json =
            own_name.and_then(env::var_os).is_some_and(|text| is_meant_as_json(&Buffer::from(text)));
        Extent { has_unread_json: has_json, ..Extent::over(prefix.layers) }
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
            if !value.is_empty() && root.role_of(name, false).is_none_or(|role| role == Role::Member) {
                visit(Unread { name: name.to_owned(), place: Place::default(), kind: UnreadKind::Shared });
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
