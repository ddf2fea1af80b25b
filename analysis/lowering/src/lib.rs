//! The compiler pipeline that every language shares: Core, CPS, closures, assembly.

pub mod core_ir;
pub mod primitive;
mod stage;

use std::sync::Arc;

pub use stage::{Passes, Stage};
use text_size::TextRange;

#[derive(Debug, Clone, PartialEq)]
pub struct Lowered;

pub fn lower(_unit: &core_ir::Unit, _stage: Stage, _passes: Passes) -> Lowered {
    Lowered
}

impl Lowered {
    pub fn validate(&self) -> Result<(), String> {
        Err("lowering is not built yet".into())
    }

    pub fn show(&self, _function: Option<&str>) -> Result<Listing, TooLarge> {
        Err(TooLarge)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Listing {
    pub text: String,
    pub map: Vec<Mapping>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mapping {
    pub unit: usize,
    pub source: TextRange,
    pub view: TextRange,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TooLarge;

#[derive(Debug, Clone, Default)]
pub struct Program {
    pub units: Vec<ProgramUnit>,
}

#[derive(Debug, Clone)]
pub struct ProgramUnit {
    pub code: Arc<Lowered>,
    pub is_library: bool,
    pub locations: Vec<(TextRange, Location)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Location {
    pub file: String,
    pub line: u32,
    pub column: u32,
}

impl Program {
    pub fn show(&self) -> Result<Listing, TooLarge> {
        Err(TooLarge)
    }
}
