//! Notes: what loads, but may not do what was meant.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use envcfg::audit::EventKind;
use envcfg::{Format, FromEnv, Loader, Secret};
use proptest::prelude::*;

use crate::support::{Folder, Pairs, fail, is_child, omits, says, seeded, text};

#[derive(Debug, PartialEq, FromEnv)]
#[env(prefix = "APP_")]
struct Config {
    #[env(default = 80)]
    port: u16,
    #[env(alias = "DB")]
    database_url: Option<String>,
    jwt_secret: Option<Secret<String>>,
    hosts: Vec<String>,
    kafka: BTreeMap<String, String>,
    site: Option<envcfg::Url>,
    #[env(nested)]
    server: Server,
    #[env(nested)]
    metrics: Option<Server>,
    #[env(nested)]
    peers: Vec<Server>,
    #[env(nested)]
    tenants: BTreeMap<String, Server>,
    #[env(nested)]
    storage: Storage,
}

#[derive(Debug, PartialEq, FromEnv)]
struct Server {
    #[env(default = 1)]
    port: u16,
    #[env(default = "h")]
    host: String,
}

#[derive(Debug, PartialEq, FromEnv)]
#[env(tag = "KIND")]
enum Storage {
    #[env(default)]
    Memory,
    S3 {
        bucket: String,
    },
}

#[track_caller]
fn notes<T: FromEnv>(loader: Loader) -> Vec<String> {
    let (config, report) = loader.strict().read().unwrap().load_with_report::<T>();
    config.map(drop).unwrap();
    report.notes().iter().map(ToString::to_string).collect()
}

#[track_caller]
fn one_note(loader: Loader, phrases: &[&str]) {
    let notes = notes::<Config>(loader);
    assert_eq!(notes.len(), 1, "{phrases:?}: {notes:#?}");
    says(&notes[0], phrases);
}

fn vars(pairs: Pairs<'_>) -> Loader {
    Loader::new().vars(pairs.iter().copied())
}

#[test]
fn a_name_that_is_plainly_ours_is_noted_with_its_fix() {
    let cases = [
        ("APP_PROT", "did you mean APP_PORT?"),
        ("APP_SERVER__PORT", "APP_SERVER_PORT"),
        ("APP_SERVER__PORT", "nesting = \"__\""),
        ("APP__SERVER__PORT", "APP_SERVER_PORT"),
        ("APP_SERVER.PORT", "APP_SERVER_PORT"),
        ("APP_APP_PORT", "APP_PORT"),
        ("APP_DATABASE_URL_FILE", "allow_file"),
        ("APP_JWT_SECRET_FIEL", "APP_JWT_SECRET_FILE"),
        ("APP_KAFKA_LINGER_MS", "`nested`"),
        ("APP_HOST_0", "APP_HOSTS_0"),
        ("APP_PERS_0_HOST", "APP_PEERS_0_HOST"),
        ("APP_PEERS_HOST", "APP_PEERS_0_HOST"),
        ("APP_TENANTS_ACME_HOTS", "APP_TENANTS_ACME_HOST"),
        ("APP_METRICS", "APP_METRICS_PORT, APP_METRICS_HOST"),
        ("APP_STORAGE_BUCKET", "set APP_STORAGE_KIND too"),
    ];
    for (name, fix) in cases {
        one_note(vars(&[(name, "9")]), &[name, "(vars)", fix]);
    }
    one_note(text(Format::Dotenv, "\nPORT=9"), &["PORT (text:2)", "APP_PORT"]);
    one_note(text(Format::Dotenv, "APP_PORT=1").vars([("APP_PROT", "9")]), &["APP_PROT"]);
    one_note(text(Format::Yaml, "database_ulr: null"), &["APP_DATABASE_URL"]);
    one_note(text(Format::Toml, "[metrcs]"), &["APP_METRICS"]);
    let folder = Folder::new();
    folder.write("jwt-secrt", "x");
    one_note(Loader::new().secrets_dir(folder.path()), &["jwt-secrt", "APP_JWT_SECRET"]);
}

#[test]
fn other_programs_names_are_not_noted() {
    #[derive(FromEnv)]
    struct Bare {
        users: Vec<String>,
        host_name: Option<String>,
        redis_sort: Option<String>,
        min_size: Option<u8>,
        smtp_port: Option<u16>,
        #[env(nested)]
        user: Option<Server>,
    }
    let shell =
        [("USER", "root"), ("HOSTNAME", "pod"), ("REDIS_PORT", "tcp://192.0.2.1:1"), ("MAX_SIZE", "1")];
    assert_eq!(notes::<Bare>(text(Format::Dotenv, "SMTP_PORT=\nSFTP_PORT=22").vars(shell)), [""; 0]);
    let beside = [
        ("PORT", "1"),
        ("APP_SERVICE_PORT", "1"),
        ("APP_DB", "x"),
        ("APP_DB_FILE", "x"),
        ("APP_VERSION", "1"),
    ];
    assert_eq!(vars(&beside).read().unwrap().report::<Config>().notes(), []);
    let picked = text(Format::Yaml, "storage: {bucket: b}\nmetrics: null\npeers: []")
        .vars([("APP_STORAGE_KIND", "memory")]);
    assert_eq!(notes::<Config>(picked), [""; 0]);
}

