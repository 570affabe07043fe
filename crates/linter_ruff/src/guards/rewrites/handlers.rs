//! Handlers: what an `except` or `suppress` is there to catch is still raised, and still caught.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, each_expression, last_name};
use ruff_python_ast::{AnyNodeRef, ExceptHandler, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::syntax::{is_edited, mutated, reads, scope, survives};
use super::view::{Rewrite, Side};
use crate::guards::case::Case;

/// The classes that one handler names.
type Caught<'a> = Vec<&'a Expr>;

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    other_exception(rewrite)
        .or_else(|| dropped_probe(rewrite))
        .or_else(|| partial_result(rewrite))
        .or_else(|| dropped_class(rewrite))
        .or_else(|| ended_map(rewrite))
}

/// `list(a)[0]` raises `IndexError` where `next(iter(a))` raises `StopIteration`.
fn other_exception(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let (old, new) = (raised(&rewrite.before), raised(&rewrite.after));
    let count = |all: &[(&Expr, &str)], class: &str| all.iter().filter(|it| it.1 == class).count();
    let mut lost = (old.iter()).filter(|(expr, class)| {
        count(&new, class) < count(&old, class) && is_edited(rewrite, expr)
    });
    lost.find_map(|&(expr, class)| {
        let instead = new
            .iter()
            .map(|it| it.1)
            .find(|it| count(&new, it) > count(&old, it));
        let mut all = handlers(rewrite.case, expr.range());
        if rewrite.before.source.contains(class) {
            all.extend(handlers_of_callers(rewrite.case, expr.range()));
        }
        let (handler, named) = all
            .iter()
            .find_map(|handler| Some((handler, catching(handler, class)?)))?;
        let code = rewrite.before.quote(expr);
        let sentence = match instead {
            Some(new) if catching(handler, new).is_some() => return None,
            Some(new) => {
                format!("{code} would raise `{new}` instead of the `{class}` that is handled")
            }
            None => format!("{code} would no longer raise the `{class}` that is handled"),
        };
        Some(rewrite.evidence(named, sentence))
    })
}

/// The expressions that are known to fail in some way, each with the name of the class.
fn raised<'a>(side: &Side<'a>) -> Vec<(&'a Expr, &'static str)> {
    let is_in_generator = |expr: &Expr| {
        let mut generators = side
            .expressions
            .iter()
            .filter_map(|it| it.as_generator_expr());
        generators.any(|it| it.elt.range().contains_range(expr.range()))
    };
    let class = |expr: &Expr| match expr {
        Expr::Subscript(it) if it.ctx.is_load() && !it.slice.is_slice_expr() => {
            let is_list = it.value.is_list_comp_expr()
                || it.value.is_list_expr()
                || matches!(callee_name(&it.value), Some("list" | "sorted" | "tuple"));
            is_list.then_some("IndexError")
        }
        Expr::Call(call) if call.func.is_name_expr() && call.arguments.args.len() == 1 => {
            match callee_name(expr)? {
                "next" if is_in_generator(expr) => Some("RuntimeError"),
                "next" => Some("StopIteration"),
                "min" | "max" if call.arguments.find_keyword("default").is_none() => {
                    Some("ValueError")
                }
                _ => None,
            }
        }
        Expr::Call(_) if callee_name(expr) == Some("pop") => {
            let owner = mutated(expr)?;
            (owner.is_list_comp_expr() || callee_name(owner) == Some("list"))
                .then_some("IndexError")
        }
        _ => None,
    };
    (side.expressions.iter())
        .filter_map(|&expr| Some((expr, class(expr)?)))
        .collect()
}

/// The name in `handler` that is meant for `class`. `Exception` is meant for anything.
fn catching<'a>(handler: &Caught<'a>, class: &str) -> Option<&'a Expr> {
    handler
        .iter()
        .copied()
        .find(|named| match last_name(named) {
            Some("LookupError") => matches!(class, "IndexError" | "KeyError"),
            name => name == Some(class),
        })
}

/// The handlers around `range` in its function, from the inside out.
fn handlers<'a>(case: &Case<'a>, range: TextRange) -> Vec<Caught<'a>> {
    let members = |classes: &'a Expr| match classes {
        Expr::Tuple(it) => it.elts.iter().collect(),
        _ => vec![classes],
    };
    let holds = |body: &[Stmt]| body.iter().any(|it| it.range().contains_range(range));
    let mut found = Vec::new();
    for node in case.covering(range) {
        match node {
            AnyNodeRef::StmtFunctionDef(_) | AnyNodeRef::ExprLambda(_) => break,
            AnyNodeRef::StmtTry(it) if holds(&it.body) => found.extend(
                (it.handlers.iter()).filter_map(|ExceptHandler::ExceptHandler(it)| {
                    it.type_.as_deref().map(members)
                }),
            ),
            AnyNodeRef::StmtWith(it) if holds(&it.body) => {
                let managers = it.items.iter().map(|it| &it.context_expr);
                let catchers = managers.filter(|it| {
                    matches!(
                        callee_name(it),
                        Some("suppress" | "raises" | "assertRaises" | "assertRaisesRegex")
                    )
                });
                found.extend(
                    catchers
                        .filter_map(Expr::as_call_expr)
                        .map(|call| call.arguments.args.iter().flat_map(members).collect()),
                );
            }
            _ => {}
        }
    }
    found
}

