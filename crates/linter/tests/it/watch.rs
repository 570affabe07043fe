//! `--watch`

use std::process::Child;
use std::{fs, io};

use crate::live::Live;
use crate::project::Project;

struct Watch {
    child: Child,
    output: Live,
}

impl Watch {
    fn start(project: &Project, args: &[&str]) -> Self {
        let (reader, writer) = io::pipe().unwrap();
        let mut command = project.command(&["check", "--watch", "--output-format", "concise"]);
        command
            .args(args)
            .stdout(writer.try_clone().unwrap())
            .stderr(writer);
        Self {
            child: command.spawn().unwrap(),
            output: Live::new(reader),
        }
    }

    /// Waits for a pass that prints `text`, and for its end.
    #[track_caller]
    fn sees(&mut self, text: &str) {
        self.output.until(text);
        self.output.until("Watching for file changes.");
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn follows_files_that_change_come_and_go() {
    let project = Project::new(&[("a.py", "")]);
    let mut watch = Watch::start(&project, &[]);
    watch.sees("All checks passed!");
    project.write("a.py", "import os\n");
    watch.sees("a.py:1:8: F401");
    project.write("new/b.py", "import re\n");
    watch.sees("Found 2 errors.");
    fs::rename(project.path("new"), project.home().join("moved")).unwrap();
    watch.sees("Found 1 error.");
    fs::remove_file(project.path("a.py")).unwrap();
    watch.sees("All checks passed!");
}

#[test]
fn checks_the_importers_of_a_file_that_is_not_itself_checked() {
    let project = Project::new(&[
        ("pyproject.toml", ""),
        (
            "app/main.py",
            "from lib import save\n\n\nasync def run():\n    save()\n",
        ),
        ("lib.py", "def save(): ...\n"),
    ]);
    let mut watch = Watch::start(&project, &["--select", "TA501", "app/main.py"]);
    watch.sees("All checks passed!");
    project.write("lib.py", "async def save(): ...\n");
    watch.sees("main.py:5:5: TA501");
}

#[test]
fn follows_the_config_through_a_bad_state() {
    let project = Project::new(&[
        ("a.py", "import os\n"),
        ("ruff.toml", "extend = '../home/base.toml'"),
    ]);
    project.write("../home/base.toml", "lint.select = []");
    let mut watch = Watch::start(&project, &[]);
    watch.sees("All checks passed!");
    project.write("../home/base.toml", "lint.select = [");
    watch.output.until("base.toml");
    project.write("../home/base.toml", "lint.select = ['D100']");
    watch.sees("D100");
    project.write("linter.toml", "lint.extend-select = ['F401']");
    watch.sees("Found 2 errors.");
}

#[test]
fn fixes_as_files_change() {
    let project = Project::new(&[("a.py", "")]);
    let mut watch = Watch::start(&project, &["--fix"]);
    watch.sees("All checks passed!");
    project.write("a.py", "import os\n");
    watch.sees("(1 fixed, 0 remaining)");
    assert_eq!(project.read("a.py"), "");
}
