//! A git repository in a test's project.

use std::env;

use crate::project::Project;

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

    /// Puts git, and nothing else, on the `PATH` of the project's runs.
    #[cfg(unix)]
    pub(crate) fn install_git(&self) {
        let folders = env::var_os("PATH").unwrap();
        let git = env::split_paths(&folders)
            .map(|it| it.join("git"))
            .find(|it| it.is_file());
        std::os::unix::fs::symlink(git.unwrap(), self.bin().join("git")).unwrap();
    }
}
