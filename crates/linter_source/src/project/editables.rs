//! Editable installs that an import hook serves. ty follows those that a `.pth` file lists.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::manifests::{Literals, read_text, strings};
use super::user::names_in;

/// The folders from which the hooks in `site_packages` import.
pub(super) fn hooked_roots(site_packages: &Path) -> Vec<PathBuf> {
    let names = names_in(site_packages).into_iter();
    let hooks = names.filter(|name| {
        name.ends_with(".py")
            && (name.starts_with("__editable__") || name.starts_with("_editable_impl_"))
    });
    let texts = hooks.filter_map(|name| read_text(&site_packages.join(name)));
    let mapped = texts.flat_map(|text| text.lines().flat_map(mapped_modules).collect_vec());
    let roots = mapped.filter_map(|(module, path)| root_of(&module, Path::new(&path)));
    roots.unique().collect()
}

/// The modules that a line of a hook names, each with its path.
fn mapped_modules(line: &str) -> Vec<(String, String)> {
    // setuptools: `MAPPING = {'shop': '/code/shop'}`
    if line.starts_with("MAPPING") {
        let literals = Literals::parse(line);
        let table = literals
            .variable("MAPPING")
            .and_then(|value| value.as_table());
        let entries = table.into_iter().flatten();
        return entries
            .filter_map(|(module, path)| Some((module.clone(), path.as_str()?.to_owned())))
            .collect();
    }
    // `editables`, for hatchling and PDM: `F.map_module('shop', '/code/shop/__init__.py')`
    let Some(arguments) = line.strip_prefix("F.map_module") else {
        return Vec::new();
    };
    let literals = Literals::parse(&format!("pair = {arguments}"));
    let pair = literals.variable("pair").map(strings).unwrap_or_default();
    pair.into_iter().map(str::to_owned).tuples().collect()
}

/// The folder from which `module` leads to `path`. A package in a folder of another name has none.
pub(super) fn root_of(module: &str, path: &Path) -> Option<PathBuf> {
    let mut rest = path.to_owned();
    if rest.ends_with("__init__.py") {
        rest.pop();
    } else if rest.extension().is_some_and(|extension| extension == "py") {
        rest.set_extension("");
    }
    let mut parts = module.rsplit('.');
    parts
        .all(|part| rest.ends_with(part) && rest.pop())
        .then_some(rest)
}
