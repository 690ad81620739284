//! The cursor that every grammar shares. Each grammar adds its methods in a file of its own.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::MAX_ERRORS;
use super::lexer::{self, Dialect, Kind, Token};
use crate::algebra::Int;
use crate::limits::{MAX_FILLED_WIRES, MAX_VARIABLES};
use crate::program::{Builder, Diagnostic, Origin, Program, Scope, Severity};
use crate::source::{FileId, Span};

/// An `Err` gives up on the declaration, and the next one is still read.
pub type Parsed<T> = Result<T, Diagnostic>;

/// The words that start a declaration. Nothing else may be called by them.
pub const DECLARATIONS: [&str; 6] = ["def", "proc", "primrec", "theorem", "lemma", "import"];

pub struct Parser<'a> {
    pub program: &'a mut Program,
    pub dialect: Dialect,
    /// Of the theorems that this text states.
    pub origin: Origin,
    /// The names that this text has declared.
    pub own: Scope,
    pub imported: Scope,
    /// Names whose declarations failed. A use of one is no new error.
    pub broken: FxHashSet<&'a str>,
    pub errors: Vec<Diagnostic>,
    pub builder: Builder,
    /// How many more wires the theorems may leave unwritten.
    pub fill_left: usize,
    text: &'a str,
    tokens: Vec<Token<'a>>,
    docs: FxHashMap<usize, &'a str>,
    index: OnceCell<Index<'a>>,
    position: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(program: &'a mut Program, text: &'a str, file: FileId, dialect: Dialect) -> Self {
        let lexed = lexer::lex(text, file, dialect);
        Parser {
            program,
            dialect,
            origin: Origin::File,
            own: Scope::default(),
            imported: Scope::default(),
            broken: FxHashSet::default(),
            errors: lexed.errors,
            builder: Builder::default(),
            fill_left: MAX_FILLED_WIRES,
            text,
            tokens: lexed.tokens,
            docs: lexed.docs,
            index: OnceCell::new(),
            position: 0,
            depth: 0,
        }
    }

    pub fn peek(&self) -> Token<'a> {
        self.tokens[self.position]
    }

    /// The token this many places after the next one.
    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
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
        let end = self.tokens[self.position.saturating_sub(1)].span.end;
        Span { end: end.max(first.start), ..first }
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// Whether the next token follows the last with no space between them.
    pub fn touching(&self) -> bool {
        self.position > 0 && self.tokens[self.position - 1].span.end == self.peek().span.start
    }

    /// The doc comment that stands before the next token.
    pub fn doc(&self) -> Option<String> {
        self.docs.get(&self.position).map(|doc| doc.to_string())
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek().is(text)
    }

    pub fn at_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.at(text))
    }

    pub fn at_end(&self) -> bool {
        self.peek().kind == Kind::End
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
    pub fn close(&mut self, open: Token, closer: &str) -> Parsed<Token<'a>> {
        self.expect(closer).map_err(|error| error.related(open.span, "to close this"))
    }

    /// `what` is the kind of name, as in "a parameter".
    pub fn name(&mut self, what: &str) -> Parsed<Token<'a>> {
        if self.at_name() { Ok(self.advance()) } else { Err(self.expected(what)) }
    }

    pub fn at_name(&self) -> bool {
        self.peek().kind == Kind::Name && !self.at_any(&DECLARATIONS)
    }

    pub fn number(&mut self, what: &str) -> Parsed<Int> {
        match self.peek() {
            Token { kind: Kind::Number, text, .. } => {
                self.advance();
                Ok(text.parse().expect("a number token is all digits"))
            }
            _ => Err(self.expected(what)),
        }
    }

    /// Items with commas between them, up to and including the bracket that closes `open`.
    pub fn list<T>(
        &mut self,
        open: Token,
        closer: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.at(closer) {
            items.push(item(self)?);
            if !self.eat(",") {
                break;
            }
        }
        self.close(open, closer)?;
        Ok(items)
    }

    /// How far ahead the bracket is that closes the one at the cursor.
    pub fn distance_to_closer(&self) -> Option<usize> {
        self.index().closers.get(&self.position).map(|closer| closer - self.position)
    }

    /// Whether the bracket this far ahead holds a comma of its own.
    pub fn at_tuple(&self, distance: usize) -> bool {
        self.index().tuples.contains(&(self.position + distance))
    }

    /// Where this text declares the name, whether above or below the cursor.
    pub fn declaration_of(&self, name: &str) -> Option<Span> {
        self.index().declarations.get(name).copied()
    }

    fn index(&self) -> &Index<'a> {
        self.index.get_or_init(|| Index::of(&self.tokens))
    }

    /// Checks that the declaration is over. `more` is what could have gone on with it.
    pub fn end_of_declaration(&self, more: &str) -> Parsed<()> {
        let lean = self.dialect == Dialect::Lean && self.at_lean_command();
        if lean || self.at_end() || self.at_any(&DECLARATIONS) || self.at("@") {
            return Ok(());
        }
        let error = self.expected(&format!("{more}, or the next declaration"));
        Err(error.suggest(self.peek().text, DECLARATIONS.into_iter()))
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

    /// Records an error or a warning, and lets parsing go on.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        match diagnostic.severity {
            Severity::Warning if self.program.warnings.len() >= MAX_ERRORS => {}
            Severity::Warning => self.program.warnings.push(diagnostic),
            Severity::Error | Severity::Limit => self.errors.push(diagnostic),
        }
    }

    /// The result of a whole text, or all its errors.
    pub fn finish<T>(self, result: Parsed<T>) -> Result<T, Vec<Diagnostic>> {
        match result {
            Ok(value) if self.errors.is_empty() => Ok(value),
            result => Err(self.errors.into_iter().take(MAX_ERRORS).chain(result.err()).collect()),
        }
    }

    /// Every recursion in a grammar goes through here, so that no input overflows the stack.
    pub fn nested<T>(
        &mut self,
        limit: usize,
        inner: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.depth >= limit {
            return Err(too_deep(self.peek().span, limit));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }
}

