//! Settings that load otherwise than they were meant get a note, and their look-alikes get none.

use std::collections::BTreeMap;

use envcfg::{Format, FromEnv, Loader};

use crate::support::*;

#[derive(Debug, FromEnv)]
struct Config {
    password: Option<String>,
    model: Option<String>,
    origins: Vec<String>,
    sites: Vec<envcfg::Url>,
    #[env(default = "ca.pem")]
    ca: Option<String>,
    #[env(default = "local")]
    uri: String,
    socket_mode: Option<u32>,
    count: Option<u32>,
    headers: BTreeMap<String, String>,
    db_password: Option<String>,
}

#[test]
fn values_in_another_tools_syntax() {
    for (name, odd, words, plain) in [
        ("PASSWORD", "# fill this in", "looks like a comment", "#x9"),
        ("MODEL", "small  # or large", "looks like a comment", "C# and F#"),
        ("ORIGINS", "https://a/ https://b/", "several items", "Hello, big world"),
        ("ORIGINS", "a;b", "several items", "text/html;q=1"),
        ("ORIGINS", "[https://a/]", "brackets are part", "Dr. No"),
        ("SITES", "https://a/;https://b/", "several items", "https://a/;v=1"),
        ("SOCKET_MODE", "0660", "0o660", "0o660"),
        ("HEADERS", "{'X-Sig': 'YWJj=='}", "another language", "a={b}"),
        ("PASSWORD", "ENC[AES256_GCM,data:x]", "still encrypted", "ENCORE"),
        ("PASSWORD", "encrypted:BDqDBibm4w", "still encrypted", "encrypted"),
    ] {
        noted::<Config>(vars(&[(name, odd)]), words);
        quiet::<Config>(vars(&[(name, plain), ("COUNT", "0660")]));
    }
}

#[test]
fn a_blank_that_leaves_another_value_in_place() {
    let file = || text(Format::Yaml, "{origins: [a], password: lower}");
    assert_eq!(noted::<Config>(file().vars([("ORIGINS", "")]), "write []").origins, ["a"]);
    assert_eq!(noted::<Config>(vars(&[("CA", "")]), "`allow_empty`").ca.unwrap(), "ca.pem");
    let report = file().vars([("ORIGINS", "")]).read().unwrap().report::<Config>();
    assert!(report.to_string().lines().any(|line| line.split_whitespace().eq(["empty", "vars"])), "{report}");
    quiet::<Config>(text(Format::Dotenv, "MODEL=\nORIGINS=\nURI=\nCOUNT="));

    noted::<Config>(file().text(Format::Yaml, "password: #x9"), "starts with # for a comment");
    quiet::<Config>(file().text(Format::Yaml, "password: # as below\nmodel: #none"));

    let referring = |text: &str| self::text(Format::Yaml, text).references(true);
    assert_eq!(noted::<Config>(referring("uri: ${PG_URI}"), "not defined").uri, "local");
    quiet::<Config>(referring("uri: ${PG_URI:-}\nmodel: ${OTHER}"));
}

#[test]
fn an_indented_list_goes_on_after_a_blank_line() {
    let ini = |last: &str| text(Format::Ini, &format!("headers =\n  a = 1\n\n  {last}\ncount = 3"));
    assert!(quiet::<Config>(ini("b = 2")).headers.keys().eq(["a", "b"]));
    let config = noted::<Config>(ini("model = m"), "taken for a key of its own");
    assert_eq!((config.headers.len(), config.model.unwrap(), config.count), (1, "m".to_owned(), Some(3)));
}

#[test]
fn files_and_sections_that_are_passed_over() {
    for file in ["db/password", "db_password/value"] {
        let folder = Folder::new();
        folder.write("kubernetes.io/token", "x");
        quiet::<Config>(Loader::new().secrets_dir(folder.path()));
        folder.write(file, "x");
        noted::<Config>(Loader::new().secrets_dir(folder.path()), "as db_password");
    }
    let folder = Folder::new();
    let file = folder.write("app.toml", "[default]\ncount = 1\n[live]\ncount = 2");
    noted::<Config>(Loader::new().sections(&file, ["default", "lvie"]), "did you mean live?");
    quiet::<Config>(Loader::new().sections(&file, ["default", "debug"]));
}

#[test]
fn the_environment_is_heard_once_and_as_from_env_reads_it() {
    if is_child("", &[("MODLE", "x"), ("PASSWORD", "${A}")]) {
        let heard = load_and_listen::<Config>(Loader::production().env()).1;
        assert_eq!((heard.matches("MODLE").count(), heard.matches("PASSWORD").count()), (1, 1), "{heard}");
    }
}

#[test]
fn base64_is_noted_where_nothing_decodes_it() {
    let ran =
        run(fixture(&Folder::new(), &["or-exit"])
            .envs([("APP_TLS_CERT", "!base64:YQ=="), ("APP_TLS_KEY", "k")]));
    says(&ran.stderr, &["only a `Loader` decodes"]);
}

