//! What many tests share.

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Arc, Mutex};

use envcfg::{Env, Error, Format, FromEnv, Loader, ProblemKind, Value};
use proptest::test_runner::{Config, RngSeed};

pub type Pairs<'a> = &'a [(&'a str, &'a str)];

#[track_caller]
pub fn load<T: FromEnv>(pairs: Pairs<'_>) -> T {
    T::from_vars(pairs.iter().copied()).unwrap()
}

#[track_caller]
pub fn fail<T: FromEnv>(pairs: Pairs<'_>) -> Error {
    T::from_vars(pairs.iter().copied()).err().expect("the load should fail")
}

/// One variable called `X`, as a `T`.
pub fn parse<T: Value>(text: &str) -> Result<T, Error> {
    Loader::new().vars([("X", text)]).read()?.get("X")
}

#[track_caller]
pub fn reads<T: Value + Debug + PartialEq>(cases: &[(&str, T)]) {
    for (text, value) in cases {
        assert_eq!(parse::<T>(text).as_ref(), Ok(value), "from {text:?}");
    }
}

/// Each text is refused with a message that holds its words.
#[track_caller]
pub fn refuses<T: Value + Debug>(cases: &[(&str, &str)]) {
    for (text, words) in cases {
        says(&parse::<T>(text).expect_err(text), &[words]);
    }
}

#[track_caller]
pub fn says(output: &impl ToString, phrases: &[&str]) {
    let output = output.to_string();
    for phrase in phrases {
        assert!(output.contains(phrase), "{phrase:?} is not in:\n{output}");
    }
}

#[track_caller]
pub fn omits(output: &impl ToString, phrases: &[&str]) {
    let output = output.to_string();
    for phrase in phrases {
        assert!(!output.contains(phrase), "{phrase:?} is in:\n{output}");
    }
}

pub fn problems(error: &Error) -> Vec<(&str, ProblemKind)> {
    error.problems().iter().map(|problem| (problem.name().unwrap_or_default(), problem.kind())).collect()
}

pub fn lines(error: &Error) -> Vec<usize> {
    error.problems().iter().filter_map(|problem| problem.origin()?.line()).collect()
}

pub fn text(format: Format, text: &str) -> Loader {
    Loader::new().text(format, text)
}

#[track_caller]
pub fn values(env: &Env) -> Vec<(String, String)> {
    env.keys().map(|name| (name.to_owned(), env.get(name).unwrap())).collect()
}

/// What a load gives, and all its warnings and notes as one text.
#[track_caller]
pub fn load_and_listen<T: FromEnv>(loader: Loader) -> (T, String) {
    let heard = Arc::new(Mutex::new(String::new()));
    let sink = Arc::clone(&heard);
    let value =
        loader.on_warning(move |doubt| *sink.lock().unwrap() += &format!("{doubt}\n")).load().unwrap();
    (value, heard.lock().unwrap().clone())
}

/// Loads with no warning and no note.
#[track_caller]
pub fn quiet<T: FromEnv>(loader: Loader) -> T {
    let (value, heard) = load_and_listen(loader);
    assert_eq!(heard, "");
    value
}

/// Loads even under `strict`, with a note that holds `words`.
#[track_caller]
pub fn noted<T: FromEnv>(loader: Loader, words: &str) -> T {
    let (value, heard) = load_and_listen(loader.strict());
    says(&heard, &[words]);
    value
}

pub fn vars(pairs: Pairs<'_>) -> Loader {
    Loader::new().vars(pairs.iter().copied())
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn join(&self, name: &str) -> PathBuf {
        self.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }
}

/// The realistic service with a clean environment, in which only its required variable is set.
pub fn fixture(folder: &Folder, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fixture"));
    command
        .env_clear()
        .current_dir(folder.path())
        .args(arguments)
        .env("APP_PRIMARY_URL", "postgres://db/orders");
    command
}

pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn run(command: &mut Command) -> Ran {
    let Output { status, stdout, stderr } = command.output().unwrap();
    Ran {
        status: status.code(),
        stdout: String::from_utf8(stdout).unwrap(),
        stderr: String::from_utf8(stderr).unwrap(),
    }
}

/// Runs the calling test again in a process of its own, with just `variables`, and returns false.
/// In that process it returns true. `shell_setup` runs before it, as in `ulimit -l 0`.
pub fn is_child(shell_setup: &str, variables: Pairs<'_>) -> bool {
    const MARK: &str = "IN_TEST_CHILD";
    if std::env::var_os(MARK).is_some() {
        return true;
    }
    let program = std::env::current_exe().unwrap();
    let mut command = Command::new(if shell_setup.is_empty() { &program } else { Path::new("/bin/sh") });
    if !shell_setup.is_empty() {
        command.arg("-c").arg(format!("{shell_setup}; exec \"$0\" \"$@\"")).arg(&program);
    }
    let test = std::thread::current().name().unwrap().to_owned();
    let ran = run(command
        .args(["--exact", &test, "--include-ignored"])
        .env_clear()
        .env(MARK, "1")
        .envs(variables.iter().copied()));
    assert!(ran.stdout.contains("1 passed"), "{}{}", ran.stdout, ran.stderr);
    false
}

/// How many cases a generated test draws: `usual`, times `TEST_SCALE` in a long run.
pub fn cases(usual: u64) -> u64 {
    usual * std::env::var("TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// Property tests see the same cases on every run.
pub fn seeded(usual: u64) -> Config {
    let cases = cases(usual).try_into().unwrap();
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Text made of what quoting and splitting get wrong.
pub const AWKWARD: &str = r#"([a-cC0-1:]|[ \t\n\r"'`\\$#=,;{}\[\]!|&*%@~<>-]|\$\{a\}|!base64:|null|\u{a0}|\u{85}|\u{2028}|\u{feff}|\u{1b}|é|“|🦀){1,12}"#;

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}
