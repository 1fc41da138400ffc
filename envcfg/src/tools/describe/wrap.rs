//! Filling paragraphs for a terminal or a comment.

use crate::common::text::Escaped;

const COLUMNS: usize = 80;

/// Appends `text` in lines that start with `lead`. A word longer than a line is left whole.
///
/// Line breaks within a paragraph are spaces, except before the items of a list.
pub(super) fn wrap(out: &mut String, lead: &str, text: &str) {
    let mut line = String::new();
    let mut flush = |line: &mut String| {
        if !line.is_empty() {
            out.extend([lead, line, "\n"]);
            line.clear();
        }
    };
    for source_line in text.lines() {
        if source_line.trim().is_empty() || source_line.starts_with("- ") || source_line.starts_with("* ") {
            flush(&mut line);
        }
        for word in
            source_line.split(' ').filter(|word| !word.is_empty()).map(|word| Escaped(word).to_string())
        {
            if lead.len() + line.chars().count() + 1 + word.chars().count() > COLUMNS {
                flush(&mut line);
            }
            line.extend([if line.is_empty() { "" } else { " " }, &word]);
        }
    }
    flush(&mut line);
}

/// `words` with a capital letter and a full stop.
pub(super) fn sentence(words: &str) -> String {
    let mut letters = words.chars();
    let capital = letters.next().map(|first| first.to_uppercase().to_string());
    format!("{}{}.", capital.unwrap_or_default(), letters.as_str())
}
