/// Why text is not a value. It holds none of the text, so it is safe to show for a secret.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// Nothing to add to what was expected.
    Malformed,
    /// A reason in words that were fixed at compile time.
    Stated(&'static str),
}

impl Reason {
    pub(crate) const OUT_OF_RANGE: Self = Self::Stated("the value is out of range");
    pub(crate) const NOT_UTF8: Self = Self::Stated("the value is not valid UTF-8");

    pub(crate) const fn words(self) -> Option<&'static str> {
        match self {
            Self::Malformed => None,
            Self::Stated(words) => Some(words),
        }
    }
}
