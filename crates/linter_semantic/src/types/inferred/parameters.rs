//! The type of a parameter without an annotation.

use linter_index::Role;
use ruff_db::files::FileRange;
use ruff_python_ast::name::Name;
use ruff_python_ast::{self as ast, Expr, ExprRef};
use ruff_text_size::Ranged;

use super::callers::Uses;
use super::state::{Inference, Witness};
use crate::mode::{Basis, Purpose};
use crate::module::Module;
use crate::names::{Binding, Syntax, subscript_arguments};
use crate::types::function::Function;
use crate::types::tree::Type;

impl Inference {
    pub(super) fn parameter<'db>(&self, parameter: Binding<'db>) -> Option<Type<'db>> {
        let function = parameter.scope().owner()?.as_function()?;
        let (module, name) = (function.module(), parameter.name());
        if !module.is_first_party() || !function.is_plain() {
            return None;
        }
        let syntax = function.header();
        let default = syntax.parameters.find(name)?.default();
        let default = default.map(|value| self.known(module, value));
        let with_default =
            |declared| Type::join(module, default.iter().cloned().chain([Some(declared)]));
        if let Some(inherited) = function.inherited_parameter_type(name) {
            return with_default(inherited);
        }
        // The callers do not count, so only a callback's slot can tell.
        let is_passed_on = || {
            module
                .indexed()
                .uses_of(function.name())
                .meets(linter_index::Uses::roles(&[Role::Value]))
        };
        if self.mode.basis != Basis::Callers
            && !self.mode.searches()
            && !function.is_private()
            && !is_passed_on()
        {
            return None;
        }
        // A method or a class has too many users for a guard to read, in a run on one file.
        let is_imported = function.class().is_none() && self.depth == 1;
        let everywhere =
            self.mode.searches() || (self.mode.purpose == Purpose::Guarding && is_imported);
        let uses = function.binding().uses(everywhere);
        if let Some(slot) = function.slot_parameter_type(&uses, name) {
            return with_default(slot);
        }
        let is_closed = uses.is_complete && function.is_private();
        if uses.calls.is_empty() || !(is_closed || self.mode.basis == Basis::Callers) {
            return None;
        }
        let (mut passed, mut witness) = (Vec::new(), None);
        let mut is_whole = is_closed && self.mode.call.is_none();
        for (number, site) in (0..).zip(&uses.calls) {
            let is_meant = self.mode.call.is_none_or(|call| call == number);
            if !is_meant
                || (!is_whole && self.mode.purpose != Purpose::Guarding && site.expects_failure())
            {
                continue;
            }
            self.restart();
            let argument = site.argument(function, name);
            let found = match argument {
                Some(value) => self.known(site.module, value),
                None => default.clone().flatten().filter(|_| !site.unpacks()),
            };
            is_whole &= found.is_some();
            if !is_whole && self.mode.basis != Basis::Callers {
                return None;
            }
            let Some(found) = found else { continue };
            let is_new = !passed
                .iter()
                .any(|it: &Type<'db>| it.widened() == found.widened());
            if is_new && !found.is_none() {
                let range = argument.map_or(site.call.range(), Ranged::range);
                let witness = witness.get_or_insert_with(|| Witness {
                    place: FileRange::new(site.module.file(), range),
                    parameter: Name::new(name),
                    passed: found.widened().to_string(),
                    variants: Vec::new(),
                });
                witness
                    .variants
                    .extend((self.depth == 1 && !site.expects_failure()).then_some(number));
            }
            passed.push(found);
        }
        // `None` alone stands for a value that only callers out of sight have.
        let witness = witness?;
        if !is_whole {
            self.witnesses.borrow_mut().insert(0, witness);
        }
        if self.mode.call.is_some() {
            return Type::union(module, passed).known();
        }
        with_default(Type::union(module, passed))
    }
}

