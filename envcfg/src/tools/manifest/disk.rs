//! A container's files: those that the manifest mounts, and what may be assumed of the rest.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::container::{Container, Mount, Value, Variables};
use crate::common::file::{FileError, Files, Machine, read_file};
use crate::common::limits::Limit;
use crate::common::secret::Buffer;
use crate::source::Expectations;

pub(super) struct Disk {
    mounts: Vec<(String, Mount)>,
    has_unseen_mounts: bool,
    /// A folder of this machine that stands for the image's own files.
    image_root: Option<PathBuf>,
    working_dir: Option<String>,
    variables: Variables,
    expectations: Expectations,
}

pub(super) enum Found<'d> {
    File(&'d Value),
    Host(PathBuf),
    Absent,
    Unseen,
}

impl Disk {
    pub(super) fn new(
        container: &Container<'_>,
        mut expectations: Expectations,
        image_root: Option<&Path>,
    ) -> Self {
        expectations.secret_folders.push("/run/secrets".into());
        let mut disk = Self {
            mounts: Vec::new(),
            has_unseen_mounts: container.has_unseen_mounts,
            image_root: image_root.map(Path::to_owned),
            working_dir: container.working_dir.clone(),
            variables: container.variables.clone(),
            expectations,
        };
        disk.mounts = container
            .mounts
            .iter()
            .map(|(path, mount)| (disk.resolve(Path::new(path)), mount.clone()))
            .collect();
        disk
    }

    /// Whether the manifest puts something at `path`.
    pub(super) fn is_mounted(&self, path: &Path) -> bool {
        self.mount_of(&self.resolve(path)).is_some()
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
        // In images, `/var/run` is a link to `/run`.
        let parts =
            if path.starts_with('/') && parts.starts_with(&["var", "run"]) { &parts[1..] } else { &parts };
        [if path.starts_with('/') && !parts.is_empty() { "/" } else { "" }, &parts.join("/")].concat()
    }

    /// The innermost mount around `path`, and the rest of the path within it.
    fn mount_of<'p>(&self, path: &'p str) -> Option<(&Mount, &'p str)> {
        let around = self.mounts.iter().filter_map(|(at, mount)| Some((mount, within(path, at)?)));
        around.min_by_key(|(_, rest)| rest.len())
    }

    pub(super) fn find(&self, given: &Path) -> Found<'_> {
        let path = self.resolve(given);
        match self.mount_of(&path) {
            Some((Mount::File(value), "")) => Found::File(value),
            // What the manifest does not hold may be a folder too.
            Some((Mount::File(value), _)) => {
                if value.text.is_ok() {
                    Found::Absent
                } else {
                    Found::Unseen
                }
            }
            Some((Mount::Folder { files, is_whole }, rest)) => {
                files.get(rest).map_or(if *is_whole { Found::Absent } else { Found::Unseen }, Found::File)
            }
            Some((Mount::Host(host), "")) => Found::Host(host.clone()),
            // A file with secrets is often left out of the repository.
            Some((Mount::Host(host), rest)) => {
                Some(host.join(rest)).filter(|path| path.exists()).map_or(Found::Unseen, Found::Host)
            }
            None => self.find_in_image(given, &path),
        }
    }

    fn find_in_image(&self, given: &Path, path: &str) -> Found<'_> {
        let is_secret = self.expectations.secret_folders.iter().any(|folder| self.is_within(given, folder));
        // An optional `.env` is for development, and would otherwise excuse every missing variable.
        let is_dotenv = path.rsplit('/').next().is_some_and(|name| name.starts_with(".env"))
            && !self.expectations.required_files.iter().any(|required| required == given);
        match self.image_root.as_ref().map(|root| root.join(path.trim_start_matches('/'))) {
            Some(host) if host.exists() => Found::Host(host),
            _ if is_dotenv => Found::Absent,
            _ if self.has_unseen_mounts => Found::Unseen,
            None if !is_secret => Found::Unseen,
            _ => Found::Absent,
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
    fn read(&self, path: &Path, limit: Limit) -> Result<Buffer, FileError> {
        match self.find(path) {
            Found::File(Value { text: Ok(text), .. }) if text.len() > limit.most => Err(limit.into()),
            Found::File(Value { text: Ok(text), .. }) => Ok(Buffer::clone(text)),
            Found::Host(host) => read_file(&host, limit),
            Found::Absent => Err(absent()),
            Found::File(_) | Found::Unseen => Err(FileError::Unseen),
        }
    }

    fn list(&self, folder: &Path) -> Result<Vec<String>, FileError> {
        let path = self.resolve(folder);
        let is_file = |mount: &Mount| {
            matches!(mount, Mount::File(_)) || matches!(mount, Mount::Host(host) if host.is_file())
        };
        let mounted =
            self.mounts.iter().filter(|(_, mount)| is_file(mount)).filter_map(|(at, _)| within(at, &path));
        let mut names: Vec<_> = mounted.filter(|name| !name.is_empty()).map(str::to_owned).collect();
        let mut is_there = !names.is_empty();
        match (self.mount_of(&path), self.find(folder)) {
            (_, Found::Host(host)) => {
                names.extend(Files::default().list(&host)?);
                is_there = true;
            }
            (Some((Mount::Folder { files, is_whole: true }, rest)), _) => {
                let inner = files
                    .keys()
                    .filter_map(|file| if rest.is_empty() { Some(&**file) } else { within(file, rest) });
                names.extend(inner.filter(|name| !name.is_empty()).map(str::to_owned));
                is_there = rest.is_empty() || !names.is_empty();
            }
            (Some((Mount::Folder { .. }, _)), _) | (_, Found::File(Value { text: Err(_), .. })) => {
                return Err(FileError::Unseen);
            }
            (_, Found::Unseen) if !is_there || self.has_unseen_mounts => return Err(FileError::Unseen),
            _ => {}
        }
        names.retain(|name| !name.contains('/') && !name.starts_with('.'));
        names.sort_unstable();
        names.dedup();
        is_there.then_some(names).ok_or_else(absent)
    }

    fn variable(&self, name: &str) -> Option<Buffer> {
        self.variables.get(name)?.text.as_deref().ok().cloned()
    }

    fn is_within(&self, path: &Path, folder: &Path) -> bool {
        within(&self.resolve(path), &self.resolve(folder)).is_some()
    }
}
