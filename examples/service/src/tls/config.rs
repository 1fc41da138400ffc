//! The settings that say where the certificate comes from.

use std::error::Error;
use std::path::PathBuf;
use std::time::Duration;

use envcfg::{CertificateChain, Domain, Email, EnvValue, FromEnv, Host, Secret, Url, Violations};
use rustls::RootCertStore;

pub enum Provider {
    Disk { cert: PathBuf, key: PathBuf },
    Auto,
    Dns(DnsRequest),
}

pub struct DnsRequest {
    /// The name in the certificate, perhaps with `*.` before it.
    pub domain: String,
    pub email: Email,
    pub account: DnsAccount,
}

pub enum DnsAccount {
    DigitalOcean { token: Secret<String> },
    CloudDns { zone: String, credentials: PathBuf },
}

impl EnvValue for Provider {
    // This must say it all, since the reason why a secret is refused is never shown.
    const EXPECTED: Option<&str> = Some(
        "auto, disk:CERT:KEY with two paths, dns:godo:DOMAIN:EMAIL:TOKEN, or \
         dns:clouddns:DOMAIN:EMAIL:ZONE:CREDENTIALS_JSON_PATH with a managed zone's name such as example-com",
    );
    const SECRET: bool = true;

    fn parse(text: &str) -> Result<Self, Box<dyn Error + Send + Sync>> {
        if let Some(paths) = text.strip_prefix("disk:") {
            let (cert, key) = two_paths(paths).ok_or("it does not have two paths")?;
            return Ok(Self::Disk { cert: cert.into(), key: key.into() });
        }
        let is_token = |text: &str| text.bytes().all(|byte| byte.is_ascii_graphic());
        let is_zone = |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        // An error names the path, so the credentials themselves must not pass for one.
        let is_path = |text: &str| !text.contains(['{', '"']);
        let parts: Vec<_> = text.splitn(6, ':').collect();
        let (domain, email, account) = match parts[..] {
            _ if parts.contains(&"") => return Err("a part is empty".into()),
            ["auto"] => return Ok(Self::Auto),
            ["dns", "godo", domain, email, token] if is_token(token) => {
                (domain, email, DnsAccount::DigitalOcean { token: Secret::new(token.to_owned()) })
            }
            ["dns", "clouddns", domain, email, zone, path] if is_zone(zone) && is_path(path) => {
                (domain, email, DnsAccount::CloudDns { zone: zone.to_owned(), credentials: path.into() })
            }
            _ => return Err("it has none of these forms".into()),
        };
        let (wildcard, base) = domain.split_at(if domain.starts_with("*.") { 2 } else { 0 });
        let domain = format!("{wildcard}{}", base.parse::<Domain>()?);
        Ok(Self::Dns(DnsRequest { domain, email: email.parse()?, account }))
    }
}

/// Splits at the colon that is not a drive's: `C:\c.pem:D:\k.pem` gives `C:\c.pem` and `D:\k.pem`.
fn two_paths(text: &str) -> Option<(&str, &str)> {
    let is_one_path = |path: &str| match path.as_bytes() {
        [drive, b':', b'\\' | b'/', rest @ ..] if drive.is_ascii_alphabetic() => !rest.contains(&b':'),
        bytes => !bytes.is_empty() && !bytes.contains(&b':'),
    };
    let mut splits = text.match_indices(':').map(|(at, _)| (&text[..at], &text[at + 1..]));
    splits.find(|(cert, key)| is_one_path(cert) && is_one_path(key))
}

#[derive(FromEnv)]
#[env(validate = Self::check)]
pub struct Acme {
    /// The authority's directory. It has no default, so that no run contacts one by accident.
    #[env(schemes = ["https"])]
    pub directory: Url,
    /// The folder that keeps the account and the certificate between runs.
    #[env(default = "acme-cache")]
    pub cache: PathBuf,
    /// The roots to trust for the directory, if it is a private one.
    #[env(file, validate = are_roots)]
    pub roots: Option<CertificateChain>,
    /// How long a TXT record takes to reach all of the domain's name servers.
    #[env(default = "30s")]
    pub dns_wait: Duration,
    /// How long one attempt at a `dns` certificate may take, with that wait.
    #[env(default = "180s")]
    pub dns_timeout: Duration,
    /// How long after a failed attempt the next one starts. It doubles, up to six hours.
    #[env(default = "5m", min = "1s", max = "6h")]
    pub dns_retry: Duration,
    /// The address of the DNS provider's API, in place of its public one.
    #[env(validate = keeps_secrets)]
    pub dns_api: Option<Url>,
}

impl Acme {
    fn check(&self) -> Result<(), Violations> {
        let mut violations = Violations::new();
        if self.dns_wait >= self.dns_timeout {
            violations.add("dns_wait", "must be shorter than SERVICE_ACME_DNS_TIMEOUT, which includes it");
        }
        violations.into_result()
    }
}

pub fn root_store(roots: &CertificateChain) -> Result<RootCertStore, rustls::Error> {
    let mut store = RootCertStore::empty();
    roots.certificates().iter().try_for_each(|root| store.add(root.clone()))?;
    Ok(store)
}

fn are_roots(roots: &CertificateChain) -> Result<(), rustls::Error> {
    root_store(roots).map(drop)
}

pub fn is_loopback(url: &Url) -> bool {
    url.host_str().and_then(|host| host.parse::<Host>().ok()).is_some_and(|host| host.is_loopback())
}

pub fn keeps_secrets(url: &Url) -> Result<(), &'static str> {
    let is_safe = url.scheme() == "https" || (url.scheme() == "http" && is_loopback(url));
    if is_safe { Ok(()) } else { Err("credentials are sent there, so it must be https, or http on loopback") }
}
