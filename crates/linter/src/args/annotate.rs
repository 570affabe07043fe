//! The arguments of `linter annotate`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, FromArgMatches};

use super::check::CheckArgs;

/// The rules whose fixes write annotations.
const RULES: &str = "TA002,TA006,TA007,TA008,TA009";

#[derive(Args)]
#[command(about = "Write the type annotations that the code shows", long_about = None)]
pub(crate) struct AnnotateArgs {
    /// Files and folders to annotate [default: .]
    files: Vec<PathBuf>,
    /// Print the annotations as a diff in place of writing them, and fail if there are any
    #[arg(long, conflicts_with_all = ["interactive", "commit", "verify"])]
    diff: bool,
    /// Show each annotation and ask whether to write it
    #[arg(short, long, conflicts_with = "verify")]
    interactive: bool,
    /// Make a git commit for each rule
    #[arg(long)]
    commit: bool,
    /// Keep only the annotations with which this shell command still passes
    #[arg(long, value_name = "COMMAND")]
    verify: Option<String>,
    /// Leave out some of the rules TA002 and TA006 to TA009
    #[arg(long, value_name = "RULES")]
    ignore: Vec<String>,
    /// Leave out these files and folders too
    #[arg(long, value_name = "PATTERNS")]
    extend_exclude: Vec<String>,
    /// The interpreter or virtual environment that has the project's dependencies
    #[arg(long, value_name = "PATH")]
    python: Option<PathBuf>,
    /// The oldest Python that the code must run on
    #[arg(long, value_name = "VERSION")]
    target_version: Option<String>,
    /// Do not use the cache
    #[arg(short, long)]
    no_cache: bool,
}

impl AnnotateArgs {
    /// The run of `check` that makes these fixes.
    pub(crate) fn as_check(&self) -> Result<CheckArgs, clap::Error> {
        let fixed = [
            "annotate",
            "--select",
            RULES,
            "--fix-only",
            "--unsafe-fixes",
        ];
        let mut words = Vec::from(fixed.map(OsString::from));
        let switches = [
            ("--diff", self.diff),
            ("--interactive", self.interactive),
            ("--commit", self.commit),
            ("--no-cache", self.no_cache),
        ];
        words.extend(
            switches
                .iter()
                .filter(|(_, is_on)| *is_on)
                .map(|(flag, _)| flag.into()),
        );
        let options = [
            ("--verify", self.verify.as_slice()),
            ("--ignore", &self.ignore),
            ("--extend-exclude", &self.extend_exclude),
            ("--target-version", self.target_version.as_slice()),
        ];
        for (flag, values) in options {
            words.extend(values.iter().map(|value| format!("{flag}={value}").into()));
        }
        let command = CheckArgs::augment_args(clap::Command::new("linter annotate"));
        let mut check = CheckArgs::from_arg_matches(&command.try_get_matches_from(words)?)?;
        check.files.clone_from(&self.files);
        check.analysis.python.clone_from(&self.python);
        Ok(check)
    }
}
