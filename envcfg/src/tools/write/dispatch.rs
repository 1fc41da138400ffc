//! Choosing how to write a `nested` field by its type, as `load::nesting` chooses how to load it.

use super::writer::{WriteNest, Writer};
use crate::value::dispatch::Chain;
use crate::value::spell::dispatch::{AsNested, Spellers};

/// For a `nested` field: groups, or else a map of values.
pub fn probe_writer<T>() -> Groups<T> {
    Groups(Chain::new())
}

pub struct Groups<T>(Spellers<T, AsNested>);

impl<T> std::ops::Deref for Groups<T> {
    type Target = Spellers<T, AsNested>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

pub trait PickWriter<T> {
    fn pick_speller(&self) -> fn(&T, &mut Writer<'_>);
}

impl<T: WriteNest> PickWriter<T> for Groups<T> {
    fn pick_speller(&self) -> fn(&T, &mut Writer<'_>) {
        T::write
    }
}
