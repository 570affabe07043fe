//! A file whose types cost too much is given up, and nothing else is.

use crate::project::{Project, Run};

const VARIABLE: &str = "LINTER_INFERENCE_STEPS";
const WARNING: &str = "costly.py: its types take too much work to infer";

/// ty narrows `a` by all earlier arms in each one.
fn costly() -> String {
    let arms = (1..400).map(|value| format!("    elif a == {value}:\n        print(a)\n"));
    let arms: String = arms.collect();
    format!("import os\n\ndef f(a: int):\n    if a == 0:\n        print(a)\n{arms}")
}

fn check(steps: &str, args: &[&str]) -> (Project, Run) {
    let project = Project::new(&[
        ("costly.py", &costly()),
        ("plain.py", "import os\nprint(1 + '')\n"),
    ]);
    let mut command = project.command(&["check", "--output-format", "concise"]);
    let run = project.finish(command.args(args).env(VARIABLE, steps), "");
    (project, run)
}

#[test]
fn ruffs_findings_and_the_other_files_remain() {
    let (project, run) = check("300000", &["--select", "F401,TY", "--fix"]);
    run.exits(1)
        .complains(WARNING)
        .complains(VARIABLE)
        .prints("costly.py:1:8: F401")
        .prints("plain.py:1:7: TY");
    assert_eq!(project.read("costly.py"), costly());
    assert_eq!(project.read("plain.py"), "print(1 + '')\n");
}

#[test]
fn a_fix_that_costs_too_much_to_recheck_is_withheld() {
    let (project, run) = check("300000", &["--select", "F401", "--fix"]);
    run.exits(1)
        .complains(WARNING)
        .prints("costly.py:1:8: F401");
    assert_eq!(project.read("costly.py"), costly());
    assert_eq!(project.read("plain.py"), "print(1 + '')\n");
}

#[test]
fn a_budget_that_is_no_number_is_an_error() {
    let (_, run) = check("lots", &[]);
    run.exits(2)
        .complains("`LINTER_INFERENCE_STEPS` must be a whole number, not `lots`");
}
