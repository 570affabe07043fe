//! The signatures that a call may reach, and the annotations that its arguments meet.

use linter_plugin::prelude::*;
use linter_plugin::types::MatchedArgument;

/// What a callee declares.
pub(crate) struct Signatures<'db> {
    /// Its `def`s: all overloads, and for a class its constructors.
    pub(crate) functions: Vec<Function<'db>>,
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

/// An argument, and where its parameter is declared.
pub(crate) struct Passed<'ast, 'db> {
    pub(crate) argument: MatchedArgument<'ast, 'db>,
    pub(crate) function: Option<Function<'db>>,
    pub(crate) annotation: FileRange,
}

impl<'db> Signatures<'db> {
    /// Asks for a type only where declarations do not tell.
    pub(crate) fn of(module: Module<'db>, callee: &Expr) -> Self {
        Self::declared(module, callee).unwrap_or_else(|| Self::inferred(module, callee))
    }

    fn declared(module: Module<'db>, callee: &Expr) -> Option<Self> {
        let shapes = module.forecast_here(callee)?;
        let callable = shapes
            .iter()
            .find(|it| !matches!(it, Shape::Untyped | Shape::None));
        match callable {
            Some(Shape::Function(function)) => Some(Self::of_function(*function)),
            Some(Shape::Class(class)) => Some(Self::of_class(*class)),
            Some(_) => None,
            None => Some(Self::of_functions(Vec::new())),
        }
    }

    fn inferred(module: Module<'db>, callee: &Expr) -> Self {
        let definitions = module.definitions(callee);
        if let Some(class) = definitions.iter().find_map(|it| it.as_class()) {
            return Self::of_class(class);
        }
        if let Some(function) = definitions.iter().find_map(|it| it.as_function()) {
            return Self::of_function(function);
        }
        let of = module.type_of(callee);
        match of.kind() {
            Kind::ClassObject { instance, .. } => {
                (instance.class()).map_or(Self::of_functions(Vec::new()), Self::of_class)
            }
            Kind::Function { function, .. } => Self::of_function(*function),
            _ => {
                let member = of.member("__call__");
                Self::of_functions(member.iter().flat_map(|it| it.functions()).collect())
            }
        }
    }

    fn of_function(function: Function<'db>) -> Self {
        let namesakes = function.binding().scope().bindings(function.name());
        Self::of_functions(
            namesakes
                .into_iter()
                .filter_map(Binding::as_function)
                .collect(),
        )
    }

    fn of_functions(functions: Vec<Function<'db>>) -> Self {
        Self {
            functions,
            record: None,
        }
    }

    fn of_class(class: Class<'db>) -> Self {
        let members = ["__new__", "__init__"].map(|name| class.member(name));
        let own = (members.iter().flatten()).filter(|it| !it.class.is("builtins.object"));
        Self {
            functions: own.flat_map(|it| it.functions()).collect(),
            record: Some(class).filter(|it| !it.module().is_standard_library()),
        }
    }

    fn has_slot<W: Wanted>(&self) -> bool {
        let has_one = |it: Function<'_>| Signatures::find(&[it], None, &W::accepts).is_some();
        self.functions.iter().any(|it| it.signature_passes(has_one))
            || Self::find(&[], self.record, &W::accepts).is_some()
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
    module: Module<'db>,
    call: &'ast ast::ExprCall,
) -> Vec<Passed<'ast, 'db>> {
    if call.arguments.is_empty()
        || Signatures::declared(module, &call.func).is_some_and(|it| !it.has_slot::<W>())
    {
        return Vec::new();
    }
    let arguments = call.arguments.iter_source_order();
    let mut values: Vec<_> = (arguments.filter(|it| !it.is_variadic()))
        .map(|it| it.value())
        .filter(|it| module.may_be_instance_of(it, W::CLASS))
        .collect();
    if values.is_empty() {
        return Vec::new();
    }
    let signatures = Signatures::of(module, &call.func);
    if !signatures.has_slot::<W>() {
        return Vec::new();
    }
    values.retain(|it| module.type_of(*it).is_instance_of(W::CLASS));
    let Some(resolved) = values.first().and_then(|_| module.resolve_call(call)) else {
        return Vec::new();
    };
    let function = resolved.function;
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
