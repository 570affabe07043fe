//! From the type of some values to the type that an author would declare for them.

use itertools::Itertools;
use linter_plugin::facts::Facts;
use linter_plugin::prelude::*;

/// What the standard library's private and incidental classes are annotated as.
const INTERFACES: &[&str] = &[
    "typing.Generator",
    "typing.AsyncGenerator",
    "typing.Coroutine",
    "typing.Iterator",
    "typing.KeysView",
    "typing.ValuesView",
    "typing.ItemsView",
    "contextlib.AbstractContextManager",
    "contextlib.AbstractAsyncContextManager",
];

/// `of` as one would declare it: without literals, incidental classes and covered members.
pub(super) fn declarable<'db>(module: Module<'db>, of: &Type<'db>) -> Type<'db> {
    let each = |parts: &[Type<'db>]| parts.iter().map(|it| declarable(module, it)).collect_vec();
    let kind = match of.kind() {
        Kind::Literal(_) => return of.widened(),
        Kind::Union(members) => {
            let all = Type::union(module, merge_tuples(module, each(members)));
            return all.filter(|it| !all.members().iter().any(|other| covers(other, it)));
        }
        // What a test has added to a declared class is nothing to promise.
        Kind::Intersection(parts) => {
            let classes = parts
                .iter()
                .filter(|it| it.class().is_some_and(|it| !it.is_protocol()));
            return classes
                .exactly_one()
                .map_or(of.clone(), |it| declarable(module, it));
        }
        Kind::Tuple { items, variable } => Kind::Tuple {
            items: each(items),
            variable: *variable,
        },
        Kind::ClassObject { instance, .. } => Kind::ClassObject {
            instance: instance.clone(),
            exact: false,
        },
        Kind::Instance { class, arguments } => {
            let (class, arguments) = interface(of, *class).unwrap_or((*class, arguments.clone()));
            Kind::Instance {
                class,
                arguments: each(&arguments),
            }
        }
        _ => return of.clone(),
    };
    Type::new(module, kind)
}

/// `tuple[str, int] | tuple[None, int]` is `tuple[str | None, int]`, and `tuple[()] | tuple[str]`
/// is `tuple[str, ...]`.
fn merge_tuples<'db>(module: Module<'db>, members: Vec<Type<'db>>) -> Vec<Type<'db>> {
    let is_tuple = |it: &Type<'db>| matches!(it.kind(), Kind::Tuple { .. });
    let tuples = members.iter().filter(|it| is_tuple(it)).collect_vec();
    if tuples.len() < 2 {
        return members;
    }
    let join = |parts: Vec<Type<'db>>| declarable(module, &Type::union(module, parts));
    let lengths = tuples.iter().map(|it| Some(it.tuple_items()?.len()));
    let (items, variable) = match lengths.dedup().exactly_one() {
        Ok(Some(length)) => {
            let column = |at: usize| join(tuples.iter().map(|it| it.parts()[at].clone()).collect());
            ((0..length).map(column).collect(), false)
        }
        _ => {
            let all = tuples.iter().flat_map(|it| it.parts()).cloned();
            (vec![join(all.collect())], true)
        }
    };
    let merged = Type::new(module, Kind::Tuple { items, variable });
    let replaced = |it: &Type<'db>| {
        if is_tuple(it) {
            merged.clone()
        } else {
            it.clone()
        }
    };
    members.iter().map(replaced).collect()
}

