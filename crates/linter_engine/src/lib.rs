//! Checks and fixes files: it runs the sources of findings, applies suppression comments and levels,
//! and writes the fixes that pass the recheck.
//!
//! It never prints, and knows no command line and no protocol. [`Session`] is the way in.

mod advice;
mod attempt;
mod baseline;
mod cache;
mod cancellation;
mod check;
mod custom;
mod document;
mod examples;
mod finding;
mod fix;
mod head_start;
mod journal;
mod missing_classes;
mod options;
mod pass;
mod remembered;
mod report;
mod requests;
mod rules;
mod session;
mod since;
mod slots;
mod suppress;
mod waves;
mod workers;
mod workspace;
mod write;

pub use advice::{Advice, Topic};
pub use baseline::{BaselineChanges, BaselineTally, Baselines, Coverage, Update};
pub use cache::rendered::{RenderKey, Rendered};
pub use cancellation::Cancellation;
pub use document::Change;
pub use examples::ExampleResults;
pub use finding::{Action, Finding, Place, Trial, Verdict};
pub use fix::{FixId, FixRequest, Lineage};
pub use journal::{Journal, Patch};
pub use linter_source::project::is_setup_file;
pub use linter_source::source::WORKER_STACK_SIZE;
pub use options::Options;
pub use report::{FileReport, NoProgress, Problem, Progress, Report, Severity};
pub use rules::{RuleDocs, Rules};
pub use session::Session;
pub use since::{EarlierFindings, Past};
pub use slots::Slots;
pub use write::write_file;
