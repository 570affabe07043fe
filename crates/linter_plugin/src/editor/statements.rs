//! Edits of whole lines and statements.

use libcst_native::{Codegen, CodegenState, SmallStatement, Statement};
use ruff_python_ast::token::{Token, TokenKind, parenthesized_range};
use ruff_python_ast::{AnyNodeRef, Decorator, Expr, Stmt};
use ruff_source_file::LineRanges;
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::Editor;

impl Editor<'_> {
    /// The file's line end.
    pub fn line_end(&self) -> &'static str {
        self.style.line_ending().as_str()
    }

    /// One level of the file's indentation.
    pub fn indent_step(&self) -> &str {
        self.style.indentation().as_str()
    }

    /// The white space before `offset`, if nothing else precedes it on its line.
    pub fn indentation_at(&self, offset: TextSize) -> Option<&str> {
        let before = self.text(TextRange::new(self.source.line_start(offset), offset));
        before.chars().all(char::is_whitespace).then_some(before)
    }

    /// Adds lines above a statement or clause that starts its line, indented like it.
    pub fn insert_before(&mut self, node: impl Ranged, lines: &[&str]) -> Option<()> {
        let (indentation, end) = (self.indentation_at(node.start())?, self.line_end());
        let text = lines.iter().flat_map(|line| [indentation, line, end]);
        self.insert(
            self.source.line_start(node.start()),
            text.collect::<String>(),
        );
        Some(())
    }

    /// Adds lines below a statement or clause that has its lines to itself, indented like it.
    pub fn insert_after(&mut self, node: impl Ranged, lines: &[&str]) -> Option<()> {
        let (indentation, end) = (self.indentation_at(node.start())?, self.line_end());
        let text = lines.iter().flat_map(|line| [end, indentation, line]);
        self.insert(self.end_of_own_line(node.end())?, text.collect::<String>());
        Some(())
    }

    /// Removes a statement that has its lines to itself, with the comment that ends them. The only
    /// statement of a block becomes `pass`.
    pub fn remove_statement(&mut self, statement: impl Ranged) -> Option<()> {
        let range = statement.range();
        self.indentation_at(range.start())?;
        self.end_of_own_line(range.end())?;
        let tokens = self.tree.tokens();
        let opens_block = tokens
            .before(range.start())
            .last()
            .is_some_and(|it| it.kind() == TokenKind::Indent);
        let next = tokens.after(range.end()).iter().find(|it| {
            !it.kind().is_trivia()
                && !matches!(
                    it.kind(),
                    TokenKind::Newline | TokenKind::Dedent | TokenKind::Semi
                )
        });
        let indentation = self.indentation_at(range.start());
        let sibling = next
            .map(Ranged::range)
            .filter(|it| self.indentation_at(it.start()) == indentation);
        match sibling {
            None if opens_block => {
                self.replace(range, "pass");
                return Some(());
            }
            Some(sibling) if opens_block => self.keep(sibling),
            _ => {}
        }
        self.replace(self.source.full_lines_range(range), "");
        Some(())
    }

    /// Puts one of a compound statement's own blocks in its place, unless that would change a
    /// string that spans lines. The comment on the block's header moves above it, and the other
    /// blocks go with theirs.
    pub fn replace_by_block(&mut self, statement: impl Ranged, block: &[Stmt]) -> Option<()> {
        let (first, last) = (block.first()?, block.last()?);
        let (outer, inner) = (
            self.indentation_at(statement.start())?,
            self.indentation_at(first.start())?,
        );
        let tokens = self.tree.tokens();
        let mut header = tokens.before(first.start()).iter().rev();
        let colon = header.find(|token| token.kind() == TokenKind::Colon)?;
        let kept = TextRange::new(
            self.source.full_line_end(colon.end()),
            self.source.line_end(last.end()),
        );
        let whole = self.source.lines_range(statement.range());
        let spans_lines = |token: &Token| {
            !token.kind().is_any_newline() && self.source.contains_line_break(token.range())
        };
        if self.tokens_in(kept).any(spans_lines) {
            return None;
        }
        let comment = self.text(TextRange::new(colon.end(), kept.start())).trim();
        let comment = (!comment.is_empty()).then(|| [outer, comment, self.line_end()]);
        let lines = self.text(kept).split_inclusive(self.line_end());
        let moved = lines.flat_map(|line| match line.strip_prefix(inner) {
            Some(rest) => [outer, rest],
            None => ["", line],
        });
        let text: String = comment.into_iter().flatten().chain(moved).collect();
        self.replace(whole, text);
        Some(())
    }

    /// Puts one of an expression's own operands in its place, with the parentheses that it has,
    /// unless that would lose a comment.
    pub fn replace_by_part(&mut self, whole: AnyNodeRef<'_>, part: &Expr) -> Option<()> {
        let kept = parenthesized_range(part.into(), whole, self.tree.tokens())
            .filter(|it| whole.range().contains_range(*it))
            .unwrap_or(part.range());
        let dropped = [
            TextRange::new(whole.start(), kept.start()),
            TextRange::new(kept.end(), whole.end()),
        ];
        if dropped.iter().any(|it| self.has_comments(it)) {
            return None;
        }
        self.replace(whole, self.text(kept).to_owned());
        Some(())
    }

    /// Adds `@expression` to a `def` or `class`, below the `decorators` that it has.
    pub fn add_decorator(
        &mut self,
        statement: impl Ranged,
        decorators: &[Decorator],
        expression: &str,
    ) -> Option<()> {
        let after = decorators.last().map_or(statement.start(), Ranged::end);
        let keyword = self.tree.tokens().after(after).iter().find(|token| {
            matches!(
                token.kind(),
                TokenKind::Def | TokenKind::Async | TokenKind::Class
            )
        });
        self.insert_before(keyword?.range(), &[&format!("@{expression}")])
    }

    /// Changes a simple statement through its concrete syntax tree, so that the comments and the
    /// layout inside it survive. `text` is lent to `change`, for the tree can only borrow.
    pub fn rewrite<T: ?Sized>(
        &mut self,
        statement: impl Ranged,
        text: &T,
        change: impl for<'tree> FnOnce(&mut SmallStatement<'tree>, &'tree T) -> Option<()>,
    ) -> Option<()> {
        let Statement::Simple(mut line) =
            libcst_native::parse_statement(self.text(statement.range())).ok()?
        else {
            return None;
        };
        let parsed = line.body.first_mut()?;
        change(parsed, text)?;
        let mut state = CodegenState {
            default_newline: self.line_end(),
            default_indent: self.indent_step(),
            ..CodegenState::default()
        };
        parsed.codegen(&mut state);
        let rewritten = state.tokens;
        self.replace(statement, rewritten);
        Some(())
    }

    /// Where the line of `offset` ends, if no code follows on it.
    fn end_of_own_line(&self, offset: TextSize) -> Option<TextSize> {
        let end = self.source.line_end(offset);
        let rest = self.text(TextRange::new(offset, end));
        let rest = rest.trim_start_matches([' ', '\t', ';']);
        (rest.is_empty() || rest.starts_with('#')).then_some(end)
    }
}
