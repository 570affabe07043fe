//! TA5xx: coroutines and context managers.

mod await_non_awaitable;
pub(crate) mod awaiting;
mod blocking;
mod blocking_call_in_async;
mod cached_coroutine;
mod callbacks;
mod connection_not_closed;
mod dangling_task;
mod missing_await;
mod misused_coroutine;
mod unentered_context_manager;

use linter_plugin::Rule;

pub(crate) fn rules() -> Vec<Box<dyn Rule>> {
    vec![
        Box::new(missing_await::MissingAwait),
        Box::new(misused_coroutine::MisusedCoroutine),
        Box::new(await_non_awaitable::AwaitNonAwaitable),
        Box::new(blocking_call_in_async::BlockingCallInAsync),
        Box::new(unentered_context_manager::UnenteredContextManager),
        Box::new(dangling_task::DanglingTask),
        Box::new(connection_not_closed::ConnectionNotClosed),
        Box::new(cached_coroutine::CachedCoroutine),
    ]
}