#[test]
fn a_missing_variable_has_the_same_hints() {
    #[derive(Debug, FromEnv)]
    struct Needy {
        database_url: String,
    }
    says(&fail::<Needy>(&[("DATABASE_URL_FILE", "x")]), &["DATABASE_URL_FILE is set", "allow_file"]);
    says(&fail::<Needy>(&[("DATABASE__URL", "x")]), &["DATABASE__URL is set", "nesting"]);
    assert_eq!(vars(&[("DATABASE_ULR", "x")]).read().unwrap().report::<Needy>().notes(), []);
}

#[test]
fn a_secret_that_was_never_filled_in_is_kept_and_noted() {
    let placeholders = [
        "$(JWT)",
        "${JWT}",
        "$JWT",
        "%JWT%",
        "<no value>",
        "<nil>",
        "@Microsoft.KeyVault(SecretUri=x)",
        "!vault:x",
        "{{ .Values.jwt }}",
        "${{ secrets.JWT }}",
        "{{resolve:ssm:x}}",
        "op://a/b/c",
        "ENC[AES256_GCM,data:x]",
        "arn:aws:secretsmanager:x",
        "projects/p/secrets/s/versions/1",
        "hunter2\n",
        "hunter2\r",
    ];
    for value in placeholders {
        let loader = vars(&[("APP_JWT_SECRET", value)]);
        assert_eq!(loader.load::<Config>().unwrap().jwt_secret.unwrap().expose(), value);
        let notes = notes::<Config>(loader);
        assert_eq!(notes.len(), 1, "{value}");
        omits(&notes[0].replace("APP_JWT_SECRET", ""), &[value.trim(), "JWT"]);
    }
    for value in
        ["pa$word", "$argon2id$v=19$x", "$2b$12$ABC", "-----BEGIN\nx\n-----END\n", "!x", "{a}", "null"]
    {
        assert_eq!(notes::<Config>(vars(&[("APP_JWT_SECRET", value)])), [""; 0], "{value}");
    }
}

