use std::ffi::OsStr;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::custom::Answer;
use super::file_from_var::FileFromVar;
use super::step::{Conventional, Pairs, Presence, Step};
use super::{Source, reading};
use crate::common::audit::{Event, HookResult, Hooks};
use crate::common::list::CollectVec;
use crate::common::secret::{Buffer, Gate};
use crate::layer::References;
use crate::lookup::env::Settings;
use crate::schema::MODE_VAR;
use crate::{Env, Error, Format, FromEnv, Limits, Problem};

/// A list of sources and the rules for reading them. Later sources win, variable by variable.
///
/// Nothing is read until [`load`](Self::load) or [`read`](Self::read), and each call reads afresh.
///
/// ```
/// use envcfg::{Format, FromEnv, Loader};
///
/// #[derive(FromEnv)]
/// struct Config {
///     host: String,
///     port: u16,
/// }
///
/// let config: Config = Loader::new()
///     .text(Format::Dotenv, "HOST=localhost\nPORT=80")
///     .optional_file("local.env")
///     .vars([("PORT", "8080")])
///     .load()?;
/// assert_eq!((config.host.as_str(), config.port), ("localhost", 8080));
/// # Ok::<(), envcfg::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "a loader reads nothing until `load` or `read` is called"]
pub struct Loader {
    pub(super) steps: Vec<Step>,
    pub(crate) settings: Settings,
    pub(crate) hooks: Hooks,
    pub(super) search_parents: bool,
    #[cfg(feature = "watch")]
    pub(crate) poll_interval: Option<std::time::Duration>,
}

impl Default for Loader {
    fn default() -> Self {
        Self::new()
    }
}

fn owned<K: AsRef<OsStr>, V: AsRef<OsStr>>(pairs: impl IntoIterator<Item = (K, V)>) -> Pairs {
    let pairs = pairs.into_iter().filter_map(|(name, value)| {
        Some((name.as_ref().to_str()?.to_owned(), Buffer::copy_of(value.as_ref().as_encoded_bytes())))
    });
    Arc::new(pairs.collect_vec())
}

/// Presets.
impl Loader {
    /// No sources at all, which suits tests.
    pub fn new() -> Self {
        let mut loader = Self::without_translators();
        loader.settings.translators.base64 = true;
        loader
    }

    /// Reads values as `from_env()` does.
    pub(crate) fn without_translators() -> Self {
        Self {
            steps: Vec::new(),
            settings: Settings::default(),
            hooks: Hooks::new(),
            search_parents: false,
            #[cfg(feature = "watch")]
            poll_interval: None,
        }
    }

    /// Lowest first: `.env`, `.env.<mode>`, `.env.local` and `.env.<mode>.local` in the working folder,
    /// systemd's credentials folder, and the process environment. All but the last are optional.
    ///
    /// The mode is `APP_ENV`, or the loaded type's `mode_var`. The environment, `.env.local` or `.env` may set it.
    pub fn standard() -> Self {
        Conventional::ALL
            .into_iter()
            .fold(Self::new(), |loader, file| loader.with(Step::Conventional(file)))
            .env()
    }

    /// The process environment alone, [`strict`](Self::strict), and with no `dev_default` in any mode.
    pub fn production() -> Self {
        let mut loader = Self::new().env().strict();
        loader.settings.forbids_dev_defaults = true;
        loader
    }
}

/// Sources.
impl Loader {
    fn with(mut self, step: Step) -> Self {
        self.steps.push(step);
        self
    }

    /// Adds the process environment.
    pub fn env(self) -> Self {
        self.with(Step::Process)
    }

    /// Adds names and values. As in the environment, a name that is not UTF-8 is ignored.
    pub fn vars<K: AsRef<OsStr>, V: AsRef<OsStr>>(self, pairs: impl IntoIterator<Item = (K, V)>) -> Self {
        self.with(Step::Vars(owned(pairs)))
    }

    /// Like [`vars`](Self::vars), for values that are all secret, such as those that async code fetched from a vault.
    pub fn secret_vars<K: AsRef<OsStr>, V: AsRef<OsStr>>(
        self,
        pairs: impl IntoIterator<Item = (K, V)>,
    ) -> Self {
        self.with(Step::SecretVars(owned(pairs)))
    }

