//! Async functions that are passed to a caller which will not await them.

use linter_plugin::ast::statement_visitor::{StatementVisitor, walk_stmt};
use linter_plugin::prelude::*;

use super::awaiting::tests_for_async;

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

/// A parameter that calls what it is given, and awaits nothing.
pub(super) struct Callback<'db> {
    pub(super) expected: Type<'db>,
    pub(super) place: Option<FileRange>,
}

/// Whether the declarations show that a call of `expr` gives a coroutine.
pub(super) fn is_async_callable(module: Module<'_>, expr: &Expr) -> bool {
    let all = |expr, test: fn(&Shape<'_>) -> bool| {
        module
            .forecast(expr)
            .is_some_and(|all| !all.is_empty() && all.iter().all(test))
    };
    match expr {
        Expr::Name(_) | Expr::Attribute(_) => all(
            expr,
            |it| matches!(it, Shape::Function(it) if it.is_async() && !it.is_generator()),
        ),
        Expr::Lambda(lambda) => all(&lambda.body, |it| matches!(it, Shape::Coroutine(_))),
        Expr::Call(call) => call.arguments.args.first().is_some_and(|wrapped| {
            module.refers_to(&call.func, "functools.partial") && is_async_callable(module, wrapped)
        }),
        _ => false,
    }
}

/// The parameter that takes `argument`, if it would drop a coroutine.
pub(super) fn synchronous_callback<'db>(
    module: Module<'db>,
    call: &ast::ExprCall,
    argument: &Expr,
) -> Option<Callback<'db>> {
    let resolved = module.resolve_call(call)?;
    let matched =
        (resolved.arguments.into_iter()).find(|it| it.value.range() == argument.range())?;
    let callable = matched.expected.without_none();
    let Kind::Callable { returns } = callable.kind() else {
        return None;
    };
    let may_be_awaited = |it: &Type<'_>| {
        it.member("__await__").is_some() || matches!(it.kind(), Kind::Variable { .. })
    };
    if !returns.all(|it| !may_be_awaited(it)) || returns.members().iter().any(may_be_awaited) {
        return None;
    }
    let callee = resolved.function?;
    let takes_any_result = returns.class().is_some_and(|it| it.is("builtins.object"));
    let parameters = callee.parameters();
    let parameter = parameters.iter().find(|it| it.name == matched.parameter);
    drops_result(callee, &matched.parameter, takes_any_result).then(|| Callback {
        expected: matched.expected,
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
    !is_any_function && !tests_in(keeper)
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
