//! Notes: what loads, but may not do what its author meant.
//!
//! They come from watching a load, so one that nobody listens to pays nothing for them. None quotes a value.

mod blanks;
mod entries;
mod foreign;
mod names;
mod placeholders;
mod sources;
mod syntax;
mod values;

use std::collections::HashMap;
use std::ops::ControlFlow;

use crate::common::limits::MOST_PER_FILE;
use crate::common::list::{CollectVec, without_repeats};
use crate::load::{Observer, Resolution, State};
use crate::lookup::{Absence, Lookup, Wanted};
use crate::schema::{Field, Path, Purpose, Root};
use crate::value::Place;
use crate::{Env, Problem, ProblemKind};

pub(crate) struct Noter<'a> {
    env: &'a Env,
    lookup: Lookup<'a>,
    /// Each variable that was read, with the layer that gave its value.
    read: HashMap<String, Option<u32>>,
    /// Variables of variants that were not picked, each with its place and its tag.
    passed_over: Vec<(String, Place, String)>,
    notes: Vec<Problem>,
}

impl<'a> Noter<'a> {
    pub(crate) fn new(env: &'a Env, root: &'a Root<'a>) -> Self {
        let lookup = Lookup { store: env, root };
        Self { env, lookup, read: HashMap::new(), passed_over: Vec::new(), notes: Vec::new() }
    }

    /// All notes, except those that one of the `problems` says already.
    pub(crate) fn finish(mut self, problems: &[Problem]) -> Vec<Problem> {
        if self.lookup.root.purpose == Purpose::Load {
            self.note_variants();
            self.note_names(problems);
            self.notes.extend(sources::notes(self.env, self.lookup.root));
        }
        // A loader may have one source twice, and a file may be several layers.
        without_repeats(self.notes.into_iter().take(MOST_PER_FILE).map(Problem::into_note).collect_vec())
    }

    fn add(&mut self, name: &str, place: Place, note: Problem) {
        self.notes.push(note.named(name).at(self.lookup.store.origin(place)));
    }

    /// A secret that a deployment failed to fill in would otherwise give way to the one for development, unseen.
    fn note_empty_secret(&mut self, resolution: &Resolution<'_>, winner: Place) {
        let Resolution { variable, group, name, .. } = *resolution;
        let above = group.reborrow().within(group.layers.from(winner.layer + 1));
        let found = self.lookup.find(&above.spelled(variable.options, variable.name), Wanted::of(variable));
        if let Some(empty) = found.filter(|found| !found.is_set() && found.absence == Absence::Empty) {
            let message =
                format!("it is empty, so the secret from {} is used", self.lookup.store.origin(winner));
            self.add(
                name,
                empty.place,
                Problem::new(ProblemKind::Ignored, message).hinting("fill it in, or remove it"),
            );
        }
    }

    /// A file may describe several variants for a higher source to pick from. In the tag's own source or
    /// above it, the variable is a slip.
    fn note_variants(&mut self) {
        for (name, place, tag) in std::mem::take(&mut self.passed_over) {
            let is_tag_higher = self.read.get(&tag).is_none_or(|layer| *layer > Some(place.layer));
            if !is_tag_higher && self.read.insert(name.clone(), Some(place.layer)).is_none() {
                let is_beside_tag = self.read.get(&tag) == Some(&Some(place.layer));
                let hint = if is_beside_tag {
                    format!("change {tag}, or remove it")
                } else {
                    format!("set {tag} too")
                };
                let message = format!("it has no effect, as {tag} picks another variant");
                self.add(&name, place, Problem::new(ProblemKind::Ignored, message).hinting(hint));
            }
        }
    }
}

impl Observer for Noter<'_> {
    fn resolved(&mut self, resolution: &Resolution<'_>) {
        // A missing tag has its own problem, and so counts as set above all.
        let layer = if resolution.state == State::Missing {
            Some(u32::MAX)
        } else {
            resolution.place.map(|place| place.layer)
        };
        self.read.insert(resolution.name.to_owned(), layer);
        if matches!(resolution.state, State::Set | State::Default | State::Unset) {
            self.note_value(resolution);
        }
        if let (State::Set, true, Some(place)) = (resolution.state, resolution.secret, resolution.place) {
            self.note_empty_secret(resolution, place);
        }
    }

    fn inactive(&mut self, fields: &[Field<'_>], group: &Path<'_>, tag: Option<&str>) {
        let Some(tag) = tag else { return };
        let _: ControlFlow<()> = Field::walk(fields, group, &mut |field, group| {
            if let Field::Value(variable) = field {
                let path = group.field(field);
                let found = self.lookup.find(&path, Wanted::of(variable)).filter(|found| found.is_set());
                self.passed_over
                    .extend(found.map(|found| (path.name().to_owned(), found.place, tag.to_owned())));
            }
            ControlFlow::Continue(())
        });
    }
}
