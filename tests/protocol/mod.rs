//! The language server, through its protocol. `editors/vscode/test/protocol.test.mjs` adds a client that is not ours.

mod documents;
mod features;
mod messages;
mod navigation;
mod progress;
mod settings;
mod views;

use serde_json::{Value, json};

use crate::support::client::Client;

const URI: &str = "file:///work/a.fl";
const FACT: &str =
    "(** The *product* of 1 to `n`. *)\nlet rec fact n = if n <= 1 then 1 else n * fact (n - 1)\n;; fact 5\n";

fn opened(text: &str) -> Client {
    let mut client = Client::start(json!({}));
    client.open(URI, "fl", text);
    client
}

fn read(uri: &Value) -> String {
    std::fs::read_to_string(uri.as_str().unwrap().strip_prefix("file://").unwrap()).unwrap()
}
