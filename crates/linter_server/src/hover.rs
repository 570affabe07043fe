//! Explains the rule that a suppression comment names.

use gen_lsp_types::{Position, Range};
use linter_engine::Rules;
use ruff_python_ast::token::TokenKind;
use ruff_python_parser::{Mode, lexer};
use ruff_source_file::PositionEncoding;
use serde_json::{Value, json};

use crate::positions::Lines;

pub(crate) fn hover(
    rules: &Rules,
    text: &str,
    position: Position,
    encoding: PositionEncoding,
) -> Option<Value> {
    let lines = Lines::new(text, encoding);
    let (before, after) = text.split_at(lines.offset(position));
    let is_in_word = |it: char| it.is_ascii_alphanumeric() || it == '-';
    let start = before.trim_end_matches(is_in_word).len();
    let end = text.len() - after.trim_start_matches(is_in_word).len();

    let line = text[..start].rsplit(['\n', '\r']).next()?;
    let (_, comment) = line.rsplit_once('#')?;
    let rule = (rules.catalog().with_every_custom_rule()).find(&text[start..end])?;
    (lists_rules(comment) && ends_in_comment(&text[..end])).then(|| {
        let range = Range {
            start: lines.position(start),
            end: lines.position(end),
        };
        let value = rules.describe(rule).to_markdown();
        json!({ "contents": { "kind": "markdown", "value": value }, "range": range })
    })
}

/// Whether a comment that starts like this goes on with codes or names.
fn lists_rules(comment: &str) -> bool {
    let comment = comment.to_ascii_lowercase().replace([' ', '\t'], "");
    let is_bracketed = || {
        let opens = ["ignore[", "disable[", "enable["];
        opens.iter().any(|it| comment.contains(it)) && !comment.contains(']')
    };
    comment.contains("noqa:") || (comment.starts_with("ruff:") && is_bracketed())
}

/// A `#` may also stand in a string.
fn ends_in_comment(text: &str) -> bool {
    let mut lexer = lexer::lex(text, Mode::Ipython);
    let mut is_comment = false;
    loop {
        match lexer.next_token() {
            TokenKind::EndOfFile => return is_comment,
            TokenKind::Comment => is_comment = true,
            // The lexer closes what is open at the end of the text.
            TokenKind::Newline | TokenKind::NonLogicalNewline | TokenKind::Dedent => {}
            _ => is_comment = false,
        }
    }
}