impl<'db> Function<'db> {
    /// Whether code outside the project cannot call it, nor code that holds one of its bases.
    fn is_private(self) -> bool {
        let is_local = self.binding().scope().kind().is_function_like();
        let overrides = (self.class())
            .is_some_and(|it| it.has_unknown_base() || it.inherited_member(self.name()).is_some());
        is_local || (self.name().starts_with('_') && !overrides)
    }

    /// What the method that it overrides declares for the parameter in the place of `name`.
    pub fn inherited_parameter_type(self, name: &str) -> Option<Type<'db>> {
        let class = self.class().filter(|_| self.can_override())?;
        let own = self.header();
        let position = own.parameters.index(name);
        class.mro().skip(1).find_map(|ancestor| {
            let method = ancestor.own_member(self.name())?.function()?;
            let header = method.header();
            let mut positional = header
                .parameters
                .posonlyargs
                .iter()
                .chain(&header.parameters.args);
            // It may have been renamed, unless the two signatures differ in more than that.
            let is_renamed = |theirs: &&ast::ParameterWithDefault| {
                header.parameters.len() == own.parameters.len()
                    && !own.parameters.includes(theirs.name())
            };
            let same = (header.parameters.find(name))
                .or_else(|| positional.nth(position?).filter(is_renamed));
            let declared = method.module().checked_type_of(same?.annotation()?);
            let declared = class.instance().specialize(ancestor, &declared).known()?;
            // `object` says nothing, and a method may take more than its base asks of it.
            (!declared.class().is_some_and(|it| it.is("builtins.object"))).then_some(declared)
        })
    }

    /// What the `Callable` parameters that it is passed for declare for its parameter `name`.
    pub fn slot_parameter_type(self, uses: &Uses<'db>, name: &str) -> Option<Type<'db>> {
        let position = self.header().parameters.index(name)?;
        let receivers =
            usize::from(self.class().is_some() && !self.has_decorator("builtins.staticmethod"));
        let position = position.checked_sub(receivers)?;
        let slots = uses.handovers.iter().map(|(site, range)| {
            let matched = site.module.resolve_call(&site.call)?;
            let argument = matched
                .arguments
                .iter()
                .find(|it| it.value.range() == *range)?;
            let callee = matched.function?;
            let header = callee.header();
            let annotation = header.parameters.find(&argument.parameter)?.annotation()?;
            callee
                .module()
                .callable_parameter(annotation, position, true)
        });
        uses.calls
            .is_empty()
            .then(|| Type::join(self.module(), slots))?
    }
}

impl<'db> Module<'db> {
    /// The `B` of `Callable[[A, B], R]` for the position 1. ty does not publish it.
    fn callable_parameter(
        self,
        annotation: &Expr,
        position: usize,
        follows_alias: bool,
    ) -> Option<Type<'db>> {
        match annotation {
            Expr::BinOp(union) => [&union.left, &union.right]
                .into_iter()
                .find_map(|member| self.callable_parameter(member, position, follows_alias)),
            Expr::Subscript(it) if self.refers_to(&it.value, "typing.Optional") => {
                self.callable_parameter(&it.slice, position, follows_alias)
            }
            Expr::Subscript(it)
                if self
                    .refers_to_any(&it.value, &["typing.Callable", "collections.abc.Callable"]) =>
            {
                let parameters = subscript_arguments(annotation).first()?.as_list_expr()?;
                let declared = self.annotated_type(parameters.elts.get(position)?.into());
                declared
                    .known()
                    .filter(|it| it.is_fully_known() && it.is_concrete())
            }
            _ if follows_alias => {
                let alias = self.definitions_by_name(annotation)?.pop()?;
                let value: Syntax<Expr> = alias.value()?;
                alias.module().callable_parameter(&value, position, false)
            }
            _ => None,
        }
    }

    /// In an alias, ty may have read a class as a value.
    fn annotated_type(self, written: ExprRef<'_>) -> Type<'db> {
        let found = self.checked_type_of(written);
        match found.as_class_object() {
            Some(class) if !matches!(written, ExprRef::Subscript(_)) => class.instance(),
            _ => found,
        }
    }
}
