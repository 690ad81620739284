//! Procedures and their statements. An error breaks only the statement that it is in.

use rustc_hash::FxHashSet;

use super::cursor::{Cursor, Parsed};
use super::formula::{formula, on_one_line};
use super::{habits, term};
use crate::limits::MAX_FORMULA_DEPTH;
use crate::program::{Diagnostic, abridged};
use crate::source::Span;
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::tree::{Block, Name, Procedure, Statement, StatementKind, Test};

const STATEMENTS: [&str; 9] =
    ["negate", "swap", "repeat", "for", "if", "local", "with", "call", "uncall"];

const UPDATES: [&str; 2] = ["+=", "-="];

/// `(a, b) { … }`
pub fn procedure<'a>(cursor: &mut Cursor<'a>) -> Procedure<'a> {
    let (first, start) = (cursor.peek().span, cursor.position());
    let mut reader = Reader { cursor, depth: 0, salvaged: Vec::new() };
    let procedure = reader.procedure().unwrap_or_else(|error| Procedure {
        parameters: Vec::new(),
        body: vec![reader.broken(error, first, start, |_| false)],
    });
    let names: FxHashSet<&str> = procedure.parameters.iter().map(|name| name.text).collect();
    for comment in cursor.comments_in(cursor.since(first)).to_vec() {
        let warning = habits::decrement(comment, cursor.text(comment), |name| names.contains(name));
        warning.into_iter().for_each(|warning| cursor.report(warning));
    }
    procedure
}

struct Reader<'c, 'a> {
    cursor: &'c mut Cursor<'a>,
    depth: usize,
    /// The blocks of a statement that has failed after them.
    salvaged: Vec<Block<'a>>,
}

impl<'a> Reader<'_, 'a> {
    fn procedure(&mut self) -> Parsed<Procedure<'a>> {
        let open = self.cursor.expect("(")?;
        let parameters = self.cursor.list(open, |cursor| cursor.name("a parameter"))?;
        Ok(Procedure { parameters, body: self.block()? })
    }

    /// It fails only if there is no `{`.
    fn block(&mut self) -> Parsed<Block<'a>> {
        let open = self.cursor.expect("{")?;
        let mut block = Vec::new();
        loop {
            while self.cursor.eat_any(&[";", ";;"]) {}
            let (first, start) = (self.cursor.peek().span, self.cursor.position());
            if self.cursor.eat("}") {
                return Ok(block);
            }
            let statement = match self.cursor.at_name() {
                true => self.statement(),
                false => {
                    let error = self.cursor.expected("a statement or `}`");
                    let error = error.related(open.span, "in this block");
                    if self.cursor.at_declaration() {
                        self.cursor.report(error);
                        return Ok(block);
                    }
                    Err(error)
                }
            };
            let error = match statement {
                Ok(statement) if at_end_of_statement(self.cursor) => {
                    block.push(statement);
                    continue;
                }
                // What has been read may be a fragment, and only blocks are worth keeping.
                Ok(statement) => {
                    block.extend(Some(statement).filter(|statement| is_conditional(statement)));
                    self.cursor.expected("`;` or the end of the line")
                }
                Err(error) => error,
            };
            block.push(self.broken(error, first, start, |cursor| {
                let goes_on = cursor.at_any(&["{", "else", "fi", "do"]);
                cursor.at_any(&[";", ";;", "}"]) || cursor.peek().starts_line && !goes_on
            }));
        }
    }

    /// Reports an error, and reads on to where the statement seems to end.
    fn broken(
        &mut self,
        error: Diagnostic,
        first: Span,
        start: usize,
        ends: fn(&Cursor) -> bool,
    ) -> Statement<'a> {
        self.cursor.report(error);
        let mut blocks = std::mem::take(&mut self.salvaged);
        let mut head =
            if blocks.is_empty() { self.cursor.taken_since(start) } else { &[] }.to_vec();
        while !self.cursor.at_declaration()
            && (self.cursor.position() == start || !ends(self.cursor))
        {
            if self.cursor.at("{") {
                match self.deeper(Self::block) {
                    Ok(block) => blocks.push(block),
                    Err(limit) => self.cursor.report(limit),
                }
            } else {
                head.push(self.cursor.peek());
                self.cursor.skip();
            }
        }
        let names = head.into_iter().filter(|token| token.kind == Kind::Name).map(Name::from);
        let kind = StatementKind::Broken { names: names.collect(), blocks };
        Statement { kind, span: self.cursor.since(first) }
    }

    fn deeper<T>(&mut self, read: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= MAX_FORMULA_DEPTH {
            return Err(Diagnostic::too_deep(self.cursor.peek().span, MAX_FORMULA_DEPTH));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn statement(&mut self) -> Parsed<Statement<'a>> {
        let first = self.cursor.peek().span;
        let kind = self.deeper(Self::kind)?;
        Ok(Statement { kind, span: self.cursor.since(first) })
    }

    fn kind(&mut self) -> Parsed<StatementKind<'a>> {
        let first = self.cursor.advance();
        // No word is reserved, so a variable may be called `swap`.
        if self.cursor.at_any(&UPDATES) {
            let subtract = self.cursor.advance().is("-=");
            let value = on_one_line(self.cursor)?;
            return Ok(StatementKind::Update { target: first.into(), subtract, value });
        }
        Ok(match first.text {
            "negate" => StatementKind::Negate(self.cursor.name("a variable")?),
            "swap" => {
                let a = self.cursor.name("a variable")?;
                self.cursor.expect(",")?;
                StatementKind::Swap(a, self.cursor.name("a variable")?)
            }
            "repeat" | "for" => {
                let (count, head) = (formula(self.cursor)?, self.cursor.since(first.span));
                StatementKind::Loop { signed: first.is("for"), count, head, body: self.block()? }
            }
            "if" => self.conditional(first.span)?,
            "local" => {
                let mut names = vec![self.cursor.name("a variable")?];
                while self.cursor.eat(",") {
                    names.push(self.cursor.name("a variable")?);
                }
                let head = self.cursor.since(first.span);
                StatementKind::Local { names, head, body: self.block()? }
            }
            "with" => {
                let setup = self.block()?;
                match self.cursor.expect("do").and_then(|_| self.block()) {
                    Ok(body) => StatementKind::With { setup, body },
                    Err(error) => return self.salvage([setup], error),
                }
            }
            "call" | "uncall" => call(self.cursor, first.is("uncall"))?,
            _ => return Err(not_a_statement(self.cursor, first)),
        })
    }

    /// After `if`. In `else if`, a `fi` belongs to the innermost `if` that has none.
    fn conditional(&mut self, keyword: Span) -> Parsed<StatementKind<'a>> {
        let entry = Test { condition: formula(self.cursor)?, span: self.cursor.since(keyword) };
        let then = self.block()?;
        let otherwise = match self.cursor.eat("else") {
            true if self.cursor.at("if") => self.statement().map(|inner| vec![inner]),
            true => self.block(),
            false => Ok(Vec::new()),
        };
        let otherwise = match otherwise {
            Ok(otherwise) => otherwise,
            Err(error) => return self.salvage([then], error),
        };
        let keyword = self.cursor.peek().span;
        let exit = match self.cursor.eat("fi").then(|| on_one_line(self.cursor)).transpose() {
            Ok(exit) => exit.map(|condition| Test { condition, span: self.cursor.since(keyword) }),
            Err(error) => return self.salvage([then, otherwise], error),
        };
        Ok(StatementKind::If { entry, then, otherwise, exit })
    }

    fn salvage<T, const N: usize>(
        &mut self,
        blocks: [Block<'a>; N],
        error: Diagnostic,
    ) -> Parsed<T> {
        self.salvaged.extend(blocks);
        Err(error)
    }
}

