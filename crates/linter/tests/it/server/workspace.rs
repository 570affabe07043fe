//! Workspace folders, and changes on disk.

use std::fs;

use serde_json::{Value, json};

use super::editor::{Editor, folder, uri};
use super::{ASYNC_LIB, NONE, SYNC_LIB, UNUSED, USES_LIB};
use crate::environments::environment;
use crate::project::Project;

const TWO_FAULTS: &str = "import os\nprint(gone)\n";

#[test]
fn each_folder_has_its_own_config_and_environment() {
    let project = Project::new(&[
        ("one/ruff.toml", "lint.select = ['F401']\n"),
        ("two/ruff.toml", "lint.select = ['F821']\n"),
        ("one/linter.toml", "lint.extend-select = ['TA501']\n"),
        ("two/linter.toml", "lint.extend-select = ['TA501']\n"),
    ]);
    environment(&project, "one/.venv", "3.12", ASYNC_LIB);
    environment(&project, "two/.venv", "3.12", SYNC_LIB);
    let folders = ["one", "two"].map(|it| folder(&project, it));
    let mut editor = Editor::with(&project, json!({ "workspaceFolders": folders }));
    let text = format!("{USES_LIB}{TWO_FAULTS}");
    assert_eq!(editor.findings_of("one/a.py", &text), ["5 TA501", "6 F401"]);
    assert_eq!(editor.findings_of("two/a.py", &text), ["7 F821"]);
}

#[test]
fn folders_come_and_go() {
    let project = Project::new(&[("sub/a.py", "")]);
    let own = json!([{ "workspace": uri(&project, "sub"), "lint": { "select": ["F821"] } }]);
    let options = json!({ "settings": own, "globalSettings": { "lint": { "select": ["F401"] } } });
    let mut editor = Editor::with(
        &project,
        json!({ "capabilities": {}, "initializationOptions": options }),
    );
    editor.open("sub/a.py", TWO_FAULTS);
    assert_eq!(editor.pushed("sub/a.py"), ["1 F401"]);
    let sub = [folder(&project, "sub")];
    let method = "workspace/didChangeWorkspaceFolders";
    editor.notify(method, json!({ "event": { "added": sub, "removed": [] } }));
    assert_eq!(editor.pushed("sub/a.py"), ["2 F821"]);
    editor.notify(method, json!({ "event": { "added": [], "removed": sub } }));
    assert_eq!(editor.pushed("sub/a.py"), ["1 F401"]);
}

#[test]
fn a_root_uri_alone_is_a_folder() {
    let project = Project::new(&[("app/lib.py", ASYNC_LIB)]);
    let mut editor = Editor::with(
        &project,
        json!({ "workspaceFolders": null, "rootUri": uri(&project, "app") }),
    );
    assert_eq!(editor.findings_of("untitled:1", USES_LIB), ["5 TA501"]);
}

#[test]
fn without_a_folder_a_file_has_the_config_and_the_modules_around_it() {
    let project = Project::new(&[
        ("app/linter.toml", "lint.select = ['TA501', 'F821']\n"),
        ("app/lib.py", ASYNC_LIB),
    ]);
    let mut editor = Editor::with(
        &project,
        json!({ "workspaceFolders": null, "rootUri": null }),
    );
    assert_eq!(
        editor.findings_of("app/deep/a.py", &format!("{USES_LIB}{TWO_FAULTS}")),
        ["5 TA501", "7 F821"]
    );
    assert_eq!(editor.findings_of("untitled:1", UNUSED), ["1 F401"]);
}

fn patterns(editor: &mut Editor<'_>) -> Vec<Value> {
    let registration = editor.next("client/registerCapability")["registrations"][0].take();
    assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
    let watchers = registration["registerOptions"]["watchers"]
        .as_array()
        .unwrap();
    watchers
        .iter()
        .map(|it| it["globPattern"].clone())
        .collect()
}

