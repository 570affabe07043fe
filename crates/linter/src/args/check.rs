//! The arguments of `linter check`.

use std::env;
use std::path::{Path, PathBuf};

use clap::builder::FalseyValueParser;
use clap::{ArgGroup, Args};
use ruff_linter::SuppressionKind;
use ruff_linter::line_width::LineLength;
use ruff_linter::settings::types::{ExtensionPair, OutputFormat, PythonVersion};

use super::selection::SelectionArgs;
use crate::shard::Shard;

/// Ruff's flags keep their names and meanings. A flag that a setting can turn on has a hidden
/// `--no-` form.
#[derive(Args)]
#[command(
    about = "Check Python files, and fix them if asked",
    long_about = None,
    after_help = "A flag marked (no-) has an opposite, such as --no-fix. `@FILE` reads arguments from \
                  a file, one a line. Each LINTER_ variable may also be spelled RUFF_.",
    group(ArgGroup::new("mode").args([
        "watch", "interactive", "add_noqa", "add_ignore", "show_files",
        "show_settings",
    ])),
)]
pub(crate) struct CheckArgs {
    /// Files and folders to check, or `-` for standard input [default: .]
    pub(crate) files: Vec<PathBuf>,
    /// The path that standard input stands for
    #[arg(long, value_name = "PATH")]
    pub(crate) stdin_filename: Option<PathBuf>,
    /// Check again whenever a file changes
    #[arg(short, long, conflicts_with_all = ["statistics", "commit", "writes_baseline"])]
    pub(crate) watch: bool,
    /// Check only share K of N of the files, with the whole project's facts
    #[arg(long, value_name = "K/N", conflicts_with_all = ["watch", "stdin_filename"])]
    pub(crate) shard: Option<Shard>,
    /// List the files that would be checked
    #[arg(long, conflicts_with_all = ["statistics", "commit", "writes_baseline"])]
    pub(crate) show_files: bool,
    /// Show a file's settings, and which entry of which config turned each rule on or off
    #[arg(long, conflicts_with_all = ["statistics", "commit", "writes_baseline", "stdin_filename"])]
    pub(crate) show_settings: bool,

    #[command(flatten, next_help_heading = "Fixing")]
    pub(crate) fixing: FixArgs,
    #[command(flatten, next_help_heading = "Accepting today's findings")]
    pub(crate) accepting: AcceptArgs,
    #[command(flatten, next_help_heading = "Rules")]
    pub(super) selection: SelectionArgs,
    #[command(flatten, next_help_heading = "Files")]
    pub(super) discovery: DiscoveryArgs,
    #[command(flatten, next_help_heading = "Analysis")]
    pub(crate) analysis: AnalysisArgs,
    #[command(flatten, next_help_heading = "Output")]
    pub(crate) output: OutputArgs,
}

impl CheckArgs {
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        match &self.files[..] {
            [] => vec![PathBuf::from(".")],
            files => files.to_vec(),
        }
    }

    pub(crate) fn reads_stdin(&self) -> bool {
        self.stdin_filename.is_some() || self.files == [Path::new("-")]
    }
}

#[derive(Args)]
pub(crate) struct FixArgs {
    /// Apply the fixes that are safe (no-)
    #[arg(long, overrides_with = "no_fix")]
    pub(super) fix: bool,
    #[arg(long, hide = true)]
    pub(super) no_fix: bool,
    /// Include the fixes that may change what the code does (no-)
    #[arg(long, overrides_with = "no_unsafe_fixes")]
    pub(super) unsafe_fixes: bool,
    #[arg(long, hide = true)]
    pub(super) no_unsafe_fixes: bool,
    /// Apply fixes, and neither print the other findings nor fail for them (no-)
    #[arg(long, overrides_with = "no_fix_only")]
    pub(super) fix_only: bool,
    #[arg(long, hide = true)]
    pub(super) no_fix_only: bool,
    /// Print the fixes as a diff in place of applying them, and fail if there are any
    #[arg(long, conflicts_with_all = ["show_fixes", "statistics", "interactive", "commit", "writes_baseline"])]
    pub(crate) diff: bool,
    /// Show each fix and ask whether to apply it
    #[arg(short, long)]
    pub(crate) interactive: bool,
    /// With --fix or --interactive, make a git commit for each rule
    #[arg(long)]
    pub(crate) commit: bool,
    /// With --fix, keep only the fixes with which this shell command still passes
    #[arg(long, value_name = "COMMAND", value_parser = command, conflicts_with_all = ["mode", "diff"])]
    pub(crate) verify: Option<String>,
    /// Take back the fixes that a killed run of --verify left, and do nothing else
    #[arg(long, conflicts_with_all = ["mode", "diff", "fix", "commit", "verify", "writes_baseline"])]
    pub(crate) restore_unverified: bool,
}

