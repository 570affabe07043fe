//! Fixes that change what Python itself calls or looks up, and when.

use super::judge::judge;
use crate::project::Project;

#[test]
fn an_assignment_that_is_noticed_stays_under_its_test() {
    judge(&[
        (
            "PLR1730",
            "class A(dict):\n    def __setitem__(s, k, v): print(k)\ndef f(a: A):\n    if a[0] < 3:\n        a[0] = 3",
            "would notice or refuse",
        ),
        (
            "PLR1730",
            "from collections import Counter as A\ndef f(a: A):\n    if a[0] < 3:\n        a[0] = 3",
            "would notice or refuse",
        ),
        (
            "PLR1730",
            "class A(dict): pass\ndef f(a: A):\n    if a[0] < 3:\n        a[0] = 3",
            "",
        ),
        (
            "PLR1730",
            "class A:\n    v = 1\n    def __setattr__(s, k, v): print(k)\ndef f(a: A):\n    if a.v < 3:\n        a.v = 3",
            "would notice or refuse",
        ),
        (
            "PLR1730",
            "from dataclasses import dataclass\n@dataclass(frozen=True)\nclass A:\n    v: int\ndef f(a: A):\n    if a.v < 3:\n        a.v = 3",
            "would notice or refuse",
        ),
        (
            "PLR1730",
            "class D:\n    def __set__(s, o, v): print(v)\nclass A:\n    v = D()\ndef f(a: A):\n    if a.v < 3:\n        a.v = 3",
            "would notice or refuse",
        ),
        (
            "PLR1730",
            "class A:\n    v = 1\ndef f(a: A):\n    if a.v < 3:\n        a.v = 3",
            "",
        ),
    ]);
}

#[test]
fn the_special_methods_of_the_project_are_evidence() {
    judge(&[
        (
            "B004",
            "def f(a):\n    a.__call__ = f\n    return hasattr(a, '__call__')",
            "looks only at its class",
        ),
        (
            "E712",
            "def f(a):\n    if a == False: pass\nf(None)",
            "may be `None`",
        ),
        (
            "PLR6201",
            "class A(str):\n    def __eq__(s, o): return s.lower() == o.lower()\n    def __hash__(s): return hash(s.lower())\nprint(A() in ('B', 'C'))",
            "its hash does not follow",
        ),
        (
            "RUF019",
            "class A:\n    def __str__(s):\n        s.n += 1\n        return \"a\"\ndef f(a: A, d: dict):\n    if f\"{a}\" in d and d[f\"{a}\"]: print(1)",
            "effect in `__str__`",
        ),
        (
            "RUF019",
            "class A:\n    def __str__(s): return \"a\"\ndef f(a: A, d: dict):\n    if f\"{a}\" in d and d[f\"{a}\"]: print(1)",
            "",
        ),
        (
            "SIM223",
            "class A:\n    def __bool__(s): return bool(print(1))\ndef f(a: A):\n    if a and False: pass",
            "effect in `__bool__`",
        ),
        (
            "FURB110",
            "class A:\n    def __getitem__(s, k): return s.items.pop()\ndef f(a: A): return a[0] if a[0] else 1",
            "effect in `__getitem__`",
        ),
        ("FURB110", "def f(a: list): return a[0] if a[0] else 1", ""),
        (
            "PLR1733",
            "class A(dict):\n    def __getitem__(s, k): return 1\na = A()\nfor k, v in a.items(): print(a[k])",
            "own `__getitem__`",
        ),
        (
            "C416",
            "class A:\n    def __iter__(s): yield 1\n    def __len__(s): raise ValueError\nprint([a for a in A()])",
            "`list` would call it",
        ),
        (
            "PLC2801",
            "class A:\n    def __hash__(s): return -1\nprint(A().__hash__())",
            "`hash` may shorten",
        ),
        (
            "PLC2801",
            "class A:\n    def __hash__(s): return hash(1)\nprint(A().__hash__())",
            "",
        ),
        (
            "PLC2801",
            "class A:\n    def __contains__(s, k): return 2\nprint(A().__contains__(1))",
            "other than a `bool`",
        ),
        (
            "PLC2801",
            "class A:\n    def __contains__(s, k): return True\nprint(A().__contains__(1))",
            "",
        ),
        (
            "PLC2801",
            "def f(a):\n    a.__str__ = str\n    return a.__str__()",
            "looks only at its class",
        ),
        (
            "PLC2801",
            "class A:\n    def __add__(s, o): return 1\n    def __radd__(s, o): return 2\nprint(A().__radd__(A()))",
            "would ask first",
        ),
        (
            "SIM210",
            "class A:\n    def __lt__(s, o): return 0\nprint(True if A() < 1 else False)",
            "other than a `bool`",
        ),
        (
            "SIM300",
            "class A:\n    def __eq__(s, o): return True\nclass B:\n    def __eq__(s, o): return False\nX = A()\ny = B()\nprint(X == y)",
            "asked first",
        ),
        (
            "PLR6104",
            "class A:\n    def __rmul__(s, o): return s\na = A()\na = 2 * a",
            "right-hand side",
        ),
        (
            "RUF055",
            "import re\nclass A(str):\n    def replace(s, *a): return s\ndef f(a: A): return re.sub(\"a\", \"b\", a)",
            "own `replace`",
        ),
        (
            "G004",
            "class A:\n    def info(s, *a): print(*a)\nlogger = A()\nb = 1\nlogger.info(f\"a {b}\")",
            "no standard logger",
        ),
        (
            "G004",
            "import logging\nlogger = logging.getLogger()\nb = 1\nlogger.info(f\"a {b}\")",
            "",
        ),
        (
            "G004",
            "import logging\nb = 1\nlogging.info(f\"a {b}\")",
            "",
        ),
    ]);
}

