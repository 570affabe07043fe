//! The ledger has the right rows, and they agree with the guards.

use linter_ruff::guards::has_guard;
use linter_ruff::ledger::{self, Check, Kind};
use ruff_linter::FixAvailability;
use ruff_linter::registry::Rule;
use strum::IntoEnumIterator;

fn fixable() -> impl Iterator<Item = Rule> {
    Rule::iter()
        .filter(|rule| !rule.is_removed() && !matches!(rule.fixable(), FixAvailability::None))
}

#[test]
fn the_rows_are_those_of_the_rules_that_have_a_fix() {
    let wanted: Vec<_> = fixable().map(|rule| rule.noqa_code().to_string()).collect();
    let missing: Vec<_> = wanted
        .iter()
        .filter(|code| !ledger::codes().any(|has| has == *code))
        .collect();
    let surplus: Vec<_> = ledger::codes()
        .filter(|code| !wanted.iter().any(|it| it == code))
        .collect();
    assert!(
        missing.is_empty() && surplus.is_empty(),
        "missing: {missing:?}, surplus: {surplus:?}"
    );
}

#[test]
fn each_row_is_well_formed() {
    for rule in fixable() {
        let row = ledger::row(rule).unwrap_or_else(|| panic!("{rule:?} does not parse"));
        assert_eq!(ledger::kind(rule), Some(row.kind), "{rule:?}");
        assert_eq!(
            row.changes.is_some(),
            row.kind == Kind::Intended,
            "{rule:?}"
        );
    }
}

#[test]
fn a_row_that_counts_on_a_guard_has_one() {
    let counts_on_guard = |rule: &Rule| {
        ledger::row(*rule).is_some_and(|row| row.conditions.iter().any(|it| it.by == Check::Guard))
    };
    let unguarded: Vec<_> = fixable()
        .filter(counts_on_guard)
        .filter(|rule| !has_guard(*rule))
        .collect();
    assert!(unguarded.is_empty(), "{unguarded:?}");
}
