//! Checking Kubernetes and Compose manifests against a program's configuration.
//!
//! `stream` reads the files, and `kubernetes` and `compose` turn them into containers. `load` runs the
//! program's real load in each, `check` says what that proves, and `select` picks those that run the program.

mod check;
mod compose;
mod container;
mod disk;
#[cfg(feature = "clap")]
mod flags;
mod kubernetes;
mod load;
mod number;
mod outcome;
mod run;
mod select;
mod stream;

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use load::Program;
pub use outcome::ManifestCheck;
use stream::Input;

use crate::common::secret::Buffer;
use crate::schema::{Purpose, Root};
use crate::{Error, FromEnv, Loader};

/// The Kubernetes or Compose files to check, and the options of `env check --manifest`.
///
/// ```no_run
/// # #[derive(envcfg::FromEnv)]
/// # struct Config {}
/// use envcfg::{Loader, Manifests};
///
/// let manifests = Manifests::from("deploy").path("ci/stubs.yaml").assume("APP_TOKEN", "x").strict();
/// Loader::production().check_manifest::<Config>(manifests, None)?;
/// # Ok::<(), envcfg::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Manifests {
    inputs: Vec<Input>,
    container: Option<String>,
    images: Vec<String>,
    is_strict: bool,
    assumed: BTreeMap<String, Buffer>,
    image_root: Option<PathBuf>,
}

/// One file or folder.
impl<P: AsRef<Path>> From<P> for Manifests {
    fn from(path: P) -> Self {
        Self::default().path(path)
    }
}

impl Manifests {
    /// Adds a file, or the YAML and JSON files at any depth in a folder. All form one stream.
    pub fn path(mut self, path: impl AsRef<Path>) -> Self {
        self.inputs.push(Input::Path(path.as_ref().to_owned()));
        self
    }

    /// Adds standard input.
    pub fn stdin(mut self) -> Self {
        self.inputs.push(Input::Stdin);
        self
    }

    /// Checks the containers with this image, which may lack its tag and its registry. It may be repeated.
    ///
    /// Without it, that is the image whose containers set most of the program's variables.
    pub fn image(mut self, name: impl Into<String>) -> Self {
        self.images.push(name.into());
        self
    }

    /// Checks only the containers with this name, such as `app` or `web/app`.
    pub fn container(mut self, name: impl Into<String>) -> Self {
        self.container = Some(name.into());
        self
    }

    /// Makes everything that is unchecked a problem.
    pub fn strict(mut self) -> Self {
        self.is_strict = true;
        self
    }

    /// Gives a value to a variable that comes from outside the manifest, or that a Compose file refers to.
    pub fn assume(mut self, name: impl Into<String>, value: impl AsRef<str>) -> Self {
        self.assumed.insert(name.into(), Buffer::copy_of(value.as_ref().as_bytes()));
        self
    }

    /// Takes the files in `folder` for those of the image. A file that is not there is absent.
    pub fn image_root(mut self, folder: impl Into<PathBuf>) -> Self {
        self.image_root = Some(folder.into());
        self
    }

    /// Like [`Loader::check_manifest`], but it gives the whole outcome even if that has problems.
    pub fn check<T: FromEnv>(&self, loader: &Loader) -> ManifestCheck {
        let schema = T::schema();
        let program = Program {
            loader,
            root: Root { group: T::__GROUP, inherited: "", purpose: Purpose::Load },
            report: &|loader| Ok(loader.read_for::<T>()?.report::<T>()),
            image_root: self.image_root.as_deref(),
            #[cfg(feature = "clap")]
            flags: if loader.reads_flags() { schema.to_flags() } else { Vec::new() },
            schema,
        };
        run::run(self, &program)
    }
}

/// Shows no assumed value.
impl fmt::Debug for Manifests {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Manifests").field("inputs", &self.inputs).finish_non_exhaustive()
    }
}

impl Loader {
    /// Loads a `T` from what each container that runs this program would see.
    ///
    /// `manifests` is a path, or [`Manifests`] with more options. It calls no translator, hook or custom source.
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
        manifests: impl Into<Manifests>,
        container: Option<&str>,
    ) -> Result<ManifestCheck, Error> {
        let check = container.into_iter().fold(manifests.into(), Manifests::container).check::<T>(self);
        Error::check(check.problems().to_vec()).map(|()| check)
    }
}
