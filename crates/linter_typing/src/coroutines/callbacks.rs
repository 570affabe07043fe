//! Async functions that are passed to a caller which will not await them.

use linter_plugin::ast::statement_visitor::{StatementVisitor, walk_stmt};
use linter_plugin::prelude::*;

use super::awaiting::{is_bare_coroutine, tests_for_async};
use crate::callees::any_callable;

/// Standard modules that take any callable to look at it, wrap it, or await it if need be.
const TOLERANT_MODULES: &[&str] = &[
    "inspect",
    "functools",
    "typing",
    "typing_extensions",
    "types",
    "unittest",
    "dis",
    "doctest",
    "asyncio.coroutines",
];

/// Standard functions that drop or only test the result, though their annotations let it be anything.
const INTOLERANT_FUNCTIONS: &[&str] = &[
    "atexit.register",
    "signal.signal",
    "builtins.filter.__new__",
];

/// A parameter that calls what it is given, and awaits nothing.
pub(super) struct Callback {
    /// Where it is, if that is in the project.
    pub(super) place: Option<FileRange>,
}

/// Whether a call of `expr`, which is passed to `call`, gives a coroutine.
pub(super) fn is_async_callable(context: &Context<'_>, call: &ast::ExprCall, expr: &Expr) -> bool {
    let module = context.module();
    let is_async = |it: Function<'_>| it.is_async() && !it.is_generator() && it.is_plain();
    match expr {
        Expr::Name(_) | Expr::Attribute(_) => context.type_of(expr).all(|of| match of.kind() {
            Kind::Function { function, .. } => is_async(*function),
            Kind::Callable { returns } => {
                is_bare_coroutine(returns) && declares_callback(module, call)
            }
            _ => false,
        }),
        Expr::Lambda(lambda) => lambda.body.as_call_expr().is_some_and(|body| {
            (module.type_of(&*body.func)).all(|callee| callee.as_function().is_some_and(is_async))
        }),
        Expr::Call(partial) => partial.arguments.args.first().is_some_and(|wrapped| {
            module.refers_to(&partial.func, "functools.partial")
                && is_async_callable(context, call, wrapped)
        }),
        _ => false,
    }
}

/// Whether the callee has a parameter that is annotated as a `Callable`.
fn declares_callback(module: Module<'_>, call: &ast::ExprCall) -> bool {
    let Some(callee) = module.type_of(&*call.func).as_function() else {
        return false;
    };
    let syntax = callee.syntax();
    let mut annotations = syntax.parameters.iter().filter_map(|it| it.annotation());
    !callee.module().is_standard_library()
        && annotations.any(|it| any_callable(callee.module(), it, |_, _| true))
}

/// The parameter that takes `argument`, if it would drop a coroutine.
pub(super) fn synchronous_callback(
    module: Module<'_>,
    call: &ast::ExprCall,
    argument: &Expr,
) -> Option<Callback> {
    let resolved = module.resolve_call(call)?;
    let matched =
        (resolved.arguments.into_iter()).find(|it| it.value.range() == argument.range())?;
    let callee = resolved.function?;
    if INTOLERANT_FUNCTIONS.iter().any(|it| callee.is(it)) {
        // The others are arguments for the callback.
        let is_callback = matches!(&*matched.parameter, "func" | "function" | "handler");
        return is_callback.then_some(Callback { place: None });
    }
    let callable = matched.expected.without_none();
    let Kind::Callable { returns } = callable.kind() else {
        return None;
    };
    let may_be_awaited = |it: &Type<'_>| {
        it.member("__await__").is_some() || matches!(it.kind(), Kind::Variable { .. })
    };
    if returns.is_unknown() || returns.members().iter().any(may_be_awaited) {
        return None;
    }
    let takes_any_result = returns.class().is_some_and(|it| it.is("builtins.object"));
    let parameters = callee.parameters();
    let parameter = parameters.iter().find(|it| it.name == matched.parameter);
    drops_result(callee, &matched.parameter, takes_any_result).then(|| Callback {
        place: parameter
            .filter(|_| callee.module().is_first_party())
            .map(|it| it.place),
    })
}

fn drops_result(callee: Function<'_>, parameter: &str, takes_any_result: bool) -> bool {
    let (module, syntax) = (callee.module(), callee.syntax());
    if module.is_standard_library() {
        let name = module.name().unwrap_or_default();
        let package = name.split('.').next().unwrap_or(name);
        return !TOLERANT_MODULES
            .iter()
            .any(|it| [name, package].contains(it));
    }
    let source = module.source();
    let tests_in = |range: TextRange| {
        source
            .get(range.to_std_range())
            .is_some_and(tests_for_async)
    };
    // Another overload may be the one for coroutines, and the body is elsewhere.
    if callee.is_overload() || tests_in(syntax.range()) {
        return false;
    }
    let mut calls = DroppedCalls {
        parameter,
        found: false,
    };
    calls.visit_body(&syntax.body);
    if calls.found {
        return true;
    }
    // It is kept for later, or never called. `Callable[..., object]` just says "any function".
    let annotation = syntax
        .parameters
        .find(parameter)
        .and_then(|it| it.annotation());
    let is_any_function = takes_any_result
        && (module.is_stub()
            || annotation
                .is_none_or(|it| ast::helpers::any_over_expr(it, Expr::is_ellipsis_literal_expr)));
    let keeper = callee
        .class()
        .map_or(module.parsed().syntax().range(), |it| it.syntax().range());
    let is_awaited = |class: Class<'_>| awaits_with(&class.syntax().body, parameter);
    !is_any_function && !tests_in(keeper) && !callee.class().is_some_and(is_awaited)
}

/// Whether `body` has something like `await invoke(self._callback)` for the `name` "callback".
fn awaits_with(body: &[Stmt], name: &str) -> bool {
    let is_it = |expr: &Expr| {
        (expr.as_attribute_expr()).is_some_and(|it| it.attr.trim_start_matches('_') == name)
    };
    ast::helpers::any_over_body(body, |expr: &Expr| {
        expr.is_await_expr() && ast::helpers::any_over_expr(expr, is_it)
    })
}

/// Looks for a call of the parameter that is a statement of its own.
struct DroppedCalls<'a> {
    parameter: &'a str,
    found: bool,
}

impl StatementVisitor<'_> for DroppedCalls<'_> {
    fn visit_stmt(&mut self, statement: &Stmt) {
        let call = statement
            .as_expr_stmt()
            .and_then(|it| it.value.as_call_expr());
        let callee = call.and_then(|it| it.func.as_name_expr());
        self.found |= callee.is_some_and(|it| it.id == self.parameter);
        walk_stmt(self, statement);
    }
}
