//! A file to check, with its settings and its package.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ruff_linter::package::PackageRoot;
use ruff_linter::packaging::detect_package_root;
use ruff_workspace::resolver::match_exclusion;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{FileRules, Settings};

/// A file to check.
#[derive(Clone, Debug)]
pub struct Target {
    /// Absolute and normalised.
    pub path: PathBuf,
    pub settings: Arc<Settings>,
    package_root: Option<Arc<Path>>,
    /// Whether the package lies in another, with a folder between them that is no package.
    is_nested: bool,
}

impl Target {
    pub(crate) fn alone(path: PathBuf, settings: Arc<Settings>) -> Self {
        Self {
            package_root: package_root(&path, &settings),
            is_nested: false,
            path,
            settings,
        }
    }

    /// The top-level package that holds the file.
    pub fn package(&self) -> Option<PackageRoot<'_>> {
        let root = self.package_root.as_deref()?;
        Some(if self.is_nested {
            PackageRoot::nested(root)
        } else {
            PackageRoot::root(root)
        })
    }

    /// Files that the same per-file patterns match share the result.
    pub fn rules(&self) -> Arc<FileRules> {
        self.settings.rules_for(&self.path)
    }
}

pub(crate) fn with_packages(files: Vec<(PathBuf, Arc<Settings>, bool)>) -> Vec<Target> {
    let mut by_folder = FxHashMap::default();
    for (path, settings, _) in &files {
        by_folder
            .entry(path.parent())
            .or_insert_with(|| package_root(path, settings));
    }
    let roots: FxHashSet<&Path> = by_folder.values().filter_map(Option::as_deref).collect();
    let checked = files.iter().filter(|(.., is_checked)| *is_checked);
    let targets = checked.map(|(path, settings, _)| {
        let package_root = by_folder.get(&path.parent()).cloned().flatten();
        // Ruff marks only the files directly in a nested root.
        let is_nested = package_root.as_deref().is_some_and(|root| {
            path.parent() == Some(root)
                && root.ancestors().skip(1).any(|above| roots.contains(above))
        });
        Target {
            path: path.clone(),
            settings: Arc::clone(settings),
            package_root,
            is_nested,
        }
    });
    targets.collect()
}

fn package_root(file: &Path, settings: &Settings) -> Option<Arc<Path>> {
    detect_package_root(file.parent()?, &settings.ruff.linter.namespace_packages).map(Arc::from)
}

pub(crate) fn is_lint_excluded(path: &Path, settings: &Settings) -> bool {
    match_exclusion(
        path,
        path.file_name().unwrap_or_default(),
        &settings.ruff.linter.exclude,
    )
}
