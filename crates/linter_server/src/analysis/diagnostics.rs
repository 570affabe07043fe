//! From the engine's findings to the protocol's diagnostics.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use gen_lsp_types::{
    Code, CodeDescription, Diagnostic, DiagnosticRelatedInformation, DiagnosticTag, Location,
    Message, Position, Range,
};
use linter_engine::{Finding, Place};
use linter_source::source;
use lsp_server::ResponseError;
use ruff_db::diagnostic::{self as engine, Span};
use ruff_notebook::NotebookIndex;
use ruff_source_file::{OneIndexed, PositionEncoding};
use url::Url;

use super::root::{Need, Visit};
use super::wording;
use crate::NAME;
use crate::documents::{Document, Documents};
use crate::positions::{Lines, count};

/// A finding, and how the editor shows it.
pub(super) struct Shown {
    pub(super) finding: Finding,
    /// Of its buffer, which in a notebook is a cell.
    pub(super) uri: Url,
    pub(super) diagnostic: Diagnostic,
}

impl Visit<'_> {
    pub(super) fn diagnostics(&mut self) -> Result<BTreeMap<Url, Vec<Diagnostic>>, ResponseError> {
        let mut by_buffer = BTreeMap::<_, Vec<_>>::new();
        for shown in self.shown(Need::Findings)? {
            by_buffer
                .entry(shown.uri)
                .or_default()
                .push(shown.diagnostic);
        }
        if let Some(error) = &self.config_error {
            by_buffer.extend(error.diagnostics(self.document));
        }
        Ok(by_buffer)
    }

    pub(super) fn shown(&mut self, need: Need) -> Result<Vec<Shown>, ResponseError> {
        let file = self.check(need)?;
        let mut locator = Locator {
            documents: &self.task.documents,
            encoding: self.context.client.encoding,
            notebooks: HashMap::from([(file.path, file.notebook_index)]),
        };
        let (rules, root) = (self.target.rules(), &self.target.settings.root);
        let shown = file.findings.into_iter().filter_map(|finding| {
            let span = finding.diagnostic.primary_span()?;
            let Location { uri, range } =
                locator.in_document(self.document, locator.range(&span)?)?;
            let link = finding
                .rule
                .and_then(|rule| self.context.pages.link(&self.context.rules, rule));
            let diagnostic = Diagnostic {
                range,
                severity: Some(wording::severity(&finding, &rules)),
                message: Message::String(wording::message(&finding, root)),
                code_description: link.map(|href| CodeDescription { href }),
                related_information: non_empty(related(&finding, &mut locator)),
                ..describe(&finding.diagnostic)
            };
            Some(Shown {
                finding,
                uri,
                diagnostic,
            })
        });
        Ok(shown.collect())
    }
}

fn describe(found: &engine::Diagnostic) -> Diagnostic {
    let tags = found
        .primary_tags()
        .into_iter()
        .flatten()
        .map(|tag| match tag {
            engine::DiagnosticTag::Unnecessary => DiagnosticTag::Unnecessary,
            engine::DiagnosticTag::Deprecated => DiagnosticTag::Deprecated,
        });
    Diagnostic {
        code: Some(Code::String(found.secondary_code_or_id().to_owned())),
        source: Some(NAME.to_owned()),
        tags: non_empty(tags.collect()),
        ..Diagnostic::default()
    }
}

/// The finding's labels, and the evidence against its fix.
fn related(finding: &Finding, locator: &mut Locator<'_>) -> Vec<DiagnosticRelatedInformation> {
    let found = &finding.diagnostic;
    let labels = found
        .secondary_annotations()
        .map(|it| (it, found.headline_message()));
    let details = found.sub_diagnostics().iter().flat_map(|detail| {
        detail
            .annotations()
            .iter()
            .map(|it| (it, detail.headline_message()))
    });
    let labels = labels.chain(details).filter_map(|(label, heading)| {
        Some(DiagnosticRelatedInformation {
            location: locator.span(label.get_span())?,
            message: label.get_message().unwrap_or(heading).to_owned(),
        })
    });
    let mut related: Vec<_> = labels.collect();
    let evidence = finding.verdict.as_ref().and_then(|it| it.place.as_ref());
    if let Some(location) = evidence.and_then(|place| locator.line(place)) {
        let message = "the evidence against the fix".to_owned();
        related.push(DiagnosticRelatedInformation { location, message });
    }
    related
}

fn non_empty<T>(items: Vec<T>) -> Option<Vec<T>> {
    (!items.is_empty()).then_some(items)
}

/// Finds the buffer or file, and the range there, of a place in the engine's text.
struct Locator<'a> {
    documents: &'a Documents,
    encoding: PositionEncoding,
    notebooks: HashMap<PathBuf, Option<NotebookIndex>>,
}

impl Locator<'_> {
    fn span(&mut self, span: &Span) -> Option<Location> {
        self.in_file(Path::new(span.as_ruff_file()?.name()), self.range(span)?)
    }

    fn line(&mut self, place: &Place) -> Option<Location> {
        let start = |line| Position {
            line: count(line),
            character: 0,
        };
        let range = Range {
            start: start(place.line.saturating_sub(1)),
            end: start(place.line),
        };
        self.in_file(&place.path, range)
    }

    fn range(&self, span: &Span) -> Option<Range> {
        let file = span.as_ruff_file()?;
        let lines = Lines::indexed(file.source_text(), file.index().clone(), self.encoding);
        Some(lines.range(span.range().unwrap_or_default()))
    }

    /// `None` for the bundled stubs, which the editor cannot open.
    fn in_file(&mut self, path: &Path, range: Range) -> Option<Location> {
        match self.documents.at(path) {
            Some(document) => self.in_document(document, range),
            None => Some(Location {
                uri: Url::from_file_path(path).ok()?,
                range,
            }),
        }
    }

    /// `range` counts the lines of all of a notebook's code together.
    fn in_document(&mut self, document: &Document, range: Range) -> Option<Location> {
        if !document.is_notebook() {
            return Some(Location {
                uri: document.uri.clone(),
                range,
            });
        }
        let index = self
            .notebooks
            .entry(document.path.clone())
            .or_insert_with(|| Some(source::read_notebook(&document.bytes()).ok()?.into_index()));
        let in_cell = |position: Position| {
            let (index, row) = (
                index.as_ref()?,
                OneIndexed::from_zero_indexed(position.line as usize),
            );
            let line = count(index.cell_row(row)?.to_zero_indexed());
            Some((
                index.cell(row)?.to_zero_indexed(),
                Position { line, ..position },
            ))
        };
        // What is said of a notebook that cannot be read goes to its top.
        let (cell, start) = in_cell(range.start).unwrap_or_default();
        let buffer = document.cell(cell)?;
        let last = Lines::new(&buffer.text, self.encoding).position(buffer.text.len());
        let end = in_cell(range.end)
            .filter(|(it, _)| *it == cell)
            .map_or(last, |(_, end)| end);
        let range = Range {
            start: start.min(last),
            end: end.min(last),
        };
        Some(Location {
            uri: buffer.uri.clone(),
            range,
        })
    }
}
