//! The guards that go by what an operand may be, each with harmless lookalikes.

use super::judge::judge;
use crate::project::Project;

#[test]
fn guards_hold_what_no_general_check_sees() {
    judge(&[
        (
            "PTH201",
            "from pathlib import Path\nPath('a') / Path('.')",
            "left operand",
        ),
        (
            "PTH123",
            "from unittest.mock import mock_open, patch\nwith patch('builtins.open', mock_open()):\n    open('a')",
            "patches `open`",
        ),
        ("RUF007", "a = []\nzip(a[1:], a[2:])", "pairs start"),
        (
            "C416",
            "class A:\n    def __len__(self):\n        return len([b for b in self])",
            "again",
        ),
        (
            "TRY201",
            "try: ...\nexcept OSError as a:\n    a = KeyError()\n    raise a",
            "no longer be",
        ),
        (
            "SIM300",
            "from unittest.mock import ANY\nclass A:\n    def __eq__(self, b): ...\nANY == A()",
            "asked first",
        ),
        ("PIE808", "def f(a):\n    return range(0, *a)", "unpacked"),
        ("PIE804", "dict(**{'µs': 1})", "normalize"),
        (
            "B010",
            "def f(a):\n    setattr(a.pop(), 'b', a.pop())",
            "before the object",
        ),
        (
            "FURB113",
            "a = [0]\na.append(1)\na.append(a[-1])",
            "a later item",
        ),
        ("FURB113", "a = [0]\na.append(a[-1])\na.append(1)", ""),
        ("PLC0207", "a = 'b'\na.split('::')[-1]", "overlap"),
        ("PLC0207", "a = 'b'\na.split('::')[0]", ""),
        (
            "PLC0207",
            "a = 'b'\ndef f(*n): return a.split(':', *n)[0]",
            "`maxsplit` too",
        ),
        ("B010", "def f(a): setattr(a, '\u{b5}s', 1)", "normalised"),
        ("B010", "def f(a): setattr(a, '\u{e9}s', 1)", ""),
        (
            "RUF027",
            "kept = []\ndef keep(t): kept.append(t)\ndef show(): kept[0].format(name=1)\nname = 1\nkeep('{name}')",
            "braces are read later",
        ),
        (
            "RUF055",
            "import re\nre.sub('/', r'\\\\', 'a')",
            "backslash",
        ),
        (
            "B006",
            "def f(a, _seen={}):\n    _seen[a] = 1",
            "keeps state",
        ),
        ("B006", "def f(a=[]):\n    a.append(1)", ""),
        (
            "PIE794",
            "class A:\n    b = 1\n    b = 2",
            "gives `b` its value",
        ),
        (
            "PIE794",
            "from c import d\nclass A:\n    b = d()\n    b = d()",
            "",
        ),
        (
            "F601",
            "def f(a):\n    return {'b': 1, **a, 'b': 1}",
            "overrides",
        ),
        ("F601", "a = {'b': 1, 'c': 2, 'b': 1}", ""),
        (
            "UP031",
            "def f(a: tuple[int]):\n    return 'b %s' % a",
            "unpacks",
        ),
        (
            "UP032",
            "def f(a):\n    return '{1}{0}'.format(next(a), next(a))",
            "another order",
        ),
        (
            "UP032",
            "def f(a):\n    return '{}{}'.format(next(a), next(a))",
            "",
        ),
        (
            "UP028",
            "def f(a):\n    for b in a:\n        yield b\nc = (d for d in 'ef')\nnext(f(c))\nlist(c)",
            "could close",
        ),
        (
            "UP005",
            "class A:\n    def failIf(self): ...\n    def f(self):\n        self.failIf()",
            "own method",
        ),
        (
            "UP008",
            "from a import dataclass\n@dataclass(slots=True)\nclass A(B):\n    def f(self):\n        super(A, self).f()",
            "new class",
        ),
        (
            "PLR0202",
            "class A:\n    def f(cls): ...\n    f.b = 1\n    f = classmethod(f)",
            "plain function",
        ),
        (
            "PTH123",
            "import tempfile\na, b = tempfile.mkstemp()\nopen(a)",
            "does not take",
        ),
        (
            "PTH110",
            "import os\ndef f(a=''):\n    return os.path.exists(a)",
            "may be empty",
        ),
        (
            "PTH110",
            "import os\ndef f(a=''):\n    if a and os.path.exists(a): ...",
            "",
        ),
    ]);
}

#[test]
fn a_column_is_a_plain_value_on_a_row() {
    let model = "from sqlalchemy import Column\nclass A:\n    b = Column()\nif A().b == True: ...\nif A.b == True: ...\n";
    let project = Project::new(&[
        (
            "sqlalchemy.py",
            "class Column:\n    def __eq__(self, other): return Column()\n",
        ),
        ("a.py", model),
    ]);
    project.check(&["a.py", "--select", "E712", "--fix", "--unsafe-fixes"]);
    assert!(
        project
            .read("a.py")
            .ends_with("if A().b: ...\nif A.b == True: ...\n")
    );
}

