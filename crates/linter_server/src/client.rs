//! What the server says to the client.

use std::fmt::Display;
use std::sync::atomic::{AtomicI32, Ordering};

use gen_lsp_types::MessageType;
use lsp_server::{ErrorCode, Notification, Request, RequestId, Response, ResponseError};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::{NAME, transport};

pub(crate) fn notify(method: &str, params: impl Serialize) {
    transport::send(Notification::new(method.to_owned(), params));
}

/// Returns the id that the response will have.
pub(crate) fn request(method: &str, params: Value) -> RequestId {
    static NEXT: AtomicI32 = AtomicI32::new(1);
    let id = RequestId::from(NEXT.fetch_add(1, Ordering::Relaxed));
    transport::send(Request::new(id.clone(), method.to_owned(), params));
    id
}

pub(crate) fn respond(id: RequestId, response_result: Result<Value, ResponseError>) {
    transport::send(Response {
        id,
        response_result,
    });
}

/// Shows `message` to the user, and logs it.
pub(crate) fn show(level: log::Level, message: &str) {
    log::log!(level, "{message}");
    let kind = match level {
        log::Level::Error => MessageType::Error,
        _ => MessageType::Warning,
    };
    let message = format!("{NAME}: {message}");
    notify(
        "window/showMessage",
        json!({ "type": kind, "message": message }),
    );
}

pub(crate) fn error(code: ErrorCode, message: impl Display) -> ResponseError {
    ResponseError {
        code: code as i32,
        message: format!("{message:#}"),
        data: None,
    }
}

pub(crate) fn crash(panic: impl Display) -> ResponseError {
    let message = format!("this is a bug in the linter, not in your code: it {panic}");
    error(ErrorCode::InternalError, message)
}

pub(crate) fn outdated() -> ResponseError {
    error(
        ErrorCode::ContentModified,
        "the code has changed since then",
    )
}

/// Reads what the client sent.
pub(crate) fn parse<T: DeserializeOwned>(params: Value) -> Result<T, ResponseError> {
    serde_json::from_value(params).map_err(|cause| error(ErrorCode::InvalidParams, cause))
}
