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
        let shapes = module
            .forecast(callee)
            .filter(|_| !module.may_be_narrowed(callee));
        match shapes.as_deref() {
            Some([Shape::Function(function), ..]) => return Self::of_function(*function),
            Some([Shape::Class(class), ..]) => return Self::of_class(*class),
            Some([] | [Shape::Untyped]) => return Self::of_functions(Vec::new()),
            _ => {}
        }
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

/// The arguments of `call` that are instances of the builtin `class`, and go to a `wanted` slot.
pub(crate) fn passed<'ast, 'db>(
    module: Module<'db>,
    call: &'ast ast::ExprCall,
    class: &str,
    wanted: &dyn Fn(&Slot<'_, 'db>) -> bool,
) -> Vec<Passed<'ast, 'db>> {
    let arguments = call.arguments.iter_source_order();
    let mut values: Vec<_> = (arguments.filter(|it| !it.is_variadic()))
        .map(|it| it.value())
        .filter(|it| module.may_be_instance_of(it, class))
        .collect();
    if values.is_empty() {
        return Vec::new();
    }
    let Signatures { functions, record } = Signatures::of(module, &call.func);
    if Signatures::find(&functions, record, wanted).is_none() {
        return Vec::new();
    }
    values.retain(|it| module.type_of(*it).is_instance_of(class));
    let Some(resolved) = values.first().and_then(|_| module.resolve_call(call)) else {
        return Vec::new();
    };
    let function = resolved.function;
    let matched = (resolved.arguments.into_iter())
        .filter(|it| values.iter().any(|value| value.range() == it.value.range()));
    let found = matched.filter_map(|argument| {
        let is_it = |slot: &Slot<'_, 'db>| slot.name == argument.parameter && wanted(slot);
        let record = record.filter(|_| function.is_none());
        Some(Passed {
            annotation: Signatures::find(function.as_slice(), record, &is_it)?,
            argument,
            function,
        })
    });
    found.collect()
}
