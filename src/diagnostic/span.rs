//! A place in a text, and how it is shown under its line.

use super::text::is_unprintable;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::ops::Range;

/// So many characters are shown on each side of the place, and of the place itself.
const REACH: usize = 56;

/// A stretch of a text, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this one to the end of the other.
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start, end: other.end.max(self.end) }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn of(self, text: &str) -> &str {
        &text[self.range()]
    }

    /// The line on which it begins, counted from 1.
    pub fn line(self, text: &str) -> usize {
        1 + text.as_bytes()[..self.start as usize].iter().filter(|&&byte| byte == b'\n').count()
    }
}

/// The part of a line around a span.
#[derive(Clone, Debug)]
pub(super) struct Excerpt {
    text: String,
    marked: Range<usize>,
    line: usize,
    pub column: usize,
}

impl Excerpt {
    pub fn new(span: Span, text: &str) -> Self {
        let (before, rest) = text.split_at(span.start as usize);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let rest = rest.lines().next().unwrap_or_default();
        let column = 1 + before.chars().count();
        let shown = |c: char| if is_unprintable(c) { ' ' } else { c };

        let hidden = (column - 1).saturating_sub(REACH);
        let mut excerpt = String::from(if hidden > 0 { "…" } else { "" });
        excerpt.extend(before.chars().skip(hidden).map(shown));
        let start = excerpt.len();

        let characters = span.of(text).chars().take(REACH).count();
        let mut rest = rest.chars().map(shown);
        excerpt.extend(rest.by_ref().take(characters));
        let marked = start..excerpt.len();
        excerpt.extend(rest.by_ref().take(REACH));
        excerpt.extend(rest.next().map(|_| '…'));
        Self { text: excerpt, marked, line: span.line(text), column }
    }

    pub fn rendered(&self) -> String {
        let caret = AnnotationKind::Primary.span(self.marked.clone());
        let snippet = Snippet::source(&self.text).line_start(self.line).annotation(caret);
        let report = [Group::with_level(Level::ERROR).element(snippet)];
        Renderer::plain().term_width(4 * REACH).render(&report)
    }
}
