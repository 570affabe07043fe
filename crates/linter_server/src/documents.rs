//! The documents that the editor has open, with their unsaved text.

mod cell;
mod notebook;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gen_lsp_types::{LanguageKind, TextDocumentContentChangeEvent, TextDocumentItem};
use linter_source::source;
use ruff_source_file::PositionEncoding;
use url::Url;

use self::cell::Cell;
use crate::positions::Lines;

/// Cheap to clone, since each task gets the documents as they were when it began.
#[derive(Clone, Default)]
pub(crate) struct Documents(BTreeMap<Url, Arc<Document>>);

/// What the engine sees as one file: a text, or a notebook.
#[derive(Clone)]
pub(crate) struct Document {
    pub(crate) uri: Url,
    /// Made up, for a document that is no file.
    pub(crate) path: PathBuf,
    pub(crate) is_on_disk: bool,
    /// The one of a text, or one for each cell, in no order.
    pub(crate) buffers: Vec<Buffer>,
    cells: Option<Vec<Cell>>,
}

/// What the editor sees as one text.
#[derive(Clone)]
pub(crate) struct Buffer {
    pub(crate) uri: Url,
    pub(crate) version: i32,
    pub(crate) text: String,
    pub(crate) is_python: bool,
}

impl Documents {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.0.values()
    }

    /// The document that is called `uri`, or has a cell that is.
    pub(crate) fn get(&self, uri: &Url) -> Option<&Arc<Document>> {
        let holder = || self.iter().find(|it| it.buffer(uri).is_some());
        self.0.get(uri).or_else(holder)
    }

    pub(crate) fn get_mut(&mut self, uri: &Url) -> Option<&mut Document> {
        let key = self.get(uri)?.uri.clone();
        self.0.get_mut(&key).map(Arc::make_mut)
    }

    pub(crate) fn at(&self, path: &Path) -> Option<&Arc<Document>> {
        self.iter().find(|it| it.path == path)
    }

    pub(crate) fn buffer(&self, uri: &Url) -> Option<&Buffer> {
        self.get(uri)?.buffer(uri)
    }

    /// A document that is no file is checked as if it lay in `folder`.
    pub(crate) fn open_text(&mut self, item: TextDocumentItem, folder: &Path) {
        let uri = item.uri.clone();
        let extension = Path::new(uri.path()).extension().and_then(|it| it.to_str());
        let extension = extension.filter(|it| *it == "pyi").unwrap_or("py");
        let is_python = item.language_id == LanguageKind::Python;
        let path = file_path(&uri)
            .unwrap_or_else(|| self.unused_path(folder, if is_python { extension } else { "txt" }));
        self.insert(uri, path, vec![item.into()], None);
    }

    pub(crate) fn close(&mut self, uri: &Url) -> Option<Arc<Document>> {
        self.0.remove(uri)
    }

    fn insert(&mut self, uri: Url, path: PathBuf, buffers: Vec<Buffer>, cells: Option<Vec<Cell>>) {
        let document = Document {
            uri: uri.clone(),
            is_on_disk: path.is_file(),
            path,
            buffers,
            cells,
        };
        self.0.insert(uri, Arc::new(document));
    }

    fn unused_path(&self, folder: &Path, extension: &str) -> PathBuf {
        let mut paths = (1..).map(|number| folder.join(format!("untitled_{number}.{extension}")));
        let unused = paths.find(|path| self.at(path).is_none() && !path.exists());
        unused.unwrap_or_default()
    }
}

impl Document {
    pub(crate) fn is_notebook(&self) -> bool {
        self.cells.is_some()
    }

    pub(crate) fn buffer(&self, uri: &Url) -> Option<&Buffer> {
        self.buffers.iter().find(|it| it.uri == *uri)
    }

    /// The whole of a document that is no notebook.
    pub(crate) fn text(&self) -> Option<&Buffer> {
        self.buffers.first().filter(|_| !self.is_notebook())
    }

    /// The text, or the first code cell of a notebook. `None` for another language.
    pub(crate) fn first_python_buffer(&self) -> Option<&Buffer> {
        let Some(cells) = &self.cells else {
            return self.text().filter(|buffer| buffer.is_python);
        };
        let mut code = cells.iter().filter(|cell| cell.is_code);
        code.find_map(|cell| self.buffer(&cell.uri))
    }

    pub(crate) fn is_saved(&self) -> bool {
        std::fs::read(&self.path).is_ok_and(|bytes| bytes == self.bytes())
    }

    /// What saving the document would write.
    pub(crate) fn bytes(&self) -> Vec<u8> {
        let Some(Buffer { text, .. }) = self.text() else {
            return self.notebook_json().into_bytes();
        };
        if text.is_ascii() {
            return text.clone().into_bytes();
        }
        // The encoding's declaration is ASCII. A text that it cannot hold is saved as UTF-8.
        let declaring: Vec<_> = text.bytes().filter(u8::is_ascii).collect();
        source::encode(text, &declaring).unwrap_or_else(|_| text.clone().into_bytes())
    }

    pub(crate) fn edit(
        &mut self,
        uri: &Url,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
        encoding: PositionEncoding,
    ) {
        use TextDocumentContentChangeEvent as Change;

        let Some(buffer) = self.buffers.iter_mut().find(|it| it.uri == *uri) else {
            return;
        };
        buffer.version = version;
        for change in changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => buffer.text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let lines = Lines::new(&buffer.text, encoding);
                    let (start, end) =
                        (lines.offset(part.range.start), lines.offset(part.range.end));
                    buffer
                        .text
                        .replace_range(start.min(end)..start.max(end), &part.text);
                }
            }
        }
    }
}

impl From<TextDocumentItem> for Buffer {
    fn from(item: TextDocumentItem) -> Self {
        Self {
            uri: item.uri,
            version: item.version,
            text: item.text,
            is_python: item.language_id == LanguageKind::Python,
        }
    }
}

/// The path of a `file:` URI, in the form that the engine gives paths back in.
pub(crate) fn file_path(uri: &Url) -> Option<PathBuf> {
    let path = (uri.scheme() == "file").then(|| uri.to_file_path().ok())??;
    Some(path.components().collect())
}
