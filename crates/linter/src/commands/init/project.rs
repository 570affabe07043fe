//! The project that `linter init` sets up, and the writing of its config.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};
use linter_config::{Draft, Overrides, Resolver, Settings};
use linter_engine::{Rules, write_file};
use similar::{ChangeTag, TextDiff};

use crate::args::{self, GlobalArgs, InitArgs};
use crate::{interrupts, streams, text};

/// What marks the top of a project that has no config yet.
const MARKERS: [&str; 4] = ["pyproject.toml", "setup.py", "setup.cfg", ".git"];

pub(super) struct Project<'a> {
    rules: &'a Rules,
    overrides: Overrides,
    /// The folder of the config that governs the working directory, or where one is to go.
    pub(super) root: PathBuf,
    /// As they were at the start.
    pub(super) settings: Arc<Settings>,
    pub(super) is_changed: bool,
    /// The repository of the working directory, if `root` is above it.
    outgrown_repository: Option<PathBuf>,
}

impl<'a> Project<'a> {
    pub(super) fn find(
        args: &InitArgs,
        global: &GlobalArgs,
        rules: &'a Rules,
    ) -> anyhow::Result<Self> {
        let overrides = Overrides {
            python: args.python.clone(),
            ..global.overrides()?
        };
        ensure!(
            !overrides.isolated && overrides.config_file.is_none() && overrides.inline.is_empty(),
            "`init` edits the project's own config, so it takes neither `--config` nor `--isolated`"
        );
        let settings = args::resolver(rules, overrides.clone())?.root_settings();
        let cwd = args::working_directory()?;
        let root = if settings.has_project_config {
            settings.root.clone()
        } else {
            top_of_project(&cwd).to_owned()
        };
        let mut below_root = cwd.ancestors().take_while(|folder| *folder != root);
        let repository = below_root.find(|folder| folder.join(".git").exists());
        Ok(Self {
            rules,
            overrides,
            outgrown_repository: repository.map(Path::to_owned),
            root,
            settings,
            is_changed: false,
        })
    }

    /// The configuration as it will be once `draft` is saved.
    pub(super) fn resolver_with(&self, draft: &Draft) -> anyhow::Result<Resolver> {
        let overrides = Overrides {
            draft: draft.is_changed().then(|| draft.clone()),
            ..self.overrides.clone()
        };
        args::resolver(self.rules, overrides)
    }

    /// Fails if `draft` would change a config that other repositories may share.
    pub(super) fn ensure_own(&self, draft: &Draft) -> anyhow::Result<()> {
        match &self.outgrown_repository {
            Some(repository) if draft.is_changed() => anyhow::bail!(
                "the config of the repository `{}` is outside it, in `{}`. Run `linter init` in that \
                 folder to change it",
                repository.display(),
                self.root.display()
            ),
            _ => Ok(()),
        }
    }

    /// Writes `draft`, and shows the lines that it adds.
    pub(super) fn save(&mut self, draft: &Draft) -> anyhow::Result<()> {
        self.ensure_own(draft)?;
        let (path, original) = (text::path(&draft.path), draft.original.as_deref());
        let lines = added_lines(draft);
        interrupts::deferred(|_| write_file(&draft.path, original, &draft.bytes)).with_context(
            || format!("cannot write these lines to `{path}`:\n\n{lines}\n\nCause"),
        )?;
        self.is_changed = true;
        let verb = original.map_or("Created", |_| "Added to");
        Ok(say(format!("{verb} `{path}`:\n\n{lines}\n"))?)
    }
}

/// A line on standard output, unless the run is to be quiet.
pub(super) fn say(line: impl Display) -> io::Result<()> {
    let mut out = streams::stdout();
    if log::log_enabled!(log::Level::Warn) {
        writeln!(out, "{line}")?;
    }
    out.flush()
}

/// A repository in the home folder is one of dotfiles, and no project.
fn top_of_project(cwd: &Path) -> &Path {
    let home = std::env::home_dir();
    let mut folders = (cwd.ancestors()).take_while(|folder| Some(*folder) != home.as_deref());
    let top = folders.find(|folder| MARKERS.iter().any(|name| folder.join(name).exists()));
    top.unwrap_or(cwd)
}

fn added_lines(draft: &Draft) -> String {
    let texts = draft.texts();
    let [before, after] = texts.each_ref().map(|it| Vec::from_iter(it.lines()));
    let diff = TextDiff::from_slices(&before, &after);
    let lines = diff
        .iter_all_changes()
        .filter(|change| change.tag() == ChangeTag::Insert && !change.value().is_empty())
        .map(|change| format!("    {}", text::line(change.value().trim())));
    Vec::from_iter(lines).join("\n")
}
