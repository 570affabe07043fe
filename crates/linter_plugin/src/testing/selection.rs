//! Which rules a test runs: all, or those that `RULE` names.

use std::panic::{AssertUnwindSafe, catch_unwind};

use itertools::Itertools;

use crate::{Plugin, Rule};

/// Runs `test` on each selected rule, so that one failure does not hide the others.
pub(super) fn for_each_rule(plugin: &Plugin, test: impl Fn(&dyn Rule)) {
    let failed: Vec<_> = selected_rules(plugin)
        .into_iter()
        .filter(|&rule| catch_unwind(AssertUnwindSafe(|| test(rule))).is_err())
        .map(|rule| rule.meta().name)
        .collect();
    assert!(failed.is_empty(), "these rules fail: {}", failed.join(", "));
}

/// Panics on a name that selects nothing, since the test would pass without having run.
fn selected_rules(plugin: &Plugin) -> Vec<&dyn Rule> {
    let rules = plugin.rules.iter().map(Box::as_ref);
    let Some(wanted) = std::env::var_os("RULE") else {
        return rules.collect();
    };
    let find = |name: &str| {
        let mut rules = rules.clone();
        let rule = rules.find(|rule| [rule.meta().code, rule.meta().name].contains(&name));
        rule.unwrap_or_else(|| {
            panic!(
                "`RULE` in the environment names `{name}`, which is no rule of the plugin `{}`",
                plugin.name
            )
        })
    };
    let wanted = wanted.to_string_lossy();
    wanted
        .split(',')
        .map(find)
        .unique_by(|rule| rule.meta().code)
        .collect()
}
