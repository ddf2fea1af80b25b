//! The passes, one to a file. `pipeline` puts them in order.

pub(crate) mod asm;
pub(crate) mod bundle;
pub(crate) mod closure;
pub(crate) mod cps;
pub(crate) mod delay;
pub(crate) mod hoist;
pub(crate) mod inline;
pub(crate) mod lift;
pub(crate) mod lowered;
pub(crate) mod name;
pub(crate) mod pack;
pub(crate) mod shrink;
pub(crate) mod ssa;
pub(crate) mod unssa;
