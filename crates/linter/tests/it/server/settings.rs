//! The editor's settings.

use serde_json::{Value, json};

use super::editor::{Editor, folder, titles, uri};
use super::{ASYNC_LIB, NONE, UNUSED, USES_LIB};
use crate::environments::environment;
use crate::project::Project;

const FAULTS: &str = "import os\nprint(gone)\nprint('a line of forty characters or so')\n";

/// The findings in [`FAULTS`], and what the user is shown.
fn outcome(project: &Project, settings: Value) -> (Vec<String>, Vec<String>) {
    let mut editor = Editor::with_settings(project, settings);
    (editor.findings_of("a.py", FAULTS), editor.shown())
}

#[test]
fn each_setting_changes_the_findings() {
    let project = Project::new(&[
        ("ruff.toml", "lint.select = ['F', 'E501']\n"),
        ("linter.toml", "lint.ignore = ['TA']\n"),
        ("../home/mine.toml", "lint.ignore = ['F821']\n"),
    ]);
    let select_821 = json!({ "select": ["F821"] });
    for (settings, expected) in [
        (
            json!({ "format": { "preview": true }, "lineLength": null }),
            &["1 F401", "2 F821"][..],
        ),
        (json!({ "lint": select_821 }), &["2 F821"]),
        (
            json!({ "lint": { "ignore": ["F"], "extendSelect": ["T201"] } }),
            &["2 T201", "3 T201"],
        ),
        (
            json!({ "lint": { "select": ["E501"] }, "lineLength": 20 }),
            &["3 E501"],
        ),
        (json!({ "lint": { "enable": false } }), &[]),
        (json!({ "exclude": ["a.*"] }), &[]),
        (json!({ "configuration": "~/mine.toml" }), &["1 F401"]),
        (
            json!({ "configuration": { "lint": select_821 } }),
            &["2 F821"],
        ),
        (
            json!({ "configuration": { "lint.select": ["F401"] }, "lint": select_821 }),
            &["2 F821"],
        ),
        (
            json!({ "configuration": { "lint.per-file-ignores.a.py": ["F401"] } }),
            &["2 F821"],
        ),
        (
            json!({ "configuration": { "lint.select": ["E501", "F"], "lint": { "pycodestyle.max-line-length": 20, "per-file-ignores": { "a.py": ["F"] } } } }),
            &["3 E501"],
        ),
        (
            json!({ "lint": select_821, "lineLength": 20, "configurationPreference": "filesystemFirst" }),
            &["1 F401", "2 F821", "3 E501"],
        ),
        (
            json!({ "configurationPreference": "editorOnly" }),
            &["1 I001", "1 F401", "2 F821"],
        ),
    ] {
        let (findings, shown) = outcome(&project, settings.clone());
        assert_eq!(findings, expected, "{settings}");
        assert_eq!(shown, NONE, "{settings}");
    }
}

#[test]
fn a_wrong_setting_or_entry_is_named_and_the_rest_applies() {
    let project = Project::new(&[]);
    let only_821 = json!({ "select": ["F821"] });
    for (settings, names) in [
        (
            json!({ "lint": only_821, "lineLength": "long", "fixAll": 1 }),
            &["`fixAll`", "`lineLength`"][..],
        ),
        (
            json!({ "lint": only_821, "lineLenght": 9, "logLevel": "loud" }),
            &["`lineLenght`", "`logLevel`"],
        ),
        (
            json!({ "lint": { "select": [7, "NOPE1", "F821"] } }),
            &[
                "7 of the setting `lint.select`",
                "`NOPE1` of the setting `lint.select`",
            ],
        ),
        (
            json!({ "lint": only_821, "exclude": ["[", "b.py"] }),
            &["`[` of the setting `exclude`"],
        ),
        (
            json!({ "lint": only_821, "configuration": "gone.toml" }),
            &["`configuration`"],
        ),
        (
            json!({ "lint": only_821, "interpreter": ["gone/python"] }),
            &["`interpreter`"],
        ),
        (
            json!({ "lint": only_821, "configurationPreference": "mine" }),
            &["`configurationPreference`"],
        ),
        (
            json!({ "configuration": { "lint.select": ["NOPE1", "F821"], "lint.selct": [], "line-length": "long" } }),
            &[
                "`configuration.line-length`",
                "`configuration.lint.selct`",
                "\"NOPE1\" of the setting `configuration.lint.select`",
            ],
        ),
        (
            json!([7, { "workspace": uri(&project, ""), "lint": only_821 }]),
            &["1 of the setting `settings`"],
        ),
    ] {
        let (findings, shown) = outcome(&project, settings.clone());
        assert_eq!(findings, ["2 F821"], "{settings}");
        assert_eq!(shown.len(), names.len(), "{shown:#?}");
        assert!(!shown.concat().contains("--"), "{shown:#?}");
        for name in names {
            assert!(
                shown.iter().any(|it| it.contains(name)),
                "no {name} in {shown:#?}"
            );
        }
    }
}

