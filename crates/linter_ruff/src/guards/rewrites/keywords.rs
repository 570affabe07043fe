//! Arguments: what `*` and `**` pass is neither lost nor given twice.

use linter_facts::Evidence;
use linter_index::syntax::last_name;
use linter_semantic::types::{Parameter, ParameterKind};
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
    if let Some(evidence) = edited.clone().find_map(|call| after_star(rewrite, call)) {
        return Some(evidence);
    }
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

/// `text.split(",", *limit)` may have its `maxsplit` already.
fn after_star(rewrite: &Rewrite<'_>, old: &ExprCall) -> Option<Evidence> {
    let Rewrite { before, after, .. } = rewrite;
    let star = old.arguments.args.iter().find(|it| it.is_starred_expr())?;
    let mut calls = after.expressions.iter().filter_map(|it| it.as_call_expr());
    let new = calls.find(|call| {
        last_name(&call.func).is_some()
            && (call.arguments.args.iter()).any(|it| after.text(it) == before.text(star))
    })?;
    let mut names = (new.arguments.keywords.iter()).filter_map(|it| it.arg.as_deref());
    let added = names.find(|name| old.arguments.find_keyword(name).is_none())?;
    let callee = rewrite
        .case
        .facts
        .module()
        .type_of(&*old.func)
        .as_function()?;
    let takes_it = |it: &Parameter<'_>| it.name == added && it.kind == ParameterKind::Ordinary;
    callee.untyped_parameters().iter().any(takes_it).then(|| {
        let sentence = format!(
            "{} may pass `{added}` too, which the fix adds",
            before.quote(star)
        );
        rewrite.evidence(star, sentence)
    })
}

/// The `**` arguments whose keys are not written out.
fn opaque_keywords(call: &ExprCall) -> impl Iterator<Item = &Keyword> {
    (call.arguments.keywords.iter()).filter(|it| it.arg.is_none() && !it.value.is_dict_expr())
}
