//! What one build says of the packages.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Context;
use serde::Deserialize;

use super::project::Project;

/// Stands in the place of a rule for a run that failed, in whole or on one file.
const CRASH: &str = "crash";

/// The entries under each rule's code and name. Syntax errors and crashes count as rules.
#[derive(Default)]
pub(super) struct Outcome(pub(super) BTreeMap<String, BTreeSet<Entry>>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    path: PathBuf,
    location: Option<Location>,
    message: String,
    /// The applicability of its fix.
    fix: Option<String>,
}

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Location {
    row: u32,
    column: u32,
}

#[derive(Deserialize)]
struct Finding {
    code: Option<String>,
    name: String,
    filename: PathBuf,
    location: Option<Location>,
    message: String,
    fix: Option<Fix>,
}

#[derive(Deserialize)]
struct Fix {
    applicability: String,
}

impl Outcome {
    /// Runs `binary` on one package, and adds what it says.
    pub(super) fn check(
        &mut self,
        binary: &Path,
        package: &Project,
        select: &str,
    ) -> anyhow::Result<()> {
        let project = dunce::canonicalize(&package.root)?;
        let output = Command::new(binary)
            .args([
                "check",
                "--isolated",
                "--no-cache",
                "--no-respect-gitignore",
            ])
            .args(["--target-version", "py312", "--output-format", "json"])
            .args(["--select", select, "--python"])
            .arg(&package.environment)
            .current_dir(&project)
            .output()
            .with_context(|| format!("cannot run {}", binary.display()))?;
        let is_readable = self.add_findings(&output.stdout, &project);
        if !is_readable || !matches!(output.status.code(), Some(0 | 1)) {
            let said = String::from_utf8_lossy(&output.stderr);
            self.add_crash(package.name, format!("{}: {}", output.status, said.trim()));
        }
        Ok(())
    }

    /// Returns whether `json` is a list of findings.
    pub(super) fn add_findings(&mut self, json: &[u8], project: &Path) -> bool {
        let Ok(findings) = serde_json::from_slice::<Vec<Finding>>(json) else {
            return false;
        };
        for finding in findings {
            let rule = match finding.code {
                Some(code) if code != finding.name => format!("{code} {}", finding.name),
                _ => finding.name,
            };
            let path = finding.filename.strip_prefix(project);
            self.0.entry(rule).or_default().insert(Entry {
                path: path.unwrap_or(&finding.filename).to_owned(),
                location: finding.location,
                message: finding.message,
                fix: finding.fix.map(|fix| fix.applicability),
            });
        }
        true
    }

    pub(super) fn add_crash(&mut self, package: &str, message: String) {
        self.0.entry(CRASH.to_owned()).or_default().insert(Entry {
            path: package.into(),
            location: None,
            message,
            fix: None,
        });
    }

    pub(super) fn has_crashes(&self) -> bool {
        self.0.contains_key(CRASH)
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(Location { row, column }) = self.location {
            write!(f, ":{row}:{column}")?;
        }
        write!(f, ": {}", self.message)?;
        self.fix
            .iter()
            .try_for_each(|fix| write!(f, " [{fix} fix]"))
    }
}
