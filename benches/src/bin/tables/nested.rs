//! A struct with two nested groups, each with a secret.

use std::env::{var, var_os};

use envcfg::{FromEnv, Secret};
use envconfig::Envconfig;

use crate::allocator;
use crate::timing::{contender, race};

pub const SET: [&str; 10] = [
    "APP_NAME=orders",
    "APP_PORT=8080",
    "APP_PRIMARY_HOST=db1.internal.example",
    "APP_PRIMARY_PORT=5432",
    "APP_PRIMARY_POOL=20",
    "APP_PRIMARY_PASSWORD=correct horse battery",
    "APP_REPLICA_HOST=db2.internal.example",
    "APP_REPLICA_PORT=5433",
    "APP_REPLICA_POOL=10",
    "APP_REPLICA_PASSWORD=staple battery horse",
];

#[derive(FromEnv)]
#[env(prefix = "APP_")]
struct Ours {
    name: String,
    port: u16,
    #[env(nested)]
    primary: OurDb,
    #[env(nested)]
    replica: OurDb,
}

#[derive(FromEnv)]
struct OurDb {
    host: String,
    port: u16,
    pool: u8,
    password: Secret<String>,
}

/// Its names are all constants, so it shows what joining them costs.
#[derive(FromEnv)]
#[env(prefix = "APP_")]
struct Flat {
    name: String,
    port: u16,
    primary: Option<u8>,
    primary_host: String,
    primary_port: u16,
    primary_pool: u8,
    primary_password: Secret<String>,
    replica: Option<u8>,
    replica_host: String,
    replica_port: u16,
    replica_pool: u8,
    replica_password: Secret<String>,
}

#[derive(Envconfig)]
struct Theirs {
    #[envconfig(from = "APP_NAME")]
    name: String,
    #[envconfig(from = "APP_PORT")]
    port: u16,
    #[envconfig(nested)]
    primary: Primary,
    #[envconfig(nested)]
    replica: Replica,
}

// envconfig has no prefixes, so each group is a type of its own.
#[derive(Envconfig)]
struct Primary {
    #[envconfig(from = "APP_PRIMARY_HOST")]
    host: String,
    #[envconfig(from = "APP_PRIMARY_PORT")]
    port: u16,
    #[envconfig(from = "APP_PRIMARY_POOL")]
    pool: u8,
    #[envconfig(from = "APP_PRIMARY_PASSWORD")]
    password: String,
}

#[derive(Envconfig)]
struct Replica {
    #[envconfig(from = "APP_REPLICA_HOST")]
    host: String,
    #[envconfig(from = "APP_REPLICA_PORT")]
    port: u16,
    #[envconfig(from = "APP_REPLICA_POOL")]
    pool: u8,
    #[envconfig(from = "APP_REPLICA_PASSWORD")]
    password: String,
}

/// A database's values in a form that all loaders can give without allocating.
type Db = (String, u16, u8, bool);

fn is_password(text: &str) -> bool {
    text.contains("battery")
}

/// How much hand-written code looks for. Each adds to the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Care {
    Plain,
    /// As a program does that takes Docker's secrets.
    Files,
    /// What envcfg promises: JSON at a group's own name is not ignored, and a secret is wiped.
    Everything,
}

#[inline(always)]
fn by_hand(care: Care) -> Result<(String, u16, Db, Db), Box<dyn std::error::Error>> {
    macro_rules! db {
        ($prefix:literal) => {{
            if care == Care::Everything && var_os($prefix).is_some() {
                return Err("a group is set as a whole".into());
            }
            let (host, port, pool) = (
                var(concat!($prefix, "_HOST"))?,
                var(concat!($prefix, "_PORT"))?,
                var(concat!($prefix, "_POOL"))?,
            );
            let password = match (care >= Care::Files).then(|| var_os(concat!($prefix, "_PASSWORD_FILE"))) {
                Some(Some(path)) => std::fs::read_to_string(path)?,
                _ => var(concat!($prefix, "_PASSWORD"))?,
            };
            let has_password = match care {
                Care::Everything => is_password(Secret::new(password).expose()),
                _ => is_password(&password),
            };
            (host, port.parse()?, pool.parse()?, has_password)
        }};
    }
    Ok((var("APP_NAME")?, var("APP_PORT")?.parse()?, db!("APP_PRIMARY"), db!("APP_REPLICA")))
}

pub fn rows() {
    let contenders = [
        contender(|| by_hand(Care::Plain).unwrap()),
        contender(|| by_hand(Care::Files).unwrap()),
        contender(|| by_hand(Care::Everything).unwrap()),
        contender(|| {
            let Ours { name, port, primary, replica } = Ours::from_env().unwrap();
            let db = |db: OurDb| (db.host, db.port, db.pool, is_password(db.password.expose()));
            (name, port, db(primary), db(replica))
        }),
        contender(|| {
            let flat = Flat::from_env().unwrap();
            let has_password =
                [&flat.primary_password, &flat.replica_password].map(|it| is_password(it.expose()));
            assert!(flat.primary.or(flat.replica).is_none());
            (
                flat.name,
                flat.port,
                (flat.primary_host, flat.primary_port, flat.primary_pool, has_password[0]),
                (flat.replica_host, flat.replica_port, flat.replica_pool, has_password[1]),
            )
        }),
        contender(|| {
            let Theirs { name, port, primary: a, replica: b } = Theirs::init_from_env().unwrap();
            (
                name,
                port,
                (a.host, a.port, a.pool, is_password(&a.password)),
                (b.host, b.port, b.pool, is_password(&b.password)),
            )
        }),
    ];
    let names = [
        "by hand",
        "by hand, with `_FILE`",
        "by hand, with groups' names and wiping too",
        "envcfg",
        "envcfg, flat, with the same look-ups",
        "envconfig",
    ];
    let timings = race(&contenders);
    for ((name, contender), timing) in names.iter().zip(&contenders).zip(&timings) {
        let allocations = allocator::usage(|| contender.run()).allocations;
        println!(
            "| {name} | {:.2}x | {:.2}x | {allocations} |",
            timing.ratio,
            timing.ratio / timings[1].ratio
        );
    }
}
