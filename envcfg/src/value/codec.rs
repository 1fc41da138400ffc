//! A field's parser with its type erased, so that one copy of the loader serves every field.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::Deref;

use super::dispatch::Picked;
use super::parser::{Own, With};
use super::rules::Validator;
use super::{Fault, Input, Leaf, Read, Type, Value};

#[derive(Clone, Copy)]
pub struct Codec<'a> {
    pub ty: Type,
    pub(crate) reader: &'a dyn Reader,
}

pub(crate) trait Reader: Sync {
    /// Parses, validates, and fills `slot` if it is an `Option` of the field's type.
    fn read(&self, input: Input<'_>, slot: &mut dyn Any) -> Result<(), Fault>;
}

/// The part of [`Reader::read`] that all readers share.
#[inline]
pub(crate) fn read_into<T: 'static>(
    input: Input<'_>,
    slot: &mut dyn Any,
    parse: impl FnOnce(Input<'_>) -> Result<T, Fault>,
) -> Result<(), Fault> {
    let validate = input.rules.validate;
    let value = parse(input)?;
    if let Some(validate) = validate {
        validate(&value)?;
    }
    if let Some(slot) = slot.downcast_mut::<Option<T>>() {
        *slot = Some(value);
    }
    Ok(())
}

impl<T: Read<K, P, S>, K, P: Default, S> Reader for Picked<T, K, P, S> {
    fn read(&self, input: Input<'_>, slot: &mut dyn Any) -> Result<(), Fault> {
        read_into(input, slot, |input| T::read(&P::default(), input))
    }
}

/// The codec that `pick` would choose. A constant cannot call the closure, but it can see its type.
pub const fn codec<T, K, P, S>(pick: fn() -> Picked<T, K, P, S>) -> Codec<'static>
where
    T: Read<K, P, S>,
    K: 'static,
    P: Default + 'static,
    S: 'static,
{
    let _ = pick;
    Codec { ty: T::TYPE, reader: &Picked::<T, K, P, S>::NEW }
}

impl Codec<'_> {
    pub(crate) const fn of<'a, T: Value<Path: 'a>>() -> Codec<'a> {
        Codec { ty: T::TYPE, reader: &Picked::<T, Own, Own, T::Path>::NEW }
    }
}

/// Reads the inside of a newtype, then wraps and checks it.
pub fn read_newtype<T: Read<K, P, S>, K, P: Default, S, Outer: 'static>(
    _: Picked<T, K, P, S>,
    input: Input<'_>,
    wrap: fn(T) -> Outer,
    validate: Option<Validator>,
) -> Result<Outer, Fault> {
    let Some(validate) = validate else { return T::read(&P::default(), input).map(wrap) };
    let value = wrap(T::read(&P::default(), input.unmoved())?);
    validate(&value)?;
    Ok(value)
}

/// A field of type `T` whose `parse_with` or `json` yields `Inner`, found at `Path` within `T`.
pub struct Custom<T, Inner, Path> {
    parser: With<Inner>,
    outline: Codec<'static>,
    field: PhantomData<fn() -> (T, Path)>,
}

impl<T: Read<Own, With<Inner>, Path>, Inner, Path> Custom<T, Inner, Path> {
    pub const fn new(parse: fn(Input<'_>) -> Result<Inner, Fault>, outline: Codec<'static>) -> Self {
        Self { parser: With(parse), outline, field: PhantomData }
    }

    /// A parser may return a whole `Option` or `Secret`; the outline still knows what those mean.
    pub const fn codec(&self) -> Codec<'_> {
        let Type { optional, may_be_unset, secret, .. } = self.outline.ty;
        let ty = Type { optional, may_be_unset, ..T::TYPE.secret_if(secret) };
        Codec { ty, reader: self }
    }

    pub const fn json_codec(&self) -> Codec<'_> {
        let Codec { ty, reader } = self.codec();
        Codec { ty: Type { leaf: Leaf::Json, ..ty }, reader }
    }
}

impl<T: Read<Own, With<Inner>, Path>, Inner, Path> Reader for Custom<T, Inner, Path> {
    fn read(&self, input: Input<'_>, slot: &mut dyn Any) -> Result<(), Fault> {
        if input.is_unset() {
            return self.outline.reader.read(input, slot);
        }
        read_into(input, slot, |input| T::read(&self.parser, input))
    }
}

/// A parser that is a closure, for the variables that have no struct.
pub(crate) struct Closure<F, T>(F, PhantomData<fn() -> T>);

impl<F: Fn(&str) -> Result<T, E> + Sync, T: 'static, E: std::fmt::Display> Closure<F, T> {
    pub(crate) fn new(parse: F) -> Self {
        Self(parse, PhantomData)
    }

    pub(crate) fn codec(&self) -> Codec<'_> {
        Codec { ty: Type::named::<T>(), reader: self }
    }
}

impl<F: Fn(&str) -> Result<T, E> + Sync, T: 'static, E: std::fmt::Display> Reader for Closure<F, T> {
    fn read(&self, input: Input<'_>, slot: &mut dyn Any) -> Result<(), Fault> {
        read_into(input, slot, |input| {
            super::parser::call(input, |text| self.0(text).map_err(|error| Fault::saying(&error)))
        })
    }
}

/// Lends a field's value as the `Argument` that its validator takes.
#[diagnostic::on_unimplemented(
    message = "the validator takes `&{Argument}`, but the field is `{Self}`",
    note = "take a reference to the field's type, or to the type inside its `Option` or `Secret`"
)]
pub trait Lend<Argument: ?Sized, Path> {
    fn lend(&self) -> Option<&Argument>;
}

/// The path goes through `Deref`, as from `String` to `str`.
pub struct Dereferenced;

#[diagnostic::do_not_recommend]
impl<T> Lend<T, super::Here> for T {
    fn lend(&self) -> Option<&T> {
        Some(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Deref> Lend<T::Target, Dereferenced> for T {
    fn lend(&self) -> Option<&T::Target> {
        Some(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend<A, S>, A: ?Sized, S> Lend<A, super::Maybe<S>> for Option<T> {
    fn lend(&self) -> Option<&A> {
        self.as_ref()?.lend()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lend<A, S> + zeroize::Zeroize, A: ?Sized, S> Lend<A, super::Hidden<S>> for crate::Secret<T> {
    fn lend(&self) -> Option<&A> {
        self.expose().lend()
    }
}

/// Runs `check` on a value of type `T`, unless it is `None`.
pub fn validate<T: Lend<A, S> + 'static, A: ?Sized, S>(
    value: &dyn Any,
    check: impl FnOnce(&A) -> Result<(), Fault>,
) -> Result<(), Fault> {
    value.downcast_ref::<T>().and_then(T::lend).map_or(Ok(()), check)
}
