//! Which files are checked.

use crate::project::Project;

fn project(files: &[&str]) -> Project {
    Project::new(&files.iter().map(|name| (*name, "")).collect::<Vec<_>>())
}

fn listed(project: &Project, args: &[&str]) -> String {
    let run = project.check(&[&["--show-files"], args].concat());
    run.stdout
        .replace('\\', "/")
        .replace("[ROOT]/", "")
        .lines()
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn finds_what_ruff_has_rules_for() {
    let project = project(&[
        ".hidden/a.py",
        "b.pyi",
        "c.ipynb",
        "d.md",
        "e.txt",
        "linter.toml",
        "pyproject.toml",
        "ruff.toml",
        ".venv/f.py",
        "node_modules/g.py",
    ]);
    assert_eq!(
        listed(&project, &[]),
        ".hidden/a.py b.pyi c.ipynb pyproject.toml ruff.toml"
    );
    assert_eq!(
        listed(&project, &["e.txt", "d.md", "b.pyi", "./b.pyi"]),
        "b.pyi e.txt"
    );
}

#[test]
fn respects_gitignore_unless_told_not_to() {
    let project = project(&[".git/HEAD", "a.py", "made/b.py"]);
    project.write(".gitignore", "made/\n");
    assert_eq!(listed(&project, &[]), "a.py");
    assert_eq!(
        listed(&project, &["--no-respect-gitignore"]),
        "a.py made/b.py"
    );
}

#[test]
fn a_named_file_is_excluded_only_by_force() {
    let project = project(&["a.py", "gen/b.py", "c.py"]);
    project.write(
        "linter.toml",
        "extend-exclude = ['gen']\nlint.exclude = ['c.py']",
    );
    assert_eq!(listed(&project, &[]), "a.py");
    assert_eq!(
        listed(&project, &[".", "gen/b.py", "c.py"]),
        "a.py c.py gen/b.py"
    );
    assert_eq!(
        listed(&project, &["--force-exclude", "a.py", "gen/b.py", "c.py"]),
        "a.py"
    );
}

#[test]
fn a_folders_own_config_chooses_its_files_unless_the_folder_is_excluded() {
    let project = project(&["sub/a.py", "sub/b.py", "sub/c.pyw", "vendor/d.py"]);
    project.write("linter.toml", "extend-exclude = ['vendor', 'a.py']");
    project.write(
        "sub/linter.toml",
        "exclude = ['b.py']\nextend-include = ['*.pyw']",
    );
    project.write("vendor/linter.toml", "not TOML");
    assert_eq!(listed(&project, &[]), "sub/a.py sub/c.pyw");
}

#[test]
fn a_package_inside_another_is_told_apart() {
    let project = project(&["outer/__init__.py", "outer/gap/inner/__init__.py"]);
    let findings = project.findings(&["--preview", "--select", "INP001"]);
    assert_eq!(findings, ["outer/gap/inner/__init__.py:1 INP001"]);
}

#[cfg(unix)]
mod unix {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::os::unix::net::UnixListener;
    use std::os::unix::process::CommandExt;

    use crate::config::install;
    use crate::project::{Project, Run};

    const NOBODY: u32 = 65534;

    fn project() -> Project {
        Project::new(&[("pkg/a.py", "import os\n")])
    }

    #[test]
    fn a_loop_of_linked_folders_is_not_followed() {
        let project = project();
        symlink("..", project.path("pkg/up")).unwrap();
        assert_eq!(project.findings(&[]), ["pkg/a.py:1 F401"]);
    }

    #[test]
    fn links_that_lead_nowhere_and_special_files_are_named_and_the_rest_is_checked() {
        let project = project();
        symlink("nowhere.py", project.path("dangling.py")).unwrap();
        symlink("itself.py", project.path("itself.py")).unwrap();
        let _socket = UnixListener::bind(project.path("socket.py")).unwrap();
        let expected = [
            "dangling.py:1:1: E902",
            "itself.py:1:1: E902",
            "a.py:1:8: F401",
        ];
        let run = project
            .concise(&[])
            .complains("socket.py")
            .complains("Not a regular file");
        expected.into_iter().fold(run, Run::prints);
    }

    #[test]
    fn an_unreadable_folder_is_named_and_the_rest_is_checked() {
        let project = project();
        project.write("locked/b.py", "");
        let lock =
            |mode| fs::set_permissions(project.path("locked"), fs::Permissions::from_mode(mode));
        lock(0o000).unwrap();
        let mut command = project.isolated(install(&project.bin()));
        // No mode keeps the superuser out.
        if fs::read_dir(project.path("locked")).is_ok() {
            command.uid(NOBODY);
        }
        let run = project.finish(command.arg("check"), "");
        lock(0o755).unwrap();
        run.prints("F401")
            .complains("locked")
            .complains("Permission denied");
    }
}
