//! The lines of INI files as people write them. The rules are in `docs/formats.md`.

use super::cursor::{Cursor, SPACES};
use super::git;
use super::sections::{IniKey, Name, Statement};
use super::value::value;
use crate::common::list::CollectVec;
use crate::common::secret::{Buffer, Bytes};
use crate::layer::PairAfterGap;
use crate::layer::format::node::{Content, Node};

pub(super) fn statement<'a>(cursor: &mut Cursor<'a>) -> Result<Statement<'a>, &'static str> {
    let text = cursor.rest_of_line();
    let line = cursor.line;
    if text.starts_with('[') {
        return header(cursor).map(Statement::Header);
    }
    if text.starts_with("!include") {
        cursor.skip_line();
        return Ok(Statement::Directive);
    }
    let Some((key, sign)) = split_key(text) else {
        // Only git's rule is left: a bare word is a switch.
        return git::statement(cursor).map_err(|_| "expected a [section] or key = value");
    };
    let before = &cursor.text[..cursor.at];
    let indent = &before[before.trim_end_matches(SPACES).len()..];
    let is_laid_out_by_git = indent == "\t"
        && text[..sign].strip_suffix(' ').is_some_and(is_word)
        && text[sign..].starts_with("= ");
    cursor.at += sign + 1;
    let first = value(cursor, is_laid_out_by_git);
    let stands_alone = is_laid_out_by_git || cursor.short_lists.empty.binary_search(&(line as u32)).is_ok();
    let node = if stands_alone { first } else { with_further_lines(cursor, first, indent.chars().count()) };
    Ok(Statement::Setting(key, Node { line: line as u32, ..node }))
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(git::is_word_byte)
}

/// The key, and where the `=` or `:` after it stands.
fn split_key(line: &str) -> Option<(IniKey<'_>, usize)> {
    let sign = line.find(['=', ':'])?;
    let key = line[..sign].trim_end_matches(SPACES);
    // In `verbose ; level = 1`, the sign is part of a comment.
    if key.is_empty() || key.contains(['#', ';']) {
        return None;
    }
    let key = match key.strip_suffix(']').and_then(|key| key.split_once('[')) {
        Some((name, "")) => IniKey::Item(name),
        Some((name, member)) => IniKey::Member(name, member.trim_matches(['"', '\''])),
        None => IniKey::Plain(key),
    };
    Some((key, sign))
}

/// Git's forms, or any text in brackets. What follows a colon or a space is a subsection.
fn header<'a>(cursor: &mut Cursor<'a>) -> Result<Vec<Name<'a>>, &'static str> {
    let start = *cursor;
    if let Ok(path) = git::header(cursor) {
        return Ok(path);
    }
    *cursor = start;
    let text = without_comment(cursor.rest_of_line());
    let end = text.rfind(']').filter(|&end| end + 1 == text.len()).or(text.find(']'));
    let inside = end.map(|end| text[1..end].trim_matches(SPACES)).filter(|inside| !inside.is_empty());
    let (Some(end), Some(inside)) = (end, inside) else { return Err("a section looks like [name]") };
    cursor.at += end + 1;
    let (name, subsection) = inside.split_once([':', ' ']).unwrap_or((inside, ""));
    if name.split('.').any(str::is_empty) {
        return Ok(vec![Name::Exact(inside.into())]);
    }
    let subsection = Some(subsection.trim_matches([' ', ':'])).filter(|subsection| !subsection.is_empty());
    let parts = name.splitn(git::MOST_PARTS, '.').map(Name::AnyCase);
    Ok(parts.chain(subsection.map(|subsection| Name::Exact(subsection.into()))).collect_vec())
}

fn without_comment(line: &str) -> &str {
    &line[..super::value::end_of_text(line)]
}

/// Takes the lines below a key that are indented deeper than it. Together they are a list, or text of several lines.
fn with_further_lines<'a>(cursor: &mut Cursor<'a>, first: Node<'a>, indent: usize) -> Node<'a> {
    let starts_below = matches!(&*first.content, Content::Text(text) if text.is_empty());
    let mut items = Vec::new();
    let mut ahead = *cursor;
    let mut has_pairs = false;
    let ends_at_gap = cursor.short_lists.up_to_gap.binary_search(&first.line).is_ok();
    let mut after_gap = false;
    while items.len() <= cursor.most_items && ahead.peek().is_some() {
        ahead.skip_line();
        let line = ahead.rest_of_line();
        let text = line.trim_matches(SPACES);
        if text.is_empty() || text.starts_with(['#', ';']) {
            after_gap |= text.is_empty();
            continue;
        }
        let is_setting = is_setting(text);
        // Git puts a tab before every key that it adds, whatever stands above.
        let is_by_git = line
            .strip_prefix('\t')
            .and_then(|line| line.split_once(" = "))
            .is_some_and(|(key, _)| is_word(key));
        let is_deeper = line.chars().take_while(|c| SPACES.contains(c)).count() > indent;
        let is_header = text.starts_with('[') && without_comment(text).ends_with(']');
        let takes_pair = starts_below && !(after_gap && (ends_at_gap || items.is_empty()));
        if !is_deeper || is_header || is_by_git || is_setting && !takes_pair {
            break;
        }
        has_pairs |= is_setting && items.is_empty();
        let item = super::sections::unquoted(Bytes::Borrowed(without_comment(text).as_bytes()));
        items.push(Node { is_pair_after_gap: is_setting && after_gap, ..Node::new(item, ahead.line) });
        ahead.at += line.len();
        *cursor = ahead;
    }
    if items.is_empty() || first.fault.is_some() {
        return first;
    }
    let line = first.line as usize;
    if !starts_below {
        items.insert(0, first);
    }
    let mut joined = Buffer::default();
    for item in &items {
        if let Content::Text(text) | Content::Literal(text) = &*item.content {
            joined.extend(if joined.is_empty() { b"" } else { b"\n" });
            joined.extend(text);
        }
    }
    // Pairs may be keys that were indented by mistake, so they are never taken for text.
    Node::new(Content::Lines(items, if has_pairs { Buffer::default() } else { joined }), line)
}

pub(super) fn pairs_after_gap(value: &Node<'_>) -> impl Iterator<Item = PairAfterGap> {
    let items = if let Content::Lines(items, _) = &*value.content { &items[..] } else { &[] };
    let pairs = items.iter().filter(|item| item.is_pair_after_gap);
    pairs.map(|pair| PairAfterGap { list_line: value.line, line: pair.line })
}

/// Whether a line reads as `key = value` or `key: value`, unlike `pytest>=2` or `http://a`.
fn is_setting(line: &str) -> bool {
    split_key(line).is_some_and(|(key, sign)| {
        let (IniKey::Plain(name) | IniKey::Item(name) | IniKey::Member(name, _)) = key;
        let after = &line[sign + 1..];
        let is_sign = if line[sign..].starts_with('=') {
            !after.starts_with('=')
        } else {
            after.is_empty() || after.starts_with(SPACES)
        };
        is_sign && name.split(' ').all(is_word) && !name.starts_with('-')
    })
}
