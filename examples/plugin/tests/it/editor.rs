use std::io::BufReader;
use std::process::{Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use url::Url;

#[test]
fn the_server_offers_the_fix() {
    let folder = tempfile::tempdir().unwrap();
    let mut server = Command::new(crate::BINARY)
        .arg("server")
        .current_dir(&folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = server.stdin.take().unwrap();
    let mut output = BufReader::new(server.stdout.take().unwrap());
    let mut send = |method: &str, parameters: Value, is_request: bool| {
        let method = method.to_owned();
        if !is_request {
            let message = Message::from(Notification::new(method, parameters));
            message.write(&mut input).unwrap();
            return Value::Null;
        }
        let message = Message::from(Request::new(method.clone().into(), method, parameters));
        message.write(&mut input).unwrap();
        loop {
            if let Message::Response(it) = Message::read(&mut output).unwrap().unwrap() {
                return serde_json::to_value(it).unwrap()["result"].take();
            }
        }
    };

    let root = Url::from_directory_path(&folder).unwrap();
    let capabilities = json!({"textDocument": {"diagnostic": {}}});
    let parameters = json!({"rootUri": root, "capabilities": capabilities});
    send("initialize", parameters, true);
    send("initialized", json!({}), false);
    let uri = root.join("app.py").unwrap();
    let text = "from decimal import Decimal\n\nA = Decimal(1 / 3)\n";
    let document = json!({"uri": uri, "languageId": "python", "version": 1, "text": text});
    send(
        "textDocument/didOpen",
        json!({"textDocument": document}),
        false,
    );

    let document = json!({"uri": uri});
    let found = send(
        "textDocument/diagnostic",
        json!({"textDocument": document}),
        true,
    );
    assert_eq!(found["items"][0]["code"], "ACME001");
    let parameters = json!({
        "textDocument": document,
        "range": found["items"][0]["range"],
        "context": {"diagnostics": found["items"], "only": ["quickfix"]},
    });
    let actions = send("textDocument/codeAction", parameters, true);
    assert!(actions[0]["edit"].to_string().contains("str("), "{actions}");

    server.kill().unwrap();
    server.wait().unwrap();
}
