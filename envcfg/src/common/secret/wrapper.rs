use std::fmt;

use zeroize::Zeroize;

use super::REDACTED;
use super::equality::SecretEq;

/// A value that is wiped when dropped and cannot be printed by accident.
///
/// It does not protect the copies that you make after [`expose`](Self::expose), or the process's
/// own environment block. It has no `Display`, `Deref` or `Serialize`, and `Debug` shows nothing
/// of it. `==` takes the same time wherever two values of one length differ.
///
/// `T` is text, bytes, a number, an array or list of those, or your own `zeroize::Zeroize` type.
///
/// ```
/// let token = envcfg::Secret::new(String::from("hunter2"));
/// assert_eq!(format!("{token:?}"), "[redacted]");
/// assert_eq!(token.expose(), "hunter2");
/// ```
// Boxed, so that moving a `Secret<[u8; 32]>` leaves no copy behind. With a bound here instead of `wipe`,
// a `Secret<Url>` field would give an error for every line that the derive writes about it.
#[derive(Clone)]
pub struct Secret<T> {
    value: Box<T>,
    wipe: fn(&mut T),
}

impl<T: Zeroize> Secret<T> {
    /// Takes charge of `value`.
    pub fn new(value: T) -> Self {
        Self { value: Box::new(value), wipe: T::zeroize }
    }
}

impl<T> Secret<T> {
    /// Reads the secret. This is the one call to search for in a review.
    pub fn expose(&self) -> &T {
        &self.value
    }
}

impl<T> Drop for Secret<T> {
    fn drop(&mut self) {
        (self.wipe)(&mut self.value);
    }
}

impl<T: Zeroize + Default> Default for Secret<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> fmt::Debug for Secret<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(REDACTED)
    }
}

impl<T: Zeroize> From<T> for Secret<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl From<&str> for Secret<String> {
    fn from(text: &str) -> Self {
        Self::new(text.to_owned())
    }
}

impl<T: Zeroize + SecretEq> PartialEq for Secret<T> {
    fn eq(&self, other: &Self) -> bool {
        self.expose().secret_eq(other.expose()).into()
    }
}

impl<T: Zeroize + SecretEq + Eq> Eq for Secret<T> {}

#[cfg(feature = "serde")]
impl<'de, T: Zeroize + serde_core::Deserialize<'de>> serde_core::Deserialize<'de> for Secret<T> {
    fn deserialize<D: serde_core::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // The inner error would quote the value: `invalid type: string "hunter2"`.
        T::deserialize(deserializer).map(Self::new).map_err(|error| {
            let invalid = || format!("a secret is not a valid {}", std::any::type_name::<T>());
            serde_core::de::Error::custom(
                serde_reason(&error).filter(|reason| reason.starts_with("missing")).unwrap_or_else(invalid),
            )
        })
    }
}

/// The part of one of serde's own messages that quotes no value, if `error` is such a message.
///
/// `invalid type: string "hunter2", expected u8` gives `invalid type: string, expected u8`.
#[cfg(feature = "serde")]
pub(crate) fn serde_reason(error: &dyn fmt::Display) -> Option<String> {
    let message = super::Buffer::display(error);
    let message = message.as_str();
    let start = |starts: &[&'static str]| starts.iter().copied().find(|start| message.starts_with(start));
    if let Some(start) = start(&["missing field `", "duplicate field `", "unknown field `"]) {
        let (name, _) = message[start.len()..].split_once('`')?;
        return Some(format!("{start}{}`", super::shown_name(name)));
    }
    if message.starts_with("data did not match any variant of untagged enum") {
        return Some(message.to_owned());
    }
    // What is expected comes last, and from the type.
    let (found, expected) = message.rsplit_once(", expected ")?;
    let start = start(&["invalid type", "invalid value", "invalid length", "unknown variant"])?;
    let kinds = ["null", "map", "sequence", "string", "integer", "boolean", "floating point"];
    let found = found[start.len()..]
        .strip_prefix(": ")
        .and_then(|found| kinds.into_iter().find(|kind| found.starts_with(kind)));
    Some(format!("{start}{}, expected {expected}", found.map(|kind| format!(": {kind}")).unwrap_or_default()))
}
