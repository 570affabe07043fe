//! How many files a run checks, parses and reads. Counts guard the speed without a clock.

use crate::cache::work;
use crate::project::Project;

const ARGS: [&str; 2] = ["--select", "F401,TC,ARG,TA"];
const USERS: usize = 12;

const SHARED: &str =
    "from os import sep\nclass Base:\n    def run(self, size):\n        return 1\n";

fn tools(number: usize) -> String {
    format!("def helper():\n    return abs({number})\n")
}

/// Every module of the package has findings that guards must judge.
fn add_package(project: &Project, folder: &str, name: &str) {
    project.write(format!("{folder}{name}/__init__.py"), "");
    project.write(format!("{folder}{name}/shared.py"), SHARED);
    project.write(format!("{folder}{name}/tools.py"), tools(1));
    for number in 0..USERS {
        let text = format!(
            "from __future__ import annotations\nimport json\nimport typing\nfrom decimal import Decimal\n\
             from {name}.shared import Base, sep\nfrom {name}.tools import helper\n\
             class Row{number}(Base):\n    price: Decimal\n    def run(self, size):\n        print(helper() == 1)\n        return sep\n\
             typing.get_type_hints(Row{number})\n"
        );
        project.write(format!("{folder}{name}/user{number}.py"), text);
    }
}

/// How many of the project's files a run parses for the index, and how many it scans for words.
fn indexed(project: &Project, args: &[&str]) -> (usize, usize) {
    let run = project.check(&[&ARGS, args, &["--verbose"]].concat());
    let count = |text: &str| {
        run.stderr
            .lines()
            .filter(|line| line.contains(text) && line.ends_with(".py"))
            .count()
    };
    (count("Indexing the tree of "), count("Read the words of "))
}

#[test]
fn an_edited_body_is_all_that_is_checked_and_parsed_again() {
    let project = Project::new(&[]);
    add_package(&project, "", "shop");
    project
        .concise(&ARGS)
        .prints("`json` imported but unused")
        .omits("`os.sep` imported but unused");
    project.write("shop/tools.py", tools(2));
    assert_eq!(work(&project, &ARGS), (1, 1));

    let user = project.read("shop/user7.py");
    project.write("shop/user7.py", user + "# A comment.\n");
    assert_eq!(work(&project, &ARGS), (1, 1));
    project.write("shop/tools.py", tools(3));
    assert_eq!(indexed(&project, &[]), (1, 1));
    assert_eq!(indexed(&project, &[]), (0, 0));

    // Its callers have seen what it returns.
    project.write("shop/tools.py", "def helper():\n    return input()\n");
    assert_eq!(work(&project, &ARGS), (USERS + 1, USERS + 1));
}

#[test]
fn copies_under_other_names_add_no_work_for_a_package() {
    let project = Project::new(&[]);
    let cost = |project: &Project| indexed(project, &["--no-cache", "shop"]).0;
    add_package(&project, "", "shop");
    let alone = cost(&project);
    assert_eq!(alone, USERS + 3);
    for copy in 0..4 {
        add_package(&project, "", &format!("shop{copy}"));
        assert_eq!(cost(&project), alone);
    }
    assert_eq!(indexed(&project, &["--no-cache"]), (5 * alone, 5 * alone));
}

#[test]
fn a_first_run_on_one_file_does_not_parse_the_project() {
    let project = Project::new(&[]);
    add_package(&project, "", "shop");
    let cost = || indexed(&project, &["--no-cache", "shop/user3.py"]).0;
    let before = cost();
    for number in 0..40 {
        project.write(
            format!("shop/more{number}.py"),
            "import shop\nprint(shop)\n",
        );
    }
    assert!(before > 0);
    assert_eq!(cost(), before);
}

#[test]
fn the_projects_of_a_repository_share_one_index() {
    let project = Project::new(&[(".git/HEAD", "ref: refs/heads/main\n")]);
    for name in ["billing", "mail", "shop"] {
        project.write(
            format!("{name}/pyproject.toml"),
            format!("[project]\nname = '{name}'\n[tool.linter]\n"),
        );
        add_package(&project, &format!("{name}/src/"), name);
    }
    let files = 3 * (USERS + 3);
    assert_eq!(indexed(&project, &[]), (files, files));

    project.write("mail/src/mail/tools.py", tools(2));
    // This run learns of the edit, and must pass that on to the next.
    assert_eq!(work(&project, &[&ARGS[..], &["shop"]].concat()), (0, 0));
    assert_eq!(work(&project, &ARGS), (1, 1));
}
