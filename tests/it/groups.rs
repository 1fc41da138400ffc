//! Optional groups, lists and maps of structs, tagged enums and tuples.

use std::collections::{BTreeMap, HashMap};

use envcfg::ProblemKind::{Conflict, Invalid, Missing};
use envcfg::{Format, FromEnv};

use crate::support::*;

#[derive(Debug, PartialEq, FromEnv)]
struct Server {
    url: String,
    #[env(default = 1)]
    weight: u8,
}

fn server(url: &str, weight: u8) -> Server {
    Server { url: url.into(), weight }
}

#[test]
fn an_optional_group_is_all_or_nothing() {
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(nested)]
        target: Option<Server>,
        target_dir: Option<String>,
    }
    let config: Config = load(&[("TARGET_DIR", "x"), ("TARGET_URL", "")]);
    assert_eq!((config.target, config.target_dir.as_deref()), (None, Some("x")));
    assert_eq!(load::<Config>(&[("TARGET_URL", "u")]).target, Some(server("u", 1)));
    let error = fail::<Config>(&[("TARGET_WEIGHT", "2")]);
    assert_eq!(problems(&error), [("TARGET_URL", Missing)]);
    says(&error, &["needed because TARGET_WEIGHT is set"]);
}

#[derive(Debug, PartialEq, FromEnv)]
struct Pool {
    #[env(nested, max_len = 11)]
    auth: Vec<Server>,
}

#[test]
fn lists_of_structs_count_from_zero() {
    let many =
        |count| Pool::from_vars((0..count).map(|index| (format!("AUTH_{index}_URL"), index.to_string())));
    assert_eq!(many(11).unwrap().auth[9..], [server("9", 1), server("10", 1)]);
    assert_eq!(many(0).unwrap().auth, []);
    says(&many(12).unwrap_err(), &["at most 11"]);
    for beyond in ["AUTH_2_URL", "AUTH_99999999999_URL"] {
        says(&fail::<Pool>(&[("AUTH_0_URL", "a"), (beyond, "b")]), &[beyond, "AUTH_1 is not"]);
    }
    says(&fail::<Pool>(&[("AUTH_0_ULR", "a")]), &["AUTH_0_URL is not set", "AUTH_0_ULR is set"]);
}

#[test]
fn indexed_names_patch_a_list_of_structs() {
    let loader =
        text(Format::Yaml, "auth: [{url: a}, {url: b}]").vars([("AUTH_1_WEIGHT", "5"), ("AUTH_2_URL", "c")]);
    assert_eq!(
        loader.strict().load::<Pool>().unwrap().auth,
        [server("a", 1), server("b", 5), server("c", 1)]
    );
}

#[test]
fn map_keys_are_found_from_field_names_and_kept_as_typed() {
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(nested, required)]
        tenants: BTreeMap<String, Server>,
    }
    let config: Config = load(&[
        ("TENANTS_ACME_EU_URL", "a"),
        ("TENANTS_ACME_EU_WEIGHT", "2"),
        ("TENANTS_beta_URL", "b"),
        ("TENANTS_URL", "c"),
    ]);
    assert_eq!(config.tenants, [("ACME_EU".into(), server("a", 2)), ("beta".into(), server("b", 1))].into());
    assert_eq!(problems(&fail::<Config>(&[])), [("TENANTS", Missing)]);

    let file = || text(Format::Yaml, "tenants: {acme-eu: {url: a}}");
    let config: Config = file().vars([("TENANTS_ACME_EU_WEIGHT", "3")]).load().unwrap();
    assert_eq!(config.tenants, [("acme-eu".into(), server("a", 3))].into());
    let config: Config = file().vars([("TENANTS_acme-eu_URL", "x")]).load().unwrap();
    assert_eq!(config.tenants, [("acme-eu".into(), server("x", 1))].into());
}

#[test]
fn an_ambiguous_key_is_an_error_unless_a_table_settles_it() {
    #[derive(Debug, FromEnv)]
    struct Tenant {
        url: Option<String>,
        admin_url: Option<String>,
    }
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(nested)]
        t: HashMap<String, Tenant>,
    }
    let error = fail::<Config>(&[("T_ACME_ADMIN_URL", "x")]);
    assert_eq!(problems(&error), [("T_ACME_ADMIN_URL", Conflict)]);
    says(&error, &["ACME or ACME_ADMIN"]);
    let config: Config = text(Format::Yaml, "t: {acme: {admin_url: x}}").load().unwrap();
    assert_eq!(
        (config.t.len(), config.t["acme"].admin_url.as_deref(), &config.t["acme"].url),
        (1, Some("x"), &None)
    );
}

