//! The view `native`: the machine code of a program's own functions, as text with source names.

mod describe;
mod disassemble;
mod names;
mod symbols;

use cutaway_lowering::cancellation::checkpoint;
use cutaway_lowering::{Listing, MAX_VIEW_BYTES, Mapping, Program, Root};
use indexmap::IndexSet;
use text_size::{TextRange, TextSize};

use self::describe::Describer;
use self::disassemble::{Disassembler, Line};
use self::names::names_of_values;
use self::symbols::{Symbols, unlike_a_register};
use super::Compiler;
use super::catalog::Catalog;
use super::compile::{MachineCode, Processor};
use super::emit::Position;
use super::ir::{Callee, Entry, Exit, Function, Operand, SectionId};
use super::sites::Sites;

use crate::system::{Run, Site, Stop};

const COMMENT_COLUMN: usize = 40;

/// Shows a program at the stage `ssa` as a processor's code, and runs none of it. `only` chooses a unit, and perhaps
/// one of its top-level functions. Definitions that the program lacks are named like any other. `between_functions`
/// is called now and then, and may unwind to give the work up.
pub fn show_native(
    program: &Program,
    only: Option<(usize, Option<&str>)>,
    processor: Processor,
    between_functions: &dyn Fn(),
) -> Result<Listing, String> {
    show(program, only, processor, between_functions).map_err(|stop| match stop {
        Stop::Fault(message) => message.to_owned(),
        Stop::Message(message) => message.into(),
        _ => "it has an object that is too large for native code".to_owned(),
    })
}

fn show(
    program: &Program,
    only: Option<(usize, Option<&str>)>,
    processor: Processor,
    between_functions: &dyn Fn(),
) -> Run<Listing> {
    let linked = program.link();
    let mut compiler = Compiler::new(&linked, None, processor.isa()?)?;

    let roots = compiler.catalog.families.iter().map(|family| family.ids.start).filter(|&root| {
        let (unit, symbol) = (compiler.catalog.code[root].unit, &compiler.catalog.code[root].section.symbol);
        let is_chosen = |(index, name): (usize, Option<&str>)| {
            unit.index == Some(index)
                && symbol.root != Root::Curried
                && name.is_none_or(|name| symbol.root == Root::Function && symbol.owner == name)
        };
        unit.is_users && only.is_none_or(is_chosen)
    });
    let (disassembler, mut listing, mut sections) =
        (Disassembler::new(processor)?, Listing::default(), IndexSet::new());
    for root in Vec::from_iter(roots) {
        let mut next = sections.insert_full(root).0;
        while let Some(&section) = sections.get_index(next).filter(|_| listing.text.len() <= MAX_VIEW_BYTES) {
            between_functions();
            compiler.sites = Sites::default();
            let (code, function) = compiler.compile(Entry::Section(section))?;
            let shown = Shown { catalog: &compiler.catalog, section, function: &function, code: &code, processor };
            let outside = code.references.iter().map(|&(place, _)| place).collect();
            shown.write(disassembler.lines(&code.bytes, &outside), &mut listing);
            sections.extend(inner_sections(&function, &compiler.catalog));
            next += 1;
        }
    }
    Ok(listing)
}

/// The user's inner functions that still have code of their own, in the order in which the function names them.
fn inner_sections(function: &Function<'_>, catalog: &Catalog<'_>) -> Vec<SectionId> {
    let named = function.blocks.iter().flat_map(|block| {
        let operands = block.steps.iter().flat_map(|step| &step.operands).chain(&block.operands);
        let closures = operands.filter_map(|operand| match *operand {
            Operand::Code(section) => Some(section),
            Operand::Data(data) => catalog.code_in(data),
            _ => None,
        });
        let called = if let Exit::Call(Callee::Known(Entry::Section(it)), _) = block.exit { Some(it) } else { None };
        closures.chain(called)
    });
    named.filter(|&section| catalog.is_users(section) && catalog.is_inner(section)).collect()
}

/// One compiled function.
struct Shown<'r> {
    catalog: &'r Catalog<'r>,
    section: SectionId,
    function: &'r Function<'r>,
    code: &'r MachineCode,
    processor: Processor,
}

impl Shown<'_> {
    fn write(&self, mut lines: Vec<Line>, listing: &mut Listing) {
        Symbols { catalog: self.catalog, code: self.code, processor: self.processor }.name_addresses(&mut lines);
        let uses = self.function.use_counts();
        let names = names_of_values(self.function, &uses, self.catalog);
        let describer = Describer { catalog: self.catalog, function: self.function, names, uses };
        let whole = self.function.origin.shown;
        if listing.text.is_empty() {
            let (name, top) = (self.processor.name(), self.processor.argument_registers()[0]);
            add_line(
                listing,
                "",
                &format!("// {name}: an integer n is kept as 2n, and {top} brings the heap's top"),
                "",
                whole,
            );
        }
        listing.text.push('\n');
        let label = format!("{}:", unlike_a_register(&self.catalog.name(Entry::Section(self.section))));
        add_line(listing, "", &label, &describer.parameters(self.processor), whole);
        let mut described = IndexSet::new();
        for (line, (position, is_own)) in lines.iter().zip(self.positions(&lines)) {
            let site = position.and_then(|position| describer.origin(position).shown).or(whole);
            if let Some(label) = &line.label {
                add_line(listing, "", &format!("{label}:"), "", site);
            }
            let is_first = is_own && described.insert(position);
            let comment = position.filter(|_| is_first).map(|position| describer.describe(position));
            let text = format!("{:7} {}", line.mnemonic, line.operands);
            add_line(listing, "    ", text.trim_end(), &comment.unwrap_or_default(), site);
        }
    }

    /// The step that each line belongs to, and whether Cranelift says so. A move that it has added serves the step
    /// after it. The lines that set up the frame, and the data, belong to the whole function.
    fn positions(&self, lines: &[Line]) -> Vec<(Option<Position>, bool)> {
        let spans = &self.code.positions;
        let position_of = |line: &Line| match spans.partition_point(|(span, _)| span.end <= line.offset) {
            0 if spans.first().is_none_or(|(span, _)| line.offset < span.start) => (None, false),
            index => spans.get(index).map_or((None, false), |(span, it)| (Some(*it), span.contains(&line.offset))),
        };
        lines.iter().map(position_of).collect()
    }
}

fn add_line(listing: &mut Listing, indentation: &str, code: &str, comment: &str, site: Site) {
    checkpoint();
    listing.text += indentation;
    let start = TextSize::of(&listing.text);
    listing.text += code;
    if !comment.is_empty() {
        let padding = COMMENT_COLUMN.saturating_sub(indentation.len() + code.len());
        listing.text += &format!("{:padding$} // {comment}", "");
    }
    let view = TextRange::new(start, TextSize::of(&listing.text));
    listing.map.extend(site.map(|(unit, source)| Mapping { unit, source, view }));
    listing.text.push('\n');
}
