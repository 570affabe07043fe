//! How much the definition of a class tells of its instances.

use linter_plugin::prelude::*;

/// Decorators that add no member but the special methods.
const PLAIN_DECORATORS: &[&str] = &[
    "dataclasses.dataclass",
    "enum.unique",
    "functools.total_ordering",
    "typing.final",
];

/// Abstract classes whose instances are nearly always made by Python itself.
const MADE_BY_PYTHON: &[&str] = &[
    "typing.AsyncGenerator",
    "typing.Coroutine",
    "typing.Generator",
];

/// Standard classes that stand for objects of many shapes, or that programs replace or extend.
const OPEN_CLASSES: &[&str] = &[
    "builtins.object",
    "builtins.property",
    "builtins.super",
    "datetime.tzinfo",
    "enum.Enum",
    "logging.Handler",
    "logging.LogRecord",
    "logging.Logger",
    "logging.LoggerAdapter",
    "logging.RootLogger",
    "types.ModuleType",
    "unittest.TestCase",
];

/// The class that holds the members of a value, which is no union.
pub(super) fn class_of<'db>(module: Module<'db>, of: &Type<'db>) -> Option<Class<'db>> {
    match of.kind() {
        Kind::Instance { .. } | Kind::Literal(_) | Kind::Tuple { .. } => of.class(),
        Kind::None => module.class_named("types.NoneType"),
        Kind::Function { function, .. } if function.is_plain() => {
            module.class_named("types.FunctionType")
        }
        Kind::ClassObject { instance, .. } => {
            let class = instance.class().filter(|class| !class.has_unknown_base())?;
            let is_plain = class.metaclass().is_none() && class.mro().all(has_plain_decorators);
            module.class_named("builtins.type").filter(|_| is_plain)
        }
        _ => None,
    }
}

/// Whether a value that is declared as `class` is as a rule of some other class, with more members.
pub(super) fn is_interface(class: Class<'_>) -> bool {
    if MADE_BY_PYTHON.iter().any(|name| class.is(name)) {
        return false;
    }
    let is_abstract = class.module().is_standard_library()
        && (matches!(
            class.module().name(),
            Some("typing" | "abc" | "numbers" | "contextlib" | "functools" | "_typeshed")
        ) || (class.name().contains("Base") && !class.is("builtins.BaseException")));
    is_abstract
        || class.is_protocol()
        || class.inherits_from("builtins.type")
        || OPEN_CLASSES.iter().any(|name| class.is(name))
}

/// Whether all that makes up `class` can be read: each ancestor is standard, or has source with no
/// decorator, metaclass or `__new__` that could make something else of it.
pub(super) fn is_visible(class: Class<'_>) -> bool {
    let is_plain_metaclass = |metaclass: Type<'_>| {
        (metaclass.as_class_object()).is_some_and(|it| it.module().is_standard_library())
    };
    let is_readable = |ancestor: Class<'_>| {
        let module = ancestor.module();
        module.is_standard_library()
            || (!module.is_stub()
                && has_plain_decorators(ancestor)
                && ancestor.own_member("__new__").is_none())
    };
    !class.has_unknown_base()
        && class.mro().all(is_readable)
        && class.metaclass().is_none_or(is_plain_metaclass)
}

fn has_plain_decorators(class: Class<'_>) -> bool {
    let (module, syntax) = (class.module(), class.syntax());
    module.is_standard_library()
        || syntax.decorator_list.iter().all(|decorator| {
            let callee = ast::helpers::map_callable(&decorator.expression);
            module.refers_to_any(callee, PLAIN_DECORATORS)
        })
}

/// Whether `class` answers for attributes that it does not define.
pub(super) fn has_attribute_hook(class: Class<'_>) -> bool {
    // The stubs repeat `__getattribute__` in some builtin classes.
    class.member("__getattr__").is_some()
        || (class.member("__getattribute__"))
            .is_some_and(|hook| hook.class.module().name() != Some("builtins"))
}

/// Whether an ancestor has `name` on any platform and in any version of Python.
pub(super) fn has_anywhere(class: Class<'_>, name: &str) -> bool {
    class.instance_member(name).is_some()
        || class
            .mro()
            .any(|it| it.body().mentions(name) && it.body().names().any(|own| own == name))
}

/// Whether no attribute can be set on `class` or its instances.
pub(super) fn is_sealed(class: Class<'_>) -> bool {
    let module = class.module();
    module.is_standard_library()
        && matches!(
            module.name(),
            Some("builtins" | "datetime" | "_collections_abc" | "re" | "decimal")
        )
        && !class.inherits_from("builtins.BaseException")
}

/// Whether `module` is neither the project's nor standard.
pub(super) fn is_installed(module: Module<'_>) -> bool {
    !module.is_first_party() && !module.is_standard_library()
}

/// Whether its name or an abstract method says that it is only there to be inherited from.
pub(super) fn is_template(class: Class<'_>) -> bool {
    let body = class.body();
    let mut methods =
        (body.names().flat_map(|name| body.bindings(name))).filter_map(Binding::as_function);
    ["Mixin", "MixIn", "Base", "Abstract"]
        .iter()
        .any(|word| class.name().contains(word))
        || methods.any(Function::is_abstract)
}
