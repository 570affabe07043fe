//! An edit in one file changes a verdict in another, for each kind of fact, and the cache sees it.

use crate::cache::dice;
use crate::project::Project;

const ARGS: [&str; 4] = [
    "--select",
    "F401,TC,UP,ARG,E712,SIM118,N802,TA",
    "--output-format",
    "json-lines",
];

/// `subject` has a finding that depends on which of its two texts `other` has.
struct Fact {
    package: &'static str,
    subject: &'static str,
    other: [&'static str; 2],
}

/// `{p}` stands for the package.
const FACTS: &[Fact] = &[
    Fact {
        package: "imported_name",
        subject: "from os import sep\n",
        other: [
            "from {p}.subject import sep\nprint(sep)\n",
            "print('sep')\n",
        ],
    },
    Fact {
        package: "attribute_in_a_body",
        subject: "from os import sep\n",
        other: [
            "from {p} import subject\ndef show():\n    print(subject.sep)\n",
            "from {p} import subject\ndef show():\n    print(subject)\n",
        ],
    },
    Fact {
        package: "name_in_a_string",
        subject: "from os import sep\n",
        other: [
            "from unittest import mock\ndef test():\n    mock.patch('{p}.subject.sep')\n",
            "from unittest import mock\ndef test():\n    mock.patch('{p}.subject.other')\n",
        ],
    },
    Fact {
        package: "effect_of_an_import",
        subject: "from {p} import other\n",
        other: [
            "import atexit\natexit.register(print)\n",
            "import atexit\nHOOK = atexit.register\n",
        ],
    },
    Fact {
        package: "evaluated_annotation",
        subject: "from __future__ import annotations\nfrom decimal import Decimal\nclass Row:\n    price: Decimal\n",
        other: [
            "import typing\nfrom {p}.subject import Row\ndef show():\n    print(typing.get_type_hints(Row))\n",
            "import typing\nfrom {p}.subject import Row\ndef show():\n    print(typing.get_type_hints, Row)\n",
        ],
    },
    Fact {
        package: "reader_in_a_helper",
        subject: "from __future__ import annotations\nfrom decimal import Decimal\nfrom {p}.other import load\n\
                  class Row:\n    price: Decimal\nload(Row)\n",
        other: [
            "import typing\ndef load(cls):\n    print(typing.get_type_hints(cls))\n",
            "import typing\ndef load(cls):\n    print(typing.get_type_hints(int), cls)\n",
        ],
    },
    Fact {
        package: "annotation_taken_apart",
        subject: "from typing import Optional\nclass Row:\n    size: Optional[int]\n",
        other: [
            "import typing\nfrom {p}.subject import Row\ndef show():\n    \
             print(typing.get_origin(typing.get_type_hints(Row)['size']) is typing.Union)\n",
            "import typing\nfrom {p}.subject import Row\ndef show():\n    print(typing.Union, Row)\n",
        ],
    },
    Fact {
        package: "operand",
        subject: "from {p}.other import Column\ndef pick(column: Column):\n    if column == True:\n        print(1)\n",
        other: [
            "class Column:\n    def __eq__(self, other):\n        return Column()\n",
            "class Column:\n    def __eq__(self, other):\n        return self is other\n",
        ],
    },
    Fact {
        package: "override_in_a_subclass",
        subject: "class Base:\n    def run(self, size):\n        return 1\n",
        other: [
            "from {p}.subject import Base\nclass Child(Base):\n    def run(self, size):\n        return size\n",
            "from {p}.subject import Base\nclass Child:\n    def run(self, size):\n        return size, Base\n",
        ],
    },
    Fact {
        package: "subclass_for_a_rule",
        subject: "class Left: ...\nclass Right: ...\ndef same(a: Left, b: Right):\n    return a == b\n",
        other: [
            "from {p}.subject import Left, Right\nclass Both(Left, Right): ...\n",
            "from {p}.subject import Left, Right\nclass Both(Left): ...\nprint(Right)\n",
        ],
    },
    Fact {
        package: "inferred_result",
        subject: "from {p}.other import read\nprint(read() == 'a')\n",
        other: [
            "def read():\n    return raw()\ndef raw():\n    return input().encode()\n",
            "def read():\n    return raw()\ndef raw():\n    return input().strip()\n",
        ],
    },
    Fact {
        package: "contradicted_parameter",
        subject: "def is_auto(size: int):\n    return size == 'auto'\n",
        other: [
            "from {p}.subject import is_auto\ndef show():\n    is_auto(1)\n",
            "from {p}.subject import is_auto\ndef show():\n    is_auto('auto')\n",
        ],
    },
];

impl Fact {
    fn write(&self, project: &Project, module: &str, text: &str) {
        project.write(
            format!("{}/{module}.py", self.package),
            text.replace("{p}", self.package),
        );
    }
}

fn project(facts: &[Fact]) -> Project {
    let project = Project::new(&[(
        "pyproject.toml",
        "[project]\nname = 'a'\nrequires-python = '>=3.12'\n",
    )]);
    for fact in facts {
        fact.write(&project, "__init__", "");
        fact.write(&project, "subject", fact.subject);
        fact.write(&project, "other", fact.other[0]);
    }
    project
}

/// What a run with the cache prints, which must be what one without it does.
#[track_caller]
fn checked(project: &Project, paths: &[&str]) -> String {
    let fresh = project.check(&[&ARGS, paths, &["--no-cache"]].concat());
    assert_eq!(
        project.check(&[&ARGS, paths].concat()).to_string(),
        fresh.to_string()
    );
    fresh.stdout
}

#[test]
fn each_kind_of_fact_is_asked_again_when_its_answer_changes() {
    let unmoved = FACTS.iter().filter(|fact| {
        let project = project(std::slice::from_ref(fact));
        let subject = format!("{}/subject.py", fact.package);
        let [before, after, _] = [0, 1, 0].map(|version| {
            fact.write(&project, "other", fact.other[version]);
            checked(&project, &[&subject])
        });
        before == after
    });
    assert_eq!(
        unmoved.map(|fact| fact.package).collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
fn after_random_edits_of_every_kind_a_cached_run_equals_a_fresh_one() {
    let (project, mut below) = (project(FACTS), dice(4));
    for _ in 0..20 {
        for _ in 0..=below(3) {
            let fact = &FACTS[below(FACTS.len())];
            // A comment moves the evidence, and changes nothing else.
            let comment = "# moved\n".repeat(below(2));
            fact.write(&project, "other", &(comment + fact.other[below(2)]));
        }
        if below(3) == 0 {
            checked(&project, &[FACTS[below(FACTS.len())].package]);
        }
        checked(&project, &[]);
    }
}
