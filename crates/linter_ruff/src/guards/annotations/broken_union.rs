//! A fix that leaves a `|` whose operands do not support it.

use linter_facts::Evidence;
use linter_index::syntax::{union_around, unquote};
use ruff_diagnostics::Edit;
use ruff_linter::registry::Rule;
use ruff_python_ast::AnyNodeRef;
use ruff_text_size::{Ranged, TextRange};

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[
        Rule::NonPEP604AnnotationUnion,
        Rule::NonPEP604AnnotationOptional,
        Rule::NonPEP585Annotation,
        Rule::ImplicitOptional,
        Rule::RedundantNoneLiteral,
        Rule::RedundantLiteralUnion,
        Rule::DuplicateUnionMember,
        Rule::UnnecessaryLiteralUnion,
        Rule::UnnecessaryTypeUnion,
        Rule::NeverUnion,
        Rule::NoneNotAtEndOfUnion,
    ],
    action: Action::Withhold,
    check: |case| case.edits().iter().find_map(|edit| breaks(case, edit)),
};

fn breaks(case: &Case<'_>, edit: &Edit) -> Option<Evidence> {
    let nodes = case.covering(edit.range());
    let old = nodes
        .first()
        .filter(|it| it.is_expression() && it.range() == edit.range())?;
    let whole = union_around(&nodes).map_or(old.range(), Ranged::range);
    let (before, after) = (
        TextRange::new(whole.start(), edit.start()),
        TextRange::new(edit.end(), whole.end()),
    );
    let new = [case.text(before), edit.content()?, case.text(after)].concat();
    let failure = new
        .contains('|')
        .then(|| case.facts.union_fails(&unquote(&new)?, whole))
        .flatten();
    match failure {
        Some(failure) => case.facts.is_ever_evaluated(whole).then_some(failure),
        None => breaks_alias(case, &nodes, whole),
    }
}

/// `typing`'s forms can be joined with a string, and what replaces them cannot.
fn breaks_alias(case: &Case<'_>, nodes: &[AnyNodeRef<'_>], whole: TextRange) -> Option<Evidence> {
    let (target, value) = nodes.iter().find_map(|node| match node {
        AnyNodeRef::StmtAssign(it) => Some((it.targets.first()?, &it.value)),
        AnyNodeRef::StmtAnnAssign(it) => Some((&*it.target, it.value.as_ref()?)),
        _ => None,
    })?;
    let alias = target
        .as_name_expr()
        .filter(|_| value.start() == whole.start())?;
    case.facts.joined_with_non_type(&alias.id, alias.range)
}
