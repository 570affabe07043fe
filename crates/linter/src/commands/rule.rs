//! `linter rule`

use std::io::Write;

use anyhow::Context;
use linter_config::RuleId;
use linter_engine::{RuleDocs, Rules};
use ruff_linter::FixAvailability;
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
        (InfoFormat::Text, [rule]) => writeln!(out, "{}", as_markdown(rule))?,
        (InfoFormat::Text, all) => {
            for rule in all {
                writeln!(out, "{}\n", as_markdown(rule))?;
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

fn as_markdown(rule: &RuleDocs) -> String {
    let origin = match rule.id {
        RuleId::Ruff(_) => format!("Derived from the **{}** linter.", rule.source),
        RuleId::Extra(_) => format!("One of the **{}** rules. {}", rule.source, rule.summary),
    };
    let paragraphs = [
        Some(format!("# {} ({})", rule.name, rule.code)),
        Some(origin),
        (!matches!(rule.fix, FixAvailability::None)).then(|| rule.fix.to_string()),
        is_preview(rule)
            .then(|| "This rule is not stable, and runs only with `--preview`.".to_owned()),
        Some(rule.docs.trim().to_owned()),
    ];
    paragraphs
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join("\n\n")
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
        "preview": is_preview(rule),
        "url": rule.url,
    });
    if let RuleId::Ruff(rule) = rule.id {
        json["message_formats"] = json!(rule.message_formats());
        json["status"] = json!(rule.status());
    }
    json
}

fn is_preview(rule: &RuleDocs) -> bool {
    matches!(rule.id, RuleId::Ruff(rule) if rule.is_preview())
}
