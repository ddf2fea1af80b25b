//! Reads a message's body, and puts it in a form that tower-lsp takes.
//!
//! tower-lsp refuses a whole request, and silently drops a whole notification, for one value that its types cannot
//! hold. LSP asks that unknown values be tolerated, and a dropped edit would leave our text out of step for good.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::{repair, uri};

pub(super) enum Incoming {
    /// Or a notification, which has no id.
    Request(Request),
    Response(Response),
    /// The answer to a message that cannot be read.
    Refusal(Response),
}

pub(super) fn parse(body: &[u8]) -> Incoming {
    let parsed = serde_json::from_slice(body).or_else(|_| serde_json::from_slice(&repair::to_unicode(body)));
    let Ok(mut message): Result<Value, _> = parsed else {
        return Incoming::Refusal(Response::from_error(Id::Null, Error::parse_error()));
    };
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    let is_answer = message.get("result").is_some() || message.get("error").is_some();
    if is_answer && message.get("method").is_none() {
        return Incoming::Response(response(id, message));
    }
    adapt(&mut message);
    match serde_json::from_value::<Request>(message) {
        Ok(request) if !request.method().is_empty() => Incoming::Request(request),
        _ => Incoming::Refusal(Response::from_error(id, Error::invalid_request())),
    }
}

/// A response gets no answer, however malformed it is: its id is one of ours, which the client would take for its own.
fn response(id: Id, mut message: Value) -> Response {
    match message["error"].take() {
        Value::Null => Response::from_ok(id, message["result"].take()),
        error => Response::from_error(id, serde_json::from_value(error).unwrap_or_else(|_| Error::internal_error())),
    }
}

fn adapt(message: &mut Value) {
    let Some(fields) = message.as_object_mut() else { return };
    let mut params = fields.remove("params").unwrap_or_default();
    match fields.get("method").and_then(Value::as_str).unwrap_or_default() {
        "shutdown" => return,
        // The handler reads what it needs of these itself, and finds them all in the place of the options.
        "initialize" if params.is_object() => params = json!({"capabilities": {}, "initializationOptions": params}),
        "initialized" => params = json!({}),
        "workspace/didChangeConfiguration" => params = json!({"settings": params.get("settings")}),
        "workspace/didChangeWorkspaceFolders" => {
            let event = &params["event"];
            params = json!({"event": {"added": folders(&event["added"]), "removed": folders(&event["removed"])}});
        }
        // These contexts bring back what the client is showing, perhaps from other servers. We need none of it.
        "textDocument/codeAction" if params.is_object() => {
            params["context"] = json!({"diagnostics": [], "only": params["context"]["only"]});
        }
        "textDocument/signatureHelp" if params.is_object() => params["context"] = Value::Null,
        _ => {}
    }
    if let Some(Value::String(text)) = params.pointer_mut("/textDocument/uri") {
        *text = uri::wrap(text);
        clamp_positions(&mut params);
    }
    if !params.is_null() {
        fields.insert("params".to_owned(), params);
    }
}

fn folders(sent: &Value) -> Vec<Value> {
    let uris = sent.as_array().into_iter().flatten().filter_map(|folder| folder["uri"].as_str());
    uris.map(|text| json!({"uri": uri::wrap(text), "name": ""})).collect()
}

/// Some clients write the end of a line, or of the text, as the largest number that they have.
fn clamp_positions(value: &mut Value) {
    match value {
        Value::Array(elements) => elements.iter_mut().for_each(clamp_positions),
        Value::Object(fields) => {
            for (name, field) in fields {
                match field.as_f64() {
                    Some(number) if name == "line" || name == "character" => *field = json!(number as u32),
                    _ => clamp_positions(field),
                }
            }
        }
        _ => {}
    }
}
