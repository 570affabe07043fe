//! The corpus and the peers on disk.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use itertools::Itertools;
use regex::bytes::Regex;

use crate::folders;
use crate::python::Environment;

/// Each is a top-level folder too.
const CORPUS: [&str; 8] = [
    "django==5.2.20",
    "sqlalchemy==2.1.10",
    "rich==15.0.0",
    "pydantic==2.14.4",
    "httpx==0.29.0",
    "flask==3.1.3",
    "werkzeug==3.1.9",
    "starlette==1.11.2",
];
const LATEST_PEERS: [&str; 4] = ["ruff==0.17.8", "ty==1.5.0", "pyrefly==1.5.3", "mypy==2.5.0"];
/// The releases whose crates the linter is built with.
const PINNED_PEERS: [&str; 2] = ["ruff==0.16.4", "ty==0.0.73"];

pub(super) struct Setup {
    linter: PathBuf,
    root: PathBuf,
}

impl Setup {
    /// Downloads everything into `cache`, unless these very releases are there.
    pub(super) fn install(
        linter: PathBuf,
        cache: Option<&Path>,
        python: &Path,
    ) -> anyhow::Result<Self> {
        let root = folders::cache(cache, "linter-bench")?;
        let stamp = root.join("installed.txt");
        let pins = [&CORPUS[..], &LATEST_PEERS, &PINNED_PEERS]
            .concat()
            .join("\n");
        let setup = Self { linter, root };
        if fs::read_to_string(&stamp).is_ok_and(|installed| installed == pins) {
            return Ok(setup);
        }
        eprintln!("Downloading to {}", setup.root.display());
        for name in ["empty", "latest", "pinned", "packages"] {
            setup.environment(name).create(python)?;
        }
        setup.environment("latest").install(LATEST_PEERS)?;
        setup.environment("pinned").install(PINNED_PEERS)?;
        (setup.environment("packages")).install(CORPUS.iter().chain(&["--no-deps"]))?;
        fs::write(stamp, pins)?;
        Ok(setup)
    }

    /// Lays the corpus out anew, with no caches.
    pub(super) fn lay_out(&self) -> anyhow::Result<()> {
        let source = self.environment("packages").site_packages()?;
        if self.project().exists() {
            fs::remove_dir_all(self.project())?;
        }
        packages().try_for_each(|it| folders::copy(&source.join(it), &self.project().join(it)))
    }

    /// Adds a copy of each package under another name, which imports only its own set of copies.
    pub(super) fn add_copy(&self, number: usize) -> anyhow::Result<()> {
        let names = Regex::new(&format!(r"\b({})\b", packages().join("|")))?;
        let renamed = format!("${{1}}_{number}");
        for package in packages() {
            let copy = self.project().join(format!("{package}_{number}"));
            folders::copy(&self.project().join(package), &copy)?;
            for path in folders::python_files(&copy)? {
                let text = fs::read(&path)?;
                fs::write(path, names.replace_all(&text, renamed.as_bytes()))?;
            }
        }
        Ok(())
    }

    pub(super) fn project(&self) -> PathBuf {
        self.root.join("corpus")
    }

    pub(super) fn linter(&self, arguments: &[&str]) -> Command {
        self.command(&self.linter, arguments)
    }

    pub(super) fn latest(&self, name: &str, arguments: &[&str]) -> Command {
        self.command(&self.environment("latest").program(name), arguments)
    }

    pub(super) fn pinned(&self, name: &str, arguments: &[&str]) -> Command {
        self.command(&self.environment("pinned").program(name), arguments)
    }

    /// Every tool gets the same empty environment, whatever the machine has installed.
    fn command(&self, program: &Path, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.project());
        command.env("VIRTUAL_ENV", self.environment("empty").root);
        command
    }

    fn environment(&self, name: &str) -> Environment {
        Environment {
            root: self.root.join(name),
        }
    }
}

fn packages() -> impl Iterator<Item = &'static str> {
    CORPUS.iter().filter_map(|pin| pin.split("==").next())
}
