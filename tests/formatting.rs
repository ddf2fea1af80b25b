//! `cutaway fmt` on files, and formatting over the protocol. The layout itself is tested in the syntax crate.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::support::client::{Client, at, range};
use crate::support::{Output, cutaway, on_text};

fn write(folder: &TempDir, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.path().join(name);
    fs::write(&path, bytes).unwrap();
    path
}

fn fmt(flags: &[&str], path: &Path) -> Output {
    cutaway(&[&["fmt"], flags, &[path.to_str().unwrap()]].concat())
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
    ];
    let folder = tempdir().unwrap();
    for encode in encodings {
        for end in ["\n", "\r\n", "\r"] {
            let path = write(&folder, "a.fl", encode(&format!("(* é *){end}let a=1 let b=2")));
            assert_eq!(fmt(&[], &path).status, 0);
            assert_eq!(fs::read(&path).unwrap(), encode(&format!("(* é *){end}let a = 1{end}let b = 2{end}")));
        }
    }
}

#[test]
fn check_lists_what_would_change_and_writes_nothing() {
    let folder = tempdir().unwrap();
    let untidy = write(&folder, "a.pasm", "R1=1");
    write(&folder, "b.fl", "let a = 1\n");
    let output = fmt(&["--check"], folder.path());
    assert_eq!((output.status, output.stdout), (1, format!("{}\n", untidy.display())));
    assert_eq!(fs::read_to_string(&untidy).unwrap(), "R1=1");

    assert_eq!(fmt(&[], folder.path()).status, 0);
    let output = fmt(&["--check"], folder.path());
    assert_eq!((output.status, &*output.stdout), (0, ""));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn standard_input_goes_to_standard_output() {
    assert_eq!(on_text("fmt", "subscript", "1   2 +").stdout, "1 2 +\n");
    assert_eq!(on_text("fmt", "fl", "let a = 1\n").stdout, "let a = 1\n");
    let output = on_text("fmt --check", "fl", "let a=1");
    assert_eq!((output.status, &*output.stdout), (1, "<stdin>\n"));
}

#[test]
fn what_does_not_parse_gets_a_warning() {
    let output = on_text("fmt", "ocaml", "let a=1\nlet b=(\n");
    assert_eq!((output.status, &*output.stdout), (0, "let a = 1\nlet b=(\n"));
    assert!(output.stderr.starts_with("<stdin>:2: warning: "), "{output:?}");
}

#[test]
fn a_file_past_a_limit_is_an_error_and_stays() {
    let folder = tempdir().unwrap();
    for (text, code) in
        [(" ".repeat((16 << 20) + 1), "too-large"), (format!("let a={}", "(".repeat(10_001)), "too-deep")]
    {
        let path = write(&folder, "a.fl", &text);
        let output = fmt(&[], &path);
        assert!(output.status == 1 && output.stderr.contains(code), "{output:?}");
        assert!(fs::read_to_string(&path).unwrap() == text);
    }
}

#[test]
fn a_read_only_file_is_refused_and_the_others_are_formatted() {
    let folder = tempdir().unwrap();
    let (locked, other) = (write(&folder, "a.fl", "let a=1"), write(&folder, "b.fl", "let b=2"));
    let mut permissions = fs::metadata(&locked).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&locked, permissions).unwrap();
    let output = fmt(&[], folder.path());
    let message = format!("error: cannot write {}: it is read-only\n", locked.display());
    assert_eq!((output.status, output.stderr), (2, message));
    assert_eq!([locked, other].map(|path| fs::read_to_string(path).unwrap()), ["let a=1", "let b = 2\n"]);
}

#[cfg(unix)]
#[test]
fn a_file_is_replaced_through_its_link_with_its_permissions_and_only_if_it_changes() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let folder = tempdir().unwrap();
    let (target, link) = (write(&folder, "a.fl", "let a=1"), folder.path().join("link.fl"));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o750)).unwrap();
    symlink("a.fl", &link).unwrap();
    let reader = fs::File::open(&target).unwrap();
    assert_eq!(fmt(&[], &link).status, 0);
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), "let a = 1\n");
    assert_eq!(std::io::read_to_string(reader).unwrap(), "let a=1");

    let replaced = fs::metadata(&target).unwrap();
    assert_eq!(replaced.mode() & 0o777, 0o750);
    assert_eq!(fmt(&[], &link).status, 0);
    assert_eq!(fs::metadata(&target).unwrap().ino(), replaced.ino());
}

const URI: &str = "file:///typed.fl";

fn opened(text: &str) -> Client {
    let mut client = Client::start(json!({}));
    client.open(URI, "fl", text);
    client
}

fn options() -> Value {
    json!({"tabSize": 4, "insertSpaces": true})
}

fn on_type(text: &str, line: u32, character: u32, key: &str) -> Value {
    let mut params = at(URI, line, character);
    params["ch"] = json!(key);
    params["options"] = options();
    opened(text).request("textDocument/onTypeFormatting", params)
}

#[test]
fn enter_mends_the_line_that_it_ends_and_indents_the_next() {
    let edits = on_type("let f =\r\n  if \"😀\" = a then\r\n    b\r\n    else\r\n", 4, 0, "\n");
    let mended = json!({"range": range(3, 0, 3, 4), "newText": "  "});
    let indented = json!({"range": range(4, 0, 4, 0), "newText": "    "});
    assert_eq!(edits, json!([mended, indented]));
}

#[test]
fn a_keywords_last_letter_moves_its_line() {
    let edits = on_type("let f =\n  while a do\n    b\n    done", 3, 8, "e");
    assert_eq!(edits, json!([{"range": range(3, 0, 3, 4), "newText": "  "}]));
}

#[test]
fn a_key_in_an_impossible_place_changes_nothing() {
    for (line, character, key) in [(0, 0, "\n"), (0, 0, "|"), (0, 99, ""), (u32::MAX, u32::MAX, "\n"), (9, 9, "é")] {
        assert_eq!(on_type("let a = 1", line, character, key), json!([]));
    }
}

#[test]
fn a_range_is_formatted_alone() {
    let params = json!({"textDocument": {"uri": URI}, "range": range(1, 2, 2, 0), "options": options()});
    let edits = opened("let a=1\nlet b =2\nlet c=3\n").request("textDocument/rangeFormatting", params);
    assert_eq!(edits, json!([{"range": range(1, 7, 1, 7), "newText": " "}]));
}
