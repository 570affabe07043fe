//! `linter rule`

mod test;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use itertools::Itertools;
use linter_config::{Catalog, Level, NewerName, RuleId, RuleState, Settings};
use linter_engine::{RuleDocs, Rules};
use serde_json::{Value, json};

use crate::args::{self, GlobalArgs, InfoFormat, RuleArgs};
use crate::exit::Exit;
use crate::{streams, text};

pub(crate) fn run(
    args: &RuleArgs,
    global: &GlobalArgs,
    rules: &Arc<Rules>,
) -> anyhow::Result<Exit> {
    if args.test {
        return test::run(args, global, rules);
    }
    let choice = match &args.rule {
        Some(word) => choose(rules, global, word)?,
        None => Choice::All,
    };
    let settings = settings_here(rules, global);
    let catalog = settings
        .as_deref()
        .map_or(&**rules.catalog(), Settings::catalog);
    let ids = match &choice {
        Choice::One(id) => vec![*id],
        Choice::Prefix(ids) => ids.clone(),
        Choice::All => catalog.ids().collect(),
    };
    let cwd = args::working_directory()?;
    let chosen = ids.into_iter().map(|id| {
        let state = settings.as_ref().map(|it| state_in(it, id, &cwd));
        (rules.describe(id), state)
    });
    let mut out = streams::stdout();
    match (args.output_format, &choice) {
        (InfoFormat::Text, Choice::One(_)) => {
            for (rule, state) in chosen {
                writeln!(out, "{}", rule.to_markdown())?;
                if let Some(state) = state {
                    writeln!(out, "\n## In this folder\n{}", sentences(&rule, &state))?;
                }
            }
        }
        (InfoFormat::Text, Choice::Prefix(_)) => write_list(&Vec::from_iter(chosen), &mut out)?,
        (InfoFormat::Text, Choice::All) => {
            for (rule, _) in chosen {
                writeln!(out, "{}\n", rule.to_markdown())?;
            }
        }
        (InfoFormat::Json, _) => {
            let all: Value = chosen.map(|(rule, state)| as_json(&rule, state)).collect();
            let is_one = matches!(choice, Choice::One(_));
            writeln!(out, "{:#}", if is_one { &all[0] } else { &all })?;
        }
    }
    out.flush()?;
    Ok(Exit::Clean)
}

/// What the argument stands for.
enum Choice {
    One(RuleId),
    Prefix(Vec<RuleId>),
    All,
}

/// Reads no more of the configuration than it takes to find the rules.
fn choose(rules: &Rules, global: &GlobalArgs, word: &str) -> anyhow::Result<Choice> {
    let find_in =
        |catalog: &Catalog| (catalog.find(word)).or_else(|| catalog.find(&word.to_uppercase()));
    let list_in =
        |catalog: &Catalog| Some(catalog.starting_with(word)).filter(|ids| !ids.is_empty());
    let choose_in = |catalog: &Catalog| {
        (find_in(catalog).map(Choice::One)).or_else(|| list_in(catalog).map(Choice::Prefix))
    };
    if let Some(rule) = find_in(rules.catalog()) {
        return Ok(Choice::One(rule));
    }
    let resolver = match global.overrides().and_then(|it| args::resolver(rules, it)) {
        Ok(resolver) => resolver,
        Err(error) => return list_in(rules.catalog()).map(Choice::Prefix).ok_or(error),
    };
    if let Some(choice) = choose_in(resolver.root_settings().catalog()) {
        return Ok(choice);
    }
    // Reading the configs below makes their custom rules known.
    resolver.all_settings()?;
    let catalog = rules.catalog().with_every_custom_rule();
    choose_in(&catalog).with_context(|| match catalog.newer_name(word) {
        Some(NewerName::Lacking) => format!("`{word}` is a rule of a newer Ruff than ours"),
        _ => match catalog.suggest(word) {
            nearest if nearest.is_empty() => {
                format!("no rule has the code or name `{word}`. `linter rule --all` lists them")
            }
            nearest => format!("no rule has the code or name `{word}`{nearest}"),
        },
    })
}

/// A broken config does not keep a rule from being explained.
fn settings_here(rules: &Rules, global: &GlobalArgs) -> Option<Arc<Settings>> {
    let resolver = global.overrides().and_then(|it| args::resolver(rules, it));
    let warn =
        |error: &_| log::warn!("Custom rules, and which rules are on, are left out: {error:#}");
    Some(resolver.inspect_err(warn).ok()?.root_settings())
}

fn state_in(settings: &Settings, rule: RuleId, folder: &Path) -> RuleState {
    let state = settings.rule_state(rule, folder);
    if settings.catalog().ids().contains(&rule) {
        return state;
    }
    RuleState {
        is_on: false,
        cause: "as only another folder's config defines it".to_owned(),
        exceptions: Vec::new(),
        ..state
    }
}

fn on_or_off(is_on: bool) -> &'static str {
    if is_on { "on" } else { "off" }
}

fn sentences(rule: &RuleDocs, state: &RuleState) -> String {
    let (code, cause) = (&rule.code, &state.cause);
    let mut lines = vec![format!("{code} is {} {cause}.", on_or_off(state.is_on))];
    if state.is_on && state.level == Level::Warn {
        lines.push("Its findings are warnings.".to_owned());
    }
    let other = on_or_off(!state.is_on);
    let exceptions = state.exceptions.iter();
    lines.extend(exceptions.map(|cause| format!("In some files it is {other} {cause}.")));
    lines.iter().map(|line| text::line(line)).join("\n")
}

fn write_list(rules: &[(RuleDocs, Option<RuleState>)], out: &mut impl Write) -> io::Result<()> {
    let width = (rules.iter().map(|(rule, _)| rule.code.len()).max()).unwrap_or_default();
    for (RuleDocs { code, name, .. }, state) in rules {
        let state = state.as_ref().map_or("?", |it| on_or_off(it.is_on));
        writeln!(out, "{code:width$}  {state:3}  {name}")?;
    }
    Ok(())
}

fn as_json(rule: &RuleDocs, state: Option<RuleState>) -> Value {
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
        "enabled": state.as_ref().map(|it| it.is_on),
        "enabled_reason": state.as_ref().map(|it| &it.cause),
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
