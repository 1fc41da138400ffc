//! How each built-in type is written.

use std::borrow::Cow;
use std::ffi::OsString;
use std::fmt::{Display, Write};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::num::NonZero;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use crate::common::secret::Buffer;
use crate::value::Rules;
use crate::value::grammar::Reason;
use crate::{ByteSize, Port};

/// A value's text, or `None` for a value that is written by leaving the variable unset.
pub type Spelled = Result<Option<Buffer>, Reason>;

/// The rules of the field, as they apply to it or to one of its items.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub(super) rules: &'a Rules<'a>,
    pub(super) outermost: bool,
}

/// A type that knows its own spelling.
pub trait Spell {
    fn spell(&self, style: Style<'_>) -> Spelled;
}

/// One way to write an innermost value.
pub trait Speller<T> {
    fn spell(value: &T, style: Style<'_>) -> Spelled;
}

/// By [`Spell`].
pub struct BySpell;

impl<T: Spell> Speller<T> for BySpell {
    fn spell(value: &T, style: Style<'_>) -> Spelled {
        value.spell(style)
    }
}

/// By `Display`.
pub struct ByDisplay;

impl<T: Display> Speller<T> for ByDisplay {
    fn spell(value: &T, style: Style<'_>) -> Spelled {
        style.finish(Buffer::display(value))
    }
}

/// By `Display`, for a type that can tell whether that loses anything, as `1.4 MiB` does.
pub struct ByCheckedDisplay;

impl<T: Display + FromStr + PartialEq> Speller<T> for ByCheckedDisplay {
    #[expect(clippy::eq_op, reason = "a value that holds NaN equals nothing")]
    fn spell(value: &T, style: Style<'_>) -> Spelled {
        let text = Buffer::display(value);
        // If it does not parse, the field has a parser of its own.
        if value == value && text.as_str().parse::<T>().is_ok_and(|read| read != *value) {
            return Err(Reason::Stated("its `Display` loses part of the value"));
        }
        style.finish(text)
    }
}

impl<'a> Style<'a> {
    /// For a field as a whole.
    pub(crate) fn of(rules: &'a Rules<'a>) -> Self {
        Self { rules, outermost: true }
    }

    /// Applies `encoding`.
    pub(super) fn finish(self, text: Buffer) -> Spelled {
        Ok(Some(self.rules.encoding.map(|encoding| (encoding.encode)(&text)).unwrap_or(text)))
    }
}

pub fn spell_word(word: &str, style: Style<'_>) -> Spelled {
    style.finish(Buffer::copy_of(word.as_bytes()))
}

#[cfg(feature = "json")]
pub fn spell_json<T: serde_core::Serialize>(value: &T, style: Style<'_>) -> Spelled {
    // By way of a tree, whose keys are in a stable order.
    let tree = serde_json::to_value(value).map_err(|_| Reason::Stated("it cannot be written as JSON"))?;
    if tree.is_null() { Ok(None) } else { style.finish(Buffer::display(&tree)) }
}

/// Bare text if the value is a word or a number, and JSON otherwise.
#[cfg(feature = "serde")]
pub fn spell_serde<T: serde_core::Serialize>(value: &T, style: Style<'_>) -> Spelled {
    #[cfg(feature = "json")]
    return match serde_json::to_value(value) {
        Ok(serde_json::Value::String(text)) => style.finish(text.into()),
        _ => spell_json(value, style),
    };
    #[cfg(not(feature = "json"))]
    {
        struct Bare<'a, T>(&'a T);
        impl<T: serde_core::Serialize> Display for Bare<'_, T> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.serialize(f)
            }
        }
        let mut text = Buffer::default();
        write!(text, "{}", Bare(value))
            .map_err(|_| Reason::Stated("only the `json` feature can write its shape"))?;
        style.finish(text)
    }
}

macro_rules! spell {
    ($($ty:ty),+ => |$value:ident, $style:pat_param| $text:expr) => {$(
        impl Spell for $ty {
            #[inline]
            fn spell(&self, style: Style<'_>) -> Spelled {
                let $value = self;
                let $style = style;
                style.finish($text)
            }
        }
    )+};
}

spell!(bool, char, ByteSize, crate::HostPort, IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6 => |value, _| Buffer::display(value));
spell!(String, &'static str, Box<str>, Arc<str>, Cow<'static, str> => |text, _| Buffer::copy_of(text.as_bytes()));
spell!(OsString, PathBuf => |text, _| Buffer::copy_of(AsRef::<std::ffi::OsStr>::as_ref(text).as_encoded_bytes()));
spell!(f32, f64 => |number, _| Buffer::display(&format_args!("{number:?}")));
spell!(Duration => |duration, _| spell_duration("", *duration));
spell!(u128 => |number, style| spell_integer("", *number, style));
spell!(u8, u16, u32, u64, usize => |number, style| spell_integer("", *number as u128, style));
spell!(i128 => |number, style| spell_integer(if *number < 0 { "-" } else { "" }, number.unsigned_abs(), style));
spell!(i8, i16, i32, i64, isize => |number, style| spell_integer(if *number < 0 { "-" } else { "" }, number.unsigned_abs() as u128, style));

