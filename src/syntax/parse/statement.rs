//! Procedures and their statements. An error breaks only the statement that it is in.

use rustc_hash::FxHashSet;

use super::binder::is_index;
use super::callee::{STATEMENTS, ends_callee};
use super::clause::{clause, clauses, misspelt, place, variable};
use super::cursor::{Cursor, Parsed};
use super::formula::{formula, is_operand, on_one_line, range};
use super::{habits, term};
use crate::limits::MAX_FORMULA_DEPTH;
use crate::program::{Diagnostic, abridged};
use crate::source::Span;
use crate::syntax::lexer::{Kind, Token, UPDATES};
use crate::syntax::tree::{Block, Clause, Name, Procedure, Statement, StatementKind};

/// What may start a line in the middle of a statement.
const CONTINUATIONS: [&str; 9] =
    ["{", "else", "fi", "do", "loop", "until", "delocal", "invariant", "decreases"];

/// `(a, b) { … }`
pub fn procedure<'a>(cursor: &mut Cursor<'a>) -> Procedure<'a> {
    let (first, start) = (cursor.peek().span, cursor.position());
    let mut reader = Reader { cursor, depth: 0, salvaged: Vec::new() };
    let procedure = reader.procedure().unwrap_or_else(|error| Procedure {
        parameters: Vec::new(),
        clauses: Vec::new(),
        body: vec![reader.broken(error, first, start, |_| false)],
    });
    let names: FxHashSet<&str> = procedure.parameters.iter().map(|it| it.name.text).collect();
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
        let parameters = self.cursor.list(open, |cursor| variable(cursor, "a parameter"))?;
        Ok(Procedure { parameters, clauses: clauses(self.cursor), body: self.block()? })
    }

    /// It fails only if there is no `{`.
    fn block(&mut self) -> Parsed<Block<'a>> {
        let open = self.cursor.expect("{").map_err(|error| misspelt(self.cursor, error))?;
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
                let goes_on = cursor.at_any(&CONTINUATIONS);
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
        let (first, outer) = (self.cursor.peek().span, self.cursor.scope.variables());
        let kind = self.deeper(Self::kind);
        self.cursor.scope.truncate(outer);
        Ok(Statement { kind: kind?, span: self.cursor.since(first) })
    }

    fn kind(&mut self) -> Parsed<StatementKind<'a>> {
        // No word is reserved, so a variable may be called `swap`.
        if at_update(self.cursor) {
            return update(self.cursor);
        }
        let first = self.cursor.advance();
        Ok(match first.text {
            "negate" => StatementKind::Negate(place(self.cursor)?),
            "swap" => {
                let a = place(self.cursor)?;
                self.cursor.expect(",")?;
                StatementKind::Swap(a, place(self.cursor)?)
            }
            "push" | "pop" => push(self.cursor, first)?,
            "assert" => StatementKind::Assert(clause(self.cursor, on_one_line)?),
            "for" if is_index(self.cursor, 0) => self.range(first.span)?,
            "repeat" | "for" => {
                let (count, head) = (formula(self.cursor)?, self.cursor.since(first.span));
                let (hints, body) = (clauses(self.cursor), self.block()?);
                StatementKind::Loop { signed: first.is("for"), count, head, hints, body }
            }
            "from" => self.janus_loop()?,
            "if" => self.conditional()?,
            "local" => self.local(first)?,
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

    /// `i in rev a..b { … }`
    fn range(&mut self, keyword: Span) -> Parsed<StatementKind<'a>> {
        let cursor = &mut *self.cursor;
        let (index, _) = (Name::from(cursor.advance()), cursor.advance());
        let is_variable =
            cursor.scope.has_variable("rev") && (!is_operand(cursor, 1) || cursor.ahead(1).is("["));
        let downwards = cursor.at("rev") && !is_variable && !cursor.scope.has_function("rev");
        cursor.seek(cursor.position() + usize::from(downwards));
        let (bounds, head) = (range(cursor)?, cursor.since(keyword));
        cursor.scope.add_variable(index.text);
        let (hints, body) = (clauses(cursor), self.block()?);
        Ok(StatementKind::Range { index, downwards, bounds, head, hints, body })
    }

    /// After `from`.
    fn janus_loop(&mut self) -> Parsed<StatementKind<'a>> {
        let (entry, hints) = (clause(self.cursor, formula)?, clauses(self.cursor));
        if !self.cursor.at_any(&["{", "loop", "until"]) {
            let help = "write `from c { … } loop { … } until d`";
            return Err(misspelt(self.cursor, self.cursor.expected("`{` or `loop`").help(help)));
        }
        let first = if self.cursor.at("{") { self.block()? } else { Vec::new() };
        let second = match self.cursor.eat("loop").then(|| self.block()).transpose() {
            Ok(second) => second.unwrap_or_default(),
            Err(error) => return self.salvage([first], error),
        };
        match self.cursor.expect("until").and_then(|_| clause(self.cursor, on_one_line)) {
            Ok(exit) => Ok(StatementKind::From { entry, hints, first, second, exit }),
            Err(error) => self.salvage([first, second], error),
        }
    }

    /// After `if`. In `else if`, a `fi` belongs to the innermost `if` that has none.
    fn conditional(&mut self) -> Parsed<StatementKind<'a>> {
        let (entry, then) = (clause(self.cursor, formula)?, self.block()?);
        let otherwise = match self.cursor.eat("else") {
            true if self.cursor.at("if") => self.statement().map(|inner| vec![inner]),
            true => self.block(),
            false => Ok(Vec::new()),
        };
        let otherwise = match otherwise {
            Ok(otherwise) => otherwise,
            Err(error) => return self.salvage([then], error),
        };
        match self.cursor.eat("fi").then(|| clause(self.cursor, on_one_line)).transpose() {
            Ok(exit) => Ok(StatementKind::If { entry, then, otherwise, exit }),
            Err(error) => self.salvage([then, otherwise], error),
        }
    }

    fn local(&mut self, keyword: Token<'a>) -> Parsed<StatementKind<'a>> {
        let mut variables = vec![variable(self.cursor, "a variable")?];
        while self.cursor.eat(",") {
            variables.push(variable(self.cursor, "a variable")?);
        }
        let alone = "a local with a value stands alone: `local a = 1 { local b = 2 { … } }`";
        if variables.len() > 1 && self.cursor.at("=") {
            return Err(self.cursor.expected("`{`").help(alone));
        } else if !self.cursor.eat("=") {
            let head = self.cursor.since(keyword.span);
            return Ok(StatementKind::Local { variables, head, body: self.block()? });
        }
        let (value, span) = (formula(self.cursor)?, self.cursor.since(keyword.span));
        if self.cursor.at(",") {
            return Err(self.cursor.expected("`{`").help(alone));
        }
        let (variable, body) = (variables.remove(0), self.block()?);
        let has_end = !at_update(self.cursor) && self.cursor.eat("delocal");
        match has_end.then(|| clause(self.cursor, on_one_line)).transpose() {
            Ok(end) => {
                let start = Clause { keyword: keyword.text, value, span };
                Ok(StatementKind::Bind { variable, start, body, end })
            }
            Err(error) => {
                let kind = StatementKind::Broken { names: vec![variable.name], blocks: vec![body] };
                self.salvage([vec![Statement { kind, span }]], error)
            }
        }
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

/// Whether a place and the symbol of an update come next.
fn at_update(cursor: &Cursor) -> bool {
    let mut after = 1;
    while let Some(closer) = cursor.ahead(after).is("[").then(|| cursor.closer(after)).flatten() {
        after = closer + 1;
    }
    cursor.ahead(after).is_any(&UPDATES) || cursor.ahead(1).is("[") && !cursor.at_any(&STATEMENTS)
}

fn update<'a>(cursor: &mut Cursor<'a>) -> Parsed<StatementKind<'a>> {
    let target = place(cursor)?;
    if !cursor.at_any(&UPDATES) {
        return Err(no_update(cursor));
    }
    let (symbol, value) = (cursor.advance().text, on_one_line(cursor)?);
    let has_modulus =
        matches!(symbol, "+=" | "-=") && !cursor.peek().starts_line && cursor.eat("mod");
    let modulus = has_modulus.then(|| on_one_line(cursor)).transpose()?;
    Ok(StatementKind::Update { target, symbol, value, modulus })
}

