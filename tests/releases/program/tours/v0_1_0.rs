//! Every attribute, type and command that 0.1.0 had.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::ffi::OsString;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::num::NonZero;
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::sync::Arc;
use std::time::Duration;

use envcfg::declare::{Key, Values, Var, Vars};
use envcfg::{
    ByteSize, CertificateChain, Domain, Email, Env, EnvValue, Error, Format, FromEnv, Host, Limits, Loader,
    LockedSecret, Node, Origin, OriginKind, Port, PrivateKey, Problem, ProblemKind, Report, Schema, Secret,
    SecretUrl, Source, SyntaxError, ToEnv, Url, Value, Variables, Violations, audit, cli, redact,
};

use crate::AnyError;

/// Every attribute.
#[derive(Debug, FromEnv)]
#[env(prefix = "APP_", mode_var = "APP_MODE", validate = Self::check, deny_unknown, crate = ::envcfg)]
#[allow(dead_code, reason = "the fields are printed")]
struct Config {
    /// Port to listen on.
    ///
    /// A second paragraph, with `code` and a | bar.
    #[env(default = 8080, min = 1, max = 9999, alias = "HTTP_PORT")]
    port: u16,
    #[env(name = "RELEASE", example = "1.10")]
    version: String,
    #[env(no_prefix)]
    rust_log: Option<String>,
    #[env(deprecated = "use APP_PORT")]
    listen: Option<u16>,
    #[env(deprecated)]
    legacy: Option<bool>,
    #[env(default = "info", dev_default = "debug")]
    level: Level,
    #[env(default = ["a", "b c"], min_len = 1, max_len = 4)]
    zones: Vec<String>,
    #[env(default)]
    verbose: bool,
    #[env(default_with = four)]
    workers: Workers,
    #[env(required, separator = ";")]
    hosts: Vec<String>,
    labels: BTreeMap<String, String>,
    #[env(required_if = verbose)]
    log_path: Option<PathBuf>,
    #[env(allow_empty, default = "hello world")]
    banner: String,
    #[env(skip)]
    cache: Vec<u8>,
    #[env(secret, trim)]
    pin: Option<String>,
    #[env(secret = false, default = 100)]
    max_tokens: u32,
    #[env(file, relative)]
    motd: Option<String>,
    #[env(unit = "ms", default = 1500, min = "1ms", max = "1m")]
    timeout: Duration,
    #[env(radix = 8, default = "644")]
    mask: u32,
    #[env(format = "%d.%m.%Y")]
    launch: Option<jiff::civil::Date>,
    #[env(encoding = "base64")]
    seal: Option<Vec<u8>>,
    #[env(encoding = "hex")]
    id: Option<[u8; 2]>,
    #[env(json, secret = false)]
    retry: Option<Retry>,
    #[env(parse_with = percent, default = "10%")]
    sample: u8,
    #[env(one_of = ["eu", "us"], default = "eu", validate = is_lower_case)]
    region: String,
    #[env(nested, prefix = "DB_")]
    database: Database,
    #[env(nested)]
    tls: Option<Tls>,
    #[env(nested, min_len = 1, max_len = 3)]
    upstreams: Vec<Upstream>,
    #[env(nested)]
    tenants: BTreeMap<String, Quota<u32>>,
    #[env(flatten)]
    storage: Box<Storage>,
}

impl Config {
    fn check(&self) -> Result<(), Violations> {
        let mut violations = Violations::new();
        if self.listen == Some(self.port) {
            violations.add("listen", "must differ from the port");
        }
        violations.into_result()
    }
}

fn four() -> Workers {
    Workers(4)
}

fn percent(text: &str) -> Result<u8, std::num::ParseIntError> {
    text.trim_end_matches('%').parse()
}

fn is_lower_case(text: &str) -> Result<(), &'static str> {
    if text.contains(char::is_uppercase) { Err("it has capitals") } else { Ok(()) }
}

#[derive(Debug, PartialEq, EnvValue)]
enum Level {
    Debug,
    #[env(alias = "normal")]
    Info,
    #[env(name = "warning")]
    Warn,
}

