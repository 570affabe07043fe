//! Value: what is stored, passed on or returned keeps its type.
//!
//! The new code has no inferred types, so the kinds of value are told by their syntax.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, last_name};
use ruff_python_ast::{CmpOp, Expr, ExprCall, Stmt, UnaryOp};
use ruff_text_size::{Ranged, TextRange};

use super::handlers::any_handler;
use super::syntax::{fingerprint, replacement};
use super::usage::{Use, uses};
use super::view::Rewrite;

/// The members of a `Path` that give another.
const PATH_MEMBERS: &[&str] = &[
    "absolute",
    "cwd",
    "expanduser",
    "home",
    "joinpath",
    "parent",
    "readlink",
    "resolve",
];

/// Functions that make text of their arguments.
const FORMATTERS: &[&str] = &[
    "critical",
    "debug",
    "error",
    "exception",
    "format",
    "info",
    "print",
    "str",
    "warning",
];

/// How the qualified names start of functions that take a `Path` as they do a string.
const PATH_TAKERS: &[&str] = &[
    "builtins.open",
    "genericpath.",
    "io.open",
    "ntpath.",
    "os.",
    "pathlib.",
    "posixpath.",
    "shutil.",
];

/// Functions of `os` that do not.
const TEXT_TAKERS: &[&str] = &["commonprefix", "get", "getenv", "setdefault", "update"];

const ITERATOR_MAKERS: &[&str] = &["enumerate", "filter", "iter", "map", "reversed", "zip"];

/// Functions that go once through all of an iterable.
pub(super) const CONSUMERS: &[&str] = &[
    "OrderedDict",
    "all",
    "any",
    "dict",
    "enumerate",
    "extend",
    "frozenset",
    "join",
    "list",
    "max",
    "min",
    "set",
    "sorted",
    "sum",
    "tuple",
    "update",
    "zip",
];

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Some((old, new)) = replacement(rewrite) else {
        return returned_test(rewrite);
    };
    if is_path(new) && !is_path(old) && old.is_call_expr() {
        return path(rewrite, old);
    }
    if let Some(evidence) = declined(rewrite, old, new) {
        return Some(evidence);
    }
    if old.is_generator_expr() != new.is_generator_expr()
        && (is_iterator(old) || callee_name(new) == Some("starmap"))
        && let Some(evidence) = other_iterator(rewrite, old, new)
    {
        return Some(evidence);
    }
    if is_iterator(old)
        && matches!(
            callee_name(new),
            Some("sorted" | "list" | "items" | "keys" | "values")
        )
    {
        return collection(rewrite, old, new);
    }
    if !is_bool(old) && !old.is_compare_expr() {
        return None;
    }
    let bare = bare_operand(rewrite, new).filter(|_| is_bool(old) || !new.is_compare_expr())?;
    let is_truth_enough = |it: Use<'_>| match it {
        Use::Discarded | Use::Tested => true,
        Use::Passed(call) => matches!(
            last_name(&call.func),
            Some("bool" | "assertTrue" | "assertFalse")
        ),
        _ => false,
    };
    let (place, how) =
        (uses(rewrite.case, old.range()).into_iter()).find(|it| !is_truth_enough(it.1))?;
    not_bool(rewrite, bare, place, how)
}

/// `a.__add__(b)` can give `NotImplemented`, and `a + b` never does.
fn declined(rewrite: &Rewrite<'_>, old: &Expr, new: &Expr) -> Option<Evidence> {
    let case = rewrite.case;
    callee_name(old).filter(|it| it.starts_with("__") && !new.is_call_expr())?;
    let (place, _) = uses(case, old.range()).into_iter().find(|(place, _)| {
        let test = case
            .covering(*place)
            .get(1)
            .and_then(|it| it.expr_compare());
        test.is_some_and(|it| {
            (it.comparators.iter()).any(|it| last_name(it) == Some("NotImplemented"))
        })
    })?;
    let sentence = "the result is tested for `NotImplemented`, which an operator does not give";
    Some(rewrite.evidence(place, sentence))
}

