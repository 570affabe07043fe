//! The Python that a shim of pyenv, asdf or mise would start.

use std::env;
use std::path::{Path, PathBuf};

use crate::project::manifests::{Toml, read_text};
use crate::project::sourced::Sourced;
use crate::project::user::{names_in, variable};

pub(super) fn is_shim(program: &Path) -> bool {
    let folder = program.parent();
    folder.is_some_and(|folder| folder.ends_with("shims"))
}

/// The installation that `shim` starts in `folder`. `None` leaves it to the rest of the `PATH`, as
/// the version `system` does.
pub(super) fn installation(shim: &Path, folder: &Path) -> Option<Sourced<PathBuf>> {
    let manager = shim.parent()?.parent()?;
    let pyenv_versions = manager.join("versions");
    let (installed, chosen) = if pyenv_versions.is_dir() {
        (pyenv_versions, pyenv_choice(manager, folder)?)
    } else {
        (
            manager.join("installs").join("python"),
            asdf_choice(folder)?,
        )
    };
    let lines = chosen.value.lines();
    let lines = lines.filter_map(|line| line.split('#').next());
    let names = lines.flat_map(|line| line.split([':', ' ', '\t']));
    let path = names
        .take_while(|name| *name != "system")
        .filter(|name| !name.is_empty())
        .find_map(|name| newest(&installed, name))?;
    let source = format!("the shim {} and {}", shim.display(), chosen.source);
    Some(Sourced::new(path, source))
}

fn pyenv_choice(pyenv: &Path, folder: &Path) -> Option<Sourced<String>> {
    in_variable("PYENV_VERSION").or_else(|| {
        let local = folder
            .ancestors()
            .map(|above| above.join(".python-version"));
        let mut files = local.chain([pyenv.join("version")]);
        files.find_map(|file| in_file(&file))
    })
}

/// mise reads asdf's files too.
fn asdf_choice(folder: &Path) -> Option<Sourced<String>> {
    let in_folder = |folder: PathBuf| {
        let mise_files = ["mise.toml", ".mise.toml", ".config/mise/config.toml"];
        let for_mise = mise_files.iter().find_map(|name| {
            let file = folder.join(name);
            let versions = Toml::on_disk(&file).strings("tools.python").join(" ");
            (!versions.is_empty()).then(|| Sourced::new(versions, file.display()))
        });
        let for_asdf = || {
            let Sourced { value, source } = in_file(&folder.join(".tool-versions"))?;
            let mut tools = value.lines().map(str::trim);
            let versions = tools.find_map(|line| {
                let (tool, versions) = line.split_once([' ', '\t'])?;
                (tool == "python").then_some(versions)
            })?;
            Some(Sourced::new(versions.to_owned(), source))
        };
        for_mise
            .or_else(for_asdf)
            .or_else(|| in_file(&folder.join(".python-version")))
    };
    let folders = folder.ancestors().map(Path::to_owned);
    in_variable("ASDF_PYTHON_VERSION")
        .or_else(|| in_variable("MISE_PYTHON_VERSION"))
        .or_else(|| folders.chain(env::home_dir()).find_map(in_folder))
}

fn in_variable(name: &str) -> Option<Sourced<String>> {
    Some(Sourced::new(variable(name)?, format_args!("`{name}`")))
}

fn in_file(file: &Path) -> Option<Sourced<String>> {
    Some(Sourced::new(read_text(file)?, file.display()))
}

/// `3.12` means the newest 3.12.x.
fn newest(installed: &Path, wanted: &str) -> Option<PathBuf> {
    let exact = installed.join(wanted);
    if exact.is_dir() {
        return Some(exact);
    }
    let by_rest = names_in(installed).into_iter().filter_map(|name| {
        let rest = name.strip_prefix(wanted)?.strip_prefix('.')?.split('.');
        let numbers: Result<Vec<u32>, _> = rest.map(str::parse).collect();
        Some((numbers.ok()?, name))
    });
    by_rest.max().map(|(_, name)| installed.join(name))
}
