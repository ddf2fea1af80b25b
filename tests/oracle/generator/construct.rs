//! The list of what generated programs must contain between them.

macro_rules! constructs {
    ($($name:ident)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Construct {
            $($name,)*
        }

        impl Construct {
            pub(crate) const ALL: &[Self] = &[$(Self::$name,)*];
        }
    };
}

constructs! {
    // Items
    Abbreviation VariantType RecordType ParameterisedType RecursiveTypes ExceptionItem Open TopLevelExpression
    TopLevelPattern TopLevelFunction NamedTypeVariable OperatorDefinition Comment UncaughtException

    // Binding and calling
    Let LetAnd LetPattern LocalFunction Recursion MutualRecursion RecursiveCall Shadowing Fun Function Call
    PartialApplication OverApplication ComputedFunction PolymorphicUse LibraryCall InfixOperator PrefixOperator Pipe
    Annotation

    // Control
    If IfWithoutElse Match PartialMatch Guard ExceptionCase Try Raise LocalException Assert Sequence BeginEnd While
    ForUp ForDown ShortCircuit Lazy Force

    // Data
    Tuple ListLiteral Cons Append Constructor Record RecordWith Field SetField ArrayLiteral ArrayGet ArraySet Ref Deref
    Assign StoredFunction IntArithmetic Division Bitwise Negation WrappingInt FloatArithmetic Conversion Concatenation
    StringGet Comparison PhysicalEquality Format

    // Patterns
    WildcardPattern ConstantPattern RangePattern TuplePattern ConsPattern ListPattern ArrayPattern ConstructorPattern
    RecordPattern PunnedPattern ExceptionPattern LazyPattern AliasPattern OrPattern BindingOrPattern AnnotatedPattern
}