/// What looking ahead needs, found in one pass so that no input makes it quadratic.
#[derive(Default)]
struct Index<'a> {
    closers: FxHashMap<usize, usize>,
    tuples: FxHashSet<usize>,
    declarations: FxHashMap<&'a str, Span>,
}

impl<'a> Index<'a> {
    fn of(tokens: &[Token<'a>]) -> Index<'a> {
        let (mut index, mut open) = (Index::default(), Vec::new());
        for (position, token) in tokens.iter().enumerate() {
            match (token.kind, token.text) {
                (Kind::Symbol, "(" | "[" | "⌊") => open.push(position),
                (Kind::Symbol, ")" | "]" | "⌉") => {
                    index.closers.extend(open.pop().map(|opener| (opener, position)));
                }
                (Kind::Symbol, ",") => index.tuples.extend(open.last()),
                (Kind::Name, "def" | "proc") => {
                    let name = tokens[position + 1];
                    index.declarations.entry(name.text).or_insert(name.span);
                }
                _ => {}
            }
        }
        index
    }
}

pub fn check_variable_count(count: usize, span: Span) -> Parsed<()> {
    if count > MAX_VARIABLES {
        let message = format!("this is past the limit of {MAX_VARIABLES} variables");
        return Err(Diagnostic::limit(span, message));
    }
    Ok(())
}

pub fn too_deep(span: Span, limit: usize) -> Diagnostic {
    Diagnostic::limit(span, format!("this is past the nesting limit of {limit} levels"))
}

/// The start of a text that may be long or unprintable, fit for a message.
pub fn abridged(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown = String::new();
    for (index, c) in text.chars().enumerate() {
        match c {
            _ if index == SHOWN => return shown + "…",
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}
