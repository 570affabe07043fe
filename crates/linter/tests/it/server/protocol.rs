//! The start and end of a conversation, bad messages, and a long one.

use serde_json::{Value, json};

use super::UNUSED;
use super::editor::Editor;
use crate::project::Project;

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let project = Project::new(&[]);
    let mut editor = Editor::spawn(&project, project.command(&["server"]));
    assert_eq!(
        editor.error("textDocument/hover", json!({}))["code"],
        -32002
    );
    let mut editor = editor.initialize(json!({}));
    assert_eq!(editor.error("initialize", json!({}))["code"], -32600);
    editor.open("a.py", UNUSED);
    let pending = editor.ask("textDocument/diagnostic", editor.about("a.py"));
    assert_eq!(editor.result("shutdown", Value::Null), Value::Null);
    assert_eq!(
        editor.response(&pending)["result"]["items"][0]["code"],
        "F401"
    );
    assert_eq!(
        editor.error("textDocument/hover", json!({}))["code"],
        -32600
    );
    editor.notify("exit", Value::Null);
    assert_eq!(editor.process.wait().unwrap().code(), Some(0));
}

#[test]
fn a_client_that_leaves_without_shutdown_ends_the_server_with_1() {
    let project = Project::new(&[]);
    let mut editor = Editor::plain(&project);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.process.wait().unwrap().code(), Some(1));
    let mut editor = Editor::plain(&project);
    drop(editor.process.stdin.take());
    assert_eq!(editor.process.wait().unwrap().code(), Some(1));
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_goes_on() {
    let project = Project::new(&[]);
    let mut editor = Editor::new(&project);
    for (body, id, code) in [
        ("{ not json", Value::Null, -32700),
        ("[]", Value::Null, -32600),
        (r#"{ "id": "a", "method": 1 }"#, json!("a"), -32600),
        (r#"{ "id": "b", "method": "no/such" }"#, json!("b"), -32601),
        (
            r#"{ "id": "c", "method": "textDocument/codeAction", "params": 1 }"#,
            json!("c"),
            -32602,
        ),
        (
            r#"{ "id": "d", "method": "codeAction/resolve", "params": { "title": "" } }"#,
            json!("d"),
            -32602,
        ),
    ] {
        editor.send(body);
        assert_eq!(editor.response(&id)["error"]["code"], code, "{body}");
    }
    for bytes in [
        &b"Content-Length: 2\r\n\r\n\xff\xfe"[..],
        b"Content-Length: many\r\n\r\n{}",
    ] {
        editor.write(bytes);
        assert_eq!(editor.response(&Value::Null)["error"]["code"], -32700);
    }
    editor.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    editor.notify("$/cancelRequest", json!({ "id": 999 }));
    editor.replace("never-opened.py", 2, "");
    assert_eq!(editor.findings_of("a.py", UNUSED), ["1 F401"]);
    let shown = editor.shown();
    assert!(
        shown.len() == 1 && shown[0].contains("didOpen"),
        "{shown:?}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_over_a_thousand_edits() {
    const WARM_UP: u32 = 200;
    const TOLERANCE_KIB: u32 = 16 * 1024;

    let project = Project::new(&[("lib.py", super::ASYNC_LIB), ("a.py", "")]);
    let mut editor = Editor::new(&project);
    let status = format!("/proc/{}/status", editor.process.id());
    let resident = || {
        let status = project.read(&status);
        let (_, rest) = status.split_once("RssAnon:").unwrap();
        rest.split_whitespace()
            .next()
            .unwrap()
            .parse::<u32>()
            .unwrap()
    };
    // Keeping one copy of each version would take four times the tolerance.
    let padding = format!("# {}\n", "-".repeat(80)).repeat(800);
    editor.open("a.py", "");
    let mut warm = 0;
    for version in 2..=WARM_UP + 1000 {
        let text = format!("{}\n\nclass C{version}: ...\n{padding}", super::USES_LIB);
        editor.replace("a.py", version, &text);
        editor.notify("textDocument/didSave", editor.about("a.py"));
        assert_eq!(editor.findings("a.py"), ["5 TA501"]);
        if version == WARM_UP {
            warm = resident();
        }
    }
    let last = resident();
    assert!(last < warm + TOLERANCE_KIB, "from {warm} KiB to {last} KiB");
}
