//! Named tables of one file, as layers.

use crate::common::list::CollectVec;
use crate::common::text::flatten_key;
use crate::layer::{EntryKind, Layer};
use crate::schema::Path;
use crate::{Problem, ProblemKind};

/// A layer for each name, which is empty if the file lacks that section.
pub(super) fn split(file: &Layer, names: &[String]) -> Result<Vec<Layer>, Problem> {
    if !file.kind.is_tree() {
        return Err(
            Problem::new(ProblemKind::Syntax, "a .env file has no sections").at(file.source().clone())
        );
    }
    let sections = names.iter().map(|name| find(file, name)).collect::<Result<Vec<_>, _>>()?;
    if sections.iter().all(Option::is_none) {
        let message = format!("the file has none of the sections {}", names.join(", "));
        let tables = file
            .range()
            .filter(|&entry| file.entry(entry).parent == file.top && file.entry(entry).is_table());
        let tables = tables.take(10).map(|entry| file.typed_path(entry)).collect_vec();
        let problem = Problem::new(ProblemKind::Missing, message).at(file.source().clone());
        return Err(if tables.is_empty() {
            problem
        } else {
            problem.hinting(format!("it has {}", tables.join(", ")))
        });
    }
    Ok(names.iter().zip(sections).map(|(name, section)| file.section(name, section)).collect_vec())
}

fn find(file: &Layer, name: &str) -> Result<Option<u32>, Problem> {
    let keys = flatten_key(name);
    let mut entries = Vec::new();
    let path = Path::new(&keys, "");
    file.at(&path, &keys, 0, &mut |entry| entries.push(entry));
    // `[dev]` and `[Dev]` are both there, or a value stands beside the table.
    if entries.len() > 1 {
        let clash = file.clash(entries[0], entries[1]);
        entries.retain(|&entry| file.entry(entry).is_table() && file.typed_path(entry) == name);
        if entries.len() != 1 {
            return Err(clash);
        }
    }
    let Some(&entry) = entries.first() else { return Ok(None) };
    if let Some(fault) = file.lineage(entry).find_map(|entry| file.fault_at(entry, true)) {
        return Err(fault.problem);
    }
    match file.entry(entry).kind {
        EntryKind::Table { .. } | EntryKind::Null | EntryKind::Omitted => Ok(Some(entry)),
        _ => Err(Problem::new(ProblemKind::Invalid, format!("the section {name} must be a table"))
            .at(file.origin(entry))),
    }
}
