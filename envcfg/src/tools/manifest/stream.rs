//! The files of a check, as one stream of YAML documents.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::common::file::{FileError, read_file};
use crate::common::limits::LimitKind;
use crate::common::secret::{Buffer, shown_name};
use crate::layer::format::decode::{Decoded, decode};
use crate::layer::format::{Node, parse_yaml_stream};
use crate::{Limits, Origin, OriginKind, Problem, ProblemKind};

#[derive(Debug, Clone)]
pub(super) enum Input {
    /// A file, or a folder of them.
    Path(PathBuf),
    Stdin,
}

pub(super) struct File {
    pub(super) origin: Origin,
    text: Decoded,
}

pub(super) struct Document<'a> {
    pub(super) root: Node<'a>,
    pub(super) file: &'a Origin,
}

/// The limit on a file's size holds for all of them together.
pub(super) fn read(inputs: &[Input], limits: &Limits) -> Result<Vec<File>, Problem> {
    let mut files = Vec::new();
    let mut size = 0;
    let mut add = |file: File| {
        size += file.text.text.len();
        limits
            .check(LimitKind::FileSize, size)
            .map_err(|limit| Problem::from(limit).at(file.origin.clone()))?;
        files.push(file);
        Ok::<(), Problem>(())
    };
    let mut seen = HashSet::new();
    for input in inputs {
        let Input::Path(path) = input else {
            add(read_stdin(limits)?)?;
            continue;
        };
        let mut paths = Vec::new();
        find_files(path, &mut paths)?;
        for path in paths.into_iter().filter(|path| seen.insert(path.clone())) {
            let origin = Origin::new(OriginKind::File, &path);
            add(File { text: read_text(&path, &origin, limits)?, origin })?;
        }
    }
    Ok(files)
}

/// `path` itself or, for a folder, the YAML and JSON files at any depth, in the order of their names.
fn find_files(path: &Path, found: &mut Vec<PathBuf>) -> Result<(), Problem> {
    if !path.is_dir() {
        found.push(path.to_owned());
        return Ok(());
    }
    let entries = std::fs::read_dir(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|error| {
        Problem::new(ProblemKind::Io, format_args!("cannot read the folder: {error}"))
            .at(Origin::new(OriginKind::File, path))
    })?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
        let path = entry.path();
        let is_manifest = path
            .extension()
            .is_some_and(|own| ["yaml", "yml", "json"].iter().any(|ending| own.eq_ignore_ascii_case(ending)));
        // A link to a folder could lead in a circle.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) || is_manifest && !path.is_dir() {
            find_files(&path, found)?;
        }
    }
    Ok(())
}

pub(super) fn read_text(path: &Path, origin: &Origin, limits: &Limits) -> Result<Decoded, Problem> {
    let unreadable = |error: FileError| {
        Problem::new(error.kind(), format_args!("cannot read the file: {error}")).at(origin.clone())
    };
    decode_at(read_file(path, limits.get(LimitKind::FileSize)).map_err(unreadable)?, origin)
}

fn read_stdin(limits: &Limits) -> Result<File, Problem> {
    use std::io::Read;
    let origin = Origin::new(OriginKind::Text, "stdin");
    let limit = limits.get(LimitKind::FileSize);
    let mut bytes = Vec::new();
    let read = std::io::stdin().take(limit.most as u64 + 1).read_to_end(&mut bytes);
    let bytes = Buffer::from(bytes);
    match read {
        Err(error) => Err(Problem::new(ProblemKind::Io, format_args!("cannot read it: {error}")).at(origin)),
        Ok(length) if length > limit.most => Err(Problem::from(limit).at(origin)),
        Ok(_) => Ok(File { text: decode_at(bytes, &origin)?, origin }),
    }
}

fn decode_at(bytes: Buffer, origin: &Origin) -> Result<Decoded, Problem> {
    decode(bytes.into()).map_err(|error| {
        let line = origin.at(error.line);
        Problem::from(error).at(line)
    })
}

/// A rendered chart may hold large and deep definitions of no concern to us.
pub(super) fn widened(limits: &Limits) -> Limits {
    limits.variables(limits.get(LimitKind::Variables).most.saturating_mul(20)).depth(usize::MAX)
}

/// The documents of all files, or the problems of those that cannot be read.
pub(super) fn parse<'a>(files: &'a [File], limits: &Limits) -> Result<Vec<Document<'a>>, Vec<Problem>> {
    let mut documents = Vec::new();
    let mut problems = Vec::new();
    for File { origin, text } in files {
        match parse_yaml_stream(text.text.as_str(), &widened(limits)) {
            Ok(roots) => documents.extend(roots.into_iter().map(|root| Document { root, file: origin })),
            Err(error) => problems.push(text.explain(error.clone()).at(origin.at(error.line))),
        }
    }
    let joined = documents.iter().filter_map(|document| repeated_key(&document.root, document.file));
    problems.extend(joined.map(|problem| problem.hinting("put a line with --- between two manifests")));
    if problems.is_empty() { Ok(documents) } else { Err(problems) }
}

pub(super) fn repeated_key(table: &Node<'_>, file: &Origin) -> Option<Problem> {
    let mut seen = HashSet::new();
    let (key, node) = table.members().find(|(key, _)| !seen.insert(*key))?;
    Some(
        Problem::new(ProblemKind::Syntax, format_args!("the key {} is repeated", shown_name(key)))
            .at(file.at(node.line())),
    )
}
