//! What a call reaches.

use ruff_python_ast::{self as ast, ArgOrKeyword, Expr};
use ty_python_semantic::types::ide_support::resolved_call_signature;

use super::class::Class;
use super::function::Function;
use super::members::Member;
use super::tree::{Kind, Type};
use crate::module::Module;
use crate::names::{Binding, Symbol};

/// A call, matched to the signature that takes it.
pub struct Call<'ast, 'db> {
    /// The `def` with that signature: the overload that matches, or for a class its constructor.
    /// Where no overload matches, it is the closest one.
    pub function: Option<Function<'db>>,
    /// The arguments in source order, without `*args`, `**kwargs` and any that have no parameter.
    pub arguments: Vec<MatchedArgument<'ast, 'db>>,
}

/// An argument, and the parameter that takes it.
pub struct MatchedArgument<'ast, 'db> {
    /// What is passed.
    pub value: &'ast Expr,
    /// The parameter's name, without stars. It is empty for a parameter of a `Callable`.
    pub parameter: String,
    /// The parameter's type, with type variables solved for this call.
    pub expected: Type<'db>,
}

impl<'db> Module<'db> {
    /// Matches `call` to a signature. This binds the arguments a second time, so it is the most
    /// costly question there is.
    pub fn resolve_call<'ast>(self, call: &'ast ast::ExprCall) -> Option<Call<'ast, 'db>> {
        let scope = self.scope_of(call)?;
        if scope.has_long_chain() || self.checked_type_of(&*call.func).is_unknown() {
            return None;
        }
        let signature = resolved_call_signature(&self.model(), call)?;

        let indices = &signature.argument_to_displayed_parameter_mapping;
        let arguments = call.arguments.iter_source_order().zip(indices);
        let arguments = arguments.filter_map(|(argument, index)| {
            let value = match argument {
                ArgOrKeyword::Arg(value) if !value.is_starred_expr() => value,
                ArgOrKeyword::Keyword(keyword) if keyword.arg.is_some() => &keyword.value,
                _ => return None,
            };
            let parameter = signature.parameters.get((*index)?)?;
            Some(MatchedArgument {
                value,
                parameter: parameter.name.trim_start_matches('*').to_owned(),
                expected: scope.convert(parameter.ty),
            })
        });
        Some(Call {
            arguments: arguments.collect(),
            function: (signature.definition)
                .and_then(|definition| Binding::new(self.db(), definition).as_function()),
        })
    }

    /// The definitions that `expr` stands for, if names alone tell: a dotted name, or a member of
    /// `self`. Decorators are not applied, and no type is inferred.
    pub fn definitions_by_name(self, expr: &Expr) -> Option<Vec<Binding<'db>>> {
        if let Expr::Attribute(attribute) = expr
            && let Expr::Name(receiver) = &*attribute.value
            && let Some(receiver) = self.only_binding(receiver).filter(|it| it.is_receiver())
        {
            let class = receiver.scope().owner()?.as_function()?.class()?;
            return Some(class.instance_member(&attribute.attr)?.bindings);
        }
        self.resolve(expr).iter().map(Symbol::binding).collect()
    }

    /// The definitions that `expr` stands for: by name where that tells, and else by the type of the
    /// object that it is an attribute of. Decorators are not applied.
    pub fn definitions(self, expr: &Expr) -> Vec<Binding<'db>> {
        self.definitions_by_name(expr)
            .or_else(|| {
                let attribute = expr.as_attribute_expr()?;
                let member = self.type_of(&*attribute.value).member(&attribute.attr)?;
                Some(member.bindings)
            })
            .unwrap_or_default()
    }
}

impl<'db> Type<'db> {
    /// Whether the attribute `name` is one that the standard library defines, with no override.
    pub fn has_standard_member(&self, name: &str) -> bool {
        (self.member(name)).is_some_and(|it| it.class.module().is_standard_library())
            && !self.class().is_some_and(Class::has_unknown_base)
    }

    /// The definition of the attribute `name` of an instance, or of a class object.
    pub fn member(&self, name: &str) -> Option<Member<'db>> {
        match self.kind() {
            Kind::ClassObject { instance, .. } => instance.class()?.member(name),
            Kind::Intersection(parts) => parts.iter().find_map(|part| part.member(name)),
            _ => self.class()?.instance_member(name),
        }
    }
}
