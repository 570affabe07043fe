//! Effects: a call, `await`, `yield` or `:=` runs as often as it did, and in the same order.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, find_part, root_name};
use ruff_python_ast::{self as ast, AnyNodeRef, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashMap;

use super::evaluation::{Step, steps};
use super::late_binding::bound_early;
use super::purity::{Purity, getter, purity};
use super::syntax::{has_name, is_edited, replacement, survives};
use super::view::{Rewrite, Side};
use crate::ledger::Kind;

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let (old_ranges, new_ranges): (Vec<TextRange>, Vec<TextRange>) = (rewrite
        .edits
        .iter()
        .map(|(edit, written)| (edit.range(), *written)))
    .unzip();
    let before = steps(&rewrite.before, &old_ranges);
    if !before.iter().any(|step| is_edited(rewrite, step.expr)) {
        return bound_early(rewrite);
    }
    let after = steps(&rewrite.after, &new_ranges);
    let mut copies: FxHashMap<u64, (Vec<&Step<'_>>, Vec<&Step<'_>>)> = FxHashMap::default();
    for step in &before {
        copies.entry(step.fingerprint).or_default().0.push(step);
    }
    for step in &after {
        copies.entry(step.fingerprint).or_default().1.push(step);
    }
    // When something runs is what a fix such as B006's is meant to change.
    let keeps_timing = || rewrite.case.kind() != Some(Kind::Intended);
    let mut edited = before.iter().filter(|step| is_edited(rewrite, step.expr));
    let changed = edited.find_map(|step| {
        let (old, new) = copies.get(&step.fingerprint)?;
        let sentence = match (&old[..], &new[..]) {
            (_, []) => dropped(rewrite, step),
            ([_], [new]) if step.timing != new.timing && keeps_timing() => {
                retimed(rewrite, step, new)
            }
            _ if old.len() != new.len() => recounted(rewrite, old, new),
            _ => None,
        };
        Some(rewrite.evidence(step.expr, sentence?))
    });
    changed
        .or_else(|| {
            let unique = before
                .iter()
                .filter_map(|step| match copies.get(&step.fingerprint)? {
                    (old, new) if old.len() == 1 && new.len() == 1 => {
                        Some((step, after.element_offset(new[0])?))
                    }
                    _ => None,
                });
            reordered(rewrite, &unique.collect::<Vec<_>>()).filter(|_| keeps_timing())
        })
        .or_else(|| dropped_statement(rewrite))
        .or_else(|| skipped_test(rewrite))
        .or_else(|| suspended_in_with(rewrite))
        .or_else(|| bound_early(rewrite))
}

fn purity_of(rewrite: &Rewrite<'_>, step: &Step<'_>) -> Purity {
    purity(rewrite.case.facts.module(), step.expr)
}

/// The end of a sentence about `step`, unless it is pure.
fn effect(rewrite: &Rewrite<'_>, step: &Step<'_>) -> Option<&'static str> {
    match purity_of(rewrite, step) {
        Purity::Pure => None,
        Purity::Unknown => Some("is not known to be free of effects"),
        Purity::Impure => Some("can have an effect"),
    }
}

fn dropped(rewrite: &Rewrite<'_>, step: &Step<'_>) -> Option<String> {
    let timing = step.timing;
    // A fix removes a branch because it never runs.
    let is_dead = timing.is_in_branch || timing.follows_constant || timing.is_deferred;
    if is_dead || is_rewritten(rewrite, step.expr) {
        return None;
    }
    let (effect, code) = (effect(rewrite, step)?, rewrite.before.quote(step.expr));
    Some(format!("the fix would remove {code}, which {effect}"))
}

