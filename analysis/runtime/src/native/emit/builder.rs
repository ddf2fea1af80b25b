//! Writes Cranelift's instructions in the terms of the [ABI](crate::native::abi).

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    self as clif, AbiParam, BlockArg, ExtFuncData, ExternalName, InstBuilder, MemFlagsData, Signature, SourceLoc,
    UserExternalName,
};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::native::abi::{Cell, HEADER, Target};
use crate::object::{Kind, SIZE_SHIFT, TAG_SHIFT};

pub(super) const KIND_MASK: i64 = (1 << TAG_SHIFT) - 1;
pub(super) const KIND_AND_TAG_MASK: i64 = (1 << SIZE_SHIFT) - 1;

/// The namespaces of external names: an index into the targets, or the address of the cells.
const TARGETS: u32 = 0;
const CELLS: u32 = 1;

pub(in crate::native) type Targets = IndexSet<Target, FxBuildHasher>;

pub(super) struct Builder {
    pub(super) function: clif::Function,
    pub(super) targets: Targets,
    pub(super) current: clif::Block,
    pub(super) location: SourceLoc,
    /// Without a register that points to the run's memory, this names it.
    memory_symbol: Option<clif::GlobalValue>,
    imported: FxHashMap<(usize, usize), clif::FuncRef>,
    signatures: FxHashMap<(CallConv, usize), clif::SigRef>,
}

/// The convention of everything but our own functions. Its calls cost the usual path nothing.
pub(super) const KEEPS_REGISTERS: CallConv = CallConv::PreserveAll;

fn signature(convention: CallConv, parameters: usize) -> Signature {
    let results = if convention == KEEPS_REGISTERS { 0 } else { 2 };
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv: convention }
}

fn block_arguments(values: &[clif::Value]) -> Vec<BlockArg> {
    values.iter().map(|&value| BlockArg::Value(value)).collect()
}

impl Builder {
    /// Also gives the function's parameters.
    pub(super) fn new(isa: &dyn TargetIsa, convention: CallConv, parameters: usize) -> (Self, Vec<clif::Value>) {
        let mut function = clif::Function::with_name_signature(Default::default(), signature(convention, parameters));
        // Else the first instruction sets the base, and if that has no location, all are lost.
        function.params.ensure_base_srcloc(SourceLoc::new(0));
        let current = function.dfg.make_block();
        function.layout.append_block(current);
        let parameters = (0..parameters).map(|_| function.dfg.append_block_param(current, I64)).collect();
        let memory_symbol = (!isa.flags().enable_pinned_reg()).then(|| {
            let name = ExternalName::user(function.declare_imported_user_function(UserExternalName::new(CELLS, 0)));
            let symbol = clif::GlobalValueData::Symbol { name, offset: 0.into(), colocated: true, tls: false };
            function.create_global_value(symbol)
        });
        let (targets, location, imported, signatures) = Default::default();
        (Self { function, targets, current, location, memory_symbol, imported, signatures }, parameters)
    }

