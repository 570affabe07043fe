//! TA305: a `str` is given where several strings are meant.

use linter_plugin::names::Head;
use linter_plugin::names::Symbol;
use linter_plugin::prelude::*;

use super::characters::{
    handles_str, holds_characters, is_alphabet, is_character, names_characters,
};
use crate::expectations::expects_failure;
use crate::signatures::{Slot, Wanted, passed};

pub(super) struct StrAsIterable;

static META: Meta = Meta {
    code: "TA305",
    name: "str-as-iterable",
    set: Set::On,
    summary: "A `str` is given where several strings are meant.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a `str` that is passed, assigned or returned as an `Iterable[str]`, `Sequence[str]` or
`Collection[str]`, or added to a collection of strings with `extend`, `update` or `+=`. A list that
started empty counts as such a collection. It also reports `in` on a string in brackets that lacks the
comma of a tuple.

It is silent where the annotation also lists `str`, and where the function tests for one, or a `.pyi`
file beside it hides whether it does. So it is where characters seem to be meant: in `join` and
`writelines`, for an alphabet such as `string.digits`, and for a list that is made from a string or
joined with `""`.

## Why
A string is a sequence of strings, its characters, so type checkers accept it. `"alice"` then
becomes five users.

## Example
```python
from collections.abc import Sequence


def notify(users: Sequence[str]) -> None: ...


notify("alice")
```

Use instead:
```python
from collections.abc import Sequence


def notify(users: Sequence[str]) -> None: ...


notify(["alice"])
```

## Fix safety
The fix puts the string in a list, or turns `extend` into `append`. It is unsafe: the characters may
have been meant.

## When not to use it
If your code works on characters, and calls them `Sequence[str]`.
"#,
};

const STR: &str = "builtins.str";

/// The abstract collections that a `str` passes for.
const COLLECTIONS: &[&str] = &[
    "typing.Iterable",
    "typing.Sequence",
    "typing.Collection",
    "typing.Container",
    "typing.Reversible",
];

/// The standard methods that add several items, each with the one that adds a single item.
const ADDERS: &[(&str, &str)] = &[
    ("extend", "append"),
    ("extendleft", "appendleft"),
    ("update", "add"),
];

/// The standard functions that work as well on characters.
const INDIFFERENT: &[&str] = &["join", "writelines", "ndiff", "compare", "__import__"];

impl Rule for StrAsIterable {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::ExprCall,
            NodeKind::ExprCompare,
            NodeKind::StmtAugAssign,
            NodeKind::StmtAnnAssign,
            NodeKind::StmtReturn,
            NodeKind::ParameterWithDefault,
        ]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        match node {
            AnyNodeRef::ExprCall(call) => check_call(context, call),
            AnyNodeRef::ExprCompare(test) => check_membership(context, test),
            AnyNodeRef::StmtAugAssign(it) if it.op.is_add() => check_addition(context, it),
            AnyNodeRef::StmtAnnAssign(it) => {
                let name = context.text(&*it.target);
                if let Some(finding) =
                    against_declared(context, name, Some(&it.annotation), it.value.as_deref())
                {
                    context.report(finding);
                }
            }
            AnyNodeRef::ParameterWithDefault(it) => check_default(context, it),
            AnyNodeRef::StmtReturn(it) => check_return(context, it),
            _ => {}
        }
    }
}

impl Wanted for StrAsIterable {
    const CLASS: &'static str = STR;

    fn accepts(slot: &Slot<'_, '_>) -> bool {
        takes_several(slot)
    }
}

fn check_call(context: &Context<'_>, call: &ast::ExprCall) {
    for found in passed::<StrAsIterable>(context, call) {
        let (value, expected) = (found.argument.value, &found.argument.expected);
        let adder = (call.func.as_attribute_expr())
            .filter(|_| {
                found
                    .function
                    .is_some_and(|it| it.module().is_standard_library())
            })
            .and_then(|it| Some((it, single_adder(&it.attr)?)));
        if !(is_of_strings(expected)
            || adder.is_some_and(|(it, _)| is_untyped_list(&context.type_of(&*it.value))))
            || adder.is_some_and(|(it, _)| holds_characters(context, &it.value))
        {
            continue;
        }
        if adder.is_none()
            && found
                .function
                .is_some_and(|it| is_welcome(it, &found.argument.parameter))
        {
            continue;
        }
        // After `add = parts.extend`, nothing tells whose method it is.
        let is_standard = |it: &Function<'_>| it.module().is_standard_library();
        let standard = found.function.filter(is_standard);
        if adder.is_none() && standard.is_some_and(|it| single_adder(it.name()).is_some()) {
            continue;
        }
        let wanted = if is_of_strings(expected) {
            format!("`{expected}`")
        } else {
            "several".to_owned()
        };
        let taker = format!("`{}` takes {wanted}", context.quote(&*call.func));
        let Some(finding) = finding(context, value, &taker) else {
            continue;
        };
        context.report(match adder {
            None => finding
                .with_label(found.annotation, "declared here")
                .with_fix(enlist(context, value)),
            Some((method, single))
                if call.arguments.len() == 1
                    && context.type_of(&*method.value).member(single).is_some() =>
            {
                let mut editor = context.editor();
                editor.replace(&method.attr, single);
                finding.with_fix(editor.unsafe_fix(format!("Use `{single}`")))
            }
            Some(_) => finding.with_fix(enlist(context, value)),
        });
    }
}

