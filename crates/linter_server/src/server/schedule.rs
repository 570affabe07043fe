//! What the analysis does next: the edited document, then requests, then the other documents.
//!
//! Nothing waits for a pause in typing. A change cancels the running task, which starts again on
//! the new text and reuses all that the engine had finished.

use std::collections::VecDeque;
use std::time::Instant;

use linter_engine::Cancellation;
use lsp_server::{ErrorCode, RequestId, ResponseError};
use serde_json::Value;
use url::Url;

use super::Server;
use crate::analysis::{Answer, Order, Task, Work};
use crate::client;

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
    requests: VecDeque<Job>,
    /// Documents whose findings may have changed.
    stale: VecDeque<Url>,
    running: Option<Running>,
}

struct Running {
    /// `None` once the client has cancelled it.
    job: Option<Job>,
    is_urgent: bool,
    cancellation: Cancellation,
    start: Instant,
}

impl Job {
    fn answers(&self, id: &RequestId) -> bool {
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
        self.stale = documents.into();
        self.stale.retain(|it| !self.urgent.contains(it));
        if let Some(running) = &self.running {
            running.cancellation.cancel();
        }
    }

    pub(super) fn has_requests(&self) -> bool {
        let running = self.running.iter().flat_map(|it| &it.job);
        running.chain(&self.requests).any(|job| job.reply.is_some())
    }

    /// The next job, and whether a request must wait for it.
    fn pop(&mut self) -> Option<(Job, bool)> {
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

    fn put_back(&mut self, job: Job, is_urgent: bool) {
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

impl Server {
    /// Starts the next job, if none is running.
    pub(super) fn advance(&mut self) {
        while self.schedule.running.is_none() {
            let Some((mut job, is_urgent)) = self.schedule.pop() else {
                return self.publisher.ask_for_refresh();
            };
            let version = self.documents.buffer(&job.uri).map(|it| it.version);
            if let Some(reply) = &job.reply
                && reply.version.is_some_and(|asked| Some(asked) != version)
            {
                client::respond(reply.id.clone(), Err(client::outdated()));
                continue;
            }
            let cancellation = Cancellation::default();
            // A token serves once, so a job that starts again gets one of ours.
            let token = job.reply.as_mut().and_then(|it| it.progress_token.take());
            let progress = self.reporter.start(token);
            self.order(Order::Run(Task {
                uri: job.uri.clone(),
                work: job.work.clone(),
                documents: self.documents.clone(),
                cancellation: cancellation.clone(),
                progress,
            }));
            self.schedule.running = Some(Running {
                job: Some(job),
                is_urgent,
                cancellation,
                start: Instant::now(),
            });
        }
    }

    pub(super) fn finish(&mut self, result: Option<Result<Answer, ResponseError>>) {
        self.reporter.end();
        let Some(Running {
            job: Some(job),
            is_urgent,
            cancellation,
            start,
        }) = self.schedule.running.take()
        else {
            return;
        };
        // A result is stale too if the change came just after the task's last look.
        let Some(result) = result.filter(|_| !cancellation.is_cancelled()) else {
            log::debug!("work on {} was cancelled", job.uri);
            return self.schedule.put_back(job, is_urgent);
        };
        log::debug!("work on {} took {:.1?}", job.uri, start.elapsed());
        let document = self.documents.get(&job.uri);
        match (job.reply, result) {
            (Some(reply), Ok(Answer::Diagnostics(found))) => {
                let report =
                    self.publisher
                        .pulled(document, &job.uri, found, reply.previous_result);
                client::respond(reply.id, Ok(report));
            }
            (Some(reply), Ok(Answer::Json(json))) => client::respond(reply.id, Ok(json)),
            (Some(reply), Err(error)) => client::respond(reply.id, Err(error)),
            (None, result) => {
                // The user has been told of a failure, and old findings must not stay.
                let found = match result {
                    Ok(Answer::Diagnostics(found)) => found,
                    _ => Default::default(),
                };
                if let Some(document) = document {
                    self.publisher.checked(document, found);
                }
            }
        }
    }

    /// A request that has been answered is not found, and that is fine.
    pub(super) fn cancel(&mut self, id: &RequestId) {
        let Schedule {
            requests, running, ..
        } = &mut self.schedule;
        if let Some(index) = requests.iter().position(|job| job.answers(id)) {
            requests.remove(index);
        } else if let Some(running) = running
            && running.job.take_if(|job| job.answers(id)).is_some()
        {
            running.cancellation.cancel();
            self.reporter.end();
        } else {
            return;
        }
        let cancelled = client::error(
            ErrorCode::RequestCanceled,
            "the client cancelled the request",
        );
        client::respond(id.clone(), Err(cancelled));
    }
}
