//! An alias that cannot become a `type` statement, which is lazy and makes an object of its own.

use linter_facts::{Evidence, Origin, Role, View};
use linter_index::libraries::{Behavior, Library, Trait};
use linter_index::syntax::{find_part, type_names};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, ExprName};

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const NEEDS_VALUE: Guard = Guard {
    rules: &[Rule::NonPEP695TypeAlias],
    action: Action::Drop,
    check: |case| {
        used_as(
            case,
            &[Role::Class, Role::Tested, Role::TakenApart, Role::Identity],
        )
    },
};

pub(crate) const CHANGES_MEANING: Guard = Guard {
    rules: &[Rule::NonPEP695TypeAlias],
    action: Action::Withhold,
    check: |case| {
        (rebound(case).or_else(|| gains_parameters(case)))
            .or_else(|| hides_qualifier(case))
            .or_else(|| hides_metadata(case))
            .or_else(|| used_as(case, &[Role::Passed]))
            .or_else(|| loses_backport(case))
            .or_else(|| relabelled(case))
    },
};

/// The name and the value of `name: TypeAlias = value`.
fn alias<'a>(case: &Case<'a>) -> Option<(&'a ExprName, &'a Expr)> {
    let statement = case.ancestors().find_map(AnyNodeRef::stmt_ann_assign)?;
    Some((
        statement.target.as_name_expr()?,
        statement.value.as_deref()?,
    ))
}

fn used_as(case: &Case<'_>, roles: &[Role]) -> Option<Evidence> {
    let (name, _) = alias(case).filter(|it| case.facts.is_evaluated(it.0.range))?;
    let used = case.facts.name_used_as(&name.id, name.range, roles)?;
    Some(used.so("it must be the type itself, which a `type` statement only wraps"))
}

fn rebound(case: &Case<'_>) -> Option<Evidence> {
    let statement = case.ancestors().find(|it| it.is_statement())?;
    let value = statement
        .stmt_assign()
        .map(|it| &*it.value)
        .or_else(|| Some(alias(case)?.1))?;
    let found = find_part(value, |it| {
        case.facts.rebound(&it.as_name_expr()?.id, case.range)
    });
    Some(found?.so("a `type` statement, which is lazy, would not see this value"))
}

/// `Items: TypeAlias = list` can be subscripted, and `type Items = list` cannot.
fn gains_parameters(case: &Case<'_>) -> Option<Evidence> {
    let (name, value) = alias(case).filter(|it| case.facts.type_variables([it.1]).is_empty())?;
    let is_bare = matches!(type_names(value).as_slice(), [_]);
    let subscripted = is_bare.then(|| case.facts.subscripted(&name.id, name.range))??;
    Some(subscripted.so("it would need type parameters of its own"))
}

fn hides_qualifier(case: &Case<'_>) -> Option<Evidence> {
    let qualifier = &*alias(case)?.1.as_subscript_expr()?.value;
    let origins = case.facts.origins(qualifier, View::Checker);
    origins
        .iter()
        .flat_map(Origin::names)
        .find(|name| Behavior::Qualifier.is_of(name))?;
    let sentence = format!(
        "a class does not see `{}` behind a `type` statement",
        case.text(qualifier)
    );
    Some(case.facts.evidence(qualifier, sentence))
}

fn hides_metadata(case: &Case<'_>) -> Option<Evidence> {
    let annotated = alias(case)?.1.as_subscript_expr()?;
    case.facts.really(&annotated.value, &["typing.Annotated"])?;
    let mut calls = annotated
        .slice
        .as_tuple_expr()?
        .iter()
        .skip(1)
        .filter_map(Expr::as_call_expr);
    let marker = calls.find(|call| {
        let origins = case.facts.origins(&call.func, View::Checker);
        let is_marker = |name: &str| {
            Library::of(name).is_some_and(|library| {
                let mut options = library.names(Behavior::MetadataKeyword);
                library.has(Trait::ReadsMetadata)
                    || options.any(|option| call.arguments.find_keyword(option).is_some())
            })
        };
        origins.iter().flat_map(|it| it.names()).any(is_marker)
    })?;
    let sentence = format!(
        "a library looks for `{}` in annotations, and may miss it behind a `type` statement",
        case.text(&*marker.func)
    );
    Some(case.facts.evidence(marker, sentence))
}

fn loses_backport(case: &Case<'_>) -> Option<Evidence> {
    let maker = &case
        .ancestors()
        .find_map(AnyNodeRef::stmt_assign)?
        .value
        .as_call_expr()?
        .func;
    case.facts
        .really(maker, &["typing_extensions.TypeAliasType"])?;
    case.facts.tests_for_backport("TypeAliasType")
}

fn relabelled(case: &Case<'_>) -> Option<Evidence> {
    let (name, _) = alias(case).filter(|it| case.facts.is_global(it.0.range))?;
    let found = case.facts.relabelled(&name.id)?;
    Some(found.so("it would fail on a `type` statement's, which is read-only"))
}
