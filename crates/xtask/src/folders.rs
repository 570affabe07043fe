//! Whole folders: where downloads are kept, listing and copying.

use std::fs;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;

/// The root of this repository.
pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The folder that was `chosen`, or else `name` in the user's cache folder.
pub(crate) fn cache(chosen: Option<&Path>, name: &str) -> anyhow::Result<PathBuf> {
    Ok(match chosen {
        Some(folder) => std::path::absolute(folder)?,
        None => etcetera::choose_base_strategy()?.cache_dir().join(name),
    })
}

/// Makes `to` a copy of `from`, whatever it held.
pub(crate) fn copy(from: &Path, to: &Path) -> anyhow::Result<()> {
    if to.exists() {
        fs::remove_dir_all(to)?;
    }
    for path in files(from) {
        let path = path?;
        let target = to.join(path.strip_prefix(from)?);
        fs::create_dir_all(target.parent().unwrap_or(to))?;
        fs::copy(path, target)?;
    }
    Ok(())
}

pub(crate) fn python_files(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let mut paths = files(folder).collect::<Result<Vec<_>, _>>()?;
    paths.retain(|path| path.extension().is_some_and(|it| it == "py" || it == "pyi"));
    Ok(paths)
}

fn files(folder: &Path) -> impl Iterator<Item = Result<PathBuf, ignore::Error>> + use<> {
    let entries = ignore::WalkBuilder::new(folder)
        .standard_filters(false)
        .build();
    let paths = entries.map(|entry| entry.map(ignore::DirEntry::into_path));
    paths.filter(|path| !path.as_ref().is_ok_and(|it| it.is_dir()))
}
