//! The pinned applications on disk: each as its source distribution, with an environment of its own.

use std::fs;
use std::path::Path;

use super::project::{Project, choose};
use crate::python::Environment;

pub(super) const TUNED: Applications = Applications {
    folder: "applications",
    pins: include_str!("../../applications.txt"),
};

pub(super) const HELD_OUT: Applications = Applications {
    folder: "held-out",
    pins: include_str!("../../held-out.txt"),
};

pub(super) struct Applications {
    folder: &'static str,
    /// A paragraph for each: its own pin, and then those of all that it needs.
    pins: &'static str,
}

struct Application {
    name: &'static str,
    version: &'static str,
    paragraph: &'static str,
}

impl Applications {
    /// Downloads those with the `wanted` names, or all, unless these very releases are in `cache`.
    pub(super) fn install(
        &self,
        wanted: &[String],
        cache: &Path,
        python: &Path,
    ) -> anyhow::Result<Vec<Project>> {
        let chosen = choose(self.all(), wanted, |application| application.name)?;
        let folder = cache.join(self.folder);
        (chosen.iter())
            .map(|application| application.install(&folder.join(application.name), python))
            .collect()
    }

    fn all(&self) -> Vec<Application> {
        let paragraphs = self.pins.split("\n\n").map(str::trim);
        let applications = paragraphs.filter_map(|paragraph| {
            let (name, version) = paragraph.lines().next()?.split_once("==")?;
            Some(Application {
                name,
                version,
                paragraph,
            })
        });
        applications.collect()
    }
}

impl Application {
    fn install(&self, folder: &Path, python: &Path) -> anyhow::Result<Project> {
        let project = Project {
            name: self.name,
            root: folder.join("source"),
            environment: folder.join("env"),
        };
        let stamp = folder.join("installed.txt");
        if fs::read_to_string(&stamp).is_ok_and(|installed| installed == self.paragraph) {
            return Ok(project);
        }
        eprintln!("Downloading {} to {}", self.name, folder.display());
        fs::create_dir_all(folder)?;
        fs::write(&stamp, "")?;
        let environment = Environment {
            root: project.environment.clone(),
        };
        environment.create(python)?;
        let dependencies = self.paragraph.split_whitespace().skip(1);
        environment.install(std::iter::once("--no-deps").chain(dependencies))?;
        environment.fetch_source(self.name, self.version, &project.root)?;
        fs::write(stamp, self.paragraph)?;
        Ok(project)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sets_are_pinned_and_share_no_application() {
        let (tuned, held_out) = (TUNED.all(), HELD_OUT.all());
        assert!(tuned.len() >= 12 && held_out.len() >= 5);
        for application in &held_out {
            assert!(tuned.iter().all(|other| other.name != application.name));
        }
        let pins = (tuned.iter().chain(&held_out)).flat_map(|it| it.paragraph.split_whitespace());
        assert_eq!(
            Vec::from_iter(pins.filter(|pin| !pin.contains("=="))),
            [""; 0]
        );
    }
}
