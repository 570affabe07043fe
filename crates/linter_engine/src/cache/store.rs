//! The cache's files: a checksum, the identity that they hold for, and the data.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use linter_source::source::digest;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::keys::hash;

/// A younger temporary file may be that of another run.
const LONGEST_WRITE: Duration = Duration::from_secs(60);
const RESULTS: &str = "results";
const IGNORE_ALL: &str = "# Made by linter. Nothing in here needs to be kept.\n*\n";
/// Backup tools skip a folder with this tag.
const TAG: &str = "Signature: 8a477f597d28d172789f06886806bc55\n";

/// The folder of the files in a cache folder.
pub(super) fn results(folder: &Path) -> PathBuf {
    folder.join(RESULTS)
}

pub(crate) fn path(folder: &Path, name: u64) -> PathBuf {
    results(folder).join(format!("{name:016x}"))
}

/// `None` if there is none, or it is damaged, or it was made for something else.
pub(crate) fn read<T: DeserializeOwned>(file: &Path, identity: u64) -> Option<T> {
    let bytes = fs::read(file).ok()?;
    let (checksum, data) = bytes.split_first_chunk()?;
    (*checksum == self::checksum(identity, data)).then(|| postcard::from_bytes(data).ok())?
}

/// Returns whether it was written.
pub(crate) fn write(file: &Path, identity: u64, value: &impl Serialize) -> bool {
    let failed =
        |error: &io::Error| log::debug!("The cache `{}` was not written: {error}", file.display());
    replace(file, identity, value).inspect_err(failed).is_ok()
}

/// In one step, so that of two runs at once one wins whole.
fn replace(file: &Path, identity: u64, value: &impl Serialize) -> io::Result<()> {
    let results = file.parent().unwrap_or(file);
    let folder = results.parent().unwrap_or(results);
    // A folder with other things in it is the user's, and is not hidden from git.
    let is_ours = fs::read_dir(folder).map_or(true, |mut entries| entries.next().is_none());
    fs::create_dir_all(results)?;
    let hidden = if is_ours { folder } else { results };
    if !folder.join("CACHEDIR.TAG").exists() && !hidden.join(".gitignore").exists() {
        fs::write(hidden.join(".gitignore"), IGNORE_ALL)?;
        fs::write(hidden.join("CACHEDIR.TAG"), TAG)?;
    }
    let data = postcard::to_stdvec(value).map_err(io::Error::other)?;
    remove_leftovers(results);
    let mut temporary = tempfile::NamedTempFile::new_in(results)?;
    temporary.write_all(&checksum(identity, &data))?;
    temporary.write_all(&data)?;
    temporary.persist(file)?;
    Ok(())
}

/// The temporary files of runs that were interrupted.
fn remove_leftovers(results: &Path) {
    for entry in fs::read_dir(results).into_iter().flatten().flatten() {
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        let is_temporary = entry.file_name().as_encoded_bytes().starts_with(b".tmp");
        if is_temporary && age().is_some_and(|age| age > LONGEST_WRITE) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn checksum(identity: u64, data: &[u8]) -> [u8; 8] {
    hash((identity, digest(data))).to_le_bytes()
}

/// Tells builds apart, and is the same for every copy of one. Linkers put a hash of the whole
/// program near its start.
pub(crate) fn program_digest() -> u64 {
    static DIGEST: OnceLock<u64> = OnceLock::new();
    *DIGEST.get_or_init(|| {
        let head = || -> io::Result<_> {
            let program = File::open(std::env::current_exe()?)?;
            let mut head = Vec::new();
            (&program).take(1 << 16).read_to_end(&mut head)?;
            Ok((program.metadata()?.len(), head))
        };
        hash((env!("CARGO_PKG_VERSION"), head().ok()))
    })
}
