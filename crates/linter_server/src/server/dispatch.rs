//! Hands the scheduled jobs to the analysis, and their results to the client.

use std::time::Instant;

use linter_engine::Cancellation;
use lsp_server::{ErrorCode, RequestId, ResponseError};

use super::Server;
use super::schedule::{Running, Schedule};
use crate::analysis::{Answer, Order, Task};
use crate::client;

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
