//! Holding a file to the limits while it is parsed, so that no oversized tree is ever built.

use super::node::SyntaxError;
use crate::Limits;
use crate::common::limits::LimitKind;

/// What one file holds so far. Its layer is counted again, together with the other sources.
pub(super) struct Tally<'l> {
    limits: &'l Limits,
    values: usize,
    containers: usize,
}

impl<'l> Tally<'l> {
    pub(super) fn new(limits: &'l Limits) -> Self {
        Self { limits, values: 0, containers: 0 }
    }

    pub(super) fn add_values(&mut self, count: usize, line: usize) -> Result<(), SyntaxError> {
        self.values += count;
        self.check(LimitKind::Variables, self.values, line)
    }

    /// Counts a table or a list. `depth` counts those around it, and itself.
    pub(super) fn add_container(&mut self, depth: usize, line: usize) -> Result<(), SyntaxError> {
        self.containers += 1;
        self.check(LimitKind::Depth, depth, line)?;
        // The top-level table is no entry of the layer.
        self.check(LimitKind::Containers, self.containers - 1, line)
    }

    pub(super) fn check(&self, kind: LimitKind, amount: usize, line: usize) -> Result<(), SyntaxError> {
        self.limits.check(kind, amount).map_err(|limit| SyntaxError::over(limit, line))
    }
}
