//! What a check of manifests found.

use std::collections::BTreeMap;
use std::fmt;

use super::load::Basis;
use crate::Problem;
use crate::common::error::Listing;
use crate::common::text::{Escaped, Json};
use crate::tools::findings::Findings;

/// What a check of [`Manifests`](crate::Manifests) found. It displays as `env check --manifest` prints it, and holds no secret.
#[derive(Clone, Default)]
pub struct ManifestCheck {
    pub(super) containers: Vec<String>,
    pub(super) skipped: Vec<String>,
    pub(super) assumed: BTreeMap<String, Basis>,
    pub(super) findings: Findings,
}

impl ManifestCheck {
    /// The containers that were checked, as in `Deployment/web/app`. For Compose, the services.
    pub fn containers(&self) -> &[String] {
        &self.containers
    }

    /// What makes the check fail. Under [`strict`](crate::Manifests::strict) that includes what is unchecked.
    pub fn problems(&self) -> &[Problem] {
        &self.findings.problems
    }

    /// The warnings and notes.
    pub fn warnings(&self) -> &[Problem] {
        &self.findings.warnings
    }

    /// The values and sources that the manifest does not hold, the required variables that those might
    /// supply, and the validators that need them.
    pub fn unchecked(&self) -> &[Problem] {
        &self.findings.unchecked
    }

    /// As `--format json` prints it. Its format is in the manual, and carries a `version`.
    pub fn to_json(&self) -> String {
        let assumed = self.assumed.iter().map(|(name, basis)| {
            Json::object()
                .with("name", name)
                .with("from", if *basis == Basis::Given { "assume" } else { "example" })
        });
        let json = self.findings.to_json().with("containers", Json::list(&self.containers));
        json.with("skipped", Json::list(&self.skipped)).with("assumed", Json::list(assumed)).to_document()
    }

    /// As `--format github` prints it: an annotation for each finding, and then the summary.
    pub fn to_github(&self) -> String {
        self.findings.to_github()
            + &crate::tools::findings::notice(&format!("{}{}", self.head(), self.summary()))
    }

    fn head(&self) -> String {
        let basis = |(name, basis): (&String, &Basis)| {
            if *basis == Basis::Given { name.clone() } else { format!("{name} (its example)") }
        };
        let lists = [
            ("checked", self.containers.clone()),
            ("skipped, as they seem to run other programs; --image picks others", self.skipped.clone()),
            ("assumed", self.assumed.iter().map(basis).collect()),
        ];
        let lines = lists.iter().filter(|(_, names)| !names.is_empty());
        lines.map(|(label, names)| format!("{label}: {}\n", Escaped(&names.join(", ")))).collect()
    }

    fn summary(&self) -> &'static str {
        match (self.problems(), self.unchecked()) {
            ([_, ..], _) => "",
            ([], [_, ..]) => "no problem in what could be checked; with --strict, the unchecked items fail",
            ([], []) if self.assumed.is_empty() => "the configuration in the manifest is valid",
            ([], []) => "the configuration in the manifest is valid with the assumed values",
        }
    }
}

impl fmt::Display for ManifestCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (notes, warnings) = self.findings.notes_and_warnings();
        let lists = [
            ("unchecked item", self.unchecked()),
            ("warning", &warnings),
            ("note", &notes),
            ("problem", self.problems()),
        ];
        let listings = Listing::of_each(&lists).map(|listing| format!("{listing}\n"));
        let summary = Some(format!("{}\n", self.summary())).filter(|_| self.problems().is_empty());
        let parts: Vec<_> = [self.head()]
            .into_iter()
            .filter(|head| !head.is_empty())
            .chain(listings)
            .chain(summary)
            .collect();
        f.write_str(&parts.join("\n"))
    }
}

impl fmt::Debug for ManifestCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
