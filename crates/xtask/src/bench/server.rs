//! An editor that types into one file, and times the server's diagnostics.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, anyhow, bail, ensure};
use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};
use url::Url;

use super::process::Cost;

pub(super) struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    uri: Url,
    /// Where a name in a function's body starts.
    cursor: Value,
    version: i32,
}

impl Editor {
    pub(super) fn open(mut command: Command, project: &Path, file: &Path) -> anyhow::Result<Self> {
        let uri = |path| Url::from_file_path(path).map_err(|()| anyhow!("{path:?} is relative"));
        let text = std::fs::read_to_string(file)?;
        let (line, _) = (text.lines().enumerate())
            .find(|(_, it)| it.starts_with("        return self."))
            .context("no method returns an attribute")?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.stderr(Stdio::null()).spawn()?;
        let mut editor = Self {
            input: server.stdin.take().context("no input")?,
            output: BufReader::new(server.stdout.take().context("no output")?),
            server,
            uri: uri(file)?,
            cursor: json!({"line": line, "character": "        return ".len()}),
            version: 0,
        };
        let parameters = json!({
            "workspaceFolders": [{"uri": uri(project)?, "name": "corpus"}],
            "capabilities": {"textDocument": {"diagnostic": {}}},
        });
        editor.ask("initialize", parameters)?;
        editor.tell("initialized", json!({}))?;
        let document =
            json!({"uri": editor.uri, "languageId": "python", "version": 0, "text": text});
        editor.tell("textDocument/didOpen", json!({"textDocument": document}))?;
        editor.diagnostics()?;
        Ok(editor)
    }

    /// Types one letter, which makes a name undefined, and waits for the diagnostics.
    pub(super) fn keystroke(&mut self) -> anyhow::Result<Cost> {
        self.version += 1;
        let change = json!({
            "textDocument": {"uri": self.uri, "version": self.version},
            "contentChanges": [{"range": {"start": self.cursor, "end": self.cursor}, "text": "x"}],
        });
        let started = Instant::now();
        self.tell("textDocument/didChange", change)?;
        let diagnostics = self.diagnostics()?;
        let seconds = started.elapsed().as_secs_f64();
        let name = format!("`{}self`", "x".repeat(self.version.try_into()?));
        ensure!(
            diagnostics.to_string().contains(&name),
            "the server did not report {name}"
        );
        Ok(Cost {
            seconds,
            ..Cost::default()
        })
    }

    fn diagnostics(&mut self) -> anyhow::Result<Value> {
        let parameters = json!({"textDocument": {"uri": self.uri}});
        self.ask("textDocument/diagnostic", parameters)
    }

    fn tell(&mut self, method: &str, parameters: Value) -> anyhow::Result<()> {
        let notification = Notification::new(method.to_owned(), parameters);
        Ok(Message::from(notification).write(&mut self.input)?)
    }

    fn ask(&mut self, method: &str, parameters: Value) -> anyhow::Result<Value> {
        let id = format!("{method} {}", self.version).into();
        Message::from(Request::new(id, method.to_owned(), parameters)).write(&mut self.input)?;
        loop {
            match Message::read(&mut self.output)? {
                Some(Message::Response(response)) => return Ok(serde_json::to_value(response)?),
                Some(Message::Request(request)) => {
                    Message::from(Response::new_ok(request.id, ())).write(&mut self.input)?;
                }
                Some(Message::Notification(_)) => {}
                None => bail!("the server ended before it answered `{method}`"),
            }
        }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
