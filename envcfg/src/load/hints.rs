//! The likely cause of a problem. All of this runs only after a failure.

use crate::common::secret::Gate;
use crate::common::text::{Name, find, leading, nearest, replace, trim, typo_distance};
use crate::lookup::{Lookup, Unread};
use crate::schema::{FILE_SUFFIX, Variable};
use crate::value::Leaf;
use crate::value::grammar::address::split_host_name;
use crate::value::grammar::float;
use crate::{Problem, ProblemKind};

pub(crate) const NEEDS_ALLOW_FILE: &str = "only a secret, or a field with `allow_file`, is read from a file";
pub(crate) const NEEDS_NESTING: &str =
    "names are joined by one _, unless the root type has `nesting = \"__\"`";

/// Whether `value` is what Kubernetes sets `<SERVICE>_PORT` to.
pub(super) fn is_link_address(value: &[u8]) -> bool {
    ["tcp://", "udp://", "sctp://"].iter().any(|scheme| value.starts_with(scheme.as_bytes()))
}

/// Adds the hint for a value that did not parse. No hint repeats any of the value.
#[cold]
pub(super) fn for_value(
    problem: &mut Problem,
    variable: &Variable<'_>,
    text: &[u8],
    is_single: bool,
    gate: Gate,
) {
    let leaf = variable.ty().leaf;
    let text = trim(text);
    let is_integer = leaf.integer_type().is_some();
    let is_pem = matches!(leaf, Leaf::Described(words) if find(words.as_bytes(), b"PEM").is_some());
    let has_comment = find(text, b" #").or(find(text, b"\t#")).is_some();
    // In a whole list, a comma between digits is as it should be.
    let is_number =
        is_single && leaf.is_ordered() && matches!(text, [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..]);
    if let Some(hint) = is_number.then(|| for_digit_groups(text)).flatten().filter(|_| !has_comment) {
        return problem.add_hint(&hint);
    }
    let hint = match text {
        _ if is_link_address(text) && !matches!(leaf, Leaf::Url) => {
            "this is a Kubernetes service link; set `enableServiceLinks: false` on the pod, or set the variable yourself"
        }
        [b'"', .., b'"'] | [b'\'', .., b'\''] => {
            "the quotes are part of the value; `docker run --env-file` keeps quotes, so remove them"
        }
        [b'/' | b'.' | b'~', ..] if is_pem && !variable.options.file => {
            "this looks like a path; set the PEM text itself, as a path needs the `file` attribute"
        }
        [0xE2, 0x80, 0x98..=0x9F, ..] => "the value starts with a curly quote; remove it",
        _ if matches!(leaf, Leaf::Socket(_)) && split_host_name(text).is_ok() => {
            "this field takes no host name; write the IP address, or make the field an `envcfg::HostPort`"
        }
        _ if has_comment => {
            "the comment is part of the value; systemd and Docker keep comments, so put it on its own line"
        }
        [b'$', b'{' | b'(' | b'A'..=b'Z', ..] | [b'{', b'{', ..] => {
            "this looks like a reference or a template that nothing expanded"
        }
        _ if is_integer && float::scan(text).is_ok() && text.iter().any(|byte| b"eE".contains(byte)) => {
            "a template such as Helm's printed the number as a float; quote it in the values file"
        }
        _ => {
            if let (Ok(typed), Gate::Open) = (std::str::from_utf8(text), gate) {
                let near = match leaf {
                    Leaf::Choice(choices) if variable.rules.one_of.is_empty() => {
                        nearest(typed, &mut choices.iter().map(|choice| choice.name))
                    }
                    Leaf::Text | Leaf::Choice(_) => {
                        nearest(typed, &mut variable.rules.one_of.iter().copied())
                    }
                    _ => None,
                };
                if let Some(near) = near {
                    problem.add_hint(&format_args!("did you mean {near}?"));
                }
            }
            return;
        }
    };
    problem.add_hint(&hint);
}

/// For `12,000` and `0,75`.
fn for_digit_groups(text: &[u8]) -> Option<&'static str> {
    let at = 1 + text[1..].iter().position(|byte| !byte.is_ascii_digit())?;
    let (separator, after) = match &text[at..] {
        [separator @ (b',' | b' ' | b'\''), after @ ..] | [0xC2, separator @ 0xA0, after @ ..] => {
            (*separator, after)
        }
        [b'.', after @ ..] if after.contains(&b',') => (b',', &after[..1]),
        _ => return None,
    };
    match (leading(after, |byte| byte.is_ascii_digit()), separator) {
        (0, _) => None,
        (3, _) if text[0] != b'0' => {
            Some("remove the thousands separator; if it is a decimal comma, write a point")
        }
        (_, b',') => Some("write a point instead of the decimal comma, and no thousands separator"),
        _ => None,
    }
}

/// For each missing variable, names the unread one that was probably meant to be it.
#[cold]
pub(super) fn suggest_near_misses(lookup: Lookup<'_>, problems: &mut [Problem]) {
    // Bounds the work when a long list is missing the same field in every item.
    const MOST_HINTS: usize = 100;
    if !problems.iter().any(|problem| problem.kind() == ProblemKind::Missing) {
        return;
    }
    let unread = lookup.unread();
    let root = Name::join(lookup.root.inherited, lookup.root.group.prefix);
    for problem in
        problems.iter_mut().filter(|problem| problem.kind() == ProblemKind::Missing).take(MOST_HINTS)
    {
        let Some(wanted) = problem.name() else { continue };
        let bare = wanted.strip_prefix(&*root).filter(|_| !root.is_empty());
        let sets = |is_meant: &dyn Fn(&str) -> bool| unread.iter().find(|unread| is_meant(&unread.name));
        if let Some(Unread { name, .. }) = sets(&|name| name.strip_suffix(FILE_SUFFIX) == Some(wanted)) {
            problem.add_hint(&format_args!("{name} is set, but {NEEDS_ALLOW_FILE}"));
            continue;
        }
        if let Some(Unread { name, .. }) =
            sets(&|name| find(name.as_bytes(), b"__").is_some() && replace(name, "__", "_") == wanted)
        {
            problem.add_hint(&format_args!("{name} is set, but {NEEDS_NESTING}"));
            continue;
        }
        let scored = unread.iter().filter_map(|Unread { name, place, kind, .. }| {
            let distance = match bare {
                Some(bare) if kind.notation().may_omit_root() => {
                    typo_distance(name, wanted).or(typo_distance(name, bare))
                }
                Some(bare) if bare == name => Some(usize::MAX),
                _ => typo_distance(name, wanted),
            };
            Some((distance?, name, *place))
        });
        let Some((distance, name, place)) = scored.min_by_key(|(distance, ..)| *distance) else { continue };
        let origin = lookup.store.origin(place);
        let at = if origin.path().is_some() { format!(" ({origin})") } else { String::new() };
        match distance {
            0 => problem.add_hint(&format_args!("{name} is set{at}, but letter case matters in names")),
            usize::MAX => {
                problem.add_hint(&format_args!("{name} is set{at}, but the name needs the prefix {}", &*root))
            }
            _ => problem.add_hint(&format_args!("{name} is set{at}; is it a typo?")),
        }
    }
}
