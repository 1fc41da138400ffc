//! The layers of all sources together: raw text with origins.

mod asking;
mod change;
mod entries;
mod export;
mod fallbacks;
mod groups;
mod indented;
mod merge;
mod names;
mod prepare;
mod reach;
#[cfg(feature = "watch")]
pub(crate) mod start;
mod store;
mod taint;
mod unread;

use std::fmt;
use std::sync::Arc;

use crate::common::audit::{Outcome, Trail};
use crate::common::file::Files;
use crate::common::list::CollectVec;
use crate::layer::{Context, Layer, NameFilter, Patterns, References, Translators};
use crate::schema::{Blank, Root};
use crate::{Limits, Origin, Problem};

/// A snapshot of a [`Loader`](crate::Loader)'s sources.
///
/// It is `Send + Sync`, reads take no lock, and clones share the snapshot. All of it is wiped when
/// the last clone is dropped. `Debug` shows no values.
///
/// ```
/// use envcfg::{Format, Loader};
/// use std::time::Duration;
///
/// let env = Loader::new().text(Format::Dotenv, "DB_HOST=db\nDB_TIMEOUT=5s").read()?;
/// assert_eq!(env.get::<Duration>("DB_TIMEOUT")?, Duration::from_secs(5));
/// assert_eq!(env.get_or("DB_PORT", 5432_u16)?, 5432);
/// assert_eq!(env.origin("DB_TIMEOUT").unwrap().line(), Some(2));
/// assert_eq!(env.prefixed("DB_").keys().collect::<Vec<_>>(), ["HOST", "TIMEOUT"]);
/// # Ok::<(), envcfg::Error>(())
/// ```
#[derive(Clone)]
pub struct Env {
    pub(crate) snapshot: Arc<Snapshot>,
    /// What `set` and `remove` did. It ranks above every source.
    changes: Option<Arc<Layer>>,
    /// Put before every name, in a prefixed view.
    pub(crate) prefix: String,
    /// The warnings that the listeners were told of when the sources were read.
    pub(crate) heard: Arc<[Problem]>,
    /// Only while it is [prepared](Self::prepared) for one root.
    taints: Option<Arc<taint::KnownTaints>>,
    /// What the fields with `needs_restart` read in its place.
    #[cfg(feature = "watch")]
    pub(crate) start: Option<Arc<start::Start>>,
    /// Files as they were when they were first read.
    #[cfg(feature = "watch")]
    kept_files: Option<Arc<start::Contents>>,
}

pub(crate) struct Snapshot {
    /// Lowest first.
    pub(crate) layers: Vec<Layer>,
    pub(crate) sources: Vec<SourceRecord>,
    pub(crate) warnings: Vec<Problem>,
    /// The variables that hold a whole file, or the path of one.
    pub(crate) carriers: Vec<String>,
    pub(crate) settings: Settings,
    pub(crate) trail: Arc<Trail>,
}

/// The rules of a loader that still apply once its sources are read.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) strict: bool,
    pub(crate) forbids_dev_defaults: bool,
    pub(crate) limits: Limits,
    pub(crate) files: Files,
    pub(crate) translators: Translators,
    pub(crate) references: References,
    pub(crate) filter: NameFilter,
    pub(crate) exportable: Patterns,
    pub(crate) listeners: Vec<Arc<Listener>>,
}

type Listener = dyn Fn(&Problem) + Send + Sync;

impl Settings {
    pub(crate) fn tell(&self, doubt: &Problem) {
        self.listeners.iter().for_each(|listener| listener(doubt));
    }

    /// For reading the layer at `position`.
    pub(crate) fn context<'a>(&'a self, layers: &'a [Layer], position: usize) -> Context<'a> {
        let Self { limits, files, filter, translators, references, .. } = self;
        Context {
            limits,
            files,
            filter,
            translators,
            references: *references,
            layers,
            position: position as u32,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct SourceRecord {
    pub(crate) origin: Origin,
    pub(crate) outcome: Outcome,
}

impl Env {
    pub(crate) fn new(snapshot: Arc<Snapshot>) -> Self {
        Self {
            snapshot,
            changes: None,
            prefix: String::new(),
            heard: Arc::default(),
            taints: None,
            #[cfg(feature = "watch")]
            start: None,
            #[cfg(feature = "watch")]
            kept_files: None,
        }
    }

    /// A view that puts `prefix` before every name, in loads too. Changes to the view stay in it.
    #[must_use]
    pub fn prefixed(&self, prefix: &str) -> Self {
        Self { prefix: self.prefix.clone() + prefix, ..self.clone() }
    }

    /// The names that are set, in order. A structured file's keys appear flattened, as `DB_HOST`.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        let set = self
            .variables()
            .into_iter()
            .filter(|(_, place)| self.layer(place.layer).is_set(place.entry, Blank::Empty));
        set.filter_map(|(name, _)| name.get(self.prefix.len()..))
    }

    /// Where the value of `name` comes from, if it is set.
    pub fn origin(&self, name: &str) -> Option<Origin> {
        self.origins(name).into_iter().next()
    }

    /// The lower places that set `name` too, highest first.
    pub fn shadowed(&self, name: &str) -> Vec<Origin> {
        self.origins(name).into_iter().skip(1).collect_vec()
    }

    /// What was odd in the sources, though not wrong enough to stop the reading.
    ///
    /// Those that need a type, such as a key that nothing reads, are in its [`report`](Self::report).
    pub fn warnings(&self) -> Vec<Problem> {
        let refused = self.refused(&Root { inherited: &self.prefix, ..Root::NONE });
        self.snapshot
            .warnings
            .iter()
            .cloned()
            .chain(refused)
            .chain(self.snapshot.trail.failure())
            .collect_vec()
    }
}

impl fmt::Debug for Env {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sources = self.snapshot.sources.iter().map(|source| source.origin.to_string()).collect_vec();
        f.debug_struct("Env")
            .field("sources", &sources)
            .field("variables", &self.keys().count())
            .finish_non_exhaustive()
    }
}
