//! Prints what `training/train.py` learns from: for each candidate in each file that is named, a line of the file's
//! index, the candidate's first and last byte, and its features.

use std::io::Write;

use cutaway_semantics::{Document, Language};

fn main() -> std::io::Result<()> {
    let language = Language::from_name("ocaml").expect("OCaml is a language");
    let mut out = std::io::BufWriter::new(std::io::stdout());
    for (index, path) in std::env::args().skip(1).enumerate() {
        let document = Document::new(language, std::fs::read_to_string(path)?);
        for (range, features) in document.snapshot().blame_candidates() {
            write!(out, "{index} {:?} {:?}", range.start(), range.end())?;
            features.iter().try_for_each(|feature| write!(out, " {feature}"))?;
            writeln!(out)?;
        }
    }
    out.flush()
}
