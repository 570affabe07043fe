//! Puts fixes on disk for a trial, so that they can be taken back even after a kill.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use ruff_linter::fs::normalize_path;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use crate::write::Rewrite;
use crate::{Change, Problem, Severity};

/// Not in the cache folder, which may be deleted at any time.
const FOLDER: &str = ".linter_verify";
const RECORD: &str = "journal";
const LOCK: &str = "lock";
const IGNORE: &str = ".gitignore";

/// The bytes of some files before and after fixes.
#[derive(Default)]
pub struct Patch {
    files: BTreeMap<PathBuf, Contents>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Contents {
    old: Arc<[u8]>,
    new: Arc<[u8]>,
}

impl Patch {
    /// What `changes` come to, one after another.
    pub fn of<'a>(changes: impl IntoIterator<Item = &'a Change>) -> Self {
        let mut files = BTreeMap::new();
        for change in changes {
            let contents = files.entry(change.path.clone()).or_insert(Contents {
                old: change.old_bytes.clone(),
                new: change.new_bytes.clone(),
            });
            contents.new = change.new_bytes.clone();
        }
        files.retain(|_, contents: &mut Contents| contents.old != contents.new);
        Self { files }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.keys().map(PathBuf::as_path)
    }

    /// Equal for patches that leave the same tree.
    pub fn digest(&self) -> u128 {
        let mut hasher = Xxh3::new();
        for (path, contents) in &self.files {
            for part in [path.as_os_str().as_encoded_bytes(), &contents.new] {
                hasher.update(&part.len().to_le_bytes());
                hasher.update(part);
            }
        }
        hasher.digest128()
    }
}

/// Paths are relative to the journal's folder.
type Record = Vec<(OsString, Contents)>;

/// One trial in one project. Its lock tells a trial that is going on from one that was killed.
pub struct Journal {
    folder: PathBuf,
    lock: Option<File>,
    patch: Patch,
}

impl Journal {
    /// Starts a trial in the project at `root`.
    pub fn open(root: &Path) -> anyhow::Result<Self> {
        let folder = root.join(FOLDER);
        let cannot = || format!("cannot write to `{}`", folder.display());
        fs::create_dir_all(&folder).with_context(cannot)?;
        fs::write(folder.join(IGNORE), "*\n").with_context(cannot)?;
        match Self::lock(&folder).with_context(cannot)? {
            Some(journal) if !folder.join(RECORD).exists() => Ok(journal),
            _ => bail!("another run of `--verify` is using `{}`", folder.display()),
        }
    }

    /// The trial that a killed run left in the project at `root`.
    pub fn abandoned(root: &Path) -> anyhow::Result<Option<Self>> {
        let folder = root.join(FOLDER);
        let file = folder.join(RECORD);
        if !file.exists() {
            return Ok(None);
        }
        let cannot = || format!("cannot read `{}`, which `--verify` left", file.display());
        let Some(mut journal) = Self::lock(&folder).with_context(cannot)? else {
            return Ok(None);
        };
        let bytes = fs::read(&file).with_context(cannot)?;
        let record: Record = postcard::from_bytes(&bytes).with_context(cannot)?;
        let absolute = |(path, contents)| (normalize_path(folder.join(path)), contents);
        journal.patch.files = record.into_iter().map(absolute).collect();
        Ok(Some(journal))
    }

    /// `None` if another process holds the lock.
    fn lock(folder: &Path) -> io::Result<Option<Self>> {
        let mut options = File::options();
        let lock = options.create(true).append(true).open(folder.join(LOCK))?;
        // A file system without locks is no reason to stop.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Ok(None);
        }
        Ok(Some(Self {
            folder: folder.to_owned(),
            lock: Some(lock),
            patch: Patch::default(),
        }))
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Writes `patch`, once the way back is safely on disk. After an error, [`revert`](Self::revert).
    pub fn apply(&mut self, patch: &Patch) -> anyhow::Result<()> {
        if patch.files.is_empty() {
            return Ok(());
        }
        self.record(patch)
            .with_context(|| format!("cannot write to `{}`", self.folder.display()))?;
        for (path, contents) in &patch.files {
            let Contents { old, new } = contents;
            Rewrite { path, old, new }
                .write()
                .with_context(|| format!("cannot write the fixes to `{}`", path.display()))?;
            self.patch.files.insert(path.clone(), contents.clone());
        }
        Ok(())
    }

    fn record(&self, patch: &Patch) -> anyhow::Result<()> {
        let entries = patch.files.iter().map(|(path, contents)| {
            let relative = pathdiff::diff_paths(path, &self.folder);
            let path = relative.unwrap_or_else(|| path.clone());
            (path.into_os_string(), contents.clone())
        });
        let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
        file.write_all(&postcard::to_stdvec(&entries.collect::<Record>())?)?;
        file.as_file().sync_data()?;
        file.persist(self.folder.join(RECORD))?;
        Ok(())
    }

    /// The files that exist and are not as they were before the trial.
    pub fn unverified(&self) -> Vec<PathBuf> {
        let changed = (self.patch.files.iter())
            .filter(|(path, contents)| fs::read(path).is_ok_and(|now| *now != *contents.old));
        changed.map(|(path, _)| path.clone()).collect()
    }

    /// Ends the trial, and leaves its fixes in place.
    pub fn keep(self) {
        let _ = fs::remove_file(self.folder.join(RECORD));
    }

    /// Ends the trial, and takes its fixes back. A file that was edited meanwhile is left alone.
    pub fn revert(self) -> Vec<Problem> {
        let mut problems = Vec::new();
        let mut is_complete = true;
        for (path, Contents { old, new }) in &self.patch.files {
            let is_edited = fs::read(path).is_ok_and(|now| *now != **new && *now != **old);
            let (old, new) = (new, old);
            let result = if is_edited {
                self.save_copy(path, new).map(Some)
            } else if path.exists() {
                let written = Rewrite { path, old, new }.write();
                written.map(|()| None).map_err(Into::into)
            } else {
                Ok(None)
            };
            let message = match result {
                Ok(None) => continue,
                Ok(Some(copy)) => format!(
                    "it was edited while it had unverified fixes, so it is left as it is. Its text \
                     before the fixes is in `{}`",
                    copy.display()
                ),
                Err(error) => {
                    is_complete = false;
                    format!("its unverified fixes could not be taken back: {error}")
                }
            };
            problems.push(Problem::at(path, Severity::Error, message));
        }
        if is_complete {
            self.keep();
        }
        problems
    }

    fn save_copy(&self, path: &Path, bytes: &[u8]) -> anyhow::Result<PathBuf> {
        let mut name = path.file_name().unwrap_or_default().to_owned();
        name.push(".");
        fs::create_dir_all(&self.folder)?;
        let mut builder = tempfile::Builder::new();
        let builder = builder.prefix(&name).suffix(".orig");
        let mut copy = builder.tempfile_in(&self.folder)?;
        copy.write_all(bytes)?;
        Ok(copy.keep()?.1)
    }
}

impl Drop for Journal {
    /// Removes the folder, unless it holds a record or a copy.
    fn drop(&mut self) {
        let mut entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        if entries.all(|entry| entry.file_name() == LOCK || entry.file_name() == IGNORE) {
            // Windows keeps the folder of an open file.
            self.lock = None;
            let _ = fs::remove_dir_all(&self.folder);
        }
    }
}
