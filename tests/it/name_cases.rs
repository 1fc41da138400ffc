//! Places where two features meet. `crossed` generates many more.

use std::collections::BTreeMap;
use std::sync::Arc;

use envcfg::{Format, FromEnv, Limits, Loader, ToEnv};
use serde_json::json;

use crate::support::*;

#[derive(Debug, Clone, Default, PartialEq, FromEnv, ToEnv)]
struct Srv {
    url: String,
    port: Option<u16>,
}

#[derive(Debug, PartialEq, FromEnv, ToEnv)]
struct Tls {
    cert: String,
}

fn srv(url: &str, port: Option<u16>) -> Srv {
    Srv { url: url.to_owned(), port }
}

fn yaml(file: &str) -> Loader {
    text(Format::Yaml, file)
}

fn pairs(pairs: Pairs<'_>) -> BTreeMap<String, String> {
    pairs.iter().map(|(key, value)| ((*key).to_owned(), (*value).to_owned())).collect()
}

#[test]
fn spellings_of_a_key_make_one_entry() {
    #[derive(Debug, FromEnv)]
    #[env(ignore_case)]
    struct Config {
        #[env(nested)]
        tenants: BTreeMap<String, Srv>,
    }
    let config: Config = quiet(vars(&[("tenants_Acme_url", "a"), ("tenants_acme_port", "1")]));
    assert_eq!(config.tenants.into_values().collect::<Vec<_>>(), [srv("a", Some(1))]);
    let both = yaml("tenants: {big-corp: {url: a}}")
        .vars([("TENANTS_BIG_CORP_URL", "b"), ("TENANTS_big-corp_URL", "c")]);
    says(&both.load::<Config>().unwrap_err(), &["are both set, and differ"]);
}

#[test]
fn a_key_ends_at_the_joiner_or_the_dot() {
    #[derive(Debug, FromEnv)]
    struct Tenant {
        url: Option<String>,
        #[env(nested)]
        db: Srv,
    }
    #[derive(Debug, FromEnv)]
    #[env(nesting = "__")]
    struct Config {
        #[env(nested)]
        t: BTreeMap<String, Tenant>,
    }
    let config: Config = quiet(vars(&[("T__ACME__DB__URL", "a")]).text(Format::Yaml, "t.beta.db.url: b"));
    assert_eq!([&config.t["ACME"].db.url, &config.t["beta"].db.url], ["a", "b"]);
    assert!(config.t.values().all(|tenant| tenant.url.is_none()));
}

