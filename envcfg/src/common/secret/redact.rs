//! The rules that envcfg applies to its own output, for use in your logs.
//!
//! ```
//! use envcfg::redact;
//!
//! assert!(redact::is_sensitive("DB_PASSWORD"));
//! assert_eq!(redact::value("API_KEY", "hunter2"), "[redacted]");
//! assert_eq!(redact::passwords("postgres://app:hunter2@db/main"), "postgres://app:[redacted]@db/main");
//! assert_eq!(redact::one_line("a\nb\u{1b}[2J"), r"a\nb\u{1b}[2J");
//! ```

use super::{REDACTED, Wording, mask_passwords};
use crate::common::text::Escaped;

/// Whether the words of `name` say that its text is secret, in any letter case.
///
/// Some count anywhere, such as `PASSWORD`, `PW`, `TOKEN`, `KEY` and `SALT`, and most of those at the end
/// of a joined word too, as in `DBPASS`. Others count only as the last word, such as `AUTH`, `JWT`,
/// `COOKIE`, `SESSION_ID` and `WEBHOOK_URL`. Later releases may know more words.
pub const fn is_sensitive(name: &str) -> bool {
    let wording = Wording::of(name);
    wording.is_sensitive() || wording.is_private
}

/// A variable's value as it may be logged: nothing of it if `name` is [sensitive](is_sensitive),
/// and otherwise [one line](one_line) without [passwords].
pub fn value(name: &str, value: &str) -> String {
    if is_sensitive(name) { REDACTED.to_owned() } else { one_line(&passwords(value)) }
}

/// `text` without the passwords and tokens in it: those of URLs, connection strings and authorization
/// headers, and those that have a well-known form.
pub fn passwords(text: &str) -> String {
    String::from_utf8_lossy(&mask_passwords(text.as_bytes())).into_owned()
}

/// `text` with line breaks, terminal codes and invisible characters written as escapes.
pub fn one_line(text: &str) -> String {
    Escaped(text).to_string()
}
