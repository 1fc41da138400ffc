//! Reading files, and adding to them.

mod access;
mod append;
#[cfg(feature = "watch")]
mod journal;
mod read;

pub(crate) use access::Files;
#[cfg(feature = "yaml")]
pub(crate) use access::Machine;
pub(crate) use append::append;
#[cfg(feature = "watch")]
pub(crate) use journal::{DIGEST_KEYS, FileRead, Journal};
pub(crate) use read::{FileError, as_text, read_file, without_line_end};

/// How many symbolic links to follow in one path. Linux gives up at the same count.
pub(crate) const MOST_LINKS: usize = 40;
