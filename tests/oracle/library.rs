//! Every public name of the library is documented, is used by a test program, and has OCaml's type.

use super::agreement::{assert_none, type_differences};
use super::programs::{files_in, programs, read};

struct PublicName {
    module: String,
    /// As it is written in its definition: `map`, or `( + )`.
    name: String,
    documented: bool,
}

/// The name that a line defines. Top-level items of the library begin in column 1.
fn defined_name(line: &str) -> Option<&str> {
    let rest = ["let rec ", "let ", "external "].iter().find_map(|keyword| line.strip_prefix(keyword))?;
    if rest.starts_with('(') { rest.split_inclusive(')').next() } else { rest.split(' ').next() }
}

fn public_names() -> Vec<PublicName> {
    let mut names = Vec::new();
    for file in files_in("analysis/semantics/library", "fl") {
        let module = file.file_stem().expect("a file name").to_string_lossy().into_owned();
        if module.starts_with("Runtime") {
            continue;
        }
        let mut documented = false;
        for line in read(&file).lines() {
            if let Some(name) = defined_name(line).filter(|name| !name.starts_with('_') || name.ends_with("__")) {
                names.push(PublicName { module: module.clone(), name: name.to_owned(), documented });
            }
            documented = line.starts_with("(** ") || (documented && line.starts_with(' '));
        }
    }
    assert!(names.len() > 800, "only {} names were found", names.len());
    names
}

/// The test programs and the types are compared with OCaml's, which has no `cwcc`.
fn names_shared_with_ocaml() -> impl Iterator<Item = PublicName> {
    public_names().into_iter().filter(|public| public.name != "cwcc")
}

fn listed(names: impl Iterator<Item = PublicName>) -> String {
    names.map(|PublicName { module, name, .. }| format!("{module}.{name}\n")).collect()
}

#[test]
fn every_public_name_has_a_doc_comment() {
    assert_eq!(listed(public_names().into_iter().filter(|name| !name.documented)), "");
}

#[test]
fn every_public_name_is_used_by_a_test_program() {
    let sources: String = programs().iter().map(|program| read(program)).collect();
    let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let mentions = |word: &str| {
        sources
            .match_indices(word)
            .any(|(at, _)| !sources[..at].ends_with(in_word) && !sources[at + word.len()..].starts_with(in_word))
    };
    let is_used = |PublicName { module, name, .. }: &PublicName| match module.as_str() {
        "Stdlib" if name.starts_with('(') => sources.contains(name.trim_matches(['(', ' ', ')'])),
        "Stdlib" | "Printf" => mentions(name),
        _ => mentions(&format!("{module}.{name}")),
    };
    assert_eq!(listed(names_shared_with_ocaml().filter(|name| !is_used(name))), "");
}

#[test]
#[ignore = "needs OCaml"]
fn every_public_name_has_ocamls_type() {
    let line = |(index, PublicName { module, name, .. }): (usize, PublicName)| match (module.as_str(), name.as_str()) {
        // OCaml's has an optional argument too, which goes away in a call.
        ("Hashtbl", "create") => "let hashtbl_create size = Hashtbl.create size\n".to_owned(),
        _ if name.starts_with('(') => format!("let operator{index} = {module}.{name}\n"),
        _ => format!("let {}_{name} = {module}.{name}\n", module.to_lowercase().replace('.', "_")),
    };
    let folder = tempfile::tempdir().expect("a temporary folder");
    let program = folder.path().join("names.ml");
    let source: String = names_shared_with_ocaml().enumerate().map(line).collect();
    std::fs::write(&program, source).expect("the folder is writable");
    assert_none(&type_differences(&program));
}
