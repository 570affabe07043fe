//! Rules that a config writes as patterns.

mod as_rules;
mod errors;
mod examples;
mod fixes;
mod matching;
pub(crate) mod setup;
