//! What the body of a function gives its caller.

use linter_plugin::prelude::*;

use super::declarable::has_unknown_items;
use crate::bodies::{is_empty, is_unimplemented, only_raise, own_nodes, returns};
use crate::values::is_exhaustive;

/// What the return annotation of `function` would say of its own body. Types are inferred as far
/// as they are in the module `from`.
pub(super) fn result<'db>(from: Module<'db>, function: Function<'db>) -> Option<Type<'db>> {
    if is_placeholder(function) {
        None
    } else if function.is_generator() {
        generated(from, function)
    } else {
        let (module, syntax) = (function.module().with_types_like(from), function.syntax());
        let mut values = (returns(&syntax.body).into_iter()).filter_map(|it| it.value.as_deref());
        returned(from, function).filter(|all| {
            all.is_fully_known() || !values.any(|it| has_unknown_items(it, &module.type_of(it)))
        })
    }
}

/// Whether the body only stands in for those of overrides or of an implementation.
pub(super) fn is_placeholder(function: Function<'_>) -> bool {
    let body = &function.syntax().body;
    let is_declaration = || {
        function.is_abstract()
            || function.class().is_some_and(Class::is_protocol)
            || function.binding().is_type_checking_only()
    };
    function.is_overload()
        || (is_empty(body) && function.name() != "__init__" && is_declaration())
        || only_raise(body).is_some_and(|it| is_unimplemented(function.module(), it))
}

/// The union of what the `return`s of `function` give, with `None` if it can run off its end. There
/// is none if the type of some value is not known, as in code for another platform.
pub(super) fn returned<'db>(from: Module<'db>, function: Function<'db>) -> Option<Type<'db>> {
    let (module, syntax) = (function.module().with_types_like(from), function.syntax());
    let none = Type::new(module, Kind::None);
    let mut results = Vec::new();
    for statement in returns(&syntax.body) {
        let Some(value) = statement.value.as_deref() else {
            results.push(none.clone());
            continue;
        };
        let of = module.type_of(value);
        let is_dead = || of.is_never() && !value.is_call_expr() && !value.is_await_expr();
        if of
            .members()
            .iter()
            .any(|it| matches!(it.kind(), Kind::Unknown))
            || is_dead()
        {
            return None;
        }
        // Type checkers let an operator's method return this, whatever its annotation.
        let is_refusal = |it: &Type<'_>| {
            it.class()
                .is_some_and(|it| it.name().ends_with("NotImplementedType"))
        };
        results.extend(of.members().iter().filter(|it| !is_refusal(it)).cloned());
    }
    if runs_off_end(module, &syntax.body) || swallows_exceptions(module, &syntax.body) {
        results.push(none);
    }
    Some(Type::union(module, results))
}

fn runs_off_end(module: Module<'_>, body: &[Stmt]) -> bool {
    let arms: Vec<&[Stmt]> = match body.last() {
        Some(Stmt::Match(it)) => it.cases.iter().map(|it| &*it.body).collect(),
        Some(Stmt::If(it)) => (it.elif_else_clauses.iter().map(|it| &*it.body))
            .chain([&*it.body])
            .collect(),
        _ => Vec::new(),
    };
    let always_leaves =
        |last| !arms.iter().any(|arm| runs_off_end(module, arm)) && is_exhaustive(module, last);
    module.paths().exits(body).falls_through && !body.last().is_some_and(always_leaves)
}

/// Whether `body` ends in a `with` whose manager can carry on after an exception.
fn swallows_exceptions(module: Module<'_>, body: &[Stmt]) -> bool {
    let last = body.last().map(std::slice::from_ref).unwrap_or_default();
    let mut statements = own_nodes(last)
        .into_iter()
        .filter_map(AnyNodeRef::stmt_with);
    statements.any(|statement| {
        let exit = if statement.is_async {
            "__aexit__"
        } else {
            "__exit__"
        };
        statement.items.iter().any(|item| {
            let answer = module.type_of(&item.context_expr).method_result(exit);
            answer.is_some_and(|it| {
                it.is_instance_of("builtins.bool") && it.as_literal() != Some(&Literal::Bool(false))
            })
        })
    })
}

/// What a call of the generator `function` gives, unless it uses what is sent to it.
fn generated<'db>(from: Module<'db>, function: Function<'db>) -> Option<Type<'db>> {
    let (module, syntax) = (function.module().with_types_like(from), function.syntax());
    let nodes = own_nodes(&syntax.body);
    let is_statement = |range| {
        nodes
            .iter()
            .any(|it| it.stmt_expr().is_some_and(|it| it.value.range() == range))
    };
    let none = Type::new(module, Kind::None);
    let mut items = Vec::new();
    for node in &nodes {
        match node {
            AnyNodeRef::ExprYield(it) if !is_statement(it.range) => return None,
            AnyNodeRef::ExprYield(it) => {
                items.push(
                    it.value
                        .as_deref()
                        .map_or(none.clone(), |it| module.type_of(it)),
                );
            }
            AnyNodeRef::ExprYieldFrom(it) => items.push(module.type_of(&*it.value).item_type()?),
            _ => {}
        }
    }
    let mut arguments = vec![Type::union(module, items), none.clone()];
    let class = if syntax.is_async {
        "typing.AsyncGenerator"
    } else {
        arguments.push(
            Some(returned(from, function)?)
                .filter(|it| !it.is_never())
                .unwrap_or(none),
        );
        "typing.Generator"
    };
    let class = module.class_named(class)?;
    Some(Type::new(module, Kind::Instance { class, arguments }))
}
