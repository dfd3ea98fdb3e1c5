//! Diagnostics with the lines that they are about.

use std::collections::BTreeMap;
use std::io::IsTerminal;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use mgtp_engine::diagnostic::{Diagnostic, Severity};
use mgtp_engine::source::{FileId, Source, Sources, Span};

use super::console::{inert, is_active};

/// Later diagnostics take one line each.
const MAX_EXCERPTS: usize = 200;
const MAX_RELATED: usize = 20;

type Underline<'a> = (AnnotationKind, Span, Option<&'a str>);

pub struct Excerpts {
    renderer: Renderer,
    rendered: usize,
}

impl Excerpts {
    /// In colour if `stream` is a terminal, unless `NO_COLOR` is set.
    pub fn new(stream: impl IsTerminal) -> Self {
        let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_styled = stream.is_terminal() && !is_refused;
        Self {
            renderer: if is_styled { Renderer::styled() } else { Renderer::plain() },
            rendered: 0,
        }
    }

    /// Its only control characters are line ends and our own colours.
    pub fn render(&mut self, sources: &Sources, diagnostic: &Diagnostic) -> String {
        self.rendered += 1;
        if self.rendered > MAX_EXCERPTS {
            return inert(&one_line(sources, diagnostic)).into_owned();
        }
        let title = level(diagnostic.severity).primary_title(inert(&diagnostic.message));
        let mut group = Group::with_title(title.id(diagnostic.code.name()));

        let mut files = BTreeMap::<(bool, FileId), Vec<Underline>>::new();
        let primary = (AnnotationKind::Primary, diagnostic.span, diagnostic.label.as_deref());
        let related = diagnostic.related.iter().take(MAX_RELATED);
        let related =
            related.map(|other| (AnnotationKind::Context, other.span, Some(&*other.message)));
        for mark @ (_, Span { file, .. }, _) in std::iter::once(primary).chain(related) {
            files.entry((file != diagnostic.span.file, file)).or_default().push(mark);
        }
        for ((_, file), marks) in files {
            let source = sources.get(file);
            if !source.text().is_empty() {
                group = group.element(snippet(source, &marks));
            }
        }
        let group =
            group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(inert(help))));
        self.renderer.render(&[group]) + "\n\n"
    }
}

fn level(severity: Severity) -> Level<'static> {
    match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        lighter => Level::NOTE.with_name(lighter.name()),
    }
}

fn one_line(
    sources: &Sources,
    Diagnostic { code, severity, span, message, .. }: &Diagnostic,
) -> String {
    let source = sources.get(span.file);
    let (line, column) = source.line_column(span.start);
    let (file, severity, code) = (source.path().display(), severity.name(), code.name());
    format!("{file}:{line}:{column}: {severity}[{code}]: {message}\n")
}

fn snippet<'a>(
    source: &Source,
    marks: &[Underline<'a>],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let first = marks.iter().map(|(_, span, _)| source.line(span.start)).min().unwrap_or(1);
    let last = marks.iter().map(|(_, span, _)| source.line(span.end)).max().unwrap_or(1);
    let start = source.line_starts()[first - 1] as usize;
    let end = source.line_starts().get(last).map_or(source.text().len(), |&end| end as usize);
    let annotations = marks.iter().map(|&(kind, span, label)| {
        let [from, to] =
            [span.start, span.end].map(|offset| (offset as usize).clamp(start, end) - start);
        kind.span(from..to).label(label.map(inert))
    });
    let path = inert(&source.path().display().to_string()).into_owned();
    Snippet::source(visible(&source.text()[start..end]))
        .line_start(first)
        .path(path)
        .annotations(annotations)
}

/// Replaces what the renderer would miss, a lone CR or an active character, and moves no offset.
fn visible(text: &str) -> String {
    let shown = text.char_indices().map(|(at, character)| match character {
        '\r' if !text[at..].starts_with("\r\n") => '\n',
        _ if character.is_ascii() || !is_active(character) => character,
        _ if character.len_utf8() == 2 => '¿',
        _ => '\u{fffd}',
    });
    shown.collect()
}
