//! The log, on standard error or in a file. Standard output belongs to the protocol.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use log::{Level, LevelFilter, Log, Metadata, Record};

use crate::NAME;

static LOGGER: Logger = Logger(Mutex::new(None));

/// Makes the log follow the editor's `logLevel` and `logFile`, unless the process has a logger.
pub fn install_logger() {
    if log::set_logger(&LOGGER).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

/// If the file cannot be opened, the log goes to standard error.
pub(crate) fn configure(level: LevelFilter, file: Option<&Path>) -> io::Result<()> {
    log::set_max_level(level);
    *LOGGER.file() = None;
    if let Some(path) = file {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        *LOGGER.file() = Some(OpenOptions::new().create(true).append(true).open(path)?);
    }
    Ok(())
}

struct Logger(Mutex<Option<File>>);

impl Logger {
    fn file(&self) -> MutexGuard<'_, Option<File>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.level() <= Level::Warn || metadata.target().starts_with(NAME)
    }

    fn log(&self, record: &Record<'_>) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let line = format!("{:5} {}\n", record.level(), record.args());
        // There is nowhere left to say that the log cannot be written.
        let _ = match &mut *self.file() {
            Some(file) => file.write_all(line.as_bytes()),
            None => io::stderr().write_all(line.as_bytes()),
        };
    }

    fn flush(&self) {}
}