#[test]
fn a_folders_settings_lie_over_the_global_ones() {
    let project = Project::new(&[("one/a.py", ""), ("two/a.py", "")]);
    let mut editor = Editor::with(
        &project,
        json!({
            "workspaceFolders": [folder(&project, "one"), folder(&project, "two")],
            "initializationOptions": {
                "globalSettings": { "lint": { "select": ["F"] } },
                "settings": [{ "workspace": uri(&project, "one") + "/", "lint": { "ignore": ["F401"] } }],
            },
        }),
    );
    assert_eq!(editor.findings_of("one/a.py", FAULTS), ["2 F821"]);
    assert_eq!(editor.findings_of("two/a.py", FAULTS), ["1 F401", "2 F821"]);
}

#[test]
fn new_settings_are_taken_in_each_shape_that_clients_send() {
    let project = Project::new(&[]);
    let select = |code| json!({ "lint": { "select": [code] } });
    let mut editor = Editor::with_settings(&project, select("F401"));
    editor.open("a.py", FAULTS);
    for (settings, expected) in [
        (json!({}), "1 F401"),
        (json!({ "python": { "analysis": {} } }), "1 F401"),
        (select("F821"), "2 F821"),
        (json!({ "linter": select("F401") }), "1 F401"),
        (json!({ "settings": select("F821") }), "2 F821"),
        (
            json!({ "globalSettings": select("F401"), "settings": [] }),
            "1 F401",
        ),
    ] {
        editor.notify(
            "workspace/didChangeConfiguration",
            json!({ "settings": settings }),
        );
        assert_eq!(editor.findings("a.py"), [expected], "{settings}");
    }
    editor.configuration = select("F821");
    editor.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": null }),
    );
    assert_eq!(
        editor.next("workspace/configuration")["items"][0]["section"],
        "linter"
    );
    assert_eq!(editor.findings("a.py"), ["2 F821"]);
    assert_eq!(editor.shown(), NONE);
}

#[test]
fn each_kind_of_action_can_be_turned_off() {
    let project = Project::new(&[]);
    let off = json!({ "enable": false });
    for (settings, missing) in [
        (json!({ "fixAll": false }), "Fix all"),
        (json!({ "organizeImports": false }), "Organize"),
        (json!({ "codeAction": { "fixViolation": off } }), "Remove"),
        (
            json!({ "codeAction": { "disableRuleComment": off } }),
            "Disable",
        ),
    ] {
        let mut editor = Editor::with_settings(&project, settings);
        editor.open("a.py", UNUSED);
        let actions = editor.actions_in("a.py", 1, json!({ "diagnostics": [] }));
        assert_eq!(actions.len(), 3);
        assert!(!titles(&actions).concat().contains(missing), "{missing}");
    }
}

#[test]
fn syntax_errors_can_be_hidden_and_preview_rules_turned_on() {
    let project = Project::new(&[]);
    assert_eq!(
        Editor::new(&project).findings_of("a.py", "x = )\n")[0],
        "1 invalid-syntax"
    );
    let lint = json!({ "select": ["E225"], "preview": true });
    let mut editor =
        Editor::with_settings(&project, json!({ "showSyntaxErrors": false, "lint": lint }));
    assert_eq!(editor.findings_of("a.py", "x = )\n"), NONE);
    assert_eq!(editor.findings_of("b.py", "x=1\n"), ["1 E225"]);
}

#[test]
fn types_come_from_the_interpreter_that_the_editor_selects() {
    let project = Project::new(&[]);
    environment(&project, "../env", "3.12", ASYNC_LIB);
    assert_eq!(Editor::new(&project).findings_of("a.py", USES_LIB), NONE);
    let mut editor =
        Editor::with_settings(&project, json!({ "interpreter": [project.path("../env")] }));
    assert_eq!(editor.findings_of("a.py", USES_LIB), ["5 TA501"]);
}

#[test]
fn the_log_goes_to_its_file_at_its_level() {
    let project = Project::new(&[]);
    for (level, has_details) in [("info", false), ("debug", true)] {
        let settings = json!({ "logLevel": level, "logFile": format!("~/logs/{level}") });
        Editor::with_settings(&project, settings).findings_of("a.py", UNUSED);
        let log = project.read(project.home().join("logs").join(level));
        assert!(log.contains("INFO"), "{log}");
        assert_eq!(log.contains("a.py took"), has_details, "{log}");
    }
}

#[test]
fn the_configs_python_beats_the_editors_interpreter() {
    let project = Project::new(&[("linter.toml", "python = '../configured'")]);
    environment(&project, "../configured", "3.12", ASYNC_LIB);
    environment(&project, "../selected", "3.12", "");
    let settings = json!({ "interpreter": [project.path("../selected")] });
    let mut editor = Editor::with_settings(&project, settings);
    assert_eq!(editor.findings_of("a.py", USES_LIB), ["5 TA501"]);
}
