//! A method as plain data, with its operands read and its labels resolved.
//!
//! A *point* is the place before the instruction of that index. The last point is the end.

use cutaway_syntax::jbc::header::{JavaType, MethodHeader};
use cutaway_syntax::jbc::opcode::{Kind, Opcode};
use cutaway_syntax::jbc::{ast, int_value};
use cutaway_syntax::{AstNode, ItemSyntax, SyntaxErrorKind, SyntaxKind, SyntaxToken, TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, ToSmolStr};

use crate::db::{Db, Item};
use crate::{Code, Diagnostic};

#[derive(Debug, Default, PartialEq)]
pub(super) struct Method {
    /// An item that declares a class has nothing else.
    pub(super) declared_class: Option<String>,
    pub(super) header: Option<Header>,
    /// What `.locals` says. A misspelt type has no kind.
    pub(super) fixed_locals: Option<Vec<(Option<Kind>, TextRange)>>,
    pub(super) instructions: Vec<Instruction>,
    /// In the order of their points.
    pub(super) labels: Vec<Label>,
    /// The warning that says why the method is skipped.
    pub(super) unsupported: Option<Diagnostic>,
    pub(super) errors: Vec<Diagnostic>,
    pub(super) range: TextRange,
}

#[derive(Debug, PartialEq)]
pub(super) struct Header {
    pub(super) declaration: MethodHeader,
    pub(super) name_range: TextRange,
    pub(super) range: TextRange,
}

#[derive(Debug, PartialEq)]
pub(super) struct Instruction {
    /// `None` on a line with a syntax error.
    pub(super) opcode: Option<Opcode>,
    pub(super) mnemonic: SmolStr,
    /// The constant that it pushes or adds, if any.
    pub(super) constant: i32,
    /// The local that it reads or writes, if any.
    pub(super) local: u16,
    pub(super) jumps: Vec<Jump>,
    pub(super) range: TextRange,
}

#[derive(Debug, PartialEq)]
pub(super) struct Jump {
    /// The value that selects it in a switch, unless it is the default.
    pub(super) key: Option<i32>,
    pub(super) name: SmolStr,
    pub(super) range: TextRange,
    /// The point that it goes to, and the range of the label or instruction that defines that.
    pub(super) target: Option<(usize, TextRange)>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Label {
    pub(super) name: SmolStr,
    pub(super) point: usize,
    pub(super) range: TextRange,
}

#[salsa::tracked]
pub(super) fn method_of(db: &dyn Db, item: Item) -> Method {
    Method::read(&item.source(db).syntax)
}

impl Header {
    /// `f(int, long)`, which tells overloads apart.
    pub(super) fn signature(&self) -> String {
        let parameters: Vec<_> = self.declaration.parameters.iter().map(|(name, _)| name.as_str()).collect();
        format!("{}({})", self.declaration.name, parameters.join(", "))
    }
}

impl Instruction {
    /// On one line, so a switch has no cases.
    pub(super) fn text(&self) -> String {
        let Self { mnemonic, constant, local, .. } = self;
        match (self.opcode, &self.jumps[..]) {
            (Some(Opcode::Constant(None) | Opcode::PoolConstant), _) => format!("{mnemonic} {constant}"),
            (Some(Opcode::Load(_, None) | Opcode::Store(_, None)), _) => format!("{mnemonic} {local}"),
            (Some(Opcode::Increment), _) => format!("{mnemonic} {local}, {constant}"),
            (Some(Opcode::If(..) | Opcode::IfCompare(..) | Opcode::Goto), [jump]) => {
                format!("{mnemonic} {}", jump.name)
            }
            _ => mnemonic.to_string(),
        }
    }
}

impl Method {
    pub(super) fn name(&self) -> &str {
        self.header.as_ref().map_or("code", |header| &header.declaration.name)
    }

    pub(super) fn end(&self) -> usize {
        self.instructions.len()
    }

    /// The points that the instruction at `point` may lead to.
    pub(super) fn successors(&self, point: usize) -> impl Iterator<Item = usize> {
        self.instructions.get(point).into_iter().flat_map(move |instruction| {
            let next = instruction.opcode.is_none_or(Opcode::falls_through).then_some(point + 1);
            instruction.jumps.iter().filter_map(|jump| Some(jump.target?.0)).chain(next)
        })
    }

    pub(super) fn label_at(&self, point: usize) -> Option<&Label> {
        self.labels.get(self.labels.partition_point(|label| label.point < point)).filter(|label| label.point == point)
    }

