//! One load, from start to end.

use std::io::Write;

use super::secrecy::KeptSecrets;
use super::{Audience, Scope, hints};
use crate::common::error::Listing;
use crate::common::limits::MOST_PER_FILE;
use crate::common::text::Name;
use crate::lookup::{Lookup, Policy, Store, Unread};
use crate::schema::defaults::{DefaultContent, Rank};
use crate::schema::{Group, Path, Purpose, Root};
use crate::value::Place;
use crate::{Error, Origin, OriginKind, Problem};

/// What `from_env()` reads: the process environment, or an `Env` with its hooks and rules.
pub(crate) trait Environment: Sync {
    fn load(&self, request: &Request<'_>, body: &mut Body<'_>) -> Outcome;

    /// The name that a getter's argument stands for.
    fn spelling<'n>(&self, name: &'n str) -> std::borrow::Cow<'n, str> {
        name.into()
    }
}

/// The generated code, which fills the value.
pub(crate) type Body<'a> = dyn FnMut(&mut Scope<'_, '_>) + 'a;

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) root: Root<'a>,
    pub(crate) warnings: Warnings,
}

impl<'a> Request<'a> {
    #[inline]
    pub(crate) fn new(group: &'a Group<'a>, purpose: Purpose) -> Self {
        Self { root: Root { group, inherited: "", purpose }, warnings: Warnings::Skip }
    }
}

/// Warnings and notes allocate, and some need a look-up, so they are made only for a caller who reads them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Warnings {
    Skip,
    /// For `strict`, to which notes do not matter.
    WithoutNotes,
    WithNotes,
}

#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) problems: Vec<Problem>,
    pub(crate) warnings: Vec<Problem>,
    pub(crate) notes: Vec<Problem>,
}

impl Outcome {
    #[inline]
    pub(crate) fn finish<T>(self, value: Option<T>) -> Result<T, Error> {
        Error::check(self.problems)?;
        Ok(value.expect("a field that fails to load always records a problem"))
    }

    /// Prints the warnings and notes, and exits if there are problems.
    pub(crate) fn finish_or_exit<T>(self, value: Option<T>) -> T {
        for listing in Listing::of_each(&[("warning", &self.warnings), ("note", &self.notes)]) {
            // Unlike `eprintln!`, this does not panic on a closed pipe.
            let _ = writeln!(std::io::stderr(), "{listing}\n");
        }
        self.finish(value).unwrap_or_else(|error| error.exit())
    }
}

/// The state that all scopes of a load share.
pub(crate) struct Run<'r> {
    pub(super) lookup: Lookup<'r>,
    pub(super) policy: Policy,
    pub(super) audience: Audience<'r>,
    /// What is set is not parsed, nor its file read, except for switches and tags. See
    /// [`Scope::find_missing`].
    pub(super) only_finds_missing: bool,
    pub(super) outcome: Outcome,
    pub(super) secrets: Option<KeptSecrets>,
    /// What nothing reads, found once for all the groups that deny it.
    pub(super) unread: Option<Vec<Unread>>,
    /// What a default instance holds for the variable in hand.
    pub(super) instance: Option<(Rank, DefaultContent)>,
    /// That instance was computed from other fields, so nothing of it is shown.
    pub(super) is_instance_from_fields: bool,
}

pub(crate) fn run<'r>(
    store: &'r dyn Store,
    root: &'r Root<'r>,
    audience: Audience<'r>,
    body: &mut Body<'_>,
) -> Outcome {
    let Root { group, inherited, .. } = *root;
    let lookup = Lookup { store, root };
    let mut run = Run { audience, ..Run::new(lookup) };
    let prefix = Name::join(inherited, group.prefix);
    body(&mut Scope::at_root(&mut run, &Path::new(inherited, &prefix).enter(group)));
    if !run.outcome.problems.is_empty() {
        hints::suggest_near_misses(lookup, &mut run.outcome.problems);
    }
    run.outcome
}

impl<'r> Run<'r> {
    #[inline]
    pub(super) fn new(lookup: Lookup<'r>) -> Self {
        Self {
            lookup,
            policy: lookup.store.policy(),
            audience: Audience::NONE,
            only_finds_missing: false,
            outcome: Outcome::default(),
            secrets: None,
            unread: None,
            instance: None,
            is_instance_from_fields: false,
        }
    }

    #[cold]
    pub(super) fn origin(&self, place: Place) -> Origin {
        self.lookup.store.origin(place)
    }

    pub(super) fn origin_or_default(&self, place: Option<Place>) -> Origin {
        place.map_or_else(|| Origin::new(OriginKind::Default, "default"), |place| self.origin(place))
    }

    #[cold]
    pub(super) fn fail(&mut self, problem: Problem) {
        self.outcome.problems.push(problem);
    }

    pub(super) fn warn(&mut self, warning: Problem) {
        if self.audience.warnings != Warnings::Skip {
            self.outcome.warnings.push(warning);
        }
    }

    pub(super) fn note(&mut self, note: Problem) {
        if self.audience.warnings == Warnings::WithNotes && self.outcome.notes.len() < MOST_PER_FILE {
            self.outcome.notes.push(note.into_note());
        }
    }
}
