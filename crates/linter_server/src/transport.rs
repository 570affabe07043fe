//! Reads and writes JSON-RPC messages.
//!
//! `lsp_server`'s own reader gives up at the first malformed message, which we must answer.

use std::io::{self, BufRead, Read, Write};
use std::thread;

use crossbeam_channel::Receiver;
use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

const LENGTH_HEADER: &str = "content-length:";

/// A message that cannot be understood.
pub(crate) struct Malformed {
    /// Null if the message has none that can be read.
    id: Value,
    code: ErrorCode,
    reason: String,
}

pub(crate) type Incoming = Result<Message, Malformed>;

impl Malformed {
    fn unparsed(reason: String) -> Self {
        Self {
            id: Value::Null,
            code: ErrorCode::ParseError,
            reason,
        }
    }

    pub(crate) fn answer(self) {
        log::error!("{}", self.reason);
        let error = json!({ "code": self.code as i32, "message": self.reason });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write(|out| write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()));
    }
}

pub(crate) fn send(message: impl Into<Message>) {
    write(|out| message.into().write(out));
}

/// A client that has gone closes our input too, which ends the server.
fn write(message: impl FnOnce(&mut io::StdoutLock<'_>) -> io::Result<()>) {
    let mut out = io::stdout().lock();
    if let Err(error) = message(&mut out).and_then(|()| out.flush()) {
        log::debug!("cannot write to the client: {error}");
    }
}

/// The messages on standard input, until it ends.
pub(crate) fn listen() -> io::Result<Receiver<Incoming>> {
    let (sender, messages) = crossbeam_channel::unbounded();
    thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(body) = read_body(&mut input) {
            if sender.send(body.and_then(|body| parse(&body))).is_err() {
                break;
            }
        }
    })?;
    Ok(messages)
}

/// `None` at the end of the input.
fn read_body(input: &mut impl BufRead) -> Option<Result<Vec<u8>, Malformed>> {
    let (mut length, mut has_headers) = (None, false);
    loop {
        let mut line = Vec::new();
        input
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_headers {
            break;
        }
        has_headers |= !line.is_empty();
        // After a message with a wrong length, the rest of its body comes before this header.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length else {
        let reason = "the message has no valid `Content-Length` header";
        return Some(Err(Malformed::unparsed(reason.to_owned())));
    };
    let mut body = Vec::new();
    let read = input.take(length).read_to_end(&mut body).ok()?;
    (read as u64 == length).then_some(Ok(body))
}

fn parse(body: &[u8]) -> Incoming {
    let json: Value = serde_json::from_slice(body)
        .map_err(|error| Malformed::unparsed(format!("the message is not JSON: {error}")))?;
    let id = json.get("id").cloned();
    let message = match (&id, json.get("method")) {
        (Some(_), Some(_)) => serde_json::from_value(json).map(Message::Request),
        (Some(_), None) => serde_json::from_value(json).map(Message::Response),
        (None, _) => serde_json::from_value(json).map(Message::Notification),
    };
    message.map_err(|error| Malformed {
        id: id.filter(|id| id.is_number() || id.is_string()).into(),
        code: ErrorCode::InvalidRequest,
        reason: format!("the message is no request, response or notification: {error}"),
    })
}