fn no_update(cursor: &Cursor) -> Diagnostic {
    let help = "a variable cannot be overwritten, since that could not be undone";
    cursor.expected("`+=`, `-=` or another update").help(help)
}

/// After `push` or `pop`.
fn push<'a>(cursor: &mut Cursor<'a>, keyword: Token) -> Parsed<StatementKind<'a>> {
    let mut read = || {
        let (place, _) = (place(cursor)?, cursor.expect(",")?);
        Ok(StatementKind::Push {
            backwards: keyword.is("pop"),
            place,
            stack: cursor.name("a stack")?,
        })
    };
    let help = format!("write `{} x, s`, with a variable or a cell and then a stack", keyword.text);
    read().map_err(|error: Diagnostic| error.help(help))
}

fn not_a_statement(cursor: &Cursor, first: Token) -> Diagnostic {
    let (name, next) = (abridged(first.text), cursor.peek());
    if next.kind == Kind::Symbol && !next.starts_line && !next.is_any(&["(", "{", ";", "}"]) {
        return no_update(cursor);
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
        let place = place(cursor).and_then(|place| match cursor.at_any(&[",", ")"]) {
            true => Ok(place),
            false => Err(cursor.expected("`,` or `)`")),
        });
        place.map_err(|error| {
            error.help("a call takes variables and cells; put other values in a `local`")
        })
    })?;
    Ok(StatementKind::Call { backwards, callee, arguments })
}
