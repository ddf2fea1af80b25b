//! The start and the end of a session.

use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};

use super::{FACT, URI, opened, path, read, run_command};
use crate::support::BINARY;
use crate::support::client::{Client, at};

/// Has the server make its temporary folder.
fn temporary_folder(client: &mut Client) -> PathBuf {
    client.open(URI, "fl", FACT);
    let file = client.request("workspace/executeCommand", run_command(URI));
    assert_eq!(read(&file), "120\n");
    path(&file).ancestors().nth(2).unwrap().to_owned()
}

#[test]
fn requests_are_taken_only_between_initialize_and_shutdown() {
    let methods = ["textDocument/hover", "cutaway/viewChoices", "cutaway/nothing", "$/nothing", "shutdown"];
    let mut client = Client::launch(Command::new(BINARY).arg("lsp"));
    client.open(URI, "fl", FACT);
    for method in methods {
        assert_eq!(client.call(method, at(URI, 2, 4))["error"]["code"], -32002, "{method}");
    }
    assert_eq!(client.call("initialize", json!([]))["error"]["code"], -32602);
    client.initialize(json!({"capabilities": {}}));
    assert_eq!(client.request("textDocument/hover", at(URI, 2, 4)), Value::Null);
    assert_eq!(client.call("initialize", json!({"capabilities": {}}))["error"]["code"], -32600);
    client.request("shutdown", Value::Null);
    for method in methods.into_iter().chain(["initialize"]) {
        assert_eq!(client.call(method, at(URI, 2, 4))["error"]["code"], -32600, "{method}");
    }
}

#[test]
fn exit_does_not_wait_for_the_end_of_input() {
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut client = opened(FACT);
        if shuts_down {
            client.request("shutdown", Value::Null);
        }
        client.notify("exit", Value::Null);
        assert_eq!(client.wait_for_end().code(), Some(status));
    }
}

#[test]
fn a_shutdown_that_was_refused_does_not_count() {
    let mut client = Client::launch(Command::new(BINARY).arg("lsp"));
    client.call("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.wait_for_end().code(), Some(1));
}

#[test]
fn shutdown_removes_the_temporary_files() {
    let mut client = Client::start(json!({}));
    let folder = temporary_folder(&mut client);
    client.request("shutdown", Value::Null);
    assert!(!folder.exists());
}

#[cfg(unix)]
#[test]
fn a_signal_removes_the_temporary_files() {
    use std::os::unix::process::ExitStatusExt;

    use rustix::process::{Pid, Signal, kill_process};

    for signal in [Signal::TERM, Signal::HUP, Signal::INT] {
        let mut client = Client::start(json!({}));
        let folder = temporary_folder(&mut client);
        kill_process(Pid::from_child(&client.process), signal).unwrap();
        assert_eq!(client.wait_for_end().signal(), Some(signal.as_raw()));
        assert!(!folder.exists());
    }
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_editor() {
    for flags in ["--stdio", "--clientProcessId=ID", "--clientProcessId ID --stdio"] {
        let editor = Client::launch(Command::new(BINARY).arg("lsp"));
        let id = editor.process.id();
        let arguments = flags.replace("ID", &id.to_string());
        let mut client = Client::launch(Command::new(BINARY).arg("lsp").args(arguments.split(' ')));
        client.initialize(json!({"capabilities": {}, "processId": (flags == "--stdio").then_some(id)}));
        let folder = temporary_folder(&mut client);
        drop(editor);
        assert_eq!(client.wait_for_end().code(), Some(1), "{flags}");
        assert!(!folder.exists());
    }
}

#[test]
fn an_editor_on_another_computer_is_not_watched() {
    let mut client = Client::start_with(json!({"capabilities": {}, "processId": i32::MAX}));
    assert!(temporary_folder(&mut client).exists());
}
