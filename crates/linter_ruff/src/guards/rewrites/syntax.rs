//! Questions about syntax that several checks ask.

use std::hash::{Hash, Hasher};

use linter_index::syntax::{find_expression, find_part};
use ruff_python_ast::{AnyNodeRef, Expr, ExprName, Stmt};
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHasher;

use super::view::{Rewrite, Side};
use crate::guards::case::Case;

/// Methods that change a collection, or move through a stream.
const MUTATORS: &[&str] = &[
    "add",
    "append",
    "appendleft",
    "clear",
    "close",
    "difference_update",
    "discard",
    "extend",
    "extendleft",
    "insert",
    "intersection_update",
    "move_to_end",
    "pop",
    "popitem",
    "popleft",
    "put",
    "read",
    "readline",
    "readlines",
    "recv",
    "remove",
    "reverse",
    "rotate",
    "seek",
    "send",
    "setdefault",
    "sort",
    "symmetric_difference_update",
    "truncate",
    "update",
    "write",
    "writelines",
];

/// The same for two expressions that differ only in spaces, quotes, commas and parentheses.
pub(super) fn fingerprint(side: &Side<'_>, expr: &Expr) -> u64 {
    let mut hasher = FxHasher::default();
    std::mem::discriminant(expr).hash(&mut hasher);
    for byte in side.text(expr).bytes() {
        if !byte.is_ascii_whitespace() && !b"'\"(),\\".contains(&byte) {
            hasher.write_u8(byte);
        }
    }
    hasher.finish()
}

/// Whether `old` is still somewhere in the code after the fix.
pub(super) fn survives(rewrite: &Rewrite<'_>, old: &Expr) -> bool {
    let wanted = fingerprint(&rewrite.before, old);
    (rewrite.after.expressions.iter()).any(|new| {
        std::mem::discriminant(*new) == std::mem::discriminant(old)
            && fingerprint(&rewrite.after, new) == wanted
    })
}

/// Whether an edit overlaps `node` or borders on it.
pub(super) fn is_edited(rewrite: &Rewrite<'_>, node: impl Ranged) -> bool {
    (rewrite.edits.iter()).any(|(edit, _)| edit.range().intersect(node.range()).is_some())
}

/// The expression at the finding that the fix rewrites, and what it becomes.
pub(in crate::guards) fn replacement<'a>(rewrite: &Rewrite<'a>) -> Option<(&'a Expr, &'a Expr)> {
    let mut around = (rewrite.before.expressions.iter().rev())
        .filter(|old| old.range().contains_range(rewrite.case.range));
    around.find_map(|&old| {
        let touching: Vec<_> = (rewrite.edits.iter())
            .filter(|(edit, _)| edit.range().intersect(old.range()).is_some())
            .collect();
        let (first, last) = (touching.first()?, touching.last()?);
        let whole = old.range().cover(first.0.range()).cover(last.0.range());
        let is_margin = |start, end, parenthesis| {
            let text = rewrite.before.text(TextRange::new(start, end));
            text.trim_matches([parenthesis, ' ', '\r', '\n']).is_empty()
        };
        (is_margin(whole.start(), old.start(), '(') && is_margin(old.end(), whole.end(), ')'))
            .then_some(())?;
        let written = TextRange::new(
            (first.1.start()).checked_sub(first.0.start() - whole.start())?,
            last.1.end() + (whole.end() - last.0.end()),
        );
        let mut inside = rewrite.after.expressions.iter();
        Some((
            old,
            *inside.find(|new| written.contains_range(new.range()))?,
        ))
    })
}

/// The innermost function, class or module around `range`, and its body.
pub(in crate::guards) fn scope<'a>(
    case: &Case<'a>,
    range: TextRange,
) -> (AnyNodeRef<'a>, &'a [Stmt]) {
    let found = case
        .covering(range)
        .into_iter()
        .find_map(|node| match node {
            AnyNodeRef::StmtFunctionDef(it) => Some((node, &it.body[..])),
            AnyNodeRef::StmtClassDef(it) => Some((node, &it.body[..])),
            _ => None,
        });
    found.unwrap_or((case.syntax().into(), &case.syntax().body))
}

/// The places in `body` that read `name`.
pub(in crate::guards) fn reads<'a>(body: &'a [Stmt], name: &str) -> Vec<&'a Expr> {
    let mut found = Vec::new();
    linter_index::syntax::each_expression(body, |expr| {
        if matches!(expr, Expr::Name(it) if it.id == name && it.ctx.is_load()) {
            found.push(expr);
        }
    });
    found
}

pub(super) fn stored_name(expr: &Expr) -> Option<&ExprName> {
    expr.as_name_expr().filter(|name| name.ctx.is_store())
}

pub(in crate::guards) fn has_name(expr: &Expr, name: &str) -> bool {
    find_part(expr, |part| part.as_name_expr().filter(|it| it.id == name)).is_some()
}

/// The object that `expr` changes: `a` in `a.append(b)`, `a[b] = c` and `del a[b]`.
pub(in crate::guards) fn mutated(expr: &Expr) -> Option<&Expr> {
    match expr {
        Expr::Call(call) => {
            let method = call.func.as_attribute_expr()?;
            (MUTATORS.contains(&method.attr.as_str())).then_some(&method.value)
        }
        Expr::Subscript(item) if !item.ctx.is_load() => Some(&item.value),
        _ => None,
    }
}

/// The first place in `body` that changes the object in the variable `name`.
pub(in crate::guards) fn mutation<'a>(body: &'a [Stmt], name: &str) -> Option<&'a Expr> {
    find_expression(body, |expr| {
        (mutated(expr)?.as_name_expr()?.id == name).then_some(expr)
    })
}
