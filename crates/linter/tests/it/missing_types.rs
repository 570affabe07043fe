//! Comments and baseline entries stay where a rule lacks the types to judge their code.

use std::fs;

use crate::environments::environment;
use crate::project::Project;

const LIB: &str = "\
class Client:
    async def close(self) -> None: ...
async def save(*rows: object) -> None: ...
def connect() -> Client: ...
def count(limit: int) -> int: ...
";

const FACADE: &str = "\
import lib
from lib import save
def client() -> 'lib.Client': ...
def takes(client: lib.Client) -> None: ...
class Child(lib.Client): ...
class Holder:
    def __init__(self) -> None:
        self.client = lib.connect()
    def plain(self): ...
";

/// Each has a finding of `CODE` on the line with `#`, but only while `lib` is installed.
const NEED_LIB: &[(&str, &str)] = &[
    ("TA501", "from lib import save\nsave()  #\n"),
    ("TA501", "from lib import *\nsave()  #\n"),
    ("TA501", "import lib\nif lib: lib.save()  #\n"),
    ("TA501", "import lib\nlib.save(  #\n    1,\n)\n"),
    (
        "TA501",
        "import lib\nc = lib.connect()\nd = c\nd.close()  #\n",
    ),
    (
        "TA501",
        "import lib\ndef f(c: lib.Client):\n    c.close()  #\n",
    ),
    (
        "TA501",
        "import lib\ndef f(cs: 'list[lib.Client]'):\n    for c in cs:\n        c.close()  #\n",
    ),
    (
        "TA501",
        "import lib\ndef f(c):\n    if isinstance(c, lib.Client):\n        c.close()  #\n",
    ),
    (
        "TA501",
        "import lib\ncs = []\ncs.append(lib.connect())\nfor c in cs:\n    c.close()  #\n",
    ),
    (
        "TA501",
        "import lib, typing\nc = typing.cast('lib.Client', object())\nc.close()  #\n",
    ),
    (
        "TA501",
        "import lib\nc = None\ndef f():\n    global c\n    c = lib.connect()\ndef g():\n    if c: c.close()  #\n",
    ),
    ("TA501", "from facade import save\nsave()  #\n"),
    ("TA501", "import facade\nfacade.save()  #\n"),
    ("TA501", "import facade\nfacade.client().close()  #\n"),
    (
        "TA501",
        "import facade\nfacade.Holder().client.close()  #\n",
    ),
    (
        "TA501",
        "import facade\nclass A(facade.Child):\n    def f(self):\n        self.close()  #\n",
    ),
    (
        "TA501",
        "import facade\nclass A(facade.Child):\n    def f(self):\n        super().close()  #\n",
    ),
    (
        "TA003",
        "import facade\nclass A(facade.Child):\n    async def close(self) -> None: ...  #\n",
    ),
    (
        "TA201",
        "import lib\nif input():\n    pass\nelif lib.count(1) == 'a':  #\n    pass\n",
    ),
    (
        "unresolved-attribute",
        "import lib\ndef f(c=lib.count(1)):\n    c.gone  #\n",
    ),
    (
        "invalid-assignment",
        "import lib\nclass A:\n    c: lib.Client\nclass B(A):\n    def f(self):\n        self.c = 1  #\n",
    ),
    ("invalid-argument-type", "import lib\nlib.count('a')  #\n"),
    (
        "invalid-argument-type",
        "import facade\nfacade.takes(1)  #\n",
    ),
    (
        "invalid-return-type",
        "import lib\ndef f() -> lib.Client:\n    return 1  #\n",
    ),
    (
        "invalid-assignment",
        "import lib\nc: lib.Client\nc = 1  #\n",
    ),
];

/// No package could give the line with `#` a finding.
const NEED_NOTHING: &[&str] = &[
    "import lib\nx = 1  #\n",
    "import lib\nimport os  #\n",
    "import lib\ndef save(): ...\nsave()  #\n",
    "import lib\ndef f(c):\n    c.close()  #\n",
    "import lib\nif len('a'):  #\n    lib.save()\n",
    "import lib\nname = str(lib.count(1))\nprint(name.upper())  #\n",
    "import facade\nholder = facade.Holder()\nholder.plain()  #\n",
];

const SELECT: [&str; 4] = [
    "--select",
    "TA501,TA003,TA201,TY,RUF100",
    "--ignore",
    "unresolved-import,unresolved-reference,empty-body,unused-awaitable",
];

/// The project with `lib` installed, and the path of `lib`.
fn installed(files: impl Iterator<Item = String>) -> (Project, String) {
    let project = Project::new(&[("facade.py", FACADE)]);
    for (index, text) in files.enumerate() {
        project.write(format!("case{index}.py"), text);
    }
    let site = environment(&project, ".venv", "3.12", LIB);
    (project, format!("{site}/lib.py"))
}

