//! The values of FL's literals. An `Err` says what is wrong with the literal.

/// An integer literal's value. As in OCaml, a decimal may be one past `max_int`, and other bases use all 63 bits.
pub fn int(text: &str) -> Result<i64, String> {
    int_of_width(text, 63, "int")
}

/// Like [`int`], for the digits of a literal of the type `name`, which has so many `bits`.
pub fn int_of_width(text: &str, bits: u32, name: &str) -> Result<i64, String> {
    let (digits, spare) = (text.replace('_', ""), 64 - bits);
    let (radix, digits, limit) = match digits.get(..2) {
        Some("0x" | "0X") => (16, &digits[2..], u64::MAX >> spare),
        Some("0o" | "0O") => (8, &digits[2..], u64::MAX >> spare),
        Some("0b" | "0B") => (2, &digits[2..], u64::MAX >> spare),
        _ => (10, &digits[..], 1 << (bits - 1)),
    };
    match u64::from_str_radix(digits, radix) {
        Ok(value) if value <= limit => Ok((value << spare).cast_signed() >> spare),
        _ => Err(format!("this number does not fit the {bits} bits of an `{name}`")),
    }
}

pub fn float(text: &str) -> Result<f64, String> {
    let digits = text.replace('_', "").to_ascii_lowercase();
    let value = match digits.strip_prefix("0x") {
        Some(digits) => hexadecimal_float(digits),
        None => digits.parse().ok(),
    };
    value.ok_or_else(|| "this is not a valid float".to_owned())
}

fn hexadecimal_float(digits: &str) -> Option<f64> {
    let (mantissa, exponent) = digits.split_once('p').unwrap_or((digits, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mantissa = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(4 * i32::try_from(fraction.len()).ok()?)?;
    // In two steps, since the whole power of two may be out of range when the product is not.
    Some(mantissa as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2))
}

pub fn char(text: &str) -> Result<u8, String> {
    match unescape(&text[1..text.len() - 1], true)?[..] {
        [byte] => Ok(byte),
        _ => Err("a `char` is one byte, and this character takes more in UTF-8; use a string".to_owned()),
    }
}

/// The bytes of a string literal. Any line end in it reads as `\n`.
pub fn string(text: &str) -> Result<Vec<u8>, String> {
    if let Some(quoted) = text.strip_prefix('"') {
        return unescape(quoted.strip_suffix('"').unwrap_or(quoted), false);
    }
    let delimiter = text.find('|').unwrap_or_default() + 1;
    let content = text.get(delimiter..text.len() - delimiter).unwrap_or_default();
    Ok(content.replace("\r\n", "\n").replace('\r', "\n").into_bytes())
}

fn unescape(text: &str, in_char: bool) -> Result<Vec<u8>, String> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text.as_str();
    while let Some((before, escape)) = rest.split_once('\\') {
        bytes.extend_from_slice(before.as_bytes());
        rest = match push_escape(escape, &mut bytes)? {
            Some(length) => &escape[length..],
            None if in_char => return Err(format!("`\\{escape}` is not an escape")),
            // OCaml keeps the backslash of an unknown escape in a string.
            None => {
                bytes.push(b'\\');
                escape
            }
        };
    }
    bytes.extend_from_slice(rest.as_bytes());
    Ok(bytes)
}

/// Decodes the escape at the start of `escape`, after its backslash, and gives its length.
fn push_escape(escape: &str, bytes: &mut Vec<u8>) -> Result<Option<usize>, String> {
    let number = |start: usize, end: usize, radix: u32| {
        let digits = escape.get(start..end).filter(|digits| digits.chars().all(|digit| digit.is_digit(radix)))?;
        Some((u32::from_str_radix(digits, radix).ok()?, end))
    };
    let code = match escape.as_bytes().first() {
        Some(b'\n') => return Ok(Some(escape.len() - escape[1..].trim_start_matches([' ', '\t']).len())),
        Some(b'u') if escape.starts_with("u{") => {
            let close = escape.bytes().take(9).position(|byte| byte == b'}');
            let Some((code, end)) = close.and_then(|close| number(2, close, 16)) else { return Ok(None) };
            let character = char::from_u32(code).ok_or(format!("U+{code:X} is not a Unicode character"))?;
            bytes.extend_from_slice(character.to_string().as_bytes());
            return Ok(Some(end + 1));
        }
        Some(b'n') => Some((10, 1)),
        Some(b't') => Some((9, 1)),
        Some(b'b') => Some((8, 1)),
        Some(b'r') => Some((13, 1)),
        Some(&byte @ (b'\\' | b'"' | b'\'' | b' ')) => Some((byte.into(), 1)),
        Some(b'x') => number(1, 3, 16),
        Some(b'o') => number(1, 4, 8),
        _ => number(0, 3, 10),
    };
    let Some((code, length)) = code else { return Ok(None) };
    bytes.push(u8::try_from(code).map_err(|_| format!("the escape `\\{}` is past 255", &escape[..length]))?);
    Ok(Some(length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_in_ocaml() {
        assert_eq!(int("1_000"), Ok(1000));
        assert_eq!(int("0x7FFF_FFFF_FFFF_FFFF"), Ok(-1));
        assert_eq!(int("4611686018427387904"), Ok(-(1 << 62)));
        assert!(int("4611686018427387905").is_err());
        assert_eq!(float("1_0.e-1"), Ok(1.0));
        assert_eq!(float("0x1.8p1"), Ok(3.0));
    }

    #[test]
    fn escapes_read_as_in_ocaml() {
        assert_eq!(string("\"a\\n\\065\\x41\\o101\\u{e9}\\q\\\r\n   b\r\n\"").unwrap(), "a\nAAAé\\qb\n".as_bytes());
        assert_eq!(string("{x|a\\n|}|x}").unwrap(), b"a\\n|}");
        assert_eq!(char("'\\''"), Ok(b'\''));
        assert!(string("\"\\256\"").is_err() && char("'é'").is_err() && char("'\\q'").is_err());
    }
}
