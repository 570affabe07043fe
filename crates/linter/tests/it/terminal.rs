//! Runs in a real pseudo-terminal.

use std::io::Write;
use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::live::Live;
use crate::project::Project;

const SOURCE: &str = "import os\nimport re\nimport sys\n";
const PROMPT: &str = "Apply this fix?";

struct Terminal {
    master: Box<dyn MasterPty>,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write>,
    screen: Live,
    modes_at_start: String,
}

impl Terminal {
    fn run(project: &Project, args: &[&str]) -> Self {
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let isolated = project.command(args);
        let mut command = CommandBuilder::new(isolated.get_program());
        command.args(args);
        command.cwd(project.root());
        command.env_clear();
        command.env("TERM", "xterm");
        for (name, value) in isolated.get_envs() {
            command.env(name, value.unwrap());
        }
        Self {
            modes_at_start: modes(&*pty.master),
            child: pty.slave.spawn_command(command).unwrap(),
            keyboard: pty.master.take_writer().unwrap(),
            screen: Live::new(pty.master.try_clone_reader().unwrap()),
            master: pty.master,
        }
    }

    /// Waits until a key is being read, and returns what was shown before.
    fn prompt(&mut self) -> String {
        let shown = self.screen.until(PROMPT);
        let is_raw = |_| {
            thread::sleep(Duration::from_millis(10));
            modes(&*self.master) != self.modes_at_start
        };
        assert!((0..3000).any(is_raw), "the terminal is not in raw mode");
        shown
    }

    fn press(&mut self, key: &str) {
        self.keyboard.write_all(key.as_bytes()).unwrap();
    }

    #[track_caller]
    fn ends_restored_with(mut self, code: u32) {
        assert_eq!(self.child.wait().unwrap().exit_code(), code);
        assert_eq!(modes(&*self.master), self.modes_at_start);
    }
}

fn modes(terminal: &dyn MasterPty) -> String {
    format!("{:?}", terminal.get_termios().unwrap().local_flags)
}

fn review(project: &Project) -> Terminal {
    Terminal::run(project, &["check", "--interactive", "--select", "F"])
}

#[test]
fn a_key_acts_without_enter_and_its_fix_is_written_at_once() {
    let project = Project::new(&[("a.py", SOURCE)]);
    let mut terminal = review(&project);
    let shown = terminal.prompt();
    assert!(
        shown.contains("1 of 3") && shown.contains("\x1b[31m-import os"),
        "{shown}"
    );
    terminal.press("\r\x1b[Ay");
    assert!(terminal.prompt().contains("2 of 3"));
    assert_eq!(project.read("a.py"), "import re\nimport sys\n");
    terminal.press("q");
    terminal
        .screen
        .until("Found 3 errors (1 fixed, 2 remaining).");
    terminal.ends_restored_with(1);
}

#[test]
fn an_interrupt_keeps_what_was_accepted_and_restores_the_terminal() {
    let by_key: fn(&mut Terminal) = |terminal| terminal.press("\x03");
    let by_signal: fn(&mut Terminal) = |terminal| {
        let kill = format!("kill -INT {}", terminal.child.process_id().unwrap());
        assert!(
            Command::new("/bin/sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
    };
    for interrupt in [by_key, by_signal] {
        let project = Project::new(&[("a.py", SOURCE)]);
        let mut terminal = review(&project);
        terminal.prompt();
        terminal.press("y");
        terminal.prompt();
        interrupt(&mut terminal);
        terminal.ends_restored_with(130);
        assert_eq!(project.read("a.py"), "import re\nimport sys\n");
    }
}

#[test]
fn a_file_edited_during_the_question_is_not_overwritten() {
    let project = Project::new(&[("a.py", SOURCE)]);
    let mut terminal = review(&project);
    terminal.prompt();
    project.write("a.py", "import json\n");
    terminal.press("y");
    let shown = terminal.prompt();
    assert!(
        shown.contains("changed on disk") && shown.contains("-import json"),
        "{shown}"
    );
    terminal.press("q");
    terminal.screen.until("Found 1 error.");
    terminal.ends_restored_with(2);
    assert_eq!(project.read("a.py"), "import json\n");
}

#[test]
fn init_asks_before_it_writes_a_baseline() {
    for (answer, is_written) in [
        ("y\n", true),
        ("n\n", false),
        ("\n", false),
        ("\x04", false),
    ] {
        let project = Project::new(&[("a.py", SOURCE)]);
        let mut terminal = Terminal::run(&project, &["init"]);
        terminal.screen.until("[y/N]");
        terminal.press(answer);
        terminal.ends_restored_with(0);
        assert_eq!(project.path("linter-baseline.toml").exists(), is_written);
        project.check(&[]).exits(i32::from(!is_written));
    }
}

/// A named pipe in place of a file holds the run up for as long as the test likes.
#[test]
fn a_long_run_shows_progress_on_a_terminal_only() {
    let project = Project::new(&[]);
    let slow = project.path("slow.py");
    assert!(
        Command::new("mkfifo")
            .arg(&slow)
            .status()
            .unwrap()
            .success()
    );
    let args = ["check", "--no-types", "--no-cache", "slow.py"];

    let mut terminal = Terminal::run(&project, &args);
    terminal.screen.until("Checking [");
    fs::write(&slow, "").unwrap();
    terminal.screen.until("All checks passed!");
    terminal.ends_restored_with(0);

    thread::spawn(move || {
        thread::sleep(Duration::from_millis(1500));
        fs::write(slow, "").unwrap();
    });
    assert_eq!(project.run(&args).exits(0).stderr, "");
}
