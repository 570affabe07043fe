//! `linter server`

use std::sync::Arc;

use linter_engine::Rules;
use linter_server::Ending;

use crate::args::GlobalArgs;
use crate::exit::Exit;

pub(crate) fn run(global: &GlobalArgs, rules: Arc<Rules>) -> anyhow::Result<Exit> {
    let mut overrides = global.overrides()?;
    // Each workspace folder is a working folder of its own.
    overrides.config_file = overrides.config_file.map(ruff_linter::fs::normalize_path);
    Ok(match linter_server::serve(rules, overrides)? {
        Ending::AfterShutdown => Exit::Clean,
        // The protocol asks for exit code 1.
        Ending::Abrupt => Exit::Findings,
    })
}
