//! Fixes that hand a path to `pathlib`, with values that `Path` treats otherwise.

use super::judge::judge;

#[test]
fn odd_paths_keep_their_calls() {
    judge(&[
        (
            "FURB103",
            "open(\"a\", \"w\").write(\"old\")\nwith open(\"a\", \"w\") as f: f.write(open(\"a\").read() + \"x\")\nprint(open(\"a\").read())",
            "which would not be emptied first",
        ),
        (
            "FURB103",
            "with open(\"a\", \"w\") as f: print(f.write(\"x\"))",
            "only this call of its statement",
        ),
        (
            "FURB103",
            "def c(): raise ValueError\nopen(\"a\", \"w\").write(\"old\")\ntry:\n    with open(\"a\", \"w\") as f: f.write(c())\nexcept ValueError: pass\nprint(repr(open(\"a\").read()))",
            "the file would not be emptied",
        ),
        (
            "FURB103",
            "def f(a):\n    try:\n        with open('a', 'w') as b:\n            b.write(a.strip())\n    except OSError: ...",
            "",
        ),
        (
            "PTH100",
            "import os\nos.symlink('a', 'b')\nprint(os.path.abspath('b'))",
            "symbolic links, which `resolve` would follow",
        ),
        ("PTH100", "import os\nprint(os.path.abspath('a'))", ""),
        (
            "PTH102",
            "import os\ntry: os.mkdir(\"\")\nexcept FileNotFoundError: print(\"e\")",
            "and `Path(\"\")` is the working directory",
        ),
        (
            "PTH103",
            "import os\ndef f(p):\n    try: os.makedirs(os.path.dirname(p), exist_ok=True)\n    except FileNotFoundError: print(\"e\")\nf(\"a.txt\")",
            "and `Path(\"\")` is the working directory",
        ),
        (
            "PTH104",
            "import os\nopen(\"a\", \"w\").close()\nprint(os.rename(\"a\", \"b\"))",
            "`None`, and is passed to `print`",
        ),
        ("PTH104", "import os\nos.rename('a', 'b')", ""),
        (
            "PTH107",
            "import os\nopen(\"a\", \"w\").close()\ntry: os.remove(\"a/\")\nexcept OSError: print(\"e\")",
            "a file or a link too",
        ),
        (
            "PTH110",
            "import os\nfrom unittest import mock\nwith mock.patch.object(os.path, \"exists\", return_value=True): print(os.path.exists(\"zz\"))",
            "code would not reach the patch",
        ),
        (
            "PTH110",
            "import os\ndef f(p): return os.path.exists(p)\nfor p in [\"main.py\", \"\"]: print(f(p))",
            "and `Path(\"\")` is the working directory",
        ),
        (
            "PTH110",
            "import os\ndef f(p): return os.path.exists(p)\nprint(f(\"main.py/\"))",
            "a file or a link too",
        ),
        ("PTH110", "import os\nos.path.exists('logs/')", ""),
        (
            "PTH110",
            "import os\ndef f(a=''):\n    return a and os.path.exists(a)",
            "",
        ),
        (
            "PTH110",
            "import os\nfor path, note in [('a', '')]:\n    os.path.exists(path)",
            "",
        ),
        (
            "PTH111",
            "import os\nprint(os.path.expanduser(\"./a/\"))",
            "a slash, which `Path` would drop",
        ),
        (
            "PTH111",
            "import os\nprint(os.path.expanduser('~$a.xlsx'))",
            "the user after `~` is unknown",
        ),
        ("PTH111", "import os\nprint(os.path.expanduser('~/a'))", ""),
        (
            "PTH113",
            "import os\nprint(os.path.isfile(\"x\" * 5000))",
            "`Path` raises instead of answering no",
        ),
        (
            "PTH113",
            "import os\ndef f(p): return os.path.isfile(p)\nprint(f(b\"main.py\"))",
            "`bytes`, which `Path` does not take",
        ),
        (
            "PTH119",
            "import os\ndef f(p): return os.path.basename(p)\nprint([f(p) for p in (\"a/.\", \".\", \"a/b\")])",
            "in `.`, which `Path` would drop",
        ),
        (
            "PTH120",
            "import os\ndef f(p): print(os.path.dirname(p))\nf(\"a.txt\")",
            "`parent` is `.` and not empty",
        ),
        (
            "PTH120",
            "import os\nprint(os.path.dirname(\"http://a/b/c\"))",
            "`//`, which `Path` would tidy away",
        ),
        (
            "PTH120",
            "import os\nprint(os.path.dirname('a/b/'))",
            "a slash, which `Path` would drop",
        ),
        ("PTH120", "import os\nprint(os.path.dirname('a/b'))", ""),
        (
            "PTH123",
            "def f(p):\n    try: return open(p).read()\n    except FileNotFoundError: return \"none\"\nprint(f(\"\"))",
            "and `Path(\"\")` is the working directory",
        ),
        (
            "PTH202",
            "import os\ntry: print(os.path.getsize(\"\"))\nexcept OSError: print(\"e\")",
            "and `Path(\"\")` is the working directory",
        ),
        (
            "PTH210",
            "from pathlib import Path\ntry: Path(\"a\").with_suffix(\"py\")\nexcept ValueError: print(\"e\")",
            "that is handled, for this suffix",
        ),
        (
            "RUF071",
            "import os\nprint(repr(os.path.commonprefix([])))",
            "be empty, for which `commonpath` raises",
        ),
        (
            "RUF071",
            "import os\nprint(os.path.commonprefix([\"interact\", \"internet\"]))",
            "and `commonpath` compares only whole folders",
        ),
    ]);
}
