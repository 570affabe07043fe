//! What is measured, and against what.

use std::fs;

use anyhow::Context;

use super::growth;
use super::process::Cost;
use super::report::Row;
use super::server::Editor;
use super::setup::Setup;

/// More than a hundred modules import it.
const WIDELY_IMPORTED: &str = "django/utils/functional.py";
/// The first line of a function's body there.
const EDITED_LINE: &str = "    results = ([], [])\n";
/// A signature there, up to its `)`. The first is in `cached_property`, which most importers use.
const EDITED_SIGNATURE: &str = "def __get__(self, instance, cls=None";
/// 2,150 lines.
const LARGE_MODULE: &str = "django/db/models/expressions.py";
const COPIES: usize = 10;
/// Short work is repeated more often, as it varies more.
const SHORT_RUNS: usize = 4;

const COLD: &[&str] = &["check", "--no-cache"];
const WARM: &[&str] = &["check"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Work {
    First,
    OtherCheckers,
    Unchanged,
    Edit,
    Signature,
    OneFile,
    NoTypes,
    Fix,
    Keystroke,
    TenCopies,
    Growth,
}

impl Work {
    pub(super) fn measure(self, setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
        setup.lay_out()?;
        match self {
            Self::First => first(setup, runs),
            Self::OtherCheckers => other_checkers(setup, runs),
            Self::Unchanged => unchanged(setup, runs),
            Self::Edit => edited_body(setup, runs),
            Self::Signature => edited_signature(setup, runs),
            Self::OneFile => one_file(setup, runs * SHORT_RUNS),
            Self::NoTypes => no_types(setup, runs * SHORT_RUNS),
            Self::Fix => fix(setup, runs),
            Self::Keystroke => keystroke(setup, runs * SHORT_RUNS),
            Self::TenCopies => ten_copies(setup, runs),
            Self::Growth => growth::measure(setup, runs),
        }
    }
}

/// Our cost, and that of the latest Ruff and then ty, on `paths` or else the whole corpus.
fn beside_peers(setup: &Setup, arguments: &[&str], paths: &[&str]) -> anyhow::Result<[Cost; 2]> {
    let arguments = [arguments, paths].concat();
    let ours = Cost::of(setup.linter(&arguments))?;
    let ruff = Cost::of(setup.latest("ruff", &arguments))?;
    let ty = Cost::of(setup.latest("ty", &[WARM, paths].concat()))?;
    Ok([ours, ruff.then(ty)])
}

fn first(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let [ours, latest, pinned, pinned_ty] = Cost::medians(runs, |_| {
        let [ours, latest] = beside_peers(setup, COLD, &[])?;
        let ruff = Cost::of(setup.pinned("ruff", COLD))?;
        let ty = Cost::of(setup.pinned("ty", WARM))?;
        Ok([ours, latest, ruff.then(ty), ty])
    })?;
    Ok(vec![
        Row::time("First run", "pinned Ruff + ty", [ours, pinned]).at_most(1.3),
        Row::memory("Peak memory, first run", "pinned ty", [ours, pinned_ty]).at_most(1.3),
        Row::time("First run", "latest Ruff + ty", [ours, latest]),
    ])
}

fn other_checkers(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let no_cache = if cfg!(windows) { "nul" } else { "/dev/null" };
    let [ours, pyrefly, mypy] = Cost::medians(runs, |_| {
        Ok([
            Cost::of(setup.linter(COLD))?,
            Cost::of(setup.latest("pyrefly", &["check", "."]))?,
            Cost::of(setup.latest("mypy", &["--cache-dir", no_cache, "."]))?,
        ])
    })?;
    Ok(vec![
        Row::time("First run", "pyrefly", [ours, pyrefly]),
        Row::time("First run", "mypy", [ours, mypy]),
    ])
}

fn unchanged(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    beside_peers(setup, WARM, &[])?;
    let costs = Cost::medians(runs, |_| beside_peers(setup, WARM, &[]))?;
    let row = Row::time("Again, nothing changed", "Ruff (cached) + ty", costs);
    Ok(vec![row.at_most(0.05)])
}

fn edited_body(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let costs = after_insertions(setup, runs, EDITED_LINE, |run| {
        format!("    print({run})\n")
    })?;
    let row = Row::time("Again, one body edited", "Ruff (cached) + ty", costs);
    Ok(vec![row.at_most(0.2)])
}

fn edited_signature(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let costs = after_insertions(setup, runs, EDITED_SIGNATURE, |run| {
        format!(", extra_{run}=None")
    })?;
    let row = Row::time("Again, a signature edited", "Ruff (cached) + ty", costs);
    Ok(vec![row.at_most(1.0)])
}

/// Warm runs, each with another `insertion` after the first `anchor` in the widely imported module.
fn after_insertions(
    setup: &Setup,
    runs: usize,
    anchor: &str,
    insertion: fn(usize) -> String,
) -> anyhow::Result<[Cost; 2]> {
    let path = setup.project().join(WIDELY_IMPORTED);
    let text = fs::read_to_string(&path)?;
    let (before, after) = (text.split_once(anchor))
        .with_context(|| format!("{WIDELY_IMPORTED} has no `{}`", anchor.trim()))?;
    beside_peers(setup, WARM, &[])?;
    Cost::medians(runs, |run| {
        fs::write(&path, [before, anchor, &insertion(run), after].concat())?;
        beside_peers(setup, WARM, &[])
    })
}

fn one_file(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    beside_peers(setup, WARM, &[])?;
    let unchanged = Cost::medians(runs, |_| beside_peers(setup, WARM, &[LARGE_MODULE]))?;
    let path = setup.project().join(LARGE_MODULE);
    let text = fs::read_to_string(&path)?;
    let edited = Cost::medians(runs, |run| {
        fs::write(&path, format!("{text}\nEDIT = {run}\n"))?;
        beside_peers(setup, WARM, &[LARGE_MODULE])
    })?;
    Ok(vec![
        Row::time("One file, warm cache", "Ruff (cached) + ty", unchanged).at_most(1.0),
        Row::time("One file, just edited", "Ruff + ty", edited).at_most(1.5),
    ])
}

fn no_types(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let costs = Cost::medians(runs, |_| {
        let ours = Cost::of(setup.linter(&[COLD, &["--no-types"]].concat()))?;
        Ok([ours, Cost::of(setup.pinned("ruff", COLD))?])
    })?;
    let row = Row::time("`--no-types`", "pinned Ruff", costs);
    Ok(vec![row.at_most(1.15)])
}

fn fix(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let costs = Cost::medians(runs, |_| {
        setup.lay_out()?;
        let check = Cost::of(setup.linter(COLD))?;
        Ok([Cost::of(setup.linter(&[COLD, &["--fix"]].concat()))?, check])
    })?;
    let row = Row::time("`--fix`", "our first run", costs);
    Ok(vec![row.at_most(2.5)])
}

fn keystroke(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let (project, file) = (setup.project(), setup.project().join(LARGE_MODULE));
    let mut ours = Editor::open(setup.linter(&["server"]), &project, &file)?;
    let mut ty = Editor::open(setup.latest("ty", &["server"]), &project, &file)?;
    let costs = Cost::medians(runs, |_| Ok([ours.keystroke()?, ty.keystroke()?]))?;
    let row = Row::time("Keystroke to diagnostics", "`ty server`", costs);
    Ok(vec![row.at_most(1.5)])
}

fn ten_copies(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let [one, ten] = Cost::medians(runs, |_| {
        setup.lay_out()?;
        let one = Cost::of(setup.linter(COLD))?;
        (1..COPIES).try_for_each(|number| setup.add_copy(number))?;
        Ok([one, Cost::of(setup.linter(COLD))?])
    })?;
    let tenfold = Cost {
        seconds: one.seconds * COPIES as f64,
        mebibytes: one.mebibytes * COPIES as f64,
    };
    Ok(vec![
        Row::time("Ten copies", "ten times one", [ten, tenfold]).at_most(1.1),
        Row::memory("Peak memory, ten copies", "ten times one", [ten, tenfold]).at_most(0.5),
    ])
}
