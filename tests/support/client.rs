//! A small LSP client.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// Only so that a broken server fails the test and does not hang it.
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Client {
    pub process: Child,
    inbox: Receiver<Value>,
    backlog: Vec<Value>,
    last_id: u64,
}

fn read_message(stream: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    stream.read_line(&mut header).ok()?;
    let length: u64 = header.strip_prefix("Content-Length: ")?.trim().parse().ok()?;
    stream.read_line(&mut header).ok()?;
    serde_json::from_reader(stream.take(length)).ok()
}

pub(crate) fn at(uri: &str, line: u32, character: u32) -> Value {
    json!({"textDocument": {"uri": uri}, "position": {"line": line, "character": character}})
}

pub(crate) fn range(line: u32, start: u32, end_line: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": end_line, "character": end}})
}

impl Client {
    pub(crate) fn start(capabilities: Value) -> Self {
        Self::start_with_options(capabilities, Value::Null)
    }

    pub(crate) fn start_with_options(capabilities: Value, options: Value) -> Self {
        Self::start_with(json!({"capabilities": capabilities, "initializationOptions": options}))
    }

    pub(crate) fn start_with(params: Value) -> Self {
        let mut process =
            Command::new(super::BINARY).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut stream, (received, inbox)) = (BufReader::new(process.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(
            move || while read_message(&mut stream).is_some_and(|message| received.send(message).is_ok()) {},
        );
        let mut client = Self { process, inbox, backlog: Vec::new(), last_id: 0 };
        client.request("initialize", params);
        client.notify("initialized", json!({}));
        client
    }

    pub(crate) fn send_raw(&mut self, body: impl AsRef<[u8]>) {
        let header = format!("Content-Length: {}\r\n\r\n", body.as_ref().len());
        self.process.stdin.as_mut().unwrap().write_all(&[header.as_bytes(), body.as_ref()].concat()).unwrap();
    }

    /// Answers a request of the server's.
    pub(crate) fn answer(&mut self, request: &Value, result: Value) {
        self.send_raw(json!({"jsonrpc": "2.0", "id": request["id"], "result": result}).to_string());
    }

    /// Whether such a message has come, and has not been taken.
    pub(crate) fn has_received(&self, method: &str) -> bool {
        self.backlog.iter().any(|message| message["method"] == method)
    }

    pub(crate) fn wait_for(&mut self, method: &str) -> Value {
        self.wait(|message| message["method"] == method)
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send_raw(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Takes the first message that `accept` does, among those received so far and those to come.
    pub(crate) fn wait(&mut self, accept: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.backlog.iter().position(&accept) {
                return self.backlog.remove(index);
            }
            self.backlog.push(self.inbox.recv_timeout(PATIENCE).expect("no answer from the server"));
        }
    }

    /// The whole response.
    pub(crate) fn call(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = self.last_id;
        self.send_raw(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string());
        self.wait(|message| message["id"] == id && message.get("method").is_none())
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let response = self.call(method, params);
        response.get("result").unwrap_or_else(|| panic!("{method} failed: {response}")).clone()
    }

    pub(crate) fn open(&mut self, uri: &str, language: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "languageId": language, "version": 1, "text": text}}),
        );
    }

    pub(crate) fn edit(&mut self, uri: &str, version: u32, range: Value, text: &str) {
        let changes = json!([{"range": range, "text": text}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": changes}),
        );
    }

    pub(crate) fn diagnostics(&mut self, uri: &str, version: Option<u32>) -> Value {
        let is_it = |message: &Value| {
            let params = &message["params"];
            params["uri"] == uri && params["version"] == json!(version) && params["diagnostics"].is_array()
        };
        self.wait(is_it)["params"]["diagnostics"].take()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.process.stdin.take();
        let _ = self.process.wait();
    }
}
