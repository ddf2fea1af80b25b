//! The language server, through its protocol. `editors/vscode/test/protocol.test.mjs` adds a client that is not ours.

mod abilities;
mod documents;
mod editing;
mod features;
mod lifetime;
mod messages;
mod navigation;
mod progress;
mod responsiveness;
mod settings;
mod views;
mod workspace;

use std::path::PathBuf;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::support::client::Client;

const URI: &str = "file:///work/a.fl";
const FACT: &str =
    "(** The *product* of 1 to `n`. *)\nlet rec fact n = if n <= 1 then 1 else n * fact (n - 1)\n;; fact 5\n";

fn opened(text: &str) -> Client {
    let mut client = Client::start(json!({}));
    client.open(URI, "fl", text);
    client
}

fn path(uri: &Value) -> PathBuf {
    Url::parse(uri.as_str().unwrap()).unwrap().to_file_path().unwrap()
}

fn read(uri: &Value) -> String {
    std::fs::read_to_string(path(uri)).unwrap()
}

fn run_command(uri: &str) -> Value {
    json!({"command": "cutaway.run", "arguments": [uri]})
}
