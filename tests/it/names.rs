//! How names are made, and what stands in for a variable that is not set.

use std::path::PathBuf;

use envcfg::ProblemKind::{Invalid, Missing};
use envcfg::{FromEnv, Loader, Secret};

use crate::support::*;

#[derive(Debug, PartialEq, FromEnv)]
#[env(prefix = "POOL_")]
struct Pool {
    max_size: u8,
    #[env(no_prefix)]
    home: Option<PathBuf>,
}

#[test]
fn prefixes_join_from_the_root_down() {
    #[derive(FromEnv)]
    #[env(prefix = "APP_")]
    struct Config {
        #[env(name = "who")]
        user: String,
        #[env(nested)]
        primary: Pool,
        #[env(nested, prefix = "RO")]
        replica: Pool,
        #[env(flatten)]
        own: Pool,
        #[env(nested, no_prefix)]
        shared: Pool,
    }
    let sizes =
        ["APP_PRIMARY_POOL_MAX_SIZE", "APP_ROPOOL_MAX_SIZE", "APP_POOL_MAX_SIZE", "SHARED_POOL_MAX_SIZE"];
    let config: Config = load(&[
        ("APP_who", "x"),
        (sizes[0], "1"),
        (sizes[1], "2"),
        (sizes[2], "3"),
        (sizes[3], "4"),
        ("HOME", "/h"),
    ]);
    assert_eq!(
        [&config.primary, &config.replica, &config.own, &config.shared].map(|pool| pool.max_size),
        [1, 2, 3, 4]
    );
    assert_eq!((config.user.as_str(), config.replica.home), ("x", Some("/h".into())));
}

#[test]
fn there_is_no_fallback_to_the_bare_name() {
    let error = fail::<Pool>(&[("MAX_SIZE", "1")]);
    assert_eq!(problems(&error), [("POOL_MAX_SIZE", Missing)]);
    says(&error, &["needs the prefix POOL_"]);
}

#[test]
fn a_very_long_name_works() {
    let prefix = "P".repeat(200);
    let env = Loader::new().vars([(format!("{prefix}POOL_MAX_SIZE"), "9")]).read().unwrap();
    assert_eq!(env.prefixed(&prefix).load::<Pool>().unwrap().max_size, 9);
}

#[derive(Debug, PartialEq, FromEnv)]
struct Defaults {
    #[env(default = 8080)]
    port: u16,
    #[env(default)]
    retries: u8,
    #[env(default_with = Self::region)]
    region: String,
    #[env(default = -1.5)]
    offset: Option<f32>,
    #[env(default = ["a,b", "c"])]
    tags: Vec<String>,
    #[env(trim)]
    label: Option<String>,
    api_key: Option<Secret<String>>,
    #[env(skip)]
    cache: Vec<u8>,
}

impl Defaults {
    fn region() -> String {
        "eu".to_owned()
    }
}

#[test]
fn empty_means_unset() {
    let expected = Defaults {
        port: 8080,
        retries: 0,
        region: "eu".into(),
        offset: Some(-1.5),
        tags: vec!["a,b".into(), "c".into()],
        label: None,
        api_key: None,
        cache: vec![],
    };
    assert_eq!(load::<Defaults>(&[("CACHE", "x")]), expected);
    let empty =
        [("PORT", ""), ("RETRIES", " "), ("REGION", ""), ("TAGS", ""), ("LABEL", "  "), ("API_KEY", "")];
    let (config, report) = Loader::new().vars(empty).read().unwrap().load_with_report::<Defaults>();
    assert_eq!(config.unwrap(), expected);
    assert_eq!(report.warnings().iter().map(|warning| warning.name()).collect::<Vec<_>>(), [Some("API_KEY")]);
    assert_eq!(load::<Defaults>(&[("LABEL", " x ")]).label.as_deref(), Some("x"));
}

#[test]
fn set_but_invalid_never_gives_the_default() {
    let error = fail::<Defaults>(&[("PORT", "400O"), ("RETRIES", "x"), ("OFFSET", "y")]);
    assert_eq!(problems(&error), [("PORT", Invalid), ("RETRIES", Invalid), ("OFFSET", Invalid)]);
}

#[test]
fn allow_empty_makes_empty_a_value() {
    #[derive(Debug, PartialEq, FromEnv)]
    struct Config {
        #[env(allow_empty, default = "x")]
        text: String,
        #[env(allow_empty)]
        maybe: Option<String>,
        #[env(allow_empty, default = 1)]
        number: Option<u8>,
        #[env(allow_empty, default = "a")]
        list: Vec<String>,
    }
    let config: Config = load(&[("TEXT", ""), ("MAYBE", ""), ("NUMBER", ""), ("LIST", "")]);
    assert_eq!(
        config,
        Config { text: String::new(), maybe: Some(String::new()), number: None, list: vec![] }
    );
}

#[test]
fn any_from_str_type_and_any_parser_works_inside_wrappers() {
    use std::collections::BTreeMap;

    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Loud(String);
    impl std::str::FromStr for Loud {
        type Err = String;
        fn from_str(text: &str) -> Result<Self, String> {
            if text == "bad" { Err(format!("{text} is not loud")) } else { Ok(Self(text.to_uppercase())) }
        }
    }
    #[derive(Debug, PartialEq)]
    struct Mute;
    impl std::str::FromStr for Mute {
        type Err = ();
        fn from_str(text: &str) -> Result<Self, ()> {
            if text == "m" { Ok(Self) } else { Err(()) }
        }
    }
    fn len(text: &str) -> Result<usize, &str> {
        if text == "bad" { Err(text) } else { Ok(text.len()) }
    }
    fn words(text: &str) -> Result<Vec<String>, String> {
        Ok(text.split(' ').map(str::to_owned).collect())
    }
    fn maybe(text: &str) -> Result<Option<Mute>, String> {
        Ok(text.parse().ok())
    }
    #[derive(Debug, PartialEq, FromEnv)]
    struct Config {
        one: Loud,
        many: Option<Vec<Loud>>,
        switches: BTreeMap<Loud, bool>,
        mute: Option<Mute>,
        #[env(parse_with = len)]
        lengths: Vec<usize>,
        #[env(parse_with = len, default = "abc")]
        length: Secret<usize>,
        #[env(parse_with = words)]
        whole_list: Vec<String>,
        #[env(parse_with = maybe)]
        whole_option: Option<Mute>,
    }
    let config: Config =
        load(&[("ONE", " a "), ("MANY", "b"), ("SWITCHES", "c=yes"), ("MUTE", "m"), ("LENGTHS", "a,bb")]);
    let loud = |text: &str| Loud(text.into());
    let (many, switches) = (Some(vec![loud("B")]), [(loud("C"), true)].into());
    assert_eq!(
        config,
        Config {
            one: loud("A"),
            many,
            switches,
            mute: Some(Mute),
            lengths: vec![1, 2],
            length: 3.into(),
            whole_list: vec![],
            whole_option: None
        }
    );
    assert_eq!(load::<Config>(&[("ONE", "a"), ("WHOLE_LIST", "a,b c")]).whole_list, ["a,b", "c"]);
    says(
        &fail::<Config>(&[("ONE", "bad"), ("MUTE", "x")]),
        &["expected a valid Loud: bad is not loud", "expected a valid Mute"],
    );
}
