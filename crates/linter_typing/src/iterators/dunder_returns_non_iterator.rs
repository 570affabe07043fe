//! TA301: `__iter__`, `__reversed__` or `__aiter__` returns a mere iterable.

use linter_plugin::prelude::*;

use crate::bodies::returns;

pub(super) struct DunderReturnsNonIterator;

static META: Meta = Meta {
    code: "TA301",
    name: "dunder-returns-non-iterator",
    set: Set::On,
    summary: "`__iter__`, `__reversed__` or `__aiter__` returns a mere iterable.",
    fix: Some(Applicability::Unsafe),
    same_as: &["PYI045"],
    docs: r#"## What it does
Reports one of these methods that returns something without `__next__` (or `__anext__`), such as a
list or a dict's view. A method that really gives an iterator is not reported, even if it is annotated
`Iterable`.

## Why
`iter(x)` and `for` raise `TypeError` when `__iter__` gives no iterator. `reversed(x)` passes the
list on, and `next` fails on it later.

## Example
```python
class Shelf:
    def __init__(self, books: list[str]) -> None:
        self.books = books

    def __iter__(self) -> list[str]:
        return self.books
```

Use instead:
```python
from collections.abc import Iterator


class Shelf:
    def __init__(self, books: list[str]) -> None:
        self.books = books

    def __iter__(self) -> Iterator[str]:
        return iter(self.books)
```

## Fix safety
The fix wraps each such value in `iter(...)` or `aiter(...)`, and corrects the annotation. It is
unsafe: a caller may index what `reversed` gave it.

## When not to use it
If your callers rely on `reversed(x)` being a sequence.
"#,
};

/// How many calls are followed to see whether an `Iterable` is really an iterator.
const MAX_CALLS: usize = 3;

/// The names that differ between plain and asynchronous iteration.
struct Protocol {
    start: &'static str,
    advance: &'static str,
    builtin: &'static str,
    builtin_since: PythonVersion,
    iterable: &'static str,
    iterator: &'static str,
}

static PLAIN: Protocol = Protocol {
    start: "__iter__",
    advance: "__next__",
    builtin: "iter",
    builtin_since: PythonVersion::PY37,
    iterable: "typing.Iterable",
    iterator: "typing.Iterator",
};

static ASYNCHRONOUS: Protocol = Protocol {
    start: "__aiter__",
    advance: "__anext__",
    builtin: "aiter",
    builtin_since: PythonVersion::PY310,
    iterable: "typing.AsyncIterable",
    iterator: "typing.AsyncIterator",
};

impl Rule for DunderReturnsNonIterator {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtFunctionDef]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::StmtFunctionDef(statement) = node else {
            return;
        };
        let protocol = match statement.name.as_str() {
            "__iter__" | "__reversed__" => &PLAIN,
            "__aiter__" => &ASYNCHRONOUS,
            _ => return,
        };
        let Some(method) = context
            .module()
            .function(statement)
            .filter(|it| is_plain_method(*it))
        else {
            return;
        };
        let faults = protocol.faults(context, method, statement, 0);
        let Some((value, of)) = faults.first() else {
            return;
        };
        let message = format!(
            "`{}` returns `{}`, which has no `{}`",
            statement.name,
            of.widened(),
            protocol.advance
        );
        context.report(
            Finding::new(&META, &statement.name, message)
                .with_help(format!(
                    "its callers need an iterator; return `{}(...)` of it, or yield the items",
                    protocol.builtin
                ))
                .with_label(context.place(*value), "returned here")
                .with_fix(protocol.repair(context, method, &faults)),
        );
    }
}

/// Whether callers get what its `return`s give. A decorator could make an iterator of that.
fn is_plain_method(method: Function<'_>) -> bool {
    let marks = ["typing.override", "typing.final", "abc.abstractmethod"];
    method.class().is_some()
        && (method.syntax().decorator_list.iter())
            .all(|it| method.module().refers_to_any(&it.expression, &marks))
}

