//! A client that plays the editor.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};
use url::Url;

use crate::project::Project;

const PATIENCE: Duration = Duration::from_secs(120);

/// A client that pulls diagnostics, resolves edits later, and can do all else that we use.
pub(super) fn modern() -> Value {
    json!({
        "textDocument": {
            "diagnostic": {},
            "codeAction": {
                "dataSupport": true,
                "disabledSupport": true,
                "resolveSupport": { "properties": ["edit"] },
            },
        },
        "workspace": {
            "configuration": true,
            "diagnostics": { "refreshSupport": true },
            "didChangeWatchedFiles": { "dynamicRegistration": true },
            "workspaceEdit": { "documentChanges": true },
        },
        "window": { "workDoneProgress": true },
    })
}

pub(super) struct Editor<'a> {
    project: &'a Project,
    pub(super) process: Child,
    messages: Receiver<Value>,
    /// What the server sent that no test has asked for yet.
    unread: VecDeque<Value>,
    last_id: u32,
    /// The server's capabilities.
    pub(super) offer: Value,
    /// The answer to `workspace/configuration`.
    pub(super) configuration: Value,
}

impl<'a> Editor<'a> {
    /// A modern client with the project as its one folder.
    pub(super) fn new(project: &'a Project) -> Self {
        Self::with(project, json!({}))
    }

    /// A client with no capability at all, so diagnostics are pushed and edits come at once.
    pub(super) fn plain(project: &'a Project) -> Self {
        Self::with(project, json!({ "capabilities": {} }))
    }

    pub(super) fn with_settings(project: &'a Project, settings: Value) -> Self {
        Self::with(
            project,
            json!({ "initializationOptions": { "settings": settings } }),
        )
    }

    /// `params` take the place of those that [`Self::new`] initializes with.
    pub(super) fn with(project: &'a Project, params: Value) -> Self {
        Self::spawn(project, project.command(&["server"])).initialize(params)
    }

