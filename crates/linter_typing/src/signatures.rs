//! The signatures that a call may reach, and the annotations that its arguments meet.

use linter_plugin::prelude::*;
use linter_plugin::types::MatchedArgument;

/// What a callee declares.
#[derive(Default)]
pub(crate) struct Signatures<'db> {
    /// The function, or a class's constructors. Of overloads, one stands for all.
    functions: Vec<Function<'db>>,
    /// A class with no constructor, whose fields may be its parameters.
    record: Option<Class<'db>>,
}

/// An annotated parameter, or a field that stands for one.
pub(crate) struct Slot<'ast, 'db> {
    pub(crate) module: Module<'db>,
    pub(crate) function: Option<Function<'db>>,
    pub(crate) name: &'ast str,
    pub(crate) annotation: &'ast Expr,
}

impl<'db> Slot<'_, 'db> {
    /// The type that its annotation means.
    pub(crate) fn declared_type(&self) -> Type<'db> {
        let parameters = self.function.into_iter().flat_map(Function::parameters);
        let mut own = parameters.filter(|parameter| parameter.name == self.name);
        own.find_map(|parameter| parameter.declared_type)
            .unwrap_or_else(|| self.module.type_of(self.annotation))
    }
}

/// An argument, and where its parameter is declared.
pub(crate) struct Passed<'ast, 'db> {
    pub(crate) argument: MatchedArgument<'ast, 'db>,
    pub(crate) function: Option<Function<'db>>,
    pub(crate) annotation: FileRange,
}

impl<'db> Signatures<'db> {
    pub(crate) fn of(context: &Context<'db>, callee: &Expr) -> Self {
        let (module, of) = (context.module(), context.type_of(callee));
        let callable = of.members().iter().find(|member| !member.is_none());
        let Some(callable) = callable.filter(|_| !of.is_unknown()) else {
            return Self::default();
        };
        match callable.kind() {
            Kind::Function { function, .. } => Self::of_functions([*function]),
            Kind::ClassObject { instance, .. } => {
                instance.class().map(Self::of_class).unwrap_or_default()
            }
            // A decorator may have made an object of a `def`, and kept its signature.
            _ => {
                let definitions = module.definitions(callee).into_iter();
                let decorated = definitions.filter_map(Binding::as_function).next();
                let called = || callable.member("__call__")?.functions().next();
                Self::of_functions(decorated.or_else(called))
            }
        }
    }

    fn of_functions(functions: impl IntoIterator<Item = Function<'db>>) -> Self {
        Self {
            functions: functions.into_iter().collect(),
            record: None,
        }
    }

    fn of_class(class: Class<'db>) -> Self {
        let members = ["__new__", "__init__"].map(|name| class.member(name));
        let own = (members.iter().flatten()).filter(|member| !member.class.is("builtins.object"));
        Self {
            functions: own.filter_map(|member| member.functions().next()).collect(),
            record: Some(class).filter(|class| !class.module().is_standard_library()),
        }
    }

    /// Whether one of its functions [passes](Function::signature_passes) `test`.
    pub(crate) fn any_function(&self, test: fn(Function<'_>) -> bool) -> bool {
        (self.functions.iter()).any(|function| function.signature_passes(test))
    }

    /// The annotation of the first slot of `functions` or `record` that `wanted` accepts.
    fn find(
        functions: &[Function<'db>],
        record: Option<Class<'db>>,
        wanted: &dyn Fn(&Slot<'_, 'db>) -> bool,
    ) -> Option<FileRange> {
        let place = |slot: Slot<'_, 'db>| {
            wanted(&slot).then(|| FileRange::new(slot.module.file(), slot.annotation.range()))
        };
        let parameter = functions.iter().find_map(|&function| {
            let syntax = function.syntax();
            syntax.parameters.iter().find_map(|parameter| {
                place(Slot {
                    module: function.module(),
                    function: Some(function),
                    name: parameter.name(),
                    annotation: parameter.annotation()?,
                })
            })
        });
        parameter.or_else(|| {
            let mut own = record?
                .mro()
                .filter(|it| !it.module().is_standard_library());
            own.find_map(|class| {
                let syntax = class.syntax();
                let mut fields = syntax.body.iter().filter_map(Stmt::as_ann_assign_stmt);
                fields.find_map(|field| {
                    place(Slot {
                        module: class.module(),
                        function: None,
                        name: &field.target.as_name_expr()?.id,
                        annotation: &field.annotation,
                    })
                })
            })
        })
    }
}

/// The arguments that a rule looks for.
pub(crate) trait Wanted {
    /// The builtin that they are instances of.
    const CLASS: &'static str;

    /// Whether an argument that goes to `slot` counts.
    fn accepts(slot: &Slot<'_, '_>) -> bool;
}

pub(crate) fn passed<'ast, 'db, W: Wanted>(
    context: &Context<'db>,
    call: &'ast ast::ExprCall,
) -> Vec<Passed<'ast, 'db>> {
    if call.arguments.is_empty() {
        return Vec::new();
    }
    let signatures = Signatures::of(context, &call.func);
    let has_parameter = signatures.any_function(has_wanted_parameter::<W>);
    if !has_parameter && signatures.record.is_none() {
        return Vec::new();
    }
    let arguments = call.arguments.iter_source_order();
    let values: Vec<_> = (arguments.filter(|argument| !argument.is_variadic()))
        .map(|argument| argument.value())
        .filter(|&value| context.type_of(value).is_instance_of(W::CLASS))
        .collect();
    let has_field = || Signatures::find(&[], signatures.record, &W::accepts).is_some();
    if values.is_empty() || !(has_parameter || has_field()) {
        return Vec::new();
    }
    let Some(resolved) = context.module().resolve_call(call) else {
        return Vec::new();
    };
    let function = resolved.function;
    if function.is_some_and(omits_receiver) {
        return Vec::new();
    }
    let matched = (resolved.arguments.into_iter())
        .filter(|it| values.iter().any(|value| value.range() == it.value.range()));
    let found = matched.filter_map(|argument| {
        let is_it = |slot: &Slot<'_, 'db>| slot.name == argument.parameter && W::accepts(slot);
        let record = signatures.record.filter(|_| function.is_none());
        Some(Passed {
            annotation: Signatures::find(function.as_slice(), record, &is_it)?,
            argument,
            function,
        })
    });
    found.collect()
}

/// Some libraries declare interfaces by methods without `self`, which shifts every argument.
fn omits_receiver(function: Function<'_>) -> bool {
    let syntax = function.syntax();
    let first = syntax.parameters.iter().next();
    function.class().is_some()
        && syntax.decorator_list.is_empty()
        && !syntax.name.starts_with("__")
        && first.is_some_and(|it| {
            it.annotation().is_some() && !matches!(it.name().as_str(), "self" | "cls")
        })
}

/// Whether `function`, or another overload of it, has a parameter that `W` accepts.
fn has_wanted_parameter<W: Wanted>(function: Function<'_>) -> bool {
    let namesakes = function.binding().scope().bindings(function.name());
    let functions: Vec<_> = namesakes
        .into_iter()
        .filter_map(Binding::as_function)
        .collect();
    Signatures::find(&functions, None, &W::accepts).is_some()
}
