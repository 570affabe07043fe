//! The arguments of `linter init`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, FromArgMatches};

use super::check::CheckArgs;

#[derive(Args)]
#[command(about = "Turn on the typing rules in this project, and offer a baseline", long_about = None)]
pub(crate) struct InitArgs {
    /// Record today's findings in a baseline, without asking [default: linter-baseline.toml]
    #[arg(long, value_name = "FILE")]
    pub(crate) baseline: Option<Option<PathBuf>>,
    /// Offer no baseline, and so check no file
    #[arg(long, conflicts_with = "baseline")]
    pub(crate) no_baseline: bool,
    /// The interpreter or virtual environment that has the project's dependencies, for this run
    #[arg(long, value_name = "PATH")]
    pub(crate) python: Option<PathBuf>,
}

impl InitArgs {
    /// The run of `check` that can record the findings under `root` in `baseline`.
    pub(crate) fn as_check(&self, root: &Path, baseline: &Path) -> Result<CheckArgs, clap::Error> {
        let words: [OsString; 5] = [
            "init".into(),
            "--update-baseline".into(),
            "--baseline".into(),
            baseline.into(),
            root.into(),
        ];
        let command = CheckArgs::augment_args(clap::Command::new("linter init"));
        let mut check = CheckArgs::from_arg_matches(&command.try_get_matches_from(words)?)?;
        check.analysis.python.clone_from(&self.python);
        Ok(check)
    }
}
