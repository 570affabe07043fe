//! Quick fixes, suppression, fix all and organize imports.

use serde_json::json;

use super::editor::{Editor, titles};
use super::{ASYNC_LIB, UNUSED, USES_LIB};
use crate::project::Project;

#[test]
fn a_quick_fix_is_resolved_later_and_names_the_version_that_it_is_for() {
    let project = Project::new(&[]);
    let mut editor = Editor::new(&project);
    editor.open("a.py", "");
    editor.replace("a.py", 4, UNUSED);
    let actions = editor.actions("a.py", 1, "quickfix");
    assert_eq!(
        titles(&actions),
        [
            "linter (F401): Remove unused import: `os`",
            "linter (F401): Disable for this line"
        ]
    );
    assert_eq!(actions[0]["isPreferred"], true);
    assert_eq!(actions[0]["diagnostics"], editor.pull("a.py"));
    let edit = editor.resolve(&actions[0]);
    assert_eq!(edit["documentChanges"][0]["textDocument"]["version"], 4);
    assert_eq!(editor.applied(&edit, "a.py", UNUSED), "");
    assert_eq!(editor.findings("a.py"), ["1 F401"]);

    editor.replace("a.py", 5, "import os\nos = 1\n");
    assert_eq!(
        editor.error("codeAction/resolve", actions[0].clone())["code"],
        -32801
    );
}

#[test]
fn an_unsafe_fix_says_so_and_a_plain_client_gets_the_edits_at_once() {
    let project = Project::new(&[("lib.py", ASYNC_LIB)]);
    let mut editor = Editor::plain(&project);
    editor.open("a.py", USES_LIB);
    assert!(editor.actions("a.py", 4, "quickfix").is_empty());
    let actions = editor.actions("a.py", 5, "quickfix");
    assert!(titles(&actions)[0].ends_with("(unsafe)"), "{actions:?}");
    assert_eq!(actions[0]["isPreferred"], false);
    let after = |index: usize| editor.applied(&actions[index]["edit"], "a.py", USES_LIB);
    assert_eq!(after(0), USES_LIB.replace("save()", "await save()"));
    assert_eq!(
        after(1),
        USES_LIB.replace("save()", "save()  # noqa: TA501")
    );
}

#[test]
fn disabling_adds_to_the_comment_that_is_there() {
    let project = Project::new(&[]);
    let mut editor = Editor::new(&project);
    let text = "print('😀', gone, f'')  # noqa: F541\r\n";
    editor.open("a.py", text);
    let actions = editor.actions("a.py", 1, "quickfix");
    let edit = editor.resolve(&actions[0]);
    assert_eq!(
        editor.applied(&edit, "a.py", text),
        text.replace("F541", "F541, F821")
    );
}

#[test]
fn fix_all_applies_safe_fixes_only_and_leaves_the_findings_as_they_are() {
    let project = Project::new(&[
        ("lib.py", ASYNC_LIB),
        ("ruff.toml", "unsafe-fixes = true\n"),
    ]);
    let text = format!("import os\n{USES_LIB}    print(f'a')\n");
    let fixed = format!("\n{USES_LIB}    print('a')\n");
    let mut editor = Editor::new(&project);
    let before = editor.findings_of("a.py", &text);
    for kind in ["source.fixAll", "source.fixAll.linter"] {
        let actions = editor.actions("a.py", 1, kind);
        assert_eq!(
            (actions.len(), &actions[0]["kind"]),
            (1, &json!("source.fixAll.linter"))
        );
        let edit = editor.resolve(&actions[0]);
        assert_eq!(editor.applied(&edit, "a.py", &text).trim(), fixed.trim());
    }
    assert_eq!(editor.findings("a.py"), before);
    assert_eq!(editor.actions("a.py", 1, "source").len(), 2);
    assert!(editor.actions("a.py", 1, "source.fixAll.ruff").is_empty());
    assert!(editor.actions("a.py", 1, "source.fix").is_empty());
}

