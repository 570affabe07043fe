//! Bindings, qualified names and paths.

use ruff_text_size::Ranged;

use crate::probe::probe;

#[test]
fn names_lead_through_re_exports_and_aliases() {
    let files = [
        (
            "main.py",
            "
import os.path, pack as p
from pack import *
from missing.inner import thing as other
Same = p.sub.Thing
probe(Thing, Same.method, p.Literal, os.path.join, other.part, len, undefined, p.loop)",
        ),
        (
            "pack/__init__.py",
            "from .sub import Thing\nfrom . import sub\nfrom typing import Literal\nfrom .sub import loop",
        ),
        (
            "pack/sub.py",
            "from pack import loop\nclass Base:\n    def method(self): ...\nclass Thing(Base): ...",
        ),
    ];
    probe(&files, |module, probed| {
        let name = |at: usize| module.qualified_name(probed[at]).unwrap_or_default();
        assert_eq!(name(0), "pack.sub.Thing");
        assert_eq!(name(1), "pack.sub.Base.method");
        assert!(module.refers_to(probed[0], "pack.Thing"));
        assert!(module.refers_to(probed[2], "typing.Literal"));
        assert!(module.refers_to(probed[3], "os.path.join"));
        assert!(!module.refers_to(probed[3], "shlex.join"));
        assert_eq!(name(4), "missing.inner.thing.part");
        assert_eq!(name(5), "builtins.len");
        assert_eq!(name(6), "");
        assert!(module.definitions(probed[7]).is_empty());
    });
}

#[test]
fn only_the_bindings_that_reach_a_name_count() {
    let main = "
def f(flag):
    x = 1
    x = 2
    probe(x)
    if flag:
        x = 3
    probe(x)
    x = 4
    while flag:
        probe(x)
        x = 5";
    let values = probe(&[("main.py", main)], |module, probed| {
        let values = probed.iter().map(|it| {
            let bindings = module.bindings(it.as_name_expr().unwrap());
            bindings
                .iter()
                .map(|it| &main[it.value().unwrap().range()])
                .collect::<String>()
        });
        values.collect::<Vec<_>>()
    });
    assert_eq!(values, ["2", "23", "45"]);
}

#[test]
fn two_places_run_on_one_path_unless_a_branch_or_a_jump_parts_them() {
    let cases = [
        ("A\nB", true),
        ("if c:\n  A\nB", true),
        ("if A:\n  pass\nelse:\n  B", true),
        ("if c:\n  A\nelif d:\n  B", false),
        ("if c:\n  pass\nelif d:\n  A\nelse:\n  B", false),
        ("if c:\n  pass\nelif A:\n  pass\nelse:\n  B", true),
        ("A if c else B", false),
        ("match c:\n  case 1: A\n  case _: B", false),
        ("try:\n  A\nexcept E:\n  B", false),
        ("try:\n  A\nexcept E:\n  pass\nelse:\n  B", true),
        ("try:\n  pass\nexcept E:\n  A\nelse:\n  B", false),
        ("try:\n  return A\nfinally:\n  B", true),
        ("if c:\n  A\n  raise E\nB", false),
        ("if c:\n  A\n  exit()\nB", false),
        ("for i in c:\n  if d:\n    A\n    continue\n  B", false),
        ("for i in c:\n  A\n  break\nB", true),
        ("for i in c:\n  A\n  break\nelse:\n  B", false),
        ("if c:\n  A\n  while True:\n    pass\nB", false),
    ];
    let functions = cases.map(|(body, _)| {
        let body = body.replace('A', "probe(a)").replace('B', "probe(b)");
        format!("def f(c, d):\n  {}\n", body.replace('\n', "\n  "))
    });
    probe(&[("main.py", &functions.concat())], |module, probed| {
        let mut places: Vec<_> = probed.iter().map(|it| it.range()).collect();
        places.sort_by_key(Ranged::start);
        for (pair, (body, expected)) in places.chunks(2).zip(cases) {
            assert_eq!(
                module.paths().can_follow(pair[0], pair[1]),
                expected,
                "{body}"
            );
        }
    });
}
