//! URLs, with and without a secret in them.

use std::{fmt, mem};

use url::Url;

use crate::common::secret::{Buffer, REDACTED};
use crate::value::grammar::Reason;
use crate::value::{Input, Leaf, ParseErrors, Type};

const UNESCAPED_PASSWORD: Reason =
    Reason::Stated("the password seems to hold /, ? or #; percent-encode it, as in %2F, %3F, %23 and %40");
const SEVERAL_HOSTS: Reason = Reason::Stated(
    "a URL cannot have several hosts; to pass them on to a driver, the field must be a `Secret<String>`",
);
const NO_HOST: Reason = Reason::Stated(
    "a URL with a user needs a host; for a Unix socket write localhost, or make the field a `Secret<String>`",
);

/// Whether the `@` in `tail` could be the one after a password, as in `app:4821#x@db`, which parses with
/// the host `app`.
fn may_end_a_password(scheme: &str, authority: &str, tail: &str) -> bool {
    let Some((before, after)) = tail.split_once('@') else { return false };
    let host = authority.rsplit('@').next().and_then(|host| host.split(':').next()).unwrap_or_default();
    let next_host =
        after.rsplit('@').next().and_then(|rest| rest.split([':', '/', '?']).next()).unwrap_or_default();
    let is_web = is_web(scheme);
    // In `git@h:22`, the user has ended before the colon.
    let has_plain_user = authority.split_once('@').is_some_and(|(user, _)| !user.contains(':'));
    // As in `/@ana`, `/users/a@b`, `?to=a@b`, `/logo@2x.png` and `/image@sha256:abc`.
    let is_ordinary = before[1..].contains(['/', '='])
        || is_web && before == "/"
        || next_host.starts_with("sha") && after[next_host.len()..].starts_with(':')
        || !(next_host.starts_with(|c: char| c.is_alphabetic() || c == '[')
            || next_host.parse::<std::net::Ipv4Addr>().is_ok());
    let is_real_host = host.contains('.') || host == "localhost" || host.starts_with('[');
    !(has_plain_user || is_ordinary || is_web && is_real_host)
}

fn is_database(scheme: &str) -> bool {
    ["postgres", "mysql", "mariadb", "mssql", "sqlserver", "mongodb", "redis"]
        .iter()
        .any(|name| scheme.starts_with(name))
}

fn is_web(scheme: &str) -> bool {
    scheme.starts_with("http") || scheme.starts_with("ws")
}

fn read_url(input: &Input<'_>) -> Result<Url, ParseErrors> {
    input.word(|text| {
        // The URL standard drops these without a word, and reads `host:8080` as the scheme `host`.
        if text.contains(['\t', '\n', '\r']) {
            return Err(Reason::Stated("the URL has a tab or a line break in it").into());
        }
        let no_scheme = Reason::Stated("the URL has no scheme, such as https://");
        let parsed = Url::parse(text);
        let (scheme, rest) = text.split_once("://").unwrap_or_default();
        let (authority, tail) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
        let hosts = authority.rsplit('@').next().unwrap_or_default();
        let is_cut = authority.contains(':') && tail.contains('@');
        let url = match parsed {
            Ok(url) if is_cut && may_end_a_password(scheme, authority, tail) => {
                // A path may hold `@`, unless it is a database's name. Only the web has a use for `#x@y`.
                let is_plausible = is_web(scheme) || tail.starts_with('/') && !is_database(scheme);
                if is_plausible && !authority.ends_with(':') {
                    input.doubt(
                        "the @ comes after the host, though it could be meant to end a password",
                        "in a password, write /, ? and # as %2F, %3F and %23; in a path, write @ as %40",
                    );
                    Ok(url)
                } else {
                    drop(SecretUrl::from(url));
                    Err(UNESCAPED_PASSWORD)
                }
            }
            Ok(url) => Ok(url),
            Err(url::ParseError::RelativeUrlWithoutBase) => Err(no_scheme),
            Err(_) if hosts.contains(',') => Err(SEVERAL_HOSTS),
            Err(_) if hosts.is_empty() && !authority.is_empty() => Err(NO_HOST),
            Err(_) if is_cut => Err(UNESCAPED_PASSWORD),
            // Its words are fixed, and quote nothing.
            Err(error) => return Err(ParseErrors::stating(&error)),
        }?;
        let after_colon = url.path().split('/').next().unwrap_or_default();
        let schemes = input.rules.schemes;
        let reason = if schemes.iter().any(|scheme| scheme.eq_ignore_ascii_case(url.scheme())) {
            return Ok(url);
        } else if url.cannot_be_a_base() && after_colon.parse::<u16>().is_ok() {
            no_scheme
        } else if !schemes.is_empty() {
            Reason::Stated("the scheme is not allowed")
        } else {
            return Ok(url);
        };
        drop(SecretUrl::from(url));
        Err(reason.into())
    })
}

built_in!(Url, Type::of(Leaf::Url), |input| read_url(&input));

/// A URL that holds credentials. It is wiped when dropped, and `Debug` shows only its scheme, host and port.
///
/// ```
/// let url: envcfg::SecretUrl = "postgres://app:hunter2@db.example/main".parse()?;
/// assert_eq!(format!("{url:?}"), "postgres://db.example");
/// assert_eq!(url.expose().password(), Some("hunter2"));
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
#[derive(Clone)]
pub struct SecretUrl(Url);

impl SecretUrl {
    /// Reads the whole URL.
    pub fn expose(&self) -> &Url {
        &self.0
    }
}

impl From<Url> for SecretUrl {
    fn from(url: Url) -> Self {
        Self(url)
    }
}

impl PartialEq for SecretUrl {
    fn eq(&self, other: &Self) -> bool {
        subtle::ConstantTimeEq::ct_eq(self.0.as_str().as_bytes(), other.0.as_str().as_bytes()).into()
    }
}

impl Eq for SecretUrl {}

impl fmt::Debug for SecretUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let url = &self.0;
        // A `/`, `?` or `#` in a password makes a host of its start, and moves its `@` further on.
        if !url.has_host() || url[url::Position::BeforePath..].contains('@') {
            return write!(f, "{}:{REDACTED}", url.scheme());
        }
        // A token may be the user, or a part of the path.
        write!(f, "{}://{}", url.scheme(), &url[url::Position::BeforeHost..url::Position::AfterPort])
    }
}

impl Drop for SecretUrl {
    fn drop(&mut self) {
        // A `Url` gives up its text only by value, so another has to take its place.
        if let Ok(blank) = Url::parse("a:") {
            drop(Buffer::from(String::from(mem::replace(&mut self.0, blank))));
        }
    }
}

built_in!(SecretUrl, Type::of(Leaf::Url).secret_if(true), |input| read_url(&input).map(Self));
