//! What one declaration says, with no value followed.

use ruff_python_ast::Expr;

use super::{Shape, Shapes};
use crate::Module;
use crate::names::{Binding, Head, Scope, Symbol};
use crate::types::{Class, Function, Member};

pub(super) fn untyped<'db>() -> Shapes<'db> {
    Some(vec![Shape::Untyped])
}

pub(super) fn instance<'db>(module: Module<'db>, class: &str) -> Shapes<'db> {
    Some(vec![Shape::Instance(module.class_named(class)?)])
}

pub(super) fn result(callee: Shape<'_>) -> Shapes<'_> {
    match callee {
        Shape::Untyped => untyped(),
        Shape::None => Some(Vec::new()),
        Shape::Class(class) if class.is("builtins.super") || class.is("builtins.type") => None,
        Shape::Class(class) => Some(vec![Shape::Instance(class)]),
        Shape::Function(it) if it.is_async() && !it.is_generator() => {
            Some(vec![Shape::Coroutine(it)])
        }
        Shape::Function(function) => returns(function),
        Shape::Instance(_) | Shape::Coroutine(_) => None,
    }
}

pub(super) fn returns(function: Function<'_>) -> Shapes<'_> {
    match &function.syntax().returns {
        Some(annotation) => annotated(function.module(), annotation),
        None => untyped(),
    }
}

pub(super) fn returns_self(callee: Shape<'_>) -> bool {
    let Shape::Function(function) = callee else {
        return false;
    };
    (function.syntax().returns.as_deref())
        .is_some_and(|it| function.module().refers_to(it, "typing.Self"))
}

pub(super) fn annotated<'db>(module: Module<'db>, annotation: &Expr) -> Shapes<'db> {
    annotated_in(module.annotation_scope(annotation), annotation)
}

pub(super) fn annotated_in<'db>(scope: Scope<'db>, annotation: &Expr) -> Shapes<'db> {
    let mut all = Some(Vec::new());
    scope.each_head(annotation, &mut |scope, head, arguments| {
        let shapes = of_head(scope, &head, arguments);
        all = all
            .take()
            .zip(shapes)
            .map(|(all, shapes)| [all, shapes].concat());
    });
    all
}

fn of_head<'db>(scope: Scope<'db>, head: &Head<'db>, arguments: &[Expr]) -> Shapes<'db> {
    match (head, head.class()) {
        (Head::None, _) => Some(vec![Shape::None]),
        (_, Some(class)) if class.is("builtins.type") => {
            // Not by recursion, which an alias that names itself would never end.
            let mut classes = Vec::new();
            scope.each_head(arguments.first()?, &mut |_, it, _| classes.push(it.class()));
            classes.into_iter().map(|it| it.map(Shape::Class)).collect()
        }
        (_, Some(class)) => Some(vec![Shape::Instance(class)]),
        _ if head.is_never() => Some(Vec::new()),
        _ if head.is_untyped() => untyped(),
        _ if head.is("typing.LiteralString") => instance(scope.module, "builtins.str"),
        _ if head.is("typing.TypeIs") || head.is("typing.TypeGuard") => {
            instance(scope.module, "builtins.bool")
        }
        _ => None,
    }
}

impl Head<'_> {
    /// Whether it is `Any`, or comes from a module that cannot be found.
    pub(super) fn is_untyped(&self) -> bool {
        self.is("typing.Any") || matches!(self, Self::Named(Symbol::Imported { module: None, .. }))
    }
}

/// Whether nothing but a definition could give `owner`, which is of `class`, the attribute `name`.
pub(super) fn lacks(owner: Shape<'_>, class: Class<'_>, name: &str) -> bool {
    let names_metaclass = |it: Class<'_>| {
        (it.syntax().arguments.as_ref()).is_some_and(|it| it.find_keyword("metaclass").is_some())
    };
    !name.starts_with("__")
        && !class.has_unknown_base()
        && !class.inherits_from("builtins.tuple")
        && !class.is("builtins.object")
        && match owner {
            Shape::Class(_) => name != "mro" && !class.mro().any(names_metaclass),
            _ => class
                .member("__getattr__")
                .is_none_or(|it| is_untyped_method(&it)),
        }
}

pub(super) fn is_untyped_descriptor(class: Class<'_>) -> bool {
    (class.member("__get__")).is_some_and(|it| is_untyped_method(&it))
}

fn is_untyped_method(member: &Member<'_>) -> bool {
    (member.function()).is_some_and(|it| it.syntax().returns.is_none())
}

/// The enum in whose body `assignment` makes a member.
pub(super) fn enum_of_member(assignment: Binding<'_>) -> Option<Class<'_>> {
    let class = assignment.scope().owner()?.as_class()?;
    (!assignment.name().starts_with('_') && class.is_enum()).then_some(class)
}

/// The class around `expr`, if that is `super()`.
pub(super) fn class_of_super<'db>(module: Module<'db>, expr: &Expr) -> Option<Class<'db>> {
    let call = expr.as_call_expr().filter(|it| it.arguments.is_empty())?;
    let name = call.func.as_name_expr().filter(|it| it.id == "super")?;
    let mut owners = module.scope_of(name)?.ancestors().filter_map(Scope::owner);
    owners.find_map(Binding::as_class)
}

pub(super) fn unannotated_parameter(parameter: Binding<'_>) -> Option<Shape<'_>> {
    if !parameter.is_receiver() {
        return Some(Shape::Untyped);
    }
    let function = parameter.scope().owner()?.as_function()?;
    let takes_class =
        function.has_decorator("builtins.classmethod") || function.name() == "__new__";
    let shape = if takes_class {
        Shape::Class
    } else {
        Shape::Instance
    };
    function.class().map(shape)
}
