//! Choosing how to write a field by its type, as `value::dispatch` chooses how to read it.

use std::marker::PhantomData;

use super::shapes::Write;
use super::types::{ByCheckedDisplay, ByDisplay, BySpell, Spelled, Style};
use crate::value::dispatch::{Chain, Try};
use crate::value::grammar::Reason;

pub type SpellFn<T> = fn(&T, Style<'_>) -> Spelled;

pub trait PickSpeller<T, Wrappers> {
    fn pick_speller(&self) -> SpellFn<T>;
}

impl<T: Write<K, W, S>, K, W, S, Next> PickSpeller<T, S> for Try<T, K, W, Next> {
    fn pick_speller(&self) -> SpellFn<T> {
        T::write
    }
}

type ByItems<T, Items, Next> = Try<T, BySpell, Items, Try<T, ByDisplay, Items, Next>>;
pub type Spellers<T, Last> =
    ByItems<T, BySpell, ByItems<T, ByCheckedDisplay, ByItems<T, ByDisplay, NoSpeller<T, Last>>>>;

/// For a field: a type that cannot be written is a compile error.
pub fn probe_speller<T>() -> Spellers<T, AtCompileTime> {
    Chain::new()
}

/// For the inside of a newtype, which may never be written: the error waits until it is.
pub fn probe_any_speller<T>() -> Spellers<T, AtRunTime> {
    Chain::new()
}

pub struct AsNested;
pub struct AtCompileTime;
pub struct AtRunTime;

/// The end of the chain.
pub struct NoSpeller<T, When>(PhantomData<fn() -> (T, When)>);

impl<T, When> Chain for NoSpeller<T, When> {
    fn new() -> Self {
        Self(PhantomData)
    }
}

#[diagnostic::on_unimplemented(
    message = "envcfg cannot write a `{Self}` to a variable",
    label = "for a group, derive `ToEnv`; for a value of your own, implement `Display` as its parser reads it"
)]
pub trait HasSpeller<When> {}

#[diagnostic::do_not_recommend]
impl<T> HasSpeller<AtRunTime> for T {}

impl<T, When> NoSpeller<T, When> {
    pub fn pick_speller(&self) -> SpellFn<T>
    where
        T: HasSpeller<When>,
    {
        |_, _| Err(Reason::Stated("the type inside it has no `Display`"))
    }
}
