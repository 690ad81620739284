//! Text to tokens, for every notation that we read.

use std::path::Path;

use unicode_normalization::char::is_combining_mark;

use crate::algebra::Int;
use crate::program::Diagnostic;
use crate::source::{FileId, Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Rpp,
    Lean,
    Yarel,
    Janus,
    /// The style of 1982, which only the start of a text tells from the other.
    ClassicJanus,
}

impl Dialect {
    pub fn of(path: &Path) -> Dialect {
        match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "lean" => Dialect::Lean,
            Some(extension) if extension == "rl" => Dialect::Yarel,
            Some(extension) if ["ja", "janus", "j"].iter().any(|it| extension == *it) => {
                Dialect::Janus
            }
            _ => Dialect::Rpp,
        }
    }

    /// Of the file that a place is in.
    pub fn at(sources: &Sources, place: Span) -> Dialect {
        Dialect::of(Path::new(&sources.get(place.file).name))
    }

    fn has_comments_of_c(self) -> bool {
        matches!(self, Dialect::Yarel | Dialect::Janus | Dialect::ClassicJanus)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// A symbol has the paper's spelling however it was typed, and a string has no quotes.
    pub text: &'a str,
    pub span: Span,
    /// Whether a line ends between the last token and this one.
    pub starts_line: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Keywords are names too, since `for` starts a statement and is also a scheme.
    Name,
    Number,
    /// Between double quotes, or in Lean between backticks.
    String,
    /// Any other character is a symbol by itself, for the parser to refuse or pass over.
    Symbol,
    End,
}

impl Token<'_> {
    /// Whether this is that word or symbol.
    pub fn is(&self, text: &str) -> bool {
        self.text == text && matches!(self.kind, Kind::Name | Kind::Symbol)
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }
}

pub struct Lexed<'a> {
    /// The last one is `Kind::End`.
    pub tokens: Vec<Token<'a>>,
    pub comments: Vec<Span>,
    pub errors: Vec<Diagnostic>,
}

/// Symbols of several characters, longest first, with the spelling that the parser knows.
const SYMBOLS: &[(&str, &str)] = &[
    ("^-1", "⁻¹"),
    ("⁻¹", "⁻¹"),
    (";;", ";;"),
    ("||", "‖"),
    (":=", ":="),
    ("::", "::"),
    ("+=", "+="),
    ("-=", "-="),
    ("++", "++"),
    ("<=", "≤"),
    (">=", "≥"),
    ("!=", "≠"),
    ("/\\", "∧"),
    ("\\/", "∨"),
    ("->", "→"),
];

/// Those that only `.rpp` files have. They are tried first.
const OWN_SYMBOLS: &[(&str, &str)] = &[
    ("<<=", "<<="),
    (">>=", ">>="),
    ("|||", "|||"),
    ("<<", "<<"),
    (">>", ">>"),
    ("^=", "^="),
    ("⊕=", "^="),
    ("*=", "*="),
    ("/=", "/="),
    ("..", ".."),
];

#[rustfmt::skip]
const JANUS_SYMBOLS: &[(&str, &str)] = &[
    ("<=>", "<=>"), ("+=", "+="), ("-=", "-="), ("^=", "^="), ("**", "**"), ("<<", "<<"),
    (">>", ">>"), ("<=", "<="), (">=", ">="), ("!=", "!="), ("&&", "&&"), ("||", "||"),
];

/// Those of 1982 besides.
const CLASSIC_SYMBOLS: &[(&str, &str)] = &[(":", "<=>"), ("#", "!="), ("\\", "%"), ("*/", "*/")];

/// The words of 1982, which may be written in capitals.
#[rustfmt::skip]
pub const CLASSIC_WORDS: [&str; 14] = [
    "procedure", "if", "then", "else", "fi", "from", "do", "loop", "until", "call", "uncall", "skip",
    "read", "write",
];

/// The symbols that change a place.
pub const UPDATES: [&str; 7] = ["+=", "-=", "^=", "*=", "/=", "<<=", ">>="];

