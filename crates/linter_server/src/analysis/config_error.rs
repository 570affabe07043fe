//! A fault in a config or baseline, shown as a diagnostic in each file that it leaves unchecked.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use gen_lsp_types::{
    Code, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Message,
    Position, Range,
};
use ruff_linter::fs::normalize_path_to;
use url::Url;

use crate::NAME;
use crate::documents::Document;

/// The VS Code extension knows by this code that its status item must show an error.
const CODE: &str = "invalid-config";

#[derive(Clone)]
pub(super) struct ConfigError {
    pub(super) message: String,
    /// A file on this machine, and a line of it, counted from 0.
    place: Option<(PathBuf, u32)>,
}

impl ConfigError {
    /// `folder` is where the relative paths in `error` start.
    pub(super) fn new(error: impl Display, folder: &Path) -> Self {
        let message = format!("{error:#}");
        Self {
            place: place(&message, folder),
            message,
        }
    }

    /// On the faulty line if `document` is the config, and else on its first line.
    pub(super) fn diagnostics(&self, document: &Document) -> BTreeMap<Url, Vec<Diagnostic>> {
        let mut diagnostic = Diagnostic {
            range: whole_line(0),
            severity: Some(DiagnosticSeverity::Error),
            code: Some(Code::String(CODE.to_owned())),
            source: Some(NAME.to_owned()),
            message: Message::String(format!("This file is not checked: {}", self.message)),
            ..Diagnostic::default()
        };
        let buffer = match &self.place {
            Some((path, line)) if *path == document.path => {
                diagnostic.range = whole_line(*line);
                diagnostic.message = Message::String(self.message.clone());
                document.text()
            }
            _ => {
                diagnostic.related_information = self.link().map(|link| vec![link]);
                document.first_python_buffer()
            }
        };
        let entry = buffer.map(|buffer| (buffer.uri.clone(), vec![diagnostic]));
        entry.into_iter().collect()
    }

    fn link(&self) -> Option<DiagnosticRelatedInformation> {
        let (path, line) = self.place.as_ref()?;
        Some(DiagnosticRelatedInformation {
            location: Location {
                uri: Url::from_file_path(path).ok()?,
                range: whole_line(*line),
            },
            message: "the error is here".to_owned(),
        })
    }
}

/// A message names each config that leads to the fault, so the last place is the fault's own:
///
/// ```text
/// linter.toml:1: `extend`: team.toml:4: TOML parse error
/// ```
fn place(message: &str, folder: &Path) -> Option<(PathBuf, u32)> {
    message.lines().next()?.rsplit(": ").find_map(|part| {
        let (path, line) = part.rsplit_once(':')?;
        let line = line.parse::<u32>().ok()?.checked_sub(1)?;
        let path = normalize_path_to(path, folder);
        path.is_file().then_some((path, line))
    })
}

fn whole_line(line: u32) -> Range {
    let start_of = |line| Position { line, character: 0 };
    Range {
        start: start_of(line),
        end: start_of(line.saturating_add(1)),
    }
}
