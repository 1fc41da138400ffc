//! Filling a layer within the limits, and noting what is wrong on the way.

use std::fmt::Display;

use super::{Entry, EntryKind, Layer, NameFilter, References, Span, Translators};
use crate::common::error::Fault;
use crate::common::file::Files;
use crate::common::limits::{Limit, LimitKind, MOST_PER_FILE};
use crate::{Limits, Problem, ProblemKind};

/// What all sources of one read have used so far.
#[derive(Default)]
pub(crate) struct Budget {
    variables: usize,
    containers: usize,
    expanded: usize,
}

/// All that a source may consult while it is read.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) limits: &'a Limits,
    pub(crate) files: &'a Files,
    pub(crate) filter: &'a NameFilter,
    pub(crate) translators: &'a Translators,
    pub(crate) references: References,
    /// Every layer, lowest first. Files above this one are not read yet, and so are empty.
    pub(crate) layers: &'a [Layer],
    /// The position of the layer being built.
    pub(crate) position: u32,
}

pub(crate) struct Builder<'a> {
    pub(crate) layer: Layer,
    pub(crate) context: Context<'a>,
    budget: &'a mut Budget,
    pub(crate) errors: Vec<Problem>,
    pub(crate) warnings: Vec<Problem>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(layer: Layer, context: Context<'a>, budget: &'a mut Budget) -> Self {
        Self { layer, context, budget, errors: Vec::new(), warnings: Vec::new() }
    }

    /// Records a file error. Reading goes on, to list every bad line.
    #[cold]
    pub(crate) fn error(&mut self, line: u32, problem: Problem) -> Result<(), Problem> {
        if self.errors.len() == MOST_PER_FILE {
            return Err(self.locate(
                line,
                Problem::new(ProblemKind::Syntax, "too many errors; the rest of the file was not read"),
            ));
        }
        self.errors.push(problem.at(self.layer.origin.at(line)));
        Ok(())
    }

    #[cold]
    pub(crate) fn syntax_error(&mut self, line: u32, reason: impl Display) -> Result<(), Problem> {
        self.error(line, Problem::new(ProblemKind::Syntax, reason))
    }

    /// Gives a problem its place in this source. One that is returned as an error ends the reading.
    #[cold]
    pub(crate) fn locate(&self, line: u32, problem: impl Into<Problem>) -> Problem {
        problem.into().at(self.layer.origin.at(line))
    }

    #[cold]
    pub(crate) fn warn(&mut self, line: u32, warning: impl FnOnce(&Layer) -> Problem) {
        let warning = match self.warnings.len() {
            ..MOST_PER_FILE => warning(&self.layer),
            MOST_PER_FILE => Problem::new(ProblemKind::Ignored, "too many warnings; the rest are not listed"),
            _ => return,
        };
        self.warnings.push(warning.at(self.layer.origin.at(line)));
    }

    #[inline]
    pub(crate) fn check(&mut self, kind: LimitKind, amount: usize, line: u32) -> Result<(), Problem> {
        self.context.limits.check(kind, amount).map_err(|limit: Limit| self.locate(line, limit))
    }

    /// Counts text that references, aliases or the joining of keys produce.
    #[inline]
    pub(crate) fn count_expanded(&mut self, bytes: usize, line: u32) -> Result<(), Problem> {
        self.budget.expanded += bytes;
        self.check(LimitKind::ExpandedSize, self.budget.expanded, line)
    }

    #[inline]
    pub(crate) fn store_expanded(&mut self, bytes: &[u8], line: u32) -> Result<Span, Problem> {
        self.count_expanded(bytes.len(), line)?;
        Ok(self.layer.store(bytes))
    }

    /// Adds an entry that counts as a variable.
    #[inline(always)]
    pub(crate) fn push(&mut self, entry: Entry) -> Result<u32, Problem> {
        self.budget.variables += 1;
        self.check(LimitKind::Variables, self.budget.variables, entry.line)?;
        if let Err(limit) = self.context.limits.check(LimitKind::ValueSize, entry.value.len()) {
            let index = self.layer.push(entry);
            return Err(self.locate(entry.line, Problem::from(limit).named(&self.layer.shown_name(index))));
        }
        Ok(self.layer.push(entry))
    }

    /// Adds a list or a table that is not empty.
    pub(crate) fn push_container(&mut self, entry: Entry) -> Result<u32, Problem> {
        self.budget.containers += 1;
        self.check(LimitKind::Containers, self.budget.containers, entry.line)?;
        Ok(self.layer.push(entry))
    }

    /// Adds a variable whose value cannot be used.
    #[cold]
    pub(crate) fn push_fault(&mut self, entry: Entry, fault: Fault) -> Result<u32, Problem> {
        let index = self.push(Entry { kind: EntryKind::Fault, value: Span::default(), ..entry })?;
        self.layer.faults.push((index, fault));
        Ok(index)
    }

    /// Adds a variable of a source that has no lines.
    pub(crate) fn push_pair(&mut self, name: &str, value: &[u8], secret: bool) -> Result<(), Problem> {
        let name_span = self.layer.store(name.as_bytes());
        let entry = Entry { secret, ..Entry::new(name_span, EntryKind::Text, Span::default(), 0) };
        match self.context.limits.check(LimitKind::ValueSize, value.len()) {
            // The environment holds other programs' variables too.
            Err(limit) if self.layer.kind == super::LayerKind::Process => {
                self.push_fault(entry, Problem::from(limit).into())?
            }
            Err(limit) => return Err(self.locate(0, Problem::from(limit).named(name))),
            Ok(()) if u32::try_from(self.layer.size() + value.len()).is_err() => {
                return Err(
                    self.locate(0, Problem::new(ProblemKind::Limit, "one source holds more than 4 GiB"))
                );
            }
            Ok(()) => {
                let value = self.layer.store(value);
                self.push(Entry { value, ..entry })?
            }
        };
        Ok(())
    }
}