/// The value of `0xFF` or `0b101`, from the name after the `0`. They are two tokens, since in
/// `min 0xa` the name may be a variable.
pub fn after_zero(name: &str) -> Option<Int> {
    let (radix, digits) = match name.split_at_checked(1)? {
        ("x" | "X", digits) => (16, digits),
        ("b" | "B", digits) => (2, digits),
        _ => return None,
    };
    Int::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('_'))
}

pub fn lex(text: &str, file: FileId, dialect: Dialect) -> Lexed<'_> {
    let lexed = Lexed { tokens: Vec::new(), comments: Vec::new(), errors: Vec::new() };
    let mut lexer =
        Lexer { text, file, dialect, at: 0, starts_line: true, in_permutation: false, lexed };
    while let Some(first) = lexer.rest().chars().next() {
        lexer.step(first);
    }
    let end = lexer.lexed.tokens.last().map_or(0, |token| token.span.end);
    let span = Span { file, start: end, end };
    lexer.lexed.tokens.push(Token { kind: Kind::End, text: "", span, starts_line: true });
    lexer.lexed
}

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub fn continues_name(c: char) -> bool {
    starts_name(c)
        || matches!(c, '0'..='9' | '\'' | '₀'..='₉')
        || (!c.is_ascii() && is_combining_mark(c))
}

struct Lexer<'a> {
    text: &'a str,
    file: FileId,
    dialect: Dialect,
    at: usize,
    starts_line: bool,
    /// Between the slashes of Yarel's `/2 1/`.
    in_permutation: bool,
    lexed: Lexed<'a>,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn span(&self, length: usize) -> Span {
        Span { file: self.file, start: self.at as u32, end: (self.at + length) as u32 }
    }

    fn step(&mut self, first: char) {
        let rest = self.rest();
        let run = |keep: fn(char) -> bool| &rest[..rest.find(|c| !keep(c)).unwrap_or(rest.len())];
        let (line, open, close) =
            if self.dialect.has_comments_of_c() { ("//", "/*", "*/") } else { ("--", "/-", "-/") };
        let is_classic = self.dialect == Dialect::ClassicJanus;
        if first.is_whitespace() {
            self.starts_line |= first == '\n';
            self.at += first.len_utf8();
        } else if starts_name(first) {
            let name = run(continues_name);
            let words = if is_classic { &CLASSIC_WORDS[..] } else { &[] };
            let word = words.iter().find(|word| word.eq_ignore_ascii_case(name));
            self.push_as_typed(Kind::Name, word.unwrap_or(&name));
        } else if (self.dialect == Dialect::Janus || is_classic)
            && let Some(number) = prefixed_number(rest)
        {
            self.push_as_typed(Kind::Number, number);
        } else if first.is_ascii_digit() {
            self.push_as_typed(Kind::Number, run(|c| c.is_ascii_digit()));
        } else if self.closes_permutation() {
            self.push_as_typed(Kind::Symbol, "/");
        } else if rest.starts_with(line) || is_classic && first == ';' {
            self.comment(run(|c| c != '\n'));
        } else if rest.starts_with(open) {
            self.block_comment(open, close);
        } else if let Some(content) = self.string() {
            self.push(Kind::String, content, content.len() + 2);
        } else if self.dialect == Dialect::Janus && first == '"' {
            // Each later quote of the line would be searched for its end again.
            self.push(Kind::Symbol, "\"", run(|c| c != '\n').len());
        } else if self.dialect == Dialect::Lean
            && let Some(name) = escaped_name(rest)
        {
            self.push(Kind::Name, name, name.len() + "«»".len());
        } else if let Some((typed, known)) = self.symbols().find(|(typed, _)| begins(rest, typed)) {
            self.push(Kind::Symbol, known, typed.len());
        } else {
            let length = if rest.starts_with(":=") { 2 } else { first.len_utf8() };
            self.push_as_typed(Kind::Symbol, &rest[..length]);
        }
    }

    fn symbols(&self) -> impl Iterator<Item = &'static (&'static str, &'static str)> + use<> {
        let tables: &[&[_]] = match self.dialect {
            Dialect::Rpp => &[OWN_SYMBOLS, SYMBOLS],
            Dialect::Lean => &[SYMBOLS],
            Dialect::Yarel => &[],
            Dialect::Janus => &[JANUS_SYMBOLS],
            Dialect::ClassicJanus => &[JANUS_SYMBOLS, CLASSIC_SYMBOLS],
        };
        tables.iter().copied().flatten()
    }

    /// In `/2 1//* … */` and `/2 1/// …`, the comment starts at the second slash.
    fn closes_permutation(&self) -> bool {
        self.in_permutation && (self.rest().starts_with("///") || self.rest().starts_with("//*"))
    }

    fn push_as_typed(&mut self, kind: Kind, text: &'a str) {
        self.push(kind, text, text.len());
    }

    fn push(&mut self, kind: Kind, text: &'a str, length: usize) {
        self.in_permutation = match text {
            "/" => self.dialect == Dialect::Yarel && !self.in_permutation,
            _ => self.in_permutation && kind == Kind::Number,
        };
        let starts_line = std::mem::take(&mut self.starts_line);
        self.lexed.tokens.push(Token { kind, text, span: self.span(length), starts_line });
        self.at += length;
    }

    /// Lean's comments nest, and those of C do not.
    fn block_comment(&mut self, open: &str, close: &str) {
        let rest = self.rest();
        let (mut depth, mut length) = (1, open.len());
        while depth > 0 {
            let ahead = &rest.as_bytes()[length..];
            if ahead.is_empty() {
                let error = Diagnostic::error(self.span(open.len()), "this comment never ends");
                self.lexed.errors.push(error.help(match rest.as_bytes().get(open.len()) {
                    Some(b'0'..=b'9') if open == "/-" => "to divide, write `x / (-2)`".to_string(),
                    _ => format!("close it with `{close}`"),
                }));
                break;
            } else if ahead.starts_with(close.as_bytes()) {
                (depth, length) = (depth - 1, length + close.len());
            } else if !self.dialect.has_comments_of_c() && ahead.starts_with(open.as_bytes()) {
                (depth, length) = (depth + 1, length + open.len());
            } else {
                length += 1;
            }
        }
        self.comment(&rest[..length]);
    }

    fn comment(&mut self, text: &str) {
        self.lexed.comments.push(self.span(text.len()));
        self.starts_line |= text.contains('\n');
        self.at += text.len();
    }

    /// What stands between two quotes on one line. Only Janus has escapes, so paths read as typed.
    fn string(&self) -> Option<&'a str> {
        let rest = self.rest();
        if self.dialect == Dialect::Janus {
            return escaped_string(rest);
        }
        let quote = if self.dialect == Dialect::Lean && rest.starts_with('`') { '`' } else { '"' };
        let inside = rest.strip_prefix(quote)?;
        let end = inside.find([quote, '\n'])?;
        inside[end..].starts_with(quote).then(|| &inside[..end])
    }
}

