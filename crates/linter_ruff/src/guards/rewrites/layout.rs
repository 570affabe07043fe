//! Layout: a fix of spaces, quotes or comments leaves the syntax tree as it was.

use linter_facts::Evidence;
use ruff_python_ast::comparable::{ComparableExpr, ComparableStmt};
use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{AnyNodeRef, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::view::{Rewrite, Root, Side};
use crate::guards::case::Case;

/// Whether the tokens alone show that the tree stays the same, which spares most fixes a parse.
pub(super) fn is_between_tokens(case: &Case<'_>) -> bool {
    let tokens = case.run.input.parsed.tokens();
    let interpolated = case.run.indexer.interpolated_string_ranges();
    case.edits().iter().all(|edit| {
        let rest = &tokens[tokens.partition_point(|token| token.end() <= edit.start())..];
        let mut touched = rest.iter().take_while(|token| token.start() < edit.end());
        let (old, new) = (case.text(edit), edit.content().unwrap_or_default());
        let is_blank = |text: &str| text.trim().is_empty();
        let is_comment =
            |text: &str| text.trim_start().starts_with('#') && !text.trim().contains('\n');
        let is_after_backslash = case.text(TextRange::up_to(edit.start())).ends_with('\\');
        let is_in_comment = rest.first().is_some_and(|token| {
            token.kind() == TokenKind::Comment && token.range().contains_range(edit.range())
        });
        let is_trailing_comma = || {
            let (short, long) = if old.len() < new.len() {
                (old, new)
            } else {
                (new, old)
            };
            let mut following = rest
                .iter()
                .filter(|it| it.start() >= edit.end() && !it.kind().is_trivia());
            long.strip_suffix(',') == Some(short)
                && following
                    .next()
                    .is_some_and(|closer| closes_list(case, closer.range()))
        };
        !interpolated.intersects(edit.range())
            && (is_trailing_comma()
                || is_in_comment && !new.contains('\n')
                || [old, new].iter().all(|it| is_blank(it) || is_comment(it))
                    && !is_after_backslash
                    && touched.all(|token| {
                        token.kind().is_trivia()
                            || token.kind().is_any_newline()
                            || token.range().is_empty()
                    }))
    })
}

/// Whether `bracket` ends something in which a last comma means nothing, unlike `a[b,]` and `(a,)`.
fn closes_list(case: &Case<'_>, bracket: TextRange) -> bool {
    case.covering(bracket).first().is_some_and(|node| {
        node.end() == bracket.end()
            && matches!(
                node,
                AnyNodeRef::Arguments(_)
                    | AnyNodeRef::Parameters(_)
                    | AnyNodeRef::ExprList(_)
                    | AnyNodeRef::ExprSet(_)
                    | AnyNodeRef::ExprDict(_)
                    | AnyNodeRef::StmtImportFrom(_)
            )
    })
}

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite { before, after, .. } = rewrite;
    let is_same = |(old, new): (&Root<'_>, &Root<'_>)| match (*old, *new) {
        (Root::Statement(old), Root::Statement(new)) => {
            ComparableStmt::from(old) == ComparableStmt::from(new)
        }
        (Root::Expression(old), Root::Expression(new)) => is_equal(old, new),
        _ => false,
    };
    if before.roots.len() == after.roots.len() && before.roots.iter().zip(&after.roots).all(is_same)
    {
        return None;
    }
    let (old_strings, new_strings) = (strings(before), strings(after));
    let mut changed = (old_strings.iter().zip(&new_strings))
        .filter(|(old, new)| old_strings.len() == new_strings.len() && !is_equal(old, new));
    match changed.next() {
        // Whether anything reads a docstring is a question of metadata.
        Some((old, _)) if is_statement(before, old) => None,
        Some((old, _)) => Some(rewrite.evidence(old, "the fix would change the string's value")),
        None => Some(rewrite.evidence(
            rewrite.case.range,
            "the fix would change the syntax tree, and not only the layout",
        )),
    }
}

fn is_equal(old: &Expr, new: &Expr) -> bool {
    ComparableExpr::from(old) == ComparableExpr::from(new)
}

pub(super) fn strings<'a>(side: &Side<'a>) -> Vec<&'a Expr> {
    let is_string = |expr: &&Expr| {
        matches!(
            expr,
            Expr::StringLiteral(_) | Expr::BytesLiteral(_) | Expr::FString(_) | Expr::TString(_)
        )
    };
    side.expressions.iter().copied().filter(is_string).collect()
}

/// Whether `expr` is a statement by itself, as a docstring is.
pub(super) fn is_statement(side: &Side<'_>, expr: &Expr) -> bool {
    (side.statements.iter())
        .any(|statement| matches!(statement, Stmt::Expr(it) if it.value.range() == expr.range()))
}
