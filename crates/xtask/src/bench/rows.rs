//! What is measured, and against what.

use std::fs;

use anyhow::ensure;

use super::growth;
use super::process::Cost;
use super::report::Row;
use super::server::Editor;
use super::setup::Setup;

/// More than a hundred modules import it.
const WIDELY_IMPORTED: &str = "django/utils/functional.py";
/// The first line of a function's body there.
const EDITED_LINE: &str = "    results = ([], [])\n";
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
            Self::Edit => edit(setup, runs),
            Self::OneFile => one_file(setup, runs * SHORT_RUNS),
            Self::NoTypes => no_types(setup, runs * SHORT_RUNS),
            Self::Fix => fix(setup, runs),
            Self::Keystroke => keystroke(setup, runs * SHORT_RUNS),
            Self::TenCopies => ten_copies(setup, runs),
            Self::Growth => growth::measure(setup, runs),
        }
    }
}

/// Our cost, and that of Ruff and then ty, on `paths` or else the whole corpus.
fn beside_peers(setup: &Setup, arguments: &[&str], paths: &[&str]) -> anyhow::Result<[Cost; 2]> {
    let arguments = [arguments, paths].concat();
    let ours = Cost::of(setup.linter(&arguments))?;
    let ruff = Cost::of(setup.peer("ruff", &arguments))?;
    let ty = Cost::of(setup.peer("ty", &[WARM, paths].concat()))?;
    Ok([ours, ruff.then(ty)])
}

fn first(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let costs = Cost::medians(runs, |_| beside_peers(setup, COLD, &[]))?;
    Ok(vec![
        Row::time("First run", "Ruff + ty", costs).at_most(1.0),
        Row::memory("Peak memory, first run", "ty", costs).at_most(1.0),
    ])
}

fn other_checkers(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let no_cache = if cfg!(windows) { "nul" } else { "/dev/null" };
    let [ours, pyrefly, mypy] = Cost::medians(runs, |_| {
        Ok([
            Cost::of(setup.linter(COLD))?,
            Cost::of(setup.peer("pyrefly", &["check", "."]))?,
            Cost::of(setup.peer("mypy", &["--cache-dir", no_cache, "."]))?,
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

fn edit(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    beside_peers(setup, WARM, &[])?;
    let path = setup.project().join(WIDELY_IMPORTED);
    let text = fs::read_to_string(&path)?;
    ensure!(text.contains(EDITED_LINE), "{WIDELY_IMPORTED} has changed");
    let costs = Cost::medians(runs, |run| {
        let edited = format!("{EDITED_LINE}    print({run})\n");
        fs::write(&path, text.replace(EDITED_LINE, &edited))?;
        beside_peers(setup, WARM, &[])
    })?;
    let row = Row::time("Again, one body edited", "Ruff (cached) + ty", costs);
    Ok(vec![row.at_most(0.2)])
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
        Row::time("One file, just edited", "Ruff + ty", edited).at_most(1.0),
    ])
}

fn no_types(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let costs = Cost::medians(runs, |_| {
        let ours = Cost::of(setup.linter(&[COLD, &["--no-types"]].concat()))?;
        Ok([ours, Cost::of(setup.our_ruff(COLD))?])
    })?;
    let row = Row::time("`--no-types`", "Ruff 0.16.4", costs);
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
    let mut ty = Editor::open(setup.peer("ty", &["server"]), &project, &file)?;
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
