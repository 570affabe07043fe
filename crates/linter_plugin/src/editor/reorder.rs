//! Changes the order of statements and arms.

use ruff_python_ast::token::TokenKind;
use ruff_source_file::LineRanges;
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::Editor;

impl Editor<'_> {
    /// Moves a statement, `case` or `elif` above an earlier one of the same block, each with the
    /// comments on its lines and directly above it. An `elif` that passes its `if` trades keywords.
    pub fn move_above(&mut self, moved: impl Ranged, target: impl Ranged) -> Option<()> {
        if self.indentation_at(moved.start())? != self.indentation_at(target.start())? {
            return None;
        }
        let (top, own_top) = (self.top_of(target.start()), self.top_of(moved.start()));
        let end = self.source.line_end(moved.end());
        let passed = self.text(TextRange::new(top, own_top)).trim_end();
        let gap = TextRange::new(self.source.line_end(top + TextSize::of(passed)), own_top);

        let keyword = |at| {
            self.tree
                .tokens()
                .after(at)
                .iter()
                .find(|it| !it.range().is_empty())
        };
        let (own, other) = (keyword(moved.start())?, keyword(target.start())?);
        let (own_word, other_word) = match (own.kind(), other.kind()) {
            (TokenKind::Elif, TokenKind::If) => ("if", "elif"),
            _ => (self.text(own.range()), self.text(other.range())),
        };
        let between = |from, to| self.text(TextRange::new(from, to));
        let text = [
            between(own_top, own.start()),
            own_word,
            between(own.end(), end),
            self.text(gap),
            between(top, other.start()),
            other_word,
            between(other.end(), gap.start()),
        ];
        self.replace(TextRange::new(top, end), text.concat());
        Some(())
    }

    /// Where the comments start that stand directly above the line of `offset`, indented like it.
    fn top_of(&self, offset: TextSize) -> TextSize {
        let mut top = self.source.line_start(offset);
        let earlier = self.tree.tokens().before(offset).iter().rev();
        for comment in earlier.take_while(|it| is_layout(it.kind())) {
            if comment.kind() == TokenKind::Comment
                && self.source.full_line_end(comment.end()) == top
                && self.indentation_at(comment.start()) == self.indentation_at(offset)
            {
                top = self.source.line_start(comment.start());
            }
        }
        top
    }
}

fn is_layout(kind: TokenKind) -> bool {
    kind.is_trivia() || matches!(kind, TokenKind::Indent | TokenKind::Dedent)
}
