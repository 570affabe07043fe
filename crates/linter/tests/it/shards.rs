//! `--shard`, and the other things that a large repository needs.

use crate::environments::environment;
use crate::project::Project;

/// Each module calls into the first, and the last takes an unused import from it.
fn project() -> Project {
    let project = Project::new(&[
        ("a.py", "import os\nimport sys\n\nasync def save(): ...\n"),
        ("z.py", "from a import os\n\nos.getcwd()\n"),
    ]);
    for number in 0..9 {
        let padding = "\n".repeat(number * 100);
        let code = format!("from a import save\n\nsave(){padding}\n");
        project.write(format!("m{number}.py"), code);
    }
    project
}

#[test]
fn the_shards_together_find_what_one_run_does_each_once() {
    let project = project();
    let select = ["--select", "F401,TA501"];
    let whole = project.findings(&select);
    assert_eq!(whole.len(), 10);
    assert_eq!(whole[0], "a.py:2 F401");
    for count in [1, 3] {
        let shards = (1..=count).map(|number| {
            let shard = format!("{number}/{count}");
            project.findings(&[&select[..], &["--no-cache", "--shard", &shard]].concat())
        });
        let shards: Vec<_> = shards.collect();
        assert!(shards.iter().all(|it| !it.is_empty()));
        assert_eq!(shards.concat(), whole);
    }
}

#[test]
fn a_share_does_not_depend_on_the_folder_or_the_order_of_arguments() {
    let files = |paths: &[&str]| {
        let args = [&["--show-files", "--shard", "2/3"], paths].concat();
        project().check(&args).exits(0).prints("m5.py").stdout
    };
    assert_eq!(files(&["."]), files(&["z.py", "m8.py", "."]));
}

#[test]
fn a_shard_may_be_empty_but_must_exist() {
    let project = Project::new(&[("a.py", "import os\n")]);
    project.check(&["--shard", "1/3"]).exits(0).omits("warning");
    project
        .check(&["--shard", "4/3"])
        .exits(2)
        .complains("K from 1 to N");
}

#[test]
fn a_shard_keeps_the_baseline_entries_of_the_others() {
    let project = project();
    let args = ["--select", "TA501", "--baseline", "known.json"];
    project
        .check(&[&args[..], &["--update-baseline"]].concat())
        .exits(0);
    let recorded = project.read("known.json");
    let shard = [&args[..], &["--shard", "2/3", "--update-baseline"]].concat();
    project.check(&shard).exits(0).prints("0 stale entries");
    assert_eq!(project.read("known.json"), recorded);
}

#[test]
fn each_project_of_a_monorepo_has_its_own_environment_and_settings() {
    let project = Project::new(&[(".git/HEAD", "")]);
    for (name, lib, lint) in [
        ("api", "async def save(): ...", "['TA501']"),
        ("jobs", "def save(): ...", "['TA501', 'F401']"),
    ] {
        let config = format!("[tool.linter.lint]\nselect = {lint}\n");
        project.write(format!("{name}/pyproject.toml"), config);
        let code = "import os\nfrom lib import save\n\nsave()\n";
        project.write(format!("{name}/main.py"), code);
        environment(&project, &format!("{name}/.venv"), "3.12", lib);
    }
    let expected = ["api/main.py:4 TA501", "jobs/main.py:1 F401"];
    assert_eq!(project.findings(&[]), expected);
}