fn is_conditional(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::If { .. })
}

/// A statement ends at `;`, at a line end, or at a brace: its own or its block's.
fn at_end_of_statement(cursor: &Cursor) -> bool {
    cursor.peek().starts_line || cursor.at_any(&[";", ";;", "}"]) || cursor.last().is("}")
}

fn starts_statement(cursor: &Cursor, distance: usize) -> bool {
    let first = cursor.ahead(distance);
    // `for` is a scheme too, and only the statement has a block.
    let mut rest = (distance + 1..).map(|at| cursor.ahead(at));
    let is_over = |token: &Token| token.starts_line || token.is_any(&["{", "}", ";", ";;", "for"]);
    first.is_any(&STATEMENTS)
        && (!first.is("for") || rest.find(is_over).is_some_and(|end| end.is("{")))
        || cursor.ahead(distance + 1).is_any(&UPDATES)
}

fn not_a_statement(cursor: &Cursor, first: Token) -> Diagnostic {
    let (name, next) = (abridged(first.text), cursor.peek());
    if next.kind == Kind::Symbol && !next.starts_line && !next.is_any(&["(", "{", ";", "}"]) {
        let help = "a variable cannot be overwritten, since that could not be undone";
        return cursor.expected("`+=` or `-=`").help(help);
    }
    let error = Diagnostic::error(first.span, format!("expected a statement, found `{name}`"));
    let help = match next.is("(") {
        true => format!("write `call {name}(…)`"),
        false => format!("a statement is an update, or starts with {}", STATEMENTS.join(", ")),
    };
    error.help(help).suggest(first.text, STATEMENTS.into_iter())
}

fn call<'a>(cursor: &mut Cursor<'a>, backwards: bool) -> Parsed<StatementKind<'a>> {
    let callee = term::ending(cursor, ends_callee)?;
    let open = cursor.expect("(")?;
    let arguments = cursor.list(open, |cursor| {
        let name = cursor.name("a variable").and_then(|name| match cursor.at_any(&[",", ")"]) {
            true => Ok(name),
            false => Err(cursor.expected("`,` or `)`")),
        });
        name.map_err(|error| error.help("a call takes variables; put other values in a `local`"))
    })?;
    Ok(StatementKind::Call { backwards, callee, arguments })
}

/// The arguments of `call twice(Su)(x)` are the parentheses after which no more of a term comes.
fn ends_callee(cursor: &Cursor) -> bool {
    if !cursor.at("(") {
        return cursor.peek().starts_line && starts_statement(cursor, 0);
    }
    let Some(after) = cursor.closer(0).map(|closer| closer + 1) else { return true };
    let next = cursor.ahead(after);
    if next.is(";;") {
        starts_statement(cursor, after + 1) || cursor.ahead(after + 1).is_any(&[";", ";;", "}"])
    } else if cursor.is_name(after) {
        starts_statement(cursor, after) || next.starts_line && cursor.touching()
    } else {
        !next.is_any(&["(", "[", "⌊", "⁻¹", "‖"])
    }
}
