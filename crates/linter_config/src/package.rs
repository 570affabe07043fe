//! Configs that installed Python packages ship. No Python is run to find them.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use linter_source::project::Environment;

use crate::file_names::{LINTER_TOML, PYPROJECT, RUFF_TOMLS};

/// The config that `package:NAME` or `package:NAME/PATH` stands for.
pub(crate) fn find_config(request: &str, sites: &[PathBuf]) -> Result<PathBuf, String> {
    let (name, file) = match request.split_once('/') {
        Some((name, file)) => (name, Some(file)),
        None => (request, None),
    };
    let is_name = !name.is_empty()
        && name.split('.').all(|part| !part.is_empty())
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "-_.".contains(c));
    if !is_name
        || file.is_some_and(|file| {
            file.split(['/', '\\'])
                .any(|part| matches!(part, "" | ".."))
        })
    {
        return Err(format!(
            "`package:{request}` must be `package:NAME` or `package:NAME/PATH`"
        ));
    }
    let files = file.map_or_else(
        || [&[LINTER_TOML][..], &RUFF_TOMLS, &[PYPROJECT]].concat(),
        |file| vec![file],
    );

    let folders: Vec<_> = sites
        .iter()
        .flat_map(|site| package_folders(site, name))
        .unique()
        .collect();
    let mut candidates = files
        .iter()
        .flat_map(|file| folders.iter().map(move |folder| folder.join(file)));
    candidates
        .find(|path| path.is_file())
        .ok_or_else(|| match folders.first() {
            Some(folder) => {
                format!(
                    "`package:{request}`: `{}` has no {}",
                    folder.display(),
                    files.join(" or ")
                )
            }
            None if sites.is_empty() => {
                format!("`package:{request}` is not installed: no Python environment was found")
            }
            None => {
                let sites = sites
                    .iter()
                    .map(|site| format!("`{}`", site.display()))
                    .join(", ");
                format!("`package:{request}` is not installed in {sites}")
            }
        })
}

/// The project's environment, then the one that holds this program, where pre-commit installs
/// `additional_dependencies`.
pub(crate) fn site_packages(
    python: Option<&Path>,
    root: &Path,
    cwd: &Path,
) -> Result<Vec<PathBuf>, String> {
    let project = match python {
        Some(python) => Some(Environment::at(python).map_err(|why| {
            format!(
                "cannot use the Python environment `{}`: {why}",
                python.display()
            )
        })?),
        None => Environment::discover(root, if root.starts_with(cwd) { cwd } else { root }),
    };
    let program = std::env::current_exe().ok();
    let own = program.and_then(|program| Environment::at(program.parent()?.parent()?).ok());
    let environments = project.into_iter().chain(own);
    Ok(environments
        .flat_map(|environment| environment.site_packages)
        .unique()
        .collect())
}

/// The folders of the package with this import name or distribution name.
fn package_folders(site: &Path, name: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(site).into_iter().flatten().flatten();
    let entries: Vec<_> = entries.map(|entry| entry.path()).sorted().collect();
    let with_extension = |wanted: &'static str| {
        entries
            .iter()
            .filter(move |path| path.extension().is_some_and(|found| found == wanted))
    };

    let mut roots = vec![site.to_path_buf()];
    roots.extend(
        with_extension("pth")
            .flat_map(|pth| lines(pth))
            .map(|line| site.join(line)),
    );
    let import_paths = [normalized(name), name.replace('-', "_").replace('.', "/")];
    let mut folders: Vec<_> = roots
        .iter()
        .cartesian_product(&import_paths)
        .map(|(root, path)| root.join(path))
        .collect();

    let is_wanted = |info: &&PathBuf| {
        let stem = info.file_stem().unwrap_or_default().to_string_lossy();
        stem.rsplit_once('-')
            .is_some_and(|(found, _version)| normalized(found) == normalized(name))
    };
    for info in with_extension("dist-info").filter(is_wanted) {
        let top_levels = lines(&info.join("top_level.txt"));
        folders.extend(
            roots
                .iter()
                .cartesian_product(&top_levels)
                .map(|(root, top)| root.join(top)),
        );
        folders.extend(recorded_folders(info).map(|folder| site.join(folder)));
        if let Some(project) = editable_project(info) {
            let roots = [project.clone(), project.join("src")];
            let names = import_paths.iter().chain(&top_levels);
            folders.extend(
                names
                    .cartesian_product(&roots)
                    .map(|(name, root)| root.join(name)),
            );
        }
    }
    folders.retain(|folder| folder.is_dir());
    folders
}

/// The folders into which a distribution installed a TOML file, the shallowest first.
fn recorded_folders(info: &Path) -> impl Iterator<Item = PathBuf> {
    let files = lines(&info.join("RECORD")).into_iter().filter_map(|line| {
        let (file, _hash_and_size) = line.split_once(".toml,")?;
        Some(Path::new(file).parent()?.to_path_buf())
    });
    files.sorted_by_key(|folder| folder.components().count())
}

/// The source tree of an editable install, which an import hook may serve instead of a `.pth` file.
fn editable_project(info: &Path) -> Option<PathBuf> {
    let origin: serde_json::Value =
        serde_json::from_slice(&std::fs::read(info.join("direct_url.json")).ok()?).ok()?;
    let is_editable = origin.pointer("/dir_info/editable")?.as_bool()?;
    let url = url::Url::parse(origin.get("url")?.as_str()?).ok()?;
    url.to_file_path().ok().filter(|_| is_editable)
}

fn normalized(name: &str) -> String {
    name.to_lowercase().replace(['-', '.'], "_")
}

fn lines(path: &Path) -> Vec<String> {
    let text = std::fs::read_to_string(path).unwrap_or_default();
    text.lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .map(str::to_owned)
        .collect()
}
