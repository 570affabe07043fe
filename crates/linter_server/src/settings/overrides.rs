//! Turns the editor's settings into what lies over, or under, the project's config files.
//!
//! Only the configuration knows which selectors, patterns and keys are valid, so each is tried on it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::anyhow;
use linter_config::{Catalog, Overrides, Placement, Resolver};
use linter_source::project::Environment;

use super::{Complaints, Configuration, Preference, Settings, inline};

impl Settings {
    /// The config file that the editor names.
    pub(crate) fn config_file(&self, folder: &Path) -> Option<PathBuf> {
        match &self.configuration {
            Some(Configuration::File(path)) => {
                Some(ruff_linter::fs::normalize_path_to(path, folder))
            }
            _ => None,
        }
    }

    /// `base` with all of these settings that are valid in `folder`.
    pub(crate) fn overrides(
        &self,
        base: &Overrides,
        catalog: &Arc<Catalog>,
        folder: &Path,
        complaints: &mut Complaints,
    ) -> Overrides {
        let mut trial = Trial {
            catalog,
            folder,
            accepted: Overrides {
                placement: match self.preference {
                    Preference::FilesystemFirst => Placement::UnderProject,
                    Preference::EditorFirst | Preference::EditorOnly => Placement::OverProject,
                },
                isolated: base.isolated || self.preference == Preference::EditorOnly,
                line_length: self.line_length,
                preview: self.preview,
                ..base.clone()
            },
        };
        if let Some(python) = &self.interpreter
            && let Err(cause) = trial.adopt(|it| it.interpreter = Some(python.clone()))
        {
            complaints.setting("interpreter", cause);
        }
        if let Some(file) = self.config_file(folder)
            && let Err(cause) = trial.adopt(|it| it.config_file = Some(file))
        {
            complaints.setting("configuration", cause);
        }
        if let Some(Configuration::Inline(table)) = &self.configuration {
            let mut adopt =
                |text| trial.adopt(|it| it.inline = [vec![text], base.inline.clone()].concat());
            inline::adopt(table, &mut adopt, complaints);
        }
        let lists: [(_, _, SetList); 4] = [
            ("exclude", &self.exclude, |it, list| it.exclude = Some(list)),
            ("lint.select", &self.select, |it, list| {
                it.select = Some(list)
            }),
            ("lint.extendSelect", &self.extend_select, |it, list| {
                it.extend_select = list
            }),
            ("lint.ignore", &self.ignore, |it, list| it.ignore = list),
        ];
        for (name, entries, set) in lists {
            if let Some(entries) = entries {
                trial.adopt_list(name, entries, set, complaints);
            }
        }
        trial.accepted
    }
}

/// The configuration blames a flag or `--config` for a fault in overrides, and the user wrote neither.
fn without_origin(message: &str) -> &str {
    let blames_flag = ["the command line: ", "--config"]
        .iter()
        .any(|it| message.starts_with(it));
    let cause = message.split_once("`: ").filter(|_| blames_flag);
    cause.map_or(message, |(_, cause)| cause)
}

type SetList = fn(&mut Overrides, Vec<String>);

struct Trial<'a> {
    catalog: &'a Arc<Catalog>,
    folder: &'a Path,
    accepted: Overrides,
}

impl Trial<'_> {
    /// Keeps `change` if the result is valid. The project's files only supply custom rules.
    fn adopt(&mut self, change: impl FnOnce(&mut Overrides)) -> anyhow::Result<()> {
        let mut changed = self.accepted.clone();
        change(&mut changed);
        let alone = Overrides {
            isolated: true,
            rule_search_paths: Vec::from_iter((!changed.isolated).then(|| self.folder.to_owned())),
            ..changed.clone()
        };
        let settings = Resolver::new(Arc::clone(self.catalog), alone, self.folder)
            .map_err(|it| anyhow!(without_origin(&it.to_string()).to_owned()))?
            .root_settings();
        for python in settings.python.iter().chain(&settings.interpreter) {
            Environment::at(python).map_err(|it| it.context(format!("`{}`", python.display())))?;
        }
        self.accepted = changed;
        Ok(())
    }

    fn adopt_list(
        &mut self,
        name: &str,
        entries: &[String],
        set: SetList,
        complaints: &mut Complaints,
    ) {
        if self.adopt(|it| set(it, entries.to_vec())).is_ok() {
            return;
        }
        let mut valid = Vec::new();
        for entry in entries {
            valid.push(entry.clone());
            if let Err(cause) = self.adopt(|it| set(it, valid.clone())) {
                complaints.entry(name, format_args!("`{entry}`"), cause);
                valid.pop();
            }
        }
    }
}
