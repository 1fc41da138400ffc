//! Making strings. The standard library's ways are generic, and add a kilobyte or two wherever they are used.

use super::find;

pub(crate) fn concat(parts: &[&str]) -> String {
    let mut text = String::new();
    for part in parts {
        text.push_str(part);
    }
    text
}

/// `from` must not be empty.
pub(crate) fn replace(mut text: &str, from: &str, to: &str) -> String {
    let mut replaced = String::new();
    while let Some(at) = find(text.as_bytes(), from.as_bytes()) {
        replaced.push_str(&text[..at]);
        replaced.push_str(to);
        text = &text[at + from.len()..];
    }
    replaced + text
}
