//! A choice with its reason, for `--verbose` and `--show-settings`.

use std::fmt::Display;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sourced<T> {
    pub value: T,
    /// What gave the value, worded to follow "from".
    pub source: String,
}

impl<T> Sourced<T> {
    pub fn new(value: T, source: impl Display) -> Self {
        Self {
            value,
            source: source.to_string(),
        }
    }
}
