//! The target version that `requires-python` implies.

use pep440_rs::{Operator, VersionSpecifiers};
use ruff_linter::settings::types::PythonVersion as KnownVersion;
use ruff_python_ast::PythonVersion;

use crate::document::Document;

/// The oldest version that a `pyproject.toml` supports, if Ruff knows that version.
pub(crate) fn oldest_supported(pyproject: &Document) -> Option<PythonVersion> {
    let written = ["requires-python", "requires_python"]
        .into_iter()
        .find_map(|key| pyproject.get(&["project", key]))?;
    let specifiers: VersionSpecifiers = written.as_str()?.parse().ok()?;
    let lower_bounds = specifiers.iter().filter(|specifier| {
        use Operator::{LessThan, LessThanEqual, NotEqual, NotEqualStar};
        !matches!(
            specifier.operator(),
            LessThan | LessThanEqual | NotEqual | NotEqualStar
        )
    });
    let versions = lower_bounds.filter_map(|specifier| match *specifier.version().release() {
        [major, minor, ..] => Some(PythonVersion {
            major: major.try_into().ok()?,
            minor: minor.try_into().ok()?,
        }),
        _ => None,
    });
    versions
        .min()
        .filter(|version| KnownVersion::try_from(*version).is_ok())
}
