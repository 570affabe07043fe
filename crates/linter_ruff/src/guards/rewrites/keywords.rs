//! Arguments: what `**` passes is neither lost nor given twice.

use linter_facts::Evidence;
use ruff_python_ast::{ExprCall, Keyword};
use ruff_text_size::Ranged;

use super::syntax::{is_edited, survives};
use super::view::Rewrite;

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite {
        case,
        before,
        after,
        ..
    } = rewrite;
    let calls = before
        .expressions
        .iter()
        .rev()
        .filter_map(|it| it.as_call_expr());
    let mut edited =
        calls.filter(|it| is_edited(rewrite, *it) && it.range().intersect(case.range).is_some());
    let (old, unpacked) = edited.find_map(|call| Some((call, opaque_keywords(call).next()?)))?;
    let code = before.quote(unpacked);
    if !survives(rewrite, &unpacked.value) {
        return (old.start() == case.range.start())
            .then(|| rewrite.evidence(unpacked, format!("the fix would drop what {code} passes")));
    }
    let mut new = after.expressions.iter().filter_map(|it| it.as_call_expr());
    let new = new.find(|call| {
        after.text(&*call.func) == before.text(&*old.func)
            && opaque_keywords(call).any(|it| after.text(it) == before.text(unpacked))
    })?;
    let mut names = new
        .arguments
        .keywords
        .iter()
        .filter_map(|it| it.arg.as_deref());
    let added = names.find(|name| !linter_index::syntax::mentions(before.text(old), name))?;
    Some(rewrite.evidence(
        unpacked,
        format!("{code} may pass `{added}` too, which the fix adds"),
    ))
}

/// The `**` arguments whose keys are not written out.
fn opaque_keywords(call: &ExprCall) -> impl Iterator<Item = &Keyword> {
    (call.arguments.keywords.iter()).filter(|it| it.arg.is_none() && !it.value.is_dict_expr())
}
