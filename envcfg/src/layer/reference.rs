//! What `$NAME` in a file stands for.

use super::{Builder, EntryKind, Layer};
use crate::common::error::Fault;
use crate::common::file::as_text;
use crate::common::secret::Bytes;
use crate::schema::Blank;
use crate::value::Place;
use crate::{Problem, ProblemKind};

/// Which files take `$` for the start of a reference.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum References {
    /// `.env` files, and INI's `$NAME||default`.
    #[default]
    ByFormat,
    Everywhere,
    Nowhere,
}

pub(crate) enum Referent {
    Set(Place),
    /// Defined, but empty everywhere.
    Empty,
    Undefined,
}

impl Builder<'_> {
    fn layer_at(&self, position: u32) -> &Layer {
        if position == self.context.position { &self.layer } else { &self.context.layers[position as usize] }
    }

    /// Looks in the in-memory sources above this file, then its earlier lines, then the lower sources.
    #[inline]
    pub(crate) fn look_up(&self, name: &[u8]) -> Referent {
        let mut referent = Referent::Undefined;
        for position in (0..self.context.layers.len() as u32).rev() {
            let layer = self.layer_at(position);
            // A structured file's own keys are not variables yet, whatever they flatten to.
            let is_own_tree = position == self.context.position && layer.kind.is_tree();
            let filter = self.context.filter;
            let is_file = layer.is_file();
            let is_permitted = |&entry: &u32| {
                filter.is_open() || !is_file || filter.permits(&layer.name(entry), &layer.name(entry))
            };
            match layer.get(name).filter(|_| !is_own_tree).filter(is_permitted) {
                Some(entry) if layer.is_set(entry, Blank::Empty) => {
                    return Referent::Set(Place { layer: position, entry });
                }
                Some(entry)
                    if !matches!(
                        layer.entry(entry).kind,
                        EntryKind::Null | EntryKind::Omitted | EntryKind::Unset
                    ) =>
                {
                    referent = Referent::Empty
                }
                _ => {}
            }
        }
        referent
    }

    /// The text to substitute, translated if it asks to be.
    #[inline]
    pub(crate) fn text_at(&self, place: Place) -> Result<Bytes<'_>, Fault> {
        let layer = self.layer_at(place.layer);
        let entry = layer.entry(place.entry);
        let unusable = |reason: &str, cause: Option<&Fault>| {
            let name = layer.name(place.entry);
            let origin = layer.origin(place.entry);
            let is_unchecked = cause.is_some_and(|cause| cause.problem.kind() == ProblemKind::Unchecked);
            let (kind, reason) = if is_unchecked {
                (ProblemKind::Unchecked, "which is not checked")
            } else {
                (ProblemKind::Invalid, reason)
            };
            Fault::from(Problem::new(kind, format_args!("it refers to {name} ({origin}), {reason}")))
        };
        let text = layer.bytes(entry.value);
        match entry.kind {
            EntryKind::FileContent => Ok(as_text(Bytes::Borrowed(text))),
            EntryKind::Fault => Err(unusable("whose own value has a fault", layer.fault(place.entry))),
            EntryKind::List { .. } | EntryKind::Table { .. } => {
                Err(unusable("which is a list or a table", None))
            }
            _ if entry.is_final => Ok(Bytes::Borrowed(text)),
            _ => match self.context.translators.apply(text, self.context.limits) {
                None => Ok(Bytes::Borrowed(text)),
                Some(Ok(translated)) => Ok(Bytes::Owned(translated)),
                Some(Err(fault)) => Err(unusable("whose translator failed", Some(&fault))),
            },
        }
    }

    /// Notes that the next entry is built from the value at `place`.
    #[inline]
    pub(crate) fn note_reference(&mut self, place: Place) {
        let reference = (self.layer.entries.len() as u32, place);
        if self.layer.references.last() != Some(&reference) {
            self.layer.references.push(reference);
        }
    }
}
