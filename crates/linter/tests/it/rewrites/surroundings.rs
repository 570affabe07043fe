//! Fixes of the other linters' rules, where the code around them shows the harm.

use super::judge::judge;
use crate::project::Project;

#[test]
fn the_code_around_a_fix_is_evidence() {
    judge(&[
        (
            "UP020",
            "import io\nfrom os import *\nio.open('a')",
            "hides that builtin",
        ),
        (
            "B004",
            "class A:\n    def __getattr__(self, name): ...\nhasattr(A(), '__call__')",
            "`__call__` by `__getattr__` without being callable",
        ),
        (
            "B905",
            "o = {\"strict\": True}\nprint(list(zip([1], [2], **o)))",
            "`strict` too, which the fix adds",
        ),
        ("B905", "zip([1], [2])", ""),
        (
            "C400",
            "rows = [[1, 2]]\nprint(list((a, b) for a, b in rows))",
            "has rows that are no tuples",
        ),
        ("C400", "rows = [(1, 2)]\nlist((a, b) for a, b in rows)", ""),
        (
            "C401",
            "rows = [[1, 2]]\nprint(set((a, b) for a, b in rows))",
            "has rows that are no tuples",
        ),
        (
            "C402",
            "def f(dict): return dict((a, a) for a in \"ab\")\nprint(f(list))",
            "`dict` is not the builtin here",
        ),
        (
            "C413",
            "o = {\"reverse\": True}\nprint(list(reversed(sorted([1, 2], **o))))",
            "`reverse` too, which the fix adds",
        ),
        (
            "C413",
            "print(list(reversed(sorted([1, True, 1.0]))))",
            "and the two would change places",
        ),
        (
            "C414",
            "try: print(set(sorted([1, \"a\"])))\nexcept TypeError: print(\"e\")",
            "for items that cannot be ordered",
        ),
        (
            "C414",
            "print(list(set(reversed([1, True]))))",
            "and the two would change places",
        ),
        (
            "C417",
            "m = map(lambda x: 1 / x, [0, 1])\ntry: next(m)\nexcept ZeroDivisionError: pass\nprint(list(m))",
            "the value is passed to `next`",
        ),
        (
            "C417",
            "print(isinstance(map(lambda x: x, []), map))",
            "the value is passed to `isinstance`",
        ),
        (
            "C419",
            "try: print(any([1 / x for x in [1, 0]]))\nexcept ZeroDivisionError: print(\"e\")",
            "raise the `ZeroDivisionError` that is handled",
        ),
        (
            "C419",
            "def f(xs): return any([x.pop() for x in xs])\na = [[1], [2]]; f(a); print(a)",
            "evaluated, and can have an effect",
        ),
        (
            "C420",
            "class A:\n    v = 1\n    d = {k: v for k in \"ab\"} if False else 0\nv = 5\nclass B:\n    v = 1\n    d = {k: v for k in \"ab\"}\nprint(B.d)",
            "now be the class's own variable",
        ),
        (
            "E402",
            "x = 1\nsep = \"x\"\nfrom os import sep\nprint(sep)",
            "would then come after the import",
        ),
        (
            "E731",
            "from typing import Callable, TYPE_CHECKING\nif TYPE_CHECKING: from decimal import Decimal\ndef g():\n    f: Callable[[Decimal], int] = lambda a: 1\n    return f(1)\nprint(g())",
            "and a `def` would evaluate it",
        ),
        (
            "F504",
            "print(\"%(a)s\" % {\"a\": 1, \"b\": print(\"x\")})",
            "`print(\"x\")`, which can have an effect",
        ),
        (
            "F522",
            "print(\"{a}\".format(a=1, b=print(\"x\")))",
            "`print(\"x\")`, which can have an effect",
        ),
        (
            "F841",
            "import weakref\nclass A: ...\ndef f():\n    reg = weakref.WeakSet()\n    def mk():\n        a = A(); reg.add(a); return a\n    keep = mk()\n    print(len(reg))\nf()",
            "keeps the result of `mk()` alive",
        ),
        (
            "FLY002",
            "def f(a):\n    try: return \" \".join([\"x\", a])\n    except TypeError: return \"e\"\nprint(f(1))",
            "an item that is no string",
        ),
        (
            "G004",
            "import logging, sys\nclass H(logging.Handler):\n    def emit(self, r): print(r.msg)\nlogging.getLogger().addHandler(H()); a = 1\nlogging.warning(f\"x {a}\")",
            "would hold `%s` for the values",
        ),
        (
            "G010",
            "import logging\nclass L(logging.Logger):\n    def warn(s, m): print(\"own\")\nlogger = L(\"a\"); logger.warn(\"x\")",
            "has a `warn` of its own",
        ),
        (
            "ICN001",
            "import xml.etree.ElementTree\nimport tkinter\ndef f(tk): return tkinter.__name__\nprint(f(1))",
            "taken where the import is used",
        ),
        (
            "LOG014",
            "import logging, sys\nlogging.basicConfig(stream=sys.stdout)\ndef r(): logging.error(\"x\", exc_info=True)\ntry: 1 / 0\nexcept Exception: r()",
            "there is an exception to log",
        ),
        (
            "PERF101",
            "def f():\n    a = [1, 2]\n    b = a\n    for x in list(a): b.remove(x)\n    return a\nprint(f())",
            "loop, which needs the copy `list(a)`",
        ),
        (
            "PERF403",
            "def f():\n    d = {}\n    def new(k): return k not in d\n    for k, v in [(1, 1), (1, 2)]:\n        if new(k): d[k] = v\n    return d\nprint(f())",
            "needs the earlier items in it",
        ),
        (
            "PIE804",
            "def f(**k): print(k)\nf(**{\"a\": 1, \"a\": 2}); f(**{\"__debug__\": 1})",
            "cannot be written as a keyword",
        ),
        (
            "PIE807",
            "class A:\n    f = lambda: []\nfrom dataclasses import field\ng = lambda: []\nprint(g.__name__)",
            "replaces the lambda would act otherwise",
        ),
        (
            "PIE807",
            "from dataclasses import field\nfield(default_factory=lambda: [])",
            "",
        ),
        (
            "PLC0207",
            "o = {\"maxsplit\": 0}\nprint(\"a,b\".split(\",\", **o)[0])",
            "`maxsplit` too, which the fix adds",
        ),
        (
            "PLC2801",
            "print((1).__add__(1.0))",
            "`__add__`, as the operator does not",
        ),
        (
            "PLC2801",
            "class A:\n    def __dir__(s): return [\"b\", \"a\"]\nprint(A().__dir__())",
            "`dir` sorts what `__dir__` gives",
        ),
        (
            "PLC2801",
            "def f(a, b): return a.__sub__(b)\nprint(f(1, 2.0))",
            "`__sub__`, as the operator does not",
        ),
        ("PLC2801", "a = 1\nprint(a.__add__(2))", ""),
        (
            "PLE0241",
            "class A: ...\ntry:\n    class B(A, A): ...\nexcept TypeError: print(\"e\")",
            "that is handled, for these bases",
        ),
        (
            "PLE1141",
            "d = {\"ab\": 1}\nfor a, b in d: print(a, b)",
            "two characters, which the loop unpacks",
        ),
        (
            "PLE4703",
            "s = {1}\ntry:\n    for x in s: s.add(x + 1)\nexcept RuntimeError: print(\"e\")",
            "handled, for a set that changes",
        ),
        (
            "PLR1714",
            "import math\nn = math.nan\ndef f(x): return x == n or x == 1\nprint(f(n))",
            "though it does not equal itself",
        ),
        ("PLR1714", "def f(a):\n    return a == 1 or a == 2", ""),
        (
            "PLR1722",
            "try: exit((1,))\nexcept SystemExit as e: print(e.code)",
            "a tuple, which `sys.exit` takes apart",
        ),
        (
            "PLR1730",
            "class P:\n    def __init__(s, k, n): s.k, s.n = k, n\n    def __le__(s, o): return s.k <= o.k\ndef f(a, b):\n    if a <= b: a = b\n    return a\nprint(f(P(1, \"a\"), P(1, \"b\")).n)",
            "`>` that `min` and `max` use",
        ),
        (
            "PLR1733",
            "d = {\"a\": 1, \"b\": 2}\nfor k, v in d.items():\n    for k in [\"b\"]: print(d[k])",
            "so `v` may not be `d[k]`",
        ),
        (
            "PLR1736",
            "s = [1, 2]\nfor i, v in enumerate(s):\n    print([s[i] for i in [0]])",
            "so `v` may not be `s[i]`",
        ),
        (
            "PLR6104",
            "t = ([1],)\ndef f(d):\n    d[\"a\"] = d[\"a\"] + d[\"b\"]\nl = [1]; f({\"a\": l, \"b\": [2]}); print(l)",
            "the fix would change in place",
        ),
        (
            "PLW0108",
            "class A:\n    m = lambda self: str(self)\n    def __str__(self): return \"a\"\nprint(A().m())",
            "replaces the lambda would act otherwise",
        ),
        (
            "PLW1514",
            "open(\"a\", \"wb\").write(b\"a\\r\\n\")\nimport codecs\nprint(repr(codecs.open(\"a\").read()))",
            "encoding, `codecs.open` no longer translates newlines",
        ),
        (
            "PLW3301",
            "print(max({1}, max({2}, {1, 3})))",
            "`set[int]`, which is only partly ordered",
        ),
        (
            "PYI025",
            "from collections.abc import Set\nprint(isinstance({1}, Set), eval(\"Set\"))",
            "string that is evaluated uses `Set`",
        ),
        (
            "PYI030",
            "import dataclasses\nfrom typing import Literal, Union, get_args\nclass Form:\n    @classmethod\n    def hint(cls, name):\n        return cls.__annotations__[name]\nclass Order(Form):\n    a: Union[Literal[1], Literal[2]]\ndef first(form):\n    return get_args(form.hint('a'))[0]\nfirst(Order)",
            "and picks their arguments by position",
        ),
        (
            "PYI059",
            "from typing import Generic, TypeVar\nT = TypeVar(\"T\")\nclass B:\n    def __class_getitem__(cls, item): return \"b\"\nclass C(Generic[T], B): ...\nprint(C[int])",
            "does not call that of `Generic`",
        ),
        (
            "PYI061",
            "from typing import Literal, get_args\nA = Literal[1, None]\nprint(get_args(A))",
            "reads `A`, and takes their arguments",
        ),
        (
            "PYI061",
            "from typing import Literal, get_args\ndef f(a: Literal[1, None]): ...\nprint(get_args(f.__annotations__[\"a\"]))",
            "of `f`, and takes their arguments",
        ),
        (
            "SIM103",
            "class A:\n    def __eq__(s, o): return True\n    def __ne__(s, o): return True\ndef f(a):\n    if a == 1: return False\n    return True\nprint(f(A()))",
            "not the opposite of its `__eq__`",
        ),
        (
            "SIM105",
            "try: print(1)\nexcept WindowsError: pass",
            "every system, even without an error",
        ),
        (
            "SIM105",
            "try:\n    print()\nexcept KeyError:\n    pass",
            "",
        ),
        (
            "SIM109",
            "n = float(\"nan\"); b = 1\ndef f(x): return x == n or x == b\nprint(f(n))",
            "though it does not equal itself",
        ),
        (
            "SIM109",
            "def f(x, a):\n    if not a: b = 1\n    return x == a or x == b\nprint(f(1, 1))",
            "and would be read on all",
        ),
        (
            "SIM109",
            "def f(a, b, c):\n    return a is None or a == b or a == c",
            "compared before this test of it",
        ),
        (
            "SIM110",
            "def f(k):\n    for x in \"a\":\n        if eval(\"k\"): return True\n    return False\nprint(f(1))",
            "act otherwise inside a generator expression",
        ),
        (
            "SIM118",
            "class D(dict):\n    def keys(s): return list(super().keys())\nd = D(a=1)\nfor k in d.keys(): del d[k]\nprint(d)",
            "whose `keys` may give a copy",
        ),
        (
            "SIM118",
            "import os, email.message, shelve\nm = email.message.Message(); m[\"A\"] = \"1\"\nprint(\"a\" in m.keys())",
            "ignores case where `keys()` does not",
        ),
        (
            "SIM118",
            "import configparser, sqlite3\nc = sqlite3.connect(\":memory:\"); c.row_factory = sqlite3.Row\nr = c.execute(\"select 1 as a\").fetchone()\nprint(\"a\" in r.keys())",
            "`sqlite3.Row`, which stands for its values",
        ),
        (
            "SIM220",
            "def f(a): return a and not a\nprint(f(0), f([]))",
            "be `a` itself, and is returned",
        ),
        (
            "SIM221",
            "def f(a): return a or not a\nprint(f(2))",
            "be `a` itself, and is returned",
        ),
        (
            "SIM905",
            "try: print(\"a b\".split(\"\"))\nexcept ValueError: print(\"e\")",
            "is handled, for an empty separator",
        ),
        (
            "T201",
            "import io\nb = io.StringIO(); o = {\"file\": b}\nprint(\"a\", **o)\nimport sys; sys.stdout.write(b.getvalue())",
            "fix would drop what `**o` passes",
        ),
        (
            "UP015",
            "print(open(\"main.py\", \"rt\").mode)",
            "read, and would be spelled otherwise",
        ),
        (
            "UP015",
            "from unittest.mock import mock_open, patch\nwith patch('builtins.open', mock_open()) as m:\n    open('a', 'r')\nm.assert_called_with('a', 'r')",
            "patches `open`, and asserts on arguments",
        ),
        ("UP015", "open('a', 'r')", ""),
        (
            "UP021",
            "import subprocess\no = {\"text\": True}\nprint(subprocess.run([\"true\"], universal_newlines=True, **o).returncode)",
            "`text` too, which the fix adds",
        ),
        (
            "UP022",
            "import subprocess\no = {\"capture_output\": False}\nprint(subprocess.run([\"true\"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, **o).returncode)",
            "`capture_output` too, which the fix adds",
        ),
        (
            "UP024",
            "try: WindowsError\nexcept NameError: print(\"posix\")\ntry:\n    try: raise OSError\n    except WindowsError: print(\"w\")\nexcept NameError: print(\"n\")",
            "a name that the system lacks",
        ),
        (
            "UP028",
            "def g():\n    for x in [1, 2]: yield x\na = g(); next(a); print(a.send(5))",
            "gives on to the inner iterable",
        ),
        (
            "UP028",
            "def g(rows):\n    for a, b in rows: yield a, b\nprint(list(g([[1, 2]])))",
            "has rows that are no tuples",
        ),
        (
            "UP028",
            "def g(xs):\n    for x in xs: yield x\nclass I:\n    def __iter__(s): return s\n    def __next__(s): return 1\n    def close(s): print(\"closed\")\na = g(I()); next(a); a.close(); print(\"end\")",
            "close if the loop ends early",
        ),
        ("UP028", "def f(a):\n    for b in a:\n        yield b", ""),
        ("UP030", "'{0} {1}'.format(1, 2)", ""),
        (
            "UP031",
            "from decimal import Decimal\nprint(\"%.2f\" % (Decimal(\"2.675\"),))",
            "does not treat as `%.2f` does",
        ),
        (
            "UP031",
            "import enum\nclass A:\n    def __str__(s): return \"s\"\n    def __format__(s, f): return \"f\"\nprint(\"%s\" % (A(),))",
            "does not treat as `%s` does",
        ),
        (
            "UP031",
            "from collections import defaultdict\nd = defaultdict(int)\nprint(\"%(a)s\" % d)",
            "which `**` does not ask for",
        ),
        (
            "UP031",
            "print(\"%.3x|%+ f|%-05x|% s\" % (1, 1.0, 1, \"a\"))",
            "flags of `% s` differently",
        ),
        (
            "UP031",
            "def f(x):\n    try: return \"%f\" % x\n    except TypeError: return \"e\"\nprint(f(\"a\"))",
            "of the wrong type or number",
        ),
        (
            "UP032",
            "try: print(\"{}\".format(1, 1 / 0))\nexcept ZeroDivisionError: print(\"e\")",
            "the `ZeroDivisionError` that it can raise",
        ),
        (
            "UP036",
            "import sys\ndef f():\n    if sys.version_info < (3, 0):\n        yield 1\nprint(list(f()))",
            "the function would be no generator",
        ),
        (
            "UP036",
            "import sys\nx = 1\ndef f():\n    if sys.version_info < (3, 0):\n        global x\n    x = 2\nf(); print(x)",
            "declaration holds for the whole function",
        ),
        (
            "UP044",
            "from typing import Unpack, get_origin\ndef f(*a: Unpack[tuple[int]]): ...\nget_origin(f.__annotations__['a'])",
            "of `f`, and takes their origins",
        ),
        (
            "UP049",
            "class A[_T]: ...\nprint(A.__type_params__[0].__name__)",
            "reads `__type_params__`, which the fix changes",
        ),
    ]);
}

#[test]
fn other_files_are_evidence() {
    let project = Project::new(&[
        ("ruff.toml", "target-version = 'py312'\npreview = true"),
        (
            "shop.py",
            "import os\nname = 1\nHELLO = '{name}'\nos.remove('a')\n",
        ),
        (
            "main.py",
            "from unittest.mock import patch\nimport shop\npatch('shop.os.remove')\nshop.HELLO.format(name=2)\n",
        ),
    ]);
    let run = project.concise(&["--select", "PTH107,RUF027", "--show-withheld"]);
    run.prints("`os.remove` is patched")
        .prints("whose braces are read later");
}

#[test]
fn the_general_checks_judge_our_own_fixes_too() {
    judge(&[
        (
            "TA606",
            "def f():\n    a = len('')\n    return f'{int(a)=}'",
            "shows its own code",
        ),
        ("TA004", "def f(a: int | bool): ...", ""),
        (
            "TA604",
            "def f(a: str):\n    if a and a.isdigit:\n        print()",
            "",
        ),
        ("TA605", "def f(a: str):\n    a.strip()\n    return a", ""),
    ]);
}
