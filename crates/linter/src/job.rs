//! The files of one run, with the engine's session and the baselines that go with them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use linter_config::{LevelSetting, Overrides, Resolver, RuleId, Settings, Target};
use linter_engine::{
    Change, Coverage, FileReport, Finding, FixRequest, Options, Problem, Report, Rules, Session,
    Severity,
};
use ruff_diagnostics::Applicability;
use ruff_linter::fs::normalize_path;
use ruff_linter::registry::Rule;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::accepted::Accepted;
use crate::args::{CheckArgs, GlobalArgs};
use crate::exit::Exit;
use crate::output::Outcome;
use crate::progress::with_progress;
use crate::since::MergeBase;
use crate::{interrupts, text};

type FixFilter = dyn Fn(&Finding) -> bool + Sync;

pub(crate) struct Job<'a> {
    pub(crate) args: &'a CheckArgs,
    pub(crate) rules: &'a Arc<Rules>,
    pub(crate) resolver: Arc<Resolver>,
    /// Those that decide for the whole run, such as whether to fix and how to print.
    pub(crate) settings: Arc<Settings>,
    pub(crate) session: Session,
    targets: Vec<Target>,
    /// The files and folders that were asked for.
    pub(crate) roots: Vec<PathBuf>,
    pub(crate) accepted: Accepted,
    /// Files that are checked, but that no fix may edit.
    pub(crate) unfixable: FxHashSet<PathBuf>,
    /// If set, no other fixes are made than those that it accepts.
    pub(crate) allowed: Option<Box<FixFilter>>,
    /// When the user last saw or did something.
    pub(crate) waiting_since: Instant,
    /// Whether flags keep rules from running that the project's own settings may run.
    narrowed: bool,
    /// A file is checked many times in some runs, and each problem is told once.
    problems: Vec<Problem>,
}

impl<'a> Job<'a> {
    /// Reads the configuration. The job has no files yet.
    pub(crate) fn open(
        args: &'a CheckArgs,
        global: &GlobalArgs,
        rules: &'a Arc<Rules>,
    ) -> anyhow::Result<Self> {
        let waiting_since = Instant::now();
        let overrides = args.overrides(global)?;
        let narrowed = args.analysis.no_types || may_turn_rules_off(&overrides);
        let resolver = Arc::new(crate::args::resolver(rules, overrides)?);
        let settings = match &args.stdin_filename {
            Some(path) => resolver.target(path)?.settings,
            None => resolver.root_settings(),
        };
        Ok(Self {
            args,
            settings,
            waiting_since,
            narrowed,
            rules,
            session: Session::new(Arc::clone(rules), Arc::clone(&resolver), options(args)),
            resolver,
            targets: Vec::new(),
            roots: Vec::new(),
            accepted: Accepted::default(),
            unfixable: FxHashSet::default(),
            allowed: None,
            problems: Vec::new(),
        })
    }

    /// Finds the files that the arguments name, as they are now.
    pub(crate) fn discover(&mut self) -> anyhow::Result<()> {
        let paths = self.args.paths();
        self.roots = paths.iter().map(normalize_path).collect();
        self.problems.clear();
        let discovery = self.resolver.discover(&paths)?;
        for (path, message) in discovery.problems {
            let was_named = self.roots.contains(&path);
            let severity = if was_named {
                Severity::Error
            } else {
                Severity::Warning
            };
            self.note([Problem {
                path: Some(path),
                message,
                severity,
            }]);
        }
        if discovery.files.is_empty() && self.problems.is_empty() {
            log::warn!("No Python files found under the given path(s)");
        }
        self.set_targets(match self.args.shard {
            Some(shard) => shard.take(discovery.files),
            None => discovery.files,
        })
    }

    pub(crate) fn targets(&self) -> &[Target] {
        &self.targets
    }

    pub(crate) fn set_targets(&mut self, targets: Vec<Target>) -> anyhow::Result<()> {
        log::debug!("{} to check", text::counted(targets.len(), "file"));
        self.accepted = Accepted::load(&self.args.accepting, &targets)?;
        self.targets = targets;
        Ok(())
    }

    /// The outermost of the folders that were asked for, or that hold such a file.
    pub(crate) fn outermost_folder(&self) -> &Path {
        let folders = self.roots.iter();
        let folders = folders.filter_map(|root| root.ancestors().find(|it| it.is_dir()));
        let outermost = folders.min_by_key(|folder| folder.components().count());
        outermost.unwrap_or(Path::new("."))
    }

