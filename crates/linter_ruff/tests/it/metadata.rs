//! The general check Metadata.

use crate::project::Project;

#[test]
fn a_docstring_that_the_program_reads_stays() {
    let check = |above: &str, below: &str| {
        Project::of(&format!("import inspect\n{above}\ndef rule():\n    '''expr is term'''\ndef other(): ...\n{below}\n")).check("D403")
    };
    for (above, below) in [
        ("", "print(rule.__doc__)"),
        ("", "print(inspect.getdoc(rule))"),
        (
            "",
            "ALL = [rule]\nfor it in ALL: print(getattr(it, '__doc__'))",
        ),
        ("def show(it): print(it.__doc__)", "show(rule)"),
        (
            "def command(name):\n    def keep(it): print(it.__doc__)\n    return keep\n@command('a')",
            "",
        ),
    ] {
        check(above, below).withholds("the program reads the docstring of `rule`");
    }
    check("import click\n@click.command()", "").withholds("the decorator `command` reads");
    for (above, below) in [
        ("", "print(other.__doc__, __doc__)"),
        ("", "other.__doc__ = rule.__doc__"),
        (
            "def note(it):\n    text = it.__doc__ or ''\n    it.__doc__ = text + 'Old'\n@note",
            "",
        ),
        (
            "def show(it): print(it.__doc__)",
            "show(other)\nshow(rule())",
        ),
    ] {
        check(above, below).keeps();
    }
    Project::of(
        "class Base:\n    def help(self): return self.__doc__\nclass A(Base):\n    '''Runs'''",
    )
    .check("D400")
    .withholds("the docstring of `A`");
    Project::of("class A:\n    '''Runs'''\n    def help(self, cls): return cls.__doc__")
        .check("D400")
        .keeps();
}

#[test]
fn outer_whitespace_matters_only_to_a_raw_reader() {
    let check = |read| {
        Project::of(&format!(
            "import inspect\ndef f():\n    '''\n    Usage\n\n    More\n    '''\nprint({read})"
        ))
        .check("D212")
    };
    check("f.__doc__").withholds("reads the docstring");
    check("inspect.getdoc(f)").keeps();
}

#[test]
fn a_string_does_not_become_a_docstring_that_is_read() {
    for (code, text) in [
        ("F541", "def A():\n    f'Text'\n"),
        ("PYI013", "class A:\n    ...\n    'Text'\n"),
    ] {
        Project::of(&format!("{text}print(A.__doc__)"))
            .check(code)
            .withholds("would become a docstring");
        Project::of(text).check(code).keeps();
    }
}

#[test]
fn a_doctest_stays() {
    let check = |line| {
        Project::of(&format!(
            "def f():\n    \"\"\"Split.\n\n    {line}\n    \"\"\""
        ))
        .check("D301")
    };
    check(r">>> f('a\\nb')").withholds("doctest");
    check(r"At each \\n.").keeps();
}

#[test]
fn names_that_are_read_in_order_stay_in_it() {
    let exports = |user| {
        Project::new(&[
            ("steps.py", "__all__ = ['b', 'a']\na = b = 1"),
            ("main.py", &format!("import steps\n{user}")),
        ])
        .check("RUF022")
    };
    for user in [
        "for it in steps.__all__: print(it)",
        "first = steps.__all__[0]",
        "text = ' '.join(steps.__all__)",
    ] {
        exports(user).withholds("the order of the `__all__`");
    }
    for user in [
        "__all__ = [*steps.__all__]",
        "print(sorted(steps.__all__))",
        "for it in steps.__all__: assert hasattr(steps, it)",
        "print('a' in steps.__all__)",
    ] {
        exports(user).keeps();
    }
    let slots = |body, base| {
        Project::of(&format!("class Row:\n    def fill(self, values):\n        {body}\nclass Span({base}):\n    __slots__ = ('start', 'end')")).check("RUF023")
    };
    let zips = "for name, value in zip(self.__slots__, values): setattr(self, name, value)";
    slots(zips, "Row").withholds("the order of the `__slots__` of `Span`");
    slots(zips, "").keeps();
    slots(
        "for name in self.__slots__: setattr(self, name, None)",
        "Row",
    )
    .keeps();
}