fn interface<'db>(of: &Type<'db>, class: Class<'db>) -> Option<(Class<'db>, Vec<Type<'db>>)> {
    let module = class.module();
    let is_incidental = module.is_standard_library()
        && (class.name().starts_with('_')
            || matches!(
                module.name()?,
                "builtins" | "itertools" | "types" | "typing" | "_collections_abc"
            ))
        && !class.inherits_from("typing.IO");
    let name = INTERFACES
        .iter()
        .find(|it| is_incidental && class.inherits_from(it));
    let Some(name) = name else {
        // The stubs do not list `Iterator` among the bases of `map` and its like.
        let item = is_incidental.then(|| of.method_result("__next__"))??;
        return Some((module.class_named("typing.Iterator")?, vec![item]));
    };
    let interface = module.class_named(name)?;
    let arguments = (0..interface.type_parameters().len()).map(|at| of.argument_as(name, at));
    let mut arguments: Vec<_> = arguments.collect::<Option<_>>()?;
    if name.ends_with("ContextManager") {
        // Their second parameter is for type checkers alone.
        arguments.truncate(1);
    }
    Some((interface, arguments))
}

/// Whether `wide` is a base class, without arguments, of the class of `narrow`.
fn covers<'db>(wide: &Type<'db>, narrow: &Type<'db>) -> bool {
    let Kind::Instance { class, arguments } = wide.kind() else {
        return false;
    };
    // `[]` beside a `list[str]`
    if wide.is_fully_known() && is_blank(narrow) {
        return narrow.class().is_some_and(|it| it.is_subclass_of(*class));
    }
    arguments.is_empty()
        && wide != narrow
        && narrow.class().is_some_and(|it| it.is_subclass_of(*class))
}

/// `of` with its classes replaced by their nearest base, if it has at `least` that many and they
/// share one that says something.
pub(super) fn with_common_base<'db>(
    module: Module<'db>,
    of: &Type<'db>,
    least: usize,
) -> Type<'db> {
    let rest = of.without_none();
    let inner = |it: &Type<'db>| match it.kind() {
        Kind::ClassObject { instance, .. } => Some((true, instance.class()?)),
        Kind::Instance { class, arguments } if arguments.is_empty() => Some((false, *class)),
        _ => None,
    };
    let classes: Option<Vec<_>> = rest.members().iter().map(inner).collect();
    let base = classes.filter(|it| it.len() >= least).and_then(|classes| {
        let are_objects = classes.iter().map(|it| it.0).all_equal_value().ok()?;
        let is_shared = |base: &Class<'db>| classes.iter().all(|it| it.1.is_subclass_of(*base));
        let instance = classes
            .first()?
            .1
            .mro()
            .filter(is_telling)
            .find(is_shared)?
            .instance();
        Some(match are_objects {
            true => Type::new(
                module,
                Kind::ClassObject {
                    instance,
                    exact: false,
                },
            ),
            false => instance,
        })
    });
    base.map_or(of.clone(), |base| {
        Type::union(module, [base, of.filter(|it| it.is_none())])
    })
}

/// Whether it is worth naming in place of its subclasses, as `object`, `ABC` and `Enum` are not.
fn is_telling(class: &Class<'_>) -> bool {
    let is_marker = matches!(class.module().name(), Some("abc" | "enum" | "typing"))
        || class.is("builtins.object");
    !is_marker && !class.name().starts_with('_') && class.type_parameters().is_empty()
}

/// `of` with a base in place of each class that the signature of `function` should not name: a
/// private or local one, or a test's double.
pub(super) fn public<'db>(function: Function<'db>, of: &Type<'db>) -> Option<Type<'db>> {
    let module = function.module();
    let is_inner = |it: Binding<'db>| it.name().starts_with('_') && !it.name().ends_with("__");
    let owners = || {
        function
            .binding()
            .scope()
            .ancestors()
            .filter_map(|it| it.owner())
    };
    let is_private = is_inner(function.binding())
        || owners().any(|it| is_inner(it) || it.as_function().is_some());
    let is_hidden = |class: &Class<'db>| {
        let (home, scope) = (class.module(), class.binding().scope());
        let is_local =
            scope.kind().is_function_like() && !owners().any(|it| Some(it) == scope.owner());
        let is_double = home != module && home.is_first_party() && Facts::of(home).is_for_tests();
        is_local
            || (is_double && !Facts::of(module).is_for_tests())
            || (is_inner(class.binding()) && !(is_private && home == module))
    };
    let each = |parts: &[Type<'db>]| -> Option<Vec<_>> {
        parts.iter().map(|it| public(function, it)).collect()
    };
    let kind = match of.kind() {
        Kind::Union(members) => {
            return Some(declarable(module, &Type::union(module, each(members)?)));
        }
        Kind::Instance { class, .. } if is_hidden(class) => {
            let mut bases = class.mro().filter(is_telling);
            return Some(bases.find(|it| !is_hidden(it))?.instance());
        }
        Kind::Instance { class, arguments } => Kind::Instance {
            class: *class,
            arguments: each(arguments)?,
        },
        Kind::Tuple { items, variable } => Kind::Tuple {
            items: each(items)?,
            variable: *variable,
        },
        Kind::ClassObject { instance, exact } => Kind::ClassObject {
            instance: public(function, instance)?,
            exact: *exact,
        },
        _ => return Some(of.clone()),
    };
    Some(Type::new(module, kind))
}

