//! What the editor shows, and when.

use serde_json::{Value, json};
use url::Url;

use super::editor::{Editor, modern, range};
use super::{ASYNC_LIB, NONE, SYNC_LIB, UNUSED, USES_LIB};
use crate::project::Project;

#[test]
fn pushed_diagnostics_follow_the_unsaved_text_and_end_with_the_document() {
    let project = Project::new(&[("a.py", "")]);
    let mut editor = Editor::plain(&project);
    assert_eq!(editor.offer.get("diagnosticProvider"), None);
    editor.open("a.py", UNUSED);
    assert_eq!(editor.pushed("a.py"), ["1 F401"]);
    editor.change(
        "a.py",
        7,
        json!([{ "range": range((0, 0), (0, 0)), "text": "# Top.\n" }]),
    );
    let pushed = editor.next("textDocument/publishDiagnostics");
    assert_eq!(pushed["version"], 7);
    assert_eq!(pushed["diagnostics"][0]["range"], range((1, 7), (1, 9)));
    editor.close("a.py");
    assert_eq!(editor.pushed("a.py"), NONE);
    assert_eq!(project.read("a.py"), "");
}

#[test]
fn a_pull_is_answered_with_unchanged_while_the_findings_are() {
    let project = Project::new(&[]);
    let mut editor = Editor::new(&project);
    editor.open("a.py", UNUSED);
    let mut params = editor.about("a.py");
    params["previousResultId"] =
        editor.result("textDocument/diagnostic", params.clone())["resultId"].take();
    assert_eq!(
        editor.result("textDocument/diagnostic", params.clone())["kind"],
        "unchanged"
    );
    editor.replace("a.py", 2, "");
    let report = editor.result("textDocument/diagnostic", params);
    assert_eq!(
        (&report["kind"], &report["items"]),
        (&json!("full"), &json!([]))
    );
}

#[test]
fn edits_and_findings_count_in_the_encoding_that_the_client_prefers() {
    let project = Project::new(&[]);
    for (encoding, width) in [("utf-8", 6), ("utf-16", 3), ("utf-32", 2)] {
        let mut capabilities = modern();
        capabilities["general"] = json!({ "positionEncodings": ["utf-7", encoding, "utf-16"] });
        let mut editor = Editor::with(&project, json!({ "capabilities": capabilities }));
        assert_eq!(editor.offer["positionEncoding"], encoding);
        editor.open("a.py", "x = 1\r\nprint('é😀', x)\r\n");
        let x = 10 + width;
        editor.change(
            "a.py",
            2,
            json!([
                { "range": range((1, x), (1, x + 1)), "text": "gone" },
                { "range": range((0, 99), (0, 99)), "text": "0" },
            ]),
        );
        let found = editor.pull("a.py");
        assert_eq!(found[0]["message"], "Undefined name `gone`");
        assert_eq!(found[0]["range"], range((1, x), (1, x + 4)), "{encoding}");
        assert_eq!(found.get(1), None);
    }
}

#[test]
fn a_diagnostic_has_its_level_link_tags_and_related_places() {
    let config =
        "[lint]\nselect = ['F401', 'F811', 'UP035', 'TA501']\nlevels = { F401 = 'warn' }\n";
    let project = Project::new(&[("linter.toml", config)]);
    let mut editor = Editor::new(&project);
    let text = "import os\nfrom typing import Callable\nasync def f(x: Callable): ...\nasync def f(): ...\nf()\n";
    editor.open("a.py", text);
    let found = editor.pull("a.py");
    let of = |code: &str| {
        found
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["code"] == code)
            .unwrap()
    };
    assert_eq!(
        *of("F401"),
        json!({
            "range": range((0, 7), (0, 9)),
            "severity": 2,
            "code": "F401",
            "codeDescription": { "href": "https://docs.astral.sh/ruff/rules/unused-import" },
            "source": "linter",
            "message": "`os` imported but unused\n\nhelp: Remove unused import: `os`",
            "tags": [1],
        })
    );
    assert_eq!(
        (&of("UP035")["severity"], &of("UP035")["tags"]),
        (&json!(2), &json!([2]))
    );
    assert_eq!(
        of("F811")["relatedInformation"][0]["location"],
        json!({ "uri": editor.uri("a.py"), "range": range((2, 10), (2, 11)) })
    );
    let page = Url::parse(of("TA501")["codeDescription"]["href"].as_str().unwrap()).unwrap();
    let page = page.to_file_path().unwrap();
    assert!(page.starts_with(project.home()));
    let explained = project.run(&["rule", "TA501"]).stdout;
    let (explanation, _) = explained.split_once("\n## In this folder").unwrap();
    assert_eq!(project.read(page), explanation);
}

