//! TA405: `Counter(m)` of a mapping whose values are no counts.

use linter_plugin::ast::helpers::map_subscript;
use linter_plugin::prelude::*;

pub(super) struct CounterOfNonIntMapping;

static META: Meta = Meta {
    code: "TA405",
    name: "counter-of-non-int-mapping",
    set: Set::On,
    summary: "A `Counter` is made from a mapping whose values are not numbers.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports `Counter(m)` where `m` is a mapping and none of its values can be a number.

## Why
`Counter` counts the items of any other iterable, but takes a mapping's values as the counts. Type
checkers accept the call, since a mapping is also an iterable of its keys.

## Example
```python
from collections import Counter


def tally(owners: dict[str, str]) -> Counter[str]:
    return Counter(owners)
```

Use instead:
```python
from collections import Counter


def tally(owners: dict[str, str]) -> Counter[str]:
    return Counter(owners.keys())
```

## Fix safety
The fix counts `m.keys()`, which is what the types say that the call does. It is unsafe: the counts
change, and you may have meant `m.values()`.

## When not to use it
If you use `Counter` only for `most_common`, to rank values that are not numbers.
"#,
};

impl Rule for CounterOfNonIntMapping {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprCall(call) = node else {
            return;
        };
        let ([source], module) = (&*call.arguments.args, context.module()) else {
            return;
        };
        if !makes_counter(module, &call.func) {
            return;
        }
        let of = context.type_of(source);
        let Some(values) = values(module, &of).filter(|it| it.all(is_no_number)) else {
            return;
        };
        let mut editor = context.editor();
        editor.append(source, ".keys()");
        let message = format!(
            "`Counter` takes the `{values}` values of `{}` as counts",
            context.quote(source)
        );
        context.report(
            Finding::new(&META, call, message)
                .with_help("a mapping is copied, not counted; count its `.keys()` or `.values()`")
                .with_fix(editor.unsafe_fix("Count `.keys()`")),
        );
    }
}

fn makes_counter(module: Module<'_>, callee: &Expr) -> bool {
    let is_counter = |class: Class<'_>| {
        (class.member("__init__")).is_some_and(|it| it.class.is("collections.Counter"))
    };
    let symbols = module.resolve(map_subscript(callee));
    symbols.iter().all(|symbol| {
        symbol.is("typing.Counter")
            || (symbol.binding().and_then(Binding::as_class)).is_some_and(is_counter)
    })
}

fn values<'db>(module: Module<'db>, mapping: &Type<'db>) -> Option<Type<'db>> {
    let Some(record) = mapping.class().filter(|it| it.is_typed_dict()) else {
        return Some(mapping.argument_as("typing.Mapping", 1)?.widened());
    };
    let fields = (record.mro().filter(|it| it.is_typed_dict())).flat_map(|it| it.body().names());
    let types: Option<Vec<_>> = fields.map(|it| mapping.attribute_type(it)).collect();
    Some(Type::union(module, types?))
}

fn is_no_number(value: &Type<'_>) -> bool {
    let Some(class) = value.class() else {
        return true;
    };
    let converts = ["__index__", "__int__", "__float__", "__complex__"];
    let may_hold_number = class.is("builtins.object")
        || class.has_unknown_base()
        || class.inherits_from("numbers.Number")
        || (class.is_protocol() && class.member("__iter__").is_none());
    !may_hold_number && converts.iter().all(|it| class.member(it).is_none())
}
