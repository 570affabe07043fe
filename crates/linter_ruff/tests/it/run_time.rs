//! What a name is when the code runs.

use crate::project::{Judged, Project};

const SHAPES: (&str, &str) = (
    "shapes.py",
    "from typing import TYPE_CHECKING, TypeVar
from threading import RLock as Guard
Tree = 'list[Tree]'
Nothing = None
T = TypeVar('T')
def factory(): ...
class Plain: ...
try:
    from fast import Array
except ImportError:
    Array = None
if TYPE_CHECKING:
    from decimal import Decimal
    Money = Decimal
else:
    Money = 'Decimal'
",
);

fn check(code: &str, text: &str) -> Judged {
    let text = format!(
        "import multiprocessing, threading, shapes\nfrom typing import List, Literal, Optional, Type, TypeAlias, Union\n{text}\n"
    );
    let project = Project::new(&[("main.py", &text), SHAPES]);
    if code == "TC008" {
        project.preview().check(code)
    } else {
        project.check(code)
    }
}

#[test]
fn a_union_is_made_only_of_what_supports_it() {
    for (operand, evidence) in [
        (
            "threading.Lock",
            "`threading.Lock` is a function at run time, so `|` would raise",
        ),
        ("multiprocessing.Queue", "a function"),
        ("shapes.Guard", "a function"),
        ("callable", "a function"),
        ("shapes.factory", "(shapes.py:6)"),
        ("shapes.Tree", "a string at run time"),
        ("shapes.Money", "(shapes.py:16)"),
        ("shapes.Array", "`None` at run time"),
        ("shapes", "a module"),
    ] {
        check("UP045", &format!("def f(a: Optional[{operand}]): ...")).withholds(evidence);
    }
    check("UP007", "a: Union[int, str, shapes.Tree]").withholds("a string");
    check("PYI061", "a: Literal[None] | 'Later'").withholds("is a string");
    check("UP006", "a: List[int] | 'Later'").withholds("is a string");
    check("UP006", "Ints = List[int]\na: Ints | 'Later'").withholds("main.py:4");
}

#[test]
fn a_union_that_works_or_is_never_evaluated_is_made() {
    for text in [
        "a: Optional[shapes.Plain]",
        "a: Optional[threading.Event]",
        "a: Optional[list[shapes.Tree]]",
        "a: 'Optional[threading.Lock]'",
        "def f():\n    a: Optional[threading.Lock] = None",
    ] {
        check("UP045", text).keeps();
    }
    check("UP007", "a: Union[shapes.T, shapes.Tree]").keeps();
    check("UP007", "a: Union[int, shapes.Nothing]").keeps();
    check("UP006", "a: Literal[1] | List[int] | 'Later'").keeps();
    let lock = "import threading, typing\na: typing.Optional[threading.Lock]";
    Project::of(lock).python(13).check("UP045").keeps();
    Project::of(&format!("from __future__ import annotations\n{lock}"))
        .check("UP045")
        .keeps();
}

#[test]
fn a_builtin_replaces_its_alias_only_where_it_is_the_same() {
    check("UP006", "class A:\n    type: Type[object] = str").withholds("`type` is this attribute");
    check(
        "UP006",
        "class A:\n    type: Type[object]\n    kind: Type[object] = str",
    )
    .keeps();
    let starred = [
        (
            "main.py",
            "from verbs import *\nfrom typing import List\na: List[int]",
        ),
        ("verbs.py", "def list(): ..."),
    ];
    Project::new(&starred)
        .check("UP006")
        .withholds("a star import hides");
    check("UP006", "def f(origin): return origin in (list, List)").drops("`List` is compared");
    check("UP006", "def f(value): return isinstance(value, List)").keeps();
    check(
        "UP006",
        "Nested = List[Type[int]]\nfor kind in (List, Type): ...",
    )
    .keeps();
}

#[test]
fn an_import_moves_only_to_an_object_that_will_do() {
    let moved = |user: &str| {
        let files = [
            ("a.py", "from typing import Sequence\n"),
            ("b.py", &format!("from a import Sequence\n{user}")),
        ];
        Project::new(&files).check("UP035")
    };
    moved("Route = Sequence[int] | 'Stop'").withholds("b.py:2");
    moved("def f(origin): return origin is Sequence").withholds("`Sequence` is compared");
    moved("Route = Sequence['Stop'] | None\nisinstance([], Sequence)").keeps();

    let backport = |user: &str| {
        let files = [
            ("a.py", "from typing_extensions import TypeAliasType\n"),
            ("b.py", &format!("import typing_extensions as te\n{user}")),
        ];
        Project::new(&files).check("UP035")
    };
    backport("isinstance(1, te.TypeAliasType)")
        .withholds("is not `typing.TypeAliasType` on Python 3.12 (b.py:2)");
    backport("Port = te.TypeAliasType('Port', int)").keeps();
}

#[test]
fn an_alias_is_unquoted_only_if_it_can_be_evaluated() {
    let alias = |before: &str, value: &str| {
        check("TC008", &format!("{before}\nAlias: TypeAlias = '{value}'"))
    };
    alias("if shapes.T:\n    from decimal import Decimal", "Decimal")
        .drops("bound on some paths only (main.py:4)");
    alias(
        "try:\n    import fast\nexcept ImportError:\n    pass",
        "fast",
    )
    .drops("some paths");
    alias("from shapes import Guard", "Guard | None").drops("a function");
    alias("if shapes.T:\n    A = int\nelse:\n    A = str", "A | None").keeps();
    alias(
        "try:\n    A = int\nexcept ValueError:\n    raise SystemExit",
        "A",
    )
    .keeps();
    alias("from shapes import Plain", "Plain | None").keeps();
}