#[test]
fn only_the_gravest_findings_are_errors_unless_a_level_is_configured() {
    let text = "import os\nprint(gone)\nasync def f(): ...\nf()\n";
    let (error, warning) = (1, 2);
    for (levels, expected) in [
        ("{}", [warning, error, warning]),
        ("{ TA = 'error', F821 = 'warn' }", [warning, warning, error]),
        ("{ F = 'error' }", [error, error, warning]),
    ] {
        let config = format!("lint.select = ['F', 'TA501']\nlint.levels = {levels}\n");
        let project = Project::new(&[("linter.toml", &config)]);
        let mut editor = Editor::new(&project);
        assert_eq!(
            editor.findings_of("a.py", text),
            ["1 F401", "2 F821", "4 TA501"]
        );
        let found = editor.pull("a.py");
        let severities = [0, 1, 2].map(|index| found[index]["severity"].clone());
        assert_eq!(severities, expected, "{levels}");
        editor.open("b.py", "x = )\n");
        assert_eq!(editor.pull("b.py")[0]["severity"], error);
    }
}

#[test]
fn guards_comments_and_the_baseline_hide_what_they_hide_on_the_command_line() {
    let old = "import json\nimport os\nimport sys  # noqa: F401\n";
    let project = Project::new(&[
        (
            "linter.toml",
            "baseline = 'known.json'\nlint.select = ['F']\n",
        ),
        ("lib.py", old),
        ("user.py", "from lib import json\n\nprint(json)\n"),
    ]);
    project.check(&["--update-baseline"]).exits(0);
    let new = format!("import re\n{old}");
    let mut editor = Editor::new(&project);
    assert_eq!(editor.findings_of("lib.py", &new), ["1 F401"]);
    project.write("lib.py", &new);
    assert_eq!(project.findings(&[]), ["lib.py:1 F401"]);

    let actions = editor.actions("lib.py", 1, "source.fixAll");
    let edit = editor.resolve(&actions[0]);
    assert_eq!(editor.applied(&edit, "lib.py", &new), old);
    project.check(&["--update-baseline"]).exits(0);
    editor.saw_on_disk("known.json", 2);
    assert_eq!(editor.findings("lib.py"), NONE);
}

#[test]
fn an_edit_refreshes_the_open_files_that_depend_on_it() {
    let project = Project::new(&[("lib.py", SYNC_LIB), ("main.py", USES_LIB)]);
    let mut editor = Editor::plain(&project);
    editor.open("main.py", USES_LIB);
    assert_eq!(editor.pushed("main.py"), NONE);
    editor.open("lib.py", SYNC_LIB);
    editor.replace("lib.py", 2, ASYNC_LIB);
    assert_eq!(editor.pushed("main.py"), ["5 TA501"]);
    editor.close("lib.py");
    assert_eq!(editor.pushed("main.py"), NONE);

    let mut editor = Editor::new(&project);
    assert_eq!(editor.findings_of("main.py", USES_LIB), NONE);
    editor.open("lib.py", ASYNC_LIB);
    editor.next("workspace/diagnostic/refresh");
    assert_eq!(editor.findings("main.py"), ["5 TA501"]);
}

#[test]
fn a_module_that_was_never_saved_can_be_imported_while_it_is_open() {
    let project = Project::new(&[]);
    let mut editor = Editor::new(&project);
    assert_eq!(editor.findings_of("main.py", USES_LIB), NONE);
    editor.open("lib.py", ASYNC_LIB);
    assert_eq!(editor.findings("main.py"), ["5 TA501"]);
    editor.close("lib.py");
    assert_eq!(editor.findings("main.py"), NONE);
}

#[test]
fn untitled_buffers_are_checked_apart_and_see_the_project() {
    let project = Project::new(&[("lib.py", ASYNC_LIB)]);
    let mut editor = Editor::new(&project);
    editor.open("untitled:Untitled-1", USES_LIB);
    assert_eq!(
        editor.findings_of("untitled:Untitled-2", UNUSED),
        ["1 F401"]
    );
    assert_eq!(editor.findings("untitled:Untitled-1"), ["5 TA501"]);
    let actions = editor.actions("untitled:Untitled-2", 1, "quickfix");
    let edit = editor.resolve(&actions[0]);
    assert_eq!(editor.applied(&edit, "untitled:Untitled-2", UNUSED), "");
}

