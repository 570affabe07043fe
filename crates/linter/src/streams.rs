//! Where output goes, and whether it has colour.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use anyhow::Context;

use crate::args::Color;

pub(crate) fn set_up_color(color: Color) {
    let enabled = match color {
        Color::Always => true,
        Color::Never => false,
        Color::Auto if std::env::var_os("FORCE_COLOR").is_some_and(|it| !it.is_empty()) => true,
        Color::Auto => has_color(),
    };
    colored::control::set_override(enabled);
    #[cfg(windows)]
    let _ = colored::control::set_virtual_terminal(true);
}

pub(crate) fn has_color() -> bool {
    colored::control::SHOULD_COLORIZE.should_colorize()
}

pub(crate) fn stdout() -> impl Write {
    BufWriter::new(Pipe(io::stdout()))
}

pub(crate) fn stderr() -> impl Write {
    BufWriter::new(Pipe(io::stderr()))
}

/// A line on standard error. If that fails, there is nowhere left to say so.
pub(crate) fn tell(message: impl std::fmt::Display) {
    let _ = writeln!(stderr(), "{message}");
}

/// Like [`tell`], unless the run is to be quiet.
pub(crate) fn remark(message: impl std::fmt::Display) {
    if log::log_enabled!(log::Level::Warn) {
        tell(message);
    }
}

/// The file at `path`, without colour, or else standard output.
pub(crate) fn destination(path: Option<&Path>) -> anyhow::Result<Box<dyn Write>> {
    let Some(path) = path else {
        return Ok(Box::new(stdout()));
    };
    colored::control::set_override(false);
    let file = path
        .parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| File::create(path))
        .with_context(|| format!("cannot write the output to `{}`", path.display()))?;
    Ok(Box::new(BufWriter::new(file)))
}

pub(crate) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .downcast_ref::<io::Error>()
        .is_some_and(|it| it.kind() == ErrorKind::BrokenPipe)
}

/// Discards what its reader no longer wants (`| head`), so that the run finishes its work and keeps
/// its exit code.
struct Pipe<W>(W);

impl<W: Write> Write for Pipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        or_if_closed(self.0.write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        or_if_closed(self.0.flush(), ())
    }
}

fn or_if_closed<T>(result: io::Result<T>, instead: T) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(instead),
        result => result,
    }
}
