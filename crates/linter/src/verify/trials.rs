//! Runs the command on trees with some of the fixes, and notices when it contradicts itself.
//!
//! Between two runs the files are as they were at the start, so there a kill leaves nothing behind.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, bail};
use linter_engine::{Journal, Patch};
use rustc_hash::FxHashMap;

use super::bytecode::Stamps;
use super::command::{self, Failure};
use crate::{interrupts, streams, text};

/// A run fails once it has taken this many times as long as the first, and [`SLACK`] more.
const SLOWDOWN: u32 = 5;
/// A short run can take several times as long on a busy machine.
const SLACK: Duration = Duration::from_secs(10);

/// Whether the fixes stay on disk after a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    IfPassing,
    Never,
}

pub(super) struct Trials<'a> {
    command: &'a str,
    root: PathBuf,
    limit: Option<Duration>,
    /// By the digest of the patch. `None` is a pass.
    results: FxHashMap<u128, Option<Failure>>,
    /// The digest of each run's patch.
    runs: Vec<u128>,
    stamps: Stamps,
}

impl<'a> Trials<'a> {
    /// Makes the run before any fix, which has to pass.
    pub(super) fn start(command: &'a str, root: PathBuf) -> anyhow::Result<Self> {
        let mut trials = Self {
            command,
            root,
            limit: None,
            results: FxHashMap::default(),
            runs: Vec::new(),
            stamps: Stamps::default(),
        };
        let started = Instant::now();
        if let Some(failure) = trials.run(&Patch::default(), "no fixes", Keep::Never)? {
            bail!(
                "nothing is changed, as the command fails before any fix: {}",
                failure.describe(command)
            );
        }
        trials.limit = Some(started.elapsed() * SLOWDOWN + SLACK);
        Ok(trials)
    }

    /// How the command fails with `patch`, if it does. No tree is tried twice for this.
    pub(super) fn result(&mut self, patch: &Patch, label: &str) -> anyhow::Result<Option<Failure>> {
        match self.results.get(&patch.digest()) {
            Some(known) => Ok(known.clone()),
            None => self.run(patch, label, Keep::Never),
        }
    }

    /// Like [`result`](Self::result), but only the latest run counts as a pass. One that follows the
    /// failures shows that the command has not just stopped working.
    pub(super) fn last_word(
        &mut self,
        patch: &Patch,
        label: &str,
        keep: Keep,
    ) -> anyhow::Result<Option<Failure>> {
        let digest = patch.digest();
        match self.results.get(&digest) {
            Some(known) if known.is_some() || self.runs.last() == Some(&digest) => {
                Ok(known.clone())
            }
            _ => self.run(patch, label, keep),
        }
    }

    /// Makes sure of a failure with `patch`, by two runs in a row.
    pub(super) fn confirm(&mut self, patch: &Patch, label: &str) -> anyhow::Result<()> {
        while !self.runs.ends_with(&[patch.digest(); 2]) {
            self.run(patch, label, Keep::Never)?;
        }
        Ok(())
    }

    fn run(&mut self, patch: &Patch, label: &str, keep: Keep) -> anyhow::Result<Option<Failure>> {
        let digest = patch.digest();
        let earlier = self.results.get(&digest).cloned();
        let again = if earlier.is_some() { ", again" } else { "" };
        self.runs.push(digest);
        let number = self.runs.len();
        streams::remark(format_args!("Verifying, run {number}: {label}{again}"));
        let started = Instant::now();
        let result = interrupts::deferred(|is_stopped| {
            let result = self.run_on_disk(patch, keep, is_stopped);
            if is_stopped() {
                match &result {
                    Ok(_) => streams::tell("Interrupted. No unverified fix is left in place."),
                    Err(error) => log::error!("{error:#}"),
                }
            }
            result
        })?;
        let word = if result.is_some() { "failed" } else { "passed" };
        let seconds = started.elapsed().as_secs_f64();
        streams::remark(format_args!("  {word} in {seconds:.1} s"));
        if let Some((Some(failure), None) | (None, Some(failure))) =
            earlier.as_ref().map(|earlier| (earlier, &result))
        {
            bail!(
                "nothing is changed, as the command is flaky: it both passed and failed on the same \
                 code, with {label}. When it fails, {}",
                failure.describe(self.command)
            );
        }
        self.results.insert(digest, result.clone());
        Ok(result)
    }

    fn run_on_disk(
        &mut self,
        patch: &Patch,
        keep: Keep,
        is_stopped: &dyn Fn() -> bool,
    ) -> anyhow::Result<Option<Failure>> {
        let mut journal = Journal::open(&self.root)?;
        self.stamps.note(patch);
        let result = journal.apply(patch).and_then(|()| {
            self.stamps.make_new(patch);
            command::run(self.command, self.limit, is_stopped)
                .with_context(|| format!("cannot run `{}`", self.command))
        });
        // A command may exit with 0 because it was interrupted.
        if keep == Keep::IfPassing && matches!(result, Ok(None)) && !is_stopped() {
            journal.keep();
            return result;
        }
        let problems = journal.revert();
        self.stamps.make_new(patch);
        if problems.is_empty() {
            return result;
        }
        for problem in &problems {
            let path = problem.path.as_deref().map(text::path).unwrap_or_default();
            log::error!("{path}: {}", problem.message);
        }
        bail!(
            "`--verify` stopped, as {} could not be put back",
            text::counted(problems.len(), "file")
        )
    }
}
