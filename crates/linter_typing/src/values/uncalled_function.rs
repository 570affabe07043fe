//! TA604: a function is tested or formatted instead of called.

use itertools::Itertools;
use linter_plugin::ast::comparable::ComparableExpr;
use linter_plugin::prelude::*;

use crate::callees::any_callable;
use crate::coroutines::awaiting::can_await;
use crate::formatting::Formatted;
use crate::truthiness::TruthTest;

pub(super) struct UncalledFunction;

static META: Meta = Meta {
    code: "TA604",
    name: "uncalled-function",
    set: Set::On,
    summary: "A function or bound method is tested or formatted instead of called.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a function, lambda or bound method that is tested for truth, or that is formatted though it
could be called as it stands. It is silent on optional callbacks, on a test that guards a call of the
same function, on functions that return nothing, and on `!r`.

## Why
A function is always true and prints as `<function ...>`, whatever a call would give.

## Example
```python
from pathlib import Path


def load(path: Path) -> str:
    return path.read_text() if path.exists else ""
```

Use instead:
```python
from pathlib import Path


def load(path: Path) -> str:
    return path.read_text() if path.exists() else ""
```

## Fix safety
Where no arguments are needed, the fix adds the call. It is unsafe: the function now runs, and the
test can now fail.

## When not to use it
If subclasses switch a method off by setting it to `None`, against its annotation.
"#,
};

impl Rule for UncalledFunction {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::ExprName,
            NodeKind::ExprAttribute,
            NodeKind::ExprCall,
        ]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let test = TruthTest::of(context, node)
            .filter(|it| it.is_condition)
            .map(|it| it.value);
        let Some(value) = test.or_else(|| Some(Formatted::plainly(context, node)?.value)) else {
            return;
        };
        let Some(uncalled) = Uncalled::of(context.module(), value) else {
            return;
        };
        let fault = match test {
            Some(_) if is_check_for_presence(context, value, &uncalled) => return,
            Some(_) => "is always true",
            None if uncalled.needs_arguments && !uncalled.is_standard_method() => return,
            None => "is formatted instead of its result",
        };
        let noun = if uncalled.is_bound {
            "method"
        } else {
            "function"
        };
        let defined = uncalled.function.filter(|it| it.module().is_first_party());
        context.report(
            Finding::new(
                &META,
                value,
                format!("{noun} `{}` {fault}", context.quote(value)),
            )
            .with_help("without parentheses it is not called; call it")
            .with_label(defined.map(Function::place), "defined here")
            .with_fix(add_call(context, value, &uncalled)),
        );
    }
}

/// A callable that gives a value.
struct Uncalled<'db> {
    /// A parameter and a lambda have none.
    function: Option<Function<'db>>,
    is_bound: bool,
    needs_arguments: bool,
}

impl<'db> Uncalled<'db> {
    fn of(module: Module<'db>, value: &Expr) -> Option<Self> {
        if let Expr::Name(name) = value
            && is_predicate_parameter(module, name)
        {
            return Some(Self {
                function: None,
                is_bound: false,
                needs_arguments: false,
            });
        }
        if let Some(needs_arguments) = lambda_needs_arguments(module, value) {
            return Some(Self {
                function: None,
                is_bound: false,
                needs_arguments,
            });
        }
        let (function, bound) = known_function(module, value)?;
        let signatures = Some(function.overloads())
            .filter(|it| !it.is_empty())
            .unwrap_or_else(|| vec![function]);
        let needs_arguments = signatures.iter().all(|signature| {
            let syntax = signature.syntax();
            let mut parameters = syntax.parameters.iter().skip(usize::from(bound));
            parameters.any(|it| !it.is_variadic() && it.default().is_none())
        });
        Some(Self {
            function: Some(function),
            is_bound: bound,
            needs_arguments,
        })
    }

    fn is_standard_method(&self) -> bool {
        self.is_bound
            && self
                .function
                .is_some_and(|it| it.module().is_standard_library())
    }
}

/// Whether it is a parameter that is annotated `Callable[[], bool]`. Callbacks of other types are
/// often tested out of caution.
fn is_predicate_parameter(module: Module<'_>, name: &ast::ExprName) -> bool {
    let parameter = module
        .only_binding(name)
        .filter(|it| it.kind() == BindingKind::Parameter);
    let is_predicate = |module: Module<'_>, inside: &Expr| {
        matches!(inside.as_tuple_expr().map(|it| &it.elts[..]), Some([Expr::List(taken), result])
            if taken.is_empty() && module.refers_to(result, "builtins.bool"))
    };
    parameter.is_some_and(|parameter| {
        parameter
            .annotation()
            .is_some_and(|it| any_callable(module, &it, is_predicate))
            && parameter.declared_type().is_some_and(|it| it.is_callable())
    })
}

