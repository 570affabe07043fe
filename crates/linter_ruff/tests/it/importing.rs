//! What importing does: registrations, submodules, cycles and dependencies.

use linter_ruff::guards::Action;

use crate::project::{Judged, Project};

const CORE: (&str, &str) = (
    "core.py",
    "import functools
from flask import Flask
app = Flask('app')
KNOWN = {}
@functools.singledispatch
def show(value): ...
def remember(name):
    def decorate(function):
        KNOWN[name] = function
        return function
    return decorate
def cached(function):
    def wrapper(*args):
        KNOWN[args] = function(*args)
    return wrapper
class Registry:
    def __init__(self): self.items = []
    def add(self, item): self._keep(item)
    def _keep(self, item): self.items.append(item)
    def register_nothing(self, item): return item
registry = Registry()
class Hooked:
    kinds = []
    def __init_subclass__(cls): cls.kinds.append(cls)
class Tidy:
    def __init_subclass__(cls): cls.tag = cls.__name__
class Meta(type):
    def __init__(cls, *args): KNOWN[cls.__name__] = cls
class Tracked(metaclass=Meta): ...
class Listed:
    @classmethod
    def all(cls): return cls.__subclasses__()
class Base: ...
class Route:
    table = {}
    def __init__(self, path): self.path = path
    def __call__(self, function): self.table[self.path] = function
class Bag:
    def __init__(self): self.fill()
    def fill(self): self.items.append(1)
def install(target): target.append(1)
",
);

fn unused_import_of(plugin: &str) -> Judged {
    let plugin = format!("from core import *\n{plugin}\n");
    Project::new(&[("main.py", "import plugin\n"), ("plugin.py", &plugin), CORE]).check("F401")
}

#[test]
fn a_module_that_registers_something_is_needed() {
    for plugin in [
        "@show.register\ndef _(value: int): ...",
        "@app.route('/')\ndef home(): ...",
        "@remember('a')\ndef a(): ...",
        "@registry.add\nclass A: ...",
        "registry.add(1)",
        "KNOWN['a'] = 1",
        "KNOWN.update(a=1)",
        "Base.extra = 1",
        "@Route('/')\ndef home(): ...",
        "install(KNOWN)",
        "users = Table('users', Base.metadata)",
        "class A(app.Model): ...",
        "class A(Hooked): ...",
        "class A(Tracked): ...",
        "class A(Listed): ...",
        "class A(Base):\n    __tablename__ = 'a'",
        "import codecs; codecs.register(print)",
        "import sys; sys.path.insert(0, 'lib')",
    ] {
        unused_import_of(plugin).drops("(plugin.py:2)");
    }
}

#[test]
fn a_module_that_changes_only_itself_is_not() {
    for plugin in [
        "OWN = {}\nOWN['a'] = 1\nOWN.update(b=2)",
        "own = Registry()\n@own.add\ndef a(): ...",
        "own = Flask('own')\n@own.route('/')\ndef home(): ...",
        "@cached\ndef a(): ...",
        "@registry.register_nothing\ndef a(): ...",
        "@functools.cache\ndef a(): ...",
        "class A(Tidy, Base): ...",
        "bag = Bag()",
        "own = []\ninstall(own)",
        "def later():\n    KNOWN['a'] = 1",
        "if __name__ == '__main__':\n    print(1)",
        "from collections.abc import Sized\nclass A: ...\nSized.register(A)",
    ] {
        unused_import_of(plugin).keeps();
    }
}

#[test]
fn one_import_of_a_registering_module_has_to_stay() {
    let check = |main| {
        let files = [
            ("main.py", main),
            ("plugins/__init__.py", "from . import rot"),
            (
                "plugins/rot.py",
                "from core import Hooked\nclass A(Hooked): ...\nclass B: ...\n",
            ),
            ("user.py", "import plugins\nrun = print"),
            CORE,
        ];
        Project::new(&files).check("F401")
    };
    check("import plugins").withholds("importing `plugins` defines `A`");
    let both = check("from plugins.rot import A, B\n");
    assert_eq!(both.actions(), [Some(Action::Withhold), None]);
    assert_eq!(both.fixed(), "from plugins.rot import A\n");
    check("from plugins.rot import A, B\nB()").keeps();
    check("import plugins\nimport user\nuser.run()").keeps();
}

#[test]
fn a_finding_stays_where_the_effect_can_be_had_another_way() {
    let plugin = (
        "plugin.py",
        "from core import KNOWN\nKNOWN['a'] = 1\nclass A: ...",
    );
    let check = |main, other| {
        Project::new(&[("main.py", main), ("other.py", other), plugin, CORE]).check("F401")
    };
    check("from plugin import A", "").withholds("importing `plugin` changes `KNOWN`");
    check("import plugin", "import plugin").withholds("importing `plugin` changes `KNOWN`");
    check("import plugin", "").drops("importing `plugin` changes `KNOWN`");
}

#[test]
fn a_parameter_does_not_redefine_the_fixture_that_it_asks_for() {
    let test = (
        "test_it.py",
        "from stock import shelf\ndef test_size(shelf): ...",
    );
    let check = |stock| Project::new(&[test, ("stock.py", stock)]).check("F811");
    check("import pytest\n@pytest.fixture\ndef shelf(): ...").drops("is a pytest fixture");
    check("def shelf(): ...").keeps();
}

