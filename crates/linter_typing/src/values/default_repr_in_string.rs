//! TA607: an object is formatted that has no text of its own.

use linter_plugin::prelude::*;

use crate::formatting::{FORMATTED_KINDS, Formatted};

pub(super) struct DefaultReprInString;

static META: Meta = Meta {
    code: "TA607",
    name: "default-repr-in-string",
    set: Set::Strict,
    summary: "An object is formatted that would print as `<X object at 0x...>`.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports an object in an f-string, `str()`, `format` or `%s` if neither its class nor any subclass in
the project has `__str__`, `__repr__` or `__format__`, and lazy iterators such as `map` and
generators. It is silent on `!r`, `%r` and `{value=}`.

## Why
The text holds the class's name and an address, which differs from run to run, and not the value.

## Example
```python
class User:
    def __init__(self, name: str) -> None:
        self.name = name


def url(user: User) -> str:
    return f"/users/{user}"
```

Use instead:
```python
class User:
    def __init__(self, name: str) -> None:
        self.name = name


def url(user: User) -> str:
    return f"/users/{user.name}"
```

## When not to use it
In a library whose users subclass your classes and give them a text.
"#,
};

/// The stubs leave `__repr__` out, so the classes that really have none are listed.
const LAZY_ITERATORS: &[&str] = &[
    "builtins.map",
    "builtins.filter",
    "builtins.zip",
    "builtins.enumerate",
    "builtins.reversed",
    "types.GeneratorType",
    "types.AsyncGeneratorType",
    "itertools.accumulate",
    "itertools.chain",
    "itertools.combinations",
    "itertools.cycle",
    "itertools.dropwhile",
    "itertools.groupby",
    "itertools.islice",
    "itertools.permutations",
    "itertools.product",
    "itertools.starmap",
    "itertools.takewhile",
    "itertools.zip_longest",
];

const TEXT_METHODS: [&str; 3] = ["__str__", "__repr__", "__format__"];

impl Rule for DefaultReprInString {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        FORMATTED_KINDS
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let module = context.module();
        let Some(Formatted { value, .. }) = Formatted::plainly(context, node) else {
            return;
        };
        let is_lazy = |class: Class<'_>| LAZY_ITERATORS.iter().any(|it| class.is(it));
        let is_generator = is_generator_call(module, value);
        let of = module.value_type(value).without_none();
        let (name, remedy) = if is_generator || of.all(|it| it.class().is_some_and(is_lazy)) {
            let name = of
                .class()
                .filter(|it| !is_generator && !it.name().ends_with("GeneratorType"));
            (
                name.map_or("generator", Class::name),
                "its items are not shown; join them, or pass it to `list`",
            )
        } else if of.all(|it| it.class().is_some_and(|it| is_always_bare(context, it))) {
            let first = of.alternatives().first().and_then(Type::class);
            (
                first.map_or("", Class::name),
                "its class has no `__str__` or `__repr__`; define one, or format an attribute",
            )
        } else {
            return;
        };
        let message = format!(
            "`{}` is formatted as `<{name} object at 0x...>`",
            context.quote(value)
        );
        let class = of.class().filter(|it| it.module().is_first_party());
        context.report(
            Finding::new(&META, value, message)
                .with_help(remedy)
                .with_label(class.map(Class::place), "defined here"),
        );
    }
}

fn is_generator_call(module: Module<'_>, value: &Expr) -> bool {
    let callee = (value.as_call_expr()).and_then(|call| module.type_of(&*call.func).as_function());
    callee.is_some_and(Function::is_generator)
}

/// Whether every instance that the project can make of `class` lacks a text.
fn is_always_bare<'db>(context: &Context<'db>, class: Class<'db>) -> bool {
    if !has_no_text(class) || class.is_protocol() {
        return false;
    }
    // A library may subclass its own classes, and an abstract class is there to be subclassed.
    let is_abstract = || class.bases().any(|it| it.is("abc.ABC")) || class.metaclass().is_some();
    class.is_final()
        || (class.module().is_first_party() && {
            let subclasses = context.facts().subclasses(class);
            (!subclasses.is_empty() || !is_abstract()) && subclasses.into_iter().all(has_no_text)
        })
}

fn has_no_text(class: Class<'_>) -> bool {
    let adds_nothing = |ancestor: Class<'_>| {
        let module = ancestor.module();
        if module.is_stub() {
            return ancestor.is("builtins.object")
                || matches!(module.name(), Some("abc" | "typing"));
        }
        TEXT_METHODS
            .iter()
            .all(|it| ancestor.own_member(it).is_none())
            && ancestor
                .syntax()
                .decorator_list
                .iter()
                .all(|it| adds_no_text(module, &it.expression))
    };
    !class.module().is_stub()
        && !class.has_unknown_base()
        && class.mro().all(adds_nothing)
        && class
            .metaclass()
            .is_none_or(|it| it.as_class_object().is_some_and(|it| it.is("abc.ABCMeta")))
}

fn adds_no_text(module: Module<'_>, decorator: &Expr) -> bool {
    let Expr::Call(call) = decorator else {
        return module.refers_to_any(decorator, &["typing.final", "functools.total_ordering"]);
    };
    let repr = call.arguments.find_keyword("repr").map(|it| &it.value);
    module.refers_to(&call.func, "dataclasses.dataclass")
        && repr.is_some_and(ast::helpers::is_const_false)
}