#[test]
fn a_buffer_that_declares_an_encoding_keeps_its_columns_and_its_text() {
    let project = Project::new(&[]);
    let mut editor = Editor::new(&project);
    let text = "# coding: latin-1\nprint('éé', f'à')\n";
    editor.open("a.py", text);
    let found = editor.pull("a.py");
    let f_string = found
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["code"] == "F541");
    assert_eq!(f_string.unwrap()["range"], range((1, 12), (1, 16)));
    let actions = editor.actions("a.py", 2, "quickfix");
    let edit = editor.resolve(&actions[0]);
    assert_eq!(editor.applied(&edit, "a.py", text), text.replace("f'", "'"));
}

#[test]
fn excluded_files_and_other_languages_get_nothing() {
    let project = Project::new(&[("ruff.toml", "extend-exclude = ['vendor']\n")]);
    let mut editor = Editor::new(&project);
    assert_eq!(editor.findings_of("vendor/a.py", UNUSED), NONE);
    assert_eq!(editor.findings_of("script", UNUSED), ["1 F401"]);
    let mut item = editor.item("notes.txt", UNUSED);
    item["languageId"] = json!("plaintext");
    editor.notify("textDocument/didOpen", json!({ "textDocument": item }));
    assert_eq!(editor.findings("notes.txt"), NONE);
}

#[test]
fn hovering_over_a_code_in_a_comment_explains_the_rule() {
    let project = Project::new(&[]);
    let mut editor = Editor::new(&project);
    editor.open(
        "a.py",
        "f('😀')  # noqa: F821, TA501\nx = '''\n# noqa: F821\n'''  # F821\n# ruff: ignore[F401]\n",
    );
    let mut hover = |line, character| {
        let mut params = editor.about("a.py");
        params["position"] = json!({ "line": line, "character": character });
        editor.result("textDocument/hover", params)
    };
    let heading = |it: Value| {
        it["contents"]["value"]
            .as_str()
            .map(|it| it.lines().next().unwrap().to_owned())
    };
    assert_eq!(heading(hover(0, 18)).unwrap(), "# undefined-name (F821)");
    assert_eq!(heading(hover(0, 23)).unwrap(), "# missing-await (TA501)");
    assert_eq!(hover(0, 23)["range"], range((0, 23), (0, 28)));
    assert_eq!(heading(hover(4, 16)).unwrap(), "# unused-import (F401)");
    for (line, character) in [(0, 12), (2, 9), (3, 8), (99, 0)] {
        assert_eq!(hover(line, character), Value::Null);
    }
}

#[test]
fn a_keystroke_checks_the_functions_that_it_can_change_and_no_others() {
    let project = Project::new(&[("a.py", "")]);
    let log = project.home().join("server.log");
    let settings = json!({ "logLevel": "debug", "logFile": log });
    let mut editor = Editor::with_settings(&project, settings);
    let text = |value: &str| {
        format!(
            "def read():\n    return input().{value}\ndef is_end():\n    return read() == ''\n\
             def other():\n    return abs(-1)\n"
        )
    };
    assert_eq!(editor.findings_of("a.py", &text("strip()")), NONE);
    editor.replace("a.py", 2, &text("encode()"));
    assert_eq!(editor.findings("a.py"), ["4 TA201"]);
    editor.replace("a.py", 3, &text("lower()"));
    assert_eq!(editor.findings("a.py"), NONE);
    let log = std::fs::read_to_string(log).unwrap();
    assert_eq!(
        log.matches("Checks of 1 functions were skipped").count(),
        2,
        "{log}"
    );
}

#[test]
fn a_keystroke_in_a_function_reaches_the_code_outside_functions() {
    let project = Project::new(&[("a.py", "")]);
    let mut editor = Editor::new(&project);
    let text = |value: &str, shown: &str| {
        format!(
            "def read():\n    return input().{value}\ndef save() -> None:\n    print()\n\
             def show():\n    print({shown})\nis_end = read() == ''\nsaved = save()\n"
        )
    };
    assert_eq!(editor.findings_of("a.py", &text("strip()", "")), NONE);
    editor.replace("a.py", 2, &text("encode()", ""));
    assert_eq!(editor.findings("a.py"), ["7 TA201"]);
    editor.replace("a.py", 3, &text("strip()", "saved"));
    assert_eq!(editor.findings("a.py"), ["8 TA409"]);
}
