//! The types that declarations fix, for a scope that [is not inferred](Scope::has_long_chain).

use ruff_python_ast::{self as ast, ExprRef};

use super::class::Class;
use super::function::Function;
use super::tree::{Kind, Literal, Type};
use crate::names::{Binding, Scope, Symbol};

impl<'db> Scope<'db> {
    /// The type of a literal, a parameter, a global definition, or an attribute or call of one.
    pub(super) fn declared_type(self, expr: ExprRef<'_>) -> Option<Type<'db>> {
        let literal = |value| Type::new(self.module, Kind::Literal(value));
        let declared = match expr {
            ExprRef::NoneLiteral(_) => Type::new(self.module, Kind::None),
            ExprRef::BooleanLiteral(flag) => literal(Literal::Bool(flag.value)),
            ExprRef::NumberLiteral(number) => {
                literal(Literal::Int(number.value.as_int()?.as_i64()?))
            }
            ExprRef::StringLiteral(text) => literal(Literal::Str(text.value.to_str().to_owned())),
            ExprRef::BytesLiteral(bytes) => literal(Literal::Bytes(bytes.value.bytes().collect())),
            ExprRef::Name(name) => self.declared_variable(name)?,
            ExprRef::Attribute(attribute) if !self.assigns(expr) => {
                self.declared_attribute(attribute)?
            }
            ExprRef::Call(call) => self.declared_result(call)?,
            _ => return None,
        };
        // A test can make `int | None` an `int`, but leaves an `int` one.
        let stays = matches!(declared.kind(), Kind::Instance { class, .. } if class.is_scalar() || class.is_enum());
        (stays || !self.ancestors().any(|scope| scope.is_narrowed(expr))).then_some(declared)
    }

    fn declared_variable(self, name: &ast::ExprName) -> Option<Type<'db>> {
        let binding = self.module.only_binding(name)?;
        let [symbol] = &binding.resolve()[..] else {
            return None;
        };
        // `a = b` leads to a parameter `b`, which may have been narrowed.
        let defined = symbol.binding()?;
        (defined == binding || defined.scope().kind().is_module()).then(|| defined.own_type())?
    }

    fn declared_attribute(self, attribute: &ast::ExprAttribute) -> Option<Type<'db>> {
        let Some(owner) = self.declared_type((&*attribute.value).into()) else {
            // The owner may be a module, as in `asyncio.sleep`.
            let symbols = self.module.resolve(&attribute.value);
            let [Symbol::Imported { name, .. }] = &symbols[..] else {
                return None;
            };
            let members = (self.module).symbols_named(&format!("{name}.{}", attribute.attr));
            let is_overloaded = |member: &Symbol<'db>| {
                (member.binding().and_then(Binding::as_function)).is_some_and(Function::is_overload)
            };
            let (last, earlier) = members.split_last()?;
            return earlier
                .iter()
                .all(is_overloaded)
                .then(|| last.binding()?.own_type())?;
        };
        let method = owner.member(&attribute.attr)?.function();
        match method.filter(|method| method.syntax().decorator_list.is_empty()) {
            Some(function) => {
                let bound = !matches!(owner.kind(), Kind::ClassObject { .. });
                Some(Type::new(self.module, Kind::Function { function, bound }))
            }
            None => owner.attribute_type(&attribute.attr),
        }
    }

    fn declared_result(self, call: &ast::ExprCall) -> Option<Type<'db>> {
        let callee = self.declared_type((&*call.func).into())?.as_function()?;
        let overloads = callee.overloads();
        let is_async = |function: &Function<'db>| function.is_async() && !function.is_generator();
        if !callee.is_plain() {
            return None;
        }
        if overloads.iter().chain([&callee]).all(is_async) {
            return (self.module.class_named("typing.Coroutine")).map(Class::instance);
        }
        if !overloads.is_empty() {
            return None;
        }
        callee.declared_return_type().filter(Type::is_concrete)
    }
}
