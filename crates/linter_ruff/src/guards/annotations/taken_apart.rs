//! Two spellings of one type are different objects to code that looks into them.

use linter_facts::Probe;
use linter_index::syntax::last_name;
use ruff_linter::registry::Rule;
use ruff_python_ast::{Expr, PythonVersion};
use ruff_text_size::Ranged;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const RESPELLED: Guard = Guard {
    rules: &[
        Rule::NonPEP585Annotation,
        Rule::NonPEP604AnnotationUnion,
        Rule::NonPEP604AnnotationOptional,
        Rule::UnnecessaryDefaultTypeArgs,
        Rule::NoneNotAtEndOfUnion,
        Rule::NeverUnion,
        Rule::NonPEP646Unpack,
        Rule::RedundantBoolLiteral,
        Rule::RedundantFinalLiteral,
        Rule::RedundantNoneLiteral,
        Rule::UnnecessaryTypeUnion,
    ],
    action: Action::Withhold,
    check: |case| {
        let probes = match case.rule? {
            Rule::NonPEP585Annotation => telling_aliases_apart(case),
            Rule::UnnecessaryDefaultTypeArgs => vec![Probe::Arguments, Probe::Text],
            Rule::NoneNotAtEndOfUnion => vec![Probe::Position, Probe::Text],
            Rule::NeverUnion
            | Rule::NonPEP646Unpack
            | Rule::RedundantBoolLiteral
            | Rule::RedundantFinalLiteral
            | Rule::RedundantNoneLiteral
            | Rule::UnnecessaryTypeUnion => vec![Probe::Origin, Probe::Arguments, Probe::Text],
            // Python 3.14 has one class for both.
            _ if case.facts.module().python_version() >= PythonVersion::PY314 => return None,
            _ => vec![Probe::OldUnion, Probe::Text],
        };
        case.facts.annotation_taken_apart(case.range, &probes)
    },
};

pub(crate) const ALIAS: Guard = Guard {
    rules: &[Rule::NonPEP695TypeAlias],
    action: Action::Drop,
    check: |case| {
        let alias = case.ancestors().find_map(|it| it.stmt_ann_assign())?;
        case.facts.alias_looked_into(alias.target.range())
    },
};

/// The probes that see a difference between this `List[...]` and `list[...]`.
fn telling_aliases_apart(case: &Case<'_>) -> Vec<Probe> {
    let subscript = case.ancestors().find_map(|it| it.expr_subscript());
    let subscript = subscript.filter(|it| it.value.range() == case.range);
    let is_quoted = case.ancestors().any(|it| it.is_expr_string_literal());
    let mut probes = vec![Probe::OldAlias, Probe::Text];
    match subscript {
        None if is_quoted => {}
        // A bare `List` has an origin and is no class, and `list` is the other way round.
        None => probes.extend([Probe::Origin, Probe::ClassTest]),
        Some(subscript) => {
            if case.facts.module().python_version() < PythonVersion::PY311 {
                probes.push(Probe::ClassTest);
            }
            let arguments = subscript
                .slice
                .as_tuple_expr()
                .map_or(std::slice::from_ref(&*subscript.slice), |it| &it.elts);
            if arguments.iter().any(Expr::is_string_literal_expr) {
                probes.push(Probe::ForwardReference);
            }
            // `typing` turns `None` into its class.
            if arguments.iter().any(Expr::is_none_literal_expr)
                && last_name(&subscript.value) != Some("Callable")
            {
                probes.push(Probe::Arguments);
            }
        }
    }
    probes
}
