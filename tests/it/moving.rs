//! The attributes that a service needs to keep its operators' inputs when it moves here.

use std::collections::BTreeMap;

use envcfg::{Format, FromEnv, ToEnv};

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
    assert_eq!(empty.to_env().unwrap_err().problems().len(), 3);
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