/// Whether `old` is gone because the fix spells it, or a part of it, another way.
fn is_rewritten(rewrite: &Rewrite<'_>, old: &Expr) -> bool {
    let Rewrite { before, after, .. } = rewrite;
    let is_replaced_whole =
        (rewrite.edits.iter()).any(|(edit, _)| edit.range().contains_range(old.range()));
    let writes_call = || {
        let mut callees = after.expressions.iter().filter_map(|it| callee_name(it));
        callees.any(|new| {
            !before
                .expressions
                .iter()
                .any(|it| callee_name(it) == Some(new))
        })
    };
    // To remove a repeated definition is to remove its value.
    let is_meant = || {
        let case = rewrite.case;
        case.kind() == Some(Kind::Intended)
            && (before.statements.iter()).any(|it| {
                it.range() == case.range && (it.is_assign_stmt() || it.is_ann_assign_stmt())
            })
    };
    !is_replaced_whole
        || is_meant()
        || old.range().contains_range(rewrite.case.range)
        || match old {
            Expr::Call(call) => {
                let count = |side: &Side<'_>| {
                    let calls = side.expressions.iter().filter_map(|it| it.as_call_expr());
                    calls
                        .filter(|it| side.text(&*it.func) == before.text(&*call.func))
                        .count()
                };
                // In `print(a.format(b=print()))` the call that stays is the other one.
                let is_other = (1..count(before)).contains(&count(after))
                    && (before.expressions.iter()).any(|it| {
                        it.range().contains_range(rewrite.case.range)
                            && it.range() != rewrite.case.range
                            && callee_name(it) == callee_name(old)
                    });
                survives(rewrite, &call.func) && !is_other
                    || writes_call()
                    || is_folded_link(rewrite, call)
            }
            Expr::Yield(_) => after
                .expressions
                .iter()
                .any(|it| it.is_yield_expr() || it.is_yield_from_expr()),
            Expr::Await(_) => after.expressions.iter().any(|it| it.is_await_expr()),
            _ => survives(rewrite, old),
        }
}

/// Whether a plugin's fix folds `call` into the chain that it reports, as in
/// `s.query(User).get(1)` to `s.get(User, 1)`.
fn is_folded_link(rewrite: &Rewrite<'_>, call: &ast::ExprCall) -> bool {
    let (case, arguments) = (rewrite.case, &call.arguments);
    let Expr::Attribute(method) = &*call.func else {
        return false;
    };
    let keywords = arguments.keywords.iter().map(|keyword| &keyword.value);
    let mut operands = arguments
        .args
        .iter()
        .chain(keywords)
        .chain([&*method.value]);
    case.rule.is_none()
        && call.start() == case.range.start()
        && operands.all(|operand| survives(rewrite, operand))
}

fn recounted(rewrite: &Rewrite<'_>, old: &[&Step<'_>], new: &[&Step<'_>]) -> Option<String> {
    let on_one_path = |steps: &[&Step<'_>]| {
        let beside = |step: &&Step<'_>| steps.iter().filter(|it| !it.excludes(step)).count();
        steps.iter().map(beside).max()
    };
    let change = new.len().cmp(&old.len());
    let step = old.iter().find(|step| !step.timing.is_in_branch)?;
    if on_one_path(new).cmp(&on_one_path(old)) != change {
        return None;
    }
    let (effect, code) = (effect(rewrite, step)?, rewrite.before.quote(step.expr));
    let often = if change.is_lt() { "less" } else { "more" };
    Some(format!(
        "{code} would be evaluated {often} often, and {effect}"
    ))
}

fn retimed(rewrite: &Rewrite<'_>, step: &Step<'_>, moved: &Step<'_>) -> Option<String> {
    let (old, new, code) = (step.timing, moved.timing, rewrite.before.quote(step.expr));
    let is_once = !new.is_repeated && !new.is_deferred;
    let leaves_loop = old.is_repeated && !new.is_repeated && (old.is_deferred || !new.is_deferred);
    if leaves_loop && !old.is_in_branch {
        return (effect(rewrite, step))
            .map(|effect| {
                format!("{code} would be evaluated once instead of for each item, and {effect}")
            })
            .or_else(|| hoisted(rewrite, step.expr));
    }
    if old.is_deferred && is_once {
        let effect = effect(rewrite, step)?;
        return Some(format!(
            "{code} would be evaluated now instead of at each call, and {effect}"
        ));
    }
    if old.is_conditional && !old.follows_constant && !new.is_conditional && !new.is_in_branch {
        return unconditional(rewrite, step);
    }
    if old.is_in_branch && !new.is_in_branch && runs_setter(rewrite, step.expr) {
        return Some(format!(
            "{code} is a property, whose setter would run even where the test fails"
        ));
    }
    if old.is_in_branch && !new.is_in_branch && !new.is_conditional && folds_test(rewrite) {
        return unconditional(rewrite, step).filter(|_| !is_target(step.expr));
    }
    let may_be_skipped = new.is_lazy
        && !old.is_lazy
        && old.is_deferred == new.is_deferred
        && stops_early(rewrite)
        || new.is_conditional && !old.is_conditional && is_in_message(&rewrite.after, moved.expr);
    (may_be_skipped && purity_of(rewrite, step) == Purity::Impure)
        .then(|| format!("{code} would not always be evaluated, and can have an effect"))
}