    pub(super) fn spawn(project: &'a Project, mut command: Command) -> Self {
        let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.stderr(Stdio::null()).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || while read(&mut output).is_some_and(|it| sender.send(it).is_ok()) {});
        Self {
            project,
            process,
            messages,
            unread: VecDeque::new(),
            last_id: 0,
            offer: Value::Null,
            configuration: Value::Null,
        }
    }

    pub(super) fn initialize(mut self, params: Value) -> Self {
        let mut all =
            json!({ "capabilities": modern(), "workspaceFolders": [folder(self.project, "")] });
        all.as_object_mut()
            .unwrap()
            .extend(params.as_object().unwrap().clone());
        self.offer = self.result("initialize", all)["capabilities"].take();
        self.notify("initialized", json!({}));
        self
    }

    /// A `name` with a colon is a URI already.
    pub(super) fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            name.to_owned()
        } else {
            uri(self.project, name)
        }
    }

    pub(super) fn write(&mut self, bytes: &[u8]) {
        self.process
            .stdin
            .as_mut()
            .unwrap()
            .write_all(bytes)
            .unwrap();
    }

    pub(super) fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(super) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// Sends a request, and returns its id.
    pub(super) fn ask(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        self.send(
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params }),
        );
        self.last_id.into()
    }

    #[track_caller]
    pub(super) fn response(&mut self, id: &Value) -> Value {
        self.take(|it| it.get("method").is_none() && it["id"] == *id)
    }

    #[track_caller]
    pub(super) fn result(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(&id);
        assert!(response.get("result").is_some(), "{response}");
        response["result"].take()
    }

    #[track_caller]
    pub(super) fn error(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.response(&id)["error"].take()
    }

    /// Waits for a notification or request of the server, and returns its parameters.
    #[track_caller]
    pub(super) fn next(&mut self, method: &str) -> Value {
        self.take(|it| it["method"] == method)["params"].take()
    }

    #[track_caller]
    pub(super) fn take(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unread.iter().position(&is_wanted) {
            return self.unread.remove(index).unwrap();
        }
        loop {
            let Ok(message) = self.messages.recv_timeout(PATIENCE) else {
                panic!("the awaited message is not among {:#?}", self.unread);
            };
            if let Some((id, method)) = message.get("id").zip(message.get("method")) {
                let result =
                    (method == "workspace/configuration").then(|| json!([self.configuration]));
                self.send(json!({ "jsonrpc": "2.0", "id": id, "result": result }));
            }
            if is_wanted(&message) {
                return message;
            }
            self.unread.push_back(message);
        }
    }

    /// The texts of `window/showMessage` up to the last message that was waited for.
    pub(super) fn shown(&mut self) -> Vec<String> {
        let all = self
            .unread
            .drain(..)
            .filter(|it| it["method"] == "window/showMessage");
        all.map(|it| it["params"]["message"].as_str().unwrap().to_owned())
            .collect()
    }

    pub(super) fn open(&mut self, name: &str, text: &str) {
        let item = self.item(name, text);
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub(super) fn item(&self, name: &str, text: &str) -> Value {
        json!({ "uri": self.uri(name), "languageId": "python", "version": 1, "text": text })
    }

    pub(super) fn replace(&mut self, name: &str, version: u32, text: &str) {
        self.change(name, version, json!([{ "text": text }]));
    }

    pub(super) fn change(&mut self, name: &str, version: u32, changes: Value) {
        let document = json!({ "uri": self.uri(name), "version": version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
    }

    pub(super) fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", self.about(name));
    }

    /// `kind` is 1 for a new file, 2 for a changed one and 3 for a deleted one.
    pub(super) fn saw_on_disk(&mut self, name: &str, kind: u8) {
        let changes = json!([{ "uri": self.uri(name), "type": kind }]);
        self.notify(
            "workspace/didChangeWatchedFiles",
            json!({ "changes": changes }),
        );
    }

    pub(super) fn about(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    #[track_caller]
    pub(super) fn pull(&mut self, name: &str) -> Value {
        self.result("textDocument/diagnostic", self.about(name))["items"].take()
    }

    /// Each pulled diagnostic as `line CODE`, with lines counted from 1.
    #[track_caller]
    pub(super) fn findings(&mut self, name: &str) -> Vec<String> {
        brief(&self.pull(name))
    }

    #[track_caller]
    pub(super) fn findings_of(&mut self, name: &str, text: &str) -> Vec<String> {
        self.open(name, text);
        self.findings(name)
    }

    /// The next diagnostics that are pushed for `name`, like [`Self::findings`].
    #[track_caller]
    pub(super) fn pushed(&mut self, name: &str) -> Vec<String> {
        let uri = self.uri(name);
        let is_wanted = |it: &Value| {
            it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri
        };
        brief(&self.take(is_wanted)["params"]["diagnostics"])
    }

    /// The actions of the kind `only` on a line, counted from 1.
    #[track_caller]
    pub(super) fn actions(&mut self, name: &str, line: u32, only: &str) -> Vec<Value> {
        self.actions_in(name, line, json!({ "diagnostics": [], "only": [only] }))
    }

    #[track_caller]
    pub(super) fn actions_in(&mut self, name: &str, line: u32, context: Value) -> Vec<Value> {
        let mut params = self.about(name);
        params["range"] = range((line - 1, 0), (line - 1, 200));
        params["context"] = context;
        serde_json::from_value(self.result("textDocument/codeAction", params)).unwrap()
    }

    /// The edit of an action that came without one.
    #[track_caller]
    pub(super) fn resolve(&mut self, action: &Value) -> Value {
        assert_eq!(action.get("edit"), None);
        self.result("codeAction/resolve", action.clone())["edit"].take()
    }

    /// What a `WorkspaceEdit` makes of the `text` of `name`. Positions count UTF-16 units.
    pub(super) fn applied(&self, edit: &Value, name: &str, text: &str) -> String {
        let uri = self.uri(name);
        let mut versioned = edit["documentChanges"].as_array().into_iter().flatten();
        let edits = versioned.find(|it| it["textDocument"]["uri"] == uri);
        let edits = edits.map_or(&edit["changes"][&uri], |it| &it["edits"]);
        let mut units: Vec<_> = text.encode_utf16().collect();
        let offset = |at: &Value| {
            let above = text
                .split_inclusive('\n')
                .take(at["line"].as_u64().unwrap() as usize);
            above.flat_map(str::encode_utf16).count() + at["character"].as_u64().unwrap() as usize
        };
        for edit in edits.as_array().into_iter().flatten().rev() {
            let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
            units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
        }
        String::from_utf16(&units).unwrap()
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Skips what the test harness prints where it plays the server.
fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut lines = output.lines().map_while(Result::ok);
    let length = lines.find_map(|it| it.split_once("Content-Length: ")?.1.parse().ok())?;
    assert_eq!(lines.next()?, "");
    Some(serde_json::from_reader(output.take(length)).unwrap())
}

pub(super) fn uri(project: &Project, name: &str) -> String {
    let path = ruff_linter::fs::normalize_path(project.path(name));
    Url::from_file_path(path).unwrap().into()
}

pub(super) fn folder(project: &Project, name: &str) -> Value {
    json!({ "uri": uri(project, name), "name": name })
}

pub(super) fn range(start: (u32, u32), end: (u32, u32)) -> Value {
    let position = |(line, character)| json!({ "line": line, "character": character });
    json!({ "start": position(start), "end": position(end) })
}

pub(super) fn titles(actions: &[Value]) -> Vec<&str> {
    actions
        .iter()
        .map(|it| it["title"].as_str().unwrap())
        .collect()
}

fn brief(diagnostics: &Value) -> Vec<String> {
    let describe = |it: &Value| {
        let line = it["range"]["start"]["line"].as_u64().unwrap() + 1;
        format!("{line} {}", it["code"].as_str().unwrap())
    };
    diagnostics
        .as_array()
        .unwrap()
        .iter()
        .map(describe)
        .collect()
}
