//! What `env check` found, and its forms for tools.

use crate::common::list::CollectVec;
use crate::common::text::Json;
use crate::{Error, Problem, Report};

const FORMAT_VERSION: usize = 1;

#[derive(Clone, Default)]
pub(crate) struct Findings {
    pub(crate) problems: Vec<Problem>,
    /// With the notes.
    pub(crate) warnings: Vec<Problem>,
    pub(crate) unchecked: Vec<Problem>,
}

impl Findings {
    /// Of a load, or of the reading that failed before it.
    pub(crate) fn of(report: Result<&Report, &Error>) -> Self {
        let (problems, warnings) = match report {
            Ok(report) => {
                (report.problems(), [report.warnings(), &report.only_unknown(), report.notes()].concat())
            }
            Err(error) => (error.problems(), Vec::new()),
        };
        Self { problems: problems.to_vec(), warnings, unchecked: Vec::new() }
    }

    pub(crate) fn notes_and_warnings(&self) -> (Vec<Problem>, Vec<Problem>) {
        let those = |are_notes| {
            self.warnings.iter().filter(|doubt| doubt.is_note() == are_notes).cloned().collect_vec()
        };
        (those(true), those(false))
    }

    /// Users store this, so keys are only ever added.
    pub(crate) fn to_json(&self) -> Json {
        let (notes, warnings) = self.notes_and_warnings();
        Json::object()
            .with("version", FORMAT_VERSION)
            .with("ok", self.problems.is_empty())
            .with("problems", problems_to_json(&self.problems))
            .with("warnings", problems_to_json(&warnings))
            .with("notes", problems_to_json(&notes))
            .with("unchecked", problems_to_json(&self.unchecked))
    }

    /// A workflow command for each, which puts it on its line in a pull request.
    pub(crate) fn to_github(&self) -> String {
        let (notes, warnings) = self.notes_and_warnings();
        let lists = [
            ("error", "Problem", &self.problems),
            ("warning", "Unchecked", &self.unchecked),
            ("warning", "Warning", &warnings),
            ("notice", "Note", &notes),
        ];
        let mut out = String::new();
        for (level, title, list) in lists {
            for problem in list {
                let origin = problem.origin();
                let file = origin
                    .and_then(|origin| origin.path())
                    .map(|path| path.strip_prefix(".").unwrap_or(path).to_string_lossy());
                let line = origin.and_then(|origin| origin.line()).filter(|_| file.is_some());
                let file = file
                    .map(|file| format!(",file={}", escaped(&file).replace(':', "%3A").replace(',', "%2C")));
                let line = line.map(|line| format!(",line={line}"));
                let place = [file, line].into_iter().flatten().collect::<String>();
                out += &format!("::{level} title={title}{place}::{}\n", escaped(&problem.to_string()));
            }
        }
        out
    }
}

/// A workflow command that shows `text`, if there is any.
pub(crate) fn notice(text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!("::notice title=Configuration::{}\n", escaped(text.trim_end()))
    }
}

/// A line break would start another command.
fn escaped(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

pub(crate) fn problems_to_json(problems: &[Problem]) -> Json {
    Json::list(problems.iter().map(|problem| {
        Json::object()
            .with("kind", problem.kind().word())
            .with_some("name", problem.name())
            .with_some("origin", problem.origin().map(crate::Origin::to_json))
            .with("message", problem.message())
            .with("hints", Json::list(problem.hints()))
    }))
}
