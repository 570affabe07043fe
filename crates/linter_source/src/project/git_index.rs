//! The paths in git's index, as `gitformat-index(5)` lays it out.
//!
//! Starting git would cost more than the rest of a warm run, and would run the hooks that a
//! repository's config names.

use std::path::{Path, PathBuf};

use super::manifests::read_text;
use super::user::names_in;

/// The times, device, inode, mode, owner, group and size that start an entry.
const STAT_SIZE: usize = 40;
/// The flag of an entry that has two more bytes of flags.
const EXTENDED: u8 = 0x40;

/// Calls `visit` with each path that the repository in `top` tracks, and perhaps a few that it did.
pub(super) fn each_tracked(top: &Path, mut visit: impl FnMut(&str)) {
    let git = git_folder(top);
    let config = read_text(&common_folder(top).join("config")).unwrap_or_default();
    let is_sha256 = config
        .lines()
        .any(|line| line.to_lowercase().contains("objectformat") && line.contains("sha256"));
    // A split index keeps most entries in a shared file.
    let files = names_in(&git).into_iter();
    let files = files.filter(|name| name == "index" || name.starts_with("sharedindex."));
    for file in files
        .map(|name| git.join(name))
        .filter(|file| file.is_file())
    {
        let bytes = std::fs::read(file).unwrap_or_default();
        read_entries(&bytes, if is_sha256 { 32 } else { 20 }, &mut visit);
    }
}

/// What the worktrees of the repository in `top` share.
pub(super) fn common_folder(top: &Path) -> PathBuf {
    let git = git_folder(top);
    let common = read_text(&git.join("commondir"));
    common.map_or_else(|| git.clone(), |path| git.join(path.trim()))
}

/// In a worktree or a submodule, `.git` is a file that names the folder.
fn git_folder(top: &Path) -> PathBuf {
    let usual = top.join(".git");
    let text = read_text(&usual).unwrap_or_default();
    (text.strip_prefix("gitdir:")).map_or(usual, |path| top.join(path.trim()))
}

/// Stops at the first thing that it does not understand.
fn read_entries(index: &[u8], hash_size: usize, visit: &mut impl FnMut(&str)) -> Option<()> {
    let (version, rest) = index.strip_prefix(b"DIRC")?.split_first_chunk()?;
    let (count, mut rest) = rest.split_first_chunk()?;
    let is_compressed = match u32::from_be_bytes(*version) {
        2 | 3 => false,
        4 => true,
        _ => return None,
    };
    let mut path = Vec::new();
    for _ in 0..u32::from_be_bytes(*count) {
        let flags = STAT_SIZE + hash_size;
        let mut start = flags
            + if rest.get(flags)? & EXTENDED == 0 {
                2
            } else {
                4
            };
        if is_compressed {
            // The path is the one before, less some bytes at its end, and then the text here.
            let (dropped, size) = varint(rest.get(start..)?)?;
            path.truncate(path.len().checked_sub(dropped)?);
            start += size;
        } else {
            path.clear();
        }
        let end = start + memchr::memchr(0, rest.get(start..)?)?;
        path.extend_from_slice(&rest[start..end]);
        if let Ok(path) = str::from_utf8(&path) {
            visit(path);
        }
        let padding = if is_compressed { 1 } else { 8 };
        rest = rest.get((end + 1).next_multiple_of(padding)..)?;
    }
    Some(())
}

/// A number in git's offset encoding, and its size.
fn varint(bytes: &[u8]) -> Option<(usize, usize)> {
    let mut value = 0_usize;
    for (index, byte) in bytes.iter().enumerate() {
        value = value.checked_add(usize::from(byte & 0x7f))?;
        if byte & 0x80 == 0 {
            return Some((value, index + 1));
        }
        value = value.checked_add(1)?.checked_mul(0x80)?;
    }
    None
}
