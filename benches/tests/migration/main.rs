//! Holds the tables of envcfg/docs/comparison.md to config and figment.
//!
//! Each input that one of them loads must give the same value here, or differ as a row of that page says.

mod inputs;
mod settings;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

use inputs::Input;
use settings::Outcome;

const CONFIG: &str = "From config";
const FIGMENT: &str = "From figment";
const BOTH: &str = "With both";

/// An oddity, the table that has its row, and words of that row.
const ROWS: &[(&str, &str, &str)] = &[
    ("a bare key", BOTH, "with nothing after it"),
    ("a flat key", BOTH, "`labels_zone`"),
    ("a key in capitals", BOTH, "`MOTD`"),
    ("a map's key in two spellings", BOTH, "`big-corp`"),
    ("a translator", BOTH, "`!base64:"),
    ("an empty table", BOTH, "`labels: {}`"),
    ("empty text", BOTH, "`allow_empty`"),
    ("infinity", BOTH, "`inf`"),
    ("a fraction for an integer", CONFIG, "`5.5`"),
    ("a literal for text", CONFIG, "`0x10`"),
    ("a number for a switch", CONFIG, "`2`"),
    ("a subscript", CONFIG, "`APP_PEERS[0]__URL`"),
    ("a switch for a number", CONFIG, "`true`"),
    ("a class of characters", FIGMENT, "`[a-z]`"),
    ("one item with a colon", FIGMENT, "`[https://a]`"),
    ("quoted text", FIGMENT, "quotes"),
    ("spaces", FIGMENT, "spaces"),
];

/// The loaders read the process environment, so each input gets a process.
fn load_in_child(input: &Input, folder: &std::path::Path) -> [Outcome; 3] {
    let files = [("base.toml", &input.toml), ("local.yaml", &input.yaml)].map(|(name, text)| {
        std::fs::write(folder.join(name), text).unwrap();
        folder.join(name)
    });
    let mut child = Command::new(std::env::current_exe().unwrap());
    let output = child.arg("load").args(files).env_clear().envs(input.variables.clone()).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{input:#?}\n{output:?}"))
}

fn main() {
    if let [command, base, local] = &std::env::args().skip(1).map(PathBuf::from).collect::<Vec<_>>()[..] {
        assert_eq!(command.to_str(), Some("load"));
        let loaders = [settings::by_envcfg, settings::by_config, settings::by_figment];
        return println!("{}", serde_json::json!(loaders.map(|load| load(base, local))));
    }
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let cases = std::env::var("TEST_CASES").map_or(3000, |count| count.parse().unwrap());
    let (mut rng, mut differences, mut compared) = (fastrand::Rng::with_seed(1), BTreeMap::new(), 0);
    for _ in 0..cases {
        let input = Input::draw(&mut rng);
        let [ours, config, figment] = load_in_child(&input, folder);
        for (peer, theirs) in
            [(CONFIG, config), (FIGMENT, figment)].into_iter().filter(|(_, theirs)| theirs.is_ok())
        {
            compared += 1;
            if theirs != ours {
                let example = || format!("{input:?}\n  there: {theirs:?}\n  here:  {ours:?}");
                differences.entry((input.oddity.unwrap_or("ordinary"), peer)).or_insert_with(example);
            }
        }
    }
    println!("{compared} loads compared, {} kinds of difference", differences.len());

    let page = include_str!("../../../envcfg/docs/comparison.md");
    let mut failures = Vec::new();
    for &(oddity, table, words) in ROWS {
        let mut rows = page
            .lines()
            .skip_while(|line| !line.starts_with(&format!("| {table}")))
            .take_while(|line| !line.is_empty());
        if !rows.any(|row| row.contains(words)) {
            failures.push(format!("the table \"{table}\" has no row with \"{words}\""));
        }
        for peer in [CONFIG, FIGMENT].into_iter().filter(|peer| [peer, BOTH].contains(&table)) {
            if differences.remove(&(oddity, peer)).is_none() {
                failures.push(format!("{peer}: \"{oddity}\" does not differ, so its row is wrong"));
            }
        }
    }
    failures.extend(
        differences
            .iter()
            .map(|((oddity, peer), example)| format!("{peer}: \"{oddity}\" has no row\n  {example}")),
    );
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
