//! A file's bytes together with what they mean, and the step from one such state to another.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use linter_source::edits::{EditMap, apply_mapped};
use linter_source::source::{self, Unreadable};
use ruff_diagnostics::Edit;
use ruff_linter::settings::types::ExtensionMapping;
use ruff_linter::source_kind::SourceKind;
use ruff_python_ast::{PySourceType, SourceType};

#[derive(Debug, Clone)]
pub(crate) struct Document {
    pub(crate) bytes: Arc<[u8]>,
    pub(crate) source: SourceKind,
}

impl Document {
    pub(crate) fn read(bytes: Arc<[u8]>, source_type: SourceType) -> Result<Self, Unreadable> {
        let source = match source_type {
            SourceType::Python(PySourceType::Ipynb) => {
                SourceKind::ipy_notebook(source::read_notebook(&bytes)?)
            }
            SourceType::Python(kind) => SourceKind::Python {
                code: source::read_python(&bytes)?,
                is_stub: kind.is_stub(),
            },
            // Ruff has no kind of source for TOML; edits and diffs need only the text.
            SourceType::Toml(_) | SourceType::Markdown => SourceKind::Python {
                code: source::decode(&bytes)?,
                is_stub: false,
            },
        };
        Ok(Self { bytes, source })
    }

    pub(crate) fn text(&self) -> &str {
        self.source.source_code()
    }

    /// The file after `edits`, or why it cannot be had.
    pub(crate) fn edited(&self, edits: &[&Edit]) -> Result<(Self, EditMap), String> {
        let (text, map) =
            apply_mapped(self.text(), edits).ok_or("the edits do not fit the text")?;
        let (bytes, source) = match &self.source {
            SourceKind::IpyNotebook(notebook) => {
                let mut notebook = notebook.clone();
                notebook.update(&map.to_source_map(), text);
                let bytes = source::rewrite_cells(&self.bytes, &notebook)
                    .ok_or("the notebook's cells cannot be rewritten in place")?;
                (bytes, SourceKind::IpyNotebook(notebook))
            }
            other => {
                let is_stub = other.py_source_type().is_stub();
                let bytes = source::encode(&text, &self.bytes)?;
                (
                    bytes,
                    SourceKind::Python {
                        code: text,
                        is_stub,
                    },
                )
            }
        };
        let bytes = bytes.into();
        Ok((Self { bytes, source }, map))
    }
}

/// One file before and after fixes.
#[derive(Debug, Clone)]
pub struct Change {
    pub path: PathBuf,
    pub before: SourceKind,
    pub after: SourceKind,
    pub(crate) old_bytes: Arc<[u8]>,
    pub(crate) new_bytes: Arc<[u8]>,
    /// The files whose changes this one relies on. Without them it is not written.
    pub(crate) needs: Vec<PathBuf>,
}

impl Change {
    pub(crate) fn new(path: &Path, before: Document, after: Document) -> Self {
        Self {
            path: path.to_owned(),
            before: before.source,
            after: after.source,
            old_bytes: before.bytes,
            new_bytes: after.bytes,
            needs: Vec::new(),
        }
    }

    /// The file's new content, in its own encoding.
    pub fn bytes(&self) -> &[u8] {
        &self.new_bytes
    }

    /// The change that undoes this one.
    #[must_use]
    pub fn reversed(&self) -> Self {
        let Self {
            before,
            after,
            old_bytes,
            new_bytes,
            ..
        } = self.clone();
        Self {
            path: self.path.clone(),
            before: after,
            after: before,
            old_bytes: new_bytes,
            new_bytes: old_bytes,
            needs: self.needs.clone(),
        }
    }
}

/// What the file at `path` holds, by its extension.
pub(crate) fn source_type(path: &Path, mapping: &ExtensionMapping) -> SourceType {
    match path.extension() {
        // Taken for Python, as Ruff takes it, the JSON of an `.IPYNB` file would be "fixed".
        Some(it) if it != "ipynb" && it.eq_ignore_ascii_case("ipynb") => {
            SourceType::Python(PySourceType::Ipynb)
        }
        _ => mapping.get_source_type(path),
    }
}
