//! Holding secrets, recognising them, and keeping them out of text.

mod buffer;
mod equality;
#[cfg(feature = "mlock")]
mod locked;
mod names;
mod passwords;
pub mod redact;
mod scrub;
mod words;
mod wrapper;

pub(crate) use buffer::{Buffer, Bytes};
#[cfg(feature = "mlock")]
pub use locked::LockedSecret;
pub(crate) use names::{Wording, has_unmistakable_word};
pub(crate) use passwords::{has_password, mask_passwords, password_spans};
pub(crate) use scrub::scrub;
pub use wrapper::Secret;
#[cfg(feature = "serde")]
pub(crate) use wrapper::missing_field;

/// What stands for a secret in all output.
pub(crate) const REDACTED: &str = "[redacted]";
