//! Reading one variable without a struct. It is a load of a group with one field.

use std::any::Any;
use std::fmt::Display;

use crate::load::{Environment, Request};
use crate::lookup::env::Env;
use crate::schema::{Field, FieldDefault, Group, Options, Purpose};
use crate::value::codec::{Closure, Codec};
use crate::value::{Plain, Rules};
use crate::{Error, Value};

impl Env {
    /// Reads a variable as a field of type `T` would. `db.host` works for a structured file's keys.
    ///
    /// # Errors
    /// The variable is missing or invalid.
    pub fn get<T: Value>(&self, name: &str) -> Result<T, Error> {
        self.get_directly(name).map_or_else(|| get_from(self, name, Codec::of::<T>(), None), Ok)
    }

    /// Like [`get`](Self::get), but `None` if the variable is not set.
    ///
    /// # Errors
    /// The variable is invalid.
    pub fn get_opt<T: Value>(&self, name: &str) -> Result<Option<T>, Error> {
        self.get(name)
    }

    /// Like [`get`](Self::get), but `default` if the variable is not set.
    ///
    /// # Errors
    /// The variable is invalid. A bad value never gives the default.
    pub fn get_or<T: Value>(&self, name: &str, default: T) -> Result<T, Error> {
        self.get_directly(name).map_or_else(|| get_from(self, name, Codec::of::<T>(), Some(default)), Ok)
    }

    /// Like [`get`](Self::get), with a parser of your own. Pass `str::parse` for any `FromStr` type.
    ///
    /// # Errors
    /// The variable is missing, or the parser refuses it.
    pub fn get_with<T: 'static, E: Display>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> Result<T, E> + Sync,
    ) -> Result<T, Error> {
        get_from(self, name, Closure::new(parse).codec(), None)
    }

    /// The common case without a whole load, as in `load/direct.rs`. All but a clean success is `None`.
    fn get_directly<T: Value>(&self, name: &str) -> Option<T> {
        if !T::TYPE.is_one() || self.is_heard() || self.snapshot.settings.strict {
            return None;
        }
        T::read_plain(Some(Plain::Borrowed(self.literal_text(name)?)))
    }
}

pub(crate) fn get_from<T: Any>(
    environment: &dyn Environment,
    name: &str,
    codec: Codec<'_>,
    mut default: Option<T>,
) -> Result<T, Error> {
    let name = environment.spelling(name);
    let fallback = if default.is_some() { FieldDefault::Computed } else { FieldDefault::None };
    let fields = [Field::value(&name, "", codec, fallback, &Rules::NONE, &Options::NONE)];
    let group = Group { name: "get", fields: &fields, ..Group::EMPTY };
    let mut value = None;
    let outcome = environment.load(&Request::new(&group, Purpose::Get), &mut |scope| {
        value = match default.take() {
            Some(default) => scope.value_or(0, || Some(default)),
            None => scope.value(0),
        };
    });
    outcome.finish(value)
}
