//! Errors and warnings, and the page that explains each code.

use cutaway_syntax::{SyntaxError, SyntaxErrorKind, TextRange, TextSize};

use crate::Item;

macro_rules! codes {
    ($($code:ident $name:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($code,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$code,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$code => $name,)*
                }
            }

            /// A page of Markdown, with a failing and a fixed example.
            pub fn explanation(self) -> &'static str {
                match self {
                    $(Self::$code => include_str!(concat!("../codes/", $name, ".md")),)*
                }
            }
        }
    };
}

codes! {
    AlreadyInitialized "already-initialized",
    AnnotationNeeded "annotation-needed",
    ArityMismatch "arity-mismatch",
    BranchMismatch "branch-mismatch",
    DiscardedValue "discarded-value",
    DuplicateLabel "duplicate-label",
    DuplicateName "duplicate-name",
    EmptyRecursiveType "empty-recursive-type",
    HandoutNotation "handout-notation",
    Hole "hole",
    ImmutableField "immutable-field",
    InfiniteType "infinite-type",
    InternalError "internal-error",
    InvalidFormat "invalid-format",
    InvalidPattern "invalid-pattern",
    InvalidRecursion "invalid-recursion",
    InvalidVariance "invalid-variance",
    MisleadingIndentation "misleading-indentation",
    MissingField "missing-field",
    MissingFold "missing-fold",
    MissingUnfold "missing-unfold",
    NoSuchField "no-such-field",
    NonExhaustiveMatch "non-exhaustive-match",
    NotATest "not-a-test",
    NotAValue "not-a-value",
    NotEquivalent "not-equivalent",
    NotRecursiveType "not-recursive-type",
    NotSsa "not-ssa",
    PartialApplication "partial-application",
    PhiArity "phi-arity",
    RedefinedName "redefined-name",
    StackDiffersAtJoin "stack-differs-at-join",
    StackUnderflow "stack-underflow",
    SyntaxError "syntax-error",
    TooDeep "too-deep",
    TooLarge "too-large",
    TypeMismatch "type-mismatch",
    UnassignedLocal "unassigned-local",
    UnassignedRegister "unassigned-register",
    UnboundName "unbound-name",
    Undecided "undecided",
    UninitializedField "uninitialized-field",
    UnknownLabel "unknown-label",
    Unsupported "unsupported",
    UnusedArgument "unused-argument",
    UnusedCase "unused-case",
    UnusedVariable "unused-variable",
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub range: TextRange,
    /// One sentence that stands on its own.
    pub message: String,
    /// A few words to draw under `range`.
    pub label: Option<String>,
    pub related: Vec<Related>,
    /// Further lines; advice starts with `hint: `.
    pub notes: Vec<String>,
    pub fixes: Vec<Fix>,
    /// The other places that may be at fault, the likeliest first.
    pub suspects: Vec<Related>,
    /// The item that `range` counts from, if that is not the one that was checked.
    pub(crate) item: Option<Item>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Related {
    pub range: TextRange,
    pub message: String,
    /// The item that `range` counts from, if that may be another than the diagnostic's.
    pub(crate) item: Option<Item>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<(TextRange, String)>,
}

impl Related {
    pub(crate) fn suspect(range: TextRange, item: Option<Item>) -> Self {
        Self { range, message: "or the mistake is here".into(), item }
    }
}

impl Fix {
    /// `advice` is worded as a hint is, without a capital.
    pub(crate) fn advising(advice: &str, edits: Vec<(TextRange, String)>) -> Self {
        let (first, rest) = advice.split_at(advice.ceil_char_boundary(1));
        Self { title: first.to_uppercase() + rest, edits }
    }
}

impl Diagnostic {
    pub fn error(code: Code, range: TextRange, message: impl Into<String>) -> Self {
        let (related, notes, fixes) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            code,
            severity: Severity::Error,
            range,
            message: message.into(),
            label: None,
            related,
            notes,
            fixes,
            suspects: Vec::new(),
            item: None,
        }
    }

    pub(crate) fn warning(code: Code, range: TextRange, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, range, message) }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether the code cannot be run or shown. A false claim leaves it as it is.
    pub(crate) fn hides_meaning(&self) -> bool {
        self.is_error() && self.code != Code::NotEquivalent
    }

    pub(crate) fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub(crate) fn with_related(mut self, range: TextRange, message: impl Into<String>) -> Self {
        self.related.push(Related { range, message: message.into(), item: None });
        self
    }

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn with_hint(self, hint: impl AsRef<str>) -> Self {
        self.with_note(format!("hint: {}", hint.as_ref()))
    }

    /// Gives `advice` as a hint, and as the title of a fix.
    pub(crate) fn with_fix(mut self, advice: &str, edits: Vec<(TextRange, String)>) -> Self {
        self.fixes.push(Fix::advising(advice, edits));
        self.with_hint(advice)
    }

    /// Turns ranges in an item that begins at `start` into ranges in its file.
    pub(crate) fn placed_at(mut self, start: TextSize, start_of: impl Fn(Item) -> TextSize) -> Self {
        self.related
            .iter_mut()
            .chain(&mut self.suspects)
            .for_each(|related| related.range += related.item.take().map_or(start, &start_of));
        let edits = self.fixes.iter_mut().flat_map(|fix| &mut fix.edits).map(|(range, _)| range);
        edits.for_each(|range| *range += start);
        self.range += self.item.take().map_or(start, &start_of);
        self
    }
}

impl From<&SyntaxError> for Diagnostic {
    fn from(error: &SyntaxError) -> Self {
        let code = match error.kind {
            SyntaxErrorKind::Malformed | SyntaxErrorKind::TooMany => Code::SyntaxError,
            SyntaxErrorKind::Unsupported => Code::Unsupported,
            SyntaxErrorKind::TooDeep => Code::TooDeep,
        };
        let mut diagnostic = Self::error(code, error.range, &error.message);
        if let Some((range, message)) = &error.related {
            diagnostic = diagnostic.with_related(*range, message);
        }
        diagnostic.fixes.extend(
            error
                .replacement
                .iter()
                .map(|text| Fix { title: format!("Replace with `{text}`"), edits: vec![(error.range, text.clone())] }),
        );
        error.hint.iter().fold(diagnostic, Self::with_hint)
    }
}
