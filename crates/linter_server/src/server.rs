//! The conversation with the client: its start and end, and the requests in between.

mod dispatch;
mod notifications;
mod progress;
mod publisher;
mod schedule;
mod watchers;

use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;
use std::{env, io};

use crossbeam_channel::{Receiver, Sender, select_biased};
use gen_lsp_types::{
    CodeAction, CodeActionParams, DocumentDiagnosticParams, TextDocumentPositionParams,
};
use linter_config::Overrides;
use linter_engine::Rules;
use lsp_server::{ErrorCode, Message, Request, RequestId, Response, ResponseError};
use serde_json::Value;
use url::Url;

use self::progress::Reporter;
use self::publisher::Publisher;
use self::schedule::{Job, Reply, Schedule};
use self::watchers::Watchers;
use crate::analysis::{self, Event, Order, Work};
use crate::capabilities::Capabilities;
use crate::documents::{Documents, file_path};
use crate::settings::AllSettings;
use crate::transport::{self, Incoming};
use crate::{client, hover};

/// How the client ended the conversation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    AfterShutdown,
    Abrupt,
}

struct Server {
    rules: Arc<Rules>,
    client: Capabilities,
    folders: Vec<PathBuf>,
    settings: AllSettings,
    /// Our latest `workspace/configuration` request.
    settings_request: Option<RequestId>,
    documents: Documents,
    orders: Sender<Order>,
    schedule: Schedule,
    publisher: Publisher,
    reporter: Reporter,
    watchers: Watchers,
    /// It is answered once the requests before it are.
    shutdown: Option<RequestId>,
}

pub(crate) fn run(rules: Arc<Rules>, overrides: Overrides) -> io::Result<Ending> {
    let messages = transport::listen()?;
    let is_start = |it: &Request| it.method == "initialize";
    let not_yet = client::error(
        ErrorCode::ServerNotInitialized,
        "`initialize` must come first",
    );
    let Some(Request { id, params, .. }) = refuse_until(&messages, is_start, &not_yet) else {
        return Ok(Ending::Abrupt);
    };
    let client = Capabilities::of_client(&params["capabilities"]);
    let (orders, events) = analysis::start(Arc::clone(&rules), overrides, client)?;
    client::respond(id, Ok(client.offer()));

    let mut server = Server {
        rules,
        client,
        folders: initial_folders(&params),
        settings: AllSettings::default(),
        settings_request: None,
        documents: Documents::default(),
        orders,
        schedule: Schedule::default(),
        publisher: Publisher::new(client),
        reporter: Reporter::new(client.shows_progress),
        watchers: Watchers::new(client),
        shutdown: None,
    };
    server.change_settings(&params["initializationOptions"]);
    log::info!(
        "version {} serves {:?}",
        env!("CARGO_PKG_VERSION"),
        server.folders
    );
    let Some(shutdown) = server.converse(&messages, &events) else {
        return Ok(Ending::Abrupt);
    };
    client::respond(shutdown, Ok(Value::Null));
    let too_late = client::error(ErrorCode::InvalidRequest, "the server has shut down");
    refuse_until(&messages, |_| false, &too_late);
    Ok(Ending::AfterShutdown)
}

/// Answers requests with `error` until the one that is awaited. `None` if the client leaves first.
fn refuse_until(
    messages: &Receiver<Incoming>,
    is_awaited: fn(&Request) -> bool,
    error: &ResponseError,
) -> Option<Request> {
    loop {
        match messages.recv().ok()? {
            Ok(Message::Request(request)) if is_awaited(&request) => return Some(request),
            Ok(Message::Request(request)) => client::respond(request.id, Err(error.clone())),
            Ok(Message::Notification(it)) if it.method == "exit" => return None,
            Ok(_) => {}
            Err(malformed) => malformed.answer(),
        }
    }
}

fn initial_folders(params: &Value) -> Vec<PathBuf> {
    let path = |uri: &Value| file_path(&Url::parse(uri.as_str()?).ok()?);
    let listed = params["workspaceFolders"].as_array().into_iter().flatten();
    let mut folders: Vec<_> = listed.filter_map(|it| path(&it["uri"])).collect();
    if folders.is_empty() {
        let oldest_form = params["rootPath"].as_str().map(PathBuf::from);
        folders.extend(path(&params["rootUri"]).or(oldest_form.filter(|it| it.is_absolute())));
    }
    folders
}

