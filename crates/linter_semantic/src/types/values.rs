//! The values that an expression may have, as far as its author declared them.

use itertools::Itertools;
use ruff_python_ast::{Expr, ExprRef};

use super::class::Class;
use super::tree::{Kind, Literal, Type};
use crate::module::Module;
use crate::names::{Binding, BindingKind};

/// How many plain assignments (`a = b`) are followed back to a declaration.
const MAX_HOPS: usize = 4;

impl<'db> Module<'db> {
    /// The type of `expr` for judging a comparison: [`type_of`](Self::type_of), without the
    /// knowledge that a program does not mean to rely on.
    ///
    /// Inference knows that `DEBUG = 0` is `Literal[0]`, and that `self.state` is still what was
    /// assigned three calls ago. Here a literal counts only if it is written on the spot or
    /// declared, and an attribute that this scope assigns has its declared type.
    pub fn value_type(self, expr: &Expr) -> Type<'db> {
        if let Expr::Tuple(tuple) = expr
            && !tuple.iter().any(Expr::is_starred_expr)
        {
            let kind = Kind::Tuple {
                items: tuple.iter().map(|item| self.value_type(item)).collect(),
                variable: false,
            };
            return Type::new(self, kind);
        }
        let inferred = self.type_of(expr);
        if is_written_out(expr, &inferred) || inferred.is_unknown() {
            return inferred;
        }
        if self.is_overridable_default(expr) && !inferred.class().is_some_and(Class::is_enum) {
            return Type::unknown(self);
        }
        let declared = || self.declared_type_of(expr, 0);
        let is_stored = matches!(expr, Expr::Attribute(_) | Expr::Subscript(_));
        let may_be_stale =
            is_stored && (self.scope_of(expr)).is_some_and(|it| it.assigns(expr.into()));
        if may_be_stale || inferred.is_none() {
            return declared().unwrap_or_else(|| Type::unknown(self));
        }
        let is_exact = |it: &Type<'_>| matches!(it.kind(), Kind::Literal(_) | Kind::Tuple { .. });
        if !inferred.members().iter().any(is_exact) {
            return inferred;
        }
        // Where a part is in doubt, so is the declaration.
        let declared = declared().filter(|_| inferred.is_fully_known());
        let exact = declared
            .iter()
            .flat_map(Type::members)
            .filter(|it| is_exact(it));
        let mut declared_by_class = exact.cloned().into_group_map_by(Type::class);
        let members = inferred.members().iter().flat_map(|member| {
            // The first member of a class brings them all, so a large union is gone through once.
            (declared_by_class.get_mut(&member.class()))
                .filter(|_| is_exact(member))
                .map_or_else(|| vec![loosened(member)], std::mem::take)
        });
        Type::union(self, members)
    }

    /// Whether `expr` reads, through `self` or `cls`, what a class body assigns with no annotation.
    /// Subclasses put other kinds of value there.
    fn is_overridable_default(self, expr: &Expr) -> bool {
        let owner = expr
            .as_attribute_expr()
            .and_then(|it| it.value.as_name_expr());
        let is_default = |it: &Binding<'_>| {
            it.kind() == BindingKind::Assignment
                && it.annotation().is_none()
                && it.scope().kind().is_class()
        };
        (owner.and_then(|it| self.only_binding(it))).is_some_and(Binding::is_receiver)
            && (self.definitions_by_name(expr)).is_some_and(|it| it.iter().all(is_default))
    }

    /// What an annotation says of the name, attribute, item or call result `expr`.
    fn declared_type_of(self, expr: &Expr, hops: usize) -> Option<Type<'db>> {
        match expr {
            Expr::Name(name) => {
                let namesakes = self.scope_of(ExprRef::from(name))?.lookup(&name.id);
                if let Some(declared) = namesakes.iter().find_map(|it| it.declared_type()) {
                    return Some(declared);
                }
                let binding = self.only_binding(name).filter(|_| hops < MAX_HOPS)?;
                match binding.value() {
                    Some(value) => self.declared_type_of(&value, hops + 1),
                    None => self.declared_by_name(expr),
                }
            }
            Expr::Attribute(attribute) => {
                let owner = self.type_of(&*attribute.value);
                match owner.kind() {
                    Kind::Module(_) => self.declared_by_name(expr),
                    _ => owner.attribute_type(&attribute.attr),
                }
            }
            Expr::Subscript(subscript) if !subscript.slice.is_slice_expr() => {
                let owner = self.type_of(&*subscript.value);
                if let Some(key) = subscript.slice.as_string_literal_expr()
                    && owner.class().is_some_and(Class::is_typed_dict)
                {
                    return owner.attribute_type(key.value.to_str());
                }
                (owner.argument_as("typing.Mapping", 1))
                    .or_else(|| owner.argument_as("typing.MutableSequence", 0))
            }
            Expr::Call(call) => {
                let function = self.type_of(&*call.func).as_function()?;
                // The standard stubs spell out what a call gives today, not what it may give.
                let is_promise = function.module().is_first_party() && !function.is_overload();
                function.declared_return_type().filter(|_| is_promise)
            }
            Expr::Await(awaited) => self.declared_type_of(&awaited.value, hops),
            _ => None,
        }
    }

    fn declared_by_name(self, expr: &Expr) -> Option<Type<'db>> {
        let definitions = self.definitions_by_name(expr)?;
        let mut own = definitions.iter().filter(|it| it.module().is_first_party());
        own.find_map(|it| it.declared_type())
    }
}

fn is_written_out(expr: &Expr, inferred: &Type<'_>) -> bool {
    match (expr, inferred.as_literal()) {
        (Expr::UnaryOp(unary), _) => unary.operand.is_literal_expr(),
        (Expr::Attribute(attribute), Some(Literal::Enum(_, name))) => {
            attribute.attr.as_str() == name
        }
        _ => expr.is_literal_expr(),
    }
}

/// The type without its literals. An empty tuple is a placeholder for any other.
fn loosened<'db>(it: &Type<'db>) -> Type<'db> {
    match it.kind() {
        Kind::Tuple { items, .. } if items.is_empty() => {
            let kind = Kind::Tuple {
                items: vec![Type::unknown(it.module)],
                variable: true,
            };
            Type::new(it.module, kind)
        }
        _ => it.widened(),
    }
}
