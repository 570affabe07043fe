//! Shows the client how far the running task has come.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use linter_engine::Progress;
use lsp_server::RequestId;
use serde_json::{Value, json};

use crate::{NAME, client};

/// Work that takes less is not shown, and longer work is reported this often.
const INTERVAL: Duration = Duration::from_millis(300);

pub(super) struct Reporter {
    can_create_tokens: bool,
    /// The first task under new settings reads the whole project.
    is_next_long: bool,
    tasks: u64,
    current: Option<Current>,
    /// Our requests to create a token, which must be answered before it is used.
    asked: Vec<(RequestId, Value)>,
}

struct Current {
    meter: Arc<Meter>,
    token: Option<Value>,
    has_begun: bool,
    next_tick: Instant,
}

impl Reporter {
    pub(super) fn new(can_create_tokens: bool) -> Self {
        Self {
            can_create_tokens,
            is_next_long: false,
            tasks: 0,
            current: None,
            asked: Vec::new(),
        }
    }

    pub(super) fn expect_long_work(&mut self) {
        self.is_next_long = true;
    }

    /// `token` is one that the client sent with its request.
    pub(super) fn start(&mut self, token: Option<Value>) -> Arc<Meter> {
        let meter = Arc::<Meter>::default();
        token.iter().for_each(begin);
        self.tasks += 1;
        self.current = Some(Current {
            meter: Arc::clone(&meter),
            has_begun: token.is_some(),
            token,
            next_tick: Instant::now() + INTERVAL,
        });
        if std::mem::take(&mut self.is_next_long) {
            self.tick();
        }
        meter
    }

    /// Fires when [`tick`](Self::tick) is due.
    pub(super) fn timer(&self) -> Receiver<Instant> {
        let next = self.current.as_ref().map(|it| it.next_tick);
        next.map_or_else(crossbeam_channel::never, crossbeam_channel::at)
    }

    pub(super) fn tick(&mut self) {
        let Some(current) = &mut self.current else {
            return;
        };
        current.next_tick = Instant::now() + INTERVAL;
        match &current.token {
            Some(token) if current.has_begun => {
                send(
                    token,
                    &json!({ "kind": "report", "message": current.meter.describe() }),
                );
            }
            None if self.can_create_tokens => {
                let token = json!(format!("{NAME}/{}", self.tasks));
                let id =
                    client::request("window/workDoneProgress/create", json!({ "token": token }));
                self.asked.push((id, token.clone()));
                current.token = Some(token);
            }
            _ => {}
        }
    }

    pub(super) fn hear_response(&mut self, id: &RequestId, is_granted: bool) {
        let asked = self.asked.extract_if(.., |(it, _)| it == id).next();
        let Some((_, token)) = asked.filter(|_| is_granted) else {
            return;
        };
        begin(&token);
        match &mut self.current {
            Some(current) if current.token.as_ref() == Some(&token) => current.has_begun = true,
            // The client holds on to a token until it has ended.
            _ => end(&token),
        }
    }

    pub(super) fn end(&mut self) {
        let begun = self.current.take().filter(|it| it.has_begun);
        begun.and_then(|it| it.token).iter().for_each(end);
    }
}

fn begin(token: &Value) {
    send(
        token,
        &json!({ "kind": "begin", "title": NAME, "message": "Checking" }),
    );
}

fn end(token: &Value) {
    send(token, &json!({ "kind": "end" }));
}

fn send(token: &Value, value: &Value) {
    client::notify("$/progress", json!({ "token": token, "value": value }));
}

/// Where the engine leaves word of its progress.
#[derive(Default)]
pub(super) struct Meter(Mutex<Reading>);

#[derive(Default)]
struct Reading {
    stage: String,
    done: usize,
    total: usize,
}

impl Meter {
    fn reading(&self) -> MutexGuard<'_, Reading> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn describe(&self) -> Option<String> {
        let Reading { stage, done, total } = &*self.reading();
        (*total > 0).then(|| format!("{stage}: {done}/{total}"))
    }
}

impl Progress for Meter {
    fn start(&self, stage: &str, total: usize) {
        *self.reading() = Reading {
            stage: stage.to_owned(),
            done: 0,
            total,
        };
    }

    fn advance(&self) {
        self.reading().done += 1;
    }
}
