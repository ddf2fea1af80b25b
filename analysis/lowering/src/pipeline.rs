//! Takes one unit through the passes to a stage.

use std::borrow::Cow;

use indexmap::IndexSet;
use smol_str::SmolStr;
use text_size::TextRange;

use crate::asm::{Assembly, Convention, Item};
use crate::core_ir::Unit;
use crate::listing::Writer;
use crate::passes::{asm, bundle, closure, cps, delay, hoist, inline, lift, lowered, name, pack, shrink, ssa};
use crate::term::{Atom, Body, Module, Operation};
use crate::{Listing, Location, Passes, Root, Stage, Strategy, Symbol, TooLarge, print, validate};

/// One unit at one stage.
#[derive(Debug, Clone, PartialEq)]
pub struct Lowered {
    code: Code,
    /// The name, arity and source of each global function.
    pub(crate) functions: Vec<(SmolStr, usize, TextRange)>,
    pub(crate) initializer: Option<Symbol>,
    /// The global functions and curried wrappers that it uses as values. Linking supplies those.
    pub(crate) function_values: Vec<Symbol>,
    /// It is a whole program, which needs no start-up code.
    pub(crate) stands_alone: bool,
    /// It was asked for without `shrink`.
    pub(crate) is_plain: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Code {
    Core(Unit),
    Term(Module),
    Asm(Assembly),
}

/// `unit` must be valid Core, as [`Lowered::validate`] checks at [`Stage::Core`].
pub fn lower(unit: &Unit, stage: Stage, passes: Passes) -> Lowered {
    lower_among(unit, &[], stage, passes)
}

/// Like [`lower`], with the other units whose functions `inline` may copy.
pub fn lower_among(unit: &Unit, callees: &[&Unit], stage: Stage, passes: Passes) -> Lowered {
    let unit = &*with_strategy(unit, passes);
    let (code, function_values) = match stage {
        Stage::Core => (Code::Core(unit.clone()), Vec::new()),
        _ => {
            let mut module = cps::convert(unit);
            if passes.inline {
                inline::inline(&mut module, callees, passes);
            }
            from_cps(module, stage, passes)
        }
    };
    let functions = unit.functions.iter().map(|(name, lambda)| (name.clone(), lambda.parameters.len(), lambda.range));
    let initializer = unit.initializer.map(|_| Symbol::new(&unit.name, Root::Initializer));
    Lowered {
        code,
        functions: functions.collect(),
        initializer,
        function_values,
        stands_alone: false,
        is_plain: !passes.shrink,
    }
}

pub(crate) fn with_strategy(unit: &Unit, passes: Passes) -> Cow<'_, Unit> {
    match passes.strategy() {
        Strategy::Value => Cow::Borrowed(unit),
        strategy => Cow::Owned(delay::translate(unit, strategy)),
    }
}

/// The wrapper through which a global function of several parameters is used as a value.
pub(crate) fn curried_wrapper(name: &SmolStr, arity: usize, range: TextRange, stage: Stage) -> Lowered {
    let (code, function_values) = from_cps(cps::curried_global(name, arity, range), stage, Passes::NONE);
    Lowered { code, functions: Vec::new(), initializer: None, function_values, stands_alone: false, is_plain: false }
}

fn from_cps(mut module: Module, stage: Stage, passes: Passes) -> (Code, Vec<Symbol>) {
    if passes.shrink {
        shrink::shrink(&mut module);
    }
    let is_bundled = bundle::bundle_if_crowded(&mut module);
    let stores_continuations =
        is_bundled || module.all_bodies().flat_map(Body::lets).any(|it| it.operation == Operation::Capture);
    if passes.lift {
        lift::lift(&mut module);
    }
    name::name(&mut module);
    let function_values = function_values(&module);
    if stage >= Stage::Closure {
        closure::convert(&mut module);
    }
    if stage == Stage::Packed {
        pack::pack(&mut module);
    }
    if stage >= Stage::Hoist {
        hoist::hoist(&mut module);
    }
    if stage >= Stage::Lowered {
        lowered::lower(&mut module);
    }
    let code = match stage.convention() {
        Some(convention) => Code::Asm(Assembly { stores_continuations, ..asm::generate(&module, convention) }),
        None => Code::Term(module),
    };
    (code, function_values)
}

