//! Runs one of Ruff's rules and its guards over the first file of a project in memory.

use std::path::Path;

use linter_ruff::guards::{Action, Verdict, judge};
use linter_ruff::{Input, Run};
use linter_semantic::Module;
use linter_source::project::Project as Settings;
use linter_source::{Database, edits};
use ruff_db::diagnostic::Diagnostic;
use ruff_linter::package::PackageRoot;
use ruff_linter::registry::Rule;
use ruff_linter::settings::{LinterSettings, flags::Noqa};
use ruff_linter::source_kind::SourceKind;
use ruff_python_ast::PythonVersion;

/// Files under `site-packages/` are installed packages. The target is Python 3.12.
pub(crate) struct Project<'a> {
    files: Vec<(&'a str, &'a str)>,
    version: PythonVersion,
    preview: bool,
    configure: fn(&mut Settings),
}

impl<'a> Project<'a> {
    pub(crate) fn new(files: &[(&'a str, &'a str)]) -> Self {
        Self {
            files: files.to_vec(),
            version: PythonVersion::PY312,
            preview: false,
            configure: |_| {},
        }
    }

    /// A project of one file.
    pub(crate) fn of(text: &'a str) -> Self {
        Self::new(&[("main.py", text)])
    }

    /// Targets Python 3.`minor`.
    pub(crate) fn python(mut self, minor: u8) -> Self {
        self.version = PythonVersion { major: 3, minor };
        self
    }

    pub(crate) fn preview(mut self) -> Self {
        self.preview = true;
        self
    }

    pub(crate) fn configure(mut self, configure: fn(&mut Settings)) -> Self {
        self.configure = configure;
        self
    }

    /// Checks the first file with the rule that has this code, which must report something.
    #[track_caller]
    pub(crate) fn check(&self, code: &str) -> Judged {
        let db = Database::in_memory_with(&self.files, |project| {
            project.python_version = self.version;
            (self.configure)(project);
        });
        let (name, text) = self.files[0];
        let module = linter_semantic::Module::at(&db, name).expect("the first file is a module");
        let rule = Rule::from_code(code).expect("the code is one of Ruff's");
        let mut settings = LinterSettings::for_rule(rule).with_target_version(self.version);
        if self.preview {
            settings = settings.with_preview_mode();
        }
        // Ruff looks on disk for first-party modules, where it does not find these.
        for sibling in [
            Rule::TypingOnlyFirstPartyImport,
            Rule::TypingOnlyThirdPartyImport,
        ] {
            if matches!(code, "TC001" | "TC002") {
                settings.rules.enable(sibling, true);
            }
        }
        let path = Path::new("/project").join(name);
        let top = name
            .split_once('/')
            .map(|(top, _)| Path::new("/project").join(top));
        let parsed = module.parsed();
        assert!(parsed.has_valid_syntax(), "does not parse:\n{text}");
        let source = SourceKind::Python {
            code: text.to_owned(),
            is_stub: module.is_stub(),
        };
        let run = Run::new(Input {
            path: &path,
            package: top.as_deref().map(PackageRoot::root),
            settings: &settings,
            source: &source,
            parsed: &parsed,
            target_version: self.version.into(),
        });
        let mut findings = run.findings(Noqa::Enabled);
        findings.sort_by_key(|finding| finding.range().map(|range| range.start()));
        assert!(!findings.is_empty(), "Ruff reports no {code} in:\n{text}");
        let verdicts = judge(module, &run, &mut findings);
        let judged = findings.into_iter().zip(verdicts);
        Judged {
            text: text.to_owned(),
            findings: judged
                .map(|(it, verdict)| (it, verdict.map(|it| describe(&db, it))))
                .collect(),
        }
    }
}

fn describe(db: &Database, verdict: Verdict) -> (Action, String) {
    let module = Module::new(db, verdict.file);
    let line = module.line_index().line_index(verdict.range.start());
    let path = module.path().as_str().replace('\\', "/");
    let path = path.trim_start_matches("/project/");
    (
        verdict.action,
        format!("{} ({path}:{line})", verdict.reason),
    )
}

/// The findings in source order, each with its action and `sentence (path:line)`.
pub(crate) struct Judged {
    text: String,
    findings: Vec<(Diagnostic, Option<(Action, String)>)>,
}

impl Judged {
    /// No finding has a verdict.
    #[track_caller]
    pub(crate) fn keeps(&self) {
        let verdicts: Vec<_> = self.findings.iter().flat_map(|it| &it.1).collect();
        assert!(verdicts.is_empty(), "{verdicts:#?} in:\n{}", self.text);
    }

    /// Every finding is dropped, and the evidence of one holds `evidence`.
    #[track_caller]
    pub(crate) fn drops(&self, evidence: &str) {
        self.all(Action::Drop, evidence);
    }

    /// Every fix is withheld, and the evidence of one holds `evidence`.
    #[track_caller]
    pub(crate) fn withholds(&self, evidence: &str) {
        self.all(Action::Withhold, evidence);
    }

    #[track_caller]
    fn all(&self, action: Action, evidence: &str) {
        let verdicts: Vec<_> = self.findings.iter().map(|it| &it.1).collect();
        assert!(
            self.actions().iter().all(|it| *it == Some(action))
                && verdicts
                    .iter()
                    .copied()
                    .flatten()
                    .any(|it| it.1.contains(evidence)),
            "expected {action:?} with {evidence:?}, got {verdicts:#?} in:\n{}",
            self.text
        );
    }

    pub(crate) fn actions(&self) -> Vec<Option<Action>> {
        let verdicts = self.findings.iter().map(|it| it.1.as_ref());
        verdicts.map(|verdict| verdict.map(|it| it.0)).collect()
    }

    /// The text after one round of the fixes that are left.
    #[track_caller]
    pub(crate) fn fixed(&self) -> String {
        let kept = self.findings.iter().filter(|it| it.1.is_none());
        let edits: Vec<_> = kept
            .filter_map(|it| it.0.fix())
            .flat_map(|it| it.edits())
            .collect();
        edits::apply(&self.text, &edits).expect("the fixes do not overlap")
    }
}
