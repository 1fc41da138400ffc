//! Reading and replacing files.

mod access;
#[cfg(feature = "watch")]
mod journal;
mod read;

pub(crate) use access::Files;
#[cfg(feature = "watch")]
pub(crate) use journal::{Journal, Touch};
pub(crate) use read::{FileError, as_text, read_file, without_line_end};
