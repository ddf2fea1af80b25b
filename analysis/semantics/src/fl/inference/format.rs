//! The type of a string literal that stands where a format is needed, as for `Printf.printf`.

use super::Infer;
use crate::Code;
use crate::fl::hir::ExprId;
use crate::types::{Builtin, Ty};

/// An argument that a format asks for.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Slot {
    Value(Builtin),
    /// A value whose conversion the library links only for a program that uses it.
    Rare(Builtin),
    /// `%a`: a printer, and a value for it.
    PrinterAndValue,
    /// `%t`
    Printer,
}

fn slots(text: &[u8]) -> Result<Vec<Slot>, (Code, String)> {
    let mut slots = Vec::new();
    let mut bytes = text.iter().copied().peekable();
    while bytes.any(|byte| byte == b'%') {
        while bytes.next_if(|byte| b"-0+ #".contains(byte)).is_some() {}
        for is_precision in [false, true] {
            if is_precision && bytes.next_if_eq(&b'.').is_none() {
                break;
            }
            slots.extend(bytes.next_if_eq(&b'*').map(|_| Slot::Value(Builtin::Int)));
            while bytes.next_if(u8::is_ascii_digit).is_some() {}
        }
        slots.push(match bytes.next() {
            Some(size @ (b'l' | b'L' | b'n')) if bytes.next_if(|byte| b"diuxXo".contains(byte)).is_some() => match size
            {
                b'l' => Slot::Rare(Builtin::Int32),
                b'L' => Slot::Rare(Builtin::Int64),
                _ => return Err((Code::Unsupported, "conversions of a `nativeint` are not supported".into())),
            },
            Some(b'd' | b'i' | b'u' | b'x' | b'X' | b'o' | b'l' | b'L' | b'n' | b'N') => Slot::Value(Builtin::Int),
            Some(b's' | b'S') => Slot::Value(Builtin::String),
            Some(b'c' | b'C') => Slot::Value(Builtin::Char),
            Some(b'f' | b'e' | b'E' | b'g' | b'G') => Slot::Value(Builtin::Float),
            Some(b'F' | b'h' | b'H') => Slot::Rare(Builtin::Float),
            Some(b'b' | b'B') => Slot::Value(Builtin::Bool),
            Some(b'a') => Slot::PrinterAndValue,
            Some(b't') => Slot::Printer,
            Some(b'!' | b'%' | b'@' | b',') => continue,
            Some(other @ (b'r' | b'{' | b'(' | b'[' | b'_')) => {
                return Err((Code::Unsupported, format!("the conversion `%{}` is not supported", char::from(other))));
            }
            Some(other) => {
                let shown = other.escape_ascii();
                return Err((
                    Code::InvalidFormat,
                    format!("`%{shown}` is not a conversion; `%%` prints a percent sign"),
                ));
            }
            None => {
                return Err((
                    Code::InvalidFormat,
                    "this format ends inside a conversion; `%%` prints a percent sign".into(),
                ));
            }
        });
    }
    Ok(slots)
}

impl Infer<'_> {
    pub(super) fn format(&mut self, expr: ExprId, text: &[u8]) -> Ty {
        let [channel, printed, reader, result] = [(); 4].map(|()| self.table.variable());
        let mut function = result;
        match slots(text) {
            Ok(slots) => {
                for slot in slots.into_iter().rev() {
                    let parameter = match slot {
                        Slot::Value(builtin) => self.builtin(builtin),
                        Slot::Rare(builtin) => {
                            self.out.rare_formats.insert(expr);
                            self.builtin(builtin)
                        }
                        Slot::Printer => self.table.arrow(channel, printed),
                        Slot::PrinterAndValue => {
                            let value = self.table.variable();
                            function = self.table.arrow(value, function);
                            let prints_value = self.table.arrow(value, printed);
                            self.table.arrow(channel, prints_value)
                        }
                    };
                    function = self.table.arrow(parameter, function);
                }
            }
            Err((code, message)) => {
                self.error(code, self.body.exprs[expr].range, message);
                function = self.unknown();
            }
        }
        self.table.apply(Builtin::Format, &[function, channel, printed, reader, reader, result])
    }
}
