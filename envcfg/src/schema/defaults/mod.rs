//! Defaults that are values and not text: an expression, or the fields of a whole instance.

mod expression;
mod held;

pub(crate) use expression::{Evaluated, evaluate};
pub use expression::{Evaluation, compute, wrap};
pub use held::{Defaults, Held, Rank};
