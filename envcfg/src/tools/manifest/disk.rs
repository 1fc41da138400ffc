//! A container's files: those that the manifest mounts, and what may be assumed of the rest.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::container::{Container, Mount, Value};
use crate::common::file::{FileError, Machine};
use crate::common::secret::Buffer;
use crate::source::Expectations;

pub(super) struct Disk {
    mounts: Vec<(String, Mount)>,
    working_dir: Option<String>,
    variables: BTreeMap<String, Value>,
    expectations: Expectations,
    /// A load read something that is mounted.
    was_read: AtomicBool,
}

enum Found<'d> {
    File(&'d Value),
    Absent,
    Unseen,
}

impl Disk {
    pub(super) fn new(container: &Container, mut expectations: Expectations) -> Self {
        expectations.secret_folders.push("/run/secrets".into());
        let mut disk = Self {
            mounts: Vec::new(),
            working_dir: container.working_dir.clone(),
            variables: container.variables.clone(),
            expectations,
            was_read: AtomicBool::new(false),
        };
        disk.mounts = container
            .mounts
            .iter()
            .map(|(path, mount)| (disk.resolve(Path::new(path)), mount.clone()))
            .collect();
        disk
    }

    pub(super) fn was_read(&self) -> bool {
        self.was_read.load(Ordering::Relaxed)
    }

    /// The mounted file at `path`.
    pub(super) fn file(&self, path: &Path) -> Option<&Value> {
        if let Found::File(value) = self.find(path) { Some(value) } else { None }
    }

    /// Without `.`, `..` and a final slash. It stays relative if only the image knows the working folder.
    fn resolve(&self, path: &Path) -> String {
        let mut path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        if let (false, Some(folder)) = (path.starts_with('/'), &self.working_dir) {
            path = format!("{folder}/{path}");
        }
        let mut parts = Vec::new();
        for part in path.split('/').filter(|part| !matches!(*part, "" | ".")) {
            if part == ".." { parts.truncate(parts.len().saturating_sub(1)) } else { parts.push(part) }
        }
        [if path.starts_with('/') && !parts.is_empty() { "/" } else { "" }, &parts.join("/")].concat()
    }

    /// The innermost mount around `path`, and the rest of the path within it.
    fn mount_of<'p>(&self, path: &'p str) -> Option<(&Mount, &'p str)> {
        let around = self.mounts.iter().filter_map(|(at, mount)| Some((mount, within(path, at)?)));
        around.min_by_key(|(_, rest)| rest.len())
    }

    fn find(&self, given: &Path) -> Found<'_> {
        let path = self.resolve(given);
        match self.mount_of(&path) {
            Some((Mount::File(value), "")) => Found::File(value),
            Some((Mount::File(_), _)) => Found::Absent,
            Some((Mount::Folder { files, is_whole }, rest)) => {
                files.get(rest).map_or(if *is_whole { Found::Absent } else { Found::Unseen }, Found::File)
            }
            None => {
                let is_secret =
                    self.expectations.secret_folders.iter().any(|folder| self.is_within(given, folder));
                // An optional `.env` is for development, and would otherwise excuse every missing variable.
                let is_dotenv = path.rsplit('/').next().is_some_and(|name| name.starts_with(".env"))
                    && !self.expectations.required_files.iter().any(|required| required == given);
                if is_secret || is_dotenv { Found::Absent } else { Found::Unseen }
            }
        }
    }
}

fn within<'p>(path: &'p str, folder: &str) -> Option<&'p str> {
    let rest = path.strip_prefix(folder)?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix('/') }
}

fn absent() -> FileError {
    std::io::Error::new(ErrorKind::NotFound, "the manifest mounts nothing there").into()
}

impl Machine for Disk {
    fn read(&self, path: &Path) -> Result<Buffer, FileError> {
        match self.find(path) {
            Found::File(value) => {
                self.was_read.store(true, Ordering::Relaxed);
                value.text.clone().map_err(|_| FileError::Unseen)
            }
            Found::Absent => Err(absent()),
            Found::Unseen => Err(FileError::Unseen),
        }
    }

    fn list(&self, folder: &Path) -> Result<Vec<String>, FileError> {
        let path = self.resolve(folder);
        let mounted = self.mounts.iter().filter(|(_, mount)| matches!(mount, Mount::File(_)));
        let mut names: Vec<_> = mounted.filter_map(|(at, _)| within(at, &path)).collect();
        let mut is_there = !names.is_empty();
        match self.mount_of(&path) {
            Some((Mount::Folder { files, is_whole: true }, rest)) => {
                names.extend(
                    files
                        .keys()
                        .filter_map(|file| if rest.is_empty() { Some(&**file) } else { within(file, rest) }),
                );
                is_there = rest.is_empty() || !names.is_empty();
            }
            Some((Mount::Folder { .. }, _)) => return Err(FileError::Unseen),
            _ if !is_there && matches!(self.find(folder), Found::Unseen) => return Err(FileError::Unseen),
            _ => {}
        }
        names.retain(|name| !name.is_empty() && !name.contains('/') && !name.starts_with('.'));
        names.sort_unstable();
        names.dedup();
        is_there.then(|| names.into_iter().map(str::to_owned).collect()).ok_or_else(absent)
    }

    fn variable(&self, name: &str) -> Option<Buffer> {
        self.variables.get(name)?.text.clone().ok()
    }

    fn is_within(&self, path: &Path, folder: &Path) -> bool {
        within(&self.resolve(path), &self.resolve(folder)).is_some()
    }
}
