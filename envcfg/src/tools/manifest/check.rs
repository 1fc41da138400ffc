//! What one load in one container proves, and what it leaves unchecked.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::container::{Container, Setup, Value};
use super::disk::Found;
use super::load::{Basis, Load, Program};
use crate::common::file::FileError;
use crate::common::secret::shown_name;
use crate::schema::{Notation, Target};
use crate::tools::findings::Findings;
use crate::{Origin, OriginKind, Problem, ProblemKind};

const FOR_A_FILE: &str = "if it is in the image, give a folder that stands for that with --image-root DIR; else add a stub of what is mounted there";

#[derive(Default)]
pub(super) struct Checked {
    pub(super) findings: Findings,
    pub(super) assumed: BTreeMap<String, Basis>,
    /// The variables that the files which it mounts set.
    pub(super) set_by_files: Vec<String>,
}

struct Judge<'j> {
    program: &'j Program<'j>,
    container: &'j Container<'j>,
    load: &'j Load,
    /// The origins of the container's values, by how a load shows them.
    origins: HashMap<String, &'j Origin>,
    findings: Findings,
}

pub(super) fn check(program: &Program<'_>, container: &mut Container<'_>, setup: &Setup<'_>) -> Checked {
    if container.is_too_large() {
        let problems = container.problems[..1].to_vec();
        return Checked { findings: Findings { problems, ..Findings::default() }, ..Checked::default() };
    }
    let load = &program.load(container, setup);
    let origins = container
        .variables
        .values()
        .chain(load.flags.values())
        .map(|value| (value.origin.to_string(), &value.origin));
    let findings = Findings { problems: container.problems.clone(), ..Findings::default() };
    let mut judge = Judge { program, container, load, origins: origins.collect(), findings };
    let Findings { problems, mut warnings, .. } = Findings::of(load.report.as_ref());
    warnings.extend(container.warnings.iter().cloned());
    let unseen_file = judge.list_sources(problems.iter().chain(&warnings));
    judge.list_variables(setup);
    for problem in problems.into_iter().filter(|problem| !is_source(problem)) {
        judge.sort(problem, unseen_file.as_deref());
    }
    for warning in warnings.into_iter().filter(|warning| warning.kind() != ProblemKind::Unchecked) {
        judge.findings.warnings.push(judge.located(warning));
    }
    judge.list_validators();
    let rows = load.report.iter().flat_map(|report| report.variables());
    let in_mounts = rows.filter(|row| {
        row.origin.as_ref().and_then(Origin::path).is_some_and(|path| load.disk.is_mounted(path))
    });
    Checked {
        findings: judge.findings,
        assumed: load.assumed.clone(),
        set_by_files: in_mounts.map(|row| row.name).collect(),
    }
}

/// Whether it tells of a source that was not read, and so may set any name.
fn is_source(problem: &Problem) -> bool {
    problem.kind() == ProblemKind::Unchecked && problem.name().is_none()
}

fn unchecked(message: impl std::fmt::Display) -> Problem {
    Problem::new(ProblemKind::Unchecked, message)
}

fn assume(name: &str) -> String {
    format!("give it a value with --assume {name}=VALUE")
}

