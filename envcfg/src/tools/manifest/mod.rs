//! Checking a Kubernetes or Compose manifest against a program's configuration.
//!
//! `kubernetes` and `compose` turn the text into containers. `check` runs the program's real load in each.

mod check;
mod compose;
mod container;
mod disk;
mod kubernetes;
mod number;

use std::fmt;
use std::path::Path;

use container::Container;

use crate::common::error::Listing;
use crate::common::file::{FileError, read_file};
use crate::common::limits::LimitKind;
use crate::common::secret::Buffer;
use crate::common::text::Escaped;
use crate::layer::format::decode::{Decoded, decode};
use crate::layer::format::{Node, parse_yaml_stream};
use crate::{Error, FromEnv, Limits, Loader, Origin, OriginKind, Problem, ProblemKind};

/// A rendered chart may hold large definitions of no concern to us.
fn limits() -> Limits {
    Limits::DEFAULT.variables(2_000_000).depth(250)
}

/// What [`Loader::check_manifest`] found. It displays as `env check --manifest` prints it, and holds no secret.
#[derive(Clone, Default)]
pub struct ManifestCheck {
    containers: Vec<String>,
    skipped: Vec<String>,
    problems: Vec<Problem>,
    warnings: Vec<Problem>,
    unchecked: Vec<Problem>,
}

impl ManifestCheck {
    /// The containers that were checked, as in `Deployment/web/app`. For Compose, the services.
    pub fn containers(&self) -> &[String] {
        &self.containers
    }

    /// The warnings and notes.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// The values and sources that the manifest does not hold, and the required variables that those might supply.
    pub fn unchecked(&self) -> &[Problem] {
        &self.unchecked
    }

    pub(crate) fn problems(&self) -> &[Problem] {
        &self.problems
    }
}

impl fmt::Display for ManifestCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "checked: {}", Escaped(&self.containers.join(", ")))?;
        if !self.skipped.is_empty() {
            writeln!(
                f,
                "skipped, as they set none of this program's variables: {}",
                Escaped(&self.skipped.join(", "))
            )?;
        }
        let (notes, warnings): (Vec<_>, Vec<_>) = self.warnings.iter().cloned().partition(Problem::is_note);
        for listing in
            Listing::of_each(&[("unchecked item", &self.unchecked), ("warning", &warnings), ("note", &notes)])
        {
            writeln!(f, "\n{listing}")?;
        }
        f.write_str(match (self.problems.is_empty(), self.unchecked.is_empty()) {
            (false, _) => "",
            (true, true) => "\nthe configuration in the manifest is valid\n",
            (true, false) => {
                "\nno problem in what could be checked; checks that span an unchecked value did not run\n"
            }
        })
    }
}

impl fmt::Debug for ManifestCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Loader {
    /// Loads a `T` from what a container of a Kubernetes or Compose manifest would see.
    ///
    /// Without `container`, it checks the only one, or else each that sets any of the variables. It calls no
    /// translator, hook or custom source.
    ///
    /// ```no_run
    /// # #[derive(envcfg::FromEnv)]
    /// # struct Config {}
    /// let check = envcfg::Loader::production().check_manifest::<Config>("deploy/app.yaml", None)?;
    /// assert!(check.unchecked().is_empty(), "{check}");
    /// # Ok::<(), envcfg::Error>(())
    /// ```
    ///
    /// # Errors
    /// Every problem, with its line in the manifest; or there is no container to check.
    pub fn check_manifest<T: FromEnv>(
        &self,
        path: impl AsRef<Path>,
        container: Option<&str>,
    ) -> Result<ManifestCheck, Error> {
        let check = Manifest::read(path.as_ref())?.check::<T>(self, container)?;
        Error::check(check.problems.clone()).map(|()| check)
    }
}

fn read_text(path: &Path, origin: &Origin, limits: &Limits) -> Result<Decoded, Problem> {
    let unreadable = |error: FileError| {
        Problem::new(error.kind(), format_args!("cannot read the file: {error}")).at(origin.clone())
    };
    decode_at(read_file(path, limits.get(LimitKind::FileSize)).map_err(unreadable)?, origin)
}

fn decode_at(bytes: Buffer, origin: &Origin) -> Result<Decoded, Problem> {
    decode(bytes.into()).map_err(|error| {
        let line = origin.at(error.line);
        Problem::from(error).at(line)
    })
}