/// Whether `function` shows that it takes one string too, whatever the annotation of `parameter`.
fn is_welcome(function: Function<'_>, parameter: &str) -> bool {
    // `*names: Iterable[str]` is a common slip for `*names: str`.
    let is_gathered = (function.syntax().parameters.vararg.as_ref())
        .is_some_and(|it| it.name.as_str() == parameter);
    let takes_one = |overload: Function<'_>| {
        let syntax = overload.syntax();
        let annotation = syntax
            .parameters
            .find(parameter)
            .and_then(|it| it.annotation());
        annotation.is_some_and(|it| overload.module().heads(it).iter().any(|it| it.is(STR)))
    };
    is_gathered
        || function.overloads().into_iter().any(takes_one)
        || handles_str(function, parameter)
}

fn single_adder(name: &str) -> Option<&'static str> {
    ADDERS
        .iter()
        .find_map(|&(several, single)| (several == name).then_some(single))
}

fn takes_several(slot: &Slot<'_, '_>) -> bool {
    let (module, annotation) = (slot.module, slot.annotation);
    let name = slot.function.map_or("", Function::name);
    if module.is_standard_library() {
        // The others are generic, or take the items for what they are, as `sorted` does.
        let source = module.source();
        let text = source
            .get(annotation.range().to_std_range())
            .unwrap_or_default();
        let adds = single_adder(name).is_some()
            && (slot.function.and_then(Function::class))
                .is_some_and(|it| !it.inherits_from("typing.Mapping"));
        let holds_characters = module.name() == Some("array");
        return (adds || (text.contains("[str]") && !INDIFFERENT.contains(&name)))
            && !holds_characters
            && lists_only_collections(module, annotation);
    }
    // A type variable that the argument itself decides says nothing of what is meant.
    let is_fixed = |item: Type<'_>| match item.kind() {
        Kind::Variable { name: variable, .. } => {
            let class = slot.function.and_then(Function::class);
            !matches!(name, "__init__" | "__new__")
                && class.is_some_and(|it| it.type_parameters().contains(variable))
        }
        _ => true,
    };
    lists_only_collections(module, annotation)
        && !names_characters(slot.name)
        && may_name_str(module, annotation)
        && (slot.declared_type().members().iter())
            .filter_map(item_of)
            .all(is_fixed)
}

/// Whether `annotation` admits a `str` only as a collection.
fn lists_only_collections(module: Module<'_>, annotation: &Expr) -> bool {
    let heads = module.heads(annotation);
    let is_collection = |head: &Head<'_>| COLLECTIONS.iter().any(|it| head.is(it));
    let is_unrelated = |head: &Head<'_>| {
        let string = module.class_named(STR);
        (head.class().zip(string)).is_some_and(|(class, string)| {
            !class.is_subclass_of(string)
                && !string.is_subclass_of(class)
                && !string.has_members_of(class)
        })
    };
    heads.iter().any(is_collection)
        && (heads.iter())
            .all(|it| matches!(it, Head::None) || is_collection(it) || is_unrelated(it))
}

fn item_of<'db>(collection: &Type<'db>) -> Option<Type<'db>> {
    let class = collection.class()?;
    let item = collection.parts().first().cloned();
    item.filter(|_| COLLECTIONS.iter().any(|it| class.is(it)))
}

fn is_of_strings(expected: &Type<'_>) -> bool {
    let mut items = expected.members().iter().filter_map(item_of);
    items.any(|item| {
        item.members()
            .iter()
            .any(|it| it.class().is_some_and(|it| it.is(STR)))
    })
}

/// Whether it is a list of which nothing says what it holds, as one that starts empty.
fn is_untyped_list(of: &Type<'_>) -> bool {
    of.argument_as("builtins.list", 0)
        .is_some_and(|item| item.is_unknown())
}

fn check_membership(context: &Context<'_>, test: &ast::ExprCompare) {
    let ([ast::CmpOp::In | ast::CmpOp::NotIn], [searched]) = (&*test.ops, &*test.comparators)
    else {
        return;
    };
    let Some((home, literal)) = lone_string(context.module(), searched) else {
        return;
    };
    if test.left.is_literal_expr()
        || is_character(context, &test.left)
        || names_characters(context.text(&*test.left))
        || is_alphabet(context, searched)
    {
        return;
    }
    let fix = (home.file() == context.module().file()).then(|| {
        let mut editor = context.editor();
        editor.insert(literal.end(), ",");
        editor.unsafe_fix("Add the comma")
    });
    let message = format!(
        "`{}` is one string in brackets, so `in` looks for a part of it",
        context.quote(searched)
    );
    context.report(
        Finding::new(&META, searched, message)
            .with_help("a tuple of one item needs a comma; add it")
            .with_fix(fix),
    );
}

