//! Handlers: what an `except` or `suppress` is there to catch is still raised, and still caught.

use linter_facts::Evidence;
use linter_index::syntax::{
    argument_values, callee_name, each_expression, find_expression, find_part, find_statement,
    last_name, returned_values,
};
use ruff_python_ast::helpers::Truthiness;
use ruff_python_ast::{AnyNodeRef, ExceptHandler, Expr, Stmt};
use ruff_text_size::{Ranged, TextRange};

use super::syntax::{is_edited, mutated, reads, scope, survives};
use super::view::{Rewrite, Side};
use crate::guards::case::Case;

/// How many calls out a handler is looked for. One further away is seldom meant for this code.
const MAX_CALLERS: usize = 2;

/// The classes that one handler names.
type Caught<'a> = Vec<&'a Expr>;

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    other_exception(rewrite)
        .or_else(|| dropped_probe(rewrite))
        .or_else(|| dropped_argument(rewrite))
        .or_else(|| partial_result(rewrite))
        .or_else(|| dropped_class(rewrite))
        .or_else(|| ended_map(rewrite))
        .or_else(|| started_map(rewrite))
        .or_else(|| failed_length(rewrite))
        .or_else(|| swallowed(rewrite))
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
                "len" => Some("TypeError"),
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
        Expr::Name(it) if it.id == "NotImplemented" => {
            (side.statements.iter().any(|it| it.is_raise_stmt())).then_some("TypeError")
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

/// The handlers around this file's calls of the function that holds `range`, and around theirs.
fn handlers_of_callers<'a>(case: &Case<'a>, range: TextRange) -> Vec<Caught<'a>> {
    let (mut found, mut places) = (Vec::new(), vec![range]);
    for _ in 0..MAX_CALLERS {
        let functions = places
            .drain(..)
            .filter_map(|it| scope(case, it).0.stmt_function_def());
        let names: Vec<_> = functions.map(|it| it.name.as_str()).collect();
        if names.is_empty() {
            break;
        }
        each_expression(&case.syntax().body, |expr| {
            if callee_name(expr).is_some_and(|it| names.contains(&it)) {
                found.extend(handlers(case, expr.range()));
                places.push(expr.range());
            }
        });
    }
    found
}

/// The class in a handler for `class` around `range`, or around a call that leads there.
pub(in crate::guards) fn handler_for<'a>(
    case: &Case<'a>,
    range: TextRange,
    class: &str,
) -> Option<&'a Expr> {
    (case.source().contains(class) || case.source().contains("LookupError")).then_some(())?;
    let mut all = handlers(case, range)
        .into_iter()
        .chain(handlers_of_callers(case, range));
    all.find_map(|handler| catching(&handler, class))
}

/// The first class that a handler names around `range`, or around a call that leads there.
pub(in crate::guards) fn any_handler<'a>(
    case: &Case<'a>,
    range: TextRange,
    is_wanted: impl Fn(&Expr) -> bool,
) -> Option<&'a Expr> {
    let all = handlers(case, range)
        .into_iter()
        .chain(handlers_of_callers(case, range));
    all.flatten().find(|it| is_wanted(it))
}

/// What `expr` itself is apt to raise for a bad operand.
pub(in crate::guards) fn failures(expr: &Expr) -> &'static [&'static str] {
    match expr {
        Expr::Attribute(it) if it.ctx.is_load() => &["AttributeError"],
        Expr::Subscript(it) if it.ctx.is_load() => &["KeyError", "IndexError"],
        Expr::BinOp(it) if it.op.is_div() || it.op.is_floor_div() => &["ZeroDivisionError"],
        _ if matches!(callee_name(expr), Some("int" | "float")) => &["ValueError", "TypeError"],
        _ => &[],
    }
}

