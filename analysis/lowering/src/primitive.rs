//! The operations that Core takes as given. None raises an exception: the library checks before it calls them.

macro_rules! primitives {
    ($($(#[$doc:meta])* $variant:ident $name:literal $arity:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Primitive {
            $($(#[$doc])* $variant,)*
        }

        impl Primitive {
            /// The name in views and in the library's `external` declarations.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn arity(self) -> usize {
                match self {
                    $(Self::$variant => $arity,)*
                }
            }
        }
    };
}

primitives! {
    /// Integer arithmetic wraps at 63 bits.
    IntAdd "int_add" 2,
    IntSub "int_sub" 2,
    IntMul "int_mul" 2,
    /// Rounds toward zero. A divisor of zero ends the run, as for `IntRem`.
    IntDiv "int_div" 2,
    IntRem "int_rem" 2,
    IntAnd "int_and" 2,
    IntOr "int_or" 2,
    IntXor "int_xor" 2,
    /// A shift count is taken modulo 64.
    IntShiftLeft "int_shift_left" 2,
    /// Shifts zeros into the 63 bits.
    IntShiftRight "int_shift_right" 2,
    IntShiftRightSigned "int_shift_right_signed" 2,
    /// The same integer or the very same object.
    Same "same" 2,
    NotSame "not_same" 2,
    IntLess "int_less" 2,
    IntLessEqual "int_less_equal" 2,
    IntGreater "int_greater" 2,
    IntGreaterEqual "int_greater_equal" 2,

    FloatAdd "float_add" 2,
    FloatSub "float_sub" 2,
    FloatMul "float_mul" 2,
    FloatDiv "float_div" 2,
    FloatRem "float_rem" 2,
    FloatPow "float_pow" 2,
    FloatAtan2 "float_atan2" 2,
    FloatHypot "float_hypot" 2,
    FloatCopySign "float_copy_sign" 2,
    FloatNegate "float_negate" 1,
    FloatAbs "float_abs" 1,
    FloatSqrt "float_sqrt" 1,
    FloatExp "float_exp" 1,
    FloatExpm1 "float_expm1" 1,
    FloatLog "float_log" 1,
    FloatLog10 "float_log10" 1,
    FloatLog1p "float_log1p" 1,
    FloatSin "float_sin" 1,
    FloatCos "float_cos" 1,
    FloatTan "float_tan" 1,
    FloatAsin "float_asin" 1,
    FloatAcos "float_acos" 1,
    FloatAtan "float_atan" 1,
    FloatSinh "float_sinh" 1,
    FloatCosh "float_cosh" 1,
    FloatTanh "float_tanh" 1,
    FloatCeil "float_ceil" 1,
    FloatFloor "float_floor" 1,
    FloatEqual "float_equal" 2,
    FloatNotEqual "float_not_equal" 2,
    FloatLess "float_less" 2,
    FloatLessEqual "float_less_equal" 2,
    FloatGreater "float_greater" 2,
    FloatGreaterEqual "float_greater_equal" 2,
    FloatOfInt "float_of_int" 1,
    /// Truncates to 64 bits, then wraps to 63. NaN and what does not fit 64 bits give 0, as in OCaml on x86-64.
    IntOfFloat "int_of_float" 1,
    /// `(conversion, precision, x)`: C's `%.*f`, `%.*e` or `%.*g`, chosen by the character's code. What is not
    /// finite gives `inf`, `-inf`, `nan` or `-nan`.
    FormatFloat "format_float" 3,
    /// A decimal number, `inf`, `infinity` or `nan`, with an optional sign: a block of tag 0 that holds it, else 0.
    ParseFloat "parse_float" 1,

    IsInt "is_int" 1,
    /// A block's tag. A function gives -1, a string -2 and a float -3.
    Tag "tag" 1,
    /// `(length, value)`: a mutable block of tag 0, which may be empty.
    BlockMake "block_make" 2,
    BlockLength "block_length" 1,
    /// `(block, index)`
    BlockGet "block_get" 2,
    /// `(block, index, value)`
    BlockSet "block_set" 3,

    /// `(length)`: that many zero bytes.
    StringMake "string_make" 1,
    StringLength "string_length" 1,
    /// `(string, index)`
    StringGet "string_get" 2,
    /// `(string, index, byte)`
    StringSet "string_set" 3,
    /// `(from, start, to, start, length)`; the two parts may overlap.
    StringBlit "string_blit" 5,

    /// OCaml's structural order, in which NaN equals itself: -1, 0 or 1, or 2 on meeting a function.
    Compare "compare" 2,
    /// The order behind `=` and `<`: as `Compare`, but 3 on meeting a NaN, and an object is examined even when it is
    /// compared with itself.
    ComparePartial "compare_partial" 2,
    /// The number that OCaml's `Hashtbl.hash` gives, on which the order of a table's entries depends.
    Hash "hash" 1,

    /// `(channel, string)`, where 1 is standard output and 2 is standard error.
    Write "write" 2,
    /// `(channel)`
    Flush "flush" 1,
    /// `(())`: the next byte of standard input, or -1 at its end.
    ReadByte "read_byte" 1,
    /// `(())`: the program's name and arguments, as a block of strings.
    Arguments "arguments" 1,
    /// `(())`: the seconds since the run began, as a float.
    Clock "clock" 1,
    /// `(())`: an integer that differs from run to run.
    Entropy "entropy" 1,
    /// `(status)`: ends the run.
    Exit "exit" 1,

    FloatLog2 "float_log2" 1,
    FloatExp2 "float_exp2" 1,
    /// `(x, y, z)`: `x * y + z`, rounded once.
    FloatMulAdd "float_mul_add" 3,
    /// `(leaves, values, seed, value)`: as `Hash`, which looks at 10 leaves and 100 values, from the seed 0.
    SeededHash "seeded_hash" 4,
    IsFunction "is_function" 1,

    /// These end the run if the result does not fit 63 bits.
    CheckedAdd "checked_add" 2,
    CheckedSub "checked_sub" 2,
    CheckedMul "checked_mul" 2,
    CheckedDiv "checked_div" 2,
}
