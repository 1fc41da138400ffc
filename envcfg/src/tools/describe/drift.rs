//! Comparing a checked-in document with the schema.

use std::path::Path;
use std::sync::Arc;

use super::Schema;
use crate::common::list::CollectVec;
use crate::layer::format::decode::decode;
use crate::redact;

/// The difference, if there is one.
pub(super) fn compare(schema: &Schema, path: &Path) -> Result<(), String> {
    let is_markdown = path.extension().is_some_and(|extension| {
        extension.eq_ignore_ascii_case("md") || extension.eq_ignore_ascii_case("markdown")
    });
    let (wanted, method) =
        if is_markdown { (schema.to_markdown(), "to_markdown") } else { (schema.to_dotenv(), "to_dotenv") };
    let unreadable = |error: &dyn std::fmt::Display| format!("cannot read {}: {error}", path.display());
    let decoded = decode(Arc::new(std::fs::read(path).map_err(|error| unreadable(&error))?.into()))
        .map_err(|error| unreadable(&error))?;
    let wanted = wanted.trim_end().lines().map(str::trim_end).collect_vec();
    let mut found = decoded.text.as_str().trim_end().lines().map(str::trim_end).collect_vec();
    if is_markdown {
        // The tables are the part of the page from the first line of ours, and its last table's last row.
        let is_ours = |line: &&str| !line.is_empty() && wanted.contains(line);
        let start = found
            .iter()
            .position(|line| Some(line) == wanted.first())
            .or_else(|| found.iter().position(is_ours))
            .unwrap_or(found.len());
        let last = found
            .iter()
            .rposition(|line| is_ours(line) && line.starts_with("| `"))
            .map_or(start, |last| last.max(start));
        let end = last + found[last..].iter().take_while(|line| line.starts_with('|')).count();
        found = found[start..end].to_vec();
    }
    let of_loader = found.iter().position(|line| line.strip_prefix("## ") == Some(super::LOADER_TITLE));
    found.truncate(of_loader.map_or(found.len(), |title| title.saturating_sub(1)));
    if found == wanted {
        return Ok(());
    }
    Err(format!(
        "{} has drifted from the schema (- file, + schema); write it again with `{method}`\n{}",
        path.display(),
        difference(&found, &wanted)
    ))
}

/// The lines outside a longest common subsequence.
fn difference(old: &[&str], new: &[&str]) -> String {
    let mut common = vec![vec![0_u32; new.len() + 1]; old.len() + 1];
    for i in (0..old.len()).rev() {
        for j in (0..new.len()).rev() {
            common[i][j] = if old[i] == new[j] {
                common[i + 1][j + 1] + 1
            } else {
                common[i + 1][j].max(common[i][j + 1])
            };
        }
    }
    let mut i = 0;
    let mut j = 0;
    let mut out = String::new();
    while i < old.len() || j < new.len() {
        if i < old.len() && old.get(i) == new.get(j) {
            (i, j) = (i + 1, j + 1);
        } else if j == new.len() || (i < old.len() && common[i + 1][j] >= common[i][j + 1]) {
            out += &format!("- {}\n", without_value(old[i]));
            i += 1;
        } else {
            out += &format!("+ {}\n", new[j]);
            j += 1;
        }
    }
    out
}

/// Someone may have filled the template in, and a test's output ends up in CI logs.
fn without_value(line: &str) -> String {
    match line.split_once('=') {
        Some((name, value)) if !value.is_empty() && !line.starts_with(['#', '|']) => {
            format!("{}={}", redact::one_line(name), crate::common::secret::REDACTED)
        }
        _ => redact::one_line(&redact::passwords(line)),
    }
}
