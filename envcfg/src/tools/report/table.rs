//! The report as text.

use std::fmt;

use super::{Report, source_status};
use crate::common::error::Listing;
use crate::common::text::Escaped;

/// A longer name or origin pushes its own row out, and not the whole column.
const WIDEST_COLUMN: usize = 40;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |cell: Option<&dyn fmt::Display>| cell.map(ToString::to_string).unwrap_or_default();
        let mut lines = vec![["VARIABLE", "STATUS", "ORIGIN", "VALUE"].map(str::to_owned)];
        for row in &self.rows {
            let origin = row.origin.as_ref().map(|origin| origin as _);
            let value = row.value.as_ref().map(|value| value as _);
            lines.push([
                Escaped(&row.name).to_string(),
                row.status().word().to_owned(),
                text(origin),
                text(value),
            ]);
            lines.extend(
                row.file
                    .iter()
                    .map(|file| [String::new(), "from file".to_owned(), file.to_string(), String::new()]),
            );
            let empty = |origin: &crate::Origin| {
                [String::new(), "empty".to_owned(), origin.to_string(), String::new()]
            };
            lines.extend(row.empty.iter().map(empty));
            lines.extend(row.lower.iter().map(|lower| {
                let status = if lower.is_merged { "merged" } else { "shadowed" };
                [String::new(), status.to_owned(), lower.origin.to_string(), lower.value.to_string()]
            }));
        }
        let width = |column: usize| {
            lines
                .iter()
                .map(|line| line[column].chars().count())
                .filter(|&width| width <= WIDEST_COLUMN)
                .max()
                .unwrap_or(0)
        };
        let names = width(0);
        let statuses = width(1);
        let origins = width(2);
        for [name, status, origin, value] in &lines {
            writeln!(
                f,
                "{}",
                format!("{name:names$}  {status:statuses$}  {origin:origins$}  {value}").trim_end()
            )?;
        }
        if !self.sources.is_empty() {
            f.write_str("\nSources, lowest first\n\n")?;
            self.sources
                .iter()
                .try_for_each(|source| writeln!(f, "  {:7}  {}", source_status(source), source.origin))?;
        }
        let unknown = self.only_unknown();
        Listing::of_each(&[
            ("problem", &self.problems),
            ("warning", &self.warnings),
            ("note", &self.notes),
            ("unknown variable", &unknown),
        ])
        .try_for_each(|listing| writeln!(f, "\n{listing}"))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