#[test]
fn shapes_nest_in_each_other() {
    #[derive(Debug, PartialEq, FromEnv)]
    struct Tenant {
        url: Option<String>,
        #[env(nested)]
        pool: Option<Pool>,
        #[env(nested)]
        shards: BTreeMap<u8, Server>,
    }
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(nested)]
        t: BTreeMap<String, Tenant>,
    }
    let config: Config = load(&[("T_A_B_POOL_AUTH_0_URL", "p"), ("T_A_B_SHARDS_7_URL", "s")]);
    let tenant = Tenant {
        url: None,
        pool: Some(Pool { auth: vec![server("p", 1)] }),
        shards: [(7, server("s", 1))].into(),
    };
    assert_eq!(config.t, [("A_B".into(), tenant)].into());
    assert_eq!(problems(&fail::<Config>(&[("T_A_SHARDS_X_URL", "s")])), [("T_A_SHARDS_X", Invalid)]);
}

#[derive(Debug, PartialEq, FromEnv)]
#[env(prefix = "STORAGE_", tag = "KIND")]
enum Storage {
    #[env(default)]
    InMemory,
    #[env(alias = "minio")]
    S3 {
        bucket: String,
    },
    Remote(Box<Server>),
}

#[test]
fn a_tag_picks_the_variant_and_only_its_variables() {
    assert_eq!(load::<Storage>(&[("STORAGE_WEIGHT", "bad")]), Storage::InMemory);
    assert_eq!(
        load::<Storage>(&[("STORAGE_KIND", "Remote"), ("STORAGE_URL", "u")]),
        Storage::Remote(server("u", 1).into())
    );
    says(
        &fail::<Storage>(&[("STORAGE_KIND", "minio")]),
        &["1 problem", "STORAGE_BUCKET is not set", "needed because STORAGE_KIND is s3"],
    );
    says(
        &fail::<Storage>(&[("STORAGE_KIND", "remot")]),
        &["one of in-memory, s3, remote", "did you mean remote?"],
    );
    let across_sources = text(Format::Toml, "kind = 's3'\nurl = 'of another variant'")
        .vars([("STORAGE_BUCKET", "b")])
        .strict();
    assert_eq!(across_sources.load::<Storage>().unwrap(), Storage::S3 { bucket: "b".into() });
}

#[test]
fn a_tuple_has_one_list_of_problems() {
    let error = fail::<(Server, Storage, Pool)>(&[("STORAGE_KIND", "s3"), ("AUTH_0_WEIGHT", "x")]);
    assert_eq!(
        problems(&error),
        [("URL", Missing), ("STORAGE_BUCKET", Missing), ("AUTH_0_URL", Missing), ("AUTH_0_WEIGHT", Invalid)]
    );
    let (server, storage): (Server, Storage) =
        text(Format::Yaml, "url: u\nkind: s3\nbucket: b").strict().load().unwrap();
    assert_eq!((server.url.as_str(), storage), ("u", Storage::S3 { bucket: "b".into() }));
}

#[test]
fn a_table_decides_its_key_and_a_sibling_keeps_its_names() {
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(nested)]
        db: BTreeMap<String, Server>,
        #[env(nested)]
        db_replica: BTreeMap<String, Server>,
        db_default_url: Option<String>,
    }
    let file = "db: {a: {url: x, proxy_url: p}, a_b: {url: y}}\ndb_replica: {b: {url: z}}\ndb_default_url: d";
    let (config, report) = text(Format::Yaml, file).read().unwrap().load_with_report::<Config>();
    let config = config.unwrap();
    assert_eq!(config.db, [("a".into(), server("x", 1)), ("a_b".into(), server("y", 1))].into());
    assert_eq!((config.db_replica.len(), config.db_default_url.as_deref()), (1, Some("d")));
    assert_eq!(
        report.warnings().iter().map(|warning| warning.name()).collect::<Vec<_>>(),
        [Some("DB_A_PROXY_URL")]
    );

    let folder = Folder::new();
    folder.write("db_acme_weight", "2");
    let config: Config =
        envcfg::Loader::new().secrets_dir(folder.path()).vars([("DB_acme_URL", "u")]).load().unwrap();
    assert_eq!(config.db, [("acme".into(), server("u", 2))].into());
}

#[test]
fn an_empty_value_makes_an_entry_only_where_it_is_a_value() {
    #[derive(Debug, FromEnv)]
    struct Label {
        #[env(allow_empty)]
        text: String,
    }
    #[derive(Debug, FromEnv)]
    struct Config {
        #[env(nested)]
        list: Vec<Label>,
        #[env(nested)]
        map: BTreeMap<String, Label>,
    }
    let (config, pool): (Config, Pool) =
        load(&[("LIST_0_TEXT", "a"), ("LIST_1_TEXT", ""), ("MAP_K_TEXT", ""), ("AUTH_0_URL", "")]);
    assert_eq!((config.list.len(), config.map["K"].text.as_str(), pool.auth.len()), (2, "", 0));
}
