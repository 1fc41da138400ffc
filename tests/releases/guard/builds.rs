//! The builds of the program, and the ways to run one.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Output, Stdio};

use crate::request::{Answer, Request};

pub struct Build {
    pub version: &'static str,
    program: PathBuf,
}

impl Build {
    pub fn working_tree() -> Self {
        Self { version: "now", program: env!("CARGO_BIN_EXE_program").into() }
    }

    /// Oldest first.
    pub fn releases() -> Vec<Self> {
        let release = |line: &'static str| {
            let (version, _commit) = line.split_once(' ').expect("a version and a commit");
            let program = in_repository("target/releases").join(version).join("program");
            assert!(program.exists(), "{version} is not built; run .ci/compatibility");
            Self { version, program }
        };
        include_str!("../releases.txt").lines().map(release).collect()
    }

    pub fn command(&self, folder: &Path) -> Command {
        let mut command = Command::new(&self.program);
        command.env_clear().current_dir(folder);
        command
    }

    pub fn run(&self, folder: &Path, arguments: &[&str]) -> Ran {
        let Output { status, stdout, stderr } = self.command(folder).args(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { status: status.code(), stdout: text(stdout), stderr: text(stderr) }
    }
}

pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// A running program that answers one request after another.
pub struct Server {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Server {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.arg("answer").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap());
        Self { child, answers }
    }

    pub fn ask(&mut self, request: &Request) -> Answer {
        let request = serde_json::to_string(request).unwrap() + "\n";
        self.child.stdin.as_mut().unwrap().write_all(request.as_bytes()).unwrap();
        let mut answer = String::new();
        self.answers.read_line(&mut answer).unwrap();
        serde_json::from_str(&answer).unwrap_or_else(|_| panic!("the program died on {request}"))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // This closes its input, which ends it.
        let _ = self.child.wait();
    }
}

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}
