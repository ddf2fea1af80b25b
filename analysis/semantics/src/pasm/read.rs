//! From the syntax tree to assembly, with the place of every name.

use cutaway_lowering::asm::{Assembly, Condition, Data, Index, Instruction, Item, Line, Object, Operator, Section};
use cutaway_lowering::primitive::Primitive;
use cutaway_lowering::{Location, Symbol};
use cutaway_syntax::SyntaxKind::{self, *};
use cutaway_syntax::pasm::{ast::Statement, int_value};
use cutaway_syntax::{AstNode, ItemSyntax, SyntaxToken, TextRange, fl::literal};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::{Code, Diagnostic};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    CodeLabel,
    DataLabel,
    /// A label that must be one of code.
    Target,
    Address,
    Written,
    Read,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Mention {
    pub(super) name: SmolStr,
    pub(super) range: TextRange,
    pub(super) role: Role,
}

/// A file's lines, without those that have an error.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Listing {
    pub(super) assembly: Assembly,
    /// In the order of the text.
    pub(super) mentions: Vec<Mention>,
    pub(super) errors: Vec<Diagnostic>,
}

pub(super) fn read(syntax: &ItemSyntax) -> Listing {
    let statements: Vec<Statement> = syntax.root().children().filter_map(Statement::cast).collect();
    let mut reader = Reader {
        listing: Listing { errors: syntax.errors().iter().map(Diagnostic::from).collect(), ..Listing::default() },
        labels_like_registers: labels_like_registers(&statements),
        words: Vec::new().into_iter(),
    };
    let mut paragraphs: Vec<Vec<Line>> = Vec::new();
    for (index, statement) in statements.iter().enumerate() {
        if index == 0 || statement.starts_paragraph() {
            paragraphs.push(Vec::new());
        }
        let (Some(lines), is_data) = (paragraphs.last_mut(), |it: &Statement| it.kind() == PasmData) else { continue };
        reader.words = statement.words().collect::<Vec<_>>().into_iter();
        let item = match statement.kind() {
            PasmLabel if statements.get(index + 1).is_some_and(is_data) => {
                reader.name(Role::DataLabel).map(Item::Label)
            }
            PasmLabel => reader.name(Role::CodeLabel).map(Item::Label),
            PasmData => match lines.pop().map(|line| line.item) {
                Some(Item::Label(label)) => reader.data().map(|data| Item::Data(label, data)),
                _ => None,
            },
            kind => reader.instruction(kind).map(Item::Instruction),
        };
        lines
            .extend(item.map(|item| Line::new(item, statement.comment().unwrap_or_default(), Some(statement.range()))));
    }
    let sections = paragraphs.into_iter().map(|lines| Section::new(Symbol::default(), lines));
    Listing { assembly: Assembly::new(sections.collect()), ..reader.listing }
}

/// `Rx = Return` takes a label's address, if `Return` labels a line and is never assigned.
fn labels_like_registers(statements: &[Statement]) -> FxHashSet<SmolStr> {
    let first_word = |statement: &Statement| statement.words().next().map(|word| SmolStr::from(word.text()));
    let labels = statements.iter().filter(|it| it.kind() == PasmLabel).filter_map(first_word);
    let mut labels: FxHashSet<SmolStr> = labels.filter(|label| label.starts_with('R')).collect();
    for statement in statements.iter().filter(|it| it.kind() != PasmLabel) {
        if labels.is_empty() {
            break;
        }
        let assigned = statement.words().find(|word| word.text() != "pop");
        assigned.iter().for_each(|word| _ = labels.remove(word.text()));
    }
    labels
}

/// The grammar has checked each statement's form, so a word is missing only from a line that has an error.
struct Reader {
    listing: Listing,
    labels_like_registers: FxHashSet<SmolStr>,
    words: std::vec::IntoIter<SyntaxToken>,
}

