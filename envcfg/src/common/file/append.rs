//! Adding to the end of a file, in place.
//!
//! The old bytes are never touched, so a crash or a full disk loses nothing. A rename would lose what
//! belongs to the file and not to its name: its ACL, its other links, and a bind mount of it.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// Adds `tail` to the file at `path`, which has `old_len` bytes or is absent.
pub(crate) fn append(path: &Path, old_len: u64, tail: &[u8]) -> io::Result<()> {
    let target = follow_links(path)?;
    let is_new = !target.exists();
    let mut file = if is_new { create(&target)? } else { open(&target)? };
    if file.metadata()?.len() != old_len {
        return Err(io::Error::other("another program changed it meanwhile"));
    }
    let written =
        file.seek(SeekFrom::End(0)).and_then(|_| file.write_all(tail)).and_then(|()| file.sync_all());
    written.inspect_err(|_| drop(if is_new { fs::remove_file(&target) } else { file.set_len(old_len) }))
}

fn create(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)
}

/// Its owner may update a file with the mode 0400, which it then keeps.
fn open(path: &Path) -> io::Result<File> {
    let open = || OpenOptions::new().write(true).open(path);
    match open() {
        #[cfg(unix)]
        Err(denied) if denied.kind() == io::ErrorKind::PermissionDenied => {
            use std::os::unix::fs::PermissionsExt;
            let permissions = fs::metadata(path)?.permissions();
            fs::set_permissions(path, PermissionsExt::from_mode(permissions.mode() | 0o200))
                .map_err(|_| denied)?;
            let file = open();
            fs::set_permissions(path, permissions).and(file)
        }
        file => file,
    }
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
