//! A method cannot change a name or a parameter that a base dictates, or that overrides rely on.

use linter_facts::Evidence;
use linter_index::syntax::each_expression;
use linter_semantic::types::Function;
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyParameterRef, Parameters, StmtFunctionDef};
use ruff_text_size::Ranged;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const UNUSED_PARAMETER: Guard = Guard {
    rules: &[
        Rule::UnusedMethodArgument,
        Rule::UnusedClassMethodArgument,
        Rule::UnusedStaticMethodArgument,
    ],
    action: Action::Drop,
    check: |case| {
        let (syntax, method) = method(case)?;
        let own = parameter(case, syntax)?;
        let passes = |base: &Function| {
            let base = base.syntax();
            // `*args` stands in for whatever the base takes.
            let takes_more = base.parameters.len() >= syntax.parameters.len();
            counterpart(own, &syntax.parameters, &base.parameters).is_some()
                || (takes_more && own.is_variadic())
                || (base.parameters.vararg.is_some() && base.parameters.kwarg.is_some())
        };
        let uses = |heir: &Function| {
            let heir_syntax = heir.syntax();
            counterpart(own, &syntax.parameters, &heir_syntax.parameters)
                .is_some_and(|it| is_read(&heir_syntax, it.name()))
        };
        dictated(case, method, passes, "this parameter").or_else(|| {
            let heir = case.facts.overriders(method).into_iter().find(uses)?;
            Some(
                case.facts
                    .method_evidence(heir, "the override {} uses this parameter"),
            )
        })
    },
};

pub(crate) const POSITIONAL_FLAG: Guard = Guard {
    rules: &[
        Rule::BooleanTypeHintPositionalArgument,
        Rule::BooleanDefaultValuePositionalArgument,
    ],
    action: Action::Drop,
    check: |case| {
        let (syntax, method) = method(case)?;
        let position = position(parameter(case, syntax)?, &syntax.parameters)?;
        let is_positional =
            |base: &Function| positional(&base.syntax().parameters).count() > position;
        dictated(
            case,
            method,
            is_positional,
            "that this parameter is positional",
        )
    },
};

pub(crate) const NAME: Guard = Guard {
    rules: &[Rule::InvalidFunctionName, Rule::InvalidArgumentName],
    action: Action::Drop,
    check: |case| {
        let (syntax, method) = method(case)?;
        let own = parameter(case, syntax);
        let has_name =
            |base: &Function| own.is_none_or(|it| base.syntax().parameters.includes(it.name()));
        dictated(case, method, has_name, "this name")
    },
};

pub(crate) const KIND: Guard = Guard {
    rules: &[Rule::NoSelfUse, Rule::UnusedAsync],
    action: Action::Drop,
    check: |case| {
        let (_, method) = method(case)?;
        let (is_alike, what): (fn(&Function) -> bool, _) = match case.rule? {
            Rule::NoSelfUse => (
                |it| !it.has_decorator("builtins.staticmethod"),
                "that it takes `self`",
            ),
            _ => (|it| it.is_async(), "that it is `async`"),
        };
        dictated(case, method, is_alike, what).or_else(|| {
            let heir = case.facts.overriders(method).into_iter().find(is_alike)?;
            Some(case.facts.method_evidence(
                heir,
                &format!("the override {{}} relies on the fact {what}"),
            ))
        })
    },
};

fn method<'a>(case: &Case<'a>) -> Option<(&'a StmtFunctionDef, Function<'a>)> {
    let syntax = case.ancestors().find_map(|it| it.stmt_function_def())?;
    case.ancestors().find(|it| it.is_stmt_class_def())?;
    Some((syntax, case.facts.module().function(syntax)?))
}

fn dictated<'a>(
    case: &Case<'a>,
    method: Function<'a>,
    dictates: impl Fn(&Function<'a>) -> bool,
    what: &str,
) -> Option<Evidence> {
    let base = case.facts.overridden(method).find(dictates)?;
    Some(case.facts.method_evidence(
        base,
        &format!("the method overrides {{}}, which dictates {what}"),
    ))
}

fn parameter<'a>(case: &Case<'_>, function: &'a StmtFunctionDef) -> Option<AnyParameterRef<'a>> {
    function
        .parameters
        .iter()
        .find(|it| it.range().contains_range(case.range))
}

fn positional(all: &Parameters) -> impl Iterator<Item = AnyParameterRef<'_>> {
    all.posonlyargs
        .iter()
        .chain(&all.args)
        .map(AnyParameterRef::NonVariadic)
}

fn position(parameter: AnyParameterRef<'_>, all: &Parameters) -> Option<usize> {
    positional(all).position(|it| it.range() == parameter.range())
}

/// The parameter among `others` that gets the argument which `own`, one of `all`, gets.
fn counterpart<'a>(
    own: AnyParameterRef<'_>,
    all: &Parameters,
    others: &'a Parameters,
) -> Option<AnyParameterRef<'a>> {
    let is = |it: &Option<Box<ruff_python_ast::Parameter>>| {
        it.as_ref().is_some_and(|it| it.range == own.range())
    };
    match () {
        () if is(&all.vararg) => others.vararg.as_deref().map(AnyParameterRef::Variadic),
        () if is(&all.kwarg) => others.kwarg.as_deref().map(AnyParameterRef::Variadic),
        () => (others.find(own.name()).map(AnyParameterRef::NonVariadic))
            .or_else(|| positional(others).nth(position(own, all)?)),
    }
}

fn is_read(function: &StmtFunctionDef, name: &str) -> bool {
    let mut is_read = false;
    each_expression(&function.body, |it| {
        is_read |= it
            .as_name_expr()
            .is_some_and(|it| it.id == name && it.ctx.is_load());
    });
    is_read
}
