//! The report for tools. Users store this, so keys are only ever added.

use super::{Report, Row, source_status};
use crate::common::secret::Shown;
use crate::common::text::Json;
use crate::{Origin, Problem};

const FORMAT_VERSION: usize = 1;

pub(super) fn render(report: &Report) -> String {
    let sources =
        report.sources.iter().map(|source| source.origin.to_json().with("status", source_status(source)));
    Json::object()
        .with("version", FORMAT_VERSION)
        .with("ok", report.problems.is_empty())
        .with("variables", Json::list(report.rows.iter().map(row)))
        .with("sources", Json::list(sources))
        .with("problems", problems(&report.problems))
        .with("warnings", problems(&report.warnings))
        .with("notes", problems(&report.notes))
        .with("unknown", problems(&report.unknown))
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

fn problems(problems: &[Problem]) -> Json {
    Json::list(problems.iter().map(|problem| {
        Json::object()
            .with("kind", problem.kind().word())
            .with_some("name", problem.name())
            .with_some("origin", problem.origin().map(Origin::to_json))
            .with("message", problem.message())
            .with("hints", Json::list(problem.hints()))
    }))
}
