//! A marked secret goes through every source, type and failure, and shows up in no output.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use envcfg::{ByteSize, EnvValue, Format, FromEnv, Loader, Secret, Violations};

use crate::support::*;

const CANARY: &str = "Zq7xKv9w";

/// Fails on any four characters of the canary, in any letter case.
#[track_caller]
fn is_clean(output: &str) {
    let output_folded = output.to_lowercase();
    for start in 0..=CANARY.len() - 4 {
        assert!(
            !output_folded.contains(&CANARY[start..start + 4].to_lowercase()),
            "the canary is in:\n{output}"
        );
    }
}

/// Checks all that a load of `T` can print, and returns how many problems it had.
#[track_caller]
fn problems_without_leak<T: FromEnv>(loader: Loader) -> usize {
    let events = Arc::new(Mutex::new(String::new()));
    let sink = Arc::clone(&events);
    let loader = loader.audit(move |event| sink.lock().unwrap().push_str(&format!("{event} {event:?}\n")));
    let mut output = format!("{loader:?}");
    let error = match loader.read() {
        Ok(env) => {
            let (config, report) = env.load_with_report::<T>();
            output += &format!("{env:?} {:?} {report} {report:?} {}", env.warnings(), report.to_json());
            config.err()
        }
        Err(error) => Some(error),
    };
    let schema = T::schema();
    output += &[
        schema.to_help(),
        schema.to_markdown(),
        schema.to_dotenv(),
        schema.to_json(),
        schema.to_json_schema(),
    ]
    .concat();
    output += &format!("{schema:?} {:?} {}", schema.check(), events.lock().unwrap());
    if let Some(error) = &error {
        output +=
            &format!("{error} {error:#?} {:?} {:?}", error.problems(), std::error::Error::source(error));
    }
    is_clean(&output);
    error.map_or(0, |error| error.problems().len())
}

fn echo<T>(text: &str) -> Result<T, String> {
    Err(format!("bad {text} {} {}", text.to_uppercase(), &text[..5]))
}

struct Echo;

impl std::str::FromStr for Echo {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        echo(text)
    }
}

#[derive(EnvValue)]
#[env(secret)]
struct Newtype(u8);

