//! What is wrong, where, and what to do about it.

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Code {
    Syntax,
    RangeRestriction,
    InfiniteSld,
    MaybeInfiniteSld,
    UnboundedTerms,
    UndefinedPredicate,
    SingletonVariable,
    IrrelevantClause,
    Nondeterministic,
    Domain,
    Condition,
    Include,
    Unsupported,
    Limit,
    Arithmetic,
    Encoding,
    Config,
    LargeGrounding,
    NeverSucceeds,
    UnguardedRecursion,
    UnevaluatedArithmetic,
    NotEvaluable,
    EarlyTest,
    EarlyFullStop,
    BranchSingleton,
    Discontiguous,
    RedefinedBuiltIn,
    StaticPredicate,
    FormatArguments,
    NeedsInstance,
    UnknownValue,
    SwappedArguments,
    MismatchedValues,
    UnusedHead,
    GlobalVariable,
    CollapsedTuple,
    Exception,
    FailedTest,
    FreeVariable,
    SymbolClash,
    LoneName,
    SuspectQuantifier,
    Type,
    Undeclared,
    Ignored,
    Table,
}

impl Code {
    pub const ALL: &[Code] = &[
        Code::Syntax,
        Code::RangeRestriction,
        Code::InfiniteSld,
        Code::MaybeInfiniteSld,
        Code::UnboundedTerms,
        Code::UndefinedPredicate,
        Code::SingletonVariable,
        Code::IrrelevantClause,
        Code::Nondeterministic,
        Code::Domain,
        Code::Condition,
        Code::Include,
        Code::Unsupported,
        Code::Limit,
        Code::Arithmetic,
        Code::Encoding,
        Code::Config,
        Code::LargeGrounding,
        Code::NeverSucceeds,
        Code::UnguardedRecursion,
        Code::UnevaluatedArithmetic,
        Code::NotEvaluable,
        Code::EarlyTest,
        Code::EarlyFullStop,
        Code::BranchSingleton,
        Code::Discontiguous,
        Code::RedefinedBuiltIn,
        Code::StaticPredicate,
        Code::FormatArguments,
        Code::NeedsInstance,
        Code::UnknownValue,
        Code::SwappedArguments,
        Code::MismatchedValues,
        Code::UnusedHead,
        Code::GlobalVariable,
        Code::CollapsedTuple,
        Code::Exception,
        Code::FailedTest,
        Code::FreeVariable,
        Code::SymbolClash,
        Code::LoneName,
        Code::SuspectQuantifier,
        Code::Type,
        Code::Undeclared,
        Code::Ignored,
        Code::Table,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Code::Syntax => "syntax",
            Code::RangeRestriction => "range-restriction",
            Code::InfiniteSld => "infinite-sld",
            Code::MaybeInfiniteSld => "maybe-infinite-sld",
            Code::UnboundedTerms => "unbounded-terms",
            Code::UndefinedPredicate => "undefined-predicate",
            Code::SingletonVariable => "singleton-variable",
            Code::IrrelevantClause => "irrelevant-clause",
            Code::Nondeterministic => "nondeterministic",
            Code::Domain => "domain",
            Code::Condition => "condition",
            Code::Include => "include",
            Code::Unsupported => "unsupported",
            Code::Limit => "limit",
            Code::Arithmetic => "arithmetic",
            Code::Encoding => "encoding",
            Code::Config => "config",
            Code::NeverSucceeds => "never-succeeds",
            Code::UnguardedRecursion => "unguarded-recursion",
            Code::UnevaluatedArithmetic => "unevaluated-arithmetic",
            Code::NotEvaluable => "not-evaluable",
            Code::EarlyTest => "early-test",
            Code::EarlyFullStop => "early-full-stop",
            Code::BranchSingleton => "branch-singleton",
            Code::Discontiguous => "discontiguous",
            Code::RedefinedBuiltIn => "redefined-built-in",
            Code::StaticPredicate => "static-predicate",
            Code::FormatArguments => "format-arguments",
            Code::LargeGrounding => "large-grounding",
            Code::NeedsInstance => "needs-instance",
            Code::UnknownValue => "unknown-value",
            Code::SwappedArguments => "swapped-arguments",
            Code::MismatchedValues => "mismatched-values",
            Code::UnusedHead => "unused-head",
            Code::GlobalVariable => "global-variable",
            Code::CollapsedTuple => "collapsed-tuple",
            Code::Exception => "exception",
            Code::FailedTest => "failed-test",
            Code::FreeVariable => "free-variable",
            Code::SymbolClash => "symbol-clash",
            Code::LoneName => "lone-name",
            Code::SuspectQuantifier => "suspect-quantifier",
            Code::Type => "type",
            Code::Undeclared => "undeclared",
            Code::Ignored => "ignored",
            Code::Table => "table",
        }
    }

    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }

    fn usual_severity(self) -> Severity {
        match self {
            Code::InfiniteSld
            | Code::UndefinedPredicate
            | Code::SingletonVariable
            | Code::LargeGrounding
            | Code::Nondeterministic => Severity::Warning,
            Code::MaybeInfiniteSld | Code::UnboundedTerms | Code::Encoding => Severity::Information,
            Code::NeedsInstance | Code::Ignored => Severity::Information,
            Code::UnknownValue
            | Code::SwappedArguments
            | Code::MismatchedValues
            | Code::UnusedHead
            | Code::GlobalVariable
            | Code::CollapsedTuple => Severity::Warning,
            Code::FreeVariable | Code::SymbolClash | Code::LoneName | Code::SuspectQuantifier => {
                Severity::Warning
            }
            Code::IrrelevantClause => Severity::Hint,
            Code::NeverSucceeds
            | Code::UnguardedRecursion
            | Code::UnevaluatedArithmetic
            | Code::NotEvaluable
            | Code::EarlyTest
            | Code::EarlyFullStop
            | Code::BranchSingleton
            | Code::Discontiguous
            | Code::RedefinedBuiltIn
            | Code::StaticPredicate
            | Code::FormatArguments => Severity::Warning,
            _ => Severity::Error,
        }
    }
}