#[test]
fn json_for_a_group_within_an_optional_one_is_read_from_the_environment() {
    #[derive(FromEnv)]
    struct Web {
        #[env(nested)]
        tls: Tls,
    }
    #[derive(FromEnv)]
    struct Config {
        #[env(nested)]
        web: Option<Web>,
    }
    if is_child("", &[("WEB_TLS", r#"{"cert":"a"}"#)]) {
        assert_eq!(Config::from_env().unwrap().web.unwrap().tls.cert, "a");
    }
}

#[test]
fn a_label_in_an_entry_may_look_like_json() {
    #[derive(FromEnv)]
    struct Tenant {
        #[env(nested)]
        labels: BTreeMap<String, String>,
    }
    #[derive(FromEnv)]
    struct Config {
        #[env(nested)]
        t: BTreeMap<String, Tenant>,
    }
    let config: Config = quiet(vars(&[("T_ACME_LABELS_ADDR", "[::1]:80"), ("T_ACME_LABELS_SET", "{}")]));
    assert_eq!(config.t["ACME"].labels, pairs(&[("ADDR", "[::1]:80"), ("SET", "{}")]));
}

#[test]
fn what_changes_the_result_is_not_unknown() {
    #[derive(Debug, FromEnv)]
    #[env(prefix = "APP_", deny_unknown)]
    struct Config {
        #[env(json)]
        extra: serde_json::Value,
        otlp: bool,
    }
    let file =
        || yaml("{extra: {foo: a}, otlp: '', x-note: 1}").text(Format::Dotenv, "APP_OTLP=${APP_TRACE:-true}");
    let config: Config = quiet(file().vars([("APP_EXTRA_FOO", "b"), ("APP_TRACE", "false")]));
    assert_eq!((config.extra, config.otlp), (json!({"foo": "b"}), false));
    for idle in ["APP_EXTRA_BAR", "APP_EXTRA_foo"].into_iter().take(if cfg!(windows) { 1 } else { 2 }) {
        says(&file().vars([(idle, "b")]).load::<Config>().unwrap_err(), &[idle, "nothing reads this"]);
    }
}

#[test]
fn a_flattened_group_has_its_own_prefix_for_unknown_names() {
    #[derive(FromEnv)]
    #[env(prefix = "AUTH_")]
    struct Auth {
        issuer: Option<String>,
    }
    #[derive(FromEnv)]
    struct Config {
        #[env(flatten)]
        auth: Auth,
    }
    let report = vars(&[("AUTH_BOGUS", "1"), ("OTHER", "1")]).read().unwrap().report::<Config>();
    assert_eq!(
        report.unknown().iter().map(|unknown| unknown.name()).collect::<Vec<_>>(),
        [Some("AUTH_BOGUS")]
    );
}

#[derive(Debug, FromEnv, ToEnv)]
struct Kafka {
    #[env(nested)]
    kafka: BTreeMap<String, String>,
    kafka_topic: Option<String>,
    labels: BTreeMap<String, String>,
}

#[test]
fn null_removes_entries_from_any_lower_source() {
    let under = |lower: Loader, files: &[&str]| {
        quiet::<Kafka>(files.iter().fold(lower, |loader, file| loader.text(Format::Yaml, file)))
    };
    let variables = || vars(&[("KAFKA_A", "1"), ("KAFKA_C", "3")]);
    assert_eq!(under(variables(), &["kafka: null", "kafka: {b: 2}"]).kafka, pairs(&[("b", "2")]));
    assert_eq!(under(variables(), &["kafka.a: null"]).kafka, pairs(&[("C", "3")]));
    let config =
        under(yaml("{kafka: {a: 1, b: 2}, labels: {a: 1, b: 2}}"), &["{kafka.a: null, labels.a: null}"]);
    assert_eq!([config.kafka, config.labels], [pairs(&[("b", "2")]), pairs(&[("b", "2")])]);
}

#[test]
fn an_empty_file_gives_way_to_the_next_name() {
    #[derive(FromEnv)]
    struct Config {
        #[env(fallback = "GH_TOKEN")]
        token: String,
    }
    let folder = Folder::new();
    let empty = folder.write("empty", "");
    assert_eq!(load::<Config>(&[("TOKEN_FILE", empty.to_str().unwrap()), ("GH_TOKEN", "t")]).token, "t");
}

#[test]
fn ignore_case_is_for_one_root_and_for_its_groups_too() {
    #[derive(Debug, FromEnv)]
    #[env(ignore_case)]
    struct Loose {
        #[env(nested)]
        tls: Option<Tls>,
    }
    #[derive(Debug, FromEnv)]
    struct Exact {
        host: Option<String>,
    }
    let (loose, exact): (Loose, Exact) = load(&[("tls_cert", "a"), ("host", "h")]);
    assert_eq!((loose.tls.unwrap().cert.as_str(), exact.host.is_some()), ("a", cfg!(windows)));
    if !cfg!(windows) {
        says(
            &fail::<Loose>(&[("TLS", r#"{"cert":"a"}"#), ("tls", r#"{"cert":"b"}"#)]),
            &["both set, and differ"],
        );
    }
}

#[test]
fn a_store_is_asked_for_the_known_keys_of_a_map() {
    let store = |name: &str| (name == "KAFKA_SASL_PASSWORD").then(|| "s".to_owned());
    let config: Kafka = quiet(yaml("kafka: {sasl.password: x, acks: 1}").lookup("store", store));
    assert_eq!(config.kafka, pairs(&[("acks", "1"), ("sasl.password", "s")]));
}

#[test]
fn messages_spell_keys_as_the_file_does() {
    #[derive(FromEnv)]
    struct Part {
        #[env(alias = "ENABLED")]
        enable: Option<bool>,
        is_private: Option<bool>,
    }
    #[derive(FromEnv)]
    #[env(prefix = "APP_", nesting = "__")]
    struct Config {
        #[env(nested)]
        metrics: Part,
    }
    let file = "[metrics]\nenabled = true\nis-privat = true\n[metrcs]\nenable = true";
    let (_, heard) = load_and_listen::<Config>(text(Format::Toml, file));
    says(&heard, &["metrics.enabled is an old name; rename it to metrics.enable\n"]);
    says(
        &heard,
        &["this key, metrics.is-privat", "that is metrics.is-private\n", "that is metrics.enable\n"],
    );
}

#[test]
fn json_groups_share_one_tree_and_the_limits() {
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(nested)]
        ups: Vec<Srv>,
    }
    let items =
        |count| (0..count).map(|index| (format!("UPS_{index}"), format!(r#"{{"url":"u{index}","port":1}}"#)));
    let config = Config::from_vars(items(2000)).unwrap();
    assert_eq!((config.ups.len(), &config.ups[1999]), (2000, &srv("u1999", Some(1))));
    let error =
        Loader::new().limits(Limits::default().variables(50)).vars(items(30)).load::<Config>().unwrap_err();
    says(&error, &["too large", "variables"]);
    says(
        &fail::<Config>(&[("UPS_0", r#"{"url":"a"}"#), ("UPS_1", r#"{"url":}"#)]),
        &["1 problem", "UPS_1 (vars)"],
    );
}

#[test]
fn to_env_refuses_a_name_that_would_load_as_another() {
    let config = Kafka { kafka: pairs(&[("TOPIC", "x")]), kafka_topic: None, labels: BTreeMap::new() };
    says(&config.to_env().unwrap_err(), &["KAFKA_TOPIC", "another field's"]);

    #[derive(FromEnv, ToEnv)]
    #[env(allow_file, ignore_case)]
    struct Config {
        #[env(nested)]
        kafka: BTreeMap<String, String>,
    }
    says(&Config { kafka: pairs(&[("FILE", "x")]) }.to_env().unwrap_err(), &["KAFKA_FILE"]);
    says(&Config { kafka: pairs(&[("a", "1"), ("A", "2")]) }.to_env().unwrap_err(), &["the same name"]);
}

#[test]
fn an_absent_group_still_denies_unknown_names() {
    #[derive(Debug, FromEnv)]
    #[env(deny_unknown)]
    struct Closed {
        cert: String,
    }
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(nested)]
        tls: Option<Closed>,
    }
    says(&fail::<Config>(&[("TLS_CRET", "a")]), &["TLS_CRET", "did you mean TLS_CERT?"]);
}

#[test]
fn another_variant_gets_a_note_unless_a_higher_source_picks() {
    #[derive(FromEnv)]
    #[env(tag = "KIND")]
    enum Store {
        Memory,
        S3 { bucket: String },
    }
    noted::<Store>(vars(&[("KIND", "memory"), ("BUCKET", "b")]), "picks another variant");
    quiet::<Store>(vars(&[("BUCKET", "b")]).vars([("KIND", "memory")]));
}

#[test]
fn a_shared_optional_group_keeps_its_default_instance() {
    #[derive(FromEnv)]
    struct Config {
        #[env(nested, default = Arc::new(Some(srv("built in", None))))]
        db: Arc<Option<Srv>>,
    }
    assert_eq!(*load::<Config>(&[("DB_PORT", "1")]).db, Some(srv("built in", Some(1))));
}

#[test]
#[cfg(feature = "watch")]
fn a_reload_sees_a_default_replaced_and_a_number_quoted() {
    #[derive(Debug, PartialEq, FromEnv)]
    struct Config {
        #[env(nested, default = vec![srv("built in", None)])]
        peers: Vec<Srv>,
        #[env(json)]
        extra: serde_json::Value,
    }
    let folder = Folder::new();
    let loader = Loader::new().file(folder.write("app.yaml", "extra: [1]"));
    let live = loader.watch::<Config>().unwrap();
    for file in ["{extra: [1], peers: []}", "extra: [1]", "extra: ['1']"] {
        folder.write("app.yaml", file);
        live.reload().unwrap();
        assert_eq!(*live.current(), loader.load().unwrap(), "{file}");
    }
}

#[test]
fn check_says_that_a_derived_default_hides_a_declared_one() {
    #[derive(Default, FromEnv)]
    struct Http {
        #[env(default = 8080)]
        port: u16,
    }
    #[derive(Default, FromEnv)]
    #[env(default)]
    struct Config {
        #[env(flatten)]
        http: Http,
    }
    #[derive(FromEnv)]
    struct OnPurpose {
        #[env(nested, default = Http { port: 0 })]
        http: Http,
    }
    assert_eq!(load::<Config>(&[]).http.port, 0);
    says(&Config::schema().check().unwrap_err(), &["PORT", "two defaults disagree"]);
    OnPurpose::schema().check().unwrap();
}

#[test]
fn a_flattened_group_is_named_by_its_own_variables() {
    #[derive(Debug, FromEnv)]
    #[env(prefix = "APP_", validate = Self::check)]
    struct Config {
        port: Option<u16>,
        #[env(flatten)]
        server: Option<Login>,
    }
    #[derive(Debug, FromEnv)]
    struct Login {
        user: String,
        realm: Option<String>,
    }
    impl Config {
        fn check(&self) -> Result<(), envcfg::Violations> {
            let mut violations = envcfg::Violations::new();
            violations.add("server", "is not welcome");
            violations.into_result()
        }
    }
    let help = Config::schema().to_markdown();
    says(&help, &[r"required if any of APP_USER, APP_REALM is set"]);
    assert_eq!(fail::<Config>(&[]).problems()[0].name(), Some("APP_USER"));
    let stored = help.replace(r"any of APP_USER, APP_REALM", r"any APP\_\*");
    Config::schema().assert_in_sync(Folder::new().write("CONFIG.md", stored));
}

#[test]
fn the_defaults_of_lists_and_maps_look_native_in_templates_and_load() {
    #[derive(Debug, PartialEq, FromEnv)]
    struct Config {
        #[env(default = ["a", "b, c"])]
        zones: Vec<String>,
        #[env(default = "80,443")]
        ports: Vec<u16>,
        #[env(default = "a=1,b c=2")]
        limits: BTreeMap<String, u8>,
        #[env(nested, default = "acks=all,linger.ms=5")]
        kafka: BTreeMap<String, String>,
    }
    let schema = Config::schema();
    for (format, template, lines) in [
        (
            Format::Yaml,
            schema.to_yaml(),
            [
                r#"zones: ["a", "b, c"]"#,
                "ports: [80, 443]",
                r#"limits: {a: 1, "b c": 2}"#,
                r#"acks: "all""#,
                r#""linger.ms": "5""#,
            ],
        ),
        (
            Format::Toml,
            schema.to_toml(),
            [
                r#"zones = ["a", "b, c"]"#,
                "ports = [80, 443]",
                r#"limits = {a = 1, "b c" = 2}"#,
                r#"acks = "all""#,
                r#""linger.ms" = "5""#,
            ],
        ),
        (
            Format::Dotenv,
            schema.to_dotenv(),
            ["ZONES=", "PORTS=80,443", "LIMITS=", "KAFKA_acks=all", "KAFKA_linger.ms=5"],
        ),
    ] {
        says(&template, &lines);
        let filled = lines
            .iter()
            .chain(&["[kafka]"])
            .fold(template, |text, line| text.replace(&format!("# {line}"), line));
        assert_eq!(quiet::<Config>(text(format, &filled)), load(&[]), "{filled}");
    }
    let stored = schema
        .to_dotenv()
        .replace("# KAFKA_acks=all\n# KAFKA_linger.ms=5", "# KAFKA_EXAMPLE=acks=all,linger.ms=5");
    schema.assert_in_sync(Folder::new().write(".env.example", stored));
}
