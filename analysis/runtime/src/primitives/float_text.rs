//! Writes floats as C's `printf` does.

use crate::system::{Run, Stop};

/// Past this many digits the exact decimal expansion of any float is all zeros.
const EXACT_DIGITS: usize = 1100;
const MAX_PRECISION: usize = 1 << 24;
const DEFAULT_PRECISION: usize = 6;

/// `conversion` is `f`, `e` or `g`.
pub(super) fn format(conversion: u8, precision: i64, x: f64) -> Run<String> {
    let precision = usize::try_from(precision).unwrap_or(DEFAULT_PRECISION);
    match conversion {
        _ if !x.is_finite() => Ok(not_finite(x)),
        b'g' => Ok(shortest(precision.clamp(1, EXACT_DIGITS), x)),
        _ if precision > MAX_PRECISION => Err(Stop::Fault("a float is printed with too many digits")),
        b'f' => Ok(format!("{x:.0$}", precision.min(EXACT_DIGITS)) + &padding(precision)),
        b'e' => {
            let (mantissa, exponent) = scientific(precision.min(EXACT_DIGITS), x);
            Ok(with_exponent(&(mantissa + &padding(precision)), exponent))
        }
        _ => Err(Stop::Fault("there is no such conversion for a float")),
    }
}

/// As OCaml's `string_of_float` writes it.
pub(crate) fn float_literal(x: f64) -> String {
    let text = if x.is_finite() { shortest(12, x) } else { not_finite(x) };
    if text.contains(['.', 'e', 'n']) { text } else { text + "." }
}

fn not_finite(x: f64) -> String {
    format!("{}{}", if x.is_sign_negative() { "-" } else { "" }, if x.is_nan() { "nan" } else { "inf" })
}

fn padding(precision: usize) -> String {
    "0".repeat(precision.saturating_sub(EXACT_DIGITS))
}

fn scientific(decimals: usize, x: f64) -> (String, i64) {
    let text = format!("{x:.decimals$e}");
    let (mantissa, exponent) = text.split_once('e').expect("a finite float has an exponent");
    (mantissa.to_owned(), exponent.parse().expect("an exponent is an integer"))
}

fn with_exponent(mantissa: &str, exponent: i64) -> String {
    format!("{mantissa}e{exponent:+03}")
}

/// `%g`: this many significant digits, less trailing zeros, with an exponent only for the very large or small.
fn shortest(digits: usize, x: f64) -> String {
    let trim = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_owned()
    };
    let (mantissa, exponent) = scientific(digits - 1, x);
    if (-4..digits as i64).contains(&exponent) {
        trim(&format!("{x:.0$}", (digits as i64 - 1 - exponent) as usize))
    } else {
        with_exponent(&trim(&mantissa), exponent)
    }
}
