//! Spreads work over the cores, and keeps a panic to the item that caused it.

use std::num::NonZero;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use linter_source::Database;
use linter_source::source::WORKER_STACK_SIZE;
use ruff_db::panic::{PanicError, catch_unwind};

use crate::Cancellation;
use crate::workspace::Workspace;

/// A worker that waits for a query is unwound when the worker that runs the query panics.
const TRIES_AFTER_ANOTHERS_PANIC: usize = 8;

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// What `work` gives for each of `items`, in their order, or the message of its panic.
///
/// Unwinds if the workspace's work is cancelled.
pub(crate) fn map<T: Sync, R: Send>(
    workspace: &Workspace,
    items: &[T],
    work: impl Fn(&[Database], &T) -> R + Sync,
) -> Vec<Result<R, String>> {
    let databases = &workspace.databases;
    let cancellation = &workspace.cancellation.clone().unwrap_or_default();
    let next = AtomicUsize::new(0);
    // Takes clones, since a cancellation that comes late would stick to the workspace's own.
    let drain = |databases: Vec<Database>| {
        let databases = &databases[..];
        cancellation.reach(databases);
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index).filter(|_| !cancellation.is_cancelled()) else {
                return done;
            };
            done.push((index, contained(cancellation, || work(databases, item))));
        }
    };
    let mut done: Vec<_> = thread::scope(|scope| {
        let spawn = |_| {
            let (databases, drain) = (databases.to_vec(), &drain);
            let builder = thread::Builder::new().stack_size(WORKER_STACK_SIZE);
            builder.spawn_scoped(scope, move || drain(databases)).ok()
        };
        let workers: Vec<_> = (0..cores().min(items.len())).filter_map(spawn).collect();
        let results = workers.into_iter().map(|worker| worker.join());
        results
            .flat_map(|done| done.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    // Left over only where the system refused every thread.
    done.extend(drain(databases.clone()));
    cancellation.unwind_if_cancelled();
    done.sort_unstable_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, result)| result).collect()
}

fn contained<R>(cancellation: &Cancellation, work: impl Fn() -> R) -> Result<R, String> {
    let mut tries = 1;
    loop {
        match catch_unwind(AssertUnwindSafe(&work)) {
            Ok(result) => return Ok(result),
            Err(panic) if cancellation.is_cancelled() => return Err(describe(&panic)),
            Err(panic) if is_anothers(&panic) && tries < TRIES_AFTER_ANOTHERS_PANIC => tries += 1,
            Err(panic) => return Err(describe(&panic)),
        }
    }
}

/// Unwinding that no `panic!` of this thread began has no location.
fn is_anothers(panic: &PanicError) -> bool {
    panic.location.is_none()
}

fn describe(panic: &PanicError) -> String {
    let place = panic.location.as_ref().map(|it| format!(" at {it}"));
    let mut message = format!("panicked{}: {}", place.unwrap_or_default(), panic.payload);
    if let Some(backtrace) = &panic.backtrace
        && backtrace.status() == std::backtrace::BacktraceStatus::Captured
    {
        message = format!("{message}\n{backtrace}");
    }
    message
}
