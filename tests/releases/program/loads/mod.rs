//! Loading and describing any of the structs, by its name.

#![allow(dead_code, reason = "the fields are printed")]

mod v0_1_0;
#[cfg(not(before = "0.1.1"))]
mod v0_1_1;

use std::fmt::Debug;
use std::process::ExitCode;

use envcfg::{FromEnv, Loader, cli};

use crate::AnyError;
use crate::request::{Answer, Call, Request, Source};

/// What the program can do with one struct.
struct Type {
    name: &'static str,
    load: fn(Call) -> Answer,
    describe: fn(&[&str]) -> ExitCode,
}

impl Type {
    fn of<T: FromEnv + Debug>() -> Self {
        let name = std::any::type_name::<T>().rsplit("::").next().unwrap();
        Self { name, load: load::<T>, describe: run_command::<T> }
    }

    fn named(name: &str) -> Option<Self> {
        let all = v0_1_0::types().into_iter();
        #[cfg(not(before = "0.1.1"))]
        let all = all.chain(v0_1_1::types());
        all.into_iter().find(|ty| ty.name == name)
    }
}

pub fn answer_requests() -> Result<ExitCode, AnyError> {
    for line in std::io::stdin().lines() {
        let Request { type_name, call } = serde_json::from_str(&line?)?;
        let answer = Type::named(&type_name).map_or(Answer::NoSuchType, |ty| (ty.load)(call));
        println!("{}", serde_json::to_string(&answer)?);
    }
    Ok(ExitCode::SUCCESS)
}

pub fn describe(type_name: &str, command: &[&str]) -> Result<ExitCode, AnyError> {
    Ok((Type::named(type_name).ok_or("no such type")?.describe)(command))
}

fn load<T: FromEnv + Debug>(call: Call) -> Answer {
    let loaded = match call {
        Call::FromEnv => T::from_env(),
        Call::FromVars(pairs) => T::from_vars(pairs),
        Call::Loader { sources, strict } => {
            let start = if strict { Loader::new().strict() } else { Loader::new() };
            sources.into_iter().fold(start, with_source).load()
        }
    };
    match loaded {
        Ok(value) => Answer::Loaded(format!("{value:?}")),
        Err(error) => Answer::Refused(error.to_string()),
    }
}

fn with_source(loader: Loader, source: Source) -> Loader {
    match source {
        Source::Vars(pairs) => loader.vars(pairs),
        Source::File(path) => loader.file(path),
        Source::SecretsDir(path) => loader.secrets_dir(path),
    }
}

/// An `env` command, or `in-sync PATH`.
fn run_command<T: FromEnv>(command: &[&str]) -> ExitCode {
    if let ["in-sync", path] = command {
        T::schema().assert_in_sync(path);
        return ExitCode::SUCCESS;
    }
    cli::run::<T>(&Loader::new(), command)
}