    pub(super) fn cursor(&mut self) -> FuncCursor<'_> {
        FuncCursor::new(&mut self.function).with_srcloc(self.location).at_bottom(self.current)
    }

    pub(super) fn new_block(&mut self) -> clif::Block {
        self.function.dfg.make_block()
    }

    pub(super) fn new_cold_block(&mut self) -> clif::Block {
        let block = self.new_block();
        self.function.layout.set_cold(block);
        block
    }

    /// A block that is cold if the current one is.
    pub(super) fn next_block(&mut self) -> clif::Block {
        if self.function.layout.is_cold(self.current) { self.new_cold_block() } else { self.new_block() }
    }

    pub(super) fn new_parameter(&mut self, block: clif::Block, of: clif::Type) -> clif::Value {
        self.function.dfg.append_block_param(block, of)
    }

    pub(super) fn switch_to(&mut self, block: clif::Block) {
        if !self.function.layout.is_block_inserted(block) {
            self.function.layout.append_block(block);
        }
        self.current = block;
    }

    pub(super) fn jump(&mut self, block: clif::Block, arguments: &[clif::Value]) {
        self.cursor().ins().jump(block, &block_arguments(arguments));
    }

    /// Goes on in a new block for when `condition` does not hold.
    pub(super) fn jump_if(&mut self, condition: clif::Value, block: clif::Block, arguments: &[clif::Value]) {
        let next = self.next_block();
        self.cursor().ins().brif(condition, block, &block_arguments(arguments), next, &[]);
        self.switch_to(next);
    }

    /// Goes on in a cold block for when `condition` holds, and gives the block for when it does not.
    pub(super) fn rarely(&mut self, condition: clif::Value, otherwise: &[clif::Value]) -> clif::Block {
        let (rare, usual) = (self.new_cold_block(), self.next_block());
        self.cursor().ins().brif(condition, rare, &[], usual, &block_arguments(otherwise));
        self.switch_to(rare);
        usual
    }

    pub(super) fn constant(&mut self, value: i64) -> clif::Value {
        self.cursor().ins().iconst(I64, value)
    }

    pub(super) fn as_constant(&self, value: clif::Value) -> Option<i64> {
        match self.function.dfg.insts[self.function.dfg.value_def(value).inst()?] {
            clif::InstructionData::UnaryImm { imm, .. } => Some(imm.bits()),
            _ => None,
        }
    }

    pub(super) fn load(&mut self, address: clif::Value, offset: i32) -> clif::Value {
        self.load_as(I64, address, offset)
    }

    pub(super) fn load_as(&mut self, of: clif::Type, address: clif::Value, offset: i32) -> clif::Value {
        self.cursor().ins().load(of, MemFlagsData::trusted(), address, offset)
    }

    pub(super) fn store(&mut self, value: clif::Value, address: clif::Value, offset: i32) {
        self.cursor().ins().store(MemFlagsData::trusted(), value, address, offset);
    }

    /// The plain number in an object's header.
    pub(super) fn size_of(&mut self, object: clif::Value) -> clif::Value {
        let header = self.load(object, HEADER);
        self.cursor().ins().ushr_imm_u(header, i64::from(SIZE_SHIFT))
    }

    pub(super) fn is_kind(&mut self, header: clif::Value, kind: Kind) -> clif::Value {
        let found = self.cursor().ins().band_imm_s(header, KIND_MASK);
        self.cursor().ins().icmp_imm_s(IntCC::Equal, found, kind as i64)
    }

    /// The address of the cells and the static data. Cranelift copies its register, so each use asks anew: one copy for
    /// all would take up a second register.
    pub(super) fn memory(&mut self) -> clif::Value {
        match self.memory_symbol {
            Some(symbol) => self.cursor().ins().symbol_value(I64, symbol),
            None => self.cursor().ins().get_pinned_reg(I64),
        }
    }

    pub(super) fn cell(&mut self, cell: Cell) -> clif::Value {
        let memory = self.memory();
        self.load(memory, cell.offset())
    }

    pub(super) fn set_cell(&mut self, cell: Cell, value: clif::Value) {
        let memory = self.memory();
        self.store(value, memory, cell.offset());
    }

    pub(super) fn signature(&mut self, convention: CallConv, parameters: usize) -> clif::SigRef {
        let import = || self.function.import_signature(signature(convention, parameters));
        *self.signatures.entry((convention, parameters)).or_insert_with(import)
    }

    pub(super) fn import(&mut self, target: Target, parameters: usize) -> clif::FuncRef {
        let convention = if matches!(target, Target::Entry(_)) { CallConv::Tail } else { KEEPS_REGISTERS };
        let (index, signature) = (self.targets.insert_full(target).0, self.signature(convention, parameters));
        *self.imported.entry((index, parameters)).or_insert_with(|| {
            let name = self.function.declare_imported_user_function(UserExternalName::new(TARGETS, index as u32));
            let data = ExtFuncData { name: ExternalName::user(name), signature, colocated: true, patchable: false };
            self.function.import_function(data)
        })
    }

    pub(super) fn call(&mut self, target: Target, arguments: &[clif::Value]) -> clif::Inst {
        let callee = self.import(target, arguments.len());
        self.cursor().ins().call(callee, arguments)
    }
}

/// What a name in a function's relocations stands for, unless it is the cells.
pub(in crate::native) fn target_named(name: &UserExternalName, targets: &Targets) -> Option<Target> {
    targets.get_index(name.index as usize).copied().filter(|_| name.namespace == TARGETS)
}
