//! Advice that holds only for operands of the usual types.

use crate::project::{Judged, Project};

const KINDS: &str = "
class Expr:
    def __eq__(self, other): return Expr()
    def __add__(self, other): return Expr()
class Box:
    def __eq__(self, other): return self.value == other
class Point:
    def __eq__(self, other): return isinstance(other, Point)
    def __hash__(self): return 1
class Loose(str):
    def __eq__(self, other): return self.lower() == other.lower()
class Piano:
    def keys(self) -> list[str]: ...
    def items(self): ...
    def startswith(self, head): ...
    def drop(self, inplace=False): ...
class Table(Piano):
    def __iter__(self): return iter(self.keys())
    def __contains__(self, key): ...
";

/// Checks `body` in a function whose parameter `x` has this type.
#[track_caller]
fn with(code: &str, kind: &str, body: &str) -> Judged {
    let main = format!(
        "import re, sqlite3, typing, pandas\nfrom kinds import *\ndef f(x: {kind}):\n    {body}\n"
    );
    let pandas = (
        "site-packages/pandas.py",
        "class DataFrame:\n    def drop(self, inplace=False): ...",
    );
    Project::new(&[("main.py", &main), ("kinds.py", KINDS), pandas])
        .preview()
        .check(code)
}

#[test]
fn comparisons_of_their_own() {
    with("E711", "Expr", "x == None").drops(
        "`x` is of type `Expr`, which makes something other than a `bool` of `==` (kinds.py:2)",
    );
    with("E711", "Box", "None != x").drops("can equal `None`");
    with("E711", "Point | None", "x == None").keeps();
    with("E711", "typing.Any", "x == None").keeps();
    with("E721", "Box", "x == float").drops("can equal `float`");
    with("E721", "Expr", "type(x) == float").keeps();
    with("SIM201", "Expr", "return not x == 1").drops("`bool`");
    with("SIM201", "Loose", "return not x == 'a'").drops("`__ne__`");
    with("SIM201", "Point", "return not x == 1").keeps();
}

#[test]
fn truth_is_not_equality_with_a_boolean() {
    with("E712", "int", "if x == True: ...").withholds("can be true without equalling `True`");
    with("E712", "bool | None", "if x == False: ...").withholds("`None`");
    with("E712", "bool | None", "if x == True: ...").keeps();
    with("E712", "bool", "if x == False: ...").keeps();
}

#[test]
fn columns_and_arrays_of_packages_that_are_not_installed() {
    let table = "import sqlalchemy.orm as orm\nclass Base(orm.DeclarativeBase): ...\nclass Loan(Base):\n    end = orm.mapped_column()\n";
    Project::of(&format!("{table}Loan.end == None"))
        .check("E711")
        .drops("column of sqlalchemy");
    Project::of(&format!("{table}Loan().end == None"))
        .check("E711")
        .keeps();
    Project::of("import numpy as np\na = np.array([1])\na + [1]")
        .check("RUF005")
        .drops("numpy");
}

#[test]
fn sets_need_hashes() {
    let merged = "return x == 'a' or x == 'b'";
    with("PLR1714", "str | list[str]", merged)
        .withholds("may be of type `list[str]`, which cannot be hashed");
    with("PLR1714", "str | None", merged).keeps();
    with("PLR1714", "list[str]", "return x == re or x == typing").keeps();
    with("PLR6201", "list[list[int]]", "return x[0] in (1, 2)").drops("cannot be hashed");
    with("PLR6201", "Point", "return x in (1, 2)").keeps();
}

#[test]
fn addition() {
    with("RUF005", "Expr", "return [1] + x").drops("`+` of its own");
    with("RUF005", "list[int]", "return x + [1]").keeps();
    with("PLR6104", "set[int]", "x = x | {1}").drops("`|=` changes in place");
    with("PLR6104", "tuple[int, ...]", "x = x + (1,)").keeps();
}

#[test]
fn mappings() {
    let keys = "for k in x.keys(): ...";
    with("SIM118", "Piano", keys).drops("is no mapping");
    with("SIM118", "sqlite3.Row", "return 'a' in x.keys()").drops("is no mapping");
    with(
        "SIM118",
        "int",
        "def make(): return Piano()\n    for k in make().keys(): ...",
    )
    .drops("`Piano`");
    with("SIM118", "Table", keys).keeps();
    with("SIM118", "dict[str, int]", keys).keeps();
    let values = "for _, v in x.items(): print(v)";
    with("PERF102", "Piano", values).drops("has no method `values`");
    with("PERF102", "typing.Mapping[str, int]", values).keeps();
    let pairs = "return {a: b for a, b in x}";
    with("C416", "dict[tuple[str, str], int]", pairs).drops("as a mapping");
    with("C416", "list[tuple[str, str]]", pairs).keeps();
    with(
        "PLE1141",
        "dict[tuple[str, str], int]",
        "for a, b in x: ...",
    )
    .drops("pairs as its keys");
    with("PLE1141", "dict[str, int]", "for a, b in x: ...").keeps();
}

#[test]
fn receivers_of_another_kind() {
    let strip = "return x[1:] if x.startswith('a') else x";
    with("FURB188", "Piano", strip).drops("has no `removeprefix`");
    with("FURB188", "str", strip).keeps();
    with("RUF055", "memoryview", "return re.sub(b'a', b'b', x)").drops("neither `str` nor `bytes`");
    with("RUF055", "bytes", "return re.sub(b'a', b'b', x)").keeps();
    with("PD002", "Piano", "x.drop(inplace=True)").drops("not one of pandas's");
    with("PD002", "pandas.DataFrame", "x.drop(inplace=True)").withholds("the caller holds `x`");
    with(
        "PD002",
        "int",
        "own = pandas.DataFrame()\n    own.drop(inplace=True)",
    )
    .keeps();
}

#[test]
fn lambdas_that_bind_or_take_keywords() {
    let lambda = |code: &str| {
        Project::of(&format!("class P: ...\n{code}"))
            .preview()
            .check("FURB118")
    };
    lambda("P.head = lambda s: s[0]").drops("becomes a method");
    lambda("def add(c, f): setattr(P, 'head', f)\nadd(P, lambda s: s[0])")
        .drops("becomes a method");
    lambda("type('Q', (), {'head': lambda s: s[0]})").drops("becomes a method");
    lambda("def run(f): return f(a=1, b=2)\nrun(lambda a, b: a + b)").drops("keyword");
    lambda("def add(a, b): return a + b\nadd(a=1, b=2)").drops("keyword");
    lambda("P().head = lambda s: s[0]").keeps();
    lambda("sorted([], key=lambda s: s[0])").keeps();
}

#[test]
fn string_enums() {
    let used = |member: &str, code: &str| {
        let main = format!(
            "import enum\nclass Hue(str, enum.Enum):\n    RED = {member}\nclass Pen:\n    hue: Hue\n"
        );
        let user = format!("from main import Pen\ndef f(pen: Pen): return {code}");
        Project::new(&[("main.py", &main), ("user.py", &user)])
            .preview()
            .check("UP042")
    };
    used("enum.auto()", "pen").withholds("`auto()`");
    used("'red'", "f'{pen.hue}'")
        .withholds("turned into text, which `StrEnum` changes to its value (user.py:2)");
    used("'red'", "f'{pen.hue.value} {pen.hue!r}'").keeps();
}