    /// Adds a secret store that can only answer by name. `name` is what origins call it.
    ///
    /// Each load calls `ask` once for every declared name that no higher source sets. It returns an
    /// `Option<String>`, or a `Result` of one whose error is then shown as that variable's problem.
    /// Nothing lists the store, so `$NAME` in a file does not see it, and the keys of a map must come from
    /// other sources.
    ///
    /// ```
    /// let keyring = |name: &str| (name == "API_KEY").then(|| "hunter2".to_owned());
    /// let env = envcfg::Loader::new().lookup("keyring", keyring).read()?;
    /// assert_eq!(env.get::<String>("API_KEY")?, "hunter2");
    /// # Ok::<(), envcfg::Error>(())
    /// ```
    pub fn lookup<A: Answer>(
        self,
        name: impl Into<String>,
        ask: impl Fn(&str) -> A + Send + Sync + 'static,
    ) -> Self {
        let ask = move |name: &str| {
            ask(name).into_result().map(|value| value.map(Buffer::from)).map_err(Buffer::from)
        };
        self.with(Step::Lookup(name.into(), Arc::new(ask)))
    }

    /// Adds the flags from [`Schema::to_flags`](crate::Schema::to_flags) that were given. It passes over the program's own arguments.
    #[cfg(feature = "clap")]
    pub fn flags(self, matches: &clap::ArgMatches) -> Self {
        self.with(Step::Flags(Arc::new(super::flags::given(matches))))
    }

    /// Adds a file that must exist. Its name gives its [`Format`], in any letter case.
    pub fn file(self, path: impl AsRef<Path>) -> Self {
        self.with_file(path.as_ref(), None, Presence::Required)
    }

    /// Adds a file that may be absent. One that is malformed or unreadable is still an error.
    pub fn optional_file(self, path: impl AsRef<Path>) -> Self {
        self.with_file(path.as_ref(), None, Presence::Optional)
    }

    /// Like [`file`](Self::file), whatever its name.
    pub fn file_as(self, path: impl AsRef<Path>, format: Format) -> Self {
        self.with_file(path.as_ref(), Some(format), Presence::Required)
    }

    /// Like [`optional_file`](Self::optional_file), whatever its name.
    pub fn optional_file_as(self, path: impl AsRef<Path>, format: Format) -> Self {
        self.with_file(path.as_ref(), Some(format), Presence::Optional)
    }

    /// Adds the file whose path is in the variable `name`, or else the one at `default_path`.
    ///
    /// The variable is looked up in the loader's other sources, and then in the process environment. A
    /// folder there means the default's file name within it. A path that was given must exist, and the
    /// default need not.
    ///
    /// ```
    /// let loader = envcfg::Loader::new().file_from_var("APP_CONFIG", "config.yaml").env();
    /// ```
    pub fn file_from_var(self, name: impl Into<String>, default_path: impl AsRef<Path>) -> Self {
        self.with(Step::FileFromVar(FileFromVar {
            variable: name.into(),
            default: default_path.as_ref().to_owned(),
        }))
    }

    /// The variable and the default path of each [`file_from_var`](Self::file_from_var).
    pub(crate) fn path_variables(&self) -> impl Iterator<Item = (&str, &Path)> {
        self.steps.iter().filter_map(|step| match step {
            Step::FileFromVar(file) => Some((file.variable.as_str(), file.default.as_path())),
            _ => None,
        })
    }

    fn with_file(self, path: &Path, format: Option<Format>, presence: Presence) -> Self {
        self.with(Step::File { path: path.to_owned(), format, presence })
    }

    /// Adds the configuration files in a folder that must exist, such as `conf.d`, in the order of their names.
    ///
    /// It takes `*.env`, `*.json`, `*.yaml`, `*.toml`, `*.ini` and the other endings of [`Format`]. It
    /// skips subfolders, dot files, editors' backups and all else.
    pub fn dir(self, path: impl AsRef<Path>) -> Self {
        self.with(Step::Dir(path.as_ref().to_owned(), Presence::Required))
    }