#[test]
fn config_files_are_watched_wherever_they_lie_and_a_broken_one_is_named() {
    let project = Project::new(&[("../team.cfg", "lint.select = ['F821']\n")]);
    let mut editor = Editor::new(&project);
    let watched = patterns(&mut editor);
    for pattern in ["**/pyproject.toml", "**/linter.toml", "**/*.py"] {
        assert!(watched.contains(&json!(pattern)), "{watched:?}");
    }
    assert_eq!(
        editor.findings_of("a.py", TWO_FAULTS),
        ["1 I001", "1 F401", "2 F821"]
    );

    project.write("linter.toml", "extend = '../team.cfg'\n");
    editor.saw_on_disk("linter.toml", 1);
    editor.next("workspace/diagnostic/refresh");
    assert_eq!(editor.findings("a.py"), ["2 F821"]);
    assert!(
        patterns(&mut editor)
            .iter()
            .any(|it| it.as_str().unwrap().ends_with("/team.cfg"))
    );

    project.write("../team.cfg", "lint.selct = ['F401']\n");
    editor.saw_on_disk("../team.cfg", 2);
    assert_eq!(editor.findings("a.py"), ["1 invalid-config"]);
    assert!(editor.shown().concat().contains("selct"));
    project.write("../team.cfg", "lint.select = ['F401']\n");
    editor.saw_on_disk("../team.cfg", 2);
    assert_eq!(editor.findings("a.py"), ["1 F401"]);
}

#[test]
fn python_files_that_appear_change_and_go_are_noticed() {
    let project = Project::new(&[]);
    let mut editor = Editor::new(&project);
    assert_eq!(editor.findings_of("main.py", USES_LIB), NONE);
    for (text, kind, found) in [(ASYNC_LIB, 1, 1), (SYNC_LIB, 2, 0), (ASYNC_LIB, 2, 1)] {
        project.write("lib/__init__.py", text);
        editor.saw_on_disk("lib/__init__.py", kind);
        assert_eq!(editor.findings("main.py").len(), found, "{text}");
    }
    fs::remove_dir_all(project.path("lib")).unwrap();
    editor.saw_on_disk("lib", 3);
    assert_eq!(editor.findings("main.py"), NONE);
}

#[test]
fn a_new_file_joins_the_project_when_it_is_saved_though_nothing_is_watched() {
    let project = Project::new(&[("lib.py", UNUSED)]);
    let mut editor = Editor::new(&project);
    assert_eq!(editor.findings_of("lib.py", UNUSED), ["1 F401"]);
    let user = "from lib import os\n\nprint(os)\n";
    assert_eq!(editor.findings_of("user.py", user), NONE);
    project.write("user.py", user);
    editor.notify("textDocument/didSave", editor.about("user.py"));
    assert_eq!(editor.findings("lib.py"), NONE);
}

#[test]
fn missing_types_and_missing_rules_are_each_told_once() {
    let project = Project::new(&[("old/ruff.toml", "lint.select = ['F']\n")]);
    let mut editor = Editor::new(&project);
    editor.findings_of("a.py", "import absent\n");
    editor.replace("a.py", 2, "import absent, more\n");
    editor.findings("a.py");
    for name in ["b.py", "old/c.py", "old/d.py"] {
        editor.findings_of(name, "import other\n");
    }
    let shown = editor.shown();
    assert_eq!(shown.len(), 2, "{shown:?}");
    assert!(shown[0].contains(": `absent`. "), "{shown:?}");
    assert!(
        shown[1].contains("leaves out every typing rule"),
        "{shown:?}"
    );
}

#[test]
fn a_package_that_is_installed_outside_the_folder_is_noticed() {
    let project = Project::new(&[("linter.toml", "python = '../env'")]);
    let site = environment(&project, "../env", "3.12", "");
    fs::remove_file(project.path(&site).join("lib.py")).unwrap();
    let mut editor = Editor::new(&project);
    assert_eq!(editor.findings_of("a.py", USES_LIB), NONE);
    let is_site = |pattern: &Value| pattern.to_string().contains("site-packages/*");
    while !patterns(&mut editor).iter().any(is_site) {}

    // The client says nothing of it, as one that watches no files would not.
    project.write(format!("{site}/lib.py"), ASYNC_LIB);
    editor.replace("a.py", 2, &format!("{USES_LIB}\n"));
    assert_eq!(editor.findings("a.py"), ["5 TA501"]);
}

#[test]
fn an_open_file_that_git_ignores_counts_as_an_importer() {
    let user = "from lib import os\n\nprint(os)\n";
    let project = Project::new(&[
        ("lib.py", UNUSED),
        (".gitignore", "user.py\n"),
        ("user.py", user),
    ]);
    project.init_git();
    let mut editor = Editor::new(&project);
    assert_eq!(editor.findings_of("lib.py", UNUSED), ["1 F401"]);
    assert_eq!(editor.findings_of("user.py", user), NONE);
    assert_eq!(editor.findings("lib.py"), NONE);
}
