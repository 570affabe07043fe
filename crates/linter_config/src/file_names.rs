//! The names of config files.

pub(crate) const PYPROJECT: &str = "pyproject.toml";
pub(crate) const LINTER_TOML: &str = "linter.toml";
/// The first wins.
pub(crate) const RUFF_TOMLS: [&str; 2] = [".ruff.toml", "ruff.toml"];