pub(crate) struct Manifest {
    origin: Origin,
    containers: Vec<Container>,
}

impl Manifest {
    pub(crate) fn read(path: &Path) -> Result<Self, Problem> {
        let origin = Origin::new(OriginKind::File, path);
        let text = read_text(path, &origin, &limits())?;
        Self::parse(&text, origin, path.parent().unwrap_or(Path::new("")))
    }

    pub(crate) fn from_stdin() -> Result<Self, Problem> {
        use std::io::Read;
        let (origin, limit, mut bytes) =
            (Origin::new(OriginKind::Text, "stdin"), limits().get(LimitKind::FileSize), Vec::new());
        let read = std::io::stdin().take(limit.most as u64 + 1).read_to_end(&mut bytes);
        let bytes = Buffer::from(bytes);
        match read {
            Err(error) => {
                Err(Problem::new(ProblemKind::Io, format_args!("cannot read it: {error}")).at(origin))
            }
            Ok(length) if length > limit.most => Err(Problem::from(limit).at(origin)),
            Ok(_) => Self::parse(&decode_at(bytes, &origin)?, origin, Path::new("")),
        }
    }

    /// `folder` is where Compose looks for its other files.
    fn parse(decoded: &Decoded, origin: Origin, folder: &Path) -> Result<Self, Problem> {
        let documents = parse_yaml_stream(decoded.text.as_str(), &limits());
        let documents =
            documents.map_err(|error| decoded.explain(error.clone()).at(origin.at(error.line)))?;
        let is_compose =
            |document: &&Node<'_>| document.get("services").is_some() && document.get("kind").is_none();
        let containers = match (documents.iter().find(is_compose), &documents[..]) {
            (Some(file), [_]) => compose::containers(file, &origin, folder)?,
            (Some(file), _) => {
                return Err(Problem::new(ProblemKind::Syntax, "a Compose file must be the only document")
                    .at(origin.at(file.line())));
            }
            (None, _) => kubernetes::containers(&documents, &origin),
        };
        Ok(Self { origin, containers })
    }

    pub(crate) fn check<T: FromEnv>(
        &self,
        loader: &Loader,
        wanted: Option<&str>,
    ) -> Result<ManifestCheck, Error> {
        self.check_with(wanted, &|container| {
            check::run(container, loader, T::__GROUP, &|loader| Ok(loader.read_for::<T>()?.report::<T>()))
        })
    }

    fn check_with(
        &self,
        wanted: Option<&str>,
        run: &dyn Fn(&Container) -> check::Findings,
    ) -> Result<ManifestCheck, Error> {
        let mut check = ManifestCheck::default();
        let is_wanted = |name: &str| {
            wanted.is_none_or(|wanted| {
                name.strip_suffix(wanted).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
            })
        };
        let mut all_findings = Vec::new();
        for container in self.containers.iter().filter(|container| is_wanted(&container.name)) {
            match run(container) {
                findings if findings.is_ours || wanted.is_some() || self.containers.len() == 1 => {
                    all_findings.push((container, findings))
                }
                _ => check.skipped.push(container.name.clone()),
            }
        }
        if all_findings.is_empty() {
            return Err(self.nothing_to_check(wanted).into());
        }
        let is_one_of_many = all_findings.len() > 1;
        for (container, findings) in all_findings {
            let within = |problem: Problem| {
                if is_one_of_many { problem.hinting(format!("in {}", container.name)) } else { problem }
            };
            check.problems.extend(findings.problems.into_iter().map(within));
            check.warnings.extend(findings.warnings.into_iter().map(within));
            check.unchecked.extend(findings.unchecked.into_iter().map(within));
            check.containers.push(container.name.clone());
        }
        Ok(check)
    }

    fn nothing_to_check(&self, wanted: Option<&str>) -> Problem {
        let names: Vec<_> =
            self.containers.iter().take(20).map(|container| container.name.as_str()).collect();
        let problem = |message: &str| Problem::new(ProblemKind::Missing, message).at(self.origin.clone());
        match wanted {
            _ if names.is_empty() => problem(
                "there is no Pod, Deployment, StatefulSet, DaemonSet, Job, CronJob or Compose service in it",
            ),
            Some(wanted) => problem(&format!("no container is called {wanted}"))
                .hinting(format!("it has {}", names.join(", "))),
            None => problem("no container sets any of this program's variables")
                .hinting(format!("pick one with --container: {}", names.join(", "))),
        }
    }
}
