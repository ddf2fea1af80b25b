//! Hands the processor to native code until it asks for something. This is the project's only `unsafe` code.
//!
//! Native code has a stack of its own and never calls Rust. To make a request it jumps back here, with its registers
//! saved in the cells. So the runtime is ordinary safe code that is given two slices, and a run that ends is simply
//! not resumed: there is no Rust frame to unwind.

use crate::native::abi::Cell;
use crate::word::Word;

/// The processor's numbers for its registers, which are also their places from [`Cell::Registers`] on.
pub(super) const STACK_POINTER: usize = 4;
pub(super) const FRAME_POINTER: usize = 5;
pub(super) const ARGUMENTS: [usize; 6] = [7, 6, 2, 1, 8, 9];
pub(super) const RESULTS: [usize; 2] = [0, 1];

/// `jmp [r15 + Runtime]`, the code that every request goes through.
pub(super) const TO_RUNTIME: [u8; 4] = [0x41, 0xff, 0x67, Cell::Runtime.offset() as u8];
const _: () = assert!(Cell::Runtime.offset() < 128);

macro_rules! each_register {
    ($line:ident) => {
        concat!(
            $line!(mov: rax 0, rcx 1, rdx 2, rbx 3, rsp 4, rbp 5, rsi 6, rdi 7),
            $line!(mov: r8 8, r9 9, r10 10, r11 11, r12 12, r13 13, r14 14),
            $line!(movsd: xmm0 16, xmm1 17, xmm2 18, xmm3 19, xmm4 20, xmm5 21, xmm6 22, xmm7 23),
            $line!(movsd: xmm8 24, xmm9 25, xmm10 26, xmm11 27, xmm12 28, xmm13 29, xmm14 30, xmm15 31),
        )
    };
}

macro_rules! load {
    ($move:ident: $($register:ident $place:literal),*) => {
        concat!($(stringify!($move), " ", stringify!($register), ", qword ptr [r15 + {registers} + 8 * ", $place, "]\n"),*)
    };
}

macro_rules! save {
    ($move:ident: $($register:ident $place:literal),*) => {
        concat!($(stringify!($move), " qword ptr [r15 + {registers} + 8 * ", $place, "], ", stringify!($register), "\n"),*)
    };
}

/// Returns, in native code, to the address on top of its stack.
///
/// Not for use outside `run`, which keeps the conditions in the comment below.
#[inline(always)]
#[expect(unsafe_code, reason = "running generated code cannot be checked by the compiler")]
pub(super) fn resume(memory: &mut [Word], stack: &mut [Word]) {
    assert!(memory.len() > Cell::Handler as usize);
    let top = memory[Cell::Registers as usize + STACK_POINTER] as usize;
    assert!(stack.as_ptr_range().contains(&std::ptr::without_provenance(top)));
    // SAFETY:
    // - The block leaves by its end, on Rust's stack, with `rbx` and `rbp` restored. Every other register is declared
    //   as changed. Only the low halves of the `xmm` registers are kept for native code, which uses no vectors.
    // - The address on top of the stack is one that native code pushed or that the code space gave, and that space is
    //   mapped and executable for as long as the run lasts.
    // - Native code touches only `memory` and `stack`, which are borrowed here so that nothing else sees them change.
    //   It stays inside them because it is made from a program that has passed the type checker, checks every index,
    //   and checks for room before it allocates or calls.
    unsafe {
        std::arch::asm!(
            "push rbx",
            "push rbp",
            "mov [r15 + {runtime_stack}], rsp",
            "lea rax, [rip + 2f]",
            "mov [r15 + {runtime}], rax",
            each_register!(load),
            "ret",
            "2:",
            each_register!(save),
            "mov rsp, [r15 + {runtime_stack}]",
            "pop rbp",
            "pop rbx",
            registers = const Cell::Registers.offset(),
            runtime = const Cell::Runtime.offset(),
            runtime_stack = const Cell::RuntimeStack.offset(),
            in("r15") memory.as_mut_ptr(),
            inout("r12") stack.as_mut_ptr() => _,
            out("r13") _,
            out("r14") _,
            clobber_abi("sysv64"),
        );
    }
}
