//! End-to-end tests of the binary: its command line, its protocol, and its agreement with OCaml.

mod checker;
mod command_line;
mod oracle;
mod protocol;
mod subscript;
mod support;
