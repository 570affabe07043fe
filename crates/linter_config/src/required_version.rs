//! The `required-version` key.

use pep440_rs::VersionSpecifiers;

use crate::Error;
use crate::document::{Document, Origin};
use crate::newer::release::{OUR_RUFF, Release, oldest_newer, specifiers};

pub(crate) const KEY: &str = "required-version";
const OWN_VERSION: &str = env!("CARGO_PKG_VERSION");

/// What a table requires of Ruff. A newer Ruff than ours is allowed, since `ruff format` reads the
/// same config. If `may_mean_us`, this program's own version satisfies the key too.
pub(crate) fn read(
    document: &Document,
    may_mean_us: bool,
) -> Result<Option<(VersionSpecifiers, Origin)>, Error> {
    let written = document.get(&[KEY]).and_then(toml::Value::as_str);
    // Ruff's parser reports a malformed one.
    let Some(required) = written.and_then(specifiers) else {
        return Ok(None);
    };
    if may_mean_us && OWN_VERSION.parse().is_ok_and(|own| required.contains(&own)) {
        return Ok(None);
    }
    let origin = document.origin(&[KEY]);
    let is_allowed = match oldest_newer(&required) {
        // In a table that Ruff never reads, `>=1.0` more likely asks for a later version of us.
        Some(version) if document.is_ours_alone() => {
            let source = origin.to_string();
            !Release { version, source }.is_past_table_series()
        }
        Some(_) => true,
        None => required.contains(&OUR_RUFF),
    };
    if is_allowed {
        return Ok(Some((required, origin)));
    }
    let own = if may_mean_us {
        format!(", or this linter's own, `{OWN_VERSION}`")
    } else {
        String::new()
    };
    let message = format!(
        "Required version `{required}` does not match the version of Ruff's rules, `{}`{own}",
        *OUR_RUFF
    );
    Err(Error::at(origin, message))
}
