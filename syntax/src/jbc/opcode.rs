//! The JVM's mnemonics, each reduced to what it does.

/// The type of a value on the stack.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Int,
    Ref,
}

/// An `Option` holds the operand where the mnemonic includes it, as in `iload_1`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Opcode {
    Nop,
    Constant(Option<i32>),
    /// `ldc`, whose constant may be of any type.
    PoolConstant,
    Null,
    New,
    Load(Kind, Option<u16>),
    Store(Kind, Option<u16>),
    Increment,
    Binary(Binary),
    Negate,
    Narrow(Narrow),
    /// Takes values of any type and puts back those at the indices `gives`. Both count from the deepest.
    Shuffle {
        takes: usize,
        gives: &'static [usize],
    },
    /// Compares one value with 0 or `null`.
    If(Kind, Relation),
    IfCompare(Kind, Relation),
    Goto,
    Switch,
    Return(Option<Kind>),
    /// An instruction of the JVM outside its integer and reference core.
    Unsupported,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
}

/// The Java types that are `int`s with fewer bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Narrow {
    Boolean,
    Byte,
    Char,
    Short,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Kind {
    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Int, Self::Ref].into_iter().find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Ref => "ref",
        }
    }
}

impl Narrow {
    pub fn values(self) -> std::ops::RangeInclusive<i32> {
        match self {
            Self::Boolean => 0..=1,
            Self::Byte => -128..=127,
            Self::Char => 0..=65535,
            Self::Short => -32768..=32767,
        }
    }
}

impl Opcode {
    pub fn from_mnemonic(mnemonic: &str) -> Option<Self> {
        let shuffle = |takes, gives| Self::Shuffle { takes, gives };
        Some(match mnemonic {
            "nop" => Self::Nop,
            "bipush" | "sipush" => Self::Constant(None),
            "iconst_m1" => Self::Constant(Some(-1)),
            "ldc" | "ldc_w" => Self::PoolConstant,
            "aconst_null" => Self::Null,
            "new" => Self::New,
            "iinc" | "iinc_w" => Self::Increment,
            "iadd" => Self::Binary(Binary::Add),
            "isub" => Self::Binary(Binary::Subtract),
            "imul" => Self::Binary(Binary::Multiply),
            "idiv" => Self::Binary(Binary::Divide),
            "irem" => Self::Binary(Binary::Remainder),
            "iand" => Self::Binary(Binary::And),
            "ior" => Self::Binary(Binary::Or),
            "ixor" => Self::Binary(Binary::Xor),
            "ishl" => Self::Binary(Binary::ShiftLeft),
            "ishr" => Self::Binary(Binary::ShiftRight),
            "iushr" => Self::Binary(Binary::ShiftRightUnsigned),
            "ineg" => Self::Negate,
            "i2b" => Self::Narrow(Narrow::Byte),
            "i2c" => Self::Narrow(Narrow::Char),
            "i2s" => Self::Narrow(Narrow::Short),
            "pop" => shuffle(1, &[]),
            "pop2" => shuffle(2, &[]),
            "dup" => shuffle(1, &[0, 0]),
            "dup_x1" => shuffle(2, &[1, 0, 1]),
            "dup_x2" => shuffle(3, &[2, 0, 1, 2]),
            "dup2" => shuffle(2, &[0, 1, 0, 1]),
            "dup2_x1" => shuffle(3, &[1, 2, 0, 1, 2]),
            "dup2_x2" => shuffle(4, &[2, 3, 0, 1, 2, 3]),
            "swap" => shuffle(2, &[1, 0]),
            "ifnull" => Self::If(Kind::Ref, Relation::Equal),
            "ifnonnull" => Self::If(Kind::Ref, Relation::NotEqual),
            "if_acmpeq" => Self::IfCompare(Kind::Ref, Relation::Equal),
            "if_acmpne" => Self::IfCompare(Kind::Ref, Relation::NotEqual),
            "goto" | "goto_w" => Self::Goto,
            "tableswitch" | "lookupswitch" => Self::Switch,
            "ireturn" => Self::Return(Some(Kind::Int)),
            "areturn" => Self::Return(Some(Kind::Ref)),
            "return" => Self::Return(None),
            _ if let Some(name) = mnemonic.strip_prefix("if_icmp") => Self::IfCompare(Kind::Int, relation(name)?),
            _ if let Some(name) = mnemonic.strip_prefix("if") => Self::If(Kind::Int, relation(name)?),
            _ => return with_suffix(mnemonic).or_else(|| is_unsupported(mnemonic).then_some(Self::Unsupported)),
        })
    }

    pub fn falls_through(self) -> bool {
        !matches!(self, Self::Goto | Self::Switch | Self::Return(_))
    }
}

fn relation(name: &str) -> Option<Relation> {
    Some(match name {
        "eq" => Relation::Equal,
        "ne" => Relation::NotEqual,
        "lt" => Relation::Less,
        "le" => Relation::LessEqual,
        "gt" => Relation::Greater,
        "ge" => Relation::GreaterEqual,
        _ => return None,
    })
}

/// The families whose members differ in a last digit, or in the `_w` of a wide form.
fn with_suffix(mnemonic: &str) -> Option<Opcode> {
    let (stem, suffix) = mnemonic.split_once('_').unwrap_or((mnemonic, "w"));
    let number = match *suffix.as_bytes() {
        [b'w'] => None,
        [digit @ b'0'..=b'5'] => Some(u16::from(digit - b'0')),
        _ => return None,
    };
    Some(match (stem, number) {
        ("iconst", Some(value)) => Opcode::Constant(Some(value.into())),
        (_, Some(4..)) => return None,
        ("iload", _) => Opcode::Load(Kind::Int, number),
        ("aload", _) => Opcode::Load(Kind::Ref, number),
        ("istore", _) => Opcode::Store(Kind::Int, number),
        ("astore", _) => Opcode::Store(Kind::Ref, number),
        ("lload" | "fload" | "dload" | "lstore" | "fstore" | "dstore", _) => Opcode::Unsupported,
        ("lconst" | "dconst", Some(0 | 1)) | ("fconst", Some(0..=2)) => Opcode::Unsupported,
        _ => return None,
    })
}

fn is_unsupported(mnemonic: &str) -> bool {
    let typed = |types: &str, stems: &str| {
        mnemonic.strip_prefix(|first| types.contains(first)).is_some_and(|stem| stems.split(' ').any(|it| it == stem))
    };
    let others = "getstatic putstatic getfield putfield invokevirtual invokespecial invokestatic invokeinterface \
                  invokedynamic newarray anewarray multianewarray arraylength athrow checkcast instanceof monitorenter \
                  monitorexit jsr jsr_w ret ret_w wide ldc2_w i2l i2f i2d l2i l2f l2d f2i f2l f2d d2i d2l d2f";
    typed("lfd", "add sub mul div rem neg return")
        || typed("l", "and or xor shl shr ushr cmp")
        || typed("fd", "cmpl cmpg")
        || typed("ilfdabcs", "aload astore")
        || others.split(' ').any(|other| other == mnemonic)
}
