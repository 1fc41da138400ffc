//! The attributes, sources and outputs that 0.1.1 added.

#![allow(dead_code, reason = "the fields are printed")]

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use envcfg::{Format, FromEnv, HostPort, Loader, Secret, ToEnv, audit, cli};
use serde::{Deserialize, Serialize};

use crate::AnyError;

const WORKERS: u8 = 4;

/// A shop.
#[derive(Debug, FromEnv, ToEnv)]
#[env(prefix = "SHOP_", nesting = "__", ignore_case, allow_file)]
struct Shop {
    /// Where to listen.
    #[env(fallback = "LISTEN", example = "localhost:80")]
    listen: HostPort,
    #[env(default = WORKERS, min = 1, max = WORKERS * 4)]
    workers: u8,
    #[env(default = Duration::from_secs(90))]
    timeout: Duration,
    grpc_port: Option<u16>,
    #[env(default = ["a", "b c"])]
    zones: Vec<String>,
    #[env(default = "data")]
    data_dir: PathBuf,
    #[env(default_with = |data_dir: &Path| data_dir.join("icons"))]
    icons: PathBuf,
    limits: BTreeMap<String, u8>,
    dbpass: Option<String>,
    token: Option<Secret<String>>,
    vault_key: Option<String>,
    #[env(nested)]
    kafka: BTreeMap<String, String>,
    #[env(serde, secret = false)]
    retry: Option<Retry>,
    #[env(nested, default = Pool { size: 20, lazy: false })]
    pool: Pool,
    #[env(nested)]
    peers: Arc<Vec<Pool>>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Retry {
    attempts: u8,
}

#[derive(Debug, Default, FromEnv, ToEnv)]
#[env(default, allow_empty)]
struct Pool {
    size: u32,
    lazy: bool,
}

fn loader() -> Loader {
    Loader::new()
        .sections("shop.toml", ["default", "release"])
        .optional_dir("absent")
        .text(Format::Yaml, "{grpc_port: null, limits: {json: 5}}")
        .text(Format::GitConfig, "[pool]\n\tlazy")
        .lookup("keyring", |name| (name == "SHOP_VAULT_KEY").then(|| "k".to_owned()))
        .secret_vars([("SHOP_TOKEN", "t")])
        .vars([("SHOP_PEERS", r#"[{"size": 1}]"#), ("shop_kafka__acks", "all"), ("SHOP_WORKES", "2")])
        .references(true)
        .on_warning(|warning| assert!(warning.is_note()))
}

pub fn run(arguments: &[&str]) -> Result<ExitCode, AnyError> {
    match arguments {
        ["env", command @ ..] => return Ok(cli::run::<Shop>(&loader(), command)),
        ["values"] => println!("{:#?}", loader().load_or_exit::<Shop>()),
        ["to_env"] => {
            let variables = loader().load::<Shop>()?.to_env()?;
            print!("{}{}{:?}", variables.to_dotenv(), variables.to_yaml(), variables.omitted());
        }
        ["audit"] => drop(loader().audit(audit::json_lines(std::io::stdout())).load::<Shop>()?),
        ["data"] => {
            for variable in Shop::schema().variables() {
                println!("{} {:?} {:?} {:?}", variable.name, variable.kind, variable.shape, variable.default);
            }
            for row in loader().read()?.report::<Shop>().variables() {
                println!("{} {:?} {:?} {}", row.name, row.status, row.origin, row.shadowed.len());
            }
            for flag in Shop::schema().to_flags() {
                println!("{:?} {:?}", flag.get_long(), flag.get_help().map(ToString::to_string));
            }
        }
        _ => return Err("unknown arguments".into()),
    }
    Ok(ExitCode::SUCCESS)
}