fn is_path(expr: &Expr) -> bool {
    match expr {
        Expr::Call(call) => last_name(&call.func) == Some("Path") || is_path(&call.func),
        Expr::Attribute(it) => {
            PATH_MEMBERS.contains(&it.attr.as_str())
                && (last_name(&it.value) == Some("Path") || is_path(&it.value))
        }
        _ => false,
    }
}

fn path(rewrite: &Rewrite<'_>, old: &Expr) -> Option<Evidence> {
    let module = rewrite.case.facts.module();
    let takes_path = |call: &ExprCall| {
        let name = last_name(&call.func).unwrap_or_default();
        FORMATTERS.contains(&name)
            || !TEXT_TAKERS.contains(&name)
                && (module.qualified_name(&call.func))
                    .is_some_and(|name| PATH_TAKERS.iter().any(|it| name.starts_with(it)))
    };
    let (place, how) = uses(rewrite.case, old.range())
        .into_iter()
        .find(|(_, how)| match how {
            Use::Discarded | Use::Formatted => false,
            Use::Passed(call) => !takes_path(call),
            _ => true,
        })?;
    // `Path.cwd()` for `Path().resolve()`, under any alias, changes no type.
    (!module.type_of(old).is_instance_of("pathlib.PurePath")).then_some(())?;
    let sentence = format!(
        "{} would give a `Path` instead of a string, and the value is {}",
        rewrite.before.quote(old),
        how.describe()
    );
    Some(rewrite.evidence(place, sentence))
}

fn is_iterator(expr: &Expr) -> bool {
    matches!(expr, Expr::Call(call) if call.func.as_name_expr().is_some_and(|it| ITERATOR_MAKERS.contains(&it.id.as_str())))
}

/// A generator has `close` and `send`, cannot be copied, and ends at its first error. `map` differs.
fn other_iterator(rewrite: &Rewrite<'_>, old: &Expr, new: &Expr) -> Option<Evidence> {
    let case = rewrite.case;
    let (place, how) = uses(case, old.range())
        .into_iter()
        .find(|&(place, how)| match how {
            Use::Passed(call) => match last_name(&call.func) {
                Some("next") => {
                    any_handler(case, place, |it| last_name(it) != Some("StopIteration")).is_some()
                }
                name => matches!(
                    name,
                    Some(
                        "closing"
                            | "copy"
                            | "deepcopy"
                            | "dumps"
                            | "isgenerator"
                            | "isinstance"
                            | "type"
                    )
                ),
            },
            Use::Operand => case
                .covering(place)
                .get(1)
                .is_some_and(|it| it.is_expr_attribute()),
            _ => false,
        })?;
    let sentence = format!(
        "{} is another kind of iterator, and the value is {}",
        rewrite.after.quote(new),
        how.describe()
    );
    Some(rewrite.evidence(place, sentence))
}

/// An iterator remembers how far it has got, and a list or a view starts again.
fn collection(rewrite: &Rewrite<'_>, old: &Expr, new: &Expr) -> Option<Evidence> {
    let uses = uses(rewrite.case, old.range());
    let is_step = |how: Use<'_>| matches!(how, Use::Passed(call) if matches!(last_name(&call.func), Some("next" | "islice")));
    let goes_through = |how: Use<'_>| match how {
        Use::Iterated => true,
        Use::Passed(call) => last_name(&call.func).is_some_and(|it| CONSUMERS.contains(&it)),
        _ => false,
    };
    let mut passes = uses.iter().filter(|it| goes_through(it.1));
    let (place, how) = match uses.iter().find(|it| is_step(it.1)) {
        Some((place, how)) => (place, how.describe()),
        None => (&passes.nth(1)?.0, "looped over more than once".to_owned()),
    };
    let sentence = format!(
        "{} would be no iterator, and the value is {how}",
        rewrite.after.quote(new)
    );
    Some(rewrite.evidence(place, sentence))
}