/// Where `("word")` stands, if `searched` is that or a name for it.
fn lone_string<'db>(module: Module<'db>, searched: &Expr) -> Option<(Module<'db>, TextRange)> {
    let in_brackets = |home: Module<'db>, value: &Expr| {
        let literal = value.as_string_literal_expr()?.as_single_part_string()?;
        let source = home.source();
        let (before, after) = (
            source.get(..literal.start().to_usize())?,
            source.get(literal.end().to_usize()..)?,
        );
        // A formatter puts a long text in brackets too, on a line of its own.
        (before.trim_end_matches(' ').ends_with('(')
            && after.trim_start_matches(' ').starts_with(')'))
        .then_some((home, literal.range()))
    };
    if searched.is_string_literal_expr() {
        return in_brackets(module, searched);
    }
    let is_named = searched.is_name_expr() || searched.is_attribute_expr();
    if !is_named || !module.type_of(searched).is_instance_of(STR) {
        return None;
    }
    let [binding] = module.definitions_by_name(searched)?[..] else {
        return None;
    };
    in_brackets(
        binding.module(),
        &*binding
            .value()
            .filter(|_| binding.module().is_first_party())?,
    )
}

fn check_addition(context: &Context<'_>, addition: &ast::StmtAugAssign) {
    let (target, value) = (&*addition.target, &*addition.value);
    if !context.type_of(value).is_instance_of(STR) {
        return;
    }
    let of = context.type_of(target);
    let items = of.argument_as("typing.MutableSequence", 0);
    if !(items.is_some_and(|it| it.without_none().is_instance_of(STR)) || is_untyped_list(&of))
        || !of.all(|it| it.has_standard_member("__iadd__"))
        || holds_characters(context, target)
    {
        return;
    }
    let taker = format!("`+=` on `{of}` takes several");
    if let Some(finding) = finding(context, value, &taker) {
        context.report(finding.with_fix(enlist(context, value)));
    }
}

fn check_default(context: &Context<'_>, parameter: &ast::ParameterWithDefault) {
    let name = parameter.name();
    let Some(finding) =
        against_declared(context, name, parameter.annotation(), parameter.default())
    else {
        return;
    };
    let owner = context.ancestors().find_map(AnyNodeRef::stmt_function_def);
    if !owner
        .and_then(|it| context.module().function(it))
        .is_some_and(|it| handles_str(it, name))
    {
        context.report(finding);
    }
}

fn check_return(context: &Context<'_>, statement: &ast::StmtReturn) {
    let Some(function) = context.enclosing_function(statement) else {
        return;
    };
    let (declared, value) = (function.returns.as_deref(), statement.value.as_deref());
    if let Some(finding) = against_declared(context, &function.name, declared, value)
        && !context
            .module()
            .function(function)
            .is_some_and(Function::is_generator)
    {
        context.report(finding);
    }
}

/// The finding for a `value` of `name`, if it is one string and `annotation` says several.
fn against_declared(
    context: &Context<'_>,
    name: &str,
    annotation: Option<&Expr>,
    value: Option<&Expr>,
) -> Option<Finding> {
    let (annotation, value, module) = (annotation?, value?, context.module());
    let declared = Some(context.type_of(annotation)).filter(is_of_strings)?;
    if !context.type_of(value).is_instance_of(STR)
        || !lists_only_collections(module, annotation)
        || names_characters(name)
    {
        return None;
    }
    let finding = finding(
        context,
        value,
        &format!("`{name}` is declared with `{declared}`"),
    )?;
    let labelled = finding.with_label(context.place(annotation), "declared here");
    Some(labelled.with_fix(enlist(context, value)))
}

fn finding(context: &Context<'_>, value: &Expr, taker: &str) -> Option<Finding> {
    if is_alphabet(context, value) || expects_failure(context) {
        return None;
    }
    let message = format!("`{}` is one string, but {taker}", context.quote(value));
    Some(
        Finding::new(&META, value, message)
            .with_help("it is taken character by character; put it in a list"),
    )
}

fn enlist(context: &Context<'_>, value: &Expr) -> Fix {
    let mut editor = context.editor();
    editor.wrap(value, "[", "]");
    editor.unsafe_fix("Put it in a list")
}

/// Whether `annotation` names `str`, or anything that could stand for it.
fn may_name_str(module: Module<'_>, annotation: &Expr) -> bool {
    const FORMS: &[&str] = &[
        "typing.Optional",
        "typing.Union",
        "typing.Any",
        "typing.Tuple",
        "typing.Type",
    ];
    let is_other = |it: &Symbol<'_>| {
        FORMS.iter().any(|form| it.is(form))
            || matches!(it, Symbol::Imported { .. })
            || (it.binding().and_then(Binding::as_class)).is_some_and(|it| !it.is(STR))
    };
    ast::helpers::any_over_expr(annotation, |part: &Expr| match part {
        Expr::Name(_) | Expr::Attribute(_) => !module.resolve(part).iter().all(is_other),
        _ => part.is_string_literal_expr(),
    })
}
