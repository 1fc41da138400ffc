//! `Schema::diff`, held to real loads: if an input loads with one struct and fails with another, the change is breaking.

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::time::Duration;

use envcfg::{ByteSize, EnvValue, FromEnv, HostPort, Port, Schema, Url};

use crate::support::*;

struct Release {
    source: &'static str,
    schema: Schema,
    loads: fn(Pairs<'_>) -> bool,
}

macro_rules! releases {
    ($($(#[$root:meta])? { $($fields:tt)* })+) => {vec![$({
        #[derive(FromEnv)]
        $(#[$root])?
        struct Config { $($fields)* }
        let loads = |pairs: Pairs<'_>| vars(pairs).load::<Config>().is_ok();
        Release { source: stringify!($($root)? $($fields)*), schema: Config::schema(), loads }
    }),+]};
}

#[derive(EnvValue)]
enum Plain {
    A,
    B,
}

#[derive(EnvValue)]
enum Aliased {
    A,
    #[env(alias = "c")]
    B,
}

#[derive(FromEnv)]
struct Server {
    url: String,
    port: Option<u8>,
}

#[derive(FromEnv)]
#[env(tag = "KIND")]
enum InMemory {
    #[env(default)]
    Memory,
    Remote {
        url: String,
    },
}

#[derive(FromEnv)]
#[env(tag = "KIND")]
enum Remote {
    Memory,
    #[env(default)]
    Remote {
        url: String,
    },
}

fn releases() -> Vec<Release> {
    releases! {
        { x: String } { x: Option<String> } { x: char } { x: std::path::PathBuf } { x: bool }
        { #[env(allow_empty)] x: String } { #[env(min_len = 2)] x: Option<String> } { #[env(allow_empty, min_len = 2)] x: Option<String> }
        { #[env(trim, max_len = 1)] x: String } { #[env(max_len = 1)] x: String } { #[env(one_of = ["a", "b"])] x: String }
        { x: Plain } { x: Aliased } { x: u8 } { x: i8 } { x: u32 } { x: Port } { x: std::num::NonZeroI8 } { x: f32 } { x: f64 }
        { #[env(default = 1)] x: u8 } { #[env(dev_default = 1)] x: u8 } { #[env(alias = "Y")] x: u8 } { #[env(fallback = "Y")] x: u8 }
        #[env(mode_var = "Y")] { #[env(dev_default = 1)] x: u8 } #[env(ignore_case)] { x: u8 }
        { x: Duration } { #[env(unit = "s")] x: Duration } { #[env(unit = "s", max = "1m")] x: Duration } { x: ByteSize }
        { x: IpAddr } { x: Ipv4Addr } { x: SocketAddr } { x: HostPort } { x: Url } { #[env(schemes = ["https"])] x: Url }
        { x: Vec<String> } { x: Vec<u16> } { #[env(required)] x: Vec<u16> } { #[env(max_len = 1)] x: Vec<u16> } { x: [u16; 2] }
        { x: BTreeMap<String, u8> }
        { #[env(nested)] x: Server } { #[env(nested)] x: Option<Server> } { #[env(nested, enabled_by = "ON")] x: Option<Server> }
        { #[env(nested)] x: Vec<Server> } { #[env(nested, max_len = 1)] x: Vec<Server> } { #[env(nested, min_len = 2)] x: Vec<Server> }
        { #[env(nested)] x: InMemory } { #[env(nested)] x: Remote }
        #[env(prefix = "X_")] { url: Option<String> } #[env(prefix = "X_", deny_unknown)] { url: Option<String> }
        { #[env(default = false)] y: bool, #[env(required_if = y)] x: Option<u8> }
        { #[env(default = true)] y: bool, #[env(required_if = y)] x: Option<u8> }
    }
}

fn inputs() -> Vec<Vec<(&'static str, &'static str)>> {
    let values = "|a|B|c| a|ab|0|1|-1|61|300|70000|1.5|1e39|yes|5s|2m|1kB|::1|10.0.0.1|10.0.0.1:80|db:80|http://a|https://a|1,2|a=1|[]";
    let others: [Pairs<'static>; 12] = [
        &[],
        &[("x", "1")],
        &[("Y", "1")],
        &[("APP_ENV", "dev")],
        &[("X_URL", "u")],
        &[("X_URL", "u"), ("X_PORT", "1")],
        &[("X_URL", "u"), ("X_OTHER", "1")],
        &[("X_ON", "no"), ("X_PORT", "1")],
        &[("X_KIND", "memory")],
        &[("X_0_URL", "u")],
        &[("X_0_URL", "u"), ("X_1_URL", "u")],
        &[("Y", "no")],
    ];
    values.split('|').map(|value| vec![("X", value)]).chain(others.map(<[_]>::to_vec)).collect()
}

#[test]
fn a_change_that_stops_a_load_is_breaking() {
    let (releases, inputs) = (releases(), inputs());
    let loaded: Vec<Vec<_>> =
        releases.iter().map(|release| inputs.iter().map(|input| (release.loads)(input)).collect()).collect();
    let (mut missed, mut safe) = (Vec::new(), 0);
    for (old, old_loads) in releases.iter().zip(&loaded) {
        let json = old.schema.to_json();
        // What only the new release reads was no setting of the old one's operators.
        let is_old = |name: &str| {
            let declared = format!("\"{}\"", name.to_uppercase().replace(['0', '1'], "<N>"));
            matches!(name, "X_OTHER" | "APP_ENV") || json.contains(&declared)
        };
        for (new, new_loads) in releases.iter().zip(&loaded) {
            let stopped = (0..inputs.len()).find(|&at| {
                old_loads[at] && !new_loads[at] && inputs[at].iter().all(|(name, _)| is_old(name))
            });
            if new.schema.diff(&json).unwrap().breaks().is_empty() {
                missed
                    .extend(stopped.map(|at| format!("{} => {}: {:?}", old.source, new.source, inputs[at])));
                safe += 1;
            }
        }
        assert_eq!(old.schema.diff(&json).unwrap(), Default::default());
    }
    assert!(missed.is_empty(), "{}", missed.join("\n"));
    assert!(safe > 3 * releases.len(), "only {safe} changes are called safe");
}
