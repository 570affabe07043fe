//! A Python project in a temporary folder, and runs of the binary on it.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fmt, fs};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_linter");

pub(crate) struct Project {
    /// Holds `project`, and beside it the `home` and `bin` that every run gets.
    sandbox: PathBuf,
    _guard: TempDir,
}

impl Project {
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        let guard = tempfile::tempdir().unwrap();
        let project = Self {
            sandbox: dunce::canonicalize(guard.path()).unwrap(),
            _guard: guard,
        };
        for folder in [project.root(), project.home(), project.bin()] {
            fs::create_dir(folder).unwrap();
        }
        for (name, text) in files {
            project.write(name, text);
        }
        project
    }

    pub(crate) fn root(&self) -> PathBuf {
        self.sandbox.join("project")
    }

    /// The user's home. `XDG_CONFIG_HOME` is its `.config`, and `XDG_CACHE_HOME` its `.cache`.
    pub(crate) fn home(&self) -> PathBuf {
        self.sandbox.join("home")
    }

    /// The only folder on the `PATH`: empty, so no Python is found.
    pub(crate) fn bin(&self) -> PathBuf {
        self.sandbox.join("bin")
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root().join(name)
    }

    /// Creates the file's folders too.
    pub(crate) fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// Writes a shell script that can be run.
    #[cfg(unix)]
    pub(crate) fn write_script(&self, name: impl AsRef<Path>, body: &str) {
        use std::os::unix::fs::PermissionsExt;

        self.write(&name, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    pub(crate) fn read(&self, name: impl AsRef<Path>) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A program that runs in the project, and sees nothing of this machine's Python environments,
    /// configuration or git settings.
    pub(crate) fn isolated(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.root())
            .env_clear()
            .envs(env::var_os("SYSTEMROOT").map(|value| ("SYSTEMROOT", value)))
            .env("PATH", self.bin())
            .env("HOME", self.home())
            .env("USERPROFILE", self.home())
            .env("APPDATA", self.home().join(".config"))
            .env("XDG_CONFIG_HOME", self.home().join(".config"))
            .env("XDG_CACHE_HOME", self.home().join(".cache"))
            .env("GIT_CONFIG_NOSYSTEM", "1");
        command
    }

    /// `linter ARGS`, for a test that sets a variable or a folder, or talks to the process.
    pub(crate) fn command(&self, args: &[&str]) -> Command {
        let mut command = self.isolated(BINARY);
        command.args(args);
        command
    }

    /// Runs `linter ARGS`.
    pub(crate) fn run(&self, args: &[&str]) -> Run {
        self.finish(&mut self.command(args), "")
    }

    /// Runs `linter check ARGS`.
    pub(crate) fn check(&self, args: &[&str]) -> Run {
        self.check_with_input(args, "")
    }

    /// Runs `linter check --output-format concise ARGS`.
    pub(crate) fn concise(&self, args: &[&str]) -> Run {
        self.check(&[&["--output-format", "concise"], args].concat())
    }

    pub(crate) fn check_with_input(&self, args: &[&str], input: &str) -> Run {
        self.finish(self.command(&["check"]).args(args), input)
    }

    /// What `linter check ARGS` finds, each as `path:line CODE`.
    pub(crate) fn findings(&self, args: &[&str]) -> Vec<String> {
        let run = self.check(&[&["--output-format", "json"], args].concat());
        assert!(run.code <= 1, "{run}");
        let describe = |finding: &Value| {
            let path = finding["filename"].as_str().unwrap().replace('\\', "/");
            let code = finding["code"].as_str().or(finding["name"].as_str());
            let path = path.trim_start_matches("[ROOT]").trim_start_matches('/');
            format!("{path}:{} {}", finding["location"]["row"], code.unwrap())
        };
        let json = run.json();
        json.as_array().unwrap().iter().map(describe).collect()
    }

    /// Runs a command to its end, with `input` as its standard input.
    pub(crate) fn finish(&self, command: &mut Command, input: &str) -> Run {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // A program may end without reading its input.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let root = self.root().display().to_string();
        let text = |bytes: &[u8]| {
            String::from_utf8_lossy(bytes)
                .replace(&root.replace('\\', "\\\\"), "[ROOT]")
                .replace(&root, "[ROOT]")
        };
        Run {
            code: output.status.code().expect("ended by a signal"),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

/// A finished run. The project's folder reads `[ROOT]` in its output. Displays as a snapshot.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{self}");
        self
    }

    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in stdout\n{self}");
        self
    }

    #[track_caller]
    pub(crate) fn complains(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in stderr\n{self}");
        self
    }

    /// Asserts that neither stream has `text`.
    #[track_caller]
    pub(crate) fn omits(self, text: &str) -> Self {
        let found = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(!found, "unexpected {text:?}\n{self}");
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}\n{self}"))
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "exit code {}\n--- stdout\n{}", self.code, self.stdout)?;
        if !self.stderr.is_empty() {
            write!(f, "--- stderr\n{}", self.stderr)?;
        }
        Ok(())
    }
}
