//! Symbols in the workspace's folders.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::client::Client;

/// Each file defines one name.
fn folder_with(files: &[(&str, &str)]) -> (TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    for (path, name) in files {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, format!("let {name} = 1")).unwrap();
    }
    let uri = format!("file://{}", folder.path().display());
    (folder, uri)
}

fn names(client: &mut Client, query: &str) -> Vec<Value> {
    let found = client.request("workspace/symbol", json!({"query": query}));
    found.as_array().unwrap().iter().map(|symbol| symbol["name"].clone()).collect()
}

#[test]
fn an_open_document_is_preferred_to_its_file() {
    let (_folder, root) = folder_with(&[("closed.ml", "on_disk"), ("open.ml", "outdated")]);
    let mut client = Client::start_with(json!({"capabilities": {}, "rootUri": root}));
    client.open(&format!("{root}/open.ml"), "ocaml", "let opened = 1");
    assert_eq!(names(&mut client, "od"), ["opened", "on_disk"]);
}

#[test]
fn folders_come_and_go() {
    let (first, first_uri) = folder_with(&[("a.ml", "one")]);
    let (_second, second_uri) = folder_with(&[("b.ml", "two"), ("inner/c.ml", "three")]);
    let mut client = Client::start_with(json!({"rootUri": null, "rootPath": first.path(), "workspaceFolders": []}));
    assert_eq!(names(&mut client, ""), ["one"]);
    let added = [second_uri.clone(), format!("{second_uri}/inner"), String::new()].map(|uri| json!({"uri": uri}));
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": added, "removed": []}}));
    assert_eq!(names(&mut client, ""), ["one", "two", "three"]);
    let removed = [format!("{first_uri}/"), second_uri].map(|uri| json!({"uri": uri, "name": "gone"}));
    client.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": [], "removed": removed}}));
    assert_eq!(names(&mut client, ""), ["three"]);
}

#[test]
fn the_folders_of_tools_are_skipped() {
    let (_folder, root) = folder_with(&[
        ("_build/a.ml", "built"),
        ("_esy/a.ml", "esy"),
        ("_opam/lib/a.ml", "opam"),
        ("src/a.ml", "own"),
        ("web/node_modules/a.ml", "node"),
    ]);
    let mut client = Client::start_with(json!({"capabilities": {}, "workspaceFolders": [{"uri": root, "name": "w"}]}));
    assert_eq!(names(&mut client, ""), ["own"]);
}
