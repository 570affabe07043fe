//! Fixes that give an annotation another spelling, or turn it into a string.

use crate::project::{Judged, Project};

const IMPORTS: &str = "import dataclasses, inspect, types, typing, pydantic\nfrom typing import *\n\
    from typing import Generator, List, Literal, NamedTuple, NotRequired, Optional, TypeAlias, TypedDict, Union\n";

/// Checks a class with one field, whose hint `t` another module gives to `test`.
#[track_caller]
fn probed(code: &str, minor: u8, annotation: &str, test: &str) -> Judged {
    let main =
        format!("{IMPORTS}from lib import look\nclass Form:\n    x: {annotation}\nlook(Form)\n");
    let lib = format!(
        "{IMPORTS}def hints(c): return get_type_hints(c)\ndef check(t): return {test}\n\
         def look(c): return {{n: check(t) for n, t in hints(c).items()}}\n"
    );
    Project::new(&[("main.py", &main), ("lib.py", &lib)])
        .python(minor)
        .check(code)
}

#[track_caller]
fn check(code: &str, minor: u8, text: &str) -> Judged {
    Project::of(&format!("{IMPORTS}{text}\n"))
        .python(minor)
        .check(code)
}

#[track_caller]
fn deferred(code: &str, minor: u8, text: &str) -> Judged {
    Project::of(&format!(
        "from __future__ import annotations\n{IMPORTS}{text}\n"
    ))
    .python(minor)
    .check(code)
}

#[test]
fn unions_that_are_told_apart() {
    let optional = |minor, test| probed("UP045", minor, "Optional[int]", test);
    optional(12, "get_origin(t) is Union")
        .withholds("knows `typing.Union` but not `types.UnionType` (lib.py:5)");
    optional(12, "getattr(t, '__origin__', None)").withholds("typing.Union");
    optional(12, "str(t)").withholds("text");
    optional(12, "get_origin(t) in (Union, types.UnionType)").keeps();
    optional(12, "get_origin(t) is list").keeps();
    optional(12, "type(None) in get_args(t)").keeps();
    optional(14, "get_origin(t) is Union").keeps();
    check("UP007", 12, "class A:\n    x: Union[int, str]\nclass B: ...\nget_origin(get_type_hints(B)['x']) is Union").keeps();
}

#[test]
fn aliases_of_typing_that_are_told_apart() {
    probed("UP006", 10, "List[int]", "isinstance(t, type)").withholds("whether they are classes");
    probed("UP006", 11, "List[int]", "isinstance(t, type)").keeps();
    probed("UP006", 12, "List[int]", "get_origin(t) is list").keeps();
    probed("UP006", 12, "List", "get_origin(t) is list").withholds("origins");
    probed(
        "UP006",
        12,
        "List['Form']",
        "get_args(t)[0].__forward_arg__",
    )
    .withholds("ForwardRef");
    probed("UP006", 12, "List[int]", "t._name").withholds("aliases");
}

#[test]
fn arguments_that_are_counted_or_picked() {
    probed("UP043", 13, "Generator[int, None, None]", "get_args(t)[2]").withholds("arguments");
    probed("UP043", 13, "Generator[int, None, None]", "get_origin(t)").keeps();
    probed("RUF036", 12, "None | int", "t.__args__[1]").withholds("by position");
    probed("RUF036", 12, "None | int", "len(t.__args__)").keeps();
}

#[test]
fn aliases_in_annotations_that_are_taken_apart() {
    let alias = "Ids: TypeAlias = list[int]\nclass A:\n    x: Ids\nhint = get_type_hints(A)['x']\n";
    check("UP040", 12, &format!("{alias}get_origin(hint)"))
        .drops("`Ids`, reached from the annotations of `A`");
    check("UP040", 12, alias).keeps();
}

#[test]
fn syntax_that_the_target_cannot_evaluate() {
    let model = "class A(pydantic.BaseModel):\n    x: Optional[List[int]]";
    deferred("UP045", 9, model).drops("Python 3.9 has no `|` between types");
    deferred("UP006", 8, model).drops("Python 3.8 has no subscripts");
    deferred("UP045", 10, model).keeps();
    deferred("UP006", 9, model).keeps();
    deferred("UP045", 9, "class A:\n    x: Optional[int]").keeps();
}

