//! What a command prints, and its exit status.

use std::io::{self, IsTerminal, Write};

use super::EXIT_IO;
use crate::Problem;
use crate::common::error::EXIT_BAD_CONFIG;

#[derive(Default)]
pub(super) struct Response {
    pub(super) stdout: String,
    pub(super) stderr: String,
    pub(super) status: u8,
    /// For people, and so in colour on a terminal.
    pub(super) is_prose: bool,
}

impl Response {
    pub(super) fn document(stdout: String) -> Self {
        Self { stdout, ..Self::default() }
    }

    pub(super) fn prose(stdout: String) -> Self {
        Self { stdout, is_prose: true, ..Self::default() }
    }

    pub(super) fn failure(status: u8, message: &dyn std::fmt::Display) -> Self {
        Self { stderr: format!("{message}\n"), status, is_prose: true, ..Self::default() }
    }

    pub(super) fn judging(self, problems: &[Problem]) -> Self {
        Self { status: if problems.is_empty() { 0 } else { EXIT_BAD_CONFIG }, ..self }
    }

    /// Returns the exit status.
    pub(super) fn print(self) -> u8 {
        let wants_colour = self.is_prose
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let styled = |text: &str, is_terminal: bool| {
            if wants_colour && is_terminal { colour(text) } else { text.to_owned() }
        };
        let mut stdout = io::stdout();
        let mut stderr = io::stderr();
        let _ = stderr.write_all(styled(&self.stderr, stderr.is_terminal()).as_bytes());
        match stdout
            .write_all(styled(&self.stdout, stdout.is_terminal()).as_bytes())
            .and_then(|()| stdout.flush())
        {
            // A reader such as `head` has seen enough.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                let _ = writeln!(stderr, "cannot write the output: {error}");
                EXIT_IO
            }
            _ => self.status,
        }
    }
}

/// Colours the lines that head a listing. All else is indented, or a row of the table.
fn colour(text: &str) -> String {
    let styled = text.lines().map(|line| {
        let mut words = line.split_whitespace();
        let style = match (words.next(), words.next()) {
            _ if line.starts_with(' ') => return format!("{line}\n"),
            (_, Some("problem" | "problems" | "missing" | "invalid")) => "31",
            (_, Some("warning" | "warnings" | "note" | "notes" | "unknown")) => "33",
            (None, _) | (_, Some("set" | "default" | "unset" | "cleared" | "inactive")) => {
                return format!("{line}\n");
            }
            _ => "1",
        };
        format!("\x1b[{style}m{line}\x1b[0m\n")
    });
    styled.collect()
}