fn command(text: &str) -> Result<String, &'static str> {
    if text.trim().is_empty() {
        return Err("an empty command would pass whatever the fixes do");
    }
    Ok(text.to_owned())
}

#[derive(Args)]
pub(crate) struct AcceptArgs {
    /// Report only the findings that this file does not record
    #[arg(long, value_name = "FILE")]
    pub(super) baseline: Option<PathBuf>,
    /// Report the findings that the baseline records too
    #[arg(long, conflicts_with_all = ["update_baseline", "prune_baseline", "error_on_stale_baseline"])]
    pub(crate) no_baseline: bool,
    /// Record all findings in the baseline, and remove its stale entries
    #[arg(long, group = "writes_baseline")]
    pub(crate) update_baseline: bool,
    /// Remove the baseline's stale entries, and add none
    #[arg(long, group = "writes_baseline")]
    pub(crate) prune_baseline: bool,
    /// Exit with 1 if the baseline has stale entries
    #[arg(long)]
    pub(crate) error_on_stale_baseline: bool,
    /// Report only the findings that the merge base with this git reference did not have
    #[arg(long, value_name = "REF", conflicts_with_all = ["update_baseline", "watch"])]
    pub(crate) since: Option<String>,
    /// Put a `noqa` comment on each line with a finding
    #[arg(
        long, value_name = "REASON", num_args = 0..=1, require_equals = true,
        default_missing_value = "", value_parser = reason, conflicts_with_all = NOT_WITH_COMMENTS,
    )]
    add_noqa: Option<String>,
    /// Put a `ruff: ignore` comment on each line with a finding
    #[arg(
        long, value_name = "REASON", num_args = 0..=1, require_equals = true,
        default_missing_value = "", value_parser = reason, conflicts_with_all = NOT_WITH_COMMENTS,
    )]
    add_ignore: Option<String>,
}

const NOT_WITH_COMMENTS: [&str; 6] = [
    "diff",
    "fix",
    "commit",
    "statistics",
    "ignore_noqa",
    "writes_baseline",
];

impl AcceptArgs {
    /// The flag, if any, that is of no use without a baseline.
    pub(crate) fn needing_baseline(&self) -> Option<&'static str> {
        let flags = [
            (self.update_baseline, "--update-baseline"),
            (self.prune_baseline, "--prune-baseline"),
            (self.error_on_stale_baseline, "--error-on-stale-baseline"),
        ];
        (flags.into_iter()).find_map(|(is_given, flag)| is_given.then_some(flag))
    }

    /// The comments that were asked for, and the reason to give in them.
    pub(crate) fn comments(&self) -> Option<(SuppressionKind, &str)> {
        let noqa = self
            .add_noqa
            .as_deref()
            .map(|it| (SuppressionKind::Noqa, it));
        noqa.or(self
            .add_ignore
            .as_deref()
            .map(|it| (SuppressionKind::Ignore, it)))
    }
}

fn reason(text: &str) -> Result<String, &'static str> {
    if text.contains(['\n', '\r']) {
        return Err("a reason cannot contain newline characters");
    }
    Ok(text.trim().to_owned())
}