/// Whether `expr` gives a `bool` whatever its operands are.
fn is_bool(expr: &Expr) -> bool {
    match expr {
        Expr::BooleanLiteral(_) => true,
        Expr::UnaryOp(it) => it.op == UnaryOp::Not,
        Expr::If(it) => is_bool(&it.body) && is_bool(&it.orelse),
        Expr::BoolOp(it) => it.values.iter().all(is_bool),
        Expr::Compare(it) => (it.ops.iter())
            .all(|op| matches!(op, CmpOp::Is | CmpOp::IsNot | CmpOp::In | CmpOp::NotIn)),
        _ => matches!(
            callee_name(expr),
            Some("all" | "any" | "bool" | "callable" | "hasattr" | "isinstance" | "issubclass")
        ),
    }
}

/// The old expression that `new` is a copy of, unless that is sure to be a `bool`.
fn bare_operand<'a>(rewrite: &Rewrite<'a>, new: &Expr) -> Option<&'a Expr> {
    let wanted = Some(new)
        .filter(|it| !is_bool(it))
        .map(|it| fingerprint(&rewrite.after, it))?;
    (rewrite.before.expressions.iter().copied())
        .find(|old| fingerprint(&rewrite.before, old) == wanted)
}

/// `if a: return True` and `return False` become `return a`.
fn returned_test(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let [Stmt::Return(new)] = rewrite.after.statements[..] else {
        return None;
    };
    let mut old = (rewrite.before.statements.iter())
        .filter_map(|it| it.as_return_stmt())
        .peekable();
    old.peek()?;
    old.all(|it| it.value.as_deref().is_some_and(is_bool))
        .then_some(())?;
    let bare = bare_operand(rewrite, new.value.as_deref()?)?;
    not_bool(rewrite, bare, bare.range(), Use::Returned)
}

/// The method whose result a comparison hands on as it is.
fn comparer(operator: CmpOp) -> Option<&'static str> {
    match operator {
        CmpOp::Eq => Some("__eq__"),
        CmpOp::NotEq => Some("__ne__"),
        CmpOp::Lt => Some("__lt__"),
        CmpOp::LtE => Some("__le__"),
        CmpOp::Gt => Some("__gt__"),
        CmpOp::GtE => Some("__ge__"),
        _ => None,
    }
}

fn not_bool(
    rewrite: &Rewrite<'_>,
    bare: &Expr,
    place: TextRange,
    how: Use<'_>,
) -> Option<Evidence> {
    let facts = rewrite.case.facts;
    let consequence = format!("what is {} would no longer be a `bool`", how.describe());
    match bare {
        Expr::BoolOp(it) => {
            (it.values.iter()).find_map(|operand| not_bool(rewrite, operand, place, how))
        }
        _ if is_bool(bare) => None,
        Expr::Compare(it) => {
            let mut operands = [&*it.left]
                .into_iter()
                .chain(&it.comparators)
                .filter(|it| !it.is_literal_expr());
            Some(
                operands
                    .find_map(|operand| {
                        facts
                            .builds_comparison(operand)
                            .or_else(|| facts.reduced_array(operand))
                            .or_else(|| {
                                facts.answers_without_bool(operand, comparer(*it.ops.first()?)?)
                            })
                    })?
                    .so(consequence),
            )
        }
        _ => {
            let kind = facts.module().type_of(bare);
            let name = callee_name(bare)
                .or(last_name(bare))
                .unwrap_or_default()
                .trim_start_matches('_');
            let is_predicate = ["is", "has", "can_", "should_"]
                .iter()
                .any(|it| name.starts_with(it));
            if kind.is_instance_of("builtins.bool") || kind.is_unknown() && is_predicate {
                return None;
            }
            let sentence = format!(
                "{} is not known to be a `bool`, and would be {} in place of one",
                rewrite.before.quote(bare),
                how.describe()
            );
            Some(rewrite.evidence(place, sentence))
        }
    }
}