#[test]
fn a_name_that_is_read_stays() {
    let validator = |decorator| {
        Project::of(&format!(
            "import pydantic\nclass A:\n    @{decorator}('a')\n    def tidy(cls, value): ..."
        ))
        .check("N805")
    };
    validator("pydantic.field_validator").withholds("reads the parameters' names");
    validator("other").keeps();
    let lambda = |call| {
        Project::of(&format!(
            "def label(it): return it.__name__\nkey = lambda: 1\n{call}"
        ))
        .check("E731")
    };
    lambda("label(key)").withholds("the `__name__` of `key`");
    lambda("label(print)").keeps();
    let class = |name| {
        Project::of(&format!(
            "from typing import NamedTuple\n{name} = NamedTuple('Row', [('id', int)])"
        ))
        .check("UP014")
    };
    class("_Row").withholds("would be `_Row` instead of `Row`");
    class("Row").keeps();
}

#[test]
fn a_classs_fields_stay() {
    let twice = |second| {
        Project::of(&format!(
            "class A:\n    timeout = 5\n    timeout = {second}\n"
        ))
        .check("PIE794")
    };
    twice(30).withholds("gives `timeout` its value");
    twice(5).keeps();
    let constant = |decorator| {
        Project::of(&format!("from typing import Final, Literal\n{decorator}\nclass A:\n    version: Final[Literal[2]]\n")).check("PYI064")
    };
    constant("@dataclass").withholds("would gain a default");
    constant("").keeps();
    let base = "from dataclasses import dataclass\n@dataclass\nclass Box:\n    width: int\n    def __post_init__(self, scale=1): ...\n";
    Project::of(&format!(
        "{base}@dataclass\nclass Crate(Box):\n    count: int = 1"
    ))
    .check("RUF033")
    .withholds("the subclass `Crate`");
    Project::of(base).check("RUF033").keeps();
}

#[test]
fn an_annotation_that_is_looked_into_keeps_its_types() {
    let function = "from typing import get_type_hints\ndef f(size: int = None): ...\n";
    Project::of(&format!("{function}print(get_type_hints(f)['size']('1'))"))
        .check("RUF013")
        .withholds("main.py:3");
    Project::of(function).check("RUF013").keeps();
}

#[test]
fn inner_quotes_stay_around_a_name_for_type_checkers() {
    let text = "from __future__ import annotations\nimport inspect, typing\nif typing.TYPE_CHECKING:\n    from decimal import Decimal\ndef book(entries: list['Decimal']): ...\n";
    Project::of(&format!(
        "{text}inspect.get_annotations(book, eval_str=True)"
    ))
    .check("UP037")
    .withholds("must stay in quotes");
    Project::of(text).check("UP037").keeps();
}

#[test]
fn an_imported_type_variable_keeps_its_bound() {
    let main = (
        "main.py",
        "from typing import TypeAliasType\nfrom kinds import T\nSpan = TypeAliasType('Span', list[T], type_params=(T,))",
    );
    let check = |rest| {
        Project::new(&[
            main,
            (
                "kinds.py",
                &format!("from typing import TypeVar\nT = TypeVar('T'{rest})"),
            ),
        ])
        .check("UP040")
    };
    check(", bound=float").withholds("without its bound");
    check("").keeps();
}

#[test]
fn literals_are_not_merged_under_code_that_picks_a_member() {
    let text = "from typing import Literal, Union, get_args, get_type_hints\ndef f(size: Union[Literal[1], Literal[2]]): ...\n";
    Project::of(&format!(
        "{text}first = get_args(get_type_hints(f)['size'])[0]"
    ))
    .check("PYI030")
    .withholds("main.py:3");
    Project::of(text).check("PYI030").keeps();
}
