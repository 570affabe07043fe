//! What a name really is: `typing`'s forms under other names, type variables and metaclasses.

use crate::project::{Judged, Project};

const KIT: [(&str, &str); 2] = [
    (
        "kit/__init__.py",
        "from .compat import *
import enum
T = TypeVar('T')
class Box(Generic[T]): ...
class Env:
    def __class_getitem__(cls, key): return key
class Color(enum.Enum):
    RED = 1
",
    ),
    (
        "kit/compat.py",
        "from typing import Generic, Optional, TypeVar
import abc, typing
try:
    from typing_extensions import Literal
except ImportError:
    from typing import Literal
Noted = typing.Annotated
class Tracking(abc.ABCMeta): ...
",
    ),
];

fn check(code: &str, text: &str) -> Judged {
    Project::new(&[("main.py", text), KIT[0], KIT[1]]).check(code)
}

#[test]
fn a_string_that_is_a_value_keeps_its_quotes() {
    let annotated = |code, annotation: &str| {
        check(
            code,
            &format!(
                "from __future__ import annotations\nimport kit\nclass Own: ...\ndef f(a: {annotation}): ...\n"
            ),
        )
    };
    annotated("UP037", "kit.Literal['port', 'int']")
        .drops("`kit.Literal` is `typing.Literal`, so this string is a value (kit/compat.py:4)");
    annotated("F821", "kit.Literal['port']").drops("typing.Literal");
    annotated("UP037", "kit.Noted[int, 'unit']").drops("typing.Annotated");
    annotated("UP037", "kit.Env['id']").drops("`kit.Env` is not generic");
    annotated("UP037", "kit.Color['RED']").drops("`kit.Color` is not generic");
    for forward in [
        "kit.Noted['Own', 1]",
        "kit.Optional['Own']",
        "kit.Box['Later']",
        "kit.Env['Own']",
        "unknown.X['a']",
    ] {
        annotated("UP037", forward).keeps();
    }
}

#[test]
fn self_is_advised_only_where_it_is_true() {
    let method = |base: &str, body: &str| {
        check(
            "PYI034",
            &format!(
                "import kit\nclass A({base}):\n    def __enter__(self) -> A:\n        {body}\n"
            ),
        )
    };
    method("kit.Tracking", "return self").drops("`A` is a metaclass");
    method("kit.Env", "return A()").drops("returns a `A`");
    method("kit.Env", "inner = A(); return inner").drops("main.py:4");
    method("kit.Env", "return self").keeps();
    method("kit.Env", "return type(self)()").keeps();
}

#[test]
fn all_type_variables_become_parameters_or_none() {
    let generic = |code, definition: &str| {
        check(
            code,
            &format!(
                "from typing import *\nfrom typing import Generic, TypeAlias, TypeVar\nimport kit\nfrom kit import T\nV = TypeVar('V')\nW = TypeVar('W', bound=list[int])\n{definition}\n"
            ),
        )
    };
    generic("UP047", "def f(a: V, b: T) -> V: ...")
        .withholds("`T` is a type variable that the fix would not declare (kit/__init__.py:3)");
    generic("UP047", "def f(a: V) -> 'list[W]': ...").withholds("`W`");
    generic("UP040", "Page: TypeAlias = dict[V, kit.T]").withholds("`kit.T`");
    generic("UP040", "Page: TypeAlias = list[T]").withholds("`T`");
    generic("UP047", "U = TypeVar('U', **{})\ndef f(a: U) -> U: ...")
        .withholds("unpacked arguments");
    generic("UP047", "def f(a: W, b: kit.Box[V]) -> 'V': ...").keeps();
    generic("UP040", "Page: TypeAlias = dict[W, V]").keeps();
    generic("UP046", "class A(kit.Box[V], Generic[W, V]): ...").keeps();
}

#[test]
fn a_declared_variance_must_survive_inference() {
    let class = |variance: &str, body: &str| {
        check(
            "UP046",
            &format!(
                "from typing import *\nfrom typing import Generic, TypeVar\nimport kit\nV = TypeVar('V', {variance}=True)\nclass A(Generic[V]):\n    {body}\n"
            ),
        )
    };
    for body in [
        "def __init__(self, value: V): self.value = value",
        "value: V | None",
        "def all(self) -> list[V]: ...",
        "def boxed(self) -> 'kit.Box[V]': ...",
        "def has(self, items: Iterable[V]): ...",
    ] {
        class("covariant", body).drops("`V` is declared covariant");
    }
    class("contravariant", "def get(self) -> V: ...").drops("this return type");
    for body in [
        "def __init__(self, value: V): self._value = value",
        "value: Final[V]",
        "def all(self) -> Sequence[V]: ...",
        "def each(self, visit: Callable[[V], None]) -> 'A[V]': ...",
    ] {
        class("covariant", body).keeps();
    }
    class("contravariant", "def put(self, value: V): ...").keeps();
}

#[test]
fn a_type_variable_that_is_looked_up_stays() {
    let repo = (
        "repo.py",
        "from typing import Generic, TypeVar\nM = TypeVar('M')\nclass Repo(Generic[M]): ...\n",
    );
    let check = |user: &str| {
        Project::new(&[
            repo,
            (
                "main.py",
                &format!("from repo import *\nimport typing\n{user}"),
            ),
        ])
        .check("UP046")
    };
    check("found = dict(pairs)\nfound[M]").drops("`M` is used as a key");
    check("Repo.__parameters__.index(M)").drops("main.py:3");
    check("class B(Repo[M]):\n    a: list[M] = typing.cast(M, 1)\nPair = tuple[M, M]").keeps();
}

#[test]
fn a_function_keeps_a_variable_that_must_stay_the_same() {
    let function = |after: &str| {
        check(
            "UP047",
            &format!(
                "from typing import TypeVar, get_type_hints\nBase = int\nV = TypeVar('V', bound=Base)\ndef f(a: V) -> V: ...\n{after}"
            ),
        )
    };
    function("del Base").withholds("a lazy bound of `V`");
    function("get_type_hints(f)['a'] is V").drops("`V` is compared");
    function("other is V").keeps();
}