#[derive(Args)]
pub(super) struct DiscoveryArgs {
    /// Leave out these files and folders, in place of those that the settings exclude
    #[arg(long, value_name = "PATTERNS", value_delimiter = ',')]
    pub(super) exclude: Option<Vec<String>>,
    /// Leave out these files and folders too
    #[arg(long, value_name = "PATTERNS", value_delimiter = ',')]
    pub(super) extend_exclude: Vec<String>,
    /// Leave out excluded files even when they are named (no-)
    #[arg(long, overrides_with = "no_force_exclude")]
    pub(super) force_exclude: bool,
    #[arg(long, hide = true)]
    pub(super) no_force_exclude: bool,
    /// Leave out what `.gitignore` and `.ignore` files list (no-)
    #[arg(long, overrides_with = "no_respect_gitignore")]
    pub(super) respect_gitignore: bool,
    #[arg(long, hide = true)]
    pub(super) no_respect_gitignore: bool,
    /// Read an extension as `python`, `pyi` or `ipynb`, as in `ipy:ipynb`
    #[arg(long, value_name = "EXTENSION:LANGUAGE", value_delimiter = ',')]
    pub(super) extension: Option<Vec<ExtensionPair>>,
}

#[derive(Args)]
pub(crate) struct AnalysisArgs {
    /// The interpreter or virtual environment that has the project's dependencies
    #[arg(long, value_name = "PATH")]
    pub(super) python: Option<PathBuf>,
    /// The oldest Python that the code must run on
    #[arg(long, value_name = "VERSION", value_enum)]
    pub(super) target_version: Option<PythonVersion>,
    /// Run Ruff's rules alone and unguarded, for exactly Ruff's results
    #[arg(long)]
    pub(crate) no_types: bool,
    /// Turn on Ruff's unstable rules and fixes (no-)
    #[arg(long, overrides_with = "no_preview")]
    pub(super) preview: bool,
    #[arg(long, hide = true)]
    pub(super) no_preview: bool,
    /// Report findings that a comment suppresses
    #[arg(long)]
    pub(crate) ignore_noqa: bool,
    /// Do not use the cache
    #[arg(short, long, env = variable("NO_CACHE"), value_parser = FalseyValueParser::new())]
    pub(crate) no_cache: bool,
    /// Where the cache is kept
    #[arg(long, value_name = "FOLDER", env = variable("CACHE_DIR"))]
    pub(super) cache_dir: Option<PathBuf>,
    #[arg(long, hide = true)]
    pub(super) line_length: Option<LineLength>,
    #[arg(long, hide = true)]
    pub(super) dummy_variable_rgx: Option<String>,
}

#[derive(Args)]
pub(crate) struct OutputArgs {
    /// How to print the findings [default: full]
    #[arg(long, value_name = "FORMAT", value_enum, env = variable("OUTPUT_FORMAT"))]
    pub(super) output_format: Option<OutputFormat>,
    /// Write the findings to this file
    #[arg(short, long, value_name = "FILE", env = variable("OUTPUT_FILE"))]
    pub(crate) output_file: Option<PathBuf>,
    /// Print a count for each rule in place of the findings
    #[arg(long)]
    pub(crate) statistics: bool,
    /// List what was fixed, by file and rule (no-)
    #[arg(long, overrides_with = "no_show_fixes")]
    pub(super) show_fixes: bool,
    #[arg(long, hide = true)]
    pub(super) no_show_fixes: bool,
    /// List each fix that was withheld and each finding that was dropped, with the evidence
    #[arg(long, conflicts_with = "statistics")]
    pub(crate) show_withheld: bool,
    /// Exit with 0 even if there are findings
    #[arg(short, long, conflicts_with = "exit_non_zero_on_fix")]
    pub(crate) exit_zero: bool,
    /// Exit with 1 if anything was fixed
    #[arg(long)]
    pub(crate) exit_non_zero_on_fix: bool,
    /// Exit with 1 for warnings too
    #[arg(long)]
    pub(crate) error_on_warning: bool,
}

/// `LINTER_<name>`, unless only `RUFF_<name>` is set.
fn variable(name: &str) -> String {
    let [ours, ruffs] = ["LINTER", "RUFF"].map(|prefix| format!("{prefix}_{name}"));
    if env::var_os(&ours).is_none() && env::var_os(&ruffs).is_some() {
        ruffs
    } else {
        ours
    }
}