fn function_values(module: &Module) -> Vec<Symbol> {
    let is_wrapper = |atom: &&Atom| matches!(atom, Atom::Function(symbol) if symbol.root == Root::Curried);
    let atoms = module.all_bodies().flat_map(|body| body.operands().chain(body.exit.callee().filter(is_wrapper)));
    let symbols = atoms.filter_map(|atom| if let Atom::Function(symbol) = atom { Some(symbol) } else { None });
    symbols.collect::<IndexSet<_>>().into_iter().cloned().collect()
}

impl Stage {
    /// How calls pass their arguments, if this stage is assembly.
    pub(crate) fn convention(self) -> Option<Convention> {
        match self {
            Self::Ssa => Some(Convention::Slots),
            Self::Asm => Some(Convention::Registers),
            _ => None,
        }
    }
}

impl Lowered {
    /// Code that began as assembly, taken into SSA form if `stage` is `ssa`, and otherwise out of it.
    /// Each `phi` in it must stand at the start of its block, with an operand for each predecessor.
    pub fn from_assembly(assembly: &Assembly, stage: Stage) -> Self {
        let mut assembly = match stage {
            Stage::Ssa if assembly.has_phi() => assembly.clone(),
            Stage::Ssa => ssa::convert(assembly),
            _ => assembly.without_phi().into_owned(),
        };
        assembly.is_ssa = stage == Stage::Ssa;
        let owners: IndexSet<_> = assembly.sections.iter().map(|section| section.symbol.owner.clone()).collect();
        let functions = owners.into_iter().map(|name| (name, 0, TextRange::default())).collect();
        Self {
            code: Code::Asm(assembly),
            functions,
            initializer: None,
            function_values: Vec::new(),
            stands_alone: true,
            is_plain: false,
        }
    }

    pub fn code(&self) -> &Code {
        &self.code
    }

    pub fn validate(&self) -> Result<(), String> {
        self.code.validate()
    }

    /// Shows one global function with the code that arose inside it; for `None` or another name, the whole unit.
    pub fn show(&self, function: Option<&str>) -> Result<Listing, TooLarge> {
        let function = function.filter(|wanted| self.functions.iter().any(|(name, ..)| name == wanted));
        let mut writer = Writer::default();
        self.code.print(function, &|_| None, &mut writer);
        writer.finish()
    }
}

impl Code {
    pub fn stage(&self) -> Stage {
        match self {
            Self::Core(_) => Stage::Core,
            Self::Term(module) => module.stage,
            Self::Asm(assembly) if assembly.is_ssa => Stage::Ssa,
            Self::Asm(_) => Stage::Asm,
        }
    }

    /// Checks scopes, arities, and all that is promised of the stage.
    pub fn validate(&self) -> Result<(), String> {
        let verdict = match self {
            Self::Core(unit) => validate::core(unit),
            Self::Term(module) => validate::term(module),
            Self::Asm(assembly) => validate::asm(assembly),
        };
        verdict.map_err(|fault| format!("invalid {}: {fault}", self.stage().name()))
    }

    /// The number of expressions, of statements and exits, or of instructions.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Core(unit) => unit.exprs.len(),
            Self::Term(module) => module.all_bodies().map(|body| body.statements.len() + 1).sum(),
            Self::Asm(assembly) => assembly.lines().filter(|line| matches!(line.item, Item::Instruction(_))).count(),
        }
    }

    pub(crate) fn print<'a>(
        &self,
        function: Option<&str>,
        locate: &dyn Fn(TextRange) -> Option<&'a Location>,
        writer: &mut Writer,
    ) {
        match self {
            Self::Core(unit) => print::core(unit, function, writer),
            Self::Term(module) => print::term(module, function, writer),
            Self::Asm(assembly) => print::asm(assembly, function, locate, writer),
        }
        writer.end_line();
    }
}
