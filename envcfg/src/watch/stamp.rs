//! What the file system says of a file, which is far cheaper to ask for than its content.

use std::fs::Metadata;
use std::time::SystemTime;

use crate::common::file::FileRead;

#[derive(PartialEq, Eq)]
pub(super) struct Stamp {
    len: u64,
    modified: Option<SystemTime>,
    identity: Identity,
}

/// `None` for a file that is not there.
pub(super) fn of_all(reads: &[FileRead]) -> Vec<Option<Stamp>> {
    let stamp = |metadata: Metadata| Stamp {
        len: metadata.len(),
        modified: metadata.modified().ok(),
        identity: identity(&metadata),
    };
    reads.iter().map(|read| read.path.metadata().ok().map(stamp)).collect()
}

/// Which file it is, and when it last changed. Unlike the time of modification, no tool can set that.
#[cfg(unix)]
type Identity = (u64, u64, i64, i64);

#[cfg(unix)]
fn identity(metadata: &Metadata) -> Identity {
    use std::os::unix::fs::MetadataExt;
    (metadata.dev(), metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
}

#[cfg(not(unix))]
type Identity = Option<SystemTime>;

#[cfg(not(unix))]
fn identity(metadata: &Metadata) -> Identity {
    metadata.created().ok()
}
