//! Which folders to watch, and which of their entries matter.
//!
//! A file is never watched itself: editors replace it by a rename, Kubernetes swaps a link on the way
//! to it, and it may not exist yet. All of those are changes to a folder.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use crate::common::file::{FileRead, MOST_LINKS};

#[derive(Default, PartialEq, Eq)]
pub(super) struct Places {
    /// Entries whose creation, removal or change may alter what a load reads.
    entries: BTreeSet<PathBuf>,
    /// Folders in which every entry matters.
    listed: BTreeSet<PathBuf>,
}

impl Places {
    pub(super) fn of(reads: &[FileRead]) -> Self {
        let mut places = Self::default();
        for read in reads {
            let end = places.resolve(&read.path);
            // The folder around it may be replaced as a whole.
            places.entries.extend(end.parent().map(Path::to_owned));
            if read.is_folder() && end.is_dir() {
                places.listed.insert(end.clone());
            }
            places.entries.insert(end);
        }
        places
    }

    /// Follows `path` as the kernel would, notes each link, and returns its end or its first missing part.
    fn resolve(&mut self, path: &Path) -> PathBuf {
        let mut resolved = PathBuf::new();
        let mut rest = path.to_owned();
        let mut links = 0;
        loop {
            let mut components = rest.components();
            match components.next() {
                None => return resolved,
                Some(Component::CurDir) => {}
                Some(Component::ParentDir) => _ = resolved.pop(),
                Some(component) => resolved.push(component),
            }
            rest = components.as_path().to_owned();
            match resolved.read_link() {
                // Without the backslash that follows, `\\?\C:` is the device and not its top folder.
                _ if matches!(resolved.components().next_back(), Some(Component::Prefix(_))) => {}
                Ok(target) if links < MOST_LINKS => {
                    self.entries.insert(resolved.clone());
                    resolved.pop();
                    (rest, links) = (target.join(rest), links + 1);
                }
                _ if !resolved.exists() => return resolved,
                _ => {}
            }
        }
    }

    pub(super) fn folders(&self) -> BTreeSet<PathBuf> {
        let parents = self.entries.iter().filter_map(|entry| entry.parent());
        parents.chain(self.listed.iter().map(PathBuf::as_path)).map(Path::to_owned).collect()
    }

    pub(super) fn concerns(&self, path: &Path) -> bool {
        let is_among = |paths: &BTreeSet<PathBuf>, path: &Path| {
            // Where letter case is ignored, an event has the spelling on disk and not ours.
            paths.contains(path) || paths.iter().any(|own| own.as_os_str().eq_ignore_ascii_case(path))
        };
        is_among(&self.entries, path) || path.parent().is_some_and(|folder| is_among(&self.listed, folder))
    }
}
