//! The checked-in files that are made from the code.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use linter_config::{json_schema, settings_page};
use linter_engine::Rules;
use linter_plugin::{Applicability, Meta, Set};

use crate::folders::repository;

const RULE_PAGES: &str = "docs/rules";
const NOTE: &str = "<!-- Written by `cargo xtask generate`. Edit the source, not this file. -->";

/// Contents by their paths in the repository.
type Files = BTreeMap<PathBuf, String>;

pub(crate) fn run() -> anyhow::Result<()> {
    let (root, files) = (repository(), files()?);
    fs::create_dir_all(root.join(RULE_PAGES))?;
    for path in stale(&root, &files)? {
        println!("{}", path.display());
        match files.get(&path) {
            Some(content) => fs::write(root.join(path), content)?,
            None => fs::remove_file(root.join(path))?,
        }
    }
    Ok(())
}

/// The files under `root` that differ from `files`, and the pages of rules that are gone.
fn stale(root: &Path, files: &Files) -> io::Result<Vec<PathBuf>> {
    let is_current = |path: &Path, content: &str| {
        fs::read_to_string(root.join(path)).is_ok_and(|it| it.replace("\r\n", "\n") == content)
    };
    let changed = files
        .iter()
        .filter(|(path, content)| !is_current(path, content));
    let mut stale: Vec<_> = changed.map(|(path, _)| path.clone()).collect();
    for page in fs::read_dir(root.join(RULE_PAGES))? {
        let path = Path::new(RULE_PAGES).join(page?.file_name());
        stale.extend((!files.contains_key(&path)).then_some(path));
    }
    Ok(stale)
}

fn files() -> anyhow::Result<Files> {
    let plugin = linter_typing::plugin();
    let metas: Vec<_> = plugin.rules.iter().map(|rule| rule.meta()).collect();
    let rules = Rules::new(vec![plugin])?;
    let mut files = Files::from([
        ("docs/rules.md".into(), index(&metas, &rules)),
        ("docs/ledger.md".into(), ledger(&rules)),
        (
            "docs/settings.md".into(),
            format!("{NOTE}\n\n{}", settings_page()),
        ),
        (
            "ruff.schema.json".into(),
            format!("{:#}\n", json_schema(rules.catalog())),
        ),
    ]);
    for meta in metas {
        files.insert(
            Path::new(RULE_PAGES).join(format!("{}.md", meta.name)),
            page(meta),
        );
    }
    Ok(files)
}

fn index(metas: &[&Meta], rules: &Rules) -> String {
    let mut text = format!("{NOTE}\n\n{}", include_str!("rules_intro.md"));
    text += "\n## Typing rules\n\n| Code | Name | Set | Fix | Reports |\n|---|---|---|---|---|\n";
    for meta in metas {
        let Meta {
            code,
            name,
            summary,
            ..
        } = meta;
        let (set, fix, summary) = (set(meta), fix(meta), cell(summary));
        text += &format!("| {code} | [{name}](rules/{name}.md) | {set} | {fix} | {summary} |\n");
    }
    text += "\n## ty's checks\n\n| Code | Name |\n|---|---|\n";
    for check in rules.catalog().rules().iter().filter(|rule| rule.is_ty) {
        text += &format!("| {} | {} |\n", check.code, check.name);
    }
    text
}

fn ledger(rules: &Rules) -> String {
    let mut text = format!("{NOTE}\n\n{}", include_str!("ledger_intro.md"));
    for rule in rules.all().map(|rule| rules.describe(rule)) {
        if let Some(row) = rule.ledger_row() {
            text += &format!(
                "\n## {} ({})\n\n{}\n",
                rule.name,
                rule.code,
                row.to_markdown()
            );
        }
    }
    text
}

fn page(meta: &Meta) -> String {
    let Meta {
        code,
        name,
        summary,
        docs,
        ..
    } = meta;
    let (set, fix, docs) = (set(meta), fix(meta), docs.trim());
    format!("{NOTE}\n\n# {name} ({code})\n\n{summary}\n\nSet: {set}. Fix: {fix}.\n\n{docs}\n")
}

fn set(meta: &Meta) -> &'static str {
    match meta.set {
        Set::On => "on",
        Set::Strict => "strict",
    }
}

fn fix(meta: &Meta) -> &'static str {
    match meta.fix {
        Some(Applicability::Safe) => "safe",
        Some(Applicability::Unsafe) => "unsafe",
        Some(Applicability::DisplayOnly) | None => "none",
    }
}

fn cell(text: &str) -> String {
    text.replace('|', "\\|")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn generated_files_are_current() {
        let stale = stale(&repository(), &files().unwrap()).unwrap();
        assert!(stale.is_empty(), "run `cargo xtask generate`: {stale:?}");
    }
}
