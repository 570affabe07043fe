//! `cargo xtask ecosystem`: what a build finds in real code, or how two builds differ.

mod applications;
mod corpus;
mod outcome;
mod project;
mod report;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, ensure};

use crate::folders;
use outcome::Outcome;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Set {
    /// Well-known libraries, without their tests
    Libraries,
    /// Applications with their tests, on which the rules are tuned
    Applications,
    /// Applications for measuring only. Never tune a rule on what it finds there
    HeldOut,
}

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The build to judge
    #[arg(long, value_name = "BINARY", default_value = "target/release/linter")]
    head: PathBuf,
    /// The build to compare it with. Without one, all that the head finds is listed
    #[arg(long, value_name = "BINARY")]
    base: Option<PathBuf>,
    /// The code to check
    #[arg(long, value_enum, default_value = "libraries")]
    set: Set,
    /// The rules to run
    #[arg(long, value_name = "RULES", default_value = "TA")]
    select: String,
    /// Check only these packages
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    package: Vec<String>,
    /// The Python 3.12 that makes the environment
    #[arg(long, value_name = "PROGRAM", default_value = "python3.12")]
    python: PathBuf,
    /// Where the packages are kept [default: `linter-ecosystem` in the user's cache folder]
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<()> {
    // Each package is checked from its own folder.
    let find = |binary: &PathBuf| {
        dunce::canonicalize(binary).with_context(|| format!("no build at {}", binary.display()))
    };
    let (head, base) = (find(&args.head)?, args.base.as_ref().map(find).transpose()?);
    let cache = folders::cache(args.cache.as_deref(), "linter-ecosystem")?;
    let (wanted, python) = (&args.package, &args.python);
    let packages = match args.set {
        Set::Libraries => corpus::install(wanted, &cache, python)?,
        Set::Applications => applications::TUNED.install(wanted, &cache, python)?,
        Set::HeldOut => applications::HELD_OUT.install(wanted, &cache, python)?,
    };

    let (mut before, mut after, mut lines) = (Outcome::default(), Outcome::default(), 0);
    for package in &packages {
        eprintln!("Checking {}", package.name);
        lines += package.count_lines()?;
        if let Some(base) = &base {
            before.check(base, package, &args.select)?;
        }
        after.check(&head, package, &args.select)?;
    }
    let report = match base {
        Some(_) => report::changes(&before, &after),
        None => report::listing(&after),
    };
    let count = packages.len();
    writeln!(
        std::io::stdout(),
        "{count} packages, {lines} lines\n\n{report}"
    )?;
    ensure!(!after.has_crashes(), "the head build crashed");
    Ok(())
}
