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

pub(crate) struct ContainerSources {
    pub(crate) environment: Arc<Layer>,
    #[cfg(feature = "clap")]
    pub(crate) flags: Arc<Layer>,
    /// Above all others, in place of the values that cannot be checked.
    pub(crate) stand_ins: Arc<Layer>,
    pub(crate) machine: Arc<dyn Machine>,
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

    /// The sources that only the running program can read.
    pub(crate) fn stores(&self) -> Vec<Origin> {
        let stores = self
            .steps
            .iter()
            .filter(|step| matches!(step, Step::Custom(_) | Step::Lookup(..) | Step::SecretVars(_)));
        stores.map(Step::origin).collect()
    }

    #[cfg(feature = "clap")]
    pub(crate) fn reads_flags(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Flags(_)))
    }

    /// The loader with the sources of a container for those of this process, and without its [stores](Self::stores).
    pub(crate) fn in_container(&self, container: &ContainerSources) -> Self {
        let given = |layer: &Arc<Layer>| Some(Step::Given(Arc::clone(layer)));
        let steps = self.steps.iter().filter_map(|step| match step {
            Step::Process => given(&container.environment),
            Step::Custom(_) | Step::Lookup(..) | Step::SecretVars(_) => None,
            #[cfg(feature = "clap")]
            Step::Flags(_) => given(&container.flags),
            step => Some(step.clone()),
        });
        let steps = steps.chain(given(&container.stand_ins)).collect();
        let mut loader = Self { steps, hooks: Vec::new(), search_parents: false, ..self.clone() };
        loader.settings.listeners.clear();
        loader.settings.files.machine = Some(Arc::clone(&container.machine));
        loader.settings.translators.are_withheld = true;
        loader
    }
}
