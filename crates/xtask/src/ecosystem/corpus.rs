//! The pinned libraries on disk: one environment for all, and each as a project of its own.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::project::{Project, choose};
use crate::folders;
use crate::python::Environment;

const PINS: &str = include_str!("../../ecosystem.txt");

struct Package {
    name: &'static str,
    /// The top-level folder of its wheel.
    folder: &'static str,
}

/// The packages with the `wanted` names, or all if there are none.
fn packages(wanted: &[String]) -> anyhow::Result<Vec<Package>> {
    let all = PINS.lines().filter_map(|line| {
        let (pin, folder) = line.split_once("# check: ")?;
        let (name, _) = pin.split_once("==")?;
        Some(Package { name, folder })
    });
    choose(all.collect(), wanted, |package| package.name)
}

/// The libraries with the `wanted` names, or all if there are none.
pub(super) fn install(
    wanted: &[String],
    cache: &Path,
    python: &Path,
) -> anyhow::Result<Vec<Project>> {
    let packages = packages(wanted)?;
    let corpus = Corpus::install(cache, python)?;
    let projects = packages.iter().map(|package| Project {
        name: package.name,
        root: corpus.project(package),
        environment: corpus.environment(),
    });
    Ok(projects.collect())
}

struct Corpus {
    root: PathBuf,
}

impl Corpus {
    /// Downloads the packages into `cache`, unless these very releases are there.
    fn install(cache: &Path, python: &Path) -> anyhow::Result<Self> {
        let corpus = Self {
            root: cache.to_owned(),
        };
        let stamp = corpus.root.join("installed.txt");
        if fs::read_to_string(&stamp).is_ok_and(|installed| installed == PINS) {
            return Ok(corpus);
        }
        eprintln!("Downloading the packages to {}", corpus.root.display());
        fs::create_dir_all(&corpus.root)?;
        fs::write(&stamp, "")?;
        let environment = Environment {
            root: corpus.environment(),
        };
        environment.create(python)?;
        let requirements = environment.root.join("requirements.txt");
        fs::write(&requirements, PINS)?;
        environment.install([Path::new("--no-deps"), Path::new("-r"), &requirements])?;
        let site_packages = environment.site_packages()?;
        for package in packages(&[])? {
            let copy = corpus.project(&package).join(package.folder);
            folders::copy(&site_packages.join(package.folder), &copy)
                .with_context(|| format!("cannot copy {}", package.name))?;
        }
        fs::write(stamp, PINS)?;
        Ok(corpus)
    }

    fn environment(&self) -> PathBuf {
        self.root.join("env")
    }

    /// The folder that holds just the package's own code.
    fn project(&self, package: &Package) -> PathBuf {
        self.root.join("projects").join(package.folder)
    }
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