    /// From now on, leaves out the findings that the merge base with `reference` had.
    pub(crate) fn accept_findings_before(&mut self, reference: &str) -> anyhow::Result<()> {
        let past = MergeBase::with(reference, self.outermost_folder())?.past(&self.targets)?;
        // A session of its own, so that the job's first check still comes from the cache.
        let options = Options {
            incremental: false,
            ..options(self.args)
        };
        let session = Session::new(Arc::clone(self.rules), Arc::clone(&self.resolver), options);
        let (earlier, problems) = with_progress(self.waiting_since, |progress| {
            session.earlier_findings(&self.targets, &past, progress)
        })?;
        // The job's own check tells of the rest.
        self.note(
            problems
                .into_iter()
                .filter(|it| it.severity == Severity::Crash),
        );
        self.accepted.add_earlier(earlier);
        Ok(())
    }

    pub(crate) fn applicability(&self) -> Applicability {
        self.settings.ruff.unsafe_fixes.required_applicability()
    }

    /// Checks the files whose paths `wanted` accepts. The baseline hides nothing yet.
    pub(crate) fn check(&mut self, wanted: impl Fn(&Path) -> bool) -> anyhow::Result<Report> {
        let targets = self.some_targets(wanted);
        let report = with_progress(self.waiting_since, |progress| {
            self.session.check(&targets, progress)
        })?;
        Ok(self.without_problems(report))
    }

    /// Like [`check`](Self::check), after fixing in memory what `filter` accepts.
    ///
    /// The accepted findings stay as they are.
    pub(crate) fn fix(
        &mut self,
        wanted: impl Fn(&Path) -> bool,
        filter: impl Fn(&Finding) -> bool + Sync,
    ) -> anyhow::Result<Report> {
        let targets = self.some_targets(wanted);
        let (accepted, accepting) = (&self.accepted, &self.args.accepting);
        let (unfixable, allowed) = (&self.unfixable, &self.allowed);
        let request = FixRequest {
            applicability: self.applicability(),
            filter: &|finding| {
                filter(finding)
                    && allowed.as_ref().is_none_or(|allows| allows(finding))
                    && !edits_any(finding, unfixable)
                    && !accepted.spares(accepting, finding)
            },
        };
        let report = with_progress(self.waiting_since, |progress| {
            self.session.fix(&targets, &request, progress)
        })?;
        Ok(self.without_problems(report))
    }

    /// The recheck judges a fix only when it is made, so this makes them all in memory, and then tries
    /// one by one those of the rules that lost a fix in a file.
    pub(crate) fn add_recheck_verdicts(&mut self, files: &mut [FileReport]) -> anyhow::Result<()> {
        let applicability = self.applicability();
        let request = FixRequest {
            applicability,
            filter: &every,
        };
        let trial = with_progress(self.waiting_since, |progress| {
            self.session.fix(&self.targets, &request, progress)
        })?;
        self.revert(&trial.changes);
        let left = trial.files.iter().flat_map(|file| &file.findings);
        let suspects: FxHashSet<_> = left
            .filter(|it| it.withheld().is_some())
            .map(|it| (&it.path, it.rule))
            .collect();
        for finding in files.iter_mut().flat_map(|file| &mut file.findings) {
            if finding.diagnostic.has_applicable_fix(applicability)
                && suspects.contains(&(&finding.path, finding.rule))
                && let Err(verdict) = self.session.try_fix(finding)?
            {
                finding.overrule(verdict);
            }
        }
        Ok(())
    }

    /// Puts the session's text back to what it was before `changes`.
    pub(crate) fn revert(&mut self, changes: &[Change]) {
        self.session.accept(&undoing(changes));
    }

    /// Returns the files that could not be written.
    pub(crate) fn write(&mut self, changes: &[Change]) -> FxHashSet<PathBuf> {
        let problems = interrupts::deferred(|is_stopped| self.session.write(changes, is_stopped));
        self.note_unwritten(problems)
    }

    /// Like [`write`](Self::write), for a caller that defers interrupts itself.
    pub(crate) fn write_regardless(&mut self, changes: &[Change]) -> FxHashSet<PathBuf> {
        let problems = self.session.write(changes, &|| false);
        self.note_unwritten(problems)
    }

    fn note_unwritten(&mut self, problems: Vec<Problem>) -> FxHashSet<PathBuf> {
        let unwritten = problems.iter().filter_map(|it| it.path.clone()).collect();
        self.note(problems);
        unwritten
    }

