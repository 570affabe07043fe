//! The result of checking one file.

use std::path::Path;
use std::sync::Arc;

use super::provenance::Provenance;
use crate::{FileReport, Problem};

/// A file's findings in the order that their sources made them, which breaks ties between fixes.
#[derive(Debug, Clone)]
pub(crate) struct Checked {
    pub(crate) report: FileReport,
    pub(crate) problem: Option<Problem>,
    /// Present if the result is new and may be cached.
    pub(crate) provenance: Option<Arc<Provenance>>,
    /// Whether it was made in a database, for a file that has typing rules.
    pub(crate) needs_types: bool,
}

impl Checked {
    pub(crate) fn crashed(path: &Path, panic: &str) -> Self {
        Self {
            problem: Some(Problem::crash(path, panic)),
            ..FileReport::empty(path).into()
        }
    }

    pub(super) fn new(report: FileReport, provenance: Option<Provenance>) -> Self {
        Self {
            provenance: provenance.map(Arc::new),
            ..report.into()
        }
    }
}

impl From<FileReport> for Checked {
    fn from(report: FileReport) -> Self {
        Self {
            report,
            problem: None,
            provenance: None,
            needs_types: false,
        }
    }
}
