//! Inputs that one release loaded and the next did not. `tests/releases` generates many more.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use envcfg::{Format, FromEnv};
use serde::Deserialize;
use serde_json::json;

use crate::support::*;

#[test]
fn the_function_of_a_skipped_field_is_called_like_any_other() {
    fn seven() -> Arc<u8> {
        Arc::new(7)
    }
    static LAZY: LazyLock<fn() -> u8> = LazyLock::new(|| || 8);

    #[derive(FromEnv)]
    struct Config {
        #[env(skip, default_with = seven)]
        coerced: Arc<dyn ToString>,
        #[env(skip, default_with = LAZY)]
        lazy: u8,
    }
    let config: Config = load(&[]);
    assert_eq!((config.coerced.to_string().as_str(), config.lazy), ("7", 8));
}

#[test]
fn line_breaks_are_text_where_lines_cannot_be_items() {
    #[derive(FromEnv)]
    struct Config {
        #[env(default = "a=one\ntwo")]
        labels: BTreeMap<String, String>,
        #[env(max_len = 1)]
        zones: Vec<String>,
    }
    let config: Config = quiet(vars(&[("LABELS", "banner=Welcome\nto the site")]));
    assert_eq!(config.labels, [("banner".into(), "Welcome\nto the site".into())].into());
    let config: Config = noted(vars(&[("ZONES", "a\nb")]), "the line breaks are part of the items");
    assert_eq!((&*config.zones[0], &*config.labels["a"]), ("a\nb", "one\ntwo"));
}

#[test]
fn lines_that_may_be_one_item_get_a_note() {
    #[derive(FromEnv)]
    struct Config {
        #[env(separator = ";")]
        queries: Vec<String>,
        #[env(encoding = "base64")]
        seals: Vec<Vec<u8>>,
    }
    let queries = |text| vars(&[("QUERIES", text)]);
    assert_eq!(noted::<Config>(queries("SELECT a\nFROM t"), "no separator").queries, ["SELECT a", "FROM t"]);
    assert_eq!(quiet::<Config>(queries("SELECT a\nFROM t;")).queries, ["SELECT a\nFROM t"]);
    assert_eq!(noted::<Config>(vars(&[("SEALS", "aGVs\nbG8=")]), "wrapped").seals, [&b"hel"[..], b"lo"]);
    assert_eq!(quiet::<Config>(vars(&[("SEALS", "aGk=\naG8=")])).seals, [b"hi", b"ho"]);
}

#[test]
fn a_literal_that_no_number_holds_is_text() {
    #[derive(FromEnv)]
    struct Config {
        #[env(json)]
        extra: Option<serde_json::Value>,
        #[env(serde)]
        other: Option<serde_json::Value>,
    }
    let cases = [(Format::Yaml, "0x10000000000000000"), (Format::Yaml, "1e999"), (Format::Toml, "inf")];
    for (format, literal) in cases {
        let sign = if format == Format::Yaml { ":" } else { " =" };
        let config: Config =
            quiet(text(format, &format!("extra{sign} [{literal}]\nother{sign} [{literal}]")));
        assert_eq!([config.extra, config.other], [Some(json!([literal])), Some(json!([literal]))]);
    }
}

#[test]
fn a_phone_number_stays_text_in_a_flattened_map() {
    #[derive(FromEnv)]
    struct Config {
        #[env(json)]
        contact: Contact,
    }
    #[derive(Deserialize)]
    struct Contact {
        #[serde(flatten)]
        rest: BTreeMap<String, String>,
    }
    let config: Config = quiet(text(Format::Yaml, "contact: {phone: +4912345}"));
    assert_eq!(config.contact.rest["phone"], "+4912345");
}

#[test]
fn a_url_may_have_an_at_sign_in_its_path() {
    #[derive(FromEnv)]
    struct Config {
        site: envcfg::Url,
    }
    for url in ["oci://registry.example:5000/img@sha256:abc", "ssh://git@h:22/a@b"] {
        assert_eq!(quiet::<Config>(vars(&[("SITE", url)])).site.as_str(), url);
    }
    for url in ["http://dav:5232/user@example.com/cal/", "amqp://mq:5672/prod@eu"] {
        assert_eq!(noted::<Config>(vars(&[("SITE", url)]), "end a password").site.as_str(), url);
    }
    says(&fail::<Config>(&[("SITE", "postgres://app:12#x@db")]), &["percent-encode it"]);
}

#[derive(Debug, PartialEq, FromEnv)]
struct Log {
    #[env(default = "info")]
    level: String,
}

