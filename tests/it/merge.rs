//! How sources merge.

use std::collections::BTreeMap;

use envcfg::ProblemKind::Missing;
use envcfg::{Format, FromEnv, Loader};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::*;

#[derive(Debug, Default, PartialEq, FromEnv)]
#[env(prefix = "APP_")]
struct Config {
    grpc_port: Option<u16>,
    hosts: Vec<String>,
    limits: BTreeMap<String, u8>,
    matrix: BTreeMap<String, BTreeMap<String, u8>>,
    #[env(nested)]
    metrics: Option<Metrics>,
    #[env(nested)]
    tls: Option<Tls>,
    #[env(nested)]
    users: Vec<User>,
    #[env(nested)]
    teams: BTreeMap<String, Team>,
}

#[derive(Debug, PartialEq, FromEnv)]
struct Metrics {
    #[env(default = 9090)]
    port: u16,
    path: Option<String>,
}

#[derive(Debug, PartialEq, FromEnv)]
struct Tls {
    cert: String,
}

#[derive(Debug, PartialEq, FromEnv)]
struct User {
    name: String,
    #[env(default = false)]
    admin: bool,
}

#[derive(Debug, PartialEq, FromEnv)]
struct Team {
    lead: Option<String>,
    #[env(nested)]
    users: Vec<User>,
}

fn user(name: &str, admin: bool) -> User {
    User { name: name.to_owned(), admin }
}

/// Lowest first.
fn files(sources: &[&str]) -> Loader {
    sources.iter().fold(Loader::new().strict(), |loader, source| loader.text(Format::Yaml, source))
}

#[track_caller]
fn merged(sources: &[&str]) -> Config {
    files(sources).load().unwrap()
}

const USERS: &str = "users: [{name: root, admin: true}, {name: demo}]";

#[test]
fn an_array_replaces_the_list_below_it() {
    let guest = "users: [{name: guest}]";
    assert_eq!(merged(&[USERS, guest]).users, [user("guest", false)]);
    assert_eq!(merged(&[USERS, "users: []"]).users, []);
    assert_eq!(merged(&["hosts: [a, b]", "hosts: [c]"]).hosts, ["c"]);
    let over_variables = Loader::new().vars([("APP_USERS_0_ADMIN", "true"), ("APP_USERS_1_NAME", "demo")]);
    assert_eq!(
        over_variables.text(Format::Yaml, guest).load::<Config>().unwrap().users,
        [user("guest", false)]
    );
    let within =
        merged(&[&format!("teams: {{a: {{lead: x, {USERS}}}}}"), &format!("teams: {{a: {{{guest}}}}}")]);
    assert_eq!(within.teams["a"], Team { lead: Some("x".to_owned()), users: vec![user("guest", false)] });

    let env = files(&[USERS, guest]).read().unwrap();
    assert_eq!((env.get_opt::<bool>("users.0.admin"), env.origin("USERS_1_NAME")), (Ok(None), None));
    assert_eq!(values(&env), [("USERS_0_NAME".to_owned(), "guest".to_owned())]);
}

#[test]
fn indexed_names_patch_the_list_that_won() {
    let patched = [user("root", false), user("demo", false)];
    for patch in ["users: {0: {admin: false}}", "users.0.admin: false", "users_0_admin: false"] {
        assert_eq!(merged(&[USERS, patch]).users, patched);
    }
    let loader = files(&[USERS, "users: [{admin: false}]"]).vars([("APP_USERS_0_NAME", "guest")]);
    assert_eq!(loader.load::<Config>().unwrap().users, [user("guest", false)]);
}

#[test]
fn an_array_of_partial_items_is_still_laid_over_the_lower_list_with_a_note() {
    for (patches, users) in [
        (&["users: [{admin: false}]"][..], vec![user("root", false), user("demo", false)]),
        (&["users: [null, {admin: true}]"], vec![user("root", true), user("demo", true)]),
        (
            &["users: [{admin: false}]", "users: [{}, {admin: true}]"],
            vec![user("root", false), user("demo", true)],
        ),
        (&["users: [{name: guest}]", "users: [{admin: true}]"], vec![user("guest", true)]),
    ] {
        let (config, report) =
            files(&[&[USERS], patches].concat()).read().unwrap().load_with_report::<Config>();
        assert_eq!((config.unwrap().users, report.notes().len()), (users, 1));
        says(&report, &["1 note", "APP_USERS (text:1)", "APP_USERS_0_NAME"]);
    }
    for lower in ["users: [{admin: true}]", "users: []", "users: null"] {
        let error = files(&[lower, "users: [{admin: false}]"]).load::<Config>().unwrap_err();
        assert_eq!(problems(&error), [("APP_USERS_0_NAME", Missing)]);
    }
}

