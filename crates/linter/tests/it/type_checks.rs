//! ty's own checks, under `TY`.

use crate::project::Project;

const WRONG: &str = "import nowhere\n\nx: int = ''\n";

fn names(source: &str, args: &[&str]) -> Vec<String> {
    let run =
        Project::new(&[("a.py", source)]).check(&[&["--output-format", "json"], args].concat());
    let found = run.json();
    let names = found
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["name"].as_str().unwrap().to_owned());
    names.collect()
}

#[test]
fn they_are_off_until_selected() {
    assert_eq!(names(WRONG, &[]), ["unused-import"]);
    assert!(!names(WRONG, &["--select", "ALL"]).contains(&"invalid-assignment".to_owned()));
    assert_eq!(
        names(WRONG, &["--select", "TY"]),
        ["unresolved-import", "invalid-assignment"]
    );
}

#[test]
fn each_goes_by_its_name() {
    assert_eq!(
        names(WRONG, &["--select", "unresolved-import"]),
        ["unresolved-import"]
    );
    assert_eq!(
        names(WRONG, &["--select", "ty:unresolved-import"]),
        ["unresolved-import"]
    );
    assert_eq!(
        names(WRONG, &["--select", "TY", "--ignore", "unresolved-import"]),
        ["invalid-assignment"]
    );
}

#[test]
fn one_that_ty_has_off_comes_only_by_its_name() {
    assert_eq!(names("1 / 0\n", &["--select", "TY"]), [""; 0]);
    assert_eq!(
        names("1 / 0\n", &["--select", "division-by-zero"]),
        ["division-by-zero"]
    );
}

#[test]
fn tys_comments_and_noqa_suppress_them() {
    let code = &Project::new(&[("a.py", "x: int = ''\n")]).findings(&["--select", "TY"])[0][7..];
    for source in [
        "x: int = ''  # ty: ignore[invalid-assignment]\n",
        "x: int = ''  # type: ignore\n",
        "x: int = ''  # noqa\n",
        &format!("x: int = ''  # noqa: {code}\n"),
        "x: int = ''  # ruff: ignore[invalid-assignment]\n",
        "from typing import no_type_check\n@no_type_check\ndef f():\n    x: int = ''\n",
    ] {
        assert_eq!(
            names(source, &["--select", "TY,RUF100"]),
            [""; 0],
            "{source}"
        );
    }
}

#[test]
fn an_unused_comment_is_reported() {
    assert_eq!(
        names(
            "x = 1  # ty: ignore[invalid-assignment]\n",
            &["--select", "TY"]
        ),
        ["unused-ignore-comment"]
    );
}

#[test]
fn what_two_sources_say_is_shown_once() {
    assert_eq!(
        names("print(gone)\n", &["--select", "TY"]),
        ["unresolved-reference"]
    );
    assert_eq!(
        names("print(gone)\n", &["--select", "TY,F821"]),
        ["undefined-name"]
    );
    let drops = "async def f():\n    f()\n";
    assert_eq!(names(drops, &["--select", "TY"]), ["unused-awaitable"]);
    assert_eq!(names(drops, &["--select", "TY,TA501"]), ["missing-await"]);
    assert_eq!(
        names("def f(:\nreturn 1\n", &["--select", "TY"]),
        names("def f(:\nreturn 1\n", &["--no-types"])
    );
}

#[test]
fn of_two_findings_with_fixes_ruffs_stays() {
    let select = ["--select", "ANN201,TA002"];
    assert_eq!(
        names("def f():\n    return 1\n", &select),
        ["missing-return-type-undocumented-public-function"]
    );
    assert_eq!(
        names("def f(a: str):\n    return a.strip()\n", &select),
        ["missing-return-annotation"]
    );
}

#[test]
fn a_label_in_another_file_is_shown() {
    let project = Project::new(&[
        ("a.py", "import b\n\nb.f('')\n"),
        ("b.py", "def f(count: int): ...\n"),
    ]);
    project
        .check(&["--select", "TY"])
        .exits(1)
        .prints("b.py:1")
        .prints("count: int");
}
