//! `default = EXPR`, and the functions of `default_with`.

use std::any::Any;
use std::sync::Arc;

use super::DefaultContent;
use crate::Secret;
use crate::common::secret::Buffer;
use crate::common::text::write_json_string;
use crate::schema::Variable;
use crate::value::spell::SpellFn;
use crate::value::{InArc, InItems, InOption, InSecret, Innermost};

/// What an expression is asked for, and its answer.
pub struct Evaluation<'a> {
    variable: &'a Variable<'a>,
    /// An `Option` of the field's type, or anything else if no value is wanted.
    slot: &'a mut dyn Any,
    wants_text: bool,
    outcome: Evaluated,
}

pub(crate) enum Evaluated {
    /// For the field's parser.
    Text(Buffer),
    /// It is in the slot. This is its text, if that was wanted.
    Value(DefaultContent),
}

pub(crate) fn evaluate(
    expression: fn(&mut Evaluation<'_>),
    variable: &Variable<'_>,
    slot: &mut dyn Any,
    wants_text: bool,
) -> Evaluated {
    let mut evaluation =
        Evaluation { variable, slot, wants_text, outcome: Evaluated::Value(DefaultContent::Unknown) };
    expression(&mut evaluation);
    evaluation.outcome
}

impl Evaluation<'_> {
    pub fn give<T: 'static, How>(&mut self, expression: impl Gives<T, How>, spell: SpellFn<T>) {
        match expression.give() {
            Gift::Text(text) => self.outcome = Evaluated::Text(text),
            Gift::Value(value) => {
                if self.wants_text {
                    self.outcome = Evaluated::Value(DefaultContent::of(&value, self.variable, spell));
                }
                if let Some(slot) = self.slot.downcast_mut() {
                    *slot = Some(value);
                }
            }
        }
    }
}

pub enum Gift<T> {
    Value(T),
    Text(Buffer),
}

#[diagnostic::on_unimplemented(
    message = "a `{Self}` is neither a value of this field nor text to parse",
    label = "this must be a `{T}` or a `&str`",
    note = "for a function, write `default_with = function`"
)]
pub trait Gives<T, How> {
    fn give(self) -> Gift<T>;
}

pub struct AsValue<Wrappers>(Wrappers);
pub struct AsText;

#[diagnostic::do_not_recommend]
impl<V: Wraps<T, S>, T, S> Gives<T, AsValue<S>> for V {
    fn give(self) -> Gift<T> {
        Gift::Value(self.wrap())
    }
}

#[diagnostic::do_not_recommend]
impl<T> Gives<T, AsText> for &str {
    fn give(self) -> Gift<T> {
        Gift::Text(Buffer::copy_of(self.as_bytes()))
    }
}

macro_rules! lists_of_text {
    ($([$($generics:tt)*] $list:ty;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl<T, $($generics)*> Gives<T, AsText> for $list {
            fn give(self) -> Gift<T> {
                Gift::Text(bracketed(&self[..]))
            }
        }
    )+};
}

lists_of_text! {
    [] &[&str];
    [const N: usize] [&str; N];
    [const N: usize] &[&str; N];
}

fn bracketed(items: &[&str]) -> Buffer {
    let mut text = Buffer::copy_of(b"[");
    for (index, item) in items.iter().enumerate() {
        text.extend(if index > 0 { b", " } else { b"" });
        write_json_string(&mut text, item);
    }
    text.push(b']');
    text
}

/// A `T`, or the value inside one.
#[diagnostic::on_unimplemented(message = "the default is a `{Self}`, but the field is a `{T}`")]
pub trait Wraps<T, Wrappers> {
    fn wrap(self) -> T;
}

pub fn wrap<T, Wrappers>(value: impl Wraps<T, Wrappers>) -> T {
    value.wrap()
}

macro_rules! wraps {
    ($([$($generics:tt)*] $value:ty => $ty:ty, $step:ty, |$this:ident| $wrap:expr;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Wraps<$ty, $step> for $value {
            fn wrap(self) -> $ty {
                let $this = self;
                $wrap
            }
        }
    )+};
}

wraps! {
    [T] T => T, Innermost, |value| value;
    [V: Wraps<T, S>, T, S] V => Option<T>, InOption<S>, |value| Some(value.wrap());
    [V: Wraps<T, S>, T, S] V => Arc<T>, InArc<S>, |value| Arc::new(value.wrap());
    [V: Wraps<T, S>, T: zeroize::Zeroize, S] V => Secret<T>, InSecret<S>, |value| Secret::new(value.wrap());
    [T, const N: usize] [T; N] => Vec<T>, InItems<Innermost>, |items| items.into();
    [T: Clone] &[T] => Vec<T>, InItems<Innermost>, |items| items.into();
}

#[diagnostic::on_unimplemented(
    message = "`default_with` takes a function, and this is a `{Self}`",
    label = "for a constant or another value, write `default = ...`"
)]
pub trait Computes<T> {
    fn compute(self) -> T;
}

#[diagnostic::do_not_recommend]
impl<T, F: FnOnce() -> T> Computes<T> for F {
    fn compute(self) -> T {
        self()
    }
}

pub fn compute<T>(function: impl Computes<T>) -> T {
    function.compute()
}