#[test]
fn a_library_may_be_known_for_its_effect() {
    Project::of("import readline")
        .check("F401")
        .drops("adds features");
    Project::of("import json").check("F401").keeps();
}

#[test]
fn a_submodule_has_to_be_loaded_by_someone() {
    let check = |text| Project::of(text).check("F401");
    check("import logging as log\nfrom logging import handlers\nlog.handlers.X")
        .drops("`logging.handlers` is reached");
    check("import xml\nfrom xml.dom.minidom import parse\nxml.dom.Node").withholds("main.py:3");
    check("import os\nfrom os import path\nos.path.sep").keeps();
    check("import logging.handlers\nfrom logging import handlers\nlogging.handlers.X").keeps();

    let main = (
        "main.py",
        "import lib\nfrom lib import extra\nlib.extra.run()",
    );
    let extra = ("site-packages/lib/extra.py", "");
    let installed =
        |init| Project::new(&[main, extra, ("site-packages/lib/__init__.py", init)]).check("F401");
    installed("").drops("main.py:3");
    installed("from .extra import run").keeps();

    let far = [
        ("boot.py", "import logging.config"),
        ("main.py", "import boot, logging\nlogging.config.X"),
    ];
    Project::new(&far).check("F401").drops("main.py:2");
}

fn guarded(import: &str) -> String {
    format!(
        "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    {import}\ndef f(): return Name()\n"
    )
}

#[test]
fn a_guarded_import_is_not_moved_into_a_cycle() {
    let pet = guarded("from .owner import Name");
    let check = |home: &str| {
        let files = [
            ("app/pet.py", pet.as_str()),
            ("app/__init__.py", "from . import pet"),
            ("app/owner.py", "from app import home\nclass Name: ..."),
            ("app/home.py", home),
        ];
        Project::new(&files).check("TC004")
    };
    check("from .pet import f").withholds("makes a cycle (app/home.py:1)");
    check(&guarded("from .pet import f as Name")).withholds("app/home.py:3");
    check("def later():\n    from .pet import f").keeps();
}

#[test]
fn a_guarded_import_is_not_moved_where_it_would_fail() {
    let check = |import| {
        let (text, shapes) = (guarded(import), guarded("Name = int") + "Real = int");
        Project::new(&[
            ("main.py", &text),
            ("shapes.py", &shapes),
            ("hints.pyi", "Name = int"),
        ])
        .python(9)
        .check("TC004")
    };
    check("from _typeshed import StrPath as Name").withholds("exists only as a stub");
    check("from hints import Name").withholds("exists only as a stub");
    check("from shapes import Name").withholds("exists only for type checkers");
    check("from typing import Self as Name").withholds("Python 3.9 has no `typing.Self`");
    check("from typing_extensions import Self as Name").withholds("does not depend on");
    check("from boto_stubs import Name").withholds("does not depend on `boto_stubs`");
    check("from shapes import Real as Name").keeps();
    check("from typing import Literal as Name").keeps();
}

#[test]
fn typing_extensions_is_imported_only_where_it_is_a_dependency() {
    let main = (
        "main.py",
        "class A:\n    def __enter__(self) -> A: return self\n",
    );
    let check = |other| Project::new(&[main, other]).python(10).check("PYI034");
    for declared in [
        (
            "pyproject.toml",
            "[project]\ndependencies = ['Typing-Extensions>=4']",
        ),
        (
            "pyproject.toml",
            "[tool.poetry.dependencies]\ntyping-extensions = '^4'",
        ),
        (
            "setup.cfg",
            "[options]\ninstall_requires =\n    attrs\n    typing_extensions\n",
        ),
        (
            "setup.py",
            "NEEDS = ['typing-extensions']\nsetup(install_requires=NEEDS)",
        ),
        ("requirements.txt", "typing_extensions==4.12  # backports"),
        ("other.py", "import typing_extensions"),
    ] {
        check(declared).keeps();
    }
    for undeclared in [
        (
            "pyproject.toml",
            "[project]\ndependencies = [\"typing-extensions; python_version < '3.8'\"]",
        ),
        (
            "pyproject.toml",
            "[project.optional-dependencies]\ndev = ['typing-extensions']",
        ),
        ("tests/test_a.py", "import typing_extensions"),
        (
            "other.py",
            "try:\n    import typing_extensions\nexcept ImportError: ...",
        ),
    ] {
        check(undeclared).withholds("the project does not depend on `typing_extensions`");
    }
    Project::of(main.1).check("PYI034").keeps();

    let beside_tests = |path| {
        let files = [
            (path, main.1),
            ("tests/test_a.py", "import typing_extensions"),
        ];
        Project::new(&files).python(10).check("PYI034")
    };
    beside_tests("tests/test_b.py").keeps();
    for shipped in ["shop/testing.py", "shop/test/client.py"] {
        beside_tests(shipped).withholds("the project does not depend on `typing_extensions`");
    }
}
