//! The work grows in step with the input. It is counted in queries, so no clock is needed.

use crate::project::Project;

fn queries(source: &str) -> u64 {
    let project = Project::new(&[("a.py", source)]);
    let run = project.concise(&["--verbose", "--no-cache", "--select", "TA,F"]);
    let run = run.exits(1).prints("is always false");
    let mut lines = run.stderr.lines();
    let line = lines.find(|it| it.contains("Queries asked for"));
    line.unwrap().rsplit(' ').next().unwrap().parse().unwrap()
}

/// Compares what a further part costs in a small file and in a large one, as each has a fixed cost too.
#[track_caller]
fn assert_linear(head: &str, part: fn(u64) -> String, tail: &str) {
    let [none, few, many] = [10, 40, 310].map(|parts| {
        let parts: String = (0..parts).map(part).collect();
        queries(&format!("{head}{parts}{tail}"))
    });
    assert!(none > 0);
    let (early, late) = (few.saturating_sub(none), many.saturating_sub(none));
    assert!(late <= 15 * early, "{none}, {few}, {many} queries");
}

#[test]
fn in_a_long_module() {
    let part = |n| {
        format!(
            "class C{n}:\n    size: int\n\
             async def f{n}(c: C{n}):\n    if c.size == 'a':\n        f{n}(c)\n"
        )
    };
    assert_linear("", part, "");
}

#[test]
fn in_a_long_literal() {
    let tail = "}\ndef f(key: int):\n    return TABLE[str(key)] == 'a'\n";
    assert_linear("TABLE = {\n", |n| format!("    'k{n}': {n},\n"), tail);
}

#[test]
fn in_a_large_enum() {
    let head = "import enum\nclass Code(enum.Enum):\n";
    let tail = "def f(code: Code):\n    return code == 'a'\n";
    assert_linear(head, |n| format!("    M{n} = {n}\n"), tail);
}

#[test]
fn in_a_large_union() {
    let head = "from typing import Literal, TypeAlias\nCode: TypeAlias = Literal[\n";
    let tail = "]\ndef f(code: Code):\n    return code == 1\n";
    assert_linear(head, |n| format!("    'm{n}',\n"), tail);
}
