//! What users once reported against Ruff and ty.

use super::codes;
use crate::project::Project;

fn project(config: &str, source: &str) -> Project {
    Project::new(&[("linter.toml", config), ("a.py", source)])
}

fn fixed(config: &str, source: &str) -> String {
    let project = project(config, source);
    let run = project.check(&["--fix", "--unsafe-fixes"]);
    assert!(run.code <= 1, "{run}");
    project.read("a.py")
}

#[test]
fn type_checking_set_by_hand_counts() {
    let source = "\
from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pathlib import Path

    from other import Frame

    from .own import Model


def f(path: Path, frame: Frame, model: Model) -> None: ...
";
    let project = project("lint.select = ['TC']", source);
    assert_eq!(codes(&project, &[]), "");
    project.write("a.py", source.replace("if TYPE_CHECKING:", "if True:"));
    assert_eq!(codes(&project, &[]), "TC003 TC002 TC001");
}

#[test]
fn quoting_an_annotation_keeps_the_quotes_inside_it() {
    let config = "lint = { select = ['TC'], flake8-type-checking.quote-annotations = true }";
    let source = "\
from collections.abc import Sequence
from typing import Literal


def f(x: Sequence[Literal[\"1\"]]) -> None: ...
";
    let text = fixed(config, source);
    assert!(text.contains("x: \"Sequence[Literal['1']]\""), "{text}");
}

#[test]
fn a_google_docstring_may_describe_an_argument_named_args() {
    let config = "lint = { select = ['D'], ignore = ['D100'], pydocstyle.convention = 'google' }";
    let source = "\
def run(args, cwd):
    \"\"\"Run a program.

    Args:
        args:
            The words of the command.
        cwd: Where it runs.
    \"\"\"
";
    let project = project(config, source);
    assert_eq!(codes(&project, &[]), "");
    project.write("a.py", source.replace("        cwd: Where it runs.\n", ""));
    assert_eq!(codes(&project, &[]), "D417");
}

#[test]
fn import_headings_are_written_once() {
    let config = "lint.select = ['I']
        lint.isort.import-heading = { standard-library = 'Standard', third-party = 'Others' }";
    let expected = "# Standard\nimport os\n\n# Others\nimport requests\n";
    assert_eq!(fixed(config, "import requests\nimport os\n"), expected);
    assert_eq!(fixed(config, expected), expected);
}

#[test]
fn a_print_as_an_assert_message_is_unwrapped() {
    let text = fixed(
        "lint.select = ['RUF030']",
        "assert id, print(\"a\", \"b\", sep=\"-\")\n",
    );
    assert_eq!(text, "assert id, \"a-b\"\n");
}

#[test]
fn a_plain_regex_is_replaced_but_not_with_a_group_reference() {
    let source =
        "import re\n\ns = input()\nre.sub(\"a\", \"b\", s)\nre.sub(\"a\", r\"\\g<0>!\", s)\n";
    let expected = source.replace("re.sub(\"a\", \"b\", s)", "s.replace(\"a\", \"b\")");
    assert_eq!(
        fixed("preview = true\nlint.select = ['RUF055']", source),
        expected
    );
}

#[test]
fn only_syntax_that_is_too_new_for_the_target_is_reported() {
    let source = "match id:\n    case _:\n        pass\n\n\ndef f(*args: int): ...\n";
    let project = project("target-version = 'py39'", source);
    project
        .concise(&[])
        .exits(1)
        .prints("a.py:1:1")
        .prints("`match` statement on Python 3.9")
        .omits("a.py:6");
    project.concise(&["--target-version", "py310"]).exits(0);
}

#[test]
fn a_definition_in_each_arm_of_an_if_is_no_redefinition() {
    let source =
        "if id:\n    import os\n\n    def f(): ...\nelse:\n    import os\n\n    def f(): ...\n";
    let project = project("lint.select = ['F811']", source);
    assert_eq!(codes(&project, &[]), "");
    project.write("a.py", source.replace("else:\n", ""));
    assert_eq!(codes(&project, &[]), "F811 F811");
}

#[test]
fn a_type_comes_from_an_editable_install() {
    let source = "from store import save\n\n\nasync def main() -> None:\n    save()\n";
    let project = project("python = 'env'", source);
    let site = super::package::environment(&project, "env");
    assert_eq!(codes(&project, &[]), "");

    let checkout = project.home().join("checkout");
    project.write(
        checkout.join("store/__init__.py"),
        "async def save() -> None: ...\n",
    );
    project.write(
        site.join("__editable__.store.pth"),
        checkout.to_str().unwrap(),
    );
    assert_eq!(project.findings(&[]), ["a.py:5 TA501"]);
}
