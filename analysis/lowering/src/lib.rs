//! The compiler pipeline that every language shares: Core, CPS, closures, assembly.

pub mod core_ir;
pub mod primitive;
