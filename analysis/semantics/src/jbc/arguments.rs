//! Reads the arguments of a run as the first values of a method's locals.

use cutaway_syntax::jbc::header::JavaType;
use cutaway_syntax::jbc::int_value;
use cutaway_syntax::jbc::opcode::{Kind, Narrow};

use super::method::Method;

#[derive(Debug, Clone, Copy)]
pub(super) enum Value {
    Int(i32),
    Null,
    /// A fresh one.
    Object,
}

/// The locals that the words set, with `this` if there is one; or why they do not fit.
pub(super) fn bind(method: &Method, words: &[String]) -> Result<Vec<(u16, Value)>, String> {
    let mut values = Vec::new();
    let mut slots: Vec<_> = method.parameter_slots().collect();
    if let Some(header) = &method.header {
        let wanted = header.declaration.parameters.len();
        if words.len() != wanted {
            return Err(format!("`{}` takes {}, but got {}", header.signature(), counted(wanted), words.len()));
        }
        if !header.declaration.is_static {
            values.push((slots.remove(0).0, Value::Object));
        }
    } else {
        let ty = |(kind, _): &(_, _)| if *kind == Some(Kind::Ref) { JavaType::Reference } else { JavaType::Int };
        slots.extend((0..=u16::MAX).zip(method.fixed_locals.iter().flatten().map(ty)));
        if words.len() > slots.len() {
            let most = counted(slots.len());
            return Err(format!("this code takes {most}, one for each type after `.locals`, but got {}", words.len()));
        }
    }
    for ((local, ty), word) in slots.into_iter().zip(words) {
        let value = read(word, ty).map_err(|wanted| format!("the argument `{word}` must be {wanted}"))?;
        values.extend(value.map(|value| (local, value)));
    }
    Ok(values)
}

fn counted(arguments: usize) -> String {
    format!("{arguments} argument{}", if arguments == 1 { "" } else { "s" })
}

/// No instruction can read a `long`, `float` or `double`, so those have no value. The error says what would do.
fn read(word: &str, ty: JavaType) -> Result<Option<Value>, String> {
    let integer = |values: std::ops::RangeInclusive<i32>| match int_value(word) {
        Some(value) if values.contains(&value) => Ok(Some(Value::Int(value))),
        _ => Err(format!("an integer from {} to {}", values.start(), values.end())),
    };
    match (ty, word) {
        (JavaType::Reference, "null") => Ok(Some(Value::Null)),
        (JavaType::Reference, "new") => Ok(Some(Value::Object)),
        (JavaType::Reference, _) => Err("a reference: `null`, or `new` for a fresh object".to_owned()),
        (JavaType::Narrow(Narrow::Boolean), "false" | "true") => Ok(Some(Value::Int((word == "true").into()))),
        (JavaType::Narrow(narrow), _) => integer(narrow.values()),
        (JavaType::Int | JavaType::Void, _) => integer(i32::MIN..=i32::MAX),
        (JavaType::Long, _) => word.parse::<i64>().map(|_| None).map_err(|_| "an integer of 64 bits".to_owned()),
        (JavaType::Float | JavaType::Double, _) => word.parse::<f64>().map(|_| None).map_err(|_| "a number".to_owned()),
    }
}