impl Server {
    /// Returns the `shutdown` request, or `None` if the client leaves without one.
    fn converse(
        &mut self,
        messages: &Receiver<Incoming>,
        events: &Receiver<Event>,
    ) -> Option<RequestId> {
        while self.shutdown.is_none() {
            // Edits that wait would make the work stale before it began.
            if messages.is_empty() {
                self.advance();
            }
            select_biased! {
                recv(messages) -> message => match message.ok()? {
                    Ok(Message::Notification(it)) if it.method == "exit" => return None,
                    Ok(message) => self.receive(message),
                    Err(malformed) => malformed.answer(),
                },
                recv(events) -> event => self.hear(event.ok()?),
                recv(self.reporter.timer()) -> _ => self.reporter.tick(),
            }
        }
        self.advance();
        while self.schedule.has_requests() {
            self.hear(events.recv().ok()?);
            self.advance();
        }
        self.shutdown.take()
    }

    fn receive(&mut self, message: Message) {
        match message {
            Message::Request(Request { id, method, params }) => {
                log::trace!("request {id}: {method}");
                let answer = self.contained(|server| server.request(&id, &method, params));
                if let Some(answer) = answer.transpose() {
                    client::respond(id, answer);
                }
            }
            Message::Notification(it) => {
                log::trace!("notification: {}", it.method);
                if let Err(error) =
                    self.contained(|server| server.notification(&it.method, it.params))
                {
                    let message = format!("cannot follow `{}`: {}", it.method, error.message);
                    client::show(log::Level::Error, &message);
                }
            }
            Message::Response(response) => self.response(response),
        }
    }

    fn contained<T>(
        &mut self,
        handle: impl FnOnce(&mut Self) -> Result<T, ResponseError>,
    ) -> Result<T, ResponseError> {
        ruff_db::panic::catch_unwind(AssertUnwindSafe(|| handle(self))).map_err(client::crash)?
    }

    /// The result, or `None` if it is sent later.
    fn request(
        &mut self,
        id: &RequestId,
        method: &str,
        params: Value,
    ) -> Result<Option<Value>, ResponseError> {
        let mut reply = Reply {
            id: id.clone(),
            progress_token: params
                .get("workDoneToken")
                .filter(|it| !it.is_null())
                .cloned(),
            previous_result: None,
            version: None,
        };
        let (uri, work) = match method {
            "textDocument/diagnostic" => {
                let params: DocumentDiagnosticParams = client::parse(params)?;
                reply.previous_result = params.previous_result_id;
                (params.text_document.uri, Work::Diagnose)
            }
            "textDocument/codeAction" => {
                let params: Box<CodeActionParams> = client::parse(params)?;
                let uri = params.text_document.uri.clone();
                reply.version = self.documents.buffer(&uri).map(|it| it.version);
                (uri, Work::Actions(params))
            }
            "codeAction/resolve" => {
                let action: Box<CodeAction> = client::parse(params)?;
                (analysis::subject_of(&action)?, Work::Resolve(action))
            }
            "textDocument/hover" => return Ok(Some(self.hover(&client::parse(params)?).into())),
            "shutdown" => {
                self.shutdown = Some(reply.id);
                return Ok(None);
            }
            "initialize" => {
                return Err(client::error(
                    ErrorCode::InvalidRequest,
                    "it was sent before",
                ));
            }
            _ => {
                return Err(client::error(
                    ErrorCode::MethodNotFound,
                    format!("unknown method `{method}`"),
                ));
            }
        };
        self.schedule.add_request(Job {
            uri,
            work,
            reply: Some(reply),
        });
        Ok(None)
    }

    fn hover(&self, at: &TextDocumentPositionParams) -> Option<Value> {
        let buffer = self.documents.buffer(&at.text_document.uri)?;
        hover::hover(&self.rules, &buffer.text, at.position, self.client.encoding)
    }

    fn response(
        &mut self,
        Response {
            id,
            response_result,
        }: Response,
    ) {
        self.reporter.hear_response(&id, response_result.is_ok());
        match response_result {
            Ok(result) if self.settings_request.as_ref() == Some(&id) => {
                self.change_settings(&result[0])
            }
            Ok(_) => {}
            Err(error) => log::warn!("the client refused request {id}: {}", error.message),
        }
    }

    fn hear(&mut self, event: Event) {
        match event {
            Event::Done(result) => self.finish(result),
            Event::Inputs(paths) => self.watchers.follow(paths),
            Event::Libraries(folders) => self.watchers.follow_libraries(folders),
            Event::Withheld => self
                .schedule
                .check_again(self.publisher.followed(&self.documents)),
        }
    }

    fn order(&self, order: Order) {
        // If the analysis is gone, so are its events, which ends the conversation.
        let _ = self.orders.send(order);
    }

    /// Where a document that is no file is taken to lie.
    fn default_folder(&self) -> PathBuf {
        let first = self.folders.first().cloned();
        first
            .or_else(|| env::current_dir().ok())
            .unwrap_or_else(env::temp_dir)
    }
}
