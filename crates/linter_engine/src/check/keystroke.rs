//! Spares a keystroke the inference of the functions that it cannot have changed.
//!
//! ty infers all of an edited module anew, but only as far as it is asked. So the rules and the
//! guards skip each piece of code that was clean, and has read nothing that the edit changed.

use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;
use linter_index::syntax::outermost_functions;
use linter_index::{Fingerprint, Read, Reads};
use linter_plugin::{Finding, Rule};
use linter_ruff::guards::Verdict;
use linter_semantic::Module;
use linter_source::File;
use linter_source::source::digest;
use ruff_db::diagnostic::Diagnostic;
use ruff_source_file::LineRanges;
use ruff_text_size::{Ranged, TextRange, TextSize};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// What the last check of a file found, while nothing but its own text has changed.
#[derive(Default)]
pub(crate) struct LastCheck(Mutex<Option<Arc<Functions>>>);

struct Functions {
    fingerprint: Fingerprint,
    /// A hash of the text between them, whose comments may concern all.
    between: u64,
    /// For each piece of work that found nothing: its reads that an edit of this file can bear on.
    clean: FxHashMap<u64, Arc<[Read]>>,
}

impl LastCheck {
    pub(crate) fn is_known(&self) -> bool {
        self.functions().is_some()
    }

    fn functions(&self) -> Option<Arc<Functions>> {
        (self.0.lock().unwrap_or_else(PoisonError::into_inner)).clone()
    }
}

/// One check after an edit.
pub(super) struct Keystroke<'a> {
    owner: &'a LastCheck,
    file: File,
    /// The lines of each outermost function, with their hash.
    spans: Vec<(TextRange, u64)>,
    last: Option<Arc<Functions>>,
    changed: Vec<Read>,
    now: Functions,
    skipped: usize,
}

impl<'a> Keystroke<'a> {
    pub(super) fn begin(owner: &'a LastCheck, module: Module<'_>) -> Self {
        let (file, source, parsed) = (module.file(), module.source(), module.parsed());
        let (mut spans, mut between, mut start) = (Vec::new(), Vec::new(), TextSize::default());
        for function in outermost_functions(parsed.suite()) {
            let lines = TextRange::new(function.start(), source.line_end(function.end()));
            between.extend(source[TextRange::new(start.min(lines.start()), lines.start())].bytes());
            spans.push((lines, digest(source[lines].as_bytes())));
            start = lines.end();
        }
        between.extend(source[start.to_usize()..].bytes());
        let now = Functions {
            fingerprint: module.indexed().fingerprint().clone(),
            between: digest(&between),
            clean: FxHashMap::default(),
        };
        let last = owner.functions().filter(|last| {
            last.between == now.between
                && last.fingerprint.interface == now.fingerprint.interface
                && last.fingerprint.attribute_bodies == now.fingerprint.attribute_bodies
        });
        let changed = (last.as_ref()).map_or_else(Vec::new, |it| {
            it.fingerprint.changes(&now.fingerprint, file)
        });
        Self {
            owner,
            file,
            spans,
            last,
            changed,
            now,
            skipped: 0,
        }
    }

    /// Like [`linter_plugin::check`].
    pub(super) fn run(
        &mut self,
        module: Module<'_>,
        rules: &[&dyn Rule],
        options: &toml::Table,
    ) -> Vec<Finding> {
        let mut outside = 0;
        linter_plugin::check_pieces(module, rules, options, &mut |range, check| {
            let function = self.function_at(range).map(|(function, _)| function);
            outside += usize::from(function.is_none());
            self.unless_clean(function, ("rules", outside), check);
        })
    }

    /// What `judge` says of each of Ruff's `findings`. It gets them function by function.
    pub(super) fn judge(
        &mut self,
        findings: &mut [Diagnostic],
        judge: impl Fn(&mut [Diagnostic]) -> Vec<Option<Verdict>>,
    ) -> Vec<Option<Verdict>> {
        let mut verdicts = vec![None; findings.len()];
        let groups =
            (0..findings.len()).into_group_map_by(|&at| self.function_at(findings[at].range()?));
        for (function, members) in groups {
            let mut group = members.iter().map(|&at| findings[at].clone()).collect_vec();
            let start = function.map_or(TextSize::default(), |(_, start)| start);
            let task = group
                .iter()
                .map(|it| (it.name(), it.range().map(|range| range - start)))
                .collect_vec();
            let mut work = || {
                let mut has_found = false;
                for ((&at, verdict), judged) in members.iter().zip(judge(&mut group)).zip(&group) {
                    has_found |= verdict.is_some() || judged.fix() != findings[at].fix();
                    (findings[at], verdicts[at]) = (judged.clone(), verdict);
                }
                has_found
            };
            match function {
                Some((function, _)) => self.unless_clean(Some(function), task, work),
                None => _ = work(),
            }
        }
        verdicts
    }

    /// The position of the outermost function that holds `range`, and where it starts.
    fn function_at(&self, range: TextRange) -> Option<(usize, TextSize)> {
        let index = self
            .spans
            .partition_point(|(lines, _)| lines.end() < range.end());
        let (lines, _) = self.spans.get(index)?;
        lines
            .contains_range(range)
            .then_some((index, lines.start()))
    }

    /// Does `work` on a function or on code between them, which tells whether it found anything,
    /// unless that is known to find nothing. `task` tells it from other work there.
    fn unless_clean(
        &mut self,
        function: Option<usize>,
        task: impl Hash,
        work: impl FnOnce() -> bool,
    ) {
        let key = FxBuildHasher.hash_one((function.map(|at| (at, self.spans[at].1)), task));
        let known = (self.last.as_ref()).and_then(|last| last.clean.get(&key).cloned());
        // Work on a function reads its own file's text only for the comments there.
        let is_changed = |read: &Read| match *read == Read::Text(self.file) {
            true => function.is_none(),
            false => self.changed.contains(read),
        };
        let known = known.filter(|reads| !reads.iter().any(is_changed));
        self.skipped += usize::from(known.is_some() && function.is_some());
        let reads = known.or_else(|| {
            let (has_found, reads) = Reads::of(work);
            let is_own = |read: &Read| read.file().is_none_or(|file| file == self.file);
            (!has_found).then(|| reads.to_set().into_iter().filter(is_own).collect())
        });
        self.now.clean.extend(reads.map(|reads| (key, reads)));
    }

    pub(super) fn end(self) {
        log::debug!("Checks of {} functions were skipped", self.skipped);
        let mut slot = (self.owner.0.lock()).unwrap_or_else(PoisonError::into_inner);
        *slot = Some(Arc::new(self.now));
    }
}
