//! Gets diagnostics to the client, pushed or pulled, and remembers which ones it has.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use gen_lsp_types::{Diagnostic, PublishDiagnosticsParams};
use serde_json::{Value, json};
use url::Url;

use crate::capabilities::Capabilities;
use crate::client;
use crate::documents::{Document, Documents};

type ByBuffer = BTreeMap<Url, Vec<Diagnostic>>;

pub(super) struct Publisher {
    client: Capabilities,
    /// Many clients that pull do not pull for a notebook's cells.
    pulls_cells: bool,
    /// A digest of each buffer's version and diagnostics, or `None` if they must be sent anew.
    pushed: HashMap<Url, Option<u64>>,
    /// A digest of each buffer's diagnostics.
    pulled: HashMap<Url, u64>,
    needs_refresh: bool,
}

impl Publisher {
    pub(super) fn new(client: Capabilities) -> Self {
        Self {
            client,
            pulls_cells: false,
            pushed: HashMap::new(),
            pulled: HashMap::new(),
            needs_refresh: false,
        }
    }

    pub(super) fn pushes(&self, document: &Document) -> bool {
        !self.client.pulls_diagnostics || (document.is_notebook() && !self.pulls_cells)
    }

    /// The documents to check unasked: to push their diagnostics, or to learn that a pull is due.
    pub(super) fn followed(&self, documents: &Documents) -> Vec<Url> {
        let followed = documents.iter().filter(|document| {
            let mut buffers = document.buffers.iter();
            self.pushes(document)
                || (self.client.refreshes_diagnostics
                    && buffers.any(|it| self.pulled.contains_key(&it.uri)))
        });
        followed.map(|it| it.uri.clone()).collect()
    }

    /// Takes the result of a check that no request asked for.
    pub(super) fn checked(&mut self, document: &Document, mut found: ByBuffer) {
        for buffer in &document.buffers {
            let diagnostics = found.remove(&buffer.uri).unwrap_or_default();
            if self.pushes(document) {
                let new = Some(digest((buffer.version, &diagnostics)));
                if self.pushed.insert(buffer.uri.clone(), new) != Some(new) {
                    publish(&buffer.uri, Some(buffer.version), diagnostics);
                }
            } else if let Some(old) = self.pulled.get_mut(&buffer.uri) {
                let new = digest(&diagnostics);
                self.needs_refresh |= std::mem::replace(old, new) != new;
            }
        }
    }

    /// The answer to a pull for the buffer `uri`.
    pub(super) fn pulled(
        &mut self,
        document: Option<&Arc<Document>>,
        uri: &Url,
        mut found: ByBuffer,
        previous_result: Option<String>,
    ) -> Value {
        if self.client.pulls_diagnostics && document.is_some_and(|it| it.is_notebook()) {
            self.pulls_cells = true;
            // The client would show them twice.
            self.pushed
                .drain()
                .for_each(|(uri, _)| publish(&uri, None, Vec::new()));
        }
        let diagnostics = found.remove(uri).unwrap_or_default();
        let new = digest(&diagnostics);
        if document.is_some() {
            self.pulled.insert(uri.clone(), new);
        }
        let id = format!("{new:x}");
        if previous_result.as_ref() == Some(&id) {
            json!({ "kind": "unchanged", "resultId": id })
        } else {
            json!({ "kind": "full", "resultId": id, "items": diagnostics })
        }
    }

    /// Takes back the diagnostics of buffers that are gone.
    pub(super) fn forget_closed(&mut self, documents: &Documents) {
        self.pulled.retain(|uri, _| documents.buffer(uri).is_some());
        for (uri, _) in self
            .pushed
            .extract_if(|uri, _| documents.buffer(uri).is_none())
        {
            publish(&uri, None, Vec::new());
        }
    }

    /// Settings or files have changed, so the client is to hear of every buffer again.
    pub(super) fn outdate_all(&mut self) {
        self.pushed.values_mut().for_each(|it| *it = None);
        self.needs_refresh |= !self.pulled.is_empty();
    }

    /// Has the client pull again, if what it holds is out of date.
    pub(super) fn ask_for_refresh(&mut self) {
        if std::mem::take(&mut self.needs_refresh) && self.client.refreshes_diagnostics {
            client::request("workspace/diagnostic/refresh", Value::Null);
        }
    }
}

fn publish(uri: &Url, version: Option<i32>, diagnostics: Vec<Diagnostic>) {
    let params = PublishDiagnosticsParams {
        uri: uri.clone(),
        version,
        diagnostics,
    };
    client::notify("textDocument/publishDiagnostics", params);
}

fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
