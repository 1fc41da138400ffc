//! Secret stores and command-line flags as sources.

use std::sync::{Arc, Mutex};

use envcfg::{Format, FromEnv, Loader, OriginKind, Secret};

use crate::support::*;

#[derive(Debug, FromEnv)]
#[env(prefix = "APP_")]
struct Config {
    /// Port to listen on.
    #[env(default = 80)]
    port: i16,
    #[env(default)]
    debug: bool,
    #[env(separator = ";")]
    hosts: Vec<String>,
    version: Option<String>,
    #[env(alias = "OLD_TOKEN")]
    token: Option<Secret<String>>,
    #[env(nested)]
    db: Option<Db>,
    #[env(nested)]
    peers: Vec<Db>,
}

#[derive(Debug, FromEnv)]
struct Db {
    max_size: u8,
}

#[test]
fn secret_vars_are_secret_whatever_their_names() {
    let error = Loader::new().secret_vars([("APP_PORT", "hunter2")]).load::<Config>().unwrap_err();
    says(&error, &["APP_PORT=[redacted] (secret vars)"]);
}

#[test]
fn a_lookup_is_asked_once_for_each_name_that_it_could_decide() {
    let asked = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&asked);
    let store = move |name: &str| {
        log.lock().unwrap().push(name.to_owned());
        ["APP_OLD_TOKEN", "APP_PEERS_0_MAX_SIZE", "APP_DEBUG"].contains(&name).then(|| "1".to_owned())
    };
    let env =
        text(Format::Dotenv, "APP_DEBUG=no").lookup("vault", store).vars([("APP_PORT", "2")]).read().unwrap();
    let (config, report) = env.load_with_report::<Config>();
    let config = config.unwrap();
    assert_eq!((config.port, config.debug, config.token, config.peers.len()), (2, true, Some("1".into()), 1));
    says(&report, &["vault", "[redacted]"]);
    let expected = "DEBUG HOSTS VERSION TOKEN OLD_TOKEN DB_MAX_SIZE PEERS_0_MAX_SIZE PEERS_1_MAX_SIZE";
    assert_eq!(asked.lock().unwrap().join(" ").replace("APP_", ""), expected);
    let failing =
        Loader::new().lookup("vault", |name| if name == "APP_PORT" { Err("sealed") } else { Ok(None) });
    says(&failing.load::<Config>().unwrap_err(), &["1 problem", "APP_PORT (vault)", "sealed"]);
}

fn command() -> clap::Command {
    clap::Command::new("app")
        .version("1")
        .arg(clap::arg!(--"dry-run"))
        .arg(clap::arg!([FILE]))
        .args(Config::schema().to_flags())
}

#[test]
fn flags_are_a_layer_beside_the_programs_own_arguments() {
    let folder = Folder::new();
    let token = folder.write("token", "t\n");
    let line = "app --dry-run --port 1 --port -2 --debug x --hosts a;b --hosts c --db-max-size 5 --app-version v --token-file";
    let matches = command().get_matches_from(line.split(' ').chain(token.to_str()));
    let env = Loader::new()
        .vars([("APP_PORT", "9"), ("APP_TOKEN", "lower")])
        .flags(&matches)
        .strict()
        .read()
        .unwrap();
    let config: Config = env.load().unwrap();
    assert_eq!(
        (config.port, config.debug, config.hosts.len(), config.token),
        (-2, true, 3, Some("t".into()))
    );
    assert_eq!((config.db.unwrap().max_size, config.version.as_deref()), (5, Some("v")));
    assert_eq!(
        (env.origin("APP_PORT").unwrap().kind(), matches.get_flag("dry-run")),
        (OriginKind::Flag, true)
    );
    let matches = command().get_matches_from(["app", "--db-max-size", "x", "--debug=no"]);
    says(
        &Loader::new().flags(&matches).load::<Config>().unwrap_err(),
        &["1 problem", "APP_DB_MAX_SIZE=\"x\" (--db-max-size)"],
    );
}

#[test]
fn help_names_the_variable_and_a_secret_has_only_a_file_flag() {
    command().debug_assert();
    says(
        &command().render_help(),
        &[
            "Port to listen on. [env: APP_PORT] [default: 80]",
            "--token-file <PATH>",
            "The path of a file that holds text.",
        ],
    );
    assert!(command().try_get_matches_from(["app", "--token", "t"]).is_err());
}
