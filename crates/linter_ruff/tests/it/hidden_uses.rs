//! Imports that comments, strings and test runners use.

use crate::project::Project;

const SHIM: (&str, &str) = (
    "shim.py",
    "from typing import *\nfrom typing import cast as as_type\n",
);

#[test]
fn a_type_comment_is_a_use() {
    let check = |comment: &str| {
        let text =
            format!("from collections.abc import Sized\ndef f(a):\n    {comment}\n    return a\n");
        Project::of(&text).check("F401")
    };
    check("# type: (list[Sized]) -> None").drops("a type comment uses `Sized` (main.py:3)");
    check("a = []  #type: Sized").drops("main.py:3");
    check("# type: ignore[Sized]").keeps();
    check("# type: (other.Sized) -> None  # Sized").keeps();
    check("# the type: Sized").keeps();
}

#[test]
fn a_string_is_a_type_under_any_name_of_typings_forms() {
    let check = |code: &str| {
        let text = format!("from collections.abc import Sized\nimport shim\n{code}\n");
        Project::new(&[("main.py", &text), SHIM]).check("F401")
    };
    for code in [
        "shim.as_type('list[Sized]', 1)",
        "T = shim.TypeVar('T', bound='Sized')",
        "Maybe = shim.Optional['Sized']",
        "Many: shim.TypeAlias = 'list[Sized]'",
    ] {
        check(code).drops("a quoted type uses `Sized` (main.py:3)");
    }
    for code in [
        "shim.cast(str, 'Sized')",
        "Kind = shim.Literal['Sized']",
        "shim.table['Sized']",
    ] {
        check(code).keeps();
    }
}

#[test]
fn text_that_runs_in_the_module_is_a_use() {
    let check = |code: &str| Project::of(&format!("import math\n{code}\n")).check("F401");
    check("eval('math.pi')").drops("a string that is evaluated");
    check("globals()['math']").drops("`globals()`");
    check("def f():\n    '''\n    >>> math.pi\n    '''").drops("a doctest");
    check("def f():\n    '''\n    >>> import math\n    >>> math.pi\n    '''").keeps();
    check("eval('math.pi', {})").keeps();
}

#[test]
fn a_forward_reference_is_resolved_where_its_alias_is_evaluated() {
    let leaves = (
        "leaves.py",
        "from typing import List\nInner = List['Leaf']\nFoliage = dict[str, Inner]\nclass Leaf: ...\n",
    );
    let plain = "from leaves import Foliage, Leaf\nclass Branch:\n    foliage: Foliage\n";
    let evaluated = format!("import typing\n{plain}typing.get_type_hints(Branch)\n");
    Project::new(&[("main.py", &evaluated), leaves])
        .check("F401")
        .drops("leaves.py:2");
    Project::new(&[("main.py", plain), leaves])
        .check("F401")
        .keeps();
}

#[test]
fn a_rebuilt_model_takes_names_from_the_caller() {
    let main = (
        "main.py",
        "from team import Team\nfrom hero import Hero\nTeam.model_rebuild()\n",
    );
    let hero = ("hero.py", "class Hero: ...");
    let team = "class Team:\n    lead: 'Hero'\n";
    Project::new(&[main, hero, ("team.py", team)])
        .check("F401")
        .drops("`model_rebuild` looks `Hero` up");
    for unrelated in [
        "def f():\n    from hero import Hero\n    Hero()",
        "def f(lead: 'Hero'): ...",
    ] {
        Project::new(&[main, hero, ("team.py", unrelated)])
            .check("F401")
            .keeps();
    }
    let complete = format!("from hero import Hero\n{team}");
    Project::new(&[main, hero, ("team.py", &complete)])
        .check("F401")
        .keeps();
}

#[test]
fn an_entry_point_is_a_use() {
    let check = |target: &str| {
        let manifest = format!("[project.scripts]\napp = \"{target}\"\n");
        Project::new(&[
            ("cli.py", "from runner import main\n"),
            ("pyproject.toml", &manifest),
        ])
        .check("F401")
    };
    check("cli:main").drops("an entry point names `cli:main` (pyproject.toml:2)");
    check("other.cli:main").keeps();
}

const PROPS: (&str, &str) = (
    "props.py",
    "from pytest import fixture
import unittest
@fixture
def deck(): ...
@fixture(name='hand')
def make_hand(deck): ...
@fixture(autouse=True)
def seeded(): ...
def helper(): ...
class Shared(unittest.TestCase):
    def test_it(self): ...
",
);

