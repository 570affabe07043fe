//! Turns flags into the settings that they lay over the config files.

use std::env;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, bail};
use linter_config::{Overrides, Resolver};
use linter_engine::Rules;

use super::{CheckArgs, GlobalArgs};

impl GlobalArgs {
    pub(crate) fn overrides(&self) -> anyhow::Result<Overrides> {
        let mut overrides = Overrides {
            isolated: self.isolated,
            offline: self.offline,
            ..Overrides::default()
        };
        for value in &self.config {
            // Editors and hooks pass the flag with no shell to expand it.
            let expanded = shellexpand::full(value);
            let path = PathBuf::from(expanded.as_deref().unwrap_or(value));
            let path = if path.is_file() { path } else { value.into() };
            if !path.is_file() && value.contains('=') {
                overrides.inline.push(value.clone());
            } else if !path.is_file() {
                let cause = expanded
                    .err()
                    .map(|error| format!(": {error}"))
                    .unwrap_or_default();
                bail!("`--config {value}` is neither a file nor a `KEY = VALUE` setting{cause}");
            } else if self.isolated {
                bail!("`--config {value}` names a file, which cannot be used with `--isolated`");
            } else if let Some(first) = overrides.config_file.replace(path) {
                bail!(
                    "`--config` takes one file, but got `{}` and `{value}`",
                    first.display()
                );
            }
        }
        Ok(overrides)
    }
}

impl CheckArgs {
    pub(crate) fn overrides(&self, global: &GlobalArgs) -> anyhow::Result<Overrides> {
        let Self {
            fixing,
            selection,
            discovery,
            analysis,
            output,
            ..
        } = self;
        let rule_search_paths = match &self.stdin_filename {
            _ if global.isolated => Vec::new(),
            Some(path) => vec![path.clone()],
            None => self.paths(),
        };
        Ok(Overrides {
            rule_search_paths,
            select: selection.select.clone(),
            extend_select: selection.extend_select.clone(),
            extend_ignore: selection.extend_ignore.clone(),
            levels: selection.levels.0.clone(),
            fixable: selection.fixable.clone(),
            extend_fixable: selection.extend_fixable.clone(),
            unfixable: selection.unfixable.clone(),
            extend_unfixable: selection.extend_unfixable.clone(),
            per_file_ignores: selection.per_file_ignores.clone(),
            extend_per_file_ignores: selection.extend_per_file_ignores.clone(),
            exclude: discovery.exclude.clone(),
            extend_exclude: discovery.extend_exclude.clone(),
            force_exclude: switch(discovery.force_exclude, discovery.no_force_exclude),
            respect_gitignore: switch(discovery.respect_gitignore, discovery.no_respect_gitignore),
            extension: discovery.extension.clone(),
            line_length: analysis.line_length,
            dummy_variable_rgx: analysis.dummy_variable_rgx.clone(),
            target_version: analysis.target_version,
            preview: switch(analysis.preview, analysis.no_preview),
            python: analysis.python.clone(),
            cache_dir: analysis.cache_dir.clone(),
            baseline: self.accepting.baseline.clone(),
            fix: switch(fixing.fix, fixing.no_fix),
            fix_only: switch(fixing.fix_only, fixing.no_fix_only),
            unsafe_fixes: switch(fixing.unsafe_fixes, fixing.no_unsafe_fixes),
            show_fixes: switch(output.show_fixes, output.no_show_fixes),
            output_format: output.output_format,
            ..global.overrides()?
        })
    }
}

/// Reads the configuration of the working directory, with `overrides` over it.
pub(crate) fn resolver(rules: &Rules, overrides: Overrides) -> anyhow::Result<Resolver> {
    let cwd = working_directory()?;
    Ok(Resolver::new(Arc::clone(rules.catalog()), overrides, &cwd)?)
}

pub(crate) fn working_directory() -> anyhow::Result<PathBuf> {
    env::current_dir().context("cannot read the working directory")
}

/// A flag and its `--no-` form, of which clap leaves the later one set.
fn switch(on: bool, off: bool) -> Option<bool> {
    (on || off).then_some(on)
}
