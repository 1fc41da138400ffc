//! Collecting and sorting with little code to compile.
//!
//! The standard library's ways are tuned for speed, and are compiled anew for each iterator and each
//! comparison. In the code that every program builds, that was a fifth of all code generation.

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
