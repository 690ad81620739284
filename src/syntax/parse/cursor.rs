//! A place among the tokens, and the errors so far. Each grammar is a file of functions on it.

use std::cell::OnceCell;

use super::brackets::{Brackets, closer_of};
use super::habits;
use super::words::InScope;
use crate::algebra::Int;
use crate::limits::MAX_ERRORS;
use crate::program::{Diagnostic, Severity, abridged};
use crate::source::{FileId, Span};
use crate::syntax::lexer::{self, Dialect, Kind, Lexed, Token};
use crate::syntax::tree::{Declaration, File, Name};

/// An `Err` gives up on the nearest statement, part of a series or declaration.
pub type Parsed<T> = Result<T, Diagnostic>;

pub struct Cursor<'a> {
    pub dialect: Dialect,
    /// How many errors there have been, whether or not each was kept.
    pub errors: usize,
    pub scope: InScope<'a>,
    /// Between a `def` and its `:=`.
    pub in_signature: bool,
    text: &'a str,
    lexed: Lexed<'a>,
    brackets: OnceCell<Brackets>,
    position: usize,
    depth: usize,
    /// After a stated limit or a comment without end, the end of the text is no new error.
    is_cut_short: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, file: FileId, dialect: Dialect) -> Self {
        let lexed = lexer::lex(text, file, dialect);
        let (errors, brackets) = (lexed.errors.len(), OnceCell::new());
        let is_cut_short = errors > 0;
        Cursor {
            dialect,
            errors,
            scope: InScope::default(),
            in_signature: false,
            text,
            lexed,
            brackets,
            position: 0,
            depth: 0,
            is_cut_short,
        }
    }

    pub fn into_file<K>(self, declarations: Vec<Declaration<K>>) -> File<'a, K> {
        let Lexed { tokens, comments, errors: diagnostics } = self.lexed;
        let doubtful = self.scope.into_doubtful();
        File { text: self.text, declarations, tokens, comments, diagnostics, doubtful }
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.lexed.errors
    }

    pub fn peek(&self) -> Token<'a> {
        self.lexed.tokens[self.position]
    }

    /// The token this many places after the next one.
    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.lexed.tokens[(self.position + distance).min(self.lexed.tokens.len() - 1)]
    }

    /// The last token taken.
    pub fn last(&self) -> Token<'a> {
        self.lexed.tokens[self.position.saturating_sub(1)]
    }

    /// The tokens from a position up to the cursor.
    pub fn taken_since(&self, position: usize) -> &[Token<'a>] {
        &self.lexed.tokens[position..self.position]
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position += usize::from(token.kind != Kind::End);
        token
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn seek(&mut self, position: usize) {
        self.position = position;
    }

    /// From the start of `first` to the end of the last token taken.
    pub fn since(&self, first: Span) -> Span {
        Span { end: self.last().span.end.max(first.start), ..first }
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The comment that follows the last token on its line.
    pub fn trailing_comment(&self) -> Option<Span> {
        let (comments, end) = (&self.lexed.comments, self.last().span.end);
        let next = *comments.get(comments.partition_point(|comment| comment.start < end))?;
        let mut gap = self.text[end as usize..next.start as usize].chars();
        gap.all(|c| c == ' ').then_some(next)
    }

    pub fn comments_in(&self, span: Span) -> &[Span] {
        let before = |offset| self.lexed.comments.partition_point(|comment| comment.start < offset);
        &self.lexed.comments[before(span.start)..before(span.end)]
    }

    /// Whether the next token follows the last with no space between them.
    pub fn touching(&self) -> bool {
        self.position > 0 && self.last().span.end == self.peek().span.start
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek().is(text)
    }

    pub fn at_any(&self, texts: &[&str]) -> bool {
        self.peek().is_any(texts)
    }

    pub fn at_end(&self) -> bool {
        self.peek().kind == Kind::End
    }

    /// Passes over a token, or over what another language would take for a comment.
    pub fn skip(&mut self) {
        let rest = &self.text[self.advance().span.start as usize..];
        let is_comment = self.dialect == Dialect::Rpp && habits::starts_comment(rest);
        while is_comment && !self.peek().starts_line {
            self.advance();
        }
    }

    /// Passes over `@[simp]`, which comes along with a pasted lemma.
    pub fn skip_attributes(&mut self) {
        while self.at("@") && self.ahead(1).is("[") {
            self.position += self.closer(1).unwrap_or(0) + 1;
        }
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.eat_any(&[text])
    }

    pub fn eat_any(&mut self, texts: &[&str]) -> bool {
        let found = self.at_any(texts);
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<Token<'a>> {
        if self.at(text) { Ok(self.advance()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Takes the bracket that closes `open`.
    pub fn close(&mut self, open: Token) -> Parsed<Token<'a>> {
        let closer = closer_of(open.text).expect("it is an opening bracket");
        self.expect(closer).map_err(|error| error.related(open.span, "to close this"))
    }

    pub fn at_name(&self) -> bool {
        self.is_name(0)
    }

    pub fn is_name(&self, distance: usize) -> bool {
        self.ahead(distance).kind == Kind::Name && !self.starts_declaration(distance)
    }

    /// `what` is the kind of name, as in "a parameter".
    pub fn name(&mut self, what: &str) -> Parsed<Name<'a>> {
        if self.at_name() { Ok(self.advance().into()) } else { Err(self.expected(what)) }
    }

    /// The names that stand side by side here, if any.
    pub fn names(&mut self) -> Vec<Name<'a>> {
        std::iter::from_fn(|| self.at_name().then(|| self.advance().into())).collect()
    }

    /// How many tokens there are in the `a.b.c` that starts here.
    pub fn dotted_length(&self) -> usize {
        let goes_on = |&at: &usize| {
            let [last, dot, next] = [at - 1, at, at + 1].map(|distance| self.ahead(distance));
            dot.is(".") && next.kind == Kind::Name && last.span.end + 1 == next.span.start
        };
        (1..).step_by(2).find(|at| !goes_on(at)).expect("the text ends")
    }

    /// Takes this many tokens as one name.
    pub fn joined(&mut self, length: usize) -> Name<'a> {
        let span = self.peek().span.to(self.ahead(length - 1).span);
        let text = if length == 1 { self.peek().text } else { self.text(span) };
        self.position += length;
        Name { text, span }
    }

    pub fn dotted_name(&mut self) -> Option<Name<'a>> {
        self.at_name().then(|| self.joined(self.dotted_length()))
    }

    /// The value of the `0xFF` or `0b101` that starts here.
    pub fn radix_number(&self) -> Option<Int> {
        let (zero, name) = (self.peek(), self.ahead(1));
        let is_joined = zero.text == "0" && zero.span.end == name.span.start;
        let kinds = (self.dialect, zero.kind, name.kind);
        (is_joined && kinds == (Dialect::Rpp, Kind::Number, Kind::Name))
            .then(|| lexer::after_zero(name.text))?
    }

    pub fn number(&mut self, what: &str) -> Parsed<Int> {
        if let Some(value) = self.radix_number() {
            self.position += 2;
            return Ok(value);
        }
        match self.peek().kind {
            Kind::Number => Ok(self.advance().text.parse().expect("a number token is all digits")),
            _ => Err(self.expected(what)),
        }
    }

    /// Items with commas between them, up to and including the bracket that closes `open`.
    pub fn list<T>(
        &mut self,
        open: Token,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while Some(self.peek().text) != closer_of(open.text) {
            items.push(item(self)?);
            if !self.eat(",") {
                break;
            }
        }
        self.close(open)?;
        items.shrink_to_fit();
        Ok(items)
    }

    /// How far ahead the bracket is that closes the one this far ahead.
    pub fn closer(&self, distance: usize) -> Option<usize> {
        let closer = self.brackets().closers.get(&(self.position + distance))?;
        Some(closer - self.position)
    }

    /// Whether the bracket at the cursor holds a comma of its own.
    pub fn at_tuple(&self) -> bool {
        self.brackets().tuples.contains(&self.position)
    }

    fn brackets(&self) -> &Brackets {
        self.brackets.get_or_init(|| Brackets::of(&self.lexed.tokens))
    }

    /// The error for a next token that is not `what`.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the text".to_string(),
            Kind::Symbol if token.is("\"") => "a quote that is not closed on its line".to_string(),
            _ => format!("`{}`", abridged(self.text(token.span))),
        };
        Diagnostic::error(token.span, format!("expected {what}, found {found}"))
    }

    /// Records an error or a warning. After a stated limit, nothing more is read.
    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        let (severity, kept) = (diagnostic.severity, &self.lexed.errors);
        let is_known = kept.iter().any(|earlier| earlier.span == diagnostic.span)
            || self.is_cut_short && self.at_end();
        self.errors += usize::from(severity != Severity::Warning);
        let count = if severity == Severity::Warning { kept.len() } else { self.errors - 1 };
        if !is_known && count < MAX_ERRORS {
            if let (Severity::Error, Dialect::Rpp) = (severity, self.dialect) {
                diagnostic = habits::with_hint(diagnostic, self.text, self.last().span);
            }
            self.lexed.errors.push(diagnostic);
        }
        if severity == Severity::Limit {
            (self.position, self.is_cut_short) = (self.lexed.tokens.len() - 1, true);
        }
    }

    /// Reads with more variables in scope.
    pub fn binding<T>(
        &mut self,
        names: impl IntoIterator<Item = Name<'a>>,
        inner: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.scope.variables();
        names.into_iter().for_each(|name| self.scope.add_variable(name.text));
        let result = inner(self);
        self.scope.truncate(outer);
        result
    }

    /// Every recursion in a grammar goes through here, so that no input overflows the stack.
    pub fn nested<T>(
        &mut self,
        limit: usize,
        inner: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.depth >= limit {
            return Err(Diagnostic::too_deep(self.peek().span, limit));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }
}

impl<'a> From<Token<'a>> for Name<'a> {
    fn from(Token { text, span, .. }: Token<'a>) -> Name<'a> {
        Name { text, span }
    }
}
