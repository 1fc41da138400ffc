//! The workload.

pub mod loaders;

/// A comma list for the loaders that have none.
pub struct List(Vec<String>);

impl std::str::FromStr for List {
    type Err = std::convert::Infallible;

    #[inline]
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self(text.split(',').map(str::to_owned).collect()))
    }
}

impl std::fmt::Debug for List {
    #[inline]
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
