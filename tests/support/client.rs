//! A small LSP client.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use serde_json::{Value, json};

/// Only so that a broken server fails the test and does not hang it.
const PATIENCE: Duration = Duration::from_secs(60);

/// In KiB: the `ulimit -v` of a computer that a class shares.
pub(crate) const SHARED_COMPUTER_CAP: u64 = 2_000_000;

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

/// The binary, under a cap on its address space where the system has one. The limit on processor time is only so that a
/// broken binary fails the test and does not hang it.
pub(crate) fn binary_within(kibibytes: u64) -> Command {
    if !cfg!(target_os = "linux") {
        return Command::new(super::BINARY);
    }
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!(r#"ulimit -v {kibibytes} && ulimit -t 60 && exec "$0" "$@""#), super::BINARY]);
    shell
}

/// What the usual editor can do.
fn usual_capabilities() -> Value {
    json!({
        "textDocument": {
            "publishDiagnostics": {"relatedInformation": true},
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "refactor"]}}},
            "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}},
        },
        "window": {"showDocument": {"support": true}},
    })
}

fn lay_over(base: &mut Value, more: Value) {
    match more {
        Value::Object(fields) if base.is_object() => {
            fields.into_iter().for_each(|(name, field)| lay_over(&mut base[name], field));
        }
        more => *base = more,
    }
}

impl Client {
    /// With these capabilities besides the usual ones.
    pub(crate) fn start(capabilities: Value) -> Self {
        Self::start_with_options(capabilities, Value::Null)
    }

    pub(crate) fn start_with_options(more_capabilities: Value, options: Value) -> Self {
        let mut capabilities = usual_capabilities();
        lay_over(&mut capabilities, more_capabilities);
        Self::start_with(json!({"capabilities": capabilities, "initializationOptions": options}))
    }

    /// With just these parameters of `initialize`.
    pub(crate) fn start_with(params: Value) -> Self {
        let mut client = Self::launch(Command::new(super::BINARY).arg("lsp"));
        client.initialize(params);
        client
    }

    pub(crate) fn start_within(kibibytes: u64) -> Self {
        let mut client = Self::launch(binary_within(kibibytes).arg("lsp"));
        client.initialize(json!({"capabilities": usual_capabilities()}));
        client
    }

    /// Sends nothing yet.
    pub(crate) fn launch(server: &mut Command) -> Self {
        let mut process = server.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stream = BufReader::new(process.stdout.take().unwrap());
        let (received, inbox) = mpsc::channel();
        std::thread::spawn(
            move || while read_message(&mut stream).is_some_and(|message| received.send(message).is_ok()) {},
        );
        Self { process, inbox, backlog: Vec::new(), last_id: 0 }
    }

    /// Gives the server's capabilities.
    pub(crate) fn initialize(&mut self, params: Value) -> Value {
        let capabilities = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
        capabilities
    }

    /// For a server that should end by itself, with its input still open.
    pub(crate) fn wait_for_end(&mut self) -> ExitStatus {
        loop {
            match self.inbox.recv_timeout(PATIENCE) {
                Ok(_) => {}
                Err(RecvTimeoutError::Disconnected) => return self.process.wait().unwrap(),
                Err(RecvTimeoutError::Timeout) => panic!("the server has not ended"),
            }
        }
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

    /// Gives the request's id, and does not wait.
    pub(crate) fn begin(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send_raw(json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}).to_string());
        self.last_id
    }

    pub(crate) fn response(&mut self, id: u64) -> Value {
        self.wait(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The whole response.
    pub(crate) fn call(&mut self, method: &str, params: Value) -> Value {
        let id = self.begin(method, params);
        self.response(id)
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
