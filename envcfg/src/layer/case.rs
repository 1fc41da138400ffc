//! A layer of variables whose names match in any letter case.

use super::{EntryKind, Index, Layer};
use crate::list::CollectVec;
use crate::schema::Blank;
use crate::{Problem, ProblemKind};

impl Layer {
    /// Each entry keeps its position. The last spelling of a name takes over the value of the others, or
    /// becomes a fault if they disagree.
    pub(crate) fn ignoring_case(&self) -> Self {
        let mut folded =
            Self { ignores_case: true, entries: Vec::new(), index: Index::default(), ..self.clone() };
        for index in self.range() {
            folded.push(*self.entry(index));
        }
        for last in self.range().filter(|&index| folded.is_current(index)).collect_vec() {
            let spellings = std::iter::successors(Some(last), |&index| folded.entry(index).earlier);
            let mut set =
                spellings.filter(|&index| self.is_current(index) && self.is_set(index, Blank::Empty));
            let Some(first) = set.next() else { continue };
            let value = |index: u32| (self.entry(index).kind, self.bytes(self.entry(index).value));
            let fault = match set.find(|&other| value(other) != value(first)) {
                Some(other) => {
                    let message = format!(
                        "{} and {} are both set, and differ; remove one",
                        self.name(other),
                        self.name(first)
                    );
                    Some(Problem::new(ProblemKind::Conflict, message).into())
                }
                None if first == last => continue,
                None => self.fault(first).cloned(),
            };
            let entry = &mut folded.entries[last as usize];
            *entry = super::Entry { earlier: entry.earlier, ..*self.entry(first) };
            if let Some(fault) = fault {
                entry.kind = EntryKind::Fault;
                folded
                    .faults
                    .insert(folded.faults.partition_point(|(index, _)| *index < last), (last, fault));
            }
            let inherited = self.referents(first).map(|place| (last, place));
            let at = folded.references.partition_point(|(index, _)| *index < last);
            folded.references.splice(at..at, inherited);
        }
        folded
    }
}
