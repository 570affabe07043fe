//! A file that a broken config leaves unchecked does not look clean.

use serde_json::json;

use super::editor::{Editor, range};
use super::{NONE, UNUSED};
use crate::project::Project;

const GOOD: &str = "[lint]\nselect = ['F']\n";
const TYPO: &str = "[lint]\nselct = ['F']\n";
const BLOCKED: [&str; 1] = ["1 invalid-config"];

#[test]
fn the_error_is_shown_at_once_and_in_each_open_file_until_it_is_mended() {
    let project = Project::new(&[("ruff.toml", TYPO)]);
    let mut editor = Editor::plain(&project);
    let shown = editor.next("window/showMessage");
    assert_eq!(shown["type"], 1);
    assert!(shown["message"].to_string().contains("ruff.toml:2: "));

    editor.open("a.py", UNUSED);
    let error = editor.next("textDocument/publishDiagnostics")["diagnostics"][0].take();
    assert_eq!(error["severity"], 1);
    let message = error["message"].as_str().unwrap();
    assert!(message.starts_with("This file is not checked: ruff.toml:2: "));
    assert_eq!(
        error["relatedInformation"][0]["location"],
        json!({ "uri": editor.uri("ruff.toml"), "range": range((1, 0), (2, 0)) })
    );
    let mut item = editor.item("ruff.toml", TYPO);
    item["languageId"] = json!("toml");
    editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
    assert_eq!(editor.pushed("ruff.toml"), ["2 invalid-config"]);

    project.write("ruff.toml", GOOD);
    editor.replace("ruff.toml", 2, GOOD);
    editor.notify("textDocument/didSave", editor.about("ruff.toml"));
    assert_eq!(editor.pushed("ruff.toml"), NONE);
    assert_eq!(editor.pushed("a.py"), ["1 F401"]);
}

#[test]
fn each_kind_of_fault_comes_and_goes_though_nothing_is_watched() {
    let extends = "extend = '../team.cfg'\n";
    for (config, name, broken) in [
        (GOOD, "linter.toml", "[lint"),
        (GOOD, "linter.toml", "python = 'gone'\n"),
        (GOOD, "linter.toml", "baseline = 'gone.json'\n"),
        (GOOD, "sub/ruff.toml", TYPO),
        (extends, "../team.cfg", TYPO),
    ] {
        let project = Project::new(&[("linter.toml", config), (name, broken)]);
        let mut editor = Editor::new(&project);
        assert_eq!(editor.findings_of("sub/a.py", UNUSED), BLOCKED, "{broken}");
        assert_eq!(editor.shown().len(), 1, "{broken}");
        project.write(name, GOOD);
        assert_eq!(editor.findings("sub/a.py"), ["1 F401"], "{broken}");
        project.write(name, broken);
        assert_eq!(editor.findings("sub/a.py"), BLOCKED, "{broken}");
    }
}

#[test]
fn a_config_that_is_broken_from_the_start_is_watched_and_linked_wherever_it_lies() {
    let project = Project::new(&[
        ("linter.toml", "extend = '../team.cfg'\n"),
        ("../team.cfg", "fix = true\n[lint"),
    ]);
    let mut editor = Editor::new(&project);
    editor.open("a.py", UNUSED);
    let link = editor.pull("a.py")[0]["relatedInformation"][0]["location"].take();
    assert_eq!(link["uri"], editor.uri("../team.cfg"));
    editor.take(|message| {
        message["method"] == "client/registerCapability"
            && message.to_string().contains("/team.cfg")
    });
    project.write("../team.cfg", GOOD);
    editor.saw_on_disk("../team.cfg", 2);
    editor.next("workspace/diagnostic/refresh");
    assert_eq!(editor.findings("a.py"), ["1 F401"]);
}

#[test]
fn files_that_the_config_does_not_govern_get_no_error() {
    let project = Project::new(&[("ruff.toml", GOOD), ("sub/ruff.toml", TYPO)]);
    let mut editor = Editor::new(&project);
    assert_eq!(editor.findings_of("sub/a.py", UNUSED), BLOCKED);
    assert_eq!(editor.findings_of("a.py", UNUSED), ["1 F401"]);
    let mut item = editor.item("sub/notes.txt", "");
    item["languageId"] = json!("plaintext");
    editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
    assert_eq!(editor.findings("sub/notes.txt"), NONE);

    let mut editor = Editor::with_settings(&project, json!({ "lint": { "enable": false } }));
    assert_eq!(editor.findings_of("sub/a.py", UNUSED), NONE);
}
