//! Collecting and sorting with little code to compile.
//!
//! The standard library's ways are tuned for speed, and are compiled anew for each iterator and each
//! comparison. In the code that every program builds, that was nearly a fifth of all code generation.

use std::cmp::Ordering;

pub(crate) trait CollectVec: Iterator + Sized {
    /// `collect::<Vec<_>>()`, which does not size the list first.
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        for item in self {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> CollectVec for I {}

/// The positions `0..len` in the order that `compare` gives them. Equal ones keep their order.
pub(crate) fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions = (0..len).collect_vec();
    positions.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    positions
}

/// A stable sort.
pub(crate) fn sort_by<T>(items: &mut [T], compare: fn(&T, &T) -> Ordering) {
    let mut sources = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    // Follows each cycle once. A position that names itself is done.
    for start in 0..items.len() {
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start {
                break;
            }
            items.swap(at, source);
            at = source;
        }
    }
}

/// Keeps the first of the items that are equal.
pub(crate) fn without_repeats<T: PartialEq>(items: Vec<T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorts_as_the_standard_library_does() {
        // Every list of up to six of four keys, with each item's first position beside it.
        for (len, keys) in (0..=6).flat_map(|len| (0..1 << (2 * len)).map(move |keys| (len, keys))) {
            let mut ours = (0..len).map(|at| (keys >> (2 * at) & 3, at)).collect_vec();
            let mut theirs = ours.clone();
            sort_by(&mut ours, |a, b| a.0.cmp(&b.0));
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
