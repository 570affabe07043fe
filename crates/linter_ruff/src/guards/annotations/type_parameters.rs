//! Type variables that cannot be turned into type parameters.

use linter_facts::{Evidence, TypeVariable};
use linter_index::syntax::{mentions, signature};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr};

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const CLASS: Guard = Guard {
    rules: &[Rule::NonPEP695GenericClass],
    action: Action::Drop,
    check: |case| {
        let class = case.ancestors().find_map(AnyNodeRef::stmt_class_def)?;
        variables(case).iter().find_map(|variable| {
            let identified = || {
                Some(
                    variable
                        .identified()?
                        .so("a new type parameter would not be found"),
                )
            };
            case.facts
                .contradicts_variance(class, variable)
                .or_else(identified)
        })
    },
};

pub(crate) const FUNCTION: Guard = Guard {
    rules: &[Rule::NonPEP695GenericFunction],
    action: Action::Drop,
    check: |case| {
        variables(case).iter().find_map(|variable| {
            let identified = variable.identified()?;
            case.facts.read_annotation(variable.range)?;
            Some(identified.so("a new type parameter would not be found"))
        })
    },
};

pub(crate) const INCOMPLETE: Guard = Guard {
    rules: &[
        Rule::NonPEP695TypeAlias,
        Rule::NonPEP695GenericClass,
        Rule::NonPEP695GenericFunction,
    ],
    action: Action::Withhold,
    check: |case| {
        variables(case).iter().find_map(|it| {
            left_out(case, it)
                .or_else(|| it.unreadable())
                .or_else(|| left_bare(case, it))
                .or_else(|| it.loses_bound())
        })
    },
};

/// The type variables that the definition is generic in.
fn variables<'a>(case: &Case<'a>) -> Vec<TypeVariable<'a>> {
    let types: Vec<&Expr> = match case.ancestors().find(|it| it.is_statement()) {
        Some(AnyNodeRef::StmtFunctionDef(function)) => signature(function).collect(),
        Some(AnyNodeRef::StmtClassDef(class)) => class.bases().iter().collect(),
        Some(AnyNodeRef::StmtAnnAssign(alias)) => alias.value.as_deref().into_iter().collect(),
        Some(AnyNodeRef::StmtAssign(alias)) => {
            let arguments = alias.value.as_call_expr().map(|it| &it.arguments);
            arguments
                .and_then(|it| it.find_argument_value("value", 1))
                .into_iter()
                .collect()
        }
        _ => Vec::new(),
    };
    case.facts.type_variables(types)
}

/// Ruff cannot read the bound of an imported variable, and declares it without one.
fn left_bare(case: &Case<'_>, variable: &TypeVariable<'_>) -> Option<Evidence> {
    let name = &variable.name;
    let evidence = variable.evidence(format!(
        "the fix would declare `{name}` without its bound, constraints or default"
    ));
    (evidence.file != case.facts.module().file() && variable.is_restricted()).then_some(evidence)
}

/// Ruff declares only the variables that this file defines, and that are not in quotes.
fn left_out(case: &Case<'_>, variable: &TypeVariable<'_>) -> Option<Evidence> {
    let declares = |new: &str| {
        // The list comes first in the new text, before any `(` or the alias's `=`.
        let list = new
            .split_once('[')
            .filter(|it| !it.0.contains(['(', '=']))
            .map_or("", |it| it.1);
        let mut depth = 0;
        let closes = |it: char| {
            depth += i32::from(it == '[') - i32::from(it == ']');
            depth < 0
        };
        mentions(
            list.split(closes).next().unwrap_or_default(),
            &variable.name,
        )
    };
    let is_declared = case
        .edits()
        .iter()
        .filter_map(|it| it.content())
        .any(declares);
    (!is_declared).then(|| {
        variable.evidence(format!(
            "`{}` is a type variable that the fix would not declare",
            variable.name
        ))
    })
}
