//! TA007: a generic has no arguments in an annotation whose values show them.

use itertools::Itertools;
use linter_plugin::prelude::*;

use super::arguments::{Arguments, family};
use super::declarable::{declarable, is_nameable};
use super::results::result;

pub(super) struct BareGeneric;

static META: Meta = Meta {
    code: "TA007",
    name: "bare-generic",
    set: Set::Strict,
    summary: "A generic has no arguments in an annotation whose values show them.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports `list`, `dict`, `Callable` or another generic without arguments, alone or as a member of a
union, if all the values show the arguments. Those are what a function and its overrides return,
what a variable is assigned and filled with, or what the project's calls pass for a parameter.

## Why
The missing arguments are `Any`, so nothing that is taken out of the value is checked.

## Example
```python
def words(text: str) -> list:
    return text.split()
```

Use instead:
```python
def words(text: str) -> list[str]:
    return text.split()
```

## Fix safety
The fix writes the arguments. There is none where a framework reads the annotation.

It is unsafe: the annotation promises what the values happen to be today.

## When not to use it
If a bare generic is your way to say that the items may be anything.
"#,
};

impl Rule for BareGeneric {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtFunctionDef, NodeKind::StmtAnnAssign]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        match node {
            _ if context.module().is_stub() => {}
            AnyNodeRef::StmtFunctionDef(function) => check_signature(context, function),
            AnyNodeRef::StmtAnnAssign(it) => {
                check(context, &it.annotation, it.range, || assigned(context, it));
            }
            _ => {}
        }
    }
}

/// Values, and the place of the first.
type Values<'db> = (Type<'db>, FileRange);

fn check_signature(context: &Context<'_>, statement: &ast::StmtFunctionDef) {
    let module = context.module();
    let function = || {
        module
            .function(statement)
            .filter(|it| it.overloads().is_empty())
    };
    if let Some(annotation) = &statement.returns {
        check(context, annotation, statement.range, || {
            let function = function()?;
            let all = std::iter::once(function).chain(context.facts().overriders(function));
            let results: Vec<_> = all.map(|it| result(module, it)).collect::<Option<_>>()?;
            Some((
                Type::union(module, results),
                context.place(statement.body.last()?),
            ))
        });
    }
    for parameter in statement.parameters.iter_non_variadic_params() {
        let Some(annotation) = parameter.annotation() else {
            continue;
        };
        check(context, annotation, statement.range, || {
            let function = function()?;
            // An override must take all that its base does.
            let is_free = context.facts().overridden(function).next().is_none();
            let passed = Arguments::of(
                context,
                &family(context.facts(), function, parameter.name()),
            );
            let place = passed
                .known
                .first()
                .filter(|_| is_free && passed.unknown == 0)?
                .1;
            let default = parameter.default().map(|it| module.type_of(it));
            let all = passed.known.into_iter().map(|(of, _)| of).chain(default);
            Some((Type::union(module, all), place))
        });
    }
}

fn assigned<'db>(context: &Context<'db>, statement: &ast::StmtAnnAssign) -> Option<Values<'db>> {
    let (module, value) = (context.module(), statement.value.as_deref()?);
    let scope = module.scope_at(statement.range);
    let namesakes = match &*statement.target {
        // A field's default says little of what its instances are given.
        _ if scope.kind().is_class() => return None,
        Expr::Name(name) => scope.bindings(&name.id),
        target => module.definitions(target),
    };
    let others = namesakes.iter().filter(|it| !it.is_augmented_assignment());
    let others = others.map(|it| Some(shown(it.module().with_types_like(module), &*it.value()?)));
    let mut all: Vec<_> = others.collect::<Option<_>>()?;
    let made = shown(module, value);
    if let Some(filled) = module.filled_type(&statement.target, &made) {
        all.push(Some(filled).filter(Type::is_fully_known)?);
    }
    Some((
        Type::union(module, all.into_iter().chain([made])),
        context.place(value),
    ))
}