macro_rules! failing {
    ($($(#[$attribute:meta])* $name:ident: $ty:ty,)+) => {
        #[derive(FromEnv)]
        struct Failing { $($(#[$attribute])* $name: $ty),+ }
        const NAMES: &[&str] = &[$(stringify!($name)),+];
    };
}

failing! {
    by_type: Secret<u32>,
    by_name_token: u32,
    newtype: Newtype,
    #[env(secret)] float: f64,
    #[env(secret)] flag: bool,
    #[env(secret)] letter: char,
    #[env(secret)] wait: Duration,
    #[env(secret)] size: ByteSize,
    #[env(secret)] socket: SocketAddr,
    #[env(secret)] level: crate::realistic::Level,
    #[env(secret)] date: jiff::civil::Date,
    #[env(secret)] zone: jiff::tz::TimeZone,
    #[env(secret)] mail: envcfg::Email,
    #[env(secret)] standard: Echo,
    url: envcfg::SecretUrl,
    pem: envcfg::PrivateKey,
    #[env(max_len = 3, default = "Zq7xKv9w", dev_default = "Zq7xKv9w")] long: Secret<String>,
    #[env(one_of = ["Zq7xKv9w2"])] choice: Secret<String>,
    #[env(encoding = "hex")] bytes: Secret<Vec<u8>>,
    #[env(parse_with = echo::<u8>)] inner: Secret<u8>,
    #[env(parse_with = echo::<Option<Secret<u8>>>)] whole: Option<Secret<u8>>,
    #[env(validate = echo::<()>)] checked: Secret<String>,
    #[env(json)] json: Secret<u8>,
    #[env(file)] path: Secret<String>,
    list: Vec<Secret<u16>>,
    map: BTreeMap<String, Secret<u8>>,
}

#[test]
fn every_type_fails_in_every_source() {
    let folder = Folder::new();
    let lines = |line: &dyn Fn(&str) -> String| NAMES.iter().map(|name| line(name)).collect::<String>();
    let each =
        |value: &str| NAMES.iter().map(|name| (name.to_uppercase(), value.to_owned())).collect::<Vec<_>>();
    NAMES.iter().for_each(|name| drop(folder.write(&format!("secrets/{name}"), CANARY)));
    let file = folder.write("value", CANARY);
    let loaders = [
        Loader::new().vars(each(CANARY)),
        Loader::new().vars(each(CANARY)).vars(each(&format!("{CANARY}!"))),
        Loader::new().vars(each("!base64:WnE3eEt2OXc=")),
        Loader::new().vars(each("!vault:x")).translator("vault", |_| Ok::<_, String>(CANARY.to_owned())),
        Loader::new().vars(each("!vault:x")).translator("vault", |_| echo(CANARY)),
        Loader::new().vars(each(CANARY).into_iter().map(|(name, value)| (name + "_FILE", value))),
        Loader::new().secrets_dir(folder.join("secrets")),
        text(Format::Dotenv, &lines(&|name| format!("{}={CANARY}\n", name.to_uppercase()))),
        text(Format::Dotenv, &lines(&|name| format!("{}=a${CANARY}\n", name.to_uppercase()))),
        text(Format::Dotenv, &lines(&|name| format!("{}=${{U:?{CANARY}}}\n", name.to_uppercase()))),
        text(Format::Yaml, &lines(&|name| format!("{name}: {CANARY}\n"))),
        text(Format::Yaml, &lines(&|name| format!("{name}: [[{CANARY}]]\n"))),
        text(Format::Toml, &lines(&|name| format!("{name} = '{CANARY}'\n"))),
        text(Format::Ini, &lines(&|name| format!("{name} = $U||{CANARY}\n"))),
        text(Format::Ini, &lines(&|name| format!("{name} = $U||{CANARY}||file\n"))),
        text(Format::Json, &format!("{{{}}}", lines(&|name| format!("\"{name}\": \"{CANARY}\",")))),
    ];
    for loader in loaders {
        assert!(
            problems_without_leak::<Failing>(loader.clone()) >= NAMES.len(),
            "{:?}",
            loader.load::<Failing>().err()
        );
    }
    let by_file = NAMES.iter().map(|name| (name.to_uppercase() + "_FILE", &file));
    assert_eq!(problems_without_leak::<Failing>(Loader::new().vars(by_file)), NAMES.len() - 1);
}

#[derive(FromEnv)]
struct Plain {
    number: Option<u8>,
    ports: Vec<u16>,
    standard: Option<Echo>,
    #[env(default = "postgres://u:Zq7xKv9w@h")]
    url: String,
    labels: BTreeMap<String, String>,
    salt: Option<Secret<String>>,
}

#[test]
fn a_value_built_from_a_secret_is_a_secret() {
    let folder = Folder::new();
    folder.write("mounted", CANARY);
    let base = || {
        Loader::new().secrets_dir(folder.path()).vars([
            ("SALT", CANARY),
            ("MY_TOKEN", CANARY),
            ("V", "!vault:x"),
        ])
    };
    for name in ["SALT", "MY_TOKEN", "MOUNTED", "V"] {
        let source =
            format!("STEP=x${name}\nNUMBER=$STEP\nPORTS_0=$STEP\nSTANDARD=$STEP\nURL=$STEP\nURL=shadows");
        let loader = base().translator("vault", |_| Ok::<_, String>(CANARY.into()));
        assert_eq!(problems_without_leak::<Plain>(loader.clone().text(Format::Dotenv, &source)), 3);
        assert_eq!(
            problems_without_leak::<Plain>(loader.text(Format::Ini, &format!("number = ${name}||1"))),
            1
        );
    }
    assert_eq!(
        problems_without_leak::<Plain>(text(
            Format::Yaml,
            &format!("salt: &s {CANARY}\nnumber: *s\nports: [*s]")
        )),
        2
    );
}

#[test]
fn a_password_in_an_unmarked_field_is_masked() {
    for value in [
        format!("postgres://u:{CANARY}@db.example/x"),
        format!("a://u:1,{CANARY}@h"),
        format!("a://u:{}@h", CANARY.repeat(40)),
    ] {
        let loader = Loader::new().vars(["NUMBER", "PORTS", "STANDARD", "URL"].map(|name| (name, &value)));
        assert!(problems_without_leak::<Plain>(loader) >= 3);
    }
    assert_eq!(
        problems_without_leak::<Plain>(text(
            Format::Yaml,
            &format!("labels: {{password: a {CANARY}}}\nunread: {CANARY}")
        )),
        0
    );
}

#[test]
fn a_syntax_error_on_the_line_of_a_secret_quotes_nothing() {
    let tails = [
        "\"C",
        "'C",
        "\"C\" C",
        "\"\\uC\"",
        "\"\\C\"",
        "C C\"",
        "[C",
        "{C",
        "*C",
        "!C C",
        "@C",
        "C: C: C",
        "\"C\nC\" C",
        "1C",
        "x\nC C",
    ];
    let heads = [
        (Format::Dotenv, "SALT="),
        (Format::Yaml, "salt: "),
        (Format::Toml, "salt = "),
        (Format::GitConfig, "salt = "),
        (Format::Ini, "salt "),
        (Format::Json, "{\"salt\": "),
    ];
    for (format, head) in heads {
        let failures = tails.iter().filter(|tail| {
            problems_without_leak::<Plain>(text(format, &(head.to_owned() + &tail.replace('C', CANARY)))) > 0
        });
        assert!(failures.count() >= 5, "{format:?}");
    }
}

#[test]
fn a_type_validator_cannot_repeat_a_secret() {
    #[derive(FromEnv)]
    struct Login {
        #[env(encoding = "base64")]
        salt: Secret<String>,
        url: String,
    }
    #[derive(FromEnv)]
    #[env(validate = Self::check)]
    struct Config {
        #[env(nested)]
        login: Login,
    }
    impl Config {
        fn check(&self) -> Result<(), Violations> {
            let mut violations = Violations::new();
            violations.add("login", echo::<()>(self.login.salt.expose()).unwrap_err());
            violations.add(
                self.login.salt.expose(),
                self.login.url.split([':', '@']).collect::<Vec<_>>().join(" "),
            );
            violations.into_result()
        }
    }
    for (salt, url) in [("WnE3eEt2OXc=", "x"), ("b3RoZXI=", "a://u:Zq7xKv9w@h")] {
        assert_eq!(
            problems_without_leak::<Config>(Loader::new().vars([("LOGIN_SALT", salt), ("LOGIN_URL", url)])),
            2
        );
    }
}

#[test]
#[should_panic(expected = "the canary is in")]
fn the_check_notices_a_value_that_is_not_secret() {
    problems_without_leak::<Plain>(Loader::new().vars([("NUMBER", CANARY)]));
}

#[test]
fn a_validator_cannot_repeat_a_secret_in_its_parsed_form() {
    #[derive(Debug, FromEnv)]
    #[env(validate = Self::check)]
    struct Config {
        url: envcfg::Url,
        tokens: Vec<String>,
        pin: Secret<u32>,
        #[env(encoding = "hex")]
        key: Vec<u8>,
        #[env(default_with = Self::canary)]
        secret: String,
    }
    impl Config {
        fn canary() -> String {
            CANARY.into()
        }

        fn check(&self) -> Result<(), String> {
            Err(format!(
                "{} {:?} {:?} secret: {:?} {:?}",
                self.pin.expose(),
                self.tokens,
                self.key,
                self.secret,
                self.url
            ))
        }
    }
    let error = fail::<Config>(&[
        ("URL", "a://u:ab=cd;ef@h"),
        ("TOKENS", "q1,q2"),
        ("PIN", "0x1E240"),
        ("KEY", "deadbeef"),
    ]);
    says(&error, &["password: Some("]);
    omits(&error, &["%3D", "q1", "123456", "173", CANARY]);
}

#[test]
fn an_encoded_password_is_not_shown() {
    #[derive(FromEnv)]
    struct Config {
        #[env(encoding = "base64")]
        a: String,
        b: String,
    }
    let url = "YTovL3U6cHdAaA==";
    let env = text(Format::Dotenv, &format!("A={url}\nB=!base64:{url}"))
        .vars([("A", url), ("B", "x")])
        .read()
        .unwrap();
    omits(&env.report::<Config>(), &[url]);
}

/// Every form in which a secret is known by its shape. `{}` stands for the canary.
const SHAPES: &[&str] = &[
    "Authorization: Bearer {}",
    "authorization:Token a, {}",
    "Bearer {}",
    "X-Api-Key: {}",
    "Cookie: a=1; session={}",
    "eyJhbGciOiJIUzI1NiJ9.{}.{}",
    "ghp_{}",
    "github_pat_11{}_{}",
    "glpat-{}",
    "xoxb-1-{}",
    "sk_live_{}",
    "sk-{}{}",
    "SG.{}{}.{}",
    "AIza{}{}",
    "123456789:{}{}{}{}",
    "-----BEGIN RSA PRIVATE KEY-----\n{}",
    "https://hooks.slack.com/services/T1/B2/{}",
    "https://discord.com/api/webhooks/1/{}",
    "https://a.webhook.office.com/webhookb2/1@2/IncomingWebhook/{}",
    "https://api.telegram.org/bot1:{}/sendMessage",
    "https://chat.example/hooks/{}{}",
    "https://{}@git.example/x",
    "https://{}@git.example:8443/x",
    "https://{}:x-oauth-basic@git.example",
    "https://{}:@api.example",
    "redis://{}@cache",
    "https://a.example/?accesskey={}",
    "https://a.example/b?sv=1&sig={}%3D&se=2",
    "https://a.example/b?X-Amz-Signature={}",
    "https://a.azurewebsites.net/api/f?code={}",
    "Endpoint=https://a.example;accesskey={}",
    "BlobEndpoint=https://a.example;SharedAccessSignature=sv=1&sig={}",
    "AccountName=a;AccountKey={}==;EndpointSuffix=b",
    "app:7/{}@tcp(db:3306)/main",
    "app:a b://{}@unix(/run/my.sock)/main",
    "app:7/{}@/main",
    "host=db password=a;{} dbname=x",
    "password=a;{}=b dbname=x",
    "host=db password=a\\ {}",
    "host=db password = 'a\\' {}'",
    "Server=db;Password=a b;{};Database=x",
    "jdbc:sqlserver://db;user=a;password={a;}}{}};x=1",
    "jdbc:mysql://(host=db,user=a,password={})/x",
    "jdbc:postgresql://db/x?user=a&password=a&{}",
    "jdbc:oracle:thin:scott/{}@tcps://db:1521/x",
];

#[test]
fn a_secret_of_a_known_shape_is_masked_in_any_variable() {
    let long = format!("proxy:{}{{}}@h", "p".repeat(300));
    for shape in SHAPES.iter().copied().chain([&*long]) {
        let value = shape.replace("{}", CANARY);
        is_clean(&envcfg::redact::value("X", &value));
        let names = ["NUMBER", "PORTS", "STANDARD", "URL", "LABELS"];
        assert!(problems_without_leak::<Plain>(Loader::new().vars(names.map(|name| (name, &value)))) >= 3);
        let item = format!("ports: [1, {value:?}]\nlabels: {{a: {value:?}}}");
        assert_eq!(problems_without_leak::<Plain>(text(Format::Yaml, &item)), 1);
        if let (true, Ok(url)) = (value.contains("://"), envcfg::Url::parse(&value)) {
            is_clean(&format!("{:?}", envcfg::SecretUrl::from(url)));
        }
    }
    // Padded, bare, in either alphabet, and cut short.
    for login in ["dXNlcjpwdw==", "dXNlcjpwdw", "dXNlcjo/Pz8+", "dXNlcjo_Pz8-", "dXNlcjpwd3"] {
        assert_eq!(envcfg::redact::passwords(&format!("Basic {login}")), "Basic [redacted]");
    }
}

#[test]
fn ordinary_text_is_not_masked() {
    for plain in [
        "postgres://app@db:5432/main",
        "ssh://git@git.example/x",
        "https://a.example/webhooks/github",
        "https://a.example/?code=de",
        "expected a bearer token",
        "basic plan",
        "sk-learn-compatible-estimators",
        "asia-southeast1",
        "Server=db;Database=x",
    ] {
        assert_eq!(envcfg::redact::passwords(plain), plain);
    }
}
