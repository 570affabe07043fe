//! Sharing: a copy stays a copy, a change in place stays in place, and an object lives as long.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, find_expression, find_part};
use ruff_python_ast::{AnyNodeRef, Expr, Stmt, StmtFor};
use ruff_text_size::{Ranged, TextRange};

use super::syntax::{has_name, mutated, mutation, replacement, scope, stored_name};
use super::usage::{Use, uses};
use super::view::Rewrite;
use crate::guards::case::Case;

/// The standard library's makers of objects that end, or may, with their last reference.
const SHORT_LIVED: &[&str] = &[
    "NamedTemporaryFile",
    "SpooledTemporaryFile",
    "TemporaryDirectory",
    "TemporaryFile",
    "create_task",
    "ensure_future",
];

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let of_expression = replacement(rewrite).and_then(|(old, new)| {
        lost_copy(rewrite, old, new).or_else(|| stale_variable(rewrite, old, new))
    });
    of_expression
        .or_else(|| in_place(rewrite))
        .or_else(|| lost_reference(rewrite))
}

/// `for a in list(b)` becomes `for a in b`.
fn lost_copy(rewrite: &Rewrite<'_>, old: &Expr, new: &Expr) -> Option<Evidence> {
    let case = rewrite.case;
    let call = old.as_call_expr()?;
    let original = match (&*call.func, &call.arguments.args[..]) {
        (Expr::Name(it), [original])
            if matches!(it.id.as_str(), "list" | "tuple" | "set" | "sorted") =>
        {
            original
        }
        (Expr::Attribute(it), []) if matches!(it.attr.as_str(), "copy" | "readlines") => &it.value,
        _ => return None,
    };
    (case.text(original) == rewrite.after.text(new)).then_some(())?;
    let (copy, object) = (rewrite.before.quote(old), rewrite.before.quote(original));
    let around = case.covering(old.range());
    if let Some(AnyNodeRef::StmtFor(repeat)) = around.get(1) {
        let change = change_in(case, &repeat.body, original, |_| true)?;
        let sentence = format!(
            "{} can change {object} during the loop, which needs the copy {copy}",
            rewrite.before.quote(change)
        );
        return Some(rewrite.evidence(change, sentence));
    }
    let generator = around.get(2)?.expr_generator()?;
    let is_managed = |node: &AnyNodeRef<'_>| {
        node.stmt_with().is_some_and(|it| {
            (it.items.iter().filter_map(|it| it.optional_vars.as_deref()))
                .any(|it| case.text(it) == case.text(original))
        })
    };
    let block = around.iter().find(|it| is_managed(it))?;
    let (place, _) = uses(case, generator.range)
        .into_iter()
        .find(|(place, how)| matches!(how, Use::Returned) || place.start() >= block.end())?;
    Some(rewrite.evidence(
        place,
        format!("the generator outlives the `with`, so it needs the copy {copy}"),
    ))
}

/// What in `body` changes `object`: directly, or by calling a function of the project that does.
pub(in crate::guards) fn change_in<'a>(
    case: &Case<'_>,
    body: &'a [Stmt],
    object: &Expr,
    counts: impl Fn(&Expr) -> bool,
) -> Option<&'a Expr> {
    let (module, code) = (case.facts.module(), case.text(object));
    find_expression(body, |expr| {
        if !counts(expr) {
            return None;
        }
        if let Some(changed) = mutated(expr) {
            let is_alias = || {
                let binding = changed
                    .as_name_expr()
                    .and_then(|it| module.only_binding(it));
                let value = binding
                    .filter(|it| it.module() == module)
                    .and_then(|it| it.value());
                value.is_some_and(|it| case.text(it.range()) == code)
            };
            return (case.text(changed) == code || is_alias()).then_some(expr);
        }
        let call = expr.as_call_expr()?;
        let position = call
            .arguments
            .args
            .iter()
            .position(|it| case.text(it) == code);
        let definitions = module.definitions_by_name(&call.func)?;
        let mut functions = (definitions.into_iter().filter_map(|it| it.as_function()))
            .filter(|it| it.module().is_first_party());
        functions
            .any(|function| {
                let syntax = function.syntax();
                let skipped = usize::from(
                    function.class().is_some() && !function.has_decorator("builtins.staticmethod"),
                );
                let parameter = position.and_then(|it| syntax.parameters.iter().nth(it + skipped));
                let is_own =
                    |name: &str| !function.body().bindings(name).is_empty() && name != "self";
                let is_shared =
                    function.module() == module && !is_own(code.split('.').next().unwrap_or(code));
                parameter.is_some_and(|it| mutation(&syntax.body, it.name()).is_some())
                    || is_shared
                        && find_expression(&syntax.body, |it| {
                            (case.text(mutated(it)?) == code).then_some(())
                        })
                        .is_some()
            })
            .then_some(expr)
    })
}

