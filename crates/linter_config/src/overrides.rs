//! What the command line or an editor lays over the config files.

use std::collections::BTreeMap;
use std::path::PathBuf;

use ruff_linter::line_width::LineLength;
use ruff_linter::settings::types::{ExtensionPair, OutputFormat, PythonVersion};
use serde::Serialize;
use toml::{Table, Value};

use crate::keys::insert_dotted;
use crate::{Draft, LevelSetting};

/// Settings that come from outside the config files. Relative paths and patterns start at the
/// working folder.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub placement: Placement,
    /// Read no config file that was not asked for by name.
    pub isolated: bool,
    pub config_file: Option<PathBuf>,
    /// TOML texts such as `lint.select = ["F"]`. As in Ruff, the first to set a key wins.
    pub inline: Vec<String>,
    /// A config file that is read as this has it, in place of what is on disk.
    pub draft: Option<Draft>,
    /// Never fetch a remote config.
    pub offline: bool,
    /// If a selector here is unknown in the working folder, the configs at and under these paths are
    /// read, since one may have it as a custom rule.
    pub rule_search_paths: Vec<PathBuf>,

    /// Rules that run and fix in place of all those selected, whatever the `placement`.
    pub only: Option<Vec<String>>,
    pub select: Option<Vec<String>>,
    pub extend_select: Vec<String>,
    pub ignore: Vec<String>,
    pub extend_ignore: Vec<String>,
    /// `--error`, `--warn` and `--ignore` in the order given: the later wins.
    pub levels: Vec<(LevelSetting, String)>,
    pub fixable: Option<Vec<String>>,
    pub extend_fixable: Vec<String>,
    pub unfixable: Vec<String>,
    pub extend_unfixable: Vec<String>,
    /// Pairs of a file pattern and a selector.
    pub per_file_ignores: Option<Vec<(String, String)>>,
    pub extend_per_file_ignores: Vec<(String, String)>,

    pub exclude: Option<Vec<String>>,
    pub extend_exclude: Vec<String>,
    pub force_exclude: Option<bool>,
    pub respect_gitignore: Option<bool>,
    pub extension: Option<Vec<ExtensionPair>>,

    pub line_length: Option<LineLength>,
    pub dummy_variable_rgx: Option<String>,
    pub target_version: Option<PythonVersion>,
    pub preview: Option<bool>,
    pub python: Option<PathBuf>,
    /// An editor's interpreter, which counts where nothing sets `python`.
    pub interpreter: Option<PathBuf>,
    pub baseline: Option<PathBuf>,
    pub cache_dir: Option<PathBuf>,

    pub fix: Option<bool>,
    pub fix_only: Option<bool>,
    pub unsafe_fixes: Option<bool>,
    pub show_fixes: Option<bool>,
    pub output_format: Option<OutputFormat>,
}

/// Where [`Overrides`] lie among the project's config files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Placement {
    /// Over them, and a `config_file` takes their place.
    #[default]
    CommandLine,
    /// Over them, a `config_file` included: an editor whose settings come first.
    OverProject,
    /// Under them, a `config_file` included: an editor that lets the project come first.
    UnderProject,
}

impl Overrides {
    /// The flags that have a key in a config file, as the table that such a file would hold.
    pub(crate) fn to_table(&self) -> Table {
        let extension = self.extension.as_ref().map(|pairs| {
            let pairs = pairs.iter().map(|pair| (&pair.extension, pair.language));
            pairs.collect::<BTreeMap<_, _>>()
        });
        let per_file_ignores = self.per_file_ignores.as_deref().map(by_pattern);
        let more_ignores = non_empty(&self.extend_per_file_ignores).map(by_pattern);

        let mut table = Table::new();
        let mut set = |key: &str, value: Option<Value>| {
            if let Some(value) = value {
                insert_dotted(&mut table, key, value);
            }
        };
        set("lint.select", value(self.select.as_ref()));
        set("lint.extend-select", value(non_empty(&self.extend_select)));
        set("lint.ignore", value(non_empty(&self.ignore)));
        set("lint.extend-ignore", value(non_empty(&self.extend_ignore)));
        set("lint.fixable", value(self.fixable.as_ref()));
        set(
            "lint.extend-fixable",
            value(non_empty(&self.extend_fixable)),
        );
        set("lint.unfixable", value(non_empty(&self.unfixable)));
        set(
            "lint.extend-unfixable",
            value(non_empty(&self.extend_unfixable)),
        );
        set("lint.per-file-ignores", value(per_file_ignores));
        set("lint.extend-per-file-ignores", value(more_ignores));
        set(
            "lint.dummy-variable-rgx",
            value(self.dummy_variable_rgx.as_ref()),
        );
        set("exclude", value(self.exclude.as_ref()));
        set("extend-exclude", value(non_empty(&self.extend_exclude)));
        set("force-exclude", value(self.force_exclude));
        set("respect-gitignore", value(self.respect_gitignore));
        set("extension", value(extension));
        set("target-version", value(self.target_version));
        set("fix", value(self.fix));
        set("fix-only", value(self.fix_only));
        set("unsafe-fixes", value(self.unsafe_fixes));
        set("show-fixes", value(self.show_fixes));
        set("output-format", value(self.output_format));
        // These two flags also beat the narrower key that a config file may have set.
        set("line-length", value(self.line_length));
        set("lint.pycodestyle.max-line-length", value(self.line_length));
        set("preview", value(self.preview));
        set("lint.preview", value(self.preview));
        table
    }
}

fn value(setting: Option<impl Serialize>) -> Option<Value> {
    Value::try_from(setting?).ok()
}

fn non_empty<T>(items: &[T]) -> Option<&[T]> {
    (!items.is_empty()).then_some(items)
}

fn by_pattern(pairs: &[(String, String)]) -> BTreeMap<&str, Vec<&str>> {
    let mut grouped = BTreeMap::<_, Vec<_>>::new();
    for (pattern, selector) in pairs {
        grouped
            .entry(pattern.as_str())
            .or_default()
            .push(selector.as_str());
    }
    grouped
}
