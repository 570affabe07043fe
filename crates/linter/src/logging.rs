//! Prints what we, and Ruff's and ty's crates, send to `log`.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use colored::Colorize;
use log::{Level, LevelFilter, Log, Metadata, Record};
use ruff_linter::logging::LogLevel;

use crate::{streams, text};

/// Errors get through at every level: they explain an exit code.
pub(crate) fn set_up(level: LogLevel) {
    // A program that embeds us may have a logger of its own.
    if log::set_logger(&Logger).is_ok() {
        log::set_max_level(match level {
            LogLevel::Silent | LogLevel::Quiet => LevelFilter::Error,
            LogLevel::Default => LevelFilter::Warn,
            LogLevel::Verbose => LevelFilter::Debug,
        });
    }
}

static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

struct Logger;

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.level() <= Level::Warn
            || ["linter", "ruff_workspace", "ignore"]
                .iter()
                .any(|prefix| metadata.target().starts_with(prefix))
    }

    fn log(&self, record: &Record<'_>) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let label = match record.level() {
            Level::Error => "error:".red().bold(),
            Level::Warn => "warning:".yellow().bold(),
            Level::Info | Level::Debug | Level::Trace => "debug:".dimmed(),
        };
        let mut message = record.args().to_string();
        if record.target().starts_with("ruff") {
            // Ruff styles its warnings, and its styles cannot be told from a file's escapes.
            message = anstream::adapter::strip_str(&message).to_string();
            // Ruff reads a file's comments again in each round of fixes, and for our codes.
            let mut said = SAID.lock().unwrap_or_else(PoisonError::into_inner);
            if !said.insert(message.clone()) {
                return;
            }
        }
        streams::tell(format_args!("{label} {}", text::block(&message)));
    }

    fn flush(&self) {}
}
