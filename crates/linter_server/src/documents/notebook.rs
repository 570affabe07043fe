//! Notebooks: the editor sends cells, and the engine reads `.ipynb` JSON.

use std::path::Path;

use gen_lsp_types::{DidOpenNotebookDocumentParams, NotebookDocumentCellChanges};
use ruff_source_file::PositionEncoding;
use serde_json::{Value, json};

use super::cell::Cell;
use super::{Buffer, Document, Documents, file_path};

const EXTENSION: &str = "ipynb";

impl Documents {
    /// A notebook that is no `.ipynb` file is checked as if it were one in `folder`.
    pub(crate) fn open_notebook(&mut self, params: DidOpenNotebookDocumentParams, folder: &Path) {
        let notebook = params.notebook_document;
        let path = file_path(&notebook.uri)
            .filter(|path| path.extension().is_some_and(|it| it == EXTENSION))
            .unwrap_or_else(|| self.unused_path(folder, EXTENSION));
        let buffers = params.cell_text_documents.into_iter().map(Buffer::from);
        let cells = notebook.cells.into_iter().map(Cell::from).collect();
        self.insert(notebook.uri, path, buffers.collect(), Some(cells));
    }
}

impl Document {
    pub(crate) fn cell(&self, index: usize) -> Option<&Buffer> {
        self.buffer(&self.cells.as_ref()?.get(index)?.uri)
    }

    pub(crate) fn edit_cells(
        &mut self,
        changes: NotebookDocumentCellChanges,
        encoding: PositionEncoding,
    ) {
        let Some(cells) = &mut self.cells else {
            return;
        };
        if let Some(structure) = changes.structure {
            let start = cells.len().min(structure.array.start as usize);
            let end = cells
                .len()
                .min(start.saturating_add(structure.array.delete_count as usize));
            cells.splice(
                start..end,
                structure.array.cells.into_iter().flatten().map(Cell::from),
            );
            // A cell that moves keeps its buffer: it is neither closed nor opened.
            for closed in structure.did_close.into_iter().flatten() {
                self.buffers.retain(|it| it.uri != closed.uri);
            }
            for opened in structure.did_open.into_iter().flatten() {
                self.buffers.retain(|it| it.uri != opened.uri);
                self.buffers.push(opened.into());
            }
        }
        for changed in changes.data.into_iter().flatten() {
            if let Some(cell) = cells.iter_mut().find(|it| it.uri == changed.document) {
                *cell = changed.into();
            }
        }
        for content in changes.text_content.into_iter().flatten() {
            let uri = &content.document.text_document_identifier.uri;
            self.edit(uri, content.document.version, content.changes, encoding);
        }
    }

    /// Each cell keeps its index. Those that are not Python stay empty.
    pub(super) fn notebook_json(&self) -> String {
        let cells = self.cells.iter().flatten().map(|cell| {
            match self
                .buffer(&cell.uri)
                .filter(|it| cell.is_code && it.is_python)
            {
                Some(buffer) => json!({
                    "cell_type": "code",
                    "execution_count": null,
                    "metadata": {},
                    "outputs": [],
                    "source": buffer.text,
                }),
                None => json!({ "cell_type": "markdown", "metadata": {}, "source": "" }),
            }
        });
        let cells: Value = cells.collect();
        json!({ "cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4 }).to_string()
    }
}
