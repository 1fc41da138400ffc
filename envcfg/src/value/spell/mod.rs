//! The way back: from a value to the text that loads as it.

pub(crate) mod dispatch;
mod shapes;
mod types;

pub use dispatch::SpellFn;
pub(crate) use shapes::KEY_STYLE;
#[cfg(feature = "json")]
pub use types::spell_json;
#[cfg(feature = "serde")]
pub use types::spell_serde;
pub use types::{Spell, Spelled, Style, spell_word};