/// `a[i]` becomes the variable of the loop, which holds what `a[i]` was when the pass began.
fn stale_variable(rewrite: &Rewrite<'_>, old: &Expr, new: &Expr) -> Option<Evidence> {
    let case = rewrite.case;
    let (item, variable) = (old.as_subscript_expr()?, &new.as_name_expr()?.id);
    let binds = |target: &Expr| {
        find_part(target, |it| {
            stored_name(it)
                .filter(|it| it.id == *variable)
                .map(Ranged::range)
        })
    };
    let is_source = |it: &&StmtFor| {
        it.target.is_tuple_expr()
            && binds(&it.target).is_some()
            && case.text(&*it.iter).contains(case.text(&*item.value))
            && !it.iter.range().contains_range(old.range())
    };
    let around = case.covering(old.range());
    let depth = around
        .iter()
        .position(|node| node.stmt_for().filter(is_source).is_some())?;
    let (repeat, inner) = (around[depth].stmt_for()?, &around[..depth]);
    let code = rewrite.before.quote(old);
    if inner
        .iter()
        .any(|it| it.is_expr_lambda() || it.is_stmt_function_def())
    {
        return Some(rewrite.evidence(old, format!("{code} is read when the function is called, and the loop may have moved `{variable}` on by then")));
    }
    // In an inner loop, what follows the read also comes before its next turn.
    let inner_loop = inner
        .iter()
        .rfind(|it| it.is_stmt_for() || it.is_stmt_while());
    let reach = inner_loop.map_or(old.start(), Ranged::end);
    let statement = inner
        .iter()
        .find(|it| it.is_statement())
        .map_or(old.range(), Ranged::range);
    let precedes = |expr: &Expr| {
        expr.end() <= reach
            && (inner_loop.is_some()
                || expr.is_call_expr()
                || !statement.contains_range(expr.range()))
    };
    let rebound = find_expression(&repeat.body, |it| {
        stored_name(it).filter(|name| name.id == *variable && precedes(it))
    });
    // A loop between the two may also take over the key or the collection.
    let rebound = rebound.or_else(|| {
        let mut targets = inner.iter().flat_map(|node| match node {
            AnyNodeRef::StmtFor(it) => vec![&*it.target],
            AnyNodeRef::ExprListComp(it) => it.generators.iter().map(|it| &it.target).collect(),
            AnyNodeRef::ExprSetComp(it) => it.generators.iter().map(|it| &it.target).collect(),
            AnyNodeRef::ExprDictComp(it) => it.generators.iter().map(|it| &it.target).collect(),
            AnyNodeRef::ExprGenerator(it) => it.generators.iter().map(|it| &it.target).collect(),
            _ => Vec::new(),
        });
        let is_read = |name: &str| name == variable || has_name(old, name);
        let own =
            targets.find_map(|it| find_part(it, |it| stored_name(it).filter(|it| is_read(&it.id))));
        own.or_else(|| {
            find_expression(&repeat.body, |it| {
                stored_name(it).filter(|name| has_name(old, &name.id) && precedes(it))
            })
        })
    });
    if let Some(rebound) = rebound {
        return Some(rewrite.evidence(
            rebound,
            format!(
                "`{}` is bound again, so `{variable}` may not be {code}",
                rebound.id
            ),
        ));
    }
    let shifts =
        |expr: &Expr| precedes(expr) && !matches!(callee_name(expr), Some("append" | "extend"));
    if let Some(change) = change_in(case, &repeat.body, &item.value, shifts) {
        return Some(rewrite.evidence(
            change,
            format!(
                "{} can change {code} after the loop has put it in `{variable}`",
                rewrite.before.quote(change)
            ),
        ));
    }
    if callee_name(&repeat.iter) == Some("enumerate") {
        return case.facts.operand_of(
            &item.value,
            "gives its keys to a loop, and not its values",
            |_, kind| kind.is_instance_of("typing.Mapping"),
        );
    }
    let predicate = "can have several values for a key";
    (case.facts).operand_of(&item.value, predicate, |class, _| {
        (["get_all", "getall", "getlist"].iter()).any(|it| class.member(it).is_some())
    })
}

