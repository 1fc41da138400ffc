//! A position in an INI file.

use crate::common::text::find_any;
use crate::layer::ShortLists;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    pub(super) line: usize,
    /// Past this many, one value's lines are over the limit anyway.
    pub(super) most_items: usize,
    pub(super) short_lists: ShortLists<'a>,
}

/// Includes the no-break space, which arrives by copy and paste.
pub(super) const SPACES: [char; 3] = [' ', '\t', '\u{A0}'];

impl<'a> Cursor<'a> {
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    pub(super) fn rest_of_line(&self) -> &'a str {
        self.text.get(self.at..find_any(self.text.as_bytes(), self.at, [b'\n'])).unwrap_or_default()
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.rest().first().copied()
    }

    pub(super) fn eat(&mut self, wanted: u8) -> bool {
        let is_next = self.peek() == Some(wanted);
        self.at += usize::from(is_next);
        is_next
    }

    /// The length of the white space character that comes next, or 0.
    pub(super) fn space(&self) -> usize {
        match self.rest() {
            [b' ' | b'\t', ..] => 1,
            [0xC2, 0xA0, ..] => 2,
            _ => 0,
        }
    }

    pub(super) fn skip_spaces(&mut self) {
        while self.space() > 0 {
            self.at += self.space();
        }
    }

    pub(super) fn skip_line(&mut self) {
        self.at = find_any(self.text.as_bytes(), self.at, [b'\n']);
        self.line += usize::from(self.eat(b'\n'));
    }
}
