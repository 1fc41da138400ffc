//! Holding secrets, recognising them, and keeping them out of text.

mod buffer;
mod equality;
mod gate;
mod judge;
#[cfg(feature = "mlock")]
mod locked;
mod names;
mod passwords;
pub mod redact;
mod scrub;
mod words;
mod wrapper;

pub(crate) use buffer::{Buffer, Bytes};
pub(crate) use gate::{Gate, Quote, Shown};
pub(crate) use judge::{is_plainly_harmless, mask_value, shown_name};
#[cfg(feature = "mlock")]
pub use locked::LockedSecret;
pub(crate) use names::{Wording, has_unmistakable_word};
pub(crate) use passwords::{has_password, mask_passwords, password_spans};
use scrub::scrub;
pub(crate) use scrub::without_public_parts;
pub use wrapper::Secret;
#[cfg(feature = "serde")]
pub(crate) use wrapper::serde_reason;

/// What stands for a secret in all output.
pub(crate) const REDACTED: &str = "[redacted]";
