//! Documents about a configuration. They are rendered from the schema alone, and never read a value.

mod catalog;
mod check;
mod diff;
mod drift;
mod earlier;
mod facts;
mod file_template;
#[cfg(feature = "clap")]
mod flags;
mod help;
mod json;
mod json_schema;
mod markdown;
mod template;
mod update;
mod wrap;

use std::fmt;
use std::path::{Path, PathBuf};

use catalog::Section;
pub use diff::SchemaDiff;

use crate::common::list::CollectVec;
use crate::lookup::env::Settings;
use crate::schema::{Field, FieldDefault, Group, Options, Root};
use crate::value::Rules;
use crate::value::codec::Codec;
use crate::{Error, Loader, Problem};

/// Heads the variables that a loader reads itself. The `env` commands know them, and a type's own schema does
/// not, so that passes over them in a stored document.
const LOADER_TITLE: &str = "Configuration files";

/// Every variable of a configuration, from [`FromEnv::schema`](crate::FromEnv::schema) or
/// [`Vars::schema`](crate::declare::Vars::schema).
///
/// Nothing made from it reads the environment, or shows the default of a secret.
///
/// ```
/// use envcfg::FromEnv;
///
/// #[derive(FromEnv)]
/// struct Config {
///     /// Port to listen on.
///     #[env(default = 8080)]
///     port: u16,
/// }
///
/// let schema = Config::schema();
/// schema.check()?;
/// assert!(schema.to_dotenv().contains("# Port to listen on."));
/// assert!(schema.to_dotenv().contains("# PORT=8080"));
/// # Ok::<(), envcfg::Error>(())
/// ```
#[derive(Clone)]
pub struct Schema {
    sections: Vec<Section>,
    /// Derived types, whose parsers run only if `check` is called.
    derived: Vec<&'static Group<'static>>,
    /// What is wrong with hand-declared variables, whose parsers do not outlive their `Vars`.
    declared_problems: Vec<Problem>,
}

impl Schema {
    pub(crate) fn of(group: &'static Group<'static>) -> Self {
        Self { sections: catalog::sections(group), derived: vec![group], declared_problems: Vec::new() }
    }

    pub(crate) fn of_declared(group: &Group<'_>, misfits: Vec<Problem>) -> Self {
        Self {
            sections: catalog::sections(group),
            derived: Vec::new(),
            declared_problems: [misfits, check::literals(group)].concat(),
        }
    }

    /// Adds the variables that hold the paths of the loader's files.
    pub(crate) fn with_variables_of(mut self, loader: &Loader) -> Self {
        for (name, default) in
            loader.path_variables().filter(|(name, _)| self.names().all(|own| own != *name)).collect_vec()
        {
            let default = default.to_string_lossy();
            let doc = "The configuration file, or the folder that holds it.";
            let options = &Options { secret: Some(false), ..Options::NONE };
            let fields = &[Field::value(
                name,
                doc,
                Codec::of::<PathBuf>(),
                FieldDefault::Text(&default),
                &Rules::NONE,
                options,
            )];
            let mut sections = catalog::sections(&Group { name: LOADER_TITLE, fields, ..Group::EMPTY });
            match self.sections.last_mut().filter(|last| last.title == LOADER_TITLE) {
                Some(last) => last.entries.append(&mut sections[0].entries),
                None => self.sections.append(&mut sections),
            }
        }
        self
    }

    /// Adds the variables of another schema, such as a library's.
    #[must_use]
    pub fn merge(mut self, other: Self) -> Self {
        self.sections.extend(other.sections);
        self.derived.extend(other.derived);
        self.declared_problems.extend(other.declared_problems);
        self
    }

    /// Finds the mistakes that the compiler cannot. Call it in a test.
    ///
    /// # Errors
    /// Every default, bound and example that does not parse or pass its field's checks, and every
    /// name that two fields read.
    pub fn check(&self) -> Result<(), Error> {
        let literals = self.derived.iter().flat_map(|group| check::literals(group));
        Error::check(
            literals.chain(self.declared_problems.iter().cloned()).chain(check::clashes(self)).collect_vec(),
        )
    }

    /// Help for a terminal of 80 columns.
    pub fn to_help(&self) -> String {
        help::render(&self.sections)
    }

    /// A table for each struct, for a README.
    pub fn to_markdown(&self) -> String {
        markdown::render(&self.sections)
    }

    /// A template for `.env.example`. It loads once the required values are filled in.
    pub fn to_dotenv(&self) -> String {
        template::render(&self.sections, &|_| template::Plan::Write)
    }

    /// A YAML file with every setting, commented out unless it is required.
    pub fn to_yaml(&self) -> String {
        file_template::yaml(&self.sections)
    }

    /// The same in TOML.
    pub fn to_toml(&self) -> String {
        file_template::toml(&self.sections)
    }

    /// Every variable, as plain data.
    pub fn variables(&self) -> Vec<crate::data::Variable> {
        catalog::entries(&self.sections).map(json::variable).collect_vec()
    }

