//! One finding, from any source.

use std::path::PathBuf;

use linter_config::RuleId;
pub use linter_ruff::guards::Action;
use linter_semantic::Module;
use linter_source::source::digest;
use ruff_db::diagnostic::Diagnostic;
use ruff_diagnostics::{Applicability, Edit};
use ruff_source_file::LineIndex;
use ruff_text_size::TextSize;

#[derive(Debug, Clone)]
pub struct Finding {
    pub path: PathBuf,
    /// `None` for a syntax error, and for a file that cannot be read.
    pub rule: Option<RuleId>,
    /// Its spans hold their own source text, and its severity is the rule's level.
    ///
    /// Its fix has the edits in this file: one empty edit if all of them lie elsewhere.
    pub diagnostic: Diagnostic,
    /// The fix's edits in other files.
    pub other_edits: Vec<(PathBuf, Edit)>,
    /// Why it has no fix or an unsafe one, or why it was dropped.
    pub verdict: Option<Verdict>,
    /// What its fix was tried with in this run, and failed.
    pub(crate) failed: Option<Trial>,
    /// A copy of the diagnostic's own, which has no getter.
    pub(crate) noqa_offset: Option<TextSize>,
}

impl Finding {
    pub(crate) fn new(
        path: impl Into<PathBuf>,
        rule: Option<RuleId>,
        diagnostic: Diagnostic,
    ) -> Self {
        Self {
            path: path.into(),
            rule,
            diagnostic,
            other_edits: Vec::new(),
            verdict: None,
            failed: None,
            noqa_offset: None,
        }
    }

    pub(crate) fn start(&self) -> TextSize {
        self.diagnostic.range().unwrap_or_default().start()
    }

    pub(crate) fn set_noqa_offset(&mut self, offset: TextSize) {
        self.diagnostic.set_noqa_offset(offset);
        self.noqa_offset = Some(offset);
    }

    /// Takes the fix away, or makes it unsafe, and records why.
    pub fn overrule(&mut self, verdict: Verdict) {
        if verdict.action == Action::MakeUnsafe {
            let fix = self.diagnostic.fix().cloned();
            (self.diagnostic)
                .set_optional_fix(fix.map(|it| it.with_applicability(Applicability::Unsafe)));
        } else {
            self.diagnostic.remove_fix();
            self.other_edits.clear();
        }
        self.verdict = Some(verdict);
    }

    /// The verdict, if it took the fix away.
    pub fn withheld(&self) -> Option<&Verdict> {
        (self.verdict.as_ref()).filter(|it| it.action != Action::MakeUnsafe)
    }

    /// Like [`overrule`](Self::overrule), with a verdict that is worth
    /// [remembering](crate::Session::remember).
    pub fn fail(&mut self, trial: Trial, verdict: Verdict) {
        self.overrule(verdict);
        self.failed = Some(trial);
    }

    /// Its message without numbers, as those of lines change with other fixes.
    pub(crate) fn subject(&self) -> String {
        let words = self.diagnostic.headline_message().split(' ');
        words.filter(|word| word.parse::<u32>().is_err()).collect()
    }

    /// Of the text that it was found in.
    pub(crate) fn text_digest(&self) -> Option<u64> {
        let file = self.diagnostic.ruff_source_file()?;
        Some(digest(file.source_text().as_bytes()))
    }
}

/// A test of a fix that a plain check does not make.
#[derive(Debug, Clone)]
pub enum Trial {
    Recheck,
    /// The user's command, with the files that its output names.
    Command(Vec<PathBuf>),
}

/// What a guard or the recheck decided, with its evidence.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Verdict {
    pub action: Action,
    pub reason: String,
    pub place: Option<Place>,
}

impl Verdict {
    pub fn withhold(reason: impl Into<String>, place: Option<Place>) -> Self {
        Self {
            action: Action::Withhold,
            reason: reason.into(),
            place,
        }
    }
}

/// A position in a file. Lines and columns count from 1, and columns count characters.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Place {
    pub path: PathBuf,
    pub line: usize,
    pub column: usize,
}

impl Place {
    pub(crate) fn new(
        path: impl Into<PathBuf>,
        text: &str,
        lines: &LineIndex,
        offset: TextSize,
    ) -> Self {
        let position = lines.line_column(offset, text);
        Self {
            path: path.into(),
            line: position.line.get(),
            column: position.column.get(),
        }
    }

    pub(crate) fn in_module(module: Module<'_>, offset: TextSize) -> Self {
        Self::new(
            module.path().as_str(),
            &module.source(),
            &module.line_index(),
            offset,
        )
    }
}