/// An unused argument, or an operand of `and` or `or`, goes, and with it what it would raise.
fn dropped_argument(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let case = rewrite.case;
    let mut all = rewrite.before.expressions.iter();
    let operands: Vec<_> = all.find_map(|expr| match expr {
        Expr::Call(it) if it.range() == case.range => Some(argument_values(it, 0).collect()),
        Expr::BoolOp(it) if it.values.iter().any(Expr::is_literal_expr) => {
            Some(it.values.iter().collect())
        }
        _ => None,
    })?;
    operands.into_iter().find_map(|argument| {
        let classes = Some(failures(argument)).filter(|it| !it.is_empty())?;
        let is_kept = find_part(argument, |it| {
            (!it.is_literal_expr() && survives(rewrite, it)).then_some(())
        });
        is_kept.is_none().then_some(())?;
        let class = classes
            .iter()
            .find(|it| handler_for(case, case.range, it).is_some())?;
        let code = rewrite.before.quote(argument);
        let sentence = format!(
            "the fix would remove {code}, under a handler for the `{class}` that it can raise"
        );
        Some(rewrite.evidence(argument, sentence))
    })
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
            Expr::Name(it) if it.ctx.is_load() && !rewrite.case.range.contains_range(it.range) => {
                &["NameError"]
            }
            _ => failures(expr),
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

/// The reverse: `starmap` would take a `StopIteration` from its function for the end.
fn started_map(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let is_map = |it: &&Expr| callee_name(it) == Some("starmap");
    let Rewrite { before, after, .. } = rewrite;
    (after.expressions.iter().any(is_map) && !before.expressions.iter().any(is_map))
        .then_some(())?;
    let item = before.expressions.iter().find_map(|expr| match expr {
        Expr::ListComp(it) => it.elt.as_call_expr(),
        Expr::SetComp(it) => it.elt.as_call_expr(),
        Expr::Generator(it) => it.elt.as_call_expr(),
        _ => None,
    })?;
    let case = rewrite.case;
    let step = case.find_through_calls(&case.own_function(&item.func)?.body, &|expr| {
        let is_bare = expr
            .as_call_expr()
            .is_some_and(|it| it.arguments.len() == 1);
        is_bare && callee_name(expr) == Some("next") && handlers(case, expr.range()).is_empty()
    })?;
    let sentence = "a `StopIteration` from this call would end the `starmap` quietly";
    Some(rewrite.evidence(step, sentence))
}

/// `list(a)` is a handler too: it goes on after a `TypeError` from `a.__len__`.
fn failed_length(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let raises = |side: &Side<'_>| {
        matches!(side.statements[..], [Stmt::Raise(_)])
            && raised(side).iter().any(|it| it.1 == "TypeError")
    };
    (raises(&rewrite.before) && !raises(&rewrite.after)).then_some(())?;
    let case = rewrite.case;
    let function = scope(case, case.range).0.stmt_function_def()?;
    matches!(function.name.as_str(), "__len__" | "__length_hint__").then(|| {
        let sentence = "`list` and the like ignore a `TypeError` from this method, and no other";
        rewrite.evidence(&function.name, sentence)
    })
}

/// A `return` that moves into a `with` is not reached once that has swallowed an exception.
fn swallowed(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let case = rewrite.case;
    let old = (rewrite.before.statements.last()).filter(|it| it.is_return_stmt())?;
    let (edit, _) = rewrite.edits.first()?;
    edit.content().filter(|it| it.starts_with("return"))?;
    let block = (case.covering(edit.range()).into_iter()).find_map(AnyNodeRef::stmt_with)?;
    (block.end() <= old.start()).then_some(())?;
    let manager = block.items.iter().find(|item| {
        let call = item.context_expr.as_call_expr();
        let makers = call.map(|it| case.facts.module().definitions(&it.func));
        let mut own = (makers.into_iter().flatten()).filter(|it| it.module().is_first_party());
        own.any(|maker| match (maker.as_function(), maker.as_class()) {
            (Some(function), _) => function.is_generator() && handles(&function.syntax().body),
            (_, Some(class)) => {
                let exit = class.member("__exit__").and_then(|it| it.function());
                exit.is_some_and(|exit| {
                    (returned_values(&exit.syntax().body).iter()).any(|it| {
                        !matches!(
                            Truthiness::from_expr(it, |_| false).into_bool(),
                            Some(false)
                        )
                    })
                })
            }
            _ => false,
        })
    })?;
    let code = rewrite.before.quote(&manager.context_expr);
    let sentence = format!("{code} can swallow an exception, and then nothing would be returned");
    Some(rewrite.evidence(manager, sentence))
}

/// Whether `body` has a handler around a `yield` that does not raise again.
fn handles(body: &[Stmt]) -> bool {
    let found = find_statement(body, |statement| {
        let attempt = statement.as_try_stmt()?;
        find_expression(&attempt.body, Expr::as_yield_expr)?;
        (attempt.handlers.iter())
            .any(|ExceptHandler::ExceptHandler(it)| {
                !it.body.last().is_some_and(Stmt::is_raise_stmt)
            })
            .then_some(())
    });
    found.is_some()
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
