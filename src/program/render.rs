//! A diagnostic as text, with the lines that it points at.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Severity};
use crate::source::{Sources, Span};

/// A longer line is shown only around the span.
const WIDEST_LINE: usize = 120;

impl Diagnostic {
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = if self.severity == Severity::Warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(&self.message));
        let primary = self.span.map(|span| (span, AnnotationKind::Primary, None));
        let related = self.related.iter();
        let related =
            related.map(|(span, why)| (*span, AnnotationKind::Context, Some(why.as_str())));
        let mut marks: Vec<_> = primary.into_iter().chain(related).collect();
        while let Some(&(span, ..)) = marks.first() {
            let (source, shown) = (sources.get(span.file), window(sources, span));
            let (line, column) = sources.line_and_column(span);
            let mut snippet = Snippet::source(&source.text[shown.clone()]).line_start(line);
            if shown.start == 0 || source.text[..shown.start].ends_with('\n') {
                snippet = snippet.path(&source.name);
            } else {
                group = group.element(Origin::path(&source.name).line(line).char_column(column));
            }
            let is_shown = |mark: &mut (Span, _, _)| {
                mark.0.file == span.file
                    && (shown.start..=shown.end).contains(&(mark.0.start as usize))
            };
            let annotations = marks.extract_if(.., is_shown).map(|(span, kind, label)| {
                let inside = |offset: u32| (offset as usize).min(shown.end) - shown.start;
                kind.span(inside(span.start)..inside(span.end)).label(label)
            });
            group = group.element(snippet.annotations(annotations));
        }
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(help)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(4 * WIDEST_LINE).render(&[group])
    }
}

/// The line on which a span starts, or the part of it around that start.
fn window(sources: &Sources, span: Span) -> Range<usize> {
    let (before, after) = sources.get(span.file).text.split_at(span.start as usize);
    let length = |characters: &mut dyn Iterator<Item = char>, most| {
        characters.take_while(|&c| c != '\n').take(most).map(char::len_utf8).sum::<usize>()
    };
    let whole = length(&mut before.chars().rev(), WIDEST_LINE);
    let fits = whole == before.len() || before[..before.len() - whole].ends_with('\n');
    let (left, right) = if fits { (WIDEST_LINE, WIDEST_LINE) } else { (50, 40) };
    before.len() - length(&mut before.chars().rev(), left)
        ..before.len() + length(&mut after.chars(), right)
}
