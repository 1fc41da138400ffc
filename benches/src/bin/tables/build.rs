//! What a loader costs to build: CPU time, crates, size and generated code.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::heading;
use crate::timing::median;

pub const HERE: &str = env!("CARGO_MANIFEST_DIR");

pub fn scratch() -> PathBuf {
    Path::new(HERE).join("target/probes")
}

/// Runs cargo in `folder`, and returns its output and the CPU seconds that it took.
pub fn cargo(folder: &Path, arguments: &str) -> (String, f64) {
    let children = || {
        // SAFETY: `rusage` is plain numbers, and the pointer is to one.
        let usage = unsafe {
            let mut usage = std::mem::zeroed();
            libc::getrusage(libc::RUSAGE_CHILDREN, &raw mut usage);
            usage
        };
        [usage.ru_utime, usage.ru_stime]
            .iter()
            .map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6)
            .sum::<f64>()
    };
    let (before, mut command) = (children(), Command::new(env!("CARGO")));
    command
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", scratch().join("target"))
        .args(arguments.split_whitespace());
    // As a git or registry dependency is built. A path dependency would be incremental, unlike its peers.
    command.env_remove("CARGO_INCREMENTAL").env("CARGO_PROFILE_DEV_INCREMENTAL", "false");
    if arguments.contains("-Z") {
        command.env("RUSTC_BOOTSTRAP", "1");
    }
    let output = command.output().unwrap();
    assert!(output.status.success(), "cargo {arguments}: {}", String::from_utf8_lossy(&output.stderr));
    (String::from_utf8(output.stdout).unwrap(), children() - before)
}

const ROUNDS: usize = 3;

fn only(loader: &str) -> String {
    format!("--no-default-features --features={loader}")
}

/// The CPU seconds of one build of each kind.
struct Round {
    clean: Vec<f64>,
    service: f64,
    added: Vec<f64>,
    /// These two are of envcfg.
    with_hint: f64,
    without_code: f64,
}

impl Round {
    fn measure(loaders: &[&str]) -> Self {
        let here = Path::new(HERE);
        let fresh = |command: &str, features: &str| {
            drop(fs::remove_dir_all(scratch()));
            cargo(here, &format!("{command} --bin probe {}", only(features))).1
        };
        let clean = loaders.iter().map(|loader| fresh("build", loader)).collect();
        let hint = "-Zprofile-hint-mostly-unused --config profile.dev.package.envcfg.hint-mostly-unused=true";
        let (with_hint, without_code) = (fresh(&format!("build {hint}"), "envcfg"), fresh("check", "envcfg"));
        // Each loader is a build of its own on top of the service's, which stays.
        let service = fresh("build", "service");
        let added = loaders.iter().map(|loader| {
            let (target, saved) = (scratch().join("target"), scratch().join("saved"));
            assert!(Command::new("cp").arg("-a").args([&target, &saved]).status().unwrap().success());
            let seconds = cargo(here, &format!("build --bin probe {},service", only(loader))).1;
            fs::remove_dir_all(&target).and_then(|()| fs::rename(saved, target)).unwrap();
            seconds
        });
        Self { clean, service, added: added.collect(), with_hint, without_code }
    }
}

pub fn tables() {
    let here = Path::new(HERE);
    let loaders = ["envcfg", "envconfig", "envy", "confique", "conf", "smart-config"];
    let rounds = [(); ROUNDS].map(|()| Round::measure(&loaders));
    let of = |seconds: &dyn Fn(&Round) -> f64| median(rounds.iter().map(seconds).collect());
    let size = |loader: &str, profile: &str| {
        cargo(here, &format!("build --profile {profile} --bin probe {}", only(loader)));
        fs::metadata(scratch().join(format!("target/{profile}/probe"))).unwrap().len() as f64 / 1024.0
    };
    let profiles = ["release", "small"].map(|profile| (profile, size("", profile)));
    heading(
        "Build cost",
        &[
            "loader",
            "clean debug build, CPU",
            "added to a service's",
            "outside crates",
            "stripped size over an empty main",
            "with profile `small`",
            "expanded lines per field",
        ],
    );
    for (index, loader) in loaders.iter().enumerate() {
        let (seconds, added) = (of(&|round| round.clean[index]), of(&|round| round.added[index]));
        let tree = cargo(here, &format!("tree --prefix none --edges normal,build {}", only(loader))).0;
        let crates: BTreeSet<_> = tree
            .lines()
            .map(|line| line.trim_end_matches(" (*)"))
            .filter(|line| !line.starts_with(loader) && !line.starts_with("envcfg"))
            .collect();
        let [release, small] = profiles.map(|(profile, empty)| size(loader, profile) - empty);
        let module = if *loader == "envy" { "with_serde".to_owned() } else { loader.replace('-', "_") };
        let expanded =
            cargo(here, &format!("rustc --lib --profile check {} -- -Zunpretty=expanded", only(loader))).0;
        let lines = expanded
            .lines()
            .skip_while(|line| line.trim() != format!("pub mod {module} {{"))
            .take_while(|line| *line != "    }");
        println!(
            "| {loader} | {seconds:.1} s | {added:.1} s | {} | {release:.0} KiB | {small:.0} KiB | {:.1} |",
            crates.len(),
            generated(lines) as f64 / 20.0
        );
    }
    println!(
        "\nThe service alone: {:.1} s. envcfg with `hint-mostly-unused`: {:.1} s, and under `cargo check`: {:.1} s.",
        of(&|round| round.service),
        of(&|round| round.with_hint),
        of(&|round| round.without_code)
    );
    println!("Hand-written code adds {:.0} KiB.", size("by_hand", "release") - profiles[0].1);
    many_fields();
}

/// The lines of a module that come after its derived `Debug`, less the hand-written functions.
fn generated<'a>(lines: impl Iterator<Item = &'a str>) -> usize {
    let after_debug = lines
        .skip_while(|line| !line.contains("fmt::Debug for Config"))
        .skip_while(|line| *line != "        }")
        .skip(1);
    after_debug
        .take_while(|line| !line.starts_with("        pub fn load") && !line.starts_with("        fn "))
        .count()
}

/// Builds and runs a struct of 5, 50 and 500 fields. The dependencies are built beforehand.
fn many_fields() {
    let folder = scratch().join("fields");
    fs::create_dir_all(folder.join("src")).unwrap();
    let manifest = format!(
        "[package]\nname = \"fields\"\nedition = \"2024\"\n[workspace]\n[dependencies]\nenvcfg.path = \"{HERE}/../envcfg\"\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("src/main.rs"), "fn main() {}").unwrap();
    ["build", "build --release"].iter().for_each(|command| drop(cargo(&folder, command)));
    heading(
        "Growth with fields",
        &["fields", "debug build of the struct, CPU", "release build", "load from an `Env`"],
    );
    for count in [5, 50, 500] {
        let fields: String = (0..count)
            .map(|index| format!("#[env(default = 1)] f{index}: {},\n", ["String", "u32"][index % 2]))
            .collect();
        fs::write(
            folder.join("src/main.rs"),
            include_str!("fields.rs.in").replace("FIELDS", &fields).replace("COUNT", &count.to_string()),
        )
        .unwrap();
        let (debug, release) = (cargo(&folder, "build").1, cargo(&folder, "build --release").1);
        println!(
            "| {count} | {debug:.2} s | {release:.2} s | {} |",
            cargo(&folder, "run --release").0.trim()
        );
    }
}
