//! `linter rule --test`

use std::io::Write;
use std::sync::Arc;

use anyhow::ensure;
use linter_config::Overrides;
use linter_engine::{Options, Rules, Session};

use crate::args::{self, GlobalArgs, RuleArgs};
use crate::exit::Exit;
use crate::{streams, text};

pub(super) fn run(
    args: &RuleArgs,
    global: &GlobalArgs,
    rules: &Arc<Rules>,
) -> anyhow::Result<Exit> {
    let overrides = Overrides {
        python: args.python.clone(),
        ..global.overrides()?
    };
    let resolver = Arc::new(args::resolver(rules, overrides)?);
    let mut session = Session::new(Arc::clone(rules), Arc::clone(&resolver), Options::default());
    let mut out = streams::stdout();
    let (mut tested, mut passed, mut failed) = (0, 0, 0);
    for settings in resolver.all_settings()? {
        for entry in &settings.custom {
            let rule = entry.rule;
            let is_it =
                |word: &String| rule.code.starts_with(&word.to_uppercase()) || rule.name == *word;
            if !args.rule.as_ref().is_none_or(is_it) {
                continue;
            }
            let results = session.run_examples(&settings, entry)?;
            for warning in &results.warnings {
                log::warn!("{}", text::line(warning));
            }
            if results.passed == 0 && results.failures.is_empty() {
                log::warn!("{}: {} has no examples", entry.place(&[], 0), rule.code);
            }
            for line in results.failures.iter().flat_map(|failure| failure.lines()) {
                writeln!(out, "{}", text::line(line))?;
            }
            tested += 1;
            passed += results.passed;
            failed += results.failures.len();
        }
    }
    if let Some(word) = &args.rule {
        ensure!(
            tested > 0,
            "no custom rule has the code, prefix or name `{word}`"
        );
    }
    let (rules, examples) = (
        text::counted(tested, "custom rule"),
        text::counted(passed, "example"),
    );
    writeln!(out, "Tested {rules}: {examples} passed, {failed} failed.")?;
    out.flush()?;
    Ok(if failed == 0 {
        Exit::Clean
    } else {
        Exit::Findings
    })
}
