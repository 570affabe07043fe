//! Custom rules in an editor.

use serde_json::json;

use super::editor::{Editor, titles};
use crate::custom::setup::{COUNT, COUNTS, project, rule};

#[test]
fn a_custom_rule_has_a_quick_fix() {
    let project = project(COUNT, COUNTS);
    let mut editor = Editor::plain(&project);
    editor.open("a.py", COUNTS);
    let actions = editor.actions("a.py", 3, "quickfix");
    assert_eq!(
        titles(&actions)[0],
        "linter (ACME001): Replace with `rows.count()` (unsafe)"
    );
    assert_eq!(
        editor.applied(&actions[0]["edit"], "a.py", COUNTS),
        COUNTS.replace("len(rows)", "rows.count()")
    );
}

#[test]
fn the_editor_can_select_a_custom_rule_and_sees_it_change() {
    let project = project(COUNT, COUNTS);
    let mut editor = Editor::with_settings(&project, json!({ "lint": { "select": ["ACME"] } }));
    editor.open("a.py", &format!("{COUNTS}abs(1)\n"));
    assert_eq!(editor.findings("a.py"), ["3 ACME001"]);
    project.write("linter.toml", rule("ACME001", "match = 'abs($_)'"));
    editor.saw_on_disk("linter.toml", 2);
    assert_eq!(editor.findings("a.py"), ["4 ACME001"]);
}
