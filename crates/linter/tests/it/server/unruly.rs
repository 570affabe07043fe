//! With a rule that panics, takes long, or fixes two files. The test binary plays the linter.

use std::time::{Duration, Instant};
use std::{env, process, thread};

use linter_plugin::Plugin;
use linter_plugin::prelude::*;
use serde_json::{Value, json};

use super::editor::{Editor, range};
use super::{NONE, UNUSED};
use crate::project::Project;

/// Longer than the client waits for an answer.
const SPIN: Duration = Duration::from_secs(180);

static UNRULY: Meta = Meta {
    code: "XX001",
    name: "unruly",
    set: Set::On,
    summary: "Does what a name in the code tells it to.",
    docs: "",
    fix: Some(Applicability::Safe),
    same_as: &[],
};

struct Unruly;

impl Rule for Unruly {
    fn meta(&self) -> &'static Meta {
        &UNRULY
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprName]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        match context.text(node) {
            "panics" => panic!("the rule tripped"),
            "spins" => {
                let start = Instant::now();
                while start.elapsed() < SPIN {
                    // As in inference, each query is a chance to be cancelled.
                    context.module().source();
                    thread::sleep(Duration::from_millis(5));
                }
            }
            "marks_all_files" => {
                let mut editor = context.editor();
                editor.replace(node, "marked");
                let mut fix = editor.safe_fix("Mark");
                let db = context.module().db();
                for &file in db.project_files() {
                    let module = Module::new(db, file);
                    let mut editor = linter_plugin::Editor::new(module);
                    editor.insert(module.parsed().suite()[0].end(), "  # marked");
                    fix.edits.extend(editor.safe_fix("").edits);
                }
                context.report(Finding::new(&UNRULY, node, "unmarked").with_fix(fix));
            }
            _ => {}
        }
    }
}

/// Starts the calling test again, as the server.
fn start(project: impl FnOnce() -> Project, test: impl FnOnce(Editor<'_>)) {
    const AS_SERVER: &str = "RUN_AS_SERVER";
    if env::var_os(AS_SERVER).is_some() {
        let plugin = Plugin {
            name: "unruly",
            rules: vec![Box::new(Unruly)],
        };
        linter::run_with_args(vec![plugin], ["linter", "server"].map(Into::into));
        process::exit(0);
    }
    let project = project();
    let mut command = project.isolated(env::current_exe().unwrap());
    command
        .env(AS_SERVER, "1")
        .args(["--exact", "--nocapture", thread::current().name().unwrap()]);
    let options = json!({ "settings": { "lint": { "select": ["F401", "XX"] } } });
    test(Editor::spawn(&project, command).initialize(json!({ "initializationOptions": options })));
}

fn empty() -> Project {
    Project::new(&[])
}

fn progress(editor: &mut Editor<'_>, kind: &str) -> Value {
    editor.take(|it| it["method"] == "$/progress" && it["params"]["value"]["kind"] == kind)["params"].take()
}

/// Returns once the rule is at work on the pull, whose id this is.
fn spin(editor: &mut Editor<'_>) -> Value {
    editor.open("a.py", "spins\n");
    let id = editor.ask("textDocument/diagnostic", editor.about("a.py"));
    while progress(editor, "report")["value"]["message"] != "Checking: 0/1" {}
    id
}

#[test]
fn a_panic_fails_one_request() {
    start(empty, |mut editor| {
        editor.open("a.py", "panics\n");
        let error = editor.error("textDocument/diagnostic", editor.about("a.py"));
        assert_eq!(error["code"], -32603);
        assert!(
            error["message"]
                .as_str()
                .unwrap()
                .contains("the rule tripped"),
            "{error}"
        );
        assert_eq!(editor.findings_of("b.py", UNUSED), ["1 F401"]);
        editor.replace("a.py", 2, UNUSED);
        assert_eq!(editor.findings("a.py"), ["1 F401"]);
    });
}

#[test]
fn long_work_reports_progress_and_a_newer_edit_cancels_it() {
    start(empty, |mut editor| {
        let pull = spin(&mut editor);
        let token = editor.next("window/workDoneProgress/create")["token"].take();
        assert_eq!(progress(&mut editor, "begin")["token"], token);
        let mut at_start = editor.about("a.py");
        at_start["position"] = json!({ "line": 0, "character": 0 });
        assert_eq!(editor.result("textDocument/hover", at_start), Value::Null);

        let mut params = editor.about("a.py");
        params["range"] = range((0, 0), (0, 0));
        params["context"] = json!({ "diagnostics": [] });
        let actions = editor.ask("textDocument/codeAction", params);
        editor.replace("a.py", 2, UNUSED);
        assert_eq!(editor.response(&pull)["result"]["items"][0]["code"], "F401");
        assert_eq!(editor.response(&actions)["error"]["code"], -32801);
        assert_eq!(progress(&mut editor, "end")["token"], token);
        assert_eq!(editor.shown(), NONE);
    });
}

#[test]
fn a_request_is_cancelled_whether_it_runs_or_waits() {
    start(empty, |mut editor| {
        editor.open("b.py", UNUSED);
        let running = spin(&mut editor);
        let waiting = editor.ask("textDocument/diagnostic", editor.about("a.py"));
        for id in [waiting, running] {
            editor.notify("$/cancelRequest", json!({ "id": id }));
            assert_eq!(editor.response(&id)["error"]["code"], -32800);
        }
        let mut params = editor.about("b.py");
        params["workDoneToken"] = json!("mine");
        assert_eq!(
            editor.result("textDocument/diagnostic", params)["items"][0]["code"],
            "F401"
        );
        editor.take(|it| it["params"] == json!({ "token": "mine", "value": { "kind": "end" } }));
    });
}

#[test]
fn a_fix_that_spans_files_is_one_edit_of_open_and_closed_files() {
    let own = "marked = marks_all_files = 1\n";
    let files = [
        ("a.py", own),
        ("closed.py", "\u{FEFF}x = 1\n"),
        ("open.py", ""),
    ];
    start(
        || Project::new(&files),
        |mut editor| {
            editor.open("a.py", own);
            editor.open("open.py", "unsaved = 1\n");
            let actions = editor.actions("a.py", 1, "quickfix");
            let edit = editor.resolve(&actions[0]);
            assert_eq!(
                editor.applied(&edit, "a.py", own),
                "marked = marked = 1  # marked\n"
            );
            assert_eq!(
                editor.applied(&edit, "closed.py", "x = 1\n"),
                "x = 1  # marked\n"
            );
            assert_eq!(
                editor.applied(&edit, "open.py", "unsaved = 1\n"),
                "unsaved = 1  # marked\n"
            );
            let edited = edit["documentChanges"].as_array().unwrap();
            for (name, version) in [("open.py", json!(1)), ("closed.py", Value::Null)] {
                let document = json!({ "uri": editor.uri(name), "version": version });
                assert!(
                    edited.iter().any(|it| it["textDocument"] == document),
                    "{edit}"
                );
            }
        },
    );
}
