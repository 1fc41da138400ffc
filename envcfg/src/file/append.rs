//! Adding to the end of a file, so that a crash or a full disk loses nothing.

use std::fs::{self, File, Metadata, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Makes the file at `path`, which holds `old` or is absent, hold `old` and then `tail`.
pub(crate) fn append(path: &Path, old: &[u8], tail: &[u8]) -> io::Result<()> {
    let target = follow_links(path)?;
    let metadata = fs::metadata(&target).ok();
    if metadata.as_ref().is_some_and(has_hard_links) {
        return append_in_place(&target, old.len() as u64, tail);
    }
    let temporary = target.with_file_name(format!(".envcfg-{:016x}.tmp", RandomState::new().hash_one(path)));
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.write(true).create_new(true).open(&temporary)?;
    let mut write = || {
        file.write_all(old)?;
        file.write_all(tail)?;
        metadata.iter().try_for_each(|metadata| copy_access(metadata, &file))?;
        file.sync_all()?;
        fs::rename(&temporary, &target)
    };
    write().inspect_err(|_| drop(fs::remove_file(&temporary)))?;
    // Makes the rename itself durable, where the platform can. Either version of the file is whole.
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    drop(File::open(folder).and_then(|folder| folder.sync_all()));
    Ok(())
}

/// A rename would part the file from its other names. Appending never touches the old bytes.
fn append_in_place(path: &Path, old_len: u64, tail: &[u8]) -> io::Result<()> {
    let mut file = OpenOptions::new().append(true).open(path)?;
    file.write_all(tail).and_then(|()| file.sync_all()).inspect_err(|_| drop(file.set_len(old_len)))
}

/// Unlike `canonicalize`, this also follows a link to a file that is not there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..super::MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = path.parent().unwrap_or(Path::new("")).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn copy_access(from: &Metadata, to: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let own = to.metadata()?;
        if (own.uid(), own.gid()) != (from.uid(), from.gid()) {
            std::os::unix::fs::fchown(to, Some(from.uid()), Some(from.gid()))?;
        }
    }
    to.set_permissions(from.permissions())
}

#[cfg(unix)]
fn has_hard_links(metadata: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(metadata) > 1
}

#[cfg(not(unix))]
fn has_hard_links(_: &Metadata) -> bool {
    false
}