/// The inside of the string that starts a text, in which `\"` is no end.
pub fn escaped_string(text: &str) -> Option<&str> {
    let (inside, mut is_escaped) = (text.strip_prefix('"')?, false);
    let ends = |c| {
        let was_escaped = is_escaped;
        is_escaped = c == '\\' && !was_escaped;
        matches!(c, '\n' | '\r') || c == '"' && !was_escaped
    };
    let end = inside.find(ends)?;
    inside[end..].starts_with('"').then(|| &inside[..end])
}

/// The `0xFF`, `0o17` or `0b101` that starts a text.
fn prefixed_number(text: &str) -> Option<&str> {
    let radix = match text.get(..2)? {
        "0x" | "0X" => 16,
        "0o" | "0O" => 8,
        "0b" | "0B" => 2,
        _ => return None,
    };
    let digits = text[2..].chars().take_while(|c| c.is_digit(radix)).count();
    (digits > 0).then(|| &text[..2 + digits])
}

/// In Lean, `«inc»` is `inc`.
fn escaped_name(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('«')?;
    let (name, after) = inside.split_at(inside.find(|c| !continues_name(c))?);
    after.starts_with('»').then_some(name)
}

/// As `starts_with`, but most symbols are told apart by their first byte, without a call.
fn begins(text: &str, symbol: &str) -> bool {
    text.as_bytes()[0] == symbol.as_bytes()[0] && text.starts_with(symbol)
}
