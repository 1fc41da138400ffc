//! The report for tools. Users store this, so keys are only ever added.

use super::{Report, Row, source_status};
use crate::Origin;
use crate::common::secret::Shown;
use crate::common::text::Json;
use crate::tools::findings::problems_to_json;

const FORMAT_VERSION: usize = 1;

pub(super) fn render(report: &Report) -> String {
    let sources =
        report.sources.iter().map(|source| source.origin.to_json().with("status", source_status(source)));
    Json::object()
        .with("version", FORMAT_VERSION)
        .with("ok", report.problems.is_empty())
        .with("variables", Json::list(report.rows.iter().map(row)))
        .with("sources", Json::list(sources))
        .with("problems", problems_to_json(&report.problems))
        .with("warnings", problems_to_json(&report.warnings))
        .with("notes", problems_to_json(&report.notes))
        .with("unknown", problems_to_json(&report.unknown))
        .to_document()
}

fn row(row: &Row) -> Json {
    let shadowed = row.lower.iter().map(|lower| {
        Json::object()
            .with("value", lower.value.as_str())
            .with("origin", lower.origin.to_json())
            .with_some("merged", lower.is_merged.then_some(true))
    });
    Json::object()
        .with("name", &row.name)
        .with("status", row.status().word())
        .with("secret", row.secret)
        .with_some("value", row.value.as_ref().map(Shown::as_str))
        .with_some("origin", row.origin.as_ref().map(Origin::to_json))
        .with_some("file", row.file.as_ref().map(Origin::to_json))
        .with_some("empty", row.empty.as_ref().map(Origin::to_json))
        .with("shadowed", Json::list(shadowed))
}
