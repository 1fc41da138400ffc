//! The way back.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::time::Duration;

use envcfg::{Format, FromEnv, Secret, ToEnv};
use proptest::collection::{btree_map, hash_map, hash_set, vec};
use proptest::option;
use proptest::prelude::*;

use crate::realistic::Config;
use crate::support::*;

#[test]
fn secrets_are_left_out_unless_asked_for() {
    let config: Config = load(&[
        ("APP_PRIMARY_URL", "postgres://u:pw@db/x"),
        ("APP_UPSTREAMS_0_URL", "http://u:pw@a"),
        ("APP_TENANTS_acme_QUOTA", "5"),
    ]);
    let public = config.to_env().unwrap();
    assert_eq!(public.omitted(), ["APP_PRIMARY_URL", "APP_UPSTREAMS_0_URL"]);
    insta::assert_snapshot!([public.to_dotenv(), public.to_json(), public.to_yaml()].join("\n"));
    let all = config.to_env_with_secrets().unwrap();
    omits(&format!("{all:?}"), &["pw"]);
    assert_eq!(run(fixture(&Folder::new(), &[]).envs(&all)).stdout, format!("{config:?}\n"));
}

#[test]
fn a_value_that_would_not_load_back_is_an_error() {
    #[derive(FromEnv, ToEnv)]
    struct Optional {
        note: Option<String>,
    }
    #[derive(FromEnv, ToEnv)]
    struct Lossy {
        empty: String,
        #[env(default = 1)]
        none: Option<u8>,
        #[env(trim)]
        padded: String,
        #[env(max = 5)]
        large: u8,
        #[env(file)]
        content: String,
        binary: Vec<u8>,
        #[env(nested)]
        group: Option<Optional>,
        #[env(default)]
        fine: String,
    }
    let (padded, content, group) = (" x".into(), "x".into(), Some(Optional { note: None }));
    let error = Lossy {
        empty: String::new(),
        none: None,
        padded,
        large: 6,
        content,
        binary: vec![0xff],
        group,
        fine: String::new(),
    }
    .to_env()
    .unwrap_err();
    assert_eq!(
        problems(&error).iter().map(|(name, _)| *name).collect::<Vec<_>>(),
        ["EMPTY", "NONE", "PADDED", "LARGE", "CONTENT", "BINARY", "GROUP"]
    );
}

#[derive(Debug, PartialEq, FromEnv, ToEnv)]
#[env(prefix = "T_")]
struct Everything {
    text: String,
    maybe: Option<String>,
    list: Vec<String>,
    #[env(separator = ";")]
    set: HashSet<String>,
    map: HashMap<String, String>,
    #[env(encoding = "base64", allow_empty)]
    bytes: Secret<Vec<u8>>,
    #[env(radix = 36)]
    integer: i64,
    float: f64,
    wait: Duration,
    #[env(nested)]
    items: Vec<Item>,
    #[env(nested)]
    named: BTreeMap<String, Item>,
}

#[derive(Debug, PartialEq, FromEnv, ToEnv)]
struct Item {
    value: String,
}

prop_compose! {
    fn everything()(
        (text, maybe, list, set) in (AWKWARD, option::of(AWKWARD), vec(AWKWARD, 0..3), hash_set(AWKWARD, 0..3)),
        (map, bytes) in (hash_map("[a-b,;\"]{1,3}", AWKWARD, 0..3), vec(any::<u8>(), 0..9)),
        (integer, float, wait) in (any::<i64>(), -1e300..1e300, any::<Duration>()),
        (items, named) in (vec(AWKWARD, 0..3), btree_map("Acme-eu|b\\.1|c_D", AWKWARD, 0..3)),
    ) -> Everything {
        let (items, named) = (items.into_iter().map(|value| Item { value }), named.into_iter().map(|(key, value)| (key, Item { value })));
        Everything { text, maybe, list, set, map, bytes: bytes.into(), integer, float, wait, items: items.collect(), named: named.collect() }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_config_loads_back_from_every_written_form(config in everything()) {
        let variables = config.to_env_with_secrets().unwrap();
        prop_assert_eq!(&Everything::from_vars(&variables).unwrap(), &config);
        for (format, written) in [(Format::Dotenv, variables.to_dotenv()), (Format::Json, variables.to_json()), (Format::Yaml, variables.to_yaml())] {
            let loaded: Everything = text(format, &written).strict().load().expect(&written);
            prop_assert_eq!(&loaded, &config, "{}", written);
            prop_assert_eq!(loaded.to_env_with_secrets().unwrap().to_dotenv(), variables.to_dotenv());
        }
    }
}
