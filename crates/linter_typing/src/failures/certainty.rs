//! Whether a value is sure to be no more than its type says.

use linter_plugin::prelude::*;

use super::classes::{class_of, is_installed, is_interface, is_visible};
use super::excuses::is_inspected;
use super::operand::Operand;

impl<'db> Operand<'_, 'db> {
    /// Whether its type can be relied on.
    pub(super) fn is_trusted(&self, context: &Context<'db>) -> bool {
        let module = context.module();
        !self.is_guessed(context)
            && !self.is_placeholder(context)
            && !is_inspected(context, self.expr)
            && !self.is_cast(module)
    }

    /// Whether inference had too little to go by.
    fn is_guessed(&self, context: &Context<'db>) -> bool {
        // A decorator in a class body takes a function, which passes for `self`.
        let is_variable = |it: &Type<'_>| match it.kind() {
            Kind::Variable { name, .. } => {
                name != "Self" || !matches!(context.text(self.expr), "self" | "cls")
            }
            _ => false,
        };
        // The items of `iter(stream.readline, "")` get the type of the sentinel.
        let is_from_sentinel = |name: &ast::ExprName| {
            let is_sentinel_loop = |ancestor: AnyNodeRef<'_>| {
                ancestor.stmt_for().is_some_and(|it| {
                    context.text(&*it.target) == name.id.as_str()
                        && it.iter.as_call_expr().is_some_and(|call| {
                            context.module().refers_to(&call.func, "builtins.iter")
                        })
                })
            };
            context.ancestors().any(is_sentinel_loop)
        };
        self.of.members().iter().any(is_variable)
            || self.expr.as_name_expr().is_some_and(is_from_sentinel)
    }

    /// Whether it is an attribute whose definition only holds the place for what others put there.
    ///
    /// ```python
    /// class Task:
    ///     handler = ""
    ///
    /// class Job(Model):
    ///     id: int  # `Job.id` is a column
    /// ```
    fn is_placeholder(&self, context: &Context<'db>) -> bool {
        let Expr::Attribute(attribute) = self.expr else {
            return false;
        };
        let is_on_class = matches!(
            context.type_of(&*attribute.value).kind(),
            Kind::ClassObject { .. }
        );
        let is_placeholder = |binding: &Binding<'_>| {
            let is_bare =
                binding.kind() == BindingKind::Assignment && binding.annotation().is_none();
            match binding.scope().owner().and_then(Binding::as_class) {
                _ if binding.module().is_standard_library() || binding.as_function().is_some() => {
                    false
                }
                Some(class) => {
                    let is_field =
                        is_on_class || binding.value().is_some_and(|it| it.is_call_expr());
                    is_bare || (is_field && !is_visible(class))
                }
                None => is_bare && is_installed(binding.module()),
            }
        };
        context
            .module()
            .definitions(self.expr)
            .iter()
            .any(is_placeholder)
            && !self.of.class().is_some_and(Class::is_enum)
    }

    /// The project's subclasses of `class` that it may be an instance of.
    pub(super) fn subclasses(&self, context: &Context<'db>, class: Class<'db>) -> Vec<Class<'db>> {
        if class.is_final() || self.is_made_exactly(context.module()) {
            return Vec::new();
        }
        context.facts().all_subclasses(class)
    }

    /// Whether it is trusted, and has the special `methods` just as its type shows them: no subclass,
    /// decorator or metaclass brings others.
    pub(super) fn is_certain(&self, context: &Context<'db>, methods: &[&str]) -> bool {
        let module = context.module();
        let is_closed = |of: &Type<'db>| {
            if !matches!(of.kind(), Kind::Instance { .. }) {
                return of.class().is_none_or(is_visible);
            }
            let Some(class) = class_of(module, of) else {
                return false;
            };
            // A library's own subclasses are not searched.
            if is_installed(class.module()) && !self.is_made_exactly(module) {
                return false;
            }
            let differs = |subclass: &Class<'db>| {
                let owner = |class: Class<'db>, name| class.member(name).map(|it| it.class);
                !is_visible(*subclass)
                    || (methods.iter()).any(|name| owner(*subclass, name) != owner(class, name))
            };
            (!is_interface(class) || class.is("typing.Iterator"))
                && is_visible(class)
                && !self.subclasses(context, class).iter().any(differs)
                && (class.module().is_standard_library() || !is_patched(context, class, methods))
        };
        self.is_trusted(context) && self.of.all(is_closed)
    }
}

fn is_patched<'db>(context: &Context<'db>, class: Class<'db>, methods: &[&str]) -> bool {
    let facts = context.facts();
    facts.computes_attributes(class).is_some()
        || (methods.iter()).any(|name| facts.sets_attribute(Some(class), name).is_some())
}