    /// Compares this schema with the [JSON](Self::to_json) of an earlier release.
    ///
    /// A name that starts to warn is no break here. To `env diff` it is one, if the loader is strict.
    ///
    /// ```
    /// # use envcfg::FromEnv;
    /// #[derive(FromEnv)]
    /// struct Old {
    ///     port: u32,
    /// }
    ///
    /// #[derive(FromEnv)]
    /// struct New {
    ///     port: u16,
    /// }
    ///
    /// assert_eq!(New::schema().diff(&Old::schema().to_json())?.breaks().len(), 1);
    /// # Ok::<(), envcfg::Error>(())
    /// ```
    ///
    /// # Errors
    /// `old_json` is not such a document.
    pub fn diff(&self, old_json: &str) -> Result<SchemaDiff, Error> {
        Ok(self.diff_with(&json::parse(old_json, &|title| title != LOADER_TITLE)?, &Settings::default()))
    }

    /// Under `strict()`, a name that starts to warn stops a deployment.
    pub(crate) fn diff_for(&self, settings: &Settings, old_json: &str) -> Result<SchemaDiff, Error> {
        Ok(self.diff_with(&json::parse(old_json, &|_| true)?, settings))
    }

    fn diff_with(&self, old: &[json::Record], settings: &Settings) -> SchemaDiff {
        let entries = catalog::entries(&self.sections).collect_vec();
        diff::compare(old, &entries, diff::Effect::breaks_if(settings.strict))
    }

    /// The schema for tools. Its format is in the manual, and carries a `version`.
    pub fn to_json(&self) -> String {
        json::render(&self.sections)
    }

    /// A JSON Schema with which editors complete and check a YAML, JSON or TOML file.
    pub fn to_json_schema(&self) -> String {
        json_schema::render(&self.sections)
    }

    /// A clap argument for each variable, such as `--db-max-size` for `APP_DB_MAX_SIZE`. [`Loader::flags`](crate::Loader::flags) reads them.
    ///
    /// A secret gets only a flag such as `--token-file`. Lists and maps of groups get none.
    ///
    /// ```
    /// use envcfg::{FromEnv, Loader};
    ///
    /// #[derive(FromEnv)]
    /// #[env(prefix = "APP_")]
    /// struct Config {
    ///     max_size: u32,
    /// }
    ///
    /// let matches = clap::Command::new("app").args(Config::schema().to_flags()).get_matches_from(["app", "--max-size", "5"]);
    /// assert_eq!(Loader::new().env().flags(&matches).load::<Config>()?.max_size, 5);
    /// # Ok::<(), envcfg::Error>(())
    /// ```
    #[cfg(feature = "clap")]
    pub fn to_flags(&self) -> Vec<clap::Arg> {
        flags::render(&self.sections)
    }

    /// Appends the variables that a `.env` file lacks, as in the [template](Self::to_dotenv), and
    /// returns their names. A variable that is commented out is not lacking.
    ///
    /// Every existing byte stays, and so do the file's encoding, line ends, permissions and links.
    /// A new file is readable by its owner only.
    ///
    /// # Errors
    /// The file cannot be parsed, read or written. It is then as it was.
    pub fn update_dotenv(&self, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
        update::update(self, path.as_ref())
    }

    /// For tests: asserts that a checked-in file still agrees with this schema.
    ///
    /// A `.md` file must contain [`to_markdown`](Self::to_markdown). Any other file must equal
    /// [`to_dotenv`](Self::to_dotenv). Line ends do not matter.
    ///
    /// # Panics
    /// With the difference, if it does not agree or cannot be read.
    #[track_caller]
    pub fn assert_in_sync(&self, path: impl AsRef<Path>) {
        let Err(difference) = drift::compare(self, path.as_ref()) else { return };
        let mut as_before = self.clone();
        for section in &mut as_before.sections {
            section.entries = section.entries.drain(..).map(catalog::Entry::into_earlier_form).collect_vec();
        }
        assert!(drift::compare(&as_before, path.as_ref()).is_ok(), "{difference}");
    }

    /// `name`, and the names with placeholders that it fits: `PEERS_<N>_URL` for `PEERS_0_URL`.
    fn patterns_of(&self, name: &str) -> Vec<String> {
        let mut patterns = vec![name.to_owned()];
        for &group in &self.derived {
            let readings = Root { group, ..Root::NONE }.resolve_unranked(name);
            let of_variables = readings.iter().filter(|reading| reading.variable().is_some());
            patterns.extend(of_variables.map(|reading| reading.pattern.clone()));
        }
        patterns
    }

    /// The help for the variables that go by `name`.
    pub(crate) fn help_for(&self, name: &str) -> Option<(String, Option<&str>)> {
        let patterns = self.patterns_of(name);
        let entries = catalog::entries(&self.sections)
            .filter(|entry| entry.goes_by(&|name| patterns.contains(name)))
            .collect_vec();
        let fixed_name = Some(entries.first()?.name.as_str()).filter(|name| !name.contains('<'));
        Some((entries.iter().map(|entry| help::entry(entry, "")).collect(), fixed_name))
    }

    /// The types whose validators need the value of `name`.
    #[cfg(feature = "yaml")]
    pub(crate) fn validators_over(&self, name: &str) -> Vec<&str> {
        let patterns = self.patterns_of(name);
        let entries =
            catalog::entries(&self.sections).filter(|entry| entry.goes_by(&|name| patterns.contains(name)));
        entries.flat_map(|entry| &entry.validators).map(String::as_str).collect_vec()
    }

    /// Every name, with placeholders for indexes and keys.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        catalog::entries(&self.sections).map(|entry| entry.name.as_str())
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.names().collect_vec()).finish()
    }
}
