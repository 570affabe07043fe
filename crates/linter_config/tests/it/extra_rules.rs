use linter_config::RuleId;
use ruff_diagnostics::Applicability::{DisplayOnly, Safe, Unsafe};

use crate::fixture::{catalog, target};

#[test]
fn selectors_mean_for_extra_rules_what_they_mean_for_ruffs() {
    let cases: [(&[&str], &str); 13] = [
        (&[], "TA201"),
        (&["select = ['F']"], ""),
        (&["select = ['T']"], ""),
        (&["select = ['ALL']"], "TA003 TA201 TA206"),
        (&["select = ['RECOMMENDED', 'TY']"], "TA201 TY001 TY002"),
        (&["select = ['TA2'], ignore = ['TA']"], "TA201 TA206"),
        (&["select = ['TA'], ignore = ['TA20']"], "TA003"),
        (&["select = ['TA003'], ignore = ['missing-override']"], ""),
        (&["select = ['TA003']", "ignore = ['TA']"], ""),
        (&["select = ['TY']", "ignore = ['ALL']"], ""),
        (
            &["select = ['unused-import', 'unresolved-import']"],
            "TY001",
        ),
        (&["select = ['ty:unused-import']"], "TY002"),
        (
            &["select = [], ignore = ['TA206']", "select = ['TA2']"],
            "TA201",
        ),
    ];
    for (layers, expected) in cases {
        let layers: Vec<_> = layers
            .iter()
            .map(|keys| format!("lint = {{ {keys} }}"))
            .collect();
        let rules = target(&layers).rules();
        let codes: Vec<_> = rules
            .extra
            .iter()
            .map(|index| catalog().rules()[*index].code)
            .collect();
        assert_eq!(codes.join(" "), expected, "{layers:?}");
    }
}

#[test]
fn fix_settings_reach_extra_rules() {
    let rules = target(&["[lint]
        select = ['TA']
        fixable = ['TA2']
        unfixable = ['TA206']
        extend-safe-fixes = ['TA2']
        extend-unsafe-fixes = ['unnecessary-condition']"])
    .rules();
    assert_eq!(
        [0, 1, 2].map(|rule| rules.is_fixable(RuleId::Extra(rule))),
        [false, true, false]
    );
    assert_eq!(
        [0, 1, 2].map(|rule| rules.applicability(RuleId::Extra(rule), Unsafe)),
        [Unsafe, Safe, Unsafe]
    );
    assert_eq!(
        [0, 1, 2].map(|rule| rules.applicability(RuleId::Extra(rule), Safe)),
        [Safe, Safe, Unsafe]
    );
    assert_eq!(
        rules.applicability(RuleId::Extra(1), DisplayOnly),
        DisplayOnly
    );
}
