//! The repository that `--commit` commits to.
//!
//! File names reach git on standard input and as literal paths, never as options or patterns.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use itertools::Itertools;

use crate::git::{git, records, top};
use crate::text;

/// What git keeps in its folder during an operation that a commit would join or disturb. The first
/// that exists names it.
const STATE_FILES: [(&str, &str); 6] = [
    ("rebase-apply/applying", "`git am`"),
    ("rebase-apply", "a rebase"),
    ("rebase-merge", "a rebase"),
    ("sequencer", "a series of cherry-picks or reverts"),
    ("BISECT_LOG", "a bisection"),
    ("SQUASH_MSG", "a squash merge"),
];

/// The same for references, which need not be files.
const STATE_REFERENCES: [(&str, &str); 3] = [
    ("MERGE_HEAD", "a merge"),
    ("CHERRY_PICK_HEAD", "a cherry-pick"),
    ("REVERT_HEAD", "a revert"),
];

pub(super) struct Repository {
    root: PathBuf,
    /// The tracked files that were as in the last commit when we started.
    clean: BTreeSet<Vec<u8>>,
}

impl Repository {
    pub(super) fn open(folder: &Path) -> anyhow::Result<Self> {
        let root = top(folder, "--commit")?;
        if let Some(operation) = operation_in_progress(&root)? {
            bail!("`--commit` cannot commit during {operation}. Finish or abort it first");
        }

        // Under any other tag than `H`, git does not look whether the file has changed.
        let tracked = git(&root, &["ls-files", "-z", "-v"], &[])?;
        let mut clean: BTreeSet<_> = records(&tracked)
            .filter_map(|record| Some(record.strip_prefix(b"H ")?.to_vec()))
            .collect();
        let status = [
            "status",
            "--porcelain",
            "-z",
            "--no-renames",
            "--untracked-files=no",
        ];
        for name in records(&git(&root, &status, &[])?).filter_map(|it| it.get("XY ".len()..)) {
            clean.remove(name);
        }
        Ok(Self { root, clean })
    }

    /// The submodule or other repository that a write to `path` would change, if it is not this one.
    pub(super) fn other_holding(&self, path: &Path) -> Option<PathBuf> {
        let real = dunce::canonicalize(path).ok()?;
        let mut folders = real.ancestors().skip(1).take_while(|it| *it != self.root);
        let other = folders.find(|folder| folder.join(".git").exists())?;
        Some(other.to_owned())
    }

    /// Fails if committing any of `paths` would take the user's own work along.
    pub(super) fn ensure_clean<'a>(
        &self,
        paths: impl IntoIterator<Item = &'a Path>,
    ) -> anyhow::Result<()> {
        let is_clean = |path: &Path| self.name(path).is_some_and(|it| self.clean.contains(&it));
        let unclean = paths.into_iter().filter(|path| !is_clean(path));
        let unclean = unclean.sorted().dedup().collect_vec();
        if let Some(other) = unclean.iter().find_map(|path| self.other_holding(path)) {
            bail!(
                "`--commit` would change `{}`, which is a submodule or another repository",
                text::path(&other)
            );
        }
        let list = unclean
            .iter()
            .map(|path| format!("\n  {}", text::path(path)))
            .join("");
        ensure!(
            list.is_empty(),
            "`--commit` would change files that have uncommitted edits, or that git does not \
             track. Commit or stash them first:{list}"
        );
        Ok(())
    }

    /// Commits `paths` as they are on disk, whatever else is staged. Returns the commit's short name.
    pub(super) fn commit(
        &self,
        paths: &BTreeSet<PathBuf>,
        message: &str,
    ) -> anyhow::Result<String> {
        let mut pathspecs = Vec::new();
        for name in paths.iter().filter_map(|path| self.name(path)) {
            pathspecs.extend([b":(literal)", &name[..], b"\0"].concat());
        }
        let arguments = [
            "commit",
            "--quiet",
            "--only",
            "--cleanup=whitespace",
            "--pathspec-from-file=-",
            "--pathspec-file-nul",
            &format!("--message={message}"),
        ];
        git(&self.root, &arguments, &pathspecs)?;
        let name = git(&self.root, &["rev-parse", "--short", "HEAD"], &[])?;
        Ok(String::from_utf8_lossy(&name).trim().to_owned())
    }

    /// What git calls the file that a write to `path` changes.
    fn name(&self, path: &Path) -> Option<Vec<u8>> {
        let real = dunce::canonicalize(path).ok()?;
        let parts = real.strip_prefix(&self.root).ok()?.iter();
        Some(
            parts
                .map(|part| part.as_encoded_bytes())
                .collect_vec()
                .join(&b'/'),
        )
    }
}

fn operation_in_progress(root: &Path) -> anyhow::Result<Option<&'static str>> {
    // Each worktree has its own.
    let folder = String::from_utf8(git(root, &["rev-parse", "--absolute-git-dir"], &[])?)?;
    let folder = Path::new(folder.trim_end_matches(['\r', '\n']));
    let is_set = |name| git(root, &["rev-parse", "--quiet", "--verify", name], &[]).is_ok();
    let by_file = STATE_FILES
        .iter()
        .find(|(name, _)| folder.join(name).exists());
    let found = by_file.or_else(|| STATE_REFERENCES.iter().find(|(name, _)| is_set(name)));
    Ok(found.map(|&(_, operation)| operation))
}
