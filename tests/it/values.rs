//! The built-in scalar types.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::num::{NonZeroI8, NonZeroU16};
use std::time::Duration;

use envcfg::{ByteSize, EnvValue, FromEnv, Port, Secret};
use proptest::prelude::*;

use crate::support::*;

#[test]
fn text_is_kept_as_typed() {
    for typed in ["012345", "111111", "ab,cd", "1.10", "NO", " padded ", " ", "a#b", "\"quoted\"", "$HOME"] {
        reads(&[(typed, typed.to_owned())]);
    }
    reads(&[("é", 'é'), (" ", ' '), (" x ", 'x')]);
    refuses::<char>(&[("ab", "one character")]);
}

#[test]
fn integers() {
    reads(&[
        ("1_000", 1000_u16),
        ("0x1F", 31),
        ("010", 10),
        ("0o17", 15),
        ("0b11", 3),
        ("+7", 7),
        (" 8\u{a0}", 8),
        ("-0", 0),
    ]);
    reads(&[("-128", i8::MIN), ("127", i8::MAX), ("-0x10", -16)]);
    reads(&[(&u128::MAX.to_string(), u128::MAX)]);
    reads(&[(&i128::MIN.to_string(), i128::MIN)]);
    reads(&[("-1", NonZeroI8::new(-1).unwrap())]);
    let range = "from 0 to 65535";
    refuses::<u16>(&[
        ("400O", range),
        ("65536", range),
        ("-1", range),
        ("_1", range),
        ("1_", range),
        ("1__0", range),
        ("0x", range),
        ("1.0", range),
    ]);
    refuses::<u128>(&[("340282366920938463463374607431768211456", "out of range")]);
    refuses::<NonZeroU16>(&[("0", "from 1 to 65535")]);
    refuses::<NonZeroI8>(&[("0", "but not 0")]);
    refuses::<Port>(&[("0", "a port number from 1 to 65535")]);
}

#[test]
fn floats_are_finite() {
    reads(&[("0.75", 0.75_f64), ("1e3", 1000.0), ("-.5", -0.5), ("1_000.5", 1000.5)]);
    refuses::<f64>(&[
        ("NaN", "not a finite number"),
        ("-inf", "not a finite number"),
        ("1e999", "not a finite number"),
        ("0,75", "decimal comma"),
    ]);
    refuses::<f32>(&[("1e39", "not a finite number")]);
}

#[test]
fn booleans() {
    for word in "true t Yes y ON 1 enable Enabled active affirmative".split(' ') {
        reads(&[(word, true)]);
    }
    for word in "false F no n oFF 0 disable disabled INACTIVE negative".split(' ') {
        reads(&[(word, false)]);
    }
    refuses::<bool>(&[("maybe", "true, t, yes"), ("2", "false, f, no")]);
}

#[test]
fn durations() {
    let (s, ms, ns) = (Duration::from_secs, Duration::from_millis, Duration::from_nanos);
    reads(&[
        ("1h30m", s(5400)),
        ("1.5s", ms(1500)),
        ("300ms", ms(300)),
        ("0", s(0)),
        ("365d", s(365 * 86400)),
        ("2w", s(1_209_600)),
    ]);
    reads(&[
        (".5h", s(1800)),
        ("1.s", s(1)),
        ("+5s", s(5)),
        ("1µs", ns(1000)),
        ("1μs", ns(1000)),
        ("1us2ns", ns(1002)),
        ("0.1s", ms(100)),
    ]);
    reads(&[
        ("1 hour 30 Minutes", s(5400)),
        ("1\u{a0}h\u{a0}1\u{a0}s", s(3601)),
        ("18446744073709551615s999999999ns", Duration::MAX),
    ]);
    refuses::<Duration>(&[
        ("30", "30s"),
        ("1M", "months"),
        ("1h30", "needs a unit"),
        ("-1s", "negative"),
        ("1y", "units are"),
        ("s", "a duration"),
    ]);
    refuses::<Duration>(&[
        ("18446744073709551616s", "out of range"),
        ("1,5s", "decimal comma"),
        ("1..5s", "a duration"),
        ("1h-1m", "a duration"),
    ]);
}

