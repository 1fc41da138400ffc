//! The source keeps the order that envcfg/docs/architecture.md gives it.

use std::collections::BTreeMap;
use std::fs::{read_dir, read_to_string};
use std::path::{Path, PathBuf};

/// The trait is what a load is generic over, though its methods start one.
const NAMED_ANYWHERE: &str = "FromEnv";

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The first column of the page's table of parts, lowest first.
fn parts() -> Vec<String> {
    let page = read_to_string(in_repository("envcfg/docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| Part |")).skip(2);
    table.map_while(|row| Some(row.strip_prefix("| `")?.split('`').next()?.to_owned())).collect()
}

/// A file's statements, without comments.
fn statements(file: &Path) -> Vec<String> {
    let text = read_to_string(file).unwrap();
    let code: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    code.join(" ").split(';').map(str::to_owned).collect()
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// What follows each `crate::`: `load` for `crate::load::Scope`, and both names for `crate::{Env, Error}`.
fn named_from_root(statement: &str) -> Vec<&str> {
    let names = |rest| match str::strip_prefix(rest, '{') {
        Some(list) => {
            list.split('}').next().unwrap().split(',').filter_map(|path| words(path).next()).collect()
        }
        None => words(rest).take(1).collect::<Vec<_>>(),
    };
    statement.split("crate::").skip(1).flat_map(names).collect()
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

#[test]
fn no_part_imports_one_above_it() {
    let (parts, source) = (parts(), in_repository("envcfg/src"));
    let mut entries: Vec<_> =
        read_dir(&source).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    entries.retain(|entry| !parts.contains(entry));
    entries.sort();
    assert_eq!(entries, ["lib.rs", "manual"], "the page lists every part");

    // `crate::Env` is an import from the part that lib.rs takes it from.
    let mut rank_of: BTreeMap<_, _> = parts.iter().cloned().zip(0..).collect();
    for statement in statements(&source.join("lib.rs")) {
        let mut path = words(statement.split_once("pub use ").map_or("", |(_, path)| path));
        if let Some(rank) = path.next().and_then(|part| parts.iter().position(|known| known == part)) {
            rank_of.extend(
                path.filter(|name| !parts.iter().any(|part| part == name))
                    .map(|name| (name.to_owned(), rank)),
            );
        }
    }
    let (mut imports, mut upward) = (0, Vec::new());
    for (rank, part) in parts.iter().enumerate() {
        for file in files_in(&source.join(part)) {
            for name in statements(&file).iter().flat_map(|statement| named_from_root(statement)) {
                imports += 1;
                if name != NAMED_ANYWHERE && rank_of.get(name).is_some_and(|&other| other > rank) {
                    upward.push(format!("{} imports {name}", file.display()));
                }
            }
        }
    }
    assert!(
        imports > 500 && upward.is_empty(),
        "{imports} imports, of which these go up:\n{}",
        upward.join("\n")
    );
}
