//! A loader as it would run in a container, with no call to anything outside the manifest.

use std::path::PathBuf;
use std::sync::Arc;

use super::Loader;
use super::step::{Presence, Step};
use crate::Origin;
use crate::common::file::Machine;
use crate::layer::Layer;

/// What a loader's sources say about paths that nothing is mounted at.
#[derive(Default)]
pub(crate) struct Expectations {
    /// Secrets are not built into images.
    pub(crate) secret_folders: Vec<PathBuf>,
    pub(crate) required_files: Vec<PathBuf>,
}

impl Loader {
    pub(crate) fn expectations(&self) -> Expectations {
        let mut expectations = Expectations::default();
        for step in &self.steps {
            match step {
                Step::SecretsDir(folder, _) => expectations.secret_folders.push(folder.clone()),
                Step::File { path, presence: Presence::Required, .. } => {
                    expectations.required_files.push(path.clone())
                }
                _ => {}
            }
        }
        expectations
    }

    /// The loader with `environment` and `machine` for those of this process, and the sources that it had to leave out.
    /// `has_arguments` if the container has a command line, which may hold flags.
    #[cfg_attr(not(feature = "clap"), expect(unused_variables))]
    pub(crate) fn in_container(
        &self,
        environment: Layer,
        machine: Arc<dyn Machine>,
        has_arguments: bool,
    ) -> (Self, Vec<Origin>) {
        let (mut loader, mut left_out, environment) = (self.clone(), Vec::new(), Arc::new(environment));
        loader.steps.clear();
        for step in &self.steps {
            match step {
                Step::Process => loader.steps.push(Step::Given(Arc::clone(&environment))),
                Step::Custom(_) | Step::Lookup(..) | Step::SecretVars(_) => left_out.push(step.origin()),
                #[cfg(feature = "clap")]
                Step::Flags(_) => left_out.extend(has_arguments.then(|| step.origin())),
                step => loader.steps.push(step.clone()),
            }
        }
        (loader.hooks, loader.settings.listeners, loader.search_parents) = (Vec::new(), Vec::new(), false);
        (loader.settings.files.machine, loader.settings.translators.are_withheld) = (Some(machine), true);
        (loader, left_out)
    }
}
