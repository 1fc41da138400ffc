//! Starts the real service on loopback.

use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use argon2::{Argon2, PasswordHasher};

use crate::browser::Browser;

pub const HOST: &str = "service.test";
pub const DEADLINE: Duration = Duration::from_secs(120);

/// Replaces a file in one step.
pub fn put(folder: &Path, name: &str, content: &str) {
    std::fs::write(folder.join("swap"), content).unwrap();
    std::fs::rename(folder.join("swap"), folder.join(name)).unwrap();
}

pub fn hash(password: &str) -> String {
    let cheap = Argon2::from(argon2::Params::new(8, 1, 1, None).unwrap());
    cheap.hash_password(password.as_bytes()).unwrap().to_string()
}

pub struct Service {
    process: Child,
    log: Receiver<String>,
    pub address: SocketAddr,
}

impl Service {
    /// Runs in `folder`, with the files `signing-key` and `password-hash`, which is that of `open sesame`.
    pub fn start(folder: &Path, variables: &[(&str, &str)]) -> Self {
        Self::spawn(&mut command(folder, variables))
    }

    pub fn spawn(command: &mut Command) -> Self {
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let (lines, (sender, log)) =
            (BufReader::new(process.stderr.take().unwrap()).lines(), mpsc::channel());
        std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        let mut service = Self { process, log, address: ([127, 0, 0, 1], 0).into() };
        service.address = service.wait_for("listening on ").rsplit(' ').next().unwrap().parse().unwrap();
        service
    }

    /// What it prints as it refuses to start. `env check` must refuse in the same words.
    pub fn refusal(folder: &Path, variables: &[(&str, &str)]) -> String {
        let [check, start] = [&["env", "check"][..], &[]].map(|arguments| {
            let output = command(folder, variables).args(arguments).output().unwrap();
            assert_eq!(output.status.code(), Some(78), "{arguments:?} {variables:?}");
            String::from_utf8(output.stderr).unwrap()
        });
        assert!(check.ends_with(&start), "{check}\n{start}");
        start
    }

    /// A browser over plain HTTP.
    pub fn browser(&self) -> Browser {
        Browser::new(self.address, &[])
    }

    /// The next line of the log that holds `words`.
    pub fn wait_for(&self, words: &str) -> String {
        loop {
            let line = self
                .log
                .recv_timeout(DEADLINE)
                .unwrap_or_else(|error| panic!("no {words:?} in the log: {error}"));
            println!("{line}");
            if line.contains(words) {
                return line;
            }
        }
    }
}

pub fn command(folder: &Path, variables: &[(&str, &str)]) -> Command {
    for (name, value) in variables.iter().filter(|(name, _)| name.ends_with("_DIRECTORY")) {
        assert!(value.starts_with("https://127.0.0.1:"), "{name} must be on loopback");
    }
    // A new hash would end the administrator's sessions, so a restart in one folder keeps it.
    if !folder.join("password-hash").exists() {
        put(folder, "password-hash", &hash("open sesame"));
    }
    put(folder, "signing-key", &"a".repeat(32));
    let mut command = Command::new(env!("CARGO_BIN_EXE_service"));
    command.env_clear().current_dir(folder);
    if variables.iter().all(|(name, _)| *name != "SERVICE_PASSWORD_HASH") {
        command.env("SERVICE_PASSWORD_HASH_FILE", "password-hash");
    }
    command.envs([("SERVICE_LISTEN", "127.0.0.1:0"), ("HWSAUTH_SECRET_KEY_FILE", "signing-key")]);
    command.envs(variables.iter().copied());
    command
}

impl Drop for Service {
    fn drop(&mut self) {
        drop(self.process.kill().and_then(|()| self.process.wait()));
    }
}
