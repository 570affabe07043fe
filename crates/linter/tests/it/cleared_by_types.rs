//! Findings of Ruff's that a definition in another module shows to be false.

use crate::project::Project;

const SHARED: &str = "\
import logging
from dataclasses import dataclass, field

out = logging.getLogger('app')

@dataclass(frozen=True)
class Limits:
    sizes: object = ()

@dataclass(frozen=True)
class Basket:
    items: list = field(default_factory=list)

@dataclass
class Open:
    size: int = 0
";

/// Checks that `rules` report the lines of `main` that are marked, and no others.
fn reports_marked(rules: &str, main: &str) {
    let project = Project::new(&[("shared.py", SHARED), ("main.py", main)]);
    let run = project.concise(&["--select", rules]);
    for (line, number) in main.lines().zip(1..) {
        let is_reported = run.stdout.contains(&format!("main.py:{number}:"));
        assert_eq!(is_reported, line.ends_with("# expect"), "{line}\n{run}");
    }
}

#[test]
fn a_frozen_default_may_be_shared() {
    let main = "\
from dataclasses import dataclass
import shared
from shared import Basket, Limits, Open

def frozen(a=Limits(), b=shared.Limits(Limits((1, 2)))): ...
def holds_list(a=Limits([])): ...  # expect
def makes_list(a=Basket()): ...  # expect
def mutable(a=Open()): ...  # expect

@dataclass
class Settings:
    frozen: Limits = Limits()
    holds_mutable: Limits = Limits(Open())  # expect
    mutable: Open = Open()  # expect
";
    reports_marked("B008,RUF009", main);
}

#[test]
fn an_imported_logger_records_the_exception() {
    let main = "\
from shared import out

def run(job, future):
    try: job()
    except Exception:
        out.exception('failed')
    try: job()
    except Exception:
        if job:
            out.warning('failed', exc_info=True)
    try: job()
    except Exception:  # expect
        out.error('failed')
    try: job()
    except Exception:  # expect
        future.exception()
";
    reports_marked("BLE001", main);
}
