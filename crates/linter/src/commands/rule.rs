//! `linter rule`

use std::io::Write;

use anyhow::Context;
use linter_config::RuleId;
use linter_engine::{RuleDocs, Rules};
use serde_json::{Value, json};

use crate::args::{InfoFormat, RuleArgs};
use crate::streams;

pub(crate) fn run(args: &RuleArgs, rules: &Rules) -> anyhow::Result<()> {
    let chosen: Vec<_> = match &args.rule {
        Some(rule) => vec![rules.describe(find(rules, rule)?)],
        None => rules.all().map(|rule| rules.describe(rule)).collect(),
    };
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
    Ok(out.flush()?)
}

fn find(rules: &Rules, code_or_name: &str) -> anyhow::Result<RuleId> {
    let catalog = rules.catalog();
    let found = catalog
        .find(code_or_name)
        .or_else(|| catalog.find(&code_or_name.to_uppercase()));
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
