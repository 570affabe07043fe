//! Seeded properties of the `overlaps` relation, over randomly built annotations.

use itertools::Itertools;
use linter_semantic::types::Type;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::probe::{annotated, probe};

const PRELUDE: &str = "
from collections.abc import *
from decimal import Decimal
from enum import Enum, IntEnum
from typing import Any, Literal, NamedTuple, NewType, Protocol, TypedDict
Id = NewType('Id', int)
class Animal: ...
class Dog(Animal):
    def close(self) -> None: ...
class Car: ...
class Lenient:
    def __eq__(self, other: object) -> bool: ...
class Closer(Protocol):
    def close(self) -> None: ...
class Color(Enum):
    RED = 1
    BLUE = 2
class Level(IntEnum):
    LOW = 1
    HIGH = 2
class Pair(NamedTuple):
    left: int
    right: str
class Movie(TypedDict):
    name: str
";

const ATOMS: &[&str] = &[
    "None",
    "object",
    "bool",
    "int",
    "float",
    "complex",
    "Decimal",
    "str",
    "bytes",
    "bytearray",
    "Id",
    "Literal[True]",
    "Literal[1]",
    "Literal[2]",
    "Literal['a']",
    "Literal[b'a']",
    "Literal[Color.RED]",
    "Literal[Level.LOW]",
    "Color",
    "Level",
    "Animal",
    "Dog",
    "Car",
    "Lenient",
    "Closer",
    "Pair",
    "Movie",
    "Hashable",
    "Sized",
    "type",
    "type[Dog]",
    "type[Animal]",
    "Callable[[], int]",
];

const OF_ONE: &[&str] = &[
    "list[#]",
    "set[#]",
    "frozenset[#]",
    "Sequence[#]",
    "Iterable[#]",
    "Collection[#]",
    "tuple[#]",
    "tuple[#, ...]",
];

const OF_TWO: &[&str] = &["# | #", "tuple[#, #]", "dict[#, #]", "Mapping[#, #]"];

/// Every atom, then `count` annotations that are the same on each run. All are inhabited.
fn annotations(count: usize) -> Vec<String> {
    let strategy = select(ATOMS)
        .prop_map(str::to_owned)
        .prop_recursive(2, 6, 2, |inner| {
            prop_oneof![
                (select(OF_ONE), inner.clone()).prop_map(|(form, a)| form.replace('#', &a)),
                (select(OF_TWO), inner.clone(), inner)
                    .prop_map(|(form, a, b)| form.replacen('#', &a, 1).replace('#', &b)),
            ]
        });
    let mut runner = TestRunner::deterministic();
    let built = (0..count).map(|_| {
        strategy
            .new_tree(&mut runner)
            .expect("nothing is filtered")
            .current()
    });
    ATOMS.iter().map(|&it| it.to_owned()).chain(built).collect()
}

fn with_types(annotations: &[String], check: impl FnOnce(&[Type<'_>])) {
    probe(
        &[("main.py", &annotated(PRELUDE, annotations))],
        |module, probed| {
            check(&probed.iter().map(|it| module.type_of(*it)).collect_vec());
        },
    );
}

#[test]
fn overlaps_is_symmetric_and_not_always_true() {
    with_types(&annotations(60), |types| {
        let mut disjoint = 0;
        for (at, a) in types.iter().enumerate() {
            for b in &types[..at] {
                assert_eq!(a.overlaps(b), b.overlaps(a), "{a} and {b}");
                disjoint += usize::from(!a.overlaps(b));
            }
        }
        assert!(
            disjoint > types.len() * 10,
            "only {disjoint} pairs are disjoint"
        );
    });
}

#[test]
fn a_type_overlaps_itself_and_its_supertypes() {
    with_types(&annotations(120), |types| {
        let pairs = types.iter().cartesian_product(types);
        let subtypes = pairs.filter(|(a, b)| a.is_assignable_to(b)).collect_vec();
        assert!(
            subtypes
                .iter()
                .any(|(a, b)| format!("{a} {b}") == "Literal[True] int")
        );
        let apart = subtypes.into_iter().filter(|(a, b)| !a.overlaps(b));
        assert_eq!(apart.collect_vec(), []);
    });
}

#[test]
fn a_union_overlaps_what_any_member_does() {
    let members = annotations(40);
    let partners = members.iter().cycle().skip(17);
    let triples = (members.iter().zip(partners))
        .flat_map(|(a, b)| [a.clone(), b.clone(), format!("{a} | {b}")]);
    with_types(&triples.collect_vec(), |types| {
        for (a, b, union) in types.iter().tuples() {
            for other in types
                .iter()
                .step_by(3)
                .filter(|it| a.overlaps(it) || b.overlaps(it))
            {
                assert!(union.overlaps(other), "{a} | {b} and {other}");
            }
        }
    });
}

#[test]
fn what_is_unknown_overlaps_everything() {
    let vague = ["Any", "Missing", "int | Any"].map(str::to_owned);
    with_types(&[&vague[..], &annotations(60)].concat(), |types| {
        for (vague, other) in types[..3].iter().cartesian_product(types) {
            assert!(
                vague.overlaps(other) && other.overlaps(vague),
                "{vague} and {other}"
            );
        }
    });
}
