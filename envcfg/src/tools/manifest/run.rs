//! One check, from the files to its outcome.

use super::check::{Checked, check};
use super::container::{Container, Setup};
use super::load::Program;
use super::select::{Scores, is_called, is_image, without_tag};
use super::stream::{self, widened};
use super::{ManifestCheck, Manifests, compose, kubernetes};
use crate::common::limits::LimitKind;
use crate::common::secret::shown_name;
use crate::schema::Notation;
use crate::tools::findings::Findings;
use crate::{Origin, Problem, ProblemKind};

/// All that is kept of a container.
struct Candidate {
    name: String,
    image: Option<String>,
    /// `None` if it was not asked for.
    checked: Option<Checked>,
    sets_variables: bool,
}

pub(super) fn run(manifests: &Manifests, program: &Program<'_>) -> ManifestCheck {
    let root = &program.root;
    let is_read = |name: &str| {
        let readings = root.resolve(name, Notation::Variable);
        readings.is_read()
            || readings.whole_group().is_some()
            || program.loader.path_variables().any(|(own, _)| own == name)
    };
    let setup = &Setup {
        limits: &program.loader.settings.limits,
        assumed: &manifests.assumed,
        is_secret: &|name| root.resolve(name, Notation::Variable).is_secret(name),
        is_read: &is_read,
    };
    let mut outcome = check_all(manifests, program, setup).unwrap_or_else(|problems| ManifestCheck {
        findings: Findings { problems, ..Findings::default() },
        ..ManifestCheck::default()
    });
    let findings = &mut outcome.findings;
    if manifests.is_strict {
        findings.problems.append(&mut findings.unchecked);
    }
    outcome
}

fn check_all(
    manifests: &Manifests,
    program: &Program<'_>,
    setup: &Setup<'_>,
) -> Result<ManifestCheck, Vec<Problem>> {
    if let Some(folder) = manifests.image_root.as_ref().filter(|folder| !folder.is_dir()) {
        let problem = Problem::new(ProblemKind::Io, "the image's root must be a folder");
        return Err(vec![problem.at(Origin::new(crate::OriginKind::File, folder))]);
    }
    let files = stream::read(&manifests.inputs, setup.limits).map_err(|problem| vec![problem])?;
    let documents = stream::parse(&files, setup.limits)?;
    let (of_compose, of_kubernetes): (Vec<_>, Vec<_>) =
        documents.iter().partition(|document| compose::is_compose(&document.root));

    let mut candidates = Vec::new();
    let mut scores = Scores::default();
    let mut variables = 0;
    let visit = &mut |mut container: Container<'_>| {
        // With aliases or a shared ConfigMap, a small stream can give each of many containers many variables.
        variables += container.variables.len() + 1;
        widened(setup.limits)
            .check(LimitKind::Variables, variables)
            .map_err(|limit| Problem::from(limit).at(container.origin.clone()))?;
        let mut checked = manifests.may_pick(&container).then(|| check(program, &mut container, setup));
        let set_by_files =
            checked.as_mut().map(|checked| std::mem::take(&mut checked.set_by_files)).unwrap_or_default();
        let sets_variables =
            scores.add(&container, set_by_files, &program.root, setup) || container.is_too_large();
        candidates.push(Candidate { name: container.name, image: container.image, checked, sets_variables });
        Ok(())
    };
    kubernetes::for_each_container(&of_kubernetes, setup, visit).map_err(|problem| vec![problem])?;
    for document in &of_compose {
        compose::for_each_container(document, &of_compose, setup, visit).map_err(|problem| vec![problem])?;
    }

    let is_named = manifests.container.is_some() || !manifests.images.is_empty();
    let best = scores.best(&program.root);
    let has_one_image =
        scores.image_count() == 1 && candidates.iter().all(|candidate| candidate.image.is_some());
    let is_only_one = candidates.len() == 1 || has_one_image;
    let is_picked = |candidate: &Candidate| match &candidate.image {
        _ if is_named || is_only_one => candidate.checked.is_some(),
        Some(image) => best.binary_search(&without_tag(image)).is_ok(),
        None => candidate.sets_variables,
    };
    let (picked, others): (Vec<_>, Vec<_>) = candidates.into_iter().partition(is_picked);
    let included: Vec<_> = of_compose.iter().filter_map(|document| compose::included(document)).collect();
    if picked.is_empty() {
        let origin = files.first().filter(|_| files.len() == 1).map(|file| file.origin.clone());
        return Err([origin.into_iter().fold(nothing_to_check(manifests, &others), Problem::at)]
            .into_iter()
            .chain(included)
            .collect());
    }
    let mut outcome = gather(picked, manifests);
    outcome.findings.unchecked.extend(included);
    outcome.skipped =
        others.into_iter().filter(|_| manifests.container.is_none()).map(|other| other.name).collect();
    Ok(outcome)
}

impl Manifests {
    fn may_pick(&self, container: &Container<'_>) -> bool {
        let has_image =
            |wanted: &String| container.image.as_ref().is_some_and(|image| is_image(image, wanted));
        self.container.as_ref().is_none_or(|wanted| is_called(&container.name, wanted))
            && (self.images.is_empty() || self.images.iter().any(has_image))
    }
}

fn gather(picked: Vec<Candidate>, manifests: &Manifests) -> ManifestCheck {
    let mut outcome = ManifestCheck::default();
    let is_one_of_many = picked.len() > 1;
    for Candidate { name, checked, .. } in picked {
        let Checked { findings, assumed, .. } = checked.unwrap_or_default();
        let within =
            |problem: Problem| if is_one_of_many { problem.hinting(format!("in {name}")) } else { problem };
        outcome.findings.problems.extend(findings.problems.into_iter().map(within));
        outcome.findings.warnings.extend(findings.warnings.into_iter().map(within));
        outcome.findings.unchecked.extend(findings.unchecked.into_iter().map(within));
        outcome.assumed.extend(assumed);
        outcome.containers.push(name);
    }
    for unused in manifests.assumed.keys().filter(|name| !outcome.assumed.contains_key(*name)) {
        let note = Problem::new(
            ProblemKind::Ignored,
            "its assumed value is not used, as no value from outside has this name",
        );
        outcome.findings.warnings.push(note.named(&shown_name(unused)).into_note());
    }
    outcome
}

fn nothing_to_check(manifests: &Manifests, all: &[Candidate]) -> Problem {
    const MOST_NAMED: usize = 20;
    let names =
        all.iter().take(MOST_NAMED).map(|candidate| candidate.name.as_str()).collect::<Vec<_>>().join(", ");
    let images: std::collections::BTreeSet<_> =
        all.iter().filter_map(|candidate| candidate.image.as_deref().map(without_tag)).collect();
    let images = images.into_iter().take(MOST_NAMED).collect::<Vec<_>>().join(", ");
    let problem = |message: &str| Problem::new(ProblemKind::Missing, message);
    match (&manifests.container, &manifests.images[..]) {
        _ if all.is_empty() => {
            problem("there is no Pod, no object with a pod template and no Compose service in it")
        }
        (Some(wanted), []) => {
            problem(&format!("no container is called {wanted}")).hinting(format!("it has {names}"))
        }
        (None, []) => problem("no container sets any of this program's variables")
            .hinting(format!("pick them with --image: {images}"))
            .hinting(format!("or with --container: {names}")),
        (_, wanted) => problem(&format!("no container has the image {}", wanted.join(" or ")))
            .hinting(format!("it has {images}")),
    }
}
