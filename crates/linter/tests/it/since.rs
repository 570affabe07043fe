//! `--since REF`

use std::fs;

use crate::project::Project;

const NOTHING: [&str; 0] = [];
const STORE: &str = "def save():\n    print('saved')\n";
const CALLER: &str = "import os\nfrom shop.store import save\n\nasync def main():\n    save()\n";

/// A branch that has just left `main`, with an old finding in `app.py`.
fn branch(more: &[(&str, &str)]) -> Project {
    let project = Project::new(more);
    project.write("linter.toml", "lint.select = ['F', 'E711', 'TA501']");
    project.write("shop/__init__.py", "");
    project.write("shop/store.py", STORE);
    project.write("app.py", CALLER);
    project.init_git();
    project.install_git();
    project.git(&["switch", "--create", "work"]);
    project
}

/// The same with a cold cache, a warm one and none.
#[track_caller]
fn since_main(project: &Project) -> Vec<String> {
    let found = project.findings(&["--since", "main"]);
    assert_eq!(project.findings(&["--since", "main"]), found);
    assert_eq!(project.findings(&["--since", "main", "--no-cache"]), found);
    found
}

#[test]
fn a_finding_is_new_in_a_file_that_did_not_change() {
    let project = branch(&[]);
    assert_eq!(since_main(&project), NOTHING);
    project.write("shop/store.py", format!("async {STORE}"));
    assert_eq!(since_main(&project), ["app.py:5 TA501"]);
    project.git(&["commit", "--all", "--message", "Await"]);
    (project.concise(&["--since", "main"]).exits(1))
        .prints("Not shown: 1 finding that the merge base has too.");
    assert_eq!(project.findings(&["--since", "HEAD"]), NOTHING);
}

#[test]
fn findings_are_matched_as_the_baseline_does() {
    let old = "def f(a):\n    return a == None\n";
    let project = branch(&[("a.py", old), ("broken.py", "def (\n")]);
    project.write(
        "a.py",
        format!("'''Docs.'''\n{old}def g(a):\n    return a == None\n"),
    );
    project.write("broken.py", "x = 1\ndef (\n");
    project.write("new.py", "import sys\n");
    assert_eq!(since_main(&project), ["a.py:5 E711", "new.py:1 F401"]);
}

#[test]
fn it_compares_with_the_merge_base_and_not_with_the_tip() {
    let project = branch(&[]);
    project.git(&["switch", "main"]);
    project.write("app.py", "import sys\n");
    project.git(&["commit", "--all", "--message", "Later"]);
    project.git(&["switch", "work"]);
    project.write("app.py", format!("import sys\n{CALLER}"));
    assert_eq!(since_main(&project), ["app.py:1 F401"]);
}

#[test]
fn a_renamed_file_or_package_keeps_its_findings_with_or_without_git() {
    let jobs = "from .store import flush\n\nasync def run():\n    flush()\n";
    let flush = "async def flush():\n    print(1)\n";
    let project = branch(&[
        ("old/__init__.py", ""),
        ("old/jobs.py", jobs),
        ("old/store.py", flush),
    ]);
    project.git(&["mv", "old", "new"]);
    fs::rename(project.path("app.py"), project.path("cli.py")).unwrap();
    project.write("cli.py", format!("{CALLER}import sys\n"));
    assert_eq!(project.findings(&[]).len(), 3);
    assert_eq!(since_main(&project), ["cli.py:6 F401"]);
}

#[test]
fn a_file_that_comes_or_goes_can_cause_a_finding_elsewhere() {
    let project = branch(&[
        ("compat.py", "from json import loads\n"),
        ("user.py", "from compat import loads\nloads('1')\n"),
        (
            "early.py",
            "from later import go\n\nasync def main():\n    go()\n",
        ),
    ]);
    assert_eq!(since_main(&project), NOTHING);
    fs::remove_file(project.path("user.py")).unwrap();
    project.write("later.py", "async def go():\n    print()\n");
    assert_eq!(
        since_main(&project),
        ["compat.py:1 F401", "early.py:4 TA501"]
    );
}

