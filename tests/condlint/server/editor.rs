//! The least of a client, which can also send what no real one would.

use std::io::{BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::Message;
use serde_json::{Value, json};

use crate::support::{BINARY, Scratch};

/// Only keeps a broken server from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    server: Child,
    received: Receiver<Value>,
    root: PathBuf,
    /// The last number given to a request or a version.
    counter: u32,
}

pub fn position(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

impl Editor {
    pub fn start(project: &Scratch) -> Self {
        Self::with(project, json!({ "capabilities": {} }))
    }

    pub fn with(project: &Scratch, params: Value) -> Self {
        let mut command = project.command(BINARY);
        let mut server =
            command.arg("server").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, received) = mpsc::channel();
        std::thread::spawn(move || {
            while let Some(message) = Message::read(&mut output).unwrap() {
                let _ = sender.send(json!(message));
            }
        });
        let mut editor = Self { server, received, root: project.root().into(), counter: 0 };
        editor.request("initialize", params);
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn document(&self, name: &str) -> Value {
        let path = self.root.join(name).display().to_string();
        json!({ "uri": format!("file://{}", path.replace('%', "%25").replace(' ', "%20")) })
    }

    /// Gives the first diagnostics.
    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        let uri = &self.document(name)["uri"];
        let item = json!({ "uri": uri, "languageId": "", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.published(uri)
    }

    /// Gives the new version.
    pub fn change(&mut self, name: &str, change: Value) -> u32 {
        self.counter += 1;
        let document = json!({ "uri": self.document(name)["uri"], "version": self.counter });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
        self.counter
    }

    /// The next diagnostics of a file.
    pub fn diagnostics(&self, name: &str) -> Vec<Value> {
        self.published(&self.document(name)["uri"])
    }

    pub fn published(&self, uri: &Value) -> Vec<Value> {
        let message = self.wait(|message| message["params"]["uri"] == *uri);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// The parameters of the next notification with a method.
    pub fn notice(&self, method: &str) -> Value {
        self.wait(|message| message["method"] == method)["params"].take()
    }

    /// Gives the whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": self.counter, "method": method, "params": params }),
        );
        self.wait(|message| message["id"] == self.counter)
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// Closes the server's input, and waits for its end.
    pub fn status(&mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }

    fn send(&mut self, message: &Value) {
        let body = message.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    fn wait(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        std::iter::repeat_with(|| self.received.recv_timeout(PATIENCE).unwrap())
            .find(is_wanted)
            .unwrap()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.status();
    }
}