/// The type of `value` by its own items. Under a bare annotation, ty takes those for unknown.
fn shown<'db>(module: Module<'db>, value: &Expr) -> Type<'db> {
    let found = module.type_of(value);
    let join =
        |items: Vec<&Expr>| Type::union(module, items.into_iter().map(|it| shown(module, it)));
    let arguments = match value {
        Expr::List(it) if !it.is_empty() => vec![join(it.iter().collect())],
        Expr::Set(it) => vec![join(it.iter().collect())],
        Expr::Dict(it) if !it.is_empty() && it.iter_keys().all(|it| it.is_some()) => {
            vec![
                join(it.iter_keys().flatten().collect()),
                join(it.iter_values().collect()),
            ]
        }
        Expr::ListComp(it) => vec![shown(module, &it.elt)],
        Expr::SetComp(it) => vec![shown(module, &it.elt)],
        Expr::Starred(it) => {
            return module
                .type_of(&*it.value)
                .item_type()
                .unwrap_or(Type::unknown(module));
        }
        _ => return found,
    };
    found.class().map_or(found, |class| {
        Type::new(module, Kind::Instance { class, arguments })
    })
}

/// `at` is the statement that `annotation` belongs to.
fn check<'db>(
    context: &Context<'db>,
    annotation: &Expr,
    at: TextRange,
    values: impl FnOnce() -> Option<Values<'db>>,
) {
    let module = context.module();
    let Ok((bare, class)) = bare_members(module, annotation).into_iter().exactly_one() else {
        return;
    };
    let Some((values, place)) = values().filter(|(it, _)| !it.is_unknown()) else {
        return;
    };
    let values = declarable(module, &values);
    let Some(whole) = with_arguments(module, class, &values).filter(is_nameable) else {
        return;
    };
    let name = context.quote(bare);
    let message = match class {
        Some(_) => format!("`{name}` has no arguments, but its values are `{whole}`"),
        None => format!("`{name}` has no arguments, but its function declares them"),
    };
    let fix = || {
        let mut editor = context.editor();
        let text = editor.annotation(&whole, at)?;
        // A string is no operand of `|`.
        let fits = bare.range() == annotation.range() || !text.starts_with(['"', '\'']);
        editor.replace(bare, &text);
        (fits && context.facts().read_annotation(bare.range()).is_none())
            .then(|| editor.unsafe_fix(format!("Write `{text}`")))
    };
    context.report(
        Finding::new(&META, bare, message)
            .with_help("what is missing counts as `Any`; write the arguments")
            .with_label(place, "the arguments come from here")
            .with_fix(fix()),
    );
}

/// The members of a union that are bare generics, each with its class. `Callable` has none.
fn bare_members<'ast, 'db>(
    module: Module<'db>,
    annotation: &'ast Expr,
) -> Vec<(&'ast Expr, Option<Class<'db>>)> {
    match annotation {
        Expr::BinOp(it) => [
            bare_members(module, &it.left),
            bare_members(module, &it.right),
        ]
        .concat(),
        Expr::Subscript(it) if module.refers_to(&it.value, "typing.Optional") => {
            bare_members(module, &it.slice)
        }
        Expr::Name(_) | Expr::Attribute(_) => {
            let symbol = module.resolve(annotation).into_iter().next();
            let head = symbol.map(linter_plugin::names::Head::Named);
            let is_callable = head
                .as_ref()
                .is_some_and(|it| it.is("typing.Callable") || it.is("collections.abc.Callable"));
            // The parameters of these have defaults, and nobody writes them.
            let is_generic = |it: &Class<'db>| {
                !it.is("builtins.memoryview")
                    && !it.is("builtins.slice")
                    && !it.type_parameters().is_empty()
            };
            let class = head.and_then(|it| it.class()).filter(is_generic);
            Vec::from_iter((is_callable || class.is_some()).then_some((annotation, class)))
        }
        _ => Vec::new(),
    }
}

fn with_arguments<'db>(
    module: Module<'db>,
    class: Option<Class<'db>>,
    values: &Type<'db>,
) -> Option<Type<'db>> {
    let Some(class) = class else {
        return Some(values.without_none()).filter(|it| it.as_function().is_some());
    };
    let own = values.filter(|it| it.class().is_some_and(|it| it.is_subclass_of(class)));
    if own.is_never() || class.is("builtins.tuple") {
        return Some(own)
            .filter(|it| matches!(it.kind(), Kind::Tuple { items, .. } if !items.is_empty()));
    }
    // A `list[int]` and a `list[str]` are neither a `list[int | str]`.
    let name = class.binding().qualified_name();
    let argument = |at| {
        let each = own.members().iter().map(|it| it.argument_as(&name, at));
        each.dedup().exactly_one().ok()?
    };
    let arguments = (0..class.type_parameters().len())
        .map(argument)
        .collect::<Option<_>>()?;
    Some(Type::new(module, Kind::Instance { class, arguments }))
}
