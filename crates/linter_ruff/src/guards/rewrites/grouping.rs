//! Grouping: an expression that a fix moves or writes stays one operand.
//!
//! `not not (a or b) and c` must not become `a or b and c`.

use linter_facts::Evidence;
use ruff_python_ast::{Expr, Operator};
use ruff_text_size::{Ranged, TextLen, TextRange, TextSize};

use super::view::{Rewrite, Side};

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite { before, after, .. } = rewrite;
    if let Some(evidence) = packed(rewrite) {
        return Some(evidence);
    }
    if !after.expressions.iter().any(|expr| is_operation(expr)) {
        return None;
    }
    before.expressions.iter().find_map(|&old| {
        let mut edits = rewrite.edits.iter();
        let (edit, written) =
            edits.find(|(edit, _)| edit.range().intersect(old.range()).is_some())?;
        let torn = if edit.range() == old.range() {
            Some(trimmed(after, *written))
                .filter(|written| is_torn(after, *written) || is_chained(after, *written))
        } else if old.range().contains_range(edit.range()) {
            // `a and b` that becomes `a and b()` is edited, and not moved.
            None
        } else if is_operation(old) {
            torn_copy(after, before.text(old))
        } else {
            None
        };
        let sentence = format!(
            "{} would lack parentheses, and be grouped differently with the code around it",
            after.quote(torn?)
        );
        Some(rewrite.evidence(old, sentence))
    })
}

/// Several arguments in place of the `a` of `f((a))` are one tuple.
fn packed(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite { before, after, .. } = rewrite;
    let mut tuples = after.expressions.iter().filter_map(|it| it.as_tuple_expr());
    tuples.find_map(|tuple| {
        let items = tuple
            .elts
            .first()?
            .range()
            .cover(tuple.elts.last()?.range());
        let (edit, _) = (rewrite.edits.iter()).find(|(_, written)| *written == items)?;
        let old = before
            .expressions
            .iter()
            .find(|it| it.range() == edit.range())?;
        let is_new = !before
            .expressions
            .iter()
            .any(|it| it.is_tuple_expr() && it.range().contains_range(old.range()));
        (is_new && tuple.parenthesized && tuple.len() > 1).then(|| {
            rewrite.evidence(
                old,
                format!(
                    "the parentheses around it would make one tuple of {}",
                    after.quote(items)
                ),
            )
        })
    })
}

/// `range` without the spaces that set it off from a keyword.
fn trimmed(side: &Side<'_>, range: TextRange) -> TextRange {
    let code = side.text(range).trim_start();
    TextRange::at(range.end() - code.text_len(), code.trim_end().text_len())
}

fn is_operation(expr: &Expr) -> bool {
    matches!(
        expr,
        Expr::BoolOp(_)
            | Expr::BinOp(_)
            | Expr::UnaryOp(_)
            | Expr::Compare(_)
            | Expr::If(_)
            | Expr::Lambda(_)
            | Expr::Named(_)
            | Expr::Await(_)
    )
}

/// Where `code` stands in `after`, if it is torn wherever it does.
fn torn_copy(after: &Side<'_>, code: &str) -> Option<TextRange> {
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    let copies: Vec<_> = (after.source.match_indices(code))
        .filter(|(at, _)| {
            !after.source[..*at].ends_with(is_word)
                && !after.source[at + code.len()..].starts_with(is_word)
        })
        .filter_map(|(at, _)| Some(TextRange::at(TextSize::try_from(at).ok()?, code.text_len())))
        .collect();
    let first = *copies.first()?;
    (copies.iter().all(|copy| is_torn(after, *copy))).then_some(first)
}

/// Whether an expression takes a part of `range` together with code outside it.
fn is_torn(after: &Side<'_>, range: TextRange) -> bool {
    let mut around = after.expressions.iter().rev();
    let Some(whole) = around.find(|expr| expr.range().contains_range(range)) else {
        return false;
    };
    let straddles = |expr: &&&Expr| {
        let common = expr.range().intersect(range);
        common.is_some_and(|it| !it.is_empty() && it != range && it != expr.range())
    };
    let mut straddling = after.expressions.iter().filter(straddles);
    is_operation(whole) && straddling.any(|part| !is_same_chain(whole, part))
}

/// `a in b` in place of the `c` of `c is True` makes one chain of the two.
fn is_chained(after: &Side<'_>, range: TextRange) -> bool {
    let mut chains = after
        .expressions
        .iter()
        .filter_map(|it| it.as_compare_expr());
    chains.any(|chain| {
        let operands = [&*chain.left].into_iter().chain(&chain.comparators);
        let inside = operands
            .filter(|it| range.contains_range(it.range()))
            .count();
        (2..=chain.ops.len()).contains(&inside)
    })
}

/// `a | (b | c)` means what `a | b | c` does.
fn is_same_chain(whole: &Expr, part: &Expr) -> bool {
    matches!((whole, part), (Expr::BinOp(whole), Expr::BinOp(part))
        if whole.op == part.op && matches!(whole.op, Operator::BitOr | Operator::BitAnd | Operator::Add))
}
