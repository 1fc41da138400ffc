use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::{fmt, io, vec};

use crate::value::grammar::Reason;
use crate::value::grammar::address::{Family, socket, split_host_name};
use crate::value::{Leaf, Type};

/// A name or an IP address with a port, such as `db:5432` or `[::1]:80`. A name is looked up only when it is used.
///
/// ```
/// use std::net::ToSocketAddrs;
///
/// let database: envcfg::HostPort = "db:5432".parse()?;
/// assert_eq!((database.host(), database.port()), ("db", 5432));
/// let listen: envcfg::HostPort = "[::1]:80".parse()?;
/// assert!(listen.to_socket_addrs()?.all(|address| address.ip().is_loopback()));
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HostPort {
    host: String,
    port: u16,
    /// If the host is an IP address. It keeps the zone of an IPv6 one.
    address: Option<SocketAddr>,
}

impl HostPort {
    /// The name in lower case, or the IP address without brackets.
    pub fn host(&self) -> &str {
        &self.host
    }

    /// The port, which may be 0 for "any free one".
    pub fn port(&self) -> u16 {
        self.port
    }

    fn parse_text(text: &[u8]) -> Result<Self, Reason> {
        let is_address = matches!(text, [b'[', ..])
            || text.iter().all(|byte| byte.is_ascii_digit() || b".:".contains(byte));
        match (socket(text, Family::Any), text) {
            (Ok(address), _) => Ok(address.into()),
            (Err(_), [b':', b'0'..=b'9', ..]) => {
                Err(Reason::Stated("the host is missing; write 0.0.0.0 for every interface"))
            }
            (Err(_), _) if crate::common::text::find(text, b"://").is_some() => {
                Err(Reason::Stated("leave out the scheme"))
            }
            (Err(_), [first, ..])
                if *first != b'[' && text.iter().filter(|&&byte| byte == b':').count() > 1 =>
            {
                Err(Reason::Stated("put an IPv6 address in brackets"))
            }
            (Err(reason), _) if is_address => Err(reason),
            (Err(_), _) => {
                let (name, port) = split_host_name(text)?;
                Ok(Self { host: String::from_utf8_lossy(name).to_ascii_lowercase(), port, address: None })
            }
        }
    }
}

impl From<SocketAddr> for HostPort {
    fn from(address: SocketAddr) -> Self {
        Self { host: IpAddr::to_string(&address.ip()), port: address.port(), address: Some(address) }
    }
}

impl fmt::Display for HostPort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.address {
            Some(address) => address.fmt(f),
            None => f.pad(&format!("{}:{}", self.host, self.port)),
        }
    }
}

impl ToSocketAddrs for HostPort {
    type Iter = vec::IntoIter<SocketAddr>;

    fn to_socket_addrs(&self) -> io::Result<Self::Iter> {
        match self.address {
            Some(address) => Ok(vec![address].into_iter()),
            None => (self.host(), self.port).to_socket_addrs(),
        }
    }
}

built_in!(HostPort, Type::of(Leaf::Described("a host and port, such as db:5432 or [::1]:80")), |input| {
    input.word(|text| Ok(Self::parse_text(text.as_bytes())?))
});
