//! The settings of a folder: its layers, merged.

use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;
use itertools::Itertools;
use ruff_cache::CacheKeyHasher;
use ruff_linter::rule_selector::PreviewOptions;
use ruff_python_ast::PythonVersion;
use toml::{Table, Value};

use crate::custom_layers::{self, CustomEntry};
use crate::layer::{Layer, Places, Tier};
use crate::merge::{into_ruff_settings, merge_ruff, with_newer_defaults};
use crate::newer::gaps::{NewerRuff, assess, check_unknown_entries};
use crate::newer::release::Release;
use crate::per_file::PerFile;
use crate::selection::Selection;
use crate::selector::SelectorResolver;
use crate::{Catalog, Error, FileRules, RuleId, RuntimeEvaluated};

/// The folder in the project's root that `cache-dir` names by default.
pub const CACHE_FOLDER: &str = ".linter_cache";

/// Keys that change what is done with findings, and never the findings.
const UNFINGERPRINTED_KEYS: [&str; 8] = [
    "baseline",
    "cache-dir",
    "fix",
    "fix-only",
    "output-format",
    "python",
    "show-fixes",
    "unsafe-fixes",
];

/// The settings that the files under one config share.
#[derive(Debug)]
pub struct Settings {
    /// Its rules are those of a file that no per-file pattern touches; see [`crate::Target::rules`].
    pub ruff: ruff_workspace::Settings,
    /// The folder of the config. With none, the nearest folder with a `pyproject.toml` at or above
    /// the working folder, or else the working folder.
    pub root: PathBuf,
    /// Whether a config was found in `root`.
    pub has_project_config: bool,
    pub python: Option<PathBuf>,
    /// See [`crate::Overrides::interpreter`].
    pub interpreter: Option<PathBuf>,
    /// From the setting or `requires-python`, as Ruff has it.
    pub target_version: Option<PythonVersion>,
    pub version_origin: VersionOrigin,
    /// Whether the project's files are to have no say in the settings.
    pub is_isolated: bool,
    pub baseline: Option<PathBuf>,
    /// With the base classes and decorators of Ruff's `flake8-type-checking`.
    pub runtime_evaluated: RuntimeEvaluated,
    /// A table for each plugin, by name.
    pub plugin_options: Table,
    /// In the order of their definitions.
    pub custom: Vec<CustomEntry>,
    pub newer_ruff: NewerRuff,
    /// The project's Ruff, if that is newer than ours.
    pub(crate) release: Option<Release>,
    pub(crate) selection: Selection,
    /// The names of the layers that set anything, from the bottom up.
    pub(crate) sources: Vec<String>,
    fingerprint: u64,
    /// By the indices of the per-file entries that apply.
    file_rules: DashMap<Vec<usize>, Arc<FileRules>>,
}

/// What gave [`Settings::target_version`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VersionOrigin {
    /// The command line or an editor.
    Overrides,
    Setting,
    /// Also where there is no version.
    RequiresPython,
}

impl VersionOrigin {
    fn of(layers: &[Layer]) -> Self {
        let origin = layers.iter().rev().find_map(|layer| {
            match (layer.ruff.contains_key("target-version"), layer.tier) {
                (true, Tier::CommandLine) => Some(Self::Overrides),
                (true, _) => Some(Self::Setting),
                (false, _) => layer.requires_python.map(|_| Self::RequiresPython),
            }
        });
        origin.unwrap_or(Self::RequiresPython)
    }
}

/// What the settings take from where their config lies.
pub(crate) struct Site {
    pub(crate) root: PathBuf,
    /// The working folder where the project has no config of its own, as in Ruff.
    pub(crate) ruff_root: PathBuf,
    /// For a config given by name, for which Ruff's own rules do not look up `requires-python`.
    pub(crate) requires_python: Option<PythonVersion>,
}

impl Settings {
    /// The rules that these settings can name, their custom rules among them.
    pub fn catalog(&self) -> &Catalog {
        &self.selection.catalog
    }

    /// Where a config's `select` stands, if it leaves out every plugin's rule as if by oversight.
    pub fn select_without_plugins(&self) -> Option<String> {
        let origin = self.selection.select_without_plugins()?;
        Some(origin.to_string())
    }

    /// The selectors that ask for rules that need types, as `TA501` does and `ALL` does not.
    pub fn typing_selectors(&self) -> Vec<&str> {
        self.selection.typing_selectors()
    }

    /// Whether any file can get a rule of Ruff's, or `with_types` any other.
    pub fn has_rules(&self, with_types: bool) -> bool {
        let mut ids = self.selection.catalog.ids();
        ids.any(|id| {
            (with_types || matches!(id, RuleId::Ruff(_))) && self.selection.is_on_anywhere(id)
        })
    }

