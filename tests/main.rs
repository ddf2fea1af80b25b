//! End-to-end tests of the binary: its command line, its protocol, and its agreement with OCaml.

mod oracle;
mod support;
