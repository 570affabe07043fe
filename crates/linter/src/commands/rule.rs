//! `linter rule`

mod test;

use std::io::Write;
use std::sync::Arc;

use anyhow::Context;
use linter_config::{Catalog, RuleId};
use linter_engine::{RuleDocs, Rules};
use serde_json::{Value, json};

use crate::args::{self, GlobalArgs, InfoFormat, RuleArgs};
use crate::exit::Exit;
use crate::streams;

pub(crate) fn run(
    args: &RuleArgs,
    global: &GlobalArgs,
    rules: &Arc<Rules>,
) -> anyhow::Result<Exit> {
    if args.test {
        return test::run(args, global, rules);
    }
    let chosen = match &args.rule {
        Some(rule) => vec![find(rules, global, rule)?],
        None => all(rules, global),
    };
    let chosen: Vec<_> = chosen.into_iter().map(|it| rules.describe(it)).collect();
    let mut out = streams::stdout();
    match (args.output_format, &chosen[..]) {
        (InfoFormat::Text, [rule]) => writeln!(out, "{}", rule.to_markdown())?,
        (InfoFormat::Text, all) => {
            for rule in all {
                writeln!(out, "{}\n", rule.to_markdown())?;
            }
        }
        (InfoFormat::Json, [rule]) => writeln!(out, "{:#}", as_json(rule))?,
        (InfoFormat::Json, all) => {
            writeln!(out, "{:#}", all.iter().map(as_json).collect::<Value>())?
        }
    }
    out.flush()?;
    Ok(Exit::Clean)
}

/// The built-in rules, and the custom rules of the working directory.
fn all(rules: &Rules, global: &GlobalArgs) -> Vec<RuleId> {
    match global.overrides().and_then(|it| args::resolver(rules, it)) {
        Ok(resolver) => resolver.root_settings().catalog().ids().collect(),
        Err(error) => {
            log::warn!("Custom rules are left out: {error:#}");
            rules.all().collect()
        }
    }
}

/// Reads no more of the configuration than it takes to find the rule.
fn find(rules: &Rules, global: &GlobalArgs, code_or_name: &str) -> anyhow::Result<RuleId> {
    let find_in = |catalog: &Catalog| {
        (catalog.find(code_or_name)).or_else(|| catalog.find(&code_or_name.to_uppercase()))
    };
    if let Some(rule) = find_in(rules.catalog()) {
        return Ok(rule);
    }
    let resolver = args::resolver(rules, global.overrides()?)?;
    if let Some(rule) = find_in(resolver.root_settings().catalog()) {
        return Ok(rule);
    }
    let found = (resolver.all_settings()?.iter()).find_map(|settings| find_in(settings.catalog()));
    found.with_context(|| {
        format!("no rule has the code or name `{code_or_name}`. `linter rule --all` lists them")
    })
}

fn as_json(rule: &RuleDocs) -> Value {
    let mut json = json!({
        "name": rule.name,
        "code": rule.code,
        "linter": rule.source,
        "summary": rule.summary,
        "message_formats": [rule.summary],
        "fix": rule.fix.to_string(),
        "fix_availability": rule.fix,
        "explanation": rule.docs,
        "preview": rule.is_preview(),
        "url": rule.url,
    });
    if let RuleId::Ruff(rule) = rule.id {
        json["message_formats"] = json!(rule.message_formats());
        json["status"] = json!(rule.status());
    }
    if let Some(row) = rule.ledger_row() {
        json["ledger"] = json!(row);
    }
    json
}