/// Ordered from the gravest to the lightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information => "information",
            Severity::Hint => "hint",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub span: Span,
    /// What is wrong, in the user's own names.
    pub message: String,
    /// A few words to stand under the span.
    pub label: Option<String>,
    /// What to do.
    pub help: Option<String>,
    pub related: Vec<Related>,
    /// The likeliest comes first.
    pub fixes: Vec<Fix>,
    /// For `infinite-sld`: a goal whose SLD tree shows the loop, as text that reads as a query.
    #[doc(hidden)]
    pub looping_goal: Option<Box<str>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Related {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
    /// Whether it is the clear reading, so that an editor may apply it without showing the others.
    pub is_preferred: bool,
    /// Whether it mends a syntax error that has no other reading.
    pub(crate) is_safe: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn insert_before(span: Span, text: impl Into<String>) -> Self {
        Self::replace(Span { end: span.start, ..span }, text)
    }

    pub fn insert_after(span: Span, text: impl Into<String>) -> Self {
        Self::replace(Span { start: span.end, ..span }, text)
    }
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.usual_severity(),
            span,
            message: message.into(),
            label: None,
            help: None,
            related: Vec::new(),
            fixes: Vec::new(),
            looping_goal: None,
        }
    }

    pub fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn with_related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push(Related { span, message: message.into() });
        self
    }

    /// Adds a fix, which is preferred if it is the first.
    pub fn with_fix(self, title: impl Into<String>, edits: Vec<Edit>) -> Self {
        self.with_ranked_fix(title, edits, true)
    }

    /// Adds a fix that may be applied unseen: see [`safe_fixes`](crate::read::safe_fixes).
    pub(crate) fn with_safe_fix(mut self, title: impl Into<String>, edits: Vec<Edit>) -> Self {
        let is_preferred = self.fixes.is_empty();
        self.fixes.push(Fix { title: title.into(), edits, is_preferred, is_safe: true });
        self
    }

    /// Adds a fix, which is preferred only if it is the first and the clear reading.
    pub(crate) fn with_ranked_fix(
        mut self,
        title: impl Into<String>,
        edits: Vec<Edit>,
        is_clear: bool,
    ) -> Self {
        let is_preferred = is_clear && self.fixes.is_empty();
        self.fixes.push(Fix { title: title.into(), edits, is_preferred, is_safe: false });
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
