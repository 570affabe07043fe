//! Capture: a name that a fix writes or moves means there what it is meant to.

use linter_facts::Evidence;
use linter_index::syntax::{callee_name, find_part};
use linter_semantic::names::BindingKind;
use ruff_python_ast::{Expr, Stmt};
use ruff_text_size::Ranged;

use super::syntax::{is_edited, reads, scope, survives};
use super::view::{Rewrite, Side};

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    hidden_builtin(rewrite)
        .or_else(|| mistaken_builtin(rewrite))
        .or_else(|| imported_name(rewrite))
        .or_else(|| moved_into_generator(rewrite))
        .or_else(|| class_variable(rewrite))
}

fn is_builtin(name: &str) -> bool {
    ruff_python_stdlib::builtins::is_python_builtin(name, u8::MAX, false)
}

fn loads<'a>(side: &Side<'a>) -> impl Iterator<Item = &'a str> {
    let names = side.expressions.iter().filter_map(|it| it.as_name_expr());
    names.filter(|it| it.ctx.is_load()).map(|it| it.id.as_str())
}

/// Ruff does not know what `from numpy import *` binds.
fn hidden_builtin(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let case = rewrite.case;
    let mut new = loads(&rewrite.after)
        .filter(|name| is_builtin(name) && !loads(&rewrite.before).any(|old| old == *name));
    new.find_map(|name| {
        let mut imports = case
            .syntax()
            .body
            .iter()
            .filter_map(Stmt::as_import_from_stmt);
        imports.find(|it| it.names.iter().any(|it| &it.name == "*"))?;
        let mut bindings = case
            .facts
            .module()
            .scope_at(case.range)
            .lookup(name)
            .into_iter();
        let star = bindings.find(|it| it.kind() == BindingKind::FromImport)?;
        let sentence = format!("the fix writes `{name}`, and an import hides that builtin");
        Some(rewrite.evidence(star.place().range(), sentence))
    })
}

/// `dict(...)` is rewritten, though `dict` is a parameter.
fn mistaken_builtin(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let case = rewrite.case;
    let mut calls = rewrite
        .before
        .expressions
        .iter()
        .filter_map(|it| it.as_call_expr());
    let callee = &*calls.find(|it| it.range() == case.range)?.func;
    let name = callee.as_name_expr().filter(|it| is_builtin(&it.id))?;
    (!survives(rewrite, callee)).then_some(())?;
    let mut bindings = case.facts.module().bindings(name).into_iter();
    let own = bindings.find(|it| it.kind() != BindingKind::FromImport)?;
    Some(rewrite.evidence(
        own.place().range(),
        format!("`{}` is not the builtin here", name.id),
    ))
}

fn imported<'a>(side: &Side<'a>) -> Vec<&'a str> {
    let aliases = side
        .statements
        .iter()
        .flat_map(|statement| match statement {
            Stmt::Import(it) => &it.names[..],
            Stmt::ImportFrom(it) => &it.names,
            _ => &[],
        });
    aliases
        .map(|it| it.asname.as_ref().unwrap_or(&it.name).as_str())
        .collect()
}

/// A new import hides a builtin that is in use, or a local variable hides the new import.
fn imported_name(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let (case, old) = (rewrite.case, imported(&rewrite.before));
    let module = case.facts.module();
    let mut new = imported(&rewrite.after)
        .into_iter()
        .filter(|it| !old.contains(it));
    new.find_map(|name| {
        if is_builtin(name) {
            let mut all = reads(&case.syntax().body, name)
                .into_iter()
                .filter_map(Expr::as_name_expr);
            let read = all.find(|it| module.bindings(it).is_empty())?;
            return Some(rewrite.evidence(
                read,
                format!("the new import would hide the builtin `{name}`"),
            ));
        }
        // The fix renames an import.
        old.first()?;
        let mut renamed = rewrite
            .edits
            .iter()
            .filter(|(edit, _)| edit.content() == Some(name));
        renamed.find_map(|(edit, _)| {
            // A star may bring the very same object, which the check of imports can tell.
            let mut bindings = module.scope_at(edit.range()).lookup(name).into_iter();
            let local = bindings.find(|it| case.text(it.range()) != "*")?;
            let sentence = format!("the new name `{name}` is taken where the import is used");
            Some(rewrite.evidence(local.place().range(), sentence))
        })
    })
}

/// A generator expression is a function of its own.
fn moved_into_generator(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let Rewrite { before, after, .. } = rewrite;
    let count = |side: &Side<'_>| {
        side.expressions
            .iter()
            .filter(|it| it.is_generator_expr())
            .count()
    };
    (count(after) > count(before)).then_some(())?;
    let was_deferred = before.expressions.iter().any(|it| it.is_lambda_expr());
    let mut generators = after
        .expressions
        .iter()
        .filter_map(|it| it.as_generator_expr());
    generators.find_map(|generator| {
        let tests = generator.generators.iter().flat_map(|it| &it.ifs);
        let inner = generator.generators.iter().skip(1).map(|it| &it.iter);
        let moved = tests
            .chain(inner)
            .chain([&*generator.elt])
            .find_map(|code| {
                find_part(code, |part| {
                    let is_bound_to_frame = match (part, callee_name(part)) {
                        (Expr::Await(_), _) => true,
                        (Expr::Call(it), Some("super" | "locals" | "vars")) => {
                            it.arguments.is_empty()
                        }
                        (Expr::Call(it), Some("eval" | "exec")) => {
                            it.func.is_name_expr() && it.arguments.len() == 1
                        }
                        _ => false,
                    };
                    (is_bound_to_frame && !was_deferred).then_some(part)
                })
            })?;
        let sentence = format!(
            "{} would act otherwise inside a generator expression",
            after.quote(moved)
        );
        Some(rewrite.evidence(rewrite.case.range, sentence))
    })
}

/// A comprehension does not see the variables of a class, but for its first iterable.
fn class_variable(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let case = rewrite.case;
    let mut all = rewrite
        .before
        .expressions
        .iter()
        .filter_map(|it| it.as_dict_comp_expr());
    let old = all.find(|it| it.range == case.range && is_edited(rewrite, *it))?;
    let class = scope(case, old.range).0.stmt_class_def()?;
    (!rewrite
        .after
        .expressions
        .iter()
        .any(|it| it.is_dict_comp_expr()))
    .then_some(())?;
    let body = case.facts.module().class(class)?.body();
    let name = find_part(&old.value, |part| {
        (part.as_name_expr())
            .filter(|it| !body.bindings(&it.id).is_empty() && survives(rewrite, part))
    })?;
    Some(rewrite.evidence(
        name,
        format!("`{}` would now be the class's own variable", name.id),
    ))
}
