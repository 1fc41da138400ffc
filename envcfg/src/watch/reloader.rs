//! One reload: load, compare, swap, tell.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use arc_swap::ArcSwap;

use super::changes::Digests;
use super::hold::{self, Hold};
use super::loading::{self, Loaded, Started};
use super::subscription::{Notice, Subscribers, lock};
use crate::common::audit::{Event, EventKind, Outcome, Trail};
use crate::common::file::{FileRead, Journal};
use crate::{Error, FromEnv, Loader, Problem, ProblemKind};

/// A reload that takes longer than this counts as stuck.
const STUCK: Duration = Duration::from_secs(5);

type Load<T> = fn(&Loader, Option<&Started>) -> Result<Loaded<T>, Error>;

pub(super) struct Reloader<T> {
    pub(super) current: ArcSwap<T>,
    pub(super) loader: Loader,
    pub(super) subscribers: Subscribers,
    load: Load<T>,
    started: Option<Started>,
    /// Held for a whole reload, so that notices come in the order of the swaps.
    applied: Mutex<Applied>,
    /// Never held while a source is read or the program's code runs, so it always answers.
    status: Mutex<Status>,
}

/// What the current configuration was made from.
struct Applied {
    digests: Digests,
    reads: Vec<FileRead>,
}

#[derive(Default)]
struct Status {
    /// The warnings and notes of the last good load.
    doubts: Vec<Problem>,
    /// Of the last attempt, good or bad: a change to any of these files may mend it.
    reads: Vec<FileRead>,
    error: Option<Error>,
    hold: Option<Hold>,
    running_since: Option<Instant>,
}

/// Why a reload runs.
#[derive(Clone, Copy)]
pub(super) enum Cause<'a> {
    Demand,
    /// Files changed. These had stopped changing, and looked like this.
    Change {
        settled: &'a [FileRead],
    },
}

/// Runs `load` with a loader that notes every file it reads.
fn journaled<R>(loader: &Loader, load: impl FnOnce(&Loader) -> R) -> (R, Vec<FileRead>) {
    let mut loader = loader.clone();
    let journal = Arc::new(Journal::default());
    loader.settings.files.journal = Some(Arc::clone(&journal));
    (load(&loader), journal.reads())
}

/// Runs what may call the program's own code, whose panic would otherwise end the watching without a word.
fn guarded<R>(run: impl FnOnce() -> Result<R, Error>) -> Result<R, Error> {
    panic::catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| {
        Err(Problem::new(
            ProblemKind::Invalid,
            "a parser, validator, hook or destructor of the program panicked",
        )
        .into())
    })
}

impl<T> Reloader<T> {
    pub(super) fn new(loader: Loader) -> Result<Self, Error>
    where
        T: FromEnv,
    {
        let (loaded, reads) = journaled(&loader, loading::first::<T>);
        let (Loaded { config, digests, doubts }, started) = loaded?;
        Ok(Self {
            current: ArcSwap::from_pointee(config),
            loader,
            subscribers: Subscribers::new(),
            load: loading::again,
            started,
            status: Mutex::new(Status { doubts, reads: reads.clone(), ..Status::default() }),
            applied: Mutex::new(Applied { digests, reads }),
        })
    }

    pub(super) fn reads(&self) -> Vec<FileRead> {
        lock(&self.status).reads.clone()
    }

    /// When a reload that is being held back should be tried again.
    pub(super) fn end_of_hold(&self) -> Option<Instant> {
        lock(&self.status).hold.as_ref().map(Hold::end)
    }

    pub(super) fn warnings(&self) -> Vec<Problem> {
        lock(&self.status).doubts.iter().filter(|doubt| !doubt.is_note()).cloned().collect()
    }

    pub(super) fn last_error(&self) -> Option<Error> {
        let status = lock(&self.status);
        let stuck = status.running_since.map(|since| since.elapsed()).filter(|running| *running > STUCK).map(
            |running| {
                let message = format!(
                    "a reload has been running for {} s, and no change is seen until it ends",
                    running.as_secs()
                );
                Problem::new(ProblemKind::Io, message)
                    .hinting("a named pipe may have no writer, or a source may not answer")
                    .into()
            },
        );
        stuck.or_else(|| status.error.clone())
    }