/// `a = a[::-1]` becomes `a.reverse()`, or `a.drop(inplace=True)` becomes `a = a.drop()`.
fn in_place(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite {
        case,
        before,
        after,
        ..
    } = rewrite;
    let (old, new) = (before.statements.first()?, after.statements.first()?);
    let receiver = |call: &Expr| Some(call.as_call_expr()?.func.as_attribute_expr()?.value.range());
    let (name, consequence) = match (old, new) {
        (Stmt::Assign(old), Stmt::Expr(new)) if mutated(&new.value).is_some() => {
            let name = old.targets.first()?.as_name_expr()?;
            (name.id == after.text(receiver(&new.value)?))
                .then_some((name.id.as_str(), "would now see the change"))?
        }
        (Stmt::Assign(old), Stmt::AugAssign(new))
            if is_collection(&new.value) && !new.op.is_mod() =>
        {
            (
                old.targets.first()?.as_name_expr()?.id.as_str(),
                "would now see the change",
            )
        }
        (Stmt::Expr(old), Stmt::Assign(new)) => {
            // `text.strip()` changed nothing that another holder could see.
            let keywords = &old.value.as_call_expr()?.arguments;
            (keywords.find_keyword("inplace").is_some() || mutated(&old.value).is_some())
                .then_some(())?;
            let name = before.text(receiver(&old.value)?);
            (name == after.text(new.targets.first()?))
                .then_some((name, "would no longer see the change"))?
        }
        _ => return None,
    };
    let (place, holder) = other_holder(case, name, old.range())?;
    Some(rewrite.evidence(
        place,
        format!("{holder} holds `{name}` too, and {consequence}"),
    ))
}

/// Whether `expr` makes a list, set or dictionary, so that its fellow operand is one too.
fn is_collection(expr: &Expr) -> bool {
    matches!(
        expr,
        Expr::List(_)
            | Expr::Set(_)
            | Expr::Dict(_)
            | Expr::ListComp(_)
            | Expr::SetComp(_)
            | Expr::DictComp(_)
    )
}

/// What else refers to the object that the variable `name` has at `at`.
fn other_holder(case: &Case<'_>, name: &str, at: TextRange) -> Option<(TextRange, &'static str)> {
    let (owner, body) = scope(case, at);
    let mut holder = (owner
        .stmt_function_def()
        .and_then(|it| it.parameters.find(name)))
    .map(|parameter| (parameter.range, "the caller"));
    linter_index::syntax::each_statement(body, |statement| match statement {
        _ if statement.start() >= at.start() => {}
        Stmt::For(it) if case.text(&*it.target) == name => {
            holder = Some((it.iter.range(), "the collection"))
        }
        Stmt::Assign(it) if it.targets.iter().any(|it| case.text(it) == name) => {
            let is_borrowed =
                matches!(&*it.value, Expr::Name(_) | Expr::Attribute(_)) || it.targets.len() > 1;
            holder = is_borrowed.then_some((it.range, "another name"));
        }
        Stmt::Assign(it) if case.text(&*it.value) == name => {
            holder = Some((it.range, "another name"))
        }
        Stmt::Assign(it) if is_collection(&it.value) || it.value.is_tuple_expr() => {
            let parts = match &*it.value {
                Expr::List(it) => it.iter().collect(),
                Expr::Tuple(it) => it.iter().collect(),
                Expr::Dict(it) => it.iter_values().collect(),
                _ => Vec::new(),
            };
            if parts.iter().any(|it| case.text(*it) == name) {
                holder = Some((it.range, "a collection"));
            }
        }
        Stmt::Expr(it)
            if matches!(
                callee_name(&it.value),
                Some("append" | "insert" | "setdefault")
            ) =>
        {
            let item = it
                .value
                .as_call_expr()
                .and_then(|it| it.arguments.args.last());
            if item.is_some_and(|it| case.text(it) == name) {
                holder = Some((it.range, "a collection"));
            }
        }
        _ => {}
    });
    holder
}

/// `a = TemporaryDirectory()` becomes `TemporaryDirectory()`.
fn lost_reference(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let ([Stmt::Assign(old)], [Stmt::Expr(_)]) = (
        &rewrite.before.statements[..],
        &rewrite.after.statements[..],
    ) else {
        return None;
    };
    let (name, call) = (
        old.targets.first()?.as_name_expr()?,
        old.value.as_call_expr()?,
    );
    let has_finalizer = || {
        let definitions = rewrite.case.facts.module().definitions_by_name(&call.func);
        (definitions
            .into_iter()
            .flatten()
            .filter_map(|it| it.as_class()))
        .any(|class| class.member("__del__").is_some())
    };
    let body = scope(rewrite.case, old.range).1;
    let is_last = body.last().is_some_and(|it| it.range() == old.range);
    (!is_last
        && (SHORT_LIVED.contains(&callee_name(&old.value)?)
            || rewrite.case.source().contains("weakref")
            || has_finalizer()))
    .then(|| {
        rewrite.evidence(
            name,
            format!(
                "`{}` keeps the result of {} alive",
                name.id,
                rewrite.before.quote(&*old.value)
            ),
        )
    })
}