/// The handlers around this file's calls of the function that holds `range`.
fn handlers_of_callers<'a>(case: &Case<'a>, range: TextRange) -> Vec<Caught<'a>> {
    let mut found = Vec::new();
    if let AnyNodeRef::StmtFunctionDef(function) = scope(case, range).0 {
        each_expression(&case.syntax().body, |expr| {
            if callee_name(expr) == Some(&function.name) {
                found.extend(handlers(case, expr.range()));
            }
        });
    }
    found
}

/// `try: reader = a.read` is there to see whether it raises.
fn dropped_probe(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    if !rewrite.after.expressions.is_empty() {
        return None;
    }
    let first = rewrite.before.expressions.first()?;
    let all = handlers(rewrite.case, first.range());
    rewrite.before.expressions.iter().find_map(|&expr| {
        let classes: &[&str] = match expr {
            Expr::Attribute(it) if it.ctx.is_load() => &["AttributeError"],
            Expr::Subscript(it) if it.ctx.is_load() => &["KeyError", "IndexError"],
            Expr::Name(it) if it.ctx.is_load() && !rewrite.case.range.contains_range(it.range) => {
                &["NameError"]
            }
            _ => &[],
        };
        let class = classes
            .iter()
            .find(|class| all.iter().any(|it| catching(it, class).is_some()))?;
        let code = rewrite.before.quote(expr);
        Some(rewrite.evidence(
            expr,
            format!(
                "the fix would remove {code}, under a handler for the `{class}` that it can raise"
            ),
        ))
    })
}

/// A loop that fails halfway has filled half of its list, and a comprehension nothing.
fn partial_result(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite {
        case,
        before,
        after,
        ..
    } = rewrite;
    let is_eager = |it: &&Expr| it.is_list_comp_expr() || it.is_dict_comp_expr();
    let old = before.statements.iter().find(|it| it.is_for_stmt())?;
    (!after.statements.iter().any(|it| it.is_for_stmt()) && after.expressions.iter().any(is_eager))
        .then_some(())?;
    let filled = before
        .expressions
        .iter()
        .find_map(|it| mutated(it)?.as_name_expr())?;
    let around = case.covering(old.range()).into_iter();
    let attempt = around
        .take_while(|it| !it.is_stmt_function_def())
        .find_map(|it| it.stmt_try())?;
    let end = attempt.body.last()?.end();
    let goes_on = attempt
        .handlers
        .iter()
        .any(|ExceptHandler::ExceptHandler(it)| {
            !matches!(
                it.body.last(),
                Some(Stmt::Raise(_) | Stmt::Return(_) | Stmt::Continue(_))
            ) || !reads(&it.body, &filled.id).is_empty()
        });
    let later = reads(scope(case, old.range()).1, &filled.id)
        .into_iter()
        .find(|it| it.start() > end)?;
    (goes_on && old.end() <= end).then(|| {
        rewrite.evidence(
            later,
            format!(
                "`{}` is read after a handled exception, and would lack the items made until then",
                filled.id
            ),
        )
    })
}

/// `map` is a handler too: a `StopIteration` from its function ends it quietly.
fn ended_map(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let is_map = |it: &&&Expr| callee_name(it) == Some("map");
    let old = rewrite.before.expressions.iter().find(is_map)?;
    let function = old
        .as_call_expr()?
        .arguments
        .args
        .first()?
        .as_lambda_expr()?;
    (!rewrite.after.expressions.iter().any(|it| is_map(&it))).then_some(())?;
    let (step, _) = (raised(&rewrite.before).into_iter()).find(|(expr, class)| {
        *class == "StopIteration" && function.range.contains_range(expr.range())
    })?;
    let code = rewrite.before.quote(step);
    Some(rewrite.evidence(
        step,
        format!("a `StopIteration` from {code} ends the `map`, and would become an error"),
    ))
}

/// `except (A, f(), A)` must keep `f()`.
fn dropped_class(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let classes = rewrite.before.expressions.first()?.as_tuple_expr()?;
    let kept = rewrite.after.expressions.first()?.as_tuple_expr();
    (kept.is_none_or(|it| it.len() < classes.len())).then_some(())?;
    let handler = rewrite
        .case
        .ancestors()
        .find_map(|it| it.except_handler_except_handler())?;
    (handler.type_.as_ref()?.range() == classes.range).then_some(())?;
    let lost =
        (classes.elts.iter()).find(|it| last_name(it).is_none() && !survives(rewrite, it))?;
    Some(rewrite.evidence(
        lost,
        format!(
            "the handler would no longer catch {}",
            rewrite.before.quote(lost)
        ),
    ))
}
