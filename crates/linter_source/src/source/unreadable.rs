//! The error of a file that cannot be checked.

use ruff_notebook::NotebookError;

/// Why a file cannot be checked. The message names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error(transparent)]
    Notebook(#[from] NotebookError),
    /// Python would refuse these bytes, or they are past a limit.
    #[error("{message}")]
    Refused { line: usize, message: String },
}

impl Unreadable {
    pub(super) fn refused(bytes: &[u8], offset: usize, message: String) -> Self {
        let before = bytes.get(..offset).unwrap_or(bytes);
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        Self::Refused { line, message }
    }
}
