//! End-to-end tests of the binary: its command line, its protocol, and its agreement with OCaml.

mod assembly;
mod checker;
mod command_line;
mod folding;
mod formatting;
mod jvm;
mod kat;
mod lambda;
mod limits;
mod masks;
mod native;
mod oracle;
mod passes;
mod printable;
mod protocol;
mod repl;
mod scheme;
mod strategies;
mod subscript;
mod support;
mod typing;
