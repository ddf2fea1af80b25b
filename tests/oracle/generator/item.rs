//! The top level of a program: declarations, then definitions, each followed by a line that prints what it does.

use super::call::Binding;
use super::code::{Code, join};
use super::pattern::Demand;
use super::types::{Head, Type};
use super::{Construct, Generator, NAMES};

const DEFINITIONS: usize = 24;
const DEPTH: usize = 4;

/// An exception ends only the line on which it is raised.
const ATTEMPT: &str = "let attempt run = (try run () with error -> show_exn error); print_newline (); fuel := 100";

impl Generator {
    pub(super) fn program(&mut self) -> String {
        use Construct::{RecordType, VariantType};
        self.reach(Construct::Open);
        let mut items = vec![include_str!("prelude.ml").to_owned(), self.exception_items(), ATTEMPT.to_owned()];
        for kinds in [&[RecordType][..], &[VariantType], &[VariantType, RecordType]] {
            items.push(self.type_item(kinds));
        }
        self.bind(Binding::value("cell", &Head::Ref.of([Head::Int.alone()])));
        self.bind(Binding::value("cells", &Head::Array.of([Head::Int.alone()])));
        let int_to_int = Head::Function.of([Head::Int.alone(), Head::Int.alone()]);
        self.bind(Binding::value("hook", &Head::Ref.of([int_to_int])));
        for _ in 0..DEFINITIONS {
            items.push(match self.below(26) {
                0..=8 => self.function_item(),
                9..=13 => self.value_item(),
                14 => self.abbreviation_item(),
                15 => self.comment(),
                16..=18 => self.table_item(),
                _ => self.expression_item(),
            });
        }
        items.push(self.final_values());
        if self.chance(25) {
            self.reach(Construct::UncaughtException);
            items.push(format!("let () = word \"last\"; raise ({})", self.scalar(Head::Exn, 0)));
        }
        join(items, "\n\n") + "\n"
    }

    fn attempt(&self, ty: &Type, value: Code) -> String {
        format!("attempt (fun () -> {})", self.printer(ty).apply([value]))
    }

    fn function_item(&mut self) -> String {
        self.reach(Construct::TopLevelFunction);
        let depth = 1 + self.below(DEPTH);
        let (mut text, functions) = self.functions(depth, None);
        functions.iter().for_each(|function| self.bind(function.clone()));
        for function in functions.iter().chain(&functions[..1]) {
            let (call, result) = self.call_fully(function, 1);
            text += &format!("\nlet () = {}", self.attempt(&result, call));
        }
        text
    }

    /// A function of many cases, tried on many values. Elsewhere a match seldom runs more than once.
    fn table_item(&mut self) -> String {
        let ty = Head::Tuple.of([self.type_where(Self::is_comparable), self.type_where(Self::is_comparable)]);
        let mut cases = Vec::new();
        for number in 0..4 + self.below(6) {
            let mut bindings = Vec::new();
            let (pattern, needs_guard) = self.case_pattern(&ty, 4, &mut bindings);
            let guard = if needs_guard || self.chance(20) {
                format!(" when decr cell; note {number} (!cell mod 3 = 0)")
            } else {
                String::new()
            };
            let shown = bindings.iter().map(|bound| self.printer(&bound.ty).apply([Code::atom(&bound.name)]));
            cases.push((
                format!("{pattern}{guard}"),
                shown.fold(Code::atom(format!("word \"case{number}\"")), Code::then),
            ));
        }
        let name = self.fresh_name("table");
        let mut text = format!("let {name} = {}", Code::cases("function", cases));
        for _ in 0..8 {
            // The guards write to `cell`, so the values must not hold it.
            let value = Code::tuple(ty.arguments.iter().map(|part| self.restricted(part, 1, |_, _| false)).collect());
            text += &format!("\nlet () = attempt (fun () -> {})", Code::call(&name, [value]));
        }
        text
    }

    fn value_item(&mut self) -> String {
        let ty = self.any_type(2);
        let ty = if self.chance(35) { self.pick(&[Head::Ref, Head::Array]).of([ty]) } else { ty };
        let mut value = self.constant(&ty);
        if self.chance(50) {
            value = Code::cases(&format!("try {} with", self.expression(&ty, DEPTH - 1)), vec![("_".into(), value)]);
        }
        let mut bindings = Vec::new();
        let pattern = if ty.head == Head::Tuple || (self.is_record(&ty) && self.chance(30)) {
            self.reach(Construct::TopLevelPattern);
            self.pattern(&ty, 2, Demand::Total, &mut bindings)
        } else {
            let name = self.pick(&NAMES);
            bindings.push(Binding::value(name, &ty));
            Code::atom(name)
        };
        bindings.into_iter().for_each(|binding| self.bind(binding));
        format!("let {pattern} = {value}")
    }

    fn abbreviation_item(&mut self) -> String {
        self.reach(Construct::Abbreviation);
        let (name, ty) = (self.fresh_name("alias"), self.any_type(2));
        let value = self.expression(&ty, 0);
        let written = self.annotation(&ty);
        // It stays out of scope: which of two equal types OCaml prints after unifying them is an accident.
        format!(
            "type {name} = {written}\nlet {name} : {name} = {value}\nlet () = {}",
            self.attempt(&ty, Code::atom(&name))
        )
    }

    fn comment(&mut self) -> String {
        self.reach(Construct::Comment);
        self.pick(&["(* outer (* inner *) \"*)\" '\"' *)", "(** A doc comment. *)", "(**)"]).to_owned()
    }

    fn expression_item(&mut self) -> String {
        self.reach(Construct::TopLevelExpression);
        let ty = if self.chance(50) { self.pick(&[Head::Int, Head::Unit]).alone() } else { self.any_type(2) };
        let value = self.expression(&ty, DEPTH + 1);
        format!(";; {};;", self.attempt(&ty, value))
    }

    /// Shows what has been stored in the top-level values by the end.
    fn final_values(&self) -> String {
        let values = self.scope.iter().filter(|binding| binding.ty.head != Head::Function);
        join(values.map(|binding| format!("let () = {}", self.attempt(&binding.ty, Code::atom(&binding.name)))), "\n")
    }
}
