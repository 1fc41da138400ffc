//! Talks to the service as a browser would.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::Arc;

use rustls::pki_types::CertificateDer;
use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};

use crate::harness::{DEADLINE, HOST};

#[derive(Clone)]
pub struct Browser {
    pub address: SocketAddr,
    pub host: &'static str,
    /// The name that the certificate must have.
    pub name: &'static str,
    /// None for plain HTTP.
    pub roots: Vec<CertificateDer<'static>>,
    pub cookies: Vec<String>,
    /// Further lines for the head of each request, such as `Accept: text/html`.
    pub headers: &'static [&'static str],
}

pub struct Reply {
    pub status: u16,
    pub text: String,
    pub certificate: Option<CertificateDer<'static>>,
}

impl Browser {
    pub fn new(address: SocketAddr, roots: &[CertificateDer<'static>]) -> Self {
        Self { address, host: HOST, name: HOST, roots: roots.to_vec(), cookies: Vec::new(), headers: &[] }
    }

    pub fn get(&mut self, path: &str) -> Reply {
        self.send("GET", path, "")
    }

    pub fn log_in(&mut self) -> Reply {
        self.send("POST", "/login", "user=admin&password=open+sesame")
    }

    pub fn post(&mut self, path: &str, form: &str) -> u16 {
        self.send("POST", path, form).status
    }

    /// Opens `/events`, and returns once the service has subscribed.
    pub fn events(&self) -> Events {
        let mut socket = TcpStream::connect(self.address).unwrap();
        socket.set_read_timeout(Some(DEADLINE)).unwrap();
        // HTTP/1.0 has no chunks to take apart.
        write!(
            socket,
            "GET /events HTTP/1.0\r\nHost: {}\r\nCookie: {}\r\n\r\n",
            self.host,
            self.cookies.join("; ")
        )
        .unwrap();
        let mut lines = BufReader::new(socket).lines();
        let head: Vec<_> = lines.by_ref().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
        assert!(head.iter().any(|line| line == "content-type: text/event-stream"), "{head:?}");
        Events(lines)
    }

    /// Keeps cookies past their `Max-Age`, as a thief would.
    pub fn send(&mut self, method: &str, path: &str, form: &str) -> Reply {
        let (host, cookies, length) = (self.host, self.cookies.join("; "), form.len());
        let headers: String = self.headers.iter().map(|line| format!("{line}\r\n")).collect();
        let request = format!(
            "{method} {path} HTTP/1.1\r\nHost: {host}\r\nCookie: {cookies}\r\nConnection: close\r\n{headers}\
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
            let mut stream = StreamOwned::new(
                ClientConnection::new(config, self.name.try_into().unwrap()).unwrap(),
                socket,
            );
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

/// Each event's type and data.
pub struct Events(std::io::Lines<BufReader<TcpStream>>);

impl Iterator for Events {
    type Item = (String, serde_json::Value);

    fn next(&mut self) -> Option<Self::Item> {
        let mut field = |name| self.0.find_map(|line| Some(line.unwrap().strip_prefix(name)?.to_owned()));
        Some((field("event: ")?, field("data: ")?.parse().unwrap()))
    }
}
