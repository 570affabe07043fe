//! `cargo xtask bench`: a build's speed and memory beside those of Ruff and ty.

mod growth;
mod process;
mod report;
mod rows;
mod server;
mod setup;

use std::io::Write;
use std::num::NonZero;
use std::path::PathBuf;

use anyhow::Context;
use clap::ValueEnum;

use rows::Work;
use setup::Setup;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The build to measure
    #[arg(long, value_name = "BINARY", default_value = "target/dist/linter")]
    linter: PathBuf,
    /// How often each side runs
    #[arg(long, default_value = "5")]
    runs: NonZero<usize>,
    /// Measure only this work
    #[arg(long, value_delimiter = ',')]
    only: Vec<Work>,
    /// Draw the ratios into this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// The Python 3.12 that makes the environments
    #[arg(long, value_name = "PROGRAM", default_value = "python3.12")]
    python: PathBuf,
    /// Where the corpus and the peers are kept [default: `linter-bench` in the user's cache folder]
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<()> {
    let linter = dunce::canonicalize(&args.linter).with_context(|| {
        let path = args.linter.display();
        format!("no build at {path}: run `cargo build --profile dist`, or name one with --linter")
    })?;
    let setup = Setup::install(linter, args.cache.as_deref(), &args.python)?;
    let all = Work::value_variants().iter();
    let mut rows = Vec::new();
    for work in all.filter(|it| args.only.is_empty() || args.only.contains(it)) {
        eprintln!("Measuring {work:?}");
        rows.extend(work.measure(&setup, args.runs.get())?);
    }
    write!(std::io::stdout(), "{}", report::table(&rows))?;
    if let Some(path) = &args.plot {
        report::plot(&rows, path)?;
    }
    report::check_goals(&rows)
}
