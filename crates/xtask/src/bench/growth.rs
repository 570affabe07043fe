//! Modules of one shape in two sizes, to see whether the cost grows in step with the input.

use std::fs;

use itertools::Itertools;

use super::process::Cost;
use super::report::Row;
use super::setup::Setup;

const FACTOR: usize = 10;

struct Shape {
    work: &'static str,
    against: &'static str,
    small: usize,
    source: fn(usize) -> String,
}

const SHAPES: [Shape; 5] = [
    Shape {
        work: "A module of 50,000 lines",
        against: "5,000 lines",
        small: 5_000,
        source: module,
    },
    Shape {
        work: "A `dict` literal of 50,000 entries",
        against: "5,000 entries",
        small: 5_000,
        source: literal,
    },
    Shape {
        work: "An enum of 5,000 members",
        against: "500 members",
        small: 500,
        source: enumeration,
    },
    Shape {
        work: "A union of 1,000 literals",
        against: "100 literals",
        small: 100,
        source: union,
    },
    Shape {
        work: "An `elif` chain of 1,000 arms",
        against: "100 arms",
        small: 100,
        source: chain,
    },
];

pub(super) fn measure(setup: &Setup, runs: usize) -> anyhow::Result<Vec<Row>> {
    let folder = setup.project().join("generated");
    fs::create_dir_all(&folder)?;
    // Its own project, or the corpus would be searched for facts.
    fs::write(folder.join("pyproject.toml"), "[tool.linter]\n")?;
    let mut rows = Vec::new();
    for shape in &SHAPES {
        let cost = |size| {
            fs::write(folder.join("shape.py"), (shape.source)(size))?;
            let mut command = setup.linter(&["check", "--no-cache"]);
            command.current_dir(&folder);
            Cost::of(command)
        };
        let costs = Cost::medians(runs, |_| {
            Ok([cost(shape.small * FACTOR)?, cost(shape.small)?])
        })?;
        rows.push(Row::time(shape.work, shape.against, costs));
        rows.push(Row::memory("Its peak memory", shape.against, costs));
    }
    Ok(rows)
}

/// Each part has findings of Ruff's and of ours, and code that the typing rules must ask about.
fn module(lines: usize) -> String {
    let part = |number| {
        format!(
            r#"

@dataclass
class Order{number}:
    name: str
    sizes: List[int]
    note: Optional[str] = None

    def total(self) -> int:
        return sum(size for size in self.sizes if size != self.name)


async def save{number}(order: Order{number}) -> bool:
    return order.note is None and order.name in ("a", "b")


async def handle{number}(orders: dict[str, Order{number}]) -> None:
    for key, order in orders.items():
        if key == order.name and order.total() > {number}:
            save{number}(order)
"#
        )
    };
    let parts = (0..lines / part(0).lines().count()).map(part).join("");
    format!("from dataclasses import dataclass\nfrom typing import List, Optional\n{parts}")
}

fn literal(entries: usize) -> String {
    let entries = (0..entries).map(|it| format!("    \"key{it}\": ({it}, \"value{it}\"),\n"));
    let entries: String = entries.collect();
    format!("TABLE = {{\n{entries}}}\n\ndef has(key: int) -> bool:\n    return key in TABLE\n")
}

fn enumeration(members: usize) -> String {
    let members: String = (0..members)
        .map(|it| format!("    M{it} = {it}\n"))
        .collect();
    let user = "def is_first(code: Code) -> bool:\n    return code is Code.M0 or code == \"M0\"\n";
    format!("from enum import Enum\n\nclass Code(Enum):\n{members}\n{user}")
}

fn union(members: usize) -> String {
    let members: String = (0..members).map(|it| format!("    \"m{it}\",\n")).collect();
    let user =
        "def is_first(code: Code) -> bool:\n    return code == \"m0\" or code == \"first\"\n";
    format!("from typing import Literal\n\nCode = Literal[\n{members}]\n\n{user}")
}

fn chain(arms: usize) -> String {
    let arms = (1..arms).map(|it| format!("    elif code == {it}:\n        print(code, {it})\n"));
    let arms: String = arms.collect();
    format!("def show(code: int) -> None:\n    if code == 0:\n        print(code)\n{arms}")
}
