//! The common case at the cost of hand-written code: a plain variable in the process environment,
//! spelled the usual way.
//!
//! It decides nothing of its own. Whatever is not a clean success goes on to the general path.

use std::any::Any;
use std::env::var_os;
use std::ffi::OsString;

use super::Scope;
use super::variable::Loaded;
use crate::lookup::Process;
use crate::schema::{FILE_SUFFIX, FieldDefault, Variable};
use crate::secret::{Buffer, Bytes};
use crate::text::Name;
use crate::value::Read;
use crate::value::dispatch::Picked;

/// What the shortcut found, where it could not give a value.
enum Direct {
    NotAsked,
    Unset,
    Set(Buffer),
}

impl Scope<'_, '_> {
    /// Like [`value`](Self::value), for a field whose parser is known by its type.
    // One copy for each type. One for all, with the type erased, would make a flat load 8% more work.
    #[inline(never)]
    pub fn plain<T: Read<K, P, S>, K, P, S>(&mut self, index: usize, _: Picked<T, K, P, S>) -> Option<T> {
        let variable = self.fields[index].variable();
        let mut found = Direct::NotAsked;
        if self.is_direct && variable.is_plain && !(variable.has_own_file_name && self.names_a_file(variable))
        {
            let set =
                if self.inherited.is_empty() { var_os(variable.name) } else { self.look_up(variable, "") };
            let mut text = match (set, variable.default) {
                (Some(set), _) => Some(Bytes::Owned(set.into())),
                (None, FieldDefault::Text(text)) => Some(Bytes::Borrowed(text.as_bytes())),
                (None, _) => None,
            };
            // An unset list may have indexed names instead.
            let is_whole = T::TYPE.is_one() || matches!(text, Some(Bytes::Owned(_)));
            let value = if is_whole { T::read_plain(text.as_mut()) } else { None };
            match (value, text) {
                // A number or a switch that is not secret has no password in it either.
                (value @ Some(_), Some(Bytes::Owned(mut text)))
                    if !T::TYPE.leaf.is_text() && !variable.secret =>
                {
                    drop(text.release());
                    return value;
                }
                (value @ Some(_), _) => return value,
                (None, Some(Bytes::Owned(text))) => found = Direct::Set(text),
                (None, _) => found = Direct::Unset,
            }
        }
        let mut slot = None;
        self.go_on(index, found, &mut slot);
        slot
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

    /// The general path, without a second look-up.
    #[inline(never)]
    fn go_on(&mut self, index: usize, found: Direct, slot: &mut dyn Any) -> Loaded {
        let variable = self.fields[index].variable();
        let found = match found {
            Direct::NotAsked => return self.load_variable(index, slot),
            Direct::Unset => None,
            Direct::Set(text) => Some(Process::found(text, variable.blank)),
        };
        self.resolve(variable, &variable.options.qualify(self.inherited, variable.name), found, slot)
    }
}
