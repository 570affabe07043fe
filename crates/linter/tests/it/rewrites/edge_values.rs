//! Fixes of refurb's and Ruff's own rules, where the file shows a value or a handler that they miss.

use super::judge::judge;

#[test]
fn values_and_handlers_in_the_file_are_evidence() {
    judge(&[
        (
            "FURB105",
            "try: print(\"\", sep=1)\nexcept TypeError: print(\"e\")",
            "a separator that is no string",
        ),
        (
            "FURB113",
            "a = []\ntry:\n    a.append(1)\n    a.append(1 / 0)\nexcept ZeroDivisionError: print(a)",
            "items would not have been added",
        ),
        (
            "FURB113",
            "a = []\ndef n(): return len(a)\na.append(n())\na.append(n())\nprint(a)",
            "needs the earlier items in it",
        ),
        (
            "FURB116",
            "print(bin(-1)[2:])",
            "then the slice cuts the sign",
        ),
        (
            "FURB129",
            "with open(\"main.py\") as f:\n    for l in f.readlines(): print(f.tell())",
            "would not be at its end",
        ),
        (
            "FURB129",
            "with open('a') as f:\n    for b in f.readlines():\n        print(b)",
            "",
        ),
        (
            "FURB136",
            "class P:\n    def __ge__(s, o): return True\ndef f(a, b): return a if a >= b else b\nf(P(), P()); print(1)",
            "`>` that `min` and `max` use",
        ),
        (
            "FURB136",
            "def f(a: set[int], b: set[int]):\n    return a if a >= b else b",
            "`set[int]`, which is only partly ordered",
        ),
        (
            "FURB136",
            "def f(a: int, b: int):\n    return a if a >= b else b",
            "",
        ),
        (
            "FURB140",
            "def f(*a): return a\ntry: print([f(a, b) for a, b in [(1, 2, 3)]])\nexcept ValueError: print(\"e\")",
            "an item of the wrong length",
        ),
        (
            "FURB148",
            "a = [1]\nfor i, _ in enumerate(a):\n    if i < 2: a.append(1)\n    print(i)",
            "of the two forms would see",
        ),
        ("FURB152", "price = 3.14", "the constant, and may be data"),
        ("FURB152", "def f(r):\n    return 3.14 * r", ""),
        (
            "FURB161",
            "def f(x):\n    try: return bin(x).count(\"1\")\n    except TypeError: return \"e\"\nprint(f(1.5))",
            "a value that is no integer",
        ),
        (
            "FURB162",
            "from datetime import datetime\ndef f(s): return datetime.fromisoformat(s[:-1] + \"+00:00\")\nprint(f(\"2020-01-01T00:00:00.123\"))",
            "that ends in its only `Z`",
        ),
        (
            "FURB162",
            "from datetime import datetime\na = '2024-01-31T10:00:00Z'\ndatetime.fromisoformat(a.replace('Z', '+00:00'))",
            "",
        ),
        (
            "FURB163",
            "import math\nprint(int(math.log(1000, 10)))",
            "this number would be rounded differently",
        ),
        ("FURB163", "import math\nprint(math.log(100, 10))", ""),
        (
            "FURB164",
            "from decimal import *\nimport decimal\ndecimal.getcontext().traps[decimal.FloatOperation] = True\nprint(decimal.Decimal.from_float(0.5))",
            "signals `FloatOperation`, and `from_float` does not",
        ),
        (
            "FURB166",
            "def f(s):\n    try: return int(s[2:], 16)\n    except ValueError: return \"e\"\nprint(f(\"0x_f\"), f(\"12\"))",
            "text does not start with `0x`",
        ),
        (
            "FURB171",
            "def f(x):\n    try: return x in {1}\n    except TypeError: return \"e\"\nprint(f([]))",
            "value that cannot be looked up",
        ),
        (
            "FURB171",
            "print(\"\" in \"a\")",
            "empty string is in every string",
        ),
        ("FURB171", "def f(a):\n    return a in (1,)", ""),
        ("FURB171", "for a in 'xy':\n    print(a in 'x')", ""),
        (
            "FURB180",
            "import abc\nclass A(metaclass=abc.ABCMeta): ...\nprint(A.__bases__)",
            "reads `__bases__`, which the fix changes",
        ),
        (
            "FURB187",
            "def f():\n    a = [1, 2]; keep = {\"k\": a}\n    a = a[::-1]\n    return keep\nprint(f())",
            "and would now see the change",
        ),
        (
            "FURB188",
            "def f(s, x): return s[:-len(x)] if s.endswith(x) else s\nprint(repr(f(\"ab\", \"\")))",
            "and then the slice leaves nothing",
        ),
        (
            "FURB188",
            "def f(s, x):\n    if s.startswith(x): s = s[len(x):]\n    return s\nprint(f(\"ab\", (\"a\",)))",
            "the new method does not take",
        ),
        (
            "FURB188",
            "def f(a, b):\n    return a[:-len(b)] if a.endswith(b) else a\nf('ab', 'b')",
            "",
        ),
        (
            "FURB189",
            "import json\nclass D(dict): ...\nprint(json.dumps(D()))",
            "that takes only a real `dict`",
        ),
        (
            "FURB189",
            "class S(str): ...\nprint(isinstance(S(\"a\"), str))",
            "that takes only a real `str`",
        ),
        ("FURB189", "class A(dict): ...", ""),
        (
            "FURB192",
            "print(sorted([{2}, {1}])[-1], sorted([1, 1.0])[-1])",
            "`set[int]`, which is only partly ordered",
        ),
        (
            "RUF005",
            "def f(a):\n    try: return a + [1]\n    except TypeError: return \"e\"\nprint(f((1,)))",
            "for a sequence of another type",
        ),
        (
            "RUF005",
            "a = [1, 2]\nprint(a + [a.pop()])",
            "be copied before this changes it",
        ),
        (
            "RUF005",
            "def f(a):\n    try:\n        return a + [1]\n    except KeyError: ...",
            "",
        ),
        (
            "RUF007",
            "a = [1, 2, 3]\nfor x, y in zip(a[:-1], a[1:]):\n    a[2] = 9; print(x, y)",
            "of the two forms would see",
        ),
        (
            "RUF007",
            "a = [1, 2, 3]\ntry: print(list(zip(a, a[1:], strict=True)))\nexcept ValueError: print(\"e\")",
            "would drop `strict`, which raises here",
        ),
        (
            "RUF007",
            "a = [1, 2, 3, 4]\nprint(list(zip(a[:2], a[1:])), list(zip(a, a[1:3])))",
            "the fix would pair all items",
        ),
        ("RUF007", "a = [1]\nzip(a[:-1], a[1:], strict=True)", ""),
        (
            "RUF015",
            "def g():\n    yield 1\n    print(\"more\")\nprint(list(g())[0])",
            "could stop at its first item",
        ),
        (
            "RUF015",
            "it = iter([1, 2])\nprint(list(it)[0], list(it))",
            "and would not be used up",
        ),
        (
            "RUF017",
            "def f(a):\n    try: return sum(a, [])\n    except TypeError: return \"e\"\nprint(f([(1,)]))",
            "an item that is no list",
        ),
        (
            "RUF020",
            "from typing import Never, Union, get_args\nA = Union[Never, int]\nprint(get_args(A))",
            "reads `A`, and takes their arguments",
        ),
        (
            "RUF023",
            "class A:\n    __slots__ = (\"b\", \"a\")\n    __match_args__ = __slots__\nprint(A.__match_args__)",
            "uses `__slots__` again, in its order",
        ),
        (
            "RUF024",
            "it = iter([1, 2])\nprint(dict.fromkeys(\"ab\", list(it)))",
            "the first key would use up",
        ),
        (
            "RUF027",
            "name = \"a\"\ndef show(t): print(t.format(name=\"b\"))\nshow(\"hi {name}\")",
            "pattern, whose braces are read later",
        ),
        ("RUF027", "a = 1\nprint('{a}')", ""),
        (
            "RUF032",
            "from decimal import Decimal\nprint(Decimal(0.1) == 0.1)",
            "is compared with the float itself",
        ),
        (
            "RUF038",
            "from typing import Literal, get_args\nA = Literal[True, False]\nprint(get_args(A))",
            "reads `A`, and takes their arguments",
        ),
        (
            "RUF039",
            "import re\nprint(re.match(\"a\\x2eb\", \"axb\"), re.compile(\"a\\nb\", re.X).match(\"ab\"), re.compile(\"\\t\").pattern)",
            "read otherwise in a raw string",
        ),
        (
            "RUF046",
            "print(int(2 ** -1))",
            "the call makes an `int` of",
        ),
        (
            "RUF046",
            "class A:\n    def __round__(s): return 1.5\n    def __ceil__(s): return 1.5\nimport math\ndef f(x): return int(round(x)), int(math.ceil(x))\nprint(f(A()))",
            "that need not give an `int`",
        ),
        (
            "RUF050",
            "class A:\n    def __bool__(s): print(\"b\"); return True\na = A()\nif a: pass",
            "its own when it is tested",
        ),
        (
            "RUF053",
            "from typing import Generic, TypeVar\nU = TypeVar(\"U\")\ntry:\n    class A[T](Generic[U]): ...\nexcept TypeError: print(\"e\")",
            "that is handled, for these bases",
        ),
        (
            "RUF055",
            "import re\ndef f(s):\n    try: return re.sub(\"a\", \"b\", s)\n    except TypeError: return \"e\"\nprint(f(None))",
            "a subject that is no string",
        ),
        (
            "RUF057",
            "def f(x: int): return round(x)\nprint(f(True), round(True), round(2 ** -1))",
            "the call makes an `int` of",
        ),
    ]);
}
