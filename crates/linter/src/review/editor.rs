//! Opens the user's editor at a line.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};

/// Waits for the editor to close. `path` is absolute, so it cannot pass for an option.
pub(super) fn open(path: &Path, line: usize) -> anyhow::Result<()> {
    let setting = ["EDITOR", "VISUAL"]
        .iter()
        .find_map(|name| env::var(name).ok().filter(|value| !value.trim().is_empty()))
        .context("set the EDITOR variable to the command of your editor")?;
    let words = if Path::new(&setting).is_file() {
        vec![setting.clone()]
    } else if cfg!(windows) {
        // There a backslash is part of a path, and escapes nothing.
        shlex::split(&setting.replace('\\', r"\\")).unwrap_or_default()
    } else {
        shlex::split(&setting).unwrap_or_default()
    };
    let (program, arguments) = words
        .split_first()
        .with_context(|| format!("EDITOR is not a command: {setting}"))?;

    // On Windows `Command` finds only an `.exe` by its bare name, and `code` is `code.cmd`.
    let mut command = Command::new(which::which(program).unwrap_or_else(|_| program.into()));
    command.args(arguments).args(position(program, path, line));
    if !io::stdin().is_terminal() {
        // What follows there are our answers.
        command.stdin(Stdio::null());
    }
    let status = command
        .status()
        .with_context(|| format!("cannot run the editor `{program}`"))?;
    ensure!(status.success(), "the editor `{program}` failed ({status})");
    Ok(())
}

fn position(program: &str, path: &Path, line: usize) -> Vec<OsString> {
    let mut path_and_line = path.as_os_str().to_owned();
    path_and_line.push(format!(":{line}"));
    let name = Path::new(program).file_stem().unwrap_or_default();
    match name.to_ascii_lowercase().to_str() {
        Some("code" | "code-insiders" | "codium" | "cursor") => {
            vec!["--wait".into(), "--goto".into(), path_and_line]
        }
        Some("subl" | "zed") => vec!["--wait".into(), path_and_line],
        Some("notepad++") => vec![format!("-n{line}").into(), path.into()],
        Some("notepad") => vec![path.into()],
        _ => vec![format!("+{line}").into(), path.into()],
    }
}