    /// Like [`dir`](Self::dir), for a folder that may be absent.
    pub fn optional_dir(self, path: impl AsRef<Path>) -> Self {
        self.with(Step::Dir(path.as_ref().to_owned(), Presence::Optional))
    }

    /// Adds the named tables of one structured file, each as a source of its own. The rest of the file is not read.
    ///
    /// Use it for profiles, or for a table such as `tool.app` in a file that other programs share. The
    /// file must exist, and have at least one of the tables.
    ///
    /// ```no_run
    /// let loader = envcfg::Loader::new().sections("Rocket.toml", ["default", "release"]).env();
    /// ```
    pub fn sections(
        self,
        path: impl AsRef<Path>,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.with(Step::Sections(path.as_ref().to_owned(), names.into_iter().map(Into::into).collect_vec()))
    }

    /// Adds the text of a file, such as defaults from `include_str!`.
    pub fn text(self, format: Format, text: &str) -> Self {
        self.with(Step::Text(format, Arc::new(Buffer::copy_of(text.as_bytes()))))
    }

    /// Adds a whole file that the variable `name` carries in base64. If that is unset, it adds nothing.
    ///
    /// The variable is looked up in the loader's other sources, and then in the process environment.
    pub fn encoded_var(self, name: impl Into<String>, format: Format) -> Self {
        self.with(Step::EncodedVar(name.into(), format))
    }

    /// Adds a folder that must exist, with one file for each secret.
    ///
    /// `db_password`, `db-password` and `APP_DB_PASSWORD` all set `APP_DB_PASSWORD` for a type with the
    /// prefix `APP_`. Links are followed. Subfolders and names that start with a dot are skipped.
    pub fn secrets_dir(self, path: impl AsRef<Path>) -> Self {
        self.with(Step::SecretsDir(path.as_ref().to_owned(), Presence::Required))
    }

    /// Like [`secrets_dir`](Self::secrets_dir), for a folder that may be absent.
    pub fn optional_secrets_dir(self, path: impl AsRef<Path>) -> Self {
        self.with(Step::SecretsDir(path.as_ref().to_owned(), Presence::Optional))
    }

    /// Adds a store of your own.
    pub fn source(self, source: impl Source) -> Self {
        self.with(Step::Custom(Arc::new(source)))
    }
}

