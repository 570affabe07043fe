//! The pinned packages on disk: one environment for all, and each as a project of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use etcetera::BaseStrategy;

const PINS: &str = include_str!("../../ecosystem.txt");
const PYTHON_VERSION: &str = "3.12";

pub(super) struct Package {
    pub(super) name: &'static str,
    /// The top-level folder of its wheel.
    folder: &'static str,
}

/// The packages with the `wanted` names, or all if there are none.
pub(super) fn packages(wanted: &[String]) -> anyhow::Result<Vec<Package>> {
    let all = PINS.lines().filter_map(|line| {
        let (pin, folder) = line.split_once("# check: ")?;
        let (name, _) = pin.split_once("==")?;
        Some(Package { name, folder })
    });
    let names: Vec<_> = all.clone().map(|it| it.name).collect();
    for name in wanted {
        let known = names.join(", ");
        ensure!(names.contains(&&**name), "`{name}` is none of: {known}");
    }
    let is_wanted = |it: &Package| wanted.is_empty() || wanted.iter().any(|name| name == it.name);
    Ok(all.filter(is_wanted).collect())
}

pub(super) struct Corpus {
    root: PathBuf,
}

impl Corpus {
    /// Downloads the packages into `cache`, unless these very releases are there.
    pub(super) fn install(cache: Option<&Path>, python: &Path) -> anyhow::Result<Self> {
        let root = match cache {
            Some(cache) => std::path::absolute(cache)?,
            None => (etcetera::choose_base_strategy()?.cache_dir()).join("linter-ecosystem"),
        };
        let corpus = Self { root };
        let stamp = corpus.root.join("installed.txt");
        if fs::read_to_string(&stamp).is_ok_and(|installed| installed == PINS) {
            return Ok(corpus);
        }
        check_version(python)?;
        eprintln!("Downloading the packages to {}", corpus.root.display());
        fs::create_dir_all(&corpus.root)?;
        fs::write(&stamp, "")?;
        let site_packages = corpus.make_environment(python)?;
        for package in packages(&[])? {
            let copy = corpus.project(&package).join(package.folder);
            if copy.exists() {
                fs::remove_dir_all(&copy)?;
            }
            copy_folder(&site_packages.join(package.folder), &copy)
                .with_context(|| format!("cannot copy {}", package.name))?;
        }
        fs::write(stamp, PINS)?;
        Ok(corpus)
    }

    pub(super) fn environment(&self) -> PathBuf {
        self.root.join("env")
    }

    /// The folder that holds just the package's own code.
    pub(super) fn project(&self, package: &Package) -> PathBuf {
        self.root.join("projects").join(package.folder)
    }

    pub(super) fn count_lines(&self, package: &Package) -> anyhow::Result<usize> {
        let mut lines = 0;
        for path in files(&self.project(package)) {
            let path = path?;
            if path.extension().is_some_and(|it| it == "py" || it == "pyi") {
                lines += memchr::memchr_iter(b'\n', &fs::read(path)?).count();
            }
        }
        Ok(lines)
    }

    /// Returns its `site-packages`. Only wheels are taken, so no code of a package runs.
    fn make_environment(&self, python: &Path) -> anyhow::Result<PathBuf> {
        let environment = self.environment();
        output_of(
            Command::new(python)
                .args(["-m", "venv", "--clear"])
                .arg(&environment),
        )?;
        let requirements = environment.join("requirements.txt");
        fs::write(&requirements, PINS)?;
        let python = environment.join(if cfg!(windows) {
            "Scripts/python.exe"
        } else {
            "bin/python"
        });
        output_of(
            Command::new(&python)
                .args([
                    "-m",
                    "pip",
                    "install",
                    "--quiet",
                    "--no-deps",
                    "--no-compile",
                ])
                .args(["--only-binary", ":all:", "--requirement"])
                .arg(requirements),
        )?;
        let script = "import sysconfig; print(sysconfig.get_path('purelib'))";
        output_of(Command::new(python).args(["-c", script])).map(PathBuf::from)
    }
}

fn check_version(python: &Path) -> anyhow::Result<()> {
    let advice = || format!("name a Python {PYTHON_VERSION} with --python");
    let script = "import sysconfig; print(sysconfig.get_python_version())";
    let version = output_of(Command::new(python).args(["-c", script])).with_context(advice)?;
    let python = python.display();
    ensure!(
        version == PYTHON_VERSION,
        "{python} is Python {version}: {}",
        advice()
    );
    Ok(())
}

fn output_of(command: &mut Command) -> anyhow::Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn copy_folder(from: &Path, to: &Path) -> anyhow::Result<()> {
    for path in files(from) {
        let path = path?;
        let target = to.join(path.strip_prefix(from)?);
        fs::create_dir_all(target.parent().unwrap_or(to))?;
        fs::copy(path, target)?;
    }
    Ok(())
}

fn files(folder: &Path) -> impl Iterator<Item = Result<PathBuf, ignore::Error>> + use<> {
    let entries = ignore::WalkBuilder::new(folder)
        .standard_filters(false)
        .build();
    let paths = entries.map(|entry| entry.map(ignore::DirEntry::into_path));
    paths.filter(|path| !path.as_ref().is_ok_and(|it| it.is_dir()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packages_are_chosen_by_name() {
        assert!(packages(&[]).unwrap().len() >= 20);
        let chosen = packages(&["pytest".to_owned()]).unwrap();
        assert_eq!(
            Vec::from_iter(chosen.iter().map(|it| it.folder)),
            ["_pytest"]
        );
        let error = packages(&["six".to_owned()]).err().unwrap();
        assert!(error.to_string().starts_with("`six` is none of: aiohttp, "));
    }
}
