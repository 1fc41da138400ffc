//! IP and socket addresses, spelled as the standard library spells them.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV6};

use super::Reason;

/// Which versions of IP a type holds.
#[derive(Debug, Clone, Copy)]
pub enum Family {
    Any,
    V4,
    V6,
}

type Taken<'a, T> = Result<(T, &'a [u8]), Reason>;

pub(crate) const fn ip(text: &[u8], family: Family) -> Result<IpAddr, Reason> {
    if let (Ok((address, [])), Family::Any | Family::V4) = (take_v4(text), family) {
        return Ok(IpAddr::V4(address));
    }
    match (take_v6(text), family) {
        (Ok((address, [])), Family::Any | Family::V6) => Ok(IpAddr::V6(address)),
        _ => Err(Reason::Malformed),
    }
}

pub(crate) const fn socket(text: &[u8], family: Family) -> Result<SocketAddr, Reason> {
    match (text, family) {
        ([b'[', rest @ ..], Family::Any | Family::V6) => {
            let (address, rest) = tri!(take_v6(rest));
            let (scope, rest) = match rest {
                [b'%', scope @ ..] => tri!(take_number(scope, 10, u32::MAX)),
                _ => (0, rest),
            };
            let [b']', rest @ ..] = rest else { return Err(Reason::Malformed) };
            Ok(SocketAddr::V6(SocketAddrV6::new(address, tri!(port(rest)), 0, scope)))
        }
        (_, Family::V6) => Err(Reason::Malformed),
        _ => {
            let (address, rest) = tri!(take_v4(text));
            Ok(SocketAddr::new(IpAddr::V4(address), tri!(port(rest))))
        }
    }
}

/// Splits `db:5432` into a host's name and a port.
pub(crate) fn split_host_name(text: &[u8]) -> Result<(&[u8], u16), Reason> {
    let (name, rest) = text.split_at(text.iter().position(|&byte| byte == b':').unwrap_or(text.len()));
    let is_label = |label: &[u8]| {
        (1..=63).contains(&label.len())
            && label[0] != b'-'
            && label.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte))
    };
    let mut labels = name.strip_suffix(b".").unwrap_or(name).split(|&byte| byte == b'.');
    // A resolver would read a last label of digits as a part of an IPv4 address.
    let ends_in_word = labels.clone().next_back().is_some_and(|last| !last.iter().all(u8::is_ascii_digit));
    if name.len() <= 254 && ends_in_word && labels.all(is_label) {
        Ok((name, port(rest)?))
    } else {
        Err(Reason::Malformed)
    }
}

const fn port(text: &[u8]) -> Result<u16, Reason> {
    match text {
        [] => Err(Reason::Stated("the port is missing")),
        [b':', digits @ ..] => match tri!(take_number(digits, 10, u16::MAX as u32)) {
            (port, []) => Ok(port as u16),
            _ => Err(Reason::Malformed),
        },
        _ => Err(Reason::Malformed),
    }
}

const fn take_number(text: &[u8], radix: u32, max: u32) -> Taken<'_, u32> {
    let mut value = 0_u64;
    let mut rest = text;
    while let [byte, after @ ..] = rest {
        let Some(digit) = (*byte as char).to_digit(radix) else { break };
        (value, rest) = (value * radix as u64 + digit as u64, after);
        if value > max as u64 {
            return Err(Reason::OUT_OF_RANGE);
        }
    }
    if rest.len() == text.len() { Err(Reason::Malformed) } else { Ok((value as u32, rest)) }
}

const fn take_v4(mut text: &[u8]) -> Taken<'_, Ipv4Addr> {
    let mut bits = 0;
    let mut octets = 0;
    loop {
        // Some tools read a leading zero as octal.
        if let [b'0', b'0'..=b'9', ..] = text {
            return Err(Reason::Malformed);
        }
        let (octet, rest) = tri!(take_number(text, 10, 255));
        (bits, octets) = (bits << 8 | octet, octets + 1);
        text = match rest {
            _ if octets == 4 => return Ok((Ipv4Addr::from_bits(bits), rest)),
            [b'.', rest @ ..] => rest,
            _ => return Err(Reason::Malformed),
        };
    }
}

const fn take_v6(text: &[u8]) -> Taken<'_, Ipv6Addr> {
    let (head, rest) = take_groups(text, 8);
    if head.count == 8 {
        return Ok((Ipv6Addr::from_bits(head.bits), rest));
    }
    let ([b':', b':', rest @ ..], false) = (rest, head.ends_in_v4) else {
        return Err(Reason::Malformed);
    };
    let (tail, rest) = take_groups(rest, 7 - head.count);
    let high = if head.count == 0 { 0 } else { head.bits << (16 * (8 - head.count)) };
    Ok((Ipv6Addr::from_bits(high | tail.bits), rest))
}

/// A run of 16-bit groups on one side of `::`.
struct Groups {
    bits: u128,
    count: u32,
    ends_in_v4: bool,
}

const fn take_groups(mut text: &[u8], limit: u32) -> (Groups, &[u8]) {
    let mut groups = Groups { bits: 0, count: 0, ends_in_v4: false };
    while groups.count < limit && !groups.ends_in_v4 {
        let next = match text {
            _ if groups.count == 0 => text,
            [b':', next @ ..] => next,
            _ => break,
        };
        let (bits, count, rest) = match (take_v4(next), take_number(next, 16, 0xFFFF)) {
            (Ok((v4, rest)), _) if groups.count + 2 <= limit => (v4.to_bits(), 2, rest),
            (_, Ok((group, rest))) if next.len() - rest.len() <= 4 => (group, 1, rest),
            _ => break,
        };
        groups.bits = groups.bits << (16 * count) | bits as u128;
        (groups.count, groups.ends_in_v4, text) = (groups.count + count, count == 2, rest);
    }
    (groups, text)
}