#[test]
fn hints_and_help_say_what_an_operator_can_type() {
    struct Threads;
    impl envcfg::EnvValue for Threads {
        const EXPECTED: Option<&'static str> = Some("auto or a number");

        fn parse(_: &str) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
            Ok(Self)
        }
    }
    #[derive(FromEnv)]
    struct Tls {
        threads: Option<Threads>,
        #[env(file)]
        chain: Option<envcfg::CertificateChain>,
        inline: Option<envcfg::CertificateChain>,
    }
    says(&Tls::schema().to_help(), &[" auto or a number."]);
    let folder = Folder::new();
    let error = fail::<Tls>(&[("CHAIN", folder.write("junk", "junk").to_str().unwrap())]);
    says(&error, &["convert DER"]);
    omits(&error, &["attribute"]);
    says(&fail::<Tls>(&[("INLINE", "/etc/chain.pem")]), &["looks like a path"]);
}

#[derive(Debug, Default, serde::Deserialize)]
#[serde(default)]
struct Pool {
    max_size: u8,
}

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_")]
struct WithEntries {
    #[env(nested)]
    tokens: BTreeMap<String, envcfg::Secret<String>>,
    #[env(nested)]
    kafka: BTreeMap<String, String>,
    #[env(nested, prefix = "USER")]
    users: BTreeMap<u32, String>,
    #[env(serde)]
    pool: Option<Pool>,
    #[env(json)]
    rules: Option<Pool>,
}

#[test]
fn entries_that_are_read_otherwise_than_meant() {
    let config = noted::<WithEntries>(vars(&[("APP_TOKENS_A_FILE", "/a")]), "no file is read");
    assert_eq!(config.tokens["A_FILE"].expose(), "/a");
    quiet::<WithEntries>(vars(&[("APP_KAFKA_CA_FILE", "/a"), ("APP_KAFKA_A", "1"), ("APP_KAFKA_a", "2")]));

    let twins = |second| vars(&[("APP_POOL_MAX_SIZE", "1"), ("APP_POOL_MAXSIZE", second)]);
    noted::<WithEntries>(twins("2"), "the same key");
    assert_eq!(quiet::<WithEntries>(twins("1")).pool.unwrap().max_size, 1);
}

#[test]
#[cfg_attr(windows, ignore = "there, the two names are one variable")]
fn keys_that_only_their_case_tells_apart_clash_in_lower_case() {
    #[derive(Debug, FromEnv)]
    #[env(lowercase_keys)]
    struct Config {
        #[env(nested)]
        labels: BTreeMap<String, u8>,
    }
    let lower = vars(&[("LABELS_A", "1")]);
    let both = |second| vars(&[("LABELS_A", "1"), ("LABELS_a", second)]);
    says(&both("2").load::<Config>().unwrap_err(), &["LABELS_A", "LABELS_a", "differ"]);
    assert_eq!(quiet::<Config>(both("1")).labels["a"], 1);
    assert_eq!(quiet::<Config>(lower.vars([("LABELS_a", "2")])).labels["a"], 2);
}

#[test]
fn a_slip_in_the_name_of_an_entry_or_of_the_files_variable() {
    #[derive(FromEnv)]
    #[env(prefix = "APP_", fallback_prefix = "OLD_", nesting = "__")]
    struct Doubled {
        #[env(serde)]
        pool: Option<Pool>,
    }
    for (typed, hint) in [
        ("APP_POL_MAX_SIZE", "did you mean APP_POOL_MAX_SIZE?"),
        ("APP_KAFAK_ACKS", "did you mean APP_KAFKA_ACKS?"),
        ("APP_USR1", "did you mean APP_USER1?"),
        ("APP_USER_2", "did you mean APP_USER2?"),
        ("APP_CONFG", "did you mean APP_CONFIG?"),
        ("APP_RULES_MAX_SIZE", "only overrides a key"),
        ("APP_POOL_COLOUR", "has no field COLOUR"),
    ] {
        noted::<WithEntries>(vars(&[(typed, "1")]).file_from_var("APP_CONFIG", "absent.yaml"), hint);
    }
    for other in ["APP_USERS", "APP_USERNAME", "APP_KAFAK_PASSWORDhunter2", "KAFKA_ACKS"] {
        quiet::<WithEntries>(vars(&[(other, "1")]));
    }
    let doubled = |name, hint| {
        noted::<Doubled>(vars(&[(name, "1")]).file_from_var("APP_CONFIG", "absent.yaml"), hint).pool
    };
    assert!(doubled("APP_POOL_MAX_SIZE", "did you mean APP_POOL__MAX_SIZE?").is_none());
    doubled("OLD_CONFIG", "did you mean APP_CONFIG?");
}
