//! Cuts a file into its outline and its function bodies, and takes a fingerprint of each.

use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use ruff_python_ast::token::{TokenKind, Tokens};
use ruff_python_ast::{Stmt, StmtFunctionDef};
use ruff_text_size::{Ranged, TextRange, TextSize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::table::OUTLINE;

/// The outermost functions of a file, in source order. Part `n` is the body of the `n`th.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Parts(Vec<Outermost>);

#[derive(Debug, PartialEq, Eq)]
struct Outermost {
    statement: TextRange,
    body: TextRange,
}

impl Parts {
    pub(crate) fn of(module: &[Stmt]) -> Self {
        let mut parts = Self::default();
        parts.visit_body(module);
        parts
    }

    /// How many there are, with the outline.
    pub(crate) fn count(&self) -> usize {
        self.0.len() + 1
    }

    pub(crate) fn bodies(&self) -> impl Iterator<Item = TextRange> {
        self.0.iter().map(|function| function.body)
    }

    /// The part that holds `offset`.
    pub(crate) fn at(&self, offset: TextSize) -> u32 {
        self.find(offset, |function| function.body)
    }

    /// Like [`Self::at`], but a function's decorators and signature count with its body.
    pub(crate) fn of_statement_at(&self, offset: TextSize) -> u32 {
        self.find(offset, |function| function.statement)
    }

    fn find(&self, offset: TextSize, extent: fn(&Outermost) -> TextRange) -> u32 {
        let started = (self.0).partition_point(|function| extent(function).start() <= offset);
        let last = self.0[..started].last();
        let holder = last.filter(|function| extent(function).contains_inclusive(offset));
        holder.map_or(OUTLINE, |_| u32::try_from(started).unwrap_or(OUTLINE))
    }

    /// For each part, a hash of its tokens. Comments and layout do not count.
    pub(crate) fn digests(&self, text: &str, tokens: &Tokens) -> Vec<u64> {
        let mut digests = vec![0; self.count()];
        let mut next = 0;
        for token in tokens.iter().filter(|token| !token.kind().is_trivia()) {
            let spelling = match token.kind() {
                // Those that close a body stand past its end, and their number depends on it.
                TokenKind::Dedent => continue,
                TokenKind::Newline | TokenKind::Indent => "",
                _ => text.get(token.range().to_std_range()).unwrap_or_default(),
            };
            while (self.0.get(next)).is_some_and(|function| function.body.end() <= token.start()) {
                next += 1;
            }
            let in_body = (self.0.get(next)).is_some_and(|it| it.body.start() <= token.start());
            let digest = &mut digests[if in_body { next + 1 } else { 0 }];
            let seed = *digest ^ token.kind() as u64 ^ (column(text, token.start()) << 8);
            *digest = xxh3_64_with_seed(spelling.as_bytes(), seed);
        }
        digests
    }
}

/// The indentation of a token that starts its line, which tells its block. For any other, 0.
fn column(text: &str, start: TextSize) -> u64 {
    let before = text.as_bytes().get(..start.to_usize()).unwrap_or_default();
    let indent = before
        .iter()
        .rev()
        .take_while(|byte| b" \t".contains(byte))
        .count();
    let starts_line = matches!(before[..before.len() - indent].last(), Some(b'\n' | b'\r'));
    if starts_line { indent as u64 } else { 0 }
}

/// From the first statement of a function or class to its end.
pub(super) fn body_range(body: &[Stmt], statement: TextRange) -> TextRange {
    let start = body.first().map_or(statement.end(), Ranged::start);
    TextRange::empty(start).cover_offset(statement.end())
}

impl StatementVisitor<'_> for Parts {
    fn visit_stmt(&mut self, statement: &Stmt) {
        match statement {
            Stmt::FunctionDef(StmtFunctionDef { range, body, .. }) => self.0.push(Outermost {
                statement: *range,
                body: body_range(body, *range),
            }),
            _ => walk_stmt(self, statement),
        }
    }
}