#[derive(Debug, EnvValue)]
#[env(validate = Self::check, crate = ::envcfg)]
struct Workers(u8);

impl Workers {
    fn check(&self) -> Result<(), String> {
        if self.0 == 0 { Err("there must be one".to_owned()) } else { Ok(()) }
    }
}

#[derive(Debug, serde::Deserialize)]
#[allow(dead_code, reason = "the fields are printed")]
struct Retry {
    attempts: u8,
    jitter: bool,
    key: Option<Secret<String>>,
}

/// The main database.
#[derive(Debug, FromEnv)]
#[allow(dead_code, reason = "the fields are printed")]
struct Database {
    host: String,
    #[env(default = 10)]
    max_size: u32,
    password: Secret<String>,
}

#[derive(Debug, FromEnv)]
#[allow(dead_code, reason = "the fields are printed")]
struct Tls {
    cert: PathBuf,
    #[env(default = true)]
    verify: bool,
}

#[derive(Debug, FromEnv, ToEnv)]
struct Upstream {
    url: String,
    #[env(default = 1)]
    weight: u8,
}

#[derive(Debug, FromEnv)]
#[allow(dead_code, reason = "the fields are printed")]
struct Quota<T> {
    quota: T,
}

/// Where uploads go.
#[derive(Debug, FromEnv)]
#[env(prefix = "STORAGE_", tag = "KIND")]
#[allow(dead_code, reason = "the fields are printed")]
enum Storage {
    #[env(default)]
    Memory,
    #[env(name = "s3", alias = "minio")]
    Bucket {
        bucket: String,
    },
    Remote(Upstream),
}

/// Every type.
#[derive(FromEnv, ToEnv)]
#[env(prefix = "T_")]
struct Types {
    string: String,
    boxed: Box<str>,
    shared: Arc<str>,
    cow: Cow<'static, str>,
    path: PathBuf,
    os: OsString,
    letter: char,
    switch: bool,
    i8: i8,
    i16: i16,
    i32: i32,
    i64: i64,
    i128: i128,
    isize: isize,
    u8: u8,
    u16: u16,
    u32: u32,
    u64: u64,
    u128: u128,
    usize: usize,
    nonzero: NonZero<u16>,
    f32: f32,
    f64: f64,
    duration: Duration,
    port: Port,
    size: ByteSize,
    ip: IpAddr,
    ip4: Ipv4Addr,
    ip6: Ipv6Addr,
    socket: SocketAddr,
    socket4: SocketAddrV4,
    socket6: SocketAddrV6,
    bytes: Vec<u8>,
    array: [u16; 2],
    deque: VecDeque<i8>,
    set: BTreeSet<String>,
    hash_set: HashSet<u8>,
    hash_map: HashMap<String, bool>,
    matrix: Vec<Vec<u16>>,
    hidden: Secret<String>,
    #[env(schemes = ["https"])]
    url: Url,
    login_url: SecretUrl,
    host: Host,
    domain: Domain,
    email: Email,
    timestamp: jiff::Timestamp,
    zoned: jiff::ZonedDateTime,
    date: jiff::civil::Date,
    date_time: jiff::civil::DateTime,
    time: jiff::civil::Time,
    offset: jiff::SignedDuration,
    zone: jiff::tz::TimeZone,
    chain: CertificateChain,
    signer: PrivateKey,
    secrecy_text: secrecy::SecretString,
    secrecy_bytes: secrecy::SecretSlice<u8>,
    secrecy_box: secrecy::SecretBox<u32>,
    locked_text: LockedSecret<str>,
    locked_bytes: LockedSecret<[u8]>,
    derived: Ticket,
    by_hand: Ratio,
    from_str: Colour,
    #[env(nested)]
    peers: HashMap<String, Upstream>,
}

#[derive(EnvValue)]
#[env(secret)]
struct Ticket(String);

struct Ratio(u8);

impl EnvValue for Ratio {
    const EXPECTED: Option<&str> = Some("a ratio such as 1:3");
    const SECRET: bool = false;

