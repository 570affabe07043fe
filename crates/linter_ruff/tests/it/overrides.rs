//! Signatures that a base dictates, or that overrides and callers rely on.

use crate::project::{Judged, Project};

/// Checks a method of a class whose base, two modules away, has the method `base`.
#[track_caller]
fn below(code: &str, base: &str, method: &str) -> Judged {
    Project::new(&[
        (
            "main.py",
            &format!("from mid import Mid\nclass Low(Mid):\n    {method}\n"),
        ),
        ("mid.py", "import top\nclass Mid(top.Top): ..."),
        ("top.py", &format!("class Top:\n    {base}\n")),
    ])
    .preview()
    .check(code)
}

/// Checks a method of a class whose subclass, two modules away, has the method `heir`.
#[track_caller]
fn above(code: &str, method: &str, heir: &str) -> Judged {
    Project::new(&[
        ("main.py", &format!("class Top:\n    {method}\n")),
        ("mid.py", "from main import Top as T\nclass Mid(T): ..."),
        (
            "low.py",
            &format!("import mid\nclass Low(mid.Mid):\n    {heir}\n"),
        ),
    ])
    .preview()
    .check(code)
}

#[test]
fn unused_parameters() {
    let quiet = "def run(self, fast): return self";
    below("ARG002", "def run(self, quick): ...", quiet)
        .drops("overrides `Top.run`, which dictates this parameter (top.py:2)");
    below("ARG002", "def run(self): ...", quiet).keeps();
    below(
        "ARG002",
        "def __init__(self, x): ...",
        "def __init__(self, x): self.y = 1",
    )
    .keeps();
    above("ARG002", quiet, "def run(self, fast): return fast").drops("the override `Low.run` uses");
    above("ARG002", quiet, "def walk(self, fast): return fast").keeps();
}

#[test]
fn mixins_and_the_standard_library() {
    let mixin = "import json\nclass Mixin:\n    def default(self, o): return self\n";
    Project::of(&format!("{mixin}class E(Mixin, json.JSONEncoder): ..."))
        .check("ARG002")
        .drops("`JSONEncoder.default`");
    Project::of(mixin).check("ARG002").keeps();
}

#[test]
fn flags_and_names() {
    let flagged = "def run(self, fast: bool): ...";
    below("FBT001", "def run(self, fast): ...", flagged).drops("positional");
    below("FBT001", "def run(self, *, fast): ...", flagged).keeps();
    below("N802", "def doIt(self): ...", "def doIt(self): ...").drops("this name");
    below("N802", "def other(self): ...", "def doIt(self): ...").keeps();
    below("N803", "def f(self, aB): ...", "def f(self, aB): ...").drops("this name");
    below("N803", "def f(self, a): ...", "def f(self, aB): ...").keeps();
}

#[test]
fn methods_without_self() {
    let (constant, real) = ("def rate(self): return 1", "def rate(self): return self.x");
    below("PLR6301", real, constant).drops("takes `self`");
    above("PLR6301", constant, real).drops("`Low.rate`");
    above("PLR6301", constant, "def other(self): ...").keeps();
}

#[test]
fn return_annotations_hold_for_overrides() {
    let hook = "def get(self): return None";
    above("ANN201", hook, "def get(self) -> int: return 1")
        .withholds("`Low.get` returns what `None` does not allow");
    above("ANN201", hook, "def get(self): return self.value").withholds("`Low.get`");
    above(
        "ANN201",
        "def get(self): raise KeyError",
        "def get(self): print()",
    )
    .withholds("`Low.get`");
    above("ANN201", hook, "def get(self): print()").keeps();
    above(
        "ANN201",
        "def get(self): return 0",
        "def get(self) -> bool: return True",
    )
    .keeps();
    Project::of("def f(): return 2**-1")
        .check("ANN201")
        .withholds("`float`");
    Project::of("def f(): return 2**3").check("ANN201").keeps();
}

#[test]
fn coroutine_functions_that_are_awaited_as_callbacks() {
    let given = |bus: &str| {
        let main = "import bus\nasync def note(event): print(event)\nbus.on(note)";
        let bus = format!("from typing import *\n{bus}");
        Project::new(&[("main.py", main), ("bus.py", &bus)])
            .preview()
            .check("RUF029")
    };
    given("Listener = Callable[[str], Awaitable[None]]\ndef on(f: Listener): ...")
        .drops("awaits its result");
    given("ALL = []\ndef on(f): ALL.append(f)\nasync def emit():\n    for f in ALL: await f(1)")
        .drops("bus.py:5");
    given("def on(f: Callable[[str], object]): print(f)").keeps();
}
