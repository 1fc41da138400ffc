//! Calling the hooks.

use std::io;
use std::sync::{Arc, OnceLock};

use super::{Event, EventKind};
use crate::{Problem, ProblemKind};

pub(crate) type Hooks = Vec<Arc<dyn Fn(&Event) -> io::Result<()> + Send + Sync>>;

/// The hooks of one `Env`, and whether its record has a gap.
pub(crate) struct Trail {
    hooks: Hooks,
    failure: OnceLock<Problem>,
}

impl Trail {
    pub(crate) fn new(hooks: Hooks) -> Self {
        Self { hooks, failure: OnceLock::new() }
    }

    pub(crate) fn is_on(&self) -> bool {
        !self.hooks.is_empty()
    }

    pub(crate) fn record(&self, event: impl FnOnce() -> Event) {
        if !self.is_on() {
            return;
        }
        let event = event();
        for error in self.hooks.iter().filter_map(|hook| hook(&event).err()) {
            self.failure.get_or_init(|| {
                Problem::new(ProblemKind::Io, format_args!("an audit event could not be written: {error}"))
            });
        }
    }

    pub(crate) fn record_all<'p>(&self, kind: EventKind, problems: impl IntoIterator<Item = &'p Problem>) {
        problems.into_iter().for_each(|problem| self.record(|| Event::of_problem(kind, problem)));
    }

    /// The warning for the first event that a hook failed on.
    pub(crate) fn failure(&self) -> Option<Problem> {
        self.failure.get().cloned()
    }
}
