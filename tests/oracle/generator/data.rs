//! Expressions that build a value of one particular type, or take one out of a larger value.

use super::code::{Code, Level, join};
use super::types::{Head, Member, Type};
use super::{Construct, Generator};

const LARGE_INTS: [&str; 6] =
    ["max_int", "min_int", "4611686018427387903", "-4611686018427387904", "0x7fff_ffff_ffff_fff0", "3_037_000_500"];
const INTS: [&str; 12] = ["0", "0", "1", "1", "2", "3", "-1", "-7", "42", "0xFF", "0b101", "0o17"];
const FLOATS: [&str; 9] = ["0.", "1.", "-1.5", "0.1", "2.5", "1e3", "-0.", "3.25e-2", "1_0.5"];
const CHARS: [&str; 9] = ["'a'", "'b'", "'z'", "'0'", "'\\n'", "'\\''", "'\"'", "'\\065'", "'\\xe9'"];
const STRINGS: [&str; 8] =
    [r#""""#, r#""a""#, r#""ab""#, r#""(*""#, r#""q\"\\\t""#, r#""\104\x69""#, r#""λ""#, r#"{|r"\n|}"#];

/// How to read and how to change the prelude's mutable values.
const SHARED_STATE: [(&str, &str); 2] = [("!cell", "incr cell"), ("cells.(1)", "cells.(1) <- cells.(1) + 3")];

impl Generator {
    /// One that is also a pattern.
    pub(super) fn literal(&mut self, head: Head) -> Option<Code> {
        let spellings: &[&str] = match head {
            Head::Int => &INTS,
            Head::Float => &FLOATS,
            Head::Char => &CHARS,
            Head::String => &STRINGS,
            Head::Bool => &["true", "false"],
            Head::Unit => &["()"],
            _ => return None,
        };
        Some(Code::number(self.pick(spellings)))
    }

    pub(super) fn constant(&mut self, ty: &Type) -> Code {
        if ty.head == Head::Int && self.chance(8) {
            self.reach(Construct::WrappingInt);
            return Code::number(self.pick(&LARGE_INTS));
        }
        match ty.head {
            Head::Declared(_) if !self.is_record(ty) => self.construct(&self.members(ty)[0], 0),
            Head::List if self.chance(20) => Code::atom("[]"),
            Head::Function => {
                let result = self.expression(&ty.arguments[1], 0);
                result.under("fun _ ->")
            }
            head => self.literal(head).unwrap_or_else(|| self.structure(ty, 0)),
        }
    }

    pub(super) fn data(&mut self, ty: &Type, depth: usize) -> Code {
        match ty.head {
            Head::Int => self.int(depth),
            Head::Float => self.float(depth),
            Head::Bool => self.bool(depth),
            Head::Char => self.char(depth),
            Head::String => self.string(depth),
            Head::Unit => self.effect(depth),
            Head::Function => self.lambda(ty, depth),
            Head::Variable(_) => self.control(ty, depth),
            Head::List if self.chance(40) => {
                self.reach(Construct::Cons);
                self.expression(&ty.arguments[0], depth).infix("::", Level::Cons, self.expression(ty, depth))
            }
            Head::List if self.chance(30) => self.joined(Construct::Append, "@", ty, depth),
            Head::Declared(_) if self.is_record(ty) && self.chance(40) => {
                self.reach(Construct::RecordWith);
                let original = self.expression(ty, depth).at_least(Level::Access);
                let mut fields = self.shuffled(self.members(ty));
                fields.truncate(1 + self.below(fields.len()));
                Code::atom(format!("{{ {original} with {} }}", self.fields(&fields, depth)))
            }
            _ => self.structure(ty, depth),
        }
    }

    fn structure(&mut self, ty: &Type, depth: usize) -> Code {
        match ty.head {
            Head::Tuple => {
                self.reach(Construct::Tuple);
                Code::tuple(self.expressions(&ty.arguments, depth))
            }
            Head::List => {
                self.reach(Construct::ListLiteral);
                let types = vec![ty.arguments[0].clone(); 1 + self.below(2)];
                Code::bracketed("[", self.expressions(&types, depth), "]")
            }
            Head::Array => {
                self.reach(Construct::ArrayLiteral);
                let types = vec![ty.arguments[0].clone(); self.pick(&[0, 1, 2, 2, 2, 2, 3, 3])];
                Code::bracketed("[|", self.expressions(&types, depth), "|]")
            }
            Head::Ref if self.chance(85) => {
                self.reach(Construct::Ref);
                Code::call("ref", self.expressions(&ty.arguments, depth))
            }
            Head::Lazy => {
                self.reach(Construct::Lazy);
                Code::call("lazy", self.expressions(&ty.arguments, depth))
            }
            _ if self.is_record(ty) => {
                self.reach(Construct::Record);
                let fields = self.shuffled(self.members(ty));
                Code::atom(format!("{{ {} }}", self.fields(&fields, depth)))
            }
            _ => {
                let constructor = self.pick(&self.members(ty));
                self.construct(&constructor, depth)
            }
        }
    }

    fn construct(&mut self, constructor: &Member, depth: usize) -> Code {
        self.reach(Construct::Constructor);
        Code::construct(&constructor.name, self.expressions(&constructor.types, depth))
    }

    pub(super) fn shuffled(&mut self, mut members: Vec<Member>) -> Vec<Member> {
        rand::seq::SliceRandom::shuffle(members.as_mut_slice(), &mut self.random);
        members
    }

    fn fields(&mut self, fields: &[Member], depth: usize) -> String {
        let field = |field: &Member| format!("{} = {}", field.name, self.expression(&field.types[0], depth).element());
        join(fields.iter().map(field), "; ")
    }

    fn joined(&mut self, construct: Construct, operator: &str, ty: &Type, depth: usize) -> Code {
        self.reach(construct);
        let (free, bounded) = (self.expression(ty, depth), self.restricted(ty, depth.min(1), |_, _| false));
        let (left, right) = if self.chance(50) { (free, bounded) } else { (bounded, free) };
        left.infix(operator, Level::Concatenate, right)
    }

    fn binary(&mut self, construct: Construct, operators: &[(&str, Level)], operand: &Type, depth: usize) -> Code {
        self.reach(construct);
        let (operator, level) = self.pick(operators);
        self.expression(operand, depth).infix(operator, level, self.expression(operand, depth))
    }

    fn converted(&mut self, options: &[(&str, Head)], depth: usize) -> Code {
        self.reach(Construct::Conversion);
        let (function, from) = self.pick(options);
        Code::call(function, [self.scalar(from, depth)])
    }

    fn int(&mut self, depth: usize) -> Code {
        use Level::{Add, Multiply, Power};
        let int = Head::Int.alone();
        match self.below(19) {
            18 if self.may_store => Code::call("!hook", [self.expression(&int, depth)]),
            16..=17 if self.may_store => {
                // Reads and writes of one place within one expression show any that is moved past another.
                let (read, write) = self.pick(&SHARED_STATE);
                let read = Code::new(Level::Access, read);
                let changed = Code::new(Level::Assign, write).then(self.expression(&int, depth));
                let (left, right) = if self.chance(50) { (read, changed) } else { (changed, read) };
                left.infix("-", Add, right)
            }
            0..=7 => self.binary(Construct::IntArithmetic, &[("+", Add), ("-", Add), ("*", Multiply)], &int, depth),
            8 if self.in_try || self.chance(50) => {
                self.binary(Construct::Division, &[("/", Multiply), ("mod", Multiply)], &int, depth)
            }
            8 | 9 => {
                let (operator, divisor) = (self.pick(&["/", "mod"]), self.pick(&["2", "3", "-1", "-4", "10"]));
                self.expression(&int, depth).infix(operator, Multiply, Code::number(divisor))
            }
            10 => {
                let operators = ["land", "lor", "lxor"].map(|operator| (operator, Multiply));
                self.binary(Construct::Bitwise, &operators, &int, depth)
            }
            11 => {
                let (operator, count) = (self.pick(&["lsl", "lsr", "asr"]), self.pick(&["0", "1", "5", "31", "62"]));
                self.expression(&int, depth).infix(operator, Power, Code::atom(count))
            }
            12 => {
                self.reach(Construct::Negation);
                self.expression(&int, depth).negated("-")
            }
            13 => {
                let operand = self.type_where(Self::is_comparable);
                Code::call("compare", self.expressions(&[operand.clone(), operand], depth))
            }
            _ => self.converted(
                &[("String.length", Head::String), ("Char.code", Head::Char), ("round", Head::Float)],
                depth,
            ),
        }
    }

    fn float(&mut self, depth: usize) -> Code {
        use Level::{Add, Multiply, Power};
        match self.below(8) {
            0 => self.converted(&[("float_of_int", Head::Int), ("sqrt", Head::Float), ("floor", Head::Float)], depth),
            1 => self.scalar(Head::Float, depth).negated("-."),
            _ => {
                let operators = [("+.", Add), ("-.", Add), ("*.", Multiply), ("/.", Multiply), ("**", Power)];
                self.binary(Construct::FloatArithmetic, &operators, &Head::Float.alone(), depth)
            }
        }
    }

    fn bool(&mut self, depth: usize) -> Code {
        match self.below(10) {
            0 => Code::call("not", [self.scalar(Head::Bool, depth)]),
            1 => {
                let operators = [("==", Level::Compare), ("!=", Level::Compare)];
                self.binary(Construct::PhysicalEquality, &operators, &Head::Int.alone(), depth)
            }
            2..=4 => {
                let operators = [("&&", Level::And), ("||", Level::Or)];
                self.binary(Construct::ShortCircuit, &operators, &Head::Bool.alone(), depth)
            }
            _ => {
                let operand = self.type_where(Self::is_comparable);
                let operators = ["=", "<>", "<", "<=", ">", ">="].map(|operator| (operator, Level::Compare));
                self.binary(Construct::Comparison, &operators, &operand, depth)
            }
        }
    }

    fn char(&mut self, depth: usize) -> Code {
        if self.chance(if self.in_try { 70 } else { 20 }) {
            self.reach(Construct::StringGet);
            return self.scalar(Head::String, depth).access(format!("[{}]", self.index(depth)));
        }
        Code::call("Char.chr", [self.scalar(Head::Int, depth).infix("land", Level::Multiply, Code::atom("127"))])
    }

    fn string(&mut self, depth: usize) -> Code {
        match self.below(4) {
            0 => self.converted(&[("string_of_int", Head::Int), ("String.uppercase_ascii", Head::String)], depth),
            1 => self.formatted("sprintf", depth),
            _ => self.joined(Construct::Concatenation, "^", &Head::String.alone(), depth),
        }
    }

    pub(super) fn formatted(&mut self, function: &str, depth: usize) -> Code {
        self.reach(Construct::Format);
        let directives = [("%d", Head::Int), ("%04x", Head::Int), ("%-3s", Head::String), ("%C", Head::Char)];
        let (first, head) = self.pick(&directives);
        let format = Code::atom(format!("\"<{first}%%%b>\""));
        Code::call(function, [format, self.scalar(head, depth), self.scalar(Head::Bool, depth)])
    }

    /// Small enough to be in bounds most of the time.
    pub(super) fn index(&mut self, depth: usize) -> Code {
        self.scalar(Head::Int, depth).infix("land", Level::Multiply, Code::atom("1"))
    }

    /// The type of a value in scope that `suits`, so that stores and reads meet in the same objects.
    pub(super) fn type_in_scope(&mut self, suits: impl Fn(&Self, &Type) -> bool) -> Option<Type> {
        let values = self.scope.iter().filter(|binding| binding.variables.is_empty());
        let types: Vec<Type> = values.map(|binding| binding.ty.clone()).filter(|ty| suits(self, ty)).collect();
        (!types.is_empty()).then(|| self.pick(&types))
    }

    pub(super) fn projection(&mut self, ty: &Type, depth: usize) -> Code {
        let field_of = |this: &Self, record: &Type| {
            this.members(record).into_iter().find(|field| this.is_record(record) && field.types[0] == *ty)
        };
        let holds_it = |this: &Self, outer: &Type| {
            field_of(this, outer).is_some()
                || (matches!(outer.head, Head::Array | Head::Lazy) && outer.arguments[0] == *ty)
        };
        let outer = self.type_in_scope(holds_it).filter(|_| self.chance(75)).unwrap_or_else(|| {
            let declared = self.type_where(|this, ty| matches!(ty.head, Head::Declared(_)) && this.is_record(ty));
            if holds_it(self, &declared) {
                declared
            } else {
                self.pick(&[Head::Ref, Head::Array, Head::Lazy]).of([ty.clone()])
            }
        });
        let outer_depth = if self.chance(50) { 0 } else { depth };
        let whole = self.expression(&outer, outer_depth);
        let (construct, code) = match (outer.head, field_of(self, &outer)) {
            (Head::Ref, _) if self.chance(85) => (Construct::Deref, whole.prefixed("!")),
            (_, Some(field)) => (Construct::Field, whole.access(field.name)),
            (Head::Array, _) => (Construct::ArrayGet, whole.access(format!("({})", self.index(depth)))),
            _ => (Construct::Force, Code::call("Lazy.force", [whole])),
        };
        self.reach(construct);
        code
    }
}
