//! Why a configuration has the values that it has.

mod gather;
mod json;
mod table;

use std::collections::HashSet;

use crate::common::list::CollectVec;
use crate::common::secret::Shown;
use crate::data::{Setting, Status};
use crate::load::State;
use crate::lookup::env::SourceRecord;
use crate::{Origin, Problem};

/// Every variable of a load with its status, value and origin, and all that was odd on the way.
///
/// It displays as an aligned table. It holds no secret, so it is safe to log.
///
/// ```
/// use envcfg::{Format, FromEnv, Loader};
///
/// #[derive(FromEnv)]
/// struct Config {
///     port: u16,
/// }
///
/// let env = Loader::new().text(Format::Dotenv, "PORT=80").vars([("PORT", "8080")]).read()?;
/// let table = env.report::<Config>().to_string();
/// assert!(table.contains("PORT      set       vars    \"8080\""));
/// assert!(table.contains("          shadowed  text:1  \"80\""));
/// # Ok::<(), envcfg::Error>(())
/// ```
#[derive(Clone)]
pub struct Report {
    rows: Vec<Row>,
    sources: Vec<SourceRecord>,
    problems: Vec<Problem>,
    warnings: Vec<Problem>,
    notes: Vec<Problem>,
    unknown: Vec<Problem>,
}

#[derive(Clone)]
struct Row {
    name: String,
    /// `None` in an absent group, or in a variant that was not picked.
    state: Option<State>,
    secret: bool,
    value: Option<Shown>,
    origin: Option<Origin>,
    /// The file that held the value.
    file: Option<Origin>,
    /// A higher source whose empty value was passed over.
    empty: Option<Origin>,
    lower: Vec<Lower>,
}

/// A value of a source that did not win.
#[derive(Clone)]
struct Lower {
    origin: Origin,
    value: Shown,
    /// It is a table, and some of its keys are part of the value.
    is_merged: bool,
}

impl Row {
    fn new(name: &str, state: Option<State>) -> Self {
        Self {
            name: name.to_owned(),
            state,
            secret: false,
            value: None,
            origin: None,
            file: None,
            empty: None,
            lower: Vec::new(),
        }
    }

    fn status(&self) -> Status {
        match self.state {
            Some(State::Set) => Status::Set,
            Some(State::Default) => Status::Default,
            Some(State::Unset) => Status::Unset,
            Some(State::Cleared) => Status::Cleared,
            Some(State::Missing) => Status::Missing,
            Some(State::Invalid) => Status::Invalid,
            None => Status::Inactive,
        }
    }
}

fn source_status(source: &SourceRecord) -> &'static str {
    if source.outcome == crate::common::audit::Outcome::Ok { "read" } else { "skipped" }
}

impl Report {
    /// The rows of the table, as plain data.
    pub fn variables(&self) -> Vec<Setting> {
        let setting = |row: &Row| Setting {
            name: row.name.clone(),
            status: row.status(),
            secret: row.secret,
            value: row.value.as_ref().map(|value| value.as_str().to_owned()),
            origin: row.origin.clone(),
            shadowed: row.lower.iter().map(|lower| lower.origin.clone()).collect_vec(),
        };
        self.rows.iter().map(setting).collect_vec()
    }

    /// What makes the load fail. Under [`strict`](crate::Loader::strict) that includes the warnings.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// What may be a mistake, though the load can go on.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// What may not do what its author meant. A note never fails a load, even under `strict`.
    pub fn notes(&self) -> &[Problem] {
        &self.notes
    }

    /// The variables that nothing reads, but that are under the type's prefix, near one of its names,
    /// or keys of a structured file. The last are [warnings](Self::warnings) too.
    pub fn unknown(&self) -> &[Problem] {
        &self.unknown
    }

    /// The report for tools. Its format is in the manual, and carries a `version`.
    pub fn to_json(&self) -> String {
        json::render(self)
    }

    /// The unknown variables that are not listed as a problem, a warning or a note too.
    pub(crate) fn only_unknown(&self) -> Vec<Problem> {
        let others = self.problems.iter().chain(&self.warnings).chain(&self.notes);
        let listed: HashSet<_> =
            others.map(|problem| (problem.kind(), problem.name(), problem.origin())).collect();
        let is_new =
            |unknown: &&Problem| !listed.contains(&(unknown.kind(), unknown.name(), unknown.origin()));
        self.unknown.iter().filter(is_new).cloned().collect_vec()
    }

    /// The part that is about one variable.
    pub(crate) fn about(&self, name: &str) -> Self {
        let only = |problems: &[Problem]| {
            problems.iter().filter(|problem| problem.name() == Some(name)).cloned().collect_vec()
        };
        let rows = self.rows.iter().filter(|row| row.name == name).cloned().collect_vec();
        Self {
            rows,
            sources: Vec::new(),
            problems: only(&self.problems),
            warnings: only(&self.warnings),
            notes: only(&self.notes),
            unknown: Vec::new(),
        }
    }

    /// The variable of a `file_from_var` has no row, so its file among the sources is what explains it.
    pub(crate) fn with_sources_of(self, whole: &Self) -> Self {
        Self { sources: whole.sources.clone(), ..self }
    }
}
