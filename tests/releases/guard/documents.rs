//! The documents that a release wrote for each struct. Users keep them, and test that they are in sync.

use std::fs;
use std::path::Path;

use crate::builds::Build;
use crate::corpus::SUBJECTS;
use crate::exceptions::is_corrected;
use crate::json;
use crate::tours::same_text;

/// Each command, and the file that a user would keep its output in.
const DOCUMENTS: &[(&str, &str)] = &[
    ("markdown", "CONFIG.md"),
    ("template", ".env.example"),
    ("template --format=yaml", "config.yaml"),
    ("template --format=toml", "config.toml"),
    ("json", "env.json"),
    ("json-schema", "config.schema.json"),
];

#[test]
fn stored_documents_are_still_in_sync() {
    let folder = tempfile::tempdir().unwrap();
    let (mut failures, mut compared) = (Vec::new(), 0);
    for release in Build::releases() {
        for subject in SUBJECTS.iter() {
            for &(command, file) in DOCUMENTS {
                // The struct or the command may be of a later release.
                let Ok(stored) = describe(&release, folder.path(), subject.name, command) else { continue };
                fs::write(folder.path().join(file), &stored).unwrap();
                compared += 1;
                let run = format!("describe {} {command}", subject.name);
                let change = check(folder.path(), subject.name, (command, file), &stored).err();
                let change = change.filter(|_| !is_corrected(release.version, &run));
                failures.extend(change.map(|change| format!("`{run}` of {}: {change}", release.version)));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
    assert!(compared > SUBJECTS.len() * DOCUMENTS.len(), "only {compared} documents were written");
}

fn check(folder: &Path, name: &str, (command, file): (&str, &str), stored: &str) -> Result<(), String> {
    let now = |command: &str| describe(&Build::working_tree(), folder, name, command);
    match command {
        "json" => {
            json::keeps(&json::parse(stored), &json::parse(&now(command)?))?;
            now(&format!("diff {file}")).map(drop)
        }
        "markdown" | "template" => {
            now(&format!("in-sync {file}"))?;
            same_text(stored, &now(command)?)
        }
        _ => same_text(stored, &now(command)?),
    }
}

fn describe(build: &Build, folder: &Path, name: &str, command: &str) -> Result<String, String> {
    let arguments: Vec<_> = ["describe", name].into_iter().chain(command.split(' ')).collect();
    let ran = build.run(folder, &arguments);
    if ran.status == Some(0) { Ok(ran.stdout) } else { Err(ran.stdout + &ran.stderr) }
}