#[test]
fn a_comment_stays_while_the_package_is_missing() {
    let comments: [fn(&str) -> String; 2] =
        [|it| format!("# ruff: ignore[{it}]"), |_| "# noqa".into()];
    for comment in comments {
        let cases = NEED_LIB.iter();
        // `ruff: ignore` at the end of a line does not hold for a statement that goes on.
        let cases = cases.filter(|(_, text)| !text.contains("(  #"));
        let (project, lib) = installed(cases.map(|(code, text)| text.replace('#', &comment(code))));
        assert_eq!(project.findings(&SELECT), [""; 0]);
        fs::remove_file(project.path(lib)).unwrap();
        // The second run is from the cache.
        for _ in 0..2 {
            assert_eq!(project.findings(&SELECT), [""; 0]);
        }
    }
}

#[test]
fn every_form_of_comment_survives_fix_unless_it_is_repeated_or_its_rule_is_off() {
    let kept = "save()  # noqa: TA501\n";
    let same = [
        kept,
        "save('''\n''')  # noqa: TA501\n",
        "# ruff: noqa: TA501\nsave()\n",
        "# ruff: ignore[missing-await]\nsave(\n    1,\n)\n",
        "# ruff: file-ignore[TA501]\nsave()\n",
        "# ruff: disable[TA501]\nsave()\n# ruff: enable[TA501]\n",
    ];
    let changed = [
        ("save()  # noqa: TA501, TA501\n", kept),
        ("save()  # noqa: F401, TA201, TA501\n", kept),
        (
            "# ruff: disable[TA501]\nx = 1\n# ruff: enable[TA501]\nsave()\n",
            "x = 1\nsave()\n",
        ),
    ];
    for (before, after) in same.map(|it| (it, it)).into_iter().chain(changed) {
        let project = Project::new(&[("a.py", &format!("from lib import save\n{before}"))]);
        project
            .check(&["--select", "F401,TA501,RUF100", "--fix"])
            .exits(0);
        assert_eq!(
            project.read("a.py"),
            format!("from lib import save\n{after}")
        );
    }
}

#[test]
fn a_comment_that_no_package_could_need_is_still_unused() {
    for comment in ["# noqa: TA501", "# noqa"] {
        let (project, lib) = installed(NEED_NOTHING.iter().map(|it| it.replace('#', comment)));
        let with_lib = project.findings(&["--select", "TA501,RUF100"]);
        fs::remove_file(project.path(lib)).unwrap();
        let mut found = project.findings(&["--select", "TA501,RUF100"]);
        assert_eq!(found.len(), NEED_NOTHING.len(), "{found:?}");
        found.retain(|finding| !with_lib.contains(finding));
        assert_eq!(found, [""; 0]);
    }
}

#[test]
fn without_types_a_bare_noqa_stays_for_a_typing_rule_that_is_named() {
    let project = Project::new(&[("a.py", "async def save(): ...\nsave()  # noqa\n")]);
    let found = |select| project.findings(&["--no-types", "--select", select]);
    assert_eq!(found("RUF100,TA501"), [""; 0]);
    assert_eq!(found("RUF100"), ["a.py:2 RUF100"]);
}

#[test]
fn a_baseline_keeps_its_entries_while_the_package_is_missing() {
    let (project, lib) = installed(NEED_LIB.iter().map(|(_, text)| (*text).to_owned()));
    project.write("comment.py", "import lib\nlib.count(1)  # noqa: TA501\n");
    let check = [&SELECT[..], &["--baseline", "known.toml"]].concat();
    let update = [&check[..], &["--update-baseline"]].concat();
    project.check(&update).exits(0);
    let recorded = project.read("known.toml");
    assert_eq!(
        recorded.matches("rule =").count(),
        NEED_LIB.len() + 1,
        "{recorded}"
    );

    fs::remove_file(project.path(lib)).unwrap();
    for _ in 0..2 {
        project.check(&check).exits(0).prints(" 0 stale entries");
        project.check(&update).exits(0);
        assert_eq!(project.read("known.toml"), recorded);
    }
    project
        .check(&[&update[..], &["--no-types"]].concat())
        .exits(0);
    assert_eq!(project.read("known.toml"), recorded);
}

#[test]
fn a_baseline_drops_what_was_mended_while_the_package_is_missing() {
    let code = |local: &str, body: &str| {
        format!("from lib import save\n{local} local(): ...\nasync def f():\n    local()\n{body}")
    };
    let before = code("async def", "    save()\n    save()\n    save(1)\n");
    let (project, lib) = installed([before].into_iter());
    let check = ["--select", "TA501", "--baseline", "known.toml"];
    let update = [&check[..], &["--update-baseline"]].concat();
    project.check(&update).exits(0);

    fs::remove_file(project.path(&lib)).unwrap();
    project.write("case0.py", code("def", "    save()\n    await save(1)\n"));
    project.check(&check).prints("3 stale entries");
    project.check(&update).exits(0);
    assert_eq!(project.read("known.toml").matches("rule =").count(), 1);
    project.write(lib, LIB);
    project.check(&check).exits(0).prints("1 finding hidden");
}
