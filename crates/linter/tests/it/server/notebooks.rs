//! Notebooks, whose cells are buffers of their own.

use serde_json::{Value, json};

use super::NONE;
use super::editor::{Editor, range};
use crate::project::Project;

const CELLS: [(&str, u8, &str); 4] = [
    ("cell:text", 1, "import nothing"),
    ("cell:imports", 2, "import os\nimport sys"),
    ("cell:magic", 2, "%%bash\nls"),
    ("cell:code", 2, "%time 1\nprint(sys, f'')"),
];

fn open(editor: &mut Editor<'_>, name: &str) {
    let cells = CELLS.map(|(uri, kind, _)| json!({ "document": uri, "kind": kind }));
    let notebook = json!({ "uri": editor.uri(name), "notebookType": "jupyter-notebook", "version": 1, "cells": cells });
    let texts = CELLS.map(|(uri, _, text)| editor.item(uri, text));
    editor.notify(
        "notebookDocument/didOpen",
        json!({ "notebookDocument": notebook, "cellTextDocuments": texts }),
    );
}

fn change(editor: &mut Editor<'_>, cells: Value) {
    let notebook = json!({ "uri": editor.uri("a.ipynb"), "version": 2 });
    editor.notify(
        "notebookDocument/didChange",
        json!({ "notebookDocument": notebook, "change": { "cells": cells } }),
    );
}

fn project() -> Project {
    Project::new(&[("ruff.toml", "lint.select = ['F']\n")])
}

#[test]
fn findings_follow_the_cells_as_they_are_edited_moved_and_removed() {
    let project = project();
    let mut editor = Editor::plain(&project);
    open(&mut editor, "a.ipynb");
    assert_eq!(editor.pushed("cell:text"), NONE);
    assert_eq!(editor.pushed("cell:imports"), ["1 F401"]);
    assert_eq!(editor.pushed("cell:code"), ["2 F541"]);

    let edit = json!({ "range": range((1, 11), (1, 14)), "text": "os" });
    let document = json!({ "uri": "cell:code", "version": 2 });
    change(
        &mut editor,
        json!({ "textContent": [{ "document": document, "changes": [edit] }] }),
    );
    assert_eq!(editor.pushed("cell:imports"), NONE);
    assert_eq!(editor.pushed("cell:code"), NONE);

    let cells = ["cell:code", "cell:imports"].map(|uri| json!({ "document": uri, "kind": 2 }));
    let array = json!({ "start": 1, "deleteCount": 3, "cells": cells });
    change(
        &mut editor,
        json!({ "structure": { "array": array, "didClose": [{ "uri": "cell:magic" }] } }),
    );
    assert_eq!(editor.pushed("cell:code"), ["2 F821", "2 F821"]);

    let notebook = json!({ "uri": editor.uri("a.ipynb") });
    editor.notify(
        "notebookDocument/didClose",
        json!({ "notebookDocument": notebook, "cellTextDocuments": [] }),
    );
    assert_eq!(editor.pushed("cell:code"), NONE);
}

#[test]
fn cells_are_pushed_to_a_client_that_pulls_until_it_pulls_one() {
    let project = project();
    let mut editor = Editor::new(&project);
    open(&mut editor, "untitled:Untitled-1.ipynb");
    assert_eq!(editor.pushed("cell:code"), ["2 F541"]);
    assert_eq!(
        editor.pull("cell:code")[0]["range"],
        range((1, 11), (1, 14))
    );
    assert_eq!(editor.pushed("cell:code"), NONE);
}

#[test]
fn fixes_edit_the_cells() {
    let project = project();
    let mut editor = Editor::new(&project);
    open(&mut editor, "a.ipynb");
    let mut after = |cell: &str, line, kind, index: usize| {
        let actions = editor.actions(cell, line, kind);
        let edit = editor.resolve(&actions[index]);
        CELLS.map(|(uri, _, text)| editor.applied(&edit, uri, text))
    };
    let [text, imports, magic, code] = CELLS.map(|(_, _, text)| text);
    let fixed = "%time 1\nprint(sys, '')";
    assert_eq!(
        after("cell:code", 2, "quickfix", 0),
        [text, imports, magic, fixed]
    );
    assert_eq!(
        after("cell:code", 2, "quickfix", 1)[3],
        format!("{code}  # noqa: F541")
    );
    assert_eq!(
        after("cell:imports", 1, "notebook.source.fixAll", 0),
        [text, "import sys", magic, fixed]
    );

    let on_save = json!({ "diagnostics": [], "only": ["source.fixAll"], "triggerKind": 2 });
    assert!(editor.actions_in("cell:code", 1, on_save).is_empty());
}

#[test]
fn a_broken_config_shows_in_the_first_code_cell() {
    let project = Project::new(&[("ruff.toml", "[lint")]);
    let mut editor = Editor::plain(&project);
    open(&mut editor, "a.ipynb");
    assert_eq!(editor.pushed("cell:text"), NONE);
    assert_eq!(editor.pushed("cell:imports"), ["1 invalid-config"]);
    assert_eq!(editor.pushed("cell:code"), NONE);
}