impl Reader {
    fn instruction(&mut self, kind: SyntaxKind) -> Option<Instruction> {
        use Role::{Address, Read, Target, Written};
        Some(match kind {
            PasmConstant => Instruction::Integer { to: self.name(Written)?, value: self.integer()? },
            PasmMove => {
                let (to, from) = (self.name(Written)?, self.words.as_slice().first()?);
                match from.kind() == Ident || self.labels_like_registers.contains(from.text()) {
                    true => Instruction::Address { to, label: self.name(Address)? },
                    false => Instruction::Copy { to, from: self.name(Read)? },
                }
            }
            PasmLoad => Instruction::Load { to: self.name(Written)?, address: self.name(Read)? },
            PasmStore => Instruction::Store { address: self.name(Read)?, from: self.name(Read)? },
            PasmLoadField => {
                Instruction::LoadField { to: self.name(Written)?, object: self.name(Read)?, index: self.index()? }
            }
            PasmStoreField => {
                Instruction::StoreField { object: self.name(Read)?, index: self.index()?, from: self.name(Read)? }
            }
            PasmArithmetic => Instruction::Arithmetic {
                to: self.name(Written)?,
                left: self.name(Read)?,
                operator: operator(self.words.next()?.text())?,
                right: self.name(Read)?,
            },
            PasmUnary => match (self.destination(), self.words.next()?.text()) {
                (Some(to), _) => Instruction::Wrap { to, from: self.name(Read)? },
                (_, "pop") => Instruction::Pop(self.name(Written)?),
                (_, "push") => Instruction::Push(self.name(Read)?),
                (_, "halt") => Instruction::Halt(self.name(Read)?),
                _ => Instruction::Abort(self.name(Read)?),
            },
            PasmAllocate => {
                let (to, _, fields) = (self.name(Written)?, self.words.next(), self.count()?);
                let object = match self.words.as_slice().first()?.text() {
                    "closure" => Object::Closure,
                    "cont" => Object::Continuation,
                    _ => Object::Block { tag: self.count()? },
                };
                Instruction::Allocate { to, object, fields }
            }
            PasmCall => self.call()?,
            PasmPhi => Instruction::Phi { to: self.name(Written)?, from: self.words.next().map(|_| self.operands())? },
            PasmJump => match self.words.next().and(self.peek())? {
                Ident => Instruction::Jump(self.name(Target)?),
                _ => Instruction::JumpIndirect(self.name(Read)?),
            },
            PasmBranch => Instruction::JumpIf {
                condition: if self.words.next()?.text() == "jg" { Condition::Greater } else { Condition::Equal },
                left: self.name(Read)?,
                right: self.name(Read)?,
                target: self.name(Target)?,
            },
            _ => return None,
        })
    }

    fn call(&mut self) -> Option<Instruction> {
        let (to, name, operands) = (self.destination(), self.words.nth(1)?, self.operands());
        let (code, message) = match Primitive::from_name(name.text()) {
            Some(primitive) if primitive.arity() == operands.len() => {
                return Some(Instruction::Call { to, primitive, operands });
            }
            Some(primitive) => {
                let operands = if primitive.arity() == 1 { "operand" } else { "operands" };
                (Code::ArityMismatch, format!("`{name}` takes {} {operands}", primitive.arity()))
            }
            None => (Code::UnboundName, format!("the runtime has no primitive `{name}`")),
        };
        self.listing.errors.push(Diagnostic::error(code, name.text_range(), message));
        None
    }

    fn data(&mut self) -> Option<Data> {
        Some(match self.words.next()?.text() {
            "data" => Data::Words(std::iter::from_fn(|| self.integer()).collect()),
            "closure" => Data::Closure(self.name(Role::Target)?),
            "string" => Data::String(self.string()?.into()),
            "float" => {
                let sign = u64::from(self.takes_minus()) << 63;
                Data::Float(self.words.next()?.text().parse::<f64>().ok()?.to_bits() | sign)
            }
            _ => {
                let file = std::string::String::from_utf8_lossy(&self.string()?).into_owned();
                Data::Located(Location { file, line: self.count()?, column: self.count()? })
            }
        })
    }

    fn peek(&self) -> Option<SyntaxKind> {
        self.words.as_slice().first().map(SyntaxToken::kind)
    }

    fn name(&mut self, role: Role) -> Option<SmolStr> {
        let word = self.words.next()?;
        let name = SmolStr::from(word.text());
        self.listing.mentions.push(Mention { name: name.clone(), range: word.text_range(), role });
        Some(name)
    }

    fn destination(&mut self) -> Option<SmolStr> {
        if self.peek()? == PasmRegister { self.name(Role::Written) } else { None }
    }

    fn operands(&mut self) -> Vec<SmolStr> {
        std::iter::from_fn(|| self.name(Role::Read)).collect()
    }

    fn index(&mut self) -> Option<Index> {
        if self.peek()? == Int { self.count().map(Index::Fixed) } else { self.name(Role::Read).map(Index::Register) }
    }

    fn takes_minus(&mut self) -> bool {
        self.peek() == Some(Minus) && self.words.next().is_some()
    }

    fn integer(&mut self) -> Option<i64> {
        let is_negative = self.takes_minus();
        int_value(self.words.next()?.text(), is_negative)
    }

    fn count(&mut self) -> Option<u32> {
        self.integer()?.try_into().ok()
    }

    fn string(&mut self) -> Option<Vec<u8>> {
        literal::string(self.words.next()?.text()).ok()
    }
}

fn operator(word: &str) -> Option<Operator> {
    Some(match word {
        "+" => Operator::Add,
        "-" | "−" => Operator::Subtract,
        "*" | "×" => Operator::Multiply,
        "/" => Operator::Divide,
        "and" | "∧" => Operator::And,
        "or" | "∨" => Operator::Or,
        "xor" => Operator::Xor,
        _ => return None,
    })
}
