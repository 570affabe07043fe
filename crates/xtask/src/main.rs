//! Chores of the repository. Nothing that ships depends on this crate.

mod bench;
mod ecosystem;
mod folders;
mod generate;
mod new_rule;
mod newer_ruff;
mod notices;
mod python;

use clap::Parser;

use crate::folders::repository;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure a build's speed and memory beside those of Ruff and ty
    Bench(bench::Args),
    /// Run a build on well-known libraries or applications, or compare two builds there
    Ecosystem(ecosystem::Args),
    /// Write the schema, and the docs of the rules and settings
    Generate,
    /// Start a typing rule: its file, its place in its group, and a fixture
    NewRule(new_rule::Args),
    /// Write the table of the newest Ruff's rules and keys
    NewerRuff(newer_ruff::Args),
    /// Collect the licences of the crates in the binary
    Notices,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Ecosystem(args) => ecosystem::run(&args),
        Task::Generate => generate::run(),
        Task::NewRule(args) => new_rule::run(&args, &repository()),
        Task::NewerRuff(args) => newer_ruff::run(&args, &repository()),
        Task::Notices => notices::run(),
    }
}
