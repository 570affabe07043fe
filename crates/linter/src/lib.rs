//! The command line: it parses arguments, asks the engine, and prints. It must not know how a file
//! is checked or fixed, nor any one rule.
//!
//! A binary with more rules is one line over [`run`].

mod accepted;
mod args;
mod commands;
mod commit;
mod exit;
mod git;
mod interrupts;
mod job;
mod logging;
mod output;
mod program;
mod progress;
mod review;
mod shard;
mod since;
mod streams;
mod text;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use linter_engine::{Rules, WORKER_STACK_SIZE};
use linter_plugin::Plugin;

use crate::args::{Cli, Command};
use crate::exit::Exit;
use crate::program::{PROGRAM, VERSION};

/// Runs the command that the process was started with, on Ruff's rules and those of `plugins`.
pub fn run(plugins: Vec<Plugin>) -> ExitCode {
    run_with_args(plugins, std::env::args_os())
}

/// Like [`run`], on other arguments. The first is the program's name.
pub fn run_with_args(plugins: Vec<Plugin>, args: impl IntoIterator<Item = OsString>) -> ExitCode {
    let cli = Cli::parse_or_exit(args);
    streams::set_up_color(cli.global.color);
    if matches!(cli.command, Command::Server { .. }) {
        linter_server::install_logger();
    } else {
        logging::set_up(cli.global.log_level());
    }
    // The main thread's stack is too small to walk deeply nested code.
    let thread = thread::Builder::new()
        .stack_size(WORKER_STACK_SIZE)
        .spawn(|| dispatch(cli, plugins));
    match thread.map_or_else(|error| Ok(Err(error.into())), JoinHandle::join) {
        Ok(Ok(exit)) => exit,
        Ok(Err(error)) if streams::is_closed_pipe(&error) => Exit::Clean,
        Ok(Err(error)) => {
            log::error!("{error:#}");
            Exit::Error
        }
        Err(_) => {
            log::error!("{PROGRAM} {VERSION} crashed. This is a bug in it, not in your code.");
            Exit::Crash
        }
    }
    .into()
}

fn dispatch(Cli { command, global }: Cli, plugins: Vec<Plugin>) -> anyhow::Result<Exit> {
    let rules = Arc::new(Rules::new(plugins)?);
    match command {
        Command::Check(args) => return commands::check::run(&args, &global, &rules),
        Command::Annotate(args) => return commands::annotate::run(&args, &global, &rules),
        Command::Init(args) => return commands::init::run(&args, &global, &rules),
        Command::Rule(args) => return commands::rule::run(&args, &global, &rules),
        Command::Linter { output_format } => commands::families::run(output_format, &rules)?,
        Command::Config(args) => commands::config::run(&args, &global, &rules)?,
        Command::Server { .. } => return commands::server::run(&global, rules),
        Command::Clean => commands::clean::run()?,
        Command::Version { output_format } => commands::version::run(output_format)?,
        Command::GenerateShellCompletion { shell } => commands::completion::run(shell)?,
        Command::Format { .. } => anyhow::bail!(
            "{PROGRAM} does not format code. Use `ruff format`, which reads the same `[tool.ruff]`."
        ),
    }
    Ok(Exit::Clean)
}
