//! Paths as a config writes them.

use std::path::{Path, PathBuf};

use ruff_linter::fs::normalize_path_to;

/// Expands `~` and environment variables, and makes the path absolute.
pub(crate) fn expand_path(path: &str, base: &Path) -> Result<PathBuf, String> {
    let expanded = shellexpand::full(path).map_err(|error| error.to_string())?;
    Ok(normalize_path_to(expanded.as_ref(), base))
}
