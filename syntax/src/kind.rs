//! The kinds of tokens and nodes. Languages share a kind wherever it means the same.

macro_rules! syntax_kinds {
    ($($kind:ident $(= $text:literal)?,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind {
            $($kind,)*
        }

        impl SyntaxKind {
            pub(crate) const ALL: &[Self] = &[$(Self::$kind,)*];

            /// The spelling of a keyword or a mark of punctuation.
            pub(crate) fn text(self) -> Option<&'static str> {
                match self {
                    $($(Self::$kind => Some($text),)?)*
                    _ => None,
                }
            }

            pub(crate) fn from_text(text: &str) -> Option<Self> {
                match text {
                    $($($text => Some(Self::$kind),)?)*
                    _ => None,
                }
            }
        }
    };
}

syntax_kinds! {
    // Every language.
    Whitespace, Comment, Attribute, BadToken, Eof,
    Ident, UpperIdent, Int, Float, Char, String,
    Item, Error, Name,

    // Punctuation.
    LParen = "(", RParen = ")", LBracket = "[", RBracket = "]", LBrace = "{", RBrace = "}",
    LArray = "[|", RArray = "|]", Comma = ",", Semi = ";", SemiSemi = ";;", Colon = ":", ColonColon = "::",
    ColonEq = ":=", ColonGreater = ":>", Dot = ".", DotDot = "..", Arrow = "->", LeftArrow = "<-", Bar = "|",
    Eq = "=", Star = "*", Plus = "+", PlusDot = "+.", Minus = "-", MinusDot = "-.", Underscore = "_",
    Backtick = "`", Hash = "#", Tilde = "~", Question = "?", Backslash = "\\",

    // FL's other tokens.
    TypeVar, InfixOp, PrefixOp, BindingOp, SizedInt,
    AndKw = "and", AsKw = "as", AssertKw = "assert", BeginKw = "begin", ClassKw = "class",
    ConstraintKw = "constraint", DoKw = "do", DoneKw = "done", DowntoKw = "downto", ElseKw = "else", EndKw = "end",
    ExceptionKw = "exception", ExternalKw = "external", FalseKw = "false", ForKw = "for", FunKw = "fun",
    FunctionKw = "function", IfKw = "if", InKw = "in", IncludeKw = "include", LazyKw = "lazy", LetKw = "let",
    MatchKw = "match", ModuleKw = "module", MutableKw = "mutable", NewKw = "new", NonrecKw = "nonrec",
    ObjectKw = "object", OfKw = "of", OpenKw = "open", PrivateKw = "private", RecKw = "rec", SigKw = "sig",
    StructKw = "struct", ThenKw = "then", ToKw = "to", TrueKw = "true", TryKw = "try", TypeKw = "type",
    WhenKw = "when", WhileKw = "while", WithKw = "with", ReservedKw,

    // FL's nodes.
    LetItem, TypeItem, ExceptionItem, OpenItem, ExternalItem, ExprItem, UnsupportedItem,
    Binding, Parameters, Path, TypeDecl, TypeParameters, VariantDecl, FieldDecl, Case, Guard, FieldInit, FieldPat,
    LiteralExpr, NameExpr, ConstructorExpr, HoleExpr, ParenExpr, TupleExpr, ListExpr, ArrayExpr, RecordExpr,
    FieldExpr, IndexExpr, AssignExpr, ApplyExpr, PrefixExpr, BinaryExpr, SequenceExpr, LetExpr, OpenExpr,
    LetExceptionExpr, FunExpr, FunctionExpr, MatchExpr, TryExpr, IfExpr, WhileExpr, ForExpr, AssertExpr, LazyExpr,
    LabelledExpr, UnknownExpr, FoldExpr, MallocExpr, SelectExpr, FillExpr, LetOperatorExpr,
    WildcardPat, NamePat, LiteralPat, RangePat, ConstructorPat, ParenPat, TuplePat, ListPat, ArrayPat, RecordPat,
    ConsPat, OrPat, AliasPat, LazyPat, ExceptionPat, LabelledPat, UnknownPat,
    VariableType, WildcardType, NamedType, ParenType, TupleType, ArrowType, ForallType, UnknownType, MuType,
    BoundType, MaskedType, AbstractTypes,

    // JVM bytecode's tokens, then its nodes.
    JbcLineEnd, JbcClassLine, JbcMethodLine, JbcHandlersLine, JbcStrayLine,
    JbcClass, JbcHeader, JbcHandlers, JbcLocals, JbcLabel, JbcInstruction, JbcTarget, JbcCase,

    // Subscript's tokens, then its nodes. They have no spelling here, which would make them keywords of FL too.
    SubsSkip, SubsDiv, SubsMod, SubsApp, SubsIfz, SubsDef, SubsFold, SubsUnfold, SubsMu, SubsSlash, SubsEmpty,
    IntCommand, NameCommand, BuiltinCommand, BlockCommand, DefCommand, FoldCommand, TypeCommand, UnknownCommand,
    BlockInput, StackType, SubsMuType,

    // Pseudo-assembly's tokens, then its statements.
    PasmRegister, PasmSlot, PasmMnemonic,
    PasmLabel, PasmData, PasmConstant, PasmMove, PasmLoad, PasmStore, PasmLoadField, PasmStoreField, PasmArithmetic,
    PasmUnary, PasmAllocate, PasmCall, PasmPhi, PasmJump, PasmBranch,

    // The lambda calculus borrows the rest from FL.
    LambdaBullet,

    // The tokens of Kleene algebra with tests, then its nodes.
    KatTests, KatActions, KatAssume, KatCheck, KatNot, KatOr, KatBelow,
    KatDeclaration, KatAssumption, KatClaim, KatStar, KatConjunction, KatDisjunction, KatSequence, KatChoice,

    // The Scheme family's token, then its nodes.
    SchemeSymbol, SchemeList, SchemeWrapper,
}

impl SyntaxKind {
    /// Whether such a node runs on to the end of what it is in, so that folding it would hide all that follows.
    pub fn is_chain(self) -> bool {
        matches!(self, Self::LetExpr | Self::SequenceExpr | Self::OpenExpr | Self::LetExceptionExpr)
    }

    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Whitespace | Self::Comment | Self::Attribute)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Tree {}

impl rowan::Language for Tree {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Tree>;
pub type SyntaxToken = rowan::SyntaxToken<Tree>;
