//! What a release printed and stored, the working tree prints and stores too.
//!
//! A tour uses all that one release had, on the files in `tests/releases/files`.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::builds::{Build, Ran, in_repository};
use crate::exceptions::is_corrected;
use crate::json;

/// How a release's output must stand in today's.
#[derive(Clone, Copy)]
enum Held {
    ByteForByte,
    /// The listings below it may change.
    ItsTable,
    /// More may stand between its lines.
    LineByLine,
    Json,
    AuditLog,
}

/// The release that a command first ran on, the command, and how its output is held.
const RUNS: &[(&str, &str, Held)] = &[
    ("0.1.0", "forms", Held::LineByLine),
    ("0.1.0", "values app.env", Held::ByteForByte),
    ("0.1.0", "values app.yaml", Held::ByteForByte),
    ("0.1.0", "values app.json", Held::ByteForByte),
    ("0.1.0", "values app.toml", Held::ByteForByte),
    ("0.1.0", "values app.ini", Held::ByteForByte),
    ("0.1.0", "values app.gitconfig", Held::ByteForByte),
    ("0.1.0", "layers", Held::ByteForByte),
    ("0.1.0", "types dotenv", Held::ByteForByte),
    ("0.1.0", "types yaml", Held::ByteForByte),
    ("0.1.0", "types json", Held::ByteForByte),
    ("0.1.0", "api", Held::ByteForByte),
    ("0.1.0", "watch", Held::ByteForByte),
    ("0.1.0", "env check", Held::ByteForByte),
    ("0.1.0", "env explain APP_HTTP_PORT", Held::ByteForByte),
    ("0.1.0", "env help", Held::ByteForByte),
    ("0.1.0", "env template", Held::ByteForByte),
    ("0.1.0", "env markdown", Held::ByteForByte),
    ("0.1.0", "env json-schema", Held::ByteForByte),
    ("0.1.0", "env update app.env", Held::ByteForByte),
    ("0.1.0", "env show", Held::ItsTable),
    ("0.1.0", "env json", Held::Json),
    ("0.1.0", "env show --json", Held::Json),
    ("0.1.0", "broken", Held::Json),
    ("0.1.0", "audit", Held::AuditLog),
    ("0.1.1", "second values", Held::ByteForByte),
    ("0.1.1", "second to_env", Held::ByteForByte),
    ("0.1.1", "second data", Held::ByteForByte),
    ("0.1.1", "second audit", Held::AuditLog),
    ("0.1.1", "second env help", Held::ByteForByte),
    ("0.1.1", "second env template", Held::ByteForByte),
    ("0.1.1", "second env markdown", Held::ByteForByte),
    ("0.1.1", "second env json-schema", Held::ByteForByte),
    ("0.1.1", "second env explain SHOP_WORKERS", Held::ByteForByte),
    ("0.1.1", "second env show", Held::ItsTable),
    ("0.1.1", "second env json", Held::Json),
    ("0.1.1", "second env show --json", Held::Json),
];

#[test]
fn the_tours_print_what_they_did() {
    let releases = Build::releases();
    let mut failures = Vec::new();
    for &(since, command, held) in RUNS {
        let now = run(&Build::working_tree(), command);
        for release in releases.iter().skip_while(|release| release.version != since) {
            let old = run(release, command);
            assert!(
                !old.stdout.is_empty(),
                "{} printed nothing for {command}: {}",
                release.version,
                old.stderr
            );
            if let (Err(change), false) = (compare(&old, &now, held), is_corrected(release.version, command))
            {
                failures.push(format!("`{command}` of {}: {change}", release.version));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// Runs on a copy of the files, since some commands write.
fn run(build: &Build, command: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    copy_folder(&in_repository("tests/releases/files"), folder.path());
    build.run(folder.path(), &command.split(' ').collect::<Vec<_>>())
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

fn compare(old: &Ran, now: &Ran, held: Held) -> Result<(), String> {
    if old.status != now.status {
        return Err(format!("the status was {:?} and is {:?}\n{}", old.status, now.status, now.stderr));
    }
    let (old, now) = (old.stdout.as_str(), now.stdout.as_str());
    match held {
        Held::ByteForByte => same_text(old, now),
        Held::ItsTable => same_text(first_paragraph(old), first_paragraph(now)),
        Held::LineByLine => {
            let lost = old.lines().find(|line| !now.lines().any(|kept| kept == *line));
            lost.map_or(Ok(()), |line| Err(format!("this line is gone:\n{line}\nIt prints:\n{now}")))
        }
        Held::Json => json::keeps(&json::parse(old), &json::parse(now)),
        Held::AuditLog => json::keeps(&events(old, old), &events(now, old)),
    }
}

fn first_paragraph(text: &str) -> &str {
    text.split("\n\n").next().unwrap_or(text).trim_end()
}

/// Names the first line that differs.
pub fn same_text(old: &str, now: &str) -> Result<(), String> {
    if old == now {
        return Ok(());
    }
    let (mut old, mut now) = (old.split('\n'), now.split('\n'));
    let mut pairs = std::iter::repeat_with(|| (old.next(), now.next()));
    let (old, now) = pairs.find(|(old, now)| old != now).unwrap();
    Err(format!("\n  was: {old:?}\n  now: {now:?}"))
}

/// The events of `log` whose kinds `known` has. A reader of old logs passes over the others.
fn events(log: &str, known: &str) -> Value {
    let kinds: Vec<_> = known.lines().map(|line| json::parse(line)["event"].take()).collect();
    log.lines().map(json::parse).filter(|event| kinds.contains(&event["event"])).collect()
}