    /// What to underline for a point.
    pub(super) fn range_of(&self, point: usize) -> TextRange {
        let last = || self.label_at(point).map(|label| label.range).or(self.instructions.last().map(|it| it.range));
        self.instructions.get(point).map(|instruction| instruction.range).or_else(last).unwrap_or(self.range)
    }

    /// What stands for the whole method: its name, or else its first instruction.
    pub(super) fn head_range(&self) -> TextRange {
        self.header.as_ref().map_or_else(|| self.range_of(0), |header| header.name_range)
    }

    /// The local of each parameter, with `this` first if there is one.
    pub(super) fn parameter_slots(&self) -> impl Iterator<Item = (u16, JavaType)> {
        let declaration = self.header.as_ref().map(|header| &header.declaration);
        let this = declaration.filter(|it| !it.is_static).map(|_| JavaType::Reference);
        let types = this.into_iter().chain(declaration.into_iter().flat_map(|it| it.parameters.iter().map(|it| it.1)));
        types.scan(0, |next, ty| Some((u16::try_from(std::mem::replace(next, *next + ty.slots())).ok()?, ty)))
    }

    fn read(syntax: &ItemSyntax) -> Self {
        let mut method = Self { errors: syntax.errors().iter().map(Diagnostic::from).collect(), ..Self::default() };
        let Some(item) = ast::Item::cast(syntax.root()) else { return method };
        method.declared_class = item.class().and_then(|class| class.name());
        method.header = item.header().and_then(|header| {
            let (declaration, range) = (header.declaration()?, header.range());
            let [start, end] = [declaration.name_range.start, declaration.name_range.end].map(|it| it as u32);
            let name_range = TextRange::new(TextSize::new(start), TextSize::new(end)) + range.start();
            Some(Header { declaration, name_range, range })
        });
        let nodes = item.syntax().children().map(|node| node.text_range());
        method.range = nodes.reduce(TextRange::cover).unwrap_or_default();

        let mut faults = syntax.errors().iter().map(|error| error.range.start()).peekable();
        let has_unlisted_faults = syntax.errors().last().is_some_and(|last| last.kind == SyntaxErrorKind::TooMany);
        for line in item.lines() {
            let range = line.range();
            while faults.next_if(|&fault| fault < range.start()).is_some() {}
            match line {
                ast::Line::Handlers(_) => method.skip(range, "exception handlers are"),
                ast::Line::Locals(locals) => method.read_locals(&locals),
                ast::Line::Label(label) => {
                    let point = method.end();
                    let label = label.name().map(|it| Label { name: label_name(&it), point, range: it.text_range() });
                    method.labels.extend(label);
                }
                ast::Line::Instruction(node) => {
                    let is_broken = faults.peek().map_or(has_unlisted_faults, |&fault| fault <= range.end());
                    let instruction = method.read_instruction(&node, is_broken);
                    method.instructions.push(instruction);
                }
            }
        }
        method.resolve_jumps();
        method
    }

    fn skip(&mut self, range: TextRange, subject: &str) {
        self.unsupported.get_or_insert_with(|| {
            let what = self.header.as_ref().map_or("this code".to_owned(), |it| format!("`{}`", it.declaration.name));
            Diagnostic::warning(Code::Unsupported, range, format!("{subject} not supported, so {what} is skipped"))
                .with_note("only the `int` and reference instructions that touch no field, method or array are checked")
        });
    }

    fn read_locals(&mut self, locals: &ast::JbcLocals) {
        let types: Vec<_> = locals.types().map(|token| (Kind::from_name(token.text()), token.text_range())).collect();
        let fault = if self.header.is_some() {
            "a method with a header takes its first locals from its parameters, so it has no `.locals`"
        } else if self.fixed_locals.is_some() || self.end() > 0 {
            "`.locals` stands once, before the first instruction"
        } else if types.len() > 1 << u16::BITS {
            "there can be at most 65,536 locals"
        } else {
            return self.fixed_locals = Some(types);
        };
        self.errors.push(Diagnostic::error(Code::SyntaxError, locals.range(), fault));
    }

