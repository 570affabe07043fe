//! `linter clean`

use std::fs;

use anyhow::Context;
use ignore::WalkBuilder;
use linter_config::CACHE_FOLDER;

use crate::{streams, text};

/// Goes by the name alone: a folder that `cache-dir` names may hold other things.
pub(crate) fn run() -> anyhow::Result<()> {
    let mut walk = WalkBuilder::new(".");
    walk.standard_filters(false)
        .sort_by_file_name(Ord::cmp)
        .filter_entry(|entry| {
            let in_cache = entry
                .path()
                .parent()
                .is_some_and(|it| it.ends_with(CACHE_FOLDER));
            entry.file_type().is_some_and(|it| it.is_dir())
                && entry.file_name() != ".git"
                && !in_cache
        });
    let folders = walk
        .build()
        .flatten()
        .filter(|entry| entry.file_name() == CACHE_FOLDER);
    for cache in folders.collect::<Vec<_>>() {
        let name = text::path(&ruff_linter::fs::normalize_path(cache.path()));
        streams::remark(format_args!("Removing cache at: {name}"));
        fs::remove_dir_all(cache.path()).with_context(|| format!("cannot delete `{name}`"))?;
    }
    Ok(())
}