impl Protocol {
    /// The values that `function`, whose statement is `syntax`, returns and that are no iterators.
    fn faults<'ast, 'a>(
        &self,
        context: &Context<'a>,
        function: Function<'a>,
        syntax: &'ast ast::StmtFunctionDef,
        depth: usize,
    ) -> Vec<(&'ast Expr, Type<'a>)> {
        if function.is_generator() {
            return Vec::new();
        }
        let module = function.module();
        let values = returns(&syntax.body)
            .into_iter()
            .filter_map(|it| it.value.as_deref());
        let faults = values.filter_map(|value| {
            let mut of = module.type_of(value);
            if of.is_unknown() {
                of = function
                    .declared_return_type()
                    .filter(|it| !self.is_abstract(it))?;
            }
            let is_mere = of.all(|_| true)
                && of
                    .alternatives()
                    .iter()
                    .any(|it| self.is_mere_iterable(context, it));
            let is_certain =
                || !self.is_abstract(&of) || self.is_confirmed(context, module, value, depth);
            (is_mere && is_certain() && module.is_reachable(value.range())).then_some((value, of))
        });
        faults.collect()
    }

    fn is_mere_iterable<'a>(&self, context: &Context<'a>, of: &Type<'a>) -> bool {
        let advances = |class: Class<'a>| {
            class.has_unknown_base() || class.instance_member(self.advance).is_some()
        };
        let Some(class) = of
            .class()
            .filter(|_| !matches!(of.kind(), Kind::Intersection(_)))
        else {
            return false;
        };
        let is_iterable = [self.start, PLAIN.start, "__getitem__"]
            .iter()
            .any(|it| class.member(it).is_some());
        is_iterable
            && !advances(class)
            && !(class.module().is_first_party()
                && context.facts().subclasses(class).into_iter().any(advances))
    }

    /// Whether `of` is just `Iterable`, as an iterator may be annotated too.
    fn is_abstract(&self, of: &Type<'_>) -> bool {
        (of.members().iter()).any(|it| it.class().is_some_and(|it| it.is(self.iterable)))
    }

    /// Whether an `Iterable` is no iterator, as far as the function that gives it shows.
    fn is_confirmed<'a>(
        &self,
        context: &Context<'a>,
        module: Module<'a>,
        value: &Expr,
        depth: usize,
    ) -> bool {
        let source = value.as_call_expr().map_or(value, |it| &it.func);
        let definitions = module.definitions(source);
        match definitions.last().and_then(|it| it.as_function()) {
            Some(it) => {
                depth < MAX_CALLS && !self.faults(context, it, &it.syntax(), depth + 1).is_empty()
            }
            None => !value.is_call_expr(),
        }
    }

    fn repair<'a>(
        &self,
        context: &Context<'a>,
        method: Function<'a>,
        faults: &[(&Expr, Type<'a>)],
    ) -> Option<Fix> {
        let (module, syntax, class) = (context.module(), method.syntax(), method.class()?);
        // `iter(self)` would call this very method again.
        let can_start = |of: &Type<'a>| {
            of.all(|it| {
                it.member(self.start)
                    .is_some_and(|it| it.function() != Some(method))
            }) && (of.class() != Some(class) || syntax.name.as_str() == "__reversed__")
        };
        if syntax.is_async
            || module.python_version() < self.builtin_since
            || !faults.iter().all(|(_, of)| can_start(of))
        {
            return None;
        }
        let mut editor = context.editor();
        let builtin = editor.import("builtins", self.builtin, faults.first()?.0)?;
        for (value, _) in faults {
            match value {
                Expr::Tuple(bare) if !bare.parenthesized => {
                    editor.wrap(*value, &format!("{builtin}(("), "))")
                }
                _ => editor.wrap(*value, &format!("{builtin}("), ")"),
            }
        }
        if let (Some(annotation), Some(declared)) =
            (syntax.returns.as_deref(), method.declared_return_type())
            && declared.all(|it| it.member(self.advance).is_none())
        {
            let item = declared
                .argument_as(self.iterable, 0)
                .or_else(|| declared.item_type());
            let kind = Kind::Instance {
                class: module.class_named(self.iterator)?,
                arguments: Vec::from_iter(item.filter(Type::is_fully_known)),
            };
            let text = editor.annotation(&Type::new(module, kind), &*syntax)?;
            editor.replace(annotation, text);
        }
        Some(editor.unsafe_fix(format!("Wrap it in `{}(...)`", self.builtin)))
    }
}
