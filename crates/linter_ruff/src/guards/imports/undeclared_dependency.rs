//! A fix that imports `typing_extensions` in a project whose users may not have it.

use linter_facts::Evidence;
use ruff_linter::registry::Rule;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[
        Rule::CustomTypeVarForSelf,
        Rule::NonSelfReturnType,
        Rule::RuntimeImportInTypeCheckingBlock,
        Rule::FastApiNonAnnotatedDependency,
        Rule::MissingReturnTypeUndocumentedPublicFunction,
        Rule::MissingReturnTypePrivateFunction,
        Rule::MissingReturnTypeSpecialMethod,
        Rule::MissingReturnTypeStaticMethod,
        Rule::MissingReturnTypeClassMethod,
    ],
    action: Action::Withhold,
    check,
};

const BACKPORTS: &str = "typing_extensions";

fn check(case: &Case<'_>) -> Option<Evidence> {
    let imports = |text: &str| {
        text.contains(&format!("from {BACKPORTS} import"))
            || text.contains(&format!("import {BACKPORTS}"))
    };
    // An edit inside an import statement adds a name to what is imported already.
    let mut added = case.edits().iter().filter(|it| it.is_insertion());
    added
        .find(|it| it.content().is_some_and(imports))
        .filter(|_| !case.facts.module().is_stub())?;
    case.facts.undeclared(BACKPORTS, case.range)
}
