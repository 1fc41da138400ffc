//! Defaults that are values and not text: an expression, or the fields of a whole instance.

mod content;
mod expression;

pub use content::{DefaultContent, Defaults, Rank};
pub(crate) use expression::{Evaluated, evaluate};
pub use expression::{Evaluation, compute, wrap};