/// `of` for a place outside the function that it was found in, where `Self` is just its class.
pub(super) fn without_variables<'db>(module: Module<'db>, of: &Type<'db>) -> Type<'db> {
    let each = |parts: &[Type<'db>]| {
        parts
            .iter()
            .map(|it| without_variables(module, it))
            .collect_vec()
    };
    let kind = match of.kind() {
        Kind::Variable { name, bound } if name == "Self" => return bound.clone(),
        Kind::Variable { .. } => Kind::Unknown,
        Kind::Union(members) => return Type::union(module, each(members)),
        Kind::Intersection(members) => Kind::Intersection(each(members)),
        Kind::Instance { class, arguments } => Kind::Instance {
            class: *class,
            arguments: each(arguments),
        },
        Kind::Tuple { items, variable } => Kind::Tuple {
            items: each(items),
            variable: *variable,
        },
        Kind::ClassObject { instance, exact } => Kind::ClassObject {
            instance: without_variables(module, instance),
            exact: *exact,
        },
        _ => return of.clone(),
    };
    Type::new(module, kind)
}

/// Whether `value` holds items whose type is not known. An empty container holds none, and fits any.
pub(super) fn has_unknown_items(value: &Expr, of: &Type<'_>) -> bool {
    let is_empty = match value {
        Expr::List(it) => it.is_empty(),
        Expr::Dict(it) => it.is_empty(),
        Expr::Call(it) => it.arguments.is_empty() && it.func.is_name_expr(),
        _ => false,
    };
    !is_empty && of.members().iter().any(is_blank)
}

/// `list[Any]`
fn is_blank(of: &Type<'_>) -> bool {
    !of.parts().is_empty()
        && of
            .parts()
            .iter()
            .all(|it| matches!(it.kind(), Kind::Unknown))
}

/// Whether an annotation can say all of it.
pub(super) fn is_nameable(of: &Type<'_>) -> bool {
    match of.kind() {
        Kind::ClassObject { instance, .. } => instance.class().is_some() || is_nameable(instance),
        Kind::Function { function, bound } => {
            let is_told = |it: Option<Type<'_>>| it.is_some_and(|it| is_concrete(&it));
            let mut parameters = function.parameters().into_iter().skip((*bound).into());
            function.is_plain()
                && !function.is_async()
                && function.overloads().is_empty()
                && is_told(function.declared_return_type())
                && parameters.all(|it| is_told(it.declared_type))
        }
        // Functions with different signatures make a union that nobody would write.
        Kind::Union(members) if members.iter().filter_map(Type::as_function).count() > 1 => false,
        Kind::Unknown
        | Kind::Never
        | Kind::Callable { .. }
        | Kind::Module(_)
        | Kind::Intersection(_) => false,
        _ => of.parts().iter().all(is_nameable),
    }
}

fn is_concrete(of: &Type<'_>) -> bool {
    !matches!(of.kind(), Kind::Variable { .. } | Kind::Function { .. })
        && is_nameable(of)
        && of.parts().iter().all(is_concrete)
}
