//! `Schema::diff`.

use std::time::Duration;

use envcfg::{EnvValue, FromEnv};

use crate::support::*;

/// The breaks and the changes from one list of fields to another.
macro_rules! diff {
    ({ $($old:tt)* } => { $($new:tt)* }) => {{
        #[derive(FromEnv)]
        struct Old { $($old)* }
        #[derive(FromEnv)]
        struct New { $($new)* }
        let diff = New::schema().diff(&Old::schema().to_json()).unwrap();
        (diff.breaks().len(), diff.changes().len())
    }};
}

#[derive(EnvValue)]
enum Two {
    A,
    B,
}

#[derive(EnvValue)]
enum Renamed {
    A,
    #[env(alias = "b")]
    C,
}

#[derive(FromEnv)]
struct Cert {
    cert: String,
}

#[derive(FromEnv)]
struct CertAndCa {
    cert: String,
    ca: String,
}

#[test]
fn what_would_stop_a_deployment_is_a_break() {
    let breaks = [
        diff!({} => { a: u8 }),
        diff!({ a: u8 } => {}),
        diff!({ #[env(default = 1)] a: u8 } => { a: u8 }),
        diff!({ #[env(alias = "B")] a: u8 } => { a: u8 }),
        diff!({ a: String } => { a: u8 }),
        diff!({ a: u32 } => { a: u16 }),
        diff!({ a: i8 } => { a: u64 }),
        diff!({ a: std::net::IpAddr } => { a: std::net::Ipv4Addr }),
        diff!({ #[env(max = "2m")] a: Duration } => { #[env(max = "90s")] a: Duration }),
        diff!({ #[env(unit = "s")] a: Duration } => { #[env(unit = "ms")] a: Duration }),
        diff!({ a: f64 } => { #[env(min = 0.5)] a: f64 }),
        diff!({ a: Two } => { #[env(one_of = ["a"])] a: Two }),
        diff!({ a: String } => { #[env(min_len = 8)] a: String }),
        diff!({ a: [u8; 16] } => { a: [u8; 32] }),
        diff!({ a: Vec<u16> } => { #[env(separator = ";")] a: Vec<u16> }),
        diff!({ a: envcfg::Url } => { #[env(schemes = ["https"])] a: envcfg::Url }),
        diff!({ #[env(allow_file)] a: String } => { a: String }),
        diff!({ #[env(nested)] tls: Option<Cert> } => { #[env(nested)] tls: Option<CertAndCa> }),
        diff!({ #[env(nested)] tls: Vec<Cert> } => { #[env(nested)] tls: Vec<CertAndCa> }),
        diff!({ #[env(nested)] tls: Option<Cert> } => { #[env(nested)] tls: Cert }),
        diff!({ a: bool } => { a: bool, #[env(required_if = a)] b: Option<u8> }),
    ];
    assert_eq!(breaks, [(1, 0); 21]);
}

#[test]
fn the_rest_is_only_a_change() {
    let changes = [
        diff!({} => { a: Option<u8> }),
        diff!({} => { #[env(nested)] tls: Option<Cert> }),
        diff!({ a: u8 } => { #[env(alias = "A")] b: u8 }),
        diff!({ port: u16 } => { #[env(fallback = "PORT")] listen: u16 }),
        diff!({ #[env(default = 1)] a: u8 } => { #[env(default = 2)] a: u8 }),
        diff!({ a: u8 } => { a: Option<u8> }),
        diff!({ a: u16 } => { a: i32 }),
        diff!({ a: u16 } => { a: String }),
        diff!({ #[env(max = "90s")] a: Duration } => { #[env(max = "2m")] a: Duration }),
        diff!({ a: Duration } => { #[env(unit = "s")] a: Duration }),
        diff!({ a: Two } => { a: Renamed }),
        diff!({ a: u8 } => { #[env(validate = |_: &u8| Err::<(), _>("no"))] a: u8 }),
        diff!({ #[env(nested)] tls: Cert } => { #[env(nested)] tls: Option<Cert> }),
        diff!({ a: u64 } => { #[env(unit = "s")] a: Duration }),
        diff!({ a: u64 } => { a: envcfg::ByteSize }),
        diff!({ a: String } => { a: std::path::PathBuf }),
        diff!({ a: std::net::Ipv4Addr } => { a: std::net::IpAddr }),
        diff!({ a: std::net::SocketAddr } => { a: envcfg::HostPort }),
        diff!({ a: log::Level } => { a: log::LevelFilter }),
    ];
    assert_eq!(changes, [(0, 1); 19]);
    let schema = crate::realistic::Config::schema();
    assert_eq!(schema.diff(&schema.to_json()).unwrap().to_string(), "The configuration has not changed.\n");
}

#[test]
fn the_command_prints_release_notes_and_exits_78_on_a_break() {
    let (folder, today) = (Folder::new(), crate::realistic::Config::schema().to_json());
    let diff = |old: &str| run(fixture(&folder, &["env", "diff"]).arg(folder.write("old.json", old)));
    assert_eq!(diff(&today).status, Some(0));
    let ran = diff(
        &today.replace("APP_PRIMARY_URL", "APP_DSN").replace("\"default\": \"info\"", "\"default\": \"a`b\""),
    );
    assert_eq!(ran.status, Some(78));
    insta::assert_snapshot!(ran.stdout);
    for (old, words) in [("{", "line 1"), ("{}", "lacks `version`"), (r#"{"version": 2}"#, "later release")] {
        let ran = diff(old);
        assert_eq!((ran.status, &*ran.stdout), (Some(65), ""));
        says(&ran.stderr, &["old.json", words]);
    }
}

#[test]
fn a_name_that_starts_to_warn_breaks_a_strict_program() {
    let (folder, today) = (Folder::new(), crate::realistic::Config::schema().to_json());
    let mut old: serde_json::Value = serde_json::from_str(&today).unwrap();
    for variable in old["groups"][0]["variables"].as_array_mut().unwrap() {
        let variable = variable.as_object_mut().unwrap();
        variable.remove("deprecated");
        if let Some(aliases) = variable.remove("aliases") {
            variable["name"] = aliases[0].clone();
        }
    }
    let mut command = fixture(&folder, &["env", "diff"]);
    command.arg(folder.write("old.json", old.to_string()));
    let ran = run(&mut command);
    assert_eq!(ran.status, Some(0));
    says(&ran.stdout, &["the old name gives a warning", "is deprecated, and gives a warning"]);
    let ran = run(command.env("FIXTURE_STRICT", "1"));
    assert_eq!(ran.status, Some(78));
    says(&ran.stdout, &["the old name gives an error", "is deprecated, and gives an error"]);
    // And so it is.
    let ran =
        run(fixture(&folder, &["env", "check"]).envs([("FIXTURE_STRICT", "1"), ("APP_HTTP_PORT", "80")]));
    assert_eq!(ran.status, Some(78));
    says(&ran.stderr, &["APP_HTTP_PORT is an old name"]);
}

#[test]
fn an_accepted_break_is_listed_and_does_not_fail() {
    let (folder, today) = (Folder::new(), crate::realistic::Config::schema().to_json());
    folder.write("old.json", today.replace("APP_THREADS", "APP_WORKERS").replace("APP_ORIGINS", "APP_SITES"));
    let diff = |more: &[&str]| {
        run(fixture(&folder, &["env", "diff", "--accept=APP_WORKERS", "old.json"]).args(more))
    };
    assert_eq!(diff(&[]).status, Some(78));
    let ran = diff(&["--accept", "APP_SITES", "--accept", "APP_PORT"]);
    assert_eq!((ran.status, &*ran.stderr), (Some(0), "APP_PORT has no break to accept\n"));
    says(&ran.stdout, &["### Accepted breaking", "`APP_WORKERS` is no longer read"]);
}
