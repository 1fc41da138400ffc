//! Values as operators and their tools write them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use envcfg::{ByteSize, CertificateChain, Format, FromEnv, Loader, Secret, SecretUrl, ToEnv, Url};

use crate::support::*;

#[test]
fn a_tilde_is_the_home_folder() {
    #[derive(FromEnv)]
    struct Config {
        #[env(default = "~")]
        data: PathBuf,
        caches: Vec<PathBuf>,
        #[env(file, relative)]
        motd: String,
        token: String,
        text: String,
    }
    let folder = Folder::new();
    folder.write("motd", "hello");
    let file =
        folder.write("conf/a.yaml", "home: /not/this\ncaches: [~/cache, ~x, a/~]\nmotd: ~/motd\ntext: ~/x");
    let variables = [("HOME", folder.path()), ("TOKEN_FILE", Path::new("~/motd"))];
    let config: Config = Loader::new().vars(variables).file(file).load().unwrap();
    assert_eq!(
        (&*config.data, config.caches),
        (folder.path(), vec![folder.join("cache"), "~x".into(), "a/~".into()])
    );
    assert_eq!([config.motd, config.token, config.text], ["hello", "hello", "~/x"]);
}

#[test]
fn without_one_in_the_sources_the_home_is_the_platforms() {
    if is_child("", &[("HOME", "/home/ana"), ("USERPROFILE", "/home/ana"), ("CACHE", "~/c")]) {
        assert_eq!(parse::<PathBuf>("~/c").unwrap(), Path::new("/home/ana/c"));
        assert_eq!(envcfg::get::<PathBuf>("CACHE").unwrap(), Path::new("/home/ana/c"));
    }
}

