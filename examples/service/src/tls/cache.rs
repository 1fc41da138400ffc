//! Files that only their owner can read.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::Acme;

#[derive(Debug, thiserror::Error)]
#[error("cannot use {}: {cause}", path.display())]
pub struct CacheError {
    path: PathBuf,
    cause: io::Error,
}

pub fn create_folder(path: &Path) -> Result<(), CacheError> {
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path).map_err(|cause| CacheError { path: path.to_owned(), cause })
}

/// Whether `create_folder` would give a folder that takes files. It leaves nothing behind.
pub fn check_cache_folder(path: &Path) -> io::Result<()> {
    let path = std::path::absolute(path)?;
    let nearest = path.ancestors().find(|ancestor| ancestor.exists()).unwrap_or(&path);
    tempfile::tempfile_in(nearest).map(drop)
}

pub struct CacheFile {
    folder: PathBuf,
    path: PathBuf,
}

impl CacheFile {
    /// Each authority has a folder, so that a certificate from a staging one is never taken for a real one.
    pub fn new(acme: &Acme, name: &str) -> Result<Self, CacheError> {
        let plain =
            |text: &str| text.replace(|c: char| !c.is_ascii_alphanumeric() && !".-@".contains(c), "_");
        let folder = acme.cache.join(plain(acme.directory.as_str().trim_start_matches("https://")));
        create_folder(&folder)?;
        Ok(Self { path: folder.join(plain(name)), folder })
    }

    pub fn read(&self) -> Result<Option<String>, CacheError> {
        match std::fs::read_to_string(&self.path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            text => text.map(Some).map_err(|cause| self.error(cause)),
        }
    }

    /// Replaces it in one step. A temporary file has mode 0600 from its start.
    pub fn write(&self, text: &str) -> Result<(), CacheError> {
        let written = tempfile::NamedTempFile::new_in(&self.folder).and_then(|mut file| {
            file.write_all(text.as_bytes())?;
            file.as_file().sync_all()?;
            Ok(file.persist(&self.path)?)
        });
        written.map(drop).map_err(|cause| self.error(cause))
    }

    pub fn remove(&self) -> Result<(), CacheError> {
        std::fs::remove_file(&self.path).map_err(|cause| self.error(cause))
    }

    /// It quotes nothing, as the file holds a key.
    pub fn damaged(&self) -> CacheError {
        self.error(io::Error::other("it is damaged"))
    }

    fn error(&self, cause: io::Error) -> CacheError {
        CacheError { path: self.path.clone(), cause }
    }
}
