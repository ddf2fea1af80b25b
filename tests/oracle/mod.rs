//! Differential tests: a `.ml` file must print what `ocaml` prints, and have the types that `ocamlc -i` gives it.

mod agreement;
mod generated;
mod generator;
mod library;
mod mutants;
mod ocaml;
mod programs;
mod toplevel;
