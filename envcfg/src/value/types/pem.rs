//! Certificates and private keys in PEM.

use std::fmt;

use rustls_pki_types::pem::{self, PemObject};
use rustls_pki_types::{CertificateDer, PrivateKeyDer};
use zeroize::Zeroize;

use crate::Secret;
use crate::common::secret::Buffer;
use crate::common::text::find;
use crate::value::grammar::Reason;
use crate::value::{Input, Leaf, ParseErrors, Type};

const NO_END: &str = "a PEM section has no -----END line";

/// Every section of `T`'s kind. The parser's own errors quote lines, so none is passed on.
fn sections<T: PemObject, Kept>(input: &Input<'_>, keep: fn(T) -> Kept) -> Result<Vec<Kept>, ParseErrors> {
    let bytes = input.bytes()?;
    // Indented lines, and the `\n` of platforms that hold one-line values only, mean the same PEM.
    let mut text = Buffer::with_capacity(bytes.len());
    let mut rest = &*bytes;
    while let [byte, after @ ..] = rest {
        rest = after;
        match (byte, after) {
            (b'\\', [b'n', after @ ..]) => {
                text.push(b'\n');
                rest = after;
            }
            (b' ' | b'\t', _) if matches!(*text, [] | [.., b'\n']) => {}
            // Files that are joined may lack a final line end, and may each start with a byte-order mark.
            (0xEF, [0xBB, 0xBF, after @ ..]) => rest = after,
            (b'-', _) if after.starts_with(b"----BEGIN ") && !matches!(*text, [] | [.., b'\n']) => {
                text.extend(b"\n-")
            }
            _ => text.push(*byte),
        }
    }
    // The parser would drop a section that lacks one of its two lines, and go on with the next.
    let marks =
        text.split(|&byte| matches!(byte, b'\n' | b'\r')).filter_map(|line| line.strip_prefix(b"-----"));
    let is_open =
        marks.into_iter().try_fold(false, |is_open, mark| match (mark.starts_with(b"BEGIN "), is_open) {
            (true, true) => Err(NO_END),
            (false, false) if mark.starts_with(b"END ") => Err("a PEM section has no -----BEGIN line"),
            (begins, _) => Ok(begins),
        });
    is_open.map_err(Reason::Stated)?;
    let kept = T::pem_slice_iter(&text).map(|section| section.map(keep)).collect::<Result<Vec<_>, _>>();
    let reason = match kept {
        Ok(kept) if !kept.is_empty() => return Ok(kept),
        Ok(_) if find(&text, b"-----BEGIN").is_none() => {
            "no -----BEGIN line was found; convert DER or PKCS#12 to PEM, as `openssl` does"
        }
        _ if find(&text, b"ENCRYPTED").is_some() => "encrypted keys are not supported",
        Ok(_) => "the PEM sections are of another kind",
        Err(pem::Error::MissingSectionEnd { .. }) => NO_END,
        Err(_) => "a PEM section is damaged",
    };
    Err(Reason::Stated(reason).into())
}

/// One or more certificates in PEM, in the order written. Add `file` to read them from a path.
///
/// The certificates are decoded, not verified.
///
/// ```
/// #[derive(envcfg::FromEnv)]
/// struct Tls {
///     #[env(file)]
///     cert: envcfg::CertificateChain,
///     #[env(file)]
///     key: envcfg::PrivateKey,
/// }
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CertificateChain(Vec<CertificateDer<'static>>);

impl CertificateChain {
    /// The certificates, as rustls takes them. There is at least one.
    pub fn certificates(&self) -> &[CertificateDer<'static>] {
        &self.0
    }
}

built_in!(CertificateChain, Type::of(Leaf::Described("certificates in PEM")), |input| {
    sections(&input, |certificate: CertificateDer<'static>| certificate).map(Self)
});

/// One unencrypted private key in PEM: PKCS #8, PKCS #1 or SEC 1. It is secret, and wiped when dropped.
///
/// See [`CertificateChain`] for an example.
#[derive(Clone)]
pub struct PrivateKey(Secret<Der>);

struct Der(PrivateKeyDer<'static>);

impl Clone for Der {
    fn clone(&self) -> Self {
        Self(self.0.clone_key())
    }
}

impl Zeroize for Der {
    fn zeroize(&mut self) {
        self.0.zeroize();
    }
}

impl PrivateKey {
    /// Reads the key. Call `clone_key` on it for rustls.
    pub fn expose(&self) -> &PrivateKeyDer<'static> {
        &self.0.expose().0
    }
}

impl PartialEq for PrivateKey {
    fn eq(&self, other: &Self) -> bool {
        subtle::ConstantTimeEq::ct_eq(self.expose().secret_der(), other.expose().secret_der()).into()
    }
}

impl Eq for PrivateKey {}

impl fmt::Debug for PrivateKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

built_in!(PrivateKey, Type::of(Leaf::Described("a private key in PEM")).secret_if(true), |input| {
    let keys = sections(&input, |key| Self(Secret::new(Der(key))))?;
    let [key] = keys.try_into().map_err(|_| Reason::Stated("the PEM holds more than one private key"))?;
    Ok(key)
});
