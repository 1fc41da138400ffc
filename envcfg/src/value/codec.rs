//! A field's parser with its type erased, so that one copy of the loader serves every field.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::Deref;

use super::dispatch::Picked;
use super::parser::{ByEnvValue, ByFunction};
use super::rules::Validator;
use super::{Input, Leaf, ParseErrors, Read, Type, Value};
use crate::value::grammar::list::{LineBreaks, NO_SIGN};

#[derive(Clone, Copy)]
pub struct Codec<'a> {
    pub ty: Type,
    pub(crate) reader: &'a dyn Reader,
}

pub(crate) trait Reader: Sync {
    /// See [`Codec::read`].
    fn read(&self, input: Input<'_>, slot: &mut dyn Any) -> Result<(), ParseErrors>;
}

/// The part of [`Reader::read`] that all readers share.
#[inline]
pub(crate) fn read_into<T: 'static>(
    input: Input<'_>,
    slot: &mut dyn Any,
    parse: impl FnOnce(Input<'_>) -> Result<T, ParseErrors>,
) -> Result<(), ParseErrors> {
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
    fn read(&self, input: Input<'_>, slot: &mut dyn Any) -> Result<(), ParseErrors> {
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
    /// Parses, validates, and fills `slot` if it is an `Option` of the field's type.
    ///
    /// The lines of a list or map are its items. If that does not load, the line breaks are text, as in
    /// the one entry `banner=Welcome⏎to the site`.
    #[inline]
    pub(crate) fn read(&self, input: Input<'_>, slot: &mut dyn Any) -> Result<(), ParseErrors> {
        if self.ty.is_one() || !input.content.text().is_ok_and(|text| text.contains(&b'\n')) {
            return self.reader.read(input, slot);
        }
        self.read_lines(&input, slot)
    }

    #[cold]
    fn read_lines(&self, input: &Input<'_>, slot: &mut dyn Any) -> Result<(), ParseErrors> {
        let Err(by_lines) = self.reader.read(input.unmoved(), slot) else { return Ok(()) };
        input.doubts.inspect(|doubts| doubts.clear());
        let is_prose = by_lines.0.iter().all(|error| error.reason == NO_SIGN);
        let unsplit = Input { line_breaks: LineBreaks::AreText, ..input.unmoved() };
        self.reader.read(unsplit, slot).map_err(|_| by_lines)?;
        if !is_prose {
            input.doubt(
                "it does not load with an item on each line, so the line breaks are part of the items",
                r#"if that is meant, write the list in brackets, as in ["a\nb"]"#,
            );
        }
        Ok(())
    }

    pub(crate) const fn of<'a, T: Value<Path: 'a>>() -> Codec<'a> {
        Codec { ty: T::TYPE, reader: &Picked::<T, ByEnvValue, ByEnvValue, T::Path>::NEW }
    }
}

/// Reads the inside of a newtype, then wraps and checks it.
pub fn read_newtype<T: Read<K, P, S>, K, P: Default, S, Outer: 'static>(
    _: Picked<T, K, P, S>,
    input: Input<'_>,
    wrap: fn(T) -> Outer,
    validate: Option<Validator>,
) -> Result<Outer, ParseErrors> {
    let Some(validate) = validate else { return T::read(&P::default(), input).map(wrap) };
    let value = wrap(T::read(&P::default(), input.unmoved())?);
    validate(&value)?;
    Ok(value)
}

/// A field of type `T` whose `parse_with` or `json` yields `Inner`, found at `Wrappers` within `T`.
pub struct Custom<T, Inner, Wrappers> {
    parser: ByFunction<Inner>,
    outline: Codec<'static>,
    field: PhantomData<fn() -> (T, Wrappers)>,
}

impl<T: Read<ByEnvValue, ByFunction<Inner>, Wrappers>, Inner, Wrappers> Custom<T, Inner, Wrappers> {
    pub const fn new(parse: fn(Input<'_>) -> Result<Inner, ParseErrors>, outline: Codec<'static>) -> Self {
        Self { parser: ByFunction(parse), outline, field: PhantomData }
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

    pub const fn serde_codec(&self, serde: Type) -> Codec<'_> {
        let Codec { ty, reader } = self.codec();
        Codec { ty: Type { leaf: serde.leaf, ..ty }, reader }
    }
}

impl<T: Read<ByEnvValue, ByFunction<Inner>, Wrappers>, Inner, Wrappers> Reader
    for Custom<T, Inner, Wrappers>
{
    fn read(&self, input: Input<'_>, slot: &mut dyn Any) -> Result<(), ParseErrors> {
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
    fn read(&self, input: Input<'_>, slot: &mut dyn Any) -> Result<(), ParseErrors> {
        read_into(input, slot, |input| {
            super::parser::call(input, |text| self.0(text).map_err(|error| ParseErrors::saying(&error)))
        })
    }
}

/// Gives a field's value as the `Argument` that its validator takes.
#[diagnostic::on_unimplemented(
    message = "the validator takes `&{Argument}`, but the field is `{Self}`",
    note = "take a reference to the field's type, or to the type inside its `Option` or `Secret`"
)]
pub trait AsArgument<Argument: ?Sized, Wrappers> {
    fn as_argument(&self) -> Option<&Argument>;
}

/// As from `String` to `str`.
pub struct ByDeref;

#[diagnostic::do_not_recommend]
impl<T> AsArgument<T, super::Innermost> for T {
    fn as_argument(&self) -> Option<&T> {
        Some(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Deref> AsArgument<T::Target, ByDeref> for T {
    fn as_argument(&self) -> Option<&T::Target> {
        Some(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: AsArgument<A, S>, A: ?Sized, S> AsArgument<A, super::InOption<S>> for Option<T> {
    fn as_argument(&self) -> Option<&A> {
        self.as_ref()?.as_argument()
    }
}

#[diagnostic::do_not_recommend]
impl<T: AsArgument<A, S> + zeroize::Zeroize, A: ?Sized, S> AsArgument<A, super::InSecret<S>>
    for crate::Secret<T>
{
    fn as_argument(&self) -> Option<&A> {
        self.expose().as_argument()
    }
}

/// What lies within an `Arc` takes [`ByDeref`] itself, so only what is deeper comes this way.
macro_rules! through_arc {
    ($([$($generics:tt)*] $step:ty;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: AsArgument<A, $step>, A: ?Sized, $($generics)*> AsArgument<A, super::InArc<$step>> for std::sync::Arc<T> {
            fn as_argument(&self) -> Option<&A> {
                T::as_argument(self)
            }
        }
    )+};
}

through_arc! {
    [] ByDeref;
    [S] super::InOption<S>;
    [S] super::InSecret<S>;
}

/// Runs `check` on a value of type `T`, unless it is `None`.
pub fn validate<T: AsArgument<A, S> + 'static, A: ?Sized, S>(
    value: &dyn Any,
    check: impl FnOnce(&A) -> Result<(), ParseErrors>,
) -> Result<(), ParseErrors> {
    value.downcast_ref::<T>().and_then(T::as_argument).map_or(Ok(()), check)
}
