//! The arguments. Comments on the items here are the text of `--help`.

mod annotate;
mod check;
mod init;
mod overrides;
mod selection;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{ArgGroup, Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use ruff_linter::logging::LogLevel;

pub(crate) use self::annotate::AnnotateArgs;
pub(crate) use self::check::{AcceptArgs, CheckArgs};
pub(crate) use self::init::InitArgs;
pub(crate) use self::overrides::{resolver, working_directory};
use crate::PROGRAM;

/// A type-aware Python linter that checks each fix against the whole project
#[derive(Parser)]
#[command(
    name = PROGRAM,
    version,
    after_help = "Exit codes: 0 clean, 1 findings, 2 bad usage or configuration, 101 an internal error."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) global: GlobalArgs,
}

impl Cli {
    /// Ends the process after `--help`, or on bad usage.
    pub(crate) fn parse_or_exit(args: impl IntoIterator<Item = OsString>) -> Self {
        let mut command = Self::command();
        let arguments =
            argfile::expand_args_from(args.into_iter(), argfile::parse_fromfile, argfile::PREFIX)
                .unwrap_or_else(|error| {
                    let message = format!("cannot read an `@` file of arguments: {error}");
                    command.error(ErrorKind::Io, message).exit()
                });
        let matches = command.get_matches_from(arguments);
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Check Python files, and fix them if asked
    Check(Box<CheckArgs>),
    /// Write the type annotations that the code shows
    Annotate(AnnotateArgs),
    /// Turn on the typing rules in this project, and offer a baseline
    Init(InitArgs),
    /// Explain a rule, or test the custom rules
    Rule(RuleArgs),
    /// Describe the settings, or fetch the remote configs
    Config(ConfigArgs),
    /// List the families of rules, with the prefixes that select them
    Linter {
        /// How to print the list
        #[arg(long, value_enum, default_value_t)]
        output_format: InfoFormat,
    },
    /// Run the language server on standard input and output
    Server {
        /// Some clients add this; it changes nothing
        #[arg(long = "stdio", hide = true)]
        _stdio: bool,
    },
    /// Delete the caches in and below the working directory
    Clean,
    /// Print our version, and those of the Ruff and ty that are built in
    Version {
        /// How to print the version
        #[arg(long, value_enum, default_value_t)]
        output_format: InfoFormat,
    },
    /// Print the script that completes our commands in a shell
    #[command(visible_alias = "completions")]
    GenerateShellCompletion { shell: clap_complete_command::Shell },
    #[command(hide = true, disable_help_flag = true)]
    Format {
        #[arg(allow_hyphen_values = true)]
        _arguments: Vec<OsString>,
    },
}

#[derive(Args)]
#[command(group(ArgGroup::new("which").required(true).multiple(true).args(["rule", "all", "test"])))]
pub(crate) struct RuleArgs {
    /// A rule's code or name, such as `F401` or `missing-await`, or a prefix to list, such as `TA5`
    pub(crate) rule: Option<String>,
    /// Explain every rule
    #[arg(long, conflicts_with = "rule")]
    all: bool,
    /// Run the examples of the custom rules in and below the working directory, or of RULE alone
    #[arg(long, conflicts_with = "output_format")]
    pub(crate) test: bool,
    /// The interpreter or virtual environment that has what the examples import
    #[arg(long, value_name = "PATH", requires = "test")]
    pub(crate) python: Option<PathBuf>,
    /// How to print the explanation
    #[arg(long, value_enum, default_value_t)]
    pub(crate) output_format: InfoFormat,
}

#[derive(Args)]
pub(crate) struct ConfigArgs {
    #[command(subcommand)]
    pub(crate) action: Option<ConfigAction>,
    /// A key or a table, such as `lint.levels`; with none, the top-level keys are listed
    pub(crate) key: Option<String>,
    /// How to print the description
    #[arg(long, value_enum, default_value_t)]
    pub(crate) output_format: InfoFormat,
}

#[derive(Subcommand)]
pub(crate) enum ConfigAction {
    /// Fetch or refresh every remote config that is extended in or below the working directory
    Fetch,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum InfoFormat {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Color {
    #[default]
    Auto,
    Always,
    Never,
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub(crate) struct GlobalArgs {
    /// A config file to use in place of the project's, or one setting, such as 'line-length = 100'
    #[arg(long, global = true, value_name = "FILE|SETTING")]
    config: Vec<String>,
    /// Read no config file
    #[arg(long, global = true)]
    isolated: bool,
    /// Never fetch a remote config, and say which are missing
    #[arg(long, global = true)]
    offline: bool,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", value_enum, default_value_t)]
    pub(crate) color: Color,
    /// Also say what is being done
    #[arg(short, long, global = true, conflicts_with_all = ["quiet", "silent"])]
    verbose: bool,
    /// Print the findings only
    #[arg(short, long, global = true, conflicts_with = "silent")]
    quiet: bool,
    /// Print no findings either: the exit code tells
    #[arg(short, long, global = true)]
    silent: bool,
}

impl GlobalArgs {
    pub(crate) fn log_level(&self) -> LogLevel {
        if self.silent {
            LogLevel::Silent
        } else if self.quiet {
            LogLevel::Quiet
        } else if self.verbose {
            LogLevel::Verbose
        } else {
            LogLevel::Default
        }
    }
}
