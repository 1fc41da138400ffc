//! The built-in types, a file for each family.

/// Implements `EnvValue` for a type whose parser follows the field's rules, and may have a shortcut.
macro_rules! built_in {
    ($ty:ty, $description:expr, |$input:ident| $read:expr $(, |$text:ident| $read_plain:expr)?) => {
        impl $crate::EnvValue for $ty {
            const SECRET: bool = <Self as $crate::EnvValue>::TYPE.secret;
            const TYPE: $crate::value::Type = $description;

            // Inlinable, so that only the types a program uses are compiled to machine code.
            #[inline]
            fn parse(text: &str) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
                $crate::value::parse_by_reading(text)
            }

            #[inline]
            fn read($input: $crate::value::Input<'_>) -> Result<Self, $crate::value::ParseErrors> {
                $read
            }

            $(
                #[inline(always)]
                fn read_plain($text: $crate::value::Plain<'_>) -> Option<Self> {
                    $read_plain
                }
            )?
        }
    };
}

mod address;
#[warn(missing_docs)]
mod byte_size;
pub(crate) mod choice;
#[cfg(feature = "url")]
#[warn(missing_docs)]
mod host;
#[warn(missing_docs)]
mod host_port;
#[cfg(feature = "json")]
pub(crate) mod json;
mod numbers;
#[cfg(feature = "pem")]
#[warn(missing_docs)]
mod pem;
#[warn(missing_docs)]
mod port;
#[cfg(feature = "serde")]
mod serde;
mod text;
#[cfg(feature = "jiff")]
mod time;
#[cfg(feature = "url")]
#[warn(missing_docs)]
mod url;

pub use byte_size::ByteSize;
#[cfg(feature = "url")]
pub use host::{Domain, Email, Host};
pub use host_port::HostPort;
#[cfg(feature = "pem")]
pub use pem::{CertificateChain, PrivateKey};
pub use port::Port;
#[cfg(feature = "url")]
pub use url::SecretUrl;

/// The error of a built-in type's `FromStr`. It says what was expected, and never quotes the text.
pub(super) type FromStrError = Box<dyn std::error::Error + Send + Sync>;

/// Implements `FromStr` by way of `EnvValue`.
macro_rules! from_str {
    ($($ty:ty),+) => {$(
        impl std::str::FromStr for $ty {
            type Err = FromStrError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::EnvValue::parse(text)
            }
        }
    )+};
}

from_str!(Port, ByteSize, HostPort);
#[cfg(feature = "url")]
from_str!(Domain, Email, Host, SecretUrl);
#[cfg(feature = "pem")]
from_str!(CertificateChain, PrivateKey);
