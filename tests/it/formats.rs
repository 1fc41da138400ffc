//! JSON, YAML and TOML, and what all structured formats share.

use std::collections::BTreeMap;

use envcfg::ProblemKind::{Conflict, Invalid, Unknown};
use envcfg::{Format, FromEnv, Loader};
use proptest::prelude::*;

use crate::support::*;

#[derive(Debug, PartialEq, FromEnv)]
#[env(prefix = "APP_")]
struct Config {
    version: String,
    hosts: Vec<String>,
    labels: BTreeMap<String, String>,
    #[env(nested)]
    db: Db,
    #[env(nested)]
    nodes: Vec<Db>,
    #[env(nested)]
    tenants: BTreeMap<String, Db>,
}

#[derive(Debug, PartialEq, FromEnv)]
struct Db {
    max_size: u8,
}

const SAMPLES: [(&str, &str); 5] = [
    ("app.ENV", include_str!("data/app.env")),
    ("app.Json", include_str!("data/app.json")),
    ("app.YML", include_str!("data/app.yaml")),
    ("app.toml", include_str!("data/app.toml")),
    ("app.ini", include_str!("data/app.ini")),
];

#[test]
fn one_struct_loads_equal_from_every_format_in_every_encoding() {
    let db = |max_size| Db { max_size };
    let expected = Config {
        version: "1.10".into(),
        hosts: vec!["a,b".into(), "NO".into()],
        labels: [("TeamName".into(), "café".into()), ("0.1".into(), "x".into())].into(),
        db: db(5),
        nodes: vec![db(1), db(2)],
        tenants: [("Acme-eu".into(), db(3))].into(),
    };
    let folder = Folder::new();
    for (name, clean) in SAMPLES {
        for source in [clean.to_owned(), clean.replace('\n', "\r\n"), clean.replace('\n', "\r")] {
            for source in [format!("\u{feff}{source}"), source] {
                for bytes in
                    [utf16(&source, u16::to_le_bytes), utf16(&source, u16::to_be_bytes), source.into_bytes()]
                {
                    assert_eq!(
                        Loader::new().file(folder.write(name, bytes)).strict().load::<Config>().as_ref(),
                        Ok(&expected),
                        "{name}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_variable_overrides_one_leaf_and_origins_say_so() {
    let folder = Folder::new();
    for (name, source) in &SAMPLES[1..] {
        let path = folder.write(name, source);
        let env = Loader::new()
            .file(&path)
            .vars([("APP_DB_MAX_SIZE", "9"), ("APP_LABELS_TEAM_NAME", "ops")])
            .read()
            .unwrap();
        let (config, report) = env.load_with_report::<Config>();
        let config = config.unwrap();
        assert_eq!(
            (config.db.max_size, config.nodes[0].max_size, config.labels["TeamName"].as_str()),
            (9, 1, "ops")
        );
        let line = 1 + source.lines().position(|line| line.contains('5')).unwrap();
        says(&report, &["APP_DB_MAX_SIZE", "vars", &format!("shadowed  {}:{line}", path.display())]);
        assert_eq!(report.unknown(), []);
    }
}

#[test]
fn keys_flatten_from_any_case_with_or_without_the_root_prefix() {
    #[derive(FromEnv)]
    #[env(prefix = "APP_")]
    struct Flat {
        db_max_size: u8,
    }
    for source in [
        "db: {max-size: 5}",
        "db: {maxSize: 5}",
        "DB: {MaxSize: 5}",
        "db.max_size: 5",
        "app: {db: {max_size: 5}}",
        "APP_DB_MAX_SIZE: 5",
        "DBMaxSize: 5",
    ] {
        assert_eq!(text(Format::Yaml, source).strict().load::<Flat>().unwrap().db_max_size, 5, "{source}");
    }
    let env = text(Format::Yaml, "{allowedIPs: 1, s3Bucket: 2, I18N: 3}").read().unwrap();
    assert_eq!(env.keys().collect::<Vec<_>>(), ["ALLOWED_IPS", "I18N", "S3_BUCKET"]);
    says(
        &text(Format::Yaml, "db_max_size: 1\napp_db_max_size: 2").load::<Flat>().err().unwrap(),
        &["text:1 and text:2"],
    );
}

#[test]
fn a_key_belongs_to_the_field_that_it_names() {
    #[derive(Debug, PartialEq, FromEnv)]
    #[env(prefix = "APP_")]
    struct Close {
        name: Option<u8>,
        app_name: u8,
        log: Option<u8>,
        log_level: u8,
    }
    let config = text(Format::Yaml, "app_name: 1\nlog: {level: 2}").strict().load::<Close>();
    assert_eq!(config, Ok(Close { name: None, app_name: 1, log: None, log_level: 2 }));
}

#[test]
fn two_keys_with_one_name_are_an_error_for_the_field_that_reads_them() {
    #[derive(Debug, FromEnv)]
    struct Reader {
        db_host: Option<String>,
    }
    for (format, source, keys) in [
        (Format::Yaml, "db_host: a\ndb:\n  host: b", "db_host and db.host"),
        (Format::Yaml, "db_host: a\n\ndb_host: b", "db_host is repeated"),
        (Format::Yaml, "db: 1\n\ndb: {host: a}", "db is repeated"),
        (Format::Yaml, "db: {host: a}\n\nDB: {port: 1}", "db and DB"),
        (Format::Json, "{\"dbHost\": 1,\n\n\"db-host\": null}", "dbHost and db-host"),
        (Format::Toml, "db_host = 1\n[db]\nhost = 2", "db_host and db.host"),
        (Format::Ini, "db-host = 1\n[db]\nhost = 2", "db-host and db.host"),
    ] {
        let env = text(format, source).read().unwrap();
        let error = env.load::<Reader>().unwrap_err();
        assert_eq!(problems(&error), [("DB_HOST", Conflict)]);
        says(&error, &["line 1 and line 3", keys]);
        assert!(env.apply_to(&mut std::process::Command::new("child")).is_err());
    }
    says(
        &text(Format::Yaml, "db: 1\ndb: {a: 2}").read().unwrap().get::<u8>("db").unwrap_err(),
        &["repeated"],
    );
}

#[test]
fn what_no_field_reads_cannot_refuse_a_file() {
    for (format, source) in [
        (Format::Yaml, "max_size: 1\nkubeState: {a: 1}\nkube-state: {b: 2}"),
        (Format::Yaml, "max_size: 1\nports: !reset []\nid: !Ref x\nlogo: !!binary aGk=\nt: !T {a: 1}"),
        (Format::Yaml, "max_size: 1\nimage: {{ x }}\nm: {null: 1, [a]: 2}\n'k\u{a0}': 1"),
        (Format::Json, r#"{"//": "a", "max_size": 1, "//": "b"}"#),
    ] {
        assert_eq!(text(format, source).load(), Ok(Db { max_size: 1 }), "{source}");
    }
    let spared = "max_size: 1\n'//': a\n'//': b\nx-cloud: {id: !Ref x}";
    assert_eq!(text(Format::Yaml, spared).strict().load(), Ok(Db { max_size: 1 }));
}

#[test]
fn a_fault_is_an_error_for_the_field_that_reads_it() {
    let valid = "version: v\ndb: {max_size: 1}";
    for (source, name, cause) in [
        ("version: !Ref x", "APP_VERSION", "tags"),
        ("version: !!binary aGk=", "APP_VERSION", "tags"),
        ("version: {{ x }}", "APP_VERSION", "template"),
        ("'version\u{a0}': x", "APP_VERSION", "no-break space"),
        ("hosts: !reset []", "APP_HOSTS", "tags"),
        ("hosts: [a, !Ref b]", "APP_HOSTS", "tags"),
        ("labels: {a: !Ref b}", "APP_LABELS", "tags"),
        ("labels: {a: 1, a: 2}", "APP_LABELS", "repeated"),
        ("db: !include db.yaml", "APP_DB", "tags"),
        ("db: !override {max_size: 2}", "APP_DB", "tags"),
        ("nodes: !reset []", "APP_NODES", "tags"),
        ("tenants: {a: !Ref b}", "APP_TENANTS_A", "tags"),
    ] {
        let error = text(Format::Yaml, valid).text(Format::Yaml, source).load::<Config>().expect_err(source);
        assert_eq!(
            (problems(&error).len(), problems(&error)[0].0, lines(&error)),
            (1, name, vec![1]),
            "{error}"
        );
        says(&error, &[cause]);
    }
}

#[test]
fn a_key_that_counts_as_unset_is_named_with_its_line() {
    for (source, why) in [
        ("\nmax_size: null", "it is null (text:2), which counts as not set"),
        ("\nmax_size: &pass", "it has no value (text:2)"),
        ("\nmax_size: #1", "starts with & or # in quotes"),
    ] {
        says(&text(Format::Yaml, source).load::<Db>().unwrap_err(), &["MAX_SIZE is not set", why]);
    }
}

#[test]
fn keys_of_a_map_may_differ_in_spelling_alone() {
    let file = "version: v\ndb: {max_size: 1}\nlabels: {http_proxy: a, HTTP_PROXY: b}\n\
                tenants: {bigCorp: {max_size: 1}, big-corp: {max_size: 2}, BIG_CORP: {max_size: 3}}";
    let loader = text(Format::Yaml, file).text(Format::Yaml, "tenants: {big-corp: {max_size: 4}}");
    let config: Config = loader.vars([("APP_LABELS_HTTP_PROXY", "c")]).strict().load().unwrap();
    assert_eq!(config.labels, [("http_proxy".into(), "a".into()), ("HTTP_PROXY".into(), "c".into())].into());
    let sizes: Vec<_> = config.tenants.iter().map(|(key, db)| (&**key, db.max_size)).collect();
    assert_eq!(sizes, [("BIG_CORP", 3), ("big-corp", 4), ("bigCorp", 1)]);
}

#[test]
fn unread_keys_warn_with_the_nearest_name_and_null_is_unset() {
    let source = "$schema: x\nx-note: y\nbase: &base {max_size: 1}\nversion: v\ndb: *base\nhosts: null\nverison: 2\nnodes:\n  - {max_size: 1, max_siez: 2}";
    let report = text(Format::Yaml, source).read().unwrap().report::<Config>();
    assert_eq!(
        report.warnings().iter().map(|warning| (warning.name().unwrap(), warning.kind())).collect::<Vec<_>>(),
        [("VERISON", Unknown), ("NODES_0_MAX_SIEZ", Unknown)]
    );
    says(&report, &["VERISON (text:7)", "did you mean APP_VERSION?", "did you mean APP_NODES_0_MAX_SIZE?"]);
    assert_eq!(report.problems(), []);
}

#[test]
fn a_value_of_the_wrong_shape_is_an_error_at_its_line() {
    let error = text(
        Format::Yaml,
        "version: [1]\nhosts:\n  - a\n  - {b: c}\n  - ~\nlabels: [x]\ndb: {max_size: {a: 1}}",
    )
    .load::<Config>()
    .unwrap_err();
    assert_eq!(lines(&error), [1, 4, 5, 6, 7]);
    assert!(problems(&error).iter().all(|(_, kind)| *kind == Invalid));
}

#[test]
fn yaml_features() {
    let source = "---\na: &a {x: 1, y: 2}\nb: &b {x: 3, z: 4}\nc:\n  <<: [*a, *b]\n  y: 5\nblock: |\n  l1\n  l2\nfolded: >-\n  f1\n  f2\nword: 'null'\nspaced: \u{a0}x\u{a0}\ntagged: !!str ~\n...\n";
    let env = text(Format::Yaml, source).read().unwrap();
    assert_eq!(env.get("c"), Ok(BTreeMap::from([('x', 1), ('y', 5), ('z', 4)])));
    assert_eq!(
        ["block", "folded", "word", "spaced", "tagged"].map(|key| env.get::<String>(key).unwrap()),
        ["l1\nl2\n", "f1 f2", "null", "x", "~"]
    );
}

#[test]
fn the_json_attribute_gets_each_formats_numbers_and_booleans() {
    #[derive(Debug, PartialEq, serde::Deserialize)]
    enum Store {
        Disk { version: String },
        Memory(u8),
    }
    #[derive(FromEnv)]
    struct Free {
        #[env(json)]
        any: serde_json::Value,
        #[env(json)]
        store: Option<Store>,
    }
    for (format, source, expected) in [
        (
            Format::Toml,
            "any = [1_000, 0x1F, 1e1_0, +1, -0.5, true, '1', 2024-12-31]",
            r#"[1000, 31, 1e10, 1, -0.5, true, "1", "2024-12-31"]"#,
        ),
        (
            Format::Yaml,
            "any: [True, .5, !!int 3, 0o17, !!str 4, '5', 007, 1_0, no, ~]",
            r#"[true, 0.5, 3, 15, "4", "5", "007", "1_0", "no", null]"#,
        ),
        (Format::Yaml, "any: 0x1F", "31"),
        (Format::Ini, "[any]\na = 1\nb = \"1\"\nc", r#"{"a": 1, "b": "1", "c": true}"#),
    ] {
        let free: Free = text(format, source).load().unwrap();
        assert_eq!(free.any, serde_json::from_str::<serde_json::Value>(expected).unwrap(), "{source}");
    }
    let base = text(Format::Yaml, "any: {a: 1, b: {c: 2}}\nstore: {Memory: 1}");
    let free: Free =
        base.text(Format::Yaml, "any: {a: null, b: {d: 3}}\nstore: {Disk: {version: 1.10}}").load().unwrap();
    assert_eq!(free.any, serde_json::json!({"b": {"c": 2, "d": 3}}));
    assert_eq!(free.store, Some(Store::Disk { version: "1.10".to_owned() }));
}

#[test]
fn empty_files_hold_nothing() {
    for format in [Format::Dotenv, Format::Json, Format::Yaml, Format::Toml, Format::Ini, Format::GitConfig] {
        assert_eq!(text(format, "\n").read().unwrap().keys().count(), 0);
    }
}

#[test]
fn syntax_errors_give_a_line_and_a_cause() {
    for (format, source, line, cause) in [
        (Format::Yaml, "a: 1\n---\nb: 2", 3, "several YAML documents"),
        (Format::Yaml, "a:\n\tb: 1", 2, "tab"),
        (Format::Yaml, "a: *b", 1, "no earlier anchor"),
        (Format::Yaml, "a: &a [*a]", 1, "its own anchor"),
        (Format::Yaml, "!T\na: 1", 2, "tags"),
        (Format::Yaml, "a:\n  <<: 1", 2, "<< takes a table"),
        (Format::Yaml, "a:\n\u{a0}\u{a0}b: 1", 2, "no-break space"),
        (Format::Yaml, "a:\u{a0}1\nb: 2", 2, "no-break space"),
        (Format::Yaml, "A=1", 1, "top level"),
        (Format::Yaml, "```yaml\na: 1\n```", 1, "code fence"),
        (Format::Json, "```json\n{}\n```", 1, "code fence"),
        (Format::Toml, "```toml\na = 1\n```", 1, "code fence"),
        (Format::Ini, "```ini\na = 1", 1, "code fence"),
        (Format::Json, "{\n'a': 1}", 2, "double quotes"),
        (Format::Json, "{\n“a”: 1}", 2, "curly quotes"),
        (Format::Json, "{\"a\": 1\n\"b\": 2}", 1, "comma"),
        (Format::Json, "[1]", 1, "top level"),
        (Format::Json, "{\"a\": [1,\n2", 1, "never closed"),
        (Format::Json, "/* a\n*/ {\"a\": 01}", 2, "not a JSON number"),
        (Format::Json, "{\"a\": \"C:\\dir\"}", 1, "backslash"),
        (Format::Json, "{}\n// a\n{}", 3, "more after the end"),
        (Format::Toml, "a = 1\na = 2", 2, "twice"),
        (Format::Toml, "\na = text", 2, "needs quotes"),
        (Format::Toml, "a = \"C:\\dir\"", 1, "backslash"),
    ] {
        let error = text(format, source).read().expect_err(source);
        says(&error, &[&format!("text:{line}\n"), cause]);
    }
}

#[test]
fn a_legacy_code_page_spoils_only_the_values_that_use_it() {
    let folder = Folder::new();
    for (name, source) in SAMPLES {
        let latin1: Vec<u8> = source.chars().map(|c| c as u8).collect();
        let error = Loader::new().file(folder.write(name, latin1)).load::<Config>().unwrap_err();
        assert_eq!(problems(&error), [("APP_LABELS", Invalid)], "{error}");
        says(&error, &["legacy code page"]);
    }
}

#[test]
fn a_format_can_be_given_and_a_file_carried_in_a_variable() {
    let folder = Folder::new();
    assert_eq!(
        Loader::new().file_as(folder.write("config", "a: 1"), Format::Yaml).read().unwrap().get("A"),
        Ok(1)
    );
    let carried = |value: &str| {
        Loader::new().encoded_var("ENVCFG_TEST_FILE", Format::Yaml).vars([("ENVCFG_TEST_FILE", value)]).read()
    };
    assert_eq!(carried("YTog\nMQ").unwrap().origin("A").unwrap().to_string(), "$ENVCFG_TEST_FILE:1");
    assert_eq!(carried("").unwrap().keys().count(), 0);
    says(&carried("a: 1").unwrap_err(), &["base64"]);
}

#[test]
fn a_map_of_values_is_read_whole_beside_a_longer_name_and_null_is_no_key() {
    #[derive(FromEnv)]
    struct Labelled {
        labels: BTreeMap<char, u8>,
        labels_a: Option<u8>,
    }
    let config: Labelled = text(Format::Yaml, "labels: {a: 1, b: 2, c: null}").strict().load().unwrap();
    assert_eq!((config.labels, config.labels_a), ([('a', 1), ('b', 2)].into(), Some(1)));
}

#[test]
fn a_dotted_key_reads_as_the_tables_it_stands_for() {
    #[derive(FromEnv)]
    struct Tenants {
        #[env(nested)]
        tenants: BTreeMap<String, Tenant>,
    }
    #[derive(FromEnv)]
    struct Tenant {
        base_url: String,
        #[env(default = 1)]
        weight: u8,
    }
    for key in ["acme", "bigCorp", "eu-west", "allowedIPs", "I18N", "zürich"] {
        for (format, text) in [
            (Format::Yaml, format!("tenants: {{{key}: {{baseUrl: x}}}}")),
            (Format::Yaml, format!("tenants.{key}.baseUrl: x")),
            (Format::Yaml, format!("tenants: {{{key}.base.url: x}}")),
            (Format::Json, format!(r#"{{"tenants.{key}": {{"base-url": "x"}}}}"#)),
        ] {
            let Tenants { tenants } = Loader::new().text(format, &text).load().unwrap();
            let found: Vec<_> = tenants.iter().map(|(key, tenant)| (&**key, &*tenant.base_url)).collect();
            assert_eq!(found, [(key, "x")], "{text}");
        }
    }
    let loader = Loader::new().text(Format::Ini, "[tenants.acme]\nbase-url = x");
    let Tenants { tenants } = loader.vars([("TENANTS_ACME_WEIGHT", "2")]).load().unwrap();
    assert_eq!((tenants.len(), tenants["acme"].weight), (1, 2));
}

fn any_json() -> impl Strategy<Value = serde_json::Value> {
    let number = any::<f64>().prop_map(serde_json::Value::from);
    let scalar = prop_oneof![
        number,
        any::<i64>().prop_map_into(),
        any::<bool>().prop_map_into(),
        AWKWARD.prop_map_into()
    ];
    scalar.prop_recursive(3, 20, 4, |inner| prop::collection::vec(inner, 0..4).prop_map_into())
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn json_accepts_what_serde_json_does(source in r#"([\[\]{}:, 01.eE+-]|"a"|"\\[nux"\\]?"|"\\ud83e(\\udd80)?"|true|null){1,7}"#) {
        let source = format!(r#"{{"k": [{source}]}}"#);
        let ours = text(Format::Json, &source).read();
        match serde_json::from_str::<serde_json::Value>(&source) {
            Ok(_) => prop_assert!(ours.is_ok(), "{ours:?}"),
            Err(error) if error.to_string().contains("trailing comma") || error.to_string().contains("range") => {}
            Err(_) => prop_assert!(ours.is_err()),
        }
    }

    #[test]
    fn json_reads_what_serde_json_writes(value in any_json()) {
        #[derive(FromEnv)]
        struct Any {
            #[env(json)]
            k: serde_json::Value,
        }
        let source = serde_json::to_string_pretty(&serde_json::json!({"k": [value]})).unwrap();
        prop_assume!(!source.contains("\"!base64:"));
        let read: Any = text(Format::Json, &source).load().unwrap();
        prop_assert_eq!(&read.k[0], &value);
    }
}
