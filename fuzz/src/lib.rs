//! What the fuzz targets share: one set of rules, and an empty project to check files in.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use linter_config::{Error, Overrides, Resolver};
use linter_engine::Rules;
use tempfile::TempDir;

pub static RULES: LazyLock<Arc<Rules>> =
    LazyLock::new(|| Arc::new(Rules::new(vec![linter_typing::plugin()]).unwrap()));

pub fn root() -> &'static Path {
    static ROOT: LazyLock<TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    ROOT.path()
}

/// Settings from `overrides` alone.
pub fn resolver(overrides: Overrides) -> Result<Resolver, Error> {
    let overrides = Overrides {
        isolated: true,
        offline: true,
        ..overrides
    };
    Resolver::new(RULES.catalog().clone(), overrides, root())
}