#[test]
fn null_clears_and_the_report_says_where() {
    let base = format!(
        "grpc_port: 6334\nhosts: [a]\nlimits: {{a: 1}}\ntls: {{cert: c}}\n{USERS}\nteams: {{a: {{}}}}"
    );
    let nulls = "\ngrpc_port: null\nhosts: ~\nlimits: null\ntls: null\nusers: null\nteams: null";
    let (config, report) = files(&[&base, nulls]).read().unwrap().load_with_report::<Config>();
    assert_eq!(config, Ok(Config::default()));
    let report: Value = serde_json::from_str(&report.to_json()).unwrap();
    let cleared = report["variables"].as_array().unwrap().iter().filter(|row| row["status"] == "cleared");
    assert_eq!(
        cleared
            .map(|row| format!("{}:{}", row["name"].as_str().unwrap(), row["origin"]["line"]))
            .collect::<Vec<_>>(),
        ["APP_GRPC_PORT:2", "APP_HOSTS:3", "APP_LIMITS:4", "APP_TLS:5", "APP_USERS:6", "APP_TEAMS:7"]
    );
    let above = files(&[&base, nulls])
        .vars([("APP_GRPC_PORT", "1"), ("APP_TLS_CERT", "d")])
        .load::<Config>()
        .unwrap();
    assert_eq!((above.grpc_port, above.tls.unwrap().cert.as_str()), (Some(1), "d"));
    let env = files(&[&base, nulls]).read().unwrap();
    assert_eq!((env.get_opt::<u16>("grpc_port"), env.get_opt::<String>("tls.cert")), (Ok(None), Ok(None)));
}

