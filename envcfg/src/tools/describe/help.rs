//! Help for a terminal.

use super::catalog::{Entry, Section};
use super::wrap::wrap;
use crate::common::list::CollectVec;
use crate::common::text::Escaped;

pub(super) fn render(sections: &[Section]) -> String {
    let rendered = sections.iter().map(|section| {
        let mut out = format!("{}\n", Escaped(&section.title));
        wrap(&mut out, "  ", &section.doc);
        out.extend(section.entries.iter().map(|one| "\n".to_owned() + &entry(one, "  ")));
        out
    });
    rendered.collect_vec().join("\n")
}

pub(super) fn entry(entry: &Entry, indent: &str) -> String {
    let mut out = String::new();
    let body = format!("{indent}    ");
    let name = Escaped(&entry.name);
    let requirement = format!("({})", Escaped(&entry.requirement()));
    if indent.len() + entry.name.len() + requirement.chars().count() < 80 {
        out = format!("{indent}{name} {requirement}\n");
    } else {
        wrap(&mut out, indent, &entry.name);
        wrap(&mut out, &body, &requirement);
    }
    wrap(&mut out, &body, &entry.doc);
    wrap(&mut out, &body, &entry.expected_sentence);
    for (label, text) in entry.notes() {
        wrap(&mut out, &body, &format!("{label}: {}", Escaped(&text)));
    }
    out
}
