//! Values that load, but hold something that was probably meant for another tool.

use super::placeholders::{self, Placeholder};
use super::{Noter, entries};
use crate::common::text::{find, trim};
use crate::layer::{EntryKind, LayerKind, References, Translators};
use crate::load::Resolution;
use crate::value::{Leaf, Place};
use crate::{Problem, ProblemKind};

/// What is odd, and the fix.
pub(super) type Doubt = (&'static str, &'static str);

impl Noter<'_> {
    pub(super) fn note_value(&mut self, resolution: &Resolution<'_>) {
        let mut doubt = self.in_blank(resolution).or_else(|| entries::doubt(resolution));
        if let Some(place) = resolution.place {
            let mut in_text = None;
            resolution.raw.for_each_text(&mut |text| {
                in_text = in_text.or_else(|| self.in_placeholder(resolution, place, text))
            });
            let whole = resolution.raw.text().and_then(|text| {
                self.in_framing(resolution, place, text).or_else(|| self.in_syntax(resolution, place, text))
            });
            doubt = in_text.or(whole).map(|doubt| (place, doubt)).or(doubt);
        }
        if let Some((place, (message, fix))) = doubt {
            self.add(resolution.name, place, Problem::new(ProblemKind::Ignored, message).hinting(fix));
        }
    }

    fn in_placeholder(&self, resolution: &Resolution<'_>, place: Place, text: &[u8]) -> Option<Doubt> {
        let layer = self.env.layer(place.layer);
        let references = self.env.snapshot.settings.references;
        // A file's contents may be a template of the program's own.
        let is_content = resolution.file.is_some() || layer.entry(place.entry).kind == EntryKind::FileContent;
        // In these, a `$` that is left was quoted or escaped on purpose.
        let is_deliberate =
            layer.kind == LayerKind::Dotenv || layer.is_file() && references != References::ByFormat;
        if text.starts_with(Translators::BASE64_MARK.as_bytes())
            && !self.env.snapshot.settings.translators.base64
        {
            return Some((
                "it starts with !base64:, which only a `Loader` decodes, and is taken as typed",
                "set the decoded value",
            ));
        }
        Some(match placeholders::find(trim(text), resolution.secret)? {
            Placeholder::Ciphertext => (
                "it is still encrypted, and is taken as typed",
                "start the program through the tool that decrypts it, such as sops or dotenvx",
            ),
            Placeholder::Reference if !resolution.secret && (is_content || is_deliberate) => return None,
            Placeholder::Reference
                if layer.kind.is_tree() && layer.is_file() && references == References::ByFormat =>
            {
                (
                    "it holds a reference, which is taken as typed in a structured file",
                    "write the value itself, or have the program call `Loader::references(true)`",
                )
            }
            Placeholder::Reference => (
                "it looks like a reference that nothing expanded, and is taken as typed",
                "check that the other variable is defined, and before this one",
            ),
            Placeholder::Template => (
                "it looks like a template that was not filled in, and is taken as typed",
                "check the step that renders it, and the value that it should insert",
            ),
            Placeholder::Address if names_an_address(resolution.name) => return None,
            Placeholder::Address => (
                "it looks like the address of a secret and not the secret, and is taken as typed",
                "check the platform's access to its secret store, or give the loader a `translator`",
            ),
        })
    }

    fn in_framing(&self, resolution: &Resolution<'_>, place: Place, text: &[u8]) -> Option<Doubt> {
        let ty = resolution.variable.ty();
        let rules = resolution.variable.rules;
        let decoded = rules.encoding.and_then(|encoding| (encoding.decode)(text).ok());
        let is_kept = ty.leaf.is_text() && ty.is_one() && !rules.trim;
        let is_file = resolution.file.is_some()
            || self.env.layer(place.layer).entry(place.entry).kind == EntryKind::FileContent;
        let is_environment = self.env.layer(place.layer).kind == LayerKind::Process && !is_file;
        Some(match text {
            _ if is_kept
                && is_line(decoded.as_deref().unwrap_or(text))
                && !(is_file && resolution.variable.takes_raw_bytes()) =>
            {
                (
                    "the value ends with a line break, which is kept",
                    "`echo` adds one, as in `echo pw | base64`; use `printf %s`, or give the field `trim`",
                )
            }
            [open @ (b'"' | b'\''), inner @ .., close]
                if is_environment
                    && ty.leaf.is_text()
                    && ty.is_one()
                    && open == close
                    && !inner.contains(open) =>
            {
                (
                    "the quotes around the value are part of it",
                    "`docker run --env-file` keeps quotes, so remove them",
                )
            }
            [b' ', ..] | [.., b' ']
                if is_trimmed_unasked(resolution) && !is_file && self.env.layer(place.layer).is_file() =>
            {
                (
                    "the spaces at its ends are dropped before it is parsed",
                    "remove them; in a pattern, write a space that counts as [ ]",
                )
            }
            _ if self.is_cut_short(place) => (
                "it seems to go on in the lines below, which are not part of it",
                "put it on one line, or in quotes",
            ),
            _ if self
                .env
                .layer(place.layer)
                .keys_after_gap
                .contains(&self.env.layer(place.layer).entry(place.entry).line) =>
            {
                (
                    "it is indented like the list above the blank line, and is taken for a key of its own",
                    "remove the indent or, if it is an item, the blank line",
                )
            }
            // `#ff0000` and `#general` are values.
            [b'#', ..]
                if self.lookup.store.may_have_comment(place)
                    && (resolution.secret || text.contains(&b' ')) =>
            {
                (
                    "the value starts with #, and is taken as typed",
                    "put a comment on a line of its own, or the value in double quotes",
                )
            }
            _ if resolution.variable.is_list()
                && trim(text).starts_with(b"- ")
                && find(text, b"\n").is_some() =>
            {
                (
                    "the dash that starts each line is part of its item",
                    "this is text and not a YAML list, so remove the dashes",
                )
            }
            _ if matches!(ty.leaf, Leaf::Url) && ty.is_one() && has_several_hosts(text) => (
                "a URL cannot have several hosts, so they are read as one name",
                "to pass them on to a driver, the field should be a `Secret<String>`",
            ),
            _ => return None,
        })
    }

    fn is_cut_short(&self, place: Place) -> bool {
        let layer = self.env.layer(place.layer);
        layer.range().contains(&(place.entry + 1)) && layer.is_wrapped_tail(place.entry + 1)
    }
}