/// Whether an `if` becomes one assignment that takes in its test, as `a = b.get(c, d)` does.
fn folds_test(rewrite: &Rewrite<'_>) -> bool {
    let (Some(Stmt::If(old)), [Stmt::Assign(new)]) = (
        rewrite.before.statements.first(),
        &rewrite.after.statements[..],
    ) else {
        return false;
    };
    let kept = find_part(&old.test, |part| {
        (part.as_name_expr()).filter(|name| has_name(&new.value, &name.id))
    });
    kept.is_some()
}

fn is_target(expr: &Expr) -> bool {
    match expr {
        Expr::Attribute(it) => it.ctx.is_store(),
        Expr::Subscript(it) => it.ctx.is_store(),
        _ => false,
    }
}

/// Whether a list becomes a generator that `any`, `all` or `next` need not finish.
fn stops_early(rewrite: &Rewrite<'_>) -> bool {
    let mut callees = rewrite
        .after
        .expressions
        .iter()
        .filter_map(|it| callee_name(it));
    rewrite
        .before
        .expressions
        .iter()
        .any(|it| it.is_list_comp_expr())
        && callees.any(|name| matches!(name, "any" | "all" | "next"))
}

fn is_in_message(side: &Side<'_>, expr: &Expr) -> bool {
    let mut messages = (side.statements.iter()).filter_map(|it| it.as_assert_stmt()?.msg.as_ref());
    messages.any(|message| message.range().contains_range(expr.range()))
}

/// What goes wrong where `expr`, which has no effect, leaves a loop.
fn hoisted(rewrite: &Rewrite<'_>, expr: &Expr) -> Option<String> {
    let code = rewrite.before.quote(expr);
    let is_fresh = match expr {
        Expr::Attribute(it) if rewrite.case.facts.may_be_none(&it.value) => {
            let owner = rewrite.before.quote(&*it.value);
            return Some(format!(
                "{code} would be evaluated even where there are no items, and {owner} may be `None`"
            ));
        }
        Expr::Subscript(item) if item.slice.is_number_literal_expr() => {
            return Some(format!(
                "{code} would be evaluated, and could fail, even where there are no items"
            ));
        }
        Expr::Subscript(item) => {
            let kind = rewrite.case.facts.module().type_of(expr);
            let immutable = ["builtins.str", "builtins.bytes", "builtins.tuple"];
            item.slice.is_slice_expr() && !immutable.iter().any(|it| kind.is_instance_of(it))
        }
        Expr::Call(call) => (rewrite.case.facts.module().definitions(&call.func).iter())
            .any(|it| it.as_class().is_some() && it.module().is_first_party()),
        _ => false,
    };
    is_fresh.then(|| format!("{code} makes a new object for each item, and they would share one"))
}

fn unconditional(rewrite: &Rewrite<'_>, step: &Step<'_>) -> Option<String> {
    // `assert a and b` as two statements still stops at the first.
    if rewrite.after.statements.len() > rewrite.before.statements.len() {
        return None;
    }
    let start = format!(
        "{} would be evaluated even where it is not needed",
        rewrite.before.quote(step.expr)
    );
    if let Some(effect) = effect(rewrite, step) {
        return Some(format!("{start}, and {effect}"));
    }
    let owner = match step.expr {
        Expr::Attribute(it) => &*it.value,
        Expr::Subscript(it) => &*it.value,
        _ => return None,
    };
    // `page.team`, where the file has `team=None` or `self.team = None`.
    let is_set_to_none = |field: &ast::ExprAttribute| {
        let source = rewrite.before.source;
        ["=None", " = None"]
            .iter()
            .any(|it| source.contains(&format!("{}{it}", field.attr)))
            && rewrite.case.facts.module().type_of(owner).is_unknown()
    };
    let is_optional = rewrite.case.facts.may_be_none(owner)
        || owner.as_attribute_expr().is_some_and(is_set_to_none);
    is_optional.then(|| format!("{start}, and {} may be `None`", rewrite.before.quote(owner)))
}

fn runs_setter(rewrite: &Rewrite<'_>, expr: &Expr) -> bool {
    let Some(target) = expr.as_attribute_expr().filter(|it| it.ctx.is_store()) else {
        return false;
    };
    let owner = || rewrite.case.facts.module().type_of(&*target.value);
    rewrite.after.statements.len() == 1
        && rewrite.before.statements.len() == 2
        && (owner().member(&target.attr))
            .is_some_and(|it| it.functions().count() > 1 && !it.is_method())
}

