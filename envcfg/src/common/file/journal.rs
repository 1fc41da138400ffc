//! What a load saw on disk, so that a watcher can tell whether it would see something else now.
//!
//! Contents are compared rather than times, which miss a second write within one clock tick.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash, RandomState};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};

use super::{FileError, Files};
use crate::common::limits::Limit;
use crate::common::secret::Buffer;

/// Random, so that a digest says nothing about a secret.
pub(crate) static DIGEST_KEYS: LazyLock<RandomState> = LazyLock::new(RandomState::new);

#[derive(Default)]
pub(crate) struct Journal(Mutex<BTreeMap<PathBuf, FileRead>>);

/// One attempt to read a file or list a folder.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct FileRead {
    pub(crate) path: PathBuf,
    /// `None` for a folder.
    limit: Option<Limit>,
    digest: u64,
    /// It was there, and not empty.
    pub(crate) has_content: bool,
    /// It is a pipe or a device.
    is_stream: bool,
}

impl Journal {
    pub(super) fn note_file(&self, path: &Path, limit: Limit, content: &Result<Buffer, FileError>) {
        self.note(FileRead::of_file(path, limit, content));
    }

    pub(super) fn note_folder(&self, path: &Path, names: &Result<Vec<String>, FileError>) {
        self.note(FileRead::of_folder(path, names));
    }

    /// Keeps the first sight of a path: if a later one differs, the load must run again.
    fn note(&self, read: FileRead) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(read.path.clone()).or_insert(read);
    }

    /// In the order of their paths.
    pub(crate) fn reads(&self) -> Vec<FileRead> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).values().cloned().collect()
    }
}

impl FileRead {
    pub(crate) fn is_folder(&self) -> bool {
        self.limit.is_none()
    }

    /// What a load would note now.
    pub(crate) fn again(&self, files: &Files) -> Self {
        match self.limit {
            None => Self::of_folder(&self.path, &files.list(&self.path)),
            // Reading a pipe would block, or take a value that is served once.
            Some(_) if is_stream(&self.path) => Self { is_stream: true, ..self.clone() },
            Some(limit) => Self::of_file(&self.path, limit, &files.read(&self.path, limit)),
        }
    }

    fn of_file(path: &Path, limit: Limit, content: &Result<Buffer, FileError>) -> Self {
        let has_content = content.as_ref().is_ok_and(|content| !content.trim_ascii().is_empty());
        Self {
            path: absolute(path),
            limit: Some(limit),
            digest: digest(content.as_deref()),
            has_content,
            is_stream: is_stream(path),
        }
    }

    fn of_folder(path: &Path, names: &Result<Vec<String>, FileError>) -> Self {
        let has_content = names.as_ref().is_ok_and(|names| !names.is_empty());
        Self {
            path: absolute(path),
            limit: None,
            digest: digest(names.as_ref()),
            has_content,
            is_stream: false,
        }
    }

    /// The read of `path` among a journal's.
    pub(crate) fn find<'r>(reads: &'r [Self], path: &Path) -> Option<&'r Self> {
        let path = absolute(path);
        reads.binary_search_by(|read| read.path.cmp(&path)).ok().map(|at| &reads[at])
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn digest<T: Hash + ?Sized>(seen: Result<&T, &FileError>) -> u64 {
    DIGEST_KEYS.hash_one(seen.map_err(ToString::to_string))
}
