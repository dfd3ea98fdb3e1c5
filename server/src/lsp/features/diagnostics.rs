//! Diagnostics in the protocol's form.

use mgtp_engine::diagnostic::{Code, Related, Severity};
use tower_lsp::lsp_types::*;

use crate::ide::diagnostics::Finding;
use crate::ide::wording::visible;
use crate::lsp::convert::Context;

/// Editors slow down on more, and nobody reads them.
const MAX_SHOWN: usize = 2000;
const MAX_RELATED: usize = 50;

/// Past the limit, the gravest are kept, and one more says how many are not.
pub fn convert_all(context: &Context, mut findings: Vec<Finding>) -> Vec<Diagnostic> {
    if findings.len() > MAX_SHOWN {
        findings.sort_by_key(|finding| finding.diagnostic.severity);
        let rest = findings.len() - MAX_SHOWN;
        findings.truncate(MAX_SHOWN + 1);
        let first_cut = &mut findings[MAX_SHOWN].diagnostic;
        let message = format!("{rest} more diagnostics are not shown; `mgtp check` lists them all");
        *first_cut = mgtp_engine::diagnostic::Diagnostic::new(Code::Limit, first_cut.span, message)
            .with_severity(first_cut.severity.max(Severity::Information));
    }
    findings.iter().map(|finding| convert(context, finding)).collect()
}

pub fn convert(context: &Context, finding: &Finding) -> Diagnostic {
    let diagnostic = &finding.diagnostic;
    let help = diagnostic.help.iter().map(|help| format!("\nhelp: {help}")).collect::<String>();
    let relate = |related: &Related| {
        let location = context.location(&finding.place(related.span))?;
        Some(DiagnosticRelatedInformation { location, message: visible(&related.message) })
    };
    let has_related = context.abilities.related_information && !diagnostic.related.is_empty();
    Diagnostic {
        range: context.range_of(&finding.place(diagnostic.span)),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            _ => DiagnosticSeverity::HINT,
        }),
        code: Some(code(diagnostic.code)),
        source: Some("mgtp".into()),
        message: visible(&format!("{}{help}", diagnostic.message)),
        related_information: has_related
            .then(|| diagnostic.related.iter().take(MAX_RELATED).filter_map(relate).collect()),
        tags: (diagnostic.code == Code::IrrelevantClause && context.abilities.fades)
            .then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

/// Whether the quick tier would have found it, were it still there.
pub fn is_quick(diagnostic: &Diagnostic) -> bool {
    let lints = [Code::RangeRestriction, Code::Encoding, Code::Config, Code::Limit];
    diagnostic.severity == Some(DiagnosticSeverity::ERROR)
        || lints.into_iter().any(|lint| diagnostic.code == Some(code(lint)))
}

fn code(code: Code) -> NumberOrString {
    NumberOrString::String(code.name().into())
}
