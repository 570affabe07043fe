//! What every way of fetching shares: the result, and the limits on size and time.

use std::fmt::Display;
use std::time::Duration;

use sha2::{Digest, Sha256};
use url::Url;

pub(super) const SIZE_LIMIT: u64 = 1 << 20;
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(20);
const TIME_LIMIT_VARIABLE: &str = "LINTER_FETCH_TIMEOUT";

/// A file that can be fetched. Its text form names it in messages.
pub(crate) trait RemoteFile: Display {
    /// Tells the file apart from all others in the cache.
    fn identity(&self) -> String;

    fn fetch(&self, time_limit: Duration) -> Result<Fetched, String>;

    /// Checks the bytes, whether fetched or cached, against what the entry promised.
    fn verify(&self, _bytes: &[u8]) -> Result<(), String> {
        Ok(())
    }
}

pub(crate) struct Fetched {
    pub(super) bytes: Vec<u8>,
    /// Where redirects led, without credentials.
    pub(super) redirected_to: Option<Url>,
}

pub(super) fn time_limit() -> Result<Duration, String> {
    let Ok(seconds) = std::env::var(TIME_LIMIT_VARIABLE) else {
        return Ok(DEFAULT_TIME_LIMIT);
    };
    match seconds.parse::<u32>() {
        Ok(seconds) if seconds > 0 => Ok(Duration::from_secs(seconds.into())),
        _ => Err(format!(
            "{TIME_LIMIT_VARIABLE} must be a number of seconds, not `{seconds}`"
        )),
    }
}

pub(super) fn timed_out(time_limit: Duration) -> String {
    format!(
        "timed out after {} s; {TIME_LIMIT_VARIABLE} sets the limit",
        time_limit.as_secs()
    )
}

pub(super) fn too_large() -> String {
    format!(
        "it is too large: the size limit is {} MiB",
        SIZE_LIMIT >> 20
    )
}

pub(super) fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}
