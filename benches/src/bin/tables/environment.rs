//! `from_env()` beside the peers.

use std::process::{Command, Stdio};

use envcfg_benches::loaders;

use crate::timing::{Contender, contender, race};
use crate::{allocator, heading, nested};

pub const SET: [&str; 15] = [
    "APP_HOST=db.internal.example",
    "APP_USER=orders",
    "APP_NAME=order-service",
    "APP_PORT=8080",
    "APP_WORKERS=16",
    "APP_TIMEOUT=30000",
    "APP_REGION=eu-central-1",
    "APP_LIMIT=1048576",
    "APP_DEBUG=false",
    "APP_TRACING=true",
    "APP_RATIO=0.75",
    "APP_BACKOFF=1.5",
    "APP_TAGS=blue,green,canary",
    "APP_BIND=127.0.0.1:8080",
    "APP_LEVEL=warn",
];

/// Runs `table` in a child whose environment is `set`, spread evenly among `unrelated` other variables.
pub fn in_child(table: &str, set: &[&str], unrelated: usize) {
    print!("{}", child_output(table, set, unrelated));
}

fn child_output(table: &str, set: &[&str], unrelated: usize) -> String {
    let mut variables: Vec<_> = (0..unrelated)
        .map(|index| format!("{}_OTHER_{index}=some value {index}", char::from(b'A' + (index % 26) as u8)))
        .collect();
    for (index, pair) in set.iter().enumerate().rev() {
        variables.insert(index * unrelated / set.len(), (*pair).to_owned());
    }
    // `Command::envs` would sort them, and the order decides what a look-up costs.
    let output = Command::new("env")
        .arg("-i")
        .args(variables)
        .arg(std::env::current_exe().unwrap())
        .args(["child", table])
        .stderr(Stdio::inherit())
        .output()
        .unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

/// The closest loaders differ by less than one process differs from the next. So this is the row of
/// the process whose ratio of envcfg to envconfig is the median.
fn median_flat_row(unrelated: usize) -> String {
    const PROCESSES: usize = 15;
    let cell = |row: &str, column| {
        row.split('|').nth(column).unwrap().trim_matches([' ', 'x']).parse::<f64>().unwrap()
    };
    let ratio = |row: &str| cell(row, 3) / cell(row, 4);
    let mut rows: Vec<_> = (0..PROCESSES).map(|_| child_output("flat", &SET, unrelated)).collect();
    rows.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
    rows.swap_remove(PROCESSES / 2)
}

const NAMES: [&str; 9] =
    ["by hand", "envcfg", "envconfig", "confique", "envy", "config", "conf", "figment", "smart-config"];

fn contenders() -> [Contender<'static>; 9] {
    [
        contender(|| loaders::by_hand::load().unwrap()),
        contender(|| loaders::envcfg::load().unwrap()),
        contender(|| loaders::envconfig::load().unwrap()),
        contender(|| loaders::confique::load().unwrap()),
        contender(|| loaders::envy::load().unwrap()),
        contender(|| loaders::config::load().unwrap()),
        contender(|| loaders::conf::load().unwrap()),
        contender(|| loaders::figment::load().unwrap()),
        contender(|| loaders::smart_config::load().unwrap()),
    ]
}

pub fn tables() {
    heading("Time of one load, over hand-written code", &[&["variables"], &NAMES[..]].concat());
    for unrelated in [45, 1000, 5000] {
        print!("{}", median_flat_row(unrelated));
    }
    heading("Allocations of one load", &NAMES);
    in_child("allocations", &SET, 45);
    heading(
        "With nested groups and two secrets",
        &["loader", "over plain code", "over code that looks for `_FILE`", "allocations"],
    );
    in_child("nested", &nested::SET, 50);
}

pub fn flat_row() {
    let timings = race(&contenders());
    let ratios: Vec<_> = timings[1..].iter().map(|timing| format!("{:.2}x", timing.ratio)).collect();
    println!(
        "| {} | {:.1} µs | {} |",
        std::env::vars_os().count(),
        timings[0].seconds * 1e6,
        ratios.join(" | ")
    );
}

pub fn allocation_row() {
    println!(
        "| {} |",
        contenders()
            .map(|contender| allocator::usage(|| contender.run()).allocations.to_string())
            .join(" | ")
    );
}