    fn read_instruction(&mut self, node: &ast::JbcInstruction, is_broken: bool) -> Instruction {
        let mnemonic: SmolStr = node.mnemonic().map(|token| token.text().into()).unwrap_or_default();
        let mut opcode = Opcode::from_mnemonic(&mnemonic).filter(|_| !is_broken);
        let mut numbers = node.operands().map(|token| int_value(token.text()));
        let mut number = || numbers.next().flatten().unwrap_or_default();
        let (local, constant) = match opcode {
            Some(Opcode::Constant(given)) => (0, given.unwrap_or_else(number)),
            Some(Opcode::Load(_, given) | Opcode::Store(_, given)) => (given.unwrap_or_else(|| number() as u16), 0),
            Some(Opcode::Increment) => (number() as u16, number()),
            Some(Opcode::PoolConstant) => {
                let value = self.pool_constant(node);
                opcode = opcode.filter(|_| value.is_some());
                (0, value.unwrap_or_default())
            }
            Some(Opcode::Unsupported) => {
                self.skip(node.range(), &format!("`{mnemonic}` is"));
                (0, 0)
            }
            _ => (0, 0),
        };
        Instruction { opcode, mnemonic, constant, local, jumps: self.read_jumps(node), range: node.range() }
    }

    /// `ldc 5`, or `ldc #7 // int 5`.
    fn pool_constant(&mut self, node: &ast::JbcInstruction) -> Option<i32> {
        let operands: Vec<_> = node.operands().collect();
        let value = match &operands[..] {
            [literal] => int_value(literal.text()),
            [hash, ..] if hash.kind() == SyntaxKind::Hash => {
                let comment = node.comment().map(|it| it.text().trim_start_matches(['/', ';']).to_owned());
                let mut words = comment.iter().flat_map(|comment| comment.split_whitespace());
                match (words.next(), words.next().and_then(int_value)) {
                    (Some("int"), Some(value)) => Some(value),
                    (Some("int") | None, _) => {
                        let message = "the value of this constant is not known";
                        let error = Diagnostic::error(Code::SyntaxError, node.range(), message);
                        self.errors.push(error.with_hint("write `ldc 100000`, or keep the comment `// int 100000`"));
                        return None;
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        if value.is_none() {
            self.skip(node.range(), "`ldc` of anything but an integer is");
        }
        value
    }

    fn read_jumps(&mut self, node: &ast::JbcInstruction) -> Vec<Jump> {
        let jump = |key, target: Option<ast::JbcTarget>| {
            let name = target?.name()?;
            Some(Jump { key, name: label_name(&name), range: name.text_range(), target: None })
        };
        let mut jumps = Vec::from_iter(jump(None, node.target()));
        let mut keys = FxHashSet::default();
        for case in node.cases() {
            let Some(key) = case.key() else { continue };
            if !keys.insert(label_name(&key)) {
                let message = format!("this switch already has a case for `{}`", key.text());
                self.errors.push(Diagnostic::error(Code::SyntaxError, key.text_range(), message));
            }
            jumps.extend(jump(int_value(key.text()), case.target()));
        }
        jumps
    }

    fn resolve_jumps(&mut self) {
        let mut by_name: FxHashMap<&str, &Label> = FxHashMap::default();
        for label in &self.labels {
            let first = *by_name.entry(&label.name).or_insert(label);
            if first.range != label.range {
                let message = format!("the label `{}` is defined twice", label.name);
                let error = Diagnostic::error(Code::DuplicateLabel, label.range, message);
                self.errors.push(error.with_related(first.range, "first defined here"));
            }
        }
        let counts_instructions = self.labels.iter().all(|label| int_value(&label.name).is_none());
        let mut points: Vec<_> = self.instructions.iter().map(|instruction| instruction.range).collect();
        points.push(TextRange::empty(self.range.end()));

        for jump in self.instructions.iter_mut().flat_map(|instruction| &mut instruction.jumps) {
            let index = jump.name.parse::<usize>().ok().filter(|_| counts_instructions);
            jump.target = match index {
                Some(index) => points.get(index).map(|&range| (index, range)),
                None => by_name.get(jump.name.as_str()).map(|label| (label.point, label.range)),
            };
            if jump.target.is_none() {
                let message = match index {
                    Some(index) => format!(
                        "there is no instruction {index}: they count from 0, and {} is the end",
                        points.len() - 1
                    ),
                    None => format!("there is no label `{}`", jump.name),
                };
                self.errors.push(Diagnostic::error(Code::UnknownLabel, jump.range, message));
            }
        }
    }
}

/// `07` and `7` are the same label.
fn label_name(token: &SyntaxToken) -> SmolStr {
    int_value(token.text()).map_or_else(|| token.text().into(), |number| number.to_smolstr())
}
