//! The work grows in step with the input. It is counted in queries, so no clock is needed.

use crate::project::Project;

fn queries(source: &str) -> u64 {
    let project = Project::new(&[("a.py", source)]);
    let mut command = project.command(&["check", "--verbose", "--no-cache", "--select", "TA,F"]);
    // With a budget of its own, a file gets no help from a second thread, whose steps do not count.
    let run = project.finish(command.env("LINTER_INFERENCE_STEPS", "60000000"), "");
    let run = run.exits(1).prints("is always false");
    let mut lines = run.stderr.lines();
    let line = lines.find(|it| it.contains("Queries asked for"));
    line.unwrap().rsplit(' ').next().unwrap().parse().unwrap()
}

/// Compares what a further part costs in a small file and in a large one, as each has a fixed cost too.
#[track_caller]
fn assert_linear(head: &str, part: fn(u64) -> String, tail: &str) {
    assert_linear_from(10, head, part, tail);
}

#[track_caller]
fn assert_linear_from(least: u64, head: &str, part: fn(u64) -> String, tail: &str) {
    let [none, few, many] = [least, least + 30, least + 300].map(|parts| {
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

/// Chains of up to 100 tests are inferred, at ty's cubic cost.
const LONG_CHAIN: u64 = 101;

#[test]
fn in_a_long_elif_chain() {
    let head = "def f(code: int):\n    if code == 'a':\n        pass\n";
    let arm = |n| format!("    elif code == {n}:\n        print(code, {n})\n");
    assert_linear_from(LONG_CHAIN, head, arm, "");
}

#[test]
fn in_a_long_run_of_early_returns_or_cases() {
    let tail = "def g(name: str):\n    return name == 1\n";
    let exit = |n| format!("    if code == {n}:\n        return [code for _ in 'ab']\n");
    assert_linear_from(LONG_CHAIN, "def f(code: int):\n", exit, tail);
    let case = |n| format!("        case {n}:\n            print(code)\n");
    assert_linear_from(
        LONG_CHAIN,
        "def f(code: int):\n    match code:\n",
        case,
        tail,
    );
}

#[test]
fn beside_a_long_chain_declarations_still_give_findings_and_no_false_ones() {
    let arms = (1..1000).map(|n| format!("    elif code == {n}:\n        print(code)\n"));
    let source = format!(
        "\
import asyncio, sys
async def save() -> None: ...
def old(name: str):
    if sys.version_info < (3, 0):
        return name == 1
    return name == 2
async def f(code: int, note: str | None):
    if code == 0:
        save()
        asyncio.sleep(1)
        if note is not None:
            print(f'{{note}}')
        return
        save()
{}",
        arms.collect::<String>()
    );
    let project = Project::new(&[("a.py", &source)]);
    let run = project.concise(&["--no-cache", "--select", "TA201,TA501,TA608"]);
    let found = run
        .stdout
        .lines()
        .filter_map(|line| line.strip_prefix("a.py:"));
    let lines: Vec<_> = found.filter_map(|line| line.split(':').next()).collect();
    assert_eq!(lines, ["6", "9", "10"], "{}", run.stdout);
}
