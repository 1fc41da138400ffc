//! The attributes that a service needs to keep its operators' inputs when it moves here.

use std::collections::BTreeMap;

use envcfg::data::Status;
use envcfg::{Format, FromEnv, Loader, ProblemKind, ToEnv};

use crate::support::*;

#[derive(Debug, Default, PartialEq, FromEnv, ToEnv)]
struct Server {
    url: String,
}

#[test]
fn a_synonym_is_an_alias_that_never_warns() {
    #[derive(FromEnv)]
    #[env(prefix = "APP_")]
    struct Config {
        #[env(alias = "OLD", synonym = "ADDR", synonym = "BIND")]
        address: String,
    }
    assert_eq!(quiet::<Config>(vars(&[("APP_BIND", "a")])).address, "a");
    assert_eq!(quiet::<Config>(text(Format::Yaml, "addr: b")).address, "b");
    // Both are set while a rename rolls out.
    assert_eq!(noted::<Config>(vars(&[("APP_BIND", "a"), ("APP_ADDRESS", "b")]), "is ignored").address, "b");
    says(&load_and_listen::<Config>(vars(&[("APP_OLD", "a")])).1, &["is an old name"]);
    says(&Config::schema().to_help(), &["Also read from: APP_ADDR, APP_BIND", "Old names: APP_OLD"]);
}

#[test]
fn an_optional_list_or_map_is_none_until_something_is_set() {
    #[derive(Debug, Default, PartialEq, FromEnv, ToEnv)]
    struct Config {
        #[env(nested, max_len = 1)]
        peers: Option<Vec<Server>>,
        #[env(nested)]
        sites: Option<BTreeMap<String, Server>>,
        #[env(nested)]
        labels: Option<BTreeMap<String, String>>,
    }
    assert_eq!(load::<Config>(&[]), Config::default());
    let set = [("PEERS_0_URL", "a"), ("SITES_X_URL", "b"), ("LABELS_Y", "c")];
    let full: Config = load(&set);
    assert!(full.to_env().unwrap().iter().eq(set));
    assert_eq!(
        quiet::<Config>(vars(&set).text(Format::Yaml, "{peers: null, sites: null, labels: null}")),
        Config::default()
    );

    let empty: Config = quiet(text(Format::Yaml, "{peers: [], sites: {}, labels: {}}"));
    assert_eq!(empty, Config { peers: Some(vec![]), sites: Some([].into()), labels: Some([].into()) });
    assert_eq!(
        problems(&empty.to_env().unwrap_err()),
        [("PEERS", ProblemKind::Invalid), ("SITES", ProblemKind::Invalid)]
    );
    says(&fail::<Config>(&[("PEERS_0_URL", "a"), ("PEERS_1_URL", "b")]), &["at most 1"]);
}

#[test]
fn a_map_with_integer_keys_may_have_them_right_after_its_prefix() {
    #[derive(Debug, PartialEq, FromEnv, ToEnv)]
    struct Config {
        #[env(nested, prefix = "USER")]
        users: BTreeMap<u8, String>,
        #[env(nested, prefix = "SITE")]
        sites: BTreeMap<u8, Server>,
    }
    let set = [("USER1", "a"), ("USER12", "b"), ("SITE1_URL", "c")];
    let config: Config = quiet(vars(&[("USER", "root"), ("USERNAME", "root")]).vars(set));
    assert_eq!(config.users, [(1, "a".to_owned()), (12, "b".to_owned())].into());
    let written = config.to_env().unwrap();
    assert!(written.iter().eq(set));
    assert_eq!(quiet::<Config>(text(Format::Yaml, "user: {1: x, 12: b}").vars([set[0], set[2]])), config);
    assert_eq!(quiet::<Config>(text(Format::Yaml, &written.to_yaml())), config);
    says(&fail::<Config>(&[("USER300", "a")]), &["the key is not valid"]);
    says(&Config::schema().to_dotenv(), &["# USER1=\n"]);
    says(&Config::schema().to_help(), &["USER<KEY>"]);
}

