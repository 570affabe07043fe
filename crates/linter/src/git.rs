//! Runs the user's own `git`, so that their settings, hooks, identity and signing apply.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use anyhow::{Context, bail};

/// Set for the hooks that our commits run.
pub(crate) const COMMITTING_VARIABLE: &str = "LINTER_COMMITTING";

/// The top of the work tree that holds `folder`. `flag` is what needs one.
pub(crate) fn top(folder: &Path, flag: &str) -> anyhow::Result<PathBuf> {
    let top = git(folder, &["rev-parse", "--show-toplevel"], &[])
        .with_context(|| format!("`{flag}` needs a git repository at `{}`", folder.display()))?;
    let top = String::from_utf8(top)?;
    Ok(dunce::canonicalize(top.trim_end_matches(['\r', '\n']))?)
}

/// The parts of what a command prints with `-z`.
pub(crate) fn records(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.split(|&byte| byte == 0)
}

pub(crate) fn git(folder: &Path, arguments: &[&str], input: &[u8]) -> anyhow::Result<Vec<u8>> {
    let mut child = Command::new("git")
        .current_dir(folder)
        .args(arguments)
        .env_remove("GIT_LITERAL_PATHSPECS")
        .env(COMMITTING_VARIABLE, "1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .context("cannot run `git`")?;
    let stdin = child.stdin.take();
    // On a thread, since git may answer before it has read all.
    let (output, sent) = thread::scope(|scope| {
        let sender = scope.spawn(|| stdin.map_or(Ok(()), |mut stdin| stdin.write_all(input)));
        (child.wait_with_output(), sender.join())
    });
    let output = output?;
    if !output.status.success() {
        let said = [output.stdout, output.stderr].concat();
        let said = anstream::adapter::strip_str(&String::from_utf8_lossy(&said)).to_string();
        bail!("git failed ({}): {}", output.status, said.trim());
    }
    sent.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
    Ok(output.stdout)
}
