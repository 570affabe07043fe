//! A git repository in a test's project.

use std::env;

use crate::project::{Project, Run};

impl Project {
    /// Makes the project a repository with all its files in one commit on `main`.
    pub(crate) fn init_git(&self) {
        self.git(&["init", "--initial-branch=main"]);
        self.git(&["config", "user.name", "Tester"]);
        self.git(&["config", "user.email", "tester@example.com"]);
        self.git(&["add", "."]);
        self.git(&["commit", "--message", "Start"]);
    }

    /// Runs git, which must succeed, and returns what it prints.
    pub(crate) fn git(&self, args: &[&str]) -> String {
        let mut command = self.isolated("git");
        command.env("PATH", env::var_os("PATH").unwrap()).args(args);
        self.finish(&mut command, "").exits(0).stdout
    }

    /// Runs `linter check --no-types ARGS` with git on the `PATH`. Types are off since that `PATH`
    /// may have a Python too.
    pub(crate) fn check_with_git(&self, args: &[&str], input: &str) -> Run {
        let mut command = self.command(&["check", "--no-types"]);
        self.finish(
            command.env("PATH", env::var_os("PATH").unwrap()).args(args),
            input,
        )
    }
}
