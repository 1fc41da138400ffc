//! A certificate from two files that may rotate.

use std::path::Path;
use std::sync::Arc;

use envcfg::{CertificateChain, FromEnv, Live, Loader, PrivateKey};
use rustls::crypto::aws_lc_rs;
use rustls::server::{ClientHello, ResolvesServerCert};
use rustls::sign::CertifiedKey;

use super::TlsError;
use crate::app::App;

pub fn resolver(cert: &Path, key: &Path, app: &Arc<App>) -> Result<Arc<dyn ResolvesServerCert>, TlsError> {
    let files = loader(cert, key).watch()?;
    crate::reloads::follow("certificate", &files, app)?;
    Ok(Arc::new(FromDisk(files)))
}

pub fn check(cert: &Path, key: &Path) -> Result<(), TlsError> {
    Ok(loader(cert, key).load::<Pair>().map(drop)?)
}

fn loader(cert: &Path, key: &Path) -> Loader {
    Loader::new().vars([("CERT", cert), ("KEY", key)])
}

/// The validator rejects a new certificate until its key has arrived too, and the old pair is served meanwhile.
#[derive(FromEnv)]
#[env(validate = Self::check)]
struct Pair {
    #[env(file)]
    cert: CertificateChain,
    #[env(file)]
    key: PrivateKey,
}

impl Pair {
    fn check(&self) -> Result<(), rustls::Error> {
        self.certified().map(drop)
    }

    fn certified(&self) -> Result<CertifiedKey, rustls::Error> {
        CertifiedKey::from_der(
            self.cert.certificates().to_vec(),
            self.key.expose().clone_key(),
            &aws_lc_rs::default_provider(),
        )
    }
}

#[derive(Debug)]
struct FromDisk(Live<Pair>);

impl ResolvesServerCert for FromDisk {
    fn resolve(&self, _: ClientHello<'_>) -> Option<Arc<CertifiedKey>> {
        self.0.current().certified().ok().map(Arc::new)
    }
}
