//! A cell of a notebook. Its text is in the buffer with the same URI.

use gen_lsp_types::{NotebookCell, NotebookCellKind};
use url::Url;

#[derive(Clone)]
pub(super) struct Cell {
    pub(super) uri: Url,
    pub(super) is_code: bool,
}

impl From<NotebookCell> for Cell {
    fn from(cell: NotebookCell) -> Self {
        Self {
            uri: cell.document,
            is_code: cell.kind == NotebookCellKind::Code,
        }
    }
}
