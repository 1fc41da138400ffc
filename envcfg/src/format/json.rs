//! JSON, with comments and trailing commas.

use std::borrow::Cow;

use jsonc_parser::ast::{ObjectPropName, Value};
use jsonc_parser::common::Ranged;
use jsonc_parser::errors::ParseErrorKind as Kind;
use jsonc_parser::{CollectOptions, ParseOptions, ParseStringErrorKind, Scanner, ScannerOptions};

use super::lines::Lines;
use super::node::{Content, Node, SyntaxError};
use crate::Limits;
use crate::limits::LimitKind;
use crate::secret::Bytes;

/// Spelled out in full, so that a new kind of leniency in the parser is a compile error here.
const OPTIONS: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: false,
    allow_extended_string_escapes: false,
};

pub(super) fn parse<'a>(text: &'a str, limits: &Limits) -> Result<Node<'a>, SyntaxError> {
    // A token takes at least a byte, so a short text needs no count.
    if limits.check_tokens(text.len()).is_err() {
        let mut scanner = Scanner::new(text, &ScannerOptions::default());
        let tokens = std::iter::from_fn(|| scanner.scan().ok()?);
        limits.check_tokens(tokens.count()).map_err(|limit| SyntaxError::over(limit, 0))?;
    }
    let lines = Lines::new(text);
    // The parser stops at 512 levels, which bounds the recursion below too.
    match jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &OPTIONS) {
        Ok(parsed) => {
            Ok(parsed.value.map_or_else(|| Node::null(1), |value| node(value.start(), value, &lines)))
        }
        Err(error) => {
            let line = lines.at(error.range().start);
            Err(match error.kind() {
                Kind::NestingDepthExceeded => SyntaxError::over(limits.get(LimitKind::Depth), line),
                kind => SyntaxError::new(line, reason(kind)),
            })
        }
    }
}

fn node<'a>(offset: usize, value: Value<'a>, lines: &Lines) -> Node<'a> {
    let bare = |text: &'a str| Content::Bare(Bytes::Borrowed(text.as_bytes()));
    let content = match value {
        Value::NullKeyword(_) => Content::Null,
        Value::StringLit(text) => Content::Quoted(text.value.into()),
        Value::NumberLit(number) => bare(number.value),
        Value::BooleanLit(boolean) => bare(if boolean.value { "true" } else { "false" }),
        Value::Array(array) => {
            Content::List(array.elements.into_iter().map(|item| node(item.start(), item, lines)).collect())
        }
        Value::Object(object) => {
            let members = object.properties.into_iter().map(|property| {
                let key = match property.name {
                    ObjectPropName::String(key) => key.value,
                    ObjectPropName::Word(key) => Cow::Borrowed(key.value),
                };
                (key, node(property.range.start, property.value, lines))
            });
            Content::Table(members.collect())
        }
    };
    Node::new(content, lines.at(offset))
}

/// Our own words: some of the parser's quote the text.
fn reason(kind: &Kind) -> &'static str {
    match kind {
        Kind::ExpectedColonAfterObjectKey => "expected a colon after the key",
        Kind::ExpectedObjectValue => "expected a value after the colon",
        Kind::ExpectedComma => "expected a comma",
        Kind::ExpectedStringObjectProperty | Kind::UnexpectedTokenInObject => {
            "expected a key in double quotes"
        }
        Kind::SingleQuotedStringsNotAllowed => "JSON needs double quotes, not single ones",
        Kind::UnexpectedWord => "expected a value; text needs double quotes",
        Kind::MultipleRootJsonValues => "there is more after the end of the top-level value",
        Kind::String(ParseStringErrorKind::UnterminatedStringLiteral) => "a quote is never closed",
        Kind::String(_) => r"a string has an unknown escape; write \\ for a backslash",
        Kind::UnterminatedArray | Kind::UnterminatedObject => "a bracket or brace is never closed",
        Kind::UnterminatedCommentBlock => "a comment is never closed",
        Kind::UnexpectedCloseBrace | Kind::UnexpectedCloseBracket => "a bracket or brace closes nothing",
        Kind::BareDecimalPointNumbersNotAllowed
        | Kind::ExpectedDigit
        | Kind::ExpectedDigitFollowingNegativeSign
        | Kind::ExpectedPlusMinusOrDigitInNumberLiteral
        | Kind::HexadecimalNumbersNotAllowed
        | Kind::NonFiniteNumbersNotAllowed
        | Kind::UnaryPlusNumbersNotAllowed => "that is not a JSON number; put it in double quotes",
        _ => "this is not valid JSON; a character is out of place",
    }
}
