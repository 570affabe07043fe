//! Signs that code means the characters of a string.

use itertools::Itertools;
use linter_plugin::prelude::*;

use crate::bodies::own_nodes;
use crate::class_checks::ClassCheck;
use crate::usage::is_same;

/// How many consecutive characters make an alphabet, as in `"abcdef"`.
const MIN_RUN: usize = 5;

/// How many letters in both cases make one.
const MIN_CASE_PAIRS: usize = 3;

/// How many calls a parameter is followed through.
const MAX_CALLS: usize = 2;

/// Whether a word in the name of a variable, parameter or function says so.
pub(super) fn names_characters(name: &str) -> bool {
    let lower = name.to_lowercase();
    let mut words = lower.split(|it: char| !it.is_alphabetic());
    words.any(|it| {
        matches!(
            it,
            "char" | "characters" | "charset" | "letters" | "alphabet" | "digits"
        ) || it.ends_with("chars")
    })
}

/// Whether the string `value` is a set of characters, or too short for it to matter.
pub(super) fn is_alphabet(context: &Context<'_>, value: &Expr) -> bool {
    if let Expr::BinOp(it) = value {
        return is_alphabet(context, &it.left) && is_alphabet(context, &it.right);
    }
    if matches!(value, Expr::Name(_) | Expr::Attribute(_)) {
        let origin = context.module().qualified_name(value);
        if origin.is_some_and(|it| it.starts_with("string."))
            || names_characters(context.text(value))
        {
            return true;
        }
    }
    is_character(context, value)
        || context.type_of(value).all(|of| {
            let Some(Literal::Str(text)) = of.as_literal() else {
                return false;
            };
            let codes: Vec<_> = text.chars().map(u32::from).collect();
            let is_run = |run: &[u32]| run.iter().zip(run.iter().skip(1)).all(|(a, b)| a + 1 == *b);
            codes.len() <= 1
                || !text.contains(char::is_alphanumeric)
                || codes.windows(MIN_RUN).any(is_run)
                || lists_both_cases(text)
        })
}

/// Whether `value` is one item of a string: `text[0]`, `chr(code)`, or the variable of a loop over one.
pub(super) fn is_character(context: &Context<'_>, value: &Expr) -> bool {
    let may_be_text = |source: &Expr| {
        let of = context.type_of(source);
        of.is_instance_of("builtins.str")
            || (of.is_unknown() && context.text(value).len() <= "ch".len())
    };
    match value {
        Expr::Subscript(item) => {
            !item.slice.is_slice_expr()
                && context.type_of(&*item.value).is_instance_of("builtins.str")
        }
        Expr::Call(call) => context.module().refers_to(&call.func, "builtins.chr"),
        _ => context.ancestors().any(|ancestor| match ancestor {
            AnyNodeRef::StmtFor(each) => is_same(&each.target, value) && may_be_text(&each.iter),
            AnyNodeRef::ExprListComp(ast::ExprListComp { generators, .. })
            | AnyNodeRef::ExprGenerator(ast::ExprGenerator { generators, .. }) => generators
                .iter()
                .any(|each| is_same(&each.target, value) && may_be_text(&each.iter)),
            _ => false,
        }),
    }
}

/// Whether `text` is a list of one-letter codes, as `"efdgFDG"` is.
fn lists_both_cases(text: &str) -> bool {
    let capitals = text.chars().filter(char::is_ascii_uppercase);
    let pairs = capitals.filter(|it| text.contains(it.to_ascii_lowercase()));
    text.chars().all_unique() && pairs.count() >= MIN_CASE_PAIRS
}

/// Whether `function`, or one that it hands its `parameter` to, tests the parameter's class other
/// than to refuse it. A stub beside its source hides such tests.
pub(super) fn handles_str(function: Function<'_>, parameter: &str) -> bool {
    function.module().is_stub_beside_source() || tests_class(function, parameter, 0)
}

