//! `--watch`: one session, told of each change on disk.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use crossterm::cursor::MoveTo;
use crossterm::terminal::{Clear, ClearType};
use linter_config::CONFIG_NAMES;
use linter_engine::{Rules, is_setup_file};
use notify::event::{CreateKind, ModifyKind, RemoveKind};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use ruff_linter::logging::LogLevel;

use super::steps::{check_and_fix, printer};
use crate::args::GlobalArgs;
use crate::exit::Exit;
use crate::job::Job;
use crate::streams;

/// Editors and git make several changes at once.
const QUIET: Duration = Duration::from_millis(50);
const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// Runs until it is interrupted.
pub(super) fn run<'a>(
    mut job: Job<'a>,
    global: &GlobalArgs,
    rules: &'a Arc<Rules>,
) -> anyhow::Result<Exit> {
    let mut changes = Changes::new()?;
    announce(global, "Starting linter in watch mode...")?;
    job.discover()?;
    if job.exit() > Exit::Clean && job.targets().is_empty() {
        return Ok(job.exit());
    }
    changes.follow(&job)?;
    pass(&mut job, global)?;

    let mut must_reopen = false;
    loop {
        let changed = changes.next()?;
        must_reopen |= changed.iter().any(|path| changes.is_config(path));
        announce(global, "File change detected...")?;
        let mut again = || {
            if must_reopen {
                job = Job::open(job.args, global, rules)?;
                must_reopen = false;
            } else {
                job.waiting_since = Instant::now();
                job.session.refresh(&changed);
                job.session.refresh_libraries();
            }
            job.discover()?;
            changes.follow(&job)?;
            pass(&mut job, global)
        };
        // A config that is half written is no reason to stop.
        if let Err(error) = again() {
            log::error!("{error:#}");
        }
    }
}

fn pass(job: &mut Job<'_>, global: &GlobalArgs) -> anyhow::Result<()> {
    let files = check_and_fix(job)?;
    let outcome = job.conclude(files)?;
    let mut out = streams::stdout();
    printer(job, global).print(&outcome, &mut out)?;
    if global.log_level() >= LogLevel::Default {
        writeln!(out, "\nWatching for file changes.")?;
    }
    Ok(out.flush()?)
}

fn announce(global: &GlobalArgs, message: &str) -> io::Result<()> {
    // Unlike one run, a watch has nothing left to finish once its reader is gone.
    let mut out = io::stdout();
    if out.is_terminal() {
        crossterm::queue!(
            out,
            Clear(ClearType::All),
            Clear(ClearType::Purge),
            MoveTo(0, 0)
        )?;
    }
    if global.log_level() >= LogLevel::Default {
        writeln!(out, "{message}\n")?;
    }
    out.flush()
}

/// The changes on disk that can alter a job's findings.
struct Changes {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    /// Watched with all that is in them.
    trees: BTreeSet<PathBuf>,
    configs: BTreeSet<PathBuf>,
    /// The checked files, whatever their extension, and the baselines.
    inputs: BTreeSet<PathBuf>,
}

impl Changes {
    fn new() -> anyhow::Result<Self> {
        let (sender, events) = mpsc::channel();
        Ok(Self {
            watcher: notify::recommended_watcher(sender).context("cannot watch files")?,
            events,
            trees: BTreeSet::new(),
            configs: BTreeSet::new(),
            inputs: BTreeSet::new(),
        })
    }

    /// Watches whole projects, since a file's findings depend on files that are not checked.
    fn follow(&mut self, job: &Job<'_>) -> anyhow::Result<()> {
        let folders = job.roots.iter().filter_map(|it| {
            if it.is_dir() {
                Some(&**it)
            } else {
                it.parent()
            }
        });
        self.configs = job.resolver.config_files().into_iter().collect();
        let projects = job.targets().iter().map(|it| &*it.settings.root);
        for tree in folders.chain(projects).collect::<BTreeSet<_>>() {
            if !self.covers(tree) && self.watch(tree, RecursiveMode::Recursive) {
                self.trees.insert(tree.to_owned());
            }
        }
        let baselines = job
            .accepted
            .baselines
            .paths()
            .map(Path::to_owned)
            .collect::<Vec<_>>();
        // Their folders, since an editor saves by putting another file in the place of the old.
        for folder in self
            .configs
            .clone()
            .iter()
            .chain(&baselines)
            .filter_map(|it| it.parent())
        {
            if !self.covers(folder) {
                self.watch(folder, RecursiveMode::NonRecursive);
            }
        }
        ensure!(!self.trees.is_empty(), "none of the folders can be watched");
        self.inputs = job
            .targets()
            .iter()
            .map(|it| it.path.clone())
            .chain(baselines)
            .collect();
        Ok(())
    }

    fn watch(&mut self, folder: &Path, mode: RecursiveMode) -> bool {
        let result = self.watcher.watch(folder, mode);
        result
            .inspect_err(|error| log::warn!("cannot watch `{}`: {error}", folder.display()))
            .is_ok()
    }

    fn covers(&self, path: &Path) -> bool {
        self.trees.iter().any(|tree| path.starts_with(tree))
    }

    /// Waits for a change, and for those that come with it.
    fn next(&self) -> anyhow::Result<Vec<PathBuf>> {
        let mut changed = BTreeSet::new();
        while changed.is_empty() {
            changed.extend(self.paths(self.events.recv()?));
        }
        let start = Instant::now();
        while start.elapsed() < LONGEST_WAIT
            && let Ok(event) = self.events.recv_timeout(QUIET)
        {
            changed.extend(self.paths(event));
        }
        Ok(changed.into_iter().collect())
    }

    fn paths(&self, event: notify::Result<Event>) -> Vec<PathBuf> {
        let Some(Event {
            kind, mut paths, ..
        }) = event.ok().filter(|it| !it.need_rescan())
        else {
            // Events were lost, so anything may have changed.
            return self.trees.iter().chain(&self.configs).cloned().collect();
        };
        let may_be_folder = matches!(
            kind,
            EventKind::Create(CreateKind::Folder | CreateKind::Any)
                | EventKind::Remove(RemoveKind::Folder | RemoveKind::Any)
                | EventKind::Modify(ModifyKind::Name(_))
        );
        paths.retain(|path| {
            let is_source = path.extension().is_some_and(|it| {
                ["py", "pyi", "pyw", "ipynb", "pth"]
                    .iter()
                    .any(|known| it == *known)
            });
            let matters = is_source || self.inputs.contains(path) || self.is_config(path);
            !kind.is_access() && (matters || (may_be_folder && self.is_source_folder(path)))
        });
        paths
    }

    fn is_config(&self, path: &Path) -> bool {
        let is_named = is_setup_file(path) || CONFIG_NAMES.iter().any(|name| path.ends_with(name));
        self.configs.contains(path) || (is_named && !self.is_tool_data(path))
    }

    /// A folder that moves reports no change for the files in it.
    fn is_source_folder(&self, path: &Path) -> bool {
        let held_inputs = self
            .inputs
            .range(path.to_owned()..)
            .next()
            .is_some_and(|it| it.starts_with(path));
        held_inputs || (path.is_dir() && !self.is_tool_data(path))
    }

    /// Whether it lies in a folder that git, Python or a cache writes to.
    fn is_tool_data(&self, path: &Path) -> bool {
        let inside = self
            .trees
            .iter()
            .find_map(|tree| path.strip_prefix(tree).ok());
        inside.into_iter().flatten().any(|name| {
            name == ".git" || name == "__pycache__" || name.as_encoded_bytes().ends_with(b"_cache")
        })
    }
}
