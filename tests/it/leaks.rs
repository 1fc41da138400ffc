//! A marked secret in each kind of secret position, in input that is damaged as people damage it.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use envcfg::{EnvValue, Format, FromEnv, Loader, Secret, SecretUrl, ToEnv, Url};
use fastrand::Rng;
use serde::Deserialize;

use crate::support::*;

const MARK: &str = "Zq7xKv9wTp3Rn8Ls";

macro_rules! configs {
    ($($name:ident [$($attribute:tt)*];)+) => {$(
        #[derive(Default, FromEnv)]
        #[env(prefix = "APP_", default, deny_unknown, $($attribute)*)]
        struct $name {
            signing: Option<Secret<String>>,
            db_password: String,
            #[env(default_with = |db_password| format!("-p{db_password}"))]
            arguments: String,
            session_id: Option<String>,
            otel_exporter_otlp_headers: BTreeMap<String, String>,
            database_url: Option<String>,
            site: Option<Url>,
            cache: Option<String>,
            brokers: Vec<Url>,
            kafka: BTreeMap<String, String>,
            #[env(nested)]
            props: BTreeMap<String, String>,
            #[env(json)]
            smtp: Option<Login>,
            #[env(serde)]
            ldap: Option<Login>,
            port: Option<u16>,
        }
    )+};
}

configs! {
    Config [];
    Hidden [hide_values];
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "only what a load prints matters")]
struct Login {
    phrase: Secret<String>,
    port: Option<u16>,
}