    /// Warns of missing types, stores verdicts, sorts the files, updates the baselines if that was
    /// asked for, and hides the accepted findings.
    pub(crate) fn conclude(&mut self, mut files: Vec<FileReport>) -> anyhow::Result<Outcome> {
        for advice in self.session.advice(&self.targets, &files) {
            log::warn!("{}", text::line(&advice.message));
        }
        self.session
            .remember(files.iter().flat_map(|file| &file.findings));
        // As Ruff orders them: `a.py` before `a/b.py`.
        files.sort_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        let troubled: FxHashSet<_> = self
            .problems
            .iter()
            .filter_map(|it| it.path.as_deref())
            .collect();
        let targets: FxHashMap<_, _> = self
            .targets
            .iter()
            .map(|it| (it.path.as_path(), it))
            .collect();
        let ran = |path: &Path, code: &str| {
            let target = targets.get(path).filter(|_| !troubled.contains(path));
            // A rule that the settings themselves have turned off has no findings any more.
            target.is_some_and(|it| !self.narrowed || runs(self.args, it, code))
        };
        let coverage = Coverage {
            roots: &self.roots,
            ran: &ran,
            session: &self.session,
        };
        self.accepted
            .conclude(&self.args.accepting, files, &coverage)
    }

    /// The exit code that the problems so far call for.
    pub(crate) fn exit(&self) -> Exit {
        match self.problems.iter().map(|problem| problem.severity).max() {
            None | Some(Severity::Warning) => Exit::Clean,
            Some(Severity::Error) => Exit::Error,
            Some(Severity::Crash) => Exit::Crash,
        }
    }

    fn some_targets(&self, wanted: impl Fn(&Path) -> bool) -> Vec<Target> {
        self.targets
            .iter()
            .filter(|target| wanted(&target.path))
            .cloned()
            .collect()
    }

    fn without_problems(&mut self, mut report: Report) -> Report {
        self.note(std::mem::take(&mut report.problems));
        report
    }

    fn note(&mut self, problems: impl IntoIterator<Item = Problem>) {
        for problem in problems {
            if self.problems.contains(&problem) {
                continue;
            }
            let level = match problem.severity {
                Severity::Warning => log::Level::Warn,
                Severity::Error | Severity::Crash => log::Level::Error,
            };
            match &problem.path {
                Some(path) => log::log!(level, "{}: {}", text::path(path), problem.message),
                None => log::log!(level, "{}", problem.message),
            }
            self.problems.push(problem);
        }
    }
}

/// For [`Job::check`] and [`Job::fix`].
pub(crate) fn every<T: ?Sized>(_: &T) -> bool {
    true
}

/// Whether the fix of `finding` would edit any of `paths`.
pub(crate) fn edits_any(finding: &Finding, paths: &FxHashSet<PathBuf>) -> bool {
    let others = finding.other_edits.iter().map(|(path, _)| path);
    others
        .chain([&finding.path])
        .any(|path| paths.contains(path))
}

pub(crate) fn undoing(changes: &[Change]) -> Vec<Change> {
    changes.iter().rev().map(Change::reversed).collect()
}

fn options(args: &CheckArgs) -> Options {
    let (analysis, fixing) = (&args.analysis, &args.fixing);
    Options {
        types: !analysis.no_types,
        respect_noqa: !analysis.ignore_noqa,
        // Watching keeps the analysis in memory, which results from the cache would leave empty.
        cache: !analysis.no_cache && !args.watch,
        recalls: !analysis.no_cache && !analysis.no_types,
        remembers: !analysis.no_cache && !analysis.no_types,
        incremental: args.watch || fixing.verify.is_some() || fixing.interactive || fixing.commit,
        ..Options::default()
    }
}

fn may_turn_rules_off(overrides: &Overrides) -> bool {
    overrides.select.is_some()
        || overrides
            .levels
            .iter()
            .any(|(level, _)| *level == LevelSetting::Ignore)
        || !overrides.extend_ignore.is_empty()
        || overrides.per_file_ignores.is_some()
        || !overrides.extend_per_file_ignores.is_empty()
        || overrides.preview == Some(false)
        || overrides.isolated
        || overrides.config_file.is_some()
        || !overrides.inline.is_empty()
}

fn runs(args: &CheckArgs, target: &Target, code: &str) -> bool {
    // Whether a comment with one of our codes is unused depends on types.
    let is_untyped = |rule| matches!(rule, RuleId::Ruff(rule) if rule != Rule::UnusedNOQA);
    target.settings.catalog().find(code).is_some_and(|rule| {
        target.rules().is_enabled(rule) && (!args.analysis.no_types || is_untyped(rule))
    })
}
