//! The common case at the cost of hand-written code: a plain variable in the process environment,
//! spelled the usual way.
//!
//! It decides nothing of its own. Whatever is not a clean success goes on to the general path.

use std::any::Any;
use std::env::var_os;
use std::ffi::OsString;

use super::Scope;
use crate::common::secret::Buffer;
use crate::common::text::Name;
use crate::lookup::Process;
use crate::schema::{FILE_SUFFIX, FieldDefault, Variable};
use crate::value::dispatch::Picked;
use crate::value::{Plain, Read};

impl Scope<'_, '_> {
    /// Like [`value`](Self::value), for a field whose parser is known by its type.
    // One copy for each type. One for all, with the type erased, was measured at 8% more work.
    #[inline(never)]
    pub fn plain<T: Read<K, P, S>, K, P, S>(&mut self, index: usize, _: Picked<T, K, P, S>) -> Option<T> {
        let variable = self.fields[index].variable();
        if !(self.may_use_shortcut && variable.is_plain)
            || variable.has_own_file_name && self.names_a_file(variable)
        {
            return self.value(index);
        }
        let mut set =
            if self.inherited.is_empty() { var_os(variable.name) } else { self.look_up(variable, "") };
        let value = match (&mut set, variable.default) {
            (Some(set), _) => T::read_plain(Some(Plain::Set(set))),
            // An unset list may have indexed names instead.
            (None, _) if !T::TYPE.is_one() => None,
            (None, FieldDefault::Text(text)) => T::read_plain(Some(Plain::Borrowed(text.as_bytes()))),
            (None, _) => T::read_plain(None),
        };
        if value.is_none() {
            let mut slot = None;
            self.load_text(variable, &mut set, &mut slot);
            return slot;
        }
        // A number or a switch that is not secret has no password in it either.
        if T::TYPE.leaf.is_text() || variable.secret {
            drop(set.map(Buffer::from));
        }
        value
    }

    #[inline(never)]
    fn look_up(&self, variable: &Variable<'_>, suffix: &str) -> Option<OsString> {
        let inherited = if variable.options.no_prefix { "" } else { self.inherited };
        Name::lend(&[inherited, variable.name, suffix], |name| var_os(name))
    }

    #[inline(never)]
    fn names_a_file(&self, variable: &Variable<'_>) -> bool {
        self.look_up(variable, FILE_SUFFIX).map(Buffer::from).is_some()
    }

    #[inline(never)]
    fn load_text(&mut self, variable: &Variable<'_>, set: &mut Option<OsString>, slot: &mut dyn Any) {
        let name = variable.options.qualify(self.inherited, variable.name);
        self.load_found(
            variable,
            self.path,
            &name,
            set.take().map(|set| Process::found(set.into(), variable.blank)),
            slot,
        );
    }
}
