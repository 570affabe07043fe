//! The cache spares a run the walk of the project's folders, until that could find other files.

use std::time::Duration;
use std::{fs, thread};

use crate::project::Project;

const USER: &str = "#!/usr/bin/env python\nfrom compat import loads\n\nloads('1')\n";

/// Whether a run walked the folders, and whether it knew a user of the import in `compat.py`.
fn check(project: &Project) -> (bool, bool) {
    // The cache does not trust times that are as young as the run.
    thread::sleep(Duration::from_millis(60));
    let run = project.concise(&["--select", "F401", "--verbose", "compat.py"]);
    (run.stderr.contains("Walking the folders"), run.code == 0)
}

fn cached(files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    project.write("pyproject.toml", "");
    project.write(".git/info/exclude", "");
    project.write("compat.py", "from json import loads\n");
    assert_eq!(check(&project), (true, false));
    assert_eq!(check(&project), (false, false));
    project
}

#[test]
fn a_file_that_an_editor_replaces_leaves_the_walk_as_it_is() {
    let project = cached(&[("main.py", "")]);
    project.write("main.new", USER);
    fs::rename(project.path("main.new"), project.path("main.py")).unwrap();
    fs::create_dir(project.path("__pycache__")).unwrap();
    assert_eq!(check(&project), (false, true));
}

#[test]
fn a_new_file_is_found_in_any_folder() {
    for name in ["main.py", "data/deep/main.py", "data/new/main.py"] {
        let project = cached(&[("data/deep/notes.txt", "")]);
        project.write(name, USER);
        assert_eq!(check(&project), (true, true), "{name}");
    }
}

#[test]
fn a_file_that_is_no_longer_ignored_is_found() {
    for rules in [
        ".gitignore",
        "tools/.gitignore",
        "../home/.config/git/ignore",
    ] {
        let project = cached(&[(rules, "main.py\n.gitignore\n"), ("tools/main.py", USER)]);
        project.write(rules, "");
        assert_eq!(check(&project), (true, true), "{rules}");
    }
}

#[test]
fn a_file_that_becomes_a_script_is_found() {
    let project = cached(&[("bin/tool", "")]);
    project.write("bin/tool", USER);
    assert_eq!(check(&project), (true, true));
}

#[test]
fn a_folder_that_stops_being_an_environment_is_entered() {
    let project = cached(&[("tools/pyvenv.cfg", ""), ("tools/main.py", USER)]);
    fs::remove_file(project.path("tools/pyvenv.cfg")).unwrap();
    assert_eq!(check(&project), (true, true));
}
