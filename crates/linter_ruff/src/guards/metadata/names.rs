//! The name that a function or class knows itself by, and the names of its parameters.

use linter_facts::{Evidence, Metadata};
use linter_index::syntax::string_value;
use ruff_python_ast::{Expr, Stmt, StmtAssign, StmtFunctionDef};
use ruff_text_size::Ranged;

use crate::guards::rewrites::view::Rewrite;

pub(super) fn check(rewrite: &Rewrite<'_>) -> Option<Evidence> {
    let is_definition = |it: &&&Stmt| it.is_function_def_stmt() || it.is_class_def_stmt();
    let new: Vec<_> = rewrite
        .after
        .statements
        .iter()
        .filter(is_definition)
        .copied()
        .collect();
    let old: Vec<_> = rewrite
        .before
        .statements
        .iter()
        .filter(is_definition)
        .collect();
    if old.len() == new.len() {
        let mut pairs = old.iter().zip(&new);
        return pairs.find_map(|(old, new)| {
            renames_parameter(
                rewrite,
                old.as_function_def_stmt()?,
                new.as_function_def_stmt()?,
            )
        });
    }
    let mut assignments = rewrite
        .before
        .statements
        .iter()
        .filter_map(|it| it.as_assign_stmt());
    assignments.find_map(|old| new.iter().find_map(|new| renames_object(rewrite, old, new)))
}

fn renames_parameter(
    rewrite: &Rewrite<'_>,
    old: &StmtFunctionDef,
    new: &StmtFunctionDef,
) -> Option<Evidence> {
    let mut pairs = old.parameters.iter().zip(new.parameters.iter());
    pairs.find(|(old, new)| old.name().id != new.name().id)?;
    (rewrite.case.facts).metadata_read(Some(old.name.range), Metadata::ParameterNames)
}

/// `key = lambda: ...` as a `def`, or `_Row = NamedTuple("Row", ...)` as a class.
fn renames_object(rewrite: &Rewrite<'_>, old: &StmtAssign, new: &Stmt) -> Option<Evidence> {
    let variable = old.targets.first()?.as_name_expr()?;
    match (&*old.value, new) {
        (Expr::Lambda(_), Stmt::FunctionDef(new)) if new.name.id == variable.id => {
            (rewrite.case.facts).metadata_read(Some(variable.range), Metadata::Name)
        }
        (Expr::Call(call), Stmt::ClassDef(new)) if new.name.id == variable.id => {
            let given = call.arguments.args.first()?;
            let name = string_value(given).filter(|name| variable.id != *name)?;
            let sentence = format!(
                "the class's `__name__` would be `{}` instead of `{name}`",
                variable.id
            );
            Some(rewrite.evidence(given.range(), sentence))
        }
        _ => None,
    }
}