    /// `layers` go from the bottom up.
    pub(crate) fn new(
        layers: &[Layer],
        site: Site,
        release: Option<Release>,
        catalog: &Arc<Catalog>,
    ) -> Result<Self, Error> {
        check_unknown_entries(layers, release.as_ref())?;
        let (catalog, custom) = custom_layers::gather(layers, catalog)?;
        let catalog = &catalog;
        let place = |choose: fn(&Places) -> &Option<PathBuf>| {
            layers
                .iter()
                .rev()
                .find_map(|layer| choose(&layer.places).clone())
        };
        let mut merged = merge_ruff(layers)?;
        merged.cache_dir =
            place(|places| &places.cache_dir).or_else(|| Some(site.root.join(CACHE_FOLDER)));
        let target_version = merged.target_version.or(site.requires_python);

        let preview = PreviewOptions {
            mode: merged.lint.preview.or(merged.preview).unwrap_or_default(),
            require_explicit: merged.lint.explicit_preview_rules.unwrap_or_default(),
        };
        if release.as_ref().is_some_and(Release::has_table_defaults) {
            merged = with_newer_defaults(merged, preview.mode, &site.ruff_root);
        }
        let resolver = SelectorResolver::new(catalog, preview, release.as_ref());
        let selection = Selection::new(layers, catalog, &custom, &resolver)?;
        selection.hand_to_ruff(&mut merged.lint);
        let mut ruff = into_ruff_settings(merged, layers, &site.ruff_root)?;
        selection.amend_fix_safety(&mut ruff.linter)?;
        let bans = (layers.iter().rev()).find_map(|layer| layer.newer.extend_banned_api.clone());
        (ruff.linter.flake8_tidy_imports.banned_api).extend(bans.unwrap_or_default());
        let newer_ruff = assess(layers, release.as_ref(), &selection);
        let plain = FileRules::new(&selection, &[], &ruff.linter);
        ruff.linter.rules = plain.ruff.rules.clone();

        Ok(Self {
            python: place(|places| &places.python),
            baseline: place(|places| &places.baseline),
            interpreter: None,
            target_version,
            version_origin: VersionOrigin::of(layers),
            is_isolated: false,
            has_project_config: false,
            runtime_evaluated: runtime_evaluated(layers, &ruff),
            plugin_options: plugin_options(layers),
            fingerprint: fingerprint(
                layers,
                &ruff,
                &site.root,
                target_version,
                release.as_ref(),
                catalog,
            ),
            file_rules: DashMap::from_iter([(Vec::new(), Arc::new(plain))]),
            root: site.root,
            sources: layers.iter().filter_map(Layer::name).collect(),
            custom,
            newer_ruff,
            release,
            selection,
            ruff,
        })
    }

    /// Changes with any setting that can change a finding, other than the environment. It stays
    /// the same when the project lies in another folder.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    pub(crate) fn rules_for(&self, path: &Path) -> Arc<FileRules> {
        let (indices, hits): (Vec<_>, Vec<_>) = self.per_file_hits(path).unzip();
        let rules = self
            .file_rules
            .entry(indices)
            .or_insert_with(|| Arc::new(FileRules::new(&self.selection, &hits, &self.ruff.linter)));
        Arc::clone(&rules)
    }

    pub(crate) fn per_file_hits(&self, path: &Path) -> impl Iterator<Item = (usize, &PerFile)> {
        let entries = self.selection.per_file.iter().enumerate();
        entries.filter(move |(_, entry)| entry.applies_to(path))
    }
}

fn runtime_evaluated(layers: &[Layer], ruff: &ruff_workspace::Settings) -> RuntimeEvaluated {
    let gather = |of_ruff: &[String], choose: fn(&RuntimeEvaluated) -> &Vec<String>| {
        let own = layers
            .iter()
            .filter_map(|layer| layer.own_lint()?.runtime_evaluated.as_ref());
        of_ruff
            .iter()
            .chain(own.flat_map(choose))
            .unique()
            .cloned()
            .collect()
    };
    let of_ruff = &ruff.linter.flake8_type_checking;
    RuntimeEvaluated {
        base_classes: gather(&of_ruff.runtime_required_base_classes, |own| {
            &own.base_classes
        }),
        decorators: gather(&of_ruff.runtime_required_decorators, |own| &own.decorators),
        functions: gather(&[], |own| &own.functions),
    }
}

/// A higher layer's value replaces a lower one's, key by key.
fn plugin_options(layers: &[Layer]) -> Table {
    let mut merged = Table::new();
    let plugins = layers
        .iter()
        .filter_map(|layer| layer.own_lint()?.plugins.as_ref());
    for (plugin, options) in plugins.flatten() {
        if let Value::Table(table) = merged.entry(plugin).or_insert_with(|| Table::new().into()) {
            table.extend(options.clone());
        }
    }
    merged
}

fn fingerprint(
    layers: &[Layer],
    ruff: &ruff_workspace::Settings,
    root: &Path,
    target_version: Option<PythonVersion>,
    release: Option<&Release>,
    catalog: &Catalog,
) -> u64 {
    let relative = |path: &PathBuf| pathdiff::diff_paths(path, root);
    let mut hasher = CacheKeyHasher::new();
    (target_version, catalog.rules()).hash(&mut hasher);
    release.map(|release| &release.version).hash(&mut hasher);
    // Hashed as resolved, since these expand globs and environment variables.
    for paths in [&ruff.linter.src, &ruff.linter.namespace_packages] {
        paths.iter().map(relative).collect_vec().hash(&mut hasher);
    }
    for layer in layers {
        let mut table = layer.document.table.clone();
        table.retain(|key, _| !UNFINGERPRINTED_KEYS.contains(&key));
        if !table.is_empty() {
            (table.to_string(), layer.tier, relative(&layer.base)).hash(&mut hasher);
        }
        for (level, selector) in &layer.level_flags {
            (level, &selector.text).hash(&mut hasher);
        }
    }
    hasher.finish()
}
