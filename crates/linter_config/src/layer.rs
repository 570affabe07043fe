//! One source of settings: a table of a config file, or the flags.

use std::path::{Path, PathBuf};

use ruff_linter::fs::normalize_path_to;
use ruff_linter::rules::pydocstyle::settings::Convention;
use ruff_python_ast::PythonVersion;
use toml::{Table, Value};

use crate::document::{Document, Origin};
use crate::error::warn_once;
use crate::options::{OwnLintOptions, OwnOptions};
use crate::paths::expand_path;
use crate::selector::Written;
use crate::validate::{Dialect, ForNewerRuff, validate};
use crate::{Error, LevelSetting, Overrides};

/// Whose settings a layer holds. A later tier lies over an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Tier {
    User,
    Project,
    CommandLine,
}

/// The paths that a layer chooses, made absolute.
#[derive(Clone, Debug, Default)]
pub(crate) struct Places {
    pub(crate) python: Option<PathBuf>,
    pub(crate) baseline: Option<PathBuf>,
    pub(crate) cache_dir: Option<PathBuf>,
}

impl Places {
    const KEYS: [&str; 3] = ["python", "baseline", "cache-dir"];
}

#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub(crate) document: Document,
    pub(crate) tier: Tier,
    /// The folder at which relative paths and patterns start.
    pub(crate) base: PathBuf,
    /// The file that holds the layer, as Ruff's warnings name it. The command line has none.
    pub(crate) file: Option<PathBuf>,
    /// The keys that Ruff understands.
    pub(crate) ruff: Table,
    pub(crate) own: OwnOptions,
    pub(crate) newer: ForNewerRuff,
    pub(crate) places: Places,
    /// The target version, unless the layer sets one.
    pub(crate) requires_python: Option<PythonVersion>,
    /// `--error`, `--warn` and `--ignore`, in the order given.
    pub(crate) level_flags: Vec<(LevelSetting, Written)>,
}

impl Layer {
    pub(crate) fn new(
        document: Document,
        dialect: Dialect,
        tier: Tier,
        base: &Path,
    ) -> Result<Self, Error> {
        let (mut ruff, own, newer) = validate(&document, dialect)?;
        let place = |key: &str, path: Option<&str>| {
            let expanded = path.map(|path| expand_path(path, base)).transpose();
            expanded.map_err(|message| Error::at(document.origin(&[key]), message))
        };
        let cache_dir = ruff.remove("cache-dir");
        let places = Places {
            python: place("python", own.python.as_deref())?,
            baseline: place("baseline", own.baseline.as_deref())?,
            cache_dir: place("cache-dir", cache_dir.as_ref().and_then(Value::as_str))?,
        };
        Ok(Self {
            document,
            tier,
            base: base.to_path_buf(),
            file: None,
            ruff,
            own,
            newer,
            places,
            requires_python: None,
            level_flags: Vec::new(),
        })
    }

    pub(crate) fn from_flags(overrides: &Overrides, tier: Tier, cwd: &Path) -> Result<Self, Error> {
        let absolute = |path: &Option<PathBuf>| Some(normalize_path_to(path.as_ref()?, cwd));
        let level_flags = overrides.levels.iter().map(|(level, selector)| {
            (
                *level,
                Written {
                    text: selector.clone(),
                    origin: Origin::flag(level),
                },
            )
        });
        Ok(Self {
            places: Places {
                python: absolute(&overrides.python),
                baseline: absolute(&overrides.baseline),
                cache_dir: absolute(&overrides.cache_dir),
            },
            level_flags: level_flags.collect(),
            ..Self::new(
                Document::from_flags(overrides.to_table()),
                Dialect::Linter,
                tier,
                cwd,
            )?
        })
    }

    /// What the user knows the layer as; none if it sets nothing.
    pub(crate) fn name(&self) -> Option<String> {
        let is_empty = self.document.table.is_empty() && self.level_flags.is_empty();
        (!is_empty).then(|| self.document.to_string())
    }

    pub(crate) fn own_lint(&self) -> Option<&OwnLintOptions> {
        self.own.lint.as_ref()
    }

    /// Where the layer sets a lint key, if it does.
    pub(crate) fn origin_of(&self, name: &str) -> Option<Origin> {
        Some(self.document.origin(&self.lint_key(name)?))
    }

    /// The selectors of a list such as `select`, if the layer has it.
    pub(crate) fn selectors(&self, name: &str) -> Option<Vec<Written>> {
        Some(self.selectors_at(&self.lint_key(name)?))
    }

    /// The patterns and selectors of a table such as `per-file-ignores`, if the layer has it.
    pub(crate) fn per_file(&self, name: &str) -> Option<Vec<(Written, Vec<Written>)>> {
        let key = self.lint_key(name)?;
        let patterns = self.document.get(&key)?.as_table()?.keys().map(|pattern| {
            let key = [&key[..], &[pattern.as_str()]].concat();
            let written = Written {
                text: pattern.clone(),
                origin: self.document.origin(&key),
            };
            (written, self.selectors_at(&key))
        });
        Some(patterns.collect())
    }

    /// The `levels` table, in the order of its lines.
    pub(crate) fn levels(&self) -> Vec<(LevelSetting, Written)> {
        let levels = self
            .own_lint()
            .and_then(|lint| lint.levels.as_ref())
            .into_iter()
            .flatten();
        let mut levels: Vec<_> = levels
            .map(|(selector, level)| {
                let origin = self.document.origin(&["lint", "levels", selector]);
                (
                    *level,
                    Written {
                        text: selector.clone(),
                        origin,
                    },
                )
            })
            .collect();
        levels.sort_by_key(|(_, written)| written.origin.line());
        levels
    }

    /// Read from the table, since Ruff's options keep it private.
    pub(crate) fn docstring_convention(&self) -> Option<(Convention, Origin)> {
        let pydocstyle = ["lint", "pydocstyle", "convention"];
        [&pydocstyle[..], &pydocstyle[1..]]
            .into_iter()
            .find_map(|key| {
                let convention = self.document.get(key)?.clone().try_into().ok()?;
                Some((convention, self.document.origin(key)))
            })
    }

    /// Ruff still takes its older lint keys outside the `lint` table.
    fn lint_key<'a>(&self, name: &'a str) -> Option<Vec<&'a str>> {
        [vec!["lint", name], vec![name]]
            .into_iter()
            .find(|key| self.document.get(key).is_some())
    }

    fn selectors_at(&self, key: &[&str]) -> Vec<Written> {
        let items = self
            .document
            .get(key)
            .and_then(Value::as_array)
            .into_iter()
            .flatten();
        let written = items.enumerate().filter_map(|(index, item)| {
            let origin = self.document.item_origin(key, index);
            Some(Written {
                text: item.as_str()?.to_owned(),
                origin,
            })
        });
        written.collect()
    }
}

/// Drops the keys by which someone else's config could choose the interpreter or a place to write.
pub(crate) fn drop_places(document: &mut Document) {
    for key in Places::KEYS {
        if document.table.remove(key).is_some() {
            warn_once(Error::at(
                document.origin(&[key]),
                "ignored: a shared config cannot choose the interpreter or a place to write",
            ));
        }
    }
}
