//! `from __future__ import annotations` turns all of a module's annotations into strings.

use ruff_linter::registry::Rule;

use crate::guards::guard::{Action, Guard};

pub(crate) const ADVISED: Guard = Guard {
    rules: &[Rule::FutureRewritableTypeAnnotation],
    action: Action::Drop,
    check: |case| case.facts.annotations_needed_as_objects(),
};

/// Each of these findings has another remedy, or is the team's own demand.
pub(crate) const ADDED: Guard = Guard {
    rules: &[
        Rule::FutureRequiredTypeAnnotation,
        Rule::MissingRequiredImport,
        Rule::TypingOnlyFirstPartyImport,
        Rule::TypingOnlyThirdPartyImport,
        Rule::TypingOnlyStandardLibraryImport,
        Rule::NonPEP585Annotation,
        Rule::NonPEP604AnnotationUnion,
        Rule::NonPEP604AnnotationOptional,
        Rule::QuotedAnnotation,
        Rule::ImplicitOptional,
    ],
    action: Action::Withhold,
    check: |case| {
        let mut added = case.edits().iter().filter_map(|it| it.content());
        added.find(|it| it.contains("__future__") && it.contains("annotations"))?;
        case.facts.annotations_needed_as_objects()
    },
};
