//! The type tree says what ty inferred.

use linter_semantic::types::{Type, inference_requests};

use crate::probe::{annotated, probe};

const PRELUDE: &str = "
from collections import Counter, defaultdict
from collections.abc import *
from enum import Enum
from typing import Any, Generic, Literal, LiteralString, NamedTuple, NewType, TypedDict, TypeVar
K = TypeVar('K')
V = TypeVar('V')
Id = NewType('Id', int)
type Json = int | list[Json]
type Twice[T] = tuple[T, T]
class Color(Enum):
    RED = 1
    BLUE = 2
    CRIMSON = 1
    _order_ = 'RED BLUE'
    def paint(self): ...
class Flipped(dict[V, K], Generic[K, V]): ...
class Pair(NamedTuple):
    left: int
    right: str
class Movie(TypedDict):
    name: str
class Stream[T]:
    def __iter__(self) -> Iterator[T]: ...
";

/// Holds what `show` gives for each annotation against the text beside it.
fn check(cases: &[(&str, &str)], show: impl Fn(&Type<'_>) -> String) {
    let (annotations, expected): (Vec<_>, Vec<_>) = cases.iter().copied().unzip();
    let shown = probe(
        &[("main.py", &annotated(PRELUDE, &annotations))],
        |module, probed| {
            probed
                .iter()
                .map(|it| show(&module.type_of(*it)))
                .collect::<Vec<_>>()
        },
    );
    assert_eq!(shown, expected);
}

#[test]
fn types_are_read_whole() {
    let same = [
        "dict[str, list[int | None]]",
        "tuple[()]",
        "tuple[int, ...]",
        "tuple[Any, tuple[str, bytes]]",
        "list[float]",
        "complex",
        "list[type[int] | type[str]]",
        r#"list[Literal["a], \"b\"\n", b"\xff", -1, True]]"#,
        "set[Literal[Color.RED]]",
        "list[Id]",
        "list[Movie]",
        "list[Callable[..., int]]",
    ];
    check(&same.map(|it| (it, it)), |it| it.to_string());
    let respelled = [
        ("list[LiteralString]", "list[str]"),
        ("Json", "int | list[Any]"),
        ("list[Twice[int]]", "list[tuple[int, int]]"),
        ("tuple[int, *tuple[str, ...]]", "tuple[int | str, ...]"),
        (
            "Callable[[int, Callable[[], str]], bytes]",
            "Callable[..., bytes]",
        ),
        (
            "list[Literal[1, 2, 3, 4, 5, 6, 7, 8, 9]]",
            "list[Literal[1, 2, 3, 4, 5] | Any]",
        ),
        ("Missing", "Any"),
    ];
    check(&respelled, |it| it.to_string());
}

#[test]
fn items_come_through_inheritance() {
    let cases = [
        ("Counter[bytes]", "bytes"),
        ("defaultdict[str, int]", "str"),
        ("Flipped[int, str]", "str"),
        ("ItemsView[str, int]", "tuple[str, int]"),
        ("Stream[Id]", "Id"),
        ("str | bytes", "str | int"),
        ("Movie", "str"),
        ("int", "none"),
        ("list[int] | None", "none"),
    ];
    check(&cases, |it| {
        it.item_type().map_or("none".into(), |it| it.to_string())
    });
    check(&[("Pair", "Some([int, str])")], |it| {
        format!("{:?}", it.tuple_items())
    });
}

#[test]
fn an_enum_has_no_members_for_aliases_and_methods() {
    check(&[("Color", "RED BLUE")], |it| {
        let members = it.class().unwrap().enum_members();
        members
            .iter()
            .map(|it| it.binding.name())
            .collect::<Vec<_>>()
            .join(" ")
    });
}

#[test]
fn parts_of_types_are_assignable_as_whole_ones_are() {
    let cases = [
        ("tuple[bool, int]", "true"),
        ("tuple[int, bool]", "false"),
        ("tuple[int, float]", "true"),
        ("tuple[list[int], Iterable[str]]", "false"),
        ("tuple[Pair, Sized]", "true"),
        ("tuple[Stream[int], Iterable[int]]", "true"),
        ("tuple[None, int | None]", "true"),
        ("tuple[Id, int]", "true"),
        ("tuple[tuple[int, str], tuple[int, ...]]", "false"),
    ];
    check(&cases, |it| {
        it.parts()[0].is_assignable_to(&it.parts()[1]).to_string()
    });
}

#[test]
fn ancestors_are_in_resolution_order_and_cycles_end() {
    let stub = "class Egg(Hen): ...\nclass Hen(Egg): ...\nclass Own(Own.Inner): ...";
    let main = "
from cycle import Egg, Own
class A: ...
class B(A): ...
class C(A): ...
class D(B, C): ...
class Vague(Missing, A): ...
probe(D, Vague, Egg, Own)";
    let found = probe(
        &[("main.py", main), ("cycle.pyi", stub)],
        |module, probed| {
            let classes = probed
                .iter()
                .map(|it| module.definitions(it)[0].as_class().unwrap());
            let shown = classes.map(|class| {
                let names: Vec<_> = class.mro().map(|it| it.name()).collect();
                (names.join(" "), class.has_unknown_base())
            });
            shown.collect::<Vec<_>>()
        },
    );
    assert_eq!(found[0], ("D B C A object".into(), false));
    assert_eq!(found[1], ("Vague A object".into(), true));
    assert!(found[2].1 && found[3].1, "{found:?}");
}

#[test]
fn a_call_is_matched_to_its_overload() {
    let main = "
from typing import overload
class Scale:
    @overload
    def by(self, factor: int, *, note: bytes = ...) -> int: ...
    @overload
    def by(self, unit: str, *rest: float, note: str) -> str: ...
    def by(self, *args, **kwargs): ...
probe(Scale().by('m', 2.0, note='x'))";
    probe(&[("main.py", main)], |module, probed| {
        let call = module
            .resolve_call(probed[0].as_call_expr().unwrap())
            .unwrap();
        let function = call.function.unwrap();
        assert_eq!(function.overloads()[1], function);
        let matched = call
            .arguments
            .iter()
            .map(|it| format!("{}: {}", it.parameter, it.expected));
        assert_eq!(
            matched.collect::<Vec<_>>(),
            ["unit: str", "rest: float", "note: str"]
        );
    });
}

#[test]
fn an_untyped_parameter_costs_no_inference_unless_it_is_narrowed() {
    let main = "
def f(a, b):
    probe(a.b[0].c())
    if isinstance(b, str):
        probe(b.upper())";
    probe(&[("main.py", main)], |module, probed| {
        let before = inference_requests();
        assert!(module.type_of(probed[0]).is_unknown());
        assert_eq!(inference_requests(), before);
        module.type_of(probed[1]);
        assert_eq!(inference_requests(), before + 1);
    });
}

#[test]
fn inference_from_the_end_reaches_methods() {
    use linter_semantic::types::inference_requests;
    use linter_semantic::{Module, type_checks};

    let text =
        "class A:\n    def f(self): return 1\n    def g(self): return 2\ndef h(): return 3\n";
    let db = linter_source::Database::in_memory(&[("a.py", text)], Default::default());
    let before = inference_requests();
    type_checks::infer_from_the_end(Module::at(&db, "a.py").unwrap(), || false);
    assert_eq!(inference_requests() - before, 3);
}
