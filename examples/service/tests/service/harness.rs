//! Starts the real service on loopback, and talks to it as a browser would.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use argon2::{Argon2, PasswordHasher};
use rustls::pki_types::CertificateDer;
use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};

pub const HOST: &str = "service.test";
const DEADLINE: Duration = Duration::from_secs(120);

/// Replaces a file in one step.
pub fn put(folder: &Path, name: &str, content: &str) {
    std::fs::write(folder.join("swap"), content).unwrap();
    std::fs::rename(folder.join("swap"), folder.join(name)).unwrap();
}

pub struct Service {
    process: Child,
    log: Receiver<String>,
    pub address: SocketAddr,
}

impl Service {
    /// Runs in `folder`, with the password `open sesame` and the signing key in the file `signing-key`.
    pub fn start(folder: &Path, variables: &[(&str, &str)]) -> Self {
        let cheap = Argon2::from(argon2::Params::new(8, 1, 1, None).unwrap());
        put(folder, "signing-key", &"a".repeat(32));
        let mut command = Command::new(env!("CARGO_BIN_EXE_service"));
        command
            .env_clear()
            .env("SERVICE_PASSWORD_HASH", cheap.hash_password(b"open sesame").unwrap().to_string());
        command
            .envs([("SERVICE_LISTEN", "127.0.0.1:0"), ("HWSAUTH_SECRET_KEY_FILE", "signing-key")])
            .envs(variables.iter().copied());
        let mut process = command.current_dir(folder).stderr(Stdio::piped()).spawn().unwrap();
        let (lines, (sender, log)) =
            (BufReader::new(process.stderr.take().unwrap()).lines(), mpsc::channel());
        std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        let mut service = Self { process, log, address: ([127, 0, 0, 1], 0).into() };
        service.address = service.wait_for("listening on ").rsplit(' ').next().unwrap().parse().unwrap();
        service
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

impl Drop for Service {
    fn drop(&mut self) {
        drop(self.process.kill().and_then(|()| self.process.wait()));
    }
}

#[derive(Clone)]
pub struct Browser {
    pub address: SocketAddr,
    pub host: &'static str,
    /// None for plain HTTP.
    pub roots: Vec<CertificateDer<'static>>,
    pub cookies: Vec<String>,
}

pub struct Reply {
    pub status: u16,
    pub text: String,
    pub certificate: Option<CertificateDer<'static>>,
}

impl Browser {
    pub fn new(address: SocketAddr, roots: &[CertificateDer<'static>]) -> Self {
        Self { address, host: HOST, roots: roots.to_vec(), cookies: Vec::new() }
    }

    pub fn get(&mut self, path: &str) -> Reply {
        self.send("GET", path, "")
    }

    pub fn log_in(&mut self) -> Reply {
        self.send("POST", "/login", "user=admin&password=open+sesame")
    }

    /// Keeps cookies past their `Max-Age`, as a thief would.
    pub fn send(&mut self, method: &str, path: &str, form: &str) -> Reply {
        let (host, cookies, length) = (self.host, self.cookies.join("; "), form.len());
        let request = format!(
            "{method} {path} HTTP/1.1\r\nHost: {host}\r\nCookie: {cookies}\r\nConnection: close\r\n\
             Content-Type: application/x-www-form-urlencoded\r\nContent-Length: {length}\r\n\r\n{form}"
        );
        let mut socket = TcpStream::connect(self.address).unwrap();
        socket.set_read_timeout(Some(DEADLINE)).unwrap();
        let (text, certificate) = if self.roots.is_empty() {
            (exchange(&mut socket, &request), None)
        } else {
            let mut roots = RootCertStore::empty();
            roots.add_parsable_certificates(self.roots.clone());
            let config = Arc::new(
                ClientConfig::builder_with_provider(Arc::new(rustls::crypto::aws_lc_rs::default_provider()))
                    .with_safe_default_protocol_versions()
                    .unwrap()
                    .with_root_certificates(roots)
                    .with_no_client_auth(),
            );
            let name = if host.parse::<std::net::IpAddr>().is_ok() { host } else { HOST };
            let mut stream =
                StreamOwned::new(ClientConnection::new(config, name.try_into().unwrap()).unwrap(), socket);
            (exchange(&mut stream, &request), stream.conn.peer_certificates().map(|chain| chain[0].clone()))
        };
        for cookie in text.lines().filter_map(|line| line.strip_prefix("set-cookie: ")?.split(';').next()) {
            self.cookies.retain(|old| old.split('=').next() != cookie.split('=').next());
            self.cookies.push(cookie.to_owned());
        }
        Reply { status: text[9..12].parse().unwrap(), text, certificate }
    }
}

fn exchange(stream: &mut (impl Read + Write), request: &str) -> String {
    let mut reply = String::new();
    stream.write_all(request.as_bytes()).unwrap();
    stream.read_to_string(&mut reply).unwrap();
    reply
}
