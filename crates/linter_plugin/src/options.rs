//! A plugin's options, as the configuration has them.

use serde::de::DeserializeOwned;

/// Why options do not have the shape that a rule wants.
pub type OptionsError = toml::de::Error;

/// The table `lint.plugins.<plugin>`.
#[derive(Clone, Copy)]
pub struct Options<'a>(pub &'a toml::Value);

impl Options<'_> {
    /// Reads them.
    ///
    /// # Errors
    ///
    /// If they do not have the shape of `T`.
    pub fn parse<T: DeserializeOwned>(self) -> Result<T, OptionsError> {
        self.0.clone().try_into()
    }
}
