//! What the client tells the server: of documents, files on disk, folders and settings.

use gen_lsp_types as lsp;
use lsp_server::ResponseError;
use serde_json::{Value, json};
use url::Url;

use super::Server;
use crate::analysis::Order;
use crate::client::{self, parse};
use crate::documents::file_path;
use crate::settings::Complaints;
use crate::{NAME, logging};

impl Server {
    pub(super) fn notification(
        &mut self,
        method: &str,
        mut params: Value,
    ) -> Result<(), ResponseError> {
        let encoding = self.client.encoding;
        match method {
            "initialized" => self.watchers.register(),
            "$/cancelRequest" => self.cancel(&parse(field(&mut params, "id"))?),
            "textDocument/didOpen" => {
                let item = parse::<lsp::DidOpenTextDocumentParams>(params)?.text_document;
                let uri = item.uri.clone();
                if !self.documents.get(&uri).is_some_and(|it| it.is_notebook()) {
                    self.documents.open_text(item, &self.default_folder());
                    self.edited(&uri);
                }
            }
            "textDocument/didChange" => {
                let params: lsp::DidChangeTextDocumentParams = parse(params)?;
                let (uri, version) = (
                    &params.text_document.text_document_identifier.uri,
                    params.text_document.version,
                );
                if let Some(document) = self.documents.get_mut(uri) {
                    document.edit(uri, version, params.content_changes, encoding);
                    self.edited(uri);
                }
            }
            "textDocument/didSave" => self.saved(&uri_of(&mut params, "textDocument")?),
            "textDocument/didClose" => self.closed(&uri_of(&mut params, "textDocument")?),
            "notebookDocument/didOpen" => {
                let params: lsp::DidOpenNotebookDocumentParams = parse(params)?;
                let uri = params.notebook_document.uri.clone();
                self.documents.open_notebook(params, &self.default_folder());
                self.edited(&uri);
            }
            "notebookDocument/didChange" => {
                let params: lsp::DidChangeNotebookDocumentParams = parse(params)?;
                let uri = &params.notebook_document.uri;
                if let Some((document, cells)) =
                    self.documents.get_mut(uri).zip(params.change.cells)
                {
                    document.edit_cells(cells, encoding);
                    self.edited(uri);
                }
            }
            "notebookDocument/didClose" => self.closed(&uri_of(&mut params, "notebookDocument")?),
            "workspace/didChangeWatchedFiles" => {
                self.changed_on_disk(&parse::<lsp::DidChangeWatchedFilesParams>(params)?.changes);
            }
            "workspace/didChangeWorkspaceFolders" => {
                self.change_folders(&parse::<lsp::DidChangeWorkspaceFoldersParams>(params)?.event);
            }
            "workspace/didChangeConfiguration" => match &params["settings"] {
                Value::Null if self.client.serves_settings => {
                    let items = json!({ "items": [{ "section": NAME }] });
                    self.settings_request = Some(client::request("workspace/configuration", items));
                }
                settings => self.change_settings(settings),
            },
            _ => log::debug!("ignoring `{method}`"),
        }
        Ok(())
    }

    pub(super) fn change_settings(&mut self, sent: &Value) {
        let mut complaints = Complaints::default();
        self.settings.update(sent, &mut complaints);
        let global = &self.settings.global;
        let log_file = global
            .log_file
            .as_ref()
            .map(|it| self.default_folder().join(it));
        if let Err(error) = logging::configure(global.log_level, log_file.as_deref()) {
            complaints.setting("logFile", error);
        }
        for message in complaints.into_messages() {
            client::show(log::Level::Error, &message);
        }
        self.reconfigure();
    }

    fn change_folders(&mut self, event: &lsp::WorkspaceFoldersChangeEvent) {
        for removed in event.removed.iter().filter_map(|it| file_path(&it.uri)) {
            self.folders.retain(|it| *it != removed);
        }
        self.folders
            .extend(event.added.iter().filter_map(|it| file_path(&it.uri)));
        self.reconfigure();
    }

    fn reconfigure(&mut self) {
        let settings = Box::new(self.settings.clone());
        self.reporter.expect_long_work();
        self.change_all(Order::Configure(self.folders.clone(), settings));
    }

    fn changed_on_disk(&mut self, events: &[lsp::FileEvent]) {
        if let Some(order) = self.watchers.order_for(events) {
            self.change_all(order);
        }
    }

    /// Some clients watch no files, so a save must do.
    fn saved(&mut self, uri: &Url) {
        let Some(document) = self.documents.get_mut(uri) else {
            return;
        };
        let was_on_disk = std::mem::replace(&mut document.is_on_disk, true);
        let kind = if was_on_disk {
            lsp::FileChangeType::Changed
        } else {
            lsp::FileChangeType::Created
        };
        self.changed_on_disk(&[lsp::FileEvent {
            uri: uri.clone(),
            kind,
        }]);
    }

    fn closed(&mut self, uri: &Url) {
        if self.documents.close(uri).is_some() {
            self.edited(uri);
        }
    }

    /// The document was opened, changed or closed, which any other may notice.
    fn edited(&mut self, uri: &Url) {
        self.publisher.forget_closed(&self.documents);
        let edited = self.documents.get(uri);
        self.schedule
            .invalidate(self.publisher.followed(&self.documents));
        if let Some(document) = edited {
            if self.publisher.pushes(document) {
                self.schedule.add_urgent(&document.uri);
            } else if !document.is_notebook() {
                // The client pulls the buffer that it edits, but not the cells around it.
                self.schedule.skip(&document.uri);
            }
        }
    }

    fn change_all(&mut self, order: Order) {
        self.schedule
            .invalidate(self.publisher.followed(&self.documents));
        self.order(order);
        self.publisher.outdate_all();
    }
}

fn field(params: &mut Value, name: &str) -> Value {
    params.get_mut(name).map(Value::take).unwrap_or_default()
}

fn uri_of(params: &mut Value, document: &str) -> Result<Url, ResponseError> {
    parse(field(&mut field(params, document), "uri"))
}