#[test]
fn sizes() {
    let size = ByteSize::new;
    reads(&[
        ("10MB", size(10_000_000)),
        ("512KiB", size(512 << 10)),
        ("512Mi", size(512 << 20)),
        ("1G", size(1_000_000_000)),
        ("1.5 kb", size(1500)),
        ("7", size(7)),
    ]);
    refuses::<ByteSize>(&[
        ("16EiB", "out of range"),
        ("512m", "disagree"),
        ("0.5B", "whole number of bytes"),
        ("1XB", "units are"),
        ("-1", "a size"),
    ]);
}

#[test]
fn radix_unit_and_encodings() {
    #[derive(Debug, PartialEq, FromEnv)]
    struct Config {
        #[env(radix = 8, default = 0o644, max = 0o777)]
        mode: u32,
        #[env(radix = 16)]
        colour: u32,
        #[env(unit = "ms", default = 250)]
        wait: Duration,
        #[env(encoding = "base64")]
        blob: Vec<u8>,
        #[env(encoding = "hex")]
        id: Secret<[u8; 2]>,
        #[env(encoding = "base64")]
        greeting: String,
        raw: Vec<u8>,
        #[env(separator = ",")]
        levels: Vec<u8>,
    }
    for blob in ["+/8=", "+/8", "-_8=", "-_8", "+/\n8=\n"] {
        let config: Config = load(&[
            ("COLOUR", "0b1"),
            ("BLOB", blob),
            ("ID", "0aFf"),
            ("GREETING", "aGk="),
            ("RAW", "1,2"),
            ("LEVELS", "1,2"),
        ]);
        let (wait, id, greeting) = (Duration::from_millis(250), Secret::new([10, 255]), "hi".into());
        assert_eq!(
            config,
            Config {
                mode: 0o644,
                colour: 0xb1,
                wait,
                blob: vec![0xfb, 0xff],
                id,
                greeting,
                raw: b"1,2".to_vec(),
                levels: vec![1, 2]
            }
        );
    }
    let error = fail::<Config>(&[
        ("MODE", "1000"),
        ("COLOUR", "g"),
        ("WAIT", "1x"),
        ("BLOB", "a"),
        ("ID", "0a"),
        ("GREETING", "/w=="),
        ("LEVELS", "256"),
    ]);
    insta::assert_snapshot!(error);
}

#[test]
fn derived_values() {
    #[derive(Debug, PartialEq, EnvValue)]
    enum Mode {
        ReadOnly,
        #[env(name = "rw", alias = "read+write")]
        ReadWrite,
        HTTPProxy,
    }
    #[derive(Debug, PartialEq, EnvValue)]
    #[env(validate = even)]
    struct Even(u8);
    fn even(value: &Even) -> Result<(), &'static str> {
        if value.0 % 2 == 0 { Ok(()) } else { Err("it is odd") }
    }
    #[derive(Debug, PartialEq, EnvValue)]
    #[env(secret)]
    struct Pin {
        digits: u16,
    }

    for spelling in ["read-only", "READ_ONLY", "ReadOnly"] {
        reads(&[(spelling, Mode::ReadOnly)]);
    }
    reads(&[("RW", Mode::ReadWrite), ("read+write", Mode::ReadWrite), ("http_proxy", Mode::HTTPProxy)]);
    refuses::<Mode>(&[
        ("read-onyl", "one of read-only, rw, http-proxy"),
        ("read-onyl", "did you mean read-only?"),
        ("r-w", "one of"),
    ]);
    reads(&[("0x2, 4", vec![Even(2), Even(4)])]);
    refuses::<Even>(&[("3", "it is odd"), ("x", "from 0 to 255")]);
    reads(&[("12", Pin { digits: 12 })]);
    refuses::<Pin>(&[("12x", "X=[redacted]")]);
    assert_eq!(Even::parse("2").unwrap(), Even(2));
}

