//! Says which environment, roots and versions were chosen for a file, and why.

use std::fmt::{self, Display, Formatter};
use std::path::{Path, PathBuf};

use linter_source::project::{Project, Setup, Sourced, nearest_supported};
use ruff_linter::fs::relativize_path;
use ruff_python_ast::PythonVersion;

pub(super) struct Explanation<'a> {
    setup: &'a Setup,
    /// The most specific first.
    declared: &'a [Sourced<PythonVersion>],
    project: &'a Project,
}

impl<'a> Explanation<'a> {
    pub(super) fn new(
        setup: &'a Setup,
        declared: &'a [Sourced<PythonVersion>],
        project: &'a Project,
    ) -> Self {
        Self {
            setup,
            declared,
            project,
        }
    }

    fn environment(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.setup.python {
            Some(python) => sourced(f, "environment", python)?,
            None => writeln!(f, "environment = none, as none was found")?,
        }
        for folder in &self.setup.extra_paths {
            sourced(f, "extra_path", folder)?;
        }
        let environment = &self.setup.environment;
        for folder in &environment.site_packages {
            plain(f, "site_packages", folder)?;
        }
        let mut editables = environment.editables.iter();
        editables.try_for_each(|folder| plain(f, "editable_install", folder))
    }

    fn versions(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let oldest = self.declared.iter().min_by_key(|version| version.value);
        if let Some((oldest, first)) = oldest.zip(self.declared.first()) {
            writeln!(f, "fix_version = {}, from {}", oldest.value, oldest.source)?;
            let syntax = nearest_supported(first.value);
            writeln!(f, "syntax_version = {syntax}, from {}", first.source)?;
        } else {
            let default = PythonVersion::default();
            let reason = "as no target version is declared";
            writeln!(f, "fix_version = {default}, Ruff's default, {reason}")?;
            writeln!(f, "syntax_version = any, {reason}")?;
        }
        let (project, stubs) = (self.project, self.project.stubs_version());
        let source = if project.is_version_declared {
            "the project's oldest version"
        } else if project.environment.version == Some(stubs) {
            "the environment"
        } else {
            "Ruff's default"
        };
        write!(f, "stubs_version = {stubs}, from {source}")
    }
}

impl Display for Explanation<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        sourced(f, "project_root", &self.setup.root)?;
        plain(f, "guarded_folder", &self.setup.scope)?;
        for root in &self.setup.import_roots {
            sourced(f, "import_root", root)?;
        }
        for root in &self.setup.fallback_roots {
            sourced(f, "fallback_root", root)?;
        }
        self.environment(f)?;
        self.versions(f)
    }
}

/// The two choices that a new user should look over.
pub(super) fn summary(setup: &Setup, declared: &[Sourced<PythonVersion>]) -> String {
    let environment = match &setup.python {
        Some(Sourced { value, source }) => {
            let version = (setup.environment.version).map(|it| format!(" (Python {it})"));
            let (path, version) = (relativize_path(value), version.unwrap_or_default());
            format!("`{path}`{version}, from {source}")
        }
        None => "none was found. Activate the project's, or set `python`".to_owned(),
    };
    let target = match declared.iter().min_by_key(|version| version.value) {
        Some(Sourced { value, source }) => format!("{value}, from {source}"),
        None => format!(
            "{}, Ruff's default. Set `requires-python` or `target-version` for another",
            PythonVersion::default()
        ),
    };
    format!("Environment: {environment}\nTarget: Python {target}")
}

fn plain(f: &mut Formatter<'_>, name: &str, path: &Path) -> fmt::Result {
    writeln!(f, "{name} = \"{}\"", path.display())
}

fn sourced(f: &mut Formatter<'_>, name: &str, path: &Sourced<PathBuf>) -> fmt::Result {
    let Sourced { value, source } = path;
    writeln!(f, "{name} = \"{}\", from {source}", value.display())
}
