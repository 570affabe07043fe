use linter_config::{Catalog, RuleId};
use ruff_linter::registry::Rule;

use crate::fixture::{catalog, rule};

#[test]
fn finds_rules_by_code_and_name() {
    let unused_import = Some(RuleId::Ruff(Rule::UnusedImport));
    for (text, expected) in [
        ("F401", unused_import),
        ("unused-import", unused_import),
        ("TA003", Some(RuleId::Extra(0))),
        ("missing-override", Some(RuleId::Extra(0))),
        ("TY001", Some(RuleId::Extra(3))),
        ("unresolved-import", Some(RuleId::Extra(3))),
        ("ty:unused-import", Some(RuleId::Extra(4))),
        ("ty:missing-override", None),
        ("TA0", None),
        ("C90", None),
        ("", None),
    ] {
        assert_eq!(catalog().find(text), expected, "{text}");
    }
}

#[test]
fn refuses_rules_that_a_selector_could_not_tell_apart() {
    for (code, name, cause) in [
        ("AC001", "other", "taken by AC001 (first)"),
        ("AC002", "first", "taken by AC001 (first)"),
        ("AC002", "unused-import", "taken by Ruff's F401"),
        ("F999", "other", "the prefix F is Ruff's"),
        ("TYP900", "other", "the prefix TYP is Ruff's"),
        ("TY900", "other", "the prefix TY is reserved"),
        ("ac002", "other", "capital letters followed by digits"),
        ("AC", "other", "capital letters followed by digits"),
    ] {
        let error = Catalog::new(vec![rule("AC001", "first"), rule(code, name)]).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
