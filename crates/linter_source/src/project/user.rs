//! The user's environment variables and folders.

use std::env;
use std::path::{Path, PathBuf};

use ruff_db::system::SystemPath;

/// A variable that is set and not empty.
pub(super) fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// The path in a variable, which starts at the working folder.
pub(super) fn path_variable(name: &str) -> Option<PathBuf> {
    Some(resolve(&env::current_dir().ok()?, &variable(name)?))
}

/// The paths in a variable such as `PYTHONPATH`.
pub(super) fn paths_variable(name: &str) -> Vec<PathBuf> {
    let Some((value, cwd)) = variable(name).zip(env::current_dir().ok()) else {
        return Vec::new();
    };
    let entries = env::split_paths(&value);
    entries
        .map(|entry| resolve(&cwd, &entry.to_string_lossy()))
        .collect()
}

/// The absolute path that `written` means in `folder`, with `~` and variables expanded.
pub(super) fn resolve(folder: &Path, written: &str) -> PathBuf {
    let home = || env::home_dir()?.into_os_string().into_string().ok();
    let expanded = shellexpand::full_with_context_no_errors(written, home, variable);
    match SystemPath::from_std_path(folder) {
        Some(folder) => SystemPath::absolute(&*expanded, folder).into_std_path_buf(),
        None => folder.join(&*expanded),
    }
}

#[derive(Clone, Copy)]
pub(super) enum Storage {
    Cache,
    Config,
    Data,
}

/// The folder in which Python's `platformdirs` gives each tool a folder of its own.
pub(super) fn storage(kind: Storage) -> Option<PathBuf> {
    let (xdg, linux, macos) = match kind {
        Storage::Cache => ("XDG_CACHE_HOME", ".cache", "Library/Caches"),
        Storage::Config => ("XDG_CONFIG_HOME", ".config", "Library/Application Support"),
        Storage::Data => (
            "XDG_DATA_HOME",
            ".local/share",
            "Library/Application Support",
        ),
    };
    if cfg!(windows) {
        return path_variable("LOCALAPPDATA");
    }
    let usual = if cfg!(target_os = "macos") {
        macos
    } else {
        linux
    };
    path_variable(xdg).or_else(|| Some(env::home_dir()?.join(usual)))
}

/// The names in a folder, sorted. One that cannot be read has none.
pub(super) fn names_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect();
    names.sort_unstable();
    names
}
