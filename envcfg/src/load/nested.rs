//! Groups within groups: one, optional, a list or a map.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use super::Scope;
use super::Walk;
use crate::lookup::Switch;
use crate::schema::defaults::{DefaultContent, Rank};
use crate::schema::{Arity, Field, Nested, Nesting, Path};
use crate::{EnvValue, FromEnv};

/// A type that holds groups.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a group of variables",
    label = "`nested` needs `T`, `Option<T>` or `Vec<T>` where `T: FromEnv`, or a map",
    note = "derive `FromEnv` for the type, or remove the attribute to read it from one variable",
    note = "the key of a map of groups must implement `EnvValue`, as `String` does"
)]
pub trait Nest: Sized {
    const NESTING: Nesting<'static>;

    fn load(scope: &mut Scope<'_, '_>, field: &Nested<'_>, path: &Path<'_>) -> Option<Self>;

    /// Loads over a default instance. A list or a map stays as it is, unless the sources speak of it.
    fn load_over(&mut self, scope: &mut Scope<'_, '_>, field: &Nested<'_>, path: &Path<'_>) -> Option<()> {
        self.replace_if_set(scope, field, path)
    }

    fn replace_if_set(
        &mut self,
        scope: &mut Scope<'_, '_>,
        field: &Nested<'_>,
        path: &Path<'_>,
    ) -> Option<()> {
        let state = scope.group_state(field, path)?;
        if state.reset.is_some() || scope.run.lookup.first_set_within(field, path).is_some() {
            scope.observe_replacement(path);
            *self = Self::load(scope, field, path)?;
        }
        Some(())
    }

    /// What it holds as a default.
    fn describe(&mut self) -> DefaultContent;