#[test]
fn null_beats_a_default_and_every_name_below_it() {
    #[derive(Debug, PartialEq, FromEnv)]
    struct Defaults {
        #[env(default = 1, alias = "OLD")]
        port: Option<u8>,
        #[env(default = "a")]
        hosts: Vec<String>,
        token: Option<String>,
    }
    let lower = Loader::new().vars([("OLD", "2"), ("HOSTS_0", "b"), ("TOKEN_FILE", "/no/such/file")]);
    for loader in [Loader::new(), lower] {
        let config =
            loader.text(Format::Json, r#"{"port": null, "hosts": null, "token": null}"#).strict().load();
        assert_eq!(config, Ok(Defaults { port: None, hosts: vec![], token: None }));
    }
    let folder = Folder::new();
    let beside = format!("token: null\ntoken_file: {}", folder.write("token", "t").display());
    assert_eq!(files(&[&beside]).load::<Defaults>().unwrap().token.as_deref(), Some("t"));
}

#[test]
fn a_bare_key_and_a_null_that_cannot_clear_fall_through() {
    let base = "grpc_port: 1\nhosts: [a]\nlimits: {a: 1}\ntls: {cert: c}\nmetrics: {port: 2}";
    for higher in
        ["grpc_port:\nhosts:\nlimits:\ntls:", "tls: {cert: null}\nmetrics: {port: null}\nlimits:\n  a:"]
    {
        assert_eq!(merged(&[base, higher]), merged(&[base]), "{higher}");
    }
}

#[test]
fn tables_merge_key_by_key() {
    let limits =
        |sources: &[&str]| merged(sources).limits.into_iter().map(|(key, value)| format!("{key}={value}"));
    let base = "limits: {forms: 1, json: 2}";
    assert!(limits(&[base, "limits: {json: 5}"]).eq(["forms=1", "json=5"]));
    assert!(limits(&[base, "limits: {json: null}"]).eq(["forms=1"]));
    assert!(limits(&[base, "limits: {}"]).eq([""; 0]));
    assert!(limits(&[base, "limits: {}", "limits: {a: 1}"]).eq(["a=1"]));
    assert!(limits(&[base, "limits: a=1"]).eq(["a=1"]));
    assert!(limits(&[base, "limits.forms: 7", "limits: {json: 5}"]).eq(["forms=7", "json=5"]));
    says(&files(&[base, "limits: {json: 5}"]).read().unwrap().report::<Config>(), &["merged    text:1"]);

    let teams =
        merged(&["teams: {a: {lead: x}, b: {lead: y}}", "teams: {a: null, c: {}}", "teams: {}"]).teams;
    assert_eq!(teams.keys().collect::<Vec<_>>(), ["b", "c"]);
    assert_eq!(
        merged(&["teams: {a: {lead: x}}", "teams: {a: null}", "teams: {a: {}}"]).teams["a"].lead,
        None
    );
}

#[test]
fn an_empty_table_switches_on_a_group_that_needs_nothing() {
    for (format, source) in
        [(Format::Toml, "[metrics]"), (Format::Ini, "[metrics]"), (Format::Yaml, "app: {metrics: {}}")]
    {
        assert_eq!(
            text(format, source).load::<Config>().unwrap().metrics,
            Some(Metrics { port: 9090, path: None })
        );
    }
    for form in ["tls: {}", "tls: {cert: null}", "tls: {cert: ''}", "tls:\n  cert:"] {
        assert_eq!(merged(&[form]).tls, None);
    }
}

#[test]
fn a_file_cannot_clear_what_it_may_not_set() {
    let loader = Loader::new().vars([("APP_TLS_CERT", "c")]).text(Format::Yaml, "tls: null");
    for loader in [loader.clone().deny_in_files(["APP_TLS_CERT"]), loader.allow_in_files(["APP_HOSTS"])] {
        let (config, report) = loader.read().unwrap().load_with_report::<Config>();
        assert_eq!((config.unwrap().tls.is_some(), report.warnings().len()), (true, 1));
    }
}

/// RFC 7386, section 2.
fn merge_patch(target: Value, patch: Value) -> Value {
    let Value::Object(patch) = patch else { return patch };
    let mut target = if let Value::Object(target) = target { target } else { Default::default() };
    for (key, value) in patch {
        let old = target.remove(&key).unwrap_or_default();
        if !value.is_null() {
            target.insert(key, merge_patch(old, value));
        }
    }
    target.into()
}

/// A table with some of these keys. One that is `nullable` may be `null`.
fn some_of(members: Vec<(&'static str, bool, BoxedStrategy<Value>)>) -> BoxedStrategy<Value> {
    let members = members.into_iter().map(|(key, nullable, value)| {
        let value = prop_oneof![u32::from(nullable) => Just(Value::Null), 3 => value];
        prop::option::of(value.prop_map(move |value| (key.to_owned(), value)))
    });
    members
        .collect::<Vec<_>>()
        .prop_map(|members| Value::Object(members.into_iter().flatten().collect()))
        .boxed()
}

fn any_file() -> BoxedStrategy<Value> {
    let (number, word) = ((0..9).prop_map(Value::from).boxed(), "[a-c]".prop_map(Value::from).boxed());
    let map = |keys: [&'static str; 3], value: &BoxedStrategy<Value>| {
        some_of(keys.map(|key| (key, true, value.clone())).into())
    };
    // `{}` empties a map of values, which is where the rule parts from the RFC.
    let values = |value| map(["a", "A", "b-c"], value).prop_filter("empty", |map| *map != json!({})).boxed();
    let user = (word.clone(), some_of(vec![("admin", false, any::<bool>().prop_map_into().boxed())]));
    let users =
        prop::collection::vec(user.prop_map(|(name, rest)| merge_patch(json!({"name": name}), rest)), 0..3);
    let users = users.prop_map_into().boxed();
    let team = some_of(vec![("lead", true, word.clone()), ("users", true, users.clone())]);
    some_of(vec![
        ("grpc_port", true, number.clone()),
        ("hosts", true, prop::collection::vec(word.clone(), 0..3).prop_map_into().boxed()),
        ("limits", true, values(&number)),
        ("matrix", true, values(&values(&number))),
        ("metrics", true, some_of(vec![("port", false, number.clone()), ("path", true, word.clone())])),
        ("tls", true, word.prop_map(|cert| json!({"cert": cert})).boxed()),
        ("users", true, users),
        ("teams", true, map(["a", "a_users", "bigCorp"], &team)),
    ])
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn two_files_load_as_their_merge_patch(base in any_file(), patch in any_file()) {
        let load = |loader: Loader| loader.strict().load::<Config>().unwrap();
        let both = load(text(Format::Json, &base.to_string()).text(Format::Json, &patch.to_string()));
        prop_assert_eq!(both, load(text(Format::Json, &merge_patch(base, patch).to_string())));
    }
}