#[test]
fn imports_are_organized_though_the_project_does_not_select_that() {
    let project = Project::new(&[("ruff.toml", "lint.select = ['F']\nlint.ignore = ['I001']\n")]);
    let text = "import sys\nimport os\n";
    for preference in ["editorFirst", "filesystemFirst"] {
        let options = json!({ "settings": { "configurationPreference": preference } });
        let mut editor = Editor::with(
            &project,
            json!({ "capabilities": {}, "initializationOptions": options }),
        );
        editor.open("a.py", text);
        let actions = editor.actions("a.py", 1, "source");
        assert_eq!(editor.applied(&actions[0]["edit"], "a.py", text), "");
        assert_eq!(actions[1]["kind"], "source.organizeImports.linter");
        assert_eq!(
            editor.applied(&actions[1]["edit"], "a.py", text),
            "import os\nimport sys\n"
        );
        assert_eq!(
            editor.actions("a.py", 1, "source.organizeImports"),
            actions[1..]
        );
        assert_eq!(editor.findings("a.py"), ["1 F401", "2 F401"]);
    }
}

#[test]
fn a_fix_that_fails_the_recheck_is_disabled_with_its_evidence() {
    let project = Project::new(&[
        ("ruff.toml", "lint.select = ['B009']\n"),
        ("linter.toml", "lint.ignore = ['TA']\n"),
    ]);
    let text = "class Point: ...\nprint(getattr(Point(), 'y'))\n";
    let mut editor = Editor::new(&project);
    editor.open("a.py", text);
    let actions = editor.actions("a.py", 2, "quickfix");
    let reason = actions[0]["disabled"]["reason"].as_str().unwrap();
    assert!(
        reason.contains("no attribute `y`") && reason.contains("(a.py:2:"),
        "{reason}"
    );
    let actions = editor.actions("a.py", 2, "source.fixAll");
    assert_eq!(
        editor.resolve(&actions[0]),
        json!({ "documentChanges": [] })
    );

    // Where the editor asks by itself, the recheck waits until the user chooses the fix.
    let mut editor = Editor::new(&project);
    editor.open("a.py", text);
    let actions = editor.actions_in("a.py", 2, json!({ "diagnostics": [], "triggerKind": 2 }));
    let resolved = editor.result("codeAction/resolve", actions[0].clone());
    assert_eq!(
        (actions[0].get("disabled"), resolved.get("edit")),
        (None, None)
    );
    assert_eq!(resolved["disabled"]["reason"], reason);
    assert_eq!(editor.shown(), [format!("linter: {reason}")]);

    let mut editor = Editor::plain(&project);
    editor.open("a.py", text);
    let actions = editor.actions_in("a.py", 2, json!({ "diagnostics": [] }));
    assert_eq!(titles(&actions), ["linter (B009): Disable for this line"]);
}

#[test]
fn a_fix_that_a_guard_withholds_is_disabled_and_points_at_the_evidence() {
    let config = "target-version = 'py310'\nlint.select = ['UP007']\n";
    let text = "from typing import Union\nfrom shapes import Tree\nnode: Union[int, Tree]\n";
    let project = Project::new(&[
        ("ruff.toml", config),
        ("lib.py", text),
        ("shapes.py", "\n\nTree = 'list[int]'\n"),
    ]);
    let mut editor = Editor::new(&project);
    editor.open("lib.py", text);
    let actions = editor.actions("lib.py", 3, "quickfix");
    let reason = actions[0]["disabled"]["reason"].as_str().unwrap();
    assert!(reason.contains("(shapes.py:3:"), "{reason}");
    let evidence = &editor.pull("lib.py")[0]["relatedInformation"][0]["location"];
    assert_eq!(evidence["uri"], editor.uri("shapes.py"));
    assert_eq!(evidence["range"]["start"]["line"], 2);
}
