//! One load in one container, and what its outcome proves.

use std::sync::Arc;

use super::container::{Container, Value};
use super::disk::Disk;
use crate::layer::{Entry, EntryKind, Layer, LayerKind, Span};
use crate::schema::{Group, Notation, Purpose, Root};
use crate::{Error, Loader, Origin, Problem, ProblemKind, Report};

#[derive(Default)]
pub(super) struct Findings {
    pub(super) problems: Vec<Problem>,
    pub(super) warnings: Vec<Problem>,
    pub(super) unchecked: Vec<Problem>,
    /// The container sets something that the program reads.
    pub(super) is_ours: bool,
}

pub(super) fn run(
    container: &Container,
    loader: &Loader,
    group: &Group<'_>,
    report: &dyn Fn(&Loader) -> Result<Report, Error>,
) -> Findings {
    let (root, disk) = (
        Root { group, inherited: "", purpose: Purpose::Load },
        Arc::new(Disk::new(container, loader.expectations())),
    );
    let (loader, left_out) =
        loader.in_container(environment(container, &root), disk.clone(), container.has_arguments);
    let (problems, warnings) = match report(&loader) {
        Ok(report) => {
            (report.problems().to_vec(), [report.warnings(), report.notes(), &report.only_unknown()].concat())
        }
        Err(error) => (error.problems().to_vec(), Vec::new()),
    };
    let is_unchecked = |problem: &Problem| problem.kind() == ProblemKind::Unchecked;
    let mut findings = Findings {
        problems: container.problems.clone(),
        warnings: container.warnings.clone(),
        ..Findings::default()
    };
    // Each of these may set any name.
    let mut sources: Vec<_> = problems
        .iter()
        .chain(&warnings)
        .filter(|problem| is_unchecked(problem) && problem.name().is_none())
        .cloned()
        .collect();
    sources.extend(
        left_out.into_iter().map(|source| {
            Problem::new(ProblemKind::Unchecked, "a check does not read this source").at(source)
        }),
    );
    let unseen = container.unseen.iter().map(|source| {
        Problem::new(
            ProblemKind::Unchecked,
            format_args!("{} is not in the manifest, and may set other variables", source.what),
        )
        .at(source.origin.clone())
    });
    findings.unchecked.extend(sources.iter().cloned().chain(unseen));
    let supplier_of = |name: &str| {
        let unseen_group = container.variables.iter().find(|(group, value)| {
            value.text.is_err()
                && name.starts_with(*group)
                && root.resolve(group, Notation::Variable).whole_group().is_some()
        });
        let unseen = container.unseen_source_of(name).map(|source| source.what.clone());
        unseen
            .or(unseen_group.map(|(group, _)| group.clone()))
            .or_else(|| sources.first()?.origin().map(Origin::to_string))
    };
    for problem in problems.into_iter().filter(|problem| !sources.contains(problem)) {
        let supplier =
            problem.name().filter(|_| problem.kind() == ProblemKind::Missing).and_then(supplier_of);
        match (supplier, problem.name()) {
            (Some(supplier), Some(name)) => {
                let message =
                    format!("it is required and the manifest does not set it, but {supplier} might");
                findings.unchecked.push(
                    Problem::new(ProblemKind::Unchecked, message).named(name).at(container.origin.clone()),
                );
            }
            // The platform's own refusal says it already.
            (_, Some(name)) if container.problems.iter().any(|refused| refused.name() == Some(name)) => {}
            _ if is_unchecked(&problem) => findings.unchecked.push(located(problem, container, &disk)),
            _ => findings.problems.push(located(problem, container, &disk)),
        }
    }
    let is_told = |warning: &Problem| !is_unchecked(warning);
    findings
        .warnings
        .extend(warnings.into_iter().filter(is_told).map(|warning| located(warning, container, &disk)));
    let is_read = |name: &str| {
        let readings = root.resolve(name, Notation::Variable);
        loader.path_variables().any(|(own, _)| own == name)
            || readings.is_read()
            || readings.whole_group().is_some()
    };
    // Many programs read a mode, so that says nothing of which one this is.
    let is_ours = |(name, value): (&String, &Value)| {
        !value.is_injected && is_read(name) && !root.any_mode_var(&mut |mode| mode == name)
    };
    findings.is_ours = disk.was_read() || container.variables.iter().any(is_ours);
    findings
}

fn environment(container: &Container, root: &Root<'_>) -> Layer {
    let mut layer = Layer::new(Origin::environment(), LayerKind::Process);
    for (name, value) in &container.variables {
        let secret = value.secret
            || value.referents.iter().any(|name| root.resolve(name, Notation::Variable).is_secret(name));
        let (name, key) =
            (layer.store(name.as_bytes()), layer.store(value.origin.at(0).to_string().as_bytes()));
        let entry = Entry {
            key,
            secret,
            ..Entry::new(name, EntryKind::Fault, Span::default(), value.origin.line().unwrap_or(0) as u32)
        };
        match &value.text {
            Ok(text) => {
                let value = layer.store(text);
                layer.push(Entry { kind: EntryKind::Text, value, ..entry });
            }
            Err(source) => {
                let index = layer.push(entry);
                layer.faults.push((
                    index,
                    Problem::new(ProblemKind::Unchecked, format_args!("it is set, from {source}")).into(),
                ));
            }
        }
    }
    layer
}

/// Gives a problem its line in the manifest: that of its mounted file, or else that of the container.
fn located(problem: Problem, container: &Container, disk: &Disk) -> Problem {
    let Some(origin) = problem.origin().cloned() else { return problem.at(container.origin.clone()) };
    match origin.path().and_then(|path| disk.file(path)) {
        Some(file) => {
            // A block of text starts on the line after its key. A Secret's is encoded, so it has no lines.
            let is_block = !file.secret && file.text.as_ref().is_ok_and(|text| text.contains(&b'\n'));
            let line =
                file.origin.line().map_or(0, |line| line + origin.line().filter(|_| is_block).unwrap_or(0));
            problem
                .at(if line > 0 {
                    file.origin.at(line as u32)
                } else {
                    file.origin.at(origin.line().unwrap_or(0) as u32)
                })
                .hinting(format!("in the container, that is {origin}"))
        }
        None => problem,
    }
}