#[test]
fn the_merge_base_has_the_installed_packages_even_if_git_lists_them_as_new() {
    let project = branch(&[(
        "a.py",
        "from dep import go\n\nasync def main():\n    go()\n",
    )]);
    project.write(".venv/pyvenv.cfg", "home = /usr/bin\nversion = 3.12.0\n");
    project.write(
        ".venv/lib/python3.12/site-packages/dep.py",
        "async def go(): ...\n",
    );
    assert_eq!(project.findings(&["a.py"]), ["a.py:4 TA501"]);
    assert_eq!(since_main(&project), NOTHING);
}

#[test]
fn a_warm_cache_spares_the_files_that_the_change_cannot_reach() {
    let project = branch(&[("a.py", "import os\n"), ("b.py", "import os\n")]);
    project.write("a.py", "import os\nimport sys\n");
    project.write("new.py", "print()\n");
    project.check(&[]).exits(1);
    (project.concise(&["--since", "main", "--verbose"]).exits(1))
        .complains("Checking 1 files as they were")
        .complains("Not in the cache: 0 files");
}

#[test]
fn the_tree_and_the_index_stay_as_they_are() {
    let project = branch(&[]);
    project.write("staged.py", "import sys\n");
    project.git(&["add", "staged.py"]);
    // The same text with another time tempts git to refresh the index.
    project.write("app.py", CALLER);
    let index = fs::read(project.path(".git/index")).unwrap();
    assert_eq!(since_main(&project), ["staged.py:1 F401"]);
    assert_eq!(fs::read(project.path(".git/index")).unwrap(), index);
    assert_eq!(project.git(&["status", "--porcelain"]), "A  staged.py\n");
}

#[test]
fn fix_and_comments_touch_only_what_is_new() {
    let project = branch(&[]);
    project.write("app.py", format!("import sys\n{CALLER}"));
    project
        .check(&["--since", "main", "--fix"])
        .exits(0)
        .prints("1 fixed");
    assert_eq!(project.read("app.py"), CALLER);
    project.write("app.py", format!("import sys\n{CALLER}"));
    project.check(&["--since", "main", "--add-noqa"]).exits(0);
    assert_eq!(
        project.read("app.py"),
        format!("import sys  # noqa: F401\n{CALLER}")
    );
}

#[test]
fn with_a_baseline_an_old_finding_excuses_only_itself() {
    let old = "def f(a):\n    print(a == None)\n";
    let project = branch(&[("a.py", old)]);
    project
        .check(&["--baseline", "known.toml", "--update-baseline"])
        .exits(0);
    project.write("a.py", format!("{old}    print(a == None)\n"));
    let found = project.findings(&["--baseline", "known.toml", "--since", "main"]);
    assert_eq!(found, ["a.py:3 E711"]);
}

#[test]
fn it_works_from_a_subfolder_and_without_types() {
    let project = branch(&[("shop/a.py", "import os\n")]);
    project.write("shop/a.py", "import os\nimport sys\n");
    for flag in ["--quiet", "--no-types"] {
        let mut command = project.command(&["check", "--since", "main", flag]);
        let run = project.finish(command.current_dir(project.path("shop")), "");
        run.exits(1).prints("`sys` imported").omits("`os` imported");
    }
}

#[test]
fn what_git_lacks_is_named_with_the_remedy() {
    let project = branch(&[]);
    (project.check(&["--since", "nothing"]).exits(2))
        .complains("git knows no commit called `nothing`. Check the name");
    project
        .check(&["--since=--output=x"])
        .exits(2)
        .complains("knows no commit");
    project.git(&["commit", "--allow-empty", "--message", "Work"]);
    let source = format!("file://{}", project.root().display());
    for (clone, branches, remedy) in [
        (
            "all",
            "--no-single-branch",
            "lacks the commit where the branch left",
        ),
        ("one", "--single-branch", "This is a shallow clone"),
    ] {
        let folder = project.home().join(clone);
        project.git(&[
            "clone",
            "--depth=1",
            branches,
            &source,
            folder.to_str().unwrap(),
        ]);
        let mut command = project.command(&["check", "--since", "origin/main"]);
        (project.finish(command.current_dir(folder), "").exits(2))
            .complains(remedy)
            .complains("git fetch --unshallow");
    }
    let mut command = project.command(&["check", "--since", "main"]);
    (project.finish(command.current_dir(project.home().join("all")), ""))
        .complains("Use `--since origin/main`");

    let plain = Project::new(&[("a.py", "")]);
    plain.install_git();
    (plain.check(&["--since", "main"]).exits(2)).complains("`--since` needs a git repository");
}
