//! The types and exceptions that a program declares, and the functions that print their values.

use super::code::{Code, join};
use super::types::{Declaration, Head, Member, Type, type_text};
use super::{Construct, Generator};

fn parameter_name(id: usize) -> String {
    ["'a", "'b"][id].to_owned()
}

fn declared_type(index: usize, parameters: usize) -> Type {
    Head::Declared(index).of((0..parameters).map(|id| Head::Variable(id).alone()))
}

pub(super) fn constructor_text(constructor: &Member) -> String {
    let arguments = join(constructor.types.iter().map(|ty| type_text(ty, &parameter_name)), " * ");
    if arguments.is_empty() { constructor.name.clone() } else { format!("{} of {arguments}", constructor.name) }
}

fn field_text(field: &Member) -> String {
    let mutable = if field.mutable { "mutable " } else { "" };
    format!("{mutable}{} : {}", field.name, type_text(&field.types[0], &parameter_name))
}

impl Generator {
    pub(super) fn exception_items(&mut self) -> String {
        self.reach(Construct::ExceptionItem);
        let exception = |name: String, types| Member { name, types, mutable: false };
        let own: Vec<Member> = (0..3).map(|arity| exception(format!("E{arity}"), self.any_types(arity, 0))).collect();
        let items = join(own.iter().map(|exception| format!("exception {}\n", constructor_text(exception))), "");
        self.exceptions = own;
        self.exceptions.push(exception("Failure".into(), vec![Head::String.alone()]));
        self.exceptions.extend(["Not_found", "Division_by_zero"].map(|name| exception(name.into(), Vec::new())));
        let cases = self.printing_cases(&self.exceptions.clone());
        format!("{items}let show_exn = function{cases}\n  | other -> show_other_exn other")
    }

    /// A record, a variant, or one of each that refer to each other.
    pub(super) fn type_item(&mut self, kinds: &[Construct]) -> String {
        let first = self.declarations.len();
        let parameters = self.pick(&[0, 0, 1, 2]);
        if parameters > 0 {
            self.reach(Construct::ParameterisedType);
        }
        if kinds.len() > 1 {
            self.reach(Construct::RecursiveTypes);
        }
        let group: Vec<Type> = (0..kinds.len()).map(|offset| declared_type(first + offset, parameters)).collect();
        self.type_variables = (0..parameters).collect();
        let mut declarations = Vec::new();
        for &kind in kinds {
            self.reach(kind);
            let is_record = kind == Construct::RecordType;
            let members = if is_record { self.declared_fields(&group) } else { self.declared_constructors(&group) };
            declarations.push(Declaration { parameters, is_record, members });
        }
        self.type_variables.clear();
        self.declarations.extend(declarations);

        let definitions = join(group.iter().map(|ty| self.type_definition(ty)), "\nand ");
        let printers = join(group.iter().map(|ty| self.printer_definition(ty)), "\nand ");
        format!("type {definitions}\nlet rec {printers}")
    }

    fn declared_fields(&mut self, group: &[Type]) -> Vec<Member> {
        let count = 1 + self.below(4);
        let mut types = self.any_types(count, 1);
        types.extend(group.split_last().and_then(|(_, variants)| variants.first()).cloned());
        let field = |ty| Member { name: self.fresh_name("field"), types: vec![ty], mutable: self.chance(45) };
        types.into_iter().map(field).collect()
    }

    fn declared_constructors(&mut self, group: &[Type]) -> Vec<Member> {
        let count = 2 + self.below(4);
        let constructor = |position| {
            let arity = self.pick(&[0, 0, 1, 1, 2]);
            let mut types = self.any_types(arity, 1);
            if position == count - 1 {
                types.extend(group.last().cloned());
            } else if position > 0 && self.chance(25) {
                types.push(Head::List.of([group[0].clone()]));
            }
            Member { name: self.fresh_name("C"), types, mutable: false }
        };
        (0..count).map(constructor).collect()
    }

    fn type_definition(&self, ty: &Type) -> String {
        let members = self.members(ty);
        let body = if self.is_record(ty) {
            format!("{{ {} }}", join(members.iter().map(field_text), "; "))
        } else {
            join(members.iter().map(constructor_text), " | ")
        };
        format!("{} = {body}", type_text(ty, &parameter_name))
    }

    fn printer_definition(&self, ty: &Type) -> String {
        let members = self.members(ty);
        let header = self.printer(ty);
        if !self.is_record(ty) {
            return format!("{header} = function{}", self.printing_cases(&members));
        }
        let fields = members.iter().map(|field| format!("{} record.{}", self.printer(&field.types[0]), field.name));
        format!("{header} = fun record -> word \"{{\"; {}; word \"}}\"", join(fields, "; "))
    }

    fn printing_cases(&self, constructors: &[Member]) -> String {
        let case = |Member { name, types, .. }: &Member| {
            let pattern = Code::construct(name, (0..types.len()).map(|i| Code::atom(format!("p{i}"))).collect());
            let parts = types.iter().enumerate().map(|(i, ty)| format!("; {} p{i}", self.printer(ty)));
            format!("\n  | {pattern} -> word \"{name}\"{}", join(parts, ""))
        };
        join(constructors.iter().map(case), "")
    }

    /// A function that prints values of this type.
    pub(super) fn printer(&self, ty: &Type) -> Code {
        let name = match ty.head {
            Head::Function => return Code::atom("show_function"),
            Head::Tuple => format!("show_tuple{}", ty.arguments.len()),
            Head::Declared(index) => format!("show_t{index}"),
            Head::Variable(id) => format!("show_parameter{id}"),
            head => format!("show_{head:?}").to_lowercase(),
        };
        if ty.arguments.is_empty() {
            return Code::atom(name);
        }
        Code::call(&name, ty.arguments.iter().map(|argument| self.printer(argument)))
    }
}