/// Rules. Each applies to all sources, wherever it stands in the chain.
impl Loader {
    /// Makes every warning an error.
    pub fn strict(mut self) -> Self {
        self.settings.strict = true;
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Says whether `$NAME` and `${NAME:-default}` in files are references.
    ///
    /// Unless this is called, they are in `.env` files only. With `true`, the same rules hold in the
    /// values of structured files. With `false`, every `$` is as typed, as for `docker run --env-file`.
    pub fn references(mut self, expand: bool) -> Self {
        self.settings.references = if expand { References::Everywhere } else { References::Nowhere };
        self
    }

    /// Turns a value `!name:argument` into what `translate` returns for `argument`, before it is parsed.
    ///
    /// It runs each time such a variable is read or referred to. Its result is secret. Its error is
    /// that variable's problem, and the words are shown unless the variable is secret itself.
    /// `!base64:` is built in, and any other `!word:` stays text.
    ///
    /// ```
    /// let env = envcfg::Loader::new()
    ///     .vars([("DB_PASSWORD", "!vault:db/main")])
    ///     .translator("vault", |path| if path == "db/main" { Ok("hunter2".to_owned()) } else { Err("no such path") })
    ///     .read()?;
    /// assert_eq!(env.get::<String>("DB_PASSWORD")?, "hunter2");
    /// # Ok::<(), envcfg::Error>(())
    /// ```
    pub fn translator<E: Display>(
        mut self,
        name: impl Into<String>,
        translate: impl Fn(&str) -> Result<String, E> + Send + Sync + 'static,
    ) -> Self {
        let translate = move |argument: &str| {
            translate(argument).map(Buffer::from).map_err(|error| Buffer::display(&error))
        };
        self.settings.translators.add(name.into(), Arc::new(translate));
        self
    }

    /// Adds a hook that receives every [`Event`]. See [`audit`](crate::audit).
    pub fn audit<R: HookResult>(mut self, hook: impl Fn(&Event) -> R + Send + Sync + 'static) -> Self {
        self.hooks.push(Arc::new(move |event| hook(event).into_result()));
        self
    }

    /// Adds a hook that hears each warning and [note](Problem::is_note), on every load and reload.
    ///
    /// Under [`strict`](Self::strict) the warnings are errors instead.
    ///
    /// ```
    /// let loader = envcfg::Loader::standard().on_warning(|warning| eprintln!("{warning}"));
    /// ```
    pub fn on_warning(mut self, hook: impl Fn(&Problem) + Send + Sync + 'static) -> Self {
        self.settings.listeners.push(Arc::new(hook));
        self
    }

    /// Refuses to read any file outside `folders`, once links are resolved. That covers configuration
    /// files, secret folders, and the files that variables name.
    pub fn confine(mut self, folders: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.settings.files.confinement.get_or_insert_default().extend(folders.into_iter().map(Into::into));
        self
    }

    /// Looks for each relative file or [`dir`](Self::dir) in the parent folders too, and takes the nearest.
    ///
    /// That holds for every one of them, also for an optional file that was added later.
    pub fn search_parents(mut self) -> Self {
        self.search_parents = true;
        self
    }

    /// Lets files set only these names. The others are ignored, with a warning.
    ///
    /// Letter case does not matter, and a final `*` matches any ending.
    pub fn allow_in_files(mut self, patterns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.filter.allowed.get_or_insert_default().extend(patterns);
        self
    }

    /// Keeps files from setting these names, even if [allowed](Self::allow_in_files).
    pub fn deny_in_files(mut self, patterns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.filter.denied.extend(patterns);
        self
    }

    /// Lets [`Env::apply_to`] and [`Env::export`] pass on these names from a file, though they are
    /// ones like `PATH` that decide what code runs.
    pub fn allow_export(mut self, patterns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.exportable.extend(patterns);
        self
    }
}

/// Reading.
impl Loader {
    /// Reads the sources and loads a `T`.
    ///
    /// # Errors
    /// Every source that cannot be read or, if all can, every problem with the variables.
    pub fn load<T: FromEnv>(&self) -> Result<T, Error> {
        self.read_for::<T>()?.load()
    }

    /// Like [`load`](Self::load), but prints warnings, notes and problems to standard error, and exits
    /// with status 78 if there are problems.
    pub fn load_or_exit<T: FromEnv>(&self) -> T {
        self.read_for::<T>().unwrap_or_else(|error| error.exit()).load_or_exit()
    }

    /// Reads the sources into a snapshot.
    ///
    /// # Errors
    /// Every source that cannot be read, with each bad line. Under [`strict`](Self::strict), every warning.
    pub fn read(&self) -> Result<Env, Error> {
        let mut env = reading::read(self, MODE_VAR, Gate::Open)?;
        if self.settings.strict {
            Error::check(env.warnings())?;
        }
        env.tell_warnings();
        Ok(env)
    }

    /// The keys of a `.env` file whose bytes are at hand, or its errors.
    pub(crate) fn parse_dotenv(path: &Path, bytes: Buffer) -> Result<Vec<String>, Error> {
        let (layer, errors) = reading::read_dotenv_alone(
            &Self::without_translators(),
            &[crate::layer::Layer::empty()],
            0,
            path,
            bytes,
        );
        Error::check(errors)?;
        Ok(layer.range().map(|entry| layer.name(entry).into_owned()).collect_vec())
    }

    /// Reads in the mode of `T`, and leaves `strict` to the load, which lists everything at once.
    pub(crate) fn read_for<T: FromEnv>(&self) -> Result<Env, Error> {
        let mut mode_var = None;
        T::__GROUP.any_root(&mut |root| {
            mode_var = root.mode_var;
            mode_var.is_some()
        });
        reading::read(self, mode_var.unwrap_or(MODE_VAR), Gate::shut_if(T::__GROUP.hides_values()))
    }
}

/// Shows the sources, and no values.
impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sources = self.steps.iter().map(|step| step.origin().to_string()).collect_vec();
        f.debug_struct("Loader")
            .field("sources", &sources)
            .field("strict", &self.settings.strict)
            .finish_non_exhaustive()
    }
}