#[test]
fn annotations_that_must_stay_objects() {
    let record = "@dataclasses.dataclass\nclass A:\n    x: Optional[int]\n";
    let with = |code| check("FA100", 9, &format!("{record}{code}"));
    with("[f.type('1') for f in dataclasses.fields(A)]")
        .drops("uses them as values, so they must not be strings");
    with("def f(n: int): ...\ninspect.signature(f).parameters['n'].annotation is int").drops("`f`");
    with("def f():\n    class L: ...\n    def g(x: L): ...\n    get_type_hints(g)")
        .drops("`L` would not be found");
    with("class D(TypedDict):\n    k: NotRequired[int]\nD.__optional_keys__")
        .drops("`NotRequired`");
    with("[f.name for f in dataclasses.fields(A)]").keeps();
    with("[n.upper() for n in A.__annotations__]").keeps();
    with("[t('1') for t in get_type_hints(A).values()]").keeps();
    with("[(eval(t) if isinstance(t, str) else t)() for t in A.__annotations__.values()]").keeps();
    let required = "class A:\n    x: int | None\n";
    check("FA102", 9, &format!("{required}A.__annotations__['x']()"))
        .withholds("must not be strings");
    check("FA102", 9, required).keeps();
}

#[test]
fn calls_that_become_classes_of_strings() {
    let marked = "A = TypedDict('A', {'x': NotRequired[int]})";
    deferred("UP013", 12, marked).drops("does not see `NotRequired`");
    check("UP013", 12, marked).keeps();
    deferred("UP013", 12, "A = TypedDict('A', {'x': int})").keeps();
    let pair = "P = NamedTuple('P', [('x', int)])\n";
    deferred("UP014", 12, &format!("{pair}P.__annotations__['x']('1')"))
        .drops("must not be strings");
    deferred("UP014", 12, pair).keeps();
}

#[test]
fn the_members_of_a_union() {
    check(
        "PYI041",
        12,
        "@pydantic.validate_call\ndef f(x: int | float): ...",
    )
    .drops("pydantic");
    check("PYI041", 12, "def f(x: int | float): ...").keeps();
    let field = |union, value| {
        check(
            "PYI030",
            12,
            &format!("class A(pydantic.BaseModel):\n    x: {union} = {value}"),
        )
    };
    let in_order = "pydantic.Field(union_mode='left_to_right')";
    field("Literal['a'] | int | Literal['0']", in_order)
        .withholds("`Literal['0']` must keep its place");
    field("Literal['a'] | Literal['0'] | int", in_order).keeps();
    field("Literal['a'] | int | Literal['0']", "1").keeps();
}

#[test]
fn defaults_of_fields() {
    let base = "class Base(pydantic.BaseModel): ...\n";
    check(
        "RUF012",
        12,
        &format!("{base}class Mixin:\n    x: list[int] = []\nclass A(Mixin, Base): ..."),
    )
    .drops("`A` inherits");
    check(
        "RUF012",
        12,
        &format!("{base}class A:\n    x: list[int] = []"),
    )
    .keeps();
}

#[test]
fn return_annotations_that_are_acted_on() {
    let app = "import fastapi\napp = fastapi.FastAPI()\n";
    check(
        "ANN201",
        12,
        &format!("{app}@app.get('/')\ndef f(): return 1"),
    )
    .withholds("fastapi");
    check(
        "ANN201",
        12,
        &format!("{app}@app.get('/', response_model=int)\ndef f(): return 1"),
    )
    .keeps();
    check("ANN201", 12, "@pydantic.validate_call\ndef f(): return 1").keeps();
    let class = "class A:\n    def __init__(self, x: int): print(x)\n";
    check(
        "ANN204",
        12,
        &format!("{class}[t() for t in get_type_hints(A.__init__).values()]"),
    )
    .withholds("`return`");
    check(
        "ANN204",
        12,
        &format!("{class}[t() for n, t in get_type_hints(A.__init__).items() if n != 'return']"),
    )
    .keeps();
}