macro_rules! spell_as_number {
    ($($ty:ty),+) => {$(
        impl Spell for $ty {
            #[inline]
            fn spell(&self, style: Style<'_>) -> Spelled {
                self.get().spell(style)
            }
        }
    )+};
}

spell_as_number!(Port, NonZero<u8>, NonZero<u16>, NonZero<u32>, NonZero<u64>, NonZero<u128>, NonZero<usize>);
spell_as_number!(NonZero<i8>, NonZero<i16>, NonZero<i32>, NonZero<i64>, NonZero<i128>, NonZero<isize>);

fn spell_integer(sign: &str, magnitude: u128, style: Style<'_>) -> Buffer {
    let radix = style.rules.radix.unwrap_or(10);
    let quotients = std::iter::successors(Some(magnitude), |rest| {
        Some(rest / u128::from(radix)).filter(|&rest| rest > 0)
    });
    let mut text = Buffer::copy_of(sign.as_bytes());
    quotients
        .filter_map(|rest| char::from_digit((rest % u128::from(radix)) as u32, radix))
        .for_each(|digit| text.push_char(digit));
    text[sign.len()..].reverse();
    text
}

/// Only the units that Go knows, so that other programs can read it too.
fn spell_duration(sign: &str, duration: Duration) -> Buffer {
    let seconds = duration.as_secs();
    let nanos = u64::from(duration.subsec_nanos());
    let parts = [
        (seconds / 3600, "h"),
        (seconds / 60 % 60, "m"),
        (seconds % 60, "s"),
        (nanos / 1_000_000, "ms"),
        (nanos / 1000 % 1000, "us"),
        (nanos % 1000, "ns"),
    ];
    let mut text = Buffer::copy_of(if duration.is_zero() { "0s" } else { sign }.as_bytes());
    for (amount, unit) in parts.into_iter().filter(|(amount, _)| *amount > 0) {
        let _ = write!(text, "{amount}{unit}");
    }
    text
}

#[cfg(feature = "url")]
spell!(crate::Url, crate::Host, crate::Domain, crate::Email => |value, _| Buffer::display(value));
#[cfg(feature = "url")]
spell!(crate::SecretUrl => |url, _| Buffer::display(url.expose()));
#[cfg(feature = "mlock")]
spell!(crate::LockedSecret<str> => |secret, _| Buffer::copy_of(secret.expose().as_bytes()));
#[cfg(feature = "mlock")]
spell!(crate::LockedSecret<[u8]> => |secret, _| Buffer::copy_of(secret.expose()));

#[cfg(feature = "secrecy")]
const _: () = {
    use secrecy::{ExposeSecret, SecretSlice, SecretString};

    spell!(SecretString => |secret, _| Buffer::copy_of(secret.expose_secret().as_bytes()));
    spell!(SecretSlice<u8> => |secret, _| Buffer::copy_of(secret.expose_secret()));
};

#[cfg(feature = "jiff")]
const _: () = {
    use jiff::civil::{Date, DateTime, Time};
    use jiff::fmt::strtime::BrokenDownTime;
    use jiff::{SignedDuration, Timestamp, ZonedDateTime};

    fn spell_time(
        iso: &dyn std::fmt::Display,
        parts: BrokenDownTime,
        style: Style<'_>,
    ) -> Result<Buffer, Reason> {
        let Some(format) = style.rules.format else { return Ok(Buffer::display(iso)) };
        parts.to_string(format).map(Buffer::from).map_err(|_| Reason::Stated("its `format` cannot write it"))
    }

    spell!(Timestamp, DateTime, Date, Time => |time, style| spell_time(time, (*time).into(), style)?);
    spell!(ZonedDateTime => |time, style| spell_time(time, time.into(), style)?);
    spell!(SignedDuration => |duration, _| spell_duration(if duration.is_negative() { "-" } else { "" }, duration.unsigned_abs()));
    spell!(jiff::tz::TimeZone => |zone, _| {
        let text = jiff::fmt::temporal::DateTimePrinter::new().time_zone_to_string(zone);
        text.map_err(|_| Reason::Stated("the time zone has no name"))?.into()
    });
};

#[cfg(feature = "pem")]
const _: () = {
    use rustls_pki_types::PrivateKeyDer;

    fn pem<'d>(label: &str, sections: impl IntoIterator<Item = &'d [u8]>) -> Buffer {
        let mut text = Buffer::default();
        for der in sections {
            let _ = writeln!(text, "-----BEGIN {label}-----");
            for line in (crate::value::encoding::BASE64.encode)(der).chunks(64) {
                text.extend(line);
                text.push(b'\n');
            }
            let _ = writeln!(text, "-----END {label}-----");
        }
        text
    }

    spell!(crate::CertificateChain => |chain, _| pem("CERTIFICATE", chain.certificates().iter().map(|certificate| &**certificate)));
    spell!(crate::PrivateKey => |key, _| {
        let label = match key.expose() {
            PrivateKeyDer::Pkcs1(_) => "RSA PRIVATE KEY",
            PrivateKeyDer::Sec1(_) => "EC PRIVATE KEY",
            _ => "PRIVATE KEY",
        };
        pem(label, [key.expose().secret_der()])
    });
};
