//! Projects with custom rules.

use crate::project::Project;

pub(crate) const SHOP: &str = "\
class Query:
    def __len__(self) -> int: return 0
    def count(self) -> int: return 0
    def __or__(self, other: 'Query') -> 'Query': return self
    def where(self, *tests) -> 'Query': return self
class Orders(Query): ...
class Client:
    def get(self, url, timeout=None, retries=0): ...
def fetch(url, timeout=None, retries=0): ...
def load(*parts, **options): ...
";

/// The keys of a rule that reports `len` of a `shop.Query`.
pub(crate) const COUNT: &str = "match = 'len($Q)'\ntypes.Q = 'shop.Query'\nfix = '$Q.count()'";

/// `COUNT` reports its third line.
pub(crate) const COUNTS: &str =
    "from shop import Query  # isort: skip\ndef size(rows: Query):\n    return len(rows)\n";

/// A rule in `linter.toml`, whose further `keys` start on its fifth line.
pub(crate) fn rule(code: &str, keys: &str) -> String {
    let name = code.to_lowercase();
    format!("[[lint.custom]]\ncode = '{code}'\nname = 'no-{name}'\nmessage = 'found'\n{keys}\n")
}

/// A project with `shop.py`, `source` as `a.py`, and the rule ACME001 with `keys`.
pub(crate) fn project(keys: &str, source: &str) -> Project {
    let config = rule("ACME001", keys);
    Project::new(&[
        ("linter.toml", &config),
        ("shop.py", SHOP),
        ("a.py", source),
    ])
}

/// Asserts that the rule reports just the lines that end in `# expect`.
#[track_caller]
pub(super) fn assert_reports(project: &Project) {
    let source = project.read("a.py");
    let expected: Vec<_> = (source.lines().zip(1..))
        .filter(|(line, _)| line.ends_with("# expect"))
        .map(|(_, number)| format!("a.py:{number} ACME001"))
        .collect();
    assert_eq!(
        project.findings(&["--select", "ACME", "a.py"]),
        expected,
        "{source}"
    );
}