/// `steps` are in their old order, each with its new position.
fn reordered(rewrite: &Rewrite<'_>, steps: &[(&Step<'_>, usize)]) -> Option<Evidence> {
    if steps.is_sorted_by_key(|(_, position)| position) {
        return None;
    }
    let module = rewrite.case.facts.module();
    let sees = |reader: &Step<'_>, writer: &Step<'_>| {
        let shares_name = || {
            find_part(reader.expr, |part| {
                part.as_name_expr()
                    .filter(|name| has_name(writer.expr, &name.id))
            })
            .is_some()
        };
        let reads_state =
            || !reader.expr.is_attribute_expr() || getter(module, reader.expr).is_some();
        !writer.expr.is_attribute_expr()
            && purity_of(rewrite, writer) == Purity::Impure
            && (purity_of(rewrite, reader) != Purity::Pure || reads_state() && shares_name())
    };
    steps
        .iter()
        .enumerate()
        .find_map(|(index, &(first, position))| {
            let mut overtaking = steps[index + 1..].iter().filter(|it| it.1 < position);
            let (second, _) = overtaking.find(|(second, _)| {
                !first.excludes(second) && (sees(first, second) || sees(second, first))
            })?;
            let (earlier, later) = (
                rewrite.before.quote(first.expr),
                rewrite.before.quote(second.expr),
            );
            let sentence = format!(
                "{later} would be evaluated before {earlier}, and one of them can have an effect"
            );
            Some(rewrite.evidence(second.expr, sentence))
        })
}

/// Deleting the statement of `return print(a)` takes the `return` with it.
fn dropped_statement(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let [statement] = rewrite.before.statements[..] else {
        return None;
    };
    let is_gone = rewrite.after.statements.iter().all(|it| it.is_pass_stmt());
    let mut calls = rewrite
        .before
        .expressions
        .iter()
        .filter(|it| it.is_call_expr());
    let call = calls.find(|it| it.start() == rewrite.case.range.start())?;
    (is_gone && !matches!(statement, Stmt::Expr(it) if it.value.range() == call.range())).then(
        || {
            rewrite.evidence(
                statement,
                "the fix would remove the whole statement, and not only this call",
            )
        },
    )
}

/// A `yield` that moves into a `with` keeps the lock or the file while the caller runs.
fn suspended_in_with(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let old = rewrite
        .before
        .expressions
        .iter()
        .find(|it| it.is_yield_expr())?;
    let new = rewrite
        .after
        .expressions
        .iter()
        .find(|it| it.is_yield_expr())?;
    let (edit, _) =
        (rewrite.edits.iter()).find(|(_, written)| written.contains_inclusive(new.start()))?;
    let block = rewrite
        .case
        .covering(edit.range())
        .into_iter()
        .find_map(AnyNodeRef::stmt_with)?;
    (!block.range.contains_range(old.range())).then(|| {
        rewrite.evidence(
            old,
            "the `yield` would move into the `with`, which would stay open meanwhile",
        )
    })
}

/// In `a or not b or b[0]`, the test of `b` has to stay ahead of `b[0]`.
fn skipped_test(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite { before, after, .. } = rewrite;
    rewrite
        .case
        .ancestors()
        .next()
        .filter(AnyNodeRef::is_expr_bool_op)?;
    let (Expr::BoolOp(old), Expr::BoolOp(new)) = replacement(rewrite)? else {
        return None;
    };
    let position = |code: &str| {
        new.values
            .iter()
            .position(|it| after.text(it).contains(code))
    };
    old.values.iter().enumerate().find_map(|(index, test)| {
        let tested = match test {
            Expr::UnaryOp(it) => &*it.operand,
            Expr::Compare(it) if it.comparators.iter().all(Expr::is_none_literal_expr) => &*it.left,
            Expr::Call(it) if matches!(callee_name(test), Some("isinstance" | "hasattr")) => {
                it.arguments.args.first()?
            }
            _ => test,
        };
        let name = &root_name(tested)?.id;
        let stays_at = new
            .values
            .iter()
            .position(|it| after.text(it) == before.text(test))?;
        let mut later = old.values[index + 1..].iter();
        let guarded = later.find_map(|operand| {
            find_part(operand, |part| {
                let is_read = !part.is_name_expr() && root_name(part)?.id == *name;
                (is_read
                    && before.text(part).starts_with(before.text(tested))
                    && position(before.text(part))? < stays_at)
                    .then_some(part)
            })
        })?;
        let sentence = format!(
            "{} would be evaluated before the test {}",
            before.quote(guarded),
            before.quote(test)
        );
        Some(rewrite.evidence(guarded, sentence))
    })
}
