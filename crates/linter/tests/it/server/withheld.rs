//! The reason why a fix is withheld is on its diagnostic, since editors hide disabled actions.

use serde_json::Value;

use super::editor::Editor;
use crate::project::Project;

const BOX: &str = "class Box: ...\n";
const TAG: &str = "from box import Box\n\nsetattr(Box(), 'colour', 'red')\n";
const TYPE_ERROR: &str = "\n\nfix withheld: it would give `tag.py` a type error";

fn project() -> Project {
    Project::new(&[
        ("ruff.toml", "lint.select = ['B010', 'F401']\n"),
        ("box.py", BOX),
        ("tag.py", TAG),
    ])
}

#[track_caller]
fn only_message(diagnostics: &Value) -> String {
    assert_eq!(diagnostics.get(1), None);
    diagnostics[0]["message"].as_str().unwrap().to_owned()
}

#[track_caller]
fn is_withheld(editor: &mut Editor<'_>) -> bool {
    only_message(&editor.pull("tag.py")).contains(TYPE_ERROR)
}

#[test]
fn a_guards_reason_follows_the_help_line() {
    let config = "target-version = 'py310'\nlint.select = ['UP007']\n";
    let text = "from typing import Union\nfrom shapes import Tree\nnode: Union[int, Tree]\n";
    let project = Project::new(&[("ruff.toml", config), ("shapes.py", "Tree = 'list[int]'\n")]);
    let mut editor = Editor::new(&project);
    editor.open("a.py", text);
    let message = only_message(&editor.pull("a.py"));
    let start = "Use `X | Y` for type annotations\n\nhelp: Convert to `X | Y`\n\nfix withheld: ";
    assert!(message.starts_with(start), "{message}");
    assert!(message.contains("(shapes.py:1:"), "{message}");
}

#[test]
fn the_verdict_of_a_quick_fix_lasts_until_any_file_is_edited() {
    let project = project();
    let mut editor = Editor::new(&project);
    editor.open("tag.py", TAG);
    assert!(!is_withheld(&mut editor));
    editor.actions("tag.py", 3, "quickfix");
    editor.next("workspace/diagnostic/refresh");
    assert!(is_withheld(&mut editor));

    editor.open("box.py", BOX);
    assert!(is_withheld(&mut editor));
    editor.replace("box.py", 2, "class Box:\n    colour = ''\n");
    assert!(!is_withheld(&mut editor));
    let actions = editor.actions("tag.py", 3, "quickfix");
    assert_eq!(actions[0].get("disabled"), None);

    editor.close("box.py");
    editor.actions("tag.py", 3, "quickfix");
    assert!(is_withheld(&mut editor));
    project.write("box.py", "class Box:\n    colour = ''\n");
    editor.saw_on_disk("box.py", 2);
    assert!(!is_withheld(&mut editor));
}

#[test]
fn a_client_without_disabled_actions_is_sent_the_verdict() {
    let project = project();
    let mut editor = Editor::plain(&project);
    editor.open("tag.py", TAG);
    assert_eq!(editor.pushed("tag.py"), ["3 B010"]);
    editor.actions("tag.py", 3, "quickfix");
    let pushed = editor.next("textDocument/publishDiagnostics");
    assert!(only_message(&pushed["diagnostics"]).contains(TYPE_ERROR));
}

#[test]
fn fix_on_save_says_why_it_left_a_finding() {
    let project = project();
    let mut editor = Editor::new(&project);
    let text = format!("import os\n{TAG}");
    editor.open("tag.py", &text);
    let actions = editor.actions("tag.py", 1, "source.fixAll");
    let edit = editor.resolve(&actions[0]);
    assert_eq!(editor.applied(&edit, "tag.py", &text), TAG);
    editor.replace("tag.py", 2, TAG);
    editor.notify("textDocument/didSave", editor.about("tag.py"));
    assert!(is_withheld(&mut editor));
}

#[test]
fn the_verdict_of_the_command_line_lasts_until_an_edit() {
    let project = project();
    project.check(&["--fix"]).exits(1);
    let mut editor = Editor::new(&project);
    editor.open("tag.py", TAG);
    assert!(is_withheld(&mut editor));
    editor.replace("tag.py", 2, &format!("{TAG}# Later.\n"));
    assert!(!is_withheld(&mut editor));
}

#[cfg(unix)]
#[test]
fn a_fix_that_failed_verification_says_so() {
    let text = "import os\n";
    let project = Project::new(&[("ruff.toml", "lint.select = ['F401']\n"), ("a.py", text)]);
    project.write_script("test.sh", "test -s a.py");
    project.check(&["--fix", "--verify", "./test.sh"]).exits(1);
    let mut editor = Editor::new(&project);
    editor.open("a.py", text);
    let message = only_message(&editor.pull("a.py"));
    assert!(message.contains("\n\nfix withheld: "), "{message}");
    assert!(message.contains("test.sh"), "{message}");
}
