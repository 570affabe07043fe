//! What the client can do, and what the server offers in return.

use ruff_source_file::PositionEncoding;
use serde_json::{Value, json};

use crate::NAME;

pub(crate) const QUICK_FIX: &str = "quickfix";
pub(crate) const FIX_ALL: &str = "source.fixAll.linter";
pub(crate) const ORGANIZE_IMPORTS: &str = "source.organizeImports.linter";
/// Comes before the kind of a source action that is asked once for a whole notebook.
pub(crate) const NOTEBOOK: &str = "notebook.";

const ENCODINGS: [(&str, PositionEncoding); 3] = [
    ("utf-16", PositionEncoding::Utf16),
    ("utf-8", PositionEncoding::Utf8),
    ("utf-32", PositionEncoding::Utf32),
];

#[derive(Clone, Copy)]
pub(crate) struct Capabilities {
    pub(crate) encoding: PositionEncoding,
    encoding_name: &'static str,
    pub(crate) pulls_diagnostics: bool,
    pub(crate) refreshes_diagnostics: bool,
    pub(crate) resolves_edits: bool,
    pub(crate) shows_disabled_actions: bool,
    pub(crate) takes_versioned_edits: bool,
    pub(crate) watches_files: bool,
    pub(crate) watches_relative_patterns: bool,
    pub(crate) serves_settings: bool,
    pub(crate) shows_progress: bool,
}

impl Capabilities {
    /// Read one by one, so that a capability of an unexpected shape costs no other.
    pub(crate) fn of_client(client: &Value) -> Self {
        let has = |path| client.pointer(path) == Some(&Value::Bool(true));
        let list = |path| {
            client
                .pointer(path)
                .and_then(Value::as_array)
                .into_iter()
                .flatten()
        };
        let (encoding_name, encoding) = list("/general/positionEncodings")
            .find_map(|wanted| ENCODINGS.into_iter().find(|(name, _)| wanted == name))
            .unwrap_or(ENCODINGS[0]);
        Self {
            encoding,
            encoding_name,
            pulls_diagnostics: client["textDocument"]["diagnostic"].is_object(),
            // The specification says `diagnostics`, and some clients say `diagnostic`.
            refreshes_diagnostics: has("/workspace/diagnostics/refreshSupport")
                || has("/workspace/diagnostic/refreshSupport"),
            resolves_edits: has("/textDocument/codeAction/dataSupport")
                && list("/textDocument/codeAction/resolveSupport/properties")
                    .any(|it| it == "edit"),
            shows_disabled_actions: has("/textDocument/codeAction/disabledSupport"),
            takes_versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            watches_relative_patterns: has(
                "/workspace/didChangeWatchedFiles/relativePatternSupport",
            ),
            serves_settings: has("/workspace/configuration"),
            shows_progress: has("/window/workDoneProgress"),
        }
    }

    /// The result of `initialize`.
    pub(crate) fn offer(&self) -> Value {
        let kinds = [
            QUICK_FIX,
            FIX_ALL,
            ORGANIZE_IMPORTS,
            &format!("{NOTEBOOK}{FIX_ALL}"),
            &format!("{NOTEBOOK}{ORGANIZE_IMPORTS}"),
        ];
        let mut offered = json!({
            "positionEncoding": self.encoding_name,
            "textDocumentSync": {
                "openClose": true,
                "change": gen_lsp_types::TextDocumentSyncKind::Incremental,
                "save": { "includeText": false },
            },
            "notebookDocumentSync": {
                "notebookSelector": [{ "cells": [{ "language": "python" }] }],
            },
            "codeActionProvider": {
                "codeActionKinds": kinds,
                "resolveProvider": true,
                "workDoneProgress": true,
            },
            "hoverProvider": true,
            "workspace": {
                "workspaceFolders": { "supported": true, "changeNotifications": true },
            },
        });
        if self.pulls_diagnostics {
            offered["diagnosticProvider"] = json!({
                "identifier": NAME,
                "interFileDependencies": true,
                "workspaceDiagnostics": false,
                "workDoneProgress": true,
            });
        }
        json!({
            "capabilities": offered,
            "serverInfo": { "name": NAME, "version": env!("CARGO_PKG_VERSION") },
        })
    }
}