    /// The names that changed. There are none if the reload was held back or overtaken.
    pub(super) fn reload(&self, cause: Cause<'_>) -> Result<Vec<String>, Error> {
        let mut applied = lock(&self.applied);
        lock(&self.status).running_since = Some(Instant::now());
        let changed = guarded(|| self.attempt(cause, &mut applied));
        lock(&self.status).running_since = None;
        if let Err(error) = &changed {
            self.reject(error);
        }
        changed
    }

    fn reject(&self, error: &Error) {
        let mut status = lock(&self.status);
        (status.error, status.hold) = (Some(error.clone()), None);
        drop(status);
        drop(guarded(|| Ok(self.record(Outcome::Failed))));
        self.subscribers.publish(&Notice::Rejected(error.clone()));
    }

    /// Returns the warning for an event that could not be written.
    fn record(&self, outcome: Outcome) -> Option<Problem> {
        let trail = Trail::new(self.loader.hooks.clone());
        trail.record(|| Event::new(EventKind::Reload, outcome));
        trail.failure()
    }

    fn attempt(&self, cause: Cause<'_>, applied: &mut Applied) -> Result<Vec<String>, Error> {
        let (loaded, reads) =
            journaled(&self.loader, |loader| guarded(|| (self.load)(loader, self.started.as_ref())));
        let is_overtaken = |settled: &[FileRead]| {
            settled.iter().any(|seen| FileRead::find(&reads, &seen.path).is_some_and(|read| read != seen))
        };
        if matches!(cause, Cause::Change { settled } if is_overtaken(settled)) {
            return Ok(Vec::new());
        }
        lock(&self.status).reads.clone_from(&reads);
        let loaded = loaded?;
        let changed = loaded.digests.changed_since(&applied.digests);
        if matches!(cause, Cause::Change { .. })
            && !changed.is_empty()
            && self.holds_back(&loaded.digests, &reads, applied)
        {
            return Ok(Vec::new());
        }
        self.apply(loaded, reads, changed, applied)
    }

    fn holds_back(&self, digests: &Digests, reads: &[FileRead], applied: &Applied) -> bool {
        let losers: Vec<_> =
            digests.files_that_lost(&applied.digests).chain(hold::emptied(&applied.reads, reads)).collect();
        let mut status = lock(&self.status);
        !losers.is_empty() && {
            let hold = Hold::new(&losers, reads, status.hold.take());
            status.hold.insert(hold).end() > Instant::now()
        }
    }

    fn apply(
        &self,
        Loaded { config, digests, mut doubts }: Loaded<T>,
        reads: Vec<FileRead>,
        changed: Vec<String>,
        applied: &mut Applied,
    ) -> Result<Vec<String>, Error> {
        let failure = self.record(if changed.is_empty() { Outcome::Skipped } else { Outcome::Ok });
        if let Some(failure) = failure.filter(|failure| !doubts.contains(failure)) {
            if self.loader.settings.strict {
                return Err(failure.into());
            }
            self.loader.settings.tell(&failure);
            doubts.push(failure);
        }
        *applied = Applied { digests, reads };
        // It is dropped last, since its destructor may panic.
        let _unused = if changed.is_empty() { Arc::new(config) } else { self.current.swap(Arc::new(config)) };
        let mut status = lock(&self.status);
        let new_doubts: Vec<_> =
            doubts.iter().filter(|doubt| !status.doubts.contains(doubt)).cloned().collect();
        let was_rejected = status.error.take().is_some();
        (status.doubts, status.hold) = (doubts, None);
        drop(status);
        if !changed.is_empty() {
            self.subscribers.publish(&Notice::Applied(changed.clone()));
        }
        if !new_doubts.is_empty() {
            self.subscribers.publish(&Notice::Warned(new_doubts));
        }
        if was_rejected {
            self.subscribers.publish(&Notice::Recovered);
        }
        Ok(changed)
    }
}