    /// Loads the field at `index`, or records why it cannot.
    fn load_field(scope: &mut Scope<'_, '_>, index: usize) -> Option<Self> {
        let field = &scope.fields[index];
        let Field::Nested(nested) = field else { unreachable!("the derive calls `value` for variables") };
        scope.with_sources_of_field(index, |scope| {
            Self::load(scope, nested, &scope.path.field(field).reborrow())
        })
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromEnv> Nest for T {
    const NESTING: Nesting<'static> = Nesting::Groups(T::__GROUP, Arity::One);

    fn load(scope: &mut Scope<'_, '_>, field: &Nested<'_>, path: &Path<'_>) -> Option<Self> {
        // It stops here if the group itself has a fault, such as bad JSON in `APP_DB`.
        scope.group_state(field, path)?;
        scope.enter(field, path, None, T::__load)
    }

    fn load_over(&mut self, scope: &mut Scope<'_, '_>, field: &Nested<'_>, path: &Path<'_>) -> Option<()> {
        scope.group_state(field, path)?;
        scope.enter(field, path, None, |scope| Walk::load(scope, Rank::OverFields, self))
    }

    fn describe(&mut self) -> DefaultContent {
        DefaultContent::Group(Rc::new(Walk::describe(T::__GROUP, Rank::OverFields, &mut |walk| {
            self.__walk(walk)
        })))
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromEnv> Nest for Option<T> {
    const NESTING: Nesting<'static> = Nesting::Groups(T::__GROUP, Arity::Optional);

    fn load(scope: &mut Scope<'_, '_>, field: &Nested<'_>, path: &Path<'_>) -> Option<Self> {
        let state = scope.group_state(field, path)?;
        let visible = &path.reborrow().within(state.layers);
        if scope.is_switched_off(field, visible)? {
            return Some(None);
        }
        match scope.run.lookup.switch(field, path, &state) {
            Some(Switch::Set(name)) => scope.enter(field, visible, Some(&name), T::__load).map(Some),
            Some(Switch::EmptyTable(place))
                if scope.admits_empty_table(field, visible, place, &|scope| drop(T::__load(scope))) =>
            {
                scope.enter(field, visible, None, T::__load).map(Some)
            }
            _ => {
                scope.observe_absence(field, path, &state);
                Some(None)
            }
        }
    }

    fn load_over(&mut self, scope: &mut Scope<'_, '_>, field: &Nested<'_>, path: &Path<'_>) -> Option<()> {
        match self {
            Some(group) if scope.run.lookup.group_state(field, path).reset.is_none() => {
                if scope.is_switched_off(field, path)? {
                    *self = None;
                    return Some(());
                }
                group.load_over(scope, field, path)
            }
            Some(_) => self.replace_if_set(scope, field, path),
            None => Self::load(scope, field, path).map(|loaded| *self = loaded),
        }
    }

    fn describe(&mut self) -> DefaultContent {
        self.as_mut().map_or(DefaultContent::Nothing, T::describe)
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromEnv> Nest for Vec<T> {
    const NESTING: Nesting<'static> = Nesting::Groups(T::__GROUP, Arity::List);

    fn load(scope: &mut Scope<'_, '_>, field: &Nested<'_>, path: &Path<'_>) -> Option<Self> {
        let members = scope.items(field, path, &|scope| drop(T::__load(scope)));
        let mut items = Self::with_capacity(members.all.len());
        let is_whole =
            scope.load_members(field, path, members, &mut |scope, _| items.extend(T::__load(scope)));
        is_whole.then_some(items)
    }

    fn describe(&mut self) -> DefaultContent {
        if self.is_empty() { DefaultContent::Nothing } else { DefaultContent::Unknown }
    }
}

macro_rules! map {
    ([$($generics:tt)*] $map:ty) => {
        #[diagnostic::do_not_recommend]
        impl<T: FromEnv, $($generics)*> Nest for $map {
            const NESTING: Nesting<'static> = Nesting::Groups(T::__GROUP, Arity::Map);

            fn load(scope: &mut Scope<'_, '_>, field: &Nested<'_>, path: &Path<'_>) -> Option<Self> {
                let path = &scope.run.lookup.map_path(field, path);
                let members = scope.entries(field, path, &|scope| drop(T::__load(scope)));
                let mut map = Self::default();
                let is_whole = scope.load_members(field, path, members, &mut |scope, member| {
                    let value = T::__load(scope);
                    scope.insert_entry(member, value, &mut |key, value| map.insert(key, value).is_none());
                });
                is_whole.then_some(map)
            }

            fn describe(&mut self) -> DefaultContent {
                if self.is_empty() { DefaultContent::Nothing } else { DefaultContent::Unknown }
            }
        }
    };
}

map!([K: EnvValue + Ord] BTreeMap<K, T>);
map!([K: EnvValue + Eq + Hash, H: BuildHasher + Default] HashMap<K, T, H>);

macro_rules! optional {
    ($([$($generics:tt)*] $inner:ty, $arity:ident;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: FromEnv, $($generics)*> Nest for Option<$inner> {
            const NESTING: Nesting<'static> = Nesting::OptionalCollection(T::__GROUP, Arity::$arity);

            fn load(scope: &mut Scope<'_, '_>, field: &Nested<'_>, path: &Path<'_>) -> Option<Self> {
                if scope.has_collection(field, path)? { <$inner>::load(scope, field, path).map(Some) } else { Some(None) }
            }

            fn describe(&mut self) -> DefaultContent {
                if self.is_none() { DefaultContent::Nothing } else { DefaultContent::Unknown }
            }
        }
    )+};
}

optional! {
    [] Vec<T>, List;
    [K: EnvValue + Ord] BTreeMap<K, T>, Map;
    [K: EnvValue + Eq + Hash, H: BuildHasher + Default] HashMap<K, T, H>, Map;
}

/// An `Arc` of one group is a group itself. These are the others.
macro_rules! shared {
    ($([$($generics:tt)*] $inner:ty;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: FromEnv, $($generics)*> Nest for Arc<$inner> {
            const NESTING: Nesting<'static> = <$inner>::NESTING;

            fn load(scope: &mut Scope<'_, '_>, field: &Nested<'_>, path: &Path<'_>) -> Option<Self> {
                <$inner>::load(scope, field, path).map(Self::new)
            }

            fn load_over(&mut self, scope: &mut Scope<'_, '_>, field: &Nested<'_>, path: &Path<'_>) -> Option<()> {
                match Self::get_mut(self) {
                    Some(inner) => inner.load_over(scope, field, path),
                    None => self.replace_if_set(scope, field, path),
                }
            }

            fn describe(&mut self) -> DefaultContent {
                Self::get_mut(self).map_or(DefaultContent::Unknown, <$inner>::describe)
            }
        }
    )+};
}

shared! {
    [] Option<T>;
    [] Vec<T>;
    [K: EnvValue + Ord] BTreeMap<K, T>;
    [K: EnvValue + Eq + Hash, H: BuildHasher + Default] HashMap<K, T, H>;
}
