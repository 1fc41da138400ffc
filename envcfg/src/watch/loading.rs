//! One load of a live configuration.

use std::sync::Arc;

use super::changes::Digests;
use super::restart::{Kept, Sorter};
use crate::common::audit::EventKind;
use crate::load::{self, Audience};
use crate::lookup::env::start::Start;
use crate::{Error, FromEnv, Loader, Problem};

pub(super) struct Loaded<T> {
    pub(super) config: T,
    /// Of the fields that follow their sources.
    pub(super) digests: Digests,
    /// The warnings and notes.
    pub(super) doubts: Vec<Problem>,
}

/// What the fields with `needs_restart` started with.
pub(super) struct Started {
    sources: Arc<Start>,
    digests: Kept,
}

pub(super) fn first<T: FromEnv>(loader: &Loader) -> Result<(Loaded<T>, Option<Started>), Error> {
    let read = loader.read_for::<T>()?;
    let request = read.request(T::__GROUP);
    let env = read.prepared(&request.root);
    let mut sorter = Sorter::new(None);
    let (config, doubts) = observed(&env, &mut sorter)?;
    let Sorter { live, kept, found, .. } = sorter;
    let has_any =
        T::__GROUP.any_group(&mut |group| group.any_field(&mut |field| field.options().needs_restart));
    let started =
        has_any.then(|| Started { sources: Arc::new(Start::new(&env, &request.root, found)), digests: kept });
    Ok((Loaded { config, digests: live, doubts }, started))
}

/// The sources must load as they are, or the next start would fail. If a field with `needs_restart` has
/// changed, they must also load with what that started with.
pub(super) fn again<T: FromEnv>(loader: &Loader, started: Option<&Started>) -> Result<Loaded<T>, Error> {
    let read = loader.read_for::<T>()?;
    let request = read.request(T::__GROUP);
    let mut env = read.prepared(&request.root);
    let mut sorter = Sorter::new(started.map(|started| &*started.sources));
    let (mut config, mut doubts) = observed(&env, &mut sorter)?;
    let waiting = started.map(|started| sorter.kept.waiting_changes(&started.digests)).unwrap_or_default();
    if !waiting.is_empty() {
        env.to_mut().start = started.map(|started| Arc::clone(&started.sources));
        let mut kept = None;
        config = load::run(&*env, &request.root, Audience::NONE, &mut |scope| kept = T::__load(scope))
            .finish(kept)?;
        env.snapshot.trail.record_all(EventKind::Note, &waiting);
        waiting.iter().for_each(|note| loader.settings.tell(note));
        doubts.extend(waiting);
    }
    Ok(Loaded { config, digests: sorter.live, doubts })
}

fn observed<T: FromEnv>(env: &crate::Env, sorter: &mut Sorter<'_>) -> Result<(T, Vec<Problem>), Error> {
    let mut config = None;
    let mut outcome =
        env.load_prepared(&env.request(T::__GROUP), Some(sorter), &mut |scope| config = T::__load(scope));
    let doubts = outcome.warnings.drain(..).chain(outcome.notes.drain(..)).collect();
    Ok((outcome.finish(config)?, doubts))
}
