//! Strings: one that a fix only moves or indents keeps its value, and `f"{a=}"` keeps its label.

use linter_facts::Evidence;
use ruff_python_ast::comparable::ComparableExpr;
use ruff_python_ast::{Expr, InterpolatedStringElement};
use ruff_text_size::Ranged;

use super::layout::{is_statement, strings};
use super::syntax::{is_edited, survives};
use super::view::Rewrite;

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let mut edited = strings(&rewrite.before);
    edited.retain(|old| is_edited(rewrite, old));
    (edited.iter())
        .find_map(|old| reindented(rewrite, old).or_else(|| unescaped(rewrite, old)))
        .or_else(|| relabelled(rewrite))
}

/// `f"{a*b=}"` shows its code as it is written.
pub(super) fn relabelled(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let fields = (rewrite.before.expressions.iter())
        .flat_map(|expr| elements(expr))
        .filter_map(InterpolatedStringElement::as_interpolation);
    fields.into_iter().find_map(|field| {
        let label = field.debug_text.as_ref()?.as_str();
        let is_inside =
            (rewrite.edits.iter()).any(|(edit, _)| field.range.contains_range(edit.range()));
        let is_kept = || {
            (rewrite
                .after
                .expressions
                .iter()
                .flat_map(|expr| elements(expr)))
            .filter_map(|new| new.as_interpolation()?.debug_text.as_ref())
            .any(|new| new.as_str() == label)
        };
        let is_lost =
            || !rewrite.after.source.contains(label) && survives(rewrite, &field.expression);
        (is_inside && !is_kept() || is_edited(rewrite, field) && is_lost()).then(|| {
            let field_text = rewrite.before.quote(field);
            rewrite.evidence(
                field,
                format!("{field_text} shows its own code, and the fix would change that text"),
            )
        })
    })
}

fn elements(expr: &Expr) -> impl Iterator<Item = &InterpolatedStringElement> {
    let formatted = expr.as_f_string_expr().map(|it| it.value.elements());
    let template = expr.as_t_string_expr().map(|it| it.value.elements());
    (formatted.into_iter().flatten()).chain(template.into_iter().flatten())
}

fn reindented(rewrite: &Rewrite<'_>, old: &Expr) -> Option<Evidence> {
    let Rewrite { before, after, .. } = rewrite;
    let text = before.text(old);
    if !text.contains('\n') || is_statement(before, old) {
        return None;
    }
    let unindented = || text.lines().map(str::trim_start);
    let mut copies = strings(after);
    copies.retain(|new| {
        after
            .text(new)
            .lines()
            .map(str::trim_start)
            .eq(unindented())
    });
    let value = ComparableExpr::from(old);
    (!copies.is_empty() && copies.iter().all(|new| ComparableExpr::from(*new) != value)).then(
        || {
            rewrite.evidence(
                old,
                "the fix would indent the string's lines differently, which changes its value",
            )
        },
    )
}

/// The text of `f"C:\\temp\\{name}"` is pasted between quotes, where `\t` is a tab.
fn unescaped(rewrite: &Rewrite<'_>, old: &Expr) -> Option<Evidence> {
    let mut pieces = elements(old).filter_map(InterpolatedStringElement::as_literal);
    let piece = pieces
        .find(|piece| piece.value.contains('\\') && rewrite.after.source.contains(&*piece.value))?;
    let mut plain = (rewrite.after.expressions.iter()).filter_map(|it| it.as_string_literal_expr());
    let is_changed = plain.any(|new| {
        rewrite.after.text(new).contains(&*piece.value)
            && !new.value.to_str().contains(&*piece.value)
    });
    (is_changed && !survives(rewrite, old)).then(|| {
        rewrite.evidence(
            old,
            "the fix would write the string's backslashes unescaped, which changes its value",
        )
    })
}