fn alias_with(user: &str) -> Judged {
    let user = format!("import functools, typing\nfrom middle import Renamed as A\n{user}\n");
    let files = [
        (
            "kinds.py",
            "from typing import TypeAlias\nKind: TypeAlias = dict\n",
        ),
        ("middle.py", "from kinds import Kind as Renamed"),
        ("main.py", &user),
    ];
    Project::new(&files).check("UP040")
}

#[test]
fn an_alias_that_is_used_as_an_object_is_no_type_statement() {
    for user in [
        "A()",
        "class B(A): ...",
        "isinstance(1, (int, A))",
        "Wider = A | None\nisinstance(1, Wider)",
        "match 1:\n    case A(): ...",
        "typing.get_args(A)",
        "A.fromkeys('a')",
        "table = {A: 1}",
        "@functools.singledispatch\ndef f(a): ...\n@f.register\ndef _(a: A): ...",
    ] {
        alias_with(user).drops("(main.py:");
    }
    alias_with("parser.add_argument('-a', type=A)").withholds("`Kind` is passed to `add_argument`");
    alias_with("a: A[str, int]").withholds("`Kind` is subscripted");
    for user in [
        "def f(a: A) -> list[A]: ...",
        "typing.cast(A, 1)",
        "Wider = A | None",
        "class B(list[A]): ...",
        "def f(A): A()",
    ] {
        alias_with(user).keeps();
    }
    check(
        "UP040",
        "class A:\n    Key: TypeAlias = str\n    def f(self): return self.Key()",
    )
    .drops("is called");
}

#[test]
fn a_lazy_alias_must_see_the_same_names() {
    check("UP040", "Kind = int\nKind: TypeAlias = Kind | str")
        .withholds("`Kind` is bound again later");
    check(
        "UP040",
        "_Part = int\nKind: TypeAlias = list[_Part]\ndel _Part",
    )
    .withholds("deleted later, so a `type` statement");
    check(
        "UP040",
        "Part = int\nPart = str\nKind: TypeAlias = list[Part]",
    )
    .keeps();

    let annotated = |metadata: &str| {
        check(
            "UP040",
            &format!(
                "import fastapi, pydantic, typing\nA: TypeAlias = typing.Annotated[int, {metadata}]"
            ),
        )
    };
    annotated("fastapi.Depends(int)").withholds("`fastapi.Depends`");
    annotated("pydantic.Field(default=1)").withholds("`pydantic.Field`");
    annotated("pydantic.Field(gt=1)").keeps();
}

#[test]
fn a_field_that_is_named_like_its_type_hides_the_type() {
    let field = |line: &str| {
        check(
            "UP045",
            &format!("from datetime import date\nclass A:\n    {line}"),
        )
    };
    field("date: Optional[date] = None").withholds("`date` is this attribute's value here");
    field("date: Optional[date]").keeps();
    field("day: Optional[date] = None").keeps();
}

#[test]
fn an_implicit_optional_may_be_no_type_either() {
    check("RUF013", "def f(a: callable = None): ...").withholds("`callable` is a function");
    check("RUF013", "def f(a: int = None): ...").keeps();
}

#[test]
fn a_type_that_is_computed_keeps_its_form() {
    check("UP006", "def f(kinds): return List[kinds[0]]")
        .withholds("`kinds` gets its value at run time");
    check(
        "UP006",
        "def f(kinds):\n    first = kinds[0]\n    return List[first]",
    )
    .withholds("`first`");
    check(
        "UP006",
        "def f():\n    Pair = tuple[int, int]\n    return List[Pair]",
    )
    .keeps();
}

#[test]
fn an_alias_whose_module_is_set_stays_writable() {
    let exported = |code: &str| {
        let kinds = (
            "lib/kinds.py",
            "from typing import TypeAlias\nKind: TypeAlias = Box[int]\n",
        );
        Project::new(&[
            kinds,
            (
                "lib/__init__.py",
                &format!("from .kinds import Kind\n{code}"),
            ),
        ])
        .check("UP040")
    };
    exported("for it in list(locals().values()):\n    it.__module__ = __name__")
        .withholds("lib/__init__.py:3");
    exported("Other.__module__ = __name__").keeps();
}

#[test]
fn a_deferred_annotation_that_a_library_evaluates_needs_a_working_union() {
    let model = |base: &str| {
        let text = format!(
            "from __future__ import annotations\nimport pydantic, threading, typing\nclass A({base}):\n    lock: typing.Optional[threading.Lock]\n"
        );
        Project::of(&text).check("UP045")
    };
    model("pydantic.BaseModel").withholds("is a function at run time");
    model("object").keeps();
}

#[test]
fn a_type_statement_would_hide_these() {
    check(
        "UP040",
        "import typing\nShared: TypeAlias = typing.ClassVar[int]",
    )
    .withholds("does not see `typing.ClassVar`");
    check(
        "UP040",
        "Low: TypeAlias = Literal[1]\nAll = Literal[Low, 2]\nchoices(All)",
    )
    .withholds("`Low` is passed to `choices`");
}

#[test]
fn an_instance_joins_a_union_only_if_its_class_says_so() {
    let optional = |body: &str| {
        check(
            "UP045",
            &format!("class Shape:\n    {body}\nFlat = Shape()\na: Optional[Flat]"),
        )
    };
    optional("def __call__(self): ...").withholds("`Flat` is not a type");
    optional("def __or__(self, other): ...").keeps();
}
