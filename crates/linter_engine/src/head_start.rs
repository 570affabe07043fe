//! Lets a second core help with a run on one file, as after a save or a keystroke.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use linter_semantic::{Module, type_checks};
use linter_source::source::WORKER_STACK_SIZE;
use ruff_db::panic::catch_unwind;

use crate::check::Job;
use crate::workers;
use crate::workspace::Workspace;

/// A thread that infers a file's functions from the last one, while the cache is opened and the
/// check works from the first. It then does the same with the rules. It stops when this is dropped.
pub(crate) struct HeadStart {
    is_over: Arc<AtomicBool>,
    may_search: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl HeadStart {
    pub(crate) fn begin(job: &Arc<Job>, workspace: &Workspace) -> Option<Self> {
        let (database, file) = job.module(&workspace.databases)?;
        let db = workspace.databases[database].clone();
        let has_spare_core = workers::cores() > 1;
        // Under a budget that was set by hand, each step should count for the file.
        if job.file_rules.extra.is_empty() || !has_spare_core || !db.budget().is_default() {
            return None;
        }
        if let Some(cancellation) = &workspace.cancellation {
            cancellation.reach(std::slice::from_ref(&db));
        }
        let is_over = Arc::new(AtomicBool::new(false));
        let may_search = Arc::new(AtomicBool::new(false));
        let (job, stop, is_ready) = (job.clone(), is_over.clone(), may_search.clone());
        let work = move || {
            let infer = || {
                let (module, stop) = (Module::new(&db, file), || stop.load(Ordering::Relaxed));
                type_checks::infer_from_the_end(module, stop);
                if is_ready.load(Ordering::Acquire) && module.parsed().has_valid_syntax() {
                    let rules = job.rules.plugin_rules(&job.file_rules.extra);
                    let options = &job.target.settings.plugin_options;
                    linter_plugin::prefetch(module, &rules, options, stop);
                }
            };
            // The check meets whatever goes wrong here, and reports it.
            let _ = catch_unwind(AssertUnwindSafe(|| db.budget().spend(infer)));
        };
        let thread = thread::Builder::new()
            .stack_size(WORKER_STACK_SIZE)
            .spawn(work)
            .ok();
        Some(Self {
            is_over,
            may_search,
            thread,
        })
    }

    /// Takes note that the stored summaries are loaded. A search before that would read every file.
    pub(crate) fn allow_searches(&self) {
        self.may_search.store(true, Ordering::Release);
    }
}

impl Drop for HeadStart {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::Relaxed);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
