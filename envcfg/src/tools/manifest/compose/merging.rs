//! What Compose would merge into a file, and we do not.

use super::Project;
use crate::layer::format::Node;
use crate::tools::manifest::container::{Container, Unseen, UnseenSource};
use crate::tools::manifest::stream::Document;
use crate::{Problem, ProblemKind};

const PIPE: &str = "check what Compose makes of it: docker compose config | PROGRAM env check --manifest -";

/// The services of other files, which may run the program too.
pub(in crate::tools::manifest) fn included(document: &Document<'_>) -> Option<Problem> {
    let origin = document.file.at(document.root.get("include")?.line());
    Some(
        Problem::new(ProblemKind::Unchecked, "the files that it includes are not read")
            .at(origin)
            .hinting(PIPE),
    )
}

/// Whether it has the tag `!reset` or `!override`, which speak of another file.
fn has_tag(node: &Node<'_>) -> bool {
    node.fault().is_some() || is_reset(node)
}

/// `!reset`, `!reset null` or `!reset []`.
pub(super) fn is_reset(node: &Node<'_>) -> bool {
    node.as_plain().is_none()
        && node.as_text().is_some_and(|text| text == "!reset" || node.fault().is_some() && text == "null")
}

impl Project<'_> {
    /// Another file that Compose may merge with this one. What comes from a pipe is merged already.
    pub(super) fn other_file(&self, all: &[&Document<'_>]) -> Option<String> {
        let path = self.file.path()?;
        let name = path.file_name()?.to_str()?;
        let listed = self.variables.get("COMPOSE_FILE").and_then(|files| files.as_str());
        if listed.is_some_and(|files| !files.is_empty() && files.trim_start_matches("./") != name) {
            return Some("what COMPOSE_FILE lists".to_owned());
        }
        let stems = ["compose", "docker-compose"];
        let is_default = name.rsplit_once('.').is_some_and(|(stem, _)| stems.contains(&stem));
        let overrides = stems.iter().flat_map(|stem| {
            ["yaml", "yml"].map(|ending| self.folder.join(format!("{stem}.override.{ending}")))
        });
        let beside = overrides.filter(|_| is_default).find(|other| other.is_file());
        let given = all
            .iter()
            .filter_map(|other| other.file.path())
            .find(|other| *other != path && other.parent() == path.parent());
        beside.as_deref().or(given).map(|other| format!("the file {}", other.display()))
    }

    pub(super) fn add_merged_sources(
        &self,
        container: &mut Container<'_>,
        service: &Node<'_>,
        other_file: Option<&str>,
    ) {
        let source = |what: &str, node: &Node<'_>| UnseenSource {
            prefix: String::new(),
            unseen: Unseen::new(what).fixed_by(PIPE),
            origin: self.file.at(node.line()),
        };
        let mut parts = service
            .members()
            .flat_map(|(_, part)| part.members().map(|(_, inner)| inner).chain([part]))
            .chain([service]);
        let lower = [
            service.get("extends").map(|node| source("the service that it extends", node)),
            parts.find(|part| has_tag(part)).map(|node| source("the file that this one overrides", node)),
        ];
        container.unseen.extend(lower.into_iter().flatten());
        if let Some(other) = other_file {
            container.add_overrider(source(other, service));
        }
        container.has_unseen_mounts = !container.unseen.is_empty();
        if let Some(node) = service.get("volumes_from") {
            container.has_unseen_mounts = true;
            let problem =
                Problem::new(ProblemKind::Unchecked, "the volumes of another container are not followed");
            container.warnings.push(
                problem
                    .at(self.file.at(node.line()))
                    .hinting("list them under `volumes`, as `docker compose config` shows them"),
            );
        }
    }
}
