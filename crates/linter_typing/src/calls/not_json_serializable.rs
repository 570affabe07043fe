//! TA413: `json.dump` or `json.dumps` is given a value that it cannot write.

use linter_plugin::facts::syntax::{last_name, string_value};
use linter_plugin::prelude::*;

use crate::callees::is_one_of;
use crate::expectations::{expects_type_error, is_ignored};
use crate::usage::for_each_read;

pub(super) struct NotJsonSerializable;

static META: Meta = Meta {
    code: "TA413",
    name: "not-json-serializable",
    set: Set::On,
    summary: "`json.dump` or `json.dumps` is given a value that it cannot write.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports `json.dump` and `json.dumps` without `default` or `cls`, of a value that is or holds a path,
set, date, `UUID`, `Decimal`, `bytes`, member of a plain `Enum`, dataclass, exception, iterator or dict
view, or has such a key. It looks into displays, the items that the function stores in a variable,
`TypedDict`s and `dataclasses.asdict`.

## Why
It raises `TypeError`, and `json.dump` leaves a file half written.

## Example
```python
import json
from pathlib import Path


def describe(path: Path) -> str:
    return json.dumps({"path": path})
```

Use instead:
```python
import json
from pathlib import Path


def describe(path: Path) -> str:
    return json.dumps({"path": str(path)})
```

## When not to use it
If your program patches `json.JSONEncoder.default`.
"#,
};

impl Rule for NotJsonSerializable {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprCall(call) = node else {
            return;
        };
        let Some(value) = call.arguments.find_argument_value("obj", 0) else {
            return;
        };
        let is_taught = |keyword: &ast::Keyword| {
            matches!(
                keyword.arg.as_deref(),
                None | Some("default" | "cls" | "skipkeys")
            )
        };
        if !is_one_of(context.module(), &call.func, &["json.dump", "json.dumps"])
            || call.arguments.keywords.iter().any(is_taught)
        {
            return;
        }
        let Some(refused) = in_expression(context, value, 0) else {
            return;
        };
        if expects_type_error(context) || is_ignored(context, call) {
            return;
        }
        let message = format!(
            "`json` cannot write the `{}` in `{}`",
            refused.class.name(),
            refused.text
        );
        context.report(
            Finding::new(&META, call, message)
                .with_help("this raises `TypeError`; convert it first, or pass `default=`"),
        );
    }
}

/// How deep values are searched. Types and variables can hold themselves.
const MAX_DEPTH: usize = 6;

const WRITTEN: &[&str] = &[
    "builtins.str",
    "builtins.int",
    "builtins.float",
    "builtins.list",
    "builtins.tuple",
    "builtins.dict",
];

const REFUSED: &[&str] = &[
    "builtins.BaseException",
    "builtins.bytearray",
    "builtins.bytes",
    "builtins.filter",
    "builtins.frozenset",
    "builtins.map",
    "builtins.range",
    "builtins.set",
    "builtins.zip",
    "collections.deque",
    "datetime.date",
    "datetime.time",
    "datetime.timedelta",
    "decimal.Decimal",
    "pathlib.PurePath",
    "types.CoroutineType",
    "types.GeneratorType",
    "typing.MappingView",
    "uuid.UUID",
];

struct Refused<'db> {
    class: Class<'db>,
    /// The expression that is or holds it.
    text: String,
}

fn in_expression<'db>(context: &Context<'db>, value: &Expr, depth: usize) -> Option<Refused<'db>> {
    let inner = |part: &Expr| in_expression(context, part, depth + 1);
    let at = |part: &Expr, class| Refused {
        class,
        text: context.quote(part),
    };
    let key = |key: &Expr| in_key(&context.type_of(key)).map(|class| at(key, class));
    let module = context.module();
    match value {
        _ if depth > MAX_DEPTH => None,
        Expr::Dict(dict) => dict
            .iter()
            .find_map(|item| key(item.key.as_ref()?).or_else(|| inner(&item.value))),
        Expr::List(ast::ExprList { elts, .. }) | Expr::Tuple(ast::ExprTuple { elts, .. }) => elts
            .iter()
            .filter(|item| !item.is_starred_expr())
            .find_map(inner),
        Expr::ListComp(list) => inner(&list.elt),
        Expr::DictComp(dict) => inner(&dict.value),
        Expr::Call(call) if is_one_of(module, &call.func, &["dataclasses.asdict"]) => {
            let class = context
                .type_of(
                    call.arguments
                        .args
                        .first()
                        .filter(|_| call.arguments.len() == 1)?,
                )
                .class()?;
            let mut fields = fields(class)
                .into_iter()
                .filter(|field| !field.without_none().class().is_some_and(is_dataclass));
            let found = fields
                .find_map(|field| in_type(&field, depth + 1).filter(|class| !is_dataclass(*class)));
            Some(at(value, found?))
        }
        Expr::Name(name) if is_container(&context.type_of(value)) => {
            in_variable(context, name, depth)
        }
        _ => {
            let of = module.value_type(value);
            // One item of a dict with several kinds of value has the type of them all.
            let is_item = value.is_subscript_expr()
                || value
                    .as_call_expr()
                    .is_some_and(|call| matches!(last_name(&call.func), Some("get" | "pop")));
            let may_be_written = is_item
                && !of
                    .without_none()
                    .all(|alternative| in_type(alternative, depth).is_some());
            Some(at(value, in_type(&of, depth).filter(|_| !may_be_written)?))
        }
    }
}

