//! A project to check, and the choice among several.

use std::fs;
use std::path::PathBuf;

use anyhow::ensure;

use crate::folders;

pub(super) struct Project {
    pub(super) name: &'static str,
    /// The folder that holds just its own code.
    pub(super) root: PathBuf,
    pub(super) environment: PathBuf,
}

impl Project {
    pub(super) fn count_lines(&self) -> anyhow::Result<usize> {
        let files = folders::python_files(&self.root)?.into_iter();
        files
            .map(|path| Ok(memchr::memchr_iter(b'\n', &fs::read(path)?).count()))
            .sum()
    }
}

/// Those of `all` with the `wanted` names, or all if there are none.
pub(super) fn choose<T>(
    mut all: Vec<T>,
    wanted: &[String],
    name_of: impl Fn(&T) -> &'static str,
) -> anyhow::Result<Vec<T>> {
    let names: Vec<_> = all.iter().map(&name_of).collect();
    for name in wanted {
        let known = names.join(", ");
        ensure!(names.contains(&&**name), "`{name}` is none of: {known}");
    }
    all.retain(|item| wanted.is_empty() || wanted.iter().any(|name| name == name_of(item)));
    Ok(all)
}
