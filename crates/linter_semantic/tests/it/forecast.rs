//! What declarations alone say of a value. `?` means that only inference can tell.

use itertools::Itertools;
use linter_semantic::types::{Shape, inference_requests};

use crate::probe::probe;

/// Each `probe(...)` in `code` must have the forecast that the comment after it gives.
fn check(code: &str) {
    let describe = |shape: Shape<'_>| match shape {
        Shape::Instance(class) => class.name().to_owned(),
        Shape::Class(class) => format!("type[{}]", class.name()),
        other => format!("{other:?}"),
    };
    let code = format!("from typing import *\n{code}");
    let asked = inference_requests();
    let found = probe(&[("main.py", &code)], |module, probed| {
        let all = probed.iter().map(|it| match module.forecast_here(it) {
            Some(shapes) => shapes.into_iter().map(describe).sorted().dedup().join(" "),
            None => "?".to_owned(),
        });
        all.collect_vec()
    });
    let expected = code.lines().filter_map(|it| Some(it.split_once("  # ")?.1));
    assert_eq!(found, expected.collect_vec());
    assert_eq!(inference_requests(), asked);
}

#[test]
fn items_come_from_type_arguments() {
    check(
        "
Rows = dict[str, list[tuple[int, bytes]]]
def f(rows: Optional[Rows], make: Callable[[], bytes], *names: str, **rest):
    probe(rows['a'])  # list
    probe(rows.get('a'))  # None list
    probe(rows.get('a', 1))  # int list
    for key, pairs in rows.items():
        probe(key)  # str
        for at, (number, raw) in enumerate(pairs):
            probe(at)  # int
            probe(raw)  # bytes
    probe(make())  # bytes
    probe(names[0])  # str
    probe(rest['a'])  # Untyped
",
    );
}

#[test]
fn what_declarations_do_not_fix_is_left_to_inference() {
    check(
        "
def f[T](items: list[T], mode: Literal['r'], pair: tuple[int, str]):
    probe(items[0])  # ?
    probe(mode)  # ?
    first, *others = pair
    probe(others)  # ?
    grown = [1]
    grown.append(b'')
    probe(grown[0])  # ?
",
    );
}

#[test]
fn tests_and_assignments_add_their_classes() {
    check(
        "
def is_text(value) -> TypeGuard[str]: ...
def is_fine(value) -> bool: ...
class Box:
    content: object
def f(a, b: object, c: int, d: int, box: Box):
    if isinstance(a, (bytes, str)) and isinstance(b, list | set) and is_fine(c) and is_text(d):
        probe(a)  # bytes str
        probe(b)  # list object set
        probe(c)  # int
        probe(d)  # ?
    box.content = b''
    probe(box.content)  # bytes object
",
    );
}

#[test]
fn special_methods_say_what_syntax_gives() {
    check(
        "
class Column:
    def __eq__(self, other) -> 'Column': ...
    def __radd__(self, other) -> bytes: ...
    def __enter__(self) -> Self: ...
    def __call__(self) -> str: ...
def f(column: Column, text: str, kind: type[Column]):
    probe(column == 1)  # Column bool
    probe(1 + column)  # bytes int
    probe(column())  # str
    probe(kind())  # Column
    text += 'a'
    probe(text[1:])  # str
    try:
        with column as entered:
            probe(entered)  # Column
    except (KeyError, OSError) as error:
        probe(error)  # KeyError OSError
",
    );
}
