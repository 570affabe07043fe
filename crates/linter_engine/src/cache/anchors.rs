//! Names files by the project's folders, so that a cache still holds in another place.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use linter_source::project::Project;

/// No path and no message holds this character.
const MARK: char = '\0';

pub(super) struct Anchors {
    /// Each folder with what stands for it, the longest first.
    folders: Vec<(String, String)>,
}

impl Anchors {
    pub(super) fn of(project: &Project) -> Self {
        let environment = &project.environment;
        let all = [&project.root, &project.scope]
            .into_iter()
            .chain(&environment.site_packages)
            .chain(&environment.standard_library);
        let numbered = all.enumerate().map(|(number, folder)| {
            (
                folder.to_string_lossy().into_owned(),
                format!("{MARK}{number}{MARK}"),
            )
        });
        let mut folders: Vec<_> = numbered.collect();
        folders.sort_by_key(|(folder, _)| Reverse(folder.len()));
        Self { folders }
    }

    pub(super) fn count(&self) -> usize {
        self.folders.len()
    }

    pub(super) fn pack(&self, path: &Path) -> String {
        let text = path.to_string_lossy();
        let anchored = self.folders.iter().find_map(|(folder, mark)| {
            let rest = text.strip_prefix(folder.as_str())?;
            (rest.is_empty() || rest.starts_with(std::path::is_separator))
                .then(|| format!("{mark}{rest}"))
        });
        anchored.unwrap_or_else(|| text.into_owned())
    }

    pub(super) fn unpack(&self, packed: &str) -> PathBuf {
        self.unpack_text(packed.to_owned()).into()
    }

    /// For a message, which may name a folder anywhere.
    pub(super) fn pack_text(&self, text: &str) -> String {
        let named = self
            .folders
            .iter()
            .filter(|(folder, _)| folder.len() > 1 && text.contains(folder));
        named.fold(text.to_owned(), |text, (folder, mark)| {
            text.replace(folder, mark)
        })
    }

    pub(super) fn unpack_text(&self, mut text: String) -> String {
        for (folder, mark) in &self.folders {
            if text.contains(mark) {
                text = text.replace(mark, folder);
            }
        }
        text
    }
}
