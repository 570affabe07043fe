//! Rules that a configuration writes as patterns: `len($Q)`, where `$Q` is a `QuerySet`.
//!
//! A [`Definition`] compiles to a [`CustomRule`], and a file's rules run together as a [`RuleSet`].
//! The crate uses the public plugin API alone, and knows nothing of TOML or of selection.

mod brackets;
mod definition;
mod docs;
mod head;
mod imports;
mod matcher;
mod names;
mod parameters;
mod pattern;
mod rule;
mod rule_set;
mod shape;
mod snippet;
mod template;

pub use definition::{Definition, Fault};
pub use rule::CustomRule;
pub use rule_set::RuleSet;
