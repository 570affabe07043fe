//! `linter config`

use std::io::Write;
use std::sync::Arc;

use linter_config::{Reference, Resolver};
use linter_engine::Rules;

use crate::args::{self, ConfigAction, ConfigArgs, GlobalArgs, InfoFormat};
use crate::{streams, text};

pub(crate) fn run(args: &ConfigArgs, global: &GlobalArgs, rules: &Rules) -> anyhow::Result<()> {
    let mut out = streams::stdout();
    match args.action {
        Some(ConfigAction::Fetch) => fetch(global, rules, &mut out)?,
        None => {
            let reference = Reference::of(args.key.as_deref())?;
            match args.output_format {
                InfoFormat::Text => write!(out, "{reference}")?,
                InfoFormat::Json => writeln!(out, "{:#}", reference.to_json())?,
            }
        }
    }
    Ok(out.flush()?)
}

fn fetch(global: &GlobalArgs, rules: &Rules, out: &mut impl Write) -> anyhow::Result<()> {
    let overrides = global.overrides()?;
    let outcome = if overrides.offline {
        "In the cache"
    } else {
        "Fetched"
    };
    let catalog = Arc::clone(rules.catalog());
    let configs = Resolver::fetch(catalog, overrides, &args::working_directory()?)?;
    if configs.is_empty() {
        writeln!(out, "No config extends a remote one.")?;
    }
    for config in configs {
        writeln!(out, "{outcome}: {}", text::line(&config))?;
    }
    Ok(())
}
