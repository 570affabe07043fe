//! TA008: a variable or attribute starts as an empty container, and later uses show its items.

use linter_plugin::facts::syntax::find_expression;
use linter_plugin::prelude::*;

use super::declarable::{declarable, is_nameable, with_common_base, without_variables};

pub(super) struct UnannotatedEmptyContainer;

static META: Meta = Meta {
    code: "TA008",
    name: "unannotated-empty-container",
    set: Set::Strict,
    summary: "A variable or attribute starts as an empty container, and later uses show its items.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a variable or an attribute of `self` that is assigned an empty list, dict, set or deque and has
no annotation, if the type of all that its scope or class puts into it is known. It is silent if the
container is handed to other code, which may fill it too, and in a class body, where an annotation can
make a field.

## Why
Type checkers ask for an annotation there, or take the items for `Any`.

## Example
```python
def sizes(words: list[str]) -> None:
    found = []
    for word in words:
        found.append(len(word))
```

Use instead:
```python
def sizes(words: list[str]) -> None:
    found: list[int] = []
    for word in words:
        found.append(len(word))
```

## Fix safety
The fix annotates the first assignment. It is unsafe: code elsewhere may put in other types.

## When not to use it
If your type checker infers the items from later uses.
"#,
};

impl Rule for UnannotatedEmptyContainer {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtAssign]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let (AnyNodeRef::StmtAssign(statement), module) = (node, context.module()) else {
            return;
        };
        let [target] = &*statement.targets else {
            return;
        };
        if !is_empty_container(module, &statement.value) || !is_first_of_empties(module, target) {
            return;
        }
        let filled = module.filled_type(target, &module.type_of(&*statement.value));
        let Some(of) = filled.and_then(|it| with_declarable_items(module, &it)) else {
            return;
        };
        let mut editor = context.editor();
        // `(items) = []` cannot take one.
        let is_bare = statement.start() == target.start();
        let annotation = editor.annotation(&of, statement).filter(|_| is_bare);
        let fix = annotation.map(|annotation| {
            editor.insert(target.end(), format!(": {annotation}"));
            editor.unsafe_fix(format!("Add `: {annotation}`"))
        });
        let message = format!(
            "`{}` becomes `{of}`, but starts empty with no annotation",
            context.quote(target)
        );
        context.report(
            Finding::new(&META, target, message)
                .with_help("its items count as `Any`; annotate it")
                .with_label(
                    first_insertion(context, target),
                    "the type comes from what is put in",
                )
                .with_fix(fix),
        );
    }
}

const CONSTRUCTORS: &[&str] = &[
    "builtins.list",
    "builtins.dict",
    "builtins.set",
    "collections.deque",
    "collections.OrderedDict",
];

fn is_empty_container(module: Module<'_>, value: &Expr) -> bool {
    match value {
        Expr::List(it) => it.is_empty(),
        Expr::Dict(it) => it.is_empty(),
        Expr::Call(it) => it.arguments.is_empty() && module.refers_to_any(&it.func, CONSTRUCTORS),
        _ => false,
    }
}

/// Whether `target` is first assigned here, is declared nowhere, and is never given anything else.
fn is_first_of_empties(module: Module<'_>, target: &Expr) -> bool {
    let scope = module.scope_at(target.range());
    let bindings = match target {
        Expr::Name(name) if !scope.kind().is_class() => scope.lookup(&name.id),
        Expr::Attribute(attribute) => {
            let class = scope.owner().and_then(|it| it.as_function()?.class());
            let is_inherited = class.is_none_or(|it| {
                it.bases()
                    .any(|it| it.instance_member(&attribute.attr).is_some())
            });
            let own = module.definitions_by_name(target).filter(|_| !is_inherited);
            own.unwrap_or_default()
        }
        _ => Vec::new(),
    };
    let is_empty = |it: &Binding<'_>| {
        it.is_augmented_assignment()
            || (it.annotation().is_none()
                && it.value().is_some_and(|it| is_empty_container(module, &it)))
    };
    let is_here = |it: &Binding<'_>| {
        it.module() == module && it.scope() == scope && it.range() == target.range()
    };
    bindings.first().is_some_and(is_here) && bindings.iter().all(is_empty)
}

fn with_declarable_items<'db>(module: Module<'db>, of: &Type<'db>) -> Option<Type<'db>> {
    let item = |it: &Type<'db>| {
        with_common_base(
            module,
            &declarable(module, &without_variables(module, it)),
            2,
        )
    };
    let arguments: Vec<_> = of.parts().iter().map(item).collect();
    // Items of many kinds make a record, which one union describes badly.
    let is_uniform = arguments
        .iter()
        .all(|it| !it.is_none() && it.without_none().members().len() <= 2);
    let class = of.class().filter(|_| is_uniform)?;
    Some(Type::new(module, Kind::Instance { class, arguments })).filter(is_nameable)
}

fn first_insertion(context: &Context<'_>, target: &Expr) -> Option<FileRange> {
    let body = context.ancestors().find_map(|node| match node {
        AnyNodeRef::StmtFunctionDef(it) if target.is_name_expr() => Some(&it.body),
        AnyNodeRef::StmtClassDef(it) => Some(&it.body),
        AnyNodeRef::ModModule(it) => Some(&it.body),
        _ => None,
    })?;
    find_expression(body, |expr| {
        let container = match expr {
            Expr::Subscript(it) if it.ctx.is_store() => &it.value,
            Expr::Call(call) => {
                let method = call.func.as_attribute_expr()?;
                let adds = ["append", "add", "extend", "insert", "update", "setdefault"];
                adds.iter()
                    .any(|it| method.attr.starts_with(it))
                    .then_some(&method.value)?
            }
            _ => return None,
        };
        (context.text(&**container) == context.text(target)).then(|| context.place(expr))
    })
}