#[test]
fn values_meant_for_another_tool_are_noted() {
    one_note(text(Format::Yaml, "database_url: pg://${PG_HOST}"), &["text:1", "references(true)"]);
    one_note(text(Format::Json, r#"{"jwt_secret": "${pg.pw}"}"#), &["references(true)"]);
    one_note(vars(&[("APP_DATABASE_URL", "pg://$(DB_HOST)/x")]), &["nothing expanded"]);
    one_note(vars(&[("APP_HOSTS", "- a\n- b")]), &["dashes"]);
    one_note(vars(&[("APP_SITE", "postgres://u@h1,h2/x")]), &["several hosts", "Secret<String>"]);
    one_note(text(Format::Yaml, "database_url: &pass"), &["anchor"]);
    one_note(text(Format::Yaml, "port: 1").text(Format::Yaml, "\nport: null"), &["text:2", "cannot clear"]);
    one_note(text(Format::Yaml, "server: {port: 2}").text(Format::Yaml, "server: ~"), &["cannot clear"]);
    assert_eq!(notes::<Config>(text(Format::Dotenv, "APP_DATABASE_URL='${LEVEL}'")), [""; 0]);
    assert_eq!(notes::<Config>(text(Format::Yaml, "database_url: '{{ name }}'\nport: null")), [""; 0]);
    if is_child("", &[("APP_DATABASE_URL", "\"pg://db\"")]) {
        one_note(Loader::new().env(), &["quotes", "docker run"]);
    }
}

#[test]
fn files_beside_a_source_are_noted() {
    let folder = Folder::new();
    folder.write("local.yaml", "port: 1");
    folder.write("d/10.conf", "port = 1");
    one_note(Loader::new().optional_file(folder.join("local")), &["local.yaml is not read"]);
    one_note(Loader::new().optional_file(folder.join("local.yml")), &["local.yaml is not read"]);
    one_note(Loader::new().dir(folder.join("d")), &["10.conf", "rename"]);
    #[cfg(unix)]
    one_note(Loader::new().optional_file(folder.join("d/*.toml")), &["optional_dir"]);
    let both =
        Loader::new().optional_file(folder.join("local.toml")).optional_file(folder.join("local.yaml"));
    assert_eq!(notes::<Config>(both), [""; 0]);
    let profiles = folder.write("p.toml", "port = 1\nother = 2\n[default]\n[release]");
    one_note(Loader::new().sections(profiles, ["default", "release"]), &["p.toml:1", "outside the sections"]);
}

#[test]
fn hooks_hear_warnings_and_notes_on_every_load() {
    let (heard, events) = (Arc::new(Mutex::new(Vec::new())), Arc::new(Mutex::new(Vec::new())));
    let (to_heard, to_events) = (Arc::clone(&heard), Arc::clone(&events));
    let loader = text(Format::Dotenv, "APP_DB=a\nAPP_PROT=1\nX=1\nX=2")
        .on_warning(move |doubt| {
            to_heard.lock().unwrap().push((doubt.name().unwrap().to_owned(), doubt.is_note()))
        })
        .audit(move |event| to_events.lock().unwrap().push(event.kind()));
    let once = [("X".to_owned(), false), ("APP_DB".to_owned(), false), ("APP_PROT".to_owned(), true)];
    loader.load::<Config>().unwrap();
    let report = loader.read().unwrap().report::<Config>();
    assert_eq!(*heard.lock().unwrap(), [once.clone(), once].concat());
    assert_eq!(events.lock().unwrap().iter().filter(|kind| **kind == EventKind::Note).count(), 2);
    assert_eq!(report.to_string().matches("APP_PROT").count(), 1);
    let json: serde_json::Value = serde_json::from_str(&report.to_json()).unwrap();
    assert_eq!(json["notes"][0]["name"], "APP_PROT");
}

proptest! {
    #![proptest_config(seeded(600))]

    /// It cannot hold where the slip gives another name that is read: another field's, index or key.
    #[test]
    fn one_slip_in_a_name_is_never_silent(
        which in 0..10_usize, at in any::<prop::sample::Index>(), slip in 0..4, letter in "[A-Za-z0-9_.-]", is_file in any::<bool>()
    ) {
        let set = [
            "APP_PORT", "APP_DATABASE_URL", "APP_DB", "APP_JWT_SECRET", "APP_HOSTS", "APP_HOSTS_0", "APP_SERVER_HOST",
            "APP_METRICS_PORT", "APP_PEERS_0_HOST", "APP_TENANTS_ACME_PORT",
        ][which];
        let (mut typed, at) = (set.as_bytes().to_vec(), at.index(set.len()));
        match slip {
            0 => typed[at] = letter.as_bytes()[0],
            1 => typed.insert(at, letter.as_bytes()[0]),
            2 => drop(typed.remove(at)),
            _ => typed.swap(at, at.saturating_sub(1)),
        }
        let typed = String::from_utf8(typed).unwrap();
        let with = |name: &str| if is_file { text(Format::Dotenv, &format!("{name}=7")) } else { vars(&[(name, "7")]) };
        let (config, report) = with(&typed).read().unwrap().load_with_report::<Config>();
        let Ok(config) = config else { return Ok(()) };
        let is_another_key = which == 9 && config.tenants.values().any(|tenant| tenant.port == 7);
        prop_assert!(config == with(set).load().unwrap() || is_another_key || !report.notes().is_empty(), "{typed}");
    }
}

#[test]
fn the_calls_that_exit_print_notes_and_the_others_stay_quiet() {
    use crate::support::{fixture, run};
    let folder = Folder::new();
    for (arguments, is_loud) in [
        (&["or-exit"][..], true),
        (&["load-or-exit"], true),
        (&["env", "check"], true),
        (&["production"], false),
        (&[], false),
    ] {
        let ran = run(fixture(&folder, arguments).env("APP_LOG_LEVLE", "debug"));
        assert_eq!((ran.status, ran.stderr.is_empty()), (Some(0), !is_loud), "{arguments:?}");
        assert_eq!(ran.stderr.matches("did you mean APP_LOG_LEVEL?").count(), usize::from(is_loud));
    }
    let ran = run(fixture(&folder, &["load-or-exit"]).env("APP_LOG_LEVLE", "debug").env("APP_PORT", "x"));
    assert_eq!(ran.status, Some(78));
    says(&ran.stderr, &["1 note in", "1 problem in"]);
    folder.write(".env", "not valid");
    assert_eq!(run(&mut fixture(&folder, &["load-or-exit"])).status, Some(78));
}

#[cfg(feature = "watch")]
#[test]
fn a_reload_tells_of_new_notes() {
    let (folder, heard) = (Folder::new(), Arc::new(Mutex::new(0)));
    let count = Arc::clone(&heard);
    let loader = Loader::new().file(folder.write("a.env", "APP_PORT=1")).strict();
    let loader = loader.on_warning(move |_| *count.lock().unwrap() += 1);
    let live = loader.poll_every(std::time::Duration::from_secs(3600)).watch::<Config>().unwrap();
    let notices = live.subscribe_to(["APP_HOTS*"]);
    folder.write("a.env", "APP_PORT=1\nAPP_HOTSS=a");
    live.reload().unwrap();
    let Some(envcfg::Notice::Warned(notes)) = notices.recv() else { panic!("expected a note") };
    assert!(notes[0].is_note() && live.warnings().is_empty());
    assert_eq!(*heard.lock().unwrap(), 1);
}

#[test]
fn an_empty_secret_that_gives_way_to_a_lower_one_gets_a_note() {
    #[derive(FromEnv)]
    struct Config {
        token: String,
        host: String,
    }
    let env =
        text(Format::Dotenv, "TOKEN=hunter2\nHOST=a").vars([("TOKEN", ""), ("HOST", "")]).read().unwrap();
    let report = env.report::<Config>();
    assert_eq!(report.notes().iter().map(|note| note.name()).collect::<Vec<_>>(), [Some("TOKEN")]);
    says(&report.notes()[0], &["it is empty, so the secret from text:1 is used"]);
}