/// Names, and values in which `%` is the secret.
const POSITIONS: &[(&str, &str)] = &[
    ("signing", "%"),
    ("db_password", "%"),
    ("db_password", "%AbCd=="),
    ("session_id", "%"),
    ("otel_exporter_otlp_headers", "x-team=%"),
    ("database_url", "postgres://app:%@db/main"),
    ("site", "https://app:%@example.com"),
    ("cache", "cache:6380,password=%,ssl=True"),
    ("cache", "host=db password=% dbname=app"),
    ("brokers", "amqp://a,amqp://app:%@b"),
    ("kafka", "acks=1,sasl.password=%"),
    ("kafka", r#"{"sasl.password": "%"}"#),
    ("kafka", r#"{"sasl.password"="%"}"#),
    ("props", r#"{sasl.password: %, acks: 1}"#),
    ("props_sasl_password", "%"),
    ("smtp", r#"{"phrase": "%", "port": 25}"#),
    ("smtp", r#"{"phrase": "%", "port": "x"}"#),
    ("ldap", r#"{"phrase": "%", "port": 70000}"#),
    ("ldap_phrase", "%"),
];

/// One slip in a line, after its name.
fn damage(line: &str, name_len: usize, rng: &mut Rng) -> String {
    let signs: Vec<_> = line
        .match_indices([':', '=', ',', '@', '"', '/', '{', '}', ' '])
        .map(|(at, _)| at)
        .filter(|&at| at >= name_len)
        .collect();
    let sign = *rng.choice(&signs).unwrap();
    let in_secret = line.find(MARK).unwrap() + rng.usize(..9);
    let with = |at: usize, cut: usize, new: &str| [&line[..at], new, &line[at + cut..]].concat();
    match rng.u8(..8) {
        0 => line.to_owned(),
        1 => with(sign, 1, ""),
        2 | 3 => with(sign, 1, rng.choice([":", "=", " ", ";", ": ", " => "]).unwrap()),
        4 => line.replace('"', rng.choice(["", "'"]).unwrap()),
        5 => with(in_secret, 0, "\n"),
        6 => with(in_secret, 0, "$"),
        _ => with(in_secret, 0, " "),
    }
}

/// A source with one such line, beside a mistyped sibling or not, and the source's text.
fn source(rng: &mut Rng, folder: &Folder) -> (Input, String) {
    let (key, value) = *rng.choice(POSITIONS).unwrap();
    let (name, value) = (format!("APP_{}", key.to_uppercase()), value.replace('%', MARK));
    let sibling = if rng.bool() { "80" } else { "eighty" };
    let (format, line, rest) = match rng.u8(..6) {
        0 | 1 => (Format::Dotenv, format!("{name}={value}"), format!("APP_PORT={sibling}")),
        2 => (Format::Yaml, format!("{key}: {value}"), format!("port: {sibling}")),
        3 => (Format::Ini, format!("{key} = {value}"), format!("port = {sibling}")),
        4 => {
            let value = damage(&format!("={value}"), 0, rng);
            let value = value.trim_start_matches('=');
            return (
                Input::Loader(vars(&[(&name, value), ("APP_PORT", sibling)])),
                format!("{name} {value}"),
            );
        }
        _ => {
            let item = serde_json::to_string(&damage(&format!("{name}={value}"), name.len(), rng)).unwrap();
            let file =
                format!("services:\n  app:\n    environment:\n      - APP_PORT={sibling}\n      - {item}");
            return (Input::Manifest(folder.write("compose.yaml", &file)), file);
        }
    };
    let file = format!("{}\n{rest}", damage(&line, line.find(['=', ':']).unwrap(), rng));
    (Input::Loader(text(format, &file)), file)
}

#[expect(clippy::large_enum_variant, reason = "there is one at a time")]
enum Input {
    Loader(Loader),
    Manifest(std::path::PathBuf),
}

/// All that a load, its report, its audit trail and its listeners can print.
fn output<T: FromEnv>(input: &Input) -> String {
    let loader = match input {
        Input::Loader(loader) => loader.clone(),
        Input::Manifest(path) => {
            let check = Loader::new().env().check_manifest::<T>(path, None);
            return check.map_or_else(|error| error.to_string(), |check| format!("{check} {check:?}"));
        }
    };
    let heard = Arc::new(Mutex::new(format!("{loader:?}")));
    let (events, doubts) = (Arc::clone(&heard), Arc::clone(&heard));
    let loader = loader
        .audit(move |event| *events.lock().unwrap() += &format!("{event} {event:?}\n"))
        .on_warning(move |doubt| *doubts.lock().unwrap() += &format!("{doubt}\n"));
    let printed = match loader.read() {
        Ok(env) => {
            let (loaded, report) = env.load_with_report::<T>();
            format!("{env:?} {report} {} {:?} {:?}", report.to_json(), report.variables(), loaded.err())
        }
        Err(error) => error.to_string(),
    };
    printed + &heard.lock().unwrap()
}

/// The line of `output` that has six characters of the secret, in any letter case and however it is cut up.
fn leak(output: &str) -> Option<&str> {
    let letters = |text: &str| text.to_lowercase().replace('_', "");
    let mark = letters(MARK);
    output
        .lines()
        .find(|line| (0..=mark.len() - 6).any(|start| letters(line).contains(&mark[start..start + 6])))
}

#[test]
fn no_damage_shows_a_secret() {
    let (folder, mut leaks) = (Folder::new(), BTreeMap::new());
    for seed in 0..cases(500) {
        let (input, typed) = source(&mut Rng::with_seed(seed), &folder);
        if let Some(line) = leak(&output::<Config>(&input)) {
            leaks.insert(format!("{typed:?}"), line.trim().to_owned());
        }
    }
    let shown: Vec<_> = leaks.iter().map(|(typed, line)| format!("{typed}\n    {line}")).collect();
    assert!(leaks.is_empty(), "{} inputs leak:\n{}", leaks.len(), shown.join("\n"));
}

#[test]
fn hide_values_shows_no_value_at_all() {
    let folder = Folder::new();
    for seed in 0..cases(100) {
        let (input, typed) = source(&mut Rng::with_seed(seed), &folder);
        let output = output::<Hidden>(&input);
        assert_eq!(leak(&output), None, "{typed}");
        omits(&output, &["eighty", "\"80\"", "example.com", "e:6380", "amqp", "postgres", "`70000"]);
    }
}

#[test]
fn hide_values_keeps_names_origins_and_all_else() {
    #[derive(Debug, FromEnv, ToEnv)]
    #[env(hide_values, validate = |all| if all.workers == 13 { Err(format!("{} is unlucky", all.workers)) } else { Ok(()) })]
    struct Config {
        #[env(default = 4711)]
        workers: u16,
    }
    let error = text(Format::Dotenv, "WORKERS=many").load::<Config>().unwrap_err();
    says(&error, &["WORKERS=[redacted] (text:1)", "a whole number"]);
    says(&fail::<Config>(&[("WORKERS", "13")]), &["[redacted] is unlucky"]);
    let report = Loader::new().read().unwrap().report::<Config>();
    omits(&format!("{report} {}", report.to_json()), &["4711"]);
    assert!(!report.variables()[0].secret);
    assert_eq!(load::<Config>(&[]).to_env().unwrap().to_dotenv(), "WORKERS=4711\n");
}

#[test]
fn a_type_with_parts_shows_its_keys_unless_it_is_marked_harmless() {
    #[derive(FromEnv)]
    struct Config {
        #[env(json)]
        smtp: serde_json::Value,
        #[env(json)]
        ldap: serde_json::Value,
        #[env(json, secret = false)]
        sink: serde_json::Value,
    }
    let file = "smtp: {host: a, tls: {on: b}}\nsink: {type: file, url: 'https://u:pw@h', path: p}";
    let report =
        text(Format::Yaml, file).vars([("LDAP", r#"{"host": "a"}"#)]).read().unwrap().report::<Config>();
    let values: Vec<_> = report.variables().into_iter().map(|row| row.value.unwrap()).collect();
    assert_eq!(
        values,
        [
            "{host=[redacted], tls={on=[redacted]}}",
            "{host=[redacted]}",
            "{type=file, url=https://u:[redacted]@h, path=p}"
        ]
    );
}

#[test]
fn a_word_that_is_newly_secret_only_hides() {
    #[derive(FromEnv, ToEnv)]
    struct Config {
        session_id: String,
        auth_header: String,
        #[env(default = "open-sesame")]
        access_code: String,
    }
    let loader = vars(&[("SESSION_ID", MARK), ("AUTH_HEADER", MARK), ("SESSION_ID_FILE", "/no/file")]);
    let (config, report) = loader.read().unwrap().load_with_report::<Config>();
    omits(&report, &[MARK, "open-sesame"]);
    assert_eq!(config.unwrap().to_env().unwrap().iter().count(), 3);
    says(&Config::schema().to_dotenv(), &["ACCESS_CODE=open-sesame"]);
}

#[test]
fn a_wrapped_secret_gets_a_note() {
    let file = "APP_DB_PASSWORD=c2VjcmV0IHRoYXQgZ29lcyBv\nbiBhbmQgb24=";
    let (_, heard) = load_and_listen::<Config>(text(Format::Dotenv, file));
    says(&heard, &["APP_DB_PASSWORD (text:1)", "go on in the lines below"]);
    omits(&heard, &["biBhbm"]);
}

#[test]
fn a_diff_does_not_show_a_default_that_is_hidden_now() {
    #[derive(FromEnv)]
    struct Config {
        #[env(default = "https://hooks.slack.com/services/T0/B0/Zq7xKv9wTp3Rn8Ls")]
        notify: String,
    }
    let default =
        format!(r#""has_default": true, "default": "https://hooks.slack.com/services/T0/B0/{MARK}""#);
    let old = Config::schema().to_json().replace(r#""has_default": true"#, &default);
    assert!(old.contains(MARK));
    assert_eq!(Config::schema().diff(&old).unwrap().to_string(), "The configuration has not changed.\n");
}

#[test]
fn what_is_harmless_is_not_hidden() {
    #[derive(Debug, EnvValue)]
    enum Reset {
        Never,
        Always,
    }
    #[derive(Debug, FromEnv)]
    #[env(validate = |_| Err("KeyMismatch: use redissentinel"))]
    struct Config {
        cache: SecretUrl,
        pem: Secret<String>,
        force_pass_reset: Reset,
    }
    let pem =
        format!("-----BEGIN PRIVATE KEY-----\n{}Mism{MARK}\n-----END PRIVATE KEY-----\n", MARK.repeat(8));
    let report = |cache, reset| {
        vars(&[("CACHE", cache), ("PEM", &pem), ("FORCE_PASS_RESET", reset)])
            .read()
            .unwrap()
            .report::<Config>()
    };
    says(&report("redis://:pw@cache", "always"), &["KeyMismatch: use redissentinel", "\"always\""]);
    let failed = report("redis://:pw@cache:99999", MARK);
    says(&failed, &["invalid port number"]);
    omits(&failed, &[MARK]);
}