impl Judge<'_> {
    /// Lists the sources that were not read, and returns the first of the loader's own.
    fn list_sources<'p>(&mut self, of_load: impl Iterator<Item = &'p Problem>) -> Option<String> {
        let mut of_loader = Vec::new();
        for source in of_load.filter(|problem| is_source(problem)).cloned() {
            let is_file =
                source.origin().is_some_and(|origin| origin.path().is_some()) && source.hints().is_empty();
            let hint = if is_file {
                FOR_A_FILE
            } else {
                "give the variable that it comes from a value with --assume"
            };
            of_loader.push(if source.hints().is_empty() { source.hinting(hint) } else { source });
        }
        for store in &self.load.stores {
            of_loader.push(
                unchecked("a check does not read this source")
                    .at(store.clone())
                    .hinting("give what it holds with --assume NAME=VALUE"),
            );
        }
        let first = of_loader
            .iter()
            .find(|source| !self.container.warnings.contains(source))
            .and_then(Problem::origin)
            .map(Origin::to_string);
        self.findings.unchecked.extend(of_loader);
        for source in &self.container.unseen {
            let item = unchecked(format_args!(
                "{} is not in the manifest, and may set other variables",
                source.unseen.what
            ));
            self.findings
                .unchecked
                .push(source.unseen.fix.iter().fold(item.at(source.origin.clone()), Problem::hinting));
        }
        first
    }

    /// Lists the values that no field's load would tell of: a whole group's, the mode, and blank references.
    fn list_variables(&mut self, setup: &Setup<'_>) {
        for (name, value) in &self.container.variables {
            let about = |problem: Problem| problem.named(&shown_name(name)).at(value.origin.clone());
            if let Some(blank) = blank_reference(value) {
                match (setup.is_read)(name) {
                    true => self.findings.unchecked.push(about(unchecked(blank))),
                    false => self.findings.warnings.push(about(Problem::new(ProblemKind::Ignored, blank))),
                }
            }
            if let Some(unseen) = value.text.as_ref().err().filter(|_| self.is_group_or_mode(name)) {
                self.findings.unchecked.push(about(unseen.problem()).hinting(assume(name)));
            }
        }
    }

    fn is_group_or_mode(&self, name: &str) -> bool {
        let readings = self.program.root.resolve(name, Notation::Variable);
        readings.whole_group().is_some()
            || !readings.is_declared()
                && readings.iter().any(|reading| matches!(reading.target, Target::Mode))
    }

    /// Takes a problem of the load for one of the deployment, unless something unseen may mend it.
    fn sort(&mut self, problem: Problem, unseen_file: Option<&str>) {
        let container = self.container;
        let name = problem.name().unwrap_or_default().to_owned();
        let value = container.variables.get(&name);
        let supplier = || {
            let mut groups = container
                .variables
                .iter()
                .filter(|(group, value)| value.text.is_err() && name.starts_with(*group));
            let group =
                groups.find(|(group, _)| self.is_group_or_mode(group)).map(|(group, _)| group.clone());
            container
                .unseen_source_of(&name)
                .map(|source| source.what.to_string())
                .or(group)
                .or(unseen_file.map(str::to_owned))
        };
        let is_missing = problem.kind() == ProblemKind::Missing && !name.is_empty();
        if let Some(supplier) = is_missing.then(supplier).flatten() {
            let item = unchecked(format_args!(
                "it is required and the manifest does not set it, but {supplier} might"
            ));
            self.findings.unchecked.push(item.named(&name).at(container.origin.clone()));
        } else if container.problems.iter().any(|refused| refused.name() == Some(&name)) {
            // The platform's own refusal says it already.
        } else if problem.kind() == ProblemKind::Unchecked {
            let is_file = problem.message().ends_with(&FileError::Unseen.to_string());
            let item = if is_file { problem.hinting(FOR_A_FILE) } else { problem };
            self.findings
                .unchecked
                .push(self.located(item.hinting(assume(&name) + ", or give its field an `example`")));
        } else if let Some(overrider) = value.and_then(|value| value.overrider.as_ref()) {
            let lead = format_args!("unless {overrider} replaces it, it is not valid; ").to_string();
            self.findings.unchecked.push(self.located(problem.reworded(ProblemKind::Unchecked, &lead)));
        } else {
            let mut problem = self.located(problem);
            value.and_then(blank_reference).into_iter().for_each(|blank| problem.add_hint(&blank));
            self.findings.problems.push(problem);
        }
    }

    /// A type's validator runs only once all its fields have values.
    fn list_validators(&mut self) {
        let mut waiting = BTreeMap::<_, BTreeSet<_>>::new();
        for name in self.findings.unchecked.iter().filter_map(Problem::name) {
            // Its value is blank, and was checked as that.
            if self.container.variables.get(name).is_some_and(|value| value.blank_reference.is_some()) {
                continue;
            }
            for validator in self.program.schema.validators_over(name) {
                waiting.entry(validator).or_default().insert(name.to_owned());
            }
        }
        for (validator, names) in waiting {
            let item = unchecked(format_args!("the validator of {validator} did not run"))
                .at(self.container.origin.clone());
            self.findings
                .unchecked
                .push(item.hinting(format_args!("it needs {}", Vec::from_iter(names).join(", "))));
        }
    }

    /// Gives a problem its line in the manifest: that of its variable or mounted file, or else that of the container.
    fn located(&self, problem: Problem) -> Problem {
        let Some(origin) = problem.origin().cloned() else {
            return problem.at(self.container.origin.clone());
        };
        if let Some(&own) = self.origins.get(&origin.to_string()) {
            return problem.at(own.clone());
        }
        let inner_line = origin.line().unwrap_or(0);
        let outer = match origin
            .path()
            .filter(|_| !self.container.warnings.contains(&problem))
            .map(|path| self.load.disk.find(path))
        {
            Some(Found::File(file)) => {
                // A block of text starts on the line after its key. A Secret's is encoded, so it has no lines.
                let is_block = !file.secret && file.text.as_ref().is_ok_and(|text| text.contains(&b'\n'));
                let line = file
                    .origin
                    .line()
                    .map_or(inner_line, |line| line + if is_block { inner_line } else { 0 });
                file.origin.at(line as u32)
            }
            Some(Found::Host(path)) => Origin::new(OriginKind::File, path).at(inner_line as u32),
            _ => return problem,
        };
        problem.at(outer).hinting(format!("in the container, that is {origin}"))
    }
}

fn blank_reference(value: &Value) -> Option<String> {
    Some(match &**value.blank_reference.as_ref()? {
        "" => "it refers to a variable that is not set, which Compose makes blank; write $$ for a plain $"
            .to_owned(),
        name => format!(
            "it refers to {name}, which is not set here, so Compose makes that blank; {}",
            assume(name)
        ),
    })
}
