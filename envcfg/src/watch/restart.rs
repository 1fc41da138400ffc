//! Telling the fields with `needs_restart` from the others, while a load runs.

use std::collections::BTreeMap;

use super::changes::Digests;
use crate::common::secret::Buffer;
use crate::load::{FileRead, Observer, Resolution};
use crate::lookup::env::start::{Found, Start};
use crate::schema::Layers;
use crate::value::{Place, Raw};
use crate::{Problem, ProblemKind};

/// What those fields loaded as, each by its name.
#[derive(Default)]
pub(super) struct Kept(BTreeMap<String, Digests>);

impl Kept {
    /// A note for each variable that differs from what it was at the `start`.
    pub(super) fn waiting_changes(&self, start: &Self) -> Vec<Problem> {
        let mut notes = Vec::new();
        for (field, now) in &self.0 {
            for name in start.0.get(field).map(|then| now.changed_since(then)).unwrap_or_default() {
                let note =
                    Problem::new(ProblemKind::Ignored, "it has changed, and the change waits for a restart");
                notes.push(now.origin_of(&name).into_iter().fold(note.named(&name), Problem::at).into_note());
            }
        }
        notes
    }
}

#[derive(Default)]
pub(super) struct Sorter<'a> {
    /// `None` in the first load.
    start: Option<&'a Start>,
    pub(super) live: Digests,
    pub(super) kept: Kept,
    /// Filled in the first load only.
    pub(super) found: Found,
    /// The fields with `needs_restart` that the load is within, outermost first. One is `None` if it was not
    /// there at the start, and so has nothing to keep.
    within: Vec<Option<String>>,
}

impl<'a> Sorter<'a> {
    pub(super) fn new(start: Option<&'a Start>) -> Self {
        Self { start, ..Self::default() }
    }

    fn digests(&mut self) -> &mut Digests {
        match self.within.first() {
            Some(Some(field)) => self.kept.0.entry(field.clone()).or_default(),
            _ => &mut self.live,
        }
    }

    fn is_finding(&self) -> bool {
        self.start.is_none() && !self.within.is_empty()
    }

    fn keep_texts(&mut self, raw: &Raw<'_>, place: Place) {
        match raw {
            Raw::Text(text) => _ = self.found.texts.insert(place, Buffer::copy_of(text)),
            Raw::List(items) | Raw::Table(items) => {
                items.iter().for_each(|item| self.keep_texts(&item.raw, item.place))
            }
            Raw::Unset | Raw::Literal(_) => {}
        }
    }
}

impl Observer for Sorter<'_> {
    fn needs_restart(&mut self, field: &str, layers: Layers) {
        let was_there = self.start.is_none_or(|start| start.has(field));
        // The group around it may come or go while no other variable changes.
        let name = field.rsplit_once('#').map_or(field, |(name, _)| name);
        self.digests().member(name, "");
        if self.start.is_none() {
            self.found.fields.insert(field.to_owned(), layers);
        }
        self.within.push(was_there.then(|| field.to_owned()));
        self.digests();
    }

    fn end_of_needs_restart(&mut self) {
        self.within.pop();
    }

    fn resolved(&mut self, resolution: &Resolution<'_>) {
        self.digests().resolved(resolution);
        if let (true, Some(place), None) = (self.is_finding(), resolution.place, resolution.file) {
            self.keep_texts(resolution.raw, place);
        }
    }

    fn file_read(&mut self, read: &FileRead<'_>) {
        if let (true, Ok(content)) = (self.is_finding(), read.content) {
            self.found.files.insert(read.path.to_owned(), content.clone());
        }
    }

    fn member(&mut self, prefix: &str, key: &str) {
        self.digests().member(prefix, key);
    }

    fn default_replaced(&mut self, name: &str) {
        self.digests().default_replaced(name);
    }
}
