//! The parser's errors in our own words, since some of its own quote the text.

use granit_parser::{ErrorKind as Kind, ScanError};

use crate::Limits;
use crate::common::limits::LimitKind;
use crate::layer::format::SyntaxError;

pub(super) fn explain(error: &ScanError, text: &str, limits: &Limits) -> SyntaxError {
    let line = error.marker().line();
    let indent =
        text.lines().nth(line.saturating_sub(1)).map(|line| &line[..line.len() - line.trim_start().len()]);
    let reason = match error.kind() {
        Kind::RecursionLimitExceeded => return SyntaxError::over(limits.get(LimitKind::Depth), line),
        _ if indent.is_some_and(|indent| indent.contains('\t')) => {
            "the line is indented with a tab; YAML needs spaces"
        }
        Kind::TabNotAllowed
        | Kind::TabInBlockIndentation
        | Kind::TabInIndentation
        | Kind::TabInPlainScalar
        | Kind::TabAtBlockScalarStart => "there is a tab where YAML needs spaces",
        Kind::UnknownAnchor => "an alias names no earlier anchor; put a value that starts with * in quotes",
        Kind::UnclosedQuotedScalar | Kind::DocumentIndicatorInQuotedScalar => "a quote is never closed",
        Kind::InvalidTrailingSingleQuotedScalar | Kind::InvalidTrailingDoubleQuotedScalar => {
            "there is text after a closing quote"
        }
        Kind::UnknownQuotedScalarEscape | Kind::InvalidQuotedScalarHexEscape | Kind::InvalidUnicodeEscape => {
            r"a string has an unknown escape; write \\ for a backslash, or use single quotes"
        }
        Kind::UnclosedFlowCollection { .. }
        | Kind::MismatchedFlowCollectionEnd { .. }
        | Kind::UnexpectedEofFlowSequence
        | Kind::UnexpectedEofFlowMapping => "a bracket or brace is never closed",
        Kind::MappingValueNotAllowed => {
            "a colon is out of place; check the indentation, or put the value in quotes"
        }
        Kind::SimpleKeyExpected | Kind::InvalidSimpleKey => {
            "expected key: value, with a space after the colon"
        }
        Kind::InvalidIndentation
        | Kind::ExpectedBlockMappingKey
        | Kind::ExpectedBlockSequenceEntry
        | Kind::InvalidBlockScalarIndent => {
            "the indentation does not match the lines above, or there is text after a value"
        }
        Kind::UnexpectedCharacter { .. } => "a character is out of place; put the value in quotes",
        _ => "this is not valid YAML; check the indentation and the quotes",
    };
    SyntaxError::new(line, reason)
}
