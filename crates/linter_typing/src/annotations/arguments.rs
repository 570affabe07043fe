//! What the project's calls pass for a parameter.

use linter_plugin::facts::Facts;
use linter_plugin::facts::syntax::{each_expression, last_name};
use linter_plugin::prelude::*;

use super::declarable::{has_unknown_items, without_variables};

/// A larger family of methods is an interface that each class has its own use for, and would cost
/// the square of its size.
const MAX_FAMILY: usize = 16;

/// A parameter, by its function and its name.
pub(super) type Slot<'db> = (Function<'db>, String);

/// The parameter of `other` that stands where `name` does in `function`.
pub(super) fn counterpart(
    function: Function<'_>,
    name: &str,
    other: Function<'_>,
) -> Option<String> {
    let (own, theirs) = (function.syntax(), other.syntax());
    if theirs.parameters.find(name).is_some() {
        return Some(name.to_owned());
    }
    let mut positional = theirs
        .parameters
        .posonlyargs
        .iter()
        .chain(&theirs.parameters.args);
    let same = positional.nth(own.parameters.index(name)?)?.name();
    (!own.parameters.includes(same)).then(|| same.to_string())
}

/// The parameter, and those in its place in the project's methods that one call may reach.
pub(super) fn family<'db>(
    facts: Facts<'db>,
    function: Function<'db>,
    name: &str,
) -> Vec<Slot<'db>> {
    let bases = facts
        .overridden(function)
        .filter(|it| it.module().is_first_party());
    let mut methods = vec![function];
    methods.extend(bases);
    let overriders = methods
        .last()
        .map(|root| facts.overriders(*root))
        .unwrap_or_default();
    if overriders.len() <= MAX_FAMILY {
        methods.extend(overriders);
    }
    let mut slots: Vec<Slot<'db>> = Vec::new();
    for method in methods {
        if slots.iter().all(|(it, _)| *it != method) {
            slots.extend(counterpart(function, name, method).map(|name| (method, name)));
        }
    }
    slots
}

#[derive(Default)]
pub(super) struct Arguments<'db> {
    pub(super) known: Vec<(Type<'db>, FileRange)>,
    /// How many are of a type that is not known.
    pub(super) unknown: usize,
    /// Whether one is declared to be `Any`.
    pub(super) has_any: bool,
}

impl<'db> Arguments<'db> {
    pub(super) fn of(context: &Context<'db>, family: &[Slot<'db>]) -> Self {
        let mut all = Self::default();
        for (function, name) in family {
            let mut calls = function.uses().calls;
            let class = function.class().filter(|_| function.name() == "__init__");
            for heir in class
                .into_iter()
                .flat_map(|it| context.facts().subclasses(it))
            {
                match heir.member("__init__").and_then(|it| it.function()) {
                    Some(it) if it == *function => calls.extend(heir.uses().calls),
                    Some(it) if it.class() == Some(heir) => {
                        all.add_super_calls(context, it, *function, name)
                    }
                    _ => {}
                }
            }
            for site in &calls {
                let module = site.module.with_types_like(context.module());
                match site.argument(*function, name) {
                    Some(value) if !is_relayed(module, value, family) => all.add(module, value),
                    _ => {}
                }
            }
        }
        all
    }

    /// What the calls pass for the `*name` or `**name` of `function`.
    pub(super) fn gathered(context: &Context<'db>, function: Function<'db>, name: &str) -> Self {
        let mut all = Self::default();
        for site in &function.uses().calls {
            let module = site.module.with_types_like(context.module());
            let matched = module.resolve_call(&site.call).filter(|_| !site.unpacks());
            all.unknown += usize::from(matched.is_none());
            let arguments = matched.iter().flat_map(|it| &it.arguments);
            for argument in arguments.filter(|it| it.parameter == name) {
                all.add(module, argument.value);
            }
        }
        all
    }

    /// `super().__init__(value)` in `caller`
    fn add_super_calls(
        &mut self,
        context: &Context<'db>,
        caller: Function<'db>,
        callee: Function<'db>,
        name: &str,
    ) {
        let (module, syntax) = (
            caller.module().with_types_like(context.module()),
            caller.syntax(),
        );
        each_expression(&syntax.body, |expr| {
            let call = expr.as_call_expr().filter(|it| {
                (it.func.as_attribute_expr()).is_some_and(|it| &it.attr == "__init__")
            });
            let matched = call.and_then(|it| module.resolve_call(it));
            let matched = matched.filter(|it| it.function == Some(callee));
            for argument in matched.iter().flat_map(|it| &it.arguments) {
                if argument.parameter == name {
                    self.add(module, argument.value);
                }
            }
        });
    }

    fn add(&mut self, module: Module<'db>, value: &Expr) {
        let found = module.type_of(value);
        self.has_any |= found.is_declared_any();
        let found = without_variables(module, &found);
        // A mock passes for anything.
        let is_mock = |it: &Type<'db>| it.is_instance_of("unittest.mock.NonCallableMock");
        if found.is_never() || is_mock(&found) || is_meant_to_fail(module, value) {
            return;
        }
        self.unknown += usize::from(found.is_unknown() || has_unknown_items(value, &found));
        let known = found.filter(|it| !it.is_unknown());
        if !known.is_never() {
            self.known
                .push((known, FileRange::new(module.file(), value.range())));
        }
    }
}

/// Whether `value` is the parameter itself, on its way to a base's method or down a recursion.
fn is_relayed<'db>(module: Module<'db>, value: &Expr, family: &[Slot<'db>]) -> bool {
    let binding = value.as_name_expr().and_then(|it| module.only_binding(it));
    let open =
        binding.filter(|it| it.kind() == BindingKind::Parameter && it.annotation().is_none());
    open.is_some_and(|it| {
        let owner = it.scope().owner().and_then(Binding::as_function);
        family
            .iter()
            .any(|(function, name)| Some(*function) == owner && name == it.name())
    })
}

/// Under `with raises(TypeError):`, a test passes what must not be passed.
fn is_meant_to_fail(module: Module<'_>, value: &Expr) -> bool {
    let paths = module.paths();
    let around = paths.ancestors(value.range());
    let items = around
        .iter()
        .filter_map(|it| it.stmt_with())
        .flat_map(|it| &it.items);
    let mut names = items.filter_map(|it| last_name(&it.context_expr.as_call_expr()?.func));
    names.any(|it| it == "raises" || it.starts_with("assertRaises"))
}
