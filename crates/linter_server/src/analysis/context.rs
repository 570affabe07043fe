//! The state of the analysis that belongs to no one root.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use linter_config::Overrides;
use linter_engine::{Rules, Topic};

use super::config_error::ConfigError;
use super::rule_pages::RulePages;
use crate::capabilities::Capabilities;
use crate::client;

/// What all roots share.
pub(super) struct Context {
    pub(super) rules: Arc<Rules>,
    pub(super) overrides: Overrides,
    pub(super) client: Capabilities,
    pub(super) pages: RulePages,
    pub(super) inputs: BTreeSet<PathBuf>,
    pub(super) libraries: BTreeSet<PathBuf>,
    /// A fault comes up at each keystroke, and is shown once until the settings change.
    pub(super) told: BTreeSet<String>,
    /// Advice is given once, even though typing an import changes its wording at each keystroke.
    pub(super) advised: BTreeSet<Topic>,
}

impl Context {
    /// Tells the user of `error`, whose relative paths start at `folder`.
    pub(super) fn config_error(&mut self, error: impl Display, folder: &Path) -> ConfigError {
        let error = ConfigError::new(error, folder);
        self.tell(log::Level::Error, error.message.clone());
        error
    }

    pub(super) fn tell(&mut self, level: log::Level, message: String) {
        if !self.told.contains(&message) {
            client::show(level, &message);
            self.told.insert(message);
        }
    }
}
