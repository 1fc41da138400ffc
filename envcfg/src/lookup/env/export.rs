//! Handing variables on to a child process, or to this one's environment.

use std::ffi::OsStr;
use std::process::Command;

use super::Env;
use crate::common::audit::{Event, EventKind, Outcome};
use crate::common::list::CollectVec;
use crate::common::secret::Buffer;
use crate::common::text::os_str;
use crate::layer::{EntryKind, LayerKind, Patterns};
use crate::lookup::{Found, Query, Store, Wanted};
use crate::schema::{Blank, Path, Root};
use crate::value::{Place, Raw};
use crate::{Error, Problem, ProblemKind};

/// Names that decide which code a process runs. Whoever can write a file should not get to set them.
const CODE_PATHS: &[&str] = &[
    "PATH",
    "PATHEXT",
    "COMSPEC",
    "LD_*",
    "DYLD_*",
    "_RLD_*",
    "LIBPATH",
    "SHLIB_PATH",
    "GCONV_PATH",
    "GLIBC_TUNABLES",
    "SHELL",
    "IFS",
    "ENV",
    "BASH_ENV",
    "BASH_FUNC_*",
    "SHELLOPTS",
    "PS4",
    "PROMPT_COMMAND",
    "ZDOTDIR",
    "PYTHONPATH",
    "PYTHONHOME",
    "PYTHONSTARTUP",
    "NODE_OPTIONS",
    "NODE_PATH",
    "PERL5LIB",
    "PERLLIB",
    "PERL5OPT",
    "RUBYLIB",
    "RUBYOPT",
    "CLASSPATH",
    "JAVA_TOOL_OPTIONS",
    "_JAVA_OPTIONS",
    "JDK_JAVA_OPTIONS",
    "DOTNET_STARTUP_HOOKS",
    "RUSTC",
    "RUSTC_WRAPPER",
    "RUSTC_WORKSPACE_WRAPPER",
    "OPENSSL_CONF",
    "OPENSSL_MODULES",
    "GIT_SSH",
    "GIT_SSH_COMMAND",
    "GIT_EXEC_PATH",
    "GIT_CONFIG*",
    "GIT_ASKPASS",
    "SSH_ASKPASS",
];

impl Env {
    /// Sets every variable on `command`, and removes those that were [removed](Self::remove).
    ///
    /// `Command` keeps copies of the values, which are not wiped.
    ///
    /// # Errors
    /// A file sets `PATH`, `LD_PRELOAD` or another name that decides what code runs, and the loader does
    /// not [allow](crate::Loader::allow_export) it; or a value has a fault. Then nothing is set.
    pub fn apply_to(&self, command: &mut Command) -> Result<(), Error> {
        self.hand_on(&mut |name, value| {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        })
    }

    /// Like [`apply_to`](Self::apply_to), for this process's own environment.
    ///
    /// It is for libraries that call `getenv` themselves. Otherwise use [`install`](Self::install).
    ///
    /// # Errors
    /// As for [`apply_to`](Self::apply_to).
    ///
    /// # Safety
    /// As for [`std::env::set_var`]: no other thread may read or write the environment meanwhile, and
    /// C code does so unseen. Call it at the start of `main`, before any thread exists.
    #[allow(unsafe_code, reason = "changing the environment is unsafe, and this passes that duty on")]
    pub unsafe fn export(&self) -> Result<(), Error> {
        self.hand_on(&mut |name, value| match value {
            // SAFETY: the caller vouches that no other thread uses the environment.
            Some(value) => unsafe { std::env::set_var(name, value) },
            // SAFETY: as above.
            None => unsafe { std::env::remove_var(name) },
        })
    }

    fn hand_on(&self, set: &mut dyn FnMut(&str, Option<&OsStr>)) -> Result<(), Error> {
        let trail = &self.snapshot.trail;
        let mut values = Vec::new();
        let mut problems = Vec::new();
        for (name, place) in self.variables() {
            // Windows keeps working folders in names like `=C:`, which a child inherits anyway.
            if !is_settable(name) && self.layer(place.layer).kind == LayerKind::Process {
                continue;
            }
            match self.exportable(name, place) {
                Ok(value) => values.push((name, value, place)),
                Err(problem) => problems.push(problem.named(name).at(Store::origin(self, place))),
            }
        }
        trail.record_all(EventKind::Export, &problems);
        Error::check(problems)?;
        for (name, _, place) in &values {
            trail.record(|| {
                Event::about(EventKind::Export, Outcome::Ok, name).at(Some(Store::origin(self, *place)))
            });
        }
        Error::check(trail.failure().filter(|_| self.snapshot.settings.strict).into_iter().collect_vec())?;
        if let Some(changes) = &self.changes {
            let removed = (0..changes.entries.len() as u32).filter(|&entry| {
                changes.entry(entry).kind == EntryKind::Removed && changes.is_current(entry)
            });
            removed
                .map(|entry| changes.kept_name(entry))
                .filter(|name| is_settable(name))
                .for_each(|name| set(name, None));
        }
        values.iter().for_each(|(name, value, _)| set(name, os_str(value)));
        Ok(())
    }

    fn exportable(&self, name: &str, place: Place) -> Result<Buffer, Problem> {
        let is_code_path = CODE_PATHS.iter().any(|pattern| Patterns::one_matches(pattern, name));
        if is_code_path
            && self.layer(place.layer).is_file()
            && !self.snapshot.settings.exportable.matches(name)
        {
            let problem = Problem::new(
                ProblemKind::Refused,
                "this name decides what code runs, so it is not passed on from a file",
            );
            return Err(problem.hinting("remove it from the file, or allow it with `Loader::allow_export`"));
        }
        let query =
            Query { path: &Path::new(name, ""), root: &Root::NONE, wanted: Wanted::text(Blank::Never) };
        let has_duplicate = self.reach(self.layer(place.layer), &query).duplicate.is_some();
        let mut found = Found { has_duplicate, ..Found::new(Raw::Unset, place) };
        let value = self.merged_value(&mut found, &query).map_err(|fault| fault.problem)?.summary();
        if !is_settable(name) || value.contains(&0) || os_str(&value).is_none() {
            return Err(Problem::new(
                ProblemKind::Invalid,
                "an environment cannot hold this name or its value, as with = in a name or a NUL byte",
            ));
        }
        Ok(value)
    }
}

fn is_settable(name: &str) -> bool {
    !name.is_empty() && !name.contains(['=', '\0'])
}
