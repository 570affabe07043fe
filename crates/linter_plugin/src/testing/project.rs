//! A small project in memory, to check and fix with one rule.

use std::collections::BTreeMap;

use linter_semantic::Module;
use linter_source::{Database, edits};
use ruff_db::files::{File, system_path_to_file};
use ruff_db::system::SystemPath;
use ruff_diagnostics::Edit;
use ruff_python_ast::PythonVersion;

use crate::{Finding, Fix, Rule};

/// How many rounds of fixes count as converging.
const MAX_ROUNDS: usize = 10;

/// Where [`Database::in_memory`] puts the files.
const ROOT: &str = "/project";

/// Files in memory. Its methods panic where a test should fail.
pub struct Project {
    pub(super) db: Database,
    pub(super) files: BTreeMap<String, String>,
    version: PythonVersion,
    options: toml::Table,
}

impl Project {
    /// A project of the given relative paths and texts, which must parse on `version`.
    pub fn new<'a>(
        files: impl IntoIterator<Item = (&'a str, &'a str)>,
        version: PythonVersion,
    ) -> Self {
        let files: Vec<_> = files.into_iter().collect();
        let project = Self {
            db: Database::in_memory(&files, version),
            files: (files.iter().map(|&(path, text)| (path.into(), text.into()))).collect(),
            version,
            options: toml::Table::new(),
        };
        for (path, module) in project.modules() {
            let parsed = module.parsed();
            assert!(
                parsed.has_no_syntax_errors(),
                "{path} does not parse on {version}: {:?} {:?}\n{}",
                parsed.errors(),
                parsed.unsupported_syntax_errors(),
                module.source().as_str(),
            );
        }
        project
    }

    /// The same project, with this TOML as the `plugins` table of its configuration.
    #[must_use]
    pub fn with_options(self, toml: &str) -> Self {
        let options = toml
            .parse()
            .unwrap_or_else(|error| panic!("bad options: {error}"));
        Self { options, ..self }
    }

    /// The text of a file.
    pub fn text(&self, path: &str) -> Option<&str> {
        self.files.get(path).map(String::as_str)
    }

    /// The findings of `rule` in the project's own files, each with its file's path.
    pub fn check(&self, rule: &dyn Rule) -> Vec<(&str, Finding)> {
        let findings = self.modules().flat_map(|(path, module)| {
            let findings = crate::check(module, &[rule], &self.options);
            findings.into_iter().map(move |finding| (path, finding))
        });
        findings.collect()
    }

    /// The project once `rule` has nothing left to fix.
    #[must_use]
    pub fn fixed(self, rule: &dyn Rule) -> Self {
        let mut project = self;
        for _ in 0..MAX_ROUNDS {
            let findings = project.check(rule);
            let mut accepted: Vec<&Fix> = Vec::new();
            for fix in findings.iter().filter_map(|(_, it)| it.fix.as_ref()) {
                assert!(
                    project.apply(&[fix]).is_some(),
                    "the edits of {fix:?} collide"
                );
                accepted.push(fix);
                if project.apply(&accepted).is_none() {
                    accepted.pop();
                }
            }
            match project.apply(&accepted).filter(|_| !accepted.is_empty()) {
                Some(files) => project = project.with_files(&files),
                None => return project,
            }
        }
        panic!("the fixes do not converge: {:#?}", project.files);
    }

    pub(super) fn with_files(&self, files: &BTreeMap<String, String>) -> Self {
        let files = files.iter().map(|(path, text)| (&**path, &**text));
        Self {
            options: self.options.clone(),
            ..Self::new(files, self.version)
        }
    }

    /// The files after `fixes`, unless their edits collide.
    pub(super) fn apply(&self, fixes: &[&Fix]) -> Option<BTreeMap<String, String>> {
        let mut by_path: BTreeMap<String, Vec<&Edit>> = BTreeMap::new();
        for (file, edit) in fixes.iter().flat_map(|fix| &fix.edits) {
            let is_own = Module::new(&self.db, *file).is_first_party();
            assert!(is_own, "a fix edits {}", self.path(*file));
            by_path.entry(self.path(*file)).or_default().push(edit);
        }
        let mut files = self.files.clone();
        for (path, edits) in by_path {
            let text = files.get_mut(&path)?;
            *text = edits::apply(text, &edits)?;
        }
        Some(files)
    }

    /// The path of a file, relative to the project if it is in it.
    pub(super) fn path(&self, file: File) -> String {
        let path = file.path(&self.db).as_str().replace('\\', "/");
        let relative = path.strip_prefix(ROOT).unwrap_or(&path);
        relative.trim_start_matches('/').to_owned()
    }

    fn modules(&self) -> impl Iterator<Item = (&str, Module<'_>)> {
        self.files.keys().filter_map(|path| {
            let file = system_path_to_file(&self.db, SystemPath::new(ROOT).join(path)).ok()?;
            let is_python = path.ends_with(".py") || path.ends_with(".pyi");
            let is_own = is_python && !path.starts_with("site-packages/");
            is_own.then(|| (path.as_str(), Module::new(&self.db, file)))
        })
    }
}
