//! Choosing how to write a field by its type, as `value::dispatch` chooses how to read it.

use std::fmt::Display;
use std::marker::PhantomData;

use super::shapes::Write;
use super::spell::{Spell, Spelled, Style};
use crate::grammar::Flaw;
use crate::secret::Buffer;
use crate::value::dispatch::{Chain, Try};

/// One way to write an innermost value.
pub trait Speller<T> {
    fn spell(value: &T, style: Style<'_>) -> Spelled;
}

/// By [`Spell`].
pub struct Own;

impl<T: Spell> Speller<T> for Own {
    fn spell(value: &T, style: Style<'_>) -> Spelled {
        value.spell(style)
    }
}

/// By `Display`.
pub struct Displayed;

impl<T: Display> Speller<T> for Displayed {
    fn spell(value: &T, style: Style<'_>) -> Spelled {
        style.finish(Buffer::display(value))
    }
}

pub type SpellFn<T> = fn(&T, Style<'_>) -> Spelled;

pub trait PickSpeller<T, Path> {
    fn pick_speller(&self) -> SpellFn<T>;
}

impl<T: Write<K, W, S>, K, W, S, Next> PickSpeller<T, S> for Try<T, K, W, Next> {
    fn pick_speller(&self) -> SpellFn<T> {
        T::write
    }
}

type ByItems<T, Items, Next> = Try<T, Own, Items, Try<T, Displayed, Items, Next>>;
type Spellers<T, Last> = ByItems<T, Own, ByItems<T, Displayed, NoSpeller<T, Last>>>;

/// For a field: a type that cannot be written is a compile error.
pub fn probe_speller<T>() -> Spellers<T, AtCompileTime> {
    Chain::new()
}

/// For the inside of a newtype, which may never be written: the error waits until it is.
pub fn probe_any_speller<T>() -> Spellers<T, AtRunTime> {
    Chain::new()
}

pub struct AtCompileTime;
pub struct AtRunTime;

/// The end of the chain.
pub struct NoSpeller<T, Failure>(PhantomData<fn() -> (T, Failure)>);

impl<T, Failure> Chain for NoSpeller<T, Failure> {
    fn new() -> Self {
        Self(PhantomData)
    }
}

#[diagnostic::on_unimplemented(
    message = "envcfg cannot write a `{Self}` to a variable",
    label = "implement `Display` for this type, in the form that its parser reads"
)]
pub trait HasSpeller<Failure> {}

#[diagnostic::do_not_recommend]
impl<T> HasSpeller<AtRunTime> for T {}

impl<T, Failure> NoSpeller<T, Failure> {
    pub fn pick_speller(&self) -> SpellFn<T>
    where
        T: HasSpeller<Failure>,
    {
        |_, _| Err(Flaw::Because("the type inside it has no `Display`"))
    }
}
