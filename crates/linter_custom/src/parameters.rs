//! Finds the positional argument that a named parameter takes.

use linter_plugin::ast::{self, Expr};
use linter_plugin::types::{Function, Kind, ParameterKind};
use linter_plugin::{Module, Ranged};

/// The index of the positional argument of `call` that is passed for the parameter `name`.
pub(crate) fn position(module: Module<'_>, call: &ast::ExprCall, name: &str) -> Option<usize> {
    let arguments = call.arguments.args.iter();
    let mut placed = arguments.take_while(|argument| !argument.is_starred_expr());
    if let Some(resolved) = module.resolve_call(call) {
        let passed = resolved.arguments.iter().find(|it| it.parameter == name)?;
        return placed.position(|argument| argument.range() == passed.value.range());
    }
    // ty knows no signature where the receiver's type comes from code without annotations.
    let function = callee(module, call).filter(|function| function.is_plain())?;
    let is_on_class = |attribute: &ast::ExprAttribute| {
        let receiver = module.type_of(&*attribute.value);
        matches!(receiver.kind(), Kind::ClassObject { .. })
    };
    let is_bound = function.class().is_some()
        && !function.has_decorator("builtins.staticmethod")
        && (function.has_decorator("builtins.classmethod")
            || matches!(&*call.func, Expr::Attribute(attribute) if !is_on_class(attribute)));
    let index = place_of(function, name)?.checked_sub(usize::from(is_bound))?;
    (index < placed.count()).then_some(index)
}

/// Whether `*args` in `call` could pass the parameter `name`.
pub(crate) fn may_be_positional(module: Module<'_>, call: &ast::ExprCall, name: &str) -> bool {
    callee(module, call).is_none_or(|function| place_of(function, name).is_some())
}

fn callee<'db>(module: Module<'db>, call: &ast::ExprCall) -> Option<Function<'db>> {
    module.definitions(&call.func).last()?.as_function()
}

fn place_of(function: Function<'_>, name: &str) -> Option<usize> {
    use ParameterKind::{Ordinary, PositionalOnly};
    (function.untyped_parameters().iter())
        .take_while(|parameter| matches!(parameter.kind, PositionalOnly | Ordinary))
        .position(|parameter| parameter.name == name)
}
