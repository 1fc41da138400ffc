//! Parsing `.env` text, with expansion, to values that can be read.

use std::collections::HashMap;

use envcfg::{Env, Format, Loader};

use crate::heading;
use crate::timing::{contender, measure};

/// Of every ten lines, four are plain, three quoted, two comments, and one has a reference.
pub fn sample(lines: usize) -> String {
    let line = |index: usize| match index % 10 {
        0..4 => format!("SERVICE_SETTING_{index}=plain-value-{index}.example\n"),
        4 | 5 => format!("SERVICE_SETTING_{index}=\"a quoted value, number {index}\"\n"),
        6 => format!("SERVICE_SETTING_{index}='a literal # value {index}'\n"),
        7 | 8 => format!("# This comment explains setting {index}.\n"),
        _ => format!("SERVICE_SETTING_{index}=https://${{SERVICE_SETTING_{}}}/path\n", index - 9),
    };
    (0..lines).map(line).collect()
}

pub fn ours(text: &str) -> Env {
    Loader::new().text(Format::Dotenv, text).read().unwrap()
}

/// The quickest way to get all values out of dotenvy, with no table to look them up in.
fn theirs(text: &str) -> Vec<(String, String)> {
    dotenvy::from_read_iter(text.as_bytes()).collect::<Result<_, _>>().unwrap()
}

pub fn table() {
    heading(
        "`.env` parsing with expansion",
        &["lines", "dotenvy", "envcfg", "ratio", "ratio, also copying every value out"],
    );
    for lines in [100, 10_000] {
        let text = sample(lines);
        let (pairs, env) = (theirs(&text), ours(&text));
        let all: HashMap<_, _> =
            env.keys().map(|name| (name.to_owned(), env.get::<String>(name).unwrap())).collect();
        assert_eq!(all, pairs.iter().cloned().collect());
        let copy_out =
            |env: Env| pairs.iter().map(|(name, _)| env.get::<String>(name).unwrap()).collect::<Vec<_>>();
        let timings = measure(
            &[contender(|| theirs(&text)), contender(|| ours(&text)), contender(|| copy_out(ours(&text)))],
            101,
        );
        let speed = |index: usize| text.len() as f64 / timings[index].seconds / 1e6;
        println!(
            "| {lines} | {:.0} MB/s | {:.0} MB/s | {:.1}x | {:.1}x |",
            speed(0),
            speed(1),
            1.0 / timings[1].ratio,
            1.0 / timings[2].ratio
        );
    }
}