    fn parse(text: &str) -> Result<Self, AnyError> {
        Ok(Self(text.strip_prefix("1:").ok_or("it must start with 1:")?.parse()?))
    }
}

impl std::fmt::Display for Ratio {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "1:{}", self.0)
    }
}

struct Colour(String);

impl std::str::FromStr for Colour {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        text.starts_with('#').then(|| Self(text.to_owned())).ok_or(())
    }
}

impl std::fmt::Display for Colour {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

#[derive(FromEnv)]
struct Small {
    #[env(default = 1)]
    frozen_workers: u8,
}

fn layers() -> Loader {
    Loader::new().file("app.yaml").file("override.yaml").file("types.env").secrets_dir("secrets").env()
}

pub fn run(arguments: &[&str]) -> Result<ExitCode, AnyError> {
    cli::exit_if_env_command::<(Config, Types)>(&layers());
    match *arguments {
        ["values", path] => print_values(&Loader::new().file(path).strict().load()?),
        ["layers"] => print_values(&layers().load()?),
        ["types", syntax] => print_types(syntax)?,
        ["broken"] => return Ok(cli::run::<Config>(&Loader::new().file("broken.env"), ["show", "--json"])),
        ["audit"] => print_audit_log()?,
        ["api"] => {
            use_loaders()?;
            use_env()?;
            use_schemas()?;
            use_values()?;
            use_globals()?;
        }
        ["watch"] => use_watch()?,
        _ => return Err("unknown arguments".into()),
    }
    Ok(ExitCode::SUCCESS)
}

fn print_values(config: &Config) {
    println!("{config:#?}\npassword: {}", config.database.password.expose());
}

fn print_types(syntax: &str) -> Result<(), Error> {
    let types: Types = Loader::new().file("types.env").load()?;
    let (public, all): (Variables, Variables) = (types.to_env()?, types.to_env_with_secrets()?);
    assert_eq!(public.iter().count() + public.omitted().len(), (&all).into_iter().count());
    Types::from_vars(&all)?;
    match syntax {
        "dotenv" => print!("{}", all.to_dotenv()),
        "yaml" => print!("{}", public.to_yaml()),
        _ => print!("{}", public.to_json()),
    }
    Ok(())
}

fn print_audit_log() -> Result<(), Error> {
    let loader = Loader::new().file("app.env").optional_file("absent.env").secrets_dir("secrets");
    let mut env = loader.vars([("APP_LISTEN", "1")]).audit(audit::json_lines(std::io::stdout())).read()?;
    env.load::<Config>()?;
    env.set("APP_PORT", "x");
    env.get::<u16>("APP_PORT").unwrap_err();
    env.remove("APP_PORT");
    env.prefixed("APP_DB_").apply_to(&mut Command::new("child"))
}

struct Flags;

impl Source for Flags {
    fn name(&self) -> &str {
        "flags"
    }

    fn read(&self) -> Result<Vec<(String, String)>, AnyError> {
        Ok(vec![("CUSTOM".to_owned(), "!shout:on".to_owned())])
    }

    fn is_secret(&self) -> bool {
        false
    }
}

fn parse_words(text: &str) -> Result<Node<'_>, SyntaxError> {
    let (key, words) = text.split_once(' ').ok_or(SyntaxError::new(1, "expected a key"))?;
    let words = Node::list(words.split(' ').map(|word| Node::text(word, 1)), 1);
    Ok(Node::table([(key, words), ("nothing", Node::null(1))], 1))
}

