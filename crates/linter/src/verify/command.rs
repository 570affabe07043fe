//! One run of the user's command.

use std::io::{self, PipeReader, Read};
use std::process::ExitStatus;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use super::process::Group;

/// How often to look whether the command has ended, or should.
const POLL: Duration = Duration::from_millis(10);
/// How long an interrupted command may take to clean up.
const GRACE: Duration = Duration::from_secs(3);
/// How long to wait for the end of the output, which a daemon may hold open for ever.
const DRAIN: Duration = Duration::from_secs(1);
/// Bounds the memory that a command's output takes. It holds a long traceback.
const OUTPUT_KEPT: usize = 32 << 10;

#[derive(Clone)]
pub(super) struct Failure {
    /// Completes "the command ...".
    pub(super) ending: String,
    /// The end of both streams, without colours.
    pub(super) output: String,
}

/// `None` if the command passed. It is stopped, and fails, after `limit` or once `is_stopped` holds.
pub(super) fn run(
    command: &str,
    limit: Option<Duration>,
    is_stopped: &dyn Fn() -> bool,
) -> io::Result<Option<Failure>> {
    let (reader, writer) = io::pipe()?;
    let mut group = Group::spawn(command, writer)?;
    let output = Arc::new(Mutex::new(Vec::new()));
    let (reading, finished) = mpsc::channel::<()>();
    thread::Builder::new().spawn({
        let output = Arc::clone(&output);
        move || {
            keep_end(reader, &output);
            drop(reading);
        }
    })?;

    let started = Instant::now();
    let is_late = || limit.is_some_and(|limit| started.elapsed() > limit);
    let status = wait(&mut group, || is_late() || is_stopped())?;
    let ending = match status {
        Some(status) if status.success() => return Ok(None),
        Some(status) => match status.code() {
            Some(code) => format!("exits with code {code}"),
            None => format!("ends by {status}"),
        },
        None => {
            let seconds = started.elapsed().as_secs();
            group.interrupt();
            let interrupted = Instant::now();
            wait(&mut group, || interrupted.elapsed() > GRACE)?;
            format!("does not end in {seconds} s")
        }
    };
    drop(group);
    let _ = finished.recv_timeout(DRAIN);
    let bytes = output.lock().unwrap_or_else(PoisonError::into_inner);
    let output = anstream::adapter::strip_str(&String::from_utf8_lossy(&bytes)).to_string();
    Ok(Some(Failure { ending, output }))
}

fn wait(group: &mut Group, gives_up: impl Fn() -> bool) -> io::Result<Option<ExitStatus>> {
    loop {
        let status = group.shell.try_wait()?;
        if status.is_some() || gives_up() {
            return Ok(status);
        }
        thread::sleep(POLL);
    }
}

fn keep_end(mut reader: PipeReader, output: &Mutex<Vec<u8>>) {
    let mut buffer = [0; 8192];
    loop {
        let length = match reader.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Ok(0) | Err(_) => return,
            Ok(length) => length,
        };
        let mut output = output.lock().unwrap_or_else(PoisonError::into_inner);
        output.extend(&buffer[..length]);
        let excess = output.len().saturating_sub(OUTPUT_KEPT);
        output.drain(..excess);
    }
}

impl Failure {
    /// The last `count` lines of the output that are not blank.
    pub(super) fn last_lines(&self, count: usize) -> Vec<&str> {
        let lines = self.output.rsplit(['\n', '\r']).map(str::trim_end);
        let mut lines: Vec<_> = lines.filter(|line| !line.is_empty()).take(count).collect();
        lines.reverse();
        lines
    }

    /// The command, how it ended, and the end of its output on lines of their own.
    pub(super) fn describe(&self, command: &str) -> String {
        /// Enough for the summary of a test runner, or the end of a traceback.
        const LINES: usize = 12;
        let lines = self.last_lines(LINES).into_iter();
        let output: String = lines.flat_map(|line| ["\n  | ", line]).collect();
        format!("`{command}` {}{output}", self.ending)
    }
}
