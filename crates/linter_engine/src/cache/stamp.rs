//! Tells from a file's metadata that it has not changed.

use std::fs::Metadata;
use std::path::Path;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

/// How coarse a file system's clock may be, if it keeps parts of seconds and if it does not.
const FINE_TICK: Duration = Duration::from_millis(30);
const COARSE_TICK: Duration = Duration::from_secs(2);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Stamp {
    size: u64,
    modified: Duration,
    /// When the metadata last changed, which no tool can set back.
    changed: Duration,
}

impl Stamp {
    /// `None` if the file changed so near to `started` that a second change could get the same stamp.
    pub(super) fn of(path: &Path, started: SystemTime) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        let modified = metadata
            .modified()
            .ok()?
            .duration_since(SystemTime::UNIX_EPOCH)
            .ok()?;
        let changed = changed(&metadata).unwrap_or(modified);
        let tick = if changed.subsec_nanos() == 0 {
            COARSE_TICK
        } else {
            FINE_TICK
        };
        let is_settled =
            SystemTime::UNIX_EPOCH.checked_add(changed.saturating_add(tick))? < started;
        is_settled.then_some(Self {
            size: metadata.len(),
            modified,
            changed,
        })
    }
}

#[cfg(unix)]
fn changed(metadata: &Metadata) -> Option<Duration> {
    use std::os::unix::fs::MetadataExt;

    Some(Duration::new(
        metadata.ctime().try_into().ok()?,
        metadata.ctime_nsec().try_into().ok()?,
    ))
}

#[cfg(not(unix))]
fn changed(_metadata: &Metadata) -> Option<Duration> {
    None
}

/// Ruff's rules on shebangs look at this.
#[cfg(unix)]
pub(super) fn is_executable(path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    path.metadata().is_ok_and(|it| it.mode() & 0o111 != 0)
}

#[cfg(not(unix))]
pub(super) fn is_executable(_path: &Path) -> bool {
    false
}
