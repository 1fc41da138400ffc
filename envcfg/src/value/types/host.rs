//! Hosts, domains and mail addresses.

use std::fmt;
use std::net::IpAddr;

use crate::value::grammar::Reason;
use crate::value::grammar::address::{Family, ip};
use crate::value::{Leaf, Type};

/// A name in its ASCII form: lower case, international labels as `xn--`, and no final dot.
fn host_name(text: &str) -> Result<String, Reason> {
    if text.contains([':', '/', '@', '%']) {
        return Err(Reason::Stated("leave out any scheme, user, port or path"));
    }
    // The URL standard reads `010.1` and `1234` as IPv4 addresses. Nobody means that.
    let Ok(url::Host::Domain(name)) = url::Host::parse(text.strip_suffix('.').unwrap_or(text)) else {
        return Err(Reason::Malformed);
    };
    let is_label = |label: &str| {
        (1..=63).contains(&label.len())
            && !label.starts_with('-')
            && !label.ends_with('-')
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
    };
    if name.len() <= 253 && name.split('.').all(is_label) { Ok(name) } else { Err(Reason::Malformed) }
}

/// An IP address, or a name such as `localhost`, `db` or `api.example.com`.
///
/// ```
/// let host: envcfg::Host = "[::1]".parse()?;
/// assert!(host.is_loopback());
/// assert_eq!("My_Db".parse::<envcfg::Host>()?.name(), Some("my_db"));
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Host(Address);

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Address {
    Ip(IpAddr),
    Name(String),
}

impl Host {
    /// The address, if the host is one.
    pub fn ip(&self) -> Option<IpAddr> {
        if let Address::Ip(ip) = self.0 { Some(ip) } else { None }
    }

    /// The name in lower-case ASCII, if the host is one.
    pub fn name(&self) -> Option<&str> {
        if let Address::Name(name) = &self.0 { Some(name) } else { None }
    }

    /// Whether this is `localhost`, a name under it, or a loopback address.
    pub fn is_loopback(&self) -> bool {
        match &self.0 {
            Address::Ip(ip) => ip.to_canonical().is_loopback(),
            Address::Name(name) => name == "localhost" || name.ends_with(".localhost"),
        }
    }
}

/// An IPv6 address comes in brackets, so `{host}:{port}` is always right.
impl fmt::Display for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Address::Ip(IpAddr::V6(ip)) => write!(f, "[{ip}]"),
            Address::Ip(ip) => ip.fmt(f),
            Address::Name(name) => name.fmt(f),
        }
    }
}

built_in!(Host, Type::of(Leaf::Described("a host name or an IP address")), |input| input.word(|text| {
    Ok(Self(match text.as_bytes() {
        [b'[', inner @ .., b']'] => Address::Ip(ip(inner, Family::V6)?),
        bare => ip(bare, Family::Any).map(Address::Ip).or_else(|_| host_name(text).map(Address::Name))?,
    }))
}));

/// A domain below a public suffix, held in lower-case ASCII.
///
/// The suffixes are those of the Public Suffix List that the `psl` crate compiles in. A last label
/// that the list does not know, such as `internal`, counts as a suffix.
///
/// ```
/// let domain: envcfg::Domain = "shop.Bücher.co.uk".parse()?;
/// assert_eq!(domain.subdomain(), Some("shop"));
/// assert_eq!(domain.registrable(), "xn--bcher-kva.co.uk");
/// assert_eq!(domain.suffix(), "co.uk");
/// assert_eq!(domain.to_unicode(), "shop.bücher.co.uk");
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Domain(String);

impl Domain {
    /// The whole name.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The whole name with international labels decoded.
    pub fn to_unicode(&self) -> String {
        url::quirks::domain_to_unicode(&self.0)
    }

    /// What stands before the registrable part.
    pub fn subdomain(&self) -> Option<&str> {
        self.0.strip_suffix(self.registrable())?.strip_suffix('.')
    }

    /// The public suffix and the one label before it.
    pub fn registrable(&self) -> &str {
        psl::domain_str(&self.0).unwrap_or(&self.0)
    }

    /// The public suffix, such as `com` or `co.uk`.
    pub fn suffix(&self) -> &str {
        psl::suffix_str(&self.0).unwrap_or(&self.0)
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

built_in!(Domain, Type::of(Leaf::Described("a domain such as example.com")), |input| input.word(|text| {
    let name = host_name(text)?;
    psl::domain_str(&name).ok_or(Reason::Stated("that is a single label or a public suffix"))?;
    Ok(Self(name))
}));

/// A plain mail address, as typed: no display name, and a dot in the domain.
///
/// ```
/// let email: envcfg::Email = "ops@example.com".parse()?;
/// assert_eq!((email.local_part(), email.domain()), ("ops", "example.com"));
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Email(String);

impl Email {
    /// The whole address.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// What stands before the `@`.
    pub fn local_part(&self) -> &str {
        self.0.rsplit_once('@').unwrap_or_default().0
    }

    /// What stands after the `@`.
    pub fn domain(&self) -> &str {
        self.0.rsplit_once('@').unwrap_or_default().1
    }
}

impl fmt::Display for Email {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

built_in!(Email, Type::of(Leaf::Described("a mail address such as ops@example.com")), |input| input.word(
    |text| {
        let plain = email_address::Options::default()
            .with_required_tld()
            .without_display_text()
            .without_domain_literal();
        email_address::EmailAddress::parse_with_options(text, plain).map_err(|_| Reason::Malformed)?;
        let email = Self(text.to_owned());
        host_name(email.domain())?;
        Ok(email)
    }
));
