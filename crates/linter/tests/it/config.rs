//! Configuration, as a user meets it.

mod discovery;
mod errors;
mod extend;
mod files;
mod git;
mod http;
mod levels;
mod newer_ruff;
mod package;
mod per_file;
mod reference;
mod reported;
mod user;
mod web;

use std::fs;
use std::path::{Path, PathBuf};

use crate::project::{BINARY, Project};

/// Gives F401 on line 1, T201 on line 2 and E711 on line 3. Only F401 is on by default.
const THREE_FAULTS: &str = "import os  # isort: skip\nprint(1)\nx = id == None\n";

/// Gives TA003, which is not on by default, on line 7.
const MISSING_OVERRIDE: &str = "\
class Base:
    def run(self) -> int:
        return 1


class Child(Base):
    def run(self) -> int:
        return 2
";

/// Gives TA501, which is on by default, on line 6.
const MISSING_AWAIT: &str = "\
async def save() -> None:
    pass


async def main() -> None:
    save()
";

/// A project with this `linter.toml`, and [`THREE_FAULTS`] in `a.py`.
fn configured(linter_toml: &str) -> Project {
    Project::new(&[("linter.toml", linter_toml), ("a.py", THREE_FAULTS)])
}

/// Puts the program into a folder, and gives its new path.
fn install(folder: &Path) -> PathBuf {
    let installed = folder.join(Path::new(BINARY).file_name().unwrap());
    fs::create_dir_all(folder).unwrap();
    if fs::hard_link(BINARY, &installed).is_err() {
        fs::copy(BINARY, &installed).unwrap();
    }
    installed
}

/// The codes of what `linter check ARGS` finds, in order.
fn codes(project: &Project, args: &[&str]) -> String {
    let findings = project.findings(args);
    let codes = findings
        .iter()
        .filter_map(|finding| finding.rsplit(' ').next());
    codes.collect::<Vec<_>>().join(" ")
}
