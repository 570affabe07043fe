//! A progress bar for runs that last long enough to need one.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use linter_engine::Progress;
use log::Level;

const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

/// Runs `work`. On a terminal, a bar shows from [`PATIENCE`] after `waiting_since` until it ends.
pub(crate) fn with_progress<T>(waiting_since: Instant, work: impl FnOnce(&dyn Progress) -> T) -> T {
    let bar = Bar(ProgressBar::hidden());
    if !io::stderr().is_terminal() || !log::log_enabled!(Level::Warn) {
        return work(&bar);
    }
    let (running, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        let shown = bar.0.clone();
        scope.spawn(move || {
            let delay = PATIENCE.saturating_sub(waiting_since.elapsed()).max(REDRAW);
            if finished.recv_timeout(delay) == Err(RecvTimeoutError::Timeout) {
                if let Ok(style) = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len}") {
                    shown.set_style(style.progress_chars("=> "));
                }
                shown.set_draw_target(ProgressDrawTarget::stderr());
                shown.tick();
                while finished.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                    shown.tick();
                }
                shown.finish_and_clear();
            }
        });
        let result = work(&bar);
        drop(running);
        result
    })
}

struct Bar(ProgressBar);

impl Progress for Bar {
    fn start(&self, stage: &str, total: usize) {
        self.0.set_message(stage.to_owned());
        self.0.set_position(0);
        self.0.set_length(total as u64);
    }

    fn advance(&self) {
        self.0.inc(1);
    }
}