fn agrees_with_std<T: envcfg::Value + std::str::FromStr + PartialEq + std::fmt::Debug>(text: &str) {
    assert_eq!(parse::<T>(text).ok(), text.parse::<T>().ok(), "for {text:?}");
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn addresses_are_spelled_as_in_std(text in r"\[?(::|:|\.|0|1|01|255|256|fF|abcd|12345|1\.2\.3\.4|1:2:3:){1,9}(%[0-9]{0,2})?\]?(:(0|080|65535|65536)?)?") {
        agrees_with_std::<IpAddr>(&text);
        agrees_with_std::<Ipv4Addr>(&text);
        agrees_with_std::<Ipv6Addr>(&text);
        agrees_with_std::<SocketAddr>(&text);
        agrees_with_std::<SocketAddrV4>(&text);
        agrees_with_std::<SocketAddrV6>(&text);
    }

    #[test]
    fn printed_values_read_back(address: SocketAddr, integer: i128, size: u64, shift in 0..64_u32) {
        agrees_with_std::<SocketAddr>(&address.to_string());
        reads(&[(&integer.to_string(), integer)]);
        reads(&[(&ByteSize::new(size << shift).to_string(), ByteSize::new(size << shift))]);
    }
}

#[test]
fn a_host_and_port_may_be_a_name_or_an_address() {
    use std::net::ToSocketAddrs;

    use envcfg::HostPort;
    for (text, host, port) in [
        ("db:5432", "db", 5432),
        ("[::1]:80", "::1", 80),
        ("0.0.0.0:0", "0.0.0.0", 0),
        ("my_db.svc.:1", "my_db.svc.", 1),
    ] {
        let parsed = parse::<HostPort>(text).unwrap();
        assert_eq!((parsed.host(), parsed.port(), parsed.to_string()), (host, port, text.to_owned()));
    }
    assert_eq!(
        parse::<HostPort>("127.0.0.1:7").unwrap().to_socket_addrs().unwrap().next().unwrap().port(),
        7
    );
    refuses::<HostPort>(&[
        ("db", "port is missing"),
        (":80", "host is missing"),
        ("::1:80", "brackets"),
        ("tcp://db:1", "scheme"),
        ("db:65536", "range"),
        ("010.0.0.1:1", "a host and port"),
        ("a b:1", "a host and port"),
    ]);
    refuses::<std::net::SocketAddr>(&[("localhost:7700", "HostPort")]);
}

#[test]
fn plain_value_types_serialize_and_deserialize() {
    type All = (envcfg::Port, ByteSize, ByteSize, envcfg::HostPort, envcfg::Host, envcfg::Email);
    let all: All = serde_json::from_str(r#"[80, "2MiB", 7, "db:1", "::1", "a@example.com"]"#).unwrap();
    assert_eq!(serde_json::to_string(&all).unwrap(), r#"[80,"2MiB","7B","db:1","[::1]","a@example.com"]"#);
    says(&serde_json::from_str::<envcfg::Port>("0").unwrap_err(), &["a port number"]);
}

#[test]
fn an_arc_works_wherever_its_content_does() {
    use std::sync::Arc;

    use envcfg::ToEnv;
    #[derive(Debug, PartialEq, FromEnv, ToEnv)]
    struct Inner {
        size: u8,
    }
    #[derive(Debug, PartialEq, FromEnv, ToEnv)]
    struct Shared {
        #[env(min = 1, default = 2)]
        port: Arc<u16>,
        #[env(validate = |text: &str| if text == "x" { Err("not x") } else { Ok(()) })]
        token: Option<Arc<envcfg::Secret<String>>>,
        hosts: Arc<Vec<Arc<str>>>,
        level: Arc<log::Level>,
        #[env(nested)]
        one: Arc<Inner>,
        #[env(nested)]
        many: Arc<Vec<Arc<Inner>>>,
    }
    let config: Arc<Shared> =
        load(&[("TOKEN", "t"), ("HOSTS", "a,b"), ("LEVEL", "info"), ("ONE_SIZE", "1"), ("MANY_0_SIZE", "2")]);
    assert_eq!((*config.port, config.hosts.len(), config.many[0].size), (2, 2, 2));
    assert_eq!(Arc::from_vars(&config.to_env_with_secrets().unwrap()), Ok(config));
    says(
        &fail::<Shared>(&[("PORT", "0"), ("TOKEN", "x")]),
        &["from 1 to", "TOKEN=[redacted]", "LEVEL is not set"],
    );
}
