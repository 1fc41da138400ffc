//! Choosing what `nested` means for a field, as `value::dispatch` chooses a parser:
//!
//! ```text
//! if the type holds groups      { load those }
//! else if the type has a parser { it is a map of values, which a compile-time check makes sure of }
//! else                          { a compile error }
//! ```

use std::marker::PhantomData;
use std::ops::Deref;

use super::{Nest, Scope};
use crate::schema::defaults::{DefaultContent, Rank};
use crate::schema::{Arity, Field, FieldDefault, Group, Nesting};
use crate::value::Read;
use crate::value::codec::codec;
use crate::value::dispatch::{Chain, Parsers, Picked};

/// The first candidate, and what it picks.
pub struct Groups<T>(Parsers<T, NotNested<T>>);

/// The last candidate, and what it picks to let the compiler go on after its error.
pub struct NotNested<T>(PhantomData<fn() -> T>);

pub fn probe_nested<T>() -> Groups<T> {
    Groups(Chain::new())
}

pub trait PickGroups {
    fn pick(&self) -> Self;
}

impl<T: Nest> PickGroups for Groups<T> {
    fn pick(&self) -> Self {
        probe_nested()
    }
}

impl<T> Deref for Groups<T> {
    type Target = Parsers<T, NotNested<T>>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> Chain for NotNested<T> {
    fn new() -> Self {
        Self(PhantomData)
    }
}

impl<T> NotNested<T> {
    pub fn pick(&self) -> Self
    where
        T: Nest,
    {
        Self::new()
    }
}

/// What was picked for a field of type `T`.
pub trait NestedAs<T>: Sized {
    const NESTING: Nesting<'static>;

    fn load(scope: &mut Scope<'_, '_>, index: usize) -> Option<T>;

    /// Loads over a default instance.
    fn load_over(scope: &mut Scope<'_, '_>, index: usize, value: &mut T) -> Option<()>;

    fn describe(_: &mut T) -> DefaultContent {
        DefaultContent::Unknown
    }
}

impl<T: Nest> NestedAs<T> for Groups<T> {
    const NESTING: Nesting<'static> = T::NESTING;

    #[inline]
    fn load(scope: &mut Scope<'_, '_>, index: usize) -> Option<T> {
        T::load_field(scope, index)
    }

    fn load_over(scope: &mut Scope<'_, '_>, index: usize, value: &mut T) -> Option<()> {
        let field = &scope.fields[index];
        let Field::Nested(nested) = field else { unreachable!("the same choice made the schema") };
        scope.with_sources_of_field(index, |scope| value.load_over(scope, nested, &scope.path.field(field)))
    }

    fn describe(value: &mut T) -> DefaultContent {
        value.describe()
    }
}

impl<T: Read<K, P, S>, K: 'static, P: Default + 'static, S: 'static> NestedAs<T> for Picked<T, K, P, S> {
    const NESTING: Nesting<'static> = Nesting::Values(codec(|| Self::NEW));

    fn load(scope: &mut Scope<'_, '_>, index: usize) -> Option<T> {
        scope.value(index)
    }

    fn load_over(scope: &mut Scope<'_, '_>, index: usize, value: &mut T) -> Option<()> {
        let start = scope.problem_count();
        scope
            .value_over(index, Rank::OverFields, &|_| DefaultContent::Unknown)
            .into_iter()
            .for_each(|set| *value = set);
        (scope.problem_count() == start).then_some(())
    }
}

impl<T> NestedAs<T> for NotNested<T> {
    const NESTING: Nesting<'static> = Nesting::Groups(&Group::EMPTY, Arity::One);

    fn load(_: &mut Scope<'_, '_>, _: usize) -> Option<T> {
        None
    }

    fn load_over(_: &mut Scope<'_, '_>, _: usize, _: &mut T) -> Option<()> {
        None
    }
}

/// What `pick` would choose. A constant cannot call the closure, but it can see its type.
pub const fn nesting<T, N: NestedAs<T>>(pick: fn() -> N) -> Nesting<'static> {
    let _ = pick;
    N::NESTING
}

/// What the default instance of a `nested` field holds, for the schema.
pub fn describe_nested<T, N: NestedAs<T>>(mut instance: T, _: N) -> DefaultContent {
    N::describe(&mut instance)
}

impl Scope<'_, '_> {
    /// Loads a `nested` or `flatten` field, or records why it cannot.
    #[inline]
    pub fn nested<T, N: NestedAs<T>>(&mut self, index: usize, _: N) -> Option<T> {
        N::load(self, index)
    }

    /// The same over a default instance, of which there is none if a field that it is made from has failed.
    pub fn nested_or<T, N: NestedAs<T>>(
        &mut self,
        index: usize,
        _: N,
        default: impl FnOnce() -> Option<T>,
    ) -> Option<T> {
        let mut value = default()?;
        self.load_over::<T, N>(index, &mut value).map(|()| value)
    }

    pub(super) fn load_over<T, N: NestedAs<T>>(&mut self, index: usize, instance: &mut T) -> Option<()> {
        let outer = self.run.is_instance_from_fields;
        self.run.is_instance_from_fields |= matches!(self.fields[index].default(), FieldDefault::FromFields);
        let loaded = N::load_over(self, index, instance);
        self.run.is_instance_from_fields = outer;
        loaded
    }
}
