//! A name that looks unused in its own file, while another file takes it from there.

use linter_facts::{Evidence, Facts, View};
use ruff_linter::registry::Rule;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::rule_groups::{TYPING_ONLY_IMPORTS, UNUSED_NAMES};

pub(crate) const UNUSED: Guard = Guard {
    rules: UNUSED_NAMES,
    action: Action::Drop,
    check: |case| (!case.advises_export()).then(|| user(case, View::Checker))?,
};

pub(crate) const TYPING_ONLY: Guard = Guard {
    rules: TYPING_ONLY_IMPORTS,
    action: Action::Drop,
    check: |case| user(case, View::RunTime),
};

/// These fixes rename an import within its own file.
pub(crate) const RENAMED: Guard = Guard {
    rules: &[
        Rule::UnaliasedCollectionsAbcSetImport,
        Rule::UnconventionalImportAlias,
    ],
    action: Action::Withhold,
    check: |case| user(case, View::Checker),
};

fn user(case: &Case<'_>, view: View) -> Option<Evidence> {
    let (facts, name) = (case.facts, case.bound_name());
    if !facts.is_global(case.range) {
        return None;
    }
    facts
        .exported(name)
        .or_else(|| facts.used_elsewhere(name, view))
        .or_else(|| {
            let mut aliases = facts.module().aliases().into_iter();
            aliases.find_map(|alias| Facts::of(alias).used_elsewhere(name, view))
        })
}