fn is_container(of: &Type<'_>) -> bool {
    of.is_instance_of("builtins.dict") || of.is_instance_of("builtins.list")
}

/// Searches what a dict or list holds once the function has stored items in it.
fn in_variable<'db>(
    context: &Context<'db>,
    name: &ast::ExprName,
    depth: usize,
) -> Option<Refused<'db>> {
    let module = context.module();
    let (binding, paths) = (module.only_binding(name)?, module.paths());
    let inner = |part: &Expr| in_expression(context, part, depth + 1);
    // What is refused so far, each with its key if that is written out.
    let mut held: Vec<(Option<String>, Refused<'db>)> = Vec::new();
    let is_local = Some(binding.scope()) == module.scope_of(name);
    match binding.value().filter(|_| is_local).as_deref() {
        Some(Expr::Dict(dict)) => held.extend(dict.iter().filter_map(|item| {
            let key = item.key.as_ref()?;
            let as_key = || {
                Some(Refused {
                    class: in_key(&context.type_of(key))?,
                    text: context.quote(key),
                })
            };
            Some((
                string_value(key).map(str::to_owned),
                inner(&item.value).or_else(as_key)?,
            ))
        })),
        Some(made @ (Expr::List(_) | Expr::ListComp(_) | Expr::DictComp(_) | Expr::Call(_))) => {
            held.extend(inner(made).map(|refused| (None, refused)))
        }
        _ => held.extend(in_type(&context.type_of(name), depth).map(|class| {
            (
                None,
                Refused {
                    class,
                    text: context.quote(name),
                },
            )
        })),
    }
    for_each_read(context, &name.id, |nodes| {
        let Some(read) = nodes
            .first()
            .filter(|read| binding.end() <= read.start() && read.end() <= name.start())
        else {
            return;
        };
        let stored = match nodes {
            [
                _,
                AnyNodeRef::ExprSubscript(item),
                AnyNodeRef::StmtAssign(assignment),
                ..,
            ] if item.ctx.is_store() => {
                let key = string_value(&item.slice);
                held.retain(|(own, _)| own.is_some() && key.is_some() && own.as_deref() != key);
                (key.map(str::to_owned), &*assignment.value)
            }
            [
                _,
                AnyNodeRef::ExprAttribute(method),
                AnyNodeRef::ExprCall(call),
                ..,
            ] if &method.attr == "append"
                && let [item] = &*call.arguments.args =>
            {
                (None, item)
            }
            // Whatever else gets hold of it may convert its items.
            _ => return held.clear(),
        };
        if paths.can_follow(read.range(), name.range()) {
            held.extend(inner(stored.1).map(|refused| (stored.0, refused)));
        }
    });
    held.into_iter().next().map(|(_, refused)| refused)
}

fn in_type<'db>(of: &Type<'db>, depth: usize) -> Option<Class<'db>> {
    let alternatives = of.alternatives();
    // `str | bytes` is more often wider than its values than a bug.
    let has_text = alternatives
        .iter()
        .any(|it| it.is_instance_of("builtins.str"));
    if depth > MAX_DEPTH || of.is_unknown() {
        return None;
    }
    let inner = |part: &Type<'db>| in_type(part, depth + 1);
    alternatives.iter().find_map(|alternative| {
        let class = alternative.class()?;
        if class.is_typed_dict() {
            return fields(class).iter().find_map(inner);
        }
        if let Some(values) = alternative.argument_as("builtins.dict", 1) {
            return in_key(&alternative.argument_as("builtins.dict", 0)?)
                .or_else(|| inner(&values));
        }
        if ["builtins.list", "builtins.tuple"]
            .iter()
            .any(|name| class.inherits_from(name))
            || class.is("typing.Sequence")
        {
            return inner(&alternative.item_type()?);
        }
        (is_refused(class) && !(has_text && class.is("builtins.bytes"))).then_some(class)
    })
}

fn in_key<'db>(key: &Type<'db>) -> Option<Class<'db>> {
    key.class()
        .filter(|class| is_refused(*class) || class.is("builtins.tuple"))
}

fn is_refused(class: Class<'_>) -> bool {
    let inherits = |names: &[&str]| names.iter().any(|name| class.inherits_from(name));
    // A bare `Enum` may be one that inherits from `str`.
    let is_plain_enum = class.is_enum() && !class.enum_members().is_empty();
    !class.has_unknown_base()
        && !inherits(WRITTEN)
        && (inherits(REFUSED) || is_plain_enum || is_dataclass(class))
}

fn is_dataclass(class: Class<'_>) -> bool {
    class.has_decorator("dataclasses.dataclass")
}

/// The declared types of the fields of a dataclass or `TypedDict`.
fn fields(class: Class<'_>) -> Vec<Type<'_>> {
    let own = class
        .mro()
        .filter(|owner| !owner.module().is_standard_library());
    let bindings = own.flat_map(|owner| {
        owner
            .body()
            .names()
            .flat_map(move |name| owner.body().bindings(name))
    });
    let is_field = |binding: &Binding<'_>| {
        let qualifier = binding.annotation();
        let head = qualifier.as_deref().map(ast::helpers::map_subscript);
        head.is_some_and(|head| {
            !binding
                .module()
                .refers_to_any(head, &["typing.ClassVar", "dataclasses.InitVar"])
        })
    };
    bindings
        .filter(is_field)
        .filter_map(Binding::declared_type)
        .collect()
}