fn use_loaders() -> Result<(), Error> {
    let limits =
        Limits::default().file_size(9999).value_size(999).variables(999).depth(9).expanded_size(99_999);
    let (hook, mut events): (_, audit::Events) = audit::channel(99);
    let env = Loader::default()
        .text(Format::Dotenv, "DENIED=1\nPATH=bin")
        .text(Format::Json, r#"{"json": 1}"#)
        .text(Format::Yaml, "yaml: !base64:Mg==")
        .text(Format::Toml, "toml = 3")
        .text(Format::Ini, "ini = $UNSET||4")
        .text(Format::Custom(parse_words), "words a b")
        .file_as("settings", Format::Yaml)
        .optional_file_as("absent", Format::Toml)
        .optional_secrets_dir("absent")
        .vars([("CARRIER", "Y2FycmllZDogNQ==")])
        .encoded_var("CARRIER", Format::Yaml)
        .source(Arc::new(Flags))
        .translator("shout", |text| Ok::<_, String>(text.to_uppercase()))
        .limits(limits)
        .confine(["."])
        .search_parents()
        .allow_in_files(["*"])
        .deny_in_files(["DENIED"])
        .allow_export(["PATH"])
        .audit(hook)
        .audit(audit::log)
        .audit(audit::tracing)
        .audit(|_: &audit::Event| std::io::Result::Ok(()))
        .read()?;
    for name in env.keys() {
        println!("{name}={} ({})", env.get::<String>(name)?, env.origin(name).unwrap());
    }
    env.apply_to(&mut Command::new("child"))?;
    println!("{:?}", env.warnings().iter().map(Problem::kind).collect::<Vec<_>>());
    let event = events.recv().unwrap();
    assert!(event.time() > std::time::UNIX_EPOCH && events.dropped() == 0 && events.drain().count() > 0);
    assert_eq!((event.kind(), event.outcome()), (audit::EventKind::Source, audit::Outcome::Ok));
    assert_eq!((event.name(), event.referent(), event.problem()), (None, None, None));
    assert!(event.origin().is_some() && !event.is_secret() && !event.is_default());
    println!("{event}");
    assert_eq!(Loader::production().load::<Small>()?.frozen_workers, 1);
    let config: Config = Loader::new().file("app.env").vars([("APP_MODE", "dev")]).load()?;
    assert_eq!(config.level, Level::Debug);
    Ok(())
}

fn read<T: Value>(env: &Env, name: &str) -> Result<T, Error> {
    env.get(name)
}

fn use_env() -> Result<(), Error> {
    let env = Loader::new().file("app.toml").vars([("DB_HOST", "above")]).read()?;
    println!("{:?}", env.keys().collect::<Vec<_>>());
    println!("{:?}", (read::<u32>(&env, "db.max-size")?, env.get_opt::<u8>("NO")?, env.get_or("NO", 7_u8)?));
    println!("{:?}", env.prefixed("DB_").get_with("HOST", str::parse::<String>)?);
    let shadowed: Vec<Origin> = env.shadowed("DB_HOST");
    assert_eq!(shadowed[0].kind(), OriginKind::File);
    println!("{:?} {:?}", shadowed[0].path(), shadowed[0].line());

    let broken = Loader::new().file("broken.env").read()?;
    let (result, report): (Result<Config, Error>, Report) = broken.load_with_report();
    let error = result.unwrap_err();
    assert_eq!(error.problems(), broken.report::<Config>().problems());
    assert!(!report.warnings().is_empty() && !report.unknown().is_empty() && !report.to_json().is_empty());
    for problem in error.problems() {
        assert!(problem.to_string().contains(problem.message()) && problem.hints().len() < 9);
        println!("{:?} {:?} {:?}", problem.name(), problem.kind(), problem.origin().map(Origin::to_string));
    }
    let first: Box<dyn std::error::Error> = Box::new(Error::from(error.problems()[0].clone()));
    assert!(first.source().is_none() && error.problems()[0].kind() != ProblemKind::Schema);
    Ok(())
}

fn use_schemas() -> Result<(), Error> {
    let mut vars = Vars::new("Plugin");
    let depth = Var::new("DEPTH").description("How deep.").default(3).example(2).min(1).max(9).secret(false);
    let depth: Key<u8> = vars.add(depth);
    let bits = vars.add(Var::with_parser("BITS", |text| u8::from_str_radix(text, 2)));
    let values: Values = vars.load(&Loader::new().vars([("BITS", "101")]).read()?)?;
    println!("{} {}", values[depth], values[bits]);

    let merged: Schema = Small::schema().merge(vars.schema());
    merged.check()?;
    println!("{}{}{}", merged.to_help(), merged.to_markdown(), merged.to_dotenv());
    assert!(merged.to_json().starts_with('{') && merged.to_json_schema().starts_with('{'));
    println!("{:?}", merged.update_dotenv("new.env")?);
    merged.assert_in_sync("new.env");
    <(Config, Types)>::schema().check()
}

fn use_values() -> Result<(), AnyError> {
    let types: Types = Loader::new().file("types.env").load()?;
    let Types { host, domain, email, chain, signer, login_url, locked_text, .. } = &types;
    println!("{:?} {:?} {}", host.ip(), host.name(), host.is_loopback());
    println!("{} {:?} {}", domain.as_str(), domain.subdomain(), domain.to_unicode());
    println!("{} {}", domain.registrable(), domain.suffix());
    println!("{} {} {}", email.as_str(), email.local_part(), email.domain());
    println!("{} {}", chain.certificates().len(), signer.expose().secret_der().len());
    println!("{}", SecretUrl::from(login_url.expose().clone()).expose());
    assert_eq!(locked_text.is_locked(), locked_text.ensure_locked().is_ok());
    assert!(LockedSecret::new_strict("x").ok().is_none_or(|secret| secret.is_locked()));
    assert_eq!(LockedSecret::new("locked")?.expose(), locked_text.expose());
    assert_eq!((Port::new(80), u16::from(Port::try_from(80)?)), (Some("80".parse()?), 80));
    assert_eq!((ByteSize::new(1000), u64::from(ByteSize::from(1))), ("1kB".parse()?, 1));
    println!("{} {} {:?}", types.port.get(), types.size.get(), Level::parse("WARNING")?);
    assert_eq!(Secret::new("a".to_owned()), Secret::from("a"));
    assert!(redact::is_sensitive("DB_PASSWORD") && !redact::is_sensitive("DB_HOST"));
    println!("{} {}", redact::value("API_KEY", "x"), redact::passwords("postgres://app:pw@db/main"));
    println!("{}", redact::one_line("a\nb"));
    Ok(())
}

fn use_globals() -> Result<(), Error> {
    assert_eq!((Small::from_env()?.frozen_workers, Small::from_env_or_exit().frozen_workers), (1, 1));
    std::fs::write(".env", "FROZEN_WORKERS=2").unwrap();
    envcfg::dotenv()?;
    assert_eq!((Small::from_env()?.frozen_workers, envcfg::get::<u8>("FROZEN_WORKERS")?), (2, 2));
    assert_eq!((envcfg::get_opt::<u8>("FROZEN_NO")?, envcfg::get_or("FROZEN_NO", 3_u8)?), (None, 3));
    let env = Loader::standard().read()?;
    // SAFETY: this program has no other thread.
    unsafe { env.export() }?;
    println!("{:?} {:?}", std::env::var("FROZEN_WORKERS"), env.install().unwrap_err().problems()[0].kind());
    Ok(())
}

fn use_watch() -> Result<(), AnyError> {
    use envcfg::{Live, Notice, Subscription};

    std::fs::write("live.env", "FROZEN_WORKERS=2")?;
    let live: Live<Small> = Loader::new().file("live.env").poll_every(Duration::from_secs(3600)).watch()?;
    let (all, mut some): (Subscription, _) = (live.subscribe(), live.subscribe_to(["FROZEN_*"]));
    std::fs::write("live.env", "FROZEN_WORKERS=3")?;
    live.clone().reload()?;
    assert!(live.warnings().is_empty() && live.last_error().is_none());
    drop(some.recv_async());
    assert_eq!(all.recv(), Some(some.recv_timeout(Duration::from_secs(60))?));
    live.close();
    match all.recv() {
        Some(Notice::Applied(names)) => println!("{}", names.join(" ")),
        Some(Notice::Warned(warnings)) => println!("{}", warnings[0].message()),
        Some(Notice::Rejected(error)) => println!("{}", error.problems().len()),
        Some(Notice::Missed(count)) => println!("{}", count + 1_u64),
        _ => println!("closed with {} workers", live.current().frozen_workers),
    }
    Ok(())
}