/// Whether its type has a parser that is not ours, for which a space may count.
fn is_trimmed_unasked(resolution: &Resolution<'_>) -> bool {
    let variable = resolution.variable;
    let is_foreign =
        matches!(variable.ty().leaf, Leaf::Named(name) if name() != std::any::type_name::<String>());
    is_foreign && variable.ty().is_one() && !variable.rules.trim
}

/// One line of text with its line end, as opposed to a block of text or to random bytes.
fn is_line(text: &[u8]) -> bool {
    let line = text.trim_ascii_end();
    matches!(text.last(), Some(b'\n' | b'\r'))
        && std::str::from_utf8(line).is_ok_and(|line| !line.is_empty() && !line.contains(char::is_control))
}

fn has_several_hosts(url: &[u8]) -> bool {
    let Some(start) = find(url, b"://") else { return false };
    let authority = url[start + 3..].split(|byte| b"/?#".contains(byte)).next().unwrap_or_default();
    authority.rsplit(|&byte| byte == b'@').next().is_some_and(|hosts| hosts.contains(&b','))
}

/// `SECRET_ARN` is meant to hold the address.
fn names_an_address(name: &str) -> bool {
    let last = name.rsplit('_').next().unwrap_or(name);
    ["ARN", "ID", "NAME", "PATH", "REF", "REFERENCE", "URI", "URL", "VERSION"].contains(&last)
}