#[test]
fn keys_from_names_can_be_in_lower_case() {
    #[derive(Debug, PartialEq, FromEnv, ToEnv)]
    #[env(lowercase_keys)]
    struct Config {
        #[env(nested)]
        sites: BTreeMap<String, Server>,
        #[env(nested)]
        labels: BTreeMap<String, String>,
    }
    #[derive(FromEnv)]
    struct AsTyped {
        #[env(nested)]
        labels: BTreeMap<String, String>,
    }
    let file = || text(Format::Yaml, "{sites: {Own: {url: x}}, labels: {Team: x}}");
    let set = [
        ("SITES_ACME_URL", "a"),
        ("SITES_BETA", r#"{"url": "b"}"#),
        ("SITES_OWN_URL", "c"),
        ("LABELS_A_B", "d"),
    ];
    let config: Config = quiet(file().vars(set));
    assert!(config.sites.keys().eq(["Own", "acme", "beta"]) && config.labels.keys().eq(["Team", "a_b"]));
    says(&config.to_env().unwrap_err(), &["SITES", "capital letter"]);

    says(&Config::schema().to_help(), &["read in lower case"]);
    let diff = Config::schema().diff(&AsTyped::schema().to_json()).unwrap();
    assert_eq!(diff.breaks(), ["`LABELS_<KEY>` now has the keys in its name read in lower case."]);
}

#[test]
fn a_switch_decides_whether_its_group_is_there() {
    #[derive(Debug, PartialEq, FromEnv, ToEnv)]
    struct Config {
        #[env(nested, enabled_by = "ENABLED")]
        tls: Option<Server>,
        #[env(nested, enabled_by = "ON", default = Some(Metrics { on: true, port: 9 }))]
        metrics: Option<Metrics>,
    }
    #[derive(Debug, PartialEq, FromEnv, ToEnv)]
    struct Metrics {
        #[env(synonym = "ACTIVE")]
        on: bool,
        port: u16,
    }
    let off: Config = quiet(vars(&[
        ("TLS_ENABLED", "no"),
        ("TLS_URL", "a"),
        ("METRICS_ACTIVE", "0"),
        ("METRICS_PORT", "x"),
    ]));
    assert_eq!(off, Config { tls: None, metrics: None });
    assert_eq!(Config::from_vars(&off.to_env().unwrap()).unwrap(), off);
    let unset: Config = quiet(vars(&[("TLS_URL", "a")]));
    assert!(unset.tls.is_some() && unset.metrics.is_some());
    assert_eq!(Config::from_vars(&unset.to_env().unwrap()).unwrap(), unset);
    says(
        &fail::<Config>(&[("TLS_ENABLED", "yes")]),
        &["TLS_URL is not set", "needed because TLS_ENABLED is set"],
    );
    says(&fail::<Config>(&[("TLS_ENABLED", "maybe"), ("METRICS_ON", "maybe")]), &["2 problems"]);
    noted::<Config>(vars(&[("TLS_ENABLD", "no")]), "did you mean TLS_ENABLED?");
    let contradiction = Config { tls: None, metrics: Some(Metrics { on: false, port: 1 }) };
    says(&contradiction.to_env().unwrap_err(), &["METRICS_ON", "would be absent"]);

    let schema = Config::schema();
    schema.check().unwrap();
    says(
        &schema.to_help(),
        &["TLS_ENABLED (optional)", "required if TLS_ENABLED is not false and if any TLS_* is set"],
    );
    assert_eq!(quiet::<Config>(text(Format::Toml, &schema.to_toml())).tls, None);
    let rows = vars(&[("TLS_ENABLED", "no")]).read().unwrap().report::<Config>().variables();
    assert_eq!((rows[0].status, rows[1].status), (Status::Set, Status::Inactive));
}

#[test]
fn every_name_is_also_tried_under_a_fallback_prefix() {
    #[derive(Debug, FromEnv)]
    #[env(prefix = "APP_", fallback_prefix = "OLD_", fallback_prefix = "")]
    struct Config {
        #[env(dev_default = 1)]
        port: u16,
        token: Option<String>,
        #[env(nested)]
        peers: Vec<Server>,
    }
    #[derive(FromEnv)]
    #[env(prefix = "OLD_")]
    struct Before {
        port: u16,
    }
    let all = [("APP_PORT", "1"), ("OLD_PORT", "2"), ("PORT", "3")];
    for skipped in 0..3 {
        assert_eq!(quiet::<Config>(vars(&all[skipped..])).port, skipped as u16 + 1);
    }
    assert_eq!(quiet::<Config>(vars(&all).vars([("PORT", "4")])).port, 4);
    let loader = vars(&all).lookup("store", |name| (name == "OLD_TOKEN").then(|| "t".to_owned()));
    assert_eq!(quiet::<Config>(loader).token.unwrap(), "t");
    assert!(vars(&all).text(Format::Yaml, "old_port: 5").strict().load::<Config>().is_err());
    says(&fail::<Config>(&[("OLD_PORT", "x")]), &["APP_PORT", "it is set as OLD_PORT"]);
    says(&fail::<Config>(&[("ENV", "dev")]), &["APP_PORT is not set"]);
    let denied = text(Format::Dotenv, "OLD_PORT=2").deny_in_files(["OLD_*"]);
    assert!(denied.load::<Config>().is_err());
    let report =
        vars(&[("PORT", "1"), ("OLD_BOGUS", "1"), ("BOGUS", "1")]).read().unwrap().report::<Config>();
    assert!(report.unknown().iter().map(|unknown| unknown.name().unwrap()).eq(["OLD_BOGUS"]));

    says(&Config::schema().to_dotenv(), &["Also read from: OLD_PEERS_<N>_URL, PEERS_<N>_URL"]);
    assert_eq!(Config::schema().diff(&Before::schema().to_json()).unwrap().breaks(), [""; 0]);
    if is_child("", &[("OLD_PORT", "2"), ("PEERS", r#"[{"url": "a"}]"#)]) {
        assert_eq!(Config::from_env().unwrap().peers[0].url, "a");
    }
}

#[test]
fn a_variable_may_name_the_file() {
    #[derive(Debug, FromEnv)]
    #[env(prefix = "APP_", deny_unknown)]
    struct Config {
        #[env(default = 0)]
        port: u16,
    }
    let folder = Folder::new();
    let loader = |default: &str| Loader::new().file_from_var("APP_CONFIG", folder.join(default));
    let naming = |path: &str| loader("app.yaml").vars([("APP_CONFIG", folder.join(path))]);
    for (path, port) in [("app.yaml", 1), ("other/app.yaml", 2), ("mounted", 3)] {
        folder.write(path, format!("port: {port}"));
    }
    assert_eq!(quiet::<Config>(loader("absent.yaml")).port, 0);
    assert_eq!(quiet::<Config>(loader("app.yaml")).port, 1);
    assert_eq!(quiet::<Config>(naming("other")).port, 2);
    assert_eq!(quiet::<Config>(naming("mounted")).port, 3);
    let dotenv = format!("APP_CONFIG='{}'", folder.join("other").display());
    assert_eq!(quiet::<Config>(loader("app.yaml").text(Format::Dotenv, &dotenv)).port, 2);
    says(
        &naming("absent.yaml").load::<Config>().unwrap_err(),
        &["absent.yaml", "APP_CONFIG names this file"],
    );
    let inline =
        loader("app.yaml").vars([("APP_CONFIG", "port: 1\nkey: hunter2")]).load::<Config>().unwrap_err();
    says(&inline, &["expected the path of a file"]);
    omits(&inline, &["hunter2"]);
}

#[test]
fn what_is_set_in_place_of_the_files_path_passes_the_gate() {
    #[derive(Debug, FromEnv)]
    #[env(hide_values)]
    struct Hidden {}
    let events = std::sync::Arc::new(std::sync::Mutex::new(String::new()));
    let naming = |text: &str| {
        let events = events.clone();
        let loader = Loader::new().file_from_var("CONFIG", "app.yaml").vars([("CONFIG", text)]);
        loader.audit(move |event| *events.lock().unwrap() += &event.to_string())
    };
    for error in [
        naming("postgres://app:hunter2@db/main").load::<Server>().unwrap_err(),
        naming("/absent/hunter2.yaml").load::<Hidden>().unwrap_err(),
    ] {
        says(&error, &["$CONFIG", "cannot read the file"]);
        omits(&format!("{error}{error:?}{}", events.lock().unwrap()), &["hunter2"]);
    }
}

#[test]
fn an_inline_table_is_a_table_wherever_json_is_one() {
    #[derive(Debug, Default, PartialEq, serde::Deserialize)]
    struct Pool {
        max: u8,
        names: Vec<String>,
    }
    #[derive(Debug, PartialEq, FromEnv)]
    struct Config {
        #[env(nested)]
        main: Server,
        #[env(nested)]
        peers: Vec<Server>,
        limits: BTreeMap<String, String>,
        rows: Vec<BTreeMap<String, u8>>,
        #[env(json)]
        json: Pool,
        #[env(serde)]
        serde: Pool,
        #[env(serde)]
        template: String,
    }
    let pool = r#"{ max = 2, names = [a b, "c,d"] }"#;
    let set = [
        ("MAIN", "{url=http://a:1/b?c=d}"),
        ("PEERS", r#"[{url="\u00e9"}, {url='b'},]"#),
        ("LIMITS", r#"{forms="64 kB", "a.b"=007}"#),
        ("ROWS", "[{a=1}]"),
        ("JSON", pool),
        ("SERDE", pool),
        ("TEMPLATE", "{a=b}"),
    ];
    let config: Config = quiet(vars(&set));
    let pool = Pool { max: 2, names: vec!["a b".into(), "c,d".into()] };
    assert_eq!(
        (&*config.main.url, &*config.peers[0].url, &*config.peers[1].url),
        ("http://a:1/b?c=d", "é", "b")
    );
    assert_eq!((&*config.limits["forms"], &*config.limits["a.b"], config.rows[0]["a"]), ("64 kB", "007", 1));
    assert_eq!((&config.json, &config.serde, &*config.template), (&pool, &pool, "{a=b}"));

    let lower = text(Format::Yaml, "{limits: {json: 1}, serde: {names: []}}");
    let merged: Config = quiet(lower.vars(set).vars([("SERDE", "{max=3}")]));
    assert_eq!((merged.limits.len(), merged.serde), (3, Pool { max: 3, ..pool }));
    says(&fail::<Config>(&[("ROWS", "[{a=300}]"), ("MAIN", "{url=")]), &["ROWS", "MAIN stands for a group"]);
    if is_child("", &set) {
        assert_eq!(Config::from_env().unwrap(), config);
        assert_eq!(envcfg::get::<BTreeMap<String, String>>("LIMITS").unwrap(), config.limits);
    }
}

#[test]
fn one_word_in_brackets_is_a_list_of_one() {
    for word in ["trino", "my-host", "data-zone", "a.example", "*"] {
        assert_eq!(parse::<Vec<String>>(&format!("[{word}]")).unwrap(), [word]);
    }
    for class in ["[a-z]", "[a-zA-Z0-9_]", "[^a]", r"[\w]"] {
        refuses::<Vec<String>>(&[(class, "a list or text")]);
    }
    reads::<Vec<std::net::IpAddr>>(&[("[::1]", vec![std::net::Ipv6Addr::LOCALHOST.into()])]);
    reads::<Vec<String>>(&[("[::1]", vec!["[::1]".to_owned()])]);
}

#[test]
fn an_index_in_brackets_gets_a_note() {
    #[derive(FromEnv)]
    #[env(prefix = "APP_", nesting = "__")]
    struct Config {
        #[env(nested)]
        peers: Vec<Server>,
    }
    noted::<Config>(vars(&[("APP_PEERS[0]__URL", "a")]), "did you mean APP_PEERS__0__URL?");
}

#[test]
fn messages_name_a_variable_under_the_prefix_that_it_has() {
    #[derive(Debug, FromEnv)]
    #[env(prefix = "APP_", fallback_prefix = "OLD_")]
    struct Config {
        #[env(alias = "HTTP_PORT")]
        port: Option<u16>,
        #[env(nested, enabled_by = "ENABLED")]
        backup: Option<Server>,
    }
    let (config, heard) = load_and_listen::<Config>(vars(&[("OLD_HTTP_PORT", "1")]));
    assert_eq!((config.port, config.backup), (Some(1), None));
    says(&heard, &["OLD_HTTP_PORT is an old name; rename it to APP_PORT"]);
    says(&fail::<Config>(&[("OLD_BACKUP_ENABLED", "1")]), &["needed because OLD_BACKUP_ENABLED is set"]);
}
