//! Edits of expressions that keep the order of operations.

use ruff_python_ast::token::{Token, TokenKind};
use ruff_python_ast::{self as ast, Expr, OperatorPrecedence};
use ruff_source_file::LineRanges;
use ruff_text_size::{Ranged, TextRange};

use super::Editor;

impl Editor<'_> {
    /// Puts a node in parentheses, unless it stands alone in some.
    pub fn parenthesize(&mut self, node: impl Ranged) {
        if !self.is_enclosed(node.range()) {
            self.wrap(node, "(", ")");
        }
    }

    /// Adds an attribute or a call, such as `.decode()`, to a whole expression.
    pub fn append(&mut self, expr: &Expr, suffix: &str) {
        if self.needs_parentheses(expr) {
            self.wrap(expr, "(", &format!("){suffix}"));
        } else {
            self.insert(expr.end(), suffix);
        }
    }

    /// Puts the only argument of a call in its place, with `suffix` [appended](Self::append), unless
    /// that would lose a comment.
    pub fn replace_by_argument(&mut self, call: &ast::ExprCall, suffix: &str) -> Option<()> {
        let [argument] = &*call.arguments.args else {
            return None;
        };
        let before = TextRange::new(call.start(), argument.start());
        let after = TextRange::new(argument.end(), call.end());
        if self.has_comments(before) || self.has_comments(after) {
            return None;
        }
        let stands_alone = self.is_enclosed(call.range()) || self.ends_statement(call.range());
        let is_bare = (stands_alone && suffix.is_empty() && !self.is_fragile(argument))
            || !self.needs_parentheses(argument);
        let (open, close) = if is_bare { ("", "") } else { ("(", ")") };
        self.replace(before, open);
        self.replace(after, format!("{close}{suffix}"));
        Some(())
    }

    /// Whether it would fall apart before a `.`, or outside brackets.
    fn needs_parentheses(&self, expr: &Expr) -> bool {
        expr.precedence() < OperatorPrecedence::CallAttribute
            || expr.is_number_literal_expr()
            || self.is_fragile(expr)
    }

    /// Whether it needs brackets whatever operators are around it.
    fn is_fragile(&self, expr: &Expr) -> bool {
        expr.precedence() <= OperatorPrecedence::Lambda
            || self.source.contains_line_break(expr.range())
            // After the brace of an f-string, it would make an escape.
            || self.text(expr.range()).starts_with('{')
    }

    fn is_enclosed(&self, range: TextRange) -> bool {
        self.neighbours(range) == Some((TokenKind::Lpar, TokenKind::Rpar))
    }

    /// Whether it is all that is assigned or returned.
    fn ends_statement(&self, range: TextRange) -> bool {
        matches!(
            self.neighbours(range),
            Some((TokenKind::Equal | TokenKind::Return, TokenKind::Newline))
        )
    }

    fn neighbours(&self, range: TextRange) -> Option<(TokenKind, TokenKind)> {
        let tokens = self.tree.tokens();
        let code = |token: &Token| Some(token.kind()).filter(|it| !it.is_trivia());
        let before = tokens.before(range.start()).iter().rev().find_map(code);
        before.zip(tokens.after(range.end()).iter().find_map(code))
    }
}
