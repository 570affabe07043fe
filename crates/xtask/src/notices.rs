//! The licence texts of the crates that are linked into the binary, on any platform.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::ensure;
use serde::Deserialize;

use crate::folders::repository;

const NOTICES: &str = "licenses/crates.txt";
const FILE_NAMES: [&str; 5] = ["LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE"];
const TARGETS: [&str; 3] = [
    "x86_64-unknown-linux-gnu",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
];

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    license: Option<String>,
    /// `None` for our own crates.
    source: Option<String>,
    manifest_path: PathBuf,
}

pub(crate) fn run() -> anyhow::Result<()> {
    let mut tree = vec![
        "tree",
        "--package=linter",
        "--edges=normal,no-proc-macro",
        "--prefix=none",
    ];
    tree.extend(TARGETS.iter().flat_map(|target| ["--target", target]));
    let tree = cargo(&tree)?;
    let linked: BTreeSet<_> = tree
        .lines()
        .map(|line| line.trim_end_matches(" (*)"))
        .collect();
    let Metadata { packages } = serde_json::from_str(&cargo(&["metadata", "--format-version=1"])?)?;

    let mut users = BTreeMap::<String, BTreeSet<&str>>::new();
    for package in packages.iter().filter(|it| it.source.is_some()) {
        if linked.contains(format!("{} v{}", package.name, package.version).as_str()) {
            for text in texts(package)? {
                users.entry(text).or_default().insert(&package.name);
            }
        }
    }
    let section = |(text, names): (String, BTreeSet<&str>)| {
        format!("==== {}\n\n{text}\n\n", Vec::from_iter(names).join(", "))
    };
    let sections: BTreeSet<_> = users.into_iter().map(section).collect();
    Ok(fs::write(
        repository().join(NOTICES),
        String::from_iter(sections),
    )?)
}

/// Where a crate offers a choice that includes MIT, we take MIT.
fn texts(package: &Package) -> anyhow::Result<Vec<String>> {
    let licence = package
        .license
        .as_deref()
        .unwrap_or("a licence that it does not name");
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(package.manifest_path.with_file_name(""))? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        if entry.path().is_file() && FILE_NAMES.iter().any(|it| name.starts_with(it)) {
            files.insert(
                name,
                fs::read_to_string(entry.path())?
                    .replace("\r\n", "\n")
                    .trim()
                    .to_owned(),
            );
        }
    }
    if !licence.contains(" AND ") && files.keys().any(|name| name.contains("MIT")) {
        files.retain(|name, _| name.contains("MIT") || name.starts_with("NOTICE"));
    }
    if files.is_empty() {
        return Ok(vec![format!(
            "Published under {licence}, with no licence file in the crate."
        )]);
    }
    Ok(files.into_values().collect())
}

fn cargo(arguments: &[&str]) -> anyhow::Result<String> {
    let mut command = Command::new(env!("CARGO"));
    let output = command
        .current_dir(repository())
        .args(arguments)
        .arg("--locked")
        .output()?;
    ensure!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}
