//! The general checks on expressions and statements, each with harmless lookalikes.

use super::judge::judge;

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
