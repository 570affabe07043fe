//! The harness that a plugin's tests call.
//!
//! A rule's fixtures lie in one folder with those of the other rules, under the rule's name:
//!
//! | Path | Is |
//! |---|---|
//! | `missing-await.py` | A project of one file |
//! | `missing-await/` | A project of several. Its `site-packages/` holds installed packages |
//! | `missing-await@3.9.py`, `missing-await@3.9/` | The same for another target than 3.12 |
//! | `missing-await.snap` | The accepted messages, fixes and number of types asked for |
//!
//! A finding must start on each line that ends in `# expect`, and on no other. `RULE=a,b` in the
//! environment narrows a run to those codes or names, and `INSTA_UPDATE=always` rewrites snapshots.

mod docs;
mod fixtures;
mod project;
mod report;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use docs::check_docs;
pub use fixtures::{check_fixtures, check_rule};
pub use project::Project;

use crate::{Plugin, Rule};

/// Runs `test` on each selected rule, so that one failure does not hide the others.
fn for_each_rule(plugin: &Plugin, test: impl Fn(&dyn Rule)) {
    let wanted = std::env::var("RULE").ok();
    let rules = plugin.rules.iter().filter(|rule| {
        let names = [rule.meta().code, rule.meta().name];
        (wanted.as_ref()).is_none_or(|it| it.split(',').any(|it| names.contains(&it)))
    });
    let failed: Vec<_> = rules
        .filter(|rule| catch_unwind(AssertUnwindSafe(|| test(rule.as_ref()))).is_err())
        .map(|rule| rule.meta().name)
        .collect();
    assert!(failed.is_empty(), "these rules fail: {}", failed.join(", "));
}