fn tests_class(function: Function<'_>, parameter: &str, depth: usize) -> bool {
    let (module, syntax) = (function.module(), function.syntax());
    let nodes = own_nodes(&syntax.body);
    let is_parameter = |it: &Expr| it.as_name_expr().is_some_and(|it| it.id == parameter);
    let is_refusal = |test: TextRange| {
        let mut guards = nodes.iter().filter_map(|it| it.stmt_if());
        guards.any(|it| it.test.range() == test && matches!(*it.body, [Stmt::Raise(_)]))
    };
    let passes_on = |call: &ast::ExprCall| {
        let resolved = module.resolve_call(call)?;
        let argument = resolved
            .arguments
            .iter()
            .find(|it| is_parameter(it.value))?;
        Some(tests_class(
            resolved.function?,
            &argument.parameter,
            depth + 1,
        ))
    };
    let calls = nodes.iter().filter_map(|it| it.expr_call());
    let mut takers = calls.filter(|it| {
        it.arguments
            .iter_source_order()
            .any(|it| is_parameter(it.value()))
    });
    takers.any(|call| match ClassCheck::of(module, call.into()) {
        Some(_) => !is_refusal(call.range()),
        None => depth < MAX_CALLS && passes_on(call).unwrap_or_default(),
    })
}

/// Whether the list or set `collection` is used as one of characters, or of pieces of one text.
pub(super) fn holds_characters(context: &Context<'_>, collection: &Expr) -> bool {
    let module = context.module();
    if names_characters(context.text(collection)) {
        return true;
    }
    let calls = calls_around(context, collection);
    let is_it = |it: &Expr| context.text(it) == context.text(collection);
    let methods = || {
        calls
            .iter()
            .filter_map(|call| Some((call.func.as_attribute_expr()?, *call)))
    };
    let is_glued = methods().any(|(method, call)| {
        method.attr.as_str() == "join"
            && method
                .value
                .as_string_literal_expr()
                .is_some_and(|it| it.value.is_empty())
            && (call.arguments.args.iter()).any(|it| ast::helpers::any_over_expr(it, &is_it))
    });
    let gets_whole_strings = || {
        methods().any(|(it, _)| matches!(it.attr.as_str(), "append" | "add") && is_it(&it.value))
    };

    let bindings = match collection {
        Expr::Name(name) => module.scope_of(name).map(|it| it.lookup(&name.id)),
        _ => module.definitions_by_name(collection),
    };
    let shows_characters = |binding: Binding<'_>| {
        let (home, value) = (binding.module(), binding.value());
        let is_empty = match value.as_deref() {
            Some(Expr::Call(call)) => match &*call.arguments.args {
                [source] => {
                    return home.type_of(source).is_instance_of("builtins.str")
                        && home.refers_to_any(
                            &call.func,
                            &["builtins.list", "builtins.set", "collections.deque"],
                        );
                }
                sources => sources.is_empty() && home.refers_to(&call.func, "builtins.set"),
            },
            _ => false,
        };
        // A set that starts empty and gets only strings is often one of the characters seen.
        is_empty && binding.annotation().is_none() && !gets_whole_strings()
    };
    is_glued || bindings.into_iter().flatten().any(shows_characters)
}

/// The calls in the function that uses a variable, or in the class that uses an attribute.
fn calls_around<'a>(context: &Context<'a>, collection: &Expr) -> Vec<&'a ast::ExprCall> {
    let body = context.ancestors().find_map(|ancestor| match ancestor {
        AnyNodeRef::StmtFunctionDef(it) if collection.is_name_expr() => Some(&it.body),
        AnyNodeRef::StmtClassDef(it) => Some(&it.body),
        AnyNodeRef::ModModule(it) => Some(&it.body),
        _ => None,
    });
    let nodes = body.map(|it| own_nodes(it)).unwrap_or_default();
    let nested = nodes.iter().filter_map(|it| it.stmt_function_def());
    let nested: Vec<_> = nested.flat_map(|it| own_nodes(&it.body)).collect();
    (nodes
        .into_iter()
        .chain(nested)
        .filter_map(AnyNodeRef::expr_call))
    .collect()
}
