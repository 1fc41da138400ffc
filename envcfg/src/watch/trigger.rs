//! File events, or polling.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use notify::{RecommendedWatcher, RecursiveMode, Watcher};

use super::places::Places;
use super::subscription::lock;
use super::wakeup::Wakeup;
use crate::common::file::FileRead;

/// Files must stay the same for this long, so that a write in several steps is read whole.
pub(super) const SETTLE: Duration = Duration::from_millis(100);

/// How often to look while some folder cannot be watched.
const FALLBACK_INTERVAL: Duration = Duration::from_secs(1);

/// Events miss a bind mount, a hard link and a swapped ancestor, so even with them the files are read this often.
const SAFETY_INTERVAL: Duration = Duration::from_secs(60);

/// How the worker learns that it should look.
pub(super) enum Trigger {
    Events { watcher: RecommendedWatcher, places: Arc<Mutex<Places>>, watched: BTreeSet<PathBuf> },
    Polling(Duration),
}

impl Trigger {
    pub(super) fn events(wakeup: Arc<Wakeup>) -> notify::Result<Self> {
        let places = Arc::new(Mutex::new(Places::default()));
        let interest = Arc::clone(&places);
        let on_event = move |event: notify::Result<notify::Event>| {
            // An error or an overflow may have swallowed a change.
            if event.map_or(true, |event| {
                event.need_rescan() || event.paths.iter().any(|path| lock(&interest).concerns(path))
            }) {
                wakeup.wake();
            }
        };
        // Without the mask, the worker's own reads would wake it.
        let config = notify::Config::default().with_event_kinds(notify::EventKindMask::CORE);
        Ok(Self::Events {
            watcher: RecommendedWatcher::new(on_event, config)?,
            places,
            watched: BTreeSet::new(),
        })
    }

    /// Watches what `reads` depend on, and returns how soon to look again if nothing happens.
    pub(super) fn arm(&mut self, reads: &[FileRead]) -> Duration {
        let (watcher, places, watched) = match self {
            Self::Polling(interval) => return *interval,
            Self::Events { watcher, places, watched } => (watcher, places, watched),
        };
        let current = Places::of(reads);
        let folders = current.folders();
        *lock(places) = current;
        // All afresh: a folder may have been replaced by another with the same path.
        for folder in std::mem::replace(watched, folders) {
            drop(watcher.unwatch(&folder));
        }
        let failures = watched
            .iter()
            .filter(|folder| watcher.watch(folder, RecursiveMode::NonRecursive).is_err())
            .count();
        match (failures, Places::of(reads) == *lock(places)) {
            // Links or folders changed before their watches were in place.
            (_, false) => SETTLE,
            (0, true) => SAFETY_INTERVAL,
            (_, true) => FALLBACK_INTERVAL,
        }
    }
}
