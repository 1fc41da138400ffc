//! Tables for a README.

use std::fmt::Write;

use super::catalog::{DefaultValue, Section};
use crate::common::list::CollectVec;
use crate::common::text::Escaped;

pub(super) fn render(sections: &[Section]) -> String {
    let rendered = sections.iter().map(|section| {
        let mut out = format!("### {}\n\n", text(&section.title));
        if !section.doc.is_empty() {
            let _ = writeln!(out, "{}\n", text(&section.doc));
        }
        out.push_str("| Variable | Type | Required or default | Description |\n|---|---|---|---|\n");
        for entry in &section.entries {
            let requirement = match (&entry.default, entry.requirement()) {
                (DefaultValue::Text(value), words) if !value.is_empty() => {
                    format!(
                        "default: {}{}",
                        code(value),
                        text(words.get("default: ".len() + value.len()..).unwrap_or_default())
                    )
                }
                (_, words) => text(&words),
            };
            let notes = entry.notes().into_iter().map(|(label, note)| {
                format!("{label}: {}", if label == "Example" { code(&note) } else { text(&note) })
            });
            let description =
                Some(text(&entry.doc)).filter(|doc| !doc.is_empty()).into_iter().chain(notes).collect_vec();
            let _ = writeln!(
                out,
                "| {} | {} | {requirement} | {} |",
                code(&entry.name),
                text(&entry.expected),
                description.join("<br>")
            );
        }
        out
    });
    rendered.collect_vec().join("\n")
}

/// Words on one line, with nothing that Markdown or HTML would act on.
fn text(words: &str) -> String {
    let paragraphs = words.split("\n\n").map(|paragraph| {
        let plain = Escaped(&paragraph.replace('\n', " ")).to_string().chars().collect_vec();
        let mut escaped = String::new();
        for (at, &c) in plain.iter().enumerate() {
            let is_within_word = at > 0
                && plain[at - 1].is_alphanumeric()
                && plain.get(at + 1).is_some_and(|next| next.is_alphanumeric());
            let starts_block = matches!(c, '#' | '-' | '+' | '=') && at == 0
                || matches!(c, '.' | ')') && at > 0 && plain[..at].iter().all(char::is_ascii_digit);
            match c {
                '<' => escaped.push_str("&lt;"),
                '>' => escaped.push_str("&gt;"),
                '&' => escaped.push_str("&amp;"),
                '_' if is_within_word => escaped.push(c),
                '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => escaped.extend(['\\', c]),
                _ if starts_block => escaped.extend(['\\', c]),
                _ => escaped.push(c),
            }
        }
        escaped
    });
    paragraphs.collect_vec().join("<br>")
}

/// A code span. Backslashes do not escape within one, so awkward text goes in an HTML element instead.
pub(super) fn code(value: &str) -> String {
    let plain = Escaped(value).to_string();
    if plain.contains(['`', '|']) || plain.trim() != plain || plain.is_empty() {
        format!("<code>{}</code>", text(&plain))
    } else {
        format!("`{plain}`")
    }
}
