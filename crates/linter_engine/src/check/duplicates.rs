//! Shows once what two sources say of the same code.

use linter_config::RuleId;
use ruff_linter::registry::Rule;
use rustc_hash::FxHashMap;

use crate::rules::Extra;
use crate::{Finding, Rules};

/// ty's checks, and the codes of Ruff's rules that report the same mistakes.
const TY_AND_RUFF: &[(&str, &[&str])] = &[
    (
        "unresolved-reference",
        &["F821", "F823", "PLE0118", "TC004"],
    ),
    ("unresolved-global", &["PLW0602"]),
    ("duplicate-base", &["PLE0241"]),
    ("parameter-already-assigned", &["PLE1132"]),
    ("invalid-raise", &["B016", "F901"]),
    ("invalid-exception-caught", &["B030", "PLW0711"]),
    ("invalid-syntax-in-forward-annotation", &["F722"]),
    ("index-out-of-bounds", &["PLE0643"]),
    ("invalid-legacy-type-variable", &["PLC0131", "PLC0132"]),
    ("mismatched-type-name", &["PLC0132"]),
    ("invalid-argument-type", &["RUF016"]),
    (
        "invalid-return-type",
        &[
            "PLE0303", "PLE0304", "PLE0305", "PLE0307", "PLE0308", "PLE0309",
        ],
    ),
    ("unsupported-operator", &["FA102"]),
    ("blanket-ignore-comment", &["PGH003"]),
];

/// Of two such findings, the one with a fix stays. If neither has one, a plugin's does, then Ruff's.
/// If both have, Ruff's does, so that a team keeps the fixes that it had.
pub(super) fn remove(rules: &Rules, findings: &mut Vec<Finding>) {
    let mut by_rule: FxHashMap<RuleId, Vec<usize>> = FxHashMap::default();
    for (index, finding) in findings.iter().enumerate() {
        if let Some(rule) = finding.rule {
            by_rule.entry(rule).or_default().push(index);
        }
    }
    let rank = |finding: &Finding| {
        let has_fix = finding.diagnostic.fix().is_some();
        let source = match finding.rule {
            Some(RuleId::Extra(index)) if matches!(rules.extra(index), Extra::Ty(_)) => 0,
            Some(RuleId::Extra(_)) => 2,
            _ if has_fix => 3,
            _ => 1,
        };
        (has_fix, source)
    };
    let mut repeats = vec![false; findings.len()];
    for (&rule, own) in &by_rule {
        let others = twins(rules, rule).filter_map(|twin| by_rule.get(&twin));
        for &other in others.flatten() {
            for &index in own
                .iter()
                .filter(|&&it| overlap(&findings[it], &findings[other]))
            {
                let own_wins = rank(&findings[index]) > rank(&findings[other]);
                repeats[if own_wins { other } else { index }] = true;
            }
        }
    }
    let mut repeats = repeats.into_iter();
    findings.retain(|_| repeats.next() == Some(false));
}

fn twins(rules: &Rules, rule: RuleId) -> impl Iterator<Item = RuleId> {
    let names = match rule {
        RuleId::Ruff(_) => &[],
        RuleId::Extra(index) => match rules.extra(index) {
            Extra::Plugin { rule, .. } => rule.meta().same_as,
            Extra::Custom(rule) => rule.meta().same_as,
            Extra::Ty(check) => {
                let entry = TY_AND_RUFF.iter().find(|(name, _)| *name == check.name);
                entry.map_or(&[][..], |(_, codes)| codes)
            }
        },
    };
    names
        .iter()
        .filter_map(|name| match name.strip_prefix("ty:") {
            Some(check) => rules.type_check(check).map(RuleId::Extra),
            None => Rule::from_code(name).ok().map(RuleId::Ruff),
        })
}

fn overlap(first: &Finding, second: &Finding) -> bool {
    let ranges = first.diagnostic.range().zip(second.diagnostic.range());
    ranges.is_some_and(|(first, second)| first.ordering(second).is_eq())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_names_rules_that_exist() {
        let rules = Rules::new(Vec::new()).unwrap();
        for (name, codes) in TY_AND_RUFF {
            let check = rules.type_check(name).expect(name);
            assert_eq!(
                twins(&rules, RuleId::Extra(check)).count(),
                codes.len(),
                "{name}"
            );
        }
    }
}
