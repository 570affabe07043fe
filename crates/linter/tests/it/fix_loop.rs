//! Which fixes are applied, and until when.

use crate::project::Project;

const OPTIONAL: &str =
    "from typing import List, Optional\n\n\ndef f(a: Optional[List[int]]): ...\n";
const OVERRIDES: &str = "class A:\n    def f(self): ...\n\n\nclass B(A):\n    def f(self): ...\n";
const DROPS: &str = "async def main():\n    main()\n";
const PROTOCOL: &str =
    "from typing import Protocol\n\n\nclass Closer(Protocol):\n    def close(self): ...\n";
const TESTS_PROTOCOL: &str =
    "from shapes import Closer\n\nprint(isinstance(1, Closer), isinstance(2, Closer))\n";

fn fixed(source: &str, config: &str, args: &[&str]) -> String {
    let config = format!("target-version = 'py312'\n[lint]\n{config}");
    let project = Project::new(&[("a.py", source), ("linter.toml", &config)]);
    let run = project.check(&[&["--fix"], args].concat());
    assert!(run.code <= 1, "{run}");
    project.read("a.py")
}

#[test]
fn fixes_that_follow_from_fixes_are_applied() {
    let text = fixed(OPTIONAL, "select = ['F401', 'UP006', 'UP045']", &[]);
    assert_eq!(text, "\n\ndef f(a: list[int] | None): ...\n");
}

#[test]
fn an_unsafe_fix_needs_the_flag_or_the_setting() {
    assert_eq!(fixed(DROPS, "", &[]), DROPS);
    assert!(fixed(DROPS, "", &["--unsafe-fixes"]).contains("await main()"));
    assert!(fixed(DROPS, "extend-safe-fixes = ['TA501']", &[]).contains("await main()"));
}

#[test]
fn the_settings_on_fixes_hold_for_our_rules() {
    let select = ["--select", "TA003"];
    assert!(fixed(OVERRIDES, "", &select).contains("@override"));
    for config in [
        "unfixable = ['TA0']",
        "fixable = ['F']",
        "extend-unsafe-fixes = ['TA003']",
    ] {
        assert_eq!(fixed(OVERRIDES, config, &select), OVERRIDES, "{config}");
    }
}

#[test]
fn a_fix_may_lie_in_a_file_that_the_run_does_not_name() {
    let project = Project::new(&[("shapes.py", PROTOCOL), ("main.py", TESTS_PROTOCOL)]);
    let run = project.check(&["--select", "TA101", "--fix", "--unsafe-fixes", "main.py"]);
    run.exits(0).prints("(2 fixed, 0 remaining)");
    assert_eq!(
        project
            .read("shapes.py")
            .matches("@runtime_checkable")
            .count(),
        1
    );
    assert_eq!(project.read("main.py"), TESTS_PROTOCOL);
}

#[test]
fn an_excluded_file_is_not_edited_for_anothers_finding() {
    let project = Project::new(&[("shapes.py", PROTOCOL), ("main.py", TESTS_PROTOCOL)]);
    let run = project.check(&[
        "--select",
        "TA101",
        "--fix",
        "--unsafe-fixes",
        "--exclude",
        "shapes.py",
    ]);
    run.exits(1).prints("`shapes.py`, which is excluded");
    assert_eq!(project.read("shapes.py"), PROTOCOL);
}

#[test]
fn a_fix_that_another_files_fix_makes_possible_is_applied_in_the_same_run() {
    let project = Project::new(&[
        ("facade.py", "from os import sep\n"),
        ("main.py", "from facade import sep\n"),
    ]);
    project.check(&["--select", "F401", "--fix"]).exits(0);
    assert_eq!(
        (project.read("facade.py"), project.read("main.py")),
        (String::new(), String::new())
    );
}

#[test]
fn output_is_in_the_same_order_on_every_run() {
    let project = Project::new(&[]);
    for number in 0..30 {
        project.write(
            format!("m{number:02}.py"),
            "import os\n".repeat(number % 7 + 1) + DROPS,
        );
    }
    let first = project.findings(&["--no-cache"]);
    assert!(first.iter().map(|it| &it[..3]).is_sorted() && first.len() > 60);
    assert_eq!(first, project.findings(&["--no-cache"]));
}

/// Every mix of these statements, by the bits of a number.
#[test]
fn fixing_twice_equals_fixing_once() {
    let parts = [
        "import sys, os\n",
        OPTIONAL,
        OVERRIDES,
        DROPS,
        "def g(d: dict):\n    for k in d.keys():\n        print('%s' % k, getattr(d, 'nope'))\n",
        "x = dict(a=1) if not 1 in [1] else None  # noqa: TA201\n",
    ];
    let project = Project::new(&[]);
    let names: Vec<_> = (0..1 << parts.len())
        .map(|bits| format!("m{bits}.py"))
        .collect();
    for (bits, name) in names.iter().enumerate() {
        let chosen = parts
            .iter()
            .enumerate()
            .filter(|(bit, _)| bits >> bit & 1 == 1);
        project.write(name, chosen.map(|(_, part)| *part).collect::<String>());
    }
    let fix = [
        "--select",
        "ALL",
        "--target-version",
        "py312",
        "--fix",
        "--unsafe-fixes",
    ];
    project.concise(&fix).exits(1).prints(" fixed, ");
    let once: Vec<_> = names.iter().map(|name| project.read(name)).collect();
    project.concise(&fix).exits(1).omits(" fixed, ");
    assert_eq!(
        once,
        names
            .iter()
            .map(|name| project.read(name))
            .collect::<Vec<_>>()
    );
}