#[test]
fn the_test_runner_finds_imported_names() {
    let check = |path, text| Project::new(&[(path, text), PROPS]).check("F401");
    for text in [
        "from props import deck\ndef test(deck): ...",
        "from props import make_hand, deck\ndef test(hand): ...",
        "from props import seeded",
        "import pytest\nfrom props import deck\n@pytest.mark.usefixtures('deck')\ndef test(): ...",
    ] {
        check("test_a.py", text).drops("is a pytest fixture");
    }
    check("conftest.py", "from props import deck").drops("props.py:4");
    check("conftest.py", "from hooks import pytest_configure").drops("the test runner looks for");
    check("test_a.py", "from props import Shared").drops("`Shared` is a test");

    check("test_a.py", "from props import deck\ndef test(): ...").keeps();
    check(
        "test_a.py",
        "from props import helper\ndef test(helper): ...",
    )
    .keeps();
    check("test_a.py", "from unittest import TestCase").keeps();
    check("main.py", "from props import Shared").keeps();
}

#[test]
fn a_dataclass_needs_its_markers() {
    let check = |code, import: &str, class: &str| {
        let text = format!(
            "from __future__ import annotations\n{import}\nfrom records import record\n{class}\n"
        );
        Project::new(&[("main.py", &text), SHIM]).check(code)
    };
    check(
        "TC003",
        "from dataclasses import InitVar",
        "@record\nclass A:\n    a: InitVar[int]",
    )
    .drops("`dataclasses.InitVar` (main.py:6)");
    check(
        "TC001",
        "from shim import ClassVar as Shared",
        "@record\nclass A:\n    a: Shared[int]",
    )
    .drops("`typing.ClassVar`");
    check(
        "TC001",
        "import shim",
        "@record\nclass A:\n    a: shim.ClassVar[int]",
    )
    .drops("`typing.ClassVar`");
    check(
        "TC001",
        "from shim import ClassVar",
        "class A:\n    a: ClassVar[int]",
    )
    .keeps();
    check(
        "TC001",
        "from shim import Final",
        "@record\nclass A:\n    a: Final[int]",
    )
    .keeps();
}

#[test]
fn some_names_are_read_by_convention() {
    let check = |path, text| Project::new(&[(path, text), ("base.py", "")]).check("F401");
    check("a.py", "from base import __getattr__").drops("Python looks for `__getattr__`");
    check("wsgi.py", "from base import app as application").drops("the server");
    check("settings.py", "from base import SECRET_KEY").drops("the settings");
    check(
        "settings.py",
        "from logging import DEBUG\nfrom base import helper",
    )
    .keeps();
    check("a.py", "from base import application").keeps();
}

#[test]
fn an_import_that_is_tried_out_stays() {
    let check = |text| Project::of(text).check("F401");
    check("with pytest.raises(ImportError):\n    import fast").withholds("how it turns out");
    check("try:\n    import fast\n    FAST = True\nexcept Exception:\n    FAST = False")
        .withholds("main.py:2");
    check("try:\n    import json\n    work()\nexcept OSError: ...").keeps();
}

#[test]
fn a_computed_name_may_be_an_imported_one() {
    let check = |import: &str, code: &str| {
        Project::new(&[
            ("main.py", &format!("{import}\n{code}")),
            ("commands.py", ""),
        ])
        .check("F401")
    };
    let own = "from commands import Add";
    check(own, "globals()[input()]").withholds("by computed names");
    check(own, "import sys\ngetattr(sys.modules[__name__], input())").withholds("main.py:3");
    check(
        "from time import time",
        "for code in ['time() - 1']: eval(code)",
    )
    .withholds("`time`");
    check("import os", "globals()[input()]").keeps();
    check(own, "globals()[input()] = globals().get('other')").keeps();
}

#[test]
fn another_module_may_compute_the_name() {
    let check =
        |user: &str| Project::new(&[("a.py", "from os import sep"), ("b.py", user)]).check("F401");
    check("import a\nfor name in ['sep']: getattr(a, name)").withholds("(b.py:2)");
    check("import a\nfor name in ['sep']: getattr(str, name)").keeps();
}

#[test]
fn a_fixture_may_reach_the_tests_through_another_module() {
    let check =
        |user| Project::new(&[("shared.py", "from props import deck"), PROPS, user]).check("F401");
    check(("test_a.py", "from shared import *")).drops("is a pytest fixture");
    check(("conftest.py", "pytest_plugins = ['shared']")).drops("is a pytest fixture");
    check(("test_a.py", "import shared")).keeps();
}
