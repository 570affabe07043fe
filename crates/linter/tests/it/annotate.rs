//! `linter annotate`.

use crate::project::Project;

const UNTYPED: &str = "\
import os


def shout(text, times=2):
    return text.upper() * times


def unused(value):
    print(value)
";

fn project() -> Project {
    Project::new(&[
        (
            "ruff.toml",
            "target-version = 'py312'\nlint.select = ['F401']\n",
        ),
        ("words.py", UNTYPED),
        (
            "main.py",
            "from words import shout\n\n\ndef greet(name):\n    return shout(name)\n\n\ngreet('a')\n",
        ),
    ])
}

#[test]
fn each_annotation_leads_to_the_next_and_nothing_else_is_fixed() {
    let project = project();
    project
        .run(&["annotate"])
        .exits(0)
        .prints("0% (0 of 7) before, 85% (6 of 7) after.\nMost left:\n     1  words.py\n");
    let words = project.read("words.py");
    assert!(words.starts_with("import os\n"), "{words}");
    assert!(
        words.contains("def shout(text: str, times: int = 2) -> str:"),
        "{words}"
    );
    assert!(
        project
            .read("main.py")
            .contains("def greet(name: str) -> str:")
    );
    project.run(&["annotate", "--diff"]).exits(0);
}

#[test]
fn a_diff_writes_nothing() {
    let project = project();
    project
        .run(&["annotate", "--diff", "words.py"])
        .exits(1)
        .prints("+def unused(value) -> None:")
        .complains("0% (0 of 5) before");
    assert_eq!(project.read("words.py"), UNTYPED);
}

#[test]
fn a_rule_can_be_left_out() {
    let project = project();
    project.run(&["annotate", "--ignore", "TA002"]).exits(0);
    assert!(project.read("words.py").contains("times: int = 2):"));
}

#[cfg(unix)]
#[test]
fn verify_takes_back_what_fails_the_tests() {
    let project = project();
    project.write_script(
        "test.sh",
        "PATH=/usr/bin:/bin\n! grep -q 'times: int' words.py",
    );
    project.run(&["annotate", "--verify", "./test.sh"]).exits(0);
    let words = project.read("words.py");
    assert!(
        words.contains("times=2") && words.contains("-> None"),
        "{words}"
    );
}

#[test]
fn two_modules_that_name_each_other_make_no_cycle() {
    let module =
        |own: &str| format!("class {own}:\n    def meet(self, other):\n        print(other)\n");
    let main = "from a import A\nfrom b import B\n\nA().meet(B())\nB().meet(A())\n";
    let project = Project::new(&[
        ("a.py", &module("A")),
        ("b.py", &module("B")),
        ("main.py", main),
    ]);
    project.run(&["annotate"]).exits(0);
    for (file, import) in [("a.py", "from b import B"), ("b.py", "from a import A")] {
        let text = project.read(file);
        let head = format!("from typing import TYPE_CHECKING\n\nif TYPE_CHECKING:\n    {import}\n");
        assert!(text.starts_with(&head), "{text}");
    }
}

#[test]
fn standard_input_is_refused() {
    project()
        .run(&["annotate", "-"])
        .exits(2)
        .complains("not standard input");
}

#[test]
fn the_imports_of_one_file_do_not_take_a_round_each() {
    let project = Project::new(&[]);
    let (mut library, mut main) = (String::new(), String::from("import library\n"));
    for number in 0..8 {
        project.write(format!("m{number}.py"), format!("class C{number}: ...\n"));
        library += &format!("def f{number}(value):\n    return value\n");
        main += &format!("import m{number}\nlibrary.f{number}(m{number}.C{number}())\n");
    }
    project.write("library.py", library);
    project.write("main.py", main);
    let run = project.run(&["annotate", "--verbose"]).exits(0);
    assert!(
        project
            .read("library.py")
            .contains("def f7(value: \"C7\") -> \"C7\":"),
        "{}",
        project.read("library.py")
    );
    run.omits("Round 6");
}
