//! IP and socket addresses.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};

use crate::value::grammar::Reason;
use crate::value::grammar::address::{Family, ip, socket};
use crate::value::{Leaf, Type};

macro_rules! address {
    ($ty:ty, $leaf:ident, $parse:ident, $family:ident, $pattern:pat => $address:ident) => {
        built_in!(
            $ty,
            Type::of(Leaf::$leaf(Family::$family)),
            |input| input.token(|text| {
                let parsed = $parse(text, Family::$family)?;
                input.rules.check_one_of(&|choice| $parse(choice, Family::$family) == Ok(parsed))?;
                match Some(parsed) {
                    Some($pattern) => Ok($address),
                    _ => Err(Reason::Malformed),
                }
            }),
            |text| if let Ok($pattern) = $parse(&text, Family::$family) { Some($address) } else { None }
        );
    };
}

address!(IpAddr, Ip, ip, Any, address => address);
address!(Ipv4Addr, Ip, ip, V4, IpAddr::V4(address) => address);
address!(Ipv6Addr, Ip, ip, V6, IpAddr::V6(address) => address);
address!(SocketAddr, Socket, socket, Any, address => address);
address!(SocketAddrV4, Socket, socket, V4, SocketAddr::V4(address) => address);
address!(SocketAddrV6, Socket, socket, V6, SocketAddr::V6(address) => address);
