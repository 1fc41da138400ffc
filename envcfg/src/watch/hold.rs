//! Holding back a reload that takes settings away.
//!
//! A file that is half written looks like one whose last lines were deleted. Only time tells them apart.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::common::file::FileRead;

/// How long the files must stay as they are.
const GRACE: Duration = Duration::from_secs(4);

/// Files that keep changing, and keep lacking the setting, are believed after this.
const LONGEST: Duration = Duration::from_secs(30);

pub(super) struct Hold {
    /// How the files that lost something look now.
    files: Vec<Option<FileRead>>,
    unchanged_since: Instant,
    started: Instant,
}

impl Hold {
    /// The hold for a load in which `losers` lost something. It goes on from the `earlier` one.
    pub(super) fn new(losers: &[&PathBuf], reads: &[FileRead], earlier: Option<Self>) -> Self {
        let files = losers.iter().map(|path| FileRead::find(reads, path).cloned()).collect();
        let now = Instant::now();
        match earlier {
            Some(earlier) if earlier.files == files => earlier,
            Some(Self { started, .. }) => Self { files, unchanged_since: now, started },
            None => Self { files, unchanged_since: now, started: now },
        }
    }

    pub(super) fn end(&self) -> Instant {
        (self.unchanged_since + GRACE).min(self.started + LONGEST)
    }
}

/// The files and folders that had content in `old`, and are empty or gone in `new`.
pub(super) fn emptied<'o>(old: &'o [FileRead], new: &[FileRead]) -> impl Iterator<Item = &'o PathBuf> {
    let is_emptied = |old: &&FileRead| {
        old.has_content && FileRead::find(new, &old.path).is_some_and(|new| !new.has_content)
    };
    old.iter().filter(is_emptied).map(|old| &old.path)
}
