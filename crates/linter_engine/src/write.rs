//! Puts changes on disk so that each file is whole, old or new, whatever happens.

pub(crate) mod attributes;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use tempfile::TempPath;

use crate::{Change, Problem, Severity};

/// The step from one content of a file to another.
#[derive(Clone, Copy)]
pub(crate) struct Rewrite<'a> {
    pub(crate) path: &'a Path,
    pub(crate) old: &'a [u8],
    pub(crate) new: &'a [u8],
}

impl<'a> Rewrite<'a> {
    fn of(change: &'a Change) -> Self {
        Self {
            path: &change.path,
            old: &change.old_bytes,
            new: &change.new_bytes,
        }
    }

    /// Fails if the file has neither content.
    pub(crate) fn write(self) -> io::Result<()> {
        stage(self)?.map_or(Ok(()), |staged| replace(self, staged))
    }
}

/// Replaces a file that still has the content `old`, or with none creates one that is not there.
pub fn write_file(path: &Path, old: Option<&[u8]>, new: &[u8]) -> io::Result<()> {
    if let Some(old) = old {
        return Rewrite { path, old, new }.write();
    }
    let written = File::create_new(path)?.write_all(new);
    written.inspect_err(|_| drop(fs::remove_file(path)))
}

/// A file's new content, complete on disk beside the file that it will replace.
struct Staged {
    temporary: TempPath,
    /// With symbolic links resolved, so that they stay links.
    destination: PathBuf,
}

/// Stages every change before it replaces any file, so that a full disk stops related changes together.
/// If `is_stopped` holds before that, it replaces none.
pub(crate) fn write_all(changes: &[Change], is_stopped: &dyn Fn() -> bool) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut unwritten = FxHashSet::default();
    let mut staged = Vec::new();
    for change in changes {
        if is_stopped() {
            let cause = io::Error::other("the run was interrupted");
            return changes.iter().map(|it| not_written(it, &cause)).collect();
        }
        match stage(Rewrite::of(change)) {
            Ok(Some(file)) => staged.push((change, file)),
            Ok(None) => {}
            Err(error) => {
                problems.push(not_written(change, &error));
                unwritten.insert(change.path.as_path());
            }
        }
    }
    add_dependents(changes, &mut unwritten);
    for (change, file) in staged {
        if unwritten.contains(change.path.as_path()) {
            let cause = "its fixes rely on those of a file that could not be written";
            problems.push(not_written(change, &io::Error::other(cause)));
        } else if let Err(error) = replace(Rewrite::of(change), file) {
            problems.push(not_written(change, &error));
            unwritten.insert(change.path.as_path());
            add_dependents(changes, &mut unwritten);
        }
    }
    problems
}

/// Adds to `lost` each file whose change relies, however indirectly, on one that is in it.
pub(crate) fn add_dependents<'a>(changes: &'a [Change], lost: &mut FxHashSet<&'a Path>) {
    let mut known = 0;
    while known != lost.len() {
        known = lost.len();
        for change in changes {
            if change
                .needs
                .iter()
                .any(|need| lost.contains(need.as_path()))
            {
                lost.insert(&change.path);
            }
        }
    }
}

/// By its permissions, which hold for the superuser too: the owner marked it so.
pub(crate) fn is_read_only(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| metadata.permissions().readonly())
}

fn not_written(change: &Change, error: &io::Error) -> Problem {
    let message = format!("the fixes were not written, and the file is left as it is: {error}");
    Problem::at(&change.path, Severity::Error, message)
}

/// `None` if the file has the new content already.
fn stage(change: Rewrite<'_>) -> io::Result<Option<Staged>> {
    let destination = fs::canonicalize(change.path)?;
    if !needs_writing(change, &destination)? {
        return Ok(None);
    }
    if is_read_only(&destination) {
        return Err(io::Error::other("it is read-only"));
    }
    // Renaming needs no right to the file itself, so ask for that right.
    let original = File::options().append(true).open(&destination)?;
    let folder = destination.parent().unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new()
        .prefix(".linter-")
        .suffix(".tmp")
        .tempfile_in(folder)?;
    file.as_file_mut().write_all(change.new)?;
    attributes::keep_owner(file.as_file(), &original)?;
    attributes::keep_access(file.as_file(), &original)?;
    file.as_file().sync_data()?;
    let temporary = file.into_temp_path();
    Ok(Some(Staged {
        temporary,
        destination,
    }))
}

fn replace(
    change: Rewrite<'_>,
    Staged {
        temporary,
        destination,
    }: Staged,
) -> io::Result<()> {
    // Looked at again at the last moment: staging many files takes time.
    if needs_writing(change, &destination)? {
        temporary.persist(destination)?;
    }
    Ok(())
}

fn needs_writing(change: Rewrite<'_>, destination: &Path) -> io::Result<bool> {
    match fs::read(destination)? {
        bytes if *bytes == *change.new => Ok(false),
        bytes if *bytes == *change.old => Ok(true),
        _ => Err(io::Error::other(
            "it changed on disk since it was read; run again",
        )),
    }
}
