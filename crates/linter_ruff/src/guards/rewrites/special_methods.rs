//! Special methods: what Python calls for a field, a test, an item or an assignment runs as often as
//! it did, where the project's own class makes that matter.

use linter_facts::Evidence;
use linter_semantic::types::Class;
use ruff_python_ast::{Expr, InterpolatedStringElement, Stmt};
use ruff_text_size::Ranged;

use super::purity::{has_effect, is_frozen};
use super::syntax::{fingerprint, is_edited, replacement};
use super::view::{Rewrite, Side};

const FORMATTING: &[&str] = &["__format__", "__str__", "__repr__"];
const TESTING: &[&str] = &["__bool__", "__len__"];
const INDEXING: &[&str] = &["__getitem__", "__missing__"];

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    (always_stored(rewrite))
        .or_else(|| recounted(rewrite))
        .or_else(|| skipped_lookup(rewrite))
}

/// The operands of `expr` that it calls a method of, each with the names that the method may have.
fn receivers<'a>(rewrite: &Rewrite<'a>, expr: &'a Expr) -> Vec<(&'a Expr, Vec<&'a str>)> {
    match expr {
        Expr::FString(it) => (it.value.elements())
            .filter_map(InterpolatedStringElement::as_interpolation)
            .map(|field| (&*field.expression, FORMATTING.to_vec()))
            .collect(),
        Expr::BoolOp(it) => (it.values.iter().rev().skip(1))
            .map(|operand| (operand, TESTING.to_vec()))
            .collect(),
        Expr::Subscript(it) if it.ctx.is_load() => vec![(&*it.value, INDEXING.to_vec())],
        // Where other code is written, the general check of effects knows this file's properties.
        Expr::Attribute(it) if it.ctx.is_load() && rewrite.after.expressions.is_empty() => {
            vec![(&*it.value, vec![it.attr.as_str()])]
        }
        _ => Vec::new(),
    }
}

/// `f"{a}" in b and b[f"{a}"]` formats `a` twice.
fn recounted(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite {
        case,
        before,
        after,
        ..
    } = rewrite;
    // A branch that goes never ran, or is one of two that are alike.
    let is_in_branch = |expr: &Expr| {
        let mut branches = before.statements.iter().filter_map(|it| it.as_if_stmt());
        branches.any(|it| it.range.contains_range(expr.range()) && it.test.end() < expr.start())
    };
    let is_whole = |expr: &Expr| {
        let mut edits = rewrite.edits.iter();
        edits.any(|(edit, _)| edit.range().contains_range(expr.range()))
    };
    let edited = (before.expressions.iter()).filter(|it| is_edited(rewrite, **it));
    let mut calls = edited.flat_map(|it| receivers(rewrite, it));
    calls.find_map(|(receiver, methods)| {
        (!receiver.is_literal_expr() && is_whole(receiver) && !is_in_branch(receiver))
            .then_some(())?;
        let wanted = fingerprint(before, receiver);
        let count = |side: &Side<'_>| {
            let same_kind = (side.expressions.iter())
                .filter(|it| std::mem::discriminant(**it) == std::mem::discriminant(receiver));
            same_kind
                .filter(|it| fingerprint(side, it) == wanted)
                .count()
        };
        (count(after) < count(before)).then_some(())?;
        methods.into_iter().find_map(|name| {
            let predicate = format!("has an effect in `{name}`, and that would run less often");
            case.facts.operand_of(receiver, &predicate, |class, _| {
                let method = class.member(name).and_then(|it| it.functions().next());
                method
                    .is_some_and(|it| (it.is_property() || name.ends_with("__")) && has_effect(it))
            })
        })
    })
}

/// `a[b]` becomes the variable of a loop over `a`.
fn skipped_lookup(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let (Expr::Subscript(old), Expr::Name(_)) = replacement(rewrite)? else {
        return None;
    };
    (old.slice.is_name_expr()).then_some(())?;
    let predicate = "has its own `__getitem__`, which a loop over it does not call";
    rewrite
        .case
        .facts
        .operand_of(&old.value, predicate, |class, _| {
            is_own(class, "__getitem__")
                && ["builtins.dict", "builtins.list", "builtins.tuple"]
                    .iter()
                    .any(|it| class.inherits_from(it))
        })
}

fn is_own(class: Class<'_>, method: &str) -> bool {
    (class.member(method)).is_some_and(|it| it.class.module().is_first_party())
}

/// `if a[b] < c: a[b] = c` becomes an assignment that is made every time.
fn always_stored(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let ([Stmt::If(_), Stmt::Assign(old)], [Stmt::Assign(_)]) = (
        &rewrite.before.statements[..],
        &rewrite.after.statements[..],
    ) else {
        return None;
    };
    let facts = rewrite.case.facts;
    let predicate = "would notice or refuse an assignment where the test fails";
    match old.targets.first()? {
        Expr::Subscript(target) => facts.operand_of(&target.value, predicate, |class, _| {
            // Reading a `defaultdict` has added the key already.
            let has_default = class.member("__missing__").is_some()
                && !class.inherits_from("collections.defaultdict");
            is_own(class, "__setitem__")
                || has_default
                || class.inherits_from("collections.ChainMap")
                || class.member("__getitem__").is_some()
                    && class.member("__setitem__").is_none()
                    && !class.has_unknown_base()
        }),
        Expr::Attribute(target) => facts.operand_of(&target.value, predicate, |class, _| {
            let is_managed = class.member(&target.attr).is_some_and(|member| {
                member.functions().any(|it| it.is_property())
                    || member.bindings.iter().any(|binding| {
                        binding.value().is_some_and(|value| {
                            let kind = binding.module().type_of(&*value).class();
                            kind.is_some_and(|it| is_own(it, "__set__"))
                        })
                    })
            });
            is_managed
                || is_own(class, "__setattr__")
                || class.inherits_from("builtins.tuple")
                || is_frozen(class)
        }),
        _ => None,
    }
}