#[test]
fn a_parameter_is_what_its_callers_pass() {
    let default = "def f(a: dict, b):\n    return a['c'] if 'c' in a else b.c\n";
    let lookup = "def f(a, b):\n    return a in (b, 1)\n";
    let sum = "def f(a, b):\n    a = a + b\n    return a\n";
    let tested = "def f(a):\n    return isinstance(a, list) or a in (1, 2)\nf([])";
    let decoded = "import json\nfor a in json.loads(''):\n    print(a in (1, 2))";
    let affix = "def f(a, b):\n    return a.endswith('c') or a.endswith(b)\n";
    judge(&[
        (
            "SIM401",
            "def f(a: dict, b):\n    if 1 in a:\n        c = a[1]\n    else:\n        c = b.c\nf({}, None)",
            "may be `None`",
        ),
        (
            "SIM401",
            &format!("{default}f({{}}, None)"),
            "may be `None`",
        ),
        ("SIM401", &format!("{default}f({{}}, f)"), ""),
        (
            "PLR6201",
            &format!("{lookup}f(1, b=[])"),
            "cannot be hashed",
        ),
        ("PLR6201", &format!("{lookup}f(1, 2)"), ""),
        ("PLR6201", tested, ""),
        ("PLR6201", decoded, "comes from JSON"),
        ("PLR6104", &format!("{sum}f([], [])"), "changes in place"),
        ("PLR6104", &format!("{sum}f(1, 2)"), ""),
        ("PLR6104", "def f(a):\n    a = a + [1]", "the caller holds"),
        (
            "PIE810",
            &format!("{affix}f('', ('d', 'e'))"),
            "tuple of affixes",
        ),
        ("PIE810", &format!("{affix}f('', 'd')"), ""),
        (
            "F632",
            "def f(a):\n    return a is 0\nf(False)",
            "equals `0`",
        ),
        ("F632", "def f(a):\n    return a is 0\nf(1)", ""),
        (
            "PTH119",
            "import os\ndef f(a):\n    print(os.path.basename(a))\nf('b/')",
            "end in a slash",
        ),
        (
            "PTH119",
            "import os\ndef f(a):\n    print(os.path.basename(a))\nf('b/c')",
            "",
        ),
        (
            "UP031",
            "def f(a):\n    return '%.2s' % (a,)\nf(123)",
            "does not treat as",
        ),
        ("UP031", "def f(a):\n    return '%.2s' % (a,)\nf('b')", ""),
        (
            "C420",
            "A = [[1, 2]]\nB = {(a, b): 0 for a, b in A}",
            "no tuples",
        ),
        ("C420", "A = [(1, 2)]\nB = {(a, b): 0 for a, b in A}", ""),
    ]);
}

#[test]
fn ties_and_partial_orders_keep_their_outcome() {
    let all = "def f(a, b):\n    for c in b:\n        if a < c:\n            return False\n    return True\n";
    let peak = |text: &str| {
        format!(
            "a = 0.0\nfor b in ['1', '{text}']:\n    c = float(b)\n    if c >= a:\n        a = c"
        )
    };
    judge(&[
        (
            "FURB192",
            "A = sorted(['a', 'b'], key=len)[-1]",
            "equal keys",
        ),
        ("FURB192", "A = sorted(['a', 'b'], key=len)[0]", ""),
        ("FURB192", "A = sorted(['a', 'bc'], key=len)[-1]", ""),
        (
            "C413",
            "print(*reversed(sorted(dir(), key=len)))",
            "equal keys",
        ),
        ("C414", "A = sorted(reversed(dir()), key=len)", "equal keys"),
        ("C414", "A = sorted(list(dir()), key=len)", ""),
        ("SIM110", &format!("{all}f({{1}}, [])"), "partly ordered"),
        ("SIM110", &format!("{all}f(1, [])"), ""),
        ("PLR1730", &peak("nan"), "may be NaN"),
        ("PLR1730", &peak("2"), ""),
    ]);
}

#[test]
fn a_literal_is_not_taken_for_what_it_resembles() {
    judge(&[
        ("FURB152", "A = [2.45, 3.14]", "may be data"),
        ("FURB152", "A = [0.0, 3.14]", ""),
        (
            "FURB166",
            "def f(a):\n    return int(a[2:], 16)",
            "start with `0x`",
        ),
        (
            "FURB166",
            "def f(a):\n    return a.startswith('0x') and int(a[2:], 16)",
            "",
        ),
        (
            "SIM112",
            "import os\nos.environ.setdefault('a', '')\nos.environ['a']",
            "still spell it",
        ),
    ]);
}
