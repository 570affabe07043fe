//! The shapes of a value's type. `?` means that it has none.

#![allow(deprecated)]

use itertools::Itertools;
use linter_semantic::types::Shape;

use crate::probe::probe;

/// Each `probe(...)` in `code` must have the forecast that the comment after it gives.
fn check(code: &str) {
    let describe = |shape: Shape<'_>| match shape {
        Shape::Instance(class) => class.name().to_owned(),
        Shape::Class(class) => format!("type[{}]", class.name()),
        other => format!("{other:?}"),
    };
    let code = format!("from typing import *\n{code}");

    let found = probe(&[("main.py", &code)], |module, probed| {
        let all = probed.iter().map(|it| match module.forecast_here(it) {
            Some(shapes) => shapes.into_iter().map(describe).sorted().dedup().join(" "),
            None => "?".to_owned(),
        });
        all.collect_vec()
    });
    let expected = code.lines().filter_map(|it| Some(it.split_once("  # ")?.1));
    assert_eq!(found, expected.collect_vec());
}

#[test]
fn shapes_are_those_of_the_inferred_type() {
    check(
        "
import os
async def fetch() -> int: ...
def f(rows: Optional[list[int]], kind: type[int], mode: Literal['r', 'w'], anything):
    probe(rows)  # None list
    probe(kind)  # type[int]
    probe(mode)  # str
    probe(fetch)  # Function(main.fetch)
    probe(fetch())  # Coroutine(main.fetch)
    probe(anything.at_all)  # Untyped
    probe(os)  # ?
    if rows and isinstance(anything, bytes):
        probe(rows)  # list
        probe(anything)  # bytes
",
    );
}

#[test]
fn may_be_rules_out_only_what_the_type_does() {
    let main = "
import os
def f(names: list[str], size: int | None):
    probe(names)
    probe(os)
    if size:
        probe(size)";
    probe(&[("main.py", main)], |module, probed| {
        let [names, os, size] = [probed[0], probed[1], probed[2]];
        assert!(module.may_be_instance_of(names, "typing.Sequence"));
        assert!(!module.may_be_instance_of(names, "builtins.str"));
        assert!(module.may_be(os, |_| false));
        assert!(module.may_be_narrowed(size) && !module.may_be_narrowed(names));
        let items = module.forecast_items(names).unwrap();
        assert!(matches!(items[..], [only] if only.is_scalar()));
    });
}