/// If `value` is a variable that only ever holds one lambda, whether that needs arguments.
fn lambda_needs_arguments(module: Module<'_>, value: &Expr) -> Option<bool> {
    let name = value
        .as_name_expr()
        .filter(|_| matches!(module.type_of(value).kind(), Kind::Callable { .. }))?;
    let [binding] = module.scope_of(name)?.lookup(&name.id)[..] else {
        return None;
    };
    let assigned = binding.value()?;
    let mut parameters = assigned
        .as_lambda_expr()?
        .parameters
        .iter()
        .flat_map(|all| all.iter());
    Some(parameters.any(|parameter| !parameter.is_variadic() && parameter.default().is_none()))
}

/// The function that `value` is, if it gives a value, and whether it is bound.
fn known_function<'db>(module: Module<'db>, value: &Expr) -> Option<(Function<'db>, bool)> {
    let of = module.type_of(value);
    // A lookup that is declared to give a function is tested out of caution.
    if value.is_call_expr() && !of.is_inferred() {
        return None;
    }
    let is_function = |of: &Type<'_>| {
        of.as_function().is_some() || of.is_instance_of("functools._lru_cache_wrapper")
    };
    // Inference leaves out a fallback for another platform, such as `fork = None`.
    let names_function = |binding: &Binding<'_>| {
        binding.as_function().is_some()
            || (binding.value())
                .is_some_and(|alias| alias.is_name_expr() || alias.is_attribute_expr())
    };
    if !of.all(is_function) || !module.definitions(value).iter().all(names_function) {
        return None;
    }
    let of = module.value_type(value);
    let gives_value = |it: Function<'_>| {
        !it.declared_return_type()
            .is_some_and(|it| it.is_none() || it.is_never())
    };
    if of.is_instance_of("functools._lru_cache_wrapper") {
        let cached = defined_function(module, value).filter(|it| gives_value(*it))?;
        return Some((
            cached,
            cached.class().is_some() && !cached.has_decorator("builtins.staticmethod"),
        ));
    }
    let are_plain = of.all(|it| {
        it.as_function()
            .is_some_and(|it| it.is_plain() && gives_value(it))
    });
    match *of.members().first()?.kind() {
        Kind::Function { function, bound } if are_plain => Some((function, bound)),
        _ => None,
    }
}

fn defined_function<'db>(module: Module<'db>, value: &Expr) -> Option<Function<'db>> {
    module
        .definitions(value)
        .into_iter()
        .exactly_one()
        .ok()?
        .as_function()
}

/// Whether the test asks if the function is there: it guards a use, or asserts that it exists.
fn is_check_for_presence(context: &Context<'_>, value: &Expr, uncalled: &Uncalled<'_>) -> bool {
    let is_it = |it: &Expr| {
        it.start() > value.start() && ComparableExpr::from(it) == ComparableExpr::from(value)
    };
    let uses_it = |expr: &Expr| {
        expr.as_call_expr().is_some_and(|call| {
            is_it(&call.func)
                || call
                    .arguments
                    .iter_source_order()
                    .any(|it| is_it(it.value()))
        })
    };
    let is_used_in = |expr: &Expr| ast::helpers::any_over_expr(expr, uses_it);
    let is_call_of_it = |expr: &Expr| {
        expr.as_call_expr()
            .is_some_and(|it| ComparableExpr::from(&it.func) == ComparableExpr::from(value))
    };
    let mut guarded = context
        .ancestors()
        .take_while_inclusive(|it| it.is_expression());
    guarded.any(|ancestor| match ancestor {
        AnyNodeRef::ExprBoolOp(it) => it.values.iter().any(is_used_in),
        AnyNodeRef::ExprIf(it) => ast::helpers::any_over_expr(&it.body, is_call_of_it),
        AnyNodeRef::StmtIf(ast::StmtIf { body, .. })
        | AnyNodeRef::ElifElseClause(ast::ElifElseClause { body, .. }) => {
            ast::helpers::any_over_body(body, uses_it)
        }
        AnyNodeRef::StmtAssert(_) => {
            let result = uncalled.function.and_then(Function::declared_return_type);
            !uncalled.is_bound
                && uncalled.function.is_some()
                && !result.is_some_and(|it| it.is_instance_of("builtins.bool"))
        }
        _ => false,
    })
}

fn add_call(context: &Context<'_>, value: &Expr, uncalled: &Uncalled<'_>) -> Option<Fix> {
    let is_async = uncalled
        .function
        .is_some_and(|it| it.is_async() && !it.is_generator());
    if uncalled.needs_arguments || (is_async && !can_await(context, value)) {
        return None;
    }
    let mut editor = context.editor();
    editor.wrap(value, if is_async { "await " } else { "" }, "()");
    Some(editor.unsafe_fix("Call it"))
}
