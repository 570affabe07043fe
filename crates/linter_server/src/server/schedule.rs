//! What the analysis does next: the edited document, then requests, then the other documents.
//!
//! Nothing waits for a pause in typing. A change cancels the running task, which starts again on
//! the new text and reuses all that the engine had finished.

use std::collections::VecDeque;
use std::time::Instant;

use linter_engine::Cancellation;
use lsp_server::RequestId;
use serde_json::Value;
use url::Url;

use crate::analysis::Work;

pub(super) struct Job {
    pub(super) uri: Url,
    pub(super) work: Work,
    /// `None` for a check that no request asked for.
    pub(super) reply: Option<Reply>,
}

pub(super) struct Reply {
    pub(super) id: RequestId,
    pub(super) progress_token: Option<Value>,
    pub(super) previous_result: Option<String>,
    /// Of the buffer that the request's positions are in.
    pub(super) version: Option<i32>,
}

#[derive(Default)]
pub(super) struct Schedule {
    urgent: VecDeque<Url>,
    pub(super) requests: VecDeque<Job>,
    /// Documents whose findings may have changed.
    stale: VecDeque<Url>,
    pub(super) running: Option<Running>,
}

pub(super) struct Running {
    /// `None` once the client has cancelled it.
    pub(super) job: Option<Job>,
    pub(super) is_urgent: bool,
    pub(super) cancellation: Cancellation,
    pub(super) start: Instant,
}

impl Job {
    pub(super) fn answers(&self, id: &RequestId) -> bool {
        self.reply.as_ref().is_some_and(|it| it.id == *id)
    }
}

impl Schedule {
    pub(super) fn add_request(&mut self, job: Job) {
        self.requests.push_back(job);
        if let Some(running) = self.running.as_ref().filter(|it| !it.is_urgent) {
            running.cancellation.cancel();
        }
    }

    pub(super) fn add_urgent(&mut self, uri: &Url) {
        self.skip(uri);
        self.urgent.push_back(uri.clone());
    }

    pub(super) fn skip(&mut self, uri: &Url) {
        self.urgent.retain(|it| it != uri);
        self.stale.retain(|it| it != uri);
    }

    /// Something changed that the running task, and the findings of `documents`, may rest on.
    pub(super) fn invalidate(&mut self, documents: Vec<Url>) {
        self.check_again(documents);
        if let Some(running) = &self.running {
            running.cancellation.cancel();
        }
    }

    pub(super) fn check_again(&mut self, documents: Vec<Url>) {
        self.stale = documents.into();
        self.stale.retain(|it| !self.urgent.contains(it));
    }

    pub(super) fn has_requests(&self) -> bool {
        let running = self.running.iter().flat_map(|it| &it.job);
        running.chain(&self.requests).any(|job| job.reply.is_some())
    }

    /// The next job, and whether a request must wait for it.
    pub(super) fn pop(&mut self) -> Option<(Job, bool)> {
        let check = |uri| Job {
            uri,
            work: Work::Diagnose,
            reply: None,
        };
        let urgent = self
            .urgent
            .pop_front()
            .map(check)
            .or_else(|| self.requests.pop_front());
        urgent
            .map(|job| (job, true))
            .or_else(|| Some((check(self.stale.pop_front()?), false)))
    }

    pub(super) fn put_back(&mut self, job: Job, is_urgent: bool) {
        if job.reply.is_some() {
            self.requests.push_front(job);
        } else if !self.urgent.contains(&job.uri) {
            self.skip(&job.uri);
            let queue = if is_urgent {
                &mut self.urgent
            } else {
                &mut self.stale
            };
            queue.push_back(job.uri);
        }
    }
}