#[test]
fn an_operator_of_an_object_makes_no_union() {
    judge(&[
        (
            "RUF020",
            "from typing import Never\nclass A:\n    def __or__(s, o): return s\na = A() | Never",
            "no union",
        ),
        (
            "RUF020",
            "from typing import Never\nclass A:\n    def __or__(s, o): return s\na = A | Never",
            "",
        ),
        (
            "RUF020",
            "from typing import Never\nclass M(type):\n    def __or__(s, o): return o\nclass A(metaclass=M): pass\na = A | Never",
            "the metaclass",
        ),
        (
            "PYI061",
            "from typing import Literal\nclass A:\n    def __or__(s, o): return s\na = A() | Literal[None]",
            "no union",
        ),
    ]);
}

#[test]
fn percent_unpacks_rows_and_takes_any_key() {
    judge(&[
        (
            "UP031",
            "def f(c):\n    row = c.fetchone()\n    return \"a %s\" % row",
            "row of a database",
        ),
        (
            "UP031",
            "def f(c):\n    for row in c.execute(\"q\"): print(\"a %s\" % row)",
            "row of a database",
        ),
        (
            "UP031",
            "def f(c):\n    for (a,) in c.execute(\"q\"): print(\"a %s\" % a)",
            "",
        ),
        ("UP031", "def f(c): return \"a %s\" % c.fetchone()[0]", ""),
        (
            "UP031",
            "import pickle\ndef f(c): return \"a %s\" % pickle.loads(c)",
            "is decoded",
        ),
        ("UP031", "def f(c): return \"%(a:b)s\" % c", "for one key"),
    ]);
}

#[test]
fn a_lookup_is_made_neither_sooner_nor_less_often() {
    judge(&[
        (
            "PLW0108",
            "def g(a): pass\nf = lambda a: g(a)\ndef g(a): pass",
            "assigned later",
        ),
        ("PLW0108", "def g(a): pass\nf = lambda a: g(a)", ""),
        (
            "PLW0108",
            "d = {}\nf = lambda a: d[\"k\"](a)\nd[\"k\"] = str",
            "assigned later",
        ),
        (
            "PLW0108",
            "def f(c): return lambda a: c.run(a)\nf(None)",
            "may be `None`",
        ),
        (
            "FURB140",
            "g = (f(a, b) for a, b in [(1, 2)])\ndef f(a, b): pass",
            "assigned later",
        ),
        (
            "FURB140",
            "def f(a, b): return next(a)\ndef g(c): return [f(a, b) for a, b in c]",
            "end the `starmap`",
        ),
        (
            "FURB140",
            "def f(a, b): return a\ndef g(c): return (f(a, b) for a, b in c)",
            "",
        ),
        (
            "C420",
            "def f(a, b): return {k: a.v for k in b}\nf(None, [])",
            "may be `None`",
        ),
        (
            "C419",
            "a = iter([1, 2])\nprint(any([b for b in a]), list(a))",
            "is read again",
        ),
        (
            "SIM222",
            "def f(a):\n    try:\n        if a.b or True: return 1\n    except AttributeError: return 2",
            "under a handler",
        ),
        (
            "RUF052",
            "def f():\n    _a = 1\n    print(_a, locals())",
            "handed on by name",
        ),
    ]);
}

#[test]
fn values_from_other_files_are_evidence() {
    let has = "import os\ndef has(path): return os.path.exists(path)\n";
    let constant = "import os\nfrom b import PATH\nprint(os.path.exists(PATH))\n";
    let hook = "import b\nf = lambda a: b.hook(a)\n";
    let setter = "hook = str\ndef start():\n    global hook\n    hook = repr\n";
    for (code, own, other, is_withheld) in [
        ("PTH110", has, "from a import has\nhas('')\n", true),
        ("PTH110", has, "from a import has\nhas('a')\n", false),
        ("PTH110", constant, "PATH = ''\n", true),
        ("PTH110", constant, "PATH = 'a'\n", false),
        ("PLW0108", hook, setter, true),
        ("PLW0108", hook, "hook = str\n", false),
    ] {
        let config = ("ruff.toml", "target-version = 'py312'\npreview = true");
        let project = Project::new(&[config, ("a.py", own), ("b.py", other)]);
        let arguments = ["--select", code, "--output-format", "json", "a.py"];
        let json = project.check(&arguments).json();
        assert_eq!(json[0]["code"], code);
        assert_eq!(json[0]["fix"].is_null(), is_withheld, "{own}{other}");
    }
}
