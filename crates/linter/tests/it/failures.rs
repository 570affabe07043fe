//! Certain failures, `TA8`, beside ty's checks, in long chains, and across edits of other files.

use crate::project::Project;

const WRONG: &str = "\
import os


def notify(user): ...
def run(name: str, count: int):
    print(name.size)
    print(name + count)
    print(os.fspath(count))
    notify(users=name)
";

const ALL_FOUR: [&str; 4] = [
    "a.py:6 TA801",
    "a.py:7 TA802",
    "a.py:8 TA803",
    "a.py:9 TA804",
];

#[test]
fn all_but_one_are_on_by_default_and_each_is_shown_once_beside_tys_checks() {
    let project = Project::new(&[("a.py", WRONG)]);
    assert_eq!(project.findings(&[]), ALL_FOUR[1..]);
    assert_eq!(project.findings(&["--extend-select", "TA801,TY"]), ALL_FOUR);
}

#[test]
fn they_are_found_in_a_function_with_a_long_chain() {
    let arms = (1..1000).map(|n| format!("    elif count == {n}:\n        print(count)\n"));
    let source = format!(
        "{WRONG}    if count == 0:\n        pass\n{}",
        String::from_iter(arms)
    );
    let project = Project::new(&[("a.py", &source)]);
    assert_eq!(project.findings(&["--select", "TA8"]), ALL_FOUR);
}

#[test]
fn the_cache_notices_what_another_file_gives_a_class() {
    let job = "class Job:\n    def __init__(self):\n        print(self.owner)\nJob()\n";
    let idle = "from a import Job\ndef adopt(job):\n    print(job, Job)\n";
    let project = Project::new(&[("a.py", job), ("b.py", idle)]);
    for giver in [
        "from a import Job\ndef adopt(job):\n    job.owner = Job\n",
        "from a import Job\ndef adopt(job):\n    setattr(Job, job, 1)\n",
        "from a import Job\nclass Owned(Job):\n    def owner(self): ...\n",
    ] {
        project.write("b.py", idle);
        assert_eq!(project.findings(&["--select", "TA8"]), ["a.py:3 TA801"]);
        project.write("b.py", giver);
        assert_eq!(project.findings(&["--select", "TA8"]), [""; 0], "{giver}");
    }
}

#[test]
fn the_cache_notices_a_changed_signature() {
    let caller = "from b import notify\nnotify(1)\n";
    let project = Project::new(&[("a.py", caller), ("b.py", "def notify(user): ...\n")]);
    assert_eq!(project.findings(&["--select", "TA8"]), [""; 0]);
    project.write("b.py", "def notify(user, text): ...\n");
    assert_eq!(project.findings(&["--select", "TA8"]), ["a.py:2 TA804"]);
}

#[test]
fn they_rest_on_types_that_are_inferred_without_annotations() {
    let source = "\
def name():
    return 'a'
def shout(text):
    return text.upper()
print(name().size)
print(name() + 1)
print(range(name()))
print(name().strip(1, 2))
print(shout(1))
";
    let found = Project::new(&[("a.py", source)]).findings(&["--select", "TA8"]);
    assert_eq!(
        found,
        [
            "a.py:4 TA801",
            "a.py:5 TA801",
            "a.py:6 TA802",
            "a.py:7 TA803",
            "a.py:8 TA804"
        ]
    );
}
