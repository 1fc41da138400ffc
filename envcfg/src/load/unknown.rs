//! Variables that nothing reads.

use super::hints;
use crate::common::limits::MOST_PER_FILE;
use crate::common::text::{Name, respell_keys};
use crate::lookup::{Lookup, Unread, UnreadKind, Wanted};
use crate::schema::{Arity, Blank, Case, Field, Group, Nested, Path, Root, split_index};
use crate::value::Raw;
use crate::{Problem, ProblemKind};

/// For `deny_unknown`. With no prefix to go by, only what files hold can be held against the program.
pub(super) fn under_prefix(lookup: Lookup<'_>, unread: &[Unread], prefix: &Path<'_>) -> Vec<Problem> {
    collect(lookup, unread, &|Unread { name, kind, .. }| match kind {
        UnreadKind::Key => [name, &*Name::join(prefix.root, name)]
            .iter()
            .any(|name| Case::Keys.strip(name, &prefix.keys()).is_some()),
        UnreadKind::Shared | UnreadKind::SecretFile if prefix.name().is_empty() => false,
        _ => prefix.convention.case(Case::OF_PLATFORM).strip(name, prefix.name()).is_some(),
    })
}

/// The keys of structured files, each of which is a warning.
pub(crate) fn keys(lookup: Lookup<'_>) -> Vec<Problem> {
    collect(lookup, &lookup.unread(), &|unread| {
        unread.kind == UnreadKind::Key && unread.name.starts_with(lookup.root.inherited)
    })
}

/// For a report: all that is under a type's prefix, near a declared name, or a key of a structured file.
pub(crate) fn suspects(lookup: Lookup<'_>) -> Vec<Problem> {
    let mut prefixes = Vec::new();
    own_prefixes(lookup.root.group, &Path::new(lookup.root.inherited, ""), &mut prefixes);
    let fallbacks = lookup.root.fallback_prefixes().into_iter().map(|prefix| prefix.fallback);
    prefixes.extend(fallbacks.filter(|prefix| !prefix.is_empty()));
    collect(lookup, &lookup.unread(), &|unread| {
        let is_under = |prefix: &String| Case::Ignored.strip(&unread.name, prefix).is_some();
        unread.kind == UnreadKind::Key
            || prefixes.iter().any(is_under)
            || nearest_declared(lookup.root, unread).is_some()
    })
}

/// The full prefix of the root, and of each type within it that declares one.
fn own_prefixes(group: &Group<'_>, path: &Path<'_>, prefixes: &mut Vec<String>) {
    if !group.prefix.is_empty() || path.convention.is_above_root() && !path.name().is_empty() {
        prefixes.push(path.join(group.prefix).name().to_owned());
    }
    let path = path.enter(group);
    for field in group.field_lists().flatten() {
        if let Field::Nested(nested @ Nested { arity: Arity::One | Arity::Optional, .. }) = field {
            own_prefixes(nested.group, &path.field(field), prefixes);
        }
    }
}

fn collect(lookup: Lookup<'_>, unread: &[Unread], counts: &dyn Fn(&Unread) -> bool) -> Vec<Problem> {
    let mut unknown = Vec::new();
    for source in unread.chunk_by(|a, b| a.place.layer == b.place.layer) {
        let mut counted = source.iter().filter(|unread| counts(unread) && !is_service_link(lookup, unread));
        for unread in counted.by_ref().take(MOST_PER_FILE) {
            unknown.push(problem(lookup, unread));
        }
        if let (more @ 1.., Some(last)) = (counted.count(), unknown.last_mut()) {
            last.add_hint(&format_args!("the same source has {more} more that are not listed"));
        }
    }
    unknown
}

fn problem(lookup: Lookup<'_>, unread: &Unread) -> Problem {
    let near = nearest_declared(lookup.root, unread);
    let name = if near.is_some() { &unread.name } else { &unread.shown_name };
    let keys = lookup.store.typed_keys(unread.place).filter(|_| *name == unread.name);
    let message = keys.as_ref().map_or("nothing reads this".to_owned(), |keys| {
        format!("nothing reads this key, {}", keys.join("."))
    });
    let problem =
        Problem::new(ProblemKind::Unknown, message).named(name).at(lookup.store.origin(unread.place));
    match (near, keys) {
        (Some(near), Some(keys)) => {
            let readings = lookup.root.resolve_full(&near, Case::Ignored);
            let (wanted, root) = readings
                .iter()
                .next()
                .map_or((near.clone(), ""), |reading| (reading.keys().join("_"), &near[..reading.root_len]));
            problem.hinting(format!(
                "did you mean {near}? In this file, that is {}",
                respell_keys(&keys, &wanted, root)
            ))
        }
        (Some(near), None) => problem.hinting(format!("did you mean {near}?")),
        (None, _) => problem,
    }
}

/// Kubernetes gives every pod these for each service, whatever prefix that service's name makes.
pub(crate) fn is_service_link(lookup: Lookup<'_>, unread: &Unread) -> bool {
    let name = unread.name.as_str();
    let is_port_detail =
        name.rsplit_once("_PORT_").and_then(|(_, rest)| split_index(rest, "_")).is_some_and(|(_, rest)| {
            let (protocol, detail) = rest.split_once('_').unwrap_or((rest, ""));
            matches!(protocol, "TCP" | "UDP" | "SCTP") && matches!(detail, "" | "PROTO" | "PORT" | "ADDR")
        });
    let has_link_address = || {
        let found = lookup.find(&Path::new(name, ""), Wanted::text(Blank::Empty));
        found.is_some_and(|found| matches!(found.raw, Raw::Text(value) if hints::is_link_address(&value)))
    };
    unread.kind == UnreadKind::Shared
        && (is_port_detail
            || name.ends_with("_SERVICE_HOST")
            || name.ends_with("_SERVICE_PORT")
            || name.contains("_SERVICE_PORT_")
            || (name.ends_with("_PORT") && has_link_address()))
}

fn nearest_declared(root: &Root<'_>, unread: &Unread) -> Option<String> {
    root.near(&unread.name, unread.kind.notation()).into_iter().next().map(|near| near.spelling)
}
