//! A method whose result `Self` does not describe.

use linter_facts::Evidence;
use linter_index::syntax::find_statement;
use ruff_linter::registry::Rule;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const IN_METACLASS: Guard = Guard {
    rules: &[Rule::NonSelfReturnType, Rule::CustomTypeVarForSelf],
    action: Action::Drop,
    check: |case| {
        let class = case.ancestors().find_map(|it| it.stmt_class_def())?;
        Some(case.facts.metaclass(class)?.so("it cannot use `Self`"))
    },
};

pub(crate) const OTHER_INSTANCE: Guard = Guard {
    rules: &[Rule::NonSelfReturnType],
    action: Action::Drop,
    check: returns_other_instance,
};

fn returns_other_instance(case: &Case<'_>) -> Option<Evidence> {
    let method = case.ancestors().find_map(|it| it.stmt_function_def())?;
    find_statement(&method.body, |statement| {
        let value = statement.as_return_stmt()?.value.as_deref()?;
        let class = case.facts.made_by_class(value)?;
        let sentence = format!("`{}` returns a `{class}`, even in a subclass", method.name);
        Some(case.facts.evidence(value, sentence))
    })
}