#[test]
fn items_may_stand_on_lines() {
    reads::<Vec<String>>(&[
        ("a\n  b c\r\n\n", vec!["a".into(), "b c".into()]),
        ("a,b\nc,\nd", ["a", "b", "c", "d"].map(String::from).into()),
    ]);
    reads::<Vec<u16>>(&[("1\n2\n", vec![1, 2]), ("[\n1\n2,\n3]", vec![1, 2, 3])]);
    reads(&[("a=1\nb=2\n", BTreeMap::from([('a', 1), ('b', 2)]))]);
    let pem = "-----BEGIN X-----\na\n-----END X-----";
    reads(&[(pem, vec![pem.to_owned()]), (r#"["a\nb"]"#, vec!["a\nb".to_owned()])]);

    #[derive(Debug, PartialEq, FromEnv, ToEnv)]
    struct Config {
        #[env(separator = ";")]
        scripts: Vec<String>,
    }
    assert_eq!(load::<Config>(&[("SCRIPTS", "a\nb;c")]).scripts, ["a\nb", "c"]);
    assert_eq!(load::<Config>(&[("SCRIPTS", "a,b\nc")]).scripts, ["a,b", "c"]);
    let lines = Config { scripts: vec!["a\nb".into()] };
    assert_eq!(Config::from_vars(&lines.to_env().unwrap()), Ok(lines));
}

#[test]
fn one_item_in_brackets_is_a_list_unless_the_type_reads_brackets() {
    #[derive(Debug, PartialEq)]
    struct Word<const BRACKETS: bool>(String);
    impl<const BRACKETS: bool> std::str::FromStr for Word<BRACKETS> {
        type Err = &'static str;
        fn from_str(text: &str) -> Result<Self, &'static str> {
            if BRACKETS || !text.contains('[') { Ok(Self(text.into())) } else { Err("no") }
        }
    }
    #[derive(Debug, FromEnv)]
    struct Config {
        nets: Vec<Word<false>>,
        patterns: Vec<Word<true>>,
    }
    assert_eq!(load::<Config>(&[("NETS", "[127.0.0.1/32]")]).nets, [Word("127.0.0.1/32".into())]);
    says(&fail::<Config>(&[("PATTERNS", "[a-z]")]), &["a list or text"]);
}

#[test]
fn a_url_whose_password_moves_the_host_is_refused() {
    for url in [
        "postgres://app:4821#x@db.example/x",
        "postgres://app:p@ss/x@db.example",
        "postgres://app:4821?x@db",
        "postgres://first.last:12/ab@10.0.0.1:5432/x",
        "redis://:pa#ss@cache",
    ] {
        refuses::<Url>(&[(url, "percent-encode")]);
        refuses::<SecretUrl>(&[(url, "percent-encode")]);
    }
    for url in [
        "https://a.example/@ana",
        "http://web:8080/@ana",
        "https://a.example:8443/ana@b.example",
        "http://web:8080/users/a@b.example",
        "http://cdn:8080/logo@2x.png",
        "postgres://app:p%23w@db/x?user=a@b",
        "postgres://app:p@ss@db/x",
    ] {
        assert!(parse::<Url>(url).is_ok(), "{url}");
    }
}

#[test]
fn a_connection_string_that_is_no_url_is_explained() {
    let cases = [
        ("postgres://u@h1:5432,h2:5433/x", "several hosts"),
        ("postgres://u:p@/x?host=/run/pg", "needs a host"),
        ("postgres://u:p@/x?host=/run/pg", "Secret<String>"),
        ("postgres://u@h1:1,h2:2/x", "Secret<String>"),
        ("postgres://u:p@db:port/x", "invalid port"),
    ];
    refuses::<Url>(&cases);
    refuses::<SecretUrl>(&cases);
}

#[test]
fn times_lose_nothing_and_offsets_keep_their_sign() {
    use jiff::civil::{Time, time};
    use jiff::tz::TimeZone;
    refuses::<TimeZone>(&[
        ("UTC+3", "+03:00"),
        ("GMT+2", "+02:00"),
        ("gmt-0530", "-05:30"),
        ("UTC+10:00", "write +10:00"),
    ]);
    assert!(
        ["UTC", "GMT+0", "+03:00", "CET-1CEST,M3.5.0,M10.5.0/3"]
            .iter()
            .all(|zone| parse::<TimeZone>(zone).is_ok())
    );
    refuses::<Time>(&[("20241231T235900", "would be lost"), ("20241231 23:59", "would be lost")]);
    reads(&[("T235900", time(23, 59, 0, 0))]);
}

#[test]
fn joined_pem_files_give_every_certificate_or_an_error() {
    let (begin, end) = ("-----BEGIN CERTIFICATE-----\nYWJj\n", "-----END CERTIFICATE-----");
    for between in ["", "\u{feff}", "\n\u{feff}", "\r\n# a comment\r\n", " "] {
        let chain = parse::<CertificateChain>(&format!("\u{feff}{begin}{end}{between}{begin}{end}")).unwrap();
        assert_eq!(chain.certificates().len(), 2, "{between:?}");
    }
    refuses::<CertificateChain>(&[
        (&format!("{begin}{begin}{end}"), "no -----END"),
        (&format!("{begin}{end}\n{begin}"), "no -----END"),
        (&format!("{begin}{end}\nYWJj\n{end}"), "no -----BEGIN"),
    ]);
}

#[test]
fn sizes_and_durations_read_as_kubernetes_and_systemd_write_them() {
    let sizes =
        [("1.1Gi", 1_181_116_007), ("129e6", 129_000_000), ("1.048576E+06", 1 << 20), ("1E", 10_u64.pow(18))];
    reads(&sizes.map(|(text, bytes)| (text, ByteSize::new(bytes))));
    refuses::<ByteSize>(&[("1e20", "out of range"), ("1e-3", "a size"), ("1.5", "whole number")]);
    reads(&[("500msec", Duration::from_millis(500)), ("20usec 5nsec", Duration::from_nanos(20_005))]);
}

#[test]
#[cfg(unix)]
fn a_secrets_folder_may_hold_what_this_program_cannot_read() {
    #[derive(FromEnv)]
    struct Config {
        token: String,
    }
    let folder = Folder::new();
    folder.write("token", "t");
    folder.write("keystore", vec![0; 2 << 20]);
    std::os::unix::fs::symlink("gone", folder.join("link")).unwrap();
    let loader = Loader::new().strict().secrets_dir(folder.path());
    assert_eq!(loader.load::<Config>().unwrap().token, "t");
    says(&loader.read().unwrap().get::<String>("link").unwrap_err(), &["cannot read"]);
}

#[test]
fn a_field_that_secret_json_lacks_is_named() {
    #[derive(Debug, serde::Deserialize)]
    struct Account {
        key: String,
        email: String,
    }
    impl zeroize::Zeroize for Account {
        fn zeroize(&mut self) {
            self.key.zeroize();
            self.email.zeroize();
        }
    }
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(json)]
        credentials: Option<Account>,
        #[env(json)]
        wrapped: Option<Secret<Account>>,
    }
    for name in ["CREDENTIALS", "WRAPPED"] {
        let table = text(Format::Yaml, &format!("{name}: {{key: hunter2}}")).load::<Config>().unwrap_err();
        for error in [fail::<Config>(&[(name, r#"{"key": "hunter2"}"#)]), table] {
            says(&error, &["missing field `email`"]);
            omits(&error, &["hunter2"]);
        }
        omits(&fail::<Config>(&[(name, r#""hunter2""#)]), &["hunter2"]);
    }
}
