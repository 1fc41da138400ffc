//! Every diagnostic of the derives. After a change, run with `INSTA_UPDATE=always` and read the diff.
//!
//! It gives each file in `tests/ui` to rustc with the libraries that this test was built with. trybuild
//! would check all of those again in a project of its own, which takes longer than all other tests together.

use std::path::Path;
use std::process::Command;

use crate::support::Folder;

const LIBRARIES: [&str; 4] = ["envcfg", "log", "serde", "serde_json"];

/// The arguments that let rustc find `LIBRARIES`.
fn library_arguments() -> Vec<String> {
    let arguments = ["test", "--no-run", "--test", "it", "--message-format=json"];
    let build = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    assert!(build.status.success(), "{}", String::from_utf8_lossy(&build.stderr));

    let mut arguments = Vec::new();
    for message in serde_json::Deserializer::from_slice(&build.stdout).into_iter::<serde_json::Value>() {
        let message = message.unwrap();
        let (name, file) = (message["target"]["name"].as_str(), message["filenames"][0].as_str());
        if let Some((name, file)) = name.zip(file).filter(|(name, _)| LIBRARIES.contains(name)) {
            arguments.push(format!("--extern={name}={file}"));
            arguments.push(format!("-Ldependency={}", Path::new(file).parent().unwrap().display()));
        }
    }
    arguments
}

/// Drops what changes with other code than the case's own: quotes from other files, and counts.
fn own_lines(diagnostics: &str) -> String {
    let mut kept = String::new();
    let mut is_quoting_the_case = true;
    for line in diagnostics.lines() {
        let text = line.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ');
        let number = line[..line.len() - text.len()].trim();
        if let Some(place) = text.strip_prefix("--> ").or(text.strip_prefix("::: ")) {
            is_quoting_the_case = place.starts_with("tests/ui");
        }
        let line = match text.as_bytes() {
            [b'|' | b'-' | b':' | b'.', ..] if !is_quoting_the_case => continue,
            // The width of the margin depends on the other files' line numbers.
            [b'|' | b'-' | b':' | b'+' | b'~' | b'=', ..] => format!("{number:>3} {text}"),
            _ if text.starts_with("and ") && text.ends_with(" others") => "and others".to_owned(),
            _ => line.trim_start().to_owned(),
        };
        kept.extend([&line, "\n"]);
    }
    kept
}

#[test]
fn diagnostics() {
    let libraries = library_arguments();
    let scratch = Folder::new();
    let files = std::fs::read_dir("tests/ui").unwrap().map(|entry| entry.unwrap().path());
    let cases: Vec<_> = files.filter(|path| path.extension().is_some_and(|it| it == "rs")).collect();
    assert!(!cases.is_empty());
    for case in cases {
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.args(["--edition=2024", "--emit=metadata", "--diagnostic-width=500", "-Adead_code"]);
        let output = rustc.args(&libraries).arg("--out-dir").arg(scratch.path()).arg(&case).output().unwrap();
        assert!(!output.status.success(), "{} compiles", case.display());
        let name = case.file_stem().unwrap().to_str().unwrap();
        insta::with_settings!({snapshot_path => "../ui", prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(name, own_lines(&String::from_utf8(output.stderr).unwrap()));
        });
    }
}
