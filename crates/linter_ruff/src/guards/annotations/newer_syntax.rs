//! A deferred annotation may use syntax that the target lacks only while nothing evaluates it.

use linter_facts::Evidence;
use ruff_linter::registry::Rule;
use ruff_python_ast::PythonVersion;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const ADVISED: Guard = Guard {
    rules: &[
        Rule::NonPEP585Annotation,
        Rule::NonPEP604AnnotationUnion,
        Rule::NonPEP604AnnotationOptional,
    ],
    action: Action::Drop,
    check: |case| match case.rule? {
        Rule::NonPEP585Annotation => {
            too_new(case, PythonVersion::PY39, "subscripts of built-in classes")
        }
        _ => too_new(case, PythonVersion::PY310, "`|` between types"),
    },
};

pub(crate) const WRITTEN: Guard = Guard {
    rules: &[Rule::ImplicitOptional, Rule::RedundantNoneLiteral],
    action: Action::Withhold,
    check: |case| {
        let mut added = case.edits().iter().filter_map(|it| it.content());
        added.find(|it| it.contains('|'))?;
        too_new(case, PythonVersion::PY310, "`|` between types")
    },
};

fn too_new(case: &Case<'_>, since: PythonVersion, syntax: &str) -> Option<Evidence> {
    let target = case.facts.module().python_version();
    let mut evidence = (target < since).then(|| case.facts.evaluated_annotation(case.range))??;
    evidence.sentence += &format!(", and Python {target} has no {syntax}");
    Some(evidence)
}
