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
//! environment narrows a run to those codes or names, and fails it if the plugin lacks one of them.
//! `INSTA_UPDATE=always` rewrites snapshots.

mod docs;
mod fixtures;
mod project;
mod report;
mod selection;

pub use docs::check_docs;
pub use fixtures::{check_fixtures, check_rule};
pub use project::Project;
