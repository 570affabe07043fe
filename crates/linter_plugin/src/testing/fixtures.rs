//! Holds rules against their marked fixtures and snapshots.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use linter_semantic::types::inference_requests;
use ruff_python_ast::PythonVersion;

use super::project::Project;
use super::report::{line_of, render};
use super::selection::for_each_rule;
use crate::{Finding, Plugin, Rule};

/// Checks each rule of `plugin` on its fixtures in `folder`.
///
/// # Panics
///
/// Where a rule has no fixture, reports other lines than the marked ones, words a message against
/// the house style, or differs from its snapshot; and where a fix is declared but never offered,
/// offered but not declared, does not parse or does not converge.
pub fn check_fixtures(plugin: &Plugin, folder: &Path) {
    for_each_rule(plugin, |rule| {
        let snapshot = check_rule(rule, folder);
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(folder);
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        settings.bind(|| insta::assert_snapshot!(rule.meta().name, snapshot));
    });
}

/// Checks one rule as [`check_fixtures`] does, but returns the text of its snapshot.
pub fn check_rule(rule: &dyn Rule, folder: &Path) -> String {
    let meta = rule.meta();
    let (mut sections, mut fixes) = (Vec::new(), Vec::new());
    for (name, project) in projects(meta.name, folder) {
        let asked_before = inference_requests();
        let findings = project.check(rule);
        let asked = inference_requests() - asked_before;
        check_marks(&name, &project, &findings);
        sections.push(format!("## {name}: {asked} types asked for"));
        for (path, finding) in &findings {
            check_wording(finding);
            fixes.extend(finding.fix.as_ref().map(|fix| fix.applicability));
            sections.push(render(&project, path, finding).join("\n"));
        }
        drop(project.fixed(rule));
    }
    assert!(!sections.is_empty(), "{} has no fixture", meta.name);
    assert_eq!(
        fixes.into_iter().max(),
        meta.fix,
        "the safest fix in the fixtures of {} is not the one that it declares",
        meta.name
    );
    sections.join("\n\n")
}

fn check_marks(name: &str, project: &Project, findings: &[(&str, Finding)]) {
    let mut faults = Vec::new();
    for (path, text) in &project.files {
        let own = findings.iter().filter(|(it, _)| it == path);
        let reported = own
            .map(|(_, it)| (line_of(text, it.range), &it.message))
            .collect_vec();
        let lines: BTreeSet<_> = reported.iter().map(|(line, _)| *line).collect();
        for (line, number) in text.lines().zip(1..) {
            match (
                line.trim_end().ends_with("# expect"),
                lines.contains(&number),
            ) {
                (true, false) => faults.push(format!("{path}:{number} missed: {}", line.trim())),
                (false, true) => {
                    let said = reported.iter().filter(|(line, _)| *line == number);
                    let said = said.map(|(_, message)| message).join("; ");
                    faults.push(format!("{path}:{number} false: {} ({said})", line.trim()));
                }
                _ => {}
            }
        }
    }
    assert!(faults.is_empty(), "in {name}:\n{}", faults.join("\n"));
}

fn check_wording(finding: &Finding) {
    let help = finding.help.as_deref().unwrap_or_default();
    assert!(!help.is_empty(), "no help for: {}", finding.message);
    for text in [&finding.message, help] {
        assert!(
            !text.starts_with(char::is_uppercase) && !text.ends_with('.'),
            "a message has no leading capital and no closing full stop: {text}"
        );
    }
}

/// The fixtures of the rule `name`, each with its file name.
fn projects(name: &str, folder: &Path) -> Vec<(String, Project)> {
    let mut projects = Vec::new();
    for entry in entries(folder) {
        let file_name = relative(&entry, folder);
        let stem = file_name.strip_suffix(".py").unwrap_or(&file_name);
        let version = match stem.split_once('@') {
            None if stem == name => PythonVersion::PY312,
            Some((stem, version)) if stem == name => (version.parse())
                .unwrap_or_else(|error| panic!("{file_name} names no version: {error}")),
            _ => continue,
        };
        let files = if entry.is_dir() {
            let paths = files_under(&entry);
            paths
                .iter()
                .map(|it| (relative(it, &entry), read(it)))
                .collect()
        } else {
            vec![("main.py".to_owned(), read(&entry))]
        };
        let files = files.iter().map(|(path, text)| (&**path, &**text));
        projects.push((file_name, Project::new(files, version)));
    }
    projects
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder)
        .unwrap_or_else(|error| panic!("cannot list {}: {error}", folder.display()));
    entries
        .flatten()
        .map(|entry| entry.path())
        .sorted()
        .collect()
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.to_owned()];
    }
    let inside = entries(path)
        .into_iter()
        .filter(|it| !it.ends_with("__pycache__"));
    inside.flat_map(|entry| files_under(&entry)).collect()
}

fn relative(path: &Path, folder: &Path) -> String {
    let parts = path.strip_prefix(folder).unwrap_or(path).iter();
    parts.map(|part| part.to_string_lossy()).join("/")
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path)
        .unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()))
}
