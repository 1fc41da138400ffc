/// Why text is not a value. It holds none of the text, so it is safe to show for a secret.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    /// Nothing to add to what was expected.
    Malformed,
    /// A reason in words that were fixed at compile time.
    Because(&'static str),
}

impl Flaw {
    pub(crate) const OUT_OF_RANGE: Self = Self::Because("the value is out of range");
    pub(crate) const NOT_UTF8: Self = Self::Because("the value is not valid UTF-8");

    pub(crate) const fn reason(self) -> Option<&'static str> {
        match self {
            Self::Malformed => None,
            Self::Because(reason) => Some(reason),
        }
    }
}
