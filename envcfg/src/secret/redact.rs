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

use super::{REDACTED, mask_passwords, names};
use crate::text::Escaped;

/// Whether a whole word of `name` says that its value is secret, in any letter case.
///
/// The words are `PASSWORD(S)`, `PASSWD`, `PASS`, `PASSPHRASE`, `PGPASSWORD`, `SECRET(S)`, `TOKEN(S)`,
/// `KEY(S)`, `APIKEY`, `CREDENTIAL(S)`, `CREDS`, `PRIVATE`, `DSN`, `AUTHORIZATION`, and `PWD` after
/// another word.
pub const fn is_sensitive(name: &str) -> bool {
    names::is_sensitive(name.as_bytes())
}

/// A variable's value as it may be logged: nothing of it if `name` is [sensitive](is_sensitive),
/// and otherwise [one line](one_line) without [passwords].
pub fn value(name: &str, value: &str) -> String {
    if is_sensitive(name) { REDACTED.to_owned() } else { one_line(&passwords(value)) }
}

/// `text` without the passwords of the URLs and connection strings in it.
pub fn passwords(text: &str) -> String {
    String::from_utf8_lossy(&mask_passwords(text.as_bytes())).into_owned()
}

/// `text` with line breaks, terminal codes and invisible characters written as escapes.
pub fn one_line(text: &str) -> String {
    Escaped(text).to_string()
}
