//! Finds the files to check, as Ruff does.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use ignore::{DirEntry, WalkBuilder, WalkState};
use itertools::Itertools;
use ruff_python_ast::{SourceType, TomlSourceType};
use ruff_workspace::resolver::{match_any_inclusion, match_exclusion};

use crate::target::{Target, is_lint_excluded, with_packages};
use crate::{Error, Resolver, Settings};

#[derive(Debug, Default)]
pub struct Discovery {
    /// Python files, notebooks and the config files that Ruff has rules for, sorted by path.
    pub files: Vec<Target>,
    /// Paths that could not be read, sorted, each with the reason.
    pub problems: Vec<(PathBuf, String)>,
}

enum Found {
    /// A file that `lint.exclude` leaves out is not checked, but still tells where packages are.
    File {
        path: PathBuf,
        settings: Arc<Settings>,
        is_checked: bool,
    },
    Problem(PathBuf, String),
    BadConfig(PathBuf, Error),
}

impl Resolver {
    /// The files to check at or under `paths`.
    pub fn discover(&self, paths: &[PathBuf]) -> Result<Discovery, Error> {
        let force_exclude = self.root_settings().ruff.file_resolver.force_exclude;
        let mut roots = Vec::new();
        for path in paths.iter().map(|path| self.absolute(path)).unique() {
            if !(force_exclude && self.is_excluded(&path)?) {
                roots.push(path);
            }
        }

        let (mut files, mut problems, mut bad_configs) = (Vec::new(), Vec::new(), Vec::new());
        for found in walk(self, &roots) {
            match found {
                Found::File {
                    path,
                    settings,
                    is_checked,
                } => files.push((path, settings, is_checked)),
                Found::Problem(path, reason) => problems.push((path, reason)),
                Found::BadConfig(path, error) => bad_configs.push((path, error)),
            }
        }
        bad_configs.sort_by(|(a, _), (b, _)| a.cmp(b));
        Error::all(bad_configs.into_iter().map(|(_, error)| error))?;
        // Of a file that is both named and found, keep the copy that is checked.
        files.sort_by(|(a, _, a_checked), (b, _, b_checked)| (a, b_checked).cmp(&(b, a_checked)));
        files.dedup_by(|(a, ..), (b, ..)| a == b);
        problems.sort();
        problems.dedup();
        Ok(Discovery {
            files: with_packages(files),
            problems,
        })
    }
}

fn walk(resolver: &Resolver, roots: &[PathBuf]) -> Vec<Found> {
    let Some((first, others)) = roots.split_first() else {
        return Vec::new();
    };
    let mut walker = WalkBuilder::new(first);
    for root in others {
        walker.add(root);
    }
    walker
        .current_dir(resolver.cwd())
        .standard_filters(
            resolver
                .root_settings()
                .ruff
                .file_resolver
                .respect_gitignore,
        )
        .hidden(false);

    let (sender, receiver) = mpsc::channel();
    walker.build_parallel().run(|| {
        Box::new(|entry| {
            let (found, next) = match entry {
                Ok(entry) => visit(resolver, &entry).unwrap_or_else(|error| {
                    (
                        Some(Found::BadConfig(entry.into_path(), error)),
                        WalkState::Skip,
                    )
                }),
                Err(error) => (Some(problem(&error, first)), WalkState::Continue),
            };
            match found.map(|found| sender.send(found)) {
                Some(Err(_)) => WalkState::Quit,
                _ => next,
            }
        })
    });
    drop(sender);
    receiver.into_iter().collect()
}

fn visit(resolver: &Resolver, entry: &DirEntry) -> Result<(Option<Found>, WalkState), Error> {
    let path = entry.path();
    let is_named = entry.depth() == 0;
    if !is_named {
        let settings = resolver.settings_of(path)?;
        let files = &settings.ruff.file_resolver;
        let excludes = [&files.exclude, &files.extend_exclude];
        if excludes
            .iter()
            .any(|globs| match_exclusion(path, entry.file_name(), globs))
        {
            return Ok((None, WalkState::Skip));
        }
    }
    if entry.file_type().is_none_or(|kind| kind.is_dir()) {
        // A bad config is an error even in a folder with nothing to check.
        resolver.settings_in(path)?;
        return Ok((None, WalkState::Continue));
    }

    let settings = resolver.settings_of(path)?;
    let files = &settings.ruff.file_resolver;
    let is_wanted =
        (is_named || match_any_inclusion(path, files).is_some()) && has_rules(path, &settings);
    let found = is_wanted.then(|| {
        if !is_named && is_special(entry) {
            return Found::Problem(path.to_path_buf(), "Not a regular file".to_owned());
        }
        let is_excluded = (!is_named || files.force_exclude) && is_lint_excluded(path, &settings);
        Found::File {
            path: path.to_path_buf(),
            settings: Arc::clone(&settings),
            is_checked: !is_excluded,
        }
    });
    Ok((found, WalkState::Continue))
}

/// Ruff's `include` also has Markdown, for its formatter.
fn has_rules(path: &Path, settings: &Settings) -> bool {
    matches!(
        settings.ruff.linter.extension.get_source_type(path),
        SourceType::Python(_) | SourceType::Toml(TomlSourceType::Pyproject | TomlSourceType::Ruff)
    )
}

/// A pipe or a device, which could block a read for ever.
fn is_special(entry: &DirEntry) -> bool {
    !entry.file_type().is_some_and(|kind| kind.is_file())
        && entry
            .path()
            .metadata()
            .is_ok_and(|target| !target.is_file() && !target.is_dir())
}

fn problem(error: &ignore::Error, fallback: &Path) -> Found {
    match error {
        ignore::Error::WithDepth { err, .. } => problem(err, fallback),
        ignore::Error::WithPath { path, err } => problem(err, path),
        error => Found::Problem(fallback.to_path_buf(), error.to_string()),
    }
}
