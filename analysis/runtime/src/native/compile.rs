//! Has Cranelift turn a function into machine code.

use std::fmt;
use std::str::FromStr;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::ExternalName;
use cranelift_codegen::isa::{self, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedRelocTarget};

use super::TOO_LARGE;
use super::abi::Target;
use super::emit::{Emitted, Position, ShownStatics, target_named};
use crate::system::{Run, Stop};

pub(super) const MAX_FRAME_BYTES: u32 = 1 << 22;

/// A kind of processor whose code can be shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Processor {
    X86_64,
    Aarch64,
    Riscv64,
}

impl Processor {
    pub const ALL: &[Self] = &[Self::X86_64, Self::Aarch64, Self::Riscv64];

    pub fn name(self) -> &'static str {
        match self {
            Self::X86_64 => "x86_64",
            Self::Aarch64 => "aarch64",
            Self::Riscv64 => "riscv64",
        }
    }

    /// Those of Cranelift's convention for tail calls, in order.
    pub(super) fn argument_registers(self) -> &'static [&'static str] {
        match self {
            Self::X86_64 => &["rdi", "rsi", "rdx", "rcx", "r8", "r9"],
            Self::Aarch64 => &["x2", "x3", "x4", "x5", "x6", "x7"],
            Self::Riscv64 => &["a0", "a1", "a2", "a3", "a4", "a5", "a6", "a7"],
        }
    }

    /// The register that always points to a run's memory. Cranelift keeps none for that on RISC-V.
    pub(super) fn memory_register(self) -> Option<&'static str> {
        match self {
            Self::X86_64 => Some("r15"),
            Self::Aarch64 => Some("x21"),
            Self::Riscv64 => None,
        }
    }

    /// A plain member of the kind, so that a view is the same on every computer.
    pub(super) fn isa(self) -> Run<OwnedTargetIsa> {
        let builder = isa::lookup_by_name(&format!("{}-unknown-linux-gnu", self.name())).map_err(failure)?;
        finish(builder, self)
    }
}

/// This computer's kind, or else `x86_64`.
impl Default for Processor {
    fn default() -> Self {
        std::env::consts::ARCH.parse().unwrap_or(Self::X86_64)
    }
}

impl FromStr for Processor {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().copied().find(|processor| processor.name() == name);
        found.ok_or_else(|| format!("there is no target `{name}`; the targets are x86_64, aarch64 and riscv64"))
    }
}

/// This computer's processor, with all its extensions.
pub(super) fn host_isa() -> Run<OwnedTargetIsa> {
    finish(cranelift_native::builder().map_err(failure)?, Processor::default())
}

fn finish(builder: isa::Builder, processor: Processor) -> Run<OwnedTargetIsa> {
    let mut flags = settings::builder();
    let switches = [
        // The collector walks the chain of frames.
        ("preserve_frame_pointers", true),
        ("enable_pinned_reg", processor.memory_register().is_some()),
        ("enable_verifier", cfg!(debug_assertions)),
        ("unwind_info", false),
    ];
    switches.into_iter().try_for_each(|(name, is_on)| flags.set(name, &is_on.to_string())).map_err(failure)?;
    // After our own optimiser, Cranelift's gains little, takes a third of the time, and loses source locations.
    flags.set("opt_level", "none").map_err(failure)?;
    builder.finish(settings::Flags::new(flags)).map_err(failure)
}

pub(super) fn failure(cause: impl fmt::Display) -> Stop {
    Stop::Message(format!("cannot make native code: {cause}").into())
}

/// The slots of a frame that may hold pointers during a call, as distances in words below its frame pointer.
pub(super) type FrameRoots = Box<[u32]>;

/// Places in it are offsets from its start.
pub(super) struct MachineCode {
    pub(super) bytes: Vec<u8>,
    /// Each place that needs an address: that of a target, or else of the cells.
    pub(super) references: Vec<(usize, Option<Target>)>,
    /// By the place that the call returns to.
    pub(super) roots: Vec<(usize, FrameRoots)>,
    /// The bytes that each step became, in order.
    pub(super) positions: Vec<(std::ops::Range<usize>, Position)>,
    pub(super) statics: ShownStatics,
}

/// `context` only saves allocations from one function to the next.
pub(super) fn compile(emitted: Emitted, isa: &dyn TargetIsa, context: &mut Context) -> Run<MachineCode> {
    context.clear();
    context.func = emitted.function;
    let names = context.func.params.user_named_funcs().clone();
    let compiled = context.compile(isa, &mut ControlPlane::default());
    let buffer = &compiled.map_err(|error| failure(format_args!("{:?}", error.inner)))?.buffer;
    if buffer.frame_layout().is_some_and(|frame| frame.frame_to_fp_offset > MAX_FRAME_BYTES) {
        return Err(TOO_LARGE);
    }
    // The second half of an address on RISC-V refers to the first.
    let relocations = buffer.relocs().iter().filter(|relocation| relocation.kind != Reloc::RiscvPCRelLo12I);
    let references = relocations.map(|relocation| match relocation.target {
        FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
            Ok((relocation.offset as usize, target_named(&names[name], &emitted.targets)))
        }
        ref other => Err(failure(format_args!("it needs {other:?}"))),
    });
    let roots = buffer.user_stack_maps().iter().map(|(place, frame_size, map)| {
        (*place as usize, map.entries().map(|(_, offset)| (frame_size - offset) / 8).collect())
    });
    let positions = buffer.get_srclocs_sorted().iter().filter_map(|span| {
        Some((span.start as usize..span.end as usize, *emitted.positions.get(span.loc.bits() as usize)?))
    });
    Ok(MachineCode {
        bytes: buffer.data().to_vec(),
        references: references.collect::<Run<_>>()?,
        roots: roots.collect(),
        positions: positions.collect(),
        statics: emitted.statics,
    })
}
