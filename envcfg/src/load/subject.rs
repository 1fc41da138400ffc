use std::path::PathBuf;

use crate::schema::{Path, Spelling, Variable};
use crate::value::Place;

/// The variable in hand, and what is known so far of where its text comes from.
pub(super) struct Subject<'a> {
    pub(super) variable: &'a Variable<'a>,
    /// Its full name.
    pub(super) name: &'a str,
    /// The path of the group that holds it.
    pub(super) group: &'a Path<'a>,
    pub(super) secret: bool,
    pub(super) spelling: Spelling<'a>,
    /// `None` for a default.
    pub(super) place: Option<Place>,
    /// The file that held the text.
    pub(super) file: Option<PathBuf>,
    /// How many warnings the load had before it came to this variable.
    pub(super) first_warning: usize,
}

impl Subject<'_> {
    #[cold]
    pub(super) fn name_of(&self, spelling: Spelling<'_>) -> String {
        spelling.name(self.variable, self.group)
    }
}
