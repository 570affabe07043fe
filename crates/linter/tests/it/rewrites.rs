//! The general checks on expressions and statements, each with harmless lookalikes.

use crate::project::Project;

/// A rule's code, a program, and a part of the verdict's sentence. Without one the fix is kept.
type Case<'a> = (&'a str, &'a str, &'a str);

#[track_caller]
fn judge(cases: &[Case<'_>]) {
    let project = Project::new(&[("ruff.toml", "target-version = 'py312'\npreview = true")]);
    let mut wrong = Vec::new();
    for (code, program, reason) in cases {
        project.write("a.py", format!("{program}\n"));
        let arguments = [
            "--select",
            code,
            "--show-withheld",
            "--output-format",
            "json",
        ];
        let json = project.check(&arguments).json();
        let findings = json.as_array().expect("a list of findings");
        let mut reasons = findings
            .iter()
            .filter_map(|it| it["withheld"]["reason"].as_str());
        let holds = match *reason {
            "" => reasons.next().is_none() && findings.iter().any(|it| !it["fix"].is_null()),
            _ => reasons.any(|it| it.contains(reason)),
        };
        if !holds {
            let verdicts: Vec<_> = findings
                .iter()
                .map(|it| it["withheld"]["reason"].as_str())
                .collect();
            wrong.push(format!(
                "{code}: expected {reason:?}, got {verdicts:?} in:\n{program}"
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn a_layout_fix_leaves_the_tree() {
    judge(&[
        ("E226", "a = 1\nprint(f'{a*a=}')", "shows its own code"),
        ("E226", "a = 1\nprint(f'{a*a}')", ""),
        ("W291", "A = '''-- \nAnn'''", "the string's value"),
        ("W291", "def f():\n    '''One \n    two.'''", ""),
        ("Q000", "if 'a' in __name__:\n    b = ['c']", ""),
        ("COM812", "print(\n    1\n)", ""),
        ("COM812", "def f(\n    a: int\n): ...", ""),
    ]);
}

#[test]
fn moved_code_keeps_its_strings_and_grouping() {
    judge(&[
        ("UP012", "a = id and'b'.encode()or None", ""),
        (
            "RET505",
            "def f(a):\n    if a:\n        return 1\n    else:\n        return 'b \\\n        c'",
            "indent the string",
        ),
        (
            "RET505",
            "def f(a):\n    if a:\n        return f(1)\n    else:\n        return f(1), ('b'\n        'c')",
            "",
        ),
        ("SIM300", "a = 1\nprint(f'{0 < a=}')", "shows its own code"),
        (
            "G004",
            "import logging\nlogging.info(f'C:\\\\temp {__name__}')",
            "unescaped",
        ),
        (
            "G004",
            "import logging\nlogging.info((f'in {__name__}'))",
            "one tuple",
        ),
        ("G004", "import logging\nlogging.info(f'in {__name__}')", ""),
        (
            "SIM208",
            "def f(a, b, c):\n    if not not (a or b) and c: ...",
            "lack parentheses",
        ),
        (
            "SIM208",
            "def f(a, b, c):\n    if not not (a and b) and c: ...",
            "",
        ),
    ]);
}

#[test]
fn effects_are_not_dropped_repeated_or_reordered() {
    judge(&[
        (
            "RUF070",
            "def f(a):\n    with a:\n        b = a.c()\n    yield b",
            "stay open",
        ),
        (
            "RUF070",
            "def f(a):\n    with a:\n        b = a.c()\n        yield b",
            "",
        ),
        (
            "PLR1730",
            "class A:\n    @property\n    def b(self): ...\n    @b.setter\n    def b(self, c): ...\ndef f(a: A, c):\n    if a.b < c:\n        a.b = c",
            "setter",
        ),
        (
            "PLR1730",
            "def f(a, c):\n    if a.b < c:\n        a.b = c",
            "",
        ),
        (
            "T201",
            "def f(a):\n    print(a.pop())",
            "would remove `a.pop()`",
        ),
        (
            "T201",
            "def g(a): return a + 1\ndef f(a):\n    print(len(a), a.strip(), g(a))",
            "",
        ),
        (
            "T201",
            "def f(a):\n    if a:\n        return print(a)\n    a()",
            "whole statement",
        ),
        (
            "FURB136",
            "def f(a):\n    return a() if a() > 5 else 5",
            "less often",
        ),
        (
            "FURB136",
            "def f(a):\n    return len(a) if len(a) > 5 else 5",
            "",
        ),
        (
            "SIM114",
            "def f(a, b):\n    if a:\n        a.pop()\n    elif b:\n        a.pop()",
            "",
        ),
        (
            "B010",
            "def f(a):\n    setattr(a.pop(0), 'b', a.pop())",
            "evaluated before",
        ),
        ("B010", "def f(a, b):\n    setattr(a.c, 'd', b.pop())", ""),
        (
            "C419",
            "def f(a):\n    return all([b.pop() for b in a])",
            "not always",
        ),
        (
            "C419",
            "def f(a):\n    return all([b.is_ready() for b in a])",
            "",
        ),
        (
            "PIE810",
            "def f(a, b):\n    return a.startswith('.') or not b or a.startswith(b[0])",
            "before the test",
        ),
        (
            "PLW0108",
            "def f(a):\n    b = lambda: a.run()\n    a.run = id\n    return b",
            "assigned later",
        ),
        ("PLW0108", "def f(a):\n    return lambda: a.run()", ""),
    ]);
}

#[test]
fn a_value_that_escapes_keeps_its_type() {
    judge(&[
        (
            "PTH109",
            "import os\ndef f():\n    a = os.getcwd()\n    return a",
            "the value is returned",
        ),
        (
            "PTH109",
            "import os\ndef f():\n    a = os.getcwd()\n    print(a, os.path.join(a, 'b'))",
            "",
        ),
        (
            "SIM103",
            "def f(a: list):\n    if not a:\n        return False\n    return True",
            "not known to be a `bool`",
        ),
        (
            "SIM103",
            "def f(a):\n    if a > 1:\n        return True\n    return False",
            "",
        ),
        (
            "E712",
            "def f(a):\n    return {'b': a['b'] == True}",
            "stored",
        ),
        ("E712", "def f(a):\n    if a['b'] == True: ...", ""),
        (
            "SIM911",
            "a = {}\nprint(next(zip(a.keys(), a.values())))",
            "no iterator",
        ),
        (
            "SIM911",
            "a = {}\nfor b in zip(a.keys(), a.values()): ...",
            "",
        ),
    ]);
}

#[test]
fn handlers_still_catch_what_they_are_for() {
    judge(&[
        (
            "RUF005",
            "A = ()\ntry: ...\nexcept (OSError, *(A + (KeyError,))): ...",
            "",
        ),
        (
            "C417",
            "def f(a):\n    return list(map(lambda b: next(a), 'cd'))",
            "ends the `map`",
        ),
        (
            "RUF015",
            "def f(a):\n    try:\n        return list(a)[0]\n    except LookupError: ...",
            "`StopIteration` instead",
        ),
        (
            "RUF015",
            "def f(a):\n    return list(a)[0]\ntry:\n    f([])\nexcept IndexError: ...",
            "`StopIteration` instead",
        ),
        (
            "RUF015",
            "def f(a):\n    try:\n        return list(a)[0]\n    except Exception: ...",
            "",
        ),
        (
            "F841",
            "def f(a):\n    try:\n        b = a.read\n    except AttributeError: ...",
            "under a handler",
        ),
        (
            "F841",
            "def f(a):\n    try:\n        b = a.read\n    except OSError: ...",
            "",
        ),
        (
            "B014",
            "try: ...\nexcept (OSError, id(1), OSError): ...",
            "no longer catch",
        ),
    ]);
}

#[test]
fn copies_and_shared_objects_stay_so() {
    judge(&[
        (
            "PD002",
            "import pandas\ndef f(a):\n    a.drop(inplace=True)",
            "the caller holds",
        ),
        (
            "PD002",
            "import pandas\ndef f(a):\n    a = pandas.DataFrame()\n    a.drop(inplace=True)",
            "",
        ),
        (
            "PERF101",
            "a = {1}\nfor b in list(a):\n    a.discard(b)",
            "needs the copy",
        ),
        (
            "PERF101",
            "a = [1]\ndef f(b): a.remove(b)\nfor b in list(a):\n    f(b)",
            "needs the copy",
        ),
        ("PERF101", "a = [1]\nfor b in list(a):\n    print(a, b)", ""),
        ("C420", "a = []\nb = {c: a[:] for c in 'de'}", "share one"),
        (
            "PLR1736",
            "def f(a):\n    for i, b in enumerate(a):\n        a.sort()\n        print(a[i])",
            "can change",
        ),
        (
            "PLR1736",
            "def f(a):\n    for i, b in enumerate(a):\n        print(a[i])\n        a.sort()",
            "",
        ),
        (
            "FURB187",
            "def f(a: list):\n    a = a[::-1]",
            "the caller holds",
        ),
        ("FURB187", "def f():\n    a = [1]\n    a = a[::-1]", ""),
        (
            "F841",
            "import tempfile\ndef f():\n    a = tempfile.TemporaryDirectory()\n    f()",
            "alive",
        ),
    ]);
}

#[test]
fn a_variable_that_a_string_or_later_code_reads_stays() {
    judge(&[
        (
            "F841",
            "def f(a):\n    b = 1\n    return a.query('c > @b')",
            "reads `b`",
        ),
        (
            "F841",
            "def f(a):\n    b = 1\n    return a.query('b > @bc')",
            "",
        ),
        (
            "RUF059",
            "def f(a):\n    b, c = a\n    return eval('b') + c",
            "reads `b`",
        ),
        (
            "FURB142",
            "def f(a):\n    b = set()\n    for c in a:\n        b.add(c)\n    return c",
            "after the loop",
        ),
        (
            "B007",
            "def f(_a):\n    for a in 'bc':\n        print(_a)",
            "already read",
        ),
        (
            "B007",
            "def f():\n    for a in 'bc': ...\n    for _a in 'bc': ...",
            "",
        ),
    ]);
}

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
fn a_large_statement_is_judged_by_its_parts() {
    let rows = "    'some text of a row',\n".repeat(100);
    let lines = "    Some text of a line.\n".repeat(100);
    judge(&[
        ("Q000", &format!("A = [\n{rows}]"), ""),
        (
            "E226",
            &format!("A = [\n{rows}    f'{{1*2=}}',\n]"),
            "shows its own code",
        ),
        ("D208", &format!("\"\"\"One.\n\n{lines}\"\"\""), ""),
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
            "does not cut",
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
fn another_method_has_to_answer_alike() {
    let removal = "def f(a: dict):\n    if 'b' in a:\n        del a['b']\nf(A())";
    let read = "def f(a):\n    if 'b' in a and a['b']: ...\nf(A())";
    let get = |default: &str| {
        format!(
            "class A(dict):\n    def get(self, a, b={default}): ...\ndef f(a: dict):\n    return a.get(1, None)\nf(A())"
        )
    };
    judge(&[
        (
            "RUF051",
            &format!("class A(dict):\n    def __delitem__(self, a): ...\n{removal}"),
            "`pop` would not call",
        ),
        ("RUF051", &format!("class A(dict): ...\n{removal}"), ""),
        (
            "RUF019",
            &format!("class A:\n    def __getitem__(self, a): ...\n{read}"),
            "has no `get`",
        ),
        (
            "RUF019",
            &format!("import collections\nclass A(collections.UserDict): ...\n{read}"),
            "",
        ),
        ("SIM910", &get("0"), "default is not `None`"),
        ("SIM910", &get("None"), ""),
    ]);
}

#[test]
fn a_string_that_is_built_another_way_keeps_its_text() {
    let enumeration =
        "import enum\nclass A(str, enum.Enum):\n    B = 'b'\nb = A.B\nprint('/'.join(['a', b]))";
    judge(&[
        (
            "FLY002",
            "A = ''.join((r'a\\b', '\\r'))",
            "the string's value",
        ),
        ("FLY002", "A = '-'.join(('a{', __name__))", ""),
        ("FLY002", enumeration, "its own to be formatted"),
        ("UP032", "A = '{{{0:>9}}}'.format(__name__)", ""),
        (
            "UP032",
            "a = [1]\nprint('{} {}'.format(a, a.pop()))",
            "formatted before",
        ),
        (
            "UP032",
            "import collections\na = collections.defaultdict(int)\nprint('{0[b]} {1}'.format(a, len(a)))",
            "a field's lookup",
        ),
        (
            "UP032",
            "a = {'b': 1}\nprint('{0[b]} {1}'.format(a, len(a)))",
            "",
        ),
    ]);
}

#[test]
fn a_closure_keeps_its_own_variable() {
    judge(&[
        (
            "C417",
            "A = list(map(lambda a: (a * b for b in 'c'), [1]))",
            "moved on",
        ),
        (
            "C417",
            "A = list(map(lambda a: sum(a * b for b in [2]), [1]))",
            "",
        ),
        ("C417", "A = list(map(lambda a: (b for b in a), ['c']))", ""),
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

#[test]
fn an_exception_that_is_swallowed_stays_so() {
    let managed = |end: &str| {
        format!(
            "import contextlib\n@contextlib.contextmanager\ndef m():\n    try:\n        yield\n    except ValueError:\n        {end}\ndef f(a):\n    with m():\n        a = int(a)\n    return a"
        )
    };
    judge(&[
        ("RET504", &managed("pass"), "can swallow"),
        ("RET504", &managed("raise"), ""),
        (
            "F901",
            "class A:\n    def __len__(self):\n        raise NotImplemented",
            "ignore a `TypeError`",
        ),
        (
            "LOG004",
            "import logging\ndef f():\n    logging.exception('a')\ntry: ...\nexcept OSError:\n    f()",
            "a handler calls",
        ),
        ("F901", "def f():\n    raise NotImplemented", ""),
        (
            "PLC2801",
            "def f(a, b):\n    c = a.__add__(b)\n    return c is NotImplemented",
            "tested for `NotImplemented`",
        ),
    ]);
}
