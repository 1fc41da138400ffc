//! The thread that reloads when files change.
//!
//! An event only wakes it. Whether anything changed is decided by comparing contents, after the
//! watches are in place, so a change in between is never missed.
//!
//! It opens a file only with cause, since Windows may refuse a rename over a file that is open.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::reloader::{Cause, Reloader};
use super::stamp::{self, Stamp};
use super::trigger::{SETTLE, Trigger};
use super::wakeup::Wakeup;
use crate::Error;
use crate::common::file::FileRead;

/// A file that never settles is read after this many waits all the same.
const MOST_SETTLES: usize = 50;

/// How often the files' stamps are compared, for the changes that give no event.
const STAMP_INTERVAL: Duration = Duration::from_secs(2);

pub(super) struct Worker<T> {
    reloader: Arc<Reloader<T>>,
    wakeup: Arc<Wakeup>,
    trigger: Trigger,
    /// When to look if nothing gives cause before.
    next_look: Option<Instant>,
    /// As they were just before the last look.
    stamps: Vec<Option<Stamp>>,
}

impl<T> Worker<T> {
    /// Takes the first look on the caller's thread, so that no file is open once `watch` has returned.
    pub(super) fn new(reloader: Arc<Reloader<T>>, wakeup: Arc<Wakeup>, trigger: Trigger) -> Self {
        let mut worker = Self { reloader, wakeup, trigger, next_look: None, stamps: Vec::new() };
        let reads = worker.reloader.reads();
        if worker.look(&reads) != reads {
            worker.wakeup.wake();
        }
        worker
    }

    /// Puts the watches in place, and then reads the files.
    fn look(&mut self, reads: &[FileRead]) -> Vec<FileRead> {
        self.next_look = Instant::now().checked_add(self.trigger.arm(reads));
        self.stamps = stamp::of_all(reads);
        reads.iter().map(|read| read.again(&self.reloader.loader.settings.files)).collect()
    }

    /// Waits until there is cause to look. It returns `None` once closed.
    fn wait(&self) -> Option<()> {
        let has_events = matches!(self.trigger, Trigger::Events { .. });
        loop {
            let due = self.next_look.into_iter().chain(self.reloader.end_of_hold()).min();
            let left = due.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now()));
            let nap = if has_events { left.min(STAMP_INTERVAL) } else { left };
            if self.wakeup.wait(nap, true)?
                || nap == left
                || stamp::of_all(&self.reloader.reads()) != self.stamps
            {
                return Some(());
            }
        }
    }

    /// Runs until it is closed.
    pub(super) fn run(mut self) -> Option<()> {
        loop {
            self.wait()?;
            let reads = self.reloader.reads();
            let mut seen = self.look(&reads);
            if seen == reads && self.reloader.end_of_hold().is_none_or(|end| end > Instant::now()) {
                continue;
            }
            let mut settled = Vec::new();
            for _ in 0..MOST_SETTLES {
                self.wakeup.wait(SETTLE, false)?;
                if std::mem::replace(&mut seen, self.look(&reads)) == seen {
                    settled = seen;
                    break;
                }
            }
            // A reload on demand may have dealt with it meanwhile. A failure goes to the subscribers.
            if self.reloader.reads() == reads {
                drop(reload(&self.reloader, &self.wakeup, Cause::Change { settled: &settled }));
            }
            if self.reloader.reads() != settled {
                self.wakeup.wake();
            }
        }
    }
}

/// Reloads, and wakes the worker if the load came upon other files than those that it watches.
pub(super) fn reload<T>(
    reloader: &Reloader<T>,
    wakeup: &Wakeup,
    cause: Cause<'_>,
) -> Result<Vec<String>, Error> {
    let paths = || reloader.reads().into_iter().map(|read| read.path).collect::<Vec<_>>();
    let before = paths();
    let changed = reloader.reload(cause);
    if paths() != before {
        wakeup.wake();
    }
    changed
}