#[test]
fn brackets_beside_a_group_of_that_name_need_not_be_json() {
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(nested)]
        log: Log,
    }
    for value in ["[span]=debug", "[::1]:80", "{time} {level}", "{{ .Values.log }}"] {
        assert_eq!(noted::<Config>(vars(&[("LOG", value)]), "not a variable of its own").log.level, "info");
    }
    says(&fail::<Config>(&[("LOG", r#"{"level": debug}"#)]), &["is not JSON"]);
}

#[derive(Debug, PartialEq, FromEnv)]
struct Tls {
    cert: String,
}

#[test]
fn an_empty_table_is_absent_if_its_group_needs_a_value() {
    #[derive(Debug, PartialEq, FromEnv)]
    struct Config {
        #[env(nested)]
        tls: Option<Tls>,
        #[env(nested)]
        log: Option<Log>,
        #[env(nested)]
        sites: BTreeMap<String, Tls>,
        #[env(nested)]
        peers: Vec<Tls>,
    }
    let absent = Config { tls: None, log: None, sites: BTreeMap::new(), peers: Vec::new() };
    for (format, file, needed) in [
        (Format::Toml, "[tls]\n# cert = 'x'", "TLS_CERT"),
        (Format::Yaml, "tls: {}", "TLS_CERT"),
        (Format::Ini, "[sites.shop]\n; cert = x", "SITES_SHOP_CERT"),
        (Format::Toml, "[[peers]]\n# cert = 'x'", "PEERS_0_CERT"),
    ] {
        assert_eq!(noted::<Config>(text(format, file), needed), absent);
    }
    assert!(quiet::<Config>(text(Format::Toml, "[log]")).log.is_some());
}

#[test]
fn an_item_with_no_tag_patches_the_lower_variant() {
    #[derive(Debug, PartialEq, FromEnv)]
    #[env(tag = "KIND")]
    enum Store {
        #[env(default)]
        Memory,
        S3 {
            bucket: String,
        },
    }
    #[derive(FromEnv)]
    struct Config {
        #[env(nested)]
        stores: Vec<Store>,
    }
    let over = |higher| text(Format::Yaml, "stores: [{kind: s3, bucket: a}]").text(Format::Yaml, higher);
    let config: Config = noted(over("stores: [{bucket: b}]"), "laid over the lower one");
    assert_eq!(config.stores, [Store::S3 { bucket: "b".into() }]);
    assert_eq!(quiet::<Config>(over("stores: [{kind: memory}]")).stores, [Store::Memory]);
}

#[test]
fn the_higher_table_stands_alone_if_the_merged_one_does_not_load() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(tag = "type", rename_all = "lowercase", deny_unknown_fields)]
    enum Sink {
        File { path: String },
        Http { url: String },
    }
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(json)]
        sink: Option<Sink>,
        #[env(serde)]
        spare: Option<Sink>,
        limits: BTreeMap<String, u8>,
    }
    let layers = |lower: &str, higher: &str| text(Format::Yaml, lower).text(Format::Yaml, higher);
    let both = |table| format!("{{sink: {table}, spare: {table}}}");
    let config: Config = quiet(layers(&both("{type: file, path: p}"), &both("{type: http, url: u}")));
    assert_eq!(config.sink, Some(Sink::Http { url: "u".into() }));
    assert_eq!(config.spare, config.sink);

    let config: Config = noted(layers("limits: {a: x}", "limits: {b: 2}"), "they are left out");
    assert_eq!(config.limits, [("b".into(), 2)].into());
    says(&layers("limits: {a: 1}", "limits: {b: x}").load::<Config>().unwrap_err(), &["item 2"]);
}

#[test]
fn a_file_name_may_be_another_setting_unless_the_name_is_plainly_secret() {
    #[derive(Debug, FromEnv)]
    struct Config {
        cookie: Option<String>,
        password: Option<String>,
    }
    let jar = ("COOKIE_FILE", "/no/such/jar");
    let config: Config = noted(vars(&[("COOKIE", "session"), jar]), "COOKIE_FILE");
    assert_eq!(config.cookie.as_deref(), Some("session"));
    assert_eq!(noted::<Config>(vars(&[jar]), "COOKIE_FILE").cookie, None);
    assert_eq!(noted::<Config>(vars(&[("COOKIE", "")]), "it is empty").cookie, None);
    says(&fail::<Config>(&[("PASSWORD", "a"), ("PASSWORD_FILE", "/b")]), &["both"]);
}

#[test]
fn a_rust_name_that_meets_the_variable_gets_a_note() {
    #[derive(FromEnv)]
    struct Config {
        #[env(name = "DATABASE_URL")]
        url: String,
    }
    let under = |file| vars(&[("DATABASE_URL", "db")]).text(Format::Yaml, file);
    assert_eq!(noted::<Config>(under("url: https://site"), "Rust name").url, "https://site");
    assert_eq!(noted::<Config>(under("url: [a, b]"), "passed over").url, "db");
    assert_eq!(quiet::<Config>(text(Format::Yaml, "url: a")).url, "a");
}

#[derive(Debug, FromEnv)]
struct Database {
    host: Option<String>,
    port: Option<u16>,
    password: Option<String>,
    labels: BTreeMap<String, String>,
}

#[test]
fn an_ini_value_that_does_not_load_as_typed_ends_at_a_comment() {
    let config: Database = quiet(text(Format::Ini, "port = 5432;default\nhost = a;b"));
    assert_eq!((config.port, config.host.as_deref()), (Some(5432), Some("a;b")));
    assert!(text(Format::Ini, r#"port = "5432;default""#).load::<Database>().is_err());
    assert_eq!(quiet::<Database>(text(Format::Ini, r#"host = """a;b""""#)).host.unwrap(), "a;b");
    let config: Database = noted(text(Format::Ini, "password = #set me"), "starts with #");
    assert_eq!(config.password.unwrap(), "#set me");
}

#[test]
fn an_indented_ini_pair_is_a_key_below_a_field_that_takes_no_pairs() {
    let config: Database = quiet(text(Format::Ini, "labels =\n  port = 2\nhost =\n port = 1"));
    assert_eq!((config.host, config.port), (None, Some(1)));
    assert_eq!(config.labels, [("port".into(), "2".into())].into());

    let folder = Folder::new();
    let file = folder.write("app.ini", "[dev]\nhost =\n port = 1\n[live]\nhost =\n port = 2");
    assert_eq!(quiet::<Database>(envcfg::Loader::new().sections(file, ["live"])).port, Some(2));
}
