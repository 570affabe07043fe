//! Ruff takes Python 3.7 for granted, and a project may declare an older one.

use ruff_linter::registry::Rule;
use ruff_python_ast::PythonVersion;

use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[
        Rule::FString,
        Rule::FutureRequiredTypeAnnotation,
        Rule::FutureRewritableTypeAnnotation,
        Rule::OSErrorAlias,
        Rule::OpenAlias,
        Rule::OutdatedVersionBlock,
        Rule::ReplaceStdoutStderr,
        Rule::ReplaceUniversalNewlines,
        Rule::StaticJoinToFString,
        Rule::SuperCallWithParameters,
        Rule::UTF8EncodingDeclaration,
        Rule::UnicodeKindPrefix,
        Rule::UnnecessaryFutureImport,
        Rule::UselessMetaclassType,
        Rule::UselessObjectInheritance,
    ],
    action: Action::Withhold,
    check: |case| {
        let needed = match case.rule? {
            Rule::FString | Rule::StaticJoinToFString => PythonVersion::from((3, 6)),
            Rule::OSErrorAlias
            | Rule::OpenAlias
            | Rule::SuperCallWithParameters
            | Rule::UTF8EncodingDeclaration
            | Rule::UnicodeKindPrefix
            | Rule::UselessMetaclassType
            | Rule::UselessObjectInheritance => PythonVersion::from((3, 0)),
            _ => PythonVersion::PY37,
        };
        let oldest = case.facts.module().python_version();
        (oldest < needed).then(|| {
            let sentence = format!("it assumes Python {needed}, and the project supports {oldest}");
            case.facts.evidence(case.range, sentence)
        })
    },
};
