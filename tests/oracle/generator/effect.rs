//! Expressions of type `unit`: printing, storing, looping and asserting.

use super::call::Binding;
use super::code::{Code, Level};
use super::types::{Head, Type};
use super::{Construct, Generator};

impl Generator {
    pub(super) fn effect(&mut self, depth: usize) -> Code {
        match self.below(20) {
            0..=7 if self.may_store => self.store(depth),
            8..=9 => self.for_loop(depth),
            10 => self.while_loop(depth),
            11..=12 => {
                self.reach(Construct::IfWithoutElse);
                Code::conditional(self.scalar(Head::Bool, depth), self.scalar(Head::Unit, depth), None)
            }
            13 => {
                self.reach(Construct::Assert);
                Code::call("assert", [self.scalar(Head::Bool, depth)])
            }
            14..=15 => self.formatted("Printf.printf", depth),
            _ => {
                let ty = self.type_where(Self::is_comparable);
                self.printer(&ty).apply([self.expression(&ty, depth)])
            }
        }
    }

    /// The types of the places in a value that may be written to, with their names if they are fields.
    fn places(&self, ty: &Type) -> Vec<(Option<String>, Type)> {
        let mut places: Vec<_> = match ty.head {
            Head::Array => vec![(None, ty.arguments[0].clone())],
            _ => {
                let fields = self.members(ty).into_iter().filter(|field| field.mutable);
                fields.map(|mut field| (Some(field.name), field.types.remove(0))).collect()
            }
        };
        places.retain(|(_, content)| content.head == Head::Function || self.is_storable(content));
        places
    }

    fn store(&mut self, depth: usize) -> Code {
        let writable = |this: &Self, ty: &Type| !this.places(ty).is_empty();
        let outer =
            self.type_in_scope(writable).filter(|_| self.chance(85)).unwrap_or_else(|| self.type_where(writable));
        let (field, content) = self.pick(&self.places(&outer));
        let outer_depth = if self.chance(75) { 0 } else { depth };
        let target = self.expression(&outer, outer_depth);
        let value = match content.as_function() {
            Some((parameter, result)) => {
                self.reach(Construct::StoredFunction);
                let body = self.with(vec![Binding::value("x", parameter)], |this| this.expression(result, depth));
                Code::call("spend", [Code::atom("()")]).then(body).under("fun x ->")
            }
            None => self.expression(&content, depth),
        };
        let (construct, place, operator) = match field {
            Some(_) if outer.head == Head::Ref && self.chance(85) => (Construct::Assign, target, ":="),
            Some(name) => (Construct::SetField, target.access(name), "<-"),
            None => (Construct::ArraySet, target.access(format!("({})", self.index(depth))), "<-"),
        };
        self.reach(construct);
        place.infix(operator, Level::Assign, value)
    }

    fn for_loop(&mut self, depth: usize) -> Code {
        let (first, last) = (self.index(depth), self.index(depth));
        let range = if self.chance(50) {
            self.reach(Construct::ForUp);
            let offset = self.pick(&["0", "0", "max_int - 1"]);
            format!("{offset} + {first} to {offset} + {last}")
        } else {
            self.reach(Construct::ForDown);
            format!("1 + {first} downto {last}")
        };
        let counter = vec![Binding::value("i", &Head::Int.alone())];
        let body = self.with(counter, |this| this.scalar(Head::Unit, depth));
        Code::new(Level::Prefix, format!("for i = {range} do\n    {body} done"))
    }

    fn while_loop(&mut self, depth: usize) -> Code {
        self.reach(Construct::While);
        let turns = self.fresh_name("turns");
        let condition = Code::new(Level::Compare, format!("!{turns} > 0"));
        let condition = condition.infix("&&", Level::And, self.scalar(Head::Bool, depth));
        let body = self.scalar(Head::Unit, depth);
        Code::new(Level::Prefix, format!("while {condition} do\n    decr {turns}; {body} done"))
            .under(format!("let {turns} = ref 3 in"))
    }
}
