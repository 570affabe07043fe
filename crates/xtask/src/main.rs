//! Chores of the repository. Nothing that ships depends on this crate.

mod generate;
mod notices;

use std::path::{Path, PathBuf};

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Write the schema, and the docs of the rules and settings
    Generate,
    /// Collect the licences of the crates in the binary
    Notices,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Generate => generate::run(),
        Task::Notices => notices::run(),
    }
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}
