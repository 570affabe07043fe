//! What a session lints, which the guards must see whatever git says of it.

use std::collections::BTreeSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashSet;

type Pattern = Box<dyn Fn(&Path) -> bool + Send + Sync>;

/// Clones share their content, which grows as a session meets more files. It plays no part in
/// telling projects apart, so all values are equal.
#[derive(Clone, Default)]
pub struct Linted(Arc<RwLock<Content>>);

#[derive(Default)]
struct Content {
    files: FxHashSet<PathBuf>,
    patterns: Vec<Pattern>,
    /// Those of the settings that the patterns come from.
    fingerprints: BTreeSet<(PathBuf, u64)>,
}

impl Linted {
    /// Returns whether the file is new.
    pub fn add_file(&self, path: &Path) -> bool {
        let mut content = self.0.write().unwrap_or_else(PoisonError::into_inner);
        content.files.insert(path.to_owned())
    }

    /// Counts the files that `is_python` accepts, whatever their extension. `settings` are the root
    /// and the fingerprint of those that it follows.
    pub fn add_pattern(
        &self,
        settings: (PathBuf, u64),
        is_python: impl Fn(&Path) -> bool + Send + Sync + 'static,
    ) {
        let mut content = self.0.write().unwrap_or_else(PoisonError::into_inner);
        content.patterns.push(Box::new(is_python));
        content.fingerprints.insert(settings);
    }

    /// Tells one set of patterns from another, in any run.
    pub(super) fn fingerprints(&self) -> BTreeSet<(PathBuf, u64)> {
        let content = self.0.read().unwrap_or_else(PoisonError::into_inner);
        content.fingerprints.clone()
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        let content = self.0.read().unwrap_or_else(PoisonError::into_inner);
        content.files.iter().cloned().collect()
    }

    pub(super) fn matches(&self, path: &Path) -> bool {
        let content = self.0.read().unwrap_or_else(PoisonError::into_inner);
        content.patterns.iter().any(|is_python| is_python(path))
    }
}

impl PartialEq for Linted {
    fn eq(&self, _other: &Self) -> bool {
        true
    }
}

impl Eq for Linted {}

impl Hash for Linted {
    fn hash<H: Hasher>(&self, _state: &mut H) {}
}

impl fmt::Debug for Linted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Linted").finish_non_exhaustive()
    }
}
