//! The stage `native`: machine code, made from `ssa` by Cranelift.
//!
//! A function goes through [`lift`], [`optimise`], [`emit`] and [`compile`]. Then `run` calls it, or [`view`]
//! shows it.

// Where code is only shown, what a run needs is unused.
#![cfg_attr(not(all(target_arch = "x86_64", unix)), allow(unused))]

mod abi;
mod catalog;
mod compile;
mod emit;
mod graph;
mod ir;
mod lift;
mod liveness;
mod optimise;
#[cfg(all(target_arch = "x86_64", unix))]
mod run;
mod signature;
mod sites;
mod statics;
mod view;

use cranelift_codegen::Context;
use cranelift_codegen::isa::OwnedTargetIsa;

use cutaway_lowering::{Code, Linked, Program, Stage};

use self::catalog::Catalog;
pub use self::compile::Processor;
use self::compile::{MachineCode, compile};
use self::emit::{Surroundings, emit};
use self::ir::{Entry, Function};
use self::optimise::Optimiser;
use self::sites::Sites;
use self::statics::Statics;
pub use self::view::show_native;
use crate::system::{Run, Stop};
use crate::{Console, Options, Outcome, RunError, Stats};

const TOO_LARGE: Stop = Stop::Fault("a function is too large for native code; run it with --via asm");

/// Whether this computer can run native code. It can always be shown.
pub const RUNS_NATIVE_CODE: bool = cfg!(all(target_arch = "x86_64", unix));

/// Runs a program at the stage `ssa`, which the compiler must have made: unlike the machine, native code trusts it.
/// Nothing is counted, so the outcome's `stats` are zero.
pub fn run_native(program: &Program, options: &Options, console: Console<'_>) -> Outcome {
    let linked = program.link();
    let refusal = |message: &str| Err(RunError::Failed { message: message.to_owned(), site: None });
    let result = match () {
        () if linked.units.iter().any(|unit| unit.code().stage() != Stage::Ssa) => {
            refusal("native code is made from the stage `ssa`")
        }
        #[cfg(all(target_arch = "x86_64", unix))]
        () => run::run(&linked, options, console),
        #[cfg(not(all(target_arch = "x86_64", unix)))]
        () => refusal("native code runs only on x86-64, under Linux or macOS"),
    };
    Outcome { result, stats: Stats::default() }
}

/// Whether native code is likely to be the quicker way to run a program at the stage `ssa`, and the system grants it
/// executable memory and the addresses that it reserves.
pub fn suits_native_code(program: &Program, options: &Options) -> bool {
    /// In lines, of one top-level item and of all. Such a program is mostly tables, which run once.
    const LARGEST: (usize, usize) = (20_000, 100_000);
    let sizes = program.units.iter().map(|unit| match unit.code.code() {
        Code::Asm(assembly) => assembly.sections.iter().map(|section| section.lines.len()).sum(),
        _ => LARGEST.1,
    });
    let is_small = sizes.clone().all(|size| size <= LARGEST.0) && sizes.sum::<usize>() <= LARGEST.1;
    #[cfg(all(target_arch = "x86_64", unix))]
    let is_small = is_small && run::has_room(options);
    is_small && RUNS_NATIVE_CODE
}

/// Makes the code of a program's entries, one at a time.
struct Compiler<'a> {
    catalog: Catalog<'a>,
    statics: Statics,
    sites: Sites,
    optimiser: Optimiser<'a>,
    isa: OwnedTargetIsa,
    context: Context,
    is_metered: bool,
    is_shown: bool,
}

impl<'a> Compiler<'a> {
    /// Without `options` for a run, the code is for a view.
    fn new(program: &'a Linked<'a>, options: Option<&Options>, isa: OwnedTargetIsa) -> Run<Self> {
        let mut catalog = Catalog::new(program);
        if options.is_none() {
            catalog.add_missing();
        }
        let statics = Statics::new(&catalog, program.initializers.len(), options.map_or(&[], |it| &it.arguments))?;
        let (sites, optimiser) = Default::default();
        Ok(Self {
            catalog,
            statics,
            sites,
            optimiser,
            isa,
            context: Context::new(),
            is_metered: options.is_some_and(|it| it.fuel.is_some()),
            is_shown: options.is_none(),
        })
    }

    fn compile(&mut self, entry: Entry) -> Run<(MachineCode, Function<'a>)> {
        let function = self.optimiser.optimised(&self.catalog, entry)?;
        let (isa, statics, sites) = (&*self.isa, &self.statics, &mut self.sites);
        let (is_metered, is_shown) = (self.is_metered, self.is_shown);
        let emitted = emit(&function, Surroundings { isa, statics, sites, is_metered, is_shown })?;
        Ok((compile(emitted, isa, &mut self.context)?, function))
    }
}
