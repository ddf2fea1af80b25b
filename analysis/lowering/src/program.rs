//! Puts lowered units together, and adds what only the whole program can tell is needed.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use text_size::TextRange;

use crate::asm::startup::startup;
use crate::cancellation::checkpoint;
use crate::listing::Writer;
use crate::pipeline::curried_wrapper;
use crate::{Code, Listing, Lowered, Root, Stage, Symbol, TooLarge};

#[derive(Debug, Clone, Default)]
pub struct Program {
    /// All of one stage, in the order of initialisation, library units first.
    pub units: Vec<ProgramUnit>,
}

#[derive(Debug, Clone)]
pub struct ProgramUnit {
    pub code: Arc<Lowered>,
    pub is_library: bool,
    /// An entry for the range of each [`Constant::Location`](crate::core_ir::Constant::Location) of the unit.
    pub locations: Vec<(TextRange, Location)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Location {
    pub file: String,
    pub line: u32,
    pub column: u32,
}

/// All the code of a program: what is shown, and what is run.
pub struct Linked<'a> {
    /// `None` for an empty program.
    pub stage: Option<Stage>,
    /// The user's units, the start-up code if the stage is assembly, then the library.
    pub units: Vec<LinkedUnit<'a>>,
    /// In the order in which they run.
    pub initializers: Vec<&'a Symbol>,
}

pub struct LinkedUnit<'a> {
    /// The index in [`Program::units`]; for a wrapper, that of its function. The start-up code has none.
    pub index: Option<usize>,
    pub is_users: bool,
    code: Source,
    locations: FxHashMap<TextRange, &'a Location>,
}

enum Source {
    Unit(Arc<Lowered>),
    Startup(Box<Code>),
}

impl Program {
    /// Shows the user's units. In assembly the start-up code and the library follow, so that the text is complete.
    pub fn show(&self) -> Result<Listing, TooLarge> {
        let linked = self.link();
        let mut writer = Writer::default();
        for unit in linked.units.iter().filter(|unit| unit.is_users || matches!(unit.code(), Code::Asm(_))) {
            writer.unit = unit.index.unwrap_or_default();
            unit.code().print(None, &|range| unit.location(range), &mut writer);
        }
        writer.finish()
    }

    pub fn link(&self) -> Linked<'_> {
        let stage = self.units.first().map(|unit| unit.code.code().stage());
        let values: IndexSet<&Symbol> = self.units.iter().flat_map(|unit| &unit.code.function_values).collect();
        let initializers: Vec<_> = self.units.iter().filter_map(|unit| unit.code.initializer.as_ref()).collect();
        let (mut users, mut library) = (Vec::new(), Vec::new());
        for (index, unit) in self.units.iter().enumerate() {
            checkpoint();
            let (units, is_users) = if unit.is_library { (&mut library, false) } else { (&mut users, true) };
            let linked =
                |code, locations| LinkedUnit { index: Some(index), is_users, code: Source::Unit(code), locations };
            units.push(linked(unit.code.clone(), unit.locations.iter().map(|(range, at)| (*range, at)).collect()));
            for (name, arity, range) in &unit.code.functions {
                if values.contains(&Symbol::new(name, Root::Curried)) {
                    let wrapper = curried_wrapper(name, *arity, *range, unit.code.code().stage());
                    units.push(linked(Arc::new(wrapper), FxHashMap::default()));
                }
            }
        }
        if let Some(convention) = stage.and_then(Stage::convention).filter(|_| !self.units[0].code.stands_alone) {
            let code = Source::Startup(Box::new(Code::Asm(startup(
                initializers.iter().copied(),
                values.into_iter(),
                convention,
            ))));
            users.push(LinkedUnit { index: None, is_users: false, code, locations: FxHashMap::default() });
        }
        users.extend(library);
        Linked { stage, units: users, initializers }
    }
}

impl Linked<'_> {
    pub fn code_size(&self) -> usize {
        self.units.iter().map(|unit| unit.code().size()).sum()
    }
}

impl<'a> LinkedUnit<'a> {
    pub fn code(&self) -> &Code {
        match &self.code {
            Source::Unit(lowered) => lowered.code(),
            Source::Startup(code) => code,
        }
    }

    /// Whether it is the user's own code, and was compiled without `shrink`.
    pub fn is_plain(&self) -> bool {
        self.is_users && matches!(&self.code, Source::Unit(lowered) if lowered.is_plain)
    }

    pub fn location(&self, range: TextRange) -> Option<&'a Location> {
        self.locations.get(&range).copied()
    }
}
