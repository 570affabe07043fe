//! The table of the newest Ruff's rules and keys, made from that Ruff's own output.
//!
//! It holds facts only: codes, names, keys, types and flags.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use itertools::Itertools;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::python::output_of;

const TABLE: &str = "crates/linter_config/src/newer/table.json";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The program of the newest Ruff
    ruff: PathBuf,
}

/// An item of `ruff rule --all`.
#[derive(Deserialize)]
struct RuleOutput {
    code: Option<String>,
    name: String,
    category: String,
    /// One entry, as in `{"Stable": {"since": "v0.1.0"}}`.
    status: BTreeMap<String, Since>,
}

#[derive(Deserialize)]
struct Since {
    since: String,
}

/// A value of `ruff config`.
#[derive(Deserialize)]
struct KeyOutput {
    value_type: String,
    default: String,
}

#[derive(Serialize)]
struct Rule {
    #[serde(flatten)]
    names: Names,
    category: String,
    status: String,
    since: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    default: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    preview_default: bool,
}

#[derive(Deserialize, Serialize)]
struct Names {
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<String>,
    name: String,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    former: BTreeSet<String>,
}

#[derive(Serialize)]
struct Key {
    #[serde(rename = "type")]
    value_type: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    default: Option<Value>,
}

#[derive(Default, Deserialize)]
struct EarlierTable {
    rules: Vec<Names>,
}

pub(crate) fn run(args: &Args, repository: &Path) -> anyhow::Result<()> {
    let path = repository.join(TABLE);
    let earlier: EarlierTable = match fs::read_to_string(&path) {
        Ok(text) => serde_json::from_str(&text).with_context(|| format!("cannot read {TABLE}"))?,
        Err(_) => EarlierTable::default(),
    };
    let ruff = &args.ruff;
    let version: Value = json_of(ruff, &["version"])?;
    let version = version.get("version").context("Ruff gave no version")?;
    let rules = rules(ruff, &earlier.rules)?;
    let keys: BTreeMap<String, KeyOutput> = json_of(ruff, &["config"])?;

    // A line for each entry, so that a diff shows what a release changed.
    let rule_lines: Vec<_> = rules.iter().map(serde_json::to_string).try_collect()?;
    let key_lines = keys.into_iter().map(|(name, output)| {
        let key = Key {
            value_type: output.value_type,
            // What is not JSON is a description.
            default: serde_json::from_str(&output.default).ok(),
        };
        anyhow::Ok(format!(
            "{}:{}",
            Value::from(name),
            serde_json::to_string(&key)?
        ))
    });
    let key_lines: Vec<_> = key_lines.try_collect()?;
    let text = format!(
        "{{\"version\":{version},\n\"rules\":[\n{}\n],\n\"keys\":{{\n{}\n}}}}\n",
        rule_lines.join(",\n"),
        key_lines.join(",\n"),
    );
    fs::write(path, text)?;
    println!("{TABLE}: {} rules, {} keys", rules.len(), key_lines.len());
    Ok(())
}

fn rules(ruff: &Path, earlier: &[Names]) -> anyhow::Result<Vec<Rule>> {
    let outputs: Vec<RuleOutput> = json_of(ruff, &["rule", "--all"])?;
    let (defaults, preview_defaults) =
        (enabled(ruff, "--no-preview")?, enabled(ruff, "--preview")?);
    let rules = outputs.into_iter().map(|output| {
        let RuleOutput { code, name, .. } = output;
        let status = output.status.into_iter().next();
        let (status, Since { since }) = status.with_context(|| format!("{name} has no status"))?;
        // Ruff goes on taking a rule's former names, but lists them nowhere.
        let same = (earlier.iter()).filter(|it| match (&it.code, &code) {
            (Some(before), Some(now)) => before == now,
            _ => it.name == name,
        });
        let former = same.flat_map(|it| it.former.iter().chain([&it.name]));
        let former = former.filter(|it| **it != name).cloned().collect();
        Ok(Rule {
            category: output.category,
            status: status.to_lowercase(),
            since: since.trim_start_matches('v').to_owned(),
            default: defaults.contains(&name),
            preview_default: preview_defaults.contains(&name),
            names: Names { code, name, former },
        })
    });
    rules.collect()
}

/// The names of the rules that are on with no config.
fn enabled(ruff: &Path, preview: &str) -> anyhow::Result<BTreeSet<String>> {
    // Ruff shows the settings of any file that it is given.
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("Cargo.toml");
    let arguments = ["check", "--isolated", "--show-settings", preview];
    let settings = output_of(Command::new(ruff).args(arguments).arg(file))?;
    let names: BTreeSet<_> = (settings.lines())
        .skip_while(|line| *line != "linter.rules.enabled = [")
        .skip(1)
        .take_while(|line| *line != "]")
        .filter_map(|line| line.trim().split([' ', ',']).next())
        .map(str::to_owned)
        .collect();
    ensure!(!names.is_empty(), "`--show-settings` listed no rule");
    Ok(names)
}

fn json_of<T: DeserializeOwned>(ruff: &Path, arguments: &[&str]) -> anyhow::Result<T> {
    let mut command = Command::new(ruff);
    let output = output_of(command.args(arguments).args(["--output-format", "json"]))?;
    serde_json::from_str(&output).with_context(|| format!("cannot read the output of {command:?}"))
}
