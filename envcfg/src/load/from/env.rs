//! Loading a type from an `Env`, with its warnings, audit events and strictness.

use std::collections::HashSet;

use crate::common::audit::{self, Event, EventKind, Trail};
use crate::common::list::CollectVec;
use crate::load::notes::Noter;
use crate::load::{
    self, Audience, Body, Environment, FileRead, Observer, Outcome, Request, Resolution, State, Warnings,
    unknown,
};
use crate::lookup::Lookup;
use crate::lookup::env::Env;
use crate::schema::{Group, Purpose, Root};
use crate::{Error, FromEnv, Origin, OriginKind};

impl Env {
    /// Loads a `T`.
    ///
    /// # Errors
    /// Every variable that is missing or invalid. Under [`strict`](crate::Loader::strict), every warning too.
    pub fn load<T: FromEnv>(&self) -> Result<T, Error> {
        let mut value = None;
        self.load_observed(&self.request(T::__GROUP), None, &mut |scope| value = T::__load(scope))
            .finish(value)
    }

    pub(crate) fn load_or_exit<T: FromEnv>(&self) -> T {
        let request = Request { warnings: Warnings::WithNotes, ..self.request(T::__GROUP) };
        let mut value = None;
        self.load_observed(&request, None, &mut |scope| value = T::__load(scope)).finish_or_exit(value)
    }

    pub(crate) fn request<'a>(&'a self, group: &'a Group<'a>) -> Request<'a> {
        Request {
            root: Root { group, inherited: &self.prefix, purpose: Purpose::Load },
            warnings: Warnings::Skip,
        }
    }

    pub(crate) fn load_observed(
        &self,
        request: &Request<'_>,
        observer: Option<&mut dyn Observer>,
        body: &mut Body<'_>,
    ) -> Outcome {
        self.prepared(&Root { inherited: &self.prefix, ..request.root })
            .load_prepared(request, observer, body)
    }

    /// For an `Env` that is [prepared](Self::prepared) for the request's root already.
    pub(crate) fn load_prepared(
        &self,
        request: &Request<'_>,
        observer: Option<&mut dyn Observer>,
        body: &mut Body<'_>,
    ) -> Outcome {
        let trail = &*self.snapshot.trail;
        let settings = &self.snapshot.settings;
        let warnings = match request.warnings {
            _ if self.is_heard() || observer.is_some() => Warnings::WithNotes,
            Warnings::Skip if settings.strict => Warnings::WithoutNotes,
            wanted => wanted,
        };
        let request = &Request { root: Root { inherited: &self.prefix, ..request.root }, warnings };
        let is_load = request.root.purpose == Purpose::Load;
        let mut auditor = Auditor { trail, kind: if is_load { EventKind::Resolve } else { EventKind::Get } };
        let mut noter = Noter::new(self, &request.root);
        let mut outcome = if warnings == Warnings::WithNotes {
            let mut observers: Vec<&mut dyn Observer> = vec![&mut auditor, &mut noter];
            observers.extend(observer.map(|observer| observer as &mut dyn Observer));
            let mut outcome =
                load::run(self, &request.root, Audience::new(warnings, Some(&mut observers)), body);
            outcome.notes.extend(noter.finish(&outcome.problems));
            outcome
        } else {
            load::run(self, &request.root, Audience::new(warnings, None), body)
        };
        let source_warning_count = if warnings != Warnings::Skip && is_load {
            self.add_source_warnings(request, &mut outcome)
        } else {
            0
        };
        // The sources' own warnings come first, and were recorded when those were read.
        trail.record_all(EventKind::Warning, &outcome.warnings[source_warning_count..]);
        trail.record_all(EventKind::Note, &outcome.notes);
        trail.record_all(EventKind::Problem, &outcome.problems);
        outcome.warnings.extend(trail.failure());
        if settings.strict {
            outcome.problems.append(&mut outcome.warnings);
        }
        let unheard = outcome.warnings.iter().filter(|warning| !self.heard.contains(warning));
        unheard.chain(&outcome.notes).for_each(|doubt| settings.tell(doubt));
        outcome
    }

    /// Whether a hook or a listener hears of each load.
    pub(super) fn is_heard(&self) -> bool {
        self.snapshot.trail.is_on() || !self.snapshot.settings.listeners.is_empty()
    }

    /// Tells the listeners of what the reading found, which the loads from this `Env` then leave out.
    pub(crate) fn tell_warnings(&mut self) {
        if !self.snapshot.settings.listeners.is_empty() {
            self.heard = self.warnings().into();
            self.heard.iter().for_each(|warning| self.snapshot.settings.tell(warning));
        }
    }

    /// Adds what is odd in the sources, except where the load has made a problem of the same line.
    /// Those of the reading go first, and it returns their number.
    fn add_source_warnings(&self, request: &Request<'_>, outcome: &mut Outcome) -> usize {
        let reported: HashSet<_> =
            outcome.problems.iter().map(|problem| (problem.kind(), problem.origin())).collect();
        let is_new = |warning: &crate::Problem| !reported.contains(&(warning.kind(), warning.origin()));
        outcome.warnings.extend(
            self.refused(&request.root)
                .into_iter()
                .chain(unknown::keys(Lookup { store: self, root: &request.root }))
                .filter(is_new),
        );
        let mut all = self.snapshot.warnings.iter().filter(|warning| is_new(warning)).cloned().collect_vec();
        let source_warning_count = all.len();
        all.append(&mut outcome.warnings);
        outcome.warnings = all;
        source_warning_count
    }
}

impl Environment for Env {
    fn load(&self, request: &Request<'_>, body: &mut Body<'_>) -> Outcome {
        self.load_observed(request, None, body)
    }

    fn spelling<'n>(&self, name: &'n str) -> std::borrow::Cow<'n, str> {
        self.spelling_of(name)
    }
}

/// Turns what a load does into events.
struct Auditor<'a> {
    trail: &'a Trail,
    kind: EventKind,
}

impl Observer for Auditor<'_> {
    fn resolved(&mut self, resolution: &Resolution<'_>) {
        self.trail.record(|| {
            let outcome = match resolution.state {
                State::Set | State::Default => audit::Outcome::Ok,
                State::Unset | State::Cleared => audit::Outcome::Skipped,
                State::Missing | State::Invalid => audit::Outcome::Failed,
            };
            let mut event = Event::about(self.kind, outcome, resolution.name).at(resolution.origin.clone());
            event.secret = resolution.secret;
            event
        });
    }

    fn file_read(&mut self, read: &FileRead<'_>) {
        let outcome =
            read.content.map_or_else(|error| audit::Outcome::of(error.kind()), |_| audit::Outcome::Ok);
        let file = read.is_shown.then(|| Origin::new(OriginKind::File, read.path));
        self.trail.record(|| Event::about(EventKind::FileRead, outcome, read.name).at(file));
    }
}
